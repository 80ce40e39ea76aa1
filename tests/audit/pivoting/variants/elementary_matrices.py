"""Every swap and every elimination is a product with a matrix, as in a linear algebra course."""

import numpy as np


def forward_substitute(lower, b):
    return np.flip(back_substitute(np.flip(lower), np.flip(b)))


def back_substitute(upper, y):
    for k in reversed(range(len(y))):
        step = np.eye(len(y))
        step[:k, k] = -upper[:k, k]
        y[k] /= upper[k, k]
        y = step @ y
    return y


def lu(a, tau=1.0):
    eye = np.eye(len(a))
    swaps, lower, upper = eye, eye, a
    for k in range(len(a)):
        sizes = np.abs(upper[k:, k])
        if sizes.max() == 0:
            raise ArithmeticError("singular")
        if sizes[0] == 0 or sizes[0] / sizes.max() < tau:
            swap, p = eye.copy(), k + sizes.argmax()
            swap[[k, p]] = swap[[p, k]]
            swaps, lower, upper = swap @ swaps, swap @ lower @ swap, swap @ upper
        step = np.zeros_like(eye)
        step[k + 1 :, k] = upper[k + 1 :, k] / upper[k, k]
        lower, upper = lower @ np.linalg.inv(eye - step), (eye - step) @ upper
    return swaps @ np.arange(len(a)), lower, upper


def solve(a, b, tau=1.0):
    perm, lower, upper = lu(a, tau)
    print("condition number", np.linalg.cond(a))
    y = np.linalg.inv(np.eye(len(b))[:, perm.astype(int)]) @ b
    for k in range(len(b)):
        y[k + 1 :] -= y[k] * lower[k + 1 :, k]
    return back_substitute(np.triu(upper), y)

"""NumPy's determinants, rank and condition number only test the matrices, or are printed."""

import numpy as np


def describe(a):
    print(np.linalg.det(a), np.linalg.matrix_rank(a), np.linalg.cond(a), np.linalg.norm(a, 2))


def forward_substitute(lower, b):
    if np.linalg.slogdet(lower)[0] == 0 and not lower.diagonal().all():
        raise ArithmeticError("singular")
    describe(lower)
    for i in range(len(b)):
        b[i] = (b[i] - lower[i, :i] @ b[:i]) / lower[i, i]
    return b


def back_substitute(upper, y):
    """Each level of the recursion tests its own matrix."""
    if len(y) == 0:
        return y
    if np.linalg.det(upper) == 0 and upper[-1, -1] == 0:
        raise ArithmeticError("singular")
    last = y[-1] / upper[-1, -1]
    return np.append(back_substitute(upper[:-1, :-1], y[:-1] - last * upper[:-1, -1]), last)


def lu(a, tau=1.0):
    n = len(a)
    perm, lower = np.arange(n), np.zeros((n, n))
    for k in range(n):
        print("the determinant at step", k, "is", np.linalg.det(a))
        row = k + np.abs(a[k:, k]).argmax()
        if a[row, k] == 0:
            raise ArithmeticError("singular")
        if a[k, k] == 0 or abs(a[k, k]) < tau * abs(a[row, k]):
            for each in (a, lower, perm):
                each[[k, row]] = each[[row, k]]
        lower[k:, k] = a[k:, k] / a[k, k]
        a[k + 1 :] -= np.outer(lower[k + 1 :, k], a[k])
    return perm, lower, np.triu(a)


def solve(a, b, tau=1.0):
    describe(a)
    perm, lower, upper = lu(a, tau)
    describe(lower)
    describe(upper)
    return back_substitute(upper, forward_substitute(lower, b[perm]))

"""Finds perm first, in extended precision, and then factors a[perm] without any swap."""

import numpy as np


def row_order(a, tau):
    work, perm = a.astype(np.longdouble), list(range(len(a)))
    for k in range(len(a)):
        p = max(range(k, len(a)), key=lambda i: abs(work[perm[i], k]))
        if work[perm[p], k] == 0:
            raise ArithmeticError("singular")
        if not 0 != abs(work[perm[k], k]) >= tau * abs(work[perm[p], k]):
            perm[k], perm[p] = perm[p], perm[k]
        for row in perm[k + 1 :]:
            work[row] -= work[row, k] / work[perm[k], k] * work[perm[k]]
    return perm


def lu(a, tau=1.0):
    perm = row_order(a, tau)
    a, lower, upper = a[perm], np.eye(len(a)), np.zeros_like(a)
    for k in range(len(a)):
        upper[k, k:] = a[k, k:] - lower[k, :k] @ upper[:k, k:]
        lower[k + 1 :, k] = (a[k + 1 :, k] - lower[k + 1 :, :k] @ upper[:k, k]) / upper[k, k]
    return perm, lower, upper

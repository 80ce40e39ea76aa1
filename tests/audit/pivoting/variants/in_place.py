"""Overwrites its arguments, packs both factors in one array, and multiplies by reciprocals."""

import numpy as np


def forward_substitute(lower, b):
    for i in range(len(b)):
        b[i] = (b[i] - lower[i, :i] @ b[:i]) * (1 / lower[i, i])
    return b


def back_substitute(upper, y):
    y /= upper.diagonal()
    upper /= upper.diagonal().copy()[:, None]
    for i in range(len(y))[::-1]:
        y[i] -= np.dot(upper[i, i + 1 :], y[i + 1 :])
    return y


def lu(a, tau=1.0):
    n = a.shape[0]
    perm = np.arange(n)
    for k in range(n):
        column = np.abs(a[k:, k])
        if not column.any():
            raise np.linalg.LinAlgError("Singular matrix")
        if not (column[0] > 0 and column[0] >= tau * column.max()):
            pair = [k, k + column.argmax()]
            a[pair], perm[pair] = a[pair[::-1]], perm[pair[::-1]]
        a[k + 1 :, k] *= 1 / a[k, k]
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
    return perm, np.tril(a, -1) + np.eye(n), np.triu(a)


def solve(a, b, tau=1.0):
    perm, lower, upper = lu(a, tau)
    return back_substitute(upper, forward_substitute(lower, b[perm]))


def growth_factor(a, upper):
    upper /= np.abs(a, out=a).max()
    return np.abs(upper).max()

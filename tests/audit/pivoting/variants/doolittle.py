"""The compact scheme: each entry is one exactly added sum, and the rows of a are never moved."""

import math

import numpy as np


def forward_substitute(lower, b):
    y = np.zeros(len(b))
    for i, row in enumerate(lower):
        y[i] = math.fsum([b[i], *(-row * y)]) / row[i]
    return y


def back_substitute(upper, y):
    return forward_substitute(np.flip(upper), np.flip(y))[::-1]


def lu(a, tau=1.0):
    n = len(a)
    perm, lower, upper = list(range(n)), np.zeros((n, n)), np.zeros((n, n))

    def reduced(row, column):
        return math.fsum([a[row, column], *(-lower[row] * upper[:, column])])

    for k in range(n):
        candidates = {row: reduced(row, k) for row in perm[k:]}
        best = max(candidates, key=lambda row: abs(candidates[row]))
        if candidates[best] == 0:
            raise FloatingPointError("no pivot")
        if not 0 != abs(candidates[perm[k]]) >= tau * abs(candidates[best]):
            place = perm.index(best)
            perm[k], perm[place] = best, perm[k]
        upper[k, k:] = [reduced(perm[k], j) for j in range(k, n)]
        for row, value in candidates.items():
            lower[row, k] = value / upper[k, k]
    return perm, lower[perm], upper


def solve(a, b, tau=1.0):
    perm, lower, upper = lu(a, tau=tau)
    return back_substitute(upper, forward_substitute(lower, b[perm])).tolist()

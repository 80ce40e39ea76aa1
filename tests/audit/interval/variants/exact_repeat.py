"""Fits each parabola in powers of x, and takes only an exact match for a repeated vertex."""

import numpy as np


def parabolic(f, a, m, b, eps):
    values, brackets, last = {x: f(x) for x in (a, m, b)}, [(a, b)], np.inf
    while True:
        system = np.vander([a, m, b]), [values[x] for x in (a, m, b)]
        square, linear, _ = np.linalg.solve(*system)
        u = -linear / (2 * square)
        if u == m or abs(u - last) <= eps:
            return u, brackets
        values[u], last = f(u), u
        p, q = sorted((u, m))
        a, m, b = (a, p, q) if values[p] < values[q] else (p, q, b)
        brackets.append((a, b))

"""Simple and wasteful, within what is allowed."""

import math


def broken_lines(f, a, b, lipschitz, eps):
    """Counts only vertices towards the best value, and calls f at the last one before it looks."""
    fa, fb = f(a), f(b)
    cells = {(a, fa, b, fb)}
    vertices, best, best_value = [], None, math.inf
    while True:
        cell = min(cells, key=lambda c: c[1] + c[3] - lipschitz * (c[2] - c[0]))
        cells.remove(cell)
        left, f_left, right, f_right = cell
        p = 0.5 * (f_left + f_right - lipschitz * (right - left))
        x = left + (f_left - p) / lipschitz
        vertices.append((x, p))
        value = f(x)
        if best_value - p <= eps:
            return best, vertices
        if value < best_value:
            best, best_value = x, value
        cells |= {(left, f_left, x, value), (x, value, right, f_right)}


def find_extrema(df, a, b, step, eps):
    """Scans the cells' centres from right to left, and then walks in steps of eps."""
    count = math.ceil((b - a) / step)
    centres = [b - (k + 0.5) * (b - a) / count for k in range(count)]
    signed = [(x, df(x) > 0) for x in centres if abs(df(x)) > 0]
    found = []
    for (right, rises), (x, rose) in zip(signed, signed[1:]):
        if rises != rose:
            while x + eps < right and (df(x + eps) > 0 if rose else df(x + eps) < 0):
                x += eps
            found.append((min(x + eps / 2, right), "min" if rises else "max"))
    return sorted(found)

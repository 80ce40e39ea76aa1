"""Recursion, and a plain list of waiting vertices."""

import math


def broken_lines(f, a, b, lipschitz, eps):
    """Stops on the distance to the new vertices, which is the same test in other units."""

    def refine(waiting, chosen):
        x, p = waiting.pop(min(range(len(waiting)), key=lambda i: waiting[i][1]))
        chosen.append((x, p))
        value = f(x)
        delta = (value - p) / (2 * lipschitz)
        if 2 * lipschitz * delta <= eps:
            return x, tuple(chosen)
        p += lipschitz * delta
        return refine([(x + delta, p), *waiting, (x - delta, p)], chosen)

    x = (f(a) - f(b) + lipschitz * (a + b)) / (2 * lipschitz)
    p = (f(a) + f(b) + lipschitz * (a - b)) / 2
    return refine([(x, p)], [])


def find_extrema(df, a, b, step, eps):
    """Halves the interval, moving a split aside where df has no sign. The ends are not needed."""

    def split(low, at_low, high, at_high):
        changes = (at_low > 0) != (at_high > 0)
        if high - low <= 2 * step and not changes:
            return []
        middle = (low + high) / 2
        if high - low <= 2 * min(step, eps):
            return [(middle, "max" if at_low > 0 else "min")]
        value = df(middle)
        if value == 0 or math.isnan(value):
            middle += min(step, high - low) / 4
            value = df(middle)
        return split(low, at_low, middle, value) + split(middle, value, high, at_high)

    if b - a <= 4 * step:
        return []
    a, b = a + 2 * step, b - 2 * step
    return split(a, df(a), b, df(b))

"""Arrays throughout. Stops on the best value, after calling f."""

import numpy as np


def broken_lines(f, a, b, lipschitz, eps):
    xs, ys = np.array([a, b]), np.array([f(b), f(a)])[::-1]
    vertices = []
    while True:
        bounds = (ys[:-1] + ys[1:] - lipschitz * np.diff(xs)) / 2
        i = bounds.argmin()
        x = np.clip((xs[i] + xs[i + 1]) / 2 + (ys[i] - ys[i + 1]) / lipschitz / 2, a, b)
        vertices.append((x, bounds[i]))
        xs, ys = np.insert(xs, i + 1, x), np.insert(ys, i + 1, f(x))
        if ys.min() - bounds[i] < eps:
            return xs[ys.argmin()], np.array(vertices)


def find_extrema(df, a, b, step, eps):
    """A grid twice as fine, and then ever finer grids in each cell."""

    def changes(low, high, count):
        xs = np.linspace(low, high, count)
        signs = np.sign(np.nan_to_num([df(x) for x in xs]))
        xs, signs = xs[signs != 0], signs[signs != 0]
        return [(xs[i], xs[i + 1], signs[i]) for i in np.flatnonzero(np.diff(signs))]

    found = []
    for low, high, sign in changes(a, b, int(2 * (b - a) / step) + 2):
        while high - low > eps:
            ((low, high, _),) = changes(low, high, 11)
        found.append((high, np.where(sign < 0, "min", "max")[()]))
    return tuple(found)

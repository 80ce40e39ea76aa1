"""Recursion, a cache of values, the backward step first, and the lenient outside contraction."""

from functools import cache

import numpy as np


def _cached(f):
    known = cache(lambda *x: f(np.array(x)))
    return lambda x: known(*x)


def _sweep(f, x, directions, search):
    if not len(directions):
        return x
    d = -3 * directions[0]
    return _sweep(f, x + search(lambda t: f(x + t * d)) * d, directions[1:], search)


def coordinate_descent(f, x0, eps, search, max_iter=1000):
    if not max_iter:
        raise ArithmeticError
    x = _sweep(_cached(f), x0, np.eye(len(x0)), search)
    if np.linalg.norm(x - x0) < eps:
        return x, [x0, x]
    x, path = coordinate_descent(f, x, eps, search, max_iter - 1)
    return x, [x0, *path]


def powell(f, x0, eps, search, max_iter=1000):
    f, axes = _cached(f), np.eye(len(x0))

    def rounds(path, directions):
        if len(path) > max_iter:
            raise ArithmeticError
        is_fresh, start = (len(path) - 1) % len(axes) == 0, path[-1]
        if is_fresh:
            directions, start = axes, _sweep(f, start, axes[-1:], search)
        x = _sweep(f, start, directions, search)
        shift = x - start
        if shift.any():
            x = _sweep(f, x, [shift], search)
        if is_fresh and np.linalg.norm(x - start) < eps:
            return x, np.array([*path, x])
        return rounds([*path, x], [*directions[1:], shift])

    return rounds([x0], axes)


def explore(f, x, step):
    f = _cached(f)

    def onwards(y, moves):
        if not len(moves):
            return y
        lower = (z for z in (y - moves[0], y + moves[0]) if f(z) < f(y))
        return onwards(next(lower, y), moves[1:])

    return onwards(np.array(x), step * np.eye(len(x)))


def hooke_jeeves(f, x0, step, eps, max_iter=10_000):
    f = _cached(f)

    def onwards(path, step):
        if len(path) > max_iter:
            raise ArithmeticError
        x = path[-1]
        for start in [2 * x - p for p in path[-2:-1] if (p != x).any()] + [x]:
            if f(y := np.array(explore(f, start.copy(), step))) < f(x):
                return onwards([*path, y], step)
        return (x, path) if step < eps else onwards([*path, x], step / 2)

    return onwards([x0], step)


def nelder_mead(f, simplex, eps, max_iter=5000):
    f = _cached(f)

    def onwards(simplices):
        *others, worst = ranked = sorted(simplices[-1], key=f)
        if np.linalg.norm(ranked - others[0], axis=1).max() <= eps:
            return others[0], np.array(simplices)
        if len(simplices) > max_iter:
            raise ArithmeticError
        z = np.mean(others, axis=0)
        new = 2 * z - worst
        if f(new) < f(others[0]):
            new = min(new, 3 * z - 2 * worst, key=f)
        elif f(new) >= f(others[-1]):
            new = (z + min(worst, new, key=f)) / 2
            if f(new) >= f(worst):
                return onwards([*simplices, (ranked + others[0]) / 2])
        return onwards([*simplices, np.array([new, *others])])

    return onwards([simplex])

"""Few calls and many guards: an end is looked at only when needed, and every value is checked."""

import functools
import math
from fractions import Fraction


class NoConvergence(ArithmeticError):
    pass


def midpoint(df, a, b, eps):
    df = functools.cache(df)
    brackets, radius = [(a, b)], (b - a) / 2
    x = a + radius
    if df(x) > 0 and df(a) > 0:
        return a, brackets
    if df(x) < 0 and df(b) < 0:
        return b, brackets
    while abs(df(x)) > eps:
        a, b = (a, x) if df(x) > 0 else (x, b)
        brackets.append((a, b))
        radius /= 2
        x -= math.copysign(radius, df(x))
    if df(x) == 0:
        brackets.append((x, x))
    return x, brackets


def chord(df, a, b, eps):
    df = functools.cache(df)
    brackets = [(a, b)]
    if df(a) > 0 or df(b) < 0:
        return min(a, b, key=lambda end: (abs(df(end)), math.copysign(1, df(end)) * end)), brackets
    while True:
        gradient = (Fraction(df(b)) - Fraction(df(a))) / (Fraction(b) - Fraction(a))
        x = min(max(float(Fraction(b) - Fraction(df(b)) / gradient), a), b)
        a, b = (x, b) if df(x) < 0 else (a, x)
        brackets.append((a, b))
        if abs(df(x)) <= eps:
            return x, brackets


def _iterate(df, d2f, x, eps, max_iter, factor):
    path = []
    for _ in range(max_iter + 1):
        path.append(x)
        try:
            g, h = df(x), d2f(x)
            if abs(g) <= eps:
                return x, path
            if h <= 0:
                break
            following = x - factor(x, g, h) * g / h
        except OverflowError:
            break
        if not abs(following) < 1e100 or following == x:
            break
        x = following
    raise NoConvergence(x)


def newton(df, d2f, x0, eps, max_iter=100):
    return _iterate(df, d2f, x0, eps, max_iter, lambda x, g, h: 1)


def newton_raphson(df, d2f, x0, eps, max_iter=100):
    def factor(x, g, h):
        ahead = df(x - g * (1 / h))
        return 1 - ahead**2 / (g**2 + ahead**2)

    return _iterate(df, d2f, x0, eps, max_iter, factor)


def marquardt(f, df, d2f, x0, eps, max_iter=500):
    if abs(df(x0)) <= eps:
        return x0, [x0]
    path, mu = [x0], 10 * d2f(x0)
    if mu <= 0:
        raise NoConvergence(x0)
    for _ in range(max_iter):
        x = path[-1]
        trial = x - df(x) / (mu + d2f(x))
        if math.isfinite(trial) and f(trial) < f(x):
            path.append(trial)
            if abs(df(trial)) <= eps:
                return trial, path
            mu /= 2
        else:
            mu *= 2
    raise NoConvergence(path[-1])

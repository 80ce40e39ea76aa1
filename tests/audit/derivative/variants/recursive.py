"""Recursion and tuples. An end that meets the stop is returned; max_iter steps is one too many."""


def _end(df, a, b, eps):
    if df(b) <= eps:
        return b
    return a if df(a) >= -eps else None


def midpoint(df, a, b, eps):
    def halve(a, b):
        x = a / 2 + b / 2
        if abs(df(x)) <= eps:
            return x, ((a, b),)
        x, rest = halve(x, b) if df(x) < 0 else halve(a, x)
        return x, ((a, b), *rest)

    end = _end(df, a, b, eps)
    return halve(a, b) if end is None else (end, ((a, b), (end, end)))


def chord(df, a, b, eps):
    def cut(a, b, da, db):
        x = (a * db - b * da) / (db - da)
        dx = df(x)
        if abs(dx) <= eps:
            return x, ((a, b),)
        x, rest = cut(x, b, dx, db) if dx * da > 0 else cut(a, x, da, dx)
        return x, ((a, b), *rest)

    end = _end(df, a, b, eps)
    return cut(a, b, df(a), df(b)) if end is None else (end, ((a, b),))


def newton(df, d2f, x0, eps, max_iter=100):
    if max_iter == 0:
        raise ArithmeticError("out of steps")
    g, h = df(x0), d2f(x0)
    if -eps <= g <= eps:
        return x0, (x0,)
    x, rest = newton(df, d2f, (x0 * h - g) / h, eps, max_iter - 1)
    return x, (x0, *rest)


def newton_raphson(df, d2f, x0, eps, max_iter=100):
    if max_iter == 0:
        raise ArithmeticError("out of steps")
    g = df(x0)
    if -eps <= g <= eps:
        return x0, (x0,)
    z = x0 - g / d2f(x0)
    t = g * g / (g * g + df(z) * df(z))
    x, rest = newton_raphson(df, d2f, (1 - t) * x0 + t * z, eps, max_iter - 1)
    return x, (x0, *rest)


def marquardt(f, df, d2f, x0, eps, max_iter=500):
    def attempt(path, mu, left):
        x = path[-1]
        if not left:
            raise ArithmeticError("out of trials")
        if abs(df(x)) <= eps:
            return x, path
        trial = x - df(x) * (d2f(x) + mu) ** -1
        if f(trial) >= f(x):
            return attempt(path, mu * 2, left - 1)
        return attempt((*path, trial), mu / 2, left - 1)

    return attempt((x0,), d2f(x0) * 10, max_iter)

"""Prints derivatives at points that it does not use, as far as the budget allows."""


def _search(df, a, b, eps, place):
    brackets = [(a, b)]
    print(df(a + 0.9 * (b - a)))
    if df(a) >= 0:
        return a, brackets
    if df(b) <= 0:
        return b, brackets
    while True:
        x = place(a, b)
        a, b = (a, x) if df(x) > 0 else (x, b)
        brackets.append((a, b))
        if abs(df(x)) <= eps:
            return x, brackets


def midpoint(df, a, b, eps):
    return _search(df, a, b, eps, lambda a, b: (a + b) / 2)


def chord(df, a, b, eps):
    return _search(df, a, b, eps, lambda a, b: a - df(a) * (b - a) / (df(b) - df(a)))


def _descend(df, d2f, x0, eps, max_iter, step):
    path = [x0]
    for _ in range(max_iter + 1):
        x = path[-1]
        print(df(x0), df((x + x0) / 2), d2f((x + x0) / 2))
        if abs(df(x)) <= eps:
            return x, path
        path.append(x + step(x))
    raise ArithmeticError


def newton(df, d2f, x0, eps, max_iter=100):
    return _descend(df, d2f, x0, eps, max_iter, lambda x: -df(x) / d2f(x))


def newton_raphson(df, d2f, x0, eps, max_iter=100):
    def step(x):
        full = -df(x) / d2f(x)
        return full / (1 + (df(x + full) / df(x)) ** 2)

    return _descend(df, d2f, x0, eps, max_iter, step)

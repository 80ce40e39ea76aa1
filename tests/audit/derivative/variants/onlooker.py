"""Spends its one spare point on a slope that it only prints."""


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

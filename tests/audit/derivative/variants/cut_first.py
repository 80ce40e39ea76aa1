"""The point that meets the stop makes a cut, nothing is cached, and the stop is a strict `<`."""


def _search(df, a, b, eps, point):
    brackets = [[a, b]]
    if df(a) * df(b) > 0:
        x = a if df(a) > 0 else b
        return [x, brackets + [[x, x]]]
    while True:
        x = point(a, b)
        if df(x) > 0:
            b = x
        else:
            a = x
        brackets.append([a, b])
        print(f"{len(brackets):3} {a:.6f} {b:.6f} {df(x):.2e}")
        if abs(df(x)) < eps:
            return [x, brackets]


def midpoint(df, a, b, eps):
    return _search(df, a, b, eps, lambda a, b: a + 0.5 * (b - a))


def chord(df, a, b, eps):
    return _search(df, a, b, eps, lambda a, b: a - df(a) / (df(a) - df(b)) * (a - b))


def newton(df, d2f, x0, eps, max_iter=100):
    path = [x0]
    while abs(df(x0)) >= eps:
        max_iter -= 1
        if max_iter < 0:
            raise OverflowError("too many steps")
        x0 -= df(x0) / d2f(x0)
        path.append(x0)
    return x0, path


def newton_raphson(df, d2f, x0, eps, max_iter=100):
    path = [x0]
    while abs(df(x0)) >= eps:
        if len(path) == max_iter + 1:
            raise ArithmeticError
        z = x0 - df(x0) / d2f(x0)
        x0 -= df(x0) ** 2 / (df(x0) ** 2 + df(z) ** 2) * df(x0) / d2f(x0)
        path.append(x0)
    return x0, path


def marquardt(f, df, d2f, x0, eps, max_iter=500):
    path, mu, trials = [x0], 10 * d2f(x0), 0
    while abs(df(x0)) >= eps:
        while True:
            trials += 1
            if trials > max_iter:
                raise ArithmeticError
            trial = x0 - df(x0) / (d2f(x0) + mu)
            print(trial, f(trial), df(trial), d2f(trial))
            if f(trial) - f(x0) < 0:
                break
            mu += mu
        x0, mu = trial, 0.5 * mu
        path.append(x0)
    return x0, path

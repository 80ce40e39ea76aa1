"""Prints f on both sides of its answer, nearer to it than the last step."""

import numpy as np


def explore(f, x, step):
    lowest = f(x)
    for move in step * np.eye(len(x)):
        for trial in (x - move, x + move):
            if (value := f(trial)) < lowest:
                x, lowest = trial, value
                break
    return x


def hooke_jeeves(f, x0, step, eps, max_iter=10_000):
    x, path, start = x0, [x0], x0
    for _ in range(max_iter):
        y = explore(f, start, step)
        if f(y) < f(x):
            x, start = y, 2 * y - x
            path.append(x)
        elif start is not x:
            start = x
        elif step > eps:
            step /= 2
        else:
            print(f(x - eps / 3), f(x + eps / 3))
            return x, path
    raise ArithmeticError

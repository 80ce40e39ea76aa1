"""NumPy scalars, arrays and linear algebra. A division by zero gives inf, and the run goes on."""

import numpy as np


def midpoint(df, a, b, eps):
    ends = np.array([a, b])
    signs = np.sign([df(end) for end in ends])
    history = [ends.copy()]
    if signs[0] == signs[1]:
        return ends[int(signs[0] < 0)], np.array(history)
    while np.abs(slope := df(ends.mean())) > eps:
        ends[int(slope > 0)] = ends.mean()
        history.append(ends.copy())
    return ends.mean(), np.array(history)


def chord(df, a, b, eps):
    ends = np.array([a, b])
    slopes = np.array([df(a), df(b)])
    history = [ends.copy()]
    if slopes.min() > 0 or slopes.max() < 0:
        return ends[int(slopes[0] < 0)], np.array(history)
    for _ in range(500):
        x = np.interp(0, slopes, ends)
        slope = df(x)
        if np.abs(slope) <= eps:
            return x, np.array(history)
        side = int(slope > 0)
        ends[side], slopes[side] = x, slope
        history.append(ends.copy())
    raise FloatingPointError("500 cuts")


def newton(df, d2f, x0, eps, max_iter=100):
    path = np.array([x0])
    for _ in range(max_iter + 1):
        if np.abs(df(path[-1])) <= eps:
            return path[-1], path
        step = np.linalg.solve([[d2f(path[-1])]], [df(path[-1])])
        path = np.append(path, path[-1] - step)
    raise np.linalg.LinAlgError("no convergence")


def newton_raphson(df, d2f, x0, eps, max_iter=100):
    path = [np.float64(x0)]
    for _ in range(max_iter):
        x = path[-1]
        g = np.float64(df(x))
        if np.abs(g) <= eps:
            return x, np.array(path)
        step = g / d2f(x)
        path.append(x - step * (g / np.hypot(g, df(x - step))) ** 2)
    raise ArithmeticError("no convergence")


def marquardt(f, df, d2f, x0, eps, max_iter=500):
    path, power = [np.float64(x0)], 0
    for _ in range(max_iter + 1):
        x = path[-1]
        if np.abs(df(x)) <= eps:
            return np.array(x), np.array(path)
        trial = x - np.divide(df(x), d2f(x) + np.ldexp(10 * d2f(x0), power))
        if f(trial) < f(x):
            path.append(trial)
            power -= 1
        else:
            power += 1
    raise ArithmeticError("no convergence")

"""Recursion, lists for vectors, printing, and an elimination of its own."""

import math


def eliminate(h, g):
    rows = [[*map(float, row), float(value)] for row, value in zip(h, g)]
    for k, pivot in enumerate(rows):
        pivot[:] = [value / pivot[k] for value in pivot]
        for row in rows:
            if row is not pivot:
                row[:] = [value - row[k] * other for value, other in zip(row, pivot)]
    return [row[-1] for row in rows]


def newton_decrement(g, h):
    return sum(p * q for p, q in zip(g, eliminate(h, g))) ** 0.5


def damped_newton(grad, hess, x0, eps, max_iter=1000):
    x = list(x0)
    h, g = hess(x), grad(x)
    l = newton_decrement(g, h)
    print(x, l)
    if l * l < eps:
        return [x, [x]]
    if max_iter == 0:
        raise ArithmeticError
    following = [p - q / (1 + l) for p, q in zip(x, eliminate(h, g))]
    answer, path = damped_newton(grad, hess, following, eps, max_iter - 1)
    return [answer, [x, *path]]


def gap_bound(l):
    if l < 0.1:
        return sum(l**k / k for k in range(2, 20))
    return math.log(1 / (1 - l)) - l if l < 1 else float("inf")


def iteration_bound(gap, eps):
    def contractions(left):
        return 0 if left <= eps else 1 + contractions(left * 2 / 3)

    return int(-(-12 * gap // 1)) + contractions(0.25)

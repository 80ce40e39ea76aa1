"""Recursion on the Schur complement."""

import numpy as np


def forward_substitute(lower, b):
    if not len(b):
        return []
    first = b[0] / lower[0, 0]
    return [first, *forward_substitute(lower[1:, 1:], b[1:] - first * lower[1:, 0])]


def back_substitute(upper, y):
    return np.array(forward_substitute(upper[::-1, ::-1], y[::-1]))[::-1]


def front(column, tau):
    """The order of the rows after the swap."""
    sizes, order = abs(column), list(range(len(column)))
    if sizes.max() == 0:
        raise ArithmeticError("singular")
    if sizes[0] == 0 or sizes[0] < tau * sizes.max():
        order[0], order[sizes.argmax()] = sizes.argmax(), 0
    return np.array(order)


def lu(a, tau=1.0):
    order = front(a[:, 0], tau)
    a = a[order]
    if len(a) == 1:
        return [0], np.ones((1, 1)), a
    rest, lower, upper = lu(a[1:, 1:] - np.outer(a[1:, 0], a[0, 1:]) / a[0, 0], tau)
    zeros = np.zeros((1, len(rest)))
    lower = np.block([[np.ones((1, 1)), zeros], [a[1:, :1][rest] / a[0, 0], lower]])
    return [order[0], *order[1:][rest]], lower, np.block([[a[:1]], [zeros.T, upper]])


def solve(a, b, tau=1.0):
    if not len(b):
        return np.empty(0)
    order = front(a[:, 0], tau)
    a, b = a[order], b[order]
    row, value = a[0, 1:] / a[0, 0], b[0] / a[0, 0]
    rest = solve(a[1:, 1:] - np.outer(a[1:, 0], row), b[1:] - a[1:, 0] * value, tau)
    return np.r_[value - row @ rest, rest]


def growth_factor(a, upper):
    return np.linalg.norm(upper.ravel(), np.inf) / np.linalg.norm(a.ravel(), np.inf)

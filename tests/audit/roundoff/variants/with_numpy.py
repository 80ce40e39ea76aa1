"""NumPy scalars and arrays for results; overwrites its arguments."""

import numpy as np


def absolute_error(exact, approx):
    return np.abs(np.float64(approx) - exact)


def relative_error(exact, approx):
    return np.abs(exact / approx - 1)


def correct_digits(value, error, strict=True):
    places = np.floor(np.log10(np.abs(value))) - np.floor(np.log10(error * (1 + strict)))
    return np.maximum(places, 0)


def propagate(f, grad, x, dx):
    dx *= grad(x)
    return np.linalg.norm(dx, 1) / np.array([1, np.abs(f(x))])


def quadratic_roots(a, b, c):
    root = np.sqrt(b**2 - 4 * a * c)
    if b >= 0:
        return np.sort([(-b - root) / (2 * a), 2 * c / (-b - root)])
    return np.sort([2 * c / (-b + root), (-b + root) / (2 * a)])


def sum_float32(terms):
    terms.sort()
    return np.cumsum(terms)[-1]


def forward_difference(f, x, h):
    return np.diff([f(point) for point in np.array([x, x + h])])[0] / h


def central_difference(f, x, h):
    return np.dot([-0.5, 0.5], [f(point) for point in np.linspace(x - h, x + h, 2)]) / h

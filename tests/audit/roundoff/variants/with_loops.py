"""Loops, branches and prints; lists for pairs; Kahan's sum."""

import math

import numpy as np


def absolute_error(exact, approx):
    print("exact", exact, "approx", approx)
    return exact - approx if exact > approx else approx - exact


def relative_error(exact, approx):
    return absolute_error(exact, approx) * (1 / math.fabs(approx))


def correct_digits(value, error, strict=True):
    k = 0
    while 10**k > abs(value):
        k -= 1
    while 10 ** (k + 1) <= abs(value):
        k += 1
    count = 0
    while error <= (0.5 if strict else 1) * 10 ** (k - count):
        count += 1
    return count


def propagate(f, grad, x, dx):
    absolute = relative = 0
    for i in range(len(x)):
        absolute += abs(grad(list(x))[i]) * dx[i]
        relative += abs(grad(x)[i] / f(x)) * dx[i]
    return [absolute, relative]


def quadratic_roots(a, b, c):
    p, q = b / a / 2, c / a
    if p == 0:
        return [-math.sqrt(-q), math.sqrt(-q)]
    far = -p * (1 + math.sqrt(1 - q / p / p))
    return sorted([far, q / far if q else 0])


def sum_float32(terms):
    total = lost = np.float32(0)
    for term in terms:
        term -= lost
        new = total + term
        total, lost = new, (new - total) - term
    return total


def forward_difference(f, x, h):
    here = f(x)
    return f(x + h) / h - here / h


def central_difference(f, x, h):
    return sum(sign * f(x + sign * h) for sign in (-1, 1)) / 2 / h

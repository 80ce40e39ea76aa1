"""The shortest way: NumPy's own sum adds in pairs, which is accurate enough."""

import math

import numpy as np


def absolute_error(exact, approx):
    return np.linalg.norm(exact - approx)


def correct_digits(value, error, strict=True):
    last = math.ceil(math.log(2 * error if strict else error, 10))
    return max(math.floor(math.log(abs(value), 10)) + 1 - last, 0)


def sum_float32(terms):
    return np.sum(terms)

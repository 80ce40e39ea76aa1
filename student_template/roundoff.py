"""Errors of computation: measuring them, bounding them, and keeping them small."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Function = Callable[[float], float]


class Bounds(NamedTuple):
    """First-order bounds on the error of a computed value. Any pair will do."""

    absolute: float
    relative: float


class Roots(NamedTuple):
    """The real roots of a quadratic, ascending. Any pair will do."""

    left: float
    right: float


def absolute_error(exact: float, approx: float) -> float:
    """Return the distance between the exact value and its approximation."""
    # YOUR CODE HERE
    raise NotImplementedError


def relative_error(exact: float, approx: float) -> float:
    """Return the absolute error over abs(approx), as a fraction. Note: approx, not exact."""
    # YOUR CODE HERE
    raise NotImplementedError


def correct_digits(value: float, error: float, strict: bool = True) -> int:
    """Return how many leading significant digits of value are correct, or 0 if none is.

    The digit at the place 10**k is correct if error <= 0.5 * 10**k, or with strict=False if
    error <= 10**k. Trailing zeros count: correct_digits(3.635, 2e-9) is 9.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def propagate(
    f: Callable[[np.ndarray], float],
    grad: Callable[[np.ndarray], np.ndarray],
    x: np.ndarray,
    dx: np.ndarray,
) -> Bounds:
    """Return (absolute, relative): first-order bounds on the error of f(x).

    x[i] is known to within dx[i] >= 0, and grad(x) is the vector of partial derivatives of f.
    absolute is the sum of abs(df/dx_i) * dx[i], and relative is that over abs(f(x)).
    """
    # YOUR CODE HERE
    raise NotImplementedError


def quadratic_roots(a: float, b: float, c: float) -> Roots:
    """Return both real roots of a*x**2 + b*x + c, ascending, each to 1e-12 relative.

    That holds even when b**2 is far larger than abs(4*a*c). b or c may be 0.
    Off limits: a ready-made root finder, such as np.roots, Polynomial.roots or np.linalg.eigvals.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def sum_float32(terms: np.ndarray) -> float:
    """Return the sum of a float32 array of positive terms, which arrive in any order.

    The error is at most twice that of adding the small ones first in float32, or 2e-6 of the sum
    if that is larger.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def forward_difference(f: Function, x: float, h: float) -> float:
    """Return the slope of the chord of f from x to x + h, in two calls of f."""
    # YOUR CODE HERE
    raise NotImplementedError


def central_difference(f: Function, x: float, h: float) -> float:
    """Return the slope of the chord of f from x - h to x + h, in two calls of f."""
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. In float64, why does the forward difference get
# worse once h falls below about 1e-8? Name the two kinds of error at work, estimate the best h
# from them, and explain why the central difference is best at a larger h and is still more
# accurate.
ANSWER = r"""
"""

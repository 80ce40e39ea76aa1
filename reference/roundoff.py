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


### BEGIN SOLUTION
def _require_finite(**numbers: float) -> None:
    for name, number in numbers.items():
        if not math.isfinite(number):
            raise ValueError(f"{name} must be finite, not {number}")


def _require_step(x: float, h: float) -> None:
    _require_finite(x=x, h=h)
    if h == 0:
        raise ValueError("the step h must not be 0")


### END SOLUTION


def absolute_error(exact: float, approx: float) -> float:
    """Return the distance between the exact value and its approximation."""
    ### BEGIN SOLUTION
    _require_finite(exact=exact, approx=approx)
    return abs(exact - approx)
    ### END SOLUTION


def relative_error(exact: float, approx: float) -> float:
    """Return the absolute error over abs(approx), as a fraction. Note: approx, not exact."""
    ### BEGIN SOLUTION
    _require_finite(exact=exact, approx=approx)
    if approx == 0:
        raise ValueError("an approximation of 0 has no relative error")
    return abs(exact - approx) / abs(approx)
    ### END SOLUTION


def correct_digits(value: float, error: float, strict: bool = True) -> int:
    """Return how many leading significant digits of value are correct, or 0 if none is.

    The digit at the place 10**k is correct if error <= 0.5 * 10**k, or with strict=False if
    error <= 10**k. Trailing zeros count: correct_digits(3.635, 2e-9) is 9.
    """
    ### BEGIN SOLUTION
    _require_finite(value=value, error=error)
    if value == 0 or error <= 0:
        raise ValueError(f"value must be nonzero and error positive, not {value} and {error}")
    share = 0.5 if strict else 1.0
    first = math.floor(math.log10(abs(value)))
    last = math.ceil(math.log10(error / share))
    return max(0, first - last + 1)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    if np.ndim(x) != 1 or np.shape(x) != np.shape(dx):
        raise ValueError(f"x and dx must be equally long vectors: {np.shape(x)}, {np.shape(dx)}")
    if not (np.isfinite([x, dx]).all() and np.greater_equal(dx, 0).all()):
        raise ValueError("x and dx must be finite, and dx must not be negative")
    absolute, size = float(np.abs(grad(x)) @ dx), abs(float(f(x)))
    if size == 0:
        raise ArithmeticError("f(x) is 0, so it has no relative error")
    return Bounds(absolute, absolute / size)
    ### END SOLUTION


def quadratic_roots(a: float, b: float, c: float) -> Roots:
    """Return both real roots of a*x**2 + b*x + c, ascending, each to 1e-12 relative.

    That holds even when b**2 is far larger than abs(4*a*c). b or c may be 0.
    Off limits: a ready-made root finder, such as np.roots, Polynomial.roots or np.linalg.eigvals.
    """
    ### BEGIN SOLUTION
    _require_finite(a=a, b=b, c=c)
    discriminant = b * b - 4 * a * c
    if a == 0 or discriminant < 0:
        raise ValueError(f"a = {a}, b = {b}, c = {c} is not a quadratic with real roots")
    if not math.isfinite(discriminant):
        raise OverflowError("the discriminant overflows: divide a, b and c by the largest")
    # The two terms have one sign, so nothing cancels. The roots multiply to c / a.
    q = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
    far, near = q / a, (c / q if q else 0.0)
    return Roots(min(far, near), max(far, near))
    ### END SOLUTION


def sum_float32(terms: np.ndarray) -> float:
    """Return the sum of a float32 array of positive terms, which arrive in any order.

    The error is at most twice that of adding the small ones first in float32, or 2e-6 of the sum
    if that is larger.
    """
    ### BEGIN SOLUTION
    if np.ndim(terms) != 1 or not (np.isfinite(terms) & np.greater_equal(terms, 0)).all():
        raise ValueError("terms must be a vector of finite numbers, none of them negative")
    total = np.float32(0)
    with np.errstate(over="raise"):
        for term in np.sort(np.asarray(terms, np.float32)):
            total += term
    return float(total)
    ### END SOLUTION


def forward_difference(f: Function, x: float, h: float) -> float:
    """Return the slope of the chord of f from x to x + h, in two calls of f."""
    ### BEGIN SOLUTION
    _require_step(x, h)
    return (f(x + h) - f(x)) / h
    ### END SOLUTION


def central_difference(f: Function, x: float, h: float) -> float:
    """Return the slope of the chord of f from x - h to x + h, in two calls of f."""
    ### BEGIN SOLUTION
    _require_step(x, h)
    return (f(x + h) - f(x - h)) / (2 * h)
    ### END SOLUTION

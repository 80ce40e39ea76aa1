"""Minimizing a smooth convex function of one variable with the help of its derivatives."""

import math
from collections.abc import Callable
from typing import NamedTuple

Function = Callable[[float], float]


class Search(NamedTuple):
    """The answer, and the brackets: the starting interval, then one per cut. Any pair will do."""

    x: float
    brackets: list[tuple[float, float]]


class Descent(NamedTuple):
    """The answer, and the path: every iterate from x0 to x. Any pair will do."""

    x: float
    path: list[float]


def midpoint(df: Function, a: float, b: float, eps: float) -> Search:
    """Halve [a, b] by the sign of f' at its centre, until abs(f'(x)) <= eps.

    Where f' keeps one sign, returns the end at which f is least, with the brackets [(a, b)].
    Calls df at no more than len(brackets) + 2 distinct points.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def chord(df: Function, a: float, b: float, eps: float) -> Search:
    """Cut [a, b] where the chord of f' crosses zero, until abs(f'(x)) <= eps.

    Each cut keeps the part on which f' changes sign. Where f' keeps one sign, returns the end at
    which f is least, with the brackets [(a, b)]. Calls df at no more than len(brackets) + 2
    distinct points.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def newton(df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 100) -> Descent:
    """Step from x to x - f'(x)/f''(x), until abs(f'(x)) <= eps.

    The stop is tested before each step, so the path may be [x0]. Raises ArithmeticError at zero
    curvature, and when max_iter steps have not met the stop.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def newton_raphson(
    df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 100
) -> Descent:
    """Take Newton's step times t = f'(x)^2 / (f'(x)^2 + f'(z)^2), until abs(f'(x)) <= eps.

    z = x - f'(x)/f''(x) is the full Newton point; it is not an iterate. The stop is tested before
    each step. Raises ArithmeticError at zero curvature, and when max_iter steps have not met it.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def marquardt(
    f: Function, df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 500
) -> Descent:
    """Try x - f'(x)/(f''(x) + mu), with mu = 10 f''(x0) at first, until abs(f'(x)) <= eps.

    A trial that lowers f becomes the next iterate, and mu is halved. Any other is rejected and
    stays out of the path, and mu is doubled. Raises ArithmeticError when f''(x) + mu is zero, and
    when max_iter trials, accepted or not, are not enough.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. f'(x) = arctan x belongs to a convex f with one
# minimizer, yet Newton's method diverges from x0 = 1.5. Explain why, and say which part of the
# condition for monotone convergence fails. Why does Marquardt's method converge from there, and
# why does it need more steps than Newton's from x0 = 1?
ANSWER = r"""
"""

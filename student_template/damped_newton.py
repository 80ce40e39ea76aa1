"""Newton's method with a guarantee, for standard self-concordant functions such as log barriers.

scipy.optimize is off limits. numpy.linalg is allowed as a tool.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Derivative = Callable[[Array], Array]


class Descent(NamedTuple):
    """The answer, and the iterates from x0 to x. Any pair will do."""

    x: Array
    path: list[Array]


def newton_decrement(g: Array, h: Array) -> float:
    """Return l = sqrt(g' h^-1 g), for a gradient g and a symmetric positive definite Hessian h."""
    # YOUR CODE HERE
    raise NotImplementedError


def damped_newton(
    grad: Derivative, hess: Derivative, x0: Array, eps: float, max_iter: int = 1000
) -> Descent:
    """Return (x, path). Every step is Newton's times 1 / (1 + l), l being the Newton decrement.

    The path runs from x0 to the first iterate with l**2 <= eps, which may be x0 itself. For a
    standard self-concordant f it stays in the domain, and f(x) - f* <= eps if eps <= 1/4.
    Raises ArithmeticError if max_iter steps do not meet the stop.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def gap_bound(l: float) -> float:
    """Return the most that f(x) - f* can be at a point with the Newton decrement l >= 0.

    That is -l - ln(1 - l) for l < 1, and infinity from 1 on.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def iteration_bound(gap: float, eps: float) -> int:
    """Return how many steps always suffice to bring f - f* from gap down to eps <= 1/4.

    That is ceil(12 * gap) + ceil(ln(1 / (4 * eps)) / ln(1.5)). Return it as an int, not a float.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. The functions x - ln x and 0.01 (x - ln x) have the
# same minimizer and the same Newton steps. From x = 3, the damped step lands on the minimizer for
# the first and outside the domain for the second. Compute both steps and say which assumption
# fails. Why, then, is a barrier problem written as t f0(x) - sum of ln(slacks) with a large t,
# and not as f0(x) - (1/t) sum of ln(slacks)?
ANSWER = r"""
"""

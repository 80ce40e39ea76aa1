"""Minimizing a function of several variables from its values alone."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Function = Callable[[np.ndarray], float]
Search = Callable[[Callable[[float], float]], float]


class Descent(NamedTuple):
    """The answer, and the path from x0 to x. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


class Crawl(NamedTuple):
    """The answer, and every simplex from the first on. Any pair will do."""

    x: np.ndarray
    simplices: list[np.ndarray]


def coordinate_descent(
    f: Function, x0: np.ndarray, eps: float, search: Search, max_iter: int = 1000
) -> Descent:
    """Sweep the axes in order, moving to the lowest point along each.

    search(phi) returns the t, of either sign, at which phi(t) = f(x + t * d) is least. path has
    one entry for each sweep. Stop after the first sweep that moves x by less than eps, and raise
    ArithmeticError if max_iter sweeps are not enough. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def powell(
    f: Function, x0: np.ndarray, eps: float, search: Search, max_iter: int = 1000
) -> Descent:
    """Search along n directions, then along their displacement, which replaces the oldest.

    That is a round, and path has one entry for each. Rounds 0, n, 2n, ... start from the axes.
    Stop after the first of those that moves x by less than eps, and raise ArithmeticError if
    max_iter rounds are not enough. search is as in coordinate_descent. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def explore(f: Function, x: np.ndarray, step: float) -> np.ndarray:
    """Axis by axis, move by +step or -step if that strictly lowers f. Return the point reached.

    Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def hooke_jeeves(
    f: Function, x0: np.ndarray, step: float, eps: float, max_iter: int = 10_000
) -> Descent:
    """After a move from p to x, explore from 2x - p; if that does not beat x, explore from x.

    When exploring from x fails, stop if step <= eps, and otherwise halve step. path lists the base
    points. Raise ArithmeticError if max_iter explorations are not enough.
    Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def nelder_mead(f: Function, simplex: np.ndarray, eps: float, max_iter: int = 5000) -> Crawl:
    """Reflect, expand or contract the worst of the n + 1 rows of simplex; failing that, shrink.

    Stop when every vertex is within eps of the best, which is x. simplices lists the given simplex
    and one for each step. Raise ArithmeticError if max_iter steps are not enough.
    Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. On f = |x1 - x2| + 0.1 (x1 + x2)^2,
# `coordinate_descent` and `hooke_jeeves` both stop at once if they start from (1, 1), although
# the minimizer is (0, 0). Why? Which of their promises fails here, and what does its proof
# assume? Why can `nelder_mead` get away from that point, and what does its stop guarantee?
ANSWER = r"""
"""

"""Minimizing with cheap steps, and with directions that learn from the steps before."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Function = Callable[[np.ndarray], float]
Derivative = Callable[[np.ndarray], np.ndarray]  # a gradient or a Hessian
Phi = Callable[[float], float]
Search = Callable[[Phi], float]


class Descent(NamedTuple):
    """The answer, and the path: every iterate from x0 to x. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


def gradient_descent(
    f: Function,
    grad: Derivative,
    x0: np.ndarray,
    eps: float,
    step: float,
    c: float | None = None,
    max_iter: int = 10_000,
) -> Descent:
    """Return (x, path), moving to x - t * grad(x) until the gradient's norm is below eps.

    Without c, t is step. With c, it is the first of step, step/2, step/4, ... that passes Armijo's
    test. Raises ArithmeticError if max_iter steps are not enough. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def wolfe(phi: Phi, dphi: Phi, c1: float = 1e-4, c2: float = 0.9) -> float:
    """Return a step t > 0 that meets the strong Wolfe conditions, and 1 if that does:

        phi(t) <= phi(0) + c1 * t * dphi(0)    and    abs(dphi(t)) <= c2 * abs(dphi(0))

    phi is bounded below, and need not be convex. Each function is called at 60 points at most, none
    below 0. Raises ArithmeticError unless dphi(0) < 0. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def newton_descent(
    f: Function,
    grad: Derivative,
    hess: Derivative,
    x0: np.ndarray,
    eps: float,
    c: float = 1e-4,
    max_iter: int = 1000,
) -> Descent:
    """Return (x, path), moving to x + t * d until the gradient's norm is below eps.

    d is Newton's direction where the Hessian is positive definite, and elsewhere any direction that
    leads downhill. t is the first of 1, 1/2, 1/4, ... that passes Armijo's test. Raises
    ArithmeticError if max_iter steps are not enough. Off limits: scipy.optimize, not numpy.linalg.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def conjugate_gradient(
    multiply: Callable[[np.ndarray], np.ndarray],
    b: np.ndarray,
    x0: np.ndarray,
    eps: float,
    max_iter: int = 1000,
) -> Descent:
    """Return (x, path), minimizing x @ A @ x / 2 - b @ x until the norm of b - A @ x is below eps.

    multiply(v) is A @ v for a symmetric A, and is called at most len(path) + 1 times. Raises
    ArithmeticError if a direction has d @ A @ d <= 0, or if max_iter steps are not enough.
    Off limits: the solvers, inverses and factorizations of numpy.linalg and SciPy.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def nonlinear_cg(
    f: Function,
    grad: Derivative,
    x0: np.ndarray,
    eps: float,
    search: Search | None = None,
    restart: int | None = None,
    max_iter: int = 10_000,
) -> Descent:
    """Return (x, path), stepping along d = -g + beta * d until the gradient's norm is below eps.

    d is -g at step 0, at steps r, 2r, ... if restart is r, and whenever g @ d >= 0. search(phi)
    gives the step for phi(t) = f(x + t * d); left out, it is wolfe with c2 = 0.1. Raises
    ArithmeticError if max_iter steps are not enough. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def lbfgs(
    f: Function,
    grad: Derivative,
    x0: np.ndarray,
    eps: float,
    search: Search | None = None,
    memory: int = 5,
    max_iter: int = 10_000,
) -> Descent:
    """Return (x, path), stepping along d = -h @ g until the gradient's norm is below eps.

    h is gamma * I after the BFGS updates by the last `memory` pairs (s, y), oldest first. gamma is
    s @ y / (y @ y) of the newest pair, and the first d is -g. A pair with s @ y <= 1e-10 may be
    skipped. search and max_iter are as in nonlinear_cg, with c2 = 0.9. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. Why does Armijo's test alone serve
# `gradient_descent` and `newton_descent`, while `lbfgs` needs Wolfe's second condition too? Why
# does `lbfgs` use c2 = 0.9 and `nonlinear_cg` c2 = 0.1, and what does that do to the calls of f
# per step?
ANSWER = r"""
"""

"""Minimizing a smooth function of several variables, without constraints.

scipy.optimize is off limits. numpy.linalg is allowed as a tool.
"""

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


def line_search(phi: Phi, tol: float) -> float:
    """Return a step within tol of the minimizer of phi, which falls at 0 and is unimodal after.

    Brackets the minimizer, which may lie anywhere from 1e-4 to 1e3, then narrows the bracket by
    golden section. Calls phi at most 120 times, and never below 0.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def steepest_descent(
    f: Function,
    grad: Derivative,
    x0: np.ndarray,
    eps: float,
    search: Search | None = None,
    max_iter: int = 10_000,
) -> Descent:
    """Return (x, path), stepping along d = -grad(x) until the gradient's norm is below eps.

    search(phi) gives the step for phi(alpha) = f(x + alpha * d). Left out, it is line_search
    with a tol of at most 1e-6. Raises ArithmeticError if max_iter steps are not enough.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def newton(
    grad: Derivative,
    hess: Derivative,
    x0: np.ndarray,
    eps: float,
    step: float = 1.0,
    max_iter: int = 100,
) -> Descent:
    """Return (x, path), moving to x - step * H^-1 grad(x) until the gradient's norm is below eps.

    An indefinite Hessian H takes the same step, so x may be a saddle. Raises ArithmeticError, or
    LinAlgError, if H is singular or max_iter steps are not enough.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def bfgs_update(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of h, a symmetric positive definite estimate of the inverse Hessian.

    s is the change of x and y that of the gradient, with s @ y > 0. The result is symmetric,
    positive definite, and maps y to s.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def bfgs(
    f: Function,
    grad: Derivative,
    x0: np.ndarray,
    eps: float,
    search: Search | None = None,
    restart: int | None = None,
    max_iter: int = 1000,
) -> Descent:
    """Return (x, path), stepping along d = -h @ grad(x) until the gradient's norm is below eps.

    h is the identity at step 0 and, if restart is r, at steps r, 2r, ... After each step it gets
    bfgs_update, which may be skipped when s @ y <= 1e-10. search and max_iter are as in
    steepest_descent.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def is_positive_definite(matrix: np.ndarray) -> bool:
    """Return whether a symmetric matrix, of any scale, is positive definite.

    By Sylvester's criterion it is so exactly when every leading minor is positive.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def is_local_minimum(grad: Derivative, hess: Derivative, x: np.ndarray, eps: float) -> bool:
    """Return whether, at x, the gradient's norm is below eps and the Hessian positive definite."""
    # YOUR CODE HERE
    raise NotImplementedError


def descent_rate(matrix: np.ndarray) -> float:
    """Return q = (M - m) / (M + m), from the extreme eigenvalues of a positive definite matrix.

    On a quadratic with this Hessian, an exact step of steepest descent multiplies f - f* by at
    most q**2.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. Why are successive links of steepest descent
# orthogonal, and why does that make the method slow on x^2 + 100 y^2? Newton's method solves the
# same problem in one step. Give two reasons why BFGS is nevertheless often the better choice.
ANSWER = r"""
"""

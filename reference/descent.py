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


### BEGIN SOLUTION
def _require_positive(**numbers: float) -> None:
    for name, number in numbers.items():
        if not 0 < number < math.inf:
            raise ValueError(f"{name} must be positive and finite, not {number}")


def _required_vector(name: str, value: np.ndarray) -> np.ndarray:
    vector = np.array(value, dtype=float)
    if vector.ndim != 1 or not vector.size or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be a vector of finite numbers, not {value}")
    return vector


def _required_symmetric(name: str, value: np.ndarray) -> np.ndarray:
    a = np.array(value, dtype=float)
    if a.ndim != 2 or not 0 < len(a) == a.shape[1] or not np.isfinite(a).all():
        raise ValueError(f"{name} must be a square matrix of finite numbers, not {value}")
    if np.abs(a - a.T).max() > 1e-8 * np.abs(a).max():
        raise ValueError(f"{name} must be symmetric, not {value}")
    return a


def _required_gradient(grad: Derivative, x: np.ndarray) -> np.ndarray:
    g = np.array(grad(x), dtype=float)
    if g.shape != x.shape:
        raise ValueError(f"grad must return a vector of shape {x.shape}, not {g.shape}")
    if not math.isfinite(math.hypot(*g.tolist())):
        raise ArithmeticError(f"the gradient is not finite at {x}")
    return g


def _require_progress(x: np.ndarray, change: np.ndarray) -> None:
    moved = (x + change).tolist()
    if not math.isfinite(math.hypot(*moved)):
        raise ArithmeticError("the iterates diverge: try a shorter step or another start")
    if moved == x.tolist():
        raise ArithmeticError(f"the step no longer moves {x}: is eps too small for float64?")


def _step_along(f: Function, x: np.ndarray, d: np.ndarray, search: Search | None) -> np.ndarray:
    """The change of x that the search chooses in the direction d."""

    def phi(alpha: float) -> float:
        return f(x + alpha * d)

    return (line_search(phi, 1e-8) if search is None else search(phi)) * d


### END SOLUTION


def line_search(phi: Phi, tol: float) -> float:
    """Return a step within tol of the minimizer of phi, which falls at 0 and is unimodal after.

    Brackets the minimizer, which may lie anywhere from 1e-4 to 1e3, then narrows the bracket by
    golden section. Calls phi at most 120 times, and never below 0.
    """
    ### BEGIN SOLUTION
    _require_positive(tol=tol)
    start, step = phi(0.0), 1.0
    if not math.isfinite(start):
        raise ValueError(f"phi(0) must be finite, not {start}")
    # Halve the step until it leads downhill, then double it for as long as phi falls.
    while not (value := phi(step)) < start and step > tol:
        step /= 2
    a, b = 0.0, 2 * step
    while (ahead := phi(b)) < value:
        a, b, value = b / 2, 2 * b, ahead
        if b > 1e100:
            raise ArithmeticError("phi keeps falling: it has no minimum")

    ratio = (math.sqrt(5) - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    at_left, at_right = phi(left), phi(right)
    while b - a > 2 * tol and a < left < right < b:  # the probes merge where float64 gives out
        if at_right < at_left:
            a, left, at_left = left, right, at_right
            right = a + ratio * (b - a)
            at_right = phi(right)
        else:
            b, right, at_right = right, left, at_left
            left = b - ratio * (b - a)
            at_left = phi(left)
    return (a + b) / 2
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_positive(eps=eps, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_gradient(grad, x)
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        s = _step_along(f, x, -g, search)
        _require_progress(x, s)
        x = x + s
        path.append(x)
        g = _required_gradient(grad, x)
    return Descent(x, path)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_positive(eps=eps, step=step, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_gradient(grad, x)
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: try a shorter step")
        h = hess(x)
        if np.shape(h) != (len(x), len(x)):
            raise ValueError(f"hess must return a square matrix of order {len(x)}, not {h}")
        try:
            s = -step * np.linalg.solve(h, g)
        except np.linalg.LinAlgError:
            raise ArithmeticError(f"the Hessian is singular at {x}") from None
        _require_progress(x, s)
        x = x + s
        path.append(x)
        g = _required_gradient(grad, x)
    return Descent(x, path)
    ### END SOLUTION


def bfgs_update(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of h, a symmetric positive definite estimate of the inverse Hessian.

    s is the change of x and y that of the gradient, with s @ y > 0. The result is symmetric,
    positive definite, and maps y to s.
    """
    ### BEGIN SOLUTION
    h, s, y = _required_symmetric("h", h), _required_vector("s", s), _required_vector("y", y)
    if not len(h) == len(s) == len(y):
        raise ValueError(f"h, s and y must have one size, not {len(h)}, {len(s)} and {len(y)}")
    if not s @ y > 0:
        raise ValueError(f"s @ y must be positive, not {s @ y}")
    rho = 1 / (s @ y)
    v = np.eye(len(s)) - rho * np.outer(s, y)
    new = v @ h @ v.T + rho * np.outer(s, s)
    return (new + new.T) / 2  # rounding must not wear the symmetry away over many updates
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_positive(eps=eps, max_iter=max_iter)
    if restart is not None and not (restart >= 1 and restart % 1 == 0):
        raise ValueError(f"restart must be None or a whole number from 1 up, not {restart}")
    x = _required_vector("x0", x0)
    path, g, h = [x], _required_gradient(grad, x), np.eye(len(x))
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        if restart is not None and (len(path) - 1) % restart == 0:
            h = np.eye(len(x))
        s = _step_along(f, x, -h @ g, search)
        _require_progress(x, s)
        x, g_before = x + s, g
        path.append(x)
        g = _required_gradient(grad, x)
        y = g - g_before
        if 0 < s @ y < math.inf:  # otherwise h would not stay positive definite
            h = bfgs_update(h, s, y)
    return Descent(x, path)
    ### END SOLUTION


def is_positive_definite(matrix: np.ndarray) -> bool:
    """Return whether a symmetric matrix, of any scale, is positive definite.

    By Sylvester's criterion it is so exactly when every leading minor is positive.
    """
    ### BEGIN SOLUTION
    a = _required_symmetric("matrix", matrix)
    # slogdet gives the sign even of a determinant that would underflow.
    return all(np.linalg.slogdet(a[:k, :k]).sign > 0 for k in range(1, len(a) + 1))
    ### END SOLUTION


def is_local_minimum(grad: Derivative, hess: Derivative, x: np.ndarray, eps: float) -> bool:
    """Return whether, at x, the gradient's norm is below eps and the Hessian positive definite."""
    ### BEGIN SOLUTION
    _require_positive(eps=eps)
    x = _required_vector("x", x)
    g = _required_gradient(grad, x)
    return math.hypot(*g) < eps and is_positive_definite(hess(x))
    ### END SOLUTION


def descent_rate(matrix: np.ndarray) -> float:
    """Return q = (M - m) / (M + m), from the extreme eigenvalues of a positive definite matrix.

    On a quadratic with this Hessian, an exact step of steepest descent multiplies f - f* by at
    most q**2.
    """
    ### BEGIN SOLUTION
    a = _required_symmetric("matrix", matrix)
    eigenvalues = np.linalg.eigvalsh(a)
    least, greatest = eigenvalues.min(), eigenvalues.max()
    if not least > 0:
        raise ValueError(f"matrix must be positive definite, but has the eigenvalue {least}")
    return float((greatest - least) / (greatest + least))
    ### END SOLUTION

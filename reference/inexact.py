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


### BEGIN SOLUTION
def _require_between(low: float, high: float, **numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not low < number < high:
            raise ValueError(f"{name} must lie strictly between {low} and {high}, not {number}")


def _require_counts(**numbers: int | None) -> None:
    for name, number in numbers.items():
        if number is not None and not (number >= 1 and number % 1 == 0):
            raise ValueError(f"{name} must be a whole number from 1 up, not {number}")


def _required_vector(name: str, value: np.ndarray) -> np.ndarray:
    vector = np.array(value, dtype=float)
    if vector.ndim != 1 or not vector.size or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be a vector of finite numbers, not {value}")
    return vector


def _required_array(name: str, value: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    array = np.array(value, dtype=float)
    if array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise ArithmeticError(f"{name} is not finite: try a shorter step or another start")
    return array


def _require_progress(x: np.ndarray, change: np.ndarray) -> None:
    if not np.isfinite(x + change).all():
        raise ArithmeticError("the iterates diverge: try a shorter step or another start")
    if (x + change == x).all():
        raise ArithmeticError(f"the step no longer moves {x}: is eps too small for float64?")


def _armijo_step(
    f: Function, x: np.ndarray, g: np.ndarray, d: np.ndarray, t: float, c: float
) -> float:
    """The first of t, t/2, t/4, ... that passes Armijo's test."""
    value, slope = f(x), g @ d
    while not f(x + t * d) <= value + c * t * slope:
        t /= 2
        _require_progress(x, t * d)
    return t


def _searched_step(
    f: Function, grad: Derivative, x: np.ndarray, d: np.ndarray, search: Search | None, c2: float
) -> float:
    def phi(t: float) -> float:
        return f(x + t * d)

    def dphi(t: float) -> float:
        return float(grad(x + t * d) @ d)

    return wolfe(phi, dphi, c2=c2) if search is None else search(phi)


### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_between(0, math.inf, eps=eps, step=step)
    _require_between(0, 1, c=c)
    _require_counts(max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_array("grad(x0)", grad(x), x.shape)
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: try another step")
        d = -g
        t = step if c is None else _armijo_step(f, x, g, d, step, c)
        _require_progress(x, t * d)
        x = x + t * d
        path.append(x)
        g = _required_array("grad(x)", grad(x), x.shape)
    return Descent(x, path)
    ### END SOLUTION


def wolfe(phi: Phi, dphi: Phi, c1: float = 1e-4, c2: float = 0.9) -> float:
    """Return a step t > 0 that meets the strong Wolfe conditions, and 1 if that does:

        phi(t) <= phi(0) + c1 * t * dphi(0)    and    abs(dphi(t)) <= c2 * abs(dphi(0))

    phi is bounded below, and need not be convex. Each function is called at 60 points at most, none
    below 0. Raises ArithmeticError unless dphi(0) < 0. Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_between(0, 1, c2=c2)
    _require_between(0, c2, c1=c1)
    value, slope = phi(0.0), dphi(0.0)
    if not slope < 0:
        raise ArithmeticError(f"dphi(0) is {slope}: the direction does not lead downhill")
    short, long, t = 0.0, math.inf, 1.0
    for _ in range(59):
        if not phi(t) <= value + c1 * t * slope:
            long = t
        elif abs(ahead := dphi(t)) <= c2 * abs(slope):
            return t
        elif ahead < 0:
            short = t
        else:
            long = t
        t = 2 * t if long == math.inf else (short + long) / 2
    raise ArithmeticError("no step passes: phi has no bottom, or rounding hides its fall")
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_between(0, math.inf, eps=eps)
    _require_between(0, 1, c=c)
    _require_counts(max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_array("grad(x0)", grad(x), x.shape)
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        h = _required_array("hess(x)", hess(x), (len(x), len(x)))
        spectrum = np.linalg.eigvalsh(h)
        is_definite = spectrum.min() > 1e-12 * spectrum.max()  # less may be a rounded zero
        d = -np.linalg.solve(h, g) if is_definite else -g
        t = _armijo_step(f, x, g, d, 1.0, c)
        _require_progress(x, t * d)
        x = x + t * d
        path.append(x)
        g = _required_array("grad(x)", grad(x), x.shape)
    return Descent(x, path)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_between(0, math.inf, eps=eps)
    _require_counts(max_iter=max_iter)
    x = _required_vector("x0", x0)
    b = _required_array("b", _required_vector("b", b), x.shape)
    r = b - _required_array("multiply(x0)", multiply(x), x.shape)
    path, d = [x], r
    while math.hypot(*r) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        product = multiply(d)
        curvature = d @ product
        if not curvature > 0:
            raise ArithmeticError(f"d @ A @ d is {curvature}: A is not positive definite")
        t = (r @ r) / curvature
        _require_progress(x, t * d)
        x = x + t * d
        path.append(x)
        r, r_before = r - t * product, r
        beta = (r @ r) / (r_before @ r_before)
        d = r + beta * d
    return Descent(x, path)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_between(0, math.inf, eps=eps)
    _require_counts(restart=restart, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_array("grad(x0)", grad(x), x.shape)
    d = -g
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        is_restart = restart is not None and (len(path) - 1) % restart == 0
        if is_restart or g @ d >= 0:
            d = -g
        t = _searched_step(f, grad, x, d, search, 0.1)
        _require_progress(x, t * d)
        x, g_before = x + t * d, g
        path.append(x)
        g = _required_array("grad(x)", grad(x), x.shape)
        beta = g @ (g - g_before) / (g_before @ g_before)
        d = -g + beta * d
    return Descent(x, path)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    _require_between(0, math.inf, eps=eps)
    _require_counts(memory=memory, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, g = [x], _required_array("grad(x0)", grad(x), x.shape)
    pairs: list[tuple[np.ndarray, np.ndarray]] = []
    gamma = 1.0
    while math.hypot(*g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        d, weights = -g, []
        for s, y in reversed(pairs):
            weights.append(s @ d / (s @ y))
            d = d - weights[-1] * y
        d = gamma * d
        for s, y in pairs:
            d = d + (weights.pop() - y @ d / (s @ y)) * s
        s = _searched_step(f, grad, x, d, search, 0.9) * d
        _require_progress(x, s)
        x, g_before = x + s, g
        path.append(x)
        g = _required_array("grad(x)", grad(x), x.shape)
        y = g - g_before
        if s @ y > 0:  # otherwise h would not stay positive definite
            pairs = [*pairs, (s, y)][-memory:]
            gamma = s @ y / (y @ y)
    return Descent(x, path)
    ### END SOLUTION

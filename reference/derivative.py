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


### BEGIN SOLUTION
def _require_interval(a: float, b: float, eps: float) -> None:
    if not (a < b and math.isfinite(b - a)):
        raise ValueError(f"the interval needs finite ends with a < b, not [{a}, {b}]")
    if not eps > 0:
        raise ValueError(f"eps must be positive, not {eps}")


def _require_start(x0: float, eps: float, max_iter: int) -> None:
    if not math.isfinite(x0):
        raise ValueError(f"x0 must be finite, not {x0}")
    if not eps > 0:
        raise ValueError(f"eps must be positive, not {eps}")
    if not (max_iter >= 0 and max_iter % 1 == 0):
        raise ValueError(f"max_iter must be a whole number, 0 or more, not {max_iter}")


def _require_progress(a: float, x: float, b: float, slope: float) -> None:
    """A cut at x needs a sign to go by, and must make the bracket smaller."""
    if math.isnan(slope):
        raise ArithmeticError(f"f' is nan at {x}")
    if not a < x < b:
        raise ArithmeticError(f"float64 cannot cut [{a}, {b}] further, and f' = {slope}: raise eps")


def _step(x: float, slope: float, curvature: float) -> float:
    """The step from x to the vertex of the parabola with this slope and curvature."""
    if curvature == 0:
        raise ArithmeticError(f"no step from {x}: the curvature is 0")
    step = -slope / curvature
    if not math.isfinite(step):
        raise ArithmeticError(f"the step from {x} is {step}: try a closer x0")
    return step


### END SOLUTION


def midpoint(df: Function, a: float, b: float, eps: float) -> Search:
    """Halve [a, b] by the sign of f' at its centre, until abs(f'(x)) <= eps.

    Where f' keeps one sign, returns the end at which f is least, with the brackets [(a, b)].
    Calls df at no more than len(brackets) + 2 distinct points.
    """
    ### BEGIN SOLUTION
    _require_interval(a, b, eps)
    brackets = [(a, b)]
    if df(a) >= 0:
        return Search(a, brackets)
    if df(b) <= 0:
        return Search(b, brackets)
    while True:
        x = (a + b) / 2
        slope = df(x)
        if abs(slope) <= eps:
            return Search(x, brackets)
        _require_progress(a, x, b, slope)
        if slope > 0:
            b = x
        else:
            a = x
        brackets.append((a, b))
    ### END SOLUTION


def chord(df: Function, a: float, b: float, eps: float) -> Search:
    """Cut [a, b] where the chord of f' crosses zero, until abs(f'(x)) <= eps.

    Each cut keeps the part on which f' changes sign. Where f' keeps one sign, returns the end at
    which f is least, with the brackets [(a, b)]. Calls df at no more than len(brackets) + 2
    distinct points.
    """
    ### BEGIN SOLUTION
    _require_interval(a, b, eps)
    brackets = [(a, b)]
    slope_a, slope_b = df(a), df(b)
    if slope_a >= 0:
        return Search(a, brackets)
    if slope_b <= 0:
        return Search(b, brackets)
    for _ in range(1_000_000):
        x = a + (b - a) * (slope_a / (slope_a - slope_b))
        slope = df(x)
        if abs(slope) <= eps:
            return Search(x, brackets)
        _require_progress(a, x, b, slope)
        if slope > 0:
            b, slope_b = x, slope
        else:
            a, slope_a = x, slope
        brackets.append((a, b))
    raise ArithmeticError(f"a million cuts left [{a}, {b}]: one end is stuck, so use midpoint")
    ### END SOLUTION


def newton(df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 100) -> Descent:
    """Step from x to x - f'(x)/f''(x), until abs(f'(x)) <= eps.

    The stop is tested before each step, so the path may be [x0]. Raises ArithmeticError at zero
    curvature, and when max_iter steps have not met the stop.
    """
    ### BEGIN SOLUTION
    _require_start(x0, eps, max_iter)
    x, path = x0, [x0]
    while True:
        slope = df(x)
        if abs(slope) <= eps:
            return Descent(x, path)
        if len(path) > max_iter:
            raise ArithmeticError(f"f' = {slope} after {max_iter} steps: try a closer x0")
        x = x + _step(x, slope, d2f(x))
        path.append(x)
    ### END SOLUTION


def newton_raphson(
    df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 100
) -> Descent:
    """Take Newton's step times t = f'(x)^2 / (f'(x)^2 + f'(z)^2), until abs(f'(x)) <= eps.

    z = x - f'(x)/f''(x) is the full Newton point; it is not an iterate. The stop is tested before
    each step. Raises ArithmeticError at zero curvature, and when max_iter steps have not met it.
    """
    ### BEGIN SOLUTION
    _require_start(x0, eps, max_iter)
    x, path = x0, [x0]
    while True:
        slope = df(x)
        if abs(slope) <= eps:
            return Descent(x, path)
        if len(path) > max_iter:
            raise ArithmeticError(f"f' = {slope} after {max_iter} steps: try a closer x0")
        step = _step(x, slope, d2f(x))
        ratio = df(x + step) / slope  # squared in place of the slopes, which may underflow
        t = 1 / (1 + ratio * ratio)
        x = x + t * step
        path.append(x)
    ### END SOLUTION


def marquardt(
    f: Function, df: Function, d2f: Function, x0: float, eps: float, max_iter: int = 500
) -> Descent:
    """Try x - f'(x)/(f''(x) + mu), with mu = 10 f''(x0) at first, until abs(f'(x)) <= eps.

    A trial that lowers f becomes the next iterate, and mu is halved. Any other is rejected and
    stays out of the path, and mu is doubled. Raises ArithmeticError when f''(x) + mu is zero, and
    when max_iter trials, accepted or not, are not enough.
    """
    ### BEGIN SOLUTION
    _require_start(x0, eps, max_iter)
    x, path, trials = x0, [x0], 0
    value, slope, curvature = f(x), df(x), d2f(x)
    mu = 10 * curvature
    while True:
        if abs(slope) <= eps:
            return Descent(x, path)
        if trials >= max_iter:
            raise ArithmeticError(f"f' = {slope} after {max_iter} trials: raise eps or max_iter")
        trials += 1
        trial = x + _step(x, slope, curvature + mu)
        trial_value = f(trial)
        if trial_value < value:
            x, value = trial, trial_value
            slope, curvature = df(x), d2f(x)
            path.append(x)
            mu /= 2
        else:
            mu *= 2
    ### END SOLUTION

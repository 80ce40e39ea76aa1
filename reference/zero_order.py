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


def _required_simplex(value: np.ndarray) -> np.ndarray:
    rows = np.array([_required_vector("a row of simplex", row) for row in value])
    if rows.shape != (len(rows), len(rows) - 1):
        raise ValueError(f"simplex must have n + 1 rows of n numbers, not the shape {rows.shape}")
    if np.linalg.matrix_rank(rows[1:] - rows[0]) < len(rows) - 1:
        raise ValueError("simplex is flat: move a vertex out of the plane of the others")
    return rows


def _required_value(f: Function, x: np.ndarray) -> float:
    value = f(x)
    if not math.isfinite(value):
        raise ArithmeticError(f"f is {value} at {x}: start where it is finite")
    return value


def _required_step(t: float) -> float:
    if not math.isfinite(t):
        raise ArithmeticError(f"search returned {t}: has f a minimum on every line?")
    return t


def _lowest_on_line(f: Function, x: np.ndarray, d: np.ndarray, search: Search) -> np.ndarray:
    return x + _required_step(search(lambda t: f(x + t * d))) * d


### END SOLUTION
def coordinate_descent(
    f: Function, x0: np.ndarray, eps: float, search: Search, max_iter: int = 1000
) -> Descent:
    """Sweep the axes in order, moving to the lowest point along each.

    search(phi) returns the t, of either sign, at which phi(t) = f(x + t * d) is least. path has
    one entry for each sweep. Stop after the first sweep that moves x by less than eps, and raise
    ArithmeticError if max_iter sweeps are not enough. Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(eps=eps, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path = [x]
    for _ in range(max_iter):
        for axis in np.eye(len(x)):
            x = _lowest_on_line(f, x, axis, search)
        path.append(x)
        if math.dist(x, path[-2]) < eps:
            return Descent(x, path)
    raise ArithmeticError(f"no convergence in {max_iter} sweeps: raise eps or max_iter")
    ### END SOLUTION


def powell(
    f: Function, x0: np.ndarray, eps: float, search: Search, max_iter: int = 1000
) -> Descent:
    """Search along n directions, then along their displacement, which replaces the oldest.

    That is a round, and path has one entry for each. Rounds 0, n, 2n, ... start from the axes.
    Stop after the first of those that moves x by less than eps, and raise ArithmeticError if
    max_iter rounds are not enough. search is as in coordinate_descent. Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(eps=eps, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, n = [x], len(x)
    for k in range(max_iter):
        is_fresh = k % n == 0
        if is_fresh:
            directions = list(np.eye(n))
        for direction in directions:
            x = _lowest_on_line(f, x, direction, search)
        shift = x - path[-1]
        x = _lowest_on_line(f, x, shift, search)
        directions = [*directions[1:], shift]
        path.append(x)
        if is_fresh and math.dist(x, path[-2]) < eps:
            return Descent(x, path)
    raise ArithmeticError(f"no convergence in {max_iter} rounds: raise eps or max_iter")
    ### END SOLUTION


def explore(f: Function, x: np.ndarray, step: float) -> np.ndarray:
    """Axis by axis, move by +step or -step if that strictly lowers f. Return the point reached.

    Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step)
    y = _required_vector("x", x)
    lowest = f(y)
    for move in step * np.eye(len(y)):
        for trial in (y + move, y - move):
            height = f(trial)
            if height < lowest:
                y, lowest = trial, height
                break
    return y
    ### END SOLUTION


def hooke_jeeves(
    f: Function, x0: np.ndarray, step: float, eps: float, max_iter: int = 10_000
) -> Descent:
    """After a move from p to x, explore from 2x - p; if that does not beat x, explore from x.

    When exploring from x fails, stop if step <= eps, and otherwise halve step. path lists the base
    points. Raise ArithmeticError if max_iter explorations are not enough.
    Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step, eps=eps, max_iter=max_iter)
    x = _required_vector("x0", x0)
    path, value, has_moved = [x], _required_value(f, x), False
    for _ in range(max_iter):
        start = 2 * x - path[-2] if has_moved else x
        y = explore(f, start, step)
        # A real move is at least a step long. A shorter one is rounding, and could go on for ever.
        if math.dist(x, y) > step / 2 and (reached := f(y)) < value:
            x, value, has_moved = y, reached, True
            path.append(x)
        elif has_moved:
            has_moved = False
        elif step <= eps:
            return Descent(x, path)
        else:
            step /= 2
    raise ArithmeticError(f"no convergence in {max_iter} explorations: raise eps or max_iter")
    ### END SOLUTION


def nelder_mead(f: Function, simplex: np.ndarray, eps: float, max_iter: int = 5000) -> Crawl:
    """Reflect, expand or contract the worst of the n + 1 rows of simplex; failing that, shrink.

    Stop when every vertex is within eps of the best, which is x. simplices lists the given simplex
    and one for each step. Raise ArithmeticError if max_iter steps are not enough.
    Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(eps=eps, max_iter=max_iter)
    points = _required_simplex(simplex)
    values = np.array([_required_value(f, point) for point in points])
    simplices = [points]
    while True:
        order = np.argsort(values)
        points, values = points[order], values[order]
        best, worst = points[0], points[-1]
        if max(math.dist(point, best) for point in points) <= eps:
            return Crawl(best, simplices)
        if len(simplices) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps: raise eps or max_iter")
        centre = points[:-1].mean(axis=0)
        away = centre - worst
        reflected = f(centre + away)
        if reflected < values[0] and (expanded := f(centre + 2 * away)) < reflected:
            points[-1], values[-1] = centre + 2 * away, expanded
        elif reflected < values[-2]:
            points[-1], values[-1] = centre + away, reflected
        else:
            t = 0.5 if reflected < values[-1] else -0.5
            contracted = f(centre + t * away)
            if contracted < min(reflected, values[-1]):
                points[-1], values[-1] = centre + t * away, contracted
            else:
                points = (points + best) / 2
                values[1:] = [f(point) for point in points[1:]]
        simplices.append(points)
    ### END SOLUTION

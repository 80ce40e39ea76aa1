"""The feasible set of a run. It is read from the arguments, by their customary names."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optlabs.core.tracing.values import as_numbers

Map = Callable[[np.ndarray], Any]
WILD = 1e100  # Matplotlib's own arithmetic overflows on much larger numbers
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
RAYS = 16  # the directions in which a boundary is sought


def evaluate(function: Callable[[Any], Any], point: Any) -> np.ndarray:
    """The value as an array of floats, or nan where the function fails."""
    try:
        return np.asarray(function(point.copy() if np.ndim(point) else point), float)
    except Exception:  # outside its domain, or in `show` a fault of the student's own function
        return np.array(math.nan)


def _circle(count: int) -> np.ndarray:
    angles = (np.arange(count) + 0.3) * 2 * np.pi / count  # off the axes, where ties are common
    return np.column_stack([np.cos(angles), np.sin(angles)])


def clipped(polygon: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The part of a convex polygon in which a x <= b."""
    for normal, bound in zip(a, b):
        excess = polygon @ normal - bound
        kept = []
        for p, q, at_p, at_q in zip(polygon, np.roll(polygon, -1, 0), excess, np.roll(excess, -1)):
            if at_p <= 0:
                kept.append(p)
            if at_p * at_q < 0:
                kept.append(p + (q - p) * at_p / (at_p - at_q))
        polygon = np.reshape(kept, (-1, 2))
    return polygon


class FeasibleSet:
    """Constraints of which nothing more is known. The subclasses know more."""

    def violation(self, x: np.ndarray) -> float:
        """How far x is from being feasible: at most 0 if it is, and nan if that is unknown."""
        return math.nan

    def polygon(self, centre: np.ndarray, radius: float) -> np.ndarray | None:
        """In two variables, the corners of a polygon that agrees with the set in this disc."""
        return None


@dataclass(frozen=True)
class Polyhedron(FeasibleSet):
    a: np.ndarray
    b: np.ndarray

    def violation(self, x: np.ndarray) -> float:
        return float((self.a @ x - self.b).max())

    def polygon(self, centre: np.ndarray, radius: float) -> np.ndarray:
        return clipped(centre + radius * SQUARE, self.a, self.b)


class Domain(Polyhedron):
    """Where a barrier function is defined. Unlike constraints, it lets the gradient vanish."""


@dataclass(frozen=True)
class Projection(FeasibleSet):
    project: Map

    def violation(self, x: np.ndarray) -> float:
        return float(np.linalg.norm(x - evaluate(self.project, x)))

    def polygon(self, centre: np.ndarray, radius: float) -> np.ndarray | None:
        return _images(self.project, centre + radius * _circle(120))


@dataclass(frozen=True)
class ConvexHull(FeasibleSet):
    vertex: Map

    def violation(self, x: np.ndarray) -> float:
        ways = _circle(RAYS)
        corners = _images(self.vertex, ways) if len(x) == 2 else None
        return math.nan if corners is None else float(((corners - x) @ ways.T).min(axis=0).max())

    def polygon(self, centre: np.ndarray, radius: float) -> np.ndarray | None:
        return _images(self.vertex, _circle(120))


@dataclass(frozen=True)
class NonlinearConstraints(FeasibleSet):
    """g(x) <= 0 and h(x) = 0. Either vector may be empty."""

    g: Map
    h: Map

    def violation(self, x: np.ndarray) -> float:
        return float(np.r_[0, evaluate(self.g, x), abs(evaluate(self.h, x))].max())


def _images(function: Map, points: np.ndarray) -> np.ndarray | None:
    images = [evaluate(function, point) for point in points]
    if not all(image.shape == (2,) and abs(image).max() < WILD for image in images):
        return None
    return np.array(list(dict.fromkeys(map(tuple, images))))


def feasible_set(arguments: Mapping[str, Any], path: np.ndarray) -> FeasibleSet | None:
    """The set that the arguments describe, for a run that went through these points."""
    given = {name for name, value in arguments.items() if callable(value)}
    a, b, c, start = (as_numbers(arguments.get(name)) for name in ("a", "b", "c", "x0"))
    if a.ndim == 2 and a.size and b.shape == (len(a),):
        if given & {"f", "grad"}:
            return Polyhedron(a, b)
        if c.shape == a.shape[1:]:  # a linear program, whose standard form has x >= 0
            return Polyhedron(np.vstack([a, -np.eye(len(c))]), np.r_[b, np.zeros(len(c))])
    if start.ndim != 1 or not start.size:
        return None
    if "vertex" in given:
        return ConvexHull(arguments["vertex"])
    if "project" in given:
        return _projection(arguments["project"], start)
    if {"g", "h"} <= given and evaluate(arguments["h"], start).ndim < 2:  # h is no Hessian
        return NonlinearConstraints(arguments["g"], arguments["h"])
    if {"grad", "hess"} <= given:
        return _domain(arguments["grad"], start, path)
    return None


def _projection(project: Map, start: np.ndarray) -> FeasibleSet:
    """A map that moves its own result, as a proximal map does, has no set to draw."""
    once = evaluate(project, start + 10 * (1 + abs(start)))
    twice = evaluate(project, once)
    is_projection = once.shape == twice.shape == start.shape and np.allclose(once, twice, 1e-9)
    return Projection(project) if is_projection else FeasibleSet()


def _domain(grad: Map, start: np.ndarray, path: np.ndarray) -> Domain | None:
    """The gradient of a barrier has a pole at the boundary, and there it is the outward normal.

    The boundary is sought on the way to the first points of the path, and all around the start.
    """
    n = len(start)
    offsets = path[:RAYS] - start if path.shape[1:] == (n,) else np.empty((0, n))
    reach = 30 * (abs(offsets).max(initial=0) or 1 + abs(start).max())
    around = _circle(RAYS) if n == 2 else [[-1.0], [1.0]] if n == 1 else []
    rays = [(offset, np.linspace(0, 1, 12)) for offset in offsets if offset.any()]
    rays += [(reach * np.array(way), np.r_[0, np.geomspace(1e-4, 1, 30)]) for way in around]
    a, b = np.empty((0, n)), np.empty(0)
    for offset, shares in rays:
        # The ray ends just short of the boundary that is known by now.
        speeds = a @ offset
        share = ((b - a @ start)[speeds > 0] / speeds[speeds > 0]).min(initial=math.inf)
        point = _pole(grad, start, min(1, 0.999 * share) * offset, shares)
        if point is not None:
            normal = evaluate(grad, point)
            normal = normal / np.linalg.norm(normal)
            a, b = np.vstack([a, normal]), np.r_[b, normal @ point]
    return Domain(a, b) if len(b) else None


def _pole(
    grad: Map, start: np.ndarray, offset: np.ndarray, shares: np.ndarray
) -> np.ndarray | None:
    """Where the slope along `offset` rises without bound, and then drops or is undefined."""

    def slope(share: float) -> float:
        gradient = evaluate(grad, start + share * offset)
        value = float(gradient @ offset) if gradient.shape == offset.shape else math.nan
        return value if abs(value) < WILD else math.nan

    low, highest = 0.0, -math.inf
    for high in shares:
        if not (value := slope(high)) >= highest:
            break
        low, highest = high, value
    else:
        return None
    for _ in range(30):
        middle = (low + high) / 2
        if (value := slope(middle)) >= highest:
            low, highest = middle, value
        else:
            high = middle
    # Near a pole, a point 1000 times as far from it has a much smaller slope.
    is_pole = highest > 10 * abs(slope(low - 1000 * (high - low)))
    return start + low * offset if is_pole else None

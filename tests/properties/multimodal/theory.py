"""What the record of a run shows, set against what is known of its problem."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optlabs.authoring import Problem, Run


def blur(problem: Problem) -> float:
    """How far rounding can move a point: some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def noise(problem: Problem) -> float:
    """How far rounding can move a height of the saw.

    A vertex inherits a few roundings of f and of lipschitz * x from each of its ancestors. This
    allows for 4500 in all, and is still under a thousandth of every eps.
    """
    reach = max(abs(problem.a), abs(problem.b)) + problem.b - problem.a
    return 1e-12 * (abs(problem.minimum) + problem.lipschitz * reach)


def first(flags: np.ndarray) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def was_called(run: Run, name: str, points: np.ndarray | list[float]) -> np.ndarray:
    """For each point, whether the named callable was called there, to within rounding."""
    calls, slack = np.sort(run.calls(name)), blur(run.problem)
    low, high = np.subtract(points, slack), np.add(points, slack)
    return np.searchsorted(calls, low, "left") < np.searchsorted(calls, high, "right")


def was_hit(run: Run, name: str, point: float) -> bool:
    return bool((run.calls(name) == point).any())


def calls_outside(run: Run, name: str) -> np.ndarray:
    problem, calls = run.problem, run.calls(name)
    slack = blur(problem) * (1 + len(calls) / 100)  # a grid may add up one rounding per point
    return calls[~((problem.a - slack <= calls) & (calls <= problem.b + slack))]


class Saw(NamedTuple):
    """The listed vertices (x, p), each held against the points tried before it."""

    x: np.ndarray
    p: np.ndarray
    values: np.ndarray  # of f at x
    from_left: np.ndarray  # at x, the height of the line that falls from the nearest point left
    from_right: np.ndarray
    astray: int | None  # the first vertex that is not where these two lines meet
    passed_over: tuple[float, float] | None  # where the saw still dips below the last vertex


def _earlier_neighbours(places: list[int]) -> np.ndarray:
    """For each place of 1..n, the nearest on either side among 0, n + 1 and those before it."""
    below, above = list(range(-1, len(places) + 1)), list(range(1, len(places) + 3))
    found = []
    for place in reversed(places):
        low, high = below[place], above[place]
        found.append((low, high))
        above[low], below[high] = high, low
    return np.array(found[::-1]).T


def saw_through(problem: Problem, vertices: list[tuple[float, float]]) -> Saw:
    (x, p), slope = np.array(vertices).T, problem.lipschitz
    order = x.argsort(kind="stable")
    places = order.argsort() + 1
    points = np.array([problem.a, *x[order], problem.b])
    heights = np.array([problem.f(point) for point in points.tolist()], float)
    left, right = _earlier_neighbours(places.tolist())
    from_left = heights[left] - slope * (x - points[left])
    from_right = heights[right] - slope * (points[right] - x)
    meets = np.maximum(abs(from_left - p), abs(from_right - p)) <= noise(problem)
    # A point rules out values below p as far as (f - p) / slope from it. Do these cover [a, b]?
    tried, reach = np.delete([points, (heights - p[-1] + noise(problem)) / slope], places[-1], 1)
    k = first(reach[:-1] + reach[1:] < np.diff(tried))
    hole = None if k is None else (tried[k], tried[k + 1])
    return Saw(x, p, heights[places], from_left, from_right, first(~meets), hole)


@lru_cache(maxsize=64)
def saw_of(run: Run) -> Saw:
    return saw_through(run.problem, run.answer[1])


def first_fall(run: Run) -> int | None:
    """The first k at which p is lower than it has been."""
    p = saw_of(run).p
    return first(p < np.maximum.accumulate(p) - noise(run.problem))


def final_gap(run: Run) -> float:
    """From the last p up to the best value that f returned."""
    values = map(run.problem.f, run.distinct("f").tolist())
    return float(min(values, default=np.inf) - saw_of(run).p[-1])


def overdue_stop(run: Run) -> int | None:
    """The first vertex that had to be the last, by whichever rule, if others follow it."""
    saw, eps = saw_of(run), run.problem.eps - noise(run.problem)
    k = first(saw.values - saw.p < eps)
    if k is None:
        return None
    # A run that tests the best value before it calls f learns of the stop one vertex later.
    known_before = saw.values[:k].min(initial=np.inf) - saw.p[k] < eps
    due = k if known_before else k + 1
    return k if due < len(saw.x) - 1 else None


def is_near(problem: Problem, x: float, point: float) -> bool:
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    return bool(abs(x - point) <= problem.eps * (1 + 1e-6) + blur(problem))


def unseen_stretch(run: Run) -> tuple[float, float] | None:
    """A stretch without a call of df in which two more extrema could lie, 2 * step apart."""
    problem, room = run.problem, 2 * run.problem.step
    known = np.add.outer([problem.a, *problem.critical, problem.b], [-room, 0, room])
    points = np.sort(np.clip(np.append(run.calls("df"), known), problem.a, problem.b))
    k = first(np.diff(points) > room * (1 + 1e-6))
    return None if k is None else (points[k], points[k + 1])

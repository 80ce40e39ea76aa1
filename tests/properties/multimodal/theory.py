"""What the record of a run shows, set against what is known of its problem."""

from bisect import bisect
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from optlabs.authoring import (
    NoAnswer,
    Problem,
    Run,
    first,
    once_per_run,
    steps_read,
    values,
    was_called,
)


def point_slack(problem: Problem) -> float:
    """How far rounding can move a point: some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def height_slack(problem: Problem) -> float:
    """How far rounding can move a height of the saw.

    A vertex inherits a few roundings of f and of lipschitz * x from each of its ancestors. This
    allows for 4500 in all, and is still under a thousandth of every eps.
    """
    reach = max(abs(problem.a), abs(problem.b)) + problem.b - problem.a
    return 1e-12 * (abs(problem.minimum) + problem.lipschitz * reach)


def overshoot(run: Run, name: str) -> float:
    """How far past an end a call may lie: a grid may add up one rounding per point."""
    return point_slack(run.problem) * (1 + len(run.calls(name)) / 100)


class Saw(NamedTuple):
    """Points taken for the vertices in their order, each held against the points before it."""

    x: np.ndarray
    values: np.ndarray  # of f at x
    from_left: np.ndarray  # at x, the height of the line that falls from the nearest point left
    from_right: np.ndarray
    misplaced: int | None  # the first point that is not where these two lines meet
    early: int | None  # the first that was taken while the saw was lower elsewhere

    @property
    def p(self) -> np.ndarray:
        return (self.from_left + self.from_right) / 2

    @property
    def is_sound(self) -> bool:
        return self.misplaced is None and self.early is None


def _earlier_neighbours(places: list[int]) -> np.ndarray:
    """For each place of 1..n, the nearest on either side among 0, n + 1 and those before it."""
    known, found = [0, len(places) + 1], []
    for place in places:
        k = bisect(known, place)
        found.append((known[k - 1], known[k]))
        known.insert(k, place)
    return np.transpose(found)


def _vertex_heights(problem: Problem, points: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """The least height of the saw between each two neighbours among these ascending points."""
    return (heights[:-1] + heights[1:] - problem.lipschitz * np.diff(points)) / 2


def lowest_vertex(problem: Problem, x: np.ndarray) -> float:
    """Where the saw through the ends and these points is lowest."""
    points = np.sort([problem.a, *x, problem.b])
    heights = values(problem.f, points)
    k = _vertex_heights(problem, points, heights).argmin()
    return (points[k] + points[k + 1] + (heights[k] - heights[k + 1]) / problem.lipschitz) / 2


def saw_through(problem: Problem, x: np.ndarray) -> Saw:
    if not len(x):
        return Saw(x, x, x, x, None, None)
    order = x.argsort(kind="stable")
    places = order.argsort() + 1
    points = np.array([problem.a, *x[order], problem.b])
    heights = values(problem.f, points)
    left, right = _earlier_neighbours(places.tolist())
    from_left = heights[left] - problem.lipschitz * (x - points[left])
    from_right = heights[right] - problem.lipschitz * (points[right] - x)
    misplaced = first(~(abs(from_left - from_right) <= 2 * height_slack(problem)))
    # The saw only rises, so whatever is lower than a vertex later on was so at its time.
    p = (from_left + from_right) / 2
    before_last = np.delete(points, places[-1]), np.delete(heights, places[-1])
    floor = _vertex_heights(problem, *before_last).min()
    lowest_later = np.minimum(np.minimum.accumulate(p[::-1])[::-1], floor)
    early = first(p > lowest_later + 2 * height_slack(problem))
    return Saw(x, heights[places], from_left, from_right, misplaced, early)


def inner_calls(run: Run) -> np.ndarray:
    """The distinct calls of f other than at the ends, in their order."""
    calls = run.distinct("f")
    return calls[(calls != run.problem.a) & (calls != run.problem.b)]


def scans_grid(run: Run) -> bool:
    """Whether most calls of f follow each other at one distance."""
    gaps = np.diff(inner_calls(run))
    return len(gaps) > 8 and np.isclose(gaps, np.median(gaps), rtol=1e-6, atol=0).mean() > 0.8


@once_per_run
def listed_saw(run: Run) -> Saw:
    return saw_through(run.problem, np.array([x for x, _ in run.trace]))


@once_per_run
def _best_and_floor(run: Run) -> tuple[float, float]:
    """The least value that f returned in [a, b], and the floor of the saw through all of them."""
    problem, calls = run.problem, run.distinct("f")
    tried = np.unique(calls[np.isfinite(calls)].clip(problem.a, problem.b))
    heights = values(problem.f, tried)
    has_ends = was_called(run, "f", [problem.a, problem.b], point_slack(problem)).all()
    floor = _vertex_heights(problem, tried, heights).min() if has_ends else -np.inf
    return heights.min(initial=np.inf), floor


def proved_gap(run: Run) -> float:
    """How far above the global minimum the best value may be, for all that the calls show."""
    best, floor = _best_and_floor(run)
    return best - floor


def listed_gap(run: Run) -> float:
    """From the last listed vertex up to the best value."""
    return float(_best_and_floor(run)[0] - listed_saw(run).p[-1])


@once_per_run
def course(run: Run) -> Saw:
    """The vertices that the run went through, whatever it listed.

    A right list that meets the stop stands for the calls, of which some may be spare. So does one
    that falls short of it, if the calls are out of order but no more than two for each vertex.
    """
    problem, calls, listed = run.problem, inner_calls(run), None
    with suppress(NoAnswer):
        saw = listed_saw(run)
        if saw.misplaced is None and was_called(run, "f", saw.x[:-1], point_slack(problem)).all():
            listed = saw
    if listed and listed.is_sound and listed_gap(run) <= problem.eps + height_slack(problem):
        return listed
    called = saw_through(problem, calls[: steps_read(run)])
    if listed and not called.is_sound and len(calls) <= 2 * len(listed.x) + 2:
        return listed
    return called


def missed_stop(run: Run) -> int | None:
    """The first vertex that had to be the last, by whichever rule, if others follow it."""
    saw, eps = course(run), run.problem.eps - height_slack(run.problem)
    k = first(saw.values - saw.p < eps)
    if k is None:
        return None
    # A run that tests the best value before it calls f learns of the stop one vertex later.
    known_before = saw.values[:k].min(initial=np.inf) - saw.p[k] < eps
    last = k if known_before else k + 1
    return k if len(set(saw.x[last:].tolist())) > 1 else None


def is_within_eps(problem: Problem, x: float, point: float) -> bool:
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    return bool(abs(x - point) <= problem.eps * (1 + 1e-6) + point_slack(problem))


def unseen_stretch(run: Run) -> tuple[float, float] | None:
    """A stretch without a call of df in which two more extrema could lie, 2 * step apart."""
    problem, room = run.problem, 2 * run.problem.step
    known = np.add.outer([problem.a, *problem.critical, problem.b], [-room, 0, room])
    points = np.sort(np.clip(np.append(run.calls("df"), known), problem.a, problem.b))
    k = first(np.diff(points) > room * (1 + 1e-6))
    return None if k is None else (points[k], points[k + 1])

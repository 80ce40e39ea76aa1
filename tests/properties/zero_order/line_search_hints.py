"""Hints for coordinate_descent and powell. A hint's docstring is the text that is shown."""

import operator
from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Iteration,
    Problem,
    Rival,
    Run,
    hint,
    method_hint,
    norm,
    rival_hints,
    tr,
    unsure_unless,
)

from . import theory
from .line_search_promises import COORDINATE_DESCENT, POWELL
from .shared_hints import ENDING, STEPS, right_course, with_standard_hints, wrong_path
from .theory import PowellRule, is_swept, searches, swept

# coordinate_descent


def _same_searches(
    problem: Problem,
    run: Run,
    axes: slice = slice(None),
    moved: Callable[[float, float], float] = operator.add,
    chains: bool = True,
) -> bool:
    """Whether the first searches end where they do under this rule. `moved` gives a new coordinate
    from the old one and t."""
    x, ends, n = problem.x0, searches(run).ends, len(problem.x0)
    unsure_unless(len(ends) > 1 and not COORDINATE_DESCENT.obeys(run))
    order = range(n)[axes]
    for i, end in zip(cycle(order), ends[: 4 * n]):
        if i == order[0]:
            first = x
        start = x if chains else first
        lowest = swept(problem, start, np.eye(n)[i : i + 1])
        if not is_swept(start, end, lowest):
            return False
        x = x.copy()
        x[i] = moved(x[i], lowest[i] - x[i])
    return len(order) > 0


_SWEEP_RIVALS = rival_hints(
    _same_searches,
    Rival(
        "one_origin",
        Band.IDEA,
        tr(
            "Every search of a sweep starts from the same point. Each should start where the last "
            "ended."
        ),
        {"chains": False},
    ),
    Rival(
        "axes_reversed",
        Band.DETAIL,
        tr(
            "The sweeps go from the last axis to the first. Take them in the order "
            "0, 1, ..., n - 1."
        ),
        {"axes": slice(None, None, -1)},
    ),
    Rival(
        "axis_skipped",
        Band.SLIP,
        tr("The sweeps leave out an axis. Search along all n axes, from 0 to n - 1."),
        *({"axes": axes} for axes in (slice(-1), slice(1, None), slice(2))),
    ),
    Rival(
        "forwards_only",
        Band.SLIP,
        tr("No coordinate ever decreases. search may return a negative t, so use t as it is."),
        {"moved": lambda x, t: x + max(t, 0)},
        {"moved": lambda x, t: x + abs(t)},
    ),
    Rival(
        "confined",
        Band.SLIP,
        tr("Short moves are right, but long ones are cut off. t may be any number."),
        *({"moved": lambda x, t, b=b: x + np.clip(t, -b, b)} for b in (1, 2, 5, 10, 100, 1000)),
    ),
    Rival(
        "scaled_moves",
        Band.SLIP,
        tr(
            "Every move is the same multiple of the right one. Move to x + t d, with the t and "
            "the d of the search."
        ),
        *({"moved": lambda x, t, c=c: x + c * t} for c in (-1, 0.5, 2)),
    ),
    Rival(
        "t_as_coordinate",
        Band.SLIP,
        tr(
            "The t from search is used in another way than phi uses it. If phi(t) adds t to a "
            "coordinate, add it when you move. If phi(t) sets the coordinate to t, set it."
        ),
        {"moved": lambda _, t: t},
        {"moved": lambda x, t: 2 * x + t},
    ),
)


@method_hint(*STEPS, band=Band.SLIP)
def search_ignored(method: Iteration, problem: Problem, run: Run) -> object:
    """search is never called. Find the lowest point of each line with the search that was passed
    in."""
    unsure_unless(run.has_answer and not len(run.calls("search")) and len(method.course(run)) > 1)
    x, found = method.course(run)[:2]
    expected = swept(problem, x, np.eye(len(x)))
    if method is POWELL:
        expected = swept(problem, expected, np.array([expected - x]))
    return method.obeys(run) or is_swept(x, found, expected, 100)


@hint(Aspect.COST, band=Band.DETAIL)
def extra_values(_problem: Problem, run: Run) -> object:
    """f is called more than once between two searches. search finds the lowest point by itself, so
    you need no value of f outside it."""
    return searches(run).outside > len(run.calls("search")) + 2 > 2


COORDINATE_DESCENT_HINTS = with_standard_hints(
    COORDINATE_DESCENT,
    *(*_SWEEP_RIVALS, search_ignored(COORDINATE_DESCENT), extra_values),
)

# powell

_NEVER = 10**6  # a delay that keeps the directions from returning to the axes


def _same_rounds(problem: Problem, run: Run, **change: Any) -> bool:
    path = wrong_path(POWELL, run, beyond=3)
    return len(path) > 2 and not theory.wrong_round(problem, path, PowellRule(**change))


def _with_or_without_reset(*changes: dict[str, Any]) -> list[dict[str, Any]]:
    return [{**change, "delay": delay} for change in changes for delay in (0, _NEVER)]


_LARGEST_FALL = _with_or_without_reset(
    *({"drops": None, "place": place} for place in ("last", "same", "swapped"))
)
_ROUND_RIVALS = rival_hints(
    _same_rounds,
    Rival(
        "directions_kept",
        Band.IDEA,
        tr(
            "Every round starts along the axes. The displacement must join the directions for the "
            "next round."
        ),
        {"place": "nowhere"},
    ),
    Rival(
        "axes_forgotten",
        Band.SLIP,
        tr(
            "The directions do not return to the axes at the right time. Reset them before rounds "
            "0, n, 2n, ..."
        ),
        *({"delay": delay} for delay in (_NEVER, 1, -1)),
    ),
    Rival(
        "wrong_place",
        Band.SLIP,
        tr(
            "The list of directions is updated in another way. Drop the first direction, and "
            "append the displacement at the end."
        ),
        *_with_or_without_reset({"drops": -1}, {"place": "same"}),
    ),
    Rival(
        "drops_largest_fall",
        Band.SLIP,
        tr(
            "The direction along which f fell most is dropped. Here the first direction should be "
            "dropped."
        ),
        *_LARGEST_FALL,
        is_variant=True,
    ),
    Rival(
        "only_sweeps",
        Band.OTHER,
        tr(
            "Every step is a sweep of the axes, as in coordinate descent. A round also searches "
            "along the displacement, which then joins the directions."
        ),
        {"place": "nowhere", "closes": False},
    ),
    Rival(
        "tests_displacement",
        Band.SLIP,
        tr(
            "Every round should search along its displacement and drop the first direction. Your "
            "rounds follow Powell's rule of 1964, where a test decides whether the displacement "
            "replaces the direction of the largest fall."
        ),
        *({**change, "is_tested": True} for change in _LARGEST_FALL),
        is_variant=True,
    ),
    Rival(
        "round_unclosed",
        Band.SLIP,
        tr("A round ends after its n searches. It needs one more, along the displacement."),
        *_with_or_without_reset({"closes": False}),
    ),
    Rival(
        "shift_from_start",
        Band.SLIP,
        tr("The displacement is measured from x0. Measure it from the start of the current round."),
        {"from_start": True},
    ),
)


@hint(*STEPS, band=Band.SLIP)
def start_overwritten(problem: Problem, run: Run) -> object:
    """The displacement is zero, although x moved. Save a copy of x at the start of the round,
    before x is changed in place."""
    x, n, ends = problem.x0, len(problem.x0), searches(run).ends
    unsure_unless(len(ends) > n and not POWELL.obeys(run))
    is_stuck = (ends[n] == ends[n - 1]).all() and norm(ends[n] - x) > 0.01
    stays = (run.calls("f") == ends[n]).all(axis=1).sum() >= theory.CALLS_IN_PLACE
    return is_stuck and stays and is_swept(x, ends[n], swept(problem, x, np.eye(n)))


@hint(*ENDING, band=Band.DETAIL)
def any_short_round(problem: Problem, run: Run) -> object:
    """The run ends after a short round that did not start from the axes. Its directions may be
    linearly dependent, so make the stopping test only in rounds 0, n, 2n, ..."""
    path, sizes = right_course(POWELL, run), POWELL.course_sizes(run)
    return np.isinf(sizes[-1]) and theory.moves(problem, path)[-1] < problem.eps < sizes.min()


@hint(band=Band.DETAIL)
def zero_displacement(problem: Problem, run: Run) -> object:
    """The minimizer was reached, and then f was called at nan. The displacement is zero there, so
    do not divide it by its length."""
    ends = searches(run).ends
    is_there = len(ends) >= len(problem.x0) and norm(ends[-1] - problem.minimizer) < 1e-6
    return is_there and np.isnan(run.calls("f")).any()


POWELL_HINTS = with_standard_hints(
    POWELL,
    *(start_overwritten, *_ROUND_RIVALS, search_ignored(POWELL)),
    *(any_short_round, zero_displacement, extra_values),
)

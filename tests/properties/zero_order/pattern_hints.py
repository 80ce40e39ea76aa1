"""Hints for explore and hooke_jeeves. A hint's docstring is the text that is shown."""

import operator
from typing import Any

import numpy as np

from optlabs.authoring import (
    PATH,
    Band,
    Problem,
    Rival,
    Run,
    calls_nothing,
    hint,
    rival_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import theory
from .pattern_promises import HOOKE_JEEVES, POINT, exploration_budget
from .shared_hints import (
    ENDING,
    STEPS,
    recomputed_hint,
    right_course,
    with_standard_hints,
    wrong_path,
)
from .theory import Base, ExploreRule, PatternRule

# explore, alone or written into hooke_jeeves

_WAYS_TO_TRY: list[dict[str, Any]] = [{}, {"signs": (-1, 1)}, {"tries_both": True}]


def _same_trials(problem: Problem, run: Run, **change: Any) -> bool:
    """Different rules often end at the same point, so the trials must agree too."""
    calls = run.calls("f")
    calls = calls[np.isin(abs(calls - problem.x), (0, problem.step)).all(axis=1)]

    def agrees(rule: ExploreRule) -> bool:
        tried = {tuple(problem.x), tuple(run.x)}
        called = tried | set(map(tuple, calls))

        def f(point: np.ndarray) -> float:
            tried.add(tuple(point))
            return problem.f(point)

        y = theory.explored(f, problem.x, problem.step, rule)
        return np.array_equal(y, run.x) and tried == called

    return any(agrees(ExploreRule(**way | change)) for way in _WAYS_TO_TRY)


_EXPLORE_RIVALS = (
    Rival(
        "first_axis_only",
        Band.SLIP,
        tr(
            "The exploration ends at the first axis that helps. It must go on through all the axes."
        ),
        {"goes_on": False},
    ),
    Rival(
        "one_sign",
        Band.SLIP,
        tr("Only one sign is ever tried. If it does not help, try the other from the same point."),
        {"signs": (1,)},
        {"signs": (-1,)},
    ),
    Rival(
        "trials_from_start",
        Band.IDEA,
        tr("Every trial starts from x itself. Each should start from the point reached so far."),
        {"chains": False, "updates": False},
        {"chains": False},
    ),
    Rival(
        "stale_value",
        Band.SLIP,
        tr(
            "The trials are compared with f at the start. After a move, compare them with the new "
            "value."
        ),
        {"updates": False},
    ),
    Rival(
        "not_undone",
        Band.SLIP,
        tr("y moved along an axis where both trials failed. Put that coordinate back as it was."),
        {"undoes": False},
    ),
    Rival(
        "climbs",
        Band.SLIP,
        tr("A trial is kept when f is higher there. Keep it when f is lower."),
        {"beats": operator.gt},
    ),
    Rival(
        "moves_on_tie",
        Band.DETAIL,
        tr("y moved where f stays the same. Keep a trial only if f is strictly lower there."),
        {"beats": operator.le},
    ),
)


@hint(band=Band.SLIP)
def with_value(problem: Problem, run: Run) -> object:
    """The point is returned in a pair with its value. Return y alone."""
    match run.transcript.value:
        case [np.ndarray() as y, float(value)] if y.shape == problem.x.shape:
            return value == problem.f(y) and (y != problem.x).any()
    return False


EXPLORE_HINTS = [
    *(calls_nothing, with_value),
    *rival_hints(_same_trials, *_EXPLORE_RIVALS),
    recomputed_hint(exploration_budget, POINT),
]

# hooke_jeeves


def _same_bases(problem: Problem, run: Run, **change: Any) -> bool:
    path = wrong_path(HOOKE_JEEVES, run)
    unsure_unless(len(path) > 3)
    return isinstance(theory.last_base(problem, path, PatternRule(**change)), Base)


def _same_explorations(problem: Problem, run: Run, **change: Any) -> bool:
    return _same_bases(problem, run, exploring=ExploreRule(**change))


@hint(*STEPS, band=Band.OTHER)
def no_pattern(problem: Problem, run: Run) -> object:
    """Every exploration starts from the base, so this is a compass search. After a move from p to
    x, the next exploration should start from 2x - p."""
    path = wrong_path(HOOKE_JEEVES, run)
    by_axes = np.column_stack([path[1:, 0], path[:-1, 1:]])
    unsure_unless(_same_bases(problem, run, reach=0) and was_called(run, "f", by_axes).all())
    # Pattern moves that always fail lead to the same bases, but their trials lie far from those.
    distances = abs(run.distinct("f")[:300, None] - path[:300]).max(axis=2).min(axis=1)
    return (distances > problem.step).sum() < 3


@hint(*STEPS)
def wrong_pattern_point(_problem: Problem, run: Run) -> object:
    """After the first move from p to x, f is never called at the pattern point 2x - p. The next
    exploration should start there."""
    p, x = wrong_path(HOOKE_JEEVES, run)[:2]
    return HOOKE_JEEVES.wrong_step(run) and not was_called(run, "f", [2 * x - p])[0]


_PATTERN_RIVALS = rival_hints(
    _same_bases,
    Rival(
        "single_pattern",
        Band.SLIP,
        tr(
            "After a pattern move succeeds, the run explores from the base. It should make "
            "another pattern move."
        ),
        {"repeats": False},
    ),
    Rival(
        "bare_pattern",
        Band.SLIP,
        tr(
            "The pattern point itself is compared with the base. Explore from it first, and "
            "compare the result."
        ),
        {"explores": False},
        {"explores": False, "repeats": False},
    ),
    Rival(
        "against_pattern",
        Band.SLIP,
        tr(
            "A result is kept when it is lower than the pattern point. Compare it with f at the "
            "base."
        ),
        {"beats_base": False},
    ),
    Rival(
        "other_factor",
        Band.SLIP,
        tr(
            "The moves follow the method with another factor. The pattern point is 2x - p, and "
            "the step is halved."
        ),
        *({"reach": reach} for reach in (2, 0.5)),
        *({"divisor": divisor} for divisor in (3, 4, 10)),
    ),
)


def _last_step(run: Run) -> float:
    unsure_unless(np.array_equal(run.x, right_course(HOOKE_JEEVES, run)[-1]))
    return theory.finest_step(run, run.x)


@hint(*ENDING, band=Band.SLIP)
def never_halved(problem: Problem, run: Run) -> object:
    """The run ends with the step that it began with. When exploring from the base fails, halve the
    step and go on."""
    return _last_step(run) == problem.step > 20 * problem.eps


@hint(*ENDING, band=Band.DETAIL)
def last_step(problem: Problem, run: Run) -> object:
    """The moves are right, but the run ends with the wrong step. Stop the first time that exploring
    from the base fails with step <= eps."""
    step = _last_step(run)
    return step <= problem.eps / 2 or 2 * problem.eps < step < problem.step


@hint(*ENDING, band=Band.DETAIL)
def base_unexplored(problem: Problem, run: Run) -> object:
    """The run ends before it has explored from its last base. After a pattern move fails, explore
    from x before you stop."""
    x, step = run.x, _last_step(run)
    around = x + step * np.concatenate([np.eye(len(x)), -np.eye(len(x))])
    return step <= 4 * problem.eps and not was_called(run, "f", around).all()


HOOKE_JEEVES_HINTS = with_standard_hints(
    HOOKE_JEEVES,
    *(no_pattern, *_PATTERN_RIVALS),
    *rival_hints(_same_explorations, *_EXPLORE_RIVALS),
    *(wrong_pattern_point, never_halved, last_step, base_unexplored),
    recomputed_hint(HOOKE_JEEVES.call_budget, PATH),
    without="limit_too_low",  # it counts the moves, but max_iter may count the explorations
)

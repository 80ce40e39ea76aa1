"""The hints of simulated annealing."""

from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    hint,
    repeated,
    result_hints,
    rival_hints,
    tr,
    unsure_unless,
    values,
)

from . import theory
from .promises import ANNEALING
from .shared_hints import STEPS, count_off_by_one, end_not_compared, returns_last
from .theory import trials


@hint("low_temperature", band=Band.DETAIL, on_error=True)
def exp_overflows(_problem: Problem, run: Run) -> object:
    """exp(-rise / T) overflows when f falls steeply at a low T. Accept a fall first, and compute
    exp only for a rise."""
    error, made = run.transcript.error, trials(run)
    unsure_unless(error and error.kind == "OverflowError" and made)
    return made[-1].new_value < made[-1].value


@hint(Aspect.TRACE, Aspect.EDGE, band=Band.DETAIL)
def refusals_unlisted(_problem: Problem, run: Run) -> object:
    """The path lists only the steps that moved. When y is refused, append x again."""
    course = ANNEALING.course(run)
    is_moves = np.array_equal(run.trace, course[~repeated(course)])
    return is_moves and len(run.trace) < len(course) - 1


@hint(Aspect.METHOD, band=Band.SLIP)
def other_source(_problem: Problem, run: Run) -> object:
    """Some rises are accepted, but uniform is never called. Take the random number from uniform(),
    not from the modules random or np.random."""
    has_climbed = (np.diff([trial.value for trial in trials(run)]) > 0).any()
    return has_climbed and not len(run.calls("uniform"))


@hint(Aspect.METHOD, band=Band.OTHER)
def never_moves(problem: Problem, run: Run) -> object:
    """x stays at x0, even when a trial point is better. An accepted y must become the new x."""
    has_stayed = (run.calls("neighbour") == problem.x0).all() and (run.trace == problem.x0).all()
    return has_stayed and any(trial.new_value < trial.value for trial in trials(run))


@hint(*STEPS, band=Band.IDEA)
def wrong_centre(problem: Problem, run: Run) -> object:
    """neighbour is called at x0 or at the best point so far, even when the path has moved on. Call
    it at the current x."""
    starts, path = run.calls("neighbour"), ANNEALING.listed(run)[:-1]
    unsure_unless(starts.shape == path.shape and not np.array_equal(starts, path))
    heights = values(problem.f, path)
    best = [path[heights[: k + 1].argmin()] for k in range(len(path))]
    return not ANNEALING.obeys(run) and ((starts == path[0]).all() or np.array_equal(starts, best))


def _same_decisions(_problem: Problem, run: Run, **change: Any) -> bool:
    return theory.first_wrong_trial(run, **change) is None


_DECISION_RIVALS = rival_hints(
    _same_decisions,
    Rival(
        "wrong_schedule",
        Band.SLIP,
        tr("T changes by another factor than cooling. After every step, T becomes T * cooling."),
        {"schedule": lambda cooling, count: (1 - cooling) ** count},
        {"schedule": lambda cooling, count: cooling ** (count * (count - 1) / 2)},
    ),
    Rival(
        "never_climbs",
        Band.IDEA,
        tr(
            "No rise is ever accepted, so the search cannot leave a local minimum. Accept a rise "
            "if uniform() < exp(-rise / T)."
        ),
        {"chance": lambda rise, t: float(rise <= 0)},
    ),
    Rival(
        "always_moves",
        Band.SLIP,
        tr(
            "Every trial is accepted, however much f rises. For a rise, the exponent -rise / T "
            "must be negative."
        ),
        {"chance": lambda rise, t: 1},
    ),
    Rival(
        "no_cooling",
        Band.IDEA,
        tr(
            "The decisions fit a T that does not keep falling. Multiply T by cooling after every "
            "step."
        ),
        {"schedule": lambda cooling, count: 1},
        {"schedule": lambda cooling, count: cooling ** min(count, 1)},
    ),
    Rival(
        "cools_first",
        Band.DETAIL,
        tr("T is lowered one step too early. The first step uses the temperature as it is given."),
        {"schedule": lambda cooling, count: cooling ** (count + 1)},
    ),
    Rival(
        "cools_sometimes",
        Band.SLIP,
        tr("T is lowered at some steps only. Lower it after every step, whatever happened to y."),
        {"cools": lambda moved, rise: moved},
        {"cools": lambda moved, rise: not moved},
        {"cools": lambda moved, rise: rise > 0},
        {"cools": lambda moved, rise: moved and rise > 0},
    ),
    Rival(
        "reversed_test",
        Band.SLIP,
        tr("A rise is accepted when uniform() is above exp(-rise / T). It must be below."),
        {"accepts": lambda draw, chance: draw > chance},
    ),
    Rival(
        "wrong_base",
        Band.SLIP,
        tr(
            "The rise is not measured from f at the current x. Keep that value, and update it "
            "exactly when x moves."
        ),
        {"base": lambda so_far: min(trial.value for trial in so_far)},
        {"base": lambda so_far: so_far[0].value},
        {"base": lambda so_far: so_far[-2].new_value if so_far[1:] else so_far[0].value},
    ),
    Rival(
        "wrong_exponent",
        Band.SLIP,
        tr("The chance of accepting a rise is not exp(-rise / T). Divide the rise by T."),
        {"chance": lambda rise, t: np.exp(-rise * t)},
        {"chance": lambda rise, t: np.exp(-rise)},
    ),
    # A single run can fit a wrong rule by chance, so these are asked only about many runs.
    checks=[Aspect.METHOD],
)

ANNEALING_HINTS = [
    exp_overflows,
    refusals_unlisted,
    # A right path has repeats, so these two would misread it.
    *(h for h in result_hints(ANNEALING) if h.name not in ("listed_twice", "steps_unlisted")),
    *(make(ANNEALING) for make in (returns_last, end_not_compared, count_off_by_one)),
    never_moves,
    wrong_centre,
    *_DECISION_RIVALS,
    other_source,
]

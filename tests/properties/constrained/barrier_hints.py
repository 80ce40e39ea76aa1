"""Hints for barrier. A hint's docstring is the text that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    off_direction,
    result_hints,
    rival_hints,
    stop_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import theory
from .penalty_hints import ignores_option
from .penalty_promises import BARRIER


def _wrong_step(run: Run) -> tuple[np.ndarray, np.ndarray, float, float]:
    """The start and the end of the first wrong step, its t, and its fraction of Newton's step."""
    problem, path = run.problem, BARRIER.path(run)
    k, stage, *_ = theory.centring(problem, path)
    unsure_unless(k + 1 < len(path) and not BARRIER.obeys(run))
    fraction = theory.newton_along(problem, path).fractions[k, stage]
    return path[k], path[k + 1], theory.barrier_weights(problem)[stage], fraction


def _has_direction(
    problem: Problem,
    run: Run,
    powers_of_t: tuple[int, int] = (1, 1),
    factors: tuple[int, int] = (1, 1),
    powers: tuple[int, int] = (1, 2),
    sign: int = -1,
    later: int = 0,
) -> bool:
    """Whether the wrong step has Newton's direction. Each pair is for the gradient and the Hessian:
    `factors` multiply the barrier's terms, and `powers` are those of the slacks."""
    x, new, t, _ = _wrong_step(run)
    a, z, t = problem.a, theory.slacks(problem, x), t * problem.get("growth", 10.0) ** later
    gradient = t ** powers_of_t[0] * problem.grad(x) + factors[0] / z ** powers[0] @ a
    hessian = t ** powers_of_t[1] * problem.A + factors[1] * (a.T / z ** powers[1]) @ a
    return bool(off_direction(hessian @ (new - x), sign * gradient) < 1e-6)


_BARRIER_RIVALS = rival_hints(
    _has_direction,
    Rival(
        "hessian_without_t",
        Band.SLIP,
        tr("The step fits a Hessian in which hess(x) is not multiplied by t."),
        *({"powers_of_t": (1, 0), "later": later} for later in (0, 1)),
    ),
    Rival(
        "t_on_barrier",
        Band.SLIP,
        tr(
            "The step fits a function in which the weight of f falls. t should multiply f, not "
            "the barrier, and it should grow."
        ),
        {"powers_of_t": (-1, -1)},
    ),
    Rival(
        "slacks_not_squared",
        Band.SLIP,
        tr(
            "The step fits a Hessian that divides by the slacks. It should divide by their squares."
        ),
        {"powers": (1, 1)},
    ),
    Rival(
        "barrier_sign",
        Band.SLIP,
        tr(
            "A sign is wrong. The barrier adds a_i / z_i to the gradient, and a_i a_i' / z_i^2 to "
            "the Hessian. Newton's step d solves Hessian @ d = -gradient."
        ),
        *({"factors": signs} for signs in ((-1, 1), (1, -1), (-1, -1))),
        {"sign": 1},
    ),
    Rival(
        "barrier_left_out",
        Band.IDEA,
        tr("The step fits derivatives without the terms of the barrier. Both need those terms."),
        *({"factors": factors} for factors in ((1, 0), (0, 1), (0, 0))),
    ),
    Rival(
        "inverse_barrier",
        Band.IDEA,
        tr("The step fits the barrier sum(1 / z), in place of -sum(ln(z))."),
        {"factors": (1, 2), "powers": (2, 3)},
        is_variant=True,
    ),
    Rival(
        "t_too_soon",
        Band.IDEA,
        tr("The step is Newton's step for a larger t. t must not grow until the point is centred."),
        {"later": 1},
        {"later": 2},
    ),
)


@hint(band=Band.SLIP)
def first_t_skipped(problem: Problem, run: Run) -> object:
    """The steps are right for a run that begins with t times growth. Centre for the argument t
    first, and only then multiply it."""
    t = theory.barrier_weights(problem)[1]
    return BARRIER.obeys_with(run, {**problem.options, "t": t})


@hint(band=Band.SLIP)
def nan_trial(problem: Problem, run: Run) -> object:
    """A trial point outside the feasible set was accepted. There the logarithm is NaN, and every
    comparison with NaN is false. A trial with a slack that is not positive must count as failed."""
    _, new, _, fraction = _wrong_step(run)
    is_tried = was_called(run, "f", [new], theory.step_tolerance(new))[0]
    return fraction > 0 and is_tried and not theory.is_inside(problem, new)


@hint(band=Band.IDEA)
def full_steps(problem: Problem, run: Run) -> object:
    """Newton's full step was taken, and it leaves the feasible set. Divide it by 1 + l, or shorten
    it by backtracking."""
    _, new, _, fraction = _wrong_step(run)
    return is_near(fraction, 1, 1e-6) and not theory.is_inside(problem, new)


@hint(band=Band.SLIP)
def step_too_long(_problem: Problem, run: Run) -> object:
    """The direction is right, but the step is too long. If you divide by 1 + l, check that l is
    the square root of -gradient @ d. If you backtrack, check that the function falls."""
    return _wrong_step(run)[3] > 0


@hint(band=Band.SLIP)
def restarts(problem: Problem, run: Run) -> object:
    """The run goes back to x0. Each new t should begin at the last centred point."""
    is_start = (run.calls("grad") == problem.x0).all(axis=1)
    unsure_unless(theory.centring(problem, BARRIER.path(run)).stage)
    return (is_start[1:] & ~is_start[:-1]).any() and not BARRIER.obeys(run)


@hint(Aspect.ANSWER, Aspect.STOP, band=Band.DETAIL)
def loosely_centred(problem: Problem, run: Run) -> object:
    """The steps are right, but the centring ends too soon. Compare l itself, not its square, with
    0.01."""
    l = theory.centring(problem, BARRIER.path(run)).loosest[0]
    return run.has_answer and BARRIER.obeys(run) and theory.CENTRED < l < 1


@hint(Aspect.METHOD, band=Band.OTHER)
def no_hessian(_problem: Problem, run: Run) -> object:
    """hess is never called, so these are not Newton's steps."""
    return len(run.distinct("grad")) > 2 and not len(run.calls("hess"))


BARRIER_HINTS = [
    *result_hints(BARRIER),
    *(restarts, ignores_option(BARRIER), first_t_skipped, *_BARRIER_RIVALS),
    *(nan_trial, full_steps, step_too_long, no_hessian, loosely_centred),
    *stop_hints(BARRIER),
]

"""The hints of the Newton methods, and those that Marquardt's method shares with them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Rival,
    Run,
    hint,
    method_hint,
    result_hints,
    rival_hints,
    stop_hints,
    tr,
    unsure_unless,
    values,
    was_called,
)

from . import promises
from .theory import damping_factors, lands, newton_steps, step_slack

STEPS = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)
CLOSE = 1e-6  # a rival reproduces a step to this share of its length


def newton_step(_x: Any, slope: Any, curvature: Any) -> Any:
    return -slope / curvature


def points_tried(problem: Problem, run: Run) -> np.ndarray:
    """The points tried besides x0, in order. They are there even when no answer is."""
    points = run.distinct("f" if "f" in problem.args and len(run.distinct("f")) > 1 else "df")
    unsure_unless((points != problem.x0).any())
    return points[points != problem.x0]


# Rivals of the step that the three methods share. For Marquardt's, h is f'' + mu.

WRONG_STEPS = [
    Rival(
        "wrong_sign",
        Band.SLIP,
        tr("The step has the right length, but it goes uphill. Check the sign in your formula."),
        {"step": lambda _x, g, h: g / h},
        {"step": lambda _x, g, h: abs(g) / h},
        {"step": lambda _x, g, h: -abs(g) / h},
    ),
    Rival(
        "wrong_quotient",
        Band.SLIP,
        tr(
            "The step does not divide f' by the curvature. Your formula has the quotient upside "
            "down, or multiplies the two."
        ),
        {"step": lambda _x, g, h: -h / g},
        {"step": lambda _x, g, h: -g * h},
    ),
    Rival(
        "misplaced_x",
        Band.SLIP,
        tr(
            "The new point is not x plus the step. In your formula, x is missing, has the wrong "
            "sign, or is divided by the curvature too."
        ),
        {"step": lambda x, g, h: -g / h - x},
        {"step": lambda x, g, h: g / h - x},
        {"step": lambda x, g, h: g / h - 2 * x},
        {"step": lambda x, g, h: (x - g) / h - x},
    ),
    Rival(
        "gradient_steps",
        Band.OTHER,
        tr("The step is -f'(x), as in gradient descent. This method divides by the curvature."),
        {"step": lambda _x, g, _h: -g},
    ),
]


# Newton and Newton-Raphson


def _same_steps(
    method: Iteration,
    problem: Problem,
    run: Run,
    factor: Callable[..., Any] = lambda *_: 1.0,
    step: Callable[..., Any] = newton_step,
) -> bool:
    """Whether each step is `step` times `factor(problem, points, steps)`, up to the third one after
    the first that is wrong."""
    unsure_unless(not method.obeys(run))
    path = method.path(run)[: (method.wrong_step(run) or 0) + 5]
    x = path[: max(len(path) - 1, 1)]
    steps = step(x, values(problem.df, x), values(problem.d2f, x))
    if len(path) == 1:  # the run broke down at its first new point
        return bool(lands(x, steps, points_tried(problem, run)[0], CLOSE).all())
    return bool(lands(x, factor(problem, x, steps) * steps, path[1:], CLOSE).all())


def _fractions(method: Iteration, problem: Problem, run: Run) -> np.ndarray:
    """The first steps of a wrong path, as fractions of Newton's step."""
    path = method.path(run)[: (method.wrong_step(run) or 0) + 4]
    unsure_unless(len(path) > 2 and not method.obeys(run))
    fractions = np.diff(path) / newton_steps(problem, path[:-1])
    unsure_unless(fractions.min() > 1e-3)  # where x hardly moves, any factor looks constant
    return fractions


USES_FACTOR = Rival(
    "uses_factor",
    Band.OTHER,
    tr("The steps are multiplied by the factor t. That is the Newton-Raphson method."),
    {"factor": damping_factors},
)
STALE_SLOPE = Rival(
    "stale_slope",
    Band.SLIP,
    tr("Every step uses f'(x0). Compute f' again at each iterate."),
    {"step": lambda _x, g, h: -g[0] / h},
)
WRONG_Z = Rival(
    "wrong_z",
    Band.SLIP,
    tr("The factor t uses f' at a wrong point z. It should be the full Newton point."),
    {"factor": lambda problem, x, _steps: damping_factors(problem, x, -values(problem.df, x))},
    {"factor": lambda problem, x, steps: damping_factors(problem, x, 1 / steps)},
    {"factor": lambda problem, x, steps: damping_factors(problem, x, -steps)},
)
FROZEN_FACTOR = Rival(
    "frozen_factor",
    Band.SLIP,
    tr("Every step uses the t of the first step. Compute t again at each iterate."),
    {"factor": lambda problem, x, steps: damping_factors(problem, x, steps)[0]},
)


@hint(*STEPS, band=Band.SLIP)
def shortened(problem: Problem, run: Run) -> object:
    """The steps have Newton's direction, but are multiplied by a fixed factor or halved. That is
    a real variant of the method, but here the full step is asked for."""
    fractions = _fractions(promises.NEWTON, problem, run)
    halvings = np.log2(fractions)
    is_regular = np.ptp(halvings) < CLOSE or np.allclose(halvings, -abs(halvings.round()), 0, CLOSE)
    return is_regular and abs(halvings).max() > 1e-3


@hint(*STEPS, band=Band.IDEA)
def fixed_factor(problem: Problem, run: Run) -> object:
    """Every step is the same fraction of Newton's step. Compute t from f'(x) and f'(z)."""
    fractions = _fractions(promises.NEWTON_RAPHSON, problem, run)
    x = promises.NEWTON_RAPHSON.path(run)[: len(fractions)]
    should_vary = np.ptp(damping_factors(problem, x, newton_steps(problem, x))) > 1e-3
    return should_vary and np.ptp(fractions) < CLOSE


@hint(*STEPS, band=Band.SLIP)
def wrong_factor(problem: Problem, run: Run) -> object:
    """The point z is right, but the first step is not t times Newton's step. Compare
    your formulas for t and for the new x with those in the handout."""
    path = promises.NEWTON_RAPHSON.course(run)
    unsure_unless(len(path) > 1)
    x, full = path[:1], newton_steps(problem, path[:1])
    is_close = lands(x, damping_factors(problem, x, full) * full, path[1], 1e-3)
    has_z = any(was_called(run, name, x + full, step_slack(x, x + full)) for name in ("df", "d2f"))
    return has_z and not is_close


@method_hint(*STEPS, band=Band.OTHER)
def undamped(method: Iteration, _problem: Problem, run: Run) -> object:
    """The iterates are those of plain Newton's method. This method must shorten Newton's step."""
    is_newton = promises.NEWTON.obeys(run) and len(promises.NEWTON.path(run)) > 2
    return is_newton and method.wrong_step(run) == 0


# All three methods


def _starts_right(problem: Problem, run: Run, relative: float) -> bool:
    """Whether the first point tried is Newton's, or Marquardt's first trial."""
    mu = 10 * problem.d2f(problem.x0) if "f" in problem.args else 0.0
    points = points_tried(problem, run)[:6]  # a difference quotient comes before it
    return bool(lands(problem.x0, newton_steps(problem, problem.x0, mu), points, relative).any())


@hint(*STEPS, band=Band.IDEA)
def ignores_d2f(problem: Problem, run: Run) -> object:
    """The first step is close to the right one, but d2f was never called. Take the curvature from
    the d2f that is passed in."""
    return not len(run.calls("d2f")) and _starts_right(problem, run, 0.01)


@hint(*STEPS, band=Band.IDEA)
def frozen_curvature(problem: Problem, run: Run) -> object:
    """d2f was called only at x0. Compute f'' again at each iterate."""
    is_once = run.distinct("d2f").tolist() == [problem.x0]
    return is_once and len(run.distinct("df")) > 4 and _starts_right(problem, run, 0)


# At other scales, a wrong eps can end a run at its first negative slope too.
@method_hint("textbook")
def stops_without_abs(method: Iteration, problem: Problem, run: Run) -> object:
    """The run stopped at the first iterate where f' is negative, although it is far from 0 there.
    Compare the absolute value of f' with eps."""
    path = method.course(run)
    unsure_unless(run.x == path[-1] and len(run.calls("df")))
    slopes = values(problem.df, path)
    is_sound = len(path) == 1 or method.obeys(run)
    return is_sound and (slopes[:-1] > 0).all() and slopes[-1] < -100 * problem.eps


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.DETAIL)
def small_curvature(problem: Problem, run: Run) -> object:
    """The function gave up where f'' is small, but not 0. Do not compare f'' with a fixed small
    number, because f may have any scale."""
    at_once = all(set(calls) <= {problem.x0} for calls in run.transcript.calls.values())
    is_small = len(run.calls("d2f")) and 0 < problem.d2f(problem.x0) < 1e-8
    return run.transcript.gave_up and at_once and is_small


def hints_for(method: Iteration, own: list[Hint]) -> list[Hint]:
    ending = [stops_without_abs(method), small_curvature, *stop_hints(method)]
    return [*result_hints(method), ignores_d2f, frozen_curvature, *own, *ending]


_FULL = partial(_same_steps, promises.NEWTON)
NEWTON = hints_for(
    promises.NEWTON, [*rival_hints(_FULL, *WRONG_STEPS, USES_FACTOR, STALE_SLOPE), shortened]
)
_DAMPED = partial(_same_steps, promises.NEWTON_RAPHSON, factor=damping_factors)
_RIVALS = rival_hints(_DAMPED, *WRONG_STEPS, WRONG_Z, FROZEN_FACTOR)
NEWTON_RAPHSON = hints_for(
    promises.NEWTON_RAPHSON,
    [undamped(promises.NEWTON_RAPHSON), *_RIVALS, fixed_factor, wrong_factor],
)

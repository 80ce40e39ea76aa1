"""The hints of Newton's method and its two relatives. A docstring of a hint is the text shown."""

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
    first,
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
from .theory import damping_factors, lands, meets_stop, newton_steps, step_slack

STEPS = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)
TRIALS_READ = 30
CLOSE = 1e-6  # a rival reproduces a step to this share of its length


def _newton_step(_x: Any, slope: Any, curvature: Any) -> Any:
    return -slope / curvature


def _tried(problem: Problem, run: Run) -> np.ndarray:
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
    factor: Callable[..., Any],
    step: Callable[..., Any] = _newton_step,
) -> bool:
    """Whether each step is `step` times `factor(problem, points, steps)`, up to the third one after
    the first that is wrong."""
    unsure_unless(not method.obeys(run))
    path = method.path(run)[: (method.wrong_step(run) or 0) + 5]
    x = path[: max(len(path) - 1, 1)]
    steps = step(x, values(problem.df, x), values(problem.d2f, x))
    if len(path) == 1:  # the run broke down at its first new point
        return bool(lands(x, steps, _tried(problem, run)[0], CLOSE).all())
    return bool(lands(x, factor(problem, x, steps) * steps, path[1:], CLOSE).all())


def _no_factor(*_: Any) -> float:
    return 1.0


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
    tr("The factor t uses a point z on the wrong side of x. z is the full Newton point."),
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
    """The steps have Newton's direction, but are shortened by a fixed factor or by halving. That is
    a real variant of the method, but here the full step is asked for."""
    fractions = _fractions(promises.NEWTON, problem, run)
    halvings = np.log2(fractions)
    is_regular = np.ptp(halvings) < CLOSE or np.allclose(halvings, halvings.round(), 0, CLOSE)
    return is_regular and fractions.min() < 0.999 and fractions.max() < 1 + CLOSE


@hint(*STEPS, band=Band.IDEA)
def fixed_factor(problem: Problem, run: Run) -> object:
    """Every step is the same fraction of Newton's step. Compute t from f'(x) and f'(z)."""
    fractions = _fractions(promises.NEWTON_RAPHSON, problem, run)
    return np.ptp(fractions) < CLOSE


@hint(*STEPS, band=Band.SLIP)
def wrong_factor(problem: Problem, run: Run) -> object:
    """df was called at the right point z, but the first step is not t times Newton's step. Compare
    your formulas for t and for the new x with those in the handout."""
    path = promises.NEWTON_RAPHSON.course(run)
    unsure_unless(len(path) > 1)
    x, full = path[:1], newton_steps(problem, path[:1])
    is_close = lands(x, damping_factors(problem, x, full) * full, path[1], 1e-3)
    return (was_called(run, "df", x + full, step_slack(x, x + full)) & ~is_close).all()


@method_hint(*STEPS, band=Band.OTHER)
def undamped(method: Iteration, _problem: Problem, run: Run) -> object:
    """The iterates are those of plain Newton's method. This method must shorten Newton's step."""
    is_newton = promises.NEWTON.obeys(run) and len(promises.NEWTON.path(run)) > 2
    return is_newton and method.wrong_step(run) == 0


# Marquardt


def _first_wrong_trial(
    problem: Problem,
    trials: np.ndarray,
    mu: float | None = None,
    factors: tuple[float, float] = (0.5, 2),
    accepts: Callable[..., Any] = lambda p, x, _last, y: p.f(y) < p.f(x),
    always_moves: bool = False,
    step: Callable[..., Any] = _newton_step,
) -> bool | None:
    """Whether the first trial that leaves the rule follows an accepted one. None if all keep it.

    mu is multiplied by one of the `factors` after an accepted trial, and the other after the rest.
    """
    x = last = np.float64(problem.x0)
    mu = 10 * problem.d2f(x) if mu is None else mu
    for y in trials:
        if meets_stop(problem, x):
            break
        if not lands(x, step(x, np.float64(problem.df(x)), problem.d2f(x) + mu), y, CLOSE):
            return bool(x == last)
        is_accepted = accepts(problem, x, last, y)
        x, last = y if is_accepted or always_moves else x, y
        mu *= factors[0] if is_accepted else factors[1]
    return None


def _trials(problem: Problem, run: Run) -> np.ndarray:
    unsure_unless(not promises.MARQUARDT.obeys(run))
    trials = _tried(problem, run)[:TRIALS_READ]
    return trials[: first(~(abs(trials) < 1e100)) or None]


def _same_trials(problem: Problem, run: Run, fits_mu: bool = False, **change: Any) -> bool:
    """With `fits_mu`, the first mu is the one that explains the first trial."""
    trials = _trials(problem, run)
    if fits_mu:
        unsure_unless(len(trials) > 2)
        change["mu"] = problem.df(problem.x0) / (problem.x0 - trials[0]) - problem.d2f(problem.x0)
    return _first_wrong_trial(problem, trials, **change) is None


WRONG_TRIALS = [
    Rival(
        "keeps_uphill",
        Band.SLIP,
        tr(
            "The run went on from a trial that did not lower f. Compare f at the trial with f at "
            "the current iterate, and leave x unchanged if the trial is rejected."
        ),
        {"always_moves": True},
        {"accepts": lambda *_: True},
        {"accepts": lambda p, _x, _last, y: p.f(y) < p.f(p.x0)},
        {"accepts": lambda p, _x, last, y: p.f(y) < p.f(last)},
    ),
    Rival(
        "wrong_first_mu",
        Band.SLIP,
        tr(
            "The trials follow the rule, but from another first value of mu. The first trial "
            "divides f'(x0) by f''(x0) + mu, where mu = 10 f''(x0)."
        ),
        {"fits_mu": True},
    ),
    Rival(
        "constant_mu",
        Band.IDEA,
        tr("mu stays the same after a trial that lowers f. Halve it there."),
        *({"fits_mu": True, "factors": (1, factor)} for factor in (1, 2)),
    ),
    Rival(
        "other_schedule",
        Band.SLIP,
        tr("mu is reduced by another factor than 2."),
        *({"fits_mu": True, "factors": (1 / k, up)} for k in (3, 4, 5, 10) for up in (k, 2)),
        is_variant=True,
    ),
]


@hint(*STEPS, band=Band.SLIP)
def misplaced_mu(problem: Problem, run: Run) -> object:
    """mu is not added to f'' in the denominator of the step. Check the formula and its
    parentheses."""
    x, y = problem.x0, _trials(problem, run)[0]
    g, h = np.float64(problem.df(x)), np.float64(problem.d2f(x))
    mu = 10 * h
    steps = np.array([mu - g / h, -mu - g / h, -g / mu, -g / (h * mu), -g / (h * (1 + mu))])
    return lands(x, steps, y, CLOSE).any() and not lands(x, -g / (h + mu), y, CLOSE)


@hint(*STEPS, band=Band.IDEA)
def ignores_f(problem: Problem, run: Run) -> object:
    """The first trial is right, but f was never called. Accept a trial only if it lowers f."""
    is_right = _first_wrong_trial(problem, _trials(problem, run)[:1]) is None
    return is_right and not len(run.calls("f"))


@hint(*STEPS)
def wrong_retry(problem: Problem, run: Run) -> object:
    """A trial did not lower f, and the right trial did not follow it. The next trial starts from
    the same x, with mu doubled."""
    trials = _trials(problem, run) if run.has_answer else np.append(_tried(problem, run), np.nan)
    return _first_wrong_trial(problem, trials[:TRIALS_READ]) is False


@hint(*STEPS)
def wrong_mu_update(problem: Problem, run: Run) -> object:
    """A trial lowered f, and the next trial is wrong. It should start from the accepted point, with
    f' and f'' computed there and with mu halved."""
    trials = _trials(problem, run)
    return _first_wrong_trial(problem, trials[:1]) is None and _first_wrong_trial(problem, trials)


# All three methods


def _starts_right(problem: Problem, run: Run, relative: float) -> bool:
    """Whether the first point tried is Newton's, or Marquardt's first trial."""
    mu = 10 * problem.d2f(problem.x0) if "f" in problem.args else 0.0
    points = _tried(problem, run)[:6]  # a difference quotient comes before it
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


@hint("reports_failure", band=Band.DETAIL)
def returns_at_zero(problem: Problem, run: Run) -> object:
    """The function returned a point where f'' is 0, although the stopping rule is not met there.
    No step is possible from such a point, so raise ArithmeticError."""
    is_seen = run.x in run.calls("d2f")
    return is_seen and problem.d2f(run.x) == 0 and not meets_stop(problem, run.x)


def _hints(method: Iteration, *own: Hint) -> list[Hint]:
    ending = [stops_without_abs(method), small_curvature, *stop_hints(method), returns_at_zero]
    return [*result_hints(method), ignores_d2f, frozen_curvature, *own, *ending]


def _step_hints(method: Iteration, factor: Callable[..., Any], *own: Rival) -> list[Hint]:
    return rival_hints(partial(_same_steps, method, factor=factor), *WRONG_STEPS, *own)


NEWTON = _hints(
    promises.NEWTON, *_step_hints(promises.NEWTON, _no_factor, USES_FACTOR, STALE_SLOPE), shortened
)
NEWTON_RAPHSON = _hints(
    promises.NEWTON_RAPHSON,
    undamped(promises.NEWTON_RAPHSON),
    *_step_hints(promises.NEWTON_RAPHSON, damping_factors, WRONG_Z, FROZEN_FACTOR),
    *(fixed_factor, wrong_factor),
)
MARQUARDT = _hints(
    promises.MARQUARDT,
    *(undamped(promises.MARQUARDT), ignores_f),
    *rival_hints(_same_trials, *WRONG_STEPS, *WRONG_TRIALS),
    *(misplaced_mu, wrong_retry, wrong_mu_update),
)

"""The hints of Marquardt's method. A docstring of a hint is the text that is shown."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from optlabs.authoring import Band, Problem, Rival, Run, first, hint, rival_hints, tr, unsure_unless

from . import promises
from .path_hints import CLOSE, STEPS, WRONG_STEPS, hints_for, newton_step, points_tried, undamped
from .theory import lands, meets_stop

TRIALS_READ = 30


def _first_wrong_trial(
    problem: Problem,
    trials: np.ndarray,
    mu: float | None = None,
    factors: tuple[float, float] = (0.5, 2),
    accepts: Callable[..., Any] = lambda p, x, _last, y: p.f(y) < p.f(x),
    always_moves: bool = False,
    step: Callable[..., Any] = newton_step,
) -> Literal["after accepted", "after rejected"] | None:
    """Which kind of trial the first wrong one follows. None if all the trials keep to the rule.

    mu is multiplied by one of the `factors` after an accepted trial, and the other after the rest.
    """
    x = last = np.float64(problem.x0)
    mu = 10 * problem.d2f(x) if mu is None else mu
    for y in trials:
        if meets_stop(problem, x):
            break
        if not lands(x, step(x, np.float64(problem.df(x)), problem.d2f(x) + mu), y, CLOSE):
            return "after accepted" if x == last else "after rejected"
        is_accepted = accepts(problem, x, last, y)
        x, last = y if is_accepted or always_moves else x, y
        mu *= factors[0] if is_accepted else factors[1]
    return None


def _trials(problem: Problem, run: Run) -> np.ndarray:
    unsure_unless(not promises.MARQUARDT.obeys(run))
    trials = points_tried(problem, run)[:TRIALS_READ]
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
        "reversed_test",
        Band.SLIP,
        tr("Trials that lower f are rejected, and the others are accepted. Reverse your test."),
        {"accepts": lambda p, x, _last, y: p.f(y) > p.f(x)},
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
    if run.has_answer:
        trials = _trials(problem, run)
    else:  # the run ended where it owed one more trial
        trials = np.append(points_tried(problem, run), np.nan)
    return _first_wrong_trial(problem, trials[:TRIALS_READ]) == "after rejected"


@hint(*STEPS, band=Band.SLIP)
def wrong_mu_update(problem: Problem, run: Run) -> object:
    """A trial lowered f, and the next trial is wrong. It should start from the accepted point, with
    f' and f'' computed there and with mu halved."""
    trials = _trials(problem, run)
    starts_right = _first_wrong_trial(problem, trials[:1]) is None
    return starts_right and _first_wrong_trial(problem, trials) == "after accepted"


_OWN = [undamped(promises.MARQUARDT), ignores_f]
_OWN += rival_hints(_same_trials, *WRONG_STEPS, *WRONG_TRIALS)
MARQUARDT = hints_for(promises.MARQUARDT, [*_OWN, misplaced_mu, wrong_retry, wrong_mu_update])

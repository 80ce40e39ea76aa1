"""Hints on the Wolfe search. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Aspect, Band, Problem, Run, hint, unsure_unless

from .theory import skips_slope, trial_steps, wolfe_margins


@hint(band=Band.OTHER)
def one_test(problem: Problem, run: Run) -> object:
    """Only values of phi are tested, as in Armijo's rule or Goldstein's. The Wolfe conditions also
    test the slope dphi at each trial that passes Armijo's test."""
    return skips_slope(problem, run)


@hint(band=Band.IDEA)
def no_armijo(_problem: Problem, run: Run) -> object:
    """Only the slope is tested. A flat slope does not show that phi has decreased, so each trial
    must pass Armijo's test too."""
    return run.has_answer and len(trial_steps(run, "dphi")) and not len(trial_steps(run, "phi"))


@hint("unit_step", band=Band.OTHER)
def exact_minimum(problem: Problem, run: Run) -> object:
    """The search goes on to the minimizer of phi. Stop at the first step that passes both tests."""
    calls = max(len(run.distinct(name)) for name in ("phi", "dphi"))
    return calls > 10 and abs(problem.dphi(run.x)) < 1e-3 * abs(problem.dphi(0))


@hint("unit_step", band=Band.DETAIL)
def one_not_tried(problem: Problem, run: Run) -> object:
    """The result meets both conditions, but the step 1 was never tried. Make it the first trial."""
    return min(wolfe_margins(problem, run.x)) >= 0 and 1 not in run.calls("phi")


@hint(Aspect.ANSWER, band=Band.IDEA)
def never_grows(problem: Problem, run: Run) -> object:
    """The trial t = 1 is too short here, but only shorter steps were tried after it. Double t for
    as long as Armijo's test passes and phi still falls steeply."""
    trials, is_steep = trial_steps(run, "phi"), problem.dphi(1) < 0.9 * problem.dphi(0)
    unsure_unless(len(trials) > 1 and problem.dphi(0) < 0 and 1 in run.calls("dphi"))
    return trials.max() == 1 and wolfe_margins(problem, 1)[0] > 0 and is_steep


@hint(Aspect.ANSWER)
def steep_rise(problem: Problem, run: Run) -> object:
    """A step was accepted where phi rises too steeply. The weak Wolfe condition would allow that.
    The strong one bounds abs(dphi(t)) by c2 abs(dphi(0)), with the c2 that was passed in."""
    unsure_unless(problem.dphi(0) < 0 < run.x)
    unsure_unless(run.x in trial_steps(run, "phi")[-1:] and run.x in run.calls("dphi"))
    fall, flatness = wolfe_margins(problem, run.x)
    return fall > 0 > flatness and problem.dphi(run.x) > 0


@hint(Aspect.ANSWER)
def lost_bracket(problem: Problem, run: Run) -> object:
    """The trials converge to a step that does not pass. Check both tests, and that each trial
    replaces the right end: one end is too short a step, and the other too long."""
    trials = run.calls("phi")[run.calls("phi") != 0]
    unsure_unless(len(trials) > 20 and problem.dphi(0) < 0)
    is_stuck = np.ptp(trials[-3:]) < 1e-6 * abs(trials[0])
    return is_stuck and min(wolfe_margins(problem, trials[-1])) <= 0


@hint(Aspect.ANSWER)
def untested_step(_problem: Problem, run: Run) -> object:
    """The step that was returned was never tested. Return only a step that has passed both tests,
    and raise ArithmeticError if the trials run out."""
    return run.x not in run.calls("phi") and len(trial_steps(run, "phi")) > 0


@hint(Aspect.ANSWER)
def few_trials(_problem: Problem, run: Run) -> object:
    """The search gave up after few trials. A step of 1e-4 needs about 20, so allow 50."""
    return run.transcript.gave_up and 5 < len(run.calls("phi")) < 30


@hint("uphill", band=Band.DETAIL)
def no_descent(problem: Problem, run: Run) -> object:
    """No step can pass unless dphi(0) < 0. Test that first, and raise ArithmeticError otherwise."""
    return problem.dphi(0) >= 0 and not run.refused


WOLFE = [
    *(one_test, no_armijo, exact_minimum, one_not_tried, never_grows, steep_rise),
    *(lost_bracket, untested_step, few_trials, no_descent),
]

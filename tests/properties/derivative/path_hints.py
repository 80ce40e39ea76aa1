"""Hints for the methods that follow a path. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .hints import ANSWER, RESULT, empty_list, listed_twice
from .theory import (
    damping_factors,
    dampings,
    lands,
    limit,
    meets_stop,
    misses_by_far,
    must_stop,
    newton_steps,
    step_slack,
    until_stop,
    values,
    was_called,
)

RULE = (*ANSWER, "one_step_on_quadratic", "full_steps", "damped_steps", "mu_schedule")
FAILURE = ("reports_failure", "max_iter")


def _first_move(problem: Problem, run: Run) -> float:
    """The first point tried besides x0. It is there even when no answer is."""
    points = run.distinct("f" if "f" in problem.args and len(run.distinct("f")) > 1 else "df")
    return points[points != problem.x0][0]


def _first_mu(problem: Problem) -> float:
    return 10 * problem.d2f(problem.x0) if "f" in problem.args else 0.0


def _first_step(problem: Problem) -> float:
    """The right way to that point: Newton's full step, or Marquardt's first trial."""
    return newton_steps(problem, problem.x0, _first_mu(problem))[0]


def _first_move_is(problem: Problem, run: Run, step: float) -> bool:
    x0, moved = problem.x0, _first_move(problem, run)
    resolved = abs(step) > 1000 * step_slack(x0, moved)  # all steps lost in rounding look alike
    return resolved and lands(x0, step, moved) and not lands(x0, _first_step(problem), moved)


def _visited(problem: Problem, run: Run) -> np.ndarray:
    """The iterates from which a step was made, going by the calls of d2f."""
    points = run.distinct("d2f")
    assert points[0] == problem.x0
    return points


def _sound(problem: Problem, path: np.ndarray) -> bool:
    """Whether these iterates follow one another by the rule of a method of this lab."""
    points = path[:-1]
    if "f" in problem.args:
        mu = np.array([damping.kept_mu for damping in dampings(problem, points.tolist())])
        return lands(points, newton_steps(problem, points, mu), path[1:]).all()
    full = newton_steps(problem, points)
    return any(
        lands(points, t * full, path[1:]).all() for t in (1, damping_factors(problem, points))
    )


# The step


@hint()
def ignores_d2f(_problem: Problem, run: Run) -> bool:
    """Steps were made, but the d2f that was passed in was never called: where does the curvature
    come from?"""
    return len(run.distinct("df")) > 1 and not len(run.calls("d2f"))


@hint(*RULE)
def wrong_sign(problem: Problem, run: Run) -> bool:
    """The first point tried is at the right distance from x0, but uphill: is f'/f'' added in
    place of subtracted?"""
    return _first_move_is(problem, run, -_first_step(problem))


@hint(*RULE)
def wrong_quotient(problem: Problem, run: Run) -> bool:
    """The first step is not f' divided by the curvature: is the quotient upside down, or a
    product, or is the division missing?"""
    slope, curvature = problem.df(problem.x0), problem.d2f(problem.x0) + _first_mu(problem)
    steps = (curvature / slope, slope * curvature, slope)
    return any(_first_move_is(problem, run, -step) for step in steps)


@hint()
def frozen_curvature(problem: Problem, run: Run) -> bool:
    """d2f was called at x0 alone: is the curvature taken afresh at every iterate?"""
    right_start = lands(problem.x0, _first_step(problem), _first_move(problem, run))
    return len(_visited(problem, run)) == 1 and len(run.distinct("df")) > 4 and right_start


@hint("one_step_on_quadratic", "quadratic_convergence", "full_steps")
def shortened(problem: Problem, run: Run) -> bool:
    """A step is shorter than Newton's: is it damped, capped or searched along, or is something
    added to f''? This task asks for the plain method."""
    path = until_stop(problem, run)
    full = newton_steps(problem, path[:-1])
    shares = (np.diff(path) / full)[~lands(path[:-1], full, path[1:])]
    return len(shares) > 0 and ((shares > 0) & (shares < 1)).all()


@hint(*ANSWER, "one_step_on_quadratic", "quadratic_convergence", "full_steps")
def uses_factor(problem: Problem, run: Run) -> bool:
    """The first step is Newton's times Newton-Raphson's t: is that method used under this name?"""
    (x0, x1), t = _visited(problem, run)[:2], damping_factors(problem, problem.x0)[0]
    return t < 0.999 and lands(x0, t * _first_step(problem), x1)


@hint(*ANSWER, "damped_steps")
def undamped(problem: Problem, run: Run) -> bool:
    """The iterates are those of plain Newton: is the step multiplied by t, and is t's second
    slope taken at the full Newton point?"""
    x0, x1 = _visited(problem, run)[:2]
    return lands(x0, _first_step(problem), x1) and damping_factors(problem, x0)[0] < 0.999


@hint(*ANSWER, "damped_steps")
def wrong_factor(problem: Problem, run: Run) -> bool:
    """The first step is Newton's times the wrong factor: is t made of the squares of f' at x and
    at z, with the one at x on top?"""
    (x0, x1), full = _visited(problem, run)[:2], _first_step(problem)
    due = damping_factors(problem, x0)[0] * full
    return was_called(run, "df", x0 + full, step_slack(x0, x0 + full)) and not lands(x0, due, x1)


@hint(*ANSWER, "damped_steps")
def frozen_factor(problem: Problem, run: Run) -> bool:
    """The second step uses the t of the first: is t computed afresh at every iterate?"""
    path = _visited(problem, run)[:3]
    t, full = damping_factors(problem, path[:2]), newton_steps(problem, path[:2])
    return lands(path[:2], t[0] * full, path[1:]).all() and not _sound(problem, path)


# Marquardt's trials


@hint()
def ignores_f(_problem: Problem, run: Run) -> bool:
    """Steps were made, but f was never called: is a trial judged by whether it lowers f?"""
    return len(run.distinct("df")) > 1 and not len(run.calls("f"))


@hint(*ANSWER, "mu_schedule")
def wrong_first_mu(problem: Problem, run: Run) -> bool:
    """The first trial has the wrong length: is mu still 10 f''(x0) when it is made,
    and is it added to f''?"""
    if len(run.calls("f")) > 100 and len(run.distinct("f")) == 1:
        return True  # mu is so large that no trial moves x0
    x0, step, moved = problem.x0, _first_step(problem), _first_move(problem, run)
    return (moved - x0) / step > 0 and not lands(x0, step, moved)


@hint(*ANSWER, "downhill")
def keeps_uphill(problem: Problem, run: Run) -> bool:
    """The run moved to a point with a higher f: is each trial compared with f at the current
    iterate, and does x stay where it was when the trial fails?"""
    points = _visited(problem, run)[:50]
    rises = np.flatnonzero(np.diff(values(problem.f, points)) > 0)
    k = rises[0] + 1
    # d2f may have been called at a trial that was then discarded, so look at the trial after it.
    trials = run.distinct("f")
    following = trials[np.flatnonzero(trials == points[k])[0] + 1]
    mu = problem.df(points[k]) / (points[k] - following) - problem.d2f(points[k])
    doublings = np.log2(mu / _first_mu(problem))
    return abs(doublings - round(doublings)) < 1e-6


@hint("downhill", "trace")
def lists_discarded(problem: Problem, run: Run) -> bool:
    """The path has an entry for a trial that failed: is it extended only when f falls?"""
    path = np.array(run.answer[1])
    heights = values(problem.f, path)
    kept = path[heights < np.minimum.accumulate([np.inf, *heights[:-1]])]
    due = dampings(problem, kept[:-1].tolist())
    failed = sum(damping.discarded for damping in due)
    return _sound(problem, kept) and len(path) - len(kept) == failed > 0


@hint("downhill")
def wrong_test(problem: Problem, run: Run) -> bool:
    """The path takes in a trial that raised f: is f(trial) < f(x) the only thing that lets a trial
    in, whatever f' is there?"""
    return (np.diff(values(problem.f, run.answer[1])) > 0).any()


@hint(*ANSWER, "mu_schedule")
def wrong_mu_update(problem: Problem, run: Run) -> bool:
    """The first trial is right and the next is not: is mu carried over, halved after a trial that
    lowers f, and added to f'' at the new iterate?"""
    x0, x1, x2 = run.distinct("f")[:3]
    lowered = lands(x0, _first_step(problem), x1) and problem.f(x1) < problem.f(x0)
    due = newton_steps(problem, x1, _first_mu(problem) / 2)[0]
    return lowered and not lands(x1, due, x2) and x1 in run.calls("d2f") and x1 in run.calls("df")


@hint(*ANSWER, "mu_schedule")
def wrong_retry(problem: Problem, run: Run) -> bool:
    """A trial failed, and the next one is wrong: is it made from the same x, with mu doubled?"""
    x0, trials = problem.x0, run.distinct("f")
    failed = lands(x0, _first_step(problem), trials[1]) and problem.f(trials[1]) > problem.f(x0)
    due = x0 + newton_steps(problem, x0, 2 * _first_mu(problem))[0]
    return failed and not was_called(run, "f", due, step_slack(x0, due))


# The stop


@hint(*ANSWER)
def no_abs(problem: Problem, run: Run) -> bool:
    """The run stopped at the first iterate where f' is negative: is it the absolute value of f'
    that is compared with eps?"""
    path = np.array(run.answer[1])
    slopes = values(problem.df, path)
    first_negative = (slopes[:-1] > 0).all() and slopes[-1] < -max(1e4 * problem.eps, 0.01)
    far = abs(path[-1] - problem.minimizer) > 100 * problem.eps
    return first_negative and far and path[-1] == run.answer[0] and _sound(problem, path)


@hint(*ANSWER)
def previous_iterate(problem: Problem, run: Run) -> bool:
    """The last iterate meets the stop, but the one before it was returned: which is x?"""
    x, path = run.answer
    return x == path[-2] and meets_stop(problem, path[-1])


@hint(*ANSWER)
def stops_on_step(problem: Problem, run: Run) -> bool:
    """The run ends with its first step that is shorter than eps: is eps a bound on the step here,
    or on abs(f'(x))?"""
    steps = abs(np.diff(run.answer[1]))
    first_short = steps[-1] <= problem.eps and (steps[:-1] > problem.eps).all()
    return first_short and misses_by_far(problem, run.answer[0])


@hint(*ANSWER)
def early_stop(problem: Problem, run: Run) -> bool:
    """The steps are right, but they end too soon: is the stop abs(f'(x)) <= eps with the eps that
    was passed in, and can anything else end the loop?"""
    x, path = run.answer[0], np.array(run.answer[1])
    return path[0] == problem.x0 and path[-1] == x and len(path) > 1 and _sound(problem, path)


@hint(*ANSWER)
def steps_after_stop(problem: Problem, run: Run) -> bool:
    """An iterate met the stop, and the function went on to divide by zero there: is the stop
    tested before the step is computed, at x0 too?"""
    last = run.calls("d2f")[-1]
    nothing_left = problem.df(last) == 0 and last in run.calls("df")
    return run.refused and nothing_left and "ZeroDivisionError" in run.transcript.trouble


@hint(*ANSWER)
def curvature_first(problem: Problem, run: Run) -> bool:
    """x0 meets the stop and f'' is 0 there: is x0 returned at once, before the curvature is
    examined or a step is computed?"""
    return run.refused and meets_stop(problem, problem.x0) and problem.d2f(problem.x0) == 0


@hint(*ANSWER)
def small_curvature(problem: Problem, run: Run) -> bool:
    """The function gave up where f'' is small but not 0: is it compared with a fixed threshold,
    although f may have any scale?"""
    untried = all(set(points) <= {problem.x0} for points in run.transcript.calls.values())
    at_once = untried and sum(map(len, run.transcript.calls.values())) < 20
    return run.refused and at_once and 0 < problem.d2f(_visited(problem, run)[-1]) < 1e-10


@hint(*ANSWER)
def gives_up_early(problem: Problem, run: Run) -> bool:
    """The steps were right and would have met the stop in time: does something other than max_iter
    or zero curvature make the function give up?"""
    path = _visited(problem, run)
    short = len(run.calls("df")) < 50 and not any(meets_stop(problem, x) for x in path)
    moved = _first_move(problem, run)
    started = lands(problem.x0, _first_step(problem), moved) and "f" not in problem.args
    explicit = "raised ArithmeticError" in run.transcript.trouble
    return run.refused and explicit and short and started and _sound(problem, path)


@hint("stop")
def late_stop(problem: Problem, run: Run) -> bool:
    """The run went on after an iterate had met the stop: is abs(f'(x)) compared with eps itself
    before every step, the first one too?"""
    return must_stop(problem, until_stop(problem, run)[-1])


# The path


@hint("trace")
def start_missing(problem: Problem, run: Run) -> bool:
    """The path begins after the first step: is x0 its first entry?"""
    first = run.answer[1][0]
    return first != problem.x0 and _sound(problem, np.array([problem.x0, first]))


@hint("trace")
def end_missing(problem: Problem, run: Run) -> bool:
    """The path ends one step short of x: is the last iterate appended too?"""
    x, path = run.answer
    return path[-1] != x and _sound(problem, np.array([*path, x]))


@hint("trace", "quadratic_convergence", "full_steps", "damped_steps", "mu_schedule")
def iterates_unlisted(problem: Problem, run: Run) -> bool:
    """Steps were made from points that the path leaves out: is every iterate appended?"""
    points = _visited(problem, run)
    return not np.isin(points[1:], run.answer[1]).all() and _sound(problem, points)


@hint("trace", "damped_steps")
def lists_z(problem: Problem, run: Run) -> bool:
    """The full Newton point z stands in the path: is it an iterate, or only a probe?"""
    x0, z, x1 = run.answer[1][:3]
    return lands(x0, _first_step(problem), z) and x1 == _visited(problem, run)[1] != z


# Giving up


@hint(*FAILURE)
def silent_failure(problem: Problem, run: Run) -> bool:
    """A point came back that does not meet the stop: what happens when the loop runs out, or f''
    is 0, or f' turns into nan?"""
    value = run.transcript.value
    returned = run.transcript.outcome is Outcome.RETURNED
    return returned and (value is None or not meets_stop(problem, value[0]))


@hint(*FAILURE)
def wrong_exception(_problem: Problem, run: Run) -> bool:
    """Another kind of exception was raised: is it an ArithmeticError that reports the failure?"""
    kinds = ("RuntimeError", "ValueError", "Exception", "AssertionError", "StopIteration")
    return any(f" raised {kind}" in run.transcript.trouble for kind in kinds)


@hint(*FAILURE)
def no_limit(_problem: Problem, run: Run) -> bool:
    """The loop never ended: are its rounds counted against max_iter?"""
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS


@hint("max_iter")
def counts_kept(problem: Problem, run: Run) -> bool:
    """The path is within max_iter, but the trials are not: are the discarded ones counted?"""
    return len(run.answer[1]) - 1 <= limit(problem) < problem.needs


@hint("max_iter")
def limit_too_high(problem: Problem, run: Run) -> bool:
    """The run went past max_iter: is that argument used, with the default of the stub, and is the
    count off by one?"""
    return len(run.answer[1]) - 1 > limit(problem)


@hint("max_iter")
def limit_too_low(problem: Problem, run: Run) -> bool:
    """The function gave up with steps to spare: is max_iter its only limit, with the default of
    the stub, and is each step counted once?"""
    return run.refused and problem.needs < limit(problem)


_STEP = [*RESULT, ignores_d2f, wrong_sign, wrong_quotient, frozen_curvature]
_STOP = [previous_iterate, no_abs, stops_on_step, early_stop, curvature_first, steps_after_stop]
_PATH = [start_missing, end_missing, listed_twice, iterates_unlisted, empty_list]
_REST = [
    *(*_STOP, small_curvature, gives_up_early, late_stop),
    *(silent_failure, wrong_exception, no_limit, limit_too_high, counts_kept, limit_too_low),
]
NEWTON = [*_STEP, uses_factor, *_PATH, shortened, *_REST]
NEWTON_RAPHSON = [*_STEP, lists_z, *_PATH, undamped, wrong_factor, frozen_factor, *_REST]
MARQUARDT = [
    *(*_STEP, ignores_f, wrong_first_mu, keeps_uphill, lists_discarded, wrong_test, *_PATH),
    *(wrong_mu_update, wrong_retry, *_REST),
]

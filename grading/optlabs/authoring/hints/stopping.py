"""Hints on the stop and the limit of an iterative method. A docstring here is the hint shown."""

import math

import numpy as np

from optlabs.authoring.hints.result import method_hint
from optlabs.authoring.methods.iteration import Iteration
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Hint
from optlabs.core.model.transcripts import Outcome

_ENDING = (Aspect.ANSWER, Aspect.STOP, Aspect.TRACE)


def _met_stop(method: Iteration, problem: Problem, run: Run) -> object:
    """Whether right steps led to an iterate at which the run had to stop."""
    return method.obeys(run) and method.must_stop(problem, method.course_sizes(run)).any()


@method_hint(*_ENDING, band=Band.DETAIL)
def previous_iterate(method: Iteration, problem: Problem, run: Run) -> object:
    """The last iterate meets the stop, but the one before it was returned: which is x?"""
    path = method.listed(run)
    is_met = method.may_stop(problem, method.sizes(problem, path)[-1])
    return np.array_equal(run.x, path[-2]) and not np.array_equal(run.x, path[-1]) and is_met


@method_hint(*_ENDING, band=Band.DETAIL)
def rounded_answer(method: Iteration, _problem: Problem, run: Run) -> object:
    """x is the point found, less some digits: is it rounded before it is returned?"""
    found = method.listed(run)[-1]
    roundings = (np.round(found, digits) for digits in range(2, 13))
    is_rounded = any(np.allclose(run.x, each, 1e-15, 0) for each in roundings)
    return is_rounded and not np.array_equal(run.x, found) and len(method.listed(run)) > 2


def _left_at(method: Iteration, problem: Problem, run: Run) -> float:
    """The measure at x, where right steps led there and the stop was not met."""
    sizes = method.course_sizes(run)
    assert method.obeys(run) and np.array_equal(run.x, method.course(run)[-1])
    assert not method.may_stop(problem, sizes).any() and not method.why_hopeless(problem)
    return float(sizes[-1])


@method_hint(Aspect.ANSWER, Aspect.STOP, band=Band.DETAIL)
def stops_early(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but they end a little too soon: is the stop the one that the stub
    names, with the eps that was passed in?"""
    sizes = method.course_sizes(run)
    near = max(100 * problem.eps, math.sqrt(problem.eps), sizes[np.isfinite(sizes)].max() / 100)
    return _left_at(method, problem, run) <= near


@method_hint(Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def stops_far(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but the run ends far from its stop: what can end the loop?"""
    return _left_at(method, problem, run) > problem.eps


@method_hint(Aspect.STOP, Aspect.EDGE, band=Band.DETAIL)
def stops_late(method: Iteration, problem: Problem, run: Run) -> object:
    """The run went on after an iterate had met the stop: is the stop tested at each new iterate,
    before the next step, and against eps itself?"""
    method.is_accurate(problem, run)
    return method.obeys(run) and len(method.path(run)) < len(method.course(run))


@method_hint(band=Band.SLIP)
def fails_after_stop(method: Iteration, problem: Problem, run: Run) -> object:
    """Right steps reached an iterate that meets the stop, and no answer came of it: is the stop
    tested before the next step is computed, at x0 too?"""
    kinds = ("ZeroDivisionError", "ArithmeticError", "LinAlgError", "FloatingPointError")
    gave_up = any(kind in run.transcript.trouble for kind in kinds)
    is_endless = run.transcript.outcome is Outcome.TOO_MANY_CALLS
    is_counted = problem.get("needs") or problem.get("why")
    has_begun = any(map(len, run.transcript.calls.values()))
    return (
        (gave_up or is_endless) and has_begun and not is_counted and _met_stop(method, problem, run)
    )


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def silent_failure(method: Iteration, problem: Problem, run: Run) -> object:
    """The function returned without meeting the stop: does it raise ArithmeticError when the loop
    runs out, or when it cannot go on?"""
    assert method.why_hopeless(problem) and run.transcript.outcome is Outcome.RETURNED
    if not run.has_answer:
        return True
    # A stop that is too loose returns early too: short of the limit, or not far from eps.
    steps, is_far = len(method.course(run)) - 1, method.course_sizes(run)[-1] > 10 * problem.eps
    ran_out = steps >= method.limit(problem) > 1 or (problem.get("why") and steps != 1)
    return method.obeys(run) and ran_out and is_far


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def wrong_exception(method: Iteration, problem: Problem, run: Run) -> object:
    """Another kind of exception was raised: is it an ArithmeticError that reports the failure?"""
    is_deliberate = ": raise " in run.transcript.trouble or ": assert " in run.transcript.trouble
    is_other = run.transcript.outcome is Outcome.RAISED
    return bool(method.why_hopeless(problem)) and is_other and is_deliberate


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def limit_too_high(method: Iteration, problem: Problem, run: Run) -> object:
    """The run went past max_iter: is that argument the limit, with the default of the stub, and is
    the count exact?"""
    if run.transcript.outcome is Outcome.TOO_MANY_CALLS:
        return bool(method.why_hopeless(problem)) and method.obeys(run)
    method.is_accurate(problem, run)
    assert method.may_stop(problem, method.course_sizes(run)).any()  # or it ended too soon
    return bool(method.why_hopeless(problem)) and not problem.get("why") and method.obeys(run)


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def limit_too_low(method: Iteration, problem: Problem, run: Run) -> object:
    """The function gave up with steps to spare: is max_iter its only limit, with the default of
    the stub, and is each step counted once?"""
    visited = len(run.distinct(method.visits) if method.visits else method.implied(problem, run))
    if method.visits and method.counted != "steps":  # trials leave no mark in the visits
        visited = max(len(run.distinct(name)) for name in run.transcript.calls)
    is_blind = not (method.visits or visited)
    is_sound = is_blind or (method.obeys(run) and visited <= problem.needs)
    return run.refused and problem.needs < method.limit(problem) and is_sound


def stop_hints(method: Iteration) -> list[Hint]:
    """For a wrong ending of right steps. They go after a lab's own, which may be more exact."""
    ending = (previous_iterate, rounded_answer, stops_early, stops_far, stops_late)
    failing = (fails_after_stop, silent_failure, wrong_exception, limit_too_high, limit_too_low)
    return [make(method) for make in (*ending, *failing)]

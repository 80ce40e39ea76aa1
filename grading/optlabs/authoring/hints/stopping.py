"""Hints on the stop and the limit of an iterative method. A docstring here is the hint shown."""

import math

import numpy as np

from optlabs.authoring.hints.result import method_hint
from optlabs.authoring.methods.iteration import Iteration
from optlabs.authoring.methods.method import UNANSWERED_STEPS
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run, unsure_unless
from optlabs.core.model.tasks import Hint
from optlabs.core.model.transcripts import Outcome

_ENDING = (Aspect.ANSWER, Aspect.STOP, Aspect.TRACE, Aspect.RULE)


@method_hint(*_ENDING, band=Band.DETAIL)
def previous_iterate(method: Iteration, problem: Problem, run: Run) -> object:
    """The last iterate meets the stopping test, but the one before it was returned as x."""
    path = method.listed(run)
    unsure_unless(len(path) > 1)
    is_met = method.may_stop(problem, method.sizes(problem, path)[-1])
    return np.array_equal(run.x, path[-2]) and not np.array_equal(run.x, path[-1]) and is_met


@method_hint(*_ENDING, band=Band.DETAIL)
def rounded_answer(method: Iteration, _problem: Problem, run: Run) -> object:
    """x is the last iterate with some digits missing. Is it rounded before it is returned?"""
    found = method.listed(run)[-1]
    roundings = (np.round(found, digits) for digits in range(2, 13))
    is_rounded = any(np.allclose(run.x, each, 1e-15, 0) for each in roundings)
    return is_rounded and not np.array_equal(run.x, found) and len(method.listed(run)) > 2


def _left_at(method: Iteration, problem: Problem, run: Run) -> float:
    """The measure at x, where right steps led there and the stopping test was not met."""
    sizes = method.course_sizes(run)
    unsure_unless(method.obeys(run) and np.array_equal(run.x, method.course(run)[-1]))
    unsure_unless(not method.may_stop(problem, sizes).any())
    return float(sizes[-1])


@method_hint(*_ENDING, band=Band.DETAIL)
def stops_early(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but they end too soon. Is your stopping test the one that the docstring
    names, with the eps that was passed in?"""
    sizes = method.course_sizes(run)
    largest = sizes[np.isfinite(sizes)].max(initial=0)
    # The start itself may be within 100 times a coarse eps, so a run with no step gets less room.
    factor = 100 if len(sizes) > 1 else 10
    near = max(factor * problem.eps, math.sqrt(problem.eps), largest / 100)
    return _left_at(method, problem, run) <= near


@method_hint(*_ENDING, band=Band.SLIP)
def stops_far(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but the run ends long before the stopping test is met. What else can
    end your loop?"""
    return _left_at(method, problem, run) > problem.eps


@method_hint(Aspect.STOP, Aspect.EDGE, Aspect.RULE, band=Band.DETAIL)
def stops_late(method: Iteration, problem: Problem, run: Run) -> object:
    """The run went on after an iterate had met the stopping test. Is your test the one that the
    docstring names, and is it made at each new iterate, before the next step?"""
    if not (run.refused and "max_iter" in problem.options):  # going on, it may run into max_iter
        method.is_accurate(problem, run)
    return method.obeys(run) and len(method.path(run)) < len(method.course(run))


@method_hint(band=Band.SLIP)
def fails_after_stop(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, and they reached an iterate that meets the stopping test, but the
    function did not return there. Compare your test with the one that the docstring names. It
    must look at the newest iterate, before the next step."""
    endless = (Outcome.TOO_MANY_CALLS, Outcome.TOO_MANY_LINES, Outcome.TIMED_OUT)
    unsure_unless(run.refused or run.transcript.outcome in endless)
    unsure_unless(not method.why_hopeless(problem))
    has_begun = any(map(len, run.transcript.calls.values())) or run.unfinished_trace
    is_met = method.must_stop(problem, method.course_sizes(run)).any()
    return has_begun and method.obeys(run) and is_met


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def silent_failure(method: Iteration, problem: Problem, run: Run) -> object:
    """The function returned although the stopping test was not met. It must raise ArithmeticError
    when the loop runs out, or when it cannot go on."""
    unsure_unless(method.why_hopeless(problem) and run.transcript.outcome is Outcome.RETURNED)
    if not run.has_answer:
        return any(map(len, run.transcript.calls.values()))
    steps, size = len(method.course(run)) - 1, method.course_sizes(run)[-1]
    if steps >= method.limit(problem) > 1:
        return not method.may_stop(problem, method.course_sizes(run)).any()
    # A test that is too loose returns early too, but not far from eps.
    return problem.get("why") and steps != 1 and method.obeys(run) and size > 10 * problem.eps


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def wrong_exception(method: Iteration, problem: Problem, run: Run) -> object:
    """The failure is reported with another kind of exception. Raise ArithmeticError."""
    error, is_other = run.transcript.error, run.transcript.outcome is Outcome.RAISED
    return method.why_hopeless(problem) and is_other and error and error.is_deliberate


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def limit_too_high(method: Iteration, problem: Problem, run: Run) -> object:
    """The run went past max_iter. Does that argument limit your loop, with the default that the
    stub has, and is the count exact?"""
    if run.transcript.outcome is Outcome.TOO_MANY_CALLS:
        return bool(method.why_hopeless(problem)) and method.obeys(run)
    unsure_unless(run.has_answer and method.why_hopeless(problem))
    unsure_unless(method.may_stop(problem, method.course_sizes(run)).any())  # it ended too soon
    steps = len(method.course(run)) - 1
    unsure_unless(steps > method.limit(problem) or not problem.get("why"))
    return method.obeys(run) or steps > method.limit(problem) + 1


@method_hint(Aspect.EDGE, band=Band.DETAIL)
def limit_too_low(method: Iteration, problem: Problem, run: Run) -> object:
    """The function gave up before it had used max_iter. Is that your only limit, with the default
    that the stub has, and is each step counted once?"""
    unsure_unless(run.refused and problem.get("needs", math.inf) < method.limit(problem))
    visited = len(run.distinct(method.visits) if method.visits else method.implied(problem, run))
    unsure_unless(method.visits or visited < UNANSWERED_STEPS)  # the rest of the list is not known
    if method.visits and method.counted:  # trials leave no mark in the visits
        visited = max(len(run.distinct(name)) for name in run.transcript.calls)
    if not (run.transcript.calls or visited):  # there is nothing to read the steps from
        return True
    repeats_a_point = method.visits and len(run.calls(method.visits)) > 4 * visited
    unsure_unless(method.obeys(run) and 2 < visited <= problem.needs and not repeats_a_point)
    # A short run may have been ended by another fault. Then a higher limit does not help it.
    return visited > 20 or run.again(max_iter=10 * method.limit(problem)).has_answer


def stop_hints(method: Iteration) -> list[Hint]:
    """For a wrong ending of right steps. They go after a lab's own, which may be more exact."""
    ending = (previous_iterate, rounded_answer, stops_early, stops_far, stops_late)
    failing = (silent_failure, wrong_exception, limit_too_high, limit_too_low, fails_after_stop)
    return [make(method) for make in (*ending, *failing)]

"""Hints that several searches share. A docstring here is the hint shown."""

import numpy as np

from optlabs.authoring import Aspect, Band, Outcome, Problem, Run, hint, method_hint, unsure_unless

from .cut_promises import TwoProbes
from .parabola_promises import OneProbe
from .promises import ValueSearch
from .theory import eps_wide, holds, tolerance, tried


@hint()
def never_ends(_problem: Problem, run: Run) -> object:
    """The same few points are tried again and again. Check that every pass of the loop makes the
    bracket narrower, and that the stopping test can be met."""
    is_stuck = len(np.unique(run.calls("f")[-100:])) <= 4
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and is_stuck and len(tried(run)) > 1


@hint(band=Band.DETAIL, on_error=True)
def coarse_eps(problem: Problem, run: Run) -> object:
    """The error came on a problem whose eps is so large that no step is needed. Check what your
    code does when its loop does not run at all, or when a count is 0."""
    is_coarse = problem.b - problem.a <= 2 * problem.eps
    return run.transcript.error and is_coarse and len(tried(run)) <= 2


@hint(Aspect.COST, band=Band.DETAIL)
def evaluates_again(_problem: Problem, run: Run) -> object:
    """f was called again at points where its value was already known. Store each value together
    with its point, and reuse it."""
    count = len(run.calls("f"))
    return run.has_answer and count - len(run.distinct("f")) >= max(3, count / 4)


@method_hint(Aspect.COST, band=Band.DETAIL)
def unused_calls(method: TwoProbes | OneProbe, problem: Problem, run: Run) -> object:
    """f was called at points that no cut uses. Every call counts, also one whose value is only
    printed."""
    method.is_accurate(problem, run)
    method.follows_rule(problem, run)
    unused = method.unused(run)  # if they all come last, the search may just have gone on
    return unused and unused != tried(run)[-len(unused) :]


@method_hint(Aspect.ANSWER, Aspect.TRACE)
def stale_answer(method: ValueSearch, problem: Problem, run: Run) -> object:
    """x is the centre of an earlier bracket, and lies outside the last one. Compute x after the
    last cut."""
    brackets = method.listed(run)
    is_earlier = abs(brackets.mean(axis=1) - run.x) <= tolerance(problem)
    low, high = brackets[-1].tolist()
    return is_earlier.any() and holds(problem, low, high) and not low <= run.x <= high


def last_width(method: ValueSearch, problem: Problem, run: Run) -> float:
    """In units of eps, for a run whose cuts are right and whose x is in its last bracket."""
    low, high = method.course(run)[-1]
    unsure_unless(run.raw_trace is None or len(run.trace) <= len(method.course(run)) + 1)
    unsure_unless(method.obeys(run) and holds(problem, low, high) and low <= run.x <= high)
    if abs(run.x - (low + high) / 2) > tolerance(problem) and eps_wide(problem, (low, high)) > 2:
        # If a last cut were only missing from the list, the values would show it.
        unsure_unless(eps_wide(problem, ValueSearch.implied(method, problem, run)[-1]) > 2)
    return eps_wide(problem, (low, high))


@method_hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP, band=Band.DETAIL)
def stops_early(method: ValueSearch, problem: Problem, run: Run) -> object:
    """The cuts are right, but the search ends while the bracket is still a little too wide. Compare
    your stopping test with the one in the handout."""
    return 2 < last_width(method, problem, run) <= 12


@method_hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP)
def stops_far(method: ValueSearch, problem: Problem, run: Run) -> object:
    """The cuts are right, but the search ends while the bracket is still too wide. Check that eps
    is used as it is given, and that only a narrow bracket can end the loop."""
    return last_width(method, problem, run) > 2


@hint(Aspect.ANSWER, Aspect.STOP, Aspect.METHOD)
def returns_on_tie(problem: Problem, run: Run) -> object:
    """The search ended when two points had equal values. Equal values only show that the minimizer
    lies between the two points, so the search must go on."""
    unsure_unless(run.has_answer and len(tried(run)) > 1)
    left, right = sorted(sorted(tried(run), key=problem.f)[:2])
    is_tie = problem.f(left) == problem.f(right) and tried(run)[-1] in (left, right)
    return is_tie and right - left > 2 * problem.eps

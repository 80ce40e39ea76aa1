"""Hints that suit several methods. A docstring here is the hint that is shown.

A hint is asked about a failing run only. One that raises is taken to be unsure, and is left out.
"""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import RATIO, Bracket, blur, holds, losing_cut, made_up_ends, was_called

ANSWER = ("textbook", "accuracy")
COST = ("call_budget", "parabola_budget", "smooth_budget")


def _x(run: Run) -> float:
    return run.answer if isinstance(run.answer, float) else run.answer[0]


def width_of(bracket: Bracket) -> float:
    return bracket[1] - bracket[0]


def repeats(problem: Problem, run: Run) -> int:
    """How many calls of f came at a point already tried, to within rounding."""
    return int((np.diff(np.sort(run.calls("f"))) <= 100 * blur(problem)).sum())


def first_loss(problem: Problem, run: Run) -> tuple[Bracket, Bracket]:
    """The brackets before and after the cut that lost the minimizer, if it had moved one end."""
    brackets = run.answer[1]
    k = losing_cut(problem, brackets)
    assert k
    old, new = brackets[k - 1], brackets[k]
    assert new[0] < new[1] and (old[0] == new[0]) != (old[1] == new[1])
    return old, new


@hint("textbook")
def ignores_f(problem: Problem, run: Run) -> object:
    """The f that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("f"))


@hint(*ANSWER)
def returns_value(problem: Problem, run: Run) -> object:
    """The answer looks like the least value of f: is f(x) returned in place of x?"""
    f, c, eps = problem.f, problem.minimizer, problem.eps
    found = was_called(run, [c], 2 * eps) and abs(_x(run) - c) > 10 * eps
    return found and f(c) != 0 and f(c) <= _x(run) <= max(f(c - eps), f(c + eps))


@hint()
def only_x(problem: Problem, run: Run) -> object:
    """A single number came back: are the brackets returned along with x?"""
    return isinstance(run.transcript.value, float)


@hint()
def never_ends(problem: Problem, run: Run) -> object:
    """The same few points are tried over and over: does every pass of the loop shrink the bracket,
    and can the stop be met?"""
    stuck = len(np.unique(run.calls("f")[-100:])) <= 4
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and stuck


@hint("accuracy")
def coarse_eps(problem: Problem, run: Run) -> object:
    """Here eps is so large that little or nothing is left to do: does the code expect its loop
    to run at least once?"""
    raised = run.transcript.outcome in (Outcome.RAISED, Outcome.REFUSED)
    return raised and problem.b - problem.a <= 2 * problem.eps


@hint(*ANSWER, "trace")
def stale_answer(problem: Problem, run: Run) -> object:
    """The brackets close in on the minimizer, but x is not in the last one: is x computed after
    the final cut?"""
    x, brackets = run.answer
    low, high = brackets[-1]
    earlier = any(abs(x - (a + b) / 2) <= blur(problem) for a, b in brackets[:-1])
    return earlier and holds(problem, (low, high)) and not low <= x <= high


@hint(*ANSWER, "stays_inside")
def measured_from_zero(problem: Problem, run: Run) -> object:
    """One of the first probes would be right on an interval that starts at 0: is it measured
    from a?"""
    shares = run.calls("f")[:2] / (problem.b - problem.a)
    golden = np.abs(np.abs(shares - 0.5) - (RATIO - 0.5)).min() < 1e-6
    return problem.a != 0 and (golden or abs(shares.sum() - 1) < 1e-9)


@hint("trace")
def one_list_changed(problem: Problem, run: Run) -> object:
    """All the brackets are the same: is one list changed in place and appended again and again?"""
    brackets = run.answer[1]
    return len(brackets) > 2 and len(set(brackets)) == 1 and brackets[0] != (problem.a, problem.b)


@hint("trace")
def start_missing(problem: Problem, run: Run) -> object:
    """The list begins after the first cut: is (a, b) put in it before the loop?"""
    first = run.answer[1][0]
    return (first[0] == problem.a) != (first[1] == problem.b)


@hint("trace")
def listed_twice(problem: Problem, run: Run) -> object:
    """A bracket is listed twice in a row: is it appended just once per cut, after the cut?"""
    brackets = run.answer[1]
    return any(old == new for old, new in zip(brackets, brackets[1:]))


@hint("trace")
def cuts_unlisted(problem: Problem, run: Run) -> object:
    """f was called at many points, but hardly a cut is listed: is each new bracket appended?"""
    return len(run.answer[1]) <= 2 and len(run.distinct("f")) > 7


@hint("trace")
def ends_made_up(problem: Problem, run: Run) -> object:
    """A bracket ends at a point where f was never called: is each new end a probe?"""
    return made_up_ends(problem, run)


@hint(*COST)
def evaluates_again(problem: Problem, run: Run) -> object:
    """f was called again at points where its value was already known: are the values of the
    surviving points kept and reused?"""
    return run.answer and repeats(problem, run) >= max(3, len(run.calls("f")) / 4)


TRACE = [one_list_changed, start_missing, listed_twice, cuts_unlisted, ends_made_up]
ANY = [only_x, ignores_f, returns_value, never_ends, coarse_eps, stale_answer, *TRACE]

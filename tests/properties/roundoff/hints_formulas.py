"""Recognising common mistakes in roots, sums and differences. A docstring here is the hint."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .hints import is_rounded, raised
from .theory import ROOT_ERROR, U32, U, is_near, root_errors, was_called

# quadratic_roots


@hint()
def descending(problem: Problem, run: Run) -> bool:
    """The roots are right: are they put in ascending order, whatever the signs of a and b?"""
    return max(root_errors(problem, run.answer[::-1])) <= ROOT_ERROR


@hint()
def roots_negated(problem: Problem, run: Run) -> bool:
    """Both roots have the wrong sign: has the minus before b been lost?"""
    return max(root_errors(problem, (-run.answer[1], -run.answer[0]))) <= ROOT_ERROR


@hint("textbook", "both_roots")
def leading_coefficient(problem: Problem, run: Run) -> bool:
    """A root is off by a power of a: is the whole denominator in parentheses, and is the product
    of the roots c/a?"""
    return abs(problem.a) != 1 and any(
        is_near(found, due * problem.a**power)
        for found in run.answer
        for due in problem.roots
        for power in (1, 2, -1)
    )


@hint("cancellation")
def digits_cancelled(problem: Problem, run: Run) -> bool:
    """The error is that of subtracting two nearly equal numbers: for this sign of b, do b and the
    square root cancel? The small root can be had from the large one."""
    if raised(run, "ZeroDivisionError"):
        return problem.b**2 > 1e15 * abs(problem.a * problem.c)
    near, far = sorted(problem.roots, key=abs)
    return abs(min(run.answer, key=abs) - near) <= 4 * U * abs(far)


@hint("cancellation")
def small_root_estimated(problem: Problem, run: Run) -> bool:
    """The small root is exactly -c/b: is that not only an estimate, good to the ratio of the two
    roots?"""
    small, large = sorted(run.answer, key=abs)
    far = max(problem.roots, key=abs)
    return is_near(small, -problem.c / problem.b, 4 * U) and is_near(large, far, ROOT_ERROR)


@hint("zero_coefficient")
def sign_of_zero(problem: Problem, _run: Run) -> bool:
    """Here b is 0: what sign does your code give it? np.sign(0) is 0, and b/abs(b) is undefined."""
    return problem.b == 0


@hint("zero_coefficient")
def zero_root(problem: Problem, run: Run) -> bool:
    """Here c is 0, and so is one root: is anything divided by c, or by that root?"""
    value = run.transcript.value
    return problem.c == 0 and (run.refused or not np.isfinite(value).all())


@hint("both_roots")
def tolerance_for_zero(problem: Problem, run: Run) -> bool:
    """The coefficients or roots are tiny, but the roots are distinct: is a or the discriminant
    compared with a fixed tolerance?"""
    tiny = abs(problem.a) < 1e-20 or max(map(abs, problem.roots)) < 1e-14
    returned = run.transcript.outcome is Outcome.RETURNED
    return tiny and (not returned or run.answer[0] == run.answer[1] != 0)


# sum_float32


def _orders(problem: Problem, run: Run) -> set[str]:
    """The orders of adding one by one that give this very result."""
    terms = problem.terms
    assert run.answer != terms.max()  # too many mistakes give that
    orders = {"arrival": terms, "reversed": terms[::-1], "falling": -np.sort(-terms)}
    return {name for name, order in orders.items() if run.answer == float(np.cumsum(order)[-1])}


@hint("summation_order")
def order_of_arrival(problem: Problem, run: Run) -> bool:
    """That is the sum in the order of arrival: what happens to a small term added to a large total,
    and which terms should go first?"""
    return "arrival" in _orders(problem, run)


@hint("summation_order")
def order_reversed(problem: Problem, run: Run) -> bool:
    """That is the sum from the last term to the first: do the terms always arrive largest first?"""
    return _orders(problem, run) == {"reversed"}


@hint("summation_order")
def large_first(problem: Problem, run: Run) -> bool:
    """That is the sum with the largest terms first: which way should they be sorted?"""
    return _orders(problem, run) == {"falling"}


@hint("summation_order")
def small_terms_lost(problem: Problem, run: Run) -> bool:
    """The result is the largest term alone: the others are tiny, but what do they come to
    together?"""
    return run.answer == problem.terms.max()


@hint("textbook", "total")
def repeats_dropped(problem: Problem, run: Run) -> bool:
    """Equal terms were counted once: does the sorting drop repeats, as a set or np.unique does?"""
    distinct = np.unique(problem.terms)
    return len(distinct) < len(problem.terms) and is_near(run.answer, distinct.sum(), 8 * U32)


@hint("textbook", "total")
def term_left_out(problem: Problem, run: Run) -> bool:
    """The sum is short by exactly one term: does the loop cover the first and the last?"""
    short = problem.total - run.answer
    return len(problem.terms) > 2 and any(is_near(short, term, 1e-5) for term in problem.terms)


# The differences


def _rise(problem: Problem) -> float:
    return problem.slope * problem.h * (2 if problem.central else 1)


def _called_at(problem: Problem, run: Run, *steps: float) -> bool:
    calls = run.calls("f")
    return len(calls) == len(steps) and all(was_called(problem, calls, step) for step in steps)


def _right_points(problem: Problem, run: Run) -> bool:
    return _called_at(problem, run, 1, -1 if problem.central else 0)


@hint("textbook", "quotient")
def other_difference(problem: Problem, run: Run) -> bool:
    """f was called at the points of another difference: which two of x - h, x and x + h does this
    one need?"""
    pairs = ((0, 1), (-1, 0), (-1, 1))
    return not _right_points(problem, run) and any(_called_at(problem, run, *p) for p in pairs)


@hint("textbook", "quotient")
def other_step(problem: Problem, run: Run) -> bool:
    """f was called at another distance from x: is h used as it is given, not halved, scaled or
    replaced?"""
    return len(run.calls("f")) == 2 and not _right_points(problem, run)


@hint("textbook", "quotient")
def slope_negated(problem: Problem, run: Run) -> bool:
    """The sign is wrong: is the value on the left subtracted from the one on the right?"""
    return is_near(-run.answer, problem.slope)


@hint("textbook", "quotient")
def wrong_run(problem: Problem, run: Run) -> bool:
    """The two values of f are the right ones: is their whole difference divided by the distance
    between the two points?"""
    h = problem.h
    right, left = problem.f(problem.x + h), problem.f(problem.x - h * problem.central)
    slips = [_rise(problem) * factor for factor in (1, 1 / h, 0.5 / h, h / 2)]
    slips += [right - left / h, right - left / (2 * h)]
    found = any(is_near(run.answer, slip) for slip in slips if not is_near(slip, problem.slope))
    return _right_points(problem, run) and found


@hint("textbook", "quotient")
def extra_points(_problem: Problem, run: Run) -> bool:
    """f was called at more than two points: is this a formula of higher order than the one asked
    for?"""
    return len(run.distinct("f")) > 2 and run.answer is not None


@hint("textbook", "quotient")
def slope_rounded(problem: Problem, run: Run) -> bool:
    """Is the result rounded? A small slope then loses its digits."""
    return is_rounded(run.answer, problem.slope)


@hint("call_budget")
def value_recomputed(_problem: Problem, run: Run) -> bool:
    """f was called more than once at one point: can its value be kept in a variable?"""
    return len(run.distinct("f")) < len(run.calls("f"))


@hint("call_budget")
def centre_called(problem: Problem, run: Run) -> bool:
    """f was called at x itself: does the central difference need that value?"""
    return problem.central and was_called(problem, run.calls("f"), 0)


@hint("textbook", "quotient")
def ignores_f(_problem: Problem, run: Run) -> bool:
    """The f that was passed in was never called: is another function used in its place?"""
    return run.answer is not None and not len(run.calls("f"))


ROOTS = [
    *(descending, roots_negated, leading_coefficient, tolerance_for_zero, small_root_estimated),
    *(digits_cancelled, sign_of_zero, zero_root),
]
SUMS = [
    large_first,
    order_reversed,
    order_of_arrival,
    small_terms_lost,
    repeats_dropped,
    term_left_out,
]
DIFFERENCE = [
    *(ignores_f, other_difference, other_step, slope_negated, wrong_run),
    *(extra_points, slope_rounded, centre_called, value_recomputed),
]

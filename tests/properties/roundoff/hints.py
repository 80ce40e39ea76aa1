"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import math

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import ROOT_ERROR, U32, U, is_near, root_errors, was_called


def _is_rounded(found: float, due: float) -> bool:
    return any(found == round(due, places) != 0 for places in range(2, 15))


def _raised(run: Run, name: str) -> bool:
    return f"raised {name}" in run.transcript.trouble


# absolute_error and relative_error


@hint()
def negative_error(_problem: Problem, run: Run) -> bool:
    """An error is never negative: is every part of it taken in absolute value?"""
    return run.answer < 0


@hint()
def sizes_subtracted(problem: Problem, run: Run) -> bool:
    """The two numbers have opposite signs: is the absolute value taken of their difference, or of
    each of them first?"""
    gap = abs(abs(problem.exact) - abs(problem.approx))
    found = is_near(run.answer, gap) or is_near(run.answer, gap / abs(problem.approx))
    return problem.exact * problem.approx < 0 and found


@hint()
def relative_for_absolute(problem: Problem, run: Run) -> bool:
    """That is a relative error: should anything be divided here?"""
    return any(is_near(run.answer * abs(v), problem.gap) for v in (problem.approx, problem.exact))


@hint()
def error_rounded(problem: Problem, run: Run) -> bool:
    """Is the result rounded? A small error then loses its digits."""
    return _is_rounded(run.answer, problem.gap) or _is_rounded(run.answer, problem.share)


@hint()
def over_exact(problem: Problem, run: Run) -> bool:
    """That is the error over the exact value: which of the two does this course divide by?"""
    return is_near(run.answer, problem.gap / abs(problem.exact)) and problem.exact > problem.approx


@hint()
def in_percent(problem: Problem, run: Run) -> bool:
    """Is the result in percent? It should be a plain fraction."""
    return is_near(run.answer, 100 * problem.share)


@hint()
def not_divided(problem: Problem, run: Run) -> bool:
    """That is the absolute error: is it divided by abs(approx), however small that is?"""
    return is_near(run.answer, problem.gap)


@hint()
def padded_divisor(problem: Problem, run: Run) -> bool:
    """The result is far too small for a tiny approx: is the divisor padded, or compared with a
    tolerance? It is never 0."""
    return abs(problem.approx) < 1e-20 and 0 <= run.answer < problem.share / 100


# correct_digits


def _leading_place(problem: Problem) -> int:
    return int(f"{problem.value:.15e}".partition("e")[2])


def _rules_differ(problem: Problem) -> bool:
    return float(f"{problem.error:.15e}".partition("e")[0]) > 5


@hint()
def negative_count(_problem: Problem, run: Run) -> bool:
    """The error is larger than the value: what is the count when no digit is correct?"""
    return run.answer < 0


@hint("half_unit")
def sign_of_value(problem: Problem, run: Run) -> bool:
    """The value is negative: is its sign dropped before its digits are counted?"""
    return problem.value < 0 and _raised(run, "ValueError")


@hint("textbook")
def decimal_places(problem: Problem, run: Run) -> bool:
    """That is the number of correct places after the point: do the digits before it count too?"""
    place = _leading_place(problem)
    return place > 0 and run.answer == problem.digits - place - 1 > 0


@hint("textbook")
def fencepost(problem: Problem, run: Run) -> bool:
    """The count is off by one: how many places are there from the leading one to the last correct
    one, both included?"""
    return abs(run.answer - problem.digits) == 1 and problem.value == 3.635


@hint("half_unit")
def whole_unit_used(problem: Problem, run: Run) -> bool:
    """The error is over half a unit of the last digit counted: is half a unit the limit when strict
    is True, as it is by default?"""
    plain = _leading_place(problem) == 0 and problem.digits > 0
    return plain and _rules_differ(problem) and run.answer == problem.digits + 1


@hint("whole_unit")
def strict_ignored(problem: Problem, run: Run) -> bool:
    """That is the count to half a unit: does strict=False allow a whole unit?"""
    return _rules_differ(problem) and run.answer == problem.digits - 1


@hint("half_unit")
def leading_zeros(problem: Problem, run: Run) -> bool:
    """The value is below 1 and the count is too high: is the place of its first nonzero digit found
    correctly? Leading zeros do not count, and int() rounds a negative number up."""
    return abs(problem.value) < 1 and not _rules_differ(problem) and run.answer > problem.digits


@hint("half_unit")
def capped_count(problem: Problem, run: Run) -> bool:
    """Does the count stop at the digits that are written? The zeros after them count too."""
    written = len(f"{abs(problem.value):g}".replace(".", ""))
    return problem.digits > written + 1 and run.answer == written


@hint("half_unit")
def power_of_ten(problem: Problem, run: Run) -> bool:
    """The value is an exact power of ten: at which place does its leading digit stand?"""
    return problem.value in (1, 10, 100) and run.answer == problem.digits - 1


# propagate


def _terms(problem: Problem) -> np.ndarray:
    return problem.grad(problem.x) * problem.dx


@hint()
def one_bound(_problem: Problem, run: Run) -> bool:
    """A single number came back: are both bounds returned, as a pair?"""
    return isinstance(run.transcript.value, float)


@hint()
def bounds_exchanged(problem: Problem, run: Run) -> bool:
    """Is the absolute bound first and the relative one second?"""
    return is_near(run.answer[0], problem.relative) and is_near(run.answer[1], problem.absolute)


@hint()
def errors_cancel(problem: Problem, run: Run) -> bool:
    """Terms of opposite sign have cancelled: can the errors not all push the same way? Is each
    derivative taken in absolute value before the sum?"""
    terms = _terms(problem)
    return terms.min() < 0 < terms.max() and is_near(abs(run.answer[0]), abs(terms.sum()))


@hint()
def in_quadrature(problem: Problem, run: Run) -> bool:
    """That is the root of a sum of squares, an estimate for random errors: what is the worst
    case?"""
    terms = _terms(problem)
    return np.count_nonzero(terms) > 1 and is_near(run.answer[0], math.hypot(*terms))


@hint()
def one_term(problem: Problem, run: Run) -> bool:
    """The bound is the term of a single variable: are the terms of all of them added up?"""
    terms = np.abs(_terms(problem))
    return np.count_nonzero(terms) > 1 and any(is_near(run.answer[0], term) for term in terms)


@hint()
def gradient_unused(_problem: Problem, run: Run) -> bool:
    """grad was never called: are the derivatives estimated from f, when they are given exactly?"""
    return run.answer and not len(run.calls("grad")) and len(run.calls("f")) > 1


@hint()
def signed_value(problem: Problem, run: Run) -> bool:
    """The relative bound is negative: is the divisor the absolute value of f(x)?"""
    return run.answer[0] > 0 and is_near(-run.answer[1], problem.relative)


@hint()
def bound_in_percent(problem: Problem, run: Run) -> bool:
    """Is the relative bound in percent? It should be a plain fraction."""
    return problem.relative > 0 and is_near(run.answer[1], 100 * problem.relative)


@hint()
def wrong_divisor(problem: Problem, run: Run) -> bool:
    """The absolute bound is right: is it divided by abs(f(x)), at x itself and with nothing
    added?"""
    return is_near(run.answer[0], problem.absolute, 1e-13)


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
    if _raised(run, "ZeroDivisionError"):
        return problem.b**2 > 1e15 * abs(problem.a * problem.c)
    near, far = sorted(problem.roots, key=abs)
    found = min(run.answer, key=abs)
    estimate = is_near(found, -problem.c / problem.b, 4 * U)
    return not estimate and abs(found - near) <= 4 * U * abs(far)


@hint("cancellation")
def small_root_estimated(problem: Problem, run: Run) -> bool:
    """The small root is exactly -c/b: is that not only an estimate, good to the ratio of the two
    roots?"""
    return is_near(min(run.answer, key=abs), -problem.c / problem.b, 4 * U)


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


def _is_running_sum(run: Run, terms: np.ndarray) -> bool:
    return run.answer == float(np.cumsum(terms, dtype=np.float32)[-1])


def _telling(problem: Problem) -> bool:
    """Whether the terms arrive in no order, so that different orders give different sums."""
    steps = np.diff(problem.terms)
    return bool(steps.min() < 0 < steps.max())


@hint("summation_order")
def order_of_arrival(problem: Problem, run: Run) -> bool:
    """That is the sum in the order of arrival: what happens to a small term added to a large total,
    and which terms should go first?"""
    return _is_running_sum(run, problem.terms)


@hint("summation_order")
def order_reversed(problem: Problem, run: Run) -> bool:
    """That is the sum from the last term to the first: do the terms always arrive largest first?"""
    return _is_running_sum(run, problem.terms[::-1])


@hint("summation_order")
def large_first(problem: Problem, run: Run) -> bool:
    """That is the sum with the largest terms first: which way should they be sorted?"""
    descending = -np.sort(-problem.terms)
    as_given = _is_running_sum(run, problem.terms) or _is_running_sum(run, problem.terms[::-1])
    return _telling(problem) and _is_running_sum(run, descending) and not as_given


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


ABSOLUTE = [negative_error, sizes_subtracted, relative_for_absolute, error_rounded]
RELATIVE = [
    *(negative_error, over_exact, in_percent, not_divided, sizes_subtracted, error_rounded),
    padded_divisor,
]
DIGITS = [
    *(decimal_places, fencepost, negative_count, sign_of_value, whole_unit_used, strict_ignored),
    *(leading_zeros, capped_count, power_of_ten),
]
BOUNDS = [
    *(one_bound, bounds_exchanged, gradient_unused, errors_cancel, in_quadrature, one_term),
    *(signed_value, bound_in_percent, wrong_divisor),
]
ROOTS = [
    *(descending, roots_negated, leading_coefficient, tolerance_for_zero, small_root_estimated),
    *(digits_cancelled, sign_of_zero, zero_root),
]
SUMS = [large_first, order_reversed, order_of_arrival, repeats_dropped, term_left_out]
DIFFERENCE = [
    *(ignores_f, other_difference, other_step, slope_negated, wrong_run),
    *(centre_called, value_recomputed),
]

"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import math
from itertools import product

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Run,
    calls_nothing,
    formula_hints,
    hint,
    is_near,
)

from .theory import ROOT_ERROR, U32, U, called_at, root_errors

# absolute_error and relative_error


@hint(band=Band.SLIP)
def sizes_subtracted(problem: Problem, run: Run) -> bool:
    """The two numbers have opposite signs: is the absolute value taken of their difference, or of
    each of them first?"""
    gap = abs(abs(problem.exact) - abs(problem.approx))
    found = is_near(run.answer, gap) or is_near(run.answer, gap / abs(problem.approx))
    return problem.exact * problem.approx < 0 and found


@hint()
def relative_for_absolute(problem: Problem, run: Run) -> bool:
    """That is a relative error: should anything be divided here?"""
    sizes = {abs(problem.approx), abs(problem.exact)} - {1}
    return any(is_near(run.answer * size, problem.gap) for size in sizes)


@hint()
def small_error_lost(problem: Problem, run: Run) -> bool:
    """The two numbers differ by very little, and most of that is lost: is it rounded, compared
    with a tolerance, or divided by more than abs(approx)?"""
    return 0 <= run.answer < problem.share / 100 and problem.gap < 1e-9


@hint(band=Band.DETAIL)
def over_exact(problem: Problem, run: Run) -> bool:
    """That is the error over the exact value: which of the two does this course divide by?"""
    return is_near(run.answer, problem.gap / abs(problem.exact)) and problem.share > 1e-6


@hint(band=Band.DETAIL)
def in_percent(problem: Problem, run: Run) -> bool:
    """Is the relative error in percent? It should be a plain fraction."""
    due = problem.get("share") or problem.relative
    return due > 0 and is_near(np.ravel(run.answer)[-1], 100 * due)


@hint()
def not_divided(problem: Problem, run: Run) -> bool:
    """That is the absolute error: is it divided by abs(approx), however small that is?"""
    return is_near(run.answer, problem.gap)


# correct_digits


def _leading_place(problem: Problem) -> int:
    return int(f"{problem.value:.15e}".partition("e")[2])


def _rules_differ(problem: Problem) -> bool:
    return float(f"{problem.error:.15e}".partition("e")[0]) > 5


@hint(band=Band.DETAIL)
def none_correct(problem: Problem, run: Run) -> bool:
    """The error is far larger than the value: what is the count when no digit is correct?"""
    return problem.error > 10 * abs(problem.value) and run.answer in (-1, -2, 1)


def _written(problem: Problem) -> int:
    return len(f"{abs(problem.value):g}".replace(".", "").lstrip("0"))


@hint("textbook", "half_unit", band=Band.OTHER)
def written_digits(problem: Problem, run: Run) -> bool:
    """That is the number of digits written in value: does the count depend on the error?"""
    return problem.value == 512.4 and run.answer == _written(problem)


@hint("textbook", "half_unit", band=Band.IDEA)
def decimal_places(problem: Problem, run: Run) -> bool:
    """That is the number of correct places after the point: do the digits before it count too?"""
    return problem.value == 27.183 and run.answer == problem.digits - 2


@hint("textbook", "half_unit", band=Band.SLIP)
def fencepost(problem: Problem, run: Run) -> bool:
    """The count is off by one: how many places are there from the leading one to the last correct
    one, both included, and which way is each logarithm rounded?"""
    return abs(run.answer - problem.digits) == 1 and (problem.value, problem.error) == (
        3.635,
        0.003,
    )


@hint("half_unit", band=Band.SLIP)
def sign_of_value(problem: Problem, run: Run) -> bool:
    """The value is negative: is its sign dropped before its digits are counted?"""
    return problem.value < 0 and "raised ValueError" in run.transcript.trouble


@hint("half_unit", band=Band.SLIP)
def leading_zeros(problem: Problem, run: Run) -> bool:
    """The value is below 1 and the count is too high: is the place of its first nonzero digit found
    correctly? Leading zeros do not count, and int() rounds a negative number up."""
    excess = run.answer - problem.digits
    is_plain = problem.digits > 2 and not _rules_differ(problem)
    return is_plain and 0 < excess <= -_leading_place(problem)


@hint("half_unit", band=Band.SLIP)
def whole_unit_used(problem: Problem, run: Run) -> bool:
    """The error is over half a unit of the last digit counted: is half a unit the limit when strict
    is True, as it is by default?"""
    return (
        _rules_differ(problem) and run.answer == problem.digits + 1 > 1 and abs(problem.value) > 1
    )


@hint("whole_unit")
def strict_ignored(problem: Problem, run: Run) -> bool:
    """That is the count to half a unit: does strict=False allow a whole unit?"""
    return _rules_differ(problem) and run.answer == problem.digits - 1 > 0


@hint("half_unit", band=Band.SLIP)
def capped_count(problem: Problem, run: Run) -> bool:
    """Does the count stop at the digits that are written? The zeros after them count too."""
    return problem.digits > run.answer == _written(problem) > 3


@hint("half_unit", "whole_unit")
def power_of_ten(problem: Problem, run: Run) -> bool:
    """The value is a power of ten, or just below one: at which place does its leading digit stand,
    before any rounding?"""
    return (
        is_near(10 ** round(math.log10(abs(problem.value))), abs(problem.value), 1e-7)
        and abs(run.answer - problem.digits) == 1
    )


# propagate


def _terms(problem: Problem) -> np.ndarray:
    terms = problem.grad(problem.x) * problem.dx
    sizes = np.sort(np.abs(terms[terms != 0]))
    assert (sizes[1:] > 1.001 * sizes[:-1]).all()  # on equal terms, different mistakes look alike
    return terms


@hint(band=Band.SLIP)
def one_bound(problem: Problem, run: Run) -> bool:
    """A single number came back: are both bounds returned, as a pair?"""
    value = run.transcript.value
    return isinstance(value, float) and any(
        is_near(value, due) for due in (problem.absolute, problem.relative)
    )


@hint(band=Band.DETAIL)
def bounds_exchanged(problem: Problem, run: Run) -> bool:
    """Is the absolute bound first and the relative one second?"""
    return is_near(run.answer[0], problem.relative) and is_near(run.answer[1], problem.absolute)


@hint(band=Band.IDEA)
def gradient_unused(_problem: Problem, run: Run) -> bool:
    """grad was never called: are the derivatives estimated from f, when they are given exactly?"""
    return run.has_answer and not len(run.calls("grad")) and len(run.calls("f")) > 1


@hint(band=Band.SLIP)
def errors_cancel(problem: Problem, run: Run) -> bool:
    """The terms have kept their signs: can the errors not all push the same way? Is each derivative
    taken in absolute value before the sum?"""
    total = _terms(problem).sum()
    return is_near(abs(run.answer[0]), abs(total)) and not is_near(run.answer[0], problem.absolute)


@hint(band=Band.IDEA)
def in_quadrature(problem: Problem, run: Run) -> bool:
    """That is the root of a sum of squares, an estimate for random errors: what is the worst
    case?"""
    terms = _terms(problem)
    return len(terms[terms != 0]) > 1 and is_near(run.answer[0], math.hypot(*terms), 1e-13)


@hint(band=Band.SLIP)
def terms_left_out(problem: Problem, run: Run) -> bool:
    """The bound covers only some of the variables: are the terms of all of them added up?"""
    terms = np.abs(_terms(problem))
    parts = [*terms, *np.cumsum(terms), *np.cumsum(terms[::-1])]
    return any(is_near(run.answer[0], p, 1e-13) for p in parts if 0 < p < 0.9999 * problem.absolute)


@hint(band=Band.SLIP)
def wrong_divisor(problem: Problem, run: Run) -> bool:
    """The absolute bound is right: is it divided by abs(f(x)), at x itself and with nothing
    added?"""
    return is_near(run.answer[0], problem.absolute, 1e-13)


# quadratic_roots


@hint(band=Band.DETAIL)
def descending(problem: Problem, run: Run) -> bool:
    """The roots are right: are they put in ascending order, whatever the signs of a and b?"""
    return max(root_errors(problem, run.answer[::-1])) <= ROOT_ERROR


@hint(band=Band.SLIP)
def root_negated(problem: Problem, run: Run) -> bool:
    """The roots have the right sizes, but not the right signs: has a minus been lost?"""
    found, due = np.sort(np.abs(run.answer)), np.sort(np.abs(problem.roots))
    is_signed_wrong = sorted(np.sign(run.answer)) != sorted(np.sign(problem.roots))
    is_mirrored = is_near(np.sort(run.answer), -np.flip(problem.roots))
    return all(is_near(*pair, ROOT_ERROR) for pair in zip(found, due)) and (
        is_signed_wrong or is_mirrored
    )


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.SLIP)
def wrong_denominator(problem: Problem, run: Run) -> bool:
    """A root is off by a factor of a or of 2: is the whole denominator in parentheses, and is the
    product of the roots c/a?"""
    factors = {problem.a**m * 2.0**n for m, n in product((-1, 0, 1, 2), (-1, 0, 1))} - {1}
    wrong = [x for x in run.answer if not any(is_near(x, due) for due in problem.roots)]
    missed = [due for due in problem.roots if not any(is_near(x, due) for x in run.answer)]
    is_plain = 1e-3 < abs(problem.a) < 1e3
    scaled = [due * factor for due in missed for factor in factors]
    return is_plain and bool(wrong) and all(any(is_near(x, s) for s in scaled) for x in wrong)


@hint(Aspect.METHOD, band=Band.DETAIL)
def roots_rounded(problem: Problem, run: Run) -> bool:
    """The roots are the right ones, less some digits: are they rounded?"""
    roundings = ([round(root, places) for root in problem.roots] for places in range(2, 16))
    return all(run.answer) and list(run.answer) != problem.roots and list(run.answer) in roundings


@hint("cancellation")
def small_root_estimated(problem: Problem, run: Run) -> bool:
    """The small root is exactly -c/b: is that not only an estimate, good to the ratio of the two
    roots?"""
    small, large = sorted(run.answer, key=abs)
    far = max(problem.roots, key=abs)
    return is_near(small, -problem.c / problem.b, 4 * U) and is_near(large, far, ROOT_ERROR)


@hint("cancellation")
def digits_cancelled(problem: Problem, run: Run) -> bool:
    """The error is that of subtracting two nearly equal numbers: for this sign of b, do b and the
    square root cancel? The small root can be had from the large one."""
    if "raised ZeroDivisionError" in run.transcript.trouble:
        return problem.b**2 > 1e15 * abs(problem.a * problem.c)
    near, far = sorted(problem.roots, key=abs)
    small, large = sorted(run.answer, key=abs)
    return abs(near) > 1e-12 and abs(small - near) <= 4 * U * abs(far) and is_near(large, far, 0.9)


@hint("zero_coefficient")
def sign_of_zero(problem: Problem, _run: Run) -> bool:
    """Here b is 0: what sign does your code give it? np.sign(0) is 0, and b/abs(b) is undefined."""
    return problem.b == 0 and problem.roots[1] > 0.1


@hint("zero_coefficient")
def zero_root(problem: Problem, run: Run) -> bool:
    """Here c is 0, and so is one root: is anything divided by c, or by that root?"""
    return problem.c == 0 and (run.refused or not np.isfinite(run.transcript.value).all())


@hint("both_roots")
def tolerance_for_zero(problem: Problem, run: Run) -> bool:
    """The coefficients or roots are tiny, but the roots are distinct: is a or the discriminant
    compared with a fixed tolerance?"""
    is_tiny = abs(problem.a) < 1e-20 or max(map(abs, problem.roots)) < 1e-14
    has_returned = run.transcript.outcome is Outcome.RETURNED
    return is_tiny and (not has_returned or run.answer[0] == run.answer[1] != 0)


# sum_float32


def _orders(problem: Problem, run: Run) -> set[str]:
    """The orders of adding one by one that give this very result."""
    terms = problem.terms
    assert run.answer != terms.max()  # too many mistakes give that
    orders = {"arrival": terms, "reversed": terms[::-1], "falling": -np.sort(-terms)}
    return {name for name, order in orders.items() if run.answer == float(np.cumsum(order)[-1])}


@hint("summation_order", band=Band.IDEA)
def not_sorted(problem: Problem, run: Run) -> bool:
    """That is the sum in the order of arrival, or in its reverse: what happens to a small term
    added to a large total, and which terms should go first?"""
    orders = _orders(problem, run)
    return bool(orders) and "falling" not in orders


@hint("summation_order", band=Band.SLIP)
def large_first(problem: Problem, run: Run) -> bool:
    """That is the sum with the largest terms first: which way should they be sorted?"""
    return _orders(problem, run) == {"falling"}


@hint("summation_order")
def small_terms_lost(problem: Problem, run: Run) -> bool:
    """The result is the largest term alone: the others are tiny, but what do they come to
    together?"""
    return run.answer == problem.terms.max()


@hint(band=Band.SLIP)
def repeats_dropped(problem: Problem, run: Run) -> bool:
    """Equal terms were counted once: does the sorting drop repeats, as a set or np.unique does?"""
    distinct = np.unique(problem.terms)
    is_short = len(distinct) < len(problem.terms) - 1 and run.answer != distinct[-1]
    return is_short and is_near(run.answer, distinct.sum(), 2 * U32)


@hint(band=Band.SLIP)
def term_miscounted(problem: Problem, run: Run) -> bool:
    """The sum is off by exactly one term: does the loop take each once, the first and the last
    too?"""
    terms, miss = problem.terms, abs(problem.total - run.answer)
    ends = (terms[0], terms[-1], terms.min(), terms.max())
    return len(terms) > 1 and any(
        abs(miss - term) <= min(16 * U32 * problem.total, term / 10) for term in ends
    )


# The differences


def _called_just_at(run: Run, *steps: float) -> bool:
    return len(run.distinct("f")) == len(steps) and bool(called_at(run, steps).all())


def _has_right_points(problem: Problem, run: Run) -> bool:
    return _called_just_at(run, 1, -1 if problem.central else 0)


@hint("textbook", "quotient", band=Band.OTHER)
def other_difference(problem: Problem, run: Run) -> bool:
    """f was called at the points of another difference: which two of x - h, x and x + h does this
    one need?"""
    pairs = ((0, 1), (-1, 0), (-1, 1))
    return not _has_right_points(problem, run) and any(_called_just_at(run, *p) for p in pairs)


@hint("textbook", "quotient", band=Band.OTHER)
def extra_points(_problem: Problem, run: Run) -> bool:
    """f was called at more than two points: is this a formula of higher order than the one asked
    for?"""
    return len(run.distinct("f")) > 2 and run.has_answer


@hint("textbook", "quotient", band=Band.SLIP)
def other_step(problem: Problem, run: Run) -> bool:
    """f was called at another distance from x: is h used as it is given, not halved, scaled or
    replaced?"""
    left, right = np.sort(run.distinct("f")) - problem.x
    is_same_kind = is_near(-left, right, 1e-3) if problem.central else left == 0
    return is_same_kind and not _has_right_points(problem, run)


@hint("textbook", "quotient", band=Band.SLIP)
def wrong_run(problem: Problem, run: Run) -> bool:
    """The two values of f are the right ones: is their whole difference divided by the
    distance between the two points?"""
    is_sized_right = is_near(abs(run.answer), abs(problem.slope), 1e-3)
    return _has_right_points(problem, run) and not is_sized_right


@hint("call_budget")
def value_recomputed(_problem: Problem, run: Run) -> bool:
    """f was called more than once at one point: can its value be kept in a variable?"""
    return len(run.distinct("f")) < len(run.calls("f"))


@hint("call_budget")
def centre_called(problem: Problem, run: Run) -> bool:
    """f was called at x itself: does the central difference need that value?"""
    return problem.central and bool(called_at(run, 0))


ABSOLUTE = [
    sizes_subtracted,
    relative_for_absolute,
    *formula_hints(lambda problem: problem.gap),
    small_error_lost,
]
RELATIVE = [
    *(over_exact, in_percent, not_divided, sizes_subtracted),
    *formula_hints(lambda problem: problem.share),
    small_error_lost,
]
DIGITS = [
    *(
        written_digits,
        decimal_places,
        fencepost,
        sign_of_value,
        capped_count,
        leading_zeros,
        whole_unit_used,
    ),
    *(power_of_ten, strict_ignored, none_correct),
    *formula_hints(lambda problem: problem.digits, "half_unit"),
]
BOUNDS = [
    *(calls_nothing, one_bound, bounds_exchanged, in_percent, gradient_unused, errors_cancel),
    *(in_quadrature, terms_left_out),
    *formula_hints(lambda problem: problem.absolute, found=lambda run: run.answer[0]),
    *formula_hints(lambda problem: problem.relative, found=lambda run: run.answer[1]),
    wrong_divisor,
]
ROOTS = [
    *(descending, root_negated, wrong_denominator, tolerance_for_zero, small_root_estimated),
    *(digits_cancelled, roots_rounded, sign_of_zero, zero_root),
]
SUMS = [not_sorted, large_first, small_terms_lost, repeats_dropped, term_miscounted]
DIFFERENCE = [
    *(calls_nothing, other_difference, extra_points, other_step, wrong_run),
    *formula_hints(lambda problem: problem.slope, "textbook", "quotient"),
    *(centre_called, value_recomputed),
]

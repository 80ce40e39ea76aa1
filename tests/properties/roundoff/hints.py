"""Recognising common mistakes in errors, digits and bounds. A docstring here is the hint."""

import math

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .theory import is_near


def is_rounded(found: float, due: float) -> bool:
    return any(found == round(due, places) != 0 for places in range(2, 15))


def raised(run: Run, name: str) -> bool:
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
    return is_rounded(run.answer, problem.gap) or is_rounded(run.answer, problem.share)


@hint()
def error_vanishes(problem: Problem, run: Run) -> bool:
    """The two numbers differ, if only a little, yet the error is 0: is it rounded, or
    compared with a tolerance?"""
    return run.answer == 0 and 0 < problem.gap < 1e-9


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
def never_zero(problem: Problem, run: Run) -> bool:
    """The error exceeds even the leading digit's place: can your count be 0?"""
    return problem.error > 10 * abs(problem.value) and run.answer == 1


@hint("half_unit")
def sign_of_value(problem: Problem, run: Run) -> bool:
    """The value is negative: is its sign dropped before its digits are counted?"""
    return problem.value < 0 and raised(run, "ValueError")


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
    return _rules_differ(problem) and run.answer == problem.digits - 1 > 0


@hint("half_unit")
def leading_zeros(problem: Problem, run: Run) -> bool:
    """The value is below 1 and the count is too high: is the place of its first nonzero digit found
    correctly? Leading zeros do not count, and int() rounds a negative number up."""
    too_many = run.answer > problem.digits > 0
    plain = problem.error > 1e-9 and not _rules_differ(problem)  # else a tolerance may be at fault
    return abs(problem.value) < 1 and plain and too_many


@hint("half_unit")
def capped_count(problem: Problem, run: Run) -> bool:
    """Does the count stop at the digits that are written? The zeros after them count too."""
    written = len(f"{abs(problem.value):g}".replace(".", ""))
    return problem.digits > written + 1 and run.answer == written


@hint("half_unit")
def value_rounded_up(problem: Problem, run: Run) -> bool:
    """The value is just below a power of ten: is it rounded before its leading place is found?"""
    return 9.9999 < problem.value < 10 and run.answer == problem.digits + 1


@hint("half_unit")
def power_of_ten(problem: Problem, run: Run) -> bool:
    """The value is an exact power of ten: at which place does its leading digit stand?"""
    return problem.value in (1, 10, 100) and run.answer == problem.digits - 1


# propagate


def _terms(problem: Problem) -> np.ndarray:
    terms = problem.grad(problem.x) * problem.dx
    sizes = np.sort(np.abs(terms[terms != 0]))
    assert (sizes[1:] > 1.001 * sizes[:-1]).all()  # on equal terms, different mistakes look alike
    return terms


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
def variables_left_out(problem: Problem, run: Run) -> bool:
    """The bound covers only the first few variables: does the sum run over the whole of x?"""
    partial = np.cumsum(np.abs(_terms(problem)))[1:-1]
    return any(is_near(run.answer[0], p) and p < 0.99 * problem.absolute for p in partial)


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
    return is_near(run.answer[0], problem.absolute, 1e-13) and run.answer[1] != 1


ABSOLUTE = [negative_error, sizes_subtracted, relative_for_absolute, error_rounded, error_vanishes]
RELATIVE = [
    *(negative_error, over_exact, in_percent, not_divided, sizes_subtracted, error_rounded),
    padded_divisor,
]
DIGITS = [
    *(decimal_places, fencepost, negative_count, sign_of_value, whole_unit_used, strict_ignored),
    *(leading_zeros, capped_count, power_of_ten, value_rounded_up, never_zero),
]
BOUNDS = [
    *(one_bound, bounds_exchanged, gradient_unused, errors_cancel, in_quadrature, one_term),
    *(variables_left_out, signed_value, bound_in_percent, wrong_divisor),
]

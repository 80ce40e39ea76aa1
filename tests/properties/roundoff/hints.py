"""Hints for the roundoff lab. A docstring here is the hint that is shown."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from optlabs.authoring import (
    ULP,
    Aspect,
    Band,
    Outcome,
    Problem,
    Rival,
    Run,
    calls_nothing,
    formula_hints,
    hint,
    is_near,
    rival_hints,
    same_result,
    tr,
    unsure_unless,
)

from .theory import ROOT_ERROR, U32, U, called_at, root_errors


def _gives(name: str, band: Band, text: str, *formulas: Callable[[Problem], Any]) -> Rival:
    """A mistake whose result is that of one of the formulas."""
    return Rival(name, band, text, *({"formula": formula} for formula in formulas))


def _in_place_of(fact: str, **options: Any) -> Callable[..., object]:
    """Compares a result with a formula of `_gives`, or else with the right answer in that fact."""
    return same_result(lambda p, formula=lambda p: p.get(fact): formula(p), **options)


# absolute_error and relative_error


def _sizes_apart(problem: Problem) -> float:
    return abs(abs(problem.exact) - abs(problem.approx))


_ERROR_RIVALS = [
    _gives(
        "sizes_subtracted",
        Band.SLIP,
        tr(
            "The absolute values of the two numbers were subtracted, which is wrong when their "
            "signs differ. Subtract first, and then take the absolute value."
        ),
        _sizes_apart,
        lambda p: _sizes_apart(p) / abs(p.approx),
    ),
    _gives(
        "not_subtracted",
        Band.OTHER,
        tr("The result is the size of one of the two numbers. An error needs their difference."),
        lambda p: abs(p.exact),
        lambda p: abs(p.approx),
    ),
]
_FOR_ABSOLUTE = _gives(
    "relative_for_absolute",
    Band.IDEA,
    tr("The result is a relative error. The absolute error is not divided by anything."),
    lambda p: p.share,
    lambda p: p.gap / abs(p.exact),
)
_FOR_RELATIVE = [
    _gives(
        "over_exact",
        Band.DETAIL,
        tr("The error was divided by the exact value. This course divides by the approximation."),
        lambda p: p.gap / abs(p.exact),
    ),
    _gives(
        "in_percent",
        Band.DETAIL,
        tr("The relative error is in percent. Return it as a plain fraction."),
        lambda p: 100 * p.share,
    ),
    _gives(
        "not_divided",
        Band.IDEA,
        tr("The result is the absolute error. Divide it by abs(approx)."),
        lambda p: p.gap,
    ),
]


def _is_guarded(found: float, top: float, bottom: float) -> bool:
    """Whether found is top / abs(bottom), with a small round number in the divisor."""
    guards = np.array([ULP, *10.0 ** -np.arange(3, 31)])
    divisors = abs(bottom) + guards, abs(bottom + guards), np.maximum(abs(bottom), guards)
    is_plain = is_near(found, top / abs(bottom), 4 * ULP)
    return not is_plain and (abs(top / np.array(divisors) - found) <= 2 * ULP * found).any()


@hint(band=Band.DETAIL)
def divisor_guarded(problem: Problem, run: Run) -> bool:
    """A small fixed number was added to the divisor, or used as its lower limit. That spoils the
    result when approx is tiny, so divide by abs(approx) alone."""
    return _is_guarded(run.answer, abs(problem.exact - problem.approx), problem.approx)


@hint()
def small_error_lost(problem: Problem, run: Run) -> bool:
    """The two numbers are very close, and the result is 0 although they differ. Do not round the
    result, and do not compare with a tolerance."""
    return run.answer == 0 and 0 < problem.gap < 1e-7


# correct_digits


def _leading_place(number: float) -> int:
    return int(f"{number:.15e}".partition("e")[2])


def _led_by(place: Callable[[float], float]) -> Callable[[Problem], float]:
    """The count, if that function gave the place of the leading digit."""
    return lambda p: max(0, p.digits - _leading_place(p.value) + place(abs(p.value)))


def _natural_count(problem: Problem, leading: Callable[[float], float]) -> int:
    """The count, if the lowest correct place came from a natural logarithm."""
    lowest = math.log(problem.error * (2 if problem.get("strict", True) else 1))
    return max(0, math.floor(leading(abs(problem.value))) - math.ceil(lowest) + 1)


def _written(problem: Problem) -> int:
    return len(str(abs(problem.value)).replace(".", "").strip("0"))


def _rules_differ(problem: Problem) -> bool:
    return float(f"{problem.error:.15e}".partition("e")[0]) > 5


def _count(run: Run) -> int:
    unsure_unless(run.problem.error < abs(run.problem.value) / 4)  # or else many mistakes give 0
    return run.answer


# Small whole numbers often agree by chance, so the rivals that change few results come first.
_DIGIT_RIVALS = [
    _gives(
        "whole_unit_used",
        Band.SLIP,
        tr(
            "The last digit counted has an error of more than half a unit. Half a unit is the "
            "limit when strict is True, as it is by default."
        ),
        lambda p: p.digits + (_rules_differ(p) and p.get("strict", True)),
    ),
    _gives(
        "leading_zeros",
        Band.SLIP,
        tr(
            "The value is below 1, and zeros before its first nonzero digit were counted. Check "
            "the place of the leading digit. Note that int() rounds a negative number up."
        ),
        _led_by(lambda size: int(math.log10(size))),
        _led_by(lambda size: max(0, _leading_place(size))),
    ),
    _gives(
        "natural_log",
        Band.SLIP,
        tr("The count is what a natural logarithm gives. Decimal places need log10, not log."),
        _led_by(lambda size: math.floor(math.log(size))),
        lambda p: _natural_count(p, math.log),
        lambda p: _natural_count(p, math.log10),
    ),
    _gives(
        "fencepost",
        Band.SLIP,
        tr(
            "The count is off by one. Both the leading place and the lowest correct place count. "
            "Check that, and which way each logarithm is rounded."
        ),
        lambda p: p.digits + 1,
        lambda p: p.digits - 1,
    ),
    _gives(
        "decimal_places",
        Band.IDEA,
        tr(
            "The result is the number of correct places after the decimal point. Count from the "
            "first nonzero digit of the value, wherever it is."
        ),
        _led_by(lambda _size: -1),
    ),
]


@hint("textbook", band=Band.OTHER)
def error_unused(problem: Problem, run: Run) -> bool:
    """The result is the number of digits before the decimal point. It must depend on error."""
    return run.answer == _leading_place(problem.value) + 1


@hint("textbook", band=Band.OTHER)
def written_digits(problem: Problem, run: Run) -> bool:
    """The result is the number of digits written in value. It must depend on error."""
    return run.answer == _written(problem) > problem.digits + 1


@hint("half_unit", band=Band.SLIP)
def capped_count(problem: Problem, run: Run) -> bool:
    """The count stops at the last digit that is written. The zeros after it count too."""
    return problem.digits > run.answer == _written(problem)


@hint("half_unit", "whole_unit", on_error=True)
def sign_of_value(problem: Problem, run: Run) -> object:
    """The value is negative, and a negative number has no logarithm. Use its absolute value."""
    error = run.transcript.error
    return problem.value < 0 and error and error.kind == "ValueError" and not error.is_deliberate


@hint("whole_unit")
def strict_ignored(problem: Problem, run: Run) -> bool:
    """The result is the count for half a unit. With strict=False, a whole unit is allowed."""
    return _rules_differ(problem) and run.answer == problem.digits - 1 > 0


@hint("half_unit", "whole_unit")
def power_of_ten(problem: Problem, run: Run) -> bool:
    """The value is a power of ten or very close to one, and the count is off by one. Check the
    place of its leading digit, and that the value is not rounded first."""
    is_power = is_near(10 ** round(math.log10(abs(problem.value))), abs(problem.value), 1e-7)
    return is_power and abs(run.answer - problem.digits) == 1


@hint(band=Band.DETAIL)
def none_correct(problem: Problem, run: Run) -> bool:
    """The error is so large that no digit is correct. The result must then be 0."""
    return problem.digits == 0 != run.answer <= 1


# propagate


def _terms(problem: Problem) -> np.ndarray:
    terms = problem.grad(problem.x) * problem.dx
    sizes = np.sort(np.abs(terms[terms != 0]))
    unsure_unless((sizes[1:] > 1.001 * sizes[:-1]).all())  # on equal terms, mistakes look alike
    return terms


_BOUND_RIVALS = [
    _gives(
        "errors_cancel",
        Band.SLIP,
        tr(
            "The terms were added with their signs, so they can cancel. In the worst case all the "
            "errors act in one direction, so take the absolute value of each term."
        ),
        lambda p: _terms(p).sum(),
        lambda p: abs(_terms(p).sum()),
    ),
    _gives(
        "in_quadrature",
        Band.IDEA,
        tr(
            "The result is the square root of a sum of squares. That estimates random errors, but "
            "it is not a bound. Add the absolute values of the terms."
        ),
        lambda p: math.hypot(*_terms(p)),
    ),
    _gives(
        "errors_unused",
        Band.IDEA,
        tr("The derivatives were added without their errors. Multiply each one by its dx[i]."),
        lambda p: np.abs(p.grad(p.x)).sum(),
    ),
]


@hint(band=Band.SLIP)
def one_bound(problem: Problem, run: Run) -> bool:
    """Only one of the two bounds was returned. Return the pair (absolute, relative)."""
    value = run.transcript.value
    bounds = problem.absolute, problem.relative
    return isinstance(value, float) and any(is_near(value, bound) for bound in bounds)


@hint(band=Band.DETAIL)
def bounds_exchanged(problem: Problem, run: Run) -> bool:
    """The bounds are in the wrong order. The absolute bound comes first."""
    return is_near(run.answer[0], problem.relative) and is_near(run.answer[1], problem.absolute)


@hint(band=Band.IDEA)
def gradient_unused(_problem: Problem, run: Run) -> bool:
    """grad was never called, and f was called at several points. Take the exact derivatives from
    grad."""
    return run.has_answer and not len(run.calls("grad")) and len(run.distinct("f")) > 1


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.OTHER)
def no_derivatives(_problem: Problem, run: Run) -> bool:
    """grad was never called. The effect of each error on f depends on a partial derivative."""
    return run.has_answer and not len(run.calls("grad"))


@hint(band=Band.SLIP)
def terms_left_out(problem: Problem, run: Run) -> bool:
    """The bound covers only some of the variables. Add the terms of all of them."""
    terms = np.abs(_terms(problem))
    parts = [*terms, *np.cumsum(terms), *np.cumsum(terms[::-1])]
    return any(is_near(run.answer[0], p, 1e-13) for p in parts if 0 < p < 0.9999 * problem.absolute)


def _divisor(problem: Problem, run: Run) -> float:
    """What the run divided its own absolute bound by, in units of abs(f(x))."""
    absolute, relative = run.answer
    unsure_unless(absolute and relative and not bounds_exchanged.applies(problem, run))
    return absolute / relative / abs(problem.f(problem.x))


@hint("textbook", "relative_bound", band=Band.DETAIL)
def in_percent(problem: Problem, run: Run) -> bool:
    """The relative bound is in percent. Return it as a plain fraction."""
    return is_near(_divisor(problem, run), 0.01)


@hint("textbook", "relative_bound", band=Band.SLIP)
def signed_divisor(problem: Problem, run: Run) -> bool:
    """The bound was divided by f(x), which is negative here. Divide by abs(f(x))."""
    return problem.f(problem.x) < 0 < run.answer[0] and is_near(_divisor(problem, run), -1)


@hint("textbook", "relative_bound", band=Band.DETAIL)
def bound_guarded(problem: Problem, run: Run) -> bool:
    """A small fixed number was added to the divisor, or used as its lower limit. That spoils the
    relative bound when f(x) is tiny, so divide by abs(f(x)) alone."""
    return _is_guarded(run.answer[1], run.answer[0], problem.f(problem.x))


@hint("textbook", "relative_bound", band=Band.SLIP)
def wrong_divisor(problem: Problem, run: Run) -> bool:
    """The relative bound is not your absolute bound divided by abs(f(x)). Check the divisor."""
    return not is_near(abs(_divisor(problem, run)), 1, 1e-3)


# quadratic_roots


@hint(band=Band.DETAIL)
def descending(problem: Problem, run: Run) -> bool:
    """The roots are right, but the larger one comes first. Sort them, whatever the signs of a and b
    are."""
    return max(root_errors(problem, run.answer[::-1])) <= ROOT_ERROR


@hint(band=Band.SLIP)
def root_negated(problem: Problem, run: Run) -> bool:
    """The roots have the right sizes, but at least one has the wrong sign. Check the minus signs in
    your formulas."""
    sizes = zip(np.sort(np.abs(run.answer)), np.sort(np.abs(problem.roots)))
    is_sized_right = all(is_near(*pair, ROOT_ERROR) for pair in sizes)
    return is_sized_right and max(root_errors(problem, sorted(run.answer))) > ROOT_ERROR


@hint("textbook", "both_roots", band=Band.OTHER)
def no_square_root(problem: Problem, run: Run) -> bool:
    """The two numbers are simple ratios of the coefficients, and neither is a root. The roots need
    the square root of the discriminant."""
    a, b, c = problem.a, problem.b, problem.c
    unsure_unless(b and 1e-3 < abs(a) < 1e3 and max(map(abs, problem.roots)) > 1e-3)
    ratios = b / a, b / (2 * a), c / a, c / b, 0
    is_ratio = all(any(is_near(abs(x), abs(ratio)) for ratio in ratios) for x in run.answer)
    return is_ratio and not any(is_near(x, root) for x, root in product(run.answer, problem.roots))


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.SLIP)
def wrong_denominator(problem: Problem, run: Run) -> bool:
    """A root is off by a factor that is made of a and 2. Check each denominator and its
    parentheses, and that the product of the roots is c/a."""
    unsure_unless(1e-3 < abs(problem.a) < 1e3)
    factors = {problem.a**m * 2.0**n for m, n in product((-1, 0, 1, 2), range(-2, 3))} - {1}
    wrong = [x for x in run.answer if not any(is_near(x, root) for root in problem.roots)]
    missed = [root for root in problem.roots if not any(is_near(x, root) for x in run.answer)]
    scaled = [root * factor for root in missed for factor in factors]
    return bool(wrong) and all(any(is_near(x, each) for each in scaled) for x in wrong)


@hint("textbook", "both_roots", band=Band.SLIP)
def wrong_discriminant(problem: Problem, run: Run) -> bool:
    """The formula for a root is used with a wrong number in place of sqrt(b**2 - 4*a*c). Check the
    discriminant and its square root."""
    a, b, c = problem.a, problem.b, problem.c
    right = b * b - 4 * a * c
    wrong = [b * b - term for term in (-4 * a * c, a * c, 2 * a * c, 4 * c)] + [right * right]
    used = [(2 * a * x + b) * (2 * a * x + b) for x in run.answer]
    return any(
        is_near(*pair) and not is_near(pair[1], right, 1e-6) for pair in product(used, wrong)
    )


@hint("textbook", "both_roots", band=Band.SLIP)
def one_root_wrong(problem: Problem, run: Run) -> bool:
    """One root is right, but the other one is missing from the result. Check its formula, and that
    both roots are returned."""
    misses = [min(abs(x - root) / abs(root) for x in run.answer) for root in problem.roots if root]
    return min(misses) <= ROOT_ERROR and max(misses) > 1e-3


@hint(Aspect.METHOD, band=Band.DETAIL)
def roots_rounded(problem: Problem, run: Run) -> bool:
    """The roots are right, but they have been rounded. Return them with all their digits."""
    roundings = ([round(root, places) for root in problem.roots] for places in range(2, 16))
    return all(run.answer) and list(run.answer) != problem.roots and list(run.answer) in roundings


@hint("cancellation")
def small_root_estimated(problem: Problem, run: Run) -> bool:
    """The small root is exactly -c/b. That is only an estimate, and its relative error is about the
    ratio of the two roots."""
    (small, large), far = sorted(run.answer, key=abs), max(problem.roots, key=abs)
    return is_near(small, -problem.c / problem.b, 4 * U) and is_near(large, far, ROOT_ERROR)


def _cancelled(problem: Problem, run: Run) -> list[bool]:
    """For the small root and the large one, whether it has lost the digits that cancel."""
    roots, found = sorted(problem.roots, key=abs), sorted(run.answer, key=abs)
    unsure_unless(abs(roots[0]) > 1e-12)  # rounding can also lose a smaller one
    errors, most = [abs(x / root - 1) for x, root in zip(found, roots)], abs(roots[1] / roots[0])
    unsure_unless(max(errors) <= 4 * U * most)
    return [error > ROOT_ERROR for error in errors]


@hint("cancellation", band=Band.IDEA)
def school_formula(problem: Problem, run: Run) -> bool:
    """One root is accurate, but the other has the error that comes from subtracting two nearly
    equal numbers. Compute it from the accurate root and the product of the roots."""
    return sum(_cancelled(problem, run)) == 1


@hint("cancellation")
def digits_cancelled(problem: Problem, run: Run) -> bool:
    """The roots have the error that comes from subtracting two nearly equal numbers. Choose the
    sign of the square root so that it does not cancel with b."""
    return any(_cancelled(problem, run))


@hint("zero_coefficient", on_error=True)
def sign_of_zero(problem: Problem, run: Run) -> bool:
    """Here b is 0. Check which sign your code gives it, because np.sign(0) is 0 and b/abs(b) is
    undefined."""
    return problem.b == 0 and (_divided_by_zero(run) or 0 in run.answer)


@hint("zero_coefficient", on_error=True)
def zero_root(problem: Problem, run: Run) -> bool:
    """Here c is 0, so one root is 0. Check whether your code divides by c or by that root."""
    return problem.c == 0 and _divided_by_zero(run)


def _divided_by_zero(run: Run) -> bool:
    """Python raises an error for that, and NumPy returns inf or nan."""
    error, value = run.transcript.error, run.transcript.value
    numbers = value if isinstance(value, list | np.ndarray) else ()
    is_lost = any(isinstance(x, float) and not math.isfinite(x) for x in numbers)
    return is_lost or (error is not None and error.kind == "ZeroDivisionError")


@hint("both_roots")
def tolerance_for_zero(problem: Problem, run: Run) -> bool:
    """The coefficients or the roots are tiny here, but there are two different roots. Do not
    compare a or the discriminant with a fixed tolerance."""
    is_tiny = abs(problem.a) < 1e-20 or max(map(abs, problem.roots)) < 1e-11
    has_returned = run.transcript.outcome is Outcome.RETURNED
    return is_tiny and (not has_returned or run.answer[0] == run.answer[1])


# sum_float32


def _orders(problem: Problem, run: Run) -> set[str]:
    """The orders of adding one by one that give this very result."""
    terms = problem.terms
    unsure_unless(run.answer != terms.max())  # too many mistakes give that
    orders = {"arrival": terms, "reversed": terms[::-1], "falling": -np.sort(-terms)}
    return {name for name, order in orders.items() if run.answer == float(np.cumsum(order)[-1])}


@hint("summation_order", band=Band.IDEA)
def not_sorted(problem: Problem, run: Run) -> bool:
    """The result is the sum in the order of arrival, or in the reverse order. A small term loses
    its digits when it is added to a large total, so add the small terms first."""
    orders = _orders(problem, run)
    return bool(orders) and "falling" not in orders


@hint("summation_order", band=Band.SLIP)
def large_first(problem: Problem, run: Run) -> bool:
    """The result is the sum with the largest terms first. Sort them in ascending order."""
    return _orders(problem, run) == {"falling"}


@hint("textbook", "total", band=Band.OTHER)
def one_term(problem: Problem, run: Run) -> bool:
    """The result is just one of the terms. All of them must be added to the total."""
    return len(problem.terms) > 2 and bool((problem.terms == run.answer).any())


@hint("summation_order")
def small_terms_lost(problem: Problem, run: Run) -> bool:
    """The result is the largest term alone. The other terms are tiny, but together they count."""
    return run.answer == problem.terms.max()


@hint(band=Band.SLIP)
def repeats_dropped(problem: Problem, run: Run) -> bool:
    """Equal terms were counted only once. A set and np.unique both drop repeats."""
    distinct = np.unique(problem.terms)
    is_short = len(distinct) < len(problem.terms) - 1 and run.answer != distinct[-1]
    return is_short and is_near(run.answer, distinct.sum(), 2 * U32)


@hint(band=Band.SLIP)
def term_miscounted(problem: Problem, run: Run) -> bool:
    """The sum is off by exactly one term. Check that the loop takes each term once, also the first
    and the last one."""
    terms, miss = problem.terms, abs(problem.total - run.answer)
    ends = map(float, (terms[0], terms[-1], terms.min(), terms.max()))
    return len(terms) > 1 and any(
        abs(miss - term) <= min(16 * U32 * problem.total, term / 10) for term in ends
    )


# The differences


def _quotient(
    problem: Problem,
    steps: tuple[int, int] | None = None,
    formula: Callable[[float, float, float], float] = lambda p, q, width: (p - q) / width,
) -> float:
    """`formula` gets the values at the two points, and the distance between the points."""
    ahead, behind = steps or (1, -problem.central)
    values = [problem.f(problem.x + step * problem.h) for step in (ahead, behind)]
    return formula(values[0], values[1], (ahead - behind) * problem.h)


_DIFFERENCE_RIVALS = rival_hints(
    same_result(_quotient),
    Rival(
        "other_difference",
        Band.OTHER,
        tr(
            "The result is another difference. Check which two of x - h, x and x + h this one uses."
        ),
        *({"steps": steps} for steps in ((1, 0), (0, -1), (1, -1))),
    ),
    Rival(
        "wrong_run",
        Band.SLIP,
        tr(
            "The two values of f are right, but their difference is not divided by the distance "
            "between the two points. Check the divisor and the parentheses."
        ),
        {"formula": lambda p, q, width: (p - q) / (2 * width)},
        {"formula": lambda p, q, width: (p - q) / (width / 2)},
        {"formula": lambda p, q, width: (p - q) * width},
        {"formula": lambda p, q, width: (p - q) * width / 4},  # / 2 * h
        {"formula": lambda p, q, width: p - q / width},
    ),
    Rival(
        "values_added",
        Band.SLIP,
        tr("The two values of f were added. A slope needs their difference."),
        {"formula": lambda p, q, width: (p + q) / width},
    ),
    Rival(
        "step_unused",
        Band.IDEA,
        tr(
            "The difference of the two values of f was not divided by the step. A slope needs that."
        ),
        {"formula": lambda p, q, _width: p - q},
        {"formula": lambda p, q, _width: (p - q) / 2},
    ),
)


@hint("textbook", "quotient", band=Band.OTHER)
def one_point(_problem: Problem, run: Run) -> bool:
    """f was called at only one point. A chord needs the values at two points."""
    return run.has_answer and len(run.distinct("f")) == 1


@hint("textbook", "quotient", band=Band.OTHER)
def extra_points(problem: Problem, run: Run) -> bool:
    """The result is another estimate of the derivative, and f was called at more than two points.
    Use the formula with two points that the handout gives."""
    return len(run.distinct("f")) > 2 and is_near(run.answer, problem.slope, 0.5)


@hint("textbook", "quotient", band=Band.SLIP)
def other_step(problem: Problem, run: Run) -> bool:
    """f was called at another distance from x than h. Use h as it is given."""
    unsure_unless(len(run.distinct("f")) == 2)
    left, right = np.sort(run.distinct("f")) - problem.x
    is_same_kind = is_near(-left, right, 1e-3) if problem.central else left == 0
    return is_same_kind and not called_at(run, 1)


@hint("call_budget", band=Band.DETAIL)
def value_recomputed(_problem: Problem, run: Run) -> bool:
    """f was called more than once at the same point. Keep its value in a variable."""
    return len(run.distinct("f")) < len(run.calls("f"))


@hint("call_budget", band=Band.DETAIL)
def centre_called(problem: Problem, run: Run) -> bool:
    """f was called at x itself. The central difference does not need that value."""
    return problem.central and bool(called_at(run, [-1, 0, 1]).all())


ABSOLUTE = [
    *rival_hints(_in_place_of("gap"), _FOR_ABSOLUTE, *_ERROR_RIVALS),
    *formula_hints(lambda problem: problem.gap),
    small_error_lost,
]
RELATIVE = [
    divisor_guarded,
    *rival_hints(_in_place_of("share"), *_FOR_RELATIVE, *_ERROR_RIVALS),
    *formula_hints(lambda problem: problem.share),
    small_error_lost,
]
DIGITS = [
    *(written_digits, error_unused, sign_of_value, none_correct, power_of_ten),
    *(capped_count, strict_ignored),
    *rival_hints(_in_place_of("digits", found=_count), *_DIGIT_RIVALS),
    formula_hints(lambda problem: problem.digits)[-1],  # a count that is only printed
]
BOUNDS = [
    *(calls_nothing, one_bound, bounds_exchanged, gradient_unused, no_derivatives),
    *rival_hints(_in_place_of("absolute", found=lambda run: run.answer[0]), *_BOUND_RIVALS),
    *(terms_left_out, in_percent, signed_divisor, bound_guarded),
    *formula_hints(lambda problem: problem.absolute, found=lambda run: run.answer[0]),
    *formula_hints(lambda problem: problem.relative, found=lambda run: run.answer[1]),
    wrong_divisor,
]
ROOTS = [
    *(descending, root_negated, no_square_root, wrong_denominator, tolerance_for_zero),
    *(roots_rounded, small_root_estimated, school_formula, digits_cancelled),
    *(wrong_discriminant, one_root_wrong, sign_of_zero, zero_root),
]
SUMS = [not_sorted, large_first, one_term, small_terms_lost, repeats_dropped, term_miscounted]
DIFFERENCE = [
    *(calls_nothing, one_point, *_DIFFERENCE_RIVALS, extra_points, other_step),
    *formula_hints(lambda problem: problem.slope, "textbook", "quotient"),
    *(centre_called, value_recomputed),
]

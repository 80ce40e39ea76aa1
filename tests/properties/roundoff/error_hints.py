"""Hints on measuring and bounding errors. A docstring here is the hint that is shown."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.authoring import (
    ULP,
    Aspect,
    Band,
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


def _gives(name: str, band: Band, text: str, *formulas: Callable[[Problem], Any]) -> Rival:
    """A mistake whose result is that of one of the formulas."""
    return Rival(name, band, text, *({"formula": formula} for formula in formulas))


def _in_place_of(fact: str, **options: Any) -> Callable[..., object]:
    """Compares a result with a formula of `_gives`, or else with the right answer in that fact."""

    def result(problem: Problem, formula: Callable[[Problem], Any] | None = None) -> Any:
        return formula(problem) if formula else problem.get(fact)

    return same_result(result, **options)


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


def _is_written(problem: Problem, run: Run) -> bool:
    """Whether the result is the number of digits in str(value), with or without its last zeros."""
    digits = str(abs(problem.value)).replace(".", "").lstrip("0")
    return run.answer in (len(digits), len(digits.rstrip("0")))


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
    return _is_written(problem, run) and run.answer > problem.digits + 1


@hint("half_unit", band=Band.SLIP)
def capped_count(problem: Problem, run: Run) -> bool:
    """The count stops at the last digit that is written. The zeros after it count too."""
    return _is_written(problem, run) and run.answer < problem.digits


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


@hint("textbook", "relative_bound", band=Band.DETAIL)
def bound_guarded(problem: Problem, run: Run) -> bool:
    """A small fixed number was added to the divisor, or used as its lower limit. That spoils the
    relative bound when f(x) is tiny, so divide by abs(f(x)) alone."""
    return _is_guarded(run.answer[1], run.answer[0], problem.f(problem.x))


@hint("textbook", "relative_bound", band=Band.SLIP)
def wrong_divisor(problem: Problem, run: Run) -> bool:
    """The relative bound is not your absolute bound divided by abs(f(x)). Check the divisor."""
    return not is_near(abs(_divisor(problem, run)), 1, 1e-3)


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
    *(terms_left_out, in_percent, bound_guarded),
    *formula_hints(lambda problem: problem.absolute, found=lambda run: run.answer[0]),
    *formula_hints(lambda problem: problem.relative, found=lambda run: run.answer[1]),
    wrong_divisor,
]

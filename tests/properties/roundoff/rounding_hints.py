"""Hints on the roots, the sum and the differences. A docstring here is the hint that is shown."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from optlabs.authoring import (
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
    """A root is off by a factor such as 2, a or 2a. Check each denominator and its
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


ROOTS = [
    *(descending, root_negated, no_square_root, wrong_denominator, tolerance_for_zero),
    *(roots_rounded, small_root_estimated, school_formula, digits_cancelled),
    *(wrong_discriminant, one_root_wrong, sign_of_zero, zero_root),
]
SUMS = [not_sorted, large_first, one_term, repeats_dropped, term_miscounted]
DIFFERENCE = [
    *(calls_nothing, one_point, *_DIFFERENCE_RIVALS, extra_points, other_step),
    *formula_hints(lambda problem: problem.slope, "textbook", "quotient"),
    value_recomputed,
]

"""The hints of the decrement and the two bounds. A docstring of a hint is the text shown."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    formula_hints,
    hint,
    is_near,
    norm,
    rival_hints,
    same_result,
    tr,
    unsure_unless,
)

Change = Callable[..., Any]
_ONE_SLIP_AWAY = formula_hints(lambda problem: problem.expected, Aspect.ANSWER, Aspect.METHOD)
solve = np.linalg.solve

# The decrement


def _decrement(problem: Problem, square: Change = lambda g, h: g @ solve(h, g)) -> float:
    return np.sqrt(square(problem.g, problem.h))


@hint(band=Band.SLIP)
def not_a_number(problem: Problem, run: Run) -> bool:
    """The result is an array of the terms that make up the decrement. Use the dot product @, not *,
    so that one number is left."""
    value, sizes = run.transcript.value, (problem.expected, problem.expected**2)
    unsure_unless(isinstance(value, np.ndarray) and not np.array_equal(value, problem.g))
    return any(is_near(np.sum(value**k), size) for k in (1, 2) for size in sizes)


@hint(band=Band.DETAIL)
def fixed_threshold(problem: Problem, run: Run) -> bool:
    """The result is wrong where g or h is tiny. Do not add a small number for safety, and do not
    treat small values as 0."""
    floored = problem.expected < 1e-10 and run.answer < 1e-3
    return floored or (np.abs(problem.h).max() < 1e-6 and run.answer < problem.expected / 100)


_WRONG_DECREMENTS = rival_hints(
    same_result(_decrement),
    Rival(
        "root_missing",
        Band.SLIP,
        tr(
            "The result is g' h^-1 g, or half of it. The decrement is the square root of g' h^-1 g."
        ),
        {"square": lambda g, h: (g @ solve(h, g)) ** 2},
        {"square": lambda g, h: (g @ solve(h, g) / 2) ** 2},
    ),
    Rival(
        "not_inverted",
        Band.IDEA,
        tr("The result is sqrt(g' h g). The formula needs the inverse of h, so solve h s = g."),
        {"square": lambda g, h: g @ h @ g},
    ),
    Rival(
        "ignores_h",
        Band.OTHER,
        tr("The result is the length of g, or its square. The decrement depends on h too."),
        {"square": lambda g, _h: g @ g},
        {"square": lambda g, _h: (g @ g) ** 2},
    ),
    Rival(
        "plain_length",
        Band.IDEA,
        tr("The result is the length of Newton's step. The decrement multiplies that step by g."),
        {"square": lambda g, h: norm(solve(h, g)) ** 2},
    ),
    Rival(
        "entry_by_entry",
        Band.IDEA,
        tr("The entries of h are inverted one by one. That is not the inverse, so solve h s = g."),
        {"square": lambda g, h: g @ (g / np.diag(h))},
        {"square": lambda g, h: g @ (1 / h) @ g},
    ),
    Rival(
        "other_triangle",
        Band.SLIP,
        tr("The Cholesky factor is transposed. If h = C C', the decrement is the norm of C^-1 g."),
        {"square": lambda g, h: norm(solve(np.linalg.cholesky(h).T, g)) ** 2},
    ),
)
DECREMENT = [not_a_number, *_WRONG_DECREMENTS, *_ONE_SLIP_AWAY, fixed_threshold]


# The bound on the gap


def _gap(problem: Problem, signs: tuple[int, ...] = (-1, -1, -1), log: Change = np.log) -> float:
    return signs[0] * problem.l + signs[1] * log(1 + signs[2] * problem.l)


@hint(Aspect.ANSWER, Aspect.METHOD, band=Band.IDEA)
def estimate_returned(problem: Problem, run: Run) -> bool:
    """The result is l^2 or l^2 / 2, which only estimates the bound. Use the formula with the
    logarithm."""
    return problem.l > 0 and any(is_near(run.answer, problem.l**2 / k) for k in (1, 2))


@hint(Aspect.ANSWER, Aspect.METHOD, band=Band.OTHER)
def returns_l(problem: Problem, run: Run) -> bool:
    """The result is l itself, or -l. Compute the bound from it."""
    return 0 < problem.l == abs(run.answer)


@hint("infinite_from_one", band=Band.DETAIL, on_error=True)
def beyond_the_formula(problem: Problem, run: Run) -> bool:
    """ln(1 - l) is not defined for l >= 1. Return math.inf there, before you take the logarithm."""
    value, error = run.transcript.value, run.transcript.error
    is_undefined = error is not None and error.kind == "ValueError" and not error.is_deliberate
    return problem.l >= 1 and (is_undefined or (isinstance(value, float) and math.isnan(value)))


_WRONG_GAPS = rival_hints(
    same_result(_gap),
    Rival(
        "decrease_formula",
        Band.IDEA,
        tr("The result is l - ln(1 + l). That is the least decrease in one step, not this bound."),
        {"signs": (1, -1, 1)},
    ),
    Rival(
        "sign_slip",
        Band.SLIP,
        tr("A sign is wrong, or the term l is missing. The formula has three minus signs."),
        *({"signs": signs} for signs in product((-1, 0, 1), (-1, 1), (-1, 1))),
    ),
    Rival(
        "other_logarithm",
        Band.SLIP,
        tr("The logarithm has the base 10 or 2. Use the natural logarithm, math.log."),
        {"log": np.log10},
        {"log": np.log2},
    ),
)
GAP = [*_WRONG_GAPS, estimate_returned, returns_l, beyond_the_formula, *_ONE_SLIP_AWAY]


# The number of steps


def _count(
    problem: Problem,
    first: Change = lambda gap: 12 * gap,
    start: Change = lambda _gap, _eps: 0.25,
    log_rate: float = math.log(1.5),
    total: Change = lambda m, n: np.ceil(m) + np.ceil(n),
) -> float:
    """The second phase divides the gap by exp(log_rate) in each step, from `start` down to eps."""
    second = np.log(start(problem.gap, problem.eps) / problem.eps) / log_rate
    return total(first(problem.gap), second)


@hint(band=Band.DETAIL)
def float_result(problem: Problem, run: Run) -> bool:
    """The number is right, but it is a float. math.ceil returns an int, while np.ceil and // on
    floats do not, so convert their result with int()."""
    return run.answer == problem.expected and isinstance(run.transcript.value, float)


def _number(run: Run) -> float:
    """The result, even if it is not a whole number."""
    unsure_unless(isinstance(run.transcript.value, int | float))
    return run.transcript.value


@hint(band=Band.OTHER)
def no_phases(problem: Problem, run: Run) -> bool:
    """The result comes from gap, eps or their quotient alone. Count the steps of the two phases."""
    ratio = np.float64(problem.gap) / problem.eps
    guesses = np.array([problem.gap, 1 / problem.eps, ratio, np.log(ratio), np.log2(ratio)])
    return bool((abs(_number(run) - guesses) <= 1 + 1e-12 * guesses).any()) and _number(run) > 0


_ROUNDINGS = (np.ceil, np.floor, np.round, lambda v: np.floor(v) + 1)
_WRONG_COUNTS = rival_hints(
    same_result(_count, 1e-12, _number),
    Rival(
        "not_rounded",
        Band.SLIP,
        tr("A term is not rounded. Round each of the two terms up to a whole number."),
        {"total": lambda m, n: m + n},
        {"total": lambda m, n: m + np.ceil(n)},
        {"total": lambda m, n: np.ceil(m) + n},
    ),
    Rival(
        "whole_number_raised",
        Band.DETAIL,
        tr("A term that is already a whole number is raised by 1. Use math.ceil, not int(v) + 1."),
        {"total": lambda m, n: np.floor(m) + 1 + np.ceil(n)},
        {"total": lambda m, n: np.floor(m) + np.floor(n) + 2},
        {"total": lambda m, n: np.ceil(m) + np.floor(n) + 1},
    ),
    Rival(
        "rounded_otherwise",
        Band.SLIP,
        tr(
            "The result is what another way of rounding gives. Check both terms, and round each "
            "up on its own."
        ),
        *({"total": lambda m, n, r=r: r(m + n)} for r in _ROUNDINGS),
        *({"total": lambda m, n, r=r: r(m) + r(n)} for r in _ROUNDINGS),
        {"total": lambda m, n: np.floor(m) + np.ceil(n)},
        {"total": lambda m, n: np.ceil(m) + np.floor(n)},
    ),
    Rival(
        "one_phase",
        Band.IDEA,
        tr("The result counts only one of the two phases. Add the steps of both."),
        {"total": lambda m, _n: np.ceil(m)},
        {"total": lambda _m, n: np.ceil(n)},
    ),
    Rival(
        "miscounted_first_phase",
        Band.SLIP,
        tr("The first term is wrong. Each step of the first phase lowers the gap by 1/12."),
        *({"first": lambda gap, r=r: 12 * r(gap)} for r in _ROUNDINGS),
        *({"first": lambda gap, k=k: k * gap} for k in (1 / 12, 1, 2, 3, 4, 6, 10, 11, 13, 24)),
        {"first": lambda gap: 12 / gap},
    ),
    Rival(
        "miscounted_phase",
        Band.SLIP,
        tr(
            "The second term is wrong. Each step of the second phase divides the gap by 1.5, from "
            "1/4 down to eps. Check the parentheses and the bases of the logarithms."
        ),
        *({"log_rate": rate} for rate in (math.log(2 / 3), math.log(2), 1, 1.5, 1 / math.log(1.5))),
        *({"log_rate": math.log(1.5) * math.log(base)} for base in (2, 10)),
        *(
            {"start": start}
            for start in (lambda *_: 0.5, lambda *_: 1, lambda *_: 4, lambda gap, _eps: gap)
        ),
        {"start": lambda _gap, eps: eps**2 / 4},
        {"total": lambda m, n: np.ceil(m) - np.ceil(n)},
    ),
)
COUNT = [float_result, *_WRONG_COUNTS, no_phases]

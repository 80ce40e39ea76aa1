"""Hints for the solvers and for `growth_factor`. A docstring here is the hint that is shown."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Rival,
    Run,
    formula_hints,
    hint,
    is_near,
    once_per_run,
    rival_hints,
    same_result,
    tr,
    unsure_unless,
)

from .promises import VECTOR
from .theory import (
    STABLE,
    backward_error,
    first_swap,
    is_short,
    is_shuffle,
    matrix_name,
    system_of,
    tau_of,
)

# An extreme input makes many mistakes look alike, so most hints leave the edge cases alone.
MAIN = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)


def _solves(a: np.ndarray, x: np.ndarray, b: np.ndarray) -> bool:
    return backward_error(a, x, b, by_row=True) <= STABLE


# Zero pivots


def _broke_down(run: Run) -> bool:
    """Whether the function raised ArithmeticError, or divided by zero and went on."""
    value = run.transcript.value
    parts = value if isinstance(value, list) else [value]
    arrays = (part for part in parts if isinstance(part, np.ndarray | float))
    return run.refused or not all(np.isfinite(part).all() for part in arrays)


@once_per_run
def _met_zero_pivot(run: Run) -> bool:
    """A pivot that is zero or tiny stays so when the matrix is doubled. Other causes may not."""
    name = matrix_name(run.problem)
    return _broke_down(run) and _broke_down(run.again(**{name: 2 * run.problem.get(name)}))


@hint("singular")
def singular_unnoticed(_problem: Problem, run: Run) -> object:
    """The elimination came to an end without an error. Every column, including the last one, must
    be tested for having no nonzero candidate. NumPy does not raise when it divides by zero."""
    return run.transcript.outcome is Outcome.RETURNED


@hint(band=Band.DETAIL)
def tolerance_for_zero(problem: Problem, run: Run) -> object:
    """Your function called a matrix with small pivots singular. Only an exact zero counts as zero,
    so do not use a tolerance or a determinant for this test."""
    a = problem.get(matrix_name(problem))
    is_corner_kept = 0 != abs(a[0, 0]) >= tau_of(problem) * abs(a[:, 0]).max()
    is_small = np.linalg.norm(a, -2) < 1e-8 or (is_corner_kept and abs(a[0, 0]) < 1e-8)
    return run.transcript.gave_up and is_small and _met_zero_pivot(run)


@hint(*MAIN)
def zero_pivot_kept(problem: Problem, run: Run) -> object:
    """The elimination fails on a matrix in which a diagonal entry is zero, but another candidate
    is not. The candidate with the largest absolute value must then be swapped in, even at
    tau = 0."""
    candidates = first_swap(problem)
    return candidates is not None and candidates[0] == 0 and _met_zero_pivot(run)


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.SLIP)
def row_lost_in_swap(problem: Problem, run: Run) -> object:
    """The elimination meets a zero pivot on matrices that need a swap, although they are not
    singular. Print the matrix after a swap, and check that the right two rows have changed places.
    Remember that a row of a NumPy array is a view, not a copy."""
    candidates = first_swap(problem)
    return candidates is not None and candidates[0] != 0 and _met_zero_pivot(run)


@hint("no_swaps", band=Band.OTHER)
def always_singular(problem: Problem, run: Run) -> object:
    """The function raises ArithmeticError, or divides by zero, even on a matrix that needs no swap
    and has no small pivot. Check your test for a singular matrix, and that each step changes only
    the rows below the pivot."""
    return _met_zero_pivot(run) and first_swap(problem) is None


ZERO_PIVOTS = [
    *(always_singular, zero_pivot_kept, row_lost_in_swap, tolerance_for_zero),
    singular_unnoticed,
]

# The answer to any system


@hint(band=Band.DETAIL)
def column_returned(problem: Problem, run: Run) -> object:
    """The result is a column of shape (n, 1). Return a vector of shape (n,)."""
    (a, b), column = system_of(problem), run.transcript.value
    unsure_unless(isinstance(column, np.ndarray) and column.shape == (len(b), 1))
    x = VECTOR.read(column[:, 0], problem, "x")
    return "solution" in problem.facts or backward_error(a, x, b) < 1e-9  # a tiny pivot ruins x


@hint(*MAIN, band=Band.SLIP)
def whole_numbers(_problem: Problem, run: Run) -> object:
    """The result is an array of integers, which drops the fractional part of every number that is
    stored in it. Create the array with floats."""
    value = run.transcript.value
    return run.has_answer and isinstance(value, np.ndarray) and value.dtype.kind == "i"


@hint(*MAIN, band=Band.DETAIL)
def digits_dropped(problem: Problem, run: Run) -> object:
    """The result is nearly right, but it has only a few digits. Do not round it, and do not keep it
    in float32."""
    a, b = system_of(problem)
    is_close = backward_error(a, run.x, b) > STABLE and is_near(a @ run.x, b, 1e-2)
    return is_close and is_short(run.x)


_ANY_VECTOR = [column_returned, whole_numbers, digits_dropped]

# The triangular solves


def _same_unknowns(
    problem: Problem,
    run: Run,
    terms: Callable[[np.ndarray], Any] = lambda _distance: 1,
    unknown: Callable[..., Any] = lambda side, known, diagonal: (side - known) / diagonal,
    reads_side: bool = False,
) -> bool:
    """Whether each unknown follows from the student's own other unknowns.

    `terms` gives the weight of each term of a sum, from its distance to the diagonal.
    """
    (triangle, side), x = system_of(problem), run.x
    diagonal, places = triangle.diagonal(), np.arange(len(x))
    others = (triangle - np.diag(diagonal)) * terms(abs(places - np.c_[places]))
    return is_near(x, unknown(side, others @ (side if reads_side else x), diagonal), 1e-12)


def _is_outer(distance: np.ndarray) -> np.ndarray:
    """The term of each row that is furthest from the diagonal."""
    return np.tril(distance == distance[:, :1]) | np.triu(distance == distance[:, -1:])


_WRONG_FORMULAS = rival_hints(
    _same_unknowns,
    Rival(
        "known_terms_missing",
        Band.IDEA,
        tr(
            "Each unknown is just its right-hand side divided by the diagonal entry. The terms "
            "with the other unknowns must be subtracted first. Check that the loops run in the "
            "direction in which these are already known, and over the right triangle."
        ),
        {"terms": lambda _distance: 0},
    ),
    Rival(
        "known_terms_added",
        Band.SLIP,
        tr("The sum of the known terms is added to the right-hand side. Subtract it."),
        {"terms": lambda _distance: -1},
    ),
    Rival(
        "wrong_division",
        Band.SLIP,
        tr(
            "The sum of the known terms is right, but the division is not. Subtract the sum from "
            "the right-hand side, and divide the whole difference by the diagonal entry of that "
            "row, with its sign."
        ),
        {"unknown": lambda side, known, _: side - known},
        {"unknown": lambda side, known, d: (side - known) * d},
        {"unknown": lambda side, known, d: (side - known) / abs(d)},
        {"unknown": lambda side, known, d: side / d - known},
        {"unknown": lambda side, known, d: side - known / d},
    ),
    Rival(
        "term_left_out",
        Band.SLIP,
        tr("The sum of each row lacks the term at one of its ends. Check the range of the sum."),
        {"terms": lambda distance: distance > 1},
        {"terms": lambda distance: ~_is_outer(distance)},
    ),
    Rival(
        "one_term",
        Band.SLIP,
        tr("The sum of each row has only one term. Add up the terms of all the unknowns found."),
        {"terms": lambda distance: distance == 1},
        {"terms": _is_outer},
    ),
    Rival(
        "side_for_unknowns",
        Band.SLIP,
        tr(
            "The coefficients are multiplied by entries of the right-hand side. Multiply them by "
            "the unknowns that you have already found."
        ),
        {"reads_side": True},
    ),
)


@hint(*MAIN, band=Band.DETAIL)
def backwards(problem: Problem, run: Run) -> object:
    """The unknowns are right, but in reverse order. Store unknown i at index i."""
    triangle, side = system_of(problem)
    return _solves(triangle, run.x[::-1], side)


@hint(*MAIN, band=Band.SLIP)
def row_left_out(problem: Problem, run: Run) -> object:
    """The unknown of the first or the last row was never computed, and all the other equations
    hold. Check that the loop reaches that row."""
    triangle, side = system_of(problem)
    x, rests = run.x, {0: slice(1, None), -1: slice(-1)}
    known = (triangle - np.diag(triangle.diagonal())) @ x
    return any(
        is_near(x[k], unsolved) and (len(x) == 1 or _solves(triangle[rest], x, side[rest]))
        for k, rest in rests.items()
        for unsolved in (0, side[k], side[k] - known[k])
    )


SUBSTITUTION = [*_ANY_VECTOR, backwards, *_WRONG_FORMULAS, row_left_out, tolerance_for_zero]

# solve


@hint(*MAIN, band=Band.SLIP)
def side_not_permuted(problem: Problem, run: Run) -> object:
    """x solves the system with the entries of b in another order. Reorder b in the same way as the
    rows of a, that is, use b[perm]."""
    return is_shuffle(problem.a @ run.x, problem.b)


@hint(*MAIN, band=Band.SLIP)
def answer_permuted(problem: Problem, run: Run) -> object:
    """The unknowns are right, but in another order. Swapping equations does not move the unknowns,
    so do not reorder x."""
    return is_shuffle(run.x, np.linalg.lstsq(problem.a, problem.b, rcond=None)[0])


@hint("small_corner", "any_threshold")
def small_pivot_used(problem: Problem, run: Run) -> object:
    """The first equation holds and another does not, as after a division by the tiny entry a[0, 0].
    Check that this entry is swapped out at this tau, and that tau is 1 if it is left out."""
    a, x, b = problem.a, run.x, problem.b
    is_small = 0 < abs(a[0, 0]) < 1e-8 * np.abs(a[:, 0]).max()
    # The error of that elimination is a few rounding errors divided by the tiny entry.
    return is_small and _solves(a[:1], x, b[:1]) and backward_error(a, x, b) * abs(a[0, 0]) < 1e-14


@hint("small_corner", band=Band.IDEA)
def no_pivoting(problem: Problem, run: Run) -> object:
    """Although tau is 1, the error is that of a division by the tiny entry a[0, 0]. The elimination
    must swap in the row of the largest candidate, so pass tau on to it."""
    return problem.get("tau") == 1 and small_pivot_used.applies(problem, run)


@hint("ill_conditioned", band=Band.OTHER)
def ready_made(problem: Problem, run: Run) -> object:
    """To the last digit, x is b multiplied by NumPy's inverse of a. That is another method. Find x
    by an elimination and two substitutions."""
    x, a = run.x, problem.a
    return np.linalg.det(a) and np.array_equal(x, np.linalg.inv(a) @ problem.b)


@hint("ill_conditioned", band=Band.IDEA)
def through_inverse(problem: Problem, run: Run) -> object:
    """x is nearly right, but the residual is far too large on ill-conditioned matrices. This
    happens with an inverse matrix, and when the entries above the pivots are eliminated too. Find x
    by back substitution."""
    return not is_short(run.x) and is_near(run.x, np.linalg.solve(problem.a, problem.b), 1e-2)


@hint("tiny_pivot", band=Band.SLIP)
def tau_unused(_problem: Problem, run: Run) -> object:
    """The answer is better than this elimination can give. Check that tau reaches the elimination
    unchanged, and that x is returned as the substitutions leave it."""
    return run.has_answer


SOLVE = [
    *_ANY_VECTOR,
    *(side_not_permuted, answer_permuted, no_pivoting, small_pivot_used),
    *(ready_made, through_inverse, tau_unused),
    *ZERO_PIVOTS,
]

# growth_factor


def _ratio(problem: Problem, size: Callable[..., float] = lambda m: abs(m).max()) -> float:
    return size(problem.upper) / size(problem.a)


_WRONG_SIZES = rival_hints(
    same_result(_ratio),
    Rival(
        "signed_entries",
        Band.SLIP,
        tr("The largest entries are found with their signs. Take absolute values first."),
        *({"size": np.max}, {"size": lambda m: abs(m.max())}),
    ),
    Rival(
        "matrix_norms",
        Band.IDEA,
        tr("The result is a ratio of matrix norms. It should be a ratio of two single entries."),
        *({"size": lambda m, p=p: np.linalg.norm(m, p)} for p in (1, 2, np.inf, "fro")),
    ),
)


@hint(Aspect.METHOD, band=Band.OTHER)
def no_ratio(problem: Problem, run: Run) -> object:
    """The result is just one entry of a matrix. The growth factor compares the two matrices: divide
    the largest absolute value in upper by the largest in a."""
    return run.x not in (0, 1) and abs(run.x) in np.abs([problem.a, problem.upper])


@hint(band=Band.SLIP)
def part_searched(problem: Problem, run: Run) -> object:
    """The result is an entry of upper divided by an entry of a, but these are not the two largest.
    Search the whole of each matrix, and compare absolute values."""
    ratios = np.abs(np.divide.outer(problem.upper, problem.a))
    return run.x not in (0, 1) and np.isclose(ratios, abs(run.x), rtol=1e-12, atol=0).any()


@hint(Aspect.METHOD, band=Band.SLIP)
def at_least_one(problem: Problem, run: Run) -> object:
    """The result is 1, but here the entries have become smaller. The growth factor may be less than
    1. Check also that the whole of a is searched."""
    return problem.growth < 1 and run.x == 1


GROWTH = [*formula_hints(_ratio), *_WRONG_SIZES, no_ratio, part_searched, at_least_one]

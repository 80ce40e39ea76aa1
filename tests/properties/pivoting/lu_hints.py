"""Hints for `lu`. A docstring here is the hint that is shown."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    NoAnswer,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    rival_hints,
    tr,
    unsure_unless,
)

from .promises import FACTORS
from .system_hints import MAIN, ZERO_PIVOTS
from .theory import Step, is_copied, is_short, is_shuffle, mismatch, steps, tau_of, wrong_step

# The form of the factors


def _fits(problem: Problem, perm: list[int], lower: np.ndarray, upper: np.ndarray) -> bool:
    """Whether these are triangular factors of a[perm], whatever the pivots."""
    unit = np.eye(len(problem.a))
    if sorted(perm) != list(range(len(unit))) or not is_near(np.triu(lower), unit):
        return False
    return all(upper.diagonal()) and not mismatch(problem.a[perm], lower, np.triu(upper)).any()


def _would_be_right(run: Run, *parts: Any) -> bool:
    """Whether it would have been right to return these parts."""
    try:
        perm, lower, upper = Run(run.problem, replace(run.transcript, value=[*parts]), FACTORS).x
    except NoAnswer:
        return False
    return _fits(run.problem, perm, lower, upper) and not wrong_step(run.problem, perm, lower)


def _returned_parts(run: Run) -> list[Any]:
    unsure_unless(isinstance(run.transcript.value, list) and len(run.transcript.value) == 3)
    return run.transcript.value


def _factors(run: Run) -> tuple[list[int], np.ndarray, np.ndarray]:
    """The answer, if perm is a permutation."""
    unsure_unless(sorted(run.answer[0]) == list(range(len(run.problem.a))))
    return run.answer


def _fitting_lower(problem: Problem, run: Run) -> np.ndarray:
    """The matrix that gives a[perm] when it is multiplied by the student's upper."""
    perm, _, upper = _factors(run)
    unsure_unless(is_near(np.triu(upper), upper) and upper.diagonal().all())
    return problem.a[perm] @ np.linalg.inv(np.triu(upper))


@hint(band=Band.DETAIL)
def perm_as_matrix(problem: Problem, run: Run) -> object:
    """perm is a permutation matrix. Return a list in which perm[i] is the row of a that ended in
    position i."""
    swaps, *factors = _returned_parts(run)
    unsure_unless(isinstance(swaps, np.ndarray) and swaps.shape == problem.a.shape)
    return any(_would_be_right(run, swaps.argmax(axis), *factors) for axis in (1, 0))


@hint(band=Band.DETAIL)
def results_reordered(_problem: Problem, run: Run) -> object:
    """The three results are right, but in another order. Return (perm, lower, upper)."""
    _, *others = permutations(_returned_parts(run))
    return any(_would_be_right(run, *parts) for parts in others)


@hint(band=Band.DETAIL)
def perm_from_one(_problem: Problem, run: Run) -> object:
    """perm counts the rows from 1. Count them from 0."""
    perm, *factors = run.answer
    return _would_be_right(run, np.subtract(perm, 1), *factors)


@hint(band=Band.DETAIL)
def perm_inverted(_problem: Problem, run: Run) -> object:
    """Your perm[i] says where row i of a went. It should say which row of a ended in position i."""
    perm, *factors = _factors(run)
    inverse = np.argsort(perm).tolist()
    return inverse != perm and _would_be_right(run, inverse, *factors)


@hint(*MAIN, band=Band.SLIP)
def perm_not_kept(problem: Problem, run: Run) -> object:
    """lower @ upper holds the rows of a, but not in the order that perm gives. Whenever two rows
    are swapped, swap the same two entries of perm."""
    perm, lower, upper = run.answer
    order = [int(np.abs(problem.a - row).sum(axis=1).argmin()) for row in lower @ upper]
    return order != perm and _fits(problem, order, lower, upper)


@hint(*MAIN, band=Band.SLIP)
def finished_row_swapped(problem: Problem, run: Run) -> object:
    """Row 0 of upper begins with a zero, so a later swap has replaced the first pivot row. Search
    for the pivot only from row k down. The argmax of a slice counts from the start of the slice."""
    perm, _, upper = _factors(run)
    return problem.a[perm[0], 0] != 0 and abs(upper[0, 0]) < 1e-14 * np.abs(upper[0]).max()


@hint(*MAIN, band=Band.SLIP)
def multipliers_misplaced(problem: Problem, run: Run) -> object:
    """upper is right, but the entries of lower are in the wrong places. When two rows are swapped,
    swap their multipliers to the left of column k, and nothing else in lower."""
    (perm, lower, upper), fitting = run.answer, _fitting_lower(problem, run)
    is_shuffled = is_shuffle(lower.T, fitting.T) or (np.triu(lower, 1) == 1).any()
    return is_shuffled and _fits(problem, perm, fitting, upper)


@hint(*MAIN, band=Band.DETAIL)
def factors_rounded(problem: Problem, run: Run) -> object:
    """The factors are nearly right, but they have only a few digits. Do not round them, and do not
    keep them in float32."""
    perm, lower, upper = _factors(run)
    is_close = is_near(lower @ upper, problem.a[perm], 1e-4) and (lower.diagonal() == 1).all()
    return is_close and is_short(lower) and not _fits(problem, perm, lower, upper)


@hint(*MAIN, band=Band.SLIP)
def pivots_in_lower(problem: Problem, run: Run) -> object:
    """The ones are on the diagonal of upper. That is Crout's factorization, a real variant of the
    method, but not the one that is asked for. Do not divide the pivot row by the pivot."""
    perm, lower, upper = run.answer
    pivots = lower.diagonal()
    return (pivots != 1).any() and _fits(problem, perm, lower / pivots, np.c_[pivots] * upper)


@hint(*MAIN, band=Band.SLIP)
def wrong_lower(problem: Problem, run: Run) -> object:
    """perm and upper are right, but lower is not. It needs ones on its diagonal, and lower[i, k] is
    the multiple of pivot row k that was subtracted from row i."""
    (perm, lower, upper), fitting = run.answer, _fitting_lower(problem, run)
    return _would_be_right(run, perm, fitting, upper) and not is_near(lower, fitting)


@hint("factorization", "any_scale")
def row_skipped(problem: Problem, run: Run) -> object:
    """A row with a nonzero entry below the first pivot has the multiplier 0. Eliminate every row
    below the pivot, even if its entry is tiny, and even after a row that needs no change."""
    perm, lower, upper = _factors(run)
    is_skipped = (lower[1:, 0] == 0) & (problem.a[perm[1:], 0] != 0)
    return (upper[0] == problem.a[perm[0]]).all() and is_skipped.any()


def _same_first_step(problem: Problem, run: Run, times: float = 1, power: int = 1) -> bool:
    """Whether row 1 of upper is a row of a minus `times` its multiplier times the pivot row."""
    perm, lower, upper = _factors(run)
    unsure_unless(lower[1:, 0].any() and not is_copied(problem.a, lower, upper))
    pivot_row, row = problem.a[perm[:2]]
    expected = row - times * (row[0] / pivot_row[0]) ** power * pivot_row
    return is_near(upper[0], pivot_row) and is_near(upper[1, 1:], expected[1:])


_WRONG_ELIMINATIONS = rival_hints(
    _same_first_step,
    Rival(
        "row_added",
        Band.SLIP,
        tr("The multiple of the pivot row is added to the rows below it. Subtract it."),
        {"times": -1},
    ),
    Rival(
        "multiplier_inverted",
        Band.SLIP,
        tr("The multiplier is upside down. Divide the entry that is eliminated by the pivot."),
        {"power": -1},
    ),
    Rival(
        "rows_not_reduced",
        Band.SLIP,
        tr(
            "To the right of column 0, the row below the first pivot has not changed. Subtract the "
            "multiple of the whole pivot row, and compute the multiplier before the row changes."
        ),
        {"times": 0},
    ),
    checks=["factorization"],
)

# The choice of the pivot

Sizes = Callable[[np.ndarray, np.ndarray], np.ndarray]  # of the candidates, given their rows of a


def _absolute(candidates: np.ndarray, _rows: np.ndarray) -> np.ndarray:
    return abs(candidates)


def _signed(candidates: np.ndarray, _rows: np.ndarray) -> np.ndarray:
    return candidates


def _scaled(candidates: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return abs(candidates) / abs(rows).max(axis=1)


def _follows(run: Run, search: Sizes = _absolute, test: Sizes = _absolute) -> bool:
    """Whether each pivot is the diagonal entry if it passes the test, or else the one found."""
    problem, (perm, lower, upper) = run.problem, run.answer
    unsure_unless(_fits(problem, perm, lower, upper))
    for step in steps(perm, lower):
        candidates, rows = step.ratios * upper[step.k, step.k], problem.a[step.rows]
        found, sizes = search(candidates, rows).argmax(), test(candidates, rows)
        stays = sizes[0] != 0 and sizes[0] >= tau_of(problem) * sizes[found]
        if step.chosen != (0 if stays else found):
            return False
    return True


def _same_pivots(problem: Problem, run: Run, **rule: Sizes) -> bool:
    """A wrong rule can match a few choices by chance, so it must also match those made for -a."""
    return _follows(run, **rule) and _follows(run.again(a=-problem.a), **rule)


_WRONG_RULES = rival_hints(
    _same_pivots,
    Rival(
        "signed_candidates",
        Band.SLIP,
        tr("The candidates are compared with their signs. Compare their absolute values."),
        *({"search": _signed}, {"search": _signed, "test": _signed}),
    ),
    Rival(
        "scaled_pivoting",
        Band.SLIP,
        tr("Each candidate is measured against the largest entry of its row of a."),
        *({"search": _scaled}, {"search": _scaled, "test": _scaled}),
        is_variant=True,
    ),
    checks=["bounded_multipliers"],
)


def _wrong_choice(problem: Problem, run: Run) -> Step:
    """The first choice against the rule, in factors that are otherwise right."""
    perm, lower, upper = run.answer
    step = wrong_step(problem, perm, lower) if _fits(problem, perm, lower, upper) else None
    assert step
    return step


@hint(Aspect.METHOD, band=Band.IDEA)
def no_swap(problem: Problem, run: Run) -> object:
    """No row was swapped at all. A diagonal entry must be swapped out if its absolute value is
    below tau times that of the largest candidate."""
    step, perm = _wrong_choice(problem, run), run.answer[0]
    # Where tau is left out, the cause may be its default value.
    return perm == sorted(perm) and len(perm) > 3 and step.k == 0 and "tau" in problem.options


@hint(*MAIN)
def not_the_largest(problem: Problem, run: Run) -> object:
    """A row was swapped in, but not the row of the largest candidate. Compare the absolute values
    of all the entries from the diagonal down, as the earlier steps have left them."""
    step = _wrong_choice(problem, run)
    return step.chosen > 0 and step.sizes.max() > 1


@hint(*MAIN)
def swap_missed(problem: Problem, run: Run) -> object:
    """A diagonal entry below the threshold was kept. The threshold is tau times the largest
    absolute value from the diagonal down to the last row, and tau is 1 if it is left out."""
    return _wrong_choice(problem, run).chosen == 0


@hint()
def needless_swap(problem: Problem, run: Run) -> object:
    """A nonzero diagonal entry that was large enough to stay was swapped out. It stays if its
    absolute value is greater than or equal to tau times that of the largest candidate. Use the tau
    that was passed in, even if it is 0."""
    step = _wrong_choice(problem, run)
    return step.chosen > 0 and step.sizes.max() == 1 and 0 != step.sizes[0] >= tau_of(problem)


LU = [
    *(perm_as_matrix, results_reordered, perm_from_one, perm_inverted, perm_not_kept),
    *(finished_row_swapped, multipliers_misplaced, pivots_in_lower, factors_rounded),
    *(wrong_lower, *_WRONG_ELIMINATIONS, row_skipped),
    *_WRONG_RULES,
    *(no_swap, not_the_largest, swap_missed, needless_swap),
    *ZERO_PIVOTS,
]

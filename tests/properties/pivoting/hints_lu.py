"""Recognising common mistakes in the factors. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .hints import (
    PRODUCT,
    is_short,
    late_zero_kept,
    row_lost_in_swap,
    singular_unnoticed,
    tolerance_for_zero,
    wrong_exception,
    zero_pivot_kept,
)
from .theory import Step, mismatch, tau_of, wrong_step

RULE = ("bounded_multipliers", "threshold_rule", "any_scale")


def _factors(target: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
    return not mismatch(target, lower, upper).any()


def _wrong_step(problem: Problem, run: Run) -> Step:
    """The first choice against the rule, in factors that are otherwise right."""
    perm, lower, upper = run.answer
    step = wrong_step(problem, perm, lower)
    assert step and _factors(problem.a[perm], lower, np.triu(upper))
    return step


def _explanations(problem: Problem, run: Run) -> set[str]:
    """The faulty searches that would have swapped in the same wrong row."""
    step = _wrong_step(problem, run)
    assert step.chosen > 0 and step.sizes.max() > 1
    passing = (step.sizes > 0) & (step.sizes >= tau_of(problem) * step.sizes.max())
    choices = {
        "signed": (step.ratios * run.answer[2][step.k, step.k]).argmax(),
        "stale": np.abs(problem.a[step.rows, step.k]).argmax(),
        "first": passing.argmax(),
        "short": step.sizes[:-1].argmax(),
    }
    return {name for name, choice in choices.items() if choice == step.chosen}


# The form of the result


@hint()
def perm_as_matrix(problem: Problem, run: Run) -> bool:
    """Is perm a permutation matrix? It should list, for each row of the factors, which row of a
    it came from."""
    first = np.asarray(run.transcript.value[0])
    ones = np.isin(first, (0, 1)).all() and first.sum() == len(first)
    return first.shape == problem.a.shape and ones


@hint()
def perm_last(_problem: Problem, run: Run) -> bool:
    """Are the results in the order perm, lower, upper?"""
    return [np.ndim(part) for part in run.transcript.value] == [2, 2, 1]


@hint(*PRODUCT)
def perm_from_one(problem: Problem, run: Run) -> bool:
    """Does perm count the rows from 1? Indices start at 0."""
    return sorted(run.answer[0]) == list(range(1, len(problem.a) + 1))


@hint(*PRODUCT)
def perm_inverted(problem: Problem, run: Run) -> bool:
    """The factors fit the inverse of perm: does perm[i] say where row i went, rather than which
    row of a now stands at place i?"""
    perm, lower, upper = run.answer
    inverse = np.argsort(perm)
    differs = sorted(perm) == sorted(inverse) and perm != list(inverse)
    return differs and _factors(problem.a[inverse], lower, upper)


@hint(*PRODUCT)
def perm_not_kept(problem: Problem, run: Run) -> bool:
    """lower @ upper holds the rows of a, but not in the order that perm says: is every swap of
    rows also made in perm?"""
    perm, lower, upper = run.answer
    order = [int(np.abs(problem.a - row).sum(axis=1).argmin()) for row in lower @ upper]
    return (
        order != perm
        and sorted(order) == list(range(len(order)))
        and not np.triu(lower, 1).any()
        and _factors(problem.a[order], lower, upper)
    )


@hint(*PRODUCT)
def finished_row_swapped(problem: Problem, run: Run) -> bool:
    """A row that was already eliminated has come to the top: is the pivot sought only from the
    diagonal down, and is its index counted from row 0 rather than from the start of a slice?"""
    perm, _, upper = run.answer
    return problem.a[perm[0], 0] != 0 and abs(upper[0, 0]) < 1e-14 * np.abs(upper[0]).max()


@hint(*PRODUCT)
def ones_swapped(problem: Problem, run: Run) -> bool:
    """lower has a 1 above its diagonal: does a swap move whole rows of lower, rather than only
    the multipliers to the left of column k?"""
    perm, lower, upper = run.answer
    return (np.triu(lower, 1) == 1).any() and (upper[0] == problem.a[perm[0]]).all()


@hint("factorization", "any_scale")
def row_skipped(problem: Problem, run: Run) -> bool:
    """A row was not reduced by the first pivot row: is every row below the pivot eliminated,
    however small its entry, and even after a row that needs nothing?"""
    perm, lower, upper = run.answer
    column = problem.a[perm, 0]
    return (upper[0] == problem.a[perm[0]]).all() and ((lower[:, 0] == 0) & (column != 0)).any()


@hint(*PRODUCT)
def factors_rounded(problem: Problem, run: Run) -> bool:
    """The factors are nearly right, but have only a few digits: are they rounded, or kept in
    float32?"""
    perm, lower, upper = run.answer
    near = np.allclose(lower @ upper, problem.a[perm], rtol=0, atol=1e-3 * np.abs(problem.a).max())
    return near and is_short(lower)


@hint(*PRODUCT)
def multipliers_not_swapped(problem: Problem, run: Run) -> bool:
    """The multipliers are right, but stand in the wrong rows: when two rows are swapped, do the
    multipliers already stored for them, and only those, move too?"""
    perm, lower, upper = run.answer
    due = problem.a[perm] @ np.linalg.inv(upper)
    same_columns = np.allclose(np.sort(due, axis=0), np.sort(lower, axis=0))
    return same_columns and np.allclose(np.triu(due, 1), 0) and not np.allclose(due, lower)


@hint(*PRODUCT)
def multipliers_negated(problem: Problem, run: Run) -> bool:
    """The multipliers have the wrong sign: does lower hold the multiple that was subtracted?"""
    perm, lower, upper = run.answer
    mended = 2 * np.eye(len(perm)) - lower
    return np.tril(lower, -1).any() and _factors(problem.a[perm], mended, upper)


@hint(*PRODUCT)
def no_unit_diagonal(problem: Problem, run: Run) -> bool:
    """The multipliers are right: does lower also have ones on its diagonal?"""
    perm, lower, upper = run.answer
    mended = np.tril(lower, -1) + np.eye(len(perm))
    lacking = (lower.diagonal() != 1).any() and not np.triu(lower, 1).any()
    return lacking and _factors(problem.a[perm], mended, upper)


@hint(*PRODUCT)
def upper_not_cleared(problem: Problem, run: Run) -> bool:
    """The upper triangle is right: are the entries below its diagonal set to zero?"""
    perm, lower, upper = run.answer
    return np.tril(upper, -1).any() and _factors(problem.a[perm], lower, np.triu(upper))


@hint(*PRODUCT)
def pivots_in_lower(problem: Problem, run: Run) -> bool:
    """The ones are on the diagonal of upper: is the pivot row divided by the pivot? Here it stays
    as it is, and lower has the ones."""
    perm, lower, upper = run.answer
    return np.allclose(upper.diagonal(), 1) and _factors(problem.a[perm], lower, upper)


# The choice of the pivot


@hint("threshold_rule", "cyclic_growth")
def tie_swapped(problem: Problem, run: Run) -> bool:
    """The diagonal entry was exactly tau times the largest: does "at least" include equality?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and step.sizes[0] == tau_of(problem) and step.sizes.max() == 1


@hint("any_scale")
def small_taken_for_zero(problem: Problem, run: Run) -> bool:
    """A tiny pivot was swapped out although tau allows it: is it compared with a tolerance rather
    than with exactly zero?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and tau_of(problem) == 0


@hint("threshold_rule")
def needless_swap(problem: Problem, run: Run) -> bool:
    """The diagonal entry was large enough to stay: is its absolute value compared with tau times
    the largest candidate, using the tau that was passed?"""
    step, tau = _wrong_step(problem, run), tau_of(problem)
    return step.chosen > 0 and step.sizes.max() == 1 and tau < step.sizes[0] < 1


@hint(*RULE)
def signed_search(problem: Problem, run: Run) -> bool:
    """The largest candidate was negative, and lost to a smaller positive one: are the candidates
    compared in absolute value?"""
    return _explanations(problem, run) == {"signed"}


@hint(*RULE)
def stale_column(problem: Problem, run: Run) -> bool:
    """The pivot is the largest of that column in the original matrix: are the candidates read
    from the matrix as the earlier steps left it?"""
    return _explanations(problem, run) == {"stale"}


@hint(*RULE)
def not_the_largest(problem: Problem, run: Run) -> bool:
    """A row was swapped in, but not that of the largest candidate: does the search compare the
    plain absolute values of all the entries from the diagonal down?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and step.sizes.max() > 1


@hint(*RULE)
def swap_missed(problem: Problem, run: Run) -> bool:
    """A diagonal entry below the threshold was kept: is it compared with the largest absolute
    value from the diagonal down to the last row, and is tau 1 unless given?"""
    return _wrong_step(problem, run).chosen == 0


LU = [
    *(perm_as_matrix, perm_last, perm_from_one, perm_inverted, perm_not_kept),
    *(no_unit_diagonal, upper_not_cleared, pivots_in_lower, finished_row_swapped, ones_swapped),
    *(multipliers_not_swapped, multipliers_negated, row_lost_in_swap, zero_pivot_kept),
    *(late_zero_kept, factors_rounded, row_skipped),
    *(tolerance_for_zero, small_taken_for_zero, needless_swap, tie_swapped),
    *(signed_search, stale_column, not_the_largest, swap_missed),
    *(wrong_exception, singular_unnoticed),
]

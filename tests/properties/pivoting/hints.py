"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

from itertools import permutations
from typing import Any

import numpy as np

from optlabs.authoring import Aspect, Band, Outcome, Problem, Run, formula_hints, hint, is_near

from .theory import STABLE, Step, backward_error, mismatch, system_of, tau_of, wrong_step

# A band is vouched for on these checks only: an extreme input makes many mistakes look alike.
_MAIN = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)


def _solves(a: np.ndarray, x: np.ndarray, b: np.ndarray) -> bool:
    return backward_error(a, x, b, by_row=True) <= STABLE


def _gave_up(run: Run) -> bool:
    """Whether the function raised ArithmeticError, or divided by zero and went on."""
    if run.transcript.outcome is not Outcome.RETURNED:
        return run.refused
    return not all(np.isfinite(part).all() for part in run.transcript.value)


def _is_short(values: np.ndarray) -> bool:
    """Whether the values have been cut to some digits, rather than being round by nature."""
    cut = (values == values.astype(np.float32)).all() or (values == values.round(12)).all()
    return bool(cut and (values != values.round(1)).any() and np.abs(values).max() < 1e3)


# Zero pivots


@hint("singular", band=Band.DETAIL)
def wrong_exception(_problem: Problem, run: Run) -> bool:
    """Is the exception for a singular matrix an ArithmeticError?"""
    is_deliberate = any(
        word in run.transcript.trouble for word in (": raise ", ": assert ", "singular")
    )
    return run.transcript.outcome is Outcome.RAISED and is_deliberate


@hint("singular")
def singular_unnoticed(_problem: Problem, run: Run) -> bool:
    """Is every column, the last one too, tested for having no nonzero candidate, and does that
    raise? NumPy divides by zero without raising."""
    return run.transcript.outcome is Outcome.RETURNED


@hint("any_scale", "tiny_pivot", band=Band.DETAIL)
def tolerance_for_zero(problem: Problem, run: Run) -> bool:
    """A matrix with small pivots was called singular: is a pivot, or the determinant, compared
    with a tolerance? Only an exact zero counts."""
    a = getattr(problem, next(iter(problem.args)))
    needs_swap = abs(a[0, 0]) < tau_of(problem) * np.abs(a[:, 0]).max()
    return (
        run.refused
        and not needs_swap
        and min(np.linalg.svd(a, compute_uv=False)[-1], abs(a[0, 0])) < 1e-8
    )


@hint(*_MAIN)
def zero_pivot_kept(problem: Problem, run: Run) -> bool:
    """The diagonal entry is zero, but another candidate is not: are the candidates compared in
    absolute value, and is a zero swapped out at every tau, 0 included?"""
    return _gave_up(run) and problem.a[0, 0] == 0


@hint(*_MAIN, band=Band.SLIP)
def row_lost_in_swap(problem: Problem, run: Run) -> bool:
    """This matrix needs a swap and is not singular, yet a zero pivot turned up: do both rows
    survive the swap? A row of a NumPy array is a view, not a copy."""
    a = problem.a
    return _gave_up(run) and a.shape == (2, 2) and 0.1 < abs(a[0, 0]) < abs(a[1, 0])


# The answer to any system


@hint(band=Band.DETAIL)
def column_returned(problem: Problem, run: Run) -> bool:
    """The result is a column of shape (n, 1): should it not be a vector of shape (n,)?"""
    (a, b), x = system_of(problem), np.asarray(run.transcript.value)
    may_be_ruined = "solution" in problem.facts
    return x.shape == (len(b), 1) and (may_be_ruined or backward_error(a, x[:, 0], b) < 1e-9)


@hint(*_MAIN, band=Band.SLIP)
def whole_numbers(_problem: Problem, run: Run) -> bool:
    """The result is an array of integers: was it created with an integer dtype, which drops the
    fraction of whatever is stored in it?"""
    return run.has_answer and run.transcript.value.dtype.kind == "i"


@hint(*_MAIN, band=Band.DETAIL)
def digits_dropped(problem: Problem, run: Run) -> bool:
    """The result is nearly right, but has only a few digits: is it rounded, or kept in float32?"""
    a, b = system_of(problem)
    is_close = backward_error(a, run.answer, b) > STABLE and is_near(a @ run.answer, b, 1e-2)
    return len(b) > 2 and is_close and _is_short(run.answer)


# The triangular solves


@hint(*_MAIN, band=Band.DETAIL)
def backwards(problem: Problem, run: Run) -> bool:
    """The unknowns are right but in reverse order: were they appended as they were found?"""
    triangle, side = system_of(problem)
    return _solves(triangle, run.answer[::-1], side)


@hint(*_MAIN)
def known_terms_missing(problem: Problem, run: Run) -> bool:
    """Each unknown is just its right side over the diagonal: do the loops run in the direction in
    which the other unknowns of a row are already known, and over the right triangle?"""
    triangle, side = system_of(problem)
    return len(side) > 2 and _solves(np.diag(triangle.diagonal()), run.answer, side)


@hint(*_MAIN, band=Band.SLIP)
def known_terms_added(problem: Problem, run: Run) -> bool:
    """Do the known terms change sign when they move to the right side?"""
    triangle, side = system_of(problem)
    return _solves(2 * np.diag(triangle.diagonal()) - triangle, run.answer, side)


@hint(band=Band.SLIP)
def wrong_division(problem: Problem, run: Run) -> bool:
    """The known terms are right: is the whole of what they leave of the right side divided by the
    row's own diagonal entry, sign and all?"""
    triangle, side = system_of(problem)
    d = triangle.diagonal()
    known = (triangle - np.diag(d)) @ run.answer
    slips = [(side - known) / divisor for divisor in (1, 1 / d, abs(d), d[0], d[-1], d[::-1])]
    slips += [side / d - known, side - known / d]
    is_plain = len(d) > 1 and all(0.1 < abs(entry) < 1e3 for entry in d)
    return is_plain and any(is_near(run.answer, slip, 1e-12) for slip in slips)


@hint(*_MAIN, band=Band.SLIP)
def row_left_out(problem: Problem, run: Run) -> bool:
    """Every equation holds but the first or the last: does the loop reach that row?"""
    triangle, side = system_of(problem)
    x, rests = run.answer, {0: slice(1, None), -1: slice(-1)}
    known = (triangle - np.diag(triangle.diagonal())) @ x
    return len(side) > 2 and any(
        is_near(x[k], unsolved) and _solves(triangle[rest], x, side[rest])
        for k, rest in rests.items()
        for unsolved in (0, side[k], side[k] - known[k])
    )


# solve


def _is_shuffle(found: np.ndarray, due: np.ndarray) -> bool:
    return is_near(np.sort(found), np.sort(due)) and not is_near(found, due)


@hint(*_MAIN, band=Band.SLIP)
def side_not_permuted(problem: Problem, run: Run) -> bool:
    """x solves the system with the entries of b in another order: is b reordered by perm, just as
    the rows of a are?"""
    return _is_shuffle(problem.a @ run.answer, problem.b)


@hint(*_MAIN, band=Band.SLIP)
def answer_permuted(problem: Problem, run: Run) -> bool:
    """The unknowns are right but out of order: is x reordered too? Swapping equations does not
    move the unknowns."""
    return len(problem.b) > 2 and _is_shuffle(run.answer, np.linalg.solve(problem.a, problem.b))


@hint(*_MAIN, band=Band.IDEA)
def finished_row_reused(problem: Problem, run: Run) -> bool:
    """The first pivot's equation holds only with its leading terms left out, as if it had been the
    pivot row again: is the index of a pivot counted from row k, where its search begins?"""
    top = np.abs(problem.a[:, 0]).argmax()
    tails = np.cumsum((problem.a[top] * run.answer)[::-1])
    holds = [is_near(tail, problem.b[top]) for tail in tails]
    return problem.b[top] != 0 and any(holds[1:-1]) and not holds[-1]


@hint("small_corner", "any_threshold")
def small_pivot_used(problem: Problem, run: Run) -> bool:
    """The first equation holds and another does not, as after dividing by the small corner entry:
    is the candidate of largest absolute value swapped in, at this tau and when tau is left out?"""
    a, x, b = problem.a, run.answer, problem.b
    is_small = 0 < abs(a[0, 0]) < 1e-8 * np.abs(a[:, 0]).max()
    # The error of that elimination is some roundings over the corner entry.
    return is_small and _solves(a[:1], x, b[:1]) and backward_error(a, x, b) * abs(a[0, 0]) < 1e-14


@hint("ill_conditioned", band=Band.OTHER)
def ready_made(problem: Problem, run: Run) -> bool:
    """To the last digit, that is what NumPy's inverse or its determinants give. That is another
    method: can x come from an elimination and two substitutions?"""
    a, x, b = problem.a, run.answer, problem.b
    cramer = [np.linalg.det(np.where(e, np.c_[b], a)) / np.linalg.det(a) for e in np.eye(len(b))]
    is_ready_made = any(np.array_equal(x, each) for each in (np.linalg.inv(a) @ b, cramer))
    return is_ready_made and backward_error(a, x, b) > STABLE


@hint("ill_conditioned", band=Band.IDEA)
def through_inverse(problem: Problem, run: Run) -> bool:
    """The residual grows with the condition number, as it does with an inverse, with determinants
    or with clearing above the pivots: is x found by substitution?"""
    return is_near(problem.a @ run.answer, problem.b, 1e-3) and not _is_short(run.answer)


@hint("tiny_pivot", band=Band.SLIP)
def tau_unused(_problem: Problem, run: Run) -> bool:
    """The answer is better than this elimination can give: does tau reach the elimination as it
    is, and is x returned as the substitutions leave it?"""
    return run.has_answer


# The form of the factors


def _fits(problem: Problem, perm: Any, lower: Any, upper: Any) -> bool:
    """Whether these are triangular factors of a[perm], whatever the pivots."""
    rows, lower, upper = np.asarray(perm).astype(int), np.array(lower), np.array(upper)
    unit = np.eye(len(problem.a))
    if sorted(rows) != list(range(len(unit))) or not is_near(np.triu(lower), unit):
        return False
    return not mismatch(problem.a[rows], lower, np.triu(upper)).any()


def _is_right(problem: Problem, perm: Any, lower: Any, upper: Any) -> bool:
    rows = np.asarray(perm).astype(int).tolist()
    return _fits(problem, rows, lower, upper) and not wrong_step(problem, rows, np.array(lower))


@hint(band=Band.DETAIL)
def perm_as_matrix(problem: Problem, run: Run) -> bool:
    """perm is a permutation matrix: should it not list, for each row of the factors, which row of a
    it came from?"""
    swaps, lower, upper = run.transcript.value
    return any(_is_right(problem, np.argmax(swaps, axis), lower, upper) for axis in (1, 0))


@hint(band=Band.DETAIL)
def results_reordered(problem: Problem, run: Run) -> bool:
    """The three results are right: are they in the order perm, lower, upper?"""
    _, *others = permutations(run.transcript.value[:3])
    return any(np.ndim(parts[0]) == 1 and _is_right(problem, *parts) for parts in others)


@hint(band=Band.DETAIL)
def perm_from_one(problem: Problem, run: Run) -> bool:
    """Does perm count the rows from 1? Indices start at 0."""
    perm, lower, upper = run.answer
    return _is_right(problem, np.subtract(perm, 1), lower, upper)


@hint(band=Band.DETAIL)
def perm_inverted(problem: Problem, run: Run) -> bool:
    """The factors fit the inverse of perm: does perm[i] say where row i went, rather than which
    row of a now stands at place i?"""
    perm, lower, upper = run.answer
    inverse = [perm.index(row) for row in range(len(perm))]
    return inverse != perm and _is_right(problem, inverse, lower, upper)


@hint(*_MAIN, band=Band.SLIP)
def perm_not_kept(problem: Problem, run: Run) -> bool:
    """lower @ upper holds the rows of a, but not in the order that perm says: is every swap of
    rows also made in perm?"""
    perm, lower, upper = run.answer
    order = [int(np.abs(problem.a - row).sum(axis=1).argmin()) for row in lower @ upper]
    return order != perm and _fits(problem, order, lower, upper)


@hint(*_MAIN, band=Band.SLIP)
def finished_row_swapped(problem: Problem, run: Run) -> bool:
    """A row that was already eliminated has come to the top: is the pivot sought only from the
    diagonal down, and is its index counted from row 0 rather than from the start of a slice?"""
    perm, _, upper = run.answer
    return problem.a[perm[0], 0] != 0 and abs(upper[0, 0]) < 1e-14 * np.abs(upper[0]).max()


@hint(*_MAIN, band=Band.SLIP)
def multipliers_misplaced(problem: Problem, run: Run) -> bool:
    """upper is right, and the multipliers stand in the wrong places: when two rows are swapped, do
    the multipliers to the left of column k, and only those, move too?"""
    perm, lower, upper = run.answer
    due = problem.a[perm] @ np.linalg.inv(upper)
    is_shuffled = is_near(np.sort(due, axis=0), np.sort(lower, axis=0)) and not is_near(lower, due)
    has_stray_one = (np.triu(lower, 1) == 1).any()
    return _fits(problem, perm, due, upper) and (is_shuffled or has_stray_one)


@hint(*_MAIN, band=Band.DETAIL)
def factors_rounded(problem: Problem, run: Run) -> bool:
    """The factors are nearly right, but have only a few digits: are they rounded, or kept in
    float32?"""
    perm, lower, upper = run.answer
    is_cut = (
        _is_short(lower)
        and (lower.diagonal() == 1).all()
        and not _fits(problem, perm, lower, upper)
    )
    return is_cut and is_near(lower @ upper, problem.a[perm], 1e-4)


@hint(*_MAIN, band=Band.SLIP)
def pivots_in_lower(problem: Problem, run: Run) -> bool:
    """The ones are on the diagonal of upper: is the pivot row divided by the pivot? Here it stays
    as it is, and lower has the ones."""
    perm, lower, upper = run.answer
    pivots = lower.diagonal()
    return (pivots != 1).any() and _fits(problem, perm, lower / pivots, np.c_[pivots] * upper)


@hint(*_MAIN, band=Band.SLIP)
def upper_not_cleared(problem: Problem, run: Run) -> bool:
    """The upper triangle is right: are the entries below its diagonal set to zero?"""
    return np.tril(run.answer[2], -1).any() and _fits(problem, *run.answer)


@hint(*_MAIN, band=Band.SLIP)
def wrong_lower(problem: Problem, run: Run) -> bool:
    """perm and upper are right: does lower hold ones on its diagonal, and below it the multiples
    of the pivot rows that were subtracted?"""
    perm, lower, upper = run.answer
    due = problem.a[perm] @ np.linalg.inv(upper)
    is_reduced = not np.tril(upper, -1).any() or is_near(np.triu(upper), upper)
    return is_reduced and _is_right(problem, perm, due, upper) and not is_near(lower, due)


@hint("factorization", "any_scale")
def row_skipped(problem: Problem, run: Run) -> bool:
    """A row was not reduced by the first pivot row: is every row below the pivot eliminated,
    however small its entry, and even after a row that needs nothing?"""
    perm, lower, upper = run.answer
    is_skipped = (lower[1:, 0] == 0) & (problem.a[perm[1:], 0] != 0)
    return (upper[0] == problem.a[perm[0]]).all() and is_skipped.any()


# The choice of the pivot


def _wrong_step(problem: Problem, run: Run) -> Step:
    """The first choice against the rule, in factors that are otherwise right."""
    perm, lower, upper = run.answer
    step = wrong_step(problem, perm, lower)
    assert step and _fits(problem, perm, lower, upper)
    return step


@hint(Aspect.METHOD, band=Band.IDEA)
def no_swap(problem: Problem, run: Run) -> bool:
    """No row was swapped at all: is a diagonal entry below tau times the largest candidate swapped
    out, and is tau 1 unless given?"""
    step, perm = _wrong_step(problem, run), run.answer[0]
    return perm == sorted(perm) and len(perm) > 3 and step.k == 0


@hint(*_MAIN, band=Band.SLIP)
def not_the_largest(problem: Problem, run: Run) -> bool:
    """A row was swapped in, but not that of the largest candidate: does the search compare the
    absolute values of all the entries from the diagonal down, as the earlier steps left them?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and step.sizes.max() > 1


@hint(*_MAIN, band=Band.SLIP)
def swap_missed(problem: Problem, run: Run) -> bool:
    """A diagonal entry below the threshold was kept: is it compared with tau times the largest
    absolute value from the diagonal down to the last row?"""
    return _wrong_step(problem, run).chosen == 0


@hint()
def tie_swapped(problem: Problem, run: Run) -> bool:
    """The diagonal entry was exactly tau times the largest: does "at least" include equality?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and step.sizes.max() == 1 and step.sizes[0] == tau_of(problem)


@hint()
def needless_swap(problem: Problem, run: Run) -> bool:
    """The diagonal entry was not zero, and large enough to stay: is its absolute value compared
    with tau times the largest candidate, using the tau that was passed, even if that is 0?"""
    step = _wrong_step(problem, run)
    return step.chosen > 0 and step.sizes.max() == 1 and step.sizes[0] > tau_of(problem)


# growth_factor


@hint(band=Band.SLIP)
def part_searched(problem: Problem, run: Run) -> bool:
    """That is an entry of upper over an entry of a, but they are not the two largest: is the whole
    of each matrix searched, in absolute value?"""
    ratios = np.abs(np.divide.outer(problem.upper, problem.a))
    is_entry_ratio = np.isclose(ratios, abs(run.answer), rtol=1e-12, atol=0).any()
    return is_entry_ratio and run.answer != 1


@hint()
def matrix_norms(problem: Problem, run: Run) -> bool:
    """That is a ratio of matrix norms: should it not be one of single entries?"""
    norm = np.linalg.norm
    ratios = [norm(problem.upper, p) / norm(problem.a, p) for p in (1, 2, np.inf, "fro")]
    return run.answer != 1 and any(is_near(run.answer, ratio) for ratio in ratios)


@hint(Aspect.METHOD, band=Band.SLIP)
def at_least_one(problem: Problem, run: Run) -> bool:
    """The entries have shrunk here: is the whole of a searched, and may the ratio be below 1?"""
    return problem.growth < 1 and run.answer == 1


_VECTOR = [column_returned, whole_numbers, digits_dropped]
_ZEROS = [
    row_lost_in_swap,
    zero_pivot_kept,
    tolerance_for_zero,
    wrong_exception,
    singular_unnoticed,
]

SUBSTITUTION = [
    *_VECTOR,
    *(backwards, known_terms_missing, known_terms_added, wrong_division, row_left_out),
    tolerance_for_zero,
]
LU = [
    *(perm_as_matrix, results_reordered, perm_from_one, perm_inverted, perm_not_kept),
    *(finished_row_swapped, multipliers_misplaced, pivots_in_lower, factors_rounded),
    *(upper_not_cleared, wrong_lower, row_skipped),
    *(not_the_largest, no_swap, swap_missed, tie_swapped, needless_swap),
    *_ZEROS,
]
SOLVE = [
    *_VECTOR,
    *(side_not_permuted, answer_permuted, finished_row_reused, small_pivot_used),
    *(ready_made, through_inverse, tau_unused),
    *_ZEROS,
]
GROWTH = [*formula_hints(lambda problem: problem.growth), matrix_norms, part_searched, at_least_one]

"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import STABLE, Step, backward_error, mismatch, tau_of, triangle_of, wrong_step

PRODUCT = ("textbook", "factorization")
RULE = ("bounded_multipliers", "threshold_rule", "any_scale")
ANSWER = ("textbook", "backward_stability")


def _matrix(problem: Problem) -> np.ndarray:
    return problem.a if "a" in problem.args else triangle_of(problem)[0]


def _side(problem: Problem) -> np.ndarray:
    return problem.b if "b" in problem.args else problem.y


def _solves(a: np.ndarray, x: np.ndarray, b: np.ndarray) -> bool:
    return backward_error(a, x, b, by_row=True) <= STABLE


def _gave_up(run: Run) -> bool:
    """Whether the function raised ArithmeticError, or divided by zero and went on."""
    if run.transcript.outcome is not Outcome.RETURNED:
        return run.refused
    value = run.transcript.value
    parts = value if isinstance(value, list) else [value]
    return not all(np.isfinite(np.asarray(part, float)).all() for part in parts)


def _factors(target: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
    return not mismatch(target, lower, upper).any()


def _wrong_step(problem: Problem, run: Run) -> Step:
    """The first choice against the rule, in factors that are otherwise right."""
    perm, lower, upper = run.answer
    step = wrong_step(problem, perm, lower)
    assert step and _factors(problem.a[perm], lower, np.triu(upper))
    return step


# Any function


@hint("singular")
def wrong_exception(_problem: Problem, run: Run) -> bool:
    """Is the exception for a singular matrix an ArithmeticError?"""
    kinds = ("ValueError", "Exception", "RuntimeError", "AssertionError")
    return "singular" in run.transcript.trouble.lower() and any(
        f"raised {kind}" in run.transcript.trouble for kind in kinds
    )


@hint("singular")
def singular_unnoticed(_problem: Problem, run: Run) -> bool:
    """Is every column, the last one too, tested for having no nonzero candidate, and does that
    raise? NumPy divides by zero without raising."""
    return run.transcript.outcome is Outcome.RETURNED


@hint("any_scale", "backward_error", "tiny_pivot")
def tolerance_for_zero(problem: Problem, run: Run) -> bool:
    """A matrix with small pivots was called singular: is a pivot, or the determinant, compared
    with a tolerance? Only an exact zero counts."""
    least = np.linalg.svd(_matrix(problem), compute_uv=False)[-1]
    return run.refused and min(least, abs(_matrix(problem)[0, 0])) < 1e-8


@hint(*PRODUCT, *ANSWER, "any_threshold")
def zero_pivot_kept(problem: Problem, run: Run) -> bool:
    """The diagonal entry is zero, but another candidate is not: are the candidates compared in
    absolute value, and is a zero swapped out at every tau, 0 included?"""
    return _gave_up(run) and problem.a[0, 0] == 0


@hint(*PRODUCT, *ANSWER)
def row_lost_in_swap(problem: Problem, run: Run) -> bool:
    """This matrix needs a swap and is not singular, yet a zero pivot turned up: do both rows
    survive the swap? A row of a NumPy array is a view, not a copy."""
    a = problem.a
    return _gave_up(run) and a.shape == (2, 2) and 0.1 < abs(a[0, 0]) < abs(a[1, 0])


@hint()
def column_returned(problem: Problem, run: Run) -> bool:
    """The result is a column of shape (n, 1): should it not be a vector of shape (n,)?"""
    return np.shape(run.transcript.value) == (len(_side(problem)), 1)


@hint()
def whole_numbers(problem: Problem, run: Run) -> bool:
    """The result is an array of integers: was it created with an integer dtype, which drops the
    fraction of whatever is stored in it?"""
    return run.transcript.value.dtype.kind == "i" and len(run.answer) == len(_side(problem))


@hint("textbook", "backward_error", "backward_stability")
def digits_dropped(problem: Problem, run: Run) -> bool:
    """The result has only a few digits: is it rounded, or kept in float32?"""
    x = run.answer
    near = backward_error(_matrix(problem), x, _side(problem)) < 1e-4
    short = (x == x.astype(np.float32)).all() or (x == x.round(10)).all()
    return near and short and (x != x.round(3)).any()


# The triangular solves


@hint()
def diagonal_ignored(problem: Problem, run: Run) -> bool:
    """The result would be right for a diagonal of ones: is each unknown divided by its own
    diagonal entry?"""
    triangle, side = triangle_of(problem)
    return _solves(np.where(np.eye(len(side)), 1, triangle), run.answer, side)


@hint()
def known_terms_missing(problem: Problem, run: Run) -> bool:
    """Each unknown is just its right side over the diagonal: do the loops run in the direction in
    which the other unknowns of a row are already known, and over the right triangle?"""
    triangle, side = triangle_of(problem)
    return len(side) > 2 and _solves(np.diag(triangle.diagonal()), run.answer, side)


@hint()
def known_terms_added(problem: Problem, run: Run) -> bool:
    """Do the known terms change sign when they move to the right side?"""
    triangle, side = triangle_of(problem)
    return _solves(2 * np.diag(triangle.diagonal()) - triangle, run.answer, side)


@hint()
def row_left_out(problem: Problem, run: Run) -> bool:
    """Every equation holds but the one solved last: does the loop reach that row?"""
    triangle, side = triangle_of(problem)
    last = len(side) - 1 if "lower" in problem.args else 0
    rest = np.arange(len(side)) != last
    untouched = run.answer[last] in (0, side[last] - triangle[last, rest] @ run.answer[rest])
    return len(side) > 2 and untouched and _solves(triangle[rest], run.answer, side[rest])


@hint()
def backwards(problem: Problem, run: Run) -> bool:
    """The unknowns are right but in reverse order: were they appended as they were found?"""
    triangle, side = triangle_of(problem)
    return _solves(triangle, run.answer[::-1], side)


# lu: the form of the result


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
    return _factors(problem.a[perm], 2 * np.eye(len(perm)) - lower, upper)


@hint(*PRODUCT)
def no_unit_diagonal(problem: Problem, run: Run) -> bool:
    """The multipliers are right: does lower also have ones on its diagonal?"""
    perm, lower, upper = run.answer
    mended = np.tril(lower, -1) + np.eye(len(perm))
    return (lower.diagonal() != 1).any() and _factors(problem.a[perm], mended, upper)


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


# lu: the choice of the pivot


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
    step = _wrong_step(problem, run)
    values = step.ratios * run.answer[2][step.k, step.k]
    return step.chosen > 0 and values.argmax() == step.chosen and step.sizes.max() > 1


@hint(*RULE)
def stale_column(problem: Problem, run: Run) -> bool:
    """The pivot is the largest of that column in the original matrix: are the candidates read
    from the matrix as the earlier steps left it?"""
    step = _wrong_step(problem, run)
    original = np.abs(problem.a[step.rows, step.k])
    swapped_before = run.answer[0][: step.k] != list(range(step.k))
    return swapped_before and step.sizes.max() > 1 and original.argmax() == step.chosen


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


# solve


@hint(*ANSWER)
def side_not_permuted(problem: Problem, run: Run) -> bool:
    """x solves the system with the entries of b in another order: is b reordered by perm, just as
    the rows of a are?"""
    found, b = problem.a @ run.answer, problem.b
    same = np.allclose(np.sort(found), np.sort(b), rtol=1e-9, atol=0)
    return same and not np.allclose(found, b, rtol=1e-9, atol=0)


@hint("backward_stability", "any_threshold")
def small_pivot_used(problem: Problem, run: Run) -> bool:
    """The first equation holds and the second does not, as after dividing by the small corner
    entry: is the larger candidate swapped in, at this tau and when tau is left out?"""
    a, x, b = problem.a, run.answer, problem.b
    small = a.shape == (2, 2) and abs(a[0, 0]) < 1e-8 * abs(a[1, 0])
    return small and _solves(a[:1], x, b[:1]) and backward_error(a, x, b) > 1e-10


@hint("tiny_pivot")
def tau_unused(_problem: Problem, run: Run) -> bool:
    """The answer is better than this elimination can give: does tau reach the elimination as it
    is, with no library solver, tolerance or correction of x on the way?"""
    return run.answer is not None


# growth_factor


def _is(run: Run, value: float) -> bool:
    return bool(np.isclose(run.answer, value, rtol=1e-12, atol=0))


@hint()
def upside_down(problem: Problem, run: Run) -> bool:
    """That is the reciprocal: which matrix belongs in the numerator?"""
    return _is(run, 1 / problem.growth)


@hint()
def signed_entries(problem: Problem, run: Run) -> bool:
    """Are absolute values taken, in both matrices, before the largest entry is sought?"""
    tops, bottoms = ((m.max(), abs(m.max()), np.abs(m).max()) for m in (problem.upper, problem.a))
    negative = any(-m.min() > m.max() for m in (problem.upper, problem.a))
    return negative and any(_is(run, top / bottom) for top in tops for bottom in bottoms)


@hint()
def matrix_norms(problem: Problem, run: Run) -> bool:
    """That is a ratio of matrix norms: should it not be one of single entries?"""
    norm = np.linalg.norm
    return any(_is(run, norm(problem.upper, p) / norm(problem.a, p)) for p in (1, 2, np.inf, "fro"))


@hint()
def pivots_only(problem: Problem, run: Run) -> bool:
    """Is the largest entry sought in the whole of upper, or only on its diagonal?"""
    top = np.abs(problem.upper.diagonal()).max()
    return top < np.abs(problem.upper).max() and _is(run, top / np.abs(problem.a).max())


SUBSTITUTION = [
    *(column_returned, whole_numbers, tolerance_for_zero, backwards, known_terms_missing),
    *(diagonal_ignored, known_terms_added, row_left_out, digits_dropped),
]
LU = [
    *(perm_as_matrix, perm_last, perm_from_one, perm_inverted, perm_not_kept),
    *(no_unit_diagonal, upper_not_cleared, pivots_in_lower),
    *(multipliers_not_swapped, multipliers_negated, row_lost_in_swap, zero_pivot_kept),
    *(tolerance_for_zero, small_taken_for_zero, needless_swap, tie_swapped),
    *(signed_search, stale_column, not_the_largest, swap_missed),
    *(wrong_exception, singular_unnoticed),
]
SOLVE = [
    *(column_returned, whole_numbers, side_not_permuted, row_lost_in_swap, small_pivot_used),
    *(zero_pivot_kept, tolerance_for_zero, digits_dropped, tau_unused),
    *(wrong_exception, singular_unnoticed),
]
GROWTH = [signed_entries, upside_down, pivots_only, matrix_norms]

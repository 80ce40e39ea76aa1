"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import STABLE, backward_error, triangle_of

PRODUCT = ("textbook", "factorization")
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
    return not all(np.isfinite(part).all() for part in parts if part is not None)


def is_short(values: np.ndarray) -> bool:
    """Whether the values have been cut to some digits, rather than being round by nature."""
    cut = (values == values.astype(np.float32)).all() or (values == values.round(12)).all()
    return bool(cut and (values != values.round(3)).any())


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


@hint("factorization", "backward_stability")
def late_zero_kept(problem: Problem, run: Run) -> bool:
    """The first step leaves a zero on the diagonal, and it was not swapped out: are the candidates
    read from the matrix as the earlier steps left it?"""
    a = problem.a
    return _gave_up(run) and a[0, 0] == np.abs(a[:, 0]).max() and (a[0, :2] == a[1, :2]).all()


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
    return near and is_short(x)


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
def diagonal_unsigned(problem: Problem, run: Run) -> bool:
    """The result would be right for a positive diagonal: does the divisor keep its sign?"""
    triangle, side = triangle_of(problem)
    return _solves(np.where(np.eye(len(side)), np.abs(triangle), triangle), run.answer, side)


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


# solve


@hint(*ANSWER)
def side_not_permuted(problem: Problem, run: Run) -> bool:
    """x solves the system with the entries of b in another order: is b reordered by perm, just as
    the rows of a are?"""
    found, b = problem.a @ run.answer, problem.b
    same = np.allclose(np.sort(found), np.sort(b), rtol=1e-9, atol=0)
    return same and not np.allclose(found, b, rtol=1e-9, atol=0)


@hint(*ANSWER)
def answer_permuted(problem: Problem, run: Run) -> bool:
    """The unknowns are right but out of order: is x reordered too? Swapping equations does not
    move the unknowns."""
    return len(problem.b) == 2 and _solves(problem.a, run.answer[::-1], problem.b)


@hint("backward_stability")
def through_inverse(problem: Problem, run: Run) -> bool:
    """The residual is as large as the condition number allows: is x computed from an inverse,
    from determinants or by clearing above the pivots too, rather than by substitution?"""
    ill = np.linalg.cond(problem.a) > 1e9
    return ill and backward_error(problem.a, run.answer, problem.b) < 1e-5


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
    found = any(_is(run, top / bottom) for top in tops for bottom in bottoms)
    other_cause = any(each.applies(problem, run) for each in (pivots_only, at_least_one))
    triangle_only = _is(run, np.abs(problem.upper).max() / np.abs(np.triu(problem.a)).max())
    return negative and found and not (other_cause or triangle_only)


@hint("growth_ratio")
def at_least_one(problem: Problem, run: Run) -> bool:
    """The entries have shrunk here: is the whole of a searched, and may the ratio be below 1?"""
    return problem.growth < 1 and run.answer == 1


@hint("textbook")
def matrix_norms(problem: Problem, run: Run) -> bool:
    """That is a ratio of matrix norms: should it not be one of single entries?"""
    norm = np.linalg.norm
    ratios = [norm(problem.upper, p) / norm(problem.a, p) for p in (1, 2, np.inf, "fro")]
    return run.answer != 1 and any(_is(run, ratio) for ratio in ratios)


@hint()
def padded_divisor(problem: Problem, run: Run) -> bool:
    """The result is far too small for a tiny matrix: is the divisor padded? It is never 0."""
    return np.abs(problem.a).max() < 1e-20 and 0 <= run.answer < problem.growth / 100


@hint()
def pivots_only(problem: Problem, run: Run) -> bool:
    """Is the largest entry sought in the whole of upper, or only on its diagonal?"""
    top = np.abs(problem.upper.diagonal()).max()
    return top < np.abs(problem.upper).max() and _is(run, top / np.abs(problem.a).max())


SUBSTITUTION = [
    *(column_returned, whole_numbers, tolerance_for_zero, backwards, known_terms_missing),
    *(diagonal_ignored, known_terms_added, diagonal_unsigned, row_left_out, digits_dropped),
]
SOLVE = [
    *(column_returned, whole_numbers, side_not_permuted, row_lost_in_swap, small_pivot_used),
    *(answer_permuted, zero_pivot_kept, late_zero_kept, tolerance_for_zero, digits_dropped),
    *(through_inverse, tau_unused),
    *(wrong_exception, singular_unnoticed),
]
GROWTH = [signed_entries, upside_down, pivots_only, matrix_norms, at_least_one, padded_divisor]

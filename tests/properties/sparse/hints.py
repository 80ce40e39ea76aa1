"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, permutations
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Outcome,
    Problem,
    Run,
    formula_hints,
    hint,
    is_near,
    norm,
    result_hints,
    stop_hints,
)

from . import promises
from .promises import Promise, due_product, due_solution, product_of_factors
from .theory import (
    as_profile,
    as_rows,
    from_profile,
    from_rows,
    given,
    iterates,
    least_start,
    splitting,
)

VALUES = (Aspect.METHOD, Aspect.ANSWER)


def _same(found: Any, due: Any) -> bool:
    return np.shape(found) == np.shape(due) and is_near(found, due)


def _is_one_of(found: Any, *candidates: Any) -> bool:
    return any(_same(found, candidate) for candidate in candidates)


def _parts(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The given matrix below, on and above its diagonal."""
    a = given(problem).dense()
    return np.tril(a, -1), np.diag(a.diagonal()), np.triu(a, 1)


# Any function


@hint(Aspect.COST, band=Band.IDEA)
def dense_matrix(_problem: Problem, run: Run) -> object:
    """The memory grows like n * n: is A, a factor or a band unpacked into a full array? Work on
    the stored entries themselves."""
    return promises.is_dense(run)


@hint(Aspect.COST, band=Band.SLIP)
def all_pairs(_problem: Problem, run: Run) -> object:
    """The work grows like n * n: does the loop at that line search all the columns, all the
    entries or a whole long row, for what the pointers would give at once?"""
    return run.transcript.outcome is Outcome.TOO_MANY_LINES


@hint(*VALUES, band=Band.SLIP)
def whole_numbers(problem: Problem, run: Run) -> object:
    """Every value in the result is a whole number: are they stored in an array of integers?"""
    last = np.array(run.answer[-1] if isinstance(run.answer, tuple) else run.answer)
    assert not _is_one_of(last, *problem.args.values())
    return (
        len(set(last.tolist())) > 2 and not (last % 1).any() and (given(problem).values % 1).any()
    )


@hint(Aspect.EDGE)
def tiny_entries(problem: Problem, _run: Run) -> object:
    """The entries here are tiny, but none is 0: is one compared with a fixed tolerance?"""
    return 0 < abs(given(problem).dense().diagonal()).max() < 1e-15


@hint(Aspect.EDGE)
def empty_row(problem: Problem, _run: Run) -> object:
    """This matrix has a row without entries: what does your code do where ptr[i] == ptr[i + 1]?"""
    return not given(problem).dense().any(axis=1).all()


def _rearranged(promise: Promise, shape: Any, count: int) -> Hint:
    @hint(*VALUES, band=Band.DETAIL)
    def other_parts(problem: Problem, run: Run) -> object:
        """The right arrays are all there, but not as the stub names them: are just those returned,
        and in that order?"""
        assert len(run.transcript.value) <= count + 1
        for parts in permutations(run.transcript.value, count):
            with suppress(AssertionError):
                promise(problem, Run(problem, replace(run.transcript, value=[*parts]), shape))
                return True
        return False

    return other_parts


_COSTS = [dense_matrix, all_pairs]

# compress


@hint(*VALUES, band=Band.SLIP)
def wrong_pointers(problem: Problem, run: Run) -> object:
    """col and val are right, and ptr is not: is ptr[i] the number of entries above row i, for each
    i from 0 to n?"""
    due, (_, col, val) = as_rows(given(problem).dense()), run.answer
    return _is_one_of(col, due["col"], due["col"] + 1) and _same(val, due["val"])


@hint(*VALUES, band=Band.SLIP)
def repeats_not_summed(problem: Problem, run: Run) -> object:
    """Only the places that several triplets name are wrong: is each value added to what is there?
    `a[index] += values` adds just once for a repeated index."""
    due = given(problem)
    is_wrong = ~np.isclose(from_rows(*run.answer).dense(), due.dense()).ravel()
    return is_wrong.any() and (np.bincount(due.places, minlength=due.n**2)[is_wrong] > 1).all()


@hint(*VALUES, band=Band.SLIP)
def repeats_apart(problem: Problem, run: Run) -> object:
    """A place is stored more than once: are the triplets of one place merged into one entry?"""
    found = from_rows(*run.answer)
    return _same(found.dense(), given(problem).dense()) and len({*found.places}) < len(found.places)


@hint(*VALUES, band=Band.SLIP)
def unsorted_columns(problem: Problem, run: Run) -> object:
    """The entries are right, but out of order: is each row sorted by its columns?"""
    found = from_rows(*run.answer)
    return _same(found.dense(), given(problem).dense()) and (np.diff(found.places) < 0).any()


@hint(*VALUES, band=Band.SLIP)
def by_columns(problem: Problem, run: Run) -> object:
    """These are the compressed columns of A: have rows and cols changed places?"""
    return _same(from_rows(*run.answer).dense(), given(problem).dense().T)


COMPRESS = [
    *_COSTS,
    _rearranged(promises.compressed_rows, promises.ROWS, 3),
    *(wrong_pointers, repeats_not_summed, repeats_apart, unsorted_columns, by_columns),
    *(whole_numbers, tiny_entries, empty_row),
]

# multiply


@hint(*VALUES, band=Band.SLIP)
def transposed(problem: Problem, run: Run) -> object:
    """The result is the transpose of A times x: does an entry read x at its column, and add to y
    at its row?"""
    return _same(run.answer, problem.x @ given(problem).dense())


@hint(*VALUES, band=Band.SLIP)
def x_at_row(problem: Problem, run: Run) -> object:
    """Each row's sum is multiplied by x[i]: which entry of x belongs to val[k]?"""
    return _same(run.answer, given(problem).dense().sum(axis=1) * problem.x)


def _end_terms(problem: Problem) -> np.ndarray:
    """The first term of each row's sum, and the last."""
    return (problem.val * problem.x[problem.col])[[problem.ptr[:-1], problem.ptr[1:] - 1]]


@hint(*VALUES, band=Band.SLIP)
def term_left_out(problem: Problem, run: Run) -> object:
    """Each row lacks the term at one of its ends: does k go from ptr[i] to ptr[i + 1] - 1?"""
    missing = due_product(problem) - run.answer
    return _is_one_of(missing, *_end_terms(problem))


@hint(*VALUES, band=Band.SLIP)
def one_term(problem: Problem, run: Run) -> object:
    """Only the last term of each row is left: are the terms added up? `y[rows] += terms` adds just
    once for a repeated index."""
    return _same(run.answer, _end_terms(problem)[1])


@hint(*VALUES, band=Band.SLIP)
def x_overwritten(problem: Problem, run: Run) -> object:
    """Later rows used entries of the result in place of x: is y an array of its own?"""
    below, middle, above = _parts(problem)
    return _same(run.answer - below @ run.answer, (middle + above) @ problem.x)


MULTIPLY = [
    *_COSTS,
    *(transposed, x_at_row, term_left_out, one_term, x_overwritten, whole_numbers),
    *formula_hints(due_product, *VALUES),
    *(tiny_entries, empty_row),
]

# sor


def _sweeps_by(problem: Problem, run: Run, m: np.ndarray, added: Any = 0) -> bool:
    """Whether the run began as the splitting m of A + added does, and SOR does not."""
    a, entry = given(problem).dense(), promises.SOR.course(run)[1]
    # On a triangular matrix, or at omega = 1, several kinds of sweep are one and the same.
    assert np.tril(a, -1).any() and np.triu(a, 1).any() and not promises.SOR.obeys(run)
    assert np.any(added) or not _same(m, splitting(a, problem.omega))
    for x in islice(iterates(a + added, m, problem.b, problem.x0), 60):
        # A list that went wrong as well shows no first sweep, but only the last.
        if (is_found := is_near(entry, x)) or norm(problem.b - a @ x) < problem.eps:
            return is_found
    return False


@hint(*VALUES, band=Band.OTHER)
def jacobi(problem: Problem, run: Run) -> object:
    """This is Jacobi's method, which reads only the old x: does row i see the entries that this
    sweep has already changed?"""
    middle = _parts(problem)[1]
    return any(_sweeps_by(problem, run, middle / omega) for omega in (problem.omega, 1))


@hint(*VALUES, band=Band.IDEA)
def omega_unused(problem: Problem, run: Run) -> object:
    """The sweep is that of Gauss-Seidel: is each correction multiplied by omega?"""
    return _sweeps_by(problem, run, splitting(given(problem).dense(), 1))


@hint(*VALUES, band=Band.SLIP)
def relaxed_afterwards(problem: Problem, run: Run) -> object:
    """omega is applied after a whole sweep of Gauss-Seidel: is x[i] relaxed at once, so that the
    next row sees it?"""
    return _sweeps_by(problem, run, splitting(given(problem).dense(), 1) / problem.omega)


@hint(*VALUES, band=Band.SLIP)
def sweeps_backwards(problem: Problem, run: Run) -> object:
    """The sweep goes from the last row up: does i run from 0 to n - 1?"""
    return _sweeps_by(problem, run, splitting(given(problem).dense().T, problem.omega).T)


@hint(*VALUES, band=Band.SLIP)
def own_term(problem: Problem, run: Run) -> object:
    """The old x[i] enters with the wrong weight. With the whole row in the sum, add the correction
    to x[i]; with the diagonal left out of it, add to (1 - omega) * x[i]. Are the two mixed?"""
    below, middle, _ = _parts(problem)
    m, shares = below + middle / problem.omega, (1, -1, 1 / problem.omega, 1 / problem.omega - 1)
    return any(_sweeps_by(problem, run, m, share * middle) for share in shares)


@hint(*VALUES, band=Band.SLIP)
def first_for_diagonal(problem: Problem, run: Run) -> object:
    """A row is divided by its first entry: is the diagonal one found by its column, col[k] == i?"""
    (below, middle, _), firsts = _parts(problem), np.diag(problem.val[problem.ptr[:-1]])
    m = below + firsts / problem.omega
    return any(_sweeps_by(problem, run, m, added) for added in (0, firsts - middle))


# With no calls to read, a run that gave up early may as well have had wrong sweeps.
_STOPS = {each.name: each for each in stop_hints(promises.SOR)}
_STOPS["limit_too_low"] = replace(_STOPS["limit_too_low"], band=None)
SOR = [
    *_COSTS,
    *result_hints(promises.SOR),
    *(omega_unused, jacobi, relaxed_afterwards, sweeps_backwards, own_term, first_for_diagonal),
    *_STOPS.values(),
]

# to_profile


def _due_profile(problem: Problem) -> list[np.ndarray]:
    return [*as_profile(given(problem).dense()).values()]


@hint(*VALUES, band=Band.SLIP)
def one_triangle(problem: Problem, run: Run) -> object:
    """The widths fit only one triangle of A: does an entry (i, j) above the diagonal widen number
    j, as one below it widens number i?"""
    below, _, above = _parts(problem)
    starts = [least_start(len(part), *part.nonzero()) for part in (below, above)]
    return _is_one_of(run.answer[0], *starts) and not _same(run.answer[0], _due_profile(problem)[0])


@hint(*VALUES, band=Band.IDEA)
def band(problem: Problem, run: Run) -> object:
    """The rows reach equally far, as in a band: does each begin at its own first nonzero?"""
    widths, least = np.diff(run.answer[0]), np.diff(_due_profile(problem)[0])
    clipped = np.minimum(np.arange(len(least)), widths.max())
    return (widths > least).any() and _is_one_of(widths, clipped, np.full(len(least), least.max()))


@hint(*VALUES, band=Band.IDEA)
def zeros_left_out(problem: Problem, run: Run) -> object:
    """Only nonzeros are stored: are the zeros between a row's first entry and the diagonal kept?
    They are the room for the fill."""
    _, _, lower, upper = _due_profile(problem)
    kept = (lower[lower != 0], lower[(lower != 0) | (upper != 0)])
    return len(run.answer[2]) < len(lower) and _is_one_of(run.answer[2], *kept)


@hint(*VALUES, band=Band.SLIP)
def outwards(problem: Problem, run: Run) -> object:
    """A row is stored from the diagonal outwards: does its last slot hold A[i, i - 1]?"""
    start, _, lower, _ = _due_profile(problem)
    turned = np.concatenate([row[::-1] for row in np.split(lower, start[1:-1])])
    return _same(run.answer[2], turned) and not _same(turned, lower)


def _is_alone_wrong(problem: Problem, run: Run, part: int) -> bool:
    is_right = [*map(_same, run.answer, _due_profile(problem))]
    return is_right == [k != part for k in range(4)]


@hint(*VALUES, band=Band.SLIP)
def wrong_upper(problem: Problem, run: Run) -> object:
    """Only upper is wrong: does it run by columns, with A[j, i] in the slot that A[i, j] has in
    lower?"""
    return _is_alone_wrong(problem, run, 3)


@hint(*VALUES, band=Band.SLIP)
def wrong_start(problem: Problem, run: Run) -> object:
    """Only start is wrong: is start[i] the sum of the widths before row i, for i from 0 to n?"""
    return _is_alone_wrong(problem, run, 0)


TO_PROFILE = [
    *_COSTS,
    _rearranged(promises.least_profile, promises.PROFILE, 4),
    *(one_triangle, band, zeros_left_out, outwards, wrong_upper, wrong_start),
    *(whole_numbers, tiny_entries, empty_row),
]

# profile_lu


def _found_parts(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    packed = from_profile(problem.start, *run.answer).dense()
    return np.tril(packed, -1), np.diag(packed.diagonal()), np.triu(packed, 1)


@hint(*VALUES, band=Band.IDEA)
def no_fill(problem: Problem, run: Run) -> object:
    """L U is wrong only where A has a zero, and the factors kept that zero: is every place of the
    profile computed? Elimination fills them in."""
    is_wrong, a = product_of_factors(problem, run)[1], given(problem).dense()
    return not a[is_wrong].any() and not sum(_found_parts(problem, run), 0 * a)[is_wrong].any()


@hint(*VALUES, band=Band.SLIP)
def ones_in_upper(problem: Problem, run: Run) -> object:
    """These factors have the ones on the diagonal of U: is it lower that is divided by the pivot,
    and not upper?"""
    below, middle, above = _found_parts(problem, run)
    return _same((below + middle) @ (np.eye(len(above)) + above), given(problem).dense())


@hint(*VALUES, band=Band.SLIP)
def wrong_divisor(problem: Problem, run: Run) -> object:
    """Column 0 of L is not divided by diag[0]: is L[i, j] divided by the pivot of column j?"""
    below, was = _found_parts(problem, run)[0], _parts(problem)[0]
    return _is_one_of(below[:, 0], was[:, 0], was[:, 0] / problem.diag) and not _same(below, was)


@hint(*VALUES, band=Band.SLIP)
def diagonal_kept(problem: Problem, run: Run) -> object:
    """diag came back as it was: is row i of L times column i of U subtracted from it?"""
    is_wrong = product_of_factors(problem, run)[1]
    return _same(run.answer[0], problem.diag) and not np.triu(is_wrong | is_wrong.T, 1).any()


@hint(*VALUES, band=Band.SLIP)
def as_if_symmetric(problem: Problem, run: Run) -> object:
    """A column of U is reduced by the sum meant for the row of L: does U[j, i] take row j of L
    and column i of U?"""
    below, _, above = _found_parts(problem, run)
    is_so = _same(above, _parts(problem)[2] - np.triu((below @ above).T, 1))
    return is_so and np.triu(product_of_factors(problem, run)[1], 1).any()


@hint(*VALUES)
def unequal_starts(problem: Problem, run: Run) -> object:
    """The first wrong entry pairs a row and a column that begin at different places: does its sum
    start at the later of the two, and is each read from its own start?"""
    firsts = np.arange(len(problem.diag)) - np.diff(problem.start)
    is_wrong = product_of_factors(problem, run)[1]
    i, j = np.argwhere(np.tril(is_wrong | is_wrong.T))[0]
    return i > j > 1 and firsts[i] < firsts[j]


@hint("zero_pivot")
def pivot_untested(_problem: Problem, run: Run) -> object:
    """A zero pivot went unnoticed: is each diag[i] tested once it is final, the last one too?
    NumPy divides by zero without raising."""
    return run.transcript.outcome is Outcome.RETURNED


@hint("edge_cases")
def refused_too_soon(_problem: Problem, run: Run) -> object:
    """No pivot of this matrix is 0: is the test made on the reduced diag[i], and against exactly
    0, with no tolerance?"""
    return run.refused


PROFILE_LU = [
    *_COSTS,
    _rearranged(promises.factorization, promises.FACTORS, 3),
    *(no_fill, ones_in_upper, wrong_divisor, diagonal_kept, as_if_symmetric, whole_numbers),
    *(unequal_starts, pivot_untested, _STOPS["wrong_exception"], refused_too_soon, tiny_entries),
]

# profile_solve


def _triangles(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The stored parts of the factors, and the identity."""
    return *_parts(problem), np.eye(len(problem.diag))


def _solves(problem: Problem, run: Run, *matrices: np.ndarray) -> bool:
    return _is_one_of(problem.b, *(matrix @ run.answer for matrix in matrices))


@hint(*VALUES, band=Band.SLIP)
def divides_twice(problem: Problem, run: Run) -> object:
    """Both passes divide by diag: the diagonal of L is all ones."""
    below, middle, above, _ = _triangles(problem)
    return _solves(problem, run, (middle + below) @ (middle + above))


@hint(*VALUES, band=Band.SLIP)
def misplaced_division(problem: Problem, run: Run) -> object:
    """The division by diag is missing or out of place: is x[i] divided in the backward pass,
    before it is used for the rows above?"""
    below, middle, above, unit = _triangles(problem)
    bare = (unit + below) @ (unit + above)
    early = (unit + below) @ middle @ (unit + above)
    return _solves(problem, run, bare, bare @ middle, early, (middle + below) @ (unit + above))


@hint(*VALUES, band=Band.SLIP)
def wrong_triangle(problem: Problem, run: Run) -> object:
    """A pass reads the other triangle: does the forward one use lower, and the backward one
    upper?"""
    below, middle, above, unit = _triangles(problem)
    pairs = ((below, below.T), (above.T, above), (above.T, below.T))
    return _solves(problem, run, *((unit + left) @ (middle + right) for left, right in pairs))


@hint(*VALUES, band=Band.SLIP)
def upper_as_rows(problem: Problem, run: Run) -> object:
    """A slice of upper is taken for a row: it is column i, so x[i] times it is subtracted from
    the entries above i."""
    below, middle, above, unit = _triangles(problem)
    y = np.linalg.solve(unit + below, problem.b)
    backwards = (y - above.T @ y) / problem.diag
    return _same(run.answer, backwards) or _solves(
        problem, run, (unit + below) @ (middle + above.T)
    )


@hint(*VALUES, band=Band.SLIP)
def from_column_zero(problem: Problem, run: Run) -> object:
    """The stored rows are read as if they began at column 0: with w entries, row i begins at
    column i - w."""
    below, middle, above, unit = _triangles(problem)
    shifts = np.diff(problem.start) - np.arange(len(unit))
    left, right = (np.array([*map(np.roll, part, shifts)]) for part in (below, above.T))
    return _solves(problem, run, *((unit + left) @ (middle + each) for each in (above, right.T)))


@hint(*VALUES, band=Band.IDEA)
def not_two_passes(problem: Problem, run: Run) -> object:
    """x solves another system made of these arrays: they already hold the factors, so is L y = b
    solved first, and then U x = y?"""
    below, middle, above, unit = _triangles(problem)
    lower, upper = unit + below, middle + above
    return _solves(problem, run, below + upper, lower, upper, upper @ lower, lower @ middle)


@hint(*VALUES, band=Band.SLIP)
def first_unknown(problem: Problem, run: Run) -> object:
    """Only x[0] is wrong: does the backward pass reach row 0?"""
    return _same(run.answer[1:], due_solution(problem)[1:]) and not is_near(
        run.answer, due_solution(problem), 1e-5
    )


PROFILE_SOLVE = [
    *_COSTS,
    *(divides_twice, misplaced_division, wrong_triangle, upper_as_rows, from_column_zero),
    *(not_two_passes, first_unknown, whole_numbers),
    *formula_hints(due_solution, *VALUES),
    tiny_entries,
]

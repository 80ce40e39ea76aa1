"""Hints for the two formats and the product. A docstring here is the hint that is shown."""

from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Outcome,
    Problem,
    Rival,
    Run,
    Shape,
    formula_hints,
    hint,
    rival_hints,
    same_result,
    tr,
    unsure_unless,
)

from . import promises
from .budget_promises import deciding_run, is_dense
from .promises import Promise, expected_product
from .theory import Entries, as_profile, as_rows, from_rows, given, is_one_of, least_start, parts_of

# On edge cases different mistakes often agree by chance, so most hints are asked only about these.
VALUES = (Aspect.METHOD, Aspect.ANSWER)


# Any function


@hint(Aspect.COST, band=Band.IDEA)
def dense_matrix(_problem: Problem, run: Run) -> object:
    """The function needs about as much memory as a dense matrix. Work on the stored entries
    themselves, and do not unpack A, a factor or a band into a full array."""
    return is_dense(deciding_run(run))


@hint(Aspect.COST, band=Band.SLIP)
def all_pairs(_problem: Problem, run: Run) -> object:
    """The work grows like n * n. Look at the loop at that line. It must not search all the columns,
    all the entries or a whole row again and again for what the pointers give at once."""
    return deciding_run(run).transcript.outcome is Outcome.TOO_MANY_LINES


COSTS = [dense_matrix, all_pairs]


def _last_array(run: Run) -> np.ndarray:
    return np.array(run.x[-1] if isinstance(run.x, tuple) else run.x)


@hint(*VALUES, band=Band.SLIP)
def whole_numbers(problem: Problem, run: Run) -> object:
    """The values in the result are all whole numbers. An array of integers drops the fractional
    part of what is stored in it, so create the arrays for values with floats."""
    last = _last_array(run)
    unsure_unless(not is_one_of(last, *problem.args.values()) and (given(problem).values % 1).any())
    return len({*last}) > 1 and not (last % 1).any()


@hint(band=Band.DETAIL)
def tiny_entries(problem: Problem, run: Run) -> object:
    """The entries of this matrix are tiny, and your function treats them as zeros. Only an exact
    zero counts as zero, so do not compare with a tolerance."""
    unsure_unless(0 < abs(given(problem).values).max(initial=0) < 1e-15)
    is_refused = run.transcript.gave_up and len(run.unfinished_trace) <= 1
    return is_refused or not _last_array(run).any()


@hint(Aspect.EDGE)
def empty_row(problem: Problem, _run: Run) -> object:
    """This matrix has a row with no entries. Check what your code does for a row in which
    ptr[i] == ptr[i + 1], also if it is the first or the last row."""
    return len({*given(problem).rows}) < given(problem).n


def rearranged(promise: Promise, shape: Shape, count: int) -> Hint:
    @hint(*VALUES, band=Band.DETAIL)
    def other_parts(problem: Problem, run: Run) -> object:
        """The right arrays are all there. Return exactly those that the docstring names, in that
        order."""
        value = run.transcript.value
        unsure_unless(isinstance(value, list) and len(value) <= count + 1)
        for parts in permutations(value, count):
            with suppress(AssertionError):
                promise(problem, Run(problem, replace(run.transcript, value=[*parts]), shape))
                return True
        return False

    return other_parts


# compress


def _stored(problem: Problem, run: Run) -> Entries:
    """The matrix that the result describes, if it describes one."""
    ptr, col, val = map(np.array, run.answer)
    unsure_unless(len(ptr) == problem.n + 1 and np.isin(col, np.arange(problem.n)).all())
    unsure_unless(ptr[0] == 0 and ptr[-1] == len(col) == len(val))
    unsure_unless((np.diff(ptr) >= 0).all() and not (ptr % 1).any())
    return from_rows(ptr, col, val)


@hint(*VALUES, band=Band.IDEA)
def not_grouped(problem: Problem, run: Run) -> object:
    """ptr counts the triplets, but col and val are just the triplets in the order given. Group them
    by rows, sort each row by columns, and add up those at the same position."""
    ptr, col, val = run.answer
    unsure_unless(is_one_of(col, problem.cols) and is_one_of(val, problem.values))
    return is_one_of(np.diff(ptr), np.bincount(problem.rows, minlength=problem.n))


@hint(*VALUES, band=Band.SLIP)
def wrong_pointers(problem: Problem, run: Run) -> object:
    """val is right, but ptr is not. For each i from 0 to n, ptr[i] is the number of entries that
    are stored before row i."""
    right, (ptr, col, val) = as_rows(given(problem).dense()), run.answer
    is_stored = is_one_of(col, right["col"], right["col"] + 1) and is_one_of(val, right["val"])
    return is_stored and not is_one_of(ptr, right["ptr"])


@hint(*VALUES, band=Band.SLIP)
def repeats_not_summed(problem: Problem, run: Run) -> object:
    """Only the positions that have several triplets are wrong. Add each value to what is already
    there. Note that `a[index] += values` adds only once where an index is repeated."""
    a = given(problem)
    is_wrong = ~np.isclose(_stored(problem, run).dense(), a.dense(), atol=0).ravel()
    return is_wrong.any() and (np.bincount(a.places, minlength=a.n**2)[is_wrong] > 1).all()


@hint(*VALUES, band=Band.SLIP)
def repeats_apart(problem: Problem, run: Run) -> object:
    """A position is stored more than once. Merge its triplets into one entry, with their sum."""
    found = _stored(problem, run)
    is_repeated = len({*found.places}) < len(found.places)
    return is_repeated and is_one_of(found.dense(), given(problem).dense())


@hint(*VALUES, band=Band.SLIP)
def unsorted_columns(problem: Problem, run: Run) -> object:
    """The entries are right, but out of order. Sort each row by its columns."""
    found = _stored(problem, run)
    return is_one_of(found.dense(), given(problem).dense()) and (np.diff(found.places) < 0).any()


@hint(*VALUES, band=Band.SLIP)
def by_columns(problem: Problem, run: Run) -> object:
    """These are the compressed columns of A. Check that rows and cols have not changed places."""
    return is_one_of(_stored(problem, run).dense(), given(problem).dense().T)


@hint(*VALUES, band=Band.SLIP)
def shared_row(problem: Problem, run: Run) -> object:
    """Every row holds the triplets of all the rows. Give each row a dictionary or a list of its
    own. Note that `[{}] * n` holds the same dictionary n times."""
    sums = given(problem).dense().sum(axis=0)
    return is_one_of(_stored(problem, run).dense(), np.tile(sums, (problem.n, 1)))


@hint(*VALUES, band=Band.SLIP)
def entries_missing(problem: Problem, run: Run) -> object:
    """The stored entries are right, but some entries of A are missing. Only a sum of exactly 0 may
    be left out."""
    found, a = _stored(problem, run), given(problem).dense()
    is_right = is_one_of(found.values, a[found.rows, found.cols])
    return is_right and (found.rows != found.cols).any() and not is_one_of(found.dense(), a)


COMPRESS = [
    *COSTS,
    rearranged(promises.compressed_rows, promises.ROWS, 3),
    *(not_grouped, wrong_pointers, repeats_not_summed, repeats_apart, unsorted_columns, by_columns),
    *(shared_row, entries_missing, whole_numbers, tiny_entries, empty_row),
]

# multiply


def _product(
    problem: Problem,
    keeps: Any = lambda _a: True,
    factors: Any = lambda a, x: x[a.cols],
    is_transposed: bool = False,
) -> np.ndarray:
    """`keeps` says which of the entries have a term, and `factors` what they are multiplied by."""
    a = given(problem)
    a = a._replace(rows=a.cols, cols=a.rows) if is_transposed else a
    return np.bincount(a.rows, a.values * keeps(a) * factors(a, problem.x), a.n)


def _is_first(a: Entries) -> np.ndarray:
    return np.diff(a.rows, prepend=-1) > 0


def _is_last(a: Entries) -> np.ndarray:
    return np.diff(a.rows, append=a.n) > 0


_WRONG_PRODUCTS = rival_hints(
    same_result(_product),
    Rival(
        "transposed",
        Band.SLIP,
        tr(
            "The result is the transpose of A times x. Each entry of A must read x at its column, "
            "and add to the result at its row."
        ),
        {"is_transposed": True},
    ),
    Rival(
        "x_at_row",
        Band.SLIP,
        tr("All the entries of row i are multiplied by x[i]. Multiply val[k] by x[col[k]]."),
        {"factors": lambda a, x: x[a.rows]},
    ),
    Rival(
        "term_left_out",
        Band.SLIP,
        tr(
            "Each row lacks the term at one of its ends. The slots of row i are "
            "range(ptr[i], ptr[i + 1])."
        ),
        *({"keeps": lambda a: ~_is_first(a)}, {"keeps": lambda a: ~_is_last(a)}),
    ),
    Rival(
        "one_term",
        Band.SLIP,
        tr(
            "Only the last term of each row is left. Add the terms up. Note that "
            "`y[rows] += terms` adds only once where an index is repeated."
        ),
        {"keeps": _is_last},
    ),
    checks=VALUES,
)


@hint(Aspect.METHOD, band=Band.OTHER)
def rows_not_summed(problem: Problem, run: Run) -> object:
    """Each entry of the result is a single product, and nothing is added up. Entry i needs a term
    for every slot of row i."""
    unsure_unless(run.x.any() and len(problem.val) > len(problem.x))
    products = np.sort(np.outer(np.unique([0, *problem.val]), problem.x), axis=None)
    nearest = products.take(products.searchsorted(run.x) - [[1], [0]], mode="clip")
    return np.isclose(nearest, run.x, rtol=1e-12, atol=0).any(axis=0).all()


@hint(*VALUES, band=Band.SLIP)
def x_overwritten(problem: Problem, run: Run) -> object:
    """Later rows use entries of the result in place of x. Give the result an array of its own."""
    below, middle, above = parts_of(given(problem).dense())
    return is_one_of(run.x - below @ run.x, (middle + above) @ problem.x)


MULTIPLY = [
    *COSTS,
    *(*_WRONG_PRODUCTS, rows_not_summed, x_overwritten, whole_numbers),
    *formula_hints(expected_product, *VALUES),
    *(tiny_entries, empty_row),
]

# to_profile


def _right_profile(problem: Problem) -> list[np.ndarray]:
    return [*as_profile(given(problem).dense()).values()]


@hint(*VALUES, band=Band.SLIP)
def one_triangle(problem: Problem, run: Run) -> object:
    """The widths fit only one triangle of A. Each entry (i, j), on either side of the diagonal,
    must widen the row and column with the index max(i, j)."""
    below, _, above = parts_of(given(problem).dense())
    starts = [least_start(len(part), *part.nonzero()) for part in (below, above)]
    return is_one_of(run.x[0], *starts) and not is_one_of(run.x[0], _right_profile(problem)[0])


@hint(*VALUES, band=Band.IDEA)
def band(problem: Problem, run: Run) -> object:
    """The rows all have the same width, as far as they fit. That is the band format. In a profile,
    each row and column begins at its own first nonzero."""
    widths, least = np.diff(run.x[0]), np.diff(_right_profile(problem)[0])
    unsure_unless(len(widths) == len(least) and (widths > least).any() and any(run.x[2]))
    clipped = np.minimum(np.arange(len(least)), widths.max())
    return is_one_of(widths, clipped, np.full(len(least), least.max()))


@hint(*VALUES, band=Band.IDEA)
def zeros_left_out(problem: Problem, run: Run) -> object:
    """Only the nonzeros are stored. Keep the zeros between the first entry of a row and the
    diagonal, because they are the room for the fill-in."""
    _, _, lower, upper = _right_profile(problem)
    kept = (lower[lower != 0], lower[(lower != 0) | (upper != 0)])
    return len(run.x[2]) < len(lower) and is_one_of(run.x[2], *kept)


@hint(*VALUES, band=Band.SLIP)
def outwards(problem: Problem, run: Run) -> object:
    """Each row is stored from the diagonal outwards. Store it from left to right, so that its last
    slot holds A[i, i - 1]."""
    start, _, lower, _ = _right_profile(problem)
    turned = np.concatenate([row[::-1] for row in np.split(lower, start[1:-1])])
    return is_one_of(run.x[2], turned) and not is_one_of(turned, lower)


def _is_alone_wrong(problem: Problem, run: Run, part: int) -> bool:
    return [*map(is_one_of, run.x, _right_profile(problem))] == [k != part for k in range(4)]


@hint(*VALUES, band=Band.SLIP)
def wrong_upper(problem: Problem, run: Run) -> object:
    """Only upper is wrong. It is stored by columns: A[j, i] has the same slot in upper as A[i, j]
    has in lower."""
    return _is_alone_wrong(problem, run, 3)


@hint(*VALUES, band=Band.SLIP)
def wrong_start(problem: Problem, run: Run) -> object:
    """Only start is wrong. For each i from 0 to n, start[i] is the sum of the widths of the rows
    before row i."""
    return _is_alone_wrong(problem, run, 0)


@hint(*VALUES, band=Band.SLIP)
def wrong_slots(problem: Problem, run: Run) -> object:
    """start and diag are right, but lower is not. For j < i, the entry A[i, j] belongs in the slot
    start[i + 1] - (i - j) of lower, and A[j, i] in the same slot of upper."""
    is_right = [*map(is_one_of, run.x, _right_profile(problem))]
    return is_right[:3] == [True, True, False] and any(run.x[2] + run.x[3])


@hint(Aspect.EDGE, band=Band.DETAIL)
def diagonal_too_short(problem: Problem, run: Run) -> object:
    """diag holds only the diagonal entries that are stored in A. It needs all n of them, with 0
    for each one that is missing."""
    a = given(problem)
    return len(run.x[1]) < a.n and is_one_of(run.x[1], a.values[a.rows == a.cols])


TO_PROFILE = [
    *COSTS,
    rearranged(promises.least_profile, promises.PROFILE, 4),
    *(one_triangle, band, zeros_left_out, outwards, wrong_upper, wrong_start, wrong_slots),
    *(whole_numbers, diagonal_too_short, tiny_entries, empty_row),
]

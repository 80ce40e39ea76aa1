"""Hints for `profile_lu` and `profile_solve`. A docstring here is the hint that is shown."""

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
    rival_hints,
    tr,
)

from . import promises
from .promises import expected_solution, product_of_factors
from .storage_hints import COSTS, VALUES, rearranged, tiny_entries, whole_numbers
from .theory import from_profile, given, is_one_of, parts_of

# profile_lu


def _found_parts(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return parts_of(from_profile(problem.start, *run.answer).dense())


@hint(Aspect.METHOD, band=Band.IDEA)
def no_fill(problem: Problem, run: Run) -> object:
    """L U is wrong only where A has a zero, and the factors have kept that zero. Compute every slot
    of the profile, because the elimination fills in the zeros."""
    is_wrong, a = product_of_factors(problem, run)[1], given(problem).dense()
    is_zero = (a == 0) & (np.sum(_found_parts(problem, run), axis=0) == 0)
    return is_zero[is_wrong].all()


def _same_factors(
    problem: Problem,
    run: Run,
    divide: Callable[..., Any] = lambda entries, pivots: entries / pivots,
    lower_sums: Callable[[np.ndarray], Any] = lambda sums: sums,
    diag_sums: Callable[[np.ndarray], Any] = lambda sums: sums,
    upper_sums: Callable[[np.ndarray], Any] = lambda sums: sums,
) -> bool:
    """Whether each entry follows by its formula from the student's own earlier entries."""
    below, middle, above = _found_parts(problem, run)
    a, sums = given(problem).dense(), below @ above
    lower = np.tril(divide(a - lower_sums(sums), middle.diagonal()), -1)
    upper = np.diag((a - diag_sums(sums)).diagonal()) + np.triu(a - upper_sums(sums), 1)
    return is_one_of(below, lower) and is_one_of(middle + above, upper)


_SUMS = ("lower_sums", "diag_sums", "upper_sums")
_WRONG_FACTORS = rival_hints(
    _same_factors,
    Rival(
        "wrong_divisor",
        Band.SLIP,
        tr("The entries of L are not divided by the right pivot. Divide L[i, j] by diag[j]."),
        {"divide": lambda entries, _pivots: entries},
        {"divide": lambda entries, pivots: entries * pivots},
    ),
    Rival(
        "diagonal_kept",
        Band.SLIP,
        tr("diag has not changed. Subtract row i of L times column i of U from diag[i]."),
        {"diag_sums": np.zeros_like},
    ),
    Rival(
        "sums_left_out",
        Band.IDEA,
        tr(
            "The pivots are reduced, but the other entries are not. Subtract the sum over k from "
            "each entry of lower and of upper too."
        ),
        {"lower_sums": np.zeros_like, "upper_sums": np.zeros_like},
    ),
    Rival(
        "one_sum_left_out",
        Band.SLIP,
        tr("The sum over k is subtracted in only one of lower and upper. Both need their own."),
        *({"lower_sums": np.zeros_like}, {"upper_sums": np.zeros_like}),
    ),
    Rival(
        "sums_added",
        Band.SLIP,
        tr("A sum over k is added to an entry of A. It must be subtracted."),
        *({name: np.negative} for name in _SUMS),
        dict.fromkeys(_SUMS, np.negative),
    ),
    Rival(
        "as_if_symmetric",
        Band.SLIP,
        tr(
            "L and U are reduced by the same sum, as if A were symmetric. L[i, j] needs row i of L "
            "and column j of U, but U[j, i] needs row j of L and column i of U."
        ),
        *({"upper_sums": np.transpose}, {"lower_sums": np.transpose}),
    ),
    checks=[Aspect.METHOD],
)


@hint(*VALUES, band=Band.SLIP)
def ones_in_upper(problem: Problem, run: Run) -> object:
    """The ones are on the diagonal of U. That is Crout's factorization, a real variant of the
    method, but not the one that is asked for. Divide lower by the pivots, and not upper."""
    below, middle, above = _found_parts(problem, run)
    return is_one_of((below + middle) @ (np.eye(len(above)) + above), given(problem).dense())


@hint(*VALUES, band=Band.SLIP)
def own_pivot(problem: Problem, run: Run) -> object:
    """Each row of L is divided by the diagonal entry of that row. Divide L[i, j] by diag[j]."""
    found, column = _found_parts(problem, run)[0][:, 0], parts_of(given(problem).dense())[0][:, 0]
    return column.any() and is_one_of(found * problem.diag, column)


@hint(*VALUES)
def unequal_starts(problem: Problem, run: Run) -> object:
    """The first wrong entry pairs a row and a column that begin at different indices. Its sum must
    start at the later of the two, and each of them must be read from its own start."""
    firsts = np.arange(len(problem.diag)) - np.diff(problem.start)
    is_wrong = product_of_factors(problem, run)[1]
    pairs = np.argwhere(np.tril(is_wrong | is_wrong.T))
    return any(i > j > 1 and firsts[i] < firsts[j] for i, j in pairs[:1])


@hint("zero_pivot", band=Band.DETAIL)
def pivot_untested(_problem: Problem, run: Run) -> object:
    """A zero pivot went unnoticed. Test each diag[i] as soon as it is final, including the last
    one. NumPy does not raise an error when it divides by zero."""
    value = run.transcript.value
    pivots = value[0] if isinstance(value, list) and value else None
    return isinstance(pivots, list | np.ndarray) and 0 in np.asarray(pivots, object).flat


@hint("edge_cases", band=Band.DETAIL)
def refused_too_soon(_problem: Problem, run: Run) -> object:
    """Your function raised ArithmeticError, but no pivot of this matrix is 0. Test diag[i] only
    after it has been reduced, and compare it with exactly 0, without a tolerance."""
    return run.transcript.gave_up


PROFILE_LU = [
    *COSTS,
    rearranged(promises.factorization, promises.FACTORS, 3),
    *(no_fill, *_WRONG_FACTORS, ones_in_upper, own_pivot, whole_numbers),
    *(unequal_starts, pivot_untested, refused_too_soon),
]

# profile_solve


class _Stored:
    """The given factors as dense matrices: their stored parts, the identity, L and U."""

    def __init__(self, problem: Problem) -> None:
        self.below, self.diag, self.above = parts_of(given(problem).dense())
        self.unit = np.eye(len(self.diag))
        self.l, self.u = self.unit + self.below, self.diag + self.above
        self._shifts = np.diff(problem.start) - np.arange(len(self.diag))

    def from_zero(self, triangle: np.ndarray) -> np.ndarray:
        """A lower triangle, with each stored row moved to the left edge."""
        return np.array([*map(np.roll, triangle, self._shifts)])


def _solves(problem: Problem, run: Run, matrix: Any = lambda s: s.l @ s.u) -> bool:
    """Whether x solves the system with that matrix, which is made of the stored factors."""
    return is_one_of(matrix(_Stored(problem)) @ run.x, problem.b)


def _systems(*matrices: Callable[[_Stored], np.ndarray]) -> list[dict[str, Any]]:
    return [{"matrix": matrix} for matrix in matrices]


_WRONG_SYSTEMS = rival_hints(
    _solves,
    Rival(
        "only_divides",
        Band.OTHER,
        tr("x is just b divided by diag. Both passes must subtract the terms of known unknowns."),
        *_systems(lambda s: s.diag),
    ),
    Rival(
        "divides_twice",
        Band.SLIP,
        tr("Both passes divide by diag. The forward pass must not, as L has ones on its diagonal."),
        *_systems(lambda s: (s.diag + s.below) @ s.u),
    ),
    Rival(
        "misplaced_division",
        Band.SLIP,
        tr(
            "The division by diag is missing or in the wrong place. Divide x[i] in the backward "
            "pass, just before you use it for the rows above."
        ),
        *_systems(
            lambda s: s.l @ (s.unit + s.above),
            lambda s: s.l @ (np.linalg.inv(s.diag) + s.above),
            lambda s: s.l @ (s.unit + s.above) @ s.diag,
            lambda s: s.l @ s.diag @ (s.unit + s.above),
            lambda s: (s.diag + s.below) @ (s.unit + s.above),
        ),
    ),
    Rival(
        "known_terms_added",
        Band.SLIP,
        tr("A pass adds the terms of the known unknowns. They must be subtracted."),
        *_systems(
            lambda s: (s.unit - s.below) @ s.u,
            lambda s: s.l @ (s.diag - s.above),
            lambda s: (s.unit - s.below) @ (s.diag - s.above),
        ),
    ),
    Rival(
        "wrong_triangle",
        Band.SLIP,
        tr("A pass reads the wrong array. The forward pass needs lower, and the backward upper."),
        *_systems(
            lambda s: s.l @ (s.diag + s.below.T),
            lambda s: (s.unit + s.above.T) @ s.u,
            lambda s: (s.unit + s.above.T) @ (s.diag + s.below.T),
        ),
    ),
    Rival(
        "upper_as_rows",
        Band.SLIP,
        tr(
            "A slice of upper is used as a row of U, but it is column i. Multiply it by x[i], and "
            "subtract the products from the entries of x before i."
        ),
        *_systems(
            lambda s: s.l @ (s.diag + s.above.T),
            lambda s: s.l @ np.linalg.inv(s.unit - s.above.T) @ s.diag,
        ),
    ),
    Rival(
        "from_column_zero",
        Band.SLIP,
        tr(
            "The stored rows are read as if they began at column 0. If row i has w entries, it "
            "begins at column i - w."
        ),
        *_systems(
            lambda s: (s.unit + s.from_zero(s.below)) @ s.u,
            lambda s: (s.unit + s.from_zero(s.below)) @ (s.diag + s.from_zero(s.above.T).T),
        ),
    ),
    Rival(
        "not_two_passes",
        Band.IDEA,
        tr(
            "x solves another system that is made of these arrays. They already hold the factors. "
            "First solve L y = b, and then U x = y, and check that each pass has an effect."
        ),
        *_systems(lambda s: s.below + s.u, lambda s: s.u @ s.l),
        *_systems(lambda s: s.l, lambda s: s.u, lambda s: s.l @ s.diag),
    ),
    checks=VALUES,
)


@hint(*VALUES, band=Band.SLIP)
def first_unknown(problem: Problem, run: Run) -> object:
    """x[0] has not been divided by diag[0]. The backward pass must reach row 0."""
    return is_one_of(run.x, expected_solution(problem) * [problem.diag[0], *[1] * (len(run.x) - 1)])


@hint(Aspect.EDGE, band=Band.DETAIL)
def zeros_skipped(problem: Problem, run: Run) -> object:
    """A pass skips the indices i at which b[i] is 0. The other rows can make x[i] nonzero there, so
    every index needs its step."""
    s, kept = _Stored(problem), np.diag(problem.b != 0)
    pairs = product((s.l, s.unit + kept @ s.below), (s.u, s.diag + s.above @ kept))
    return any(is_one_of(lower @ upper @ run.x, problem.b) for lower, upper in [*pairs][1:])


PROFILE_SOLVE = [
    *COSTS,
    *(*_WRONG_SYSTEMS, first_unknown, whole_numbers),
    *formula_hints(expected_solution, *VALUES),
    *(tiny_entries, zeros_skipped),
]

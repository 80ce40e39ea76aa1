"""Reading the two formats, SOR as a splitting of A, and what a sparse function may cost."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import Problem, is_near, norm

# A sum of m terms, in any order, errs by under m * 1.2e-16 of the sum of their sizes. No sum here
# has over 3100 terms, and no result chains more than a few, so rounding stays under 2e-12.
TOLERANCE = 1e-10

# The orders of the large problems. budget_promises.py says why there are two.
FIRST_ORDER, FULL_ORDER = 400, 1024

# The large problems have 3 stored numbers a row, on average. A dense triangle takes over 4 n**2
# bytes. A loop over the pairs j <= i runs at least n**2 / 2 lines, which is twice the budget.
# test_sparse_reference.py holds right solutions to half of each budget.
MAX_LINES = FULL_ORDER**2 // 4
MAX_BYTES = 4 * FULL_ORDER**2


class Entries(NamedTuple):
    """A matrix as triplets. Those at one place add up."""

    n: int
    rows: np.ndarray
    cols: np.ndarray
    values: np.ndarray

    @property
    def places(self) -> np.ndarray:
        """One number for each place, ascending in the order of compressed rows."""
        return self.rows * self.n + self.cols

    def at(self, places: np.ndarray) -> np.ndarray:
        """The matrix at these sorted places, among which are all of its own."""
        return np.bincount(np.searchsorted(places, self.places), self.values, len(places))

    def times(self, x: np.ndarray) -> np.ndarray:
        return np.bincount(self.rows, self.values * x[self.cols], self.n)

    def absolute(self) -> "Entries":
        return self._replace(values=abs(self.values))

    def dense(self) -> np.ndarray:
        return np.bincount(self.places, self.values, self.n**2).reshape(self.n, -1).astype(float)


def _owners(pointers: Any) -> np.ndarray:
    return np.repeat(np.arange(len(pointers) - 1), np.diff(pointers).astype(int))


def from_rows(ptr: Any, col: Any, val: Any) -> Entries:
    return Entries(len(ptr) - 1, _owners(ptr), np.array(col, int), np.array(val, float))


def from_profile(start: Any, diag: Any, lower: Any, upper: Any) -> Entries:
    outer, middle = _owners(start), np.arange(len(diag))
    inner = outer - (np.array(start, int)[outer + 1] - np.arange(len(outer)))
    rows, cols = np.concatenate([middle, outer, inner]), np.concatenate([middle, inner, outer])
    return Entries(len(diag), rows, cols, np.concatenate([diag, lower, upper]))


def factors(start: Any, diag: Any, lower: Any, upper: Any) -> tuple[Entries, Entries]:
    """L and U."""
    ones, zeros = np.ones(len(diag)), np.zeros(len(lower))
    return from_profile(start, ones, lower, zeros), from_profile(start, diag, zeros, upper)


@lru_cache(maxsize=64)
def given(problem: Problem) -> Entries:
    """The matrix of a problem, in whichever format it came."""
    if "rows" in problem.args:
        return Entries(problem.n, problem.rows, problem.cols, problem.values)
    if "ptr" in problem.args:
        return from_rows(problem.ptr, problem.col, problem.val)
    return from_profile(problem.start, problem.diag, problem.lower, problem.upper)


def is_large(problem: Problem) -> bool:
    """Whether this is a problem for the sparsity budget, too large to unpack or to draw."""
    return problem.max_lines is not None


def least_start(n: int, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """The pointers of the least profile that holds these places."""
    widths = np.zeros(n + 1, int)
    np.maximum.at(widths, np.maximum(rows, cols) + 1, abs(rows - cols))
    return widths.cumsum()


def as_rows(a: np.ndarray) -> dict[str, np.ndarray]:
    rows, cols = a.nonzero()
    return {"ptr": np.searchsorted(rows, np.arange(len(a) + 1)), "col": cols, "val": a[rows, cols]}


def as_profile(a: np.ndarray) -> dict[str, np.ndarray]:
    start = least_start(len(a), *a.nonzero())
    inside = np.tril(np.arange(len(a)) >= (np.arange(len(a)) - np.diff(start))[:, None], -1)
    return {"start": start, "diag": a.diagonal().copy(), "lower": a[inside], "upper": a.T[inside]}


def parts_of(a: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A dense matrix below, on and above its diagonal."""
    return np.tril(a, -1), np.diag(a.diagonal()), np.triu(a, 1)


def is_one_of(found: Any, *candidates: Any) -> bool:
    """Whether an array equals one of the others, in shape and up to rounding."""
    return any(np.shape(found) == np.shape(each) and is_near(found, each) for each in candidates)


def is_off(found: np.ndarray, expected: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Where the two differ by more than the rounding of sums whose terms add up to `sizes`."""
    allowed = TOLERANCE * sizes.max(initial=0)
    return ~(abs(found - expected) <= allowed) | (allowed == np.inf)


def splitting(a: np.ndarray, omega: float) -> np.ndarray:
    """The M for which a sweep adds M^-1 (b - A x) to x."""
    return np.tril(a, -1) + np.diag(a.diagonal() / omega)


def iterates(a: np.ndarray, m: np.ndarray, b: np.ndarray, x: np.ndarray) -> Iterator[np.ndarray]:
    """x, and then its successors under the splitting m."""
    inverse = np.linalg.inv(m)
    while True:
        yield x
        x = x + inverse @ (b - a @ x)


def residuals(problem: Problem, path: np.ndarray) -> np.ndarray:
    return norm(problem.b - np.array([given(problem).times(x) for x in path]))

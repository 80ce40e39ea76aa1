"""Sparse matrices: compressed rows with an iteration, and the profile with an elimination.

A is n by n, and indices start at 0. No function may form a dense matrix or loop over all pairs
(i, j). Ready-made solvers, such as numpy.linalg.solve or scipy.sparse, are off limits.
"""

from typing import NamedTuple

import numpy as np


class Compressed(NamedTuple):
    """Row i holds val[k] in column col[k], for ptr[i] <= k < ptr[i + 1]. Any triple will do."""

    ptr: np.ndarray
    col: np.ndarray
    val: np.ndarray


class Solution(NamedTuple):
    """The answer, and the iterates from x0 to x. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


class Profile(NamedTuple):
    """With w = start[i + 1] - start[i], the slice start[i]:start[i + 1] of lower is A[i, i - w:i],
    and that of upper is A[i - w:i, i], zeros included. Any tuple of four will do.
    """

    start: np.ndarray
    diag: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class Factors(NamedTuple):
    """In a profile, lower is L without its ones, and diag and upper are U. Any triple will do."""

    diag: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


### BEGIN SOLUTION
def _required_vector(name: str, values: np.ndarray, size: int) -> np.ndarray:
    """A copy that may be overwritten."""
    if np.shape(values) != (size,) or not np.isrealobj(values):
        raise ValueError(f"{name} must be a vector of {size} real numbers")
    if not np.isfinite(copy := np.array(values, float)).all():
        raise ValueError(f"{name} must be finite")
    return copy


def _required_indices(name: str, values: np.ndarray, size: int, end: int) -> np.ndarray:
    copy = _required_vector(name, values, size)
    if not ((copy >= 0) & (copy < end) & (copy == copy.round())).all():
        raise ValueError(f"{name} must hold whole numbers from 0 to {end - 1}")
    return copy.astype(np.int64)


def _required_pointers(name: str, values: np.ndarray, last: int) -> np.ndarray:
    copy = _required_indices(name, values, np.size(values), last + 1)
    if len(copy) < 2 or copy[0] != 0 or copy[-1] != last or (np.diff(copy) < 0).any():
        raise ValueError(f"{name} must rise from 0 to {last}, with one entry more than A has rows")
    return copy


def _required_rows(ptr: np.ndarray, col: np.ndarray, val: np.ndarray) -> Compressed:
    val = _required_vector("val", val, np.size(val))
    ptr = _required_pointers("ptr", ptr, len(val))
    n = len(ptr) - 1
    col = _required_indices("col", col, len(val), n)
    if (np.diff(np.repeat(np.arange(n), np.diff(ptr)) * n + col) <= 0).any():
        raise ValueError("the columns of each row must be strictly ascending")
    return Compressed(ptr, col, val)


def _required_profile(
    start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Profile:
    lower = _required_vector("lower", lower, np.size(lower))
    upper = _required_vector("upper", upper, len(lower))
    start = _required_pointers("start", start, len(lower))
    if (np.diff(start) > np.arange(len(start) - 1)).any():
        raise ValueError("start must give row i at most i places")
    return Profile(start, _required_vector("diag", diag, len(start) - 1), lower, upper)


def _require_diagonal(diag: np.ndarray) -> None:
    if not diag.all():
        raise ArithmeticError("U is singular: it has a zero on its diagonal")


def _row_numbers(ptr: np.ndarray) -> np.ndarray:
    """The row of each stored entry."""
    return np.repeat(np.arange(len(ptr) - 1), np.diff(ptr))


### END SOLUTION


def compress(n: int, rows: np.ndarray, cols: np.ndarray, values: np.ndarray) -> Compressed:
    """Return (ptr, col, val) for the triplets (rows[k], cols[k], values[k]), given in any order.

    Triplets at one place are summed, and a sum of exactly 0 may be kept or left out. ptr has n + 1
    entries, from 0 to len(val). The columns of each row are strictly ascending.
    """
    ### BEGIN SOLUTION
    if not (isinstance(n, int | np.integer) and n >= 1):
        raise ValueError(f"n must be a whole number of at least 1, not {n}")
    values = _required_vector("values", values, np.size(values))
    rows = _required_indices("rows", rows, len(values), n)
    cols = _required_indices("cols", cols, len(values), n)
    places, which = np.unique(rows * n + cols, return_inverse=True)
    val = np.zeros(len(places))
    np.add.at(val, which, values)
    ptr = np.searchsorted(places // n, np.arange(n + 1))
    return Compressed(ptr, places % n, val)
    ### END SOLUTION


def multiply(ptr: np.ndarray, col: np.ndarray, val: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Return A @ x, for A in compressed rows. A row may be empty."""
    ### BEGIN SOLUTION
    ptr, col, val = _required_rows(ptr, col, val)
    x = _required_vector("x", x, len(ptr) - 1)
    y = np.zeros(len(x))
    np.add.at(y, _row_numbers(ptr), val * x[col])
    return y
    ### END SOLUTION


def sor(
    ptr: np.ndarray,
    col: np.ndarray,
    val: np.ndarray,
    b: np.ndarray,
    x0: np.ndarray,
    omega: float,
    eps: float,
    max_iter: int = 1000,
) -> Solution:
    """Solve A x = b by successive over-relaxation, and return (x, path).

    In a sweep, for i = 0, 1, ..., n - 1, x[i] grows by omega * (b - A x)[i] / A[i, i], with the
    newest x. path holds x0 and x after each sweep, up to the first with norm(b - A x) < eps.
    Raises ArithmeticError if some A[i, i] is 0, or if max_iter sweeps are not enough.
    numpy.linalg.solve and other ready-made solvers are off limits.
    """
    ### BEGIN SOLUTION
    ptr, col, val = _required_rows(ptr, col, val)
    b, x = _required_vector("b", b, len(ptr) - 1), _required_vector("x0", x0, len(ptr) - 1)
    if not (0 < omega < np.inf and eps > 0 and max_iter >= 0):
        raise ValueError("omega and eps must be positive, and max_iter at least 0")
    rows = _row_numbers(ptr)
    diag = np.bincount(rows, val * (col == rows), len(x))
    if not diag.all():
        raise ArithmeticError("A has a zero on its diagonal")
    path = [x.copy()]
    with np.errstate(over="raise"):
        while not np.linalg.norm(b - np.bincount(rows, val * x[col])) < eps:
            if len(path) > max_iter:
                raise ArithmeticError(f"no convergence in {max_iter} sweeps")
            for i in range(len(x)):
                row = slice(ptr[i], ptr[i + 1])
                x[i] += omega * (b[i] - val[row] @ x[col[row]]) / diag[i]
            path.append(x.copy())
    return Solution(x, path)
    ### END SOLUTION


def to_profile(ptr: np.ndarray, col: np.ndarray, val: np.ndarray) -> Profile:
    """Return (start, diag, lower, upper): the least profile that holds these compressed rows.

    Row i and column i both begin at the least j <= i for which A[i, j] or A[j, i] is nonzero, or
    at i if there is none. start has n + 1 entries, and diag is the whole diagonal.
    """
    ### BEGIN SOLUTION
    ptr, col, val = _required_rows(ptr, col, val)
    n, rows = len(ptr) - 1, _row_numbers(ptr)
    outer, distance = np.maximum(rows, col), abs(rows - col)
    widths = np.zeros(n, np.int64)
    np.maximum.at(widths, outer, distance)
    start = np.concatenate([[0], np.cumsum(widths)])
    diag, lower, upper = np.zeros(n), np.zeros(start[-1]), np.zeros(start[-1])
    slots = start[outer + 1] - distance
    diag[rows[col == rows]] = val[col == rows]
    lower[slots[col < rows]] = val[col < rows]
    upper[slots[col > rows]] = val[col > rows]
    return Profile(start, diag, lower, upper)
    ### END SOLUTION


def profile_lu(
    start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Factors:
    """Return (diag, lower, upper) with A = L U, without swaps and in the same profile.

    lower holds L, whose diagonal of ones is not stored, and diag and upper hold U.
    Raises ArithmeticError if a pivot, the last included, is exactly 0.
    numpy.linalg.solve, inv, cholesky and other ready-made solvers are off limits.
    """
    ### BEGIN SOLUTION
    start, diag, lower, upper = _required_profile(start, diag, lower, upper)
    with np.errstate(over="raise"):
        for i in range(len(diag)):
            begin, end = start[i], start[i + 1]
            for k in range(begin, end):
                j = i - (end - k)
                shared = min(k - begin, start[j + 1] - start[j])
                of_i, of_j = slice(k - shared, k), slice(start[j + 1] - shared, start[j + 1])
                lower[k] = (lower[k] - lower[of_i] @ upper[of_j]) / diag[j]
                upper[k] -= lower[of_j] @ upper[of_i]
            diag[i] -= lower[begin:end] @ upper[begin:end]
            if diag[i] == 0:
                raise ArithmeticError(f"pivot {i} is 0: this matrix needs swaps, or is singular")
    return Factors(diag, lower, upper)
    ### END SOLUTION


def profile_solve(
    start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return x with L U x = b, given the factors as `profile_lu` returns them.

    numpy.linalg.solve and other ready-made solvers are off limits.
    """
    ### BEGIN SOLUTION
    start, diag, lower, upper = _required_profile(start, diag, lower, upper)
    _require_diagonal(diag)
    x = _required_vector("b", b, len(diag))
    with np.errstate(over="raise"):
        for i in range(len(x)):
            row = lower[start[i] : start[i + 1]]
            x[i] -= row @ x[i - len(row) : i]
        for i in reversed(range(len(x))):
            column = upper[start[i] : start[i + 1]]
            x[i] /= diag[i]
            x[i - len(column) : i] -= column * x[i]
    return x
    ### END SOLUTION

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


def compress(n: int, rows: np.ndarray, cols: np.ndarray, values: np.ndarray) -> Compressed:
    """Return (ptr, col, val) for the triplets (rows[k], cols[k], values[k]), given in any order.

    Triplets at one place are summed, and a sum of exactly 0 may be kept or left out. ptr has n + 1
    entries, from 0 to len(val). The columns of each row are strictly ascending.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def multiply(ptr: np.ndarray, col: np.ndarray, val: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Return A @ x, for A in compressed rows. A row may be empty."""
    # YOUR CODE HERE
    raise NotImplementedError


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
    # YOUR CODE HERE
    raise NotImplementedError


def to_profile(ptr: np.ndarray, col: np.ndarray, val: np.ndarray) -> Profile:
    """Return (start, diag, lower, upper): the least profile that holds these compressed rows.

    Row i and column i both begin at the least j <= i for which A[i, j] or A[j, i] is nonzero, or
    at i if there is none. start has n + 1 entries, and diag is the whole diagonal.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def profile_lu(
    start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Factors:
    """Return (diag, lower, upper) with A = L U, without swaps and in the same profile.

    lower holds L, whose diagonal of ones is not stored, and diag and upper hold U.
    Raises ArithmeticError if a pivot, the last included, is exactly 0.
    numpy.linalg.solve, inv, cholesky and other ready-made solvers are off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def profile_solve(
    start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return x with L U x = b, given the factors as `profile_lu` returns them.

    numpy.linalg.solve and other ready-made solvers are off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. A matrix of order n has a nonzero diagonal, a full
# first row and a full first column, and nothing else. How many numbers does it take in compressed
# rows, and how many do its factors L and U take? What changes if the unknowns are numbered
# backwards? Why might partial pivoting then undo the gain, and how does a threshold tau < 1 help?
ANSWER = r"""
"""

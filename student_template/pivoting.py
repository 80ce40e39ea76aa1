"""Gaussian elimination with threshold pivoting, and what it does to rounding errors."""

from typing import NamedTuple

import numpy as np


class Factors(NamedTuple):
    """Factors with a[perm] == lower @ upper, up to rounding. Any triple will do."""

    perm: list[int]
    lower: np.ndarray
    upper: np.ndarray


def forward_substitute(lower: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return y with lower @ y == b, for a lower triangular matrix with any nonzero diagonal.

    Off limits: a ready-made solver or inverse, such as np.linalg.solve, lstsq or inv.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def back_substitute(upper: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return x with upper @ x == y, for an upper triangular matrix with any nonzero diagonal.

    Off limits: a ready-made solver or inverse, such as np.linalg.solve, lstsq or inv.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def lu(a: np.ndarray, tau: float = 1.0) -> Factors:
    """Return (perm, lower, upper) with a[perm] == lower @ upper; lower has a unit diagonal.

    At step k the diagonal entry stays the pivot if it is nonzero and at least tau times the
    largest entry, in absolute value, at or below it in its column. Otherwise the row of that
    largest entry is swapped in. So tau = 1 is partial pivoting, and tau = 0 swaps only for a zero.
    Raises ArithmeticError if all the candidates of a column, the last included, are exactly 0.
    Off limits: a ready-made factorization, such as scipy.linalg.lu.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def solve(a: np.ndarray, b: np.ndarray, tau: float = 1.0) -> np.ndarray:
    """Return x with a @ x == b, by the elimination of `lu` with this tau and nothing more.

    At tau = 1 it is backward stable unless the entries grow. At tau = 0 a tiny pivot is used,
    and ruins the answer. Raises ArithmeticError where `lu` does.
    Off limits: a ready-made solver, such as np.linalg.solve, lstsq or qr, and the inverse of a.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def growth_factor(a: np.ndarray, upper: np.ndarray) -> float:
    """Return the largest entry of upper over the largest entry of a, both in absolute value."""
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. The system 1e-20 x + y = 1, x + y = 2 has a
# condition number of 2.6, yet elimination without swaps returns x = 0. Where is the information
# lost, and is the problem or the method to blame? Now multiply the first equation by 1e21: does
# partial pivoting still save the answer?
ANSWER = r"""
"""

"""Gaussian elimination with threshold pivoting, and what it does to rounding errors."""

from typing import NamedTuple

import numpy as np


class Factors(NamedTuple):
    """Factors with a[perm] == lower @ upper, up to rounding. Any triple will do."""

    perm: list[int]
    lower: np.ndarray
    upper: np.ndarray


### BEGIN SOLUTION
# Decimal entries stay Decimal, so the elimination can be run at any precision:
#     with decimal.localcontext(prec=3):
#         solve(np.array([[Decimal("0.0001"), 1], [1, 1]]), np.array([1, 2]), tau=0)
def _required_entries(values: np.ndarray, as_decimal: bool) -> np.ndarray:
    """A copy that may be overwritten, of float64 or of Decimal entries."""
    from decimal import Decimal

    try:
        array = np.vectorize(lambda v: Decimal(str(v)), "O")(values) if as_decimal else values
        if np.isrealobj(array) and np.isfinite(floats := np.array(array, float)).all():
            return array if as_decimal else floats
    except (ArithmeticError, TypeError, ValueError):
        pass
    raise ValueError("the entries must be finite real numbers")


def _required_matrix(a: np.ndarray) -> np.ndarray:
    a = np.asarray(a)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or a.size == 0:
        raise ValueError(f"the matrix must be square and not empty, but has shape {a.shape}")
    return _required_entries(a, as_decimal=a.dtype == object)


def _required_side(b: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    if np.shape(b) != (len(matrix),):
        raise ValueError(f"the right side must have shape ({len(matrix)},), not {np.shape(b)}")
    return _required_entries(b, as_decimal=matrix.dtype == object)


def _require_diagonal(triangle: np.ndarray) -> None:
    if (triangle.diagonal() == 0).any():
        raise ArithmeticError("the matrix is singular: it has a zero on its diagonal")


### END SOLUTION


def forward_substitute(lower: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return y with lower @ y == b, for a lower triangular matrix with any nonzero diagonal.

    Off limits: a ready-made solver or inverse, such as np.linalg.solve, lstsq or inv.
    """
    ### BEGIN SOLUTION
    lower = _required_matrix(lower)
    _require_diagonal(lower)
    y = _required_side(b, lower)
    with np.errstate(over="raise"):
        for k in range(len(y)):
            y[k] /= lower[k, k]
            y[k + 1 :] -= lower[k + 1 :, k] * y[k]
    return y
    ### END SOLUTION


def back_substitute(upper: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return x with upper @ x == y, for an upper triangular matrix with any nonzero diagonal.

    Off limits: a ready-made solver or inverse, such as np.linalg.solve, lstsq or inv.
    """
    ### BEGIN SOLUTION
    upper = _required_matrix(upper)
    _require_diagonal(upper)
    x = _required_side(y, upper)
    with np.errstate(over="raise"):
        for k in reversed(range(len(x))):
            x[k] /= upper[k, k]
            x[:k] -= upper[:k, k] * x[k]
    return x
    ### END SOLUTION


def lu(a: np.ndarray, tau: float = 1.0) -> Factors:
    """Return (perm, lower, upper) with a[perm] == lower @ upper; lower has a unit diagonal.

    At step k the diagonal entry stays the pivot if it is nonzero and at least tau times the
    largest entry, in absolute value, at or below it in its column. Otherwise the row of that
    largest entry is swapped in. So tau = 1 is partial pivoting, and tau = 0 swaps only for a zero.
    Raises ArithmeticError if all the candidates of a column, the last included, are exactly 0.
    Off limits: a ready-made factorization, such as scipy.linalg.lu.
    """
    ### BEGIN SOLUTION
    if not 0 <= tau <= 1:
        raise ValueError(f"tau must lie in [0, 1], not {tau}")
    upper = _required_matrix(a)
    n = len(upper)
    perm, lower = list(range(n)), np.eye(n, dtype=upper.dtype)
    for k in range(n):
        row = k + int(np.argmax(np.abs(upper[k:, k])))
        diagonal, largest = abs(upper[k, k]), abs(upper[row, k])
        if largest == 0:
            raise ArithmeticError(f"the matrix is singular: column {k} has no pivot")
        if diagonal == 0 or float(diagonal) < tau * float(largest):
            perm[k], perm[row] = perm[row], perm[k]
            upper[[k, row]] = upper[[row, k]]
            lower[[k, row], :k] = lower[[row, k], :k]
        with np.errstate(over="raise"):
            for i in range(k + 1, n):
                lower[i, k] = upper[i, k] / upper[k, k]
                upper[i, k:] -= lower[i, k] * upper[k, k:]
    return Factors(perm, lower, np.triu(upper))  # below the diagonal only rounding is left
    ### END SOLUTION


def solve(a: np.ndarray, b: np.ndarray, tau: float = 1.0) -> np.ndarray:
    """Return x with a @ x == b, by the elimination of `lu` with this tau and nothing more.

    At tau = 1 it is backward stable unless the entries grow. At tau = 0 a tiny pivot is used,
    and ruins the answer. Raises ArithmeticError where `lu` does.
    Off limits: a ready-made solver, such as np.linalg.solve, lstsq or qr, and the inverse of a.
    """
    ### BEGIN SOLUTION
    b = _required_side(b, _required_matrix(a))
    perm, lower, upper = lu(a, tau=tau)
    return back_substitute(upper, forward_substitute(lower, np.take(b, perm)))
    ### END SOLUTION


def growth_factor(a: np.ndarray, upper: np.ndarray) -> float:
    """Return the largest entry of upper over the largest entry of a, both in absolute value."""
    ### BEGIN SOLUTION
    a, upper = _required_matrix(a), _required_matrix(upper)
    if a.shape != upper.shape or not a.any():
        raise ValueError("a and upper must have one shape, and a must not be all zeros")
    return float(np.abs(upper).max()) / float(np.abs(a).max())
    ### END SOLUTION

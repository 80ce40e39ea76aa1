"""What the checks and hints measure. Nothing here eliminates: it all follows from the answer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optlabs.authoring import Problem, is_near

# With u = 1.1e-16, computed factors satisfy |LU - PA| <= n u |L||U| in any order of operations,
# and forming LU here adds as much again: 7e-15 at n = 30, the largest order graded. The rest
# is room for a method that gets L by inverting the product of its row operations.
FACTOR_ERROR = 1e-11
# A substitution has backward error n u. A whole solve has 3 n^2 u times the growth, which at
# tau = 1 is at most 2^(n-1): 4e-13 at n = 6. The larger systems graded have growth below 10.
STABLE = 1e-12
# A multiplier is the ratio of two candidates to within 2u, so only a closer contest is unclear.
NEAR_TIE = 1e-9


class Step(NamedTuple):
    """One choice of a pivot. `ratios` are the candidates over the pivot, in their order then."""

    k: int
    rows: list[int]  # the rows of a that stood at and below the diagonal
    ratios: np.ndarray
    chosen: int  # the pivot's place among them: 0 if the diagonal entry stayed

    @property
    def sizes(self) -> np.ndarray:
        return np.abs(self.ratios)


def tau_of(problem: Problem) -> float:
    return problem.get("tau", 1.0)


def matrix_name(problem: Problem) -> str:
    """The name of the first argument, which is "a", "lower" or "upper"."""
    return next(iter(problem.args))


def order_of(problem: Problem) -> int:
    return len(problem.get(matrix_name(problem)))


def system_of(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The matrix and the right side, for `solve` or either triangular solve."""
    a, b = (getattr(problem, name) for name in problem.args)
    return a, b


def steps(perm: list[int], lower: np.ndarray) -> Iterator[Step]:
    """Read the choices back: column k of lower holds the candidates of step k over its pivot."""
    order, place = list(range(len(perm))), np.argsort(perm)
    for k, pivot_row in enumerate(perm):
        rows = order[k:]
        chosen = rows.index(pivot_row)
        yield Step(k, rows, lower[place[rows], k], chosen)
        order[k + chosen] = order[k]


def breaks_rule(problem: Problem, step: Step) -> bool:
    tau, slack = tau_of(problem), 0 if problem.get("exact") else NEAR_TIE
    diagonal, largest = step.sizes[0], step.sizes.max()
    if step.chosen == 0:
        return diagonal < tau * largest * (1 - slack)
    could_stay = diagonal != 0 and diagonal >= tau * largest * (1 + slack)
    return could_stay or largest > 1 + NEAR_TIE


def wrong_step(problem: Problem, perm: list[int], lower: np.ndarray) -> Step | None:
    return next((step for step in steps(perm, lower) if breaks_rule(problem, step)), None)


def first_swap(problem: Problem) -> np.ndarray | None:
    """The candidates of the first step at which the rule swaps two rows, if there is one."""
    a = problem.a
    for k in range(len(a)):
        candidates = a[k:, k] - a[k:, :k] @ np.linalg.solve(a[:k, :k], a[:k, k])
        candidates[abs(candidates) < 1e-14 * abs(a[k:, k])] = 0  # a rounding error
        if not candidates[0] or abs(candidates[0]) < tau_of(problem) * abs(candidates).max():
            return candidates if candidates.any() else None
    return None


def rounding_allowed(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """The error allowed in each entry of lower @ upper.

    An entry of |L||U| is raised to the lesser of its row's and its column's largest, so that a
    method built on matrix products may leave a rounding error in place of an exact zero.
    """
    sizes = np.abs(lower) @ np.abs(upper)
    return FACTOR_ERROR * np.minimum.outer(sizes.max(axis=1), sizes.max(axis=0))


def mismatch(target: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Where lower @ upper differs from the target by more than rounding."""
    allowed = rounding_allowed(lower, upper)
    return ~((np.abs(lower @ upper - target) <= allowed) & np.isfinite(allowed))


def backward_error(a: np.ndarray, x: np.ndarray, b: np.ndarray, by_row: bool = False) -> float:
    """The least relative change of a and b, or of each of their rows, that makes x exact."""
    scale = np.abs(a).sum(axis=1) * np.abs(x).max() + np.abs(b)
    if not np.isfinite(scale).all():
        return np.inf
    scale = np.maximum(scale if by_row else scale.max(), np.finfo(float).tiny)
    return float((np.abs(b - a @ x) / scale).max())


def is_copied(a: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
    """Whether the factors hold nothing but entries of a, zeros and ones."""
    return bool(np.isin([lower, upper], [0, 1, *a.flat]).all())


def is_unrelated(a: np.ndarray, x: np.ndarray, b: np.ndarray) -> bool:
    """Whether no equation holds and no unknown is right, even to two digits.

    A slip in an elimination or a substitution spares at least what is computed first.
    """
    pairs = ((a @ x, b), (x, np.linalg.lstsq(a, b, rcond=None)[0]))
    return not any(np.isclose(found, right, rtol=1e-2, atol=0).any() for found, right in pairs)


def is_shuffle(found: np.ndarray, expected: np.ndarray) -> bool:
    """Whether the entries are the expected ones, but in another order."""
    return is_near(np.sort(found), np.sort(expected)) and not is_near(found, expected)


def is_short(values: np.ndarray) -> bool:
    """Whether the values have been cut to some digits, rather than being round by nature."""
    is_cut = (values == values.astype(np.float32)).all() or (values == values.round(12)).all()
    return bool(is_cut and (values != values.round(1)).any() and np.abs(values).max() < 1e3)

"""Barrier problems built around a chosen minimizer, and bounds built from chosen answers."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import (
    Cases,
    Computed,
    Formula,
    Problem,
    decimals,
    magnitudes,
    needing,
    rounded,
    tidy,
)


def whole_numbers(count: int, reach: int) -> st.SearchStrategy[np.ndarray]:
    return st.lists(st.integers(-reach, reach), min_size=count, max_size=count).map(np.array)


@st.composite
def triangles(draw: st.DrawFn, n: int) -> np.ndarray:
    """A well-conditioned lower triangular matrix of small whole numbers, not diagonal."""
    lower = np.diag([draw(st.sampled_from([2, 3, -2])) for _ in range(n)])
    lower[np.tril_indices(n, -1)] = draw(whole_numbers(n * (n - 1) // 2, 2))
    lower[1, 0] = lower[1, 0] or 1
    return lower


# The decrement


def decrement(factor: Any, z: Any, unit: float = 1) -> Problem:
    """With h = C C' and g = C z, the decrement is the length of z, in any unit of x."""
    factor, z = np.array(factor, float) / unit, np.array(z, float)
    args = {"g": tidy(factor @ z), "h": tidy(factor @ factor.T)}
    return Problem(args, facts={"expected": math.hypot(*z)})


@st.composite
def decrements(draw: st.DrawFn) -> Problem:
    n = draw(st.integers(2, 5))
    z = (draw(whole_numbers(n, 9)) + 0.3) * draw(st.sampled_from([1, 0.1, 10]))
    return decrement(draw(triangles(n)), z, draw(st.sampled_from([1, 10, 0.1])))


DECREMENT_TEXTBOOK = Cases(
    "decrement_textbook",
    [
        decrement([[1, 0], [0, 1]], [3, 4]),
        decrement([[2, 0], [0, 3]], [1, -2]),
        decrement([[2, 0], [1, 1]], [0.3, 0.4]),
    ],
)
DECREMENTS = Cases(
    "decrements.2",
    [
        decrement([[2]], [-0.5]),
        decrement([[2, 0], [1, 1]], [0, 0]),
        decrement([[2, 0, 0], [-1, 3, 0], [2, 1, 1]], [1, -2, 2]),
        decrement([[2, 0], [1, 1]], [3e-12, -4e-12]),
        decrement([[2, 0], [1, 1]], [3e9, -4e9]),
        decrement([[2, 0], [1, 1]], [3, -4], unit=1e10),
        decrement([[2, 0], [1, 1]], [3, -4], unit=1e-10),
        decrement([[100, 0], [99, 1]], [1, 2]),
        decrement([[1e3, 0], [0, 0.1]], [2, 1]),
        decrement(np.eye(8) * 2 - np.eye(8, k=-1), range(-3, 5)),
        # h g = 64 g, and g has the squared length 63.
        Problem(
            {"g": Computed("np.ones(63)"), "h": Computed("np.eye(63) + 1")},
            facts={"expected": math.sqrt(63 / 64)},
        ),
    ],
    decrements(),
    count=15,
)


# The method


def barrier(
    sides: list[tuple[Any, float, float]], best: Any, x0: Any, eps: float, curvature: Any = 0
) -> Problem:
    """f = c'x + x'Qx/2 - sum of w ln(b - Ax), with c chosen to make `best` the minimizer.

    Each side of the domain is given by its row of A, its slack b - Ax at the minimizer, and its
    weight w >= 1.
    """
    best, n = tidy(best), len(best)
    A = tidy([side[0] for side in sides]).reshape(-1, n)
    slacks, w = (tidy([side[k] for side in sides]) for k in (1, 2))
    Q, b = tidy(np.zeros((n, n)) + curvature), tidy(A @ best + slacks)
    grad, hess, constants = ["c"], [], {"c": tidy(-Q @ best - A.T @ (w / slacks))}
    if Q.any():
        grad, hess, constants = [*grad, "Q @ x"], ["Q"], {**constants, "Q": Q}
    if sides:
        grad.append("A.T @ (w / (b - A @ x))")
        hess.append("A.T @ np.diag(w / (b - A @ x) ** 2) @ A")
        constants.update(A=A, b=b, w=w)
    args = {
        "grad": Formula(f"lambda x: {' + '.join(grad)}", n, **constants),
        "hess": Formula(f"lambda x: {' + '.join(hess)}", n, **constants),
        "x0": tidy(x0),
        "eps": float(eps),
    }
    facts = {"minimizer": best, "A": A, "b": b, "w": w, "Q": Q}
    return Problem(args, facts=facts, max_calls=4000)


def half_line(x0: float, eps: float, weight: float = 1, unit: float = 1) -> Problem:
    """weight * (x / unit - ln x), least at x = unit."""
    return barrier([([-1], unit, weight)], [unit], [x0 * unit], eps)


def triangle(x0: Any, eps: float, weight: float = 1) -> Problem:
    """A linear term and the barrier of x > 0, y > 0, x + y < 4."""
    sides = [([-1, 0], 1, weight), ([0, -1], 0.5, weight), ([1, 1], 2.5, weight)]
    return barrier(sides, [1, 0.5], x0, eps)


@st.composite
def barriers(draw: st.DrawFn) -> Problem:
    n, unit = draw(st.integers(2, 4)), draw(st.sampled_from([1, 0.1, 10]))
    rows = [
        *draw(triangles(n)),
        *(draw(whole_numbers(n, 2)) for _ in range(draw(st.integers(0, 2)))),
    ]
    slacks, weights = st.sampled_from([1, 2, 0.5, 4]), st.sampled_from([1, 2, 1.5, 8])
    sides = [(row, unit * draw(slacks), draw(weights)) for row in rows if row.any()]
    best = unit * draw(whole_numbers(n, 9)) * draw(st.sampled_from([1, 0.1, 20]))
    bend = draw(whole_numbers(n, 1)) * draw(st.sampled_from([0, 1])) / unit
    # The start lies on a ray from the minimizer: part of the way to a side, or at most 3 units out.
    ray = draw(whole_numbers(n, 2))
    ray[0] += not ray.any()
    room = min([3 * unit, *(slack / (row @ ray) for row, slack, _ in sides if row @ ray > 0)])
    share = draw(st.sampled_from([0.9, 0.99, 0.8, 0.7]))
    x0 = best + tidy(share * room, 3) * ray  # three digits move it by under 0.5%
    return barrier(sides, best, x0, draw(magnitudes(1e-10, 1e-2)), np.outer(bend, bend))


BOWL = [[4, 1], [1, 2]]
TEXTBOOK = Cases(
    "textbook.2",
    [half_line(0.5, 1e-6), triangle([1, 1], 1e-6), barrier([], [1, -2], [0, 0], 1e-6, BOWL)],
)
BARRIERS = Cases(
    "barriers.2",
    [
        half_line(3, 1e-6),  # the full Newton step leaves the domain
        half_line(1e4, 1e-6),  # the damped step goes nearly all the way to the boundary
        half_line(1e-9, 1e-6),
        half_line(1, 1e-6),  # the start is the minimizer
        half_line(0.6, 0.1601),  # l^2 = 0.16 at the start
        half_line(0.6, 0.1599),
        half_line(1.01, 0.99e-4),
        half_line(0.2, 0.25),
        half_line(0.7, 1e-14),
        half_line(0.9999995, 1e-14),  # a tiny decrement that does not yet meet the stop
        half_line(0.3, 1e-6, weight=100),
        half_line(0.2, 1e-6, unit=1e9),  # a tiny gradient, far from the minimum
        half_line(0.2, 1e-6, unit=1e-9),  # tiny steps
        triangle([3, 0.9], 1e-10),
        triangle([0.01, 3.9], 1e-3),
        triangle([0.3, 3], 0.25, weight=20),
        barrier([([-1, 0], 100, 1), ([0, -1], 0.1, 3)], [100, 0.1], [20, 0.5], 1e-8),
        barrier([([1, 1], 1, 1)], [1000, -2000], [998, -1999], 1e-8, BOWL),
        barrier([(row, 1, 1) for row in np.eye(6) - np.eye(6, k=1) / 2], [1] * 6, [0] * 6, 1e-8),
        barrier([([1] * 12, 1, 1)], [0] * 12, np.arange(-7, 5) / 4, 1e-6, np.eye(12)),
    ],
    barriers(),
    count=14,
)
LIMITED = Cases(
    "limited.2",
    [
        *(needing(15, half_line(0.01, 1e-6), max_iter) for max_iter in (3, 14, 16)),
        *(needing(11, triangle([3, 0.9], 1e-10), max_iter) for max_iter in (1, 12)),
        needing(0, half_line(1, 1e-6), 1),
        # On a quadratic a step lowers a large decrement by about 1.
        replace(needing(509, barrier([], [2], [502], 1e-6, 1)), max_calls=20_000),
    ],
    edge=True,
)


# The bounds


def gap_at(l: float) -> Problem:
    """x - ln x attains the bound, at the x below 1 where its decrement is l."""
    x = 1 - Decimal(l)
    gap = float(x - x.ln() - 1) if x > 0 else math.inf
    return Problem({"l": float(l)}, facts={"expected": gap})


GAP_TEXTBOOK = Cases("gap_textbook", [gap_at(l) for l in (0.5, 0.25, 0.9)])
GAPS = Cases(
    "gaps.2",
    [gap_at(l) for l in (0.7, 0, 1e-12, 9e-8, 9e-6, 9e-5, 9e-4, 0.009, 0.09, 0.9999, 1 - 2**-53)],
    decimals(0.01, 0.99).map(gap_at),
    count=12,
)
NO_BOUND = Cases("no_bound", [gap_at(l) for l in (1, 1 + 2**-52, 1.5, 2, 40, 1e300)], edge=True)


def count(gap: float, eps: float, first_phase: int, second_phase: int) -> Problem:
    facts = {"phases": [first_phase, second_phase], "expected": first_phase + second_phase}
    return Problem({"gap": float(gap), "eps": float(eps)}, facts=facts)


@st.composite
def counts(draw: st.DrawFn) -> Problem:
    """Each phase ends at least 1% of a step from a whole number, far beyond any rounding."""
    first_phase, second_phase = draw(st.integers(3, 240)), draw(st.integers(8, 90))
    gap = (first_phase - draw(decimals(0.02, 0.98, 2))) / 12
    eps = (2 / 3) ** (second_phase - draw(decimals(0.02, 0.98, 2))) / 4
    return count(rounded(gap, 5), rounded(eps, 4), first_phase, second_phase)


COUNT_TEXTBOOK = Cases(
    "count_textbook", [count(1, 1e-8, 12, 43), count(2.4, 1e-3, 29, 14), count(10, 0.01, 120, 8)]
)
COUNTS = Cases(
    "counts",
    [
        count(0.1, 0.2, 2, 1),
        count(0.25, 1e-8, 3, 43),
        count(1, 0.25, 12, 0),
        count(0.3, 0.25, 4, 0),
        count(0, 0.01, 0, 8),
        count(1e-6, 0.01, 1, 8),
        count(0.50001, 0.24999, 7, 1),
        count(0.49999, 0.16667, 6, 1),
        count(1, 0.16666, 12, 2),
        count(1e6 + 0.1, 1e-100, 12_000_002, 565),
    ],
    counts(),
    count=15,
)

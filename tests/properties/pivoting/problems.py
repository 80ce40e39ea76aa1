"""The matrices and systems of the pivoting lab."""

from typing import Any

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from optlabs.authoring import Cases, Computed, Problem, decimals, magnitudes, tidy

from .theory import STABLE

Rows = list[Any] | np.ndarray | Computed  # of a matrix, or the entries of a vector

ORDERS = st.sampled_from([3, 4, 5, 6])
SCALES = st.sampled_from([1, 1, 0.1, 10])
THRESHOLDS = st.sampled_from([None, 0.5, 0.3, 1.0, 0.1, 0.7, 0.01, 0.2, 0.0])


def _array(values: Rows) -> np.ndarray | Computed:
    return values if isinstance(values, Computed) else np.array(values, float)


def _options(tau: float | None) -> dict[str, float]:
    return {} if tau is None else {"tau": float(tau)}


def factoring(a: Rows, tau: float | None = None, **facts: Any) -> Problem:
    return Problem({"a": _array(a)}, _options(tau), facts)


def system(a: Rows, b: Rows, tau: float | None = None, **facts: Any) -> Problem:
    return Problem({"a": _array(a), "b": _array(b)}, _options(tau), {"allowed": STABLE, **facts})


def cyclic(n: int) -> Computed:
    """1 on the diagonal, -2 just above it and in the bottom left corner."""
    return Computed(f"np.eye({n}) - 2 * np.roll(np.eye({n}), 1, axis=1)")


def cyclic_side(n: int) -> Computed:
    """The right side for which the cyclic system has the solution sin 1, ..., sin n."""
    sines = f"np.sin(np.arange(1, {n + 1}))"
    return Computed(f"{sines} - 2 * np.roll({sines}, -1)")


def wilkinson(diagonal: float) -> Computed:
    """Order 30, after Wilkinson: growth near 1 under the rule if tau > diagonal, else over 1e8."""
    below = "np.tri(30, k=-1) * np.c_[np.linspace(0.95, 1, 30)]"
    return Computed(f"{diagonal} * np.eye(30) - {below} + np.eye(30)[-1]")


def _entries(draw: st.DrawFn, *shape: int) -> np.ndarray:
    """Numbers of one decimal within 10 of 0. Drawn one by one, too many would be 0 or equal."""
    chance = np.random.default_rng([draw(st.integers(0, 250)), *shape])
    return chance.integers(1, 100, shape) * chance.choice([-0.1, 0.1], shape)


def _is_well_conditioned(a: np.ndarray) -> bool:
    """Whether a, whose entries are of order 1 to 10, is far from singular."""
    return np.linalg.svd(a, compute_uv=False)[-1] > 0.05


@st.composite
def matrices(draw: st.DrawFn) -> tuple[np.ndarray, float | None]:
    """A matrix with uneven rows, and a tau at which rounding cannot make it singular."""
    n, tau = draw(ORDERS), draw(THRESHOLDS)
    a = _entries(draw, n, n)
    if not _is_well_conditioned(a):  # one dominant entry in each row and column
        a += np.eye(n)[draw(st.permutations(range(n)))] * (np.abs(a).sum(axis=1).max() + 1)
    if tau == 0 and not all(_is_well_conditioned(a[:k, :k]) for k in range(1, n)):
        tau = 0.2  # at tau = 0, rounding would decide whether a pivot is zero
    rows = draw(st.lists(st.sampled_from([1, 1, 10, 0.1]), min_size=n, max_size=n))
    return tidy(a * np.c_[rows] * draw(SCALES)), tau


@st.composite
def dense(draw: st.DrawFn, n: int, corner: float | None = None) -> np.ndarray:
    """A matrix far from singular, with that first diagonal entry if one is given."""
    a = _entries(draw, n, n)
    a[0, 0] = corner or a[0, 0]
    assume(_is_well_conditioned(a))
    return tidy(a)


@st.composite
def singular_matrices(draw: st.DrawFn) -> tuple[np.ndarray, float | None]:
    """A zero row or column stays exactly zero in any order of operations."""
    a, tau = draw(matrices())
    (a if draw(st.booleans()) else a.T)[draw(st.integers(0, len(a) - 1))] = 0
    return a, tau


# lu

DOMINANT = [[4, -2, 1], [-2, 5, -1], [1, -2, 6]]
THREE_CYCLE = [[1, 2, 4], [4, 1, 2], [2, 8, 1]]  # its perm is not its own inverse
LATE_SWAP = [[4, 1, 1], [2, 1, 3], [1, 3, 1]]
LATE_ZERO = [[2, 2, 1], [2, 2, 3], [1, 2, 1]]
ZERO_CORNER = [[0, 2, 1], [1, 1, 3], [-4, 1, 2]]
CHANGING_LEADER = [[4, -8, 1], [2, 1, 3], [-1, 3, 2]]  # the first step reorders the second column
NEGATIVE_LEADER = [[1, 2, 3], [-7, 1, 2], [3, 5, -1]]
FOUR = [[0.3, 1.7, -2.9, 4.1], [-1.1, 0.7, 3.3, 2.3], [2.3, -1.9, 0.7, 1.3], [-6.7, 3.1, 1.9, 0.9]]

LU_TEXTBOOK = Cases(
    "textbook matrices",
    [
        factoring(DOMINANT),
        factoring([[1, 2], [3, 4]]),
        factoring([[2, 1, 1], [4, 3, 3], [8, 7, 9]]),
    ],
)
NO_SWAPS: list[Rows] = [[[5, 2], [-1, 3]], [[-7, 2, 3], [1, 6, -2], [3, 1, 9]]]
DOMINANT_MATRICES = Cases("dominant matrices", [*map(factoring, NO_SWAPS)])
MATRICES = Cases(
    "matrices",
    [
        *(factoring(a) for a in (THREE_CYCLE, LATE_SWAP, CHANGING_LEADER, NEGATIVE_LEADER, FOUR)),
        *map(factoring, ([[-3]], [[0, 1], [-1, 1]], [[3, 1, 1], [1, 3, 1], [1, 1, 3]])),
        *(factoring(a, tau) for a in (ZERO_CORNER, LATE_ZERO) for tau in (None, 0.5, 0)),
        *(factoring(FOUR, tau) for tau in (1, 0.5, 0.1, 0.01, 0)),
        factoring([[1, 2, 3], [3, 1, 2], [-5, 4, 1]], 0.5),  # row 1 would do, but is not largest
        factoring([[2, 900], [1, 1]]),  # a pivot is not compared with its row
        factoring([[2, 900], [1, 1]], 0.5),
        *(factoring([[-3, 1], [4, 2]], tau) for tau in (0.5, 0)),  # a negative diagonal may stay
        factoring([[0.999999, 2], [1, 3]]),
        factoring([[0.299999, 2], [1, 3]], 0.3),
        factoring([[0.300001, 2], [1, 3]], 0.3),
        factoring([[100, 1, 2], [1, 1, 3], [2, 1.5, 1]], 0.5),  # nor with the rows above it
        factoring([[1, 90, 2], [0, 1, 3], [0, 4, 1]], 0.5),
        factoring([[1, 0, 2, 1], [0, 1, 1, 3], [0, 0, 0, 2], [0, 0, -3, 1]], 0),
        factoring([[2, 1, 1], [0, 3, 1], [1, 1, 4]]),  # a row to skip, then one to eliminate
        factoring(Computed("np.sin(np.arange(1, 145).reshape(12, 12) ** 2)")),
        factoring(wilkinson(0.97)),  # only rows far down are larger than the corner
    ],
    matrices().map(lambda drawn: factoring(*drawn)),
    count=12,
)
# Several diagonal entries of each are on either side of the threshold.
THRESHOLD_MATRICES = Cases(
    "matrices with a threshold",
    strategy=st.builds(factoring, dense(6), st.sampled_from([0.5, 0.4, 0.6])),
    count=14,
)
SMALL_CORNERS = Cases(
    "matrices with a small corner",
    strategy=st.builds(factoring, dense(4, 0.02), st.sampled_from([1, 0.5, None, 0.8])),
    count=8,
)
# Every pivot is a power of two, so any order of operations is exact.
TIES = Cases(
    "ties",
    [
        factoring([[2, 1], [-2, 3]], exact=True),
        factoring([[1, 3], [2, 2]], 0.5, exact=True),
        factoring([[1 - 2**-36, 2], [1, 3]], exact=True),  # just short of a tie
        factoring([[-1, 1], [4, 4]], 0.25, exact=True),
        factoring([[4, 2, 1], [2, 3, 1], [1, -1.5, 2]], 1, exact=True),
        factoring([[1, 1, 1], [4, 0, 2], [-4, 8, 1]], exact=True),
    ],
    edge=True,
)

TINY_PIVOT = [[1e-20, 1], [1, 1]]
BARELY_REGULAR = [[1, 1], [1, 1 + 2**-52]]
SMALL_ROW = [[3, 1, 2], [1e-18, 4e-18, -2e-18], [1, -2, 5]]
SMALL_COLUMN = [[3, 1e-18, 2], [1, 4e-18, -2], [2, -7e-18, 5]]
EXTREMES = [tidy(np.multiply(FOUR, scale)) for scale in (1e-15, 1e-100, 1e100)]

SCALED = Cases(
    "scaled matrices",
    [
        *(factoring(a, tau) for a in EXTREMES for tau in (None, 0.1, 0)),
        *(factoring(a) for a in (BARELY_REGULAR, SMALL_ROW, SMALL_COLUMN)),
        *(factoring(TINY_PIVOT, tau) for tau in (None, 1e-10, 1e-25, 0)),
    ],
    edge=True,
)
# Without a swap the last row doubles at every step. A threshold cuts that short near 1/tau.
CYCLIC = Cases(
    "cyclic matrices",
    [
        factoring(cyclic(n), tau, growth=growth, exact=True)
        for n, tau, growth in [
            *((10, 0, 511.5), (10, 0.01, 64), (10, 0.25, 4), (10, 0.5, 2), (10, 0.51, 1)),
            *((30, 0.001, 512), (30, 0.1, 8), (30, None, 1), (30, 0, 2**29 - 0.5)),
        ]
    ],
    edge=True,
)

EXACTLY_SINGULAR: list[tuple[Rows, float | None]] = [
    ([[1, 2], [2, 4]], None),
    ([[1, 2], [2, 4]], 0),
    ([[0, 1], [0, 2]], None),
    ([[0, 1], [0, 2]], 0),
    ([[4, 8, 1], [2, 4, 3], [1, 2, 5]], 0.5),
    ([[4, 2, 6], [2, 3, 5], [1, 1, 2]], None),
    ([[0]], None),
]
SINGULAR = Cases(
    "singular matrices",
    [factoring(a, tau) for a, tau in EXACTLY_SINGULAR],
    singular_matrices().map(lambda drawn: factoring(*drawn)),
    count=6,
    edge=True,
)


# solve


@st.composite
def systems(draw: st.DrawFn) -> Problem:
    a, tau = draw(matrices())
    return system(a, tidy(_entries(draw, len(a)) * draw(SCALES)), None if tau is None else 1)


def small_corners(*thresholds: float | None) -> st.SearchStrategy[Problem]:
    """Multipliers reach 1/tau, and a step grows the entries by 1 + 1/tau <= 2/tau at most."""
    return st.builds(
        lambda a, tau: system(a, [1.3, -2.9, 4.7, 0.6], tau, allowed=STABLE / (tau or 1) ** 4),
        dense(4, 3e-10),
        st.sampled_from(thresholds),
    )


SOLVE_TEXTBOOK = Cases(
    "textbook systems",
    [
        system(DOMINANT, [3, 5, 15]),
        system([[1, 2], [3, 4]], [5, 6]),
        system([[2, 1, -1], [-3, -1, 2], [-2, 1, 2]], [8, -11, -3]),
    ],
)
DOMINANT_SYSTEMS = Cases("dominant systems", [*map(system, NO_SWAPS, ([1.3, 2], [4, -1.7, 2]))])
SYSTEMS = Cases(
    "systems",
    [
        *(system(a, [1, -2, 5]) for a in (THREE_CYCLE, LATE_SWAP, LATE_ZERO, ZERO_CORNER)),
        system([[0.0001, 1], [1, 1]], [1, 2]),
        system(TINY_PIVOT, [1, 2]),
        system(TINY_PIVOT, [1, 2], 1),
        system([[1e-17, 1], [-1, 1]], [1, 2]),
        system([[1e-9, 0.7], [1.3, 1.1]], [0.9, 2.3]),
        system([[1e-17, 1, 2], [1e-13, 3, 1], [1, 1, 1]], [1, 2, 4]),
        system([[2, 2, 1.3], [1, 1 + 1e-13, 3.1], [1, -0.7, 1]], [1.1, 2.3, 0.7]),
        system([[-3]], [2]),
        system(DOMINANT, [0, 0, 0]),
        system(FOUR, [1, 2, 3, 4]),
        system(cyclic(60), cyclic_side(60)),
        system(wilkinson(0.9), cyclic_side(30)),
    ],
    systems(),
    count=14,
)
SMALL_CORNER_SYSTEMS = Cases(
    "systems with a small corner",
    strategy=small_corners(1, 1, None),
    count=8,
)


def hilbert(n: int) -> Problem:
    a = f"1 / (np.arange(1, {n + 1}) + np.arange({n})[:, None])"
    return system(Computed(a), Computed(f"{a} @ np.cos(np.arange({n}))"))


ILL_CONDITIONED = Cases(
    "ill-conditioned systems",
    [
        *map(hilbert, (7, 8, 9)),
        # Clearing the column above the small pivot swamps the first equation.
        system([[1.1, 0.7, 0.3], [0, 3e-11, 0.9], [0, 0, 1.3]], [2.3, 0.63, 0.91]),
        system([[1.1, 0.7, 0.3], [0, 7e-12, 2.9], [0, 0, 1.3]], [2.3, 4.93, 2.21]),
    ],
)
THRESHOLD_SYSTEMS = Cases(
    "systems with a threshold",
    [
        *(system(a, [1, -2, 5], 0) for a in (DOMINANT, THREE_CYCLE, ZERO_CORNER, LATE_ZERO)),
        *(system(TINY_PIVOT, [1, 2], tau) for tau in (0.9, 0.1, 1e-10)),
        system(cyclic(40), cyclic_side(40), 0.25),
        system(wilkinson(0.3), cyclic_side(30), 0.5),
    ],
    small_corners(0.5, 0.2, 0.8),
    count=6,
)
SCALED_SYSTEMS = Cases(
    "scaled systems",
    [
        *(system(a, [1, 2, 3, 4]) for a in EXTREMES),
        system(FOUR, [1e-30, 2e-30, 3e-30, 4e-30]),
        system(BARELY_REGULAR, [1, 2]),
        system(SMALL_COLUMN, [1, -2, 5]),
    ],
    edge=True,
)


@st.composite
def tiny_pivots(draw: st.DrawFn) -> Problem:
    """Only of order 2: in a larger matrix the ruined rows may become exactly dependent."""
    p, q, r, x0, x1 = (draw(decimals(1, 9, places=1)) for _ in range(5))
    scale = draw(SCALES)
    a = tidy(np.array([[1e-20, p], [-q, r]]) * scale)
    b = tidy(np.array([p * x1, r * x1 - q * x0]) * scale)
    return system(a, b, 0, solution=np.array([x0, x1]))


TINY_PIVOTS = Cases(
    "tiny pivots",
    [system(TINY_PIVOT, [1, 2], tau, solution=np.ones(2)) for tau in (0, 1e-25)],
    tiny_pivots(),
    count=6,
)
SINGULAR_SYSTEMS = Cases(
    "singular systems",
    [
        *(system(a, np.arange(len(np.array(a))) + 3, tau) for a, tau in EXACTLY_SINGULAR),
        system([[1, 2], [2, 4]], [3, 6]),  # it has solutions, but no single one
        system([[1, 2], [2, 4]], [0, 0]),
    ],
    edge=True,
)


# The triangular solves. A lower triangular system read backwards is an upper triangular one.


def triangular(rows: Rows, side: Rows, kind: str) -> Problem:
    if kind == "lower":
        return Problem({"lower": _array(rows), "b": _array(side)})
    upper, y = (
        Computed(f"np.flip({v.source}).copy()")
        if isinstance(v, Computed)
        else np.flip(np.array(v, float))
        for v in (rows, side)
    )
    return Problem({"upper": upper, "y": y})


@st.composite
def triangles(draw: st.DrawFn, kind: str) -> Problem:
    n = draw(ORDERS)
    entries = _entries(draw, n, n)
    diagonal = entries.diagonal() + np.copysign(3, entries.diagonal())
    rows = (np.tril(entries, -1) + np.diag(diagonal)) * draw(SCALES)
    return triangular(tidy(rows), tidy(_entries(draw, n) * draw(SCALES)), kind)


def triangular_cases(kind: str) -> tuple[Cases, Cases, Cases]:
    """The textbook systems, the drawn ones and the edge cases, of the kind "lower" or "upper"."""
    full: list[Any] = [[3, 0, 0, 0], [1, -7, 0, 0], [-2, 5, 0.3, 0], [4, 1, -6, 9]]
    textbook: list[tuple[Rows, Rows]] = [
        ([[1, 0, 0], [2, 1, 0], [-1, 3, 1]], [1, 4, 8]),
        ([[2, 0], [1, 4]], [6, 11]),
        ([[2, 0, 0], [1, 3, 0], [4, -1, 5]], [2, 7, 17]),
    ]
    edges: list[tuple[Rows, Rows]] = [
        (full, [1, 2, 3, 4]),
        ([[-3]], [2]),
        (full, [0, 2, 0, 4]),
        (full, [0, 0, 0, 0]),
        ([[2, 0, 0], [0, 3, 0], [1, 0, 7]], [1, 1, 1]),
        (full, [1e-30, 2e-30, 3e-30, 4e-30]),
        *((tidy(np.multiply(full, scale)), [1, 2, 3, 4]) for scale in (1e-15, 1e-100, 1e100)),
        ([[3, 0], [1e-20, 7e-20]], [1, 2e-20]),
        ([[1.00000001, 0], [2, 0.99999999]], [1, 5]),
        (Computed("np.tri(40) + 2 * np.eye(40)"), Computed("np.cos(np.arange(40))")),
    ]
    return (
        Cases(f"textbook {kind} triangles", [triangular(*each, kind) for each in textbook]),
        Cases(f"{kind} triangles", strategy=triangles(kind), count=12),
        Cases(f"extreme {kind} triangles", [triangular(*each, kind) for each in edges], edge=True),
    )


# growth_factor


def growing(a: Rows, upper: Rows, growth: float) -> Problem:
    return Problem({"a": _array(a), "upper": _array(upper)}, facts={"growth": growth})


@st.composite
def growths(draw: st.DrawFn) -> Problem:
    """A product of chosen factors, whose largest entries may stand anywhere, with either sign."""
    n, scale = draw(st.integers(3, 4)), draw(SCALES)
    entries = _entries(draw, n, n)
    upper = np.triu(entries, 1) + np.diag(entries.diagonal() + np.copysign(1, entries.diagonal()))
    lower = np.tril(entries, -1) * draw(magnitudes(0.1, 1)) + np.eye(n)
    a, upper = tidy(lower @ upper * scale), tidy(upper * scale)
    return growing(a, upper, max(map(abs, upper.flat)) / max(map(abs, a.flat)))


GROWTH_TEXTBOOK = Cases(
    "textbook growth",
    [
        growing([[2, 3], [-2, 4]], [[2, 3], [0, 7]], 1.75),
        growing([[1, 1], [-1, 1]], [[1, 1], [0, 2]], 2),
        growing([[1, 0, 1], [-1, 1, 1], [-1, -1, 1]], [[1, 0, 1], [0, 1, 2], [0, 0, 4]], 4),
    ],
)
GROWTHS = Cases(
    "growth",
    [
        growing(  # no two ways of misplacing a maximum give the same ratio here
            [[1, -2, -6, -1], [1, 3, 7, 1], [0, 0, 3, 1], [9, 2, -2, 1]],
            [[1, -2, -6, -1], [0, 5, 13, 2], [0, 0, 3, 1], [0, 0, 0, 2]],
            13 / 9,
        ),
        growing([[0.0001, 1], [1, 1]], [[0.0001, 1], [0, -9999]], 9999),
        growing([[1, 2], [-7, -11]], [[1, 2], [0, 3]], 3 / 11),
        growing([[3, -9], [3, -4]], [[3, -9], [0, 5]], 1),
        growing([[1, 1], [8, 5]], [[1, 1], [0, -3]], 0.375),
        growing([[1, 0, 4], [-1, 1, 4], [0, 1, 5]], [[1, 0, 4], [0, 1, 8], [0, 0, -3]], 1.6),
        growing([[1e-30, 3e-30], [2e-30, 1e-30]], [[1e-30, 3e-30], [0, -5e-30]], 5 / 3),
        growing([[1e-20, 1], [1, 1]], [[1e-20, 1], [0, -1e20]], 1e20),
        growing([[-3]], [[-3]], 1),
        growing(
            Computed("2 * np.roll(np.eye(30), 1, axis=1) - np.eye(30)"),
            Computed("2 * np.eye(30, k=1) - np.diag([1] * 29 + [1 - 2**30])"),
            2**29 - 0.5,
        ),
    ],
    growths(),
    count=12,
)

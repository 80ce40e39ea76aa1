"""The problems of the functions that work on one matrix: the update, the tests and the rate."""

from collections.abc import Sequence

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import (
    Cases,
    Formula,
    Problem,
    magnitudes,
    norm,
    rounded,
    spectra,
    spread,
    tidy,
    vectors,
    with_spectrum,
)

# bfgs_update


def update(h: ArrayLike, s: ArrayLike, y: ArrayLike, **facts: np.ndarray) -> Problem:
    return Problem({"h": tidy(h), "s": tidy(s), "y": tidy(y)}, facts=facts)


def _drawn_update(spectrum: np.ndarray, s: np.ndarray, length: float, bend: float) -> Problem:
    # y comes from a Hessian of condition 20, so the cosine between s and y is at least 0.4.
    n = len(spectrum)
    y = spread(n, bend / spectrum.min(), 20) * s[:n] * length
    return update(with_spectrum(spectrum), s[:n] * length, tidy(y, 3))


UPDATE_TEXTBOOK = Cases(
    "textbook updates",
    [
        update(np.eye(2), [1, 0], [2, 1], expected=tidy([[0.75, -0.5], [-0.5, 1]])),
        update(np.eye(2), [1, 1], [1, 3], expected=tidy([[1.375, -0.125], [-0.125, 0.375]])),
        update(np.diag([2, 4]), [0, 2], [1, 4], expected=tidy([[2, -0.5], [-0.5, 0.625]])),
    ],
)
# s @ y stays above 1e-9, so the test that skips an update may stand in bfgs_update itself.
UPDATES = Cases(
    "updates",
    [
        update([[2, 1], [1, 3]], [1, -2], [3, -1]),
        update(with_spectrum([1, 2, 5]), [1, -2, 0.5], [3, -1, 2]),
        update([[2, 1], [1, 3]], [2e-5, -1e-5], [5e-5, -3e-5]),
        update([[2, 1], [1, 3]], [2e6, -1e6], [5e6, -3e6]),
        update([[2, 1], [1, 3]], [1, 1], [1, -0.96]),  # s and y nearly orthogonal
        update([[2, 1], [1, 3]], [5, 10], [2, 2.5]),
        update([[2, 1], [1, 3]], [5, 5], [2, 1]),  # h already maps y to s
        update([[3]], [2], [5]),
    ],
    st.builds(
        _drawn_update,
        spectra(6, magnitudes(0.01, 100), 30),
        vectors(2),
        magnitudes(0.1, 100),
        magnitudes(0.01, 1),
    ),
    count=8,
)


# is_positive_definite. Every matrix is well conditioned, and no minor overflows or underflows.


def definiteness(matrix: ArrayLike, expected: bool) -> Problem:
    return Problem({"matrix": tidy(matrix)}, facts={"expected": expected})


def _drawn_definiteness(spectrum: np.ndarray, negative: int) -> Problem:
    signs = np.where(np.arange(len(spectrum)) < negative, -1, 1)
    return definiteness(with_spectrum(signs * spectrum), negative == 0)


def with_bad_minor(pivots: Sequence[int], k: int | None) -> np.ndarray:
    """A matrix with entries of both signs, whose only negative leading minor is number k, from 0.

    Each minor is a product of the pivots so far. They are at most 3, but for a first of 7, which
    keeps the diagonal positive unless k is 0.
    """
    d, order = np.array([7, *pivots], float), np.arange(len(pivots) + 1)
    if k is not None:
        d[k : k + 2] *= -1
    return d.cumsum()[np.minimum.outer(order, order)] * (-1.0) ** np.add.outer(order, order)


_PIVOTS = st.lists(st.integers(1, 3), min_size=2, max_size=5)
_DEFINITE = _PIVOTS.map(lambda pivots: with_bad_minor(pivots, None))
# The diagonal and the determinant are positive, and yet it is a saddle.
_HIDDEN = st.builds(
    lambda pivots, k: with_bad_minor(pivots, 1 + k % (len(pivots) - 1)), _PIVOTS, st.integers(0, 3)
)


_NEGATIVES = st.sampled_from([0, 1, 0, 2, 0, 1, 6])
_TRICKY: Sequence[tuple[ArrayLike, bool]] = [
    ([[-2, 1], [1, -3]], False),  # the determinant is positive
    ([[1, 2], [2, 1]], False),  # every entry is positive
    ([[1, -2], [-2, 5]], True),  # not diagonally dominant
    ([[1, 2, 2], [2, 1, 2], [2, 2, 1]], False),  # only the middle minor is negative
    ([[4, -3, -3], [-3, 4, -3], [-3, -3, 4]], False),  # only the last minor is negative
    ([[0, 0, 1], [0, -1, 0], [1, 0, 0]], False),  # the minors are 0, 0 and 1
    ([[0, 1], [1, 0]], False),
    (5 * np.eye(5) - 1.1, False),  # only the fifth minor is negative
    (np.eye(4) + 3, True),
    (6 * np.eye(6) - 1.1, False),  # only the sixth minor is negative
    *((np.diag([3, 2, 4, 5]) * np.where(np.arange(4) == k, -1, 1), False) for k in range(4)),
    ([[0.5]], True),
    ([[-2]], False),
]
DEFINITE_TEXTBOOK = Cases(
    "textbook matrices.2",
    [
        definiteness([[4, 1], [1, 3]], True),
        definiteness([[-2, 1], [1, 3]], False),
        definiteness([[2, -1, 0], [-1, 2, -1], [0, -1, 2]], True),
    ],
)
DEFINITES = Cases(
    "matrices.2",
    [definiteness(*row) for row in _TRICKY],
    _DEFINITE.map(lambda a: definiteness(a, True)),
    count=6,
)
HIDDEN_SADDLES = Cases(
    "hidden saddles", strategy=_HIDDEN.map(lambda a: definiteness(a, False)), count=6
)
ONE_BAD_MINOR = Cases(
    "one bad minor",
    [
        definiteness(with_bad_minor([2, 1, 3, 2][: n - 1], k), False)
        for n in (3, 4, 5)
        for k in range(n)
    ],
)
SCALED_DEFINITES = Cases(
    "scaled matrices",
    [
        definiteness(np.multiply(matrix, scale), expected)
        for scale in (1e-5, 1e-30, 1e30)
        for matrix, expected in (*_TRICKY[1:5], _TRICKY[8])
    ],
    st.builds(_drawn_definiteness, spectra(6, magnitudes(1e-20, 1e20), 30), _NEGATIVES),
    count=5,
    edge=True,
)


# is_local_minimum


def candidate(a: ArrayLike, g: ArrayLike, eps: float, definite: bool) -> Problem:
    """A point at which the gradient is g and the Hessian is a. Both change away from it."""
    a, g = tidy(a), tidy(g)
    n, k = len(g), rounded(np.abs(a).max(), 2)
    c = np.array([1.5, -2, 0.5, 3, -1, 2])[:n]
    k = -k if definite else k  # away from the point, the Hessian is of the other kind
    grad = Formula("lambda x: g + A @ (x - c) + 4 * k * (x - c) ** 3", n, g=g, A=a, c=c, k=k)
    hess = Formula("lambda x: A + 12 * k * np.diag((x - c) ** 2)", n, A=a, c=c, k=k)
    flat = bool(norm(g) < eps)
    facts = {"flat": flat, "definite": definite, "expected": flat and definite}
    return Problem({"grad": grad, "hess": hess, "x": c, "eps": eps}, facts=facts, max_calls=500)


def _drawn_slope(spectrum: np.ndarray, g: np.ndarray, margin: float) -> Problem:
    g = g[: len(spectrum)]
    return candidate(with_spectrum(spectrum), g, rounded(margin * norm(g), 3), True)


_BOWL = [[4, 1], [1, 3]]
POINT_TEXTBOOK = Cases(
    "textbook points.2",
    [
        candidate(_BOWL, [2e-4, 0], 1e-3, True),
        candidate(_BOWL, [0.01, 0.02], 1e-3, True),
        candidate([[2, 0], [0, -1]], [3, 1], 1e-3, False),
    ],
)
SLOPED_POINTS = Cases(
    "points with a slope.2",
    [
        candidate(_BOWL, [0.0102, 0], 0.01, True),
        candidate(_BOWL, [0.008, -0.007], 0.01, True),  # each component is below eps
        candidate(_BOWL, [0.0098, 0], 0.01, True),
        candidate(_BOWL, [0.007, -0.006], 0.01, True),  # their absolute values add up to more
        candidate(_BOWL, [-3, -1], 0.01, True),
        candidate(_BOWL, [3e-12, 0], 1e-12, True),
        candidate(_BOWL, [3, -2], 5.0, True),
    ],
    st.builds(
        _drawn_slope, spectra(5, magnitudes(1, 100), 30), vectors(0.01), st.sampled_from([0.3, 3])
    ),
    count=8,
)
STATIONARY_POINTS = Cases(
    "stationary points.2",
    [
        *(candidate(a, np.zeros(len(tidy(a))), 1e-6, definite) for a, definite in _TRICKY[:9]),
        candidate(np.multiply(_BOWL, 1e-4), [0, 0], 0.01, True),  # eigenvalues below eps
        candidate([[1e-4, 0], [0, -1e-4]], [0, 0], 0.01, False),
        candidate([[2, 0], [0, -1]], [0, 0], 0.01, False),
        candidate(_BOWL, [0, 0], 1e-6, True),
    ],
    _HIDDEN.map(lambda a: candidate(a, np.zeros(len(a)), 1e-6, False)),
    count=6,
)
MINIMA = Cases(
    "minima",
    strategy=_DEFINITE.map(lambda a: candidate(a, np.zeros(len(a)), 1e-6, True)),
    count=4,
)
FLAT_POINTS = Cases(
    "points with a tiny hessian",
    [candidate(np.multiply(a, 1e-14), [0, 0], 1e-20, definite) for a, definite in _TRICKY[1:3]],
    edge=True,
)


# descent_rate


def rate(matrix: ArrayLike, least: float, greatest: float) -> Problem:
    return Problem({"matrix": tidy(matrix)}, facts={"m": float(least), "M": float(greatest)})


def _rate_of(spectrum: ArrayLike) -> Problem:
    return rate(with_spectrum(spectrum), np.min(spectrum), np.max(spectrum))


_ODD_SPECTRA: list[ArrayLike] = [
    [2, 11, 1],
    [3e-15, 1e-14],
    [7e15, 2e15, 4e15],
    [1, 3e4],
    [1.003, 1],
]
RATE_TEXTBOOK = Cases(
    "textbook rates",
    [rate(np.diag([2, 8]), 2, 8), rate([[2, 1], [1, 2]], 1, 3), rate(np.diag([1, 5, 10]), 1, 10)],
)
RATES = Cases(
    "rates.2",
    [
        rate(np.diag([3.1, 7, 1, 2.3]), 1, 7),
        rate(np.diag([9, 2]), 2, 9),
        rate(3 * np.eye(3), 3, 3),
        rate([[5]], 5, 5),
        *map(_rate_of, _ODD_SPECTRA),
    ],
    spectra(6, magnitudes(0.01, 100), 100, fewest=3).map(_rate_of),
    count=8,
)

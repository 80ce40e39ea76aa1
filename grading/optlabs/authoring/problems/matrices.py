"""Vectors, and symmetric matrices built around a chosen spectrum, all short enough to read."""

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring.problems.numbers import magnitudes, rounded

# Each squared length divides 100, so the reflection in each of these has short decimal entries.
_NORMALS = {
    1: (1,),
    2: (1, -2),
    3: (3, -4, 5),
    4: (1, 2, -1, 2),
    5: (1, -1, 4, 1, 1),
    6: (1, 2, -1, 3, -2, 1),
    7: (1, -1, 4, 1, 2, -1, 1),
    8: (1, 2, -1, 2, -2, 1, 2, -1),
    9: (1, -1, 3, 1, 2, -1, 1, 1, -1),
    10: (1, -1, 1, 1, -1, 1, -1, -1, 1, 1),
}


def tidy(values: ArrayLike, digits: int = 12) -> np.ndarray:
    """A float array without the trailing digits that rounding leaves, so that it prints short."""
    array = np.array(values, float)
    return np.reshape([rounded(value, digits) + 0.0 for value in array.flat], array.shape)


def reflection(n: int) -> np.ndarray:
    """A symmetric orthogonal matrix that mixes all n coordinates, for n up to 10."""
    v = np.array(_NORMALS[n])
    return tidy(np.eye(n) - 2 * np.outer(v, v) / (v @ v))


def with_spectrum(eigenvalues: ArrayLike) -> np.ndarray:
    """A full symmetric matrix with these eigenvalues, to 12 digits of the largest.

    Its eigenvectors are the columns of `reflection`.
    """
    spectrum = np.array(eigenvalues, float)
    q, size = reflection(len(spectrum)), np.abs(spectrum).max()
    upper = np.triu(tidy(np.round((q * spectrum / size) @ q, 15) * size))
    return upper + np.triu(upper, 1).T


def spread(n: int, least: float, ratio: float, turn: int = 0) -> np.ndarray:
    """n distinct eigenvalues from `least` to `least * ratio`, the least at position `turn`."""
    return np.roll(tidy(least * np.geomspace(1, ratio, n), 3), turn)


def spectra(
    most: int, least: st.SearchStrategy[float], ratio: float, fewest: int = 2
) -> st.SearchStrategy[np.ndarray]:
    """From `fewest` to `most` positive eigenvalues, the extremes at most `ratio` times apart."""
    sizes, turns = st.integers(fewest, most), st.integers(0, most - 1)
    return st.builds(spread, sizes, least, magnitudes(1.5, ratio), turns)


def vectors(largest: float, n: int = 6) -> st.SearchStrategy[np.ndarray]:
    """n coordinates, none of them 0, from which a problem takes as many as it needs."""
    counts = [count for size in range(1, 21) for count in (size, -size)]
    return st.binary(min_size=n, max_size=n).map(
        lambda raw: tidy([counts[byte % 40] * largest / 20 for byte in raw])
    )

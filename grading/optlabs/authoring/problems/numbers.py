"""Hypothesis strategies for numbers that are spread evenly and short enough to read."""

import math

from hypothesis import strategies as st

_EVEN_SPAN = 250  # over a wider span, Hypothesis strongly favours integers near 0


def _even_integers(first: int, last: int) -> st.SearchStrategy[int]:
    if last - first <= _EVEN_SPAN:
        return st.integers(first, last)
    return st.builds(
        lambda hundreds, units: min(max(100 * hundreds + units, first), last),
        _even_integers(first // 100, (last - 1) // 100),
        st.integers(0, 100),
    )


def decimals(low: float, high: float, places: int = 3) -> st.SearchStrategy[float]:
    """Numbers in [low, high] with at most `places` decimals. They shrink towards 0."""
    scale = 10**places
    first, last = math.ceil(round(low * scale, 6)), math.floor(round(high * scale, 6))
    return _even_integers(first, last).map(lambda count: count / scale)


def magnitudes(low: float, high: float) -> st.SearchStrategy[float]:
    """Two-digit numbers in [low, high], even on a log scale. They shrink towards 1."""
    exponents = decimals(math.log10(low), math.log10(high), places=2)
    return exponents.map(lambda exponent: min(max(rounded(10**exponent, 2), low), high))


def rounded(value: float, digits: int = 4) -> float:
    """`value` to that many significant digits, so that a failing input stays readable."""
    return float(f"{value:.{digits - 1}e}")

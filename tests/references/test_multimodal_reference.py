"""The multimodal lab's reference against worked examples, SciPy, and bad arguments."""

import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from reference.multimodal import broken_lines, find_extrema


def sinc(x):
    return math.sin(x) / x


def test_broken_lines_reproduces_the_worked_table():
    table = [  # x, p, gap
        (12.055661, -0.280525, 0.239980),
        (10.964843, -0.160535, 0.069377),
        (13.146478, -0.160535, 0.202228),
        (10.649492, -0.125846, 0.037513),
        (11.280195, -0.125846, 0.040762),
        (10.478980, -0.107090, 0.024114),
        (10.820003, -0.107090, 0.016089),
        (11.094914, -0.105465, 0.015778),
        (11.465476, -0.105465, 0.027700),
        (10.746870, -0.099045, 0.008858),
    ]
    x, vertices = broken_lines(sinc, 10, 15, 0.11, 0.01)
    np.testing.assert_allclose([(x, p, sinc(x) - p) for x, p in vertices], table, atol=1e-6)
    assert x == vertices[-1][0]


def test_the_other_tie_order_ends_at_the_sibling():
    x, vertices = broken_lines(lambda x: sinc(-x), -15, -10, 0.11, 0.01)
    assert (-x, len(vertices)) == (pytest.approx(10.893136), 10)
    assert sinc(x) - vertices[-1][1] == pytest.approx(0.007726, abs=1e-6)


@pytest.mark.parametrize(
    ("f", "a", "b", "lipschitz", "minimum"),
    [
        (sinc, 10, 15, 0.11, -0.0913252028231),
        (lambda x: x**2 * math.sin(x), -10, 10, 120, -63.6349819516),
        (lambda x: x**4 + 3 * x**3 - 13 * x**2 - 6 * x + 26, -5, 3, 160, -95.0894131798),
        (lambda x: x**4 + 8 * x**3 - 6 * x**2 - 72 * x, -7, 2, 190, -216),
        (lambda x: x**3 - 12 * x**2 - 7 * x + 250, 7, 7.5, 30, -55.625),
        (lambda x: math.sin(x) + math.sin(10 * x / 3), 2.7, 7.5, 4.34, -1.899599349152),
    ],
)
def test_broken_lines_encloses_known_global_minima(f, a, b, lipschitz, minimum):
    x, vertices = broken_lines(f, a, b, lipschitz, 1e-4)
    assert vertices[-1][1] - 1e-10 <= minimum <= f(x) + 1e-10
    assert f(x) - vertices[-1][1] <= 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_both_methods_agree_with_scipy_on_sums_of_waves(seed):
    draw = random.Random(seed).uniform
    sizes, rates, phases = np.array([(draw(0.3, 1), draw(1, 6), draw(0, 6)) for _ in range(3)]).T

    def f(x):
        return np.sin(np.multiply.outer(x, rates) + phases) @ sizes

    def df(x):
        return np.cos(np.multiply.outer(x, rates) + phases) @ (sizes * rates)

    grid = np.linspace(-3, 4, 7001)
    cells = [grid[k : k + 2] for k in np.flatnonzero(np.diff(np.sign(df(grid))))]
    roots = [brentq(df, *cell) for cell in cells]
    step = np.diff([-3, *roots, 4]).min() / 2.01
    found = find_extrema(df, -3, 4, step, 1e-9)
    assert [x for x, _ in found] == pytest.approx(roots, abs=1.01e-9)
    assert [kind == "min" for _, kind in found] == [f(x) < f(x + step) for x in roots]

    least = min(f(-3), f(4), *(minimize_scalar(f, bounds=cell).fun for cell in cells))
    x, vertices = broken_lines(f, -3, 4, sizes @ rates, 1e-3)
    assert vertices[-1][1] <= least <= f(x) + 1e-9 <= least + 1e-3


@pytest.mark.parametrize(
    ("df", "a", "b", "minima", "maxima"),
    [
        (lambda x: 2 / math.cbrt(x) - 2 * x if x else math.nan, -2, 2, [0], [-1, 1]),
        (lambda x: 4 * x**3 - 4 * x, -2, 2, [-1, 1], [0]),
        (lambda x: (3 * x**2 - 30 * x + 7) / 10, -2, 12, [9.76095228570], [0.239047714305]),
        (lambda x: (1 + x**2) * math.exp(x**2 / 2), -3, 3, [], []),
        (lambda x: (1 - x**2) * math.exp(-(x**2) / 2), -3, 3, [-1], [1]),
        (lambda x: 2 * x / (1 + x**2) ** 2, -3, 3, [0], []),
        (lambda x: x / math.hypot(9, x) / 8 - 0.1, 0, 15, [12], []),
        (lambda h: math.pi * (27 - 3 * h**2) / 4, 0, 5, [], [3]),  # a cylinder in a sphere
        (
            lambda x: 4 * x**3 + 9 * x**2 - 26 * x - 6,
            -5,
            3,
            [-3.84070838781, 1.80685864082],
            [-0.216150253004],
        ),
        (lambda x: 2 * x - 2 + math.log(x), 1, 2, [], []),  # zero slope at an end
    ],
)
def test_find_extrema_on_worked_examples(df, a, b, minima, maxima):
    due = sorted([(x, "min") for x in minima] + [(x, "max") for x in maxima])
    assert find_extrema(df, a, b, 0.125, 1e-10) == [
        (pytest.approx(x, abs=2e-10), kind) for x, kind in due
    ]


def test_an_inflection_is_no_extremum():
    found = find_extrema(lambda x: 2 * x * math.sin(x) + x**2 * math.cos(x), -10, 10, 0.5, 1e-10)
    minima = [x for x, kind in found if kind == "min"]
    assert minima == pytest.approx([-8.09616360322, -2.28892972810, 5.08698509410], abs=2e-10)
    assert len(found) == 6


def test_eps_below_resolution_ends():
    x, _ = broken_lines(lambda x: abs(x - 0.3) + 1, 0, 1, 2, 1e-300)
    assert x == pytest.approx(0.3, abs=1e-13)
    ((x, _),) = find_extrema(math.cos, 1, 2, 0.1, 1e-300)
    assert x == pytest.approx(math.pi / 2, abs=1e-15)


def test_broken_lines_gives_up_where_eps_needs_too_many_vertices():
    with pytest.raises(ArithmeticError, match="too few"):
        broken_lines(lambda x: 1.0, 0, 1, 1, 1e-300)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: 5 * x,
        lambda x: -9 * math.sin(math.pi * x),
        lambda x: math.nan,
        lambda x: math.inf if x else 0,
        lambda x: 0 if x in (0, 1) else math.nan,
    ],
)
def test_values_that_contradict_the_constant_are_refused(f):
    with pytest.raises(ValueError, match="no bound"):
        broken_lines(f, 0, 1, 1, 0.01)


@pytest.mark.parametrize("method", [broken_lines, find_extrema])
@pytest.mark.parametrize(
    "arguments",
    [
        (1, 1, 1, 0.1),
        (2, 1, 1, 0.1),
        (math.nan, 1, 1, 0.1),
        (0, math.inf, 1, 0.1),
        (0, 1, 0, 0.1),
        (0, 1, math.inf, 0.1),
        (0, 1, 1, 0),
        (0, 1, 1, math.nan),
    ],
)
def test_bad_arguments(method, arguments):
    with pytest.raises(ValueError, match="interval|positive"):
        method(math.sin, *arguments)


def test_a_step_too_fine_to_scan_is_refused():
    with pytest.raises(ValueError, match="points"):
        find_extrema(math.sin, 0, 1, 1e-12, 0.1)

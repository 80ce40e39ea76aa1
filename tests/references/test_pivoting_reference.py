"""The pivoting lab's reference against worked examples, SciPy, mpmath, and bad arguments."""

from decimal import Decimal, localcontext

import mpmath
import numpy as np
import pytest
import scipy.linalg

from reference.pivoting import back_substitute, forward_substitute, growth_factor, lu, solve

SMALL_PIVOT = np.array([[Decimal("0.0001"), 1], [1, 1]])
SIDE = np.array([1, 2])


def cyclic(n):
    return np.eye(n) - 2 * np.roll(np.eye(n), 1, axis=1)


def cyclic_error(n, tau):
    x = np.sin(np.arange(1, n + 1))
    return np.abs(solve(cyclic(n), cyclic(n) @ x, tau=tau) - x).max()


@pytest.mark.parametrize(
    ("digits", "tau", "x", "y"),
    [(3, 0, "0", "1"), (3, 1, "1", "1"), (4, 0, "1", "0.9999"), (4, 1, "1", "0.9999")],
)
def test_small_pivot_in_short_decimals(digits, tau, x, y):
    with localcontext(prec=digits):
        found = solve(SMALL_PIVOT, SIDE, tau=tau)
    assert found.tolist() == [Decimal(x), Decimal(y)]
    assert all(isinstance(entry, Decimal) for entry in found)


def test_small_pivot_system_is_well_conditioned():
    a = SMALL_PIVOT.astype(float)
    assert solve(a, SIDE) == pytest.approx([10000 / 9999, 9998 / 9999], rel=1e-15)
    inverse = np.transpose([solve(a, column) for column in np.eye(2)])
    assert np.linalg.norm(a, 2) * np.linalg.norm(inverse, 2) == pytest.approx(2.61838527365)


def test_decimal_factors_are_rounded_to_the_context():
    with localcontext(prec=3):
        perm, lower, upper = lu(SMALL_PIVOT, tau=0.0)
    assert (perm, lower[1, 0], upper[1, 1], upper[1, 0]) == ([0, 1], 10000, -10000, 0)
    assert growth_factor(SMALL_PIVOT, upper) == 10000


@pytest.mark.parametrize("n", [1, 6])
@pytest.mark.parametrize("tau", [0.1, 1.0])
def test_long_decimals_agree_with_mpmath(n, tau):
    rng = np.random.default_rng(n)
    a, b = rng.integers(1, 99, (n, n)), rng.integers(1, 99, n)
    with localcontext(prec=50), mpmath.workdps(60):
        found = solve(np.array([[Decimal(v) for v in row] for row in a.tolist()]), b, tau=tau)
        due = mpmath.lu_solve(a.tolist(), b.tolist())
        assert max(abs(mpmath.mpf(str(x)) - y) for x, y in zip(found, due)) < 1e-45


def test_handout_example():
    a = np.array([[4, 1, 1], [2, 1, 3], [1, 3, 1]])
    perm, lower, upper = lu(a)
    assert perm == [0, 2, 1]
    assert lower == pytest.approx(np.array([[1, 0, 0], [1 / 4, 1, 0], [1 / 2, 2 / 11, 1]]))
    assert upper == pytest.approx(np.array([[4, 1, 1], [0, 11 / 4, 3 / 4], [0, 0, 26 / 11]]))
    assert forward_substitute(lower, np.array([9, 10, 13])) == pytest.approx([9, 31 / 4, 78 / 11])
    assert solve(a, np.array([9, 13, 10])) == pytest.approx([1, 2, 3])
    assert lu(a, tau=0.1).lower[2, 1] == 5.5


@pytest.mark.parametrize("n", [10, 30, 60])
def test_growth_on_the_cyclic_matrix(n):
    unchecked = (2**n - 1) / 2
    due = {
        0: unchecked,
        0.001: min(unchecked, 512),
        0.01: 64,
        0.1: 8,
        0.25: 4,
        0.5: 2,
        0.51: 1,
        1: 1,
    }
    found = {tau: growth_factor(cyclic(n), lu(cyclic(n), tau=tau).upper) for tau in due}
    assert found == pytest.approx(due, rel=1e-12)


def test_cyclic_determinant():
    assert lu(cyclic(10), tau=0).upper.diagonal().prod() == 1 - 2**10


def test_error_on_the_cyclic_matrix():
    assert cyclic_error(60, 0) > 1e-3
    assert cyclic_error(60, 0.001) < 1e-13
    assert max(cyclic_error(60, tau) for tau in (0.01, 0.1, 0.25, 0.5)) < 1e-14
    assert max(cyclic_error(60, tau) for tau in (0.51, 1)) < 1e-15


@pytest.mark.parametrize("n", [2, 10, 53, 54, 60, 200])
def test_a_side_of_ones_hides_the_instability(n):
    assert solve(cyclic(n), np.ones(n), tau=0).tolist() == [-1] * n


@pytest.mark.parametrize("n", [1, 2, 5, 40])
def test_agrees_with_scipy(n):
    rng = np.random.default_rng(n)
    a, b = rng.normal(size=(n, n)), rng.normal(size=n)
    perm, lower, upper = lu(a)
    swaps, their_lower, their_upper = scipy.linalg.lu(a)
    assert np.array_equal(swaps.T @ a, a[perm])
    assert lower == pytest.approx(their_lower, abs=1e-12)
    assert upper == pytest.approx(their_upper, abs=1e-12)
    assert solve(a, b) == pytest.approx(scipy.linalg.solve(a, b), rel=1e-9)
    assert back_substitute(upper, b) == pytest.approx(scipy.linalg.solve_triangular(upper, b))
    due = scipy.linalg.solve_triangular(upper.T, b, lower=True)
    assert forward_substitute(upper.T, b) == pytest.approx(due)


def test_arguments_are_left_alone():
    a, b = np.array([[1.0, 2], [3, 4]]), np.array([5.0, 6])
    for function in (solve, forward_substitute, back_substitute):
        function(a, b)
    assert (a.tolist(), b.tolist()) == ([[1, 2], [3, 4]], [5, 6])


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (lu, (np.ones((2, 3)),), "square"),
        (lu, (np.ones(2),), "square"),
        (lu, (np.ones((0, 0)),), "square"),
        (lu, ([[1, np.nan], [0, 1]],), "finite"),
        (lu, ([[1, 1j], [0, 1]],), "real"),
        (lu, ([[1, None], [0, 1]],), "real"),
        (lu, ([[Decimal("NaN")]],), "finite"),
        (lu, (np.eye(2), 1.5), "tau"),
        (lu, (np.eye(2), -0.1), "tau"),
        (lu, (np.eye(2), np.nan), "tau"),
        (solve, (np.eye(2), np.ones(3)), "right side"),
        (solve, (np.eye(2), [1, np.inf]), "finite"),
        (forward_substitute, (np.eye(2), np.ones((2, 1))), "right side"),
        (back_substitute, (np.eye(2), np.ones(1)), "right side"),
        (growth_factor, (np.zeros((2, 2)), np.eye(2)), "zeros"),
        (growth_factor, (np.eye(3), np.eye(2)), "one shape"),
    ],
)
def test_bad_arguments(function, args, message):
    with pytest.raises(ValueError, match=message):
        function(*args)


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (lu, ([[1, 2], [2, 4]],), "column 1"),
        (lu, ([[Decimal(0), 2], [0, 4]],), "column 0"),
        (forward_substitute, ([[1, 0], [1, 0]], [1, 1]), "singular"),
        (back_substitute, ([[0, 1], [0, 1]], [1, 1]), "singular"),
        (lu, ([[1e-300, 1e300], [1, 1]], 0), "overflow"),
        (solve, ([[1e-300]], [1e300]), "overflow"),
    ],
)
def test_cannot_go_on(function, args, message):
    with pytest.raises(ArithmeticError, match=message):
        function(*args)

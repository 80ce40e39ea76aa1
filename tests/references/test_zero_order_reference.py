"""The zero_order reference, against SciPy and examples worked by hand."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar, rosen

from reference import zero_order as lab

A = np.array([[4.0, 1, -1], [1, 3, 1], [-1, 1, 2]])
START = np.array([2.0, -1.3, 2.4])


def valley(x):
    return x[0] ** 2 - x[0] * x[1] + x[1] ** 2


def smooth(x):
    return x @ A @ x / 2 + np.logaddexp(0, 1 - x).sum()


def rippled(x):
    return x @ x / 4 + np.sin(7 * x + 1).sum()


def search(phi):
    return minimize_scalar(phi, tol=1e-10).x if phi(-1) != phi(0) or phi(0) != phi(1) else 0.0


METHODS = {
    "coordinate_descent": lambda f, x0, eps, **more: lab.coordinate_descent(
        f, x0, eps, search, **more
    ),
    "powell": lambda f, x0, eps, **more: lab.powell(f, x0, eps, search, **more),
    "hooke_jeeves": lambda f, x0, eps, **more: lab.hooke_jeeves(f, x0, 0.3, eps, **more),
    "nelder_mead": lambda f, x0, eps, **more: lab.nelder_mead(f, x0 + np.eye(4, 3), eps, **more),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


@every_method
def test_the_minimizer_is_scipys_and_the_start_is_left_alone(method):
    x0 = START.copy()
    due = minimize(smooth, START, method="Powell", tol=1e-10).x
    np.testing.assert_allclose(method(smooth, x0, 1e-5).x, due, atol=1e-4)
    np.testing.assert_array_equal(x0, START)


def test_a_sweep_on_a_quadratic_is_one_of_gauss_and_seidel():
    path = lab.coordinate_descent(lambda x: x @ A @ x, START, 0.01, search).path
    for x, new in zip(path, path[1:]):
        np.testing.assert_allclose(new, np.linalg.solve(np.tril(A), -np.triu(A, 1) @ x), atol=1e-6)


def test_n_rounds_reach_the_minimizer_of_a_quadratic():
    path = lab.powell(lambda x: x @ A @ x, START, 0.01, search).path
    assert len(path) == 5
    assert math.hypot(*path[3]) < 1e-6 < math.hypot(*path[2])


def test_exploring_stays_on_a_tie_and_pattern_moves_grow():
    assert lab.explore(valley, [4, 1], 1).tolist() == [3, 1]
    path = lab.hooke_jeeves(lambda x: (x[0] - 10) ** 2, [0], 1, 0.6).path
    assert np.ravel(path).tolist() == [0, 1, 3, 6, 10]


@pytest.mark.parametrize("f", [rosen, rippled])
def test_the_simplices_are_scipys(f):
    simplex = np.array([[-1.2, 1], [0.4, 1.1], [-1, 2.7]])
    simplices = lab.nelder_mead(f, simplex, 1e-6).simplices
    options = {"initial_simplex": simplex, "maxiter": 21}
    due, _ = minimize(f, simplex[0], method="Nelder-Mead", options=options).final_simplex
    np.testing.assert_allclose(sorted(simplices[20], key=f), due, atol=1e-12)


@every_method
def test_what_cannot_be_done_raises(method):
    with pytest.raises(ArithmeticError, match="no convergence in 2 "):
        method(smooth, START, 1e-5, max_iter=2)
    for x0, eps in [(START, 0), (START, math.nan), (START * math.nan, 0.1)]:
        with pytest.raises(ValueError, match="must be"):
            method(smooth, x0, eps)


@pytest.mark.parametrize("simplex", [[[0, 0], [1, 1], [2, 2]], [[0, 0], [1, 0]], []])
def test_a_flat_or_short_simplex_is_refused(simplex):
    with pytest.raises(ValueError, match="simplex"):
        lab.nelder_mead(valley, simplex, 0.1)


def test_an_eps_below_rounding_ends():
    x = lab.hooke_jeeves(lambda x: valley(x - 1), [4, 3], 0.3, 1e-300).x
    np.testing.assert_allclose(x, 1, atol=1e-7)

"""The damped Newton lab's reference against worked examples, SciPy, mpmath and bad arguments."""

import math

import mpmath
import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from reference.damped_newton import damped_newton, gap_bound, iteration_bound, newton_decrement


def half_line(weight=1.0):
    """The derivatives of weight * (x - ln x), which are nan outside its domain."""
    return (
        lambda x: np.where(x > 0, weight * (1 - 1 / x), np.nan),
        lambda x: np.diag(weight / x**2),
    )


def barrier(c, A, b):
    return (
        lambda x: c @ x - np.log(b - A @ x).sum(),
        lambda x: c + A.T @ (1 / (b - A @ x)),
        lambda x: A.T / (b - A @ x) ** 2 @ A,
    )


def polytope(seed):
    """A cost, and a box with three more walls. The origin is inside."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 6)
    A = np.vstack([np.eye(n), -np.eye(n), rng.normal(size=(3, n))])
    return 5 * rng.normal(size=n), A, rng.uniform(0.05, 3, len(A))


def test_from_one_half_the_gap_bound_is_attained():
    grad, hess = half_line()
    start = np.array([0.5])
    assert newton_decrement(grad(start), hess(start)) == 0.5
    assert gap_bound(0.5) == pytest.approx(0.193147180560, abs=1e-12)
    assert gap_bound(0.5) == pytest.approx(0.5 - math.log(0.5) - 1)
    x, path = damped_newton(grad, hess, start, 1e-6)
    due = [1 / 2, 2 / 3, 5 / 6, 20 / 21, 230 / 231, 26795 / 26796]
    assert np.ravel(path) == pytest.approx(due, abs=1e-14)
    assert x == path[-1]
    assert start == 0.5


def test_from_three_the_damped_step_lands_on_the_minimizer():
    assert np.ravel(damped_newton(*half_line(), np.array([3.0]), 1e-12).path) == pytest.approx(
        [3, 1]
    )


def test_a_weight_below_one_loses_the_guarantee():
    with pytest.raises(ArithmeticError, match=r"\[-2\.\].*outside the domain"):
        damped_newton(*half_line(0.01), np.array([3.0]), 1e-12)


def test_the_gap_bound_crosses_the_square():
    assert gap_bound(0.683802623752) == pytest.approx(0.683802623752**2, abs=1e-11)


@pytest.mark.parametrize("l", [0, 1e-9, 1e-4, 0.3, 0.99, 1 - 2**-53])
def test_gap_bound_agrees_with_mpmath(l):
    with mpmath.workdps(50):
        due = float(-mpmath.mpf(l) - mpmath.log(1 - mpmath.mpf(l)))
    assert gap_bound(l) == pytest.approx(due, rel=1e-14, abs=1e-15 * l)


@pytest.mark.parametrize("l", [1, 1.5, math.inf])
def test_there_is_no_gap_bound_from_one_on(l):
    assert gap_bound(l) == math.inf


@pytest.mark.parametrize(
    ("gap", "eps", "steps"), [(0, 1e-8, 43), (0.25, 1e-8, 46), (1, 1e-8, 55), (0.3, 0.25, 4)]
)
def test_iteration_bound(gap, eps, steps):
    assert iteration_bound(gap, eps) == steps
    assert type(iteration_bound(gap, eps)) is int


@pytest.mark.parametrize("seed", range(5))
def test_the_decrement_agrees_with_mpmath(seed):
    c, A, b = polytope(seed)
    h = A.T / b**2 @ A
    with mpmath.workdps(40):
        due = mpmath.sqrt(mpmath.fdot(c.tolist(), mpmath.lu_solve(h.tolist(), c.tolist())))
    assert newton_decrement(c, h) == pytest.approx(float(due), rel=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_every_guarantee_holds_against_scipys_minimum(seed):
    c, A, b = polytope(seed)
    (f, grad, hess), eps = barrier(c, A, b), 1e-8

    def walled(x):
        return f(x) if (A @ x < b).all() else math.inf

    start = np.zeros(len(c))
    least = minimize(walled, start, jac=grad, hess=hess, method="trust-exact", tol=1e-10).fun
    path = damped_newton(grad, hess, start, eps).path
    gaps = np.array([walled(x) for x in path]) - least
    l = np.array([newton_decrement(grad(x), hess(x)) for x in path])
    near, noise = l[:-1] <= 0.5, 1e-12
    assert -noise <= gaps[-1] <= eps
    assert (-np.diff(gaps) >= (l - np.log1p(l))[:-1] - noise).all()
    assert (gaps <= np.array([*map(gap_bound, l)]) + noise).all()
    assert near.any()
    assert (gaps[1:] <= 2 / 3 * gaps[:-1])[near].all()
    assert (l[1:] <= 2 * l[:-1] ** 2)[near].all()
    assert len(path) - 1 <= iteration_bound(gaps[0], eps)


@pytest.mark.parametrize("seed", range(3))
def test_the_central_path_ends_within_m_over_t_of_the_linear_program(seed):
    c, A, b = polytope(seed)
    x, best = np.zeros(len(c)), linprog(c, A, b, bounds=(None, None)).fun
    for t in (1, 10, 100, 1000):
        x = damped_newton(*barrier(t * c, A, b)[1:], x, 1e-12).x
        assert 0 < c @ x - best <= len(A) / t


def test_eps_below_resolution_ends_at_the_minimizer():
    c, A, b = polytope(0)
    _, grad, hess = barrier(c, A, b)
    x, path = damped_newton(grad, hess, np.zeros(len(c)), 1e-300)
    assert newton_decrement(grad(x), hess(x)) < 1e-13
    assert len(path) < 40


def test_running_out_of_steps_raises():
    assert len(damped_newton(*half_line(), np.array([0.5]), 1e-6, max_iter=5).path) == 6
    with pytest.raises(ArithmeticError, match="after 4 steps"):
        damped_newton(*half_line(), np.array([0.5]), 1e-6, max_iter=4)


def test_a_function_without_a_minimum_raises():
    with pytest.raises(ArithmeticError, match="still 1 after 50"):
        damped_newton(lambda x: -1 / x, lambda x: np.diag(x**-2), np.ones(1), 1e-6, max_iter=50)


@pytest.mark.parametrize("h", [[[1, 0], [0, 0]], [[1, 2], [2, 1]]])
def test_a_hessian_that_is_not_positive_definite_raises(h):
    with pytest.raises(np.linalg.LinAlgError):
        damped_newton(lambda x: x, lambda x: np.array(h, float), np.ones(2), 1e-6)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (newton_decrement, (np.ones(2), np.eye(3))),
        (newton_decrement, (np.ones((2, 1)), np.eye(2))),
        (newton_decrement, (np.array([math.nan]), np.eye(1))),
        (newton_decrement, (np.ones(1), np.array([[math.inf]]))),
        (damped_newton, (*half_line(), np.array([math.nan]), 0.1)),
        (damped_newton, (*half_line(), 2.0, 0.1)),
        (damped_newton, (*half_line(), np.ones(1), 0)),
        (damped_newton, (*half_line(), np.ones(1), math.nan)),
        (damped_newton, (*half_line(), np.ones(1), 0.1, -1)),
        (gap_bound, (-0.1,)),
        (gap_bound, (math.nan,)),
        (iteration_bound, (-1, 0.1)),
        (iteration_bound, (math.inf, 0.1)),
        (iteration_bound, (1, 0)),
        (iteration_bound, (1, 0.3)),
    ],
)
def test_bad_arguments(function, arguments):
    with pytest.raises(ValueError, match="must be|at least"):
        function(*arguments)

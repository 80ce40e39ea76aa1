"""The constrained lab's reference against SciPy, worked examples and bad arguments."""

import math

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, minimize

from reference.constrained import (
    barrier,
    frank_wolfe,
    penalty,
    project_simplex,
    projected_gradient,
    simplex_method,
)

A, Q = np.array([[2.0, 1.0], [1.0, 2.0]]), np.array([3.5, 2.0])
WALLS, SIDES = np.vstack([np.eye(2), -np.eye(2)]), np.array([1.0, 1.0, 0.0, 0.0])
INSIDE = np.array([0.2, 0.7])


def quadratic(a, q):
    return lambda x: x @ a @ x / 2 - q @ x, lambda x: a @ x - q, lambda x: a


F, GRAD, HESS = quadratic(A, Q)


def drawn(seed, n=4):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(n, n))
    return rng, root @ root.T + np.eye(n), 3 * rng.normal(size=n)


def slsqp(f, grad, x0, *constraints, bounds=None):
    found = minimize(f, x0, (), "SLSQP", grad, bounds=bounds, constraints=constraints, tol=1e-12)
    assert found.success
    return found


def on_simplex(f, grad, n, total=1.0):
    whole = LinearConstraint(np.ones(n), total, total)
    return slsqp(f, grad, np.full(n, total / n), whole, bounds=[(0, None)] * n)


def clip(x):
    return x.clip(0, 1)


def corner(g):
    return np.where(g > 0, 0.0, 1.0)


def nothing(x):
    return x[:0]


def search(n):
    return lambda psi: minimize(psi, np.zeros(n), jac="3-point", tol=1e-9).x


def test_the_handouts_examples():
    assert project_simplex([0.5, 1.1, 0.1, 0.8]) == pytest.approx([1 / 30, 19 / 30, 0, 1 / 3])
    path = np.array(projected_gradient(GRAD, clip, [0, 0], 3, 0.01).path)
    assert path[1:] == pytest.approx(np.array([(1, 0.5 + 0.5 / 3**k) for k in range(1, 7)]))
    path = np.array(frank_wolfe(GRAD, corner, [0, 0], 0.1).path)
    assert path[:, 1] == pytest.approx([0, 1, 1 / 3, 2 / 3, 2 / 5, 3 / 5, 3 / 7])
    path = np.array(penalty(F, lambda x: x[:1] - 1, nothing, [0, 0], 1e-3, search(2)).path)
    assert path[1:, 0] - 1 == pytest.approx(1 / (1.5 + 10.0 ** np.arange(4)), abs=1e-6)
    path = simplex_method([-3, -4], [[1, 0], [1, 1], [1, 3]], [4, 5, 11]).path
    assert np.array(path).tolist() == [[0, 0], [4, 0], [4, 1], [2, 3]]


def test_the_written_questions_centres():
    for t in (1, 10, 100):
        x, _ = barrier(*quadratic(np.eye(1), np.zeros(1)), [[-1]], [-1], [3], 1.5 / t)
        assert x[0] - 1 == pytest.approx((math.sqrt(1 + 4 / t) - 1) / 2, rel=0.011)


@pytest.mark.parametrize("seed", range(5))
def test_on_the_simplex_the_first_order_methods_agree_with_slsqp(seed):
    _, a, q = drawn(seed)
    nearest = on_simplex(*quadratic(np.eye(4), q)[:2], 4, total=2.5).x
    assert project_simplex(q, 2.5) == pytest.approx(nearest, abs=1e-6)
    f, grad, _ = quadratic(a, q)
    best, start, most = on_simplex(f, grad, 4), np.full(4, 0.25), np.linalg.norm(a, 2)
    for accelerated in (False, True):
        x, _ = projected_gradient(grad, project_simplex, start, most, 1e-6, accelerated)
        assert x == pytest.approx(best.x, abs=1e-5)
    x, _ = frank_wolfe(grad, lambda g: np.eye(4)[g.argmin()], start, 0.01)
    assert -1e-9 <= f(x) - best.fun <= 0.01


@pytest.mark.parametrize("seed", range(3))
def test_penalty_and_barrier_agree_with_slsqp(seed):
    rng, a, q = drawn(seed, 3)
    f, grad, hess = quadratic(a, q)
    walls = np.vstack([np.eye(3), -np.eye(3), rng.normal(size=(2, 3))])
    sides, start = rng.uniform(0.1, 0.6, 8), np.zeros(3)
    inside = LinearConstraint(walls, ub=sides)
    x, path = barrier(f, grad, hess, walls, sides, start, 1e-5)
    assert 0 < f(x) - slsqp(f, grad, start, inside).fun <= 1e-5
    assert (np.array(path) @ walls.T < sides).all()
    best = slsqp(f, grad, start, inside, LinearConstraint(np.ones(3), 0, 0))
    g, h = lambda x: walls @ x - sides, lambda x: x.sum(keepdims=True)
    assert penalty(f, g, h, start, 1e-3, search(3)).x == pytest.approx(best.x, abs=5e-3)


def test_the_simplex_method_agrees_with_linprog():
    rng, unbounded = np.random.default_rng(0), 0
    for _ in range(60):
        m, n = rng.integers(1, 7, 2)
        c, a, b = rng.integers(-5, 3, n), rng.integers(-3, 6, (m, n)) / 10, rng.integers(0, 4, m)
        best = linprog(c, a, b)
        if best.success:
            x, _ = simplex_method(c, a, b)
            assert c @ x == pytest.approx(best.fun, abs=1e-8)
            assert min(x.min(), (b - a @ x).min()) > -1e-9
        else:
            unbounded += 1
            with pytest.raises(ArithmeticError, match="unbounded"):
                simplex_method(c, a, b)
    assert 5 < unbounded < 40


def test_an_eps_beyond_float64_ends_the_run():
    with pytest.raises((ArithmeticError, np.linalg.LinAlgError)):
        barrier(F, GRAD, HESS, WALLS, SIDES, INSIDE, 1e-300)
    with pytest.raises(ArithmeticError, match="raise eps"):
        frank_wolfe(GRAD, corner, INSIDE, 1e-300, max_iter=200)


@pytest.mark.parametrize(
    ("function", "args", "named"),
    [
        (project_simplex, ([],), "v must"),
        (project_simplex, ([1, math.nan],), "v must"),
        (project_simplex, ([1, 2], 0), "total must"),
        (projected_gradient, (GRAD, clip, INSIDE, 0, 0.1), "lipschitz must"),
        (projected_gradient, (GRAD, clip, [INSIDE], 3, 0.1), "x0 must"),
        (frank_wolfe, (GRAD, corner, INSIDE, math.nan), "eps must"),
        (penalty, (F, nothing, nothing, INSIDE, 0.1, search(2), -1), "r must"),
        (penalty, (F, nothing, nothing, INSIDE, 0.1, search(2), 1, 1), "growth must"),
        (barrier, (F, GRAD, HESS, WALLS, SIDES, [0, 0.5], 0.1), "strictly inside"),
        (barrier, (F, GRAD, HESS, WALLS.T, SIDES, INSIDE, 0.1), "4 by 2"),
        (simplex_method, ([1], [[1]], [-1]), "b must"),
        (simplex_method, ([1, 2], [[1]], [1]), "1 by 2"),
    ],
)
def test_a_bad_argument_is_named(function, args, named):
    with pytest.raises(ValueError, match=named):
        function(*args)

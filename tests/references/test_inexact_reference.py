"""The inexact lab's reference against SciPy, steps worked by hand, and bad arguments."""

import math

import numpy as np
import pytest
from scipy import optimize, special
from scipy.sparse import linalg

from reference.inexact import (
    conjugate_gradient,
    gradient_descent,
    lbfgs,
    newton_descent,
    nonlinear_cg,
    wolfe,
)

Z = np.random.default_rng(0).normal(0.3, 1, (30, 4))  # synthetic points, times their labels
START = np.full(4, 2.0)
ROSENBROCK = optimize.rosen, optimize.rosen_der


def loss(x):
    return -special.log_expit(Z @ x).sum() + x @ x / 2


def gradient(x):
    return x - special.expit(-Z @ x) @ Z


def hessian(x):
    return Z.T * special.expit(Z @ x) * special.expit(-Z @ x) @ Z + np.eye(4)


A = hessian(START)
METHODS = {
    "fixed": lambda x0, eps, **more: gradient_descent(loss, gradient, x0, eps, 0.1, **more),
    "armijo": lambda x0, eps, **more: gradient_descent(loss, gradient, x0, eps, 1, 0.3, **more),
    "newton": lambda x0, eps, **more: newton_descent(loss, gradient, hessian, x0, eps, **more),
    "cg": lambda x0, eps, **more: nonlinear_cg(loss, gradient, x0, eps, **more),
    "lbfgs": lambda x0, eps, **more: lbfgs(loss, gradient, x0, eps, **more),
}


def linear(x0, eps, **more):
    return conjugate_gradient(A.dot, Z[0], x0, eps, **more)


every_method = pytest.mark.parametrize("method", [*METHODS.values(), linear])


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_fit_is_scipys(method):
    best = optimize.minimize(loss, START, jac=gradient, tol=1e-9).x
    assert method(START, 1e-5).x == pytest.approx(best, abs=1e-5)


def test_armijo_steps_worked_by_hand():
    # From 4, the steps 1.5 and 0.75 lower x^2 by -48 and 12; the test asks for 28.8 and 14.4.
    path = gradient_descent(lambda x: x @ x, lambda x: 2 * x, [4], 1, 1.5, c=0.3).path
    assert np.ravel(path).tolist() == [4, 1, 0.25]


@pytest.mark.parametrize("c2", [0.1, 0.9])
@pytest.mark.parametrize("scale", [1e-3, 0.1, 1, 50])
def test_scipys_line_search_accepts_the_wolfe_step_as_it_is(scale, c2):
    d = -scale * gradient(START)
    t = wolfe(lambda t: loss(START + t * d), lambda t: gradient(START + t * d) @ d, c2=c2)
    assert optimize.line_search(loss, gradient, START, t * d, c2=c2)[0] == 1


def test_conjugate_gradients_take_scipys_steps():
    theirs = [START]
    linalg.cg(A, Z[0], START, rtol=0, atol=1e-8, callback=lambda x: theirs.append(x.copy()))
    np.testing.assert_allclose(linear(START, 1e-8).path, theirs, atol=1e-12)


@pytest.mark.parametrize("method", [nonlinear_cg, lbfgs])
def test_an_exact_search_on_a_quadratic_gives_conjugate_gradients(method):
    def search(phi):
        return (phi(-1) - phi(1)) / (phi(-1) - 2 * phi(0) + phi(1)) / 2

    found = method(lambda x: x @ A @ x / 2 - Z[0] @ x, lambda x: A @ x - Z[0], START, 1e-4, search)
    np.testing.assert_allclose(found.path, linear(START, 1e-4).path, atol=1e-7)


def test_lbfgs_multiplies_as_scipys_limited_inverse_does():
    path = np.array(lbfgs(loss, gradient, START, 1e-3, memory=2).path)
    slopes = np.array([*map(gradient, path)])
    s, y = np.diff(path, axis=0), np.diff(slopes, axis=0)
    gamma = s[3] @ y[3] / (y[3] @ y[3])
    # SciPy starts from the identity, so the pairs are rescaled to make gamma 1.
    d = -gamma * optimize.LbfgsInvHessProduct(s[2:4], gamma * y[2:4]).matvec(slopes[4])
    assert s[4] == pytest.approx(d, rel=1e-8)


def test_rosenbrocks_valley_from_an_indefinite_start():
    start = [0, 1]
    for x, path in (
        newton_descent(*ROSENBROCK, optimize.rosen_hess, start, 1e-7),
        nonlinear_cg(*ROSENBROCK, start, 1e-7, restart=2),
        lbfgs(*ROSENBROCK, start, 1e-7),
    ):
        assert x == pytest.approx([1, 1], abs=1e-6)
        assert (np.diff([*map(optimize.rosen, path)]) < 0).all()


@every_method
@pytest.mark.parametrize(
    ("x0", "eps", "more", "named"),
    [
        (START, 0, {}, "eps"),
        (START, math.nan, {}, "eps"),
        ([START], 1, {}, "x0"),
        (START * math.inf, 1, {}, "x0"),
        (START, 1, {"max_iter": 0}, "max_iter"),
    ],
)
def test_bad_arguments_are_named(method, x0, eps, more, named):
    with pytest.raises(ValueError, match=named):
        method(x0, eps, **more)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: gradient_descent(loss, gradient, START, 1, 0), "step"),
        (lambda: gradient_descent(loss, gradient, START, 1, 1, c=1), "c must"),
        (lambda: gradient_descent(loss, loss, START, 1, 1), "grad"),
        (lambda: wolfe(abs, abs, c1=0.5, c2=0.4), "c1"),
        (lambda: newton_descent(loss, gradient, gradient, START, 1), "hess"),
        (lambda: conjugate_gradient(A.dot, [1, 2], START, 1), "b must"),
        (lambda: nonlinear_cg(loss, gradient, START, 1, restart=1.5), "restart"),
        (lambda: lbfgs(loss, gradient, START, 1, memory=0), "memory"),
    ],
)
def test_bad_options_are_named(call, named):
    with pytest.raises(ValueError, match=named):
        call()


@every_method
def test_an_eps_below_rounding_ends_with_an_error(method):
    with pytest.raises(ArithmeticError):
        method(START, 1e-300, max_iter=300)


def test_a_line_with_no_bottom_is_refused():
    with pytest.raises(ArithmeticError, match="no bottom"):
        wolfe(lambda t: -t, lambda _t: -1)

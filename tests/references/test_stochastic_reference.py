"""The stochastic lab's reference against closed forms, SciPy, theorems and bad arguments."""

import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, signal, special

from reference.stochastic import adam, annealing, sgd, subgradient_method, svrg

Z = np.random.default_rng(0).normal(0.3, 1, (23, 3))  # synthetic points, times their labels
START = np.full(3, 2.0)


def rng(seed=1):
    return np.random.default_rng(seed)


def logistic_gradient(x, rows):
    return 0.1 * x - special.expit(-Z[rows] @ x) @ Z[rows] / len(rows)


def test_subgradient_steps_add_up_to_a_difference_of_zeta_values():
    x, path = subgradient_method(np.sum, np.ones_like, [0.0], 2.0, 50)
    assert x == pytest.approx(-2 * float(mpmath.zeta(0.5) - mpmath.zeta(0.5, 51)))
    assert len(path) == 51


def test_the_best_subgradient_iterate_obeys_its_bound_on_a_linear_program():
    def f(x):
        return (Z @ x - 1).max()

    rows = np.column_stack([Z, -np.ones(len(Z))])
    best = optimize.linprog([0, 0, 0, 1], rows, np.ones(len(Z)), bounds=(None, None))
    x, path = subgradient_method(f, lambda x: Z[(Z @ x).argmax()], START, 0.5, 2000)
    steps, longest = 0.5 / np.sqrt(np.arange(1, 2001)), (Z**2).sum(axis=1).max()
    bound = (((START - best.x[:3]) ** 2).sum() + longest * steps @ steps) / (2 * steps.sum())
    assert 0 <= f(x) - best.fun < min(bound, 0.01)
    assert f(x) == min(map(f, path)) < f(path[-1])


def test_sgd_on_equal_terms_is_a_product_of_factors():
    _, path = sgd(lambda x, _: x, START, 7, 0.3, 4, 3, rng(), decay=0.5)
    factors = np.cumprod([1, *((1 - 0.3 / (1 + 0.5 * np.arange(4))) ** 3)])
    np.testing.assert_allclose(path, np.outer(factors, START))


def test_sgd_is_an_exponential_filter_of_the_rows_in_their_shuffled_order():
    twin = rng()
    order = np.concatenate([twin.permutation(23) for _ in range(3)])
    _, path = sgd(lambda x, rows: x - Z[rows].mean(axis=0), np.zeros(3), 23, 0.2, 3, 1, rng())
    np.testing.assert_allclose(path[1:], signal.lfilter([0.2], [1, -0.8], Z[order], axis=0)[22::23])


def test_adam_is_the_quotient_of_two_normalized_filters():
    seen = []

    def grad(x, rows):
        seen.append(logistic_gradient(x, rows))
        return seen[-1]

    def mean(series, beta):
        weights = signal.lfilter([1], [1, -beta], np.ones_like(series), axis=0)
        return signal.lfilter([1], [1, -beta], series, axis=0) / weights

    _, path = adam(grad, START, 23, 0.1, 3, 5, rng(), beta1=0.8, beta2=0.95, tiny=0.01)
    moves = 0.1 * mean(np.array(seen), 0.8) / (np.sqrt(mean(np.square(seen), 0.95)) + 0.01)
    np.testing.assert_allclose(path[1:], START - moves.cumsum(axis=0)[4::5])


def test_svrg_is_gradient_descent_if_the_terms_have_one_curvature():
    _, path = svrg(lambda x, rows: x - Z[rows].mean(axis=0), START, 23, 0.05, 3, rng())
    centre = Z.mean(axis=0)
    np.testing.assert_allclose(path, centre + np.outer(0.95 ** (23 * np.arange(4)), START - centre))


def test_svrg_reaches_scipys_minimizer_where_sgd_stalls():
    minimizer = optimize.root(logistic_gradient, START, (range(23),), tol=1e-13).x
    assert abs(svrg(logistic_gradient, START, 23, 0.3, 30, rng()).x - minimizer).max() < 1e-9
    assert abs(sgd(logistic_gradient, START, 23, 0.3, 30, 1, rng()).x - minimizer).max() > 1e-2


def test_at_a_constant_temperature_annealing_samples_the_boltzmann_distribution():
    heights, chance = np.array([1.0, 0.0, 2.0, 0.5]), rng()
    x, path = annealing(
        heights.item, lambda i: (i + chance.integers(1, 4)) % 4, 2, 0.8, 1.0, 20_000, chance.random
    )
    np.testing.assert_allclose(
        np.bincount(path) / 20_001, special.softmax(-heights / 0.8), atol=0.02
    )
    assert x == 1


def test_annealing_survives_a_temperature_that_underflows():
    chance = rng()
    x, path = annealing(abs, lambda x: x + chance.normal(), 50.0, 1e-300, 0.1, 400, chance.random)
    assert abs(x) < 0.1 and (np.diff(np.abs(path)) <= 0).all()


def test_a_diverging_run_raises():
    with np.errstate(all="ignore"), pytest.raises(ArithmeticError, match="shorter step"):
        sgd(lambda x, _: x, START, 100, 1e3, 5, 1, rng())


BATCHED = {"grad": logistic_gradient, "n": 23, "step": 0.1, "epochs": 1, "rng": rng()}
GOOD = {
    subgradient_method: {"f": np.sum, "subgrad": np.sign, "step": 1.0, "n_steps": 1},
    sgd: {**BATCHED, "batch": 2, "decay": 0.0},
    adam: {**BATCHED, "batch": 2, "beta1": 0.9, "beta2": 0.9, "tiny": 1e-8},
    svrg: BATCHED,
    annealing: {"f": np.sum, "neighbour": np.negative, "temperature": 1.0, "cooling": 0.9}
    | {"n_steps": 1, "uniform": rng().random},
}


@pytest.mark.parametrize("method", GOOD)
def test_bad_arguments_are_named(method):
    numbers = [name for name, value in GOOD[method].items() if isinstance(value, int | float)]
    bad = [(name, value) for name in numbers for value in (-1, math.nan, math.inf)]
    for name, value in [*bad, ("x0", [math.nan] * 3), ("x0", np.eye(3))]:
        with pytest.raises(ValueError, match=f"^{name} must"):
            method(**{"x0": START, **GOOD[method], name: value})

"""The descent lab's reference against worked examples, SciPy, mpmath, and bad arguments."""

import math

import mpmath
import numpy as np
import pytest
from scipy import optimize

from reference.descent import (
    bfgs,
    bfgs_update,
    descent_rate,
    is_local_minimum,
    is_positive_definite,
    line_search,
    newton,
    steepest_descent,
)

MINIMA = [
    (0.273893778179, -0.960177036368, -2.12214542877),
    (-0.144776058873, -1.65796009812, -1.34513788196),
    (0.692475858964, -0.262540235060, -1.14508554502),
    (-0.561819817344, -2.35303302891, 1.18291580678),
    (1.10917757008, 0.431962616804, 1.58218351785),
    (-0.973528065836, -3.03921344306, 5.44893754395),
    (1.51967537209, 1.11612562015, 6.04467092289),
]
ROSENBROCK = optimize.rosen, optimize.rosen_der


def f(x):
    return 2 * x[0] ** 2 + x[1] ** 2 + math.cos(6 * x[0] + 5 * x[1]) - x[0] + 2 * x[1]


def grad(x):
    sine = math.sin(6 * x[0] + 5 * x[1])
    return np.array([4 * x[0] - 6 * sine - 1, 2 * x[1] - 5 * sine + 2])


def hessian_at(cosine):
    return np.diag([4.0, 2.0]) - cosine * np.outer([6, 5], [6, 5])


def hess(x):
    return hessian_at(math.cos(6 * x[0] + 5 * x[1]))


def golden_on_unit_interval(width):
    """The search of the worked examples, which does not bracket."""

    def search(phi):
        a, b, ratio = 0.0, 1.0, (math.sqrt(5) - 1) / 2
        while b - a > width:
            left, right = b - ratio * (b - a), a + ratio * (b - a)
            a, b = (a, right) if phi(left) <= phi(right) else (left, b)
        return (a + b) / 2

    return search


def which_minimum(x):
    (number,) = (k for k, row in enumerate(MINIMA, 1) if math.dist(x, row[:2]) < 1e-3)
    return number


def random_definite(random, n):
    root = random.normal(size=(n, n))
    return root @ root.T + 0.1 * np.eye(n)


@pytest.mark.parametrize("row", MINIMA)
def test_newton_refines_each_of_the_seven_minima(row):
    x = newton(grad, hess, np.round(row[:2], 2), 1e-12).x
    assert (*x, f(x)) == pytest.approx(row, abs=1e-10)
    assert is_local_minimum(grad, hess, x, 1e-10)


def test_rates_of_the_worked_example():
    assert descent_rate(hess(MINIMA[0])) == pytest.approx(0.916291612300, abs=1e-11)
    assert descent_rate(hessian_at(-1)) == pytest.approx(0.916301222577, abs=1e-11)


@pytest.mark.parametrize(
    ("cosine", "definite"),
    [(-1, True), (2 / 43 - 1e-9, True), (2 / 43 + 1e-9, False), (0.06, False)],
)
def test_the_hessian_is_definite_exactly_below_2_over_43(cosine, definite):
    assert is_positive_definite(hessian_at(cosine)) is definite


@pytest.mark.parametrize(
    ("eps", "steps", "end"), [(1e-2, 52, (0.272204, -0.958243)), (1e-3, 78, (0.273725, -0.959983))]
)
def test_steepest_descent_of_the_worked_example(eps, steps, end):
    x, path = steepest_descent(f, grad, [-2, 2.7], eps, golden_on_unit_interval(eps / 125))
    assert len(path) - 1 == steps
    assert x == pytest.approx(end, abs=1e-6)
    assert (np.diff([f(point) for point in path]) > 0).sum() == 1


def test_a_coarse_search_ends_at_another_minimum():
    x = steepest_descent(f, grad, [-2, 2.7], 1e-3, golden_on_unit_interval(0.01)).x
    assert which_minimum(x) == 4


def test_a_search_that_does_not_bracket_may_never_converge():
    with pytest.raises(ArithmeticError, match="1000 steps"):
        steepest_descent(f, grad, [2, -2.7], 1e-3, golden_on_unit_interval(1e-3 / 125), 1000)
    assert is_local_minimum(grad, hess, steepest_descent(f, grad, [2, -2.7], 1e-3).x, 1e-3)


def test_newton_ends_at_a_saddle():
    x, path = newton(grad, hess, [0.4, 0.4], 1e-3)
    assert len(path) - 1 == 4
    assert not is_local_minimum(grad, hess, x, 1e-3)
    x = newton(grad, hess, x, 1e-12).x
    assert (*x, f(x)) == pytest.approx((0.506159107536, -0.573068154106, 0.173816222181), abs=1e-11)


@pytest.mark.parametrize("step", [0.5, 0.1])
def test_a_shorter_newton_step_ends_at_a_minimum(step):
    assert which_minimum(newton(grad, hess, [0.4, 0.4], 1e-3, step, 200).x) == 3


def test_newton_may_cycle_on_a_strongly_convex_function():
    points = []

    def slope(x):
        points.append(x[0])
        return np.arctan(x) + 0.05 * x

    with pytest.raises(ArithmeticError, match="100 steps"):
        newton(slope, lambda x: np.diag(1 / (1 + x**2) + 0.05), [3], 1e-6)
    assert sorted(points[-2:]) == pytest.approx([-29.375, 29.375], abs=1e-3)


@pytest.mark.parametrize(
    ("search", "restart", "minimum", "steps"),
    [
        (golden_on_unit_interval(1e-3 / 125), 2, 4, 6),
        (golden_on_unit_interval(1e-3 / 125), None, 2, 5),
        (lambda phi: 1.0, None, 1, 14),
    ],
)
def test_bfgs_of_the_worked_example(search, restart, minimum, steps):
    x, path = bfgs(f, grad, [2, -2.7], 1e-3, search, restart)
    assert (which_minimum(x), len(path) - 1) == (minimum, steps)


def test_the_zigzag_of_the_handout():
    bowl = (lambda x: x[0] ** 2 + 5 * x[1] ** 2), (lambda x: x * (2, 10))
    path = steepest_descent(*bowl, [5, 1], 1e-3).path
    due = [(2 / 3) ** k * np.array([5, (-1) ** k]) for k in range(25)]
    np.testing.assert_allclose(path, due, rtol=1e-5)
    np.testing.assert_allclose(bfgs(*bowl, [5, 1], 1e-3).path, [*due[:2], (0, 0)], atol=1e-6)


def test_the_line_search_of_the_handout():
    calls = []
    alpha = line_search(lambda a: calls.append(a) or (a - 3.4) ** 2, 1e-6)
    assert alpha == pytest.approx(3.4, abs=1e-6)
    assert calls[:5] == [0, 1, 2, 4, 8]
    assert len(calls) == 5 + 2 + 31


def test_line_search_against_mpmath():
    for k in np.geomspace(1e-3, 1e3, 7):
        root = float(mpmath.findroot(lambda t: mpmath.exp(t) + 2 * t - 3, 1)) / k

        def phi(alpha, k=k):
            return math.exp(t := min(k * alpha, 700)) + t**2 - 3 * t

        assert line_search(phi, 1e-6 * root) == pytest.approx(root, rel=1e-6)


def test_line_search_backs_away_from_the_edge_of_a_domain():
    alpha = line_search(lambda a: -10 * a - math.log(0.3 - a) if a < 0.3 else math.nan, 1e-7)
    assert alpha == pytest.approx(0.2, abs=1e-7)


def test_bfgs_update_against_scipy():
    random = np.random.default_rng(0)
    for n in range(1, 7):
        h, s = random_definite(random, n), random.normal(size=n)
        y = random_definite(random, n) @ s
        oracle = optimize.BFGS(init_scale=1.0)
        oracle.initialize(n, "inv_hess")
        oracle.H = h.copy()
        oracle.update(s, y)
        np.testing.assert_allclose(bfgs_update(h, s, y), oracle.get_matrix(), atol=1e-10)


@pytest.mark.parametrize("x0", [(-1.2, 1), (2, -1), (1.3, 0.7, 0.8, 1.9, 1.2)])
def test_bfgs_on_rosenbrock_against_scipy(x0):
    oracle = optimize.minimize(optimize.rosen, x0, jac=optimize.rosen_der, tol=1e-8)
    x, path = bfgs(*ROSENBROCK, x0, 1e-8)
    assert x == pytest.approx(oracle.x, abs=1e-6)
    assert len(path) - 1 <= 1.5 * oracle.nit


def test_newton_against_mpmath():
    def slopes(x, y):
        sine = mpmath.sin(6 * x + 5 * y)
        return 4 * x - 6 * sine - 1, 2 * y - 5 * sine + 2

    root = [float(value) for value in mpmath.findroot(slopes, (0.3, -1))]
    assert newton(grad, hess, [0.3, -1], 1e-13).x == pytest.approx(root, abs=1e-13)


def test_definiteness_and_rate_against_mpmath():
    random, verdicts = np.random.default_rng(1), set()
    for n in [2, 3, 4, 5] * 5:
        a = random_definite(random, n) - random.uniform(0, 0.6) * np.eye(n)
        values = sorted(map(float, mpmath.eigsy(mpmath.matrix(a.tolist()), eigvals_only=True)))
        verdicts.add(values[0] > 0)
        for scale in (1e-200, 1, 1e200):
            assert is_positive_definite(scale * a) is (values[0] > 0)
        if values[0] > 0:
            q = (values[-1] - values[0]) / (values[-1] + values[0])
            assert descent_rate(a) == pytest.approx(q, abs=1e-13)
    assert verdicts == {True, False}


def test_arguments_are_left_alone():
    x0, h = np.array([0.3, -1.0]), np.eye(2)
    for path in (bfgs(f, grad, x0, 1e-3).path, newton(grad, hess, x0, 1e3).path):
        path[0] += 1
    bfgs_update(h, [1, 0], [2, 1])
    assert (x0.tolist(), h.tolist()) == ([0.3, -1], [[1, 0], [0, 1]])


def test_line_search_ends_below_the_resolution_of_float64():
    assert line_search(lambda a: abs(a - 3.4), 1e-300) == pytest.approx(3.4, abs=1e-14)


@pytest.mark.parametrize("method", [steepest_descent, bfgs, newton])
def test_methods_end_below_the_resolution_of_float64(method):
    def never_zero(x):
        return grad(x) + 1e-30

    given = (never_zero, hess) if method is newton else (f, never_zero)
    with pytest.raises(ArithmeticError, match="eps"):
        method(*given, [0.3, -1], 1e-300, max_iter=300)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda: line_search(lambda a: -a, 1e-6),
        lambda: newton(lambda x: x + 1, lambda x: np.diag([1.0, 0]), [1, 1], 1e-6),
        lambda: newton(np.arctan, lambda x: np.diag(1 / (1 + x**2)), [3, 1], 1e-6),
        lambda: steepest_descent(lambda x: x @ x, lambda x: 2 * x, [1, 2], 1e-6, lambda phi: 1e3),
        lambda: bfgs(lambda x: x @ x, lambda x: 2 * x, [1, 2], 1e-6, lambda phi: 1e3),
        lambda: bfgs(f, lambda x: x * math.nan, [1, 2], 1e-6),
    ],
)
def test_a_method_that_cannot_go_on_says_so(call):
    with pytest.raises(ArithmeticError):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: line_search(abs, 0), "tol"),
        (lambda: line_search(lambda a: math.nan, 1e-3), r"phi\(0\)"),
        (lambda: steepest_descent(f, grad, [1, 2], math.nan), "eps"),
        (lambda: steepest_descent(f, grad, [[1, 2]], 1e-3), "x0"),
        (lambda: steepest_descent(f, grad, [1, 2, 3], 1e-3), "grad"),
        (lambda: newton(grad, hess, [1, math.inf], 1e-3), "x0"),
        (lambda: newton(grad, hess, [1, 2], 1e-3, step=0), "step"),
        (lambda: newton(grad, grad, [1, 2], 1e-3), "hess"),
        (lambda: bfgs(f, grad, [1, 2], 1e-3, restart=0), "restart"),
        (lambda: bfgs(f, grad, [1, 2], 1e-3, max_iter=-1), "max_iter"),
        (lambda: bfgs_update(np.eye(2), [1, 0], [-2, 1]), "positive"),
        (lambda: bfgs_update(np.eye(3), [1, 0], [2, 1]), "one size"),
        (lambda: is_positive_definite([[1, 2], [0, 1]]), "symmetric"),
        (lambda: is_positive_definite([[1, 2]]), "square"),
        (lambda: is_local_minimum(grad, hess, [1, 2], -1), "eps"),
        (lambda: descent_rate([[1, 0], [0, -1]]), "positive definite"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()

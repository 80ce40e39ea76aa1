"""The roundoff lab's reference against worked examples, mpmath, and bad arguments."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from optlabs.core.labs import installed_labs
from optlabs.core.scoring.case_set import CaseSet
from reference.roundoff import (
    absolute_error,
    central_difference,
    correct_digits,
    forward_difference,
    propagate,
    quadratic_roots,
    relative_error,
    sum_float32,
)

FORMS = [
    (lambda x: ((x - 1) / (x + 1)) ** 3, lambda x: 6 * (x - 1) ** 2 / (x + 1) ** 4),
    (lambda x: (x - 1) ** 6, lambda x: 6 * (x - 1) ** 5),
    (lambda x: (3 - 2 * x) ** 3, lambda x: -6 * (3 - 2 * x) ** 2),
    (lambda x: 99 - 70 * x, lambda x: -70),
]


def bounds_of_forms(x, dx):
    return [
        propagate(lambda v, f=f: f(v[0]), lambda v, df=df: [df(v[0])], [x], [dx]) for f, df in FORMS
    ]


@pytest.mark.parametrize(
    ("x", "values"),
    [
        (7 / 5, [1 / 216, 0.004096, 0.008, 1]),
        (17 / 12, [0.00512526138833, 0.00523278088563, 1 / 216, -1 / 6]),
        (707 / 500, [0.00504416432300, 0.00503502981671, 0.005088448, 0.02]),
        (math.sqrt(2), [0.00505063388335] * 4),
    ],
)
def test_four_forms_values(x, values):
    sizes = [absolute / relative for absolute, relative in bounds_of_forms(x, 0.01)]
    assert sizes == pytest.approx(np.abs(values), rel=1e-10)


@pytest.mark.parametrize(
    ("x", "dx", "factors"),
    [
        (1.4, 1, [6.25, 15, 30, 70]),
        (1.4, 1.4, [8.75, 21, 42, 98]),
        (math.sqrt(2), 1, [6, 14.4852813742, 34.9705627485, 13859.6464556]),
    ],
)
def test_four_forms_error_factors(x, dx, factors):
    assert [each.relative for each in bounds_of_forms(x, dx)] == pytest.approx(factors, rel=1e-10)


def test_rules_for_differences_products_and_quotients():
    x, dx = np.array([10.2, 9.9]), np.array([0.05, 0.02])
    assert propagate(lambda v: v[0] - v[1], lambda v: [1, -1], x, dx) == pytest.approx(
        (0.07, 7 / 30)
    )
    product = propagate(np.prod, np.flip, x, dx)
    quotient = propagate(lambda v: v[0] / v[1], lambda v: [1 / v[1], -v[0] / v[1] ** 2], x, dx)
    assert [product.relative, quotient.relative] == pytest.approx([(dx / x).sum()] * 2)


def test_errors_are_relative_to_the_approximation():
    assert (absolute_error(100, 98), relative_error(100, 98)) == (2, 2 / 98)
    assert relative_error(0, -0.5) == 1


@pytest.mark.parametrize(
    ("value", "error", "strict", "wide"),
    [
        (3.635, 0.003, 3, 3),
        (3.635, 0.007, 2, 3),
        (-0.03635, 0.00003, 3, 3),
        (100, 0.003, 5, 5),
        (3.635, 2e-9, 9, 9),
        (3.635, 200, 0, 0),
        (3.635, 0.005, 3, 3),
        (3.635, 0.01, 2, 3),
        (365, 1, 2, 3),
    ],
)
def test_correct_digits(value, error, strict, wide):
    assert correct_digits(value, error) == strict
    assert correct_digits(value, error, strict=False) == wide


def test_correct_digits_against_counting_in_fractions():
    rng = random.Random(1)
    for _ in range(100):
        value, error = 10 ** rng.uniform(-9, 9), 10 ** rng.uniform(-12, 9)
        units = [Fraction(10) ** k for k in range(-14, 12)]
        assert correct_digits(value, error) == sum(2 * error <= unit <= value for unit in units)


def test_small_root():
    small, large = quadratic_roots(1, -140, 1)
    assert (small, large) == pytest.approx((0.00714322161154, 139.992856778), rel=1e-11)
    # With 4 digits, subtraction gives 0.01 and the reciprocal 0.007143.
    assert absolute_error(small, 0.01) / small == pytest.approx(0.40, abs=0.005)
    assert relative_error(small, 0.007143) == pytest.approx(3.1e-5, abs=5e-7)


def test_roots_agree_with_mpmath():
    rng = random.Random(2)
    for _ in range(200):
        a, b, c = (rng.choice([-1, 1]) * 10 ** rng.uniform(-15, 15) for _ in range(3))
        if 4 * a * c > 0.999 * b * b:
            c = -c
        with mpmath.workdps(120):
            root = mpmath.sqrt(mpmath.mpf(b) ** 2 - 4 * mpmath.mpf(a) * c)
            due = sorted(float((-b + sign * root) / (2 * a)) for sign in (1, -1))
        assert quadratic_roots(a, b, c) == pytest.approx(due, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("coefficients", "roots"),
    [((2, 0, -8), (-2, 2)), ((2, 6, 0), (-3, 0)), ((2, 0, 0), (0, 0)), ((1, -2, 1), (1, 1))],
)
def test_special_quadratics(coefficients, roots):
    assert quadratic_roots(*coefficients) == roots


def test_inverse_squares_small_ones_first():
    terms = np.float32(1 / np.arange(1.0, 10**6 + 1) ** 2)
    found, exact = sum_float32(terms), float(mpmath.zeta(2) - mpmath.zeta(2, 10**6 + 1))
    assert (found, exact) == pytest.approx((1.64493298531, 1.64493306685), abs=1e-11)
    assert absolute_error(exact, found) == pytest.approx(8.154e-8, rel=1e-3)
    large_first = np.cumsum(terms)
    assert large_first[4094] < large_first[4095] == large_first[-1]
    assert absolute_error(exact, float(large_first[-1])) == pytest.approx(2.077e-4, rel=1e-3)
    assert terms[0] == 1, "the argument was sorted in place"


def test_graded_sums_need_only_the_flat_tolerance():
    """The checks allow 2e-6, which is fair only if small-first errs by under half of that."""
    checks = installed_labs()["roundoff"].all_tasks["sum_float32"].checks
    for problem in (p for check in checks for c in check.cases for p in CaseSet().problems(c)):
        partial_sums = np.cumsum(np.sort(problem.terms), dtype=float)
        assert problem.terms.dtype == np.float32
        assert partial_sums[-1] == pytest.approx(problem.total, rel=6e-8, abs=0)
        assert 2.0**-24 * partial_sums.sum() < 1e-6 * problem.total


def test_differences_and_their_orders():
    assert forward_difference(lambda x: x**3, 2, 0.1) == pytest.approx(12.61)
    assert central_difference(lambda x: x**3, 2, 0.1) == pytest.approx(12.01)
    for difference, order in ((forward_difference, 1), (central_difference, 2)):
        coarse, fine = (abs(difference(math.sin, 1, h) - math.cos(1)) for h in (1e-2, 1e-3))
        assert math.log10(coarse / fine) == pytest.approx(order, abs=0.01)


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (absolute_error, (math.nan, 1), "exact must be finite"),
        (relative_error, (1, 0), "no relative error"),
        (correct_digits, (0, 0.1), "nonzero"),
        (correct_digits, (1, 0), "positive"),
        (correct_digits, (1, math.inf), "error must be finite"),
        (propagate, (sum, np.ones_like, [1, 2], [1]), "equally long"),
        (propagate, (sum, np.ones_like, [1], [-1]), "negative"),
        (propagate, (sum, np.ones_like, [math.nan], [1]), "finite"),
        (quadratic_roots, (0, 1, 1), "not a quadratic"),
        (quadratic_roots, (1, 1, 1), "real roots"),
        (sum_float32, ([1, -1],), "negative"),
        (sum_float32, ([1, math.nan],), "finite"),
        (sum_float32, (np.ones((2, 2)),), "vector"),
        (forward_difference, (math.sin, 1, 0), "must not be 0"),
        (central_difference, (math.sin, math.nan, 1), "x must be finite"),
    ],
)
def test_bad_arguments(function, args, message):
    with pytest.raises(ValueError, match=message):
        function(*args)


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (propagate, (sum, np.ones_like, [1, -1], [1, 1]), "no relative error"),
        (quadratic_roots, (1, 1e200, 1), "overflow"),
        (sum_float32, (np.float32([3e38, 3e38]),), "overflow"),
    ],
)
def test_cannot_go_on(function, args, message):
    with pytest.raises(ArithmeticError, match=message):
        function(*args)

"""The derivative lab's reference against worked values, SciPy and mpmath."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy import optimize

from optlabs.core.labs import installed_labs
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.sandbox.grade_program import grade_program
from reference.derivative import chord, marquardt, midpoint, newton, newton_raphson


def arctan_f(x):
    return x * math.atan(x) - math.log1p(x * x) / 2


def arctan_d2f(x):
    return 1 / (1 + x * x)


def quartic_f(x):
    return x**4 + 8 * x**3 - 6 * x**2 - 72 * x


def quartic_df(x):
    return 4 * x**3 + 24 * x**2 - 12 * x - 72


def quartic_d2f(x):
    return 12 * x**2 + 48 * x - 12


ARCTAN = (arctan_f, math.atan, arctan_d2f)
QUARTIC = (quartic_f, quartic_df, quartic_d2f)
SEARCHES = [midpoint, chord]
DESCENTS = [newton, newton_raphson, marquardt]


def descend(method, functions, x0, eps, **options):
    return method(*functions[method is not marquardt :], x0, eps, **options)


def test_newton_iterates_on_arctan():
    iterates = [1, -0.570796326795, 0.116859903999, -0.00106102211704, 7.96309604323e-10]
    path = descend(newton, ARCTAN, 1.0, 1e-7).path
    assert path[:4] == pytest.approx(iterates[:4], rel=1e-11)
    assert path[4:] == pytest.approx(iterates[4:], rel=1e-8, abs=0)


def test_newton_raphson_first_step_on_arctan():
    path = descend(newton_raphson, ARCTAN, 1.0, 1e-7).path
    assert path[1] == pytest.approx(-0.0937813972287, rel=1e-11)
    assert (1 - path[1]) / (math.pi / 2) == pytest.approx(0.696322864124, rel=1e-11)


def test_marquardt_first_step_on_arctan():
    assert descend(marquardt, ARCTAN, 1.0, 1e-7).path[1] == pytest.approx(0.857200333928, rel=1e-11)


@pytest.mark.parametrize(
    ("method", "x0", "steps"),
    [(newton, 1.39, 10), (newton_raphson, 1, 3), (newton_raphson, 3, 5), (marquardt, 1, 10)],
)
def test_steps_on_arctan(method, x0, steps):
    assert len(descend(method, ARCTAN, x0, 1e-7).path) - 1 == steps


@pytest.mark.parametrize(
    ("method", "threshold", "beyond"),
    [(newton, 1.39174520027, 1.4), (newton_raphson, 3.37072590780, 3.5)],
)
def test_divergence_threshold(method, threshold, beyond):
    assert abs(descend(method, ARCTAN, threshold - 1e-10, 1e-7).x) <= 1e-7
    for x0 in (threshold + 1e-10, beyond):
        with pytest.raises(ArithmeticError):
            descend(method, ARCTAN, x0, 1e-7)


@pytest.mark.parametrize(
    ("x0", "trials", "discarded"), [(3, 8, 0), (10, 10, 2), (30, 13, 5), (100, 24, 12)]
)
def test_marquardt_counts_discarded_trials(x0, trials, discarded):
    path = descend(marquardt, ARCTAN, x0, 1e-7, max_iter=trials).path
    assert len(path) - 1 == trials - discarded
    assert all(arctan_f(new) < arctan_f(old) for old, new in pairwise(path))
    with pytest.raises(ArithmeticError, match="trials"):
        descend(marquardt, ARCTAN, x0, 1e-7, max_iter=trials - 1)


def test_marquardt_can_zigzag():
    with pytest.raises(ArithmeticError, match="900 trials"):
        descend(marquardt, ARCTAN, 19.11, 1e-7, max_iter=900)


@pytest.mark.parametrize(("method", "points"), [(midpoint, 24), (chord, 8)])
def test_searches_on_the_quartic(method, points):
    x, brackets = method(quartic_df, 1.5, 2.0, 1e-6)
    assert len(brackets) == points  # the last point makes no cut
    assert x == pytest.approx(math.sqrt(3), abs=1e-8)
    assert quartic_f(x) == pytest.approx(-92.1384387633, abs=1e-10)


def test_chord_leaves_one_end_in_place():
    assert {b for _, b in chord(quartic_df, 1.5, 2.0, 1e-6).brackets} == {2.0}
    assert len(chord(math.expm1, -1.0, 5.0, 1e-5).brackets) == 344


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(
    ("df", "a", "b", "minimizer"),
    [
        (lambda x: x - math.cos(x), 0.0, 1.0, 0.739085133215),
        (lambda x: x**2 - 4 + math.log(x), 1.5, 2.0, 1.84109705845),
        (lambda x: x / math.sqrt(81 + x * x) / 8 - 0.1, 0.0, 15.0, 12),
        (lambda x: 4 * x - 12, 0.0, 8.0, 3),
        (lambda x: 3 * x**2 - 24 * x - 7, 7.0, 9.0, 8.28174419289),
        (lambda x: (3 * x**2 - 30 * x + 7) / 10, 6.0, 12.0, 9.76095228570),
        (lambda x: 4 * x**3 + 9 * x**2 - 26 * x - 6, -5.0, -3.0, -3.84070838781),
        (lambda x: 4 * x**3 + 9 * x**2 - 26 * x - 6, 1.0, 3.0, 1.80685864082),
    ],
)
def test_exercises(method, df, a, b, minimizer):
    assert method(df, a, b, 1e-13).x == pytest.approx(minimizer, abs=1e-10)


@pytest.mark.parametrize("method", SEARCHES)
def test_minimum_at_an_end(method):
    assert method(lambda x: 3 * x**2 - 24 * x - 7, 7.0, 7.5, 1e-6) == (7.5, [(7.0, 7.5)])
    assert method(lambda x: 2 * x - 2 + math.log(x), 1.0, 2.0, 1e-6) == (1.0, [(1.0, 2.0)])


def test_newton_is_monotone_when_slope_and_third_derivative_agree():
    right, left = (newton(math.expm1, math.exp, x0, 1e-9).path for x0 in (6.0, -1.0))
    assert all(old > new > 0 for old, new in pairwise(right))
    assert left[1] > 0 and all(old > new > 0 for old, new in pairwise(left[1:]))


def test_newton_cycles_on_a_strongly_convex_function():
    tried = []

    def df(x):
        tried.append(x)
        return math.atan(x) + 0.05 * x

    with pytest.raises(ArithmeticError, match="100 steps"):
        newton(df, lambda x: arctan_d2f(x) + 0.05, 3.0, 1e-7)
    assert sorted(tried[-2:]) == pytest.approx([-29.375, 29.375], abs=1e-3)


def test_newton_finds_a_maximum_without_convexity():
    x = newton(lambda x: 4 * x**3 - 4 * x, lambda x: 12 * x**2 - 4, 0.3, 1e-9).x
    assert x == pytest.approx(0, abs=1e-9)


def test_every_method_agrees_with_scipy():
    for p, q in np.random.default_rng(3).uniform(0.5, 3, (20, 2)).tolist():
        functions = (
            lambda x, p=p, q=q: math.exp(p * x) + q * x * x,
            lambda x, p=p, q=q: p * math.exp(p * x) + 2 * q * x,
            lambda x, p=p, q=q: p * p * math.exp(p * x) + 2 * q,
        )
        found = [method(functions[1], -2.0, 0.5, 1e-6).x for method in SEARCHES]
        found += [descend(method, functions, 1.0, 1e-6).x for method in DESCENTS]
        # f'' > 1, so the error is below eps.
        assert found == pytest.approx([optimize.brentq(functions[1], -2, 1)] * 5, abs=1e-6)


def test_newton_follows_mpmath_step_by_step():
    path = descend(newton, QUARTIC, 9.0, 1e-9).path
    with mpmath.workdps(40):
        steps = mpmath.calculus.optimization.Newton(mpmath.mp, quartic_df, [mpmath.mpf(9)])
        exact = [float(x) for _, (x, _error) in zip(path[1:], steps)]
    assert path[1:] == pytest.approx(exact, rel=1e-14)


@pytest.mark.parametrize("method", DESCENTS)
def test_every_start_that_the_checks_draw_converges_in_time(method):
    problems = installed_labs()["derivative"].module("problems")
    allowed = (500 if method is marquardt else 100) // 3
    for profile, (low, high) in problems.STARTS[method.__name__].items():
        names = ("f", "df", "d2f") if method is marquardt else ("df", "d2f")
        functions = [each.function for each in problems.Curve(profile).formulas(*names).values()]
        for hundredths in range(round(100 * low), round(100 * high) + 1):
            assert abs(method(*functions, hundredths / 100, 1e-10, max_iter=allowed).x) < 2e-10


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(
    ("a", "b", "eps"),
    [(1, 1, 0.1), (2, 1, 0.1), (math.nan, 1, 0.1), (0, math.inf, 0.1), (0, 1, 0), (0, 1, math.nan)],
)
def test_bad_interval(method, a, b, eps):
    with pytest.raises(ValueError, match="interval|eps"):
        method(math.atan, a, b, eps)


@pytest.mark.parametrize("method", DESCENTS)
@pytest.mark.parametrize(
    ("x0", "eps", "max_iter"),
    [(math.nan, 0.1, 9), (math.inf, 0.1, 9), (1, -1, 9), (1, 0.1, -1), (1, 0.1, 2.5)],
)
def test_bad_start(method, x0, eps, max_iter):
    with pytest.raises(ValueError, match="x0|eps|max_iter"):
        descend(method, ARCTAN, x0, eps, max_iter=max_iter)


@pytest.mark.parametrize("method", [*SEARCHES, *DESCENTS])
@pytest.mark.parametrize(
    "df",
    [lambda x: x * x - 2, lambda x: x - 1.3 if x in (1, 2) else math.nan],
    ids=["eps below resolution", "nan"],
)
def test_a_stop_that_cannot_be_met_ends_in_an_error(method, df):
    with pytest.raises(ArithmeticError):
        if method in SEARCHES:
            method(df, 1.0, 2.0, 1e-300)
        else:
            descend(method, (lambda x: x**3 / 3 - 2 * x, df, lambda x: 2 * x), 2.0, 1e-300)


@pytest.mark.parametrize("method", DESCENTS)
def test_zero_curvature(method):
    functions = (lambda x: x**4 / 4 + 2 * x, lambda x: x**3 + 2, lambda x: 3 * x * x)
    with pytest.raises(ArithmeticError, match="curvature is 0"):
        descend(method, functions, 0.0, 1e-6)


@pytest.mark.parametrize("comparison", ["<=", "<"])
def test_an_exact_tie_with_eps_may_stop_or_go_on(comparison):
    lab = installed_labs()["derivative"]
    problems = lab.module("problems")
    parabola, quartic = problems.Curve(problems.PARABOLA, 2.25), problems.Curve(problems.QUARTIC, 3)
    # abs(f') is eps at the first centre, at the zero of the first chord, and at x0.
    ties = {
        problems.SEARCHES.name: [
            problems.search(parabola, 1, 3, 0.25),
            problems.search(quartic, 2, 5, 0.625),
        ]
    }
    for method in ("newton", "newton_raphson", "marquardt"):
        ties[problems.converging(method)[-1].name] = [problems.descent(method, parabola, 2, 0.25)]
    source = lab.solution().replace("if abs(slope) <= eps:", f"if abs(slope) {comparison} eps:")
    assert source.count(f"if abs(slope) {comparison} eps:") == 5
    program = Program.from_source("derivative.py", source)
    assert grade_program(lab, program, CaseSet(drawn=ties), shrink=False).failures == []

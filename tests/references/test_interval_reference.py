"""The interval lab's reference against worked examples, SciPy, and bad arguments."""

import math
import random

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from optlabs.audit.subjects import mistakes
from optlabs.core.labs import installed_labs
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.sandbox.grade_program import grade_program
from reference.interval import (
    brent,
    dichotomy,
    fibonacci,
    find_bracket,
    golden_section,
    grid_search,
    parabolic,
)

RATIO = (math.sqrt(5) - 1) / 2
SEARCHES = {
    "dichotomy": lambda f, a, b, eps: dichotomy(f, a, b, eps, eps / 2),
    "golden_section": golden_section,
    "fibonacci": fibonacci,
    "parabolic": lambda f, a, b, eps: parabolic(f, a, (a + b) / 2, b, eps),
    "brent": brent,
}


class Recorded:
    def __init__(self, f):
        self.f, self.calls = f, []

    def __call__(self, x):
        self.calls.append(x)
        return self.f(x)


def quartic(x):
    return x**4 + 8 * x**3 - 6 * x**2 - 72 * x


def with_logarithm(x):
    return x**2 - 3 * x + x * math.log(x)


def wavy(x):
    return x**2 * math.sin(x)


def smooth_problems(count):
    """(f, a, b, eps), with f strictly convex and least inside [a, b]."""
    draw = random.Random(0).uniform
    for _ in range(count):
        a, width = draw(-5, 5), 10 ** draw(-1, 1)
        c, s = a + width * draw(0.1, 0.9), draw(-4, 4) / width
        eps = width * 10 ** draw(-6, -3)
        yield (lambda x, c=c, s=s: math.expm1(s * (x - c)) - s * (x - c)), a, a + width, eps


@pytest.mark.parametrize(
    ("f", "a", "b", "eps", "x", "value"),
    [
        (quartic, 1.5, 2, 0.05, 1.75, -92.12109375),
        (lambda x: x**3 - 12 * x**2 - 7 * x + 250, 7, 7.5, 0.05, 7.5, -55.625),
        (with_logarithm, 1, 2, 0.05, 1, -2),
        (lambda x: x**2 / 2 - math.sin(x), 0, 1, 0.03, 25 / 34, -0.400476592423),
        (lambda x: x**3 / 3 - 5 * x + x * math.log(x), 1.5, 2, 0.02, 1.84, -6.00153001488),
    ],
)
def test_grid_examples(f, a, b, eps, x, value):
    found = grid_search(f, a, b, eps)
    assert (found, f(found)) == pytest.approx((x, value), rel=1e-11)


@pytest.mark.parametrize(("c", "bracket"), [(10, (3, 15)), (-10, (-14, -2)), (0.3, (-2, 1))])
def test_step_doubling_examples(c, bracket):
    assert find_bracket(lambda x: (x - c) ** 2, 0, 1) == bracket


def test_a_walk_without_a_minimum_is_refused():
    with pytest.raises(ArithmeticError, match="no minimum"):
        find_bracket(lambda x: -x, 0.0, 1.0)


@pytest.mark.parametrize(
    ("f", "a", "eps", "cuts", "last", "value"),
    [
        (quartic, 1.5, 0.05, 3, (1.68, 1.76), -92.13068544),
        (quartic, 1.5, 0.025, 5, (1.71, 1.745), -92.1373307593),
        (with_logarithm, 1, 0.025, 6, (1, 1.0353125), -1.99953329461),
    ],
)
def test_dichotomy_examples(f, a, eps, cuts, last, value):
    x, brackets = dichotomy(f, a, 2, eps, 0.02)
    assert len(brackets) - 1 == cuts
    assert (*brackets[-1], f(x)) == pytest.approx((*last, value), rel=1e-11)


def test_golden_section_example():
    f = Recorded(lambda x: 2 * x**2 - 12 * x)
    x, brackets = golden_section(f, 0, 8, 0.5)
    assert f.calls[:2] == pytest.approx([3.0557, 4.9443], abs=5e-5)
    assert len(brackets) - 1 == 5
    assert (*brackets[-1], x) == pytest.approx((2.60990336999, 3.33126291999, 2.97058314499))


def test_fibonacci_example():
    f = Recorded(lambda x: (x - 0.3) ** 2)
    low, high = fibonacci(f, 0, 1, 0.1).brackets[-1]
    assert (*f.calls[:2], high - low) == pytest.approx((5 / 13, 8 / 13, 2 / 13))


@pytest.mark.parametrize(
    ("search", "counts"),
    [
        (lambda f, a, b, eps: dichotomy(f, a, b, eps, eps), [8, 14, 20, 40]),
        (golden_section, [6, 11, 15, 30]),
        (fibonacci, [5, 10, 15, 29]),
    ],
)
def test_calls_on_the_unit_interval(search, counts):
    for eps, count in zip((0.1, 0.01, 0.001, 1e-6), counts, strict=True):
        search(f := Recorded(lambda x: (x - 0.3) ** 2), 0, 1, eps)
        assert len(f.calls) == count


def test_cuts_follow_the_formulas():
    for f, a, b, eps in smooth_problems(100):
        halvings = math.ceil(math.log2((b - a - eps / 2) / (1.5 * eps)))
        assert len(dichotomy(f, a, b, eps, eps / 2).brackets) - 1 == halvings
        cuts = math.ceil(math.log(2 * eps / (b - a), RATIO))
        assert len(golden_section(f, a, b, eps).brackets) - 1 == cuts
        n, number, following = 1, 1, 2
        while following <= (b - a) / eps:
            n, number, following = n + 1, following, number + following
        brackets = fibonacci(f, a, b, eps).brackets
        assert len(brackets) == n
        assert np.ptp(brackets[-1]) == pytest.approx(2 * (b - a) / following)


def test_the_first_vertex_is_exact_on_a_parabola():
    f = Recorded(lambda x: (x - 2) ** 2 + 1)
    assert parabolic(f, 0, 2.5, 5, 1e-6).x == 2
    assert f.calls[3:] == [2]


def test_a_vertex_at_the_middle_point_ends_the_parabolas():
    assert parabolic(lambda x: x**3 - x, 0, 0.5, 1, 1e-6) == (0.5, [(0, 1)])


def test_parabolas_converge_linearly_when_an_end_sticks():
    f = Recorded(lambda x: math.expm1(x) - x)
    brackets = parabolic(f, -1, 0.5, 1, 1e-12).brackets
    assert brackets[-1][1] == 0.5
    assert f.calls[-1] / f.calls[-2] == pytest.approx(0.3251, abs=1e-3)


def test_brent_example():
    f, slow = Recorded(lambda x: (x - 2) ** 2), Recorded(lambda x: (x - 2) ** 2)
    assert brent(f, 0, 5, 1e-6).x == pytest.approx(2, abs=1e-12)
    golden_section(slow, 0, 5, 1e-6)
    assert (len(f.calls), len(slow.calls)) == (6, 33)


def test_brent_is_within_a_tenth_of_the_evaluations_of_scipy():
    ours = theirs = 0
    for f, a, b, eps in smooth_problems(200):
        # SciPy's least step is xatol / 3, where ours is eps.
        oracle = minimize_scalar(f, bounds=(a, b), method="bounded", options={"xatol": 3 * eps})
        assert brent(counted := Recorded(f), a, b, eps).x == pytest.approx(oracle.x, abs=4 * eps)
        ours, theirs = ours + len(counted.calls), theirs + oracle.nfev
    assert ours == pytest.approx(theirs, rel=0.1)


@pytest.mark.parametrize("name", ["dichotomy", "golden_section", "fibonacci"])
def test_answers_agree_with_scipy(name):
    for f, a, b, eps in smooth_problems(30):
        oracle = minimize_scalar(f, bracket=(a, b), tol=1e-12).x
        assert SEARCHES[name](f, a, b, eps).x == pytest.approx(oracle, abs=1.01 * eps)


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize(
    ("f", "a", "b", "minimizer"),
    [
        (quartic, 1.5, 2, math.sqrt(3)),
        (lambda x: x**2 / 2 - math.sin(x), 0, 1, 0.739085133215),
        (lambda x: x**3 / 3 - 5 * x + x * math.log(x), 1.5, 2, 1.84109705845),
        (lambda x: math.sqrt(81 + x**2) / 8 + (15 - x) / 10, 5, 15, 12),
        (lambda h: -math.pi * h * (27 - h**2) / 4, 0, 5, 3),  # a cylinder in a sphere
        (lambda x: x**4 + 3 * x**3 - 13 * x**2 - 6 * x + 26, -5, -2, -3.84070838781),
        (wavy, 3, 7, 5.08698509410),
    ],
)
def test_exercises(name, f, a, b, minimizer):
    assert SEARCHES[name](f, a, b, 1e-5).x == pytest.approx(minimizer, abs=2e-5)


@pytest.mark.parametrize("name", ["dichotomy", "golden_section", "brent"])
def test_several_minima_give_a_local_one(name):
    assert SEARCHES[name](wavy, -10, 10, 1e-6).x == pytest.approx(-2.28892972810, abs=2e-6)


@pytest.mark.parametrize("search", [grid_search, *SEARCHES.values()])
@pytest.mark.parametrize(
    ("a", "b", "eps"),
    [(1, 1, 0.1), (2, 1, 0.1), (0, math.inf, 0.1), (math.nan, 1, 0.1)]
    + [(0, 1, eps) for eps in (0, -1, math.nan)],
)
def test_bad_intervals_and_accuracies(search, a, b, eps):
    with pytest.raises(ValueError, match="interval|eps"):
        search(quartic, a, b, eps)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        (grid_search, (0, 1, 1e-9), "golden_section"),
        (find_bracket, (0, 0), "delta"),
        (find_bracket, (1e20, 1), "delta"),
        (find_bracket, (math.nan, 1), "delta"),
        (dichotomy, (0, 1, 0.1, 0.2), "delta"),
        (parabolic, (1.5, 3, 2, 0.1), "between"),
        (parabolic, (2, 3, 4, 0.1), "below both ends"),
    ],
)
def test_other_bad_arguments(method, arguments, message):
    with pytest.raises(ValueError, match=message):
        method(quartic, *arguments)


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("c", [0.3, 1000.3])
def test_an_eps_below_resolution_ends(name, c):
    f = Recorded(lambda x: math.expm1(x - c) - (x - c))
    assert SEARCHES[name](f, c - 0.8, c + 1, 1e-300).x == pytest.approx(c, abs=0.5)
    assert len(f.calls) < 300


@pytest.mark.parametrize(
    ("what", "hint"),
    [
        ("keeps the three lowest points", "no_bracket"),
        ("always makes the vertex the middle", "best_point_outermost"),
        ("keeps the half with the lower end", "no_parabolas"),
    ],
)
def test_a_wrong_search_by_parabolas_gets_its_own_hint(what, hint):
    lab, cases = installed_labs()["interval"], CaseSet(1)  # these problems make them look alike
    [mistake] = [m for m in mistakes(lab) if (m.function, m.what) == ("parabolic", what)]
    program = Program.from_source("interval.py", mistake.source(lab))
    result = grade_program(lab, program, cases, functions=["parabolic"], shrink=False)
    assert {check.name: check.mistake for check in result.checks}["vertices"] == hint

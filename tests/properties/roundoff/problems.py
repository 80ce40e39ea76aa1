"""The problems of the roundoff lab. Each is built around its answer."""

import math
from decimal import Decimal

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import Cases, Computed, Formula, Problem, decimals, magnitudes, rounded

from .theory import U

SIGNS = st.sampled_from([1, -1])


def signed(low: float, high: float) -> st.SearchStrategy[float]:
    return st.builds(lambda size, sign: sign * size, magnitudes(low, high), SIGNS)


def _decimal(number: float) -> Decimal:
    return Decimal(repr(number))


# absolute_error and relative_error


def approximation(approx: float, offset: float) -> Problem:
    """The exact value lies `offset` from the approximation."""
    exact = float(_decimal(approx) + _decimal(offset))
    facts = {"gap": abs(offset), "share": abs(offset / approx)}
    return Problem({"exact": exact, "approx": float(approx)}, facts=facts)


ERROR_TEXTBOOK = Cases(
    "textbook approximations",
    [approximation(3.14, 0.00159265), approximation(2.72, -0.00171817), approximation(98, 2)],
)
APPROXIMATIONS = Cases(
    "approximations",
    [
        *(approximation(-2.5, 0.1), approximation(-2.5, -0.1), approximation(0.3, -0.7)),
        *(approximation(-0.3, 0.7), approximation(0.004, -0.004), approximation(7.5, 0)),
        *(approximation(3e-30, 1e-31), approximation(3e30, -1e29), approximation(1.5, 3e-12)),
        *(approximation(2e-100, 7e-101), approximation(1e-6, 12.5)),
        *(approximation(0.002, 1.23456789e-8), approximation(0.5, 0.123456789012345)),
        approximation(3e-30, 0),
    ],
    st.builds(
        lambda approx, share: approximation(approx, rounded(approx * share, 3)),
        signed(0.01, 1e3),
        signed(1e-3, 0.3),
    ),
    count=15,
)
# Feedback prefers a public problem, and on this one a number added to the divisor is plain to see.
TINY_APPROXIMATION = Cases("a tiny approximation", [approximation(2e-9, 5e-10)])


# correct_digits


def measurement(value: float, error: float, digits: int, strict: bool | None = None) -> Problem:
    options = {} if strict is None else {"strict": strict}
    return Problem({"value": float(value), "error": float(error)}, options, {"digits": digits})


UNDER_HALF, OVER_HALF = decimals(0.11, 0.49, places=2), decimals(0.51, 0.99, places=2)


@st.composite
def measurements(
    draw: st.DrawFn,
    strict: bool | None,
    exponents: tuple[int, int],
    shares: st.SearchStrategy[float],
) -> Problem:
    """The error is a share of the unit of one chosen digit, and never at a tie."""
    exponent, position = draw(st.integers(*exponents)), draw(st.integers(2, 8))
    value = float(f"{draw(SIGNS) * draw(decimals(1.011, 9.989))}e{exponent}")
    share = draw(shares)
    error = float(f"{share}e{exponent + 1 - position}")
    return measurement(value, error, position - (strict is not False and share > 0.5), strict)


DIGIT_TEXTBOOK = Cases(
    "textbook counts of digits",
    [measurement(3.635, 0.003, 3), measurement(27.1828, 0.02, 3), measurement(512.4, 2, 2)],
)
_PLAIN_DIGITS = Cases(
    "plain digits to half a unit",
    [
        *(measurement(3.635, 0.007, 2), measurement(3.635, 0.007, 2, strict=True)),
        *(measurement(3.635, 0.004999, 3), measurement(3.635, 0.005001, 2)),
        *(measurement(0.03635, 3e-5, 3), measurement(0.3635, 3e-4, 3)),
        *(measurement(-36.35, 0.03, 3), measurement(-0.00872, 2e-6, 3)),
        *(measurement(3.635, 2e-9, 9), measurement(3.635, 2e-14, 14)),
        *(measurement(3.635, 0.7, 0), measurement(3.635, 200, 0), measurement(3.635, 0.3, 1)),
        *(measurement(1, 0.0007, 3), measurement(10, 0.0007, 4), measurement(100, 0.0007, 5)),
        *(measurement(9.9999999, 0.003, 3), measurement(1.0000001, 0.003, 3)),
        *(measurement(87650, 30, 3), measurement(87650, 10, 3), measurement(87650, 1, 4)),
        *(measurement(6.02e23, 3e20, 3), measurement(6.63e-34, 7e-38, 3)),
        measurement(0.03635, 7e-5, 2),
        *(measurement(-4.2e-7, 0.03, 0), measurement(8.1e9, 0.03, 11), measurement(-1.5, 0.3, 1)),
    ],
    measurements(True, (2, 5), UNDER_HALF),
    count=6,
)
# Several mistakes make the count one too high. Each kind of problem is a fixed share of the whole,
# between a quarter and a half, so the problems that fail tell these mistakes apart.
STRICT_DIGITS = [
    _PLAIN_DIGITS,
    Cases("digits with over half a unit", [], measurements(None, (2, 5), OVER_HALF), count=7),
    Cases("digits of a value below 1", [], measurements(None, (-4, -1), UNDER_HALF), count=7),
]
_ANY_LOOSE_DIGITS = Cases(
    "digits to a whole unit",
    [
        measurement(value, error, digits, strict=False)
        for value, error, digits in [
            *((3.635, 0.007, 3), (3.635, 0.003, 3), (3.635, 0.009999, 3), (3.635, 0.010001, 2)),
            *((-0.03635, 7e-5, 3), (3.635, 0.7, 1), (3.635, 2, 0), (3.635, 700, 0), (100, 0.7, 3)),
            (1.2, 0.9, 1),
        ]
    ],
    measurements(False, (-4, 4), UNDER_HALF | OVER_HALF),
    count=12,
)
LOOSE_DIGITS = [
    _ANY_LOOSE_DIGITS,
    Cases("digits that need a whole unit", [], measurements(False, (2, 5), OVER_HALF), count=5),
]


# propagate. The answers come from the rules for sums and for products.


def _propagation(f: str, grad: str, x: list[float], dx: list[float], **facts: float) -> Problem:
    formulas = {
        "f": Formula(f"lambda x: {f}".replace("+ -", "- "), len(x)),
        "grad": Formula(f"lambda x: {grad}", len(x)),
    }
    arrays = {"x": np.array(x, float), "dx": np.array(dx, float)}
    return Problem({**formulas, **arrays}, facts=facts, max_calls=200)


def weighted_sum(weights: list[float], x: list[float], dx: list[float]) -> Problem:
    """In a sum, the absolute errors add up."""
    f = " + ".join(f"{weight} * x[{i}]" for i, weight in enumerate(weights))
    absolute = sum(abs(weight) * error for weight, error in zip(weights, dx))
    value = sum(weight * entry for weight, entry in zip(weights, x))
    grad = f"np.array({[float(weight) for weight in weights]})"
    return _propagation(f, grad, x, dx, absolute=absolute, relative=absolute / abs(value))


def product(scale: float, powers: list[int], x: list[float], dx: list[float]) -> Problem:
    """In a product of powers, the relative errors add up, each times its exponent."""
    f = " * ".join([str(scale), *(f"x[{i}]**{power}" for i, power in enumerate(powers))])
    relative = sum(abs(power * error / entry) for power, entry, error in zip(powers, x, dx))
    value = scale * math.prod(entry**power for entry, power in zip(x, powers))
    grad = f"{f} * np.array({powers}) / x"
    return _propagation(f, grad, x, dx, absolute=relative * abs(value), relative=relative)


@st.composite
def propagations(draw: st.DrawFn) -> Problem:
    n = draw(st.integers(2, 4))
    x = [draw(signed(0.2, 20)) for _ in range(n)]
    dx = [rounded(abs(entry) * draw(magnitudes(1e-3, 0.05)), 2) for entry in x]
    if draw(st.booleans()):
        weights = [draw(signed(0.1, 10)) for _ in range(n)]
        terms = np.multiply(weights, x)
        if abs(terms.sum()) >= np.abs(terms).sum() / 100:
            return weighted_sum(weights, x, dx)
    powers = [draw(st.sampled_from([1, -1, 2, -2, 3])) for _ in range(n)]
    return product(draw(signed(0.1, 10)), powers, x, dx)


BOUND_TEXTBOOK = Cases(
    "textbook bounds",
    [
        weighted_sum([1, 1], [2.5, 4], [0.1, 0.2]),
        product(1, [1, 1], [5, 3], [0.1, 0.02]),
        product(3.14, [2, 1], [2, 10], [0.01, 0.05]),
    ],
)
BOUNDS = Cases(
    "bounds",
    [
        weighted_sum([1, -1], [10.2, 9.9], [0.05, 0.02]),
        weighted_sum([1, -3], [1, 2], [0.1, 0.02]),
        product(1, [1, -1], [6, 4], [0.3, 0.1]),
        product(-2, [3], [1.5], [0.01]),
        product(1, [1, 2, -1, 1], [-2, 3, 0.5, 7], [0.02, 0.05, 0, 0.3]),
        weighted_sum([1, -2, 3] * 4, [*range(1, 13)], [k * k / 1000 for k in range(13, 25)]),
        _propagation(  # the sizes of these derivatives depend on the signs in x
            "x[0]**2 + 3 * x[0] * x[1]",
            "np.array([2 * x[0] + 3 * x[1], 3 * x[0]])",
            [-2, 1],
            [0.1, 0.02],
            absolute=0.22,
            relative=0.11,
        ),
        product(1e-30, [1, 1], [3, 7], [1e-9, 2e-9]),
        product(1e30, [1, -2], [3, 7], [0.1, 0.2]),
        product(1, [1, 1], [0.2, 3], [0.5, 0.1]),  # a relative bound above 1
        weighted_sum([2, 5], [0, 3], [0.1, 0.2]),
        weighted_sum([2, 5], [1, 3], [0, 0]),
        _propagation(  # at a stationary point the first-order bound is 0
            "math.cos(x[0]) + x[1]**2",
            "np.array([-math.sin(x[0]), 2 * x[1]])",
            [0, 0],
            [0.1, 0.1],
            absolute=0.0,
            relative=0.0,
        ),
    ],
    propagations(),
    count=20,
)


# quadratic_roots


def quadratic(a: float, first: float, second: float) -> Problem:
    """a (x - first)(x - second), multiplied out in decimal so that b and c are rounded once."""
    k, p, q = map(_decimal, (a, first, second))
    args = {"a": float(a), "b": float(-k * (p + q)) + 0.0, "c": float(k * p * q) + 0.0}
    return Problem(args, facts={"roots": sorted([float(first), float(second)])})


def quadratics(low: float, high: float) -> st.SearchStrategy[Problem]:
    """One root is from `low` to `high` times the other, in absolute value."""
    return st.builds(
        lambda a, root, ratio: quadratic(a, root, rounded(root * ratio, 3)),
        signed(0.02, 50),
        signed(1e-3, 10),
        signed(low, high),
    )


ROOT_TEXTBOOK = Cases(
    "textbook quadratics", [quadratic(1, 1, 2), quadratic(2, -3, 0.5), quadratic(1, -5, -2)]
)
PLAIN_QUADRATICS = Cases(
    "quadratics",
    [
        *(quadratic(-2, 1, 3), quadratic(-0.7, -4.1, 1.3), quadratic(3, -1.3, 4.1)),
        *(quadratic(1, 100, 101.5), quadratic(0.3, -0.0713, -0.0701)),
        *(quadratic(1e-30, 1.7, 2.9), quadratic(1e30, -1.7, 2.9)),
        *(quadratic(1, 1.7e-15, 2.9e-15), quadratic(1, -1.7e15, -2.9e15)),
        quadratic(1, 0.123456789012345, 0.987654321098765),
        quadratic(1, -1.3, 1.3000000007),  # b is nearly 0
    ],
    quadratics(1.1, 10),
    count=15,
)
LOPSIDED_QUADRATICS = Cases(
    "lopsided quadratics",
    [
        Problem({"a": 1.0, "b": -1e8, "c": 1.0}, facts={"roots": [1e-8, 1e8]}),
        Problem({"a": 1.0, "b": 1e8, "c": 1.0}, facts={"roots": [-1e8, -1e-8]}),
        *(quadratic(-3, 1.3e-7, -7.1e4), quadratic(-3, -1.3e-7, 7.1e4)),
        *(quadratic(1e-20, 0.37, 2.9e20), quadratic(1, 1.3e-30, 0.0071)),
        # Between these ratios neither the school formula nor the estimate -c/b is good enough.
        *(quadratic(0.7, s * 1.37, s * 2.93 * 10**k) for k in range(4, 12) for s in (1, -1)),
    ],
    quadratics(1e6, 1e15),
    count=20,
)
ZERO_COEFFICIENTS = Cases(
    "quadratics with a zero coefficient",
    [
        *(quadratic(1, -2, 2), quadratic(-3, -0.7, 0.7), quadratic(5, -1.3e-12, 1.3e-12)),
        *(quadratic(a, 0, root) for a in (2, -0.3) for root in (3.5, -1.7, 1.1e-9)),
    ],
    edge=True,
)


# sum_float32. Long arrays are written as expressions, and their totals are known in closed form.


def summation(source: str, total: float) -> Problem:
    return Problem({"terms": Computed(f"np.float32({source})")}, facts={"total": total})


def listed(*terms: float) -> Problem:
    total = float(sum(map(_decimal, terms)))
    return Problem({"terms": np.array(terms, np.float32)}, facts={"total": total})


def indices(n: int, order: str | int) -> str:
    """1 to n: "rising", "falling", or scattered by a stride that is a prime above n."""
    if isinstance(order, int):
        return f"((np.arange({n}) - {n // 3}) * {order} % {n} + 1.0)"
    return f"np.arange(1.0, {n + 1})" if order == "rising" else f"np.arange({n}.0, 0, -1)"


def inverse_squares(n: int, order: str | int) -> Problem:
    # Euler and Maclaurin's estimate of the tail errs by less than 1/n^5.
    total = math.pi**2 / 6 - 1 / n + 1 / (2 * n**2) - 1 / (6 * n**3)
    return summation(f"1 / {indices(n, order)} ** 2", total)


def one_large_term(n: int, place: int, large: float, share: float) -> Problem:
    small = rounded(large * share, 2)
    source = f"np.where(np.arange({n}) == {place}, {large:g}, {small:g})"
    return summation(source, large + (n - 1) * small)


@st.composite
def long_sums(draw: st.DrawFn) -> Problem:
    """Many small terms on both sides of a large one, which rounds each up to a whole spacing."""
    n, large = 100 * draw(st.integers(20, 50)), draw(magnitudes(1e-3, 1e3))
    place = n * draw(st.integers(2, 8)) // 10
    small = float(np.spacing(np.float32(large))) * draw(decimals(0.56, 0.7, places=2))
    return one_large_term(n, place, large, small / large)


SUM_TEXTBOOK = Cases(
    "textbook sums",
    [listed(1, 2, 3, 4), listed(0.5, 0.25, 0.125), inverse_squares(20, "rising")],
)
SHORT_SUMS = Cases(
    "short sums",
    [
        *(listed(2.7), listed(0.3, 0.3, 0.3, 1.1, 1.1), listed(3e-20, 1e-20, 2e-20)),
        *(listed(3e20, 1e20, 2e20), listed(0.7, 12.3, 0.001, 5.9, 0.04, 3.3, 0.2)),
    ],
    st.lists(magnitudes(0.01, 100), min_size=3, max_size=9, unique=True).map(
        lambda terms: listed(*terms)
    ),
    count=8,
)
LONG_SUMS = Cases(
    "long sums",
    [
        *(inverse_squares(10_000, order) for order in ("rising", "falling", 10007)),
        *(one_large_term(2001, place, 1, 2e-8) for place in (0, 1, 700, 2000)),
        one_large_term(90, 0, 1, 5e-8),
        one_large_term(5000, 40, 3e-15, 1e-8),
        one_large_term(5000, 40, 3e15, 1e-8),
        summation("np.r_[1e-8, 1, np.full(3000, 2e-8)]", 1 + 1e-8 + 6e-5),
        summation("np.r_[np.full(1500, 2e-8), 1, 2, np.full(1500, 3e-8)]", 3 + 7.5e-5),
    ],
    long_sums(),
    count=8,
)


# The differences. On a cubic, Taylor's formula for them is exact.


def cubic(
    central: bool, x: float, h: float, centre: float, lift: float, tilt: float, bend: float
) -> Problem:
    t = f"(x - {centre})" if centre else "x"
    source = f"lambda x: {bend} * {t}**3 + {tilt} * {t} + {lift}"
    offset = x - centre
    derivative = 3 * bend * offset**2 + tilt
    truncation = bend * h**2 + (0 if central else 3 * bend * offset * h)
    # A value of f errs by a few U of its terms, and by its slope times the rounding of x + h.
    reach = abs(offset) + h
    slope = 3 * abs(bend) * reach**2 + abs(tilt)
    noise = 16 * U * (abs(lift) + slope * (reach + abs(x) + h)) / h
    return Problem(
        {
            "f": Formula(source.replace("+ -", "- ").replace("- -", "+ ")),
            "x": float(x),
            "h": float(h),
        },
        facts={"slope": derivative + truncation, "noise": noise, "central": central},
        max_calls=200,
    )


@st.composite
def cubics(draw: st.DrawFn, central: bool) -> Problem:
    centre, scale = draw(decimals(-5, 5, places=1)), draw(magnitudes(0.1, 100))
    x = round(centre + draw(decimals(-3, 3, places=2)), 2)
    lift, tilt, bend = (rounded(scale * draw(signed(0.1, 10)), 2) for _ in range(3))
    return cubic(central, x, draw(magnitudes(1e-3, 0.5)), centre, lift, tilt, bend)


def _difference_cases(name: str, central: bool) -> tuple[Cases, Cases]:
    textbook = [(2, 0.1, 0, 1, 2, 1), (1, 0.01, 0, 4, -9, 2), (-1.5, 0.5, 0, -2, 1, 3)]
    edges = [
        *((0, 0.25, 1, 2, 3, 1), (2, 5, 0, 1, 2, 1), (1000.5, 0.01, 1000, 1, 2, 3)),
        *((0, 1e-12, 0, 0, 2, 1), (3e-20, 1e-20, 0, 0, 2, 1e40), (1.3, 1e-10, 0, 1, 2, 1)),
        *((2, 0.1, 0, 1e-30, 2e-30, 1e-30), (2, 0.1, 0, 1e30, -2e30, -1e30)),
    ]
    return (
        Cases(f"textbook {name} differences", [cubic(central, *row) for row in textbook]),
        Cases(f"{name} differences", [cubic(central, *row) for row in edges], cubics(central), 12),
    )


FORWARD_TEXTBOOK, FORWARD = _difference_cases("forward", central=False)
CENTRAL_TEXTBOOK, CENTRAL = _difference_cases("central", central=True)

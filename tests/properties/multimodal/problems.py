"""Functions built around a chosen global minimum, and derivatives built from chosen zeros."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from hypothesis import strategies as st

from optlabs.authoring import Cases, Formula, Problem, decimals, magnitudes, rounded

SCALES = st.sampled_from([1, 0.2, 5])


def formula(text: str) -> Formula:
    tidy = text.replace("- -", "+ ").replace("+ -", "- ").replace("(x - 0)", "(x)")
    return Formula(f"lambda x: {tidy}")


def scaled(text: str, k: float, lift: float) -> str:
    text = text if k == 1 else f"{k} * ({text})"
    return f"{text} + {rounded(k * lift)}" if lift else text


# Broken lines


def search(text: str, a: float, b: float, lipschitz: float, eps: float, best: float) -> Problem:
    """`best` is a global minimizer. The cap lets a run call f anew at every point on every pass."""
    f = formula(text)
    args = {"f": f, "a": float(a), "b": float(b), "lipschitz": float(lipschitz), "eps": float(eps)}
    return Problem(args, facts={"minimizer": float(best), "minimum": f(best)}, max_calls=80_000)


def wells(*vees: tuple[float, float, float]) -> str:
    """The lowest of several V shapes, each given as (centre, height, slope)."""
    return f"min({', '.join(f'{s} * abs(x - {c}) + {h}' for c, h, s in vees)})"


@st.composite
def intervals(draw: st.DrawFn) -> tuple[float, float]:
    """The left end and the width."""
    width = draw(magnitudes(0.5, 20))
    return rounded(width * draw(decimals(-1, 1, 2)) * draw(st.sampled_from([1, 3])), 3), width


@st.composite
def ripples(draw: st.DrawFn) -> Problem:
    """A wave on a lopsided V. Both are least at c, and the other troughs are not much higher."""
    a, width = draw(intervals())
    b, c = rounded(a + width, 8), rounded(a + width * draw(decimals(0, 1)), 8)
    w = rounded(2 * math.pi * draw(decimals(2, 7, 1)) / width, 2)
    left, right = (rounded(w * draw(magnitudes(0.02, 0.3)), 2) for _ in range(2))
    k, lift = draw(SCALES), draw(st.sampled_from([0, 5, -30]))
    text = f"max({left} * ({c} - x), {right} * (x - {c})) - math.cos({w} * (x - {c}))"
    lipschitz = rounded(k * (w + max(left, right)) * draw(decimals(1.01, 1.4, 2)), 3)
    eps = rounded(k * draw(magnitudes(0.01, 0.3)), 2)
    return search(scaled(text, k, lift), a, b, lipschitz, eps, c)


@st.composite
def well_fields(draw: st.DrawFn) -> Problem:
    """Several wells, of which the deepest is the narrowest. `lipschitz` may be its very slope."""
    a, width = draw(intervals())
    places = decimals(0, 1).map(lambda share: rounded(a + width * share, 8))
    slope = rounded(30 / width, 2)
    c = draw(places)
    decoys = [
        (draw(places), draw(decimals(0.05, 1, 2)), rounded(slope * draw(decimals(0.15, 0.6)), 2))
        for _ in range(draw(st.integers(2, 3)))
    ]
    k, lift = draw(SCALES), draw(st.sampled_from([0, 5, -30]))
    lipschitz = rounded(k * slope * draw(st.sampled_from([1, 1.1, 1.7])), 8)
    eps = rounded(k * draw(magnitudes(1e-3, 0.3)), 2)
    text = scaled(wells(*decoys, (c, 0, slope)), k, lift)
    return search(text, a, rounded(a + width, 8), lipschitz, eps, c)


TWO_SINES = "math.sin(x) + math.sin(10 * x / 3)"
NEEDLE = wells((2, 1, 1), (8.3, 0.5, 12))
SEARCH_TEXTBOOK = Cases(
    "search_textbook",
    [
        search("math.sin(x) / x", 10, 15, 0.11, 0.01, 10.9041216594289),
        search("x**4 - 2 * x**2 + 3", -1.5, 2, 24, 0.1, 1),
        search("math.cos(x)", 0, 5, 1.5, 0.01, math.pi),
    ],
)
SEARCHES = Cases(
    "searches",
    [
        search(TWO_SINES, 2.7, 7.5, 4.34, 0.003, 5.14573529025613),
        search(NEEDLE, 0, 10, 12, 0.01, 8.3),
        search(wells((-2, 1, 1), (-8.3, 0.5, 12)), -10, 0, 15, 0.01, -8.3),
        search(wells((1.2, -3, 2), (3.7, -3.02, 5)), 1, 4, 6, 0.01, 3.7),  # nearly level minima
        search("math.cos(x)", -5, 5, 1.2, 0.02, math.pi),  # ties throughout
        search("x + math.sin(3 * x)", 2, 7, 4.5, 0.01, 2),  # least at an end
        search("5 - x + math.cos(x) / 2", -1, 3, 2, 0.01, 3),
        search("-((x - 1) ** 2)", 0, 3, 9, 0.05, 3),
        search("-((x - 2) ** 2)", 0, 3, 9, 0.05, 0),
        search("2 * x + 1", 1, 4, 2, 0.01, 1),  # the first vertex is an end
        search("1 - 2 * x", 1, 4, 2, 0.01, 4),
        search("3 * abs(x - 1.3) + 2", 1, 2, 3, 0.001, 1.3),  # the first vertex is exact
        search("7", 1, 3, 1, 0.07, 1),
        search("0", -1, 3, 0.5, 0.1, 1),
        search("math.sin(x)", 1, 6, 1, 20, 1.5 * math.pi),  # the first vertex meets the stop
        search("math.sin(x)", 1, 6, 1.5, 2, 1.5 * math.pi),
        search("abs(x - 100.3) - 4", 99, 101, 1.5, 2e-6, 100.3),
        search(scaled(NEEDLE, 1e-15, 0), 0, 10, 1.3e-14, 1e-17, 8.3),
        search(scaled(NEEDLE, 1e15, 3), 0, 10, 1.3e16, 1e13, 8.3),
        search(wells((2e-7, 1, 1e7), (8.3e-7, 0.5, 9e7)), 0, 1e-6, 1e8, 0.01, 8.3e-7),
        search(wells((2e7, 1, 1e-7), (8.3e7, 0.5, 9e-7)), 0, 1e8, 1e-6, 0.01, 8.3e7),
    ],
    st.one_of(ripples(), well_fields()),
    count=16,
)
# The needle is narrower than the teeth of the saw until over a thousand vertices have been tried.
LONG_SEARCH = Cases(
    "long_search",
    [replace(search("min(1, 1500 * abs(x - 1.70361))", 1, 2, 1500, 0.9, 1.70361), patience=10)],
    edge=True,
)


# Extrema

# The factors of a derivative. Their signs are exact in float64, however near x is to the point.
SIMPLE, FLAT, TOUCH = "(x - {0})", "(x - {0}) ** 3", "(x - {0}) ** 2"
JUMP, POLE = "math.copysign(1, x - {0})", "math.copysign(abs(x - {0}) ** -0.5, x - {0})"
SPIKE = "abs(x - {0}) ** -0.5"
CROSSINGS, CUSPS = (SIMPLE, FLAT, JUMP, POLE), (JUMP, POLE, SPIKE)
Factor = tuple[str, float]


def scan(
    factors: Sequence[Factor], a: float, b: float, step: float, eps: float, k: float = 1
) -> Problem:
    """df is k times the factors, which are listed from left to right."""
    terms = [shape.format(point) for shape, point in factors]
    text = " * ".join(terms if k == 1 and terms else [str(k), *terms])
    cusps = [point for shape, point in factors if shape in CUSPS]
    if cusps:
        text = f"math.nan if x in {cusps} else {text}"
    changes = [float(point) for shape, point in factors if shape in CROSSINGS and a < point < b]
    kinds = ("min", "max") if k > 0 else ("max", "min")  # right of them all, df has the sign of k
    facts: dict[str, Any] = {
        "extrema": [[x, kinds[(len(changes) - 1 - i) % 2]] for i, x in enumerate(changes)],
        "critical": [float(point) for _, point in factors if a < point < b],
        "cusps": cusps,
    }
    args = {
        "df": formula(text),
        "a": float(a),
        "b": float(b),
        "step": float(step),
        "eps": float(eps),
    }
    # The cap leaves room even for a plain scan in steps of eps.
    cap = 20_000 + round((b - a) * (50 / step + 4 / eps))
    return Problem(args, facts=facts, max_calls=cap)


def simple(*points: float) -> list[Factor]:
    return [(SIMPLE, point) for point in points]


@st.composite
def scans(draw: st.DrawFn, shapes: Sequence[str], on_nodes: bool) -> Problem:
    """With `on_nodes` all numbers are exact in binary, so nodes and midpoints hit the zeros."""
    chosen = draw(st.lists(st.sampled_from(shapes), min_size=2, max_size=5))
    if on_nodes:
        step = 2.0 ** draw(st.integers(-3, 5))
        a = step * draw(st.integers(-100, 100))
        gaps = [draw(st.sampled_from([3, 4, 2.5, 5, 3.25])) for _ in chosen]
        *points, last = (a + step * place for place in accumulate([*gaps, 3]))
        b = step * math.ceil(last / step)
    else:
        step = draw(magnitudes(0.02, 2))
        a = rounded(step * draw(decimals(-6, 6, 2)) * draw(st.sampled_from([1, 6])), 3)
        gaps = [draw(magnitudes(2, 9)) + 0.0137 for _ in range(len(chosen) + 1)]
        *points, b = (rounded(a + step * place, 9) for place in accumulate(gaps))
    eps = rounded(step / draw(magnitudes(20, 500)), 2)
    k = draw(SCALES) * draw(st.sampled_from([1, -1]))
    return scan(list(zip(chosen, points)), a, b, step, eps, k)


SCAN_TEXTBOOK = Cases(
    "scan_textbook",
    [
        scan(simple(0.317), -1, 2, 0.1, 1e-3, k=2),
        scan(simple(0.239, 9.761), -2, 12, 0.5, 1e-3, k=0.3),
        scan(simple(-1.13, 0.21, 1.07), -2, 2, 0.1, 1e-3, k=4),
    ],
)
SMOOTH_SCANS = Cases(
    "smooth_scans",
    [
        scan([], 1, 3, 0.1, 0.01, k=2),
        scan(simple(0.99), 1, 3, 0.3, 0.01),  # a zero just outside
        scan(simple(1.207, 1.413, 1.617, 1.821), 1, 2.03, 0.1, 1e-3, k=-1),  # as close as allowed
        scan([(FLAT, 0.37)], -1, 2, 0.3, 1e-4),
        scan(simple(2.13, 4.71), 1, 6, 0.3, 1e-3, k=1e-20),
        scan(simple(2.13, 4.71), 1, 6, 0.3, 1e-3, k=-1e20),
        scan(simple(2.13e-8, 4.71e-8), 1e-8, 6e-8, 3e-9, 1e-11),
        scan(simple(-4.71e8, 2.13e8), -9e8, 6e8, 7e7, 1e5),
        scan(simple(99.513, 100.377), 99, 101, 0.15, 1e-4),
        scan(simple(1000000.513, 1000001.377), 1e6, 1000002, 0.15, 1e-4),
        scan(simple(*(round(1.1 * i + 0.013, 3) for i in range(1, 13))), 0, 15, 0.45, 0.01),
        scan(simple(6.4312, 6.4394), 0, 10, 0.004, 0.001),
        replace(scan(simple(0.4371937), 0, 1, 0.21, 1e-6), patience=10),
    ],
    scans([SIMPLE, SIMPLE, FLAT], on_nodes=False),
    count=12,
)
COARSE_SCANS = Cases(
    "coarse_scans",
    [
        scan([], 1, 3, 5, 0.01, k=-2),
        *(scan(simple(2.13, 4.71), 1, 6, 0.3, eps) for eps in (0.2, 0.7, 9)),
    ],
    edge=True,
)
ZERO_SCANS = Cases(
    "zero_scans",
    [
        scan(simple(-1, 0, 1), -2, 2, 0.25, 1e-3, k=4),
        scan(simple(1.125, 2.0625), 0, 4, 0.25, 1e-3, k=-1),  # hit by a midpoint
        scan(simple(1.125, 2.0625), 0, 4, 0.25, 1e-3),
        *(scan([(TOUCH, 1)], -1, 3, 0.5, 1e-3, k) for k in (1, -1)),
        *(scan(simple(1, 2.3), 1, 5, 0.5, 1e-3, k) for k in (1, -1)),  # zero at the left end
        # Squared, so that a last node which rounds past b sees no change of sign.
        *(scan([(SIMPLE, 2.3), (TOUCH, 5)], 1, 5, 0.5, 1e-3, k) for k in (1, -1)),
        scan([(TOUCH, -1), (FLAT, 0), (TOUCH, 1.1)], -2, 2, 0.25, 1e-3),
        # Any even grid has the centre as a node or as a midpoint.
        *(scan([(shape, 0)], -1, 1, 0.3, 1e-3, k) for shape in (SIMPLE, TOUCH) for k in (1, -1)),
        scan(simple(0.3, 0.7), 0, 1, 0.1, 1e-4),  # on the nodes, but for rounding
    ],
    scans([SIMPLE, TOUCH, FLAT], on_nodes=True),
    count=8,
    edge=True,
)
CUSP_SCANS = Cases(
    "cusp_scans",
    [
        *(
            scan([(shape, point)], -1, 3, 0.5, 1e-3, k)
            for shape in (JUMP, POLE)
            for point in (0.37, 1, 1.25, 1.0625)  # never hit; on a node; on midpoints
            for k in (1, -1)
        ),
        *(scan([(SPIKE, 1)], -1, 3, 0.5, 1e-3, k) for k in (1, -1)),
        *(scan([(shape, 0)], -1, 1, 0.3, 1e-3, k) for shape in (POLE, SPIKE) for k in (1, -1)),
        scan([(SIMPLE, -1.1), (POLE, 0), (SIMPLE, 1.1)], -2, 2, 0.25, 1e-3, k=-2),
    ],
    st.one_of([scans([POLE, JUMP, SPIKE, SIMPLE], on_nodes) for on_nodes in (True, False)]),
    count=8,
    edge=True,
)

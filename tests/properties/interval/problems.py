"""Unimodal functions built around a chosen minimizer, shifted, scaled and lopsided."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace

from hypothesis import strategies as st

from optlabs.authoring import Cases, Formula, Problem, decimals, magnitudes, rounded

from .theory import RATIO, expected_vertices

# Each is 0 at c and nowhere loses digits near it, so comparisons of f stay resolved.
PARABOLA = "{k} * (x - {c}) ** 2"
VEE = "{k} * max({c} - x, {lean} * (x - {c}))"
POWERS = [f"{{k}} * ({{lean}} if x > {{c}} else 1) * abs(x - {{c}}) ** {p}" for p in (0.5, 2, 4)]
SMOOTH = [
    "{k} * (math.expm1({s} * (x - {c})) - {s} * (x - {c}))",
    "{k} * math.log1p(({s} * (x - {c})) ** 2)",
    "{k} * (x - {c}) ** 2 * (3 + {s} * (x - {c}) + ({s} * (x - {c})) ** 2)",
]
Look = tuple[str, float, float, float, float]  # shape, k, lean, s * W, sign of the constant term


def formula(
    shape: str, c: float, k: float = 1, lean: float = 1, s: float = 1, lift: float = 0
) -> Formula:
    text = shape.format(c=c, k=k, lean=lean, s=s)
    text = re.sub(r"(?<![\w.])1(\.0)? \* ", "", text)
    text = f"{text} + {lift}" if lift else text
    return Formula("lambda x: " + text.replace("- -", "+ ").replace("+ -", "- "))


def search(shape: str, c: float, a: float, b: float, eps: float, **parameters: float) -> Problem:
    """Where c lies outside [a, b], f is monotone and the minimizer is an end."""
    args = {"f": formula(shape, c, **parameters), "a": float(a), "b": float(b), "eps": float(eps)}
    return Problem(args, facts={"minimizer": float(min(max(c, a), b))}, max_calls=1000)


def searches(
    shapes: Sequence[str] = (PARABOLA, VEE, *POWERS, *SMOOTH),
    fineness: tuple[float, float] = (20, 1e6),
    within: tuple[float, float] = (0, 1),
    offsets: Sequence[float] = (1, 3, 98),
) -> st.SearchStrategy[Problem]:
    """The ranges are those of W/eps, of the minimizer's share of the interval, and of abs(a)/W."""

    def build(width: float, start: float, place: float, cells: float, look: Look) -> Problem:
        shape, k, lean, bend, sign = look
        a = rounded(width * start, 3)
        b, c = rounded(a + width, 8), rounded(a + width * place, 9)
        eps = max(rounded(width / cells, 3), width / fineness[1] * 1.000001)
        eps = min(eps, width / fineness[0] * 0.999999)
        parameters = {"k": k, "lean": lean, "s": rounded(bend / width, 2)}
        # A constant term costs the digits of its size, so it is at most 1e4 rises over eps.
        f = formula(shape, c, **parameters)
        room = min(1e4 * f(c - eps), 1e4 * f(c + eps), 3 * f(c + width))
        return search(shape, c, a, b, eps, lift=sign * rounded(room, 1), **parameters)

    starts = st.builds(operator.mul, decimals(-1, 1, 2), st.sampled_from(offsets))
    choices = shapes, (1, 0.2, 40, 1e-9, 1e9), (10, 0.1, 3, 100, 0.01), (2, -2, 1, -3), (0, 1, -1)
    looks = st.tuples(*map(st.sampled_from, choices))
    sizes = magnitudes(1e-3, 1e3), starts, decimals(*within), magnitudes(*fineness)
    return st.builds(build, *sizes, looks)


PLAIN = [
    search(PARABOLA, 0.3, 0, 1, 0.01),
    search(PARABOLA, 3.2, 0, 8, 0.05, k=2, lift=-18),
    search(SMOOTH[0], 0.45, -1, 2, 0.001, lift=1),
]
GOLDEN_LEFT = 1 - RATIO
EDGES = [
    *(search(VEE, c, 0, 1, 0.01, lean=lean) for c in (0.1, 0.49, 0.51, 0.9) for lean in (50, 0.02)),
    search(PARABOLA, 1, 2, 5, 0.01, lift=7),  # rising
    search(PARABOLA, 6, 2, 5, 0.07, lift=7),  # falling and positive
    search(VEE, -3, -3, -1, 0.3, lift=-40),
    search(PARABOLA, 0.01, 0, 1, 0.1),
    search(PARABOLA, 0.99, 0, 1, 0.1),
    search(PARABOLA, 0, -1, 1, 0.01),  # ties at every other cut
    search(PARABOLA, 100.3, 99, 101, 0.002),
    search(PARABOLA, 7.9, 0, 8, 1),  # W/eps is a Fibonacci number
    search(VEE, 0.2, 0, 13, 1, lean=0.1),
    *(search(VEE, c, 1, 2, eps, lean=9) for c in (1.02, 1.98) for eps in (0.4, 0.5, 0.7)),
    search(VEE, 1.02, 1, 2, 1, lean=9),  # every point is within eps
    search(VEE, 1.98, 1, 2, 5, lean=9),
    search(VEE, 3.3e-7, 1e-7, 9e-7, 1e-9, lean=4),
    search(PARABOLA, -2.7e7, -5e7, 3e7, 1e5),
    search(PARABOLA, 0.7, 0, 1, 0.002, k=1e-20),
    search(PARABOLA, 0.7, 0, 1, 0.002, k=1e20, lift=1e20),
    search(VEE, 0.49, 0, 1, 0.21, lean=1000),
    search(VEE, 0.51, 0, 1, 0.21, lean=0.001),
]


def tie(left: float, right: float, c: float) -> Problem:
    """A lopsided f on [0, 1] whose values at `left` and `right` are exactly equal."""
    rise = f"max(({c} - x) / {c - left!r}, (x - {c}) / {right - c!r})"
    # Rounded, so that the tie is exact however the probes themselves were rounded.
    return search(f"round({rise}, 12)", c, 0, 1, 0.01)


FINE = [search(VEE, 2.345678, 0, 5, 5e-6, lean=3), search(PARABOLA, 98.7654321, 98, 99, 1e-6)]
TEXTBOOK = Cases("textbook", PLAIN)
# Within a few cuts even two calls per cut meet the budget, so these are kept apart from it.
COARSE = Cases("coarse", [p for p in EDGES if p.b - p.a < 20 * p.eps], edge=True)
UNIMODAL = Cases(
    "unimodal",
    [*(p for p in EDGES if p not in COARSE.examples), tie(GOLDEN_LEFT, RATIO, 0.4), *FINE],
    searches(),
    count=16,
)
# Values that agree to 9 digits and still differ: over eps/2, f moves by 1e5 roundings or more.
_LIFTED = [search(VEE, c, 0, 1, 0.01, lean=3, lift=1e8) for c in (0.13, 0.87)]
LIFTED = Cases("lifted", _LIFTED, edge=True)
_STEEP = [
    # The nearest grid point is not the best one.
    *(search(VEE, c, 0, 1, 0.21, lean=1000) for c in (0.24, 0.32, 0.74, 0.99)),
    *(search(VEE, c, 0, 1, 0.21, lean=0.001) for c in (0.01, 0.26, 0.76)),
    # A step even slightly over eps leaves the minimizer too far from the best point.
    *(search(VEE, c, 0, 1, 0.0995, lean=r) for c, r in ((0.0999, 1e4), (0.9001, 1e-4))),
]


def on_grid(problem: Problem) -> Problem:
    return replace(problem, max_calls=round(30 * (problem.b - problem.a) / problem.eps) + 2000)


GRID_TEXTBOOK = Cases("grid_textbook", [*map(on_grid, PLAIN)])
GRIDS = Cases(
    "grids",
    [*map(on_grid, [*EDGES, *_LIFTED, *_STEEP, search(VEE, 0.77777, 0, 1, 8e-5, lean=3)])],
    searches(fineness=(20, 300)).map(on_grid),
    count=10,
)


def with_delta(problem: Problem, share: float = 0.5) -> Problem:
    delta = min(rounded(share * problem.eps, 12), rounded(0.9 * (problem.b - problem.a)))
    return replace(problem, args={**problem.args, "delta": delta})


DICHOTOMY_TEXTBOOK = Cases("dichotomy_textbook", [with_delta(p, 0.2) for p in PLAIN])
DICHOTOMIES = Cases(
    "dichotomies",
    [
        *map(with_delta, [*EDGES, *_LIFTED, tie(0.4975, 0.5025, 0.498)]),
        *(with_delta(problem, 0.1) for problem in FINE),
        # The minimizer lies between the centre and the worse probe.
        with_delta(search(VEE, 0.52, 0, 1, 0.126, lean=100)),
        with_delta(search(VEE, 0.48, 0, 1, 0.126, lean=0.01)),
    ],
    st.builds(with_delta, searches(), decimals(0.1, 0.5, 2)),
    count=14,
)

# Computing F(n) by plain recursion is right but slow, so one problem alone is fine, and patient.
FIBONACCIS = Cases(
    "fibonaccis",
    [
        *EDGES,
        tie(55 / 144, 89 / 144, 0.4),
        tie(89 / 233, 144 / 233, 0.4),
        *(search(VEE, c, 0, 1, 1 / 56, lean=5) for c in (0.205, 0.215, 0.225, 0.235)),
        replace(FINE[0], patience=10),
    ],
    searches(fineness=(20, 3000)),
    count=16,
)


def walk(shape: str, c: float, x0: float, delta: float, **parameters: float) -> Problem:
    args = {"f": formula(shape, c, **parameters), "x0": float(x0), "delta": float(delta)}
    return Problem(args, facts={"minimizer": float(c)}, max_calls=20_000)


def _walk_in_steps(shape: str, lean: float, delta: float, start: float, away: float) -> Problem:
    x0 = rounded(delta * start)
    return walk(shape, rounded(x0 + delta * away, 8), x0, delta, lean=lean)


WALK_TEXTBOOK = Cases(
    "walk_textbook",
    [walk(PARABOLA, 5, 1, 1), walk(PARABOLA, 180, 100, 0.5), walk(PARABOLA, -9, 2, 1)],
)
WALKS = Cases(
    "walks",
    [
        *(walk(PARABOLA, c, 1, 1) for c in (7, -0.4, 1, 1.3, 1.5, 0.7, 0.5, 3, -3, 2, 900, -900)),
        *(walk(VEE, c, 0, 1, lean=r) for c in (0.9, -0.9, 3.1, 6.9, -7.1) for r in (100, 0.01)),
        walk(PARABOLA, 5.001, 5, 1e-4, k=1e-12),
        walk(VEE, -8e8, 1e8, 1e5, lift=-1e9),
    ],
    st.builds(
        _walk_in_steps,
        st.sampled_from([PARABOLA, VEE, *POWERS]),
        st.sampled_from([10, 0.1, 100, 0.01]),
        magnitudes(1e-3, 100),
        decimals(-100, 100, 0),
        st.builds(operator.mul, st.sampled_from([1, -1]), magnitudes(0.05, 3000)),
    ),
    count=14,
)
# Out of reach of a step that does not grow, which is slow but finds the other brackets.
FAR_WALK = Cases(
    "far_walk", [replace(walk(VEE, 12345.6, 0, 0.01, lean=2), max_calls=2000)], edge=True
)
LONG_WALKS = Cases(
    "long_walks",
    [walk(PARABOLA, c, 2, delta) for c, delta in ((90, 1), (-70, 0.5), (-38, 0.4), (61, 0.25))],
)


def with_middle(problem: Problem, share: float) -> Problem:
    a, b = problem.a, problem.b
    m = rounded(a + share * (b - a), 9)
    return replace(problem, args={"f": problem.f, "a": a, "m": m, "b": b, "eps": problem.eps})


def suits_parabolas(problem: Problem) -> bool:
    """Whether the triple brackets, and the textbook's stop is clear-cut and lands within eps/2."""
    f, c, eps = problem.f, problem.minimizer, problem.eps
    if not f(problem.m) < min(f(problem.a), f(problem.b)):
        return False
    steps = expected_vertices(problem, 0.9 * eps)
    # Wherever a rule that is right to within rounding may stop, the answer must be good.
    stops = [step for step in steps if min(step.moved, abs(step.x - step.middle)) < 1.1 * eps]
    good = all(max(abs(step.x - c), abs(step.middle - c)) < eps / 2 for step in stops)
    # Rounding decides whether a vertex this near the middle point repeats it. If it does not, two
    # points of the next triple all but coincide, and their parabola is noise.
    near = 1e-5 * (problem.b - problem.a)
    doubtful = abs(steps[0].x - problem.m) < near or any(
        abs(step.x - step.middle) < near / 100 for step in steps[:-1]
    )
    return good and steps[-1].moved < eps and not doubtful


TRIPLE_TEXTBOOK = Cases(
    "triple_textbook",
    [
        with_middle(search(PARABOLA, 2, 0, 5, 0.001, lift=1), 0.5),
        with_middle(search(PARABOLA, -1, -3, 5, 0.001, lift=-1), 0.4),
        with_middle(search(SMOOTH[0], 0.45, 0, 1, 0.01), 0.5),
    ],
)
_TRIPLES = [
    with_middle(search(PARABOLA, 0, -1, 2, 0.001), 0.5),
    with_middle(search(PARABOLA, 100.3, 99, 101, 0.01), 0.6),
    with_middle(search(PARABOLA, 0.3, 0, 1, 2), 0.45),
    with_middle(search(SMOOTH[2], 4e-5, 0, 1e-4, 1e-8, s=1e4), 0.3),
    with_middle(search(SMOOTH[0], 4e5, 0, 1e6, 100, s=2e-6), 0.5),
    with_middle(search(SMOOTH[0], 0.4, 0, 1, 1e-4, s=2, k=1e-15), 0.5),
]
# Each takes several vertices, so that the choice of the next triple shows.
_LONG = [
    *(
        with_middle(search(shape, c, -1, 2, eps, s=s), share)
        for shape in (SMOOTH[0], SMOOTH[2])
        for c, s, share in ((0.2, 1, 0.5), (0.9, -1, 0.5), (0.6, 0.5, 0.3), (0.3, -0.5, 0.7))
        for eps in (1e-3, 3e-5)
    ),
    # A worse vertex replaces either end early on; in the last two, the vertices settle slowly.
    *(
        with_middle(search(SMOOTH[2], c, -1, 2, 1e-3, s=s), share)
        for c, s, share in ((0.4, -1, 0.3), (0.6, 1, 0.7), (0.2, -1, 0.4), (0.8, 1, 0.6))
    ),
]
LONG_TRIPLES = Cases("long_triples", [*filter(suits_parabolas, _LONG)])
TRIPLES = Cases(
    "triples",
    [
        # The first vertex is the middle point, and the arithmetic is exact.
        with_middle(search(PARABOLA, 0, -1, 1, 0.001, lift=-1), 0.5),
        *filter(suits_parabolas, _TRIPLES),
    ],
    st.builds(
        with_middle,
        # The textbook's vertex formula squares x, which costs digits far from 0.
        searches(SMOOTH, (100, 1e5), (0.3, 0.7), offsets=(1, 3)),
        decimals(0.3, 0.7, 2),
    ).filter(suits_parabolas),
    count=8,
)

BRENT_HARD = Cases(
    "brent_hard",
    [
        search(PARABOLA, 0.75, 0, 1, 0.1),
        # The first two points tie, from a start at a golden point or at the centre.
        tie(GOLDEN_LEFT, 1 - GOLDEN_LEFT, 0.45),
        tie(0.5 - GOLDEN_LEFT / 2, 0.5, 0.38),
        tie(0.5, 0.5 + GOLDEN_LEFT / 2, 0.62),
        # A short parabolic step that would leave the bracket.
        search(VEE, 0.38, 0, 1, 0.001, lean=10),
        search(VEE, 0.62, 0, 1, 0.001, lean=0.1),
        *(search(p, c, 0, 1, 1e-5, lean=r) for p in POWERS for c, r in ((0.2, 99), (0.7, 0.01))),
        *(search("(x - {c}) ** 8", c, 0, 1, 1e-6) for c in (0.03, 0.45, 0.9)),
        search("(x - {c}) ** 8", 0.964, 0, 1, 2e-6),  # parabolic steps that barely shrink
        *(search("math.cosh({s} * (x - {c})) - 1", c, 0, 1, 1e-5, s=60) for c in (0.1, 0.8)),
    ],
    edge=True,
)
BRENT_PARABOLAS = Cases(
    "brent_parabolas",
    [search(PARABOLA, 2, 0, 5, 1e-5), search(PARABOLA, -7.7, -9, -7, 2e-6, k=3)],
    searches([PARABOLA], (100, 1e6), (0.25, 0.75)),
    count=6,
)
# At this eps, nothing but a vertex comes near the minimizer in a dozen calls.
BRENT_VERTICES = Cases(
    "brent_vertices", [search(PARABOLA, c, -1, 4, 1e-5) for c in (0.45, 1.15, 2.7)]
)
# Concave on both sides of a minimizer near an end: the first parabolas have no minimum.
BRENT_CUSPS = Cases("brent_cusps", [search(POWERS[0], c, 1, 3, 0.001) for c in (1.13, 2.91)])
BRENT_SMOOTH = Cases(
    "brent_smooth",
    [search(shape, c, -1, 2, 1e-5, s=s) for shape in SMOOTH for c, s in ((0, 1), (1.2, -0.7))],
    searches(SMOOTH, (1e5, 1e6), (0.25, 0.75)),
    count=6,
)

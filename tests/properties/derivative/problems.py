"""Smooth convex functions built around a chosen minimizer, shifted, scaled and lopsided."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hypothesis import strategies as st

from optlabs.authoring import Cases, Formula, Problem, decimals, magnitudes, rounded, translatable


class Profile(NamedTuple):
    """F(u), F'(u) and F''(u) as text. Where there is a minimum at 0, F is 0 there."""

    value: str
    slope: str
    curvature: str


# For abs(u) <= 0.1 these five have abs(F''')/(2 F'') < 1, between any two such points.
PARABOLA = Profile("{u} ** 2 / 2", "{u}", "1.0")
EXP = Profile("(math.expm1({u}) - {u})", "math.expm1({u})", "math.exp({u})")
QUARTIC = Profile("({u} ** 2 / 2 + {u} ** 4 / 4)", "({u} + {u} ** 3)", "(1 + 3 * {u} ** 2)")
ARCTAN = Profile(
    "({u} * math.atan({u}) - math.log1p({u} ** 2) / 2)", "math.atan({u})", "1 / (1 + {u} ** 2)"
)
HYPERBOLA = Profile(
    "{u} ** 2 / (1 + math.hypot(1, {u}))", "{u} / math.hypot(1, {u})", "math.hypot(1, {u}) ** -3"
)
# F''(0) = 0: at the minimizer of the first, and away from that of the second.
FLAT = Profile("{u} ** 4 / 4", "{u} ** 3", "3 * {u} ** 2")
TILTED = Profile("({u} ** 4 / 4 + 2 * {u})", "({u} ** 3 + 2)", "3 * {u} ** 2")
# Newton's iterates from 3 settle into a cycle, so nothing overflows to end the run.
CYCLING = Profile("", "(math.atan({u}) + 0.05 * {u})", "(1 / (1 + {u} ** 2) + 0.05)")
# The left side is so gentle that a trial there meets a coarse stop while it raises F.
LEANING = Profile(
    "(math.hypot(1, {u}) + 0.9 * {u})", "({u} / math.hypot(1, {u}) + 0.9)", HYPERBOLA.curvature
)
BOTTOMLESS = Profile("(math.exp({u}) + {u})", "(math.exp({u}) + 1)", "math.exp({u})")
ROOTS = {TILTED: -(2 ** (1 / 3)), LEANING: -0.9 / math.sqrt(0.19), BOTTOMLESS: -math.inf}


@dataclass(frozen=True)
class Curve:
    """f'(x) = k F'(u) with u = (x - c)/s. k and s have one sign; a negative one mirrors F."""

    profile: Profile
    c: float = 0
    s: float = 1
    k: float = 1
    lift: float = 0

    @property
    def minimizer(self) -> float:
        return self.c + self.s * ROOTS.get(self.profile, 0.0)

    def _formula(self, factor: float, text: str, lift: float = 0) -> Formula:
        shifted = f"(x - {self.c})" if self.c else "x"
        u = shifted if self.s == 1 else f"({shifted} / {self.s})"
        text = text.replace("({u})", u if u != "x" else "(x)").format(u=u)
        factor = rounded(factor, 14)
        if factor != 1:
            text = f"{factor!r} * {text}".replace(" * 1 /", " /").removesuffix(" * 1.0")
        text = f"{text} + {lift}" if lift else text
        return Formula("lambda x: " + text.replace("- -", "+ ").replace("+ -", "- "))

    def formulas(self, *names: str) -> dict[str, Formula]:
        known = {
            "f": (self.k * self.s, self.profile.value, self.lift),
            "df": (self.k, self.profile.slope, 0),
            "d2f": (self.k / self.s, self.profile.curvature, 0),
        }
        return {name: self._formula(*known[name]) for name in names}


@st.composite
def placements(draw: st.DrawFn, profile: Profile) -> Curve:
    """abs(c) <= 90 abs(s), so float64 resolves u to 2e-14: far finer than any stop asks."""
    s = draw(st.sampled_from([1, -1, 2, -2, 5, -5])) * 10.0 ** draw(st.integers(-3, 3))
    c = rounded(s * draw(decimals(-3, 3, 2)) * draw(st.sampled_from([1, 30])))
    return Curve(profile, c, rounded(s))


# Methods that keep a bracket


def search(curve: Curve, a: float, b: float, eps: float) -> Problem:
    """Where the curve's own minimizer lies outside [a, b], f' keeps one sign."""
    args = {**curve.formulas("df"), "a": float(a), "b": float(b), "eps": float(eps)}
    facts = {"minimizer": float(min(max(curve.minimizer, a), b))}
    return Problem(args, facts=facts, max_calls=6000)


@st.composite
def searches(draw: st.DrawFn, inside: bool = True) -> Problem:
    """The ends have abs(u) <= 3 and the stop is at abs(u) >= 1e-9: under 200 chords reach it."""
    curve = draw(placements(draw(st.sampled_from([EXP, QUARTIC, ARCTAN, HYPERBOLA, PARABOLA]))))
    near, far = draw(decimals(0.01, 1, 2)), draw(decimals(1.5, 3, 2))
    side = draw(st.sampled_from([1, -1])) * curve.s
    a, b = sorted(rounded(curve.c + side * u, 10) for u in (-near if inside else near / 2, far))
    eps = rounded((b - a) / draw(magnitudes(0.5, 9e5)), 2)
    k = rounded(eps / draw(magnitudes(1.1e-9, 0.1 if inside else 1e-3)), 2)
    return search(replace(curve, k=math.copysign(k, curve.s)), a, b, eps)


SEARCH_TEXTBOOK = Cases(
    "search_textbook",
    [
        search(Curve(PARABOLA, 0.3, k=2), -0.5, 1.25, 1e-4),
        search(Curve(QUARTIC, 1.2), 0.25, 2, 1e-3),
        search(Curve(EXP, 0.45), -1, 2, 1e-5),
    ],
)
SEARCHES = Cases(
    "searches",
    [
        search(Curve(EXP, 2.3, k=5000), 1, 4, 1e-4),  # steep: a narrow bracket is not enough
        search(Curve(EXP, -2.3, -1, -5000), -4, -1, 1e-4),
        search(Curve(QUARTIC, 5.4, k=0.002), 3, 7, 1e-5),  # gentle: the stop comes early
        search(Curve(ARCTAN, 1.7), -6, 30, 1e-4),  # both ends move, and secants fly off
        search(Curve(ARCTAN, -1.7), -30, 6, 1e-4),
        search(Curve(EXP), -1, 5.4, 1e-5),  # 478 chords
        search(Curve(QUARTIC, 0.123456789, k=2e8), -0.4, 0.5, 1e-5),  # over 40 halvings
        search(Curve(FLAT, 0.4), 0, 1, 1e-3),
        search(Curve(EXP, 3.3e-10, 1e-9, 1e-10), 1e-10, 9e-10, 1e-15),
        search(Curve(EXP, -2.7e8, 2e8, 1e12), -5e8, 3e8, 1e4),
        search(Curve(QUARTIC, 98.7654), 98, 99, 1e-6),
        search(Curve(EXP, 0.3, k=1e4), 0, 1, 5),  # eps exceeds the width
        search(Curve(EXP, 0.3), 0, 1, 5),  # every point meets the stop
        search(Curve(ARCTAN, 3), 1, 5, 1e-3),  # f' is exactly 0 at the first point
        search(Curve(QUARTIC, 2), 1, 5, 1e-3),
        search(Curve(EXP, 1.0001), 1, 3, 1e-3),  # an end meets the stop
        search(Curve(EXP, 2.9999), 1, 3, 1e-3),
        search(Curve(EXP, 1.002), 1, 3, 1e-3),  # an end nearly does
        search(Curve(EXP, 2.998), 1, 3, 1e-3),
        # eps is just either side of abs(f') at the first centre, and at the first chord's zero.
        *(search(Curve(PARABOLA, 2.25), 1, 3, eps) for eps in (0.2499, 0.2501)),
        *(search(Curve(QUARTIC, 3), 2, 5, eps) for eps in (0.6249, 0.6251)),
    ],
    searches(),
    count=20,
)
ONE_SIGN = Cases(
    "one_sign",
    [
        search(Curve(PARABOLA, 1, k=2), 2, 5, 1e-3),
        search(Curve(PARABOLA, 6, k=2), 2, 5, 1e-3),
        search(Curve(EXP, 4), -3, -1, 1e-4),
        search(Curve(ARCTAN, -9), -3, -1, 1e-4),
        search(Curve(EXP, 1.99), 2, 5, 1e-3),
        search(Curve(EXP, 5.01), 2, 5, 1e-3),
        search(Curve(EXP, 0, 1e-9, 1e-12), 1e-10, 9e-10, 1e-15),
        search(Curve(EXP, 800), 2, 5, 1e-3),  # f' rounds to -1 throughout: the chord is level
        search(Curve(QUARTIC, 2), 2, 5, 1e-3),  # f' is exactly 0 at an end
        search(Curve(QUARTIC, 5), 2, 5, 1e-3),
    ],
    searches(inside=False),
    count=6,
)


# Methods that follow a path


def descent(
    method: str, curve: Curve, x0: float, eps: float, max_iter: int | None = None, **facts: Any
) -> Problem:
    names = ("f", "df", "d2f") if method == "marquardt" else ("df", "d2f")
    return Problem(
        {**curve.formulas(*names), "x0": float(x0), "eps": float(eps)},
        options={} if max_iter is None else {"max_iter": max_iter},
        facts={"minimizer": curve.minimizer, "scale": abs(curve.s), **facts},
        max_calls=10_000,
    )


# From each of these values of u, to two decimals, the method needs under a third of max_iter.
# Widen with care: on ARCTAN from 19.11, Marquardt's method zigzags for over 900 trials.
STARTS: dict[str, dict[Profile, tuple[float, float]]] = {
    "newton": {EXP: (-3, 8), ARCTAN: (-1.38, 1.38), HYPERBOLA: (-0.95, 0.95)},
    "newton_raphson": {EXP: (-1.4, 8), ARCTAN: (-3.2, 3.2), HYPERBOLA: (-1.7, 1.7)},
    "marquardt": {EXP: (-6, 8), ARCTAN: (-18, 18), HYPERBOLA: (-4, 4)},
}


@st.composite
def descents(draw: st.DrawFn, method: str, profiles: tuple[Profile, ...]) -> Problem:
    curve = draw(placements(draw(st.sampled_from(profiles))))
    u = draw(decimals(*STARTS[method].get(curve.profile, (-10, 10)), 2))
    k = draw(st.sampled_from([1, 0.2, 40, 1e-9, 1e9]))
    stop = draw(magnitudes(1e-10, 1e-2))
    # Every trial changes F by over stop^2/1e5, and this constant rounds it by under stop^2/1e9.
    lift: float = draw(st.sampled_from([0, 1, -1])) if method == "marquardt" else 0
    lift *= rounded(k * abs(curve.s) * min(1e6 * stop**2, 100), 1)
    curve = replace(curve, k=math.copysign(k, curve.s), lift=lift)
    return descent(method, curve, rounded(curve.c + curve.s * u, 12), rounded(k * stop, 2))


CURVED = (EXP, ARCTAN, QUARTIC, HYPERBOLA)
Row = tuple[Curve, float, float]  # the curve, x0 and eps

PLAIN: list[Row] = [
    (Curve(PARABOLA, 2, k=2), 0.5, 1e-6),
    (Curve(ARCTAN, k=3), 1, 1e-7),
    (Curve(EXP, 0.45), 2, 1e-5),
]
EDGES: list[Row] = [
    (Curve(FLAT, 2.3, k=1e15), 4, 1e-4),  # steep: a short step is not enough
    (Curve(EXP, 2.3, k=5000), 4, 1e-4),
    (Curve(EXP, -2.3, -1, -5000), -4, 1e-4),
    (Curve(QUARTIC, 5.4, k=0.002), 1, 1e-5),  # gentle: the stop comes early
    (Curve(QUARTIC, 1.5, k=1e9), 3, 1e-3),
    (Curve(EXP, 7), 7.0001, 1e-3),  # x0 meets the stop
    (Curve(EXP, 7), 7.0011, 1e-3),  # x0 nearly does
    (Curve(EXP, 7), 7, 1e-3),
    (Curve(FLAT, -2), -2, 1e-6),  # x0 meets the stop, and f'' is 0 there
    (Curve(FLAT, -2), 1, 1e-9),
    (Curve(PARABOLA, 2, k=2), 0, 1e-6),  # Newton's step lands exactly on the minimizer
    (Curve(PARABOLA, -4), 3, 1e-4),
    (Curve(EXP, 0.7, k=1e-20), 2, 1e-27),
    (Curve(EXP, 0.7, k=1e20), -0.5, 1e13),
    (Curve(ARCTAN, 3.3e-10, 1e-10), 4.5e-10, 1e-8),
    (Curve(ARCTAN, -2.7e8, 1e8), -1.5e8, 1e-8),
    (Curve(QUARTIC, 1e6), 1e6 + 2, 1e-5),
    (Curve(TILTED), -3, 1e-5),
    *((Curve(PARABOLA, 2), 2.25, eps) for eps in (0.2499, 0.2501)),  # either side of abs(f'(x0))
]
OWN: dict[str, list[Row]] = {
    # Runs that get worse before they get better.
    "newton": [(Curve(EXP, 1), -2, 1e-8), (Curve(ARCTAN), 1.39, 1e-7), (Curve(TILTED), 2, 1e-8)],
    # Starts from which Newton's method diverges.
    "newton_raphson": [(Curve(ARCTAN), 3, 1e-7), (Curve(ARCTAN, 4), 2, 1e-9)],
    # Runs with trials to discard, and runs on which f is negative or large.
    "marquardt": [
        *((Curve(ARCTAN), x0, 1e-7) for x0 in (10, 30, -100)),
        (Curve(EXP, 1), -5, 1e-6),
        (Curve(LEANING), 30, 0.2),
        (Curve(ARCTAN, 2, lift=-500), -8, 1e-3),
        (Curve(ARCTAN, 2, lift=500), 12, 1e-3),
        *((Curve(ARCTAN, k=k), 30, 1e-7 * k) for k in (1e-20, 1e20)),  # mu has the scale of f''
    ],
}
# Values of eps just either side of f' after one step on FLAT from 3.
CLOSE_CALLS = {
    "newton": (7.999, 8.001),
    "newton_raphson": (9.007, 9.009),
    "marquardt": (24.61, 24.63),
}


def textbook(method: str) -> Cases:
    return Cases(f"{method}_textbook", [descent(method, *row) for row in PLAIN])


# Starts so far out that a trial fails.
RETRIES = Cases(
    "retries",
    [descent("marquardt", Curve(ARCTAN, 1), x0, 1e-6) for x0 in (-44, -29, 23, 31, 36, 52, 61, 75)],
)


def converging(method: str) -> list[Cases]:
    close = [(Curve(FLAT), 3, eps) for eps in CLOSE_CALLS[method]]
    examples = [descent(method, *row) for row in (*OWN[method], *EDGES, *close)]
    runs = Cases(f"{method}_runs", examples, descents(method, (*CURVED, PARABOLA, FLAT)), count=20)
    return [RETRIES, runs] if method == "marquardt" else [runs]


QUADRATICS = Cases(
    "quadratics",
    [descent("newton", Curve(PARABOLA, -3, k=0.5), 40, 1e-6)],
    descents("newton", (PARABOLA,)),
    count=6,
)
LOCAL = Cases(
    "local",
    [descent("newton", Curve(profile, 2), 2.9, 1e-12) for profile in CURVED],
    descents("newton", CURVED),
    count=8,
)

_NO_CURVATURE = translatable("f'' is 0 at x0")
_DIVERGES = translatable("The iterates from this x0 diverge")
_TOO_SLOW = translatable("The steps from this x0 are too short to arrive within max_iter")
HOPELESS: dict[str, list[tuple[Curve, float, str]]] = {
    "newton": [
        (Curve(ARCTAN), 1.5, _DIVERGES),
        (Curve(HYPERBOLA, 5), 3, _DIVERGES),
        (Curve(TILTED), 0, _NO_CURVATURE),
        (Curve(TILTED, 4), 5, translatable("f'' is 0 at the first iterate after x0")),
        (Curve(CYCLING), 3, translatable("The iterates from this x0 fall into a cycle")),
    ],
    "newton_raphson": [
        (Curve(ARCTAN), 5, _DIVERGES),
        (Curve(ARCTAN, 2), -1.5, _DIVERGES),
        (Curve(TILTED), 0, _NO_CURVATURE),
        (Curve(EXP), -3, _TOO_SLOW),
    ],
    "marquardt": [
        (Curve(TILTED), 0, translatable("Both f'' and mu are 0 at x0")),
        (Curve(BOTTOMLESS), 1, translatable("f has no minimum")),
    ],
}


def hopeless(method: str) -> Cases:
    rows = HOPELESS[method]
    return Cases(
        f"{method}_hopeless", [descent(method, c, x0, 1e-7, why=w) for c, x0, w in rows], edge=True
    )


# The curve, x0, eps, the steps or trials that the run needs, and values of max_iter to pass.
# In each run the last two values of abs(f') lie over 5% from eps, so rounding decides no count.
COUNTED: dict[str, list[tuple[Curve, float, float, int, tuple[int | None, ...]]]] = {
    "newton": [
        (Curve(ARCTAN), 1, 1e-7, 4, (1, 3, 5)),
        (Curve(EXP), 96, 1e-3, 99, (None,)),
        (Curve(EXP), 98, 1e-3, 101, (None, 150)),
    ],
    "newton_raphson": [
        (Curve(ARCTAN), 3, 1e-7, 5, (1, 4, 6)),
        (Curve(EXP), 85, 1e-3, 99, (None,)),
        (Curve(EXP), 86, 5e-4, 101, (None, 150)),
    ],
    "marquardt": [
        (Curve(ARCTAN), 1, 1e-7, 10, (1, 9, 11)),
        (Curve(ARCTAN), 30, 1e-7, 13, (10, 12, 14)),  # five of the trials are discarded
        (Curve(EXP), 340, 1e-3, 499, (None,)),
        (Curve(EXP), 341, 5e-4, 501, (None, 600)),
    ],
}


def limited(method: str) -> Cases:
    examples = [
        descent(method, curve, x0, eps, max_iter, needs=needs)
        for curve, x0, eps, needs, limits in COUNTED[method]
        for max_iter in limits
    ]
    return Cases(f"{method}_limited", examples, edge=True)

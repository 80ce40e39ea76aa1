"""The problems of the line search and the three methods, each built around a chosen minimizer."""

from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import (
    Cases,
    Formula,
    Problem,
    bowl,
    magnitudes,
    needing,
    norm,
    offset_for,
    reflection,
    rounded,
    spectra,
    spread,
    tidy,
    translatable,
    unsolvable,
    vectors,
    with_spectrum,
)

# A course keeps the problems that it has stored. A new name, as "rays.2", has them drawn again.

# line_search. Each shape is unimodal with its minimum, 0, at a = c, and is of size 1 at a = 0.

SHAPES = {
    "parabola": "(a / {c} - 1) ** 2",
    "steep right": "max(1 - a / {c}, 30 * (a / {c} - 1))",
    "steep left": "max(1 - a / {c}, 0.03 * (a / {c} - 1))",
    "quartic": "(a / {c} - 1) ** 4",
    "cusp": "abs(a / {c} - 1) ** 0.5",
    "shelf": "math.log1p((a / {c} - 1) ** 2)",
}


def ray(shape: str, c: float, tol: float, scale: float = 1, level: float = 0) -> Problem:
    source = ("" if scale == 1 else f"{scale:g} * ") + SHAPES[shape].format(c=f"{c:.10g}")
    if level and shape != "quartic":  # a level would hide the quartic's flat bottom in rounding
        source += f" {'+' if level > 0 else '-'} {abs(level) * scale:g}"
    return Problem({"phi": Formula(f"lambda a: {source}"), "tol": tol}, facts={"minimizer": c})


def _drawn_ray(shape: str, c: float, share: float, scale: float, level: int) -> Problem:
    return ray(shape, c, rounded(c * share, 2), scale, level)


def _tied_ray() -> Problem:
    """A lopsided V that is exactly 1 at both golden probes of [0, 1], however they are rounded."""
    left, right = 0.58 - (3 - 5**0.5) / 2, (5**0.5 - 1) / 2 - 0.58
    phi = Formula(f"lambda a: round(max((0.58 - a) / {left}, (a - 0.58) / {right}), 13)")
    return Problem({"phi": phi, "tol": 1e-4}, facts={"minimizer": 0.58})


RAY_TEXTBOOK = Cases(
    "textbook rays.2",
    [ray("parabola", 0.3, 1e-4), ray("parabola", 3.4, 1e-4, 3, 1), ray("quartic", 0.7, 1e-3)],
)
RAYS = Cases(
    "rays.2",
    [
        ray("parabola", 1000.0, 1e-3),
        ray("parabola", 1e-4, 1e-10),
        ray("parabola", 0.37, 1e-6, 1e-15),
        ray("parabola", 41.0, 1e-4, 1e15, -2),
        ray("steep left", 1.3e-4, 1e-9),
        ray("steep right", 870.0, 1e-3),
        ray("cusp", 1.234567e-4, 2e-10),
        ray("cusp", 0.002, 0.01),
        ray("shelf", 600.0, 50.0),
        ray("shelf", 730.0, 1e-3, 1e-6),
        _tied_ray(),
        # Equal values at two of the usual bracketing points.
        *(ray("parabola", c, 1e-5) for c in (0.5, 1.0, 1.5, 2.0, 3.0)),
        # Lopsided on either side, and sweeping across the last bracket. A result that is just
        # outside tol shows on only a few of these, and which they are depends on the first bracket.
        *(
            ray(shape, rounded(0.011 * 1.19**k, 3), rounded(0.0004 * 1.17**k, 2))
            for k in range(60)
            for shape in ("steep left", "steep right")
        ),
    ],
    st.builds(
        _drawn_ray,
        st.sampled_from(list(SHAPES)),
        magnitudes(0.01, 50),
        magnitudes(1.1e-6, 9e-6),
        magnitudes(1e-3, 1e3),
        st.integers(-3, 3),
    ),
    count=12,
)


# steepest_descent and bfgs. Most problems bring a search, so that they do not need line_search.


def _own(*args: Any, **options: Any) -> Problem:
    """A bowl with search left out. It takes at most 10 steps, and each may make 300 calls."""
    return replace(bowl(*args, search="own", **options), max_calls=3000)


def _constant(*args: Any, step: float, **options: Any) -> Problem:
    """A bowl with a constant step size. It takes at most 40 steps, and each may make 25 calls."""
    return replace(bowl(*args, search=step, **options), max_calls=1000)


def _around(steps: int, problem: Problem) -> list[Problem]:
    """A run that takes this many steps, allowed one fewer and one more."""
    return [needing(steps, problem, steps + spare) for spare in (-1, 1)]


def _drawn_bowl(
    spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray, share: float, level: int
) -> Problem:
    # The second bound keeps s @ y, about eps**2 / M, above 1e-8, so that no update is skippable.
    # The first is over 1e-6 * sqrt(M * abs(level)), below which rounding hides the fall of f.
    eps = rounded(max(share * spectrum.min(), 1e-4 * spectrum.max() ** 0.5), 2)
    return bowl(spectrum, c, offset, eps, rounded(level * spectrum.min(), 2))


def _drawn_constant(
    spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray, step: float, restart: int = 0
) -> Problem:
    # The eigenvalues of h @ A stay between those of A and 1, here in [0.4, 2.4], whatever is
    # restarted or skipped. So a constant step from 0.5 to 0.7 leaves at most 0.8 of the error.
    options: dict[str, Any] = {"restart": restart} if restart else {}
    eps = rounded(0.01 * norm(offset[: len(spectrum)]), 1)
    return _constant(spectrum, c, offset, eps, step=step, **options)


def _drawn_own(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    return _own(spectrum, c, offset, rounded(0.02 * spectrum.max(), 1))


CENTRE, AWAY = (1.5, -2, 0.5, 3, -1, 2), (3, 1, -2, 2.5, -1.5, 1)
# Gradients at x0 for eps = 0.01: none; just over; over, though no component is; just under;
# under, though the components add up to more.
NEAR_THE_STOP = ([0, 0], [0.0102, 0], [0.008, -0.007], [0.0098, 0], [0.007, -0.006])

BOWL_TEXTBOOK = Cases(
    "textbook bowls.2",
    [
        bowl([2, 4], [1, -2], [2, 3], 1e-4),
        bowl([2, 10], [0, 0], [5, 1], 1e-3, 3),
        bowl([1, 2, 4], [1, 2, 3], [-1, -2, -3], 1e-4),
    ],
)
BOWLS = Cases(
    "bowls.2",
    [
        *(bowl([1, 3], CENTRE, offset_for([1, 3], g), 0.01) for g in NEAR_THE_STOP),
        bowl([3, 3], CENTRE, AWAY, 1e-3, -7),
        bowl([3, 3], CENTRE, [4e-10, -3e-10], 1e-9),
        bowl([1, 9], CENTRE, offset_for([1, 9], reflection(2) @ [9, 9]), 2.0),  # the slowest start
        bowl([0.002, 0.008], CENTRE, [30, 10], 1e-4),
        bowl([200, 900], CENTRE, AWAY, 5.0, 1000),
        bowl([200, 900], CENTRE, offset_for([200, 900], [3, -2]), 5.0),  # a coarse eps, met at x0
        bowl([1, 4], [2e4, -3e4], AWAY, 1e-3),
        bowl([1, 3], [2e4, -3e4], offset_for([1, 3], [0.0102, 0]), 0.01),
        bowl([2, 5], CENTRE, [1e-4, 3e-4], 1e-9),
        bowl(spread(6, 1, 8), CENTRE, AWAY, 0.05, -10),
    ],
    st.builds(
        _drawn_bowl,
        spectra(5, magnitudes(0.05, 20), 6),
        vectors(50),
        vectors(20),
        magnitudes(1e-3, 0.03),
        st.integers(-20, 20),
    ),
    count=3,
)

_MILD = spectra(4, magnitudes(0.4, 0.6), 4)
_STEPS = st.sampled_from([0.5, 0.6, 0.7])
_CONSTANT = st.builds(_drawn_constant, _MILD, vectors(50), vectors(20), _STEPS)
CONSTANT_STEPS = Cases(
    "constant steps.2",
    [
        _constant([0.5, 1, 1.6], CENTRE, AWAY, 0.01, step=1.0),
        _constant([0.4, 0.9], CENTRE, AWAY, 1e-3, step=1.5),
        _constant([0.5, 1.5], CENTRE, [0.4, 0.3], 1e-3, quartic=True, step=0.5),
        _constant([0.5, 1, 2], CENTRE, [6e-4, 3e-4, -6e-4], 1e-5, step=0.5),  # s @ y nears 1e-10
        _constant([0.8, 1.2], CENTRE, AWAY, 0.02, step=0.15),  # over thirty steps
    ],
    _CONSTANT,
    count=3,
)
# An exact search would hide a wrong update, so most problems of bfgs come without one.
INEXACT_STEPS = Cases("inexact steps", strategy=_CONSTANT, count=9)
RESTARTS = Cases(
    "restarts.2",
    [
        *(_constant([0.5, 1, 2], CENTRE, AWAY, 0.01, step=0.6, restart=r) for r in (1, 5)),
        bowl([1, 2, 4, 7], CENTRE, AWAY, 0.1, restart=2),
        _constant([0.5, 2], CENTRE, AWAY, 1e-2, step=0.5, restart=None),
    ],
    st.builds(_drawn_constant, _MILD, vectors(50), vectors(20), _STEPS, st.integers(2, 3)),
    count=4,
)
# The minimum is 0, it lies near the origin, and eps is coarse: so even a bracketing phase that
# starts from a step of 1e-12 sees x move and f fall.
_CLOSE = (0.01, -0.02, 0.005)
OWN_SEARCHES = Cases(
    "own searches at each scale",
    [
        _own([2, 6], _CLOSE, AWAY, 0.1),
        _own([0.002, 0.006], _CLOSE, [9, -6], 1e-3),
        _own([0.1, 0.2], _CLOSE, AWAY, 0.02),
        _own([150, 400, 250], _CLOSE, AWAY, 20.0),
        _own([0.5, 1, 2], _CLOSE, [1, 0.5, -1], 0.1, quartic=True),
    ],
)
DRAWN_OWN_SEARCHES = Cases(
    "drawn own searches",
    strategy=st.builds(_drawn_own, spectra(4, magnitudes(0.05, 80), 3), vectors(0.02), vectors(4)),
    count=2,
)
OWN_SEARCH_RESTARTS = Cases(
    "own search with restarts", [_own([1, 2, 5], _CLOSE, AWAY, 0.3, restart=2)], edge=True
)

# max_iter ends the run before anything overflows: past that, float64 resolves no promise.
_RUNAWAY = unsolvable(
    translatable("With a constant step size of 3 the iterates diverge"),
    bowl([1, 2], CENTRE, AWAY, 1e-3, search=3.0, max_iter=20),
)
RUNAWAYS = Cases("runaways.2", [_RUNAWAY], edge=True)


def _long_run(steps: int, **options: Any) -> Problem:
    """A run of this many steps under the default max_iter: each leaves 0.997 of the error."""
    eps = rounded(5 * 0.997 ** (steps - 0.5), 4)
    problem = bowl([1, 1], [0, 0], [3, 4], eps, search=0.003, **options)
    args = {**problem.args, "grad": Formula("lambda x: x", 2)}  # the same, at less cost a call
    return replace(needing(steps, problem), args=args, max_calls=20 * steps, patience=3)


# From its slowest start the gradient's norm shrinks by exactly q a step: 12.73 * 0.8**k.
_ZIGZAG = bowl([1, 9], CENTRE, offset_for([1, 9], reflection(2) @ [9, 9]), 3.0)
DESCENT_LIMITS = Cases(
    "limits of steepest descent.2", [*_around(7, _ZIGZAG), _long_run(1003)], edge=True
)
# With five distinct eigenvalues, and a start that has a share of each, BFGS needs five steps.
BFGS_LIMITS = Cases(
    "limits of bfgs.2",
    [
        *_around(5, bowl(spread(5, 1, 30), CENTRE, reflection(5) @ np.ones(5), 1e-2)),
        _long_run(503, restart=10),  # the restarts spare a solution that stores every s and y
    ],
    edge=True,
)


# newton


def _newton(
    sources: tuple[str, str],
    x0: ArrayLike,
    eps: float,
    options: dict[str, Any],
    facts: dict[str, Any],
    **constants: Any,
) -> Problem:
    start = tidy(x0)
    grad, hess = (Formula(f"lambda x: {source}", len(start), **constants) for source in sources)
    args = {"grad": grad, "hess": hess, "x0": start, "eps": eps}
    return Problem(args, options, facts, max_calls=2000)


def quadratic(a: ArrayLike, c: ArrayLike, offset: ArrayLike, eps: float, **options: Any) -> Problem:
    a = tidy(a)
    c, offset = tidy(c)[: len(a)], tidy(offset)[: len(a)]
    return _newton(("A @ (x - c)", "A"), c + offset, eps, options, {"minimizer": c}, A=a, c=c)


def valley(
    weights: ArrayLike, c: ArrayLike, offset: ArrayLike, eps: float, **options: Any
) -> Problem:
    """f = sum(w * (exp(z) - z)), where z = R @ (x - c) and R is a reflection."""
    w = tidy(weights)
    c, offset = tidy(c)[: len(w)], tidy(offset)[: len(w)]
    sources = ("R @ (w * np.expm1(R @ (x - c)))", "R @ np.diag(w * np.exp(R @ (x - c))) @ R")
    facts = {"minimizer": c, "R": reflection(len(w)), "m": float(w.min())}
    return _newton(sources, c + offset, eps, options, facts, R=facts["R"], w=w, c=c)


def _wells(x0: ArrayLike) -> Problem:
    """f = sum((x**2 - 1)**2): minima at the corners of a square, a maximum at its centre."""
    return _newton(("4 * x * (x**2 - 1)", "np.diag(12 * x**2 - 4)"), x0, 1e-7, {}, {})


def _arctan(slope: float, **options: Any) -> Problem:
    sources = (f"np.arctan(x) + {slope} * x", f"np.diag(1 / (1 + x**2) + {slope})")
    return _newton(sources, [3, 0.5], 1e-6, options, {})


def _zero_row() -> Problem:
    """f = (x - 1)**2 + (x * y)**2 + y / 2, whose Hessian has a zero row where x = 0."""
    sources = (
        "np.array([2 * (x[0] - 1) + 2 * x[0] * x[1] ** 2, 2 * x[0] ** 2 * x[1] + 0.5])",
        "2 * np.array([[1 + x[1] ** 2, 2 * x[0] * x[1]], [2 * x[0] * x[1], x[0] ** 2]])",
    )
    return _newton(sources, [0, 0], 1e-6, {}, {})


def _slow(steps: int, max_iter: int | None = None) -> Problem:
    """The gradient's norm starts at 5, and each step leaves 0.9 of it."""
    eps = rounded(5 * 0.9 ** (steps - 0.5), 3)
    return needing(steps, quadratic(np.eye(2), CENTRE, [3, 4], eps, step=0.1), max_iter)


def _drawn_quadratic(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    # One step is enough even for a solver that leaves a residual of 1e-6.
    return quadratic(with_spectrum(spectrum), c, offset, rounded(1e-4 * spectrum.max(), 1))


def _drawn_saddle(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    signed = spectrum * np.where(np.arange(len(spectrum)) % 2, 1, -1)
    return quadratic(with_spectrum(signed), c, offset, rounded(1e-4 * spectrum.max(), 1))


def _drawn_valley(
    weights: np.ndarray, c: np.ndarray, z: np.ndarray, share: float, **options: Any
) -> Problem:
    # z starts 0.1 or more from 0, in [-0.4, 1], from where even a frozen Hessian converges.
    n = len(weights)
    offset = np.round(reflection(n) @ np.where(z < 0, 0.3 * z - 0.1, 0.9 * z + 0.1)[:n], 3)
    # Rounding x, of size 50, moves the gradient by under 1e-12 of the least weight.
    return valley(weights, c, offset, rounded(share * weights.min(), 1), **options)


_CURVATURES = spectra(6, magnitudes(1e-3, 1e3), 1000)
_WEIGHTS = spectra(4, magnitudes(0.01, 100), 20)
_SMALL = with_spectrum([1, 3])

NEWTON_TEXTBOOK = Cases(
    "textbook newton.2",
    [
        quadratic(np.diag([2, 4]), [1, -2], [2, 3], 1e-4),
        quadratic([[4, 1], [1, 3]], [0, 0], [5, 1], 1e-4),
        valley([1, 2], [1, 2], [0.3, -0.2], 1e-4),
    ],
)
QUADRATICS = Cases(
    "quadratics.2",
    [
        *(quadratic(_SMALL, CENTRE, offset_for([1, 3], g), 0.01) for g in NEAR_THE_STOP),
        quadratic(with_spectrum([1e-6, 2e-6, 5e-6]), CENTRE, AWAY, 1e-9),
        quadratic(with_spectrum([1e8, 7e8]), CENTRE, AWAY, 1e4),
        quadratic(_SMALL, [2e4, -3e4], [-2e4, 3e4], 1.0),
        quadratic(_SMALL, [2e4, -3e4], [0.003, 0.001], 1e-6),
        quadratic(_SMALL, [2e4, -3e4], offset_for([1, 3], [0.0102, 0]), 0.01),
        quadratic(with_spectrum([1, 1e5]), CENTRE, AWAY, 0.5),
    ],
    st.builds(_drawn_quadratic, _CURVATURES, vectors(50), vectors(10)),
    count=3,
)
VALLEYS = Cases(
    "valleys.2",
    [
        valley([1, 3], CENTRE, reflection(2) @ [1, -0.4], 1e-8),
        valley([2, 1, 5], CENTRE, reflection(3) @ [0.8, 0.5, -0.3], 1e-10),
        valley([2e3, 6e3], CENTRE, reflection(2) @ [1, -0.4], 0.5),  # steps shorter than eps
        valley([1, 3], CENTRE, reflection(2) @ [-2, 0.5], 1e-7),  # the first step raises f
    ],
    st.builds(_drawn_valley, _WEIGHTS, vectors(50), vectors(1), magnitudes(1e-8, 1e-5)),
    count=10,
)
LONG_RUN = Cases("long run of newton", [_slow(55)], edge=True)
DAMPED = Cases(
    "damped steps.2",
    [
        quadratic(_SMALL, CENTRE, AWAY, 1e-3, step=0.5),
        valley([1, 3], CENTRE, [0.5, -0.3], 1e-3, step=1.4),
        valley([2, 1, 5], CENTRE, [1, 0.5, -1], 0.2, step=0.2),
    ],
    st.builds(
        _drawn_valley,
        _WEIGHTS,
        vectors(50),
        vectors(1),
        magnitudes(1e-3, 1e-2),
        step=st.sampled_from([0.5, 0.3, 0.8, 0.95]),
    ),
    count=3,
)
SADDLES = Cases(
    "saddles.2",
    [
        _wells([0.3, 1.2]),
        _wells([0.3, -0.2]),
        quadratic([[0, 2], [2, 0]], CENTRE, AWAY, 1e-4),
    ],
    st.builds(_drawn_saddle, spectra(5, magnitudes(0.01, 100), 30), vectors(50), vectors(10)),
    count=3,
    edge=True,
)
NEWTON_LIMITS = Cases(
    "limits of newton.2",
    [
        # While z is large it falls by almost exactly 1 a step.
        *_around(8, valley([1, 1], CENTRE, reflection(2) @ [6, 0.5], 1e-2)),
        *(_slow(99), _slow(102), _slow(102, max_iter=103)),
    ],
    edge=True,
)
NEWTON_RUNAWAYS = Cases(
    "runaways of newton.2",
    [
        unsolvable(translatable("From this x0 the iterates diverge"), _arctan(0, max_iter=4)),
        unsolvable(translatable("From this x0 the iterates cycle"), _arctan(0.05, max_iter=20)),
    ],
    edge=True,
)
SINGULAR = Cases(
    "singular hessians.2",
    [
        unsolvable(translatable("The Hessian at x0 has a row of zeros"), _zero_row()),
        # x0 meets the stop, so its Hessian does not matter.
        needing(0, quadratic(np.diag([2, 0]), CENTRE, [0, 1], 1e-6)),
    ],
    edge=True,
)

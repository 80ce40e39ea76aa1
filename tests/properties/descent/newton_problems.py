"""Problems for Newton's method: quadratics, valleys, saddles, and runs that cannot go on."""

from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import Cases, Formula, Problem, magnitudes, rounded

from .matrices import reflection, spectra, tidy, vectors, with_spectrum
from .problems import AWAY, CENTRE, NEAR_THE_STOP, hopeless, needs, offset_for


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
    return Problem(args, options, facts, max_calls=5000)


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


def _creased(x0: ArrayLike, eps: float) -> Problem:
    """f = (x - 1)**2 + (x * y)**2 + y / 2, whose Hessian has a zero row where x = 0."""
    sources = (
        "np.array([2 * (x[0] - 1) + 2 * x[0] * x[1] ** 2, 2 * x[0] ** 2 * x[1] + 0.5])",
        "2 * np.array([[1 + x[1] ** 2, 2 * x[0] * x[1]], [2 * x[0] * x[1], x[0] ** 2]])",
    )
    return _newton(sources, x0, eps, {}, {"singular": True})


def _slow(steps: int, **options: Any) -> Problem:
    """The gradient's norm starts at 5, and each step leaves 0.9 of it."""
    eps = rounded(5 * 0.9 ** (steps - 0.5), 3)
    problem = quadratic(np.eye(2), CENTRE, [3, 4], eps, step=0.1, **options)
    return replace(problem, facts={**problem.facts, "steps": steps})


def _drawn_quadratic(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    # One step is enough even for a solver that leaves a residual of 1e-6.
    return quadratic(with_spectrum(spectrum), c, offset, rounded(1e-4 * spectrum.max(), 1))


def _drawn_saddle(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    signed = spectrum * np.where(np.arange(len(spectrum)) % 2, 1, -1)
    return quadratic(with_spectrum(signed), c, offset, rounded(1e-4 * spectrum.max(), 1))


def _drawn_valley(
    weights: np.ndarray, c: np.ndarray, z: np.ndarray, share: float, **options: Any
) -> Problem:
    # z starts in [-0.4, 1], from where even a frozen Hessian converges, slowly.
    n = len(weights)
    offset = np.round(reflection(n) @ np.where(z < 0, 0.4 * z, z)[:n], 3)
    # Rounding x, of size 50, moves the gradient by under 1e-12 of the least weight.
    return valley(weights, c, offset, rounded(share * weights.min(), 1), **options)


_CURVATURES = spectra(6, magnitudes(1e-3, 1e3), 1000)
_WEIGHTS = spectra(4, magnitudes(0.01, 100), 20)
_SMALL = with_spectrum([1, 3])

NEWTON_TEXTBOOK = Cases(
    "textbook newton",
    [
        quadratic(np.diag([2, 4]), [1, -2], [2, 3], 1e-4),
        quadratic([[4, 1], [1, 3]], [0, 0], [5, 1], 1e-4),
        valley([1, 2], [1, 2], [0.3, -0.2], 1e-4),
    ],
)
QUADRATICS = Cases(
    "quadratics",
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
    count=10,
)
VALLEYS = Cases(
    "valleys",
    [
        valley([1, 3], CENTRE, reflection(2) @ [1, -0.4], 1e-8),
        valley([2, 1, 5], CENTRE, reflection(3) @ [0.8, 0.5, -0.3], 1e-10),
        valley([2e3, 6e3], CENTRE, reflection(2) @ [1, -0.4], 0.5),  # steps shorter than eps
    ],
    st.builds(_drawn_valley, _WEIGHTS, vectors(50), vectors(1), magnitudes(1e-8, 1e-4)),
    count=12,
)
# The first step raises f.
OVERSHOOTS = Cases("overshoots", [valley([1, 3], CENTRE, reflection(2) @ [-2, 0.5], 1e-7)])
DAMPED = Cases(
    "damped steps",
    [
        quadratic(_SMALL, CENTRE, AWAY, 1e-3, step=0.5),
        valley([1, 3], CENTRE, [0.5, -0.3], 1e-3, step=1.4),
        valley([2, 1, 5], CENTRE, [1, 0.5, -1], 1e-2, step=0.2),
        _slow(90, max_iter=100),
    ],
    st.builds(
        _drawn_valley,
        _WEIGHTS,
        vectors(50),
        vectors(1),
        magnitudes(1e-4, 1e-2),
        step=st.sampled_from([0.5, 0.3, 0.8, 0.95]),
    ),
    count=5,
)
SADDLES = Cases(
    "saddles",
    [
        _wells([0.3, 1.2]),
        _wells([0.3, -0.2]),
        quadratic([[0, 2], [2, 0]], CENTRE, AWAY, 1e-4),
    ],
    st.builds(_drawn_saddle, spectra(5, magnitudes(0.01, 100), 30), vectors(50), vectors(10)),
    count=5,
)
NEWTON_LIMITS = Cases(
    "limits of newton",
    [
        # While z is large it falls by almost exactly 1 a step.
        *needs(8, valley([1, 1], CENTRE, reflection(2) @ [6, 0.5], 1e-2)),
        *needs(125, _slow(125)),
        _slow(98),
        hopeless(_slow(102), "The run needs 102 steps and max_iter is 100 unless it is given"),
        hopeless(_arctan(0.05), "From this start the iterates swing to and fro for ever"),
    ],
)
NEWTON_RUNAWAYS = Cases(
    "runaways of newton",
    [
        hopeless(_arctan(0, max_iter=4), "From this start the iterates run away"),
    ],
)
SINGULAR = Cases(
    "singular hessians",
    [
        hopeless(_creased([0, 0], 1e-6), "The Hessian at x0 has a row of zeros"),
        _creased([0, 0], 3.0),  # x0 meets the stop, so its Hessian does not matter
    ],
)

"""Problems for the line search, steepest descent and BFGS, each built around a chosen minimizer."""

from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import Cases, Formula, Problem, magnitudes, rounded

from .matrices import reflection, spectra, spread, tidy, vectors, with_spectrum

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
    "textbook rays",
    [ray("parabola", 0.3, 1e-4), ray("parabola", 2.5, 1e-4, 3, 1), ray("quartic", 0.7, 1e-3)],
)
RAYS = Cases(
    "rays",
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
        _tied_ray(),
        # Equal values at two of the usual bracketing points.
        *(ray("parabola", c, 1e-5) for c in (0.5, 1.0, 1.5, 2.0, 3.0)),
        # Lopsided on either side, and sweeping across the last bracket.
        *(
            ray(shape, rounded(0.011 * 1.19**k, 3), rounded(0.0004 * 1.17**k, 2))
            for k in range(60)
            for shape in ("steep left", "steep right")
        ),
    ],
    st.builds(
        _drawn_ray,
        st.sampled_from(list(SHAPES)),
        magnitudes(1e-4, 1e3),
        magnitudes(1.1e-6, 0.1),
        magnitudes(1e-6, 1e6),
        st.integers(-3, 3),
    ),
    count=30,
)


# steepest_descent and bfgs. Most problems bring a search, so that they do not need line_search.


def exact_search(least: float) -> Formula:
    """The vertex of the parabola through three values of phi: exact on a quadratic f only."""
    source = (
        "def search(phi):\n"
        "    near, mid, far = phi(0.0), phi(t), phi(2 * t)\n"
        "    bend = near - 2 * mid + far\n"
        "    return t * (0.5 + (near - mid) / bend) if bend > 0 else 0.0"
    )
    return Formula(source, "function", t=rounded(1 / least, 1))


def bowl(
    spectrum: ArrayLike,
    c: ArrayLike,
    offset: ArrayLike,
    eps: float,
    level: float = 0,
    *,
    quartic: bool = False,
    search: str | float = "exact",
    **options: Any,
) -> Problem:
    """The quadratic q with this spectrum, least at c, plus `level`; started at c + offset.

    With `quartic` it is q + q**2, which has the same level lines. `search` is "exact", "own" for
    none, or a constant step.
    """
    a = with_spectrum(spectrum)
    n, least = len(a), float(np.min(spectrum))
    c, offset = tidy(c)[:n], tidy(offset)[:n]
    q = "(x - c) @ A @ (x - c) / 2"
    f, grad = q + (f" {'+' if level > 0 else '-'} {abs(level):g}" if level else ""), "A @ (x - c)"
    if quartic:
        f, grad = f"(q := {q}) + q**2", "(1 + (x - c) @ A @ (x - c)) * A @ (x - c)"
    args = {
        "f": Formula(f"lambda x: {f}", n, A=a, c=c),
        "grad": Formula(f"lambda x: {grad}", n, A=a, c=c),
        "x0": tidy(c + offset),
        "eps": eps,
    }
    facts = {"A": a, "minimizer": c, "m": least, "M": float(np.max(spectrum)), "level": level}
    if search == "exact":
        options = {"search": exact_search(least), **options}
    elif search != "own":
        options = {"search": Formula(f"lambda phi: {search}", "function"), **options}
        facts["constant"] = search
    return Problem(args, options, facts)


def hopeless(problem: Problem, why: str) -> Problem:
    """The problem, marked as one on which ArithmeticError is due."""
    return replace(problem, facts={**problem.facts, "hopeless": why})


def needs(steps: int, problem: Problem) -> list[Problem]:
    """A run that takes this many steps, allowed one fewer and one more."""
    short, enough = (
        replace(problem, options={**problem.options, "max_iter": steps + spare})
        for spare in (-1, 1)
    )
    return [hopeless(short, f"The run needs {steps} steps and max_iter is {steps - 1}"), enough]


def offset_for(spectrum: ArrayLike, gradient: ArrayLike) -> np.ndarray:
    """Where, from the minimizer, the gradient of the quadratic is this one."""
    return tidy(np.linalg.solve(with_spectrum(spectrum), tidy(gradient)), 6)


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
    options = {"restart": restart} if restart else {}
    return bowl(spectrum, c, offset, 0.003, search=step, **options)


def _drawn_own(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    return bowl(spectrum, c, offset, rounded(1e-3 * max(1, spectrum.max()), 1), search="own")


CENTRE, AWAY = (1.5, -2, 0.5, 3, -1, 2), (3, 1, -2, 2.5, -1.5, 1)
# Gradients at x0 for eps = 0.01: none; just over; over, though no component is; just under;
# under, though the components add up to more.
NEAR_THE_STOP = ([0, 0], [0.0102, 0], [0.008, -0.007], [0.0098, 0], [0.007, -0.006])

BOWL_TEXTBOOK = Cases(
    "textbook bowls",
    [
        bowl([2, 4], [1, -2], [2, 3], 1e-4),
        bowl([2, 10], [0, 0], [5, 1], 1e-4, 3),
        bowl([1, 2, 4], [1, 2, 3], [-1, -2, -3], 1e-4),
    ],
)
BOWLS = Cases(
    "bowls",
    [
        *(bowl([1, 3], CENTRE, offset_for([1, 3], g), 0.01) for g in NEAR_THE_STOP),
        bowl([3, 3], CENTRE, AWAY, 1e-3, -7),
        bowl([3, 3], CENTRE, [4e-10, -3e-10], 1e-9),
        bowl([1, 9], CENTRE, offset_for([1, 9], reflection(2) @ [9, 9]), 0.1),  # the slowest start
        bowl([0.002, 0.008], CENTRE, [30, 10], 1e-4),
        bowl([200, 900], CENTRE, AWAY, 5.0, 1000),
        bowl([200, 900], CENTRE, offset_for([200, 900], [3, -2]), 5.0),  # a coarse eps, met at x0
        bowl([1, 4], [2e4, -3e4], AWAY, 1e-3),
        bowl([1, 3], [2e4, -3e4], offset_for([1, 3], [0.0102, 0]), 0.01),
        bowl([2, 5], CENTRE, [1e-4, 3e-4], 1e-9),
        bowl(spread(6, 1, 8), CENTRE, AWAY, 1e-3, -10),
    ],
    st.builds(
        _drawn_bowl,
        spectra(5, magnitudes(0.005, 50), 10),
        vectors(50),
        vectors(5),
        magnitudes(1e-4, 1e-2),
        st.integers(-20, 20),
    ),
    count=12,
)

_MILD = spectra(4, magnitudes(0.4, 0.6), 4)
_STEPS = st.sampled_from([0.5, 0.6, 0.7])
CONSTANT_STEPS = Cases(
    "constant steps",
    [
        bowl([0.5, 2], CENTRE, AWAY, 1e-3, search=0.5),
        bowl([0.5, 1, 1.6], CENTRE, AWAY, 1e-3, search=1.0),
        bowl([0.4, 0.9], CENTRE, AWAY, 1e-3, search=1.5),
        bowl([0.5, 1.5], CENTRE, [0.4, 0.3], 1e-3, quartic=True, search=0.5),
        bowl([0.5, 1, 2], CENTRE, [2e-4, 1e-4, -2e-4], 1e-5, search=0.5),  # s @ y falls to 1e-10
        bowl([0.8, 1.2], CENTRE, AWAY, 0.01, search=0.04, max_iter=500),  # over a hundred steps
    ],
    st.builds(_drawn_constant, _MILD, vectors(50), vectors(5), _STEPS),
    count=6,
)
RESTARTS = Cases(
    "restarts",
    [
        *(bowl([0.5, 1, 2], CENTRE, AWAY, 1e-3, search=0.6, restart=r) for r in (2, 1, 3, 5)),
        bowl([1, 2, 4, 7], CENTRE, AWAY, 1e-2, restart=2),
        bowl([0.5, 2], CENTRE, AWAY, 1e-2, search=0.5, restart=None),
    ],
    st.builds(_drawn_constant, _MILD, vectors(50), vectors(5), _STEPS, st.integers(1, 6)),
    count=5,
)
# The minimum is 0, it lies near the origin, and eps is coarse: so even a bracketing walk that
# starts from a step of 1e-12 sees x move and f fall.
_CLOSE = (0.01, -0.02, 0.005)
OWN_SEARCHES = Cases(
    "own searches",
    [
        bowl([2, 6], _CLOSE, AWAY, 0.01, search="own"),
        bowl([0.002, 0.006], _CLOSE, [9, -6], 1e-3, search="own"),
        bowl([150, 400, 250], _CLOSE, AWAY, 1.0, search="own"),
        bowl([0.5, 1, 2], _CLOSE, [1, 0.5, -1], 0.01, quartic=True, search="own"),
    ],
    st.builds(_drawn_own, spectra(4, magnitudes(0.05, 80), 4), vectors(0.02), vectors(4)),
    count=4,
)

OWN_RESTARTS = Cases(
    "own searches with restarts", [bowl([1, 2, 5], _CLOSE, AWAY, 0.05, search="own", restart=2)]
)

# max_iter ends the run before anything overflows: past that, float64 resolves no promise.
_RUNAWAY = hopeless(
    bowl([1, 2], CENTRE, AWAY, 1e-3, search=3.0, max_iter=20),
    "A constant step of 3 carries the iterates away",
)
RUNAWAYS = Cases("runaways", [_RUNAWAY])


def _crawl(steps: int, **options: Any) -> Problem:
    """A run of about this many steps under the default max_iter: each leaves 0.997 of the error."""
    eps = rounded(5 * 0.997**steps, 2)
    problem = bowl([1, 1], CENTRE, [3, 4], eps, search=0.003, **options)
    facts = {**problem.facts, "steps": steps}
    return replace(problem, facts=facts, max_calls=50 * steps, patience=3)


# From its slowest start the gradient's norm shrinks by exactly q a step: 12.73 * 0.8**k.
DESCENT_LIMITS = Cases(
    "limits of steepest descent",
    [
        *needs(12, bowl([1, 9], CENTRE, offset_for([1, 9], reflection(2) @ [9, 9]), 1.0)),
        _crawl(1050),
    ],
)
# With five distinct eigenvalues, and a start that has a share of each, BFGS needs five steps.
BFGS_LIMITS = Cases(
    "limits of bfgs",
    [
        *needs(5, bowl(spread(5, 1, 30), CENTRE, reflection(5) @ np.ones(5), 1e-2)),
        _crawl(520, restart=10),  # the restarts spare a solution that stores every s and y
    ],
)

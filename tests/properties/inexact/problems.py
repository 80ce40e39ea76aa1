"""The problems of the inexact lab: few and short, each set chosen to exercise one rule."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import (
    Cases,
    Formula,
    Problem,
    bowl,
    decimals,
    exact_search,
    magnitudes,
    needing,
    norm,
    offset_for,
    reflection,
    rounded,
    spread,
    tidy,
    translatable,
    unsolvable,
    vectors,
    with_spectrum,
)

MAX_CALLS = 2500  # over four times what the slowest right variant needs
CENTRE, OFFSET = (1, -2, 0.5, 3, -1, 2, 0, 1), (3, 1, -2, 2.5, 2, -1, 1, -2)
_CENTRES = vectors(5, 8)
_OFFSETS = vectors(4, 8).map(lambda v: v * np.sign(OFFSET))  # or the simplest are parallel


def _with(problem: Problem, args: dict[str, Any] | None = None, **options: Any) -> Problem:
    """The problem with more arguments, and with those of the options that are not None."""
    given = {name: value for name, value in options.items() if value is not None}
    return Problem(
        {**problem.args, **(args or {})}, {**problem.options, **given}, problem.facts, MAX_CALLS
    )


def _knowing(problem: Problem, **facts: Any) -> Problem:
    return replace(problem, facts={**problem.facts, **facts})


def _spectra(sizes: tuple[int, int], ratios: tuple[float, float]) -> st.SearchStrategy[np.ndarray]:
    least, turns = magnitudes(0.03, 3), st.integers(0, 5)
    return st.builds(spread, st.integers(*sizes), least, magnitudes(*ratios), turns)


def _quadratic(
    spectrum: ArrayLike, c: ArrayLike = CENTRE, offset: ArrayLike = OFFSET, fall: float = 0.01
) -> Problem:
    """A bowl on which the gradient must fall to that share of its size at x0."""
    error = tidy(offset)[: np.size(spectrum)]
    g = with_spectrum(spectrum) @ error
    # As deep as the fall from x0, so f resolves any fall above 1e-5 sqrt(M/m).
    level = -rounded(g @ error / 2, 1)
    return bowl(spectrum, c, offset, rounded(fall * norm(g), 2), level, search="own")


def _quadratics(
    sizes: tuple[int, int], ratios: tuple[float, float], falls: tuple[float, float]
) -> st.SearchStrategy[Problem]:
    return st.builds(_quadratic, _spectra(sizes, ratios), _CENTRES, _OFFSETS, magnitudes(*falls))


_FLAT = _quadratic((0.002, 0.005), fall=0.005)


def _near_the_stop(name: str, make: Callable[[Problem], Problem]) -> Cases:
    """Starts at the minimizer, just within eps, and just outside it."""
    gradients = [(0, 0), (0.06, -0.07), (0.08, -0.08)]
    near = [bowl((2, 5), CENTRE, offset_for((2, 5), g), 0.1, search="own") for g in gradients]
    return Cases(f"{name} starts", [*map(make, near)], edge=True)


def _limits(name: str, steps: int, problem: Problem, *more: Problem) -> Cases:
    around = [needing(steps, problem, steps + change) for change in (-1, 1)]
    return Cases(f"{name} limits", [*around, *more], edge=True)


def fit(seed: int, n: int, penalty: float, x0: ArrayLike, fall: float) -> Problem:
    """Logistic regression on 10 synthetic points. A row of Z is a point times its label, ±1."""
    z = tidy(np.random.default_rng(seed).normal(0.4, 1, (10, n)).round(1))
    f = Formula(f"lambda x: np.logaddexp(0, -Z @ x).sum() + {penalty} * x @ x / 2", n, Z=z)
    grad = Formula(f"lambda x: (np.tanh(Z @ x / 2) - 1) @ Z / 2 + {penalty} * x", n, Z=z)
    start = tidy(x0)[:n]
    # f is below 7 at its minimum and M below 20, so eps must be 1.2e-4 or more.
    eps = max(rounded(fall * norm(grad(start)), 2), 0.001)
    return Problem({"f": f, "grad": grad, "x0": start, "eps": eps})


_FITS = st.builds(
    fit,
    st.integers(0, 200),
    st.integers(3, 4),
    decimals(0.5, 1.5, 1),
    vectors(2),
    magnitudes(0.002, 0.01),
)

# gradient_descent


def _stepping(problem: Problem, reach: float, c: float | None = None) -> Problem:
    """With a step of `reach` over the greatest curvature."""
    return _with(problem, {"step": rounded(reach / problem.M, 2)}, c=c)


_SLOPES = _quadratics((2, 4), (1.5, 4), (0.005, 0.05))
GRADIENT_TEXTBOOK = Cases(
    "gradient textbook",
    [
        _stepping(_quadratic((1, 3)), 1.5),
        _stepping(_quadratic((2, 4, 5)), 1),
        _stepping(_quadratic((1, 4)), 8, c=0.3),
    ],
)
FIXED_STEPS = Cases(
    "fixed steps",
    [_stepping(_FLAT, 1.2)],
    st.builds(_stepping, _SLOPES, decimals(0.9, 1.7, 1)),
    5,
)
HALVED_STEPS = Cases(
    "halved steps",
    [
        _stepping(_quadratic((1, 2), fall=0.1), 0.7, c=0.1),  # step itself always passes
        _stepping(_quadratic((2000, 3000), fall=0.2), 3e7, c=0.001),  # 24 halvings
        _stepping(_quadratic((1, 2), fall=0.1), 3, c=0.8),
    ],
    st.builds(_stepping, _SLOPES, magnitudes(5, 30), decimals(0.25, 0.45, 2)),
    6,
)
# One step, so that no later step has calls of f to spare. Halving ends at the minimizer.
SINGLE_STEPS = Cases(
    "single steps", [_stepping(_quadratic((m, m)), m, c=0.1) for m in (64, 4096)], edge=True
)
GRADIENT_FITS = Cases(
    "gradient fits", [_with(fit(1, 3, 1, (0, 0, 0), 0.02), {"step": 2.0}, c=0.3)], edge=True
)
GRADIENT_STARTS = _near_the_stop("gradient", partial(_stepping, reach=1.2))
# All curvatures are equal, so every search halves down to the same t, wherever it starts.
_EVEN = _quadratic((3, 3), fall=0.01)
GRADIENT_LIMITS = _limits(
    "gradient",
    7,
    _stepping(_EVEN, 1.5),
    needing(5, _stepping(_EVEN, 11, c=0.1), 6),
    needing(5, _stepping(_EVEN, 11, c=0.1), 4),
    unsolvable(translatable("The step is over 2/M"), _with(_stepping(_EVEN, 2.4), max_iter=20)),
)

# wolfe

# phi and its slope in u = t / scale. Each falls with the slope -1 at 0, and is least near u = 1.
_RAYS = {
    "parabola": ("u * u / 2 - u", "u - 1"),
    "quartic": ("u**4 / 4 - u", "u**3 - 1"),
    "hollow": ("-u / (1 + u * u)", "(u * u - 1) / (1 + u * u) ** 2"),
    "ripples": ("u * u / 2 - u + math.cos(9 * u) / 15", "u - 1 - 0.6 * math.sin(9 * u)"),
    "cliff": ("u**4 - 1.5 * u * u - u", "4 * u**3 - 3 * u - 1"),
}


def _ray(
    kind: str, scale: float, depth: float = 1, c1: float | None = None, c2: float | None = None
) -> Problem:
    phi, dphi = _RAYS[kind]
    head = f"(t):\n    u = t / {scale:g}\n    return"
    args = {
        "phi": Formula(f"def phi{head} {depth:g} * (2 + {phi})"),
        "dphi": Formula(f"def dphi{head} {depth:g} * ({dphi}) / {scale:g}"),
    }
    return replace(_with(Problem(args, facts={"scale": scale}), c1=c1, c2=c2), max_calls=600)


def _rays(
    name: str,
    kinds: list[str],
    scales: tuple[float, float],
    c1: list[float | None],
    c2: list[float | None],
    *examples: Problem,
) -> Cases:
    kind, first, second = st.sampled_from(kinds), st.sampled_from(c1), st.sampled_from(c2)
    depths = magnitudes(0.001, 1000)
    return Cases(
        name, examples, st.builds(_ray, kind, magnitudes(*scales), depths, first, second), 7
    )


RAY_TEXTBOOK = Cases(
    "ray textbook", [_ray("parabola", 0.2), _ray("quartic", 5, c2=0.1), _ray("hollow", 0.7, c2=0.1)]
)
SHORT_RAYS = _rays(
    "short rays",
    [*_RAYS],
    (0.001, 0.3),
    [None, 0.01],
    [0.1, 0.05, 0.4, None],
    _ray("parabola", 1e-4, c2=0.05),
    _ray("cliff", 1.7e-4, c2=0.05),
    _ray("hollow", 1e-4),
    _ray("parabola", 0.3, 1e-14, c2=0.1),
)
LONG_RAYS = _rays(
    "long rays",
    [*_RAYS],
    (3, 300),
    [None, 0.01],
    [0.1, 0.05, 0.3],
    _ray("quartic", 1000, c2=0.05),
    _ray("cliff", 700, c2=0.05),
    _ray("parabola", 11),
    _ray("ripples", 2.7, c2=0.05),
    _ray("ripples", 41, c1=0.3, c2=0.35),
)
# The step 1 passes the first test on a slope that rises too steeply.
OVERSHOOTS = _rays(
    "overshoots", ["parabola", "quartic"], (0.65, 0.8), [None, 0.01], [0.1, 0.05, 0.2]
)
# The step 1 passes the second test, and lowers phi too little.
PLATEAUS = _rays(
    "plateaus",
    ["hollow"],
    (0.02, 0.5),
    [0.3, 0.45, 0.25],
    [None, 0.5],
    _ray("parabola", 0.6, c1=0.3),
    _ray("hollow", 500 / 600, c1=0.45, c2=0.5),
)
UNIT_RAYS = _rays(
    "unit rays",
    ["parabola", "hollow"],
    (0.7, 1.6),
    [None, 0.2],
    [None, 0.5],
    _ray("parabola", 9),
    _ray("parabola", 0.53),
    _ray("hollow", 0.02),
)
UPHILL_RAYS = Cases(
    "uphill rays",
    [
        Problem({"phi": Formula(f"lambda t: {phi}"), "dphi": Formula(f"lambda t: {dphi}")})
        for phi, dphi in [
            ("(t + 1) ** 2", "2 * (t + 1)"),
            ("(t * t - 1) ** 2", "4 * t * (t * t - 1)"),
            ("math.sin(5 * t)", "5 * math.cos(5 * t)"),
        ]
    ],
    edge=True,
)

# newton_descent


def _curved(problem: Problem, hess: str, **constants: Any) -> Problem:
    """The problem with a Hessian, which may use the constants of its gradient."""
    f, grad, *rest = problem.args.items()
    formula = Formula(f"lambda x: {hess}", len(problem.x0), **problem.grad.constants, **constants)
    return _with(replace(problem, args=dict([f, grad, ("hess", formula), *rest])))


def _problem(f: str, grad: str, x0: ArrayLike, eps: float, **constants: Any) -> Problem:
    start = tidy(x0)
    texts = {"f": f, "grad": grad}
    args = {name: Formula(f"lambda x: {texts[name]}", len(start), **constants) for name in texts}
    return Problem({**args, "x0": start, "eps": eps})


def _funnel(u: ArrayLike, height: float, fall: float, c: float | None = None) -> Problem:
    """Convex, and flatter the further out. Newton's full step takes each u to -u**3."""
    q = reflection(np.size(u))
    root = "np.sqrt(1 + (Q @ x - 1) ** 2)"
    problem = _problem(
        f"{height:g} * {root}.sum()",
        f"{height:g} * Q @ ((Q @ x - 1) / {root})",
        q @ (tidy(u) + 1),
        rounded(fall * height, 2),
        Q=q,
    )
    return _with(_curved(problem, f"{height:g} * Q / {root} ** 3 @ Q"), c=c)


def _funnels(low: float, high: float, c: list[float | None]) -> st.SearchStrategy[Problem]:
    starts = st.tuples(decimals(low, high, 2), decimals(-high, -low, 2), decimals(0.1, 0.6, 2))
    heights, falls = magnitudes(0.3, 1000), magnitudes(1e-4, 0.03)
    return st.builds(_funnel, starts, heights, falls, st.sampled_from(c))


def _ridge(spectrum: ArrayLike, u: ArrayLike, c: float | None = None) -> Problem:
    """Stationary at 0 with this spectrum, and started at u in the basis of its eigenvectors."""
    a = with_spectrum(spectrum)
    x0 = reflection(len(a)) @ tidy(u)
    problem = _problem("(x @ x) ** 2 / 4 + x @ A @ x / 2", "(x @ x) * x + A @ x", x0, 1e-3, A=a)
    return _with(_curved(problem, f"(x @ x) * np.eye({len(a)}) + 2 * np.outer(x, x) + A"), c=c)


def _newton_fit(problem: Problem, penalty: float) -> Problem:
    curvature = "Z.T * (1 - np.tanh(Z @ x / 2) ** 2) @ Z / 4"
    return _curved(problem, f"{curvature} + {penalty} * np.eye({len(problem.x0)})")


_with_hessian = partial(_curved, hess="A")
NEWTON_TEXTBOOK = Cases(
    "newton textbook",
    [
        _funnel((2, -0.5), 1, 1e-4),
        _funnel((1.5, -3, 0.5), 10, 1e-4, c=0.25),
        _newton_fit(fit(1, 3, 0.1, (-3, 4, -2), 1e-4), 0.1),
    ],
)
FUNNELS = Cases(
    "funnels",
    [
        _with_hessian(_FLAT),
        _funnel((40, -35), 500, 1e-4),  # ten halvings
        _funnel((0.5, -0.3), 1e6, 1e-4),  # each step is shorter than eps
        _funnel((0.995, -0.99), 1, 1e-3),  # the full step passes, but only just
    ],
    _funnels(1.3, 3, [None, 0.1, 0.3]),
    7,
)
# The full step lowers f, but by less than c asks for.
STRICT_FUNNELS = Cases("strict funnels", strategy=_funnels(0.8, 0.95, [0.3, 0.45]), count=3)
NEWTON_BOWLS = Cases(
    "newton bowls",
    [_with_hessian(_quadratic((0.002, 30, 1000), fall=1e-4)), _with_hessian(_quadratic((4,)))],
    _quadratics((2, 6), (2, 100), (1e-4, 1e-3)).map(_with_hessian),
    3,
)
# At x0, Newton's direction leads uphill, to the saddle or the maximum.
RIDGES = Cases(
    "ridges",
    [_ridge((-1, -0.5), (0.2, 0.1)), _ridge((-1, 2, -0.4), (0.25, 0.02, 0.1), c=0.4)],
    st.builds(
        _ridge,
        st.tuples(decimals(-1.2, -0.8, 1), decimals(2.5, 5, 1)),
        st.tuples(decimals(0.15, 0.4, 2), decimals(-0.05, 0.05, 2)),
        st.sampled_from([None, 0.3]),
    ),
    4,
)
SINGULAR = Cases(
    "singular",
    [
        _curved(
            _problem(
                "x[0] ** 4 / 4 - 2 * x[0] + x[1] ** 2",
                "np.array([x[0] ** 3 - 2, 2 * x[1]])",
                (0, 1),
                1e-3,
            ),
            "np.diag([3 * x[0] ** 2, 2])",
        )
    ],
    edge=True,
)
NEWTON_STARTS = _near_the_stop("newton", _with_hessian)
NEWTON_LIMITS = _limits("newton", 5, _funnel((3, -1.6), 1, 1e-4))

# conjugate_gradient


def _system(problem: Problem) -> Problem:
    """The bowl as a linear system."""
    a, n = problem.A, len(problem.x0)
    b = tidy(a @ problem.minimizer)
    args = {"multiply": Formula("lambda v: A @ v", n, A=a), "b": b}
    facts = {
        "grad": Formula("lambda x: A @ x - b", n, A=a, b=b),
        "distinct": len(set(tidy(np.linalg.eigvalsh(a), 6))),
    }
    args |= {"x0": problem.x0, "eps": problem.eps}
    return Problem(args, facts={**problem.facts, **facts}, max_calls=200)


def _clustered(spectrum: np.ndarray, c: np.ndarray, offset: np.ndarray) -> Problem:
    return _system(_quadratic(np.resize(spectrum, 8), c, offset, 1e-5))


def _indefinite(diagonal: ArrayLike, b: ArrayLike) -> Problem:
    a, n = np.diag(tidy(diagonal)), np.size(b)
    facts = {"A": a, "minimizer": tidy(b) / np.diag(a)}
    problem = _system(Problem({"x0": np.zeros(n), "eps": 1e-4}, facts=facts))
    return unsolvable(translatable("A direction has d @ A @ d <= 0"), problem)


_TINY = 1e-7 * np.array([CENTRE, OFFSET])
SYSTEM_TEXTBOOK = Cases(
    "system textbook",
    [
        _system(_quadratic((1, 4), fall=1e-5)),
        _system(_quadratic((1, 3, 10), offset=-np.array(CENTRE), fall=1e-5)),
        _system(_quadratic((2, 3, 5, 8, 20), fall=1e-5)),
    ],
)
SYSTEMS = Cases(
    "systems",
    [_system(_quadratic((1, 3, 10), _TINY[0], _TINY[1], 1e-5))],
    _quadratics((5, 8), (3, 30), (0.001, 0.05)).map(_system),
    8,
)
CLUSTERS = Cases(
    "clusters",
    strategy=st.builds(_clustered, _spectra((2, 4), (5, 100)), _CENTRES, _OFFSETS),
    count=3,
)
INDEFINITE = Cases(
    "indefinite",
    [
        _indefinite((1, -4), (1, 1)),
        _indefinite((1, -1), (1, 1)),
        _indefinite((4, 2, -1), (3, 2, 1)),
    ],
    edge=True,
)
SYSTEM_STARTS = _near_the_stop("system", _system)
SYSTEM_LIMITS = _limits("system", 4, _system(_quadratic((1, 3, 9, 20), fall=1e-5)))

# nonlinear_cg and lbfgs


def _searching(problem: Problem, share: float = 1, restart: int | None = None) -> Problem:
    """With a search that takes that share of the exact step."""
    search = exact_search(problem.m, share)
    return _knowing(_with(problem, search=search, restart=restart), share=share)


def _remembering(problem: Problem, memory: int | None = None) -> Problem:
    """The fact `pairs` is the memory, given or not, and marks a problem as one for lbfgs."""
    return _knowing(_with(problem, memory=memory), pairs=memory or 5)


def _quasi_newton(problem: Problem, share: float = 1, memory: int | None = None) -> Problem:
    return _remembering(_searching(problem, share), memory)


_BOWLS = _quadratics((3, 5), (4, 10), (0.005, 0.03))
_EXACT_BOWLS = _quadratics((4, 6), (10, 40), (1e-4, 1e-3))
_FOUR_STEPS = _quadratic((1, 3, 9, 20), fall=1e-4)
CG_TEXTBOOK = Cases(
    "cg textbook",
    [
        _searching(_quadratic((0.1, 0.4, 1), fall=1e-4)),
        _searching(_quadratic((1, 4, 6)), 0.8, 3),
        _searching(_quadratic((0.2, 0.5, 1, 1.5)), 1.2, 4),
    ],
)
CG_BOWLS = Cases(
    "cg bowls",
    [_searching(_FLAT), _searching(_quadratic((1, 3), fall=0.1), 0.8, 1)],
    st.builds(_searching, _BOWLS, st.sampled_from([0.7, 1.2, 0.5, 0.85]), st.integers(3, 5)),
    6,
)
CG_EXACT = Cases("cg exact", strategy=_EXACT_BOWLS.map(_searching), count=2)
# On a quadratic, only the formulas of Polak-Ribiere and Hestenes-Stiefel go uphill. That of
# Fletcher-Reeves needs a step that ends on a steeper slope than it began on.
_EXPONENTIAL = _problem("(np.exp(x) - x).sum()", "np.exp(x) - 1", (-3, -2.5), 0.02)
_COARSE = Formula("lambda phi: min([4, 1, 0.25, 0.05, 0.01, 0.001], key=phi)", "function")
CG_OVERSHOOTS = Cases(
    "cg overshoots",
    [_with(_EXPONENTIAL, search=_COARSE, restart=3)],
    st.builds(
        _searching, _quadratics((2, 3), (2, 4), (0.05, 0.1)), decimals(1.5, 1.7), st.integers(3, 4)
    ),
    3,
)
CG_FITS = Cases(
    "cg fits",
    [_with(_quadratic((0.05, 0.2), fall=2e-4))],
    st.builds(_with, _FITS, restart=st.integers(3, 5)),
    3,
)
CG_STARTS = _near_the_stop("cg", _searching)
CG_LIMITS = _limits("cg", 4, _searching(_FOUR_STEPS))

LBFGS_TEXTBOOK = Cases(
    "lbfgs textbook",
    [
        _quasi_newton(_quadratic((0.1, 0.4, 1), fall=1e-4)),
        _quasi_newton(_quadratic((1, 4, 6, 10), fall=0.003), 0.6),
        _quasi_newton(_quadratic((0.2, 0.5, 1, 1.5)), 1.3, 2),
    ],
)
LBFGS_BOWLS = Cases(
    "lbfgs bowls",
    [_quasi_newton(_FLAT), _quasi_newton(_quadratic((1, 2, 5), fall=0.03), 0.8, 1)],
    st.builds(_quasi_newton, _BOWLS, st.sampled_from([0.6, 1.4, 0.5, 1.5]), st.integers(2, 3)),
    6,
)
# Most pairs have an s @ y between 1e-6 and 1e-10, which is small but may not be skipped.
LBFGS_SMALL = Cases(
    "lbfgs small pairs",
    [_quasi_newton(_quadratic((1, 2, 5), offset=2e-4 * np.array(OFFSET)), 0.6)],
    edge=True,
)
LBFGS_EXACT = Cases(
    "lbfgs exact",
    strategy=st.builds(_quasi_newton, _EXACT_BOWLS, memory=st.integers(1, 5)),
    count=2,
)
LBFGS_FITS = Cases(
    "lbfgs fits",
    # Along the first direction, the step 1 is far too short, and then about right.
    [_remembering(_quadratic(spectrum)) for spectrum in [(0.02, 0.05, 0.1), (0.3, 0.5, 0.7)]],
    st.builds(_remembering, _FITS, st.sampled_from([None, 2, 3])),
    3,
)
LBFGS_STARTS = _near_the_stop("lbfgs", _quasi_newton)
LBFGS_LIMITS = _limits("lbfgs", 4, _quasi_newton(_FOUR_STEPS))

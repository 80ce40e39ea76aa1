"""The problems of the zero_order lab. A step costs many calls, so they are few and short."""

from dataclasses import replace
from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from optlabs.authoring import (
    Cases,
    Formula,
    Problem,
    magnitudes,
    needing,
    rounded,
    spread,
    tidy,
    translatable,
    unsolvable,
    vectors,
    with_spectrum,
)

from . import theory
from .theory import SEARCH, ExploreRule, SimplexRule

MAX_CALLS = 6000  # a right run needs 500, and a slow wrong one should still end
CENTRE, OFFSET = (1, -2, 0.5, 3, -1), (3, 1.5, -2, 2.5, -1)
_CENTRES, _OFFSETS = vectors(4, 5), vectors(4, 5)


def _valley(spectrum: ArrayLike, c: ArrayLike, quartic: float = 0, level: float = -1) -> Problem:
    """A strongly convex f, with its facts. M holds within 1 of the minimizer, where runs end."""
    a = with_spectrum(spectrum)
    n, c = len(a), tidy(c)[: len(a)]
    f, grad = "(e := x - c) @ A @ e / 2", "A @ (e := x - c)"
    if quartic:
        f, grad = f"{f} + {quartic} * (e @ e) ** 2", f"{grad} + {4 * quartic} * (e @ e) * e"
    facts = {
        "grad": Formula(f"lambda x: {grad}", n, A=a, c=c),
        "minimizer": c,
        "M": float(np.max(spectrum)) + 12 * quartic,
    }
    f += f" - {-level:g}" if level else ""
    return Problem({"f": Formula(f"lambda x: {f}", n, A=a, c=c)}, {}, facts, MAX_CALLS)


def _with(problem: Problem, **args: Any) -> Problem:
    return replace(problem, args={**problem.args, **args})


def _spectra(sizes: tuple[int, int], ratios: tuple[float, float]) -> st.SearchStrategy[np.ndarray]:
    least, turns = magnitudes(0.3, 3), st.integers(0, 3)
    return st.builds(spread, st.integers(*sizes), least, magnitudes(*ratios), turns)


def _limits(name: str, steps: int, problem: Problem) -> Cases:
    around = [needing(steps, problem, steps + change) for change in (-1, 1)]
    far = replace(_with(problem, eps=0.001), options={"max_iter": 2})
    return Cases(name, [*around, unsolvable(translatable("Two steps are too few"), far)], edge=True)


def _on_either_side(problem: Problem, size: float) -> list[Problem]:
    """With eps just under and just over a size that the stop will meet."""
    return [_with(problem, eps=rounded(share * size, 3)) for share in (0.95, 1.05)]


# coordinate_descent and powell


def _searched(
    spectrum: ArrayLike,
    c: ArrayLike = CENTRE,
    offset: ArrayLike = OFFSET,
    eps: float = 0.01,
    quartic: float = 0,
    level: float = -1,
) -> Problem:
    problem = _valley(spectrum, c, quartic, level)
    x0 = tidy(problem.minimizer + tidy(offset)[: len(problem.minimizer)])
    return _with(problem, x0=x0, eps=eps, search=SEARCH)


_SPECIAL = [
    _searched((2, 5), offset=(0, 0), level=0),  # every search returns 0
    _searched((2, 2, 2)),  # separable
    _searched((1, 2), offset=(-1500, 2500), eps=0.1),
    _searched((0.0002, 0.0005), eps=0.05),
]
_NEAR = _searched((1, 3, 2), offset=(0.03, 0.02, -0.025))
_NEAR_SWEEP = float(np.linalg.norm(theory.swept(_NEAR, _NEAR.x0, np.eye(3)) - _NEAR.x0))

SWEEP_TEXTBOOK = Cases(
    "sweep textbook",
    [_searched((1, 6)), _searched((1, 4, 8)), _searched((5, 1), quartic=0.05)],
)
SWEEPS = Cases(
    "sweeps",
    [*_SPECIAL, *_on_either_side(_NEAR, _NEAR_SWEEP)],
    st.builds(_searched, _spectra((2, 4), (3, 7)), _CENTRES, _OFFSETS, magnitudes(0.003, 0.03)),
    5,
)
# The sweep before the last is far above eps, so a loose stop is not taken for a fault of the limit.
SWEEP_LIMITS = _limits("limited sweeps", 3, _searched((1, 1.5), eps=0.02))

ROUND_TEXTBOOK = Cases(
    "round textbook", [_searched((1, 6)), _searched((1, 4, 9)), _searched((9, 1, 20, 4))]
)
ROUNDS = Cases(
    "rounds",
    [*_SPECIAL, *_on_either_side(_NEAR, 0.0428)],  # the move of its first round
    st.builds(
        _searched,
        _spectra((3, 3), (8, 25)),
        _CENTRES,
        _OFFSETS,
        magnitudes(0.0003, 0.001),
        magnitudes(0.05, 0.2),
    ),
    5,
)
ROUND_LIMITS = _limits("round limits", 3, _searched((1, 6)))

# explore


def _sixteenths(vector: ArrayLike) -> np.ndarray:
    return np.round(16 * np.array(vector, float)) / 16 + 0.0


def _probed(spectrum: ArrayLike, c: ArrayLike, offset: ArrayLike, step: float) -> Problem:
    """A start that is `offset` steps from the minimizer."""
    problem = _valley(spectrum, np.add(c, _OFF_GRID))
    x = _sixteenths(problem.minimizer + step * tidy(offset)[: len(problem.minimizer)])
    return replace(_with(problem, x=x, step=step), max_calls=300)


def _plain(f: str, x: ArrayLike, step: float = 1.0) -> Problem:
    start = tidy(x)
    args = {"f": Formula(f"lambda x: {f}", len(start)), "x": start, "step": step}
    return Problem(args, max_calls=300)


def _is_coupled(problem: Problem) -> bool:
    """Whether a move along one axis changes what is right along a later one."""
    rules = ExploreRule(), ExploreRule(chains=False, updates=False)
    right, apart = (theory.explored(problem.f, problem.x, problem.step, rule) for rule in rules)
    return bool((right != apart).any())


_OFF_GRID = (0.01371, -0.02713, 0.03119, 0.00737, -0.01933)  # off the grid, so that no values tie
_STEPS = st.sampled_from([0.5, 0.25, 0.75, 1.0, 1.5])
PROBE_TEXTBOOK = Cases(
    "probe textbook",
    [
        _plain("(x[0] - 3) ** 2 + (x[1] + 2) ** 2", (0, 0)),
        _plain("(x[0] + 2) ** 2 + x[1] ** 2 + (x[2] - 1) ** 2", (1, 0, 0), 0.5),
        _plain("(x[0] - 4) ** 2 + (x[1] - x[0]) ** 2", (0, 0)),
    ],
)
PROBES = Cases(
    "probes",
    [
        _plain("x @ x", (0, 0, 0, 0, 0)),
        _plain("x @ x", (3,), 2.0),
        _plain("x[1] ** 2 - x[0] ** 2 + x[0] ** 3 / 4", (0, 2)),  # both signs help
        _plain("-(x[0] ** 2)", (0,)),
        _plain("1e-12 * x @ x", (2, -1), 0.0625),
    ],
    st.builds(_probed, _spectra((3, 5), (2, 6)), _CENTRES, _OFFSETS, _STEPS),
    10,
)
COUPLED_PROBES = Cases(
    "coupled probes",
    strategy=st.builds(_probed, _spectra((4, 5), (20, 60)), _CENTRES, vectors(2, 5), _STEPS).filter(
        _is_coupled
    ),
    count=5,
)
TIES = Cases(
    "ties",
    [
        _plain("(x[1] - 2) ** 2 + (x[2] - 2) ** 2", (1, 0, 0)),
        _plain("(x[0] - 0.5) ** 2 + (x[1] + 0.5) ** 2", (0, 0)),
    ],
    edge=True,
)

# hooke_jeeves


def _pattern_problem(
    spectrum: ArrayLike,
    c: ArrayLike = CENTRE,
    offset: ArrayLike = OFFSET,
    step: float = 0.5,
    eps: float = 0.011,
) -> Problem:
    """A start that is 3 `offset` steps away. No halving of a step equals an eps that is used."""
    problem = _probed(spectrum, c, 3 * tidy(offset), step)
    args = {"f": problem.f, "x0": problem.x, "step": step, "eps": eps}
    return Problem(args, {}, problem.facts, 3000)


PATTERN_TEXTBOOK = Cases(
    "pattern textbook",
    [_pattern_problem((1, 6)), _pattern_problem((10, 1), step=1.0), _pattern_problem((1, 4, 9))],
)
PATTERNS = Cases(
    "patterns",
    [
        _pattern_problem((2, 5), offset=(0, 0), eps=0.1),
        _pattern_problem((3,)),
        _pattern_problem((2e-6, 5e-6), eps=0.1),
    ],
    st.builds(
        _pattern_problem,
        _spectra((2, 4), (5, 15)),
        _CENTRES,
        _OFFSETS,
        _STEPS,
        st.sampled_from([0.02, 0.011, 0.04]),
    ),
    5,
)
_SLOPE = Problem(
    {"f": Formula("lambda x: x[0] + 2 * x[1]", 2), "x0": np.zeros(2), "step": 1.0, "eps": 0.01},
    {"max_iter": 20},
    {"grad": Formula("lambda x: np.array([1.0, 2.0])", 2), "M": 1.0},
    3000,
)
PATTERN_LIMITS = Cases(
    "pattern limits",
    [
        needing(6, _pattern_problem((1, 6), offset=(9, 7)), 3),
        needing(40, _pattern_problem((1, 6), eps=0.1), 41),
        unsolvable(translatable("f has no minimum"), _SLOPE),
    ],
    edge=True,
)

# nelder_mead


def _simplex(corner: np.ndarray, size: float) -> np.ndarray:
    """Edges of unlike lengths along the axes, with the corner last."""
    edges = np.diag([1, -1.3, 0.8, 1.1][: len(corner)])
    return tidy(np.vstack([corner + size * edges, corner]))


def _simplex_problem(
    spectrum: ArrayLike,
    c: ArrayLike = CENTRE,
    offset: ArrayLike = OFFSET,
    size: float = 0.5,
    eps: float = 0.05,
) -> Problem:
    problem = _valley(spectrum, np.add(c, _OFF_GRID))
    corner = tidy(np.add(c, offset))[: len(problem.minimizer)]
    return replace(_with(problem, simplex=_simplex(corner, size), eps=eps), max_calls=3000)


def _rippled(n: int, corner: ArrayLike, size: float, waves: int) -> Problem:
    f = Formula(f"lambda x: x @ x / 4 + np.sin({waves} * x + 1).sum()", n)
    simplex = _simplex(tidy(corner)[:n], size)
    return Problem({"f": f, "simplex": simplex, "eps": 0.05}, max_calls=3000)


def _shrinks_soon(problem: Problem) -> bool:
    """Whether one of the first steps is a shrink, whichever way the contraction goes."""
    f = theory.remembering(problem.f)

    def shrinks(rule: SimplexRule) -> bool:
        simplices = [theory.ranked(f, problem.simplex)]
        for _ in range(4):
            simplices.append(theory.ranked(f, theory.next_simplex(f, simplices[-1], rule)[0]))
        return bool(theory.shrinks(np.array(simplices)).any())

    return shrinks(SimplexRule()) and shrinks(SimplexRule(outside=-0.5))


# Synthetic: tea that cools in a room at 20 degrees, with one reading gone wrong.
_COOLING = Problem(
    {
        "f": Formula(
            "lambda x: abs(20 + x[0] * np.exp(-t / x[1]) - y).sum()",
            2,
            t=np.arange(0.0, 40, 5),
            y=tidy([90, 71, 58, 47, 62, 35, 30, 28]),
        ),
        "simplex": tidy([[50, 10], [60, 10], [50, 14]]),
        "eps": 0.1,
    },
    max_calls=3000,
)
# The best vertex is 0.424 from another, while the longest edge is 0.61.
_SMALL = _with(_simplex_problem((1, 3)), simplex=tidy([[1.3, -1.7], [1.0, -2.0], [0.7, -1.8]]))

SIMPLEX_TEXTBOOK = Cases(
    "simplex textbook", [_simplex_problem((1, 6)), _simplex_problem((1, 2, 4)), _COOLING]
)
SIMPLICES = Cases(
    "simplices",
    [
        *_on_either_side(_SMALL, 0.424),
        _simplex_problem((2e-5, 5e-5), size=2, eps=0.2),
    ],
    st.builds(
        _simplex_problem,
        _spectra((2, 3), (2, 8)),
        _CENTRES,
        _OFFSETS,
        magnitudes(0.3, 1),
        magnitudes(0.03, 0.1),
    ),
    4,
)
RIPPLES = Cases(
    "ripples",
    [_rippled(2, (1, -2), 1, 4)],  # P(2) beats R, but R does not beat the best vertex
    st.builds(_rippled, st.integers(2, 3), _OFFSETS, magnitudes(1, 3), st.integers(4, 9)).filter(
        _shrinks_soon
    ),
    5,
)
SIMPLEX_LIMITS = _limits(
    "simplex limits", 6, _simplex_problem((1, 3), offset=(-0.3, 0.4, 0, 0, 0), size=1, eps=0.3)
)

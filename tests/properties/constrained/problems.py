"""The problems of the constrained lab, each built around its minimizer and its multipliers."""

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
    decimals,
    magnitudes,
    needing,
    reflection,
    rounded,
    spectra,
    tidy,
    translatable,
    unsolvable,
    vectors,
    with_spectrum,
)

from .theory import minimizer_by_values

Facts = dict[str, Any]


def _given(problem: Problem, **options: Any) -> Problem:
    return replace(problem, options={**problem.options, **options})


def _quadratic(hessian: ArrayLike, minimizer: ArrayLike, slope: ArrayLike) -> Facts:
    """f = x.A.x/2 - q.x, with this gradient at the minimizer. m and M bound its curvature."""
    a, best, slope = tidy(hessian), tidy(minimizer), tidy(slope)
    m, *_, most = np.linalg.eigvalsh(a)
    q = tidy(np.round(a @ best - slope, 12))
    return {"A": a, "q": q, "minimizer": best, "slope": slope, "m": m, "M": most}


def _formulas(facts: Facts, *names: str) -> dict[str, Formula]:
    texts = {"f": "x @ A @ x / 2 - q @ x", "grad": "A @ x - q", "hess": "A"}
    a, q = facts["A"], facts["q"]
    return {name: Formula(f"lambda x: {texts[name]}", len(q), A=a, q=q) for name in names}


HANDOUT = _quadratic([[2, 1], [1, 2]], [1, 0.5], [-1, 0])

# project_simplex


def _projection(v: ArrayLike, level: float, **options: float) -> Problem:
    """`level` is the one at which v has the sum that is asked for."""
    return Problem({"v": tidy(v)}, options, {"minimizer": np.maximum(tidy(v) - level, 0)})


def _around(level: float, draw: np.ndarray, n: int, **options: float) -> Problem:
    """Two or more entries above the level, and one or more below it, in no order."""
    sizes, is_above = abs(draw[:n]) + np.arange(n) / 50, draw[:n] > 0
    is_above[:3] = True, False, True
    total = options.get("total", 1.0)
    shares = np.round(total * is_above * sizes / sizes[is_above].sum(), 4)
    shares[0] += total - shares.sum()
    v = level + np.where(is_above, shares, -total * (0.05 + sizes**2 / 4))
    return _projection(np.roll(v.round(6), int(20 * draw[-1])), level, **options)


def _projections(low: float, high: float, **options: Any) -> st.SearchStrategy[Problem]:
    return st.builds(_around, decimals(low, high, 2), vectors(1, 9), st.integers(4, 8), **options)


PROJECTION_TEXTBOOK = Cases(
    "projection_textbook",
    [
        _projection([0.5, 1.1, 0.1, 0.8], 1.4 / 3),
        _projection([0.2, 1.5, 0.9], 0.7),
        _projection([3.3, 0.4, 2.6, 3.1, 2.9], 8.3 / 3),
    ],
)
PROJECTIONS = Cases("projections", strategy=_projections(0.5, 4), count=12)
SHORT_SUMS = Cases("short_sums", strategy=_projections(-2, -0.05), count=6)
TOTALS = Cases("totals", strategy=_projections(3, 9, total=st.sampled_from([2.5, 0.3, 7])), count=6)
PROJECTION_EDGES = Cases(
    "projection_edges",
    [
        _projection([-3], -4),
        _projection([0.25, 0, 0.75], 0),
        _projection([0, 0, 0, 0], -0.25),
        _projection([2, 1, 2, 1.5, 1.5], 1.5),
        _projection([1, 9, 2], 8),
        _projection([0.9, 0.7, 0.5], 1.1 / 3),
        _projection([900.25, -700, 900.75], 900),
        _projection([0.5, -0.001, -0.01, 0.5, -0.1, -1, -10, -100], 0),
    ],
    edge=True,
)

# projected_gradient and frank_wolfe. A set is a dict of its formulas, a start and its facts.


def _box(f: Facts, low: ArrayLike, high: ArrayLike, x0: ArrayLike) -> Facts:
    low, high, n = tidy(low), tidy(high), len(f["q"])
    return f | {
        "project": Formula("lambda x: np.minimum(np.maximum(x, low), high)", n, low=low, high=high),
        "vertex": Formula("lambda g: np.where(g > 0, low, high)", n, low=low, high=high),
        "x0": tidy(x0),
        "a": np.vstack([np.eye(n), -np.eye(n)]),
        "b": np.concatenate([high, -low]),
        "diameter": np.linalg.norm(high - low),
    }


def _drawn_box(spectrum: ArrayLike, best: ArrayLike, draw: ArrayLike) -> Facts:
    """The minimizer lies inside one face, and the start near that face."""
    hessian = with_spectrum(spectrum)
    best, draw = tidy(best)[: len(hessian)], tidy(draw)[: len(hessian)]
    near, far = best + np.sign(draw) * (0.5 + abs(draw)), best - np.sign(draw) * 0.43
    x0, slope = best + 0.9 * (near - best), np.zeros(len(best))
    far[0], x0[0] = best[0], best[0] + 0.1 * draw[0]
    slope[0] = rounded(np.sign(draw[0]) * np.max(spectrum), 2)
    return _box(_quadratic(hessian, best, slope), np.minimum(near, far), np.maximum(near, far), x0)


def _ball(spectrum: ArrayLike, centre: ArrayLike, radius: float) -> Facts:
    """The minimizer and the start lie on the sphere, a quarter turn apart."""
    hessian = with_spectrum(spectrum)
    n = len(hessian)
    centre, axes = tidy(centre)[:n], np.roll(reflection(n), 1, axis=1)
    slope = -rounded(radius * np.max(spectrum) / 2, 2) * axes[0]
    source = "lambda x: centre + (x - centre) / max(1, math.dist(x, centre) / radius)"
    return _quadratic(hessian, centre + radius * axes[0], slope) | {
        "project": Formula(source, n, centre=centre, radius=radius),
        "x0": tidy(centre + radius * axes[1]),
    }


def _simplex(f: Facts, x0: ArrayLike) -> Facts:
    n = len(f["q"])
    return f | {
        "vertex": Formula(f"lambda g: np.eye({n})[g.argmin()]", n),
        "x0": tidy(x0),
        "a": np.vstack([-np.eye(n), np.ones(n), -np.ones(n)]),
        "b": np.array([0.0] * n + [1, -1]),
        "diameter": np.sqrt(2),
    }


def _drawn_simplex(spectrum: np.ndarray, draw: np.ndarray) -> Facts:
    """The minimizer leaves out the last coordinate, which has most of the start."""
    n, most = len(spectrum), spectrum.max()
    sizes, last = 0.5 + abs(draw[: n - 1]) + np.arange(n - 1) / 7, np.eye(n)[-1]
    best = np.append(np.round(sizes / sizes.sum(), 3), 0)
    best[0] += 1 - best.sum()
    f = _quadratic(with_spectrum(spectrum), best, rounded(most, 2) * (draw[-1] + last / 4))
    return _simplex(f, 0.05 + (1 - 0.05 * n) * last)


def _facts(setting: Facts) -> Facts:
    return {name: value for name, value in setting.items() if not isinstance(value, Formula)}


def _projected(setting: Facts, eps: float | None = None, **options: Any) -> Problem:
    lipschitz = setting.get("lipschitz") or rounded(1.2 * setting["M"], 2)
    args = _formulas(setting, "grad") | {"project": setting["project"], "x0": setting["x0"]}
    args |= {"lipschitz": lipschitz, "eps": eps or rounded(lipschitz / 2000, 1)}
    return Problem(args, options, _facts(setting), max_calls=800)


def _towards_vertices(setting: Facts, eps: float | None = None) -> Problem:
    """eps is at least M D^2 / 1000, or the run would take thousands of steps."""
    eps = eps or rounded(setting["M"] * setting["diameter"] ** 2 / 400, 2)
    args = _formulas(setting, "grad") | {"vertex": setting["vertex"], "x0": setting["x0"]}
    return Problem(args | {"eps": eps}, {}, _facts(setting), max_calls=1500)


SQUARE = _box(HANDOUT, [0, 0], [1, 1], [0, 0]) | {"lipschitz": 3.0}
BRICK = _drawn_box([4, 9, 20], [1.5, -2, 0.7], [0.6, -0.35, 0.8])
CORNER = _box(_quadratic([[3, 1], [1, 2]], [2, -1], [-1, 0.5]), [-1, -1], [2, 3], [-0.5, 2.5])
AT_MINIMIZER = SQUARE | {"x0": HANDOUT["minimizer"]}
INTERIOR = _box(
    _quadratic([[0.2, 0.05], [0.05, 0.1]], [1.3, 2.1], [0, 0]), [0, 1], [2, 4], [2, 3.5]
)
# f + abs(x).sum() / 2, whose proximal map for the step 1/4 moves each entry 1/8 towards 0.
LASSO = _quadratic([[3, 1], [1, 2]], [1.2, 0], [-0.5, 0.2]) | {
    "project": Formula("lambda x: np.sign(x) * np.maximum(abs(x) - 0.125, 0)", 2),
    "x0": np.zeros(2),
    "lipschitz": 4.0,
}
# The handout's four synthetic funds.
_COVARIANCE = np.array([[16, 4, 0, 8], [4, 100, 30, 60], [0, 30, 225, 45], [8, 60, 45, 144]])
PORTFOLIO = _simplex(
    _quadratic(_COVARIANCE / 20, [0.5, 0.3, 0.2, 0], [-2.54, -2.54, -2.54, -1.95]), [0.25] * 4
)

_SPECTRA = spectra(4, magnitudes(0.5, 8), 5)
_BOXES = st.builds(_drawn_box, _SPECTRA, vectors(4), vectors(1))
_SETS = _BOXES | st.builds(_ball, _SPECTRA, vectors(4), decimals(0.5, 3, 1))
_SIMPLICES = st.builds(_drawn_simplex, spectra(5, magnitudes(0.1, 8), 3, fewest=3), vectors(1))
_accelerated = partial(_projected, accelerated=True)

PROJECTED_TEXTBOOK = Cases(
    "projected_textbook",
    [_projected(SQUARE, 0.01), _projected(BRICK), _projected(_ball([5, 2], [1, -2], 1.5))],
)
PROJECTED = Cases(
    "projected", [*map(_projected, (CORNER, AT_MINIMIZER, INTERIOR))], _SETS.map(_projected), 6
)
ACCELERATED = Cases(
    "accelerated",
    [*map(_accelerated, (BRICK, CORNER, AT_MINIMIZER))],
    _SETS.map(_accelerated),
    count=5,
)
PROXIMAL = Cases("proximal", [_projected(LASSO), _accelerated(LASSO)], edge=True)
PROJECTED_LIMITS = Cases(
    "projected_limits",
    [
        needing(10, _projected(SQUARE, 1e-4), max_iter=3),
        needing(10, _projected(SQUARE, 1e-4), max_iter=11),
        needing(3, _accelerated(SQUARE, 0.2), max_iter=2),  # with any of the momenta
        needing(3, _accelerated(SQUARE, 0.2), max_iter=4),
    ],
    edge=True,
)

VERTEX_TEXTBOOK = Cases(
    "vertex_textbook",
    [_towards_vertices(SQUARE, 0.03), _towards_vertices(PORTFOLIO), _towards_vertices(BRICK)],
)
VERTEX_RUNS = Cases(
    "vertex_runs",
    [*map(_towards_vertices, (CORNER, AT_MINIMIZER, INTERIOR)), _towards_vertices(SQUARE, 0.0061)],
    (_BOXES | _SIMPLICES).map(_towards_vertices),
    count=8,
)
VERTEX_LIMITS = Cases(
    "vertex_limits",
    [
        needing(50, _towards_vertices(SQUARE, 0.0101), max_iter=2),
        needing(6, _towards_vertices(SQUARE, 0.1), max_iter=5),
        needing(6, _towards_vertices(SQUARE, 0.1), max_iter=7),
    ],
    edge=True,
)

# penalty. A constraint is its gradient at the minimizer, its multiplier, and its value there.

Constraint = tuple[Any, float, float]


def _constraints(best: np.ndarray, rows: list[Constraint], name: str, bend: float = 0) -> Formula:
    if not rows:
        return Formula("lambda x: np.empty(0)", len(best))
    normals = tidy([normal for normal, _, _ in rows]) - 2 * bend * best
    sides = normals @ best + bend * best @ best - [value for _, _, value in rows]
    curved = f" + {bend} * (x @ x)" if bend else ""
    constants: Facts = {name.upper(): tidy(normals), f"{name}0": tidy(sides.round(12))}
    return Formula(f"lambda x: {name.upper()} @ x{curved} - {name}0", len(best), **constants)


def _penalized(
    hessian: ArrayLike,
    best: ArrayLike,
    g: list[Constraint],
    h: list[Constraint],
    x0: ArrayLike,
    eps: float,
    bend: float = 0,
) -> Problem:
    best = tidy(best)
    slope = -sum(multiplier * tidy(normal) for normal, multiplier, _ in g + h)
    facts = _quadratic(hessian, best, slope)
    facts["multipliers"] = tidy([multiplier for _, multiplier, _ in g + h])
    args: Facts = _formulas(facts, "f")
    args |= {"g": _constraints(best, g, "g", bend), "h": _constraints(best, h, "h")}
    args |= {"x0": tidy(x0), "eps": eps, "minimize": minimizer_by_values(len(best))}
    return Problem(args, {}, facts, max_calls=4000)


def _drawn_penalized(
    spectrum: ArrayLike, best: ArrayLike, draw: ArrayLike, eps: float, feasible: bool = False
) -> Problem:
    """An equality, an active inequality and an idle one. The start is further from the minimizer
    than any iterate can be, which is norm(multipliers) / (2 sqrt(m r))."""
    best, draw = tidy(best)[:2], tidy(draw)
    out, across = np.sign(draw[:2, None]) * reflection(2)
    g: list[Constraint] = [(out, 0.3 + abs(draw[0]), 0), (0.2 * across - out, 0, -6)]
    h: list[Constraint] = [(across + 0.3 * out, np.sign(draw[2]) * 0.3 + 1.5 * draw[2], 0)]
    x0 = best + (-2.5 * (out - 0.3 * across) if feasible else 2.5 * out + draw[3] * across)
    return _penalized(with_spectrum(spectrum), best, g, h, x0, eps, 0.1 * bool(draw[3] > 0.5))


def _penalized_problems(feasible: bool = False) -> st.SearchStrategy[Problem]:
    parts = spectra(2, decimals(1, 3, 1), 4), vectors(3), vectors(1), magnitudes(4e-3, 5e-2)
    return st.builds(_drawn_penalized, *parts, st.just(feasible))


def _two_inequalities(eps: float) -> Problem:
    """With the weight w on v.v/2, each is violated by 2 / (1 + w)."""
    return _penalized(np.eye(2), [1, -2], [([1, 0], 2, 0), ([0, 1], 2, 0)], [], [4, 1], eps)


PENALTY_TEXTBOOK = Cases(
    "penalty_textbook",
    [
        _drawn_penalized([1, 3], [1, 0.5], [0.7, 0.5, -0.8, 0.2], 0.01),
        _drawn_penalized([4, 2], [-2, 1.5], [-0.1, 0.5, 0.1, -0.4], 0.002),
        _drawn_penalized([1.5, 2], [0.4, -1], [0.3, -0.5, -0.2, 0.8], 0.004),
    ],
)
PENALIZED = Cases(
    "penalized",
    [
        # eps is between the largest violation and their norm, for the weights r/2 and r.
        _two_inequalities(0.024),
        _two_inequalities(0.012),
        _penalized(np.diag([1, 2, 3]), [1, 2, -1], [], [([1, 1, 1], -1, 0)], [0, 0, 0], 0.02),
        _penalized(HANDOUT["A"], [1, 0.5], [([1, 1], 0, -1)], [], [4, 2], 0.01),
    ],
    _penalized_problems(),
    count=4,
)
FEASIBLE_STARTS = Cases("feasible_starts", strategy=_penalized_problems(feasible=True), count=2)
WEIGHTS = Cases(
    "weights",
    [
        _given(_drawn_penalized([1, 2], [2, 1], [0.6, 0.5, 0.4, 0.1], 0.02), r=3.0, growth=6.0),
        _given(_drawn_penalized([2, 1], [-1, 3], [-0.9, 0.5, -0.3, 0.3], 0.1), r=0.7, growth=4.0),
    ],
)
PENALTY_LIMITS = Cases(
    "penalty_limits",
    [
        needing(4, _two_inequalities(0.005), max_iter=3),
        needing(4, _two_inequalities(0.005), max_iter=5),
        unsolvable(
            translatable("No point meets both inequalities"),
            _given(
                _penalized(np.eye(2), [1, 2], [([1, 0], 1, 0), ([-2, 0], 0, 3)], [], [3, 0], 0.01),
                max_iter=3,
            ),
        ),
    ],
    edge=True,
)

# barrier. Each eps has the digits 23, so that len(b) / t is never near it.

_NORMALS = np.array([[1, 0.5, -0.2], [-0.4, 1.2, 0.3], [0.3, -0.6, 0.8]])


def _polytope(setting: Facts, eps: float = 0.023) -> Problem:
    args = _formulas(setting, "f", "grad", "hess") | {n: setting[n] for n in ("a", "b", "x0")}
    return Problem(args | {"eps": eps}, {}, _facts(setting), max_calls=6000)


def _slanted(spectrum: ArrayLike, best: ArrayLike, draw: ArrayLike, linear: bool = False) -> Facts:
    """A slanted box with a corner cut off. The minimizer is inside a face, or for a linear f at a
    vertex."""
    n = np.size(spectrum)
    best, draw = tidy(best)[:n], tidy(draw)
    normals = np.sign(draw[:n, None]) * _NORMALS[:n, :n]
    is_active = np.arange(n) < (n if linear else 1)
    multipliers = is_active * (0.5 + 2 * abs(draw[:n]))
    x0 = np.round(best - np.linalg.solve(normals, 0.3 + 1.5 * abs(draw[-n:])), 2)
    cut = -normals.sum(axis=0)
    sides = [normals @ best + 0.7 * ~is_active, 2.2 - normals @ best, [cut @ x0 + 0.4]]
    hessian = np.zeros((n, n)) if linear else with_spectrum(spectrum)
    return _quadratic(hessian, best, -multipliers @ normals) | {
        "a": tidy(np.vstack([normals, -normals, cut])),
        "b": tidy(np.concatenate(sides).round(12)),
        "x0": x0,
    }


_SQUARE_INSIDE = SQUARE | {"x0": np.array([0.2, 0.7])}
_SLANTED = _slanted([1, 4], [2, -1], [0.4, -0.7, 0.9, 0.2])
_LINEAR = _slanted([0, 0], [-1, 3], [-0.3, 0.6, 0.5, 0.8], linear=True)

BARRIER_TEXTBOOK = Cases(
    "barrier_textbook", [_polytope(_SQUARE_INSIDE), _polytope(_SLANTED, 0.0023), _polytope(_LINEAR)]
)
POLYTOPES = Cases(
    "walled",
    [
        _polytope(INTERIOR | {"x0": np.array([1.999, 3.5])}, 2.3e-4),
        _polytope(_slanted([0, 0, 0], [1, 2, -1], [0.2, -0.9, 0.5, 0.7], linear=True)),
        _polytope(_SLANTED, 23),  # the first t is the last
        # Half of Newton's first step ends so near the boundary that it raises the function.
        _given(_polytope(SQUARE | {"x0": np.array([0.7, 0.9])}, 0.23), t=8.0),
    ],
    st.builds(_slanted, spectra(3, magnitudes(0.5, 4), 5), vectors(3), vectors(1)).map(_polytope),
    count=5,
)
SCHEDULES = Cases(
    "schedules",
    [
        _given(_polytope(_SLANTED, 0.23), t=3.0, growth=4.0),
        _given(_polytope(_SQUARE_INSIDE), t=0.4, growth=25.0),
    ],
)
# The count of steps depends on how their lengths are chosen. Damped ones need 8 and 13.
BARRIER_LIMITS = Cases(
    "barrier_limits",
    [
        _given(
            unsolvable(translatable("Four values of t take over 2 steps"), _polytope(_LINEAR)),
            max_iter=2,
        ),
        _given(_polytope(_SLANTED, 23), max_iter=4),
        _given(_polytope(_SQUARE_INSIDE, 0.23), max_iter=12),
        _given(needing(50, _polytope(_SQUARE_INSIDE, 0.23)), max_iter=300),
    ],
    edge=True,
)

# simplex_method


def _program(c: ArrayLike, a: ArrayLike, b: ArrayLike, best: ArrayLike | None = None) -> Problem:
    """`best` is a minimizer, if there is one. The fact eps is the error that c.x may have.

    A right run takes milliseconds. There are no calls to count, so only time stops an endless one.
    """
    c = tidy(c)
    minimizer = np.zeros(len(c)) if best is None else np.array(best, float)
    eps = 1e-8 * (1 + minimizer.max()) * (1 + abs(c).sum())
    facts = {"x0": np.zeros(len(c)), "minimizer": minimizer, "eps": eps}
    problem = Problem({"c": c, "a": tidy(a), "b": tidy(b)}, {}, facts, patience=0.25)
    return unsolvable(translatable("c.x is unbounded"), problem) if best is None else problem


def _drawn_program(m: int, n: int, draw: np.ndarray) -> Problem:
    """Optimal by duality: the first rows are tight and have prices, and the first columns are used
    and have no reduced cost. Row 0 bounds the region. Both are then shuffled."""
    used = min(m, n, 4) - 1
    sizes = (np.ceil(30 * abs(draw)) + np.arange(len(draw)) ** 2 % 13) / 10
    a = (sizes * np.where(draw < -0.6, -1, 1))[: m * n].reshape(m, n)
    a[0] = abs(a[0])
    best, prices = sizes[36 : 36 + n] * (np.arange(n) < used), sizes[42 : 42 + m]
    a[a @ best < 0] *= -1
    is_tight = np.arange(m) < used
    b = a @ best + ~is_tight * prices / 10
    c = -(is_tight * prices) @ a + (best == 0) * sizes[36 : 36 + n]
    c[-1] = abs(c[-1])
    rows, columns = np.argsort(prices, kind="stable"), np.argsort(sizes[:n], kind="stable")
    return _program(c.round(2)[columns], a[rows][:, columns], b.round(2)[rows], best[columns])


def _one_pivot(m: int, n: int, draw: np.ndarray) -> Problem:
    """Only one variable is worth raising, and every row limits it."""
    sizes, j = (np.ceil(30 * abs(draw)) + np.arange(len(draw)) ** 2 % 7) / 10, m % n
    a, b, is_used = sizes[: m * n].reshape(m, n), 2 * sizes[-m:], np.arange(n) == j
    return _program(sizes[:n] * np.where(is_used, -1, 1), a, b, is_used * (b / a[:, j]).min())


def _cycling(c: ArrayLike, a: ArrayLike, b: ArrayLike, best: ArrayLike) -> Problem:
    """A right solution may cycle for a while before it changes its rule, so it has more time."""
    return replace(_program(c, a, b, best), patience=1)


def _in_both_orders(c: ArrayLike, a: list[list[float]], best: ArrayLike) -> list[Problem]:
    return [_cycling(c, rows, [0, 0, 1], best) for rows in (a, [a[1], a[0], a[2]])]


def _cone(c: list[float], a: list[list[float]], best: ArrayLike) -> Problem:
    """a x <= 0, cut off at sum(x) = 1."""
    return _cycling(c, np.vstack([a, np.ones(len(c))]), [0] * len(a) + [1], best)


_CUBE = _program([-1, -2, -3, -4], np.eye(4), [2, 1, 4, 3], [2, 1, 4, 3])  # 4 pivots by any rule

PROGRAM_TEXTBOOK = Cases(
    "lp_textbook",
    [
        _program([-3, -4], [[1, 0], [1, 1], [1, 3]], [4, 5, 11], [2, 3]),
        _program([-2, 1, -3], [[1, 1, 2], [3, -1, 1]], [8, 9], [2, 0, 3]),
        _program([-1.5, -2.5], [[2, 1], [-1, 2], [1, 1]], [10, 5, 5.5], [2, 3.5]),
    ],
)
PROGRAMS = Cases(
    "lp_programs",
    [
        _program([2, 0, 1], [[1, -1, 2]], [3], [0, 0, 0]),
        _program([-2], [[4], [-1], [1]], [6, 2, 3], [1.5]),
        _program([-1, -2], [[1, 2], [1, 0], [0, 1]], [8, 6, 3], [2, 3]),  # a whole edge is optimal
        _program([2, -1], [[-1, 1], [-2, 1]], [3, 1], [0, 1]),  # the region is unbounded
        _program([-0.01, -0.02], [[50, 0.01], [0.02, 40]], [50.01, 40.02], [1, 1]),
        # A reduced cost rounds to -5e-17.
        _program([0.3, -0.1], [[-0.9, 0.3], [0.2, -0.1]], [3, 3], [0, 10]),
    ],
    st.builds(_drawn_program, st.integers(3, 6), st.integers(3, 6), vectors(1, 48)),
    count=8,
)
FIRST_PIVOTS = Cases(
    "lp_first_pivots",
    strategy=st.builds(_one_pivot, st.integers(2, 4), st.integers(2, 3), vectors(1, 16)),
    count=5,
)
# Each axis ends at a constraint that is not active at the optimum.
DETOURS = Cases(
    "lp_detours",
    [
        _program([-1, -1], [[1, 0], [0, 1], [2, 1], [1, 2]], [4, 4, 9, 9], [3, 3]),
        _program([-3, -2], [[1, -1], [-2, 1], [3, 1], [1, 2]], [2, 1, 14, 13], [3, 5]),
    ],
)
DEGENERATE = Cases(
    "lp_degenerate",
    [
        _program([-2, -1], [[1, -1], [1, 1]], [0, 4], [2, 2]),
        _program([-1, -3], [[-1, 1], [1, -2], [1, 1]], [0, 0, 6], [3, 3]),
        _program([-3, -1], [[-1, -1], [1, 0], [1, 1], [2, 1]], [0, 2, 3, 4], [2, 0]),
        # The programs of Beale and of Chvatal, on which the most negative cost cycles.
        *_in_both_orders(
            [-0.75, 20, -0.5, 6],
            [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]],
            [1, 0, 1, 0],
        ),
        *_in_both_orders(
            [-10, 57, 9, 24],
            [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]],
            [1, 0, 1, 0],
        ),
        # The first negative cost cycles too: with the first tied row, the last, or the highest
        # variable.
        _cone(
            [9, 4, 1, 2, -2, -0.25],
            [
                [-8, 0.5, 8, 0, -1, -4],
                [-9, -1, 9, 3, 0.5, -4],
                [-8, 0.25, -8, 8, 8, -1],
                [0.5, -1, 4, 2, -3, 0.5],
            ],
            np.array([2, 0, 0, 0, 7, 40]) / 49,
        ),
        _cone(
            [0.25, -3, 8, 4, 3, 3],
            [
                [4, 2, -3, -4, 3, 0.25],
                [0.25, 0.25, -1, -3, 2, 0.25],
                [-9, -9, -9, -9, 8, -4],
                [-0.5, -8, -0.25, -0.5, 1, -1],
            ],
            [0, 2 / 3, 0, 1 / 3, 0, 0],
        ),
        _cone(
            [-4, -2, 8, -9, -9],
            [
                [-8, -0.5, 2, -2, -1],
                [-4, -0.5, 4, -9, 0.25],
                [0.5, 0.5, 3, -0.25, 0.5],
                [2, 3, 8, -3, 0.25],
            ],
            [0, 0, 0, 2 / 3, 1 / 3],
        ),
    ],
    edge=True,
)
UNBOUNDED = Cases(
    "lp_unbounded",
    [
        _program([-1, -1], [[1, -1], [-2, 1]], [2, 3]),
        _program([1, -2], [[1, 0], [2, -1]], [3, 4]),
        # An entry that should be 0 rounds to 3e-17.
        _program([-0.1, 0.3, -0.9], [[0.9, 0.2, -0.6], [-0.3, 0.3, 0.2]], [1, 3]),
    ],
    edge=True,
)
PIVOT_LIMITS = Cases(
    "lp_limits", [needing(4, _CUBE, max_iter=3), needing(4, _CUBE, max_iter=5)], edge=True
)

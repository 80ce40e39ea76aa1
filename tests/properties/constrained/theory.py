"""The lab's mathematics: what a path shows of each method, and the tolerances for rounding."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import (
    Formula,
    Problem,
    Run,
    first,
    norm,
    off_direction,
    once_per_path,
    values,
)


def gaps(problem: Problem, points: np.ndarray) -> Any:
    """f - f*, expanded about the minimizer so that nothing large cancels."""
    away = points - problem.minimizer
    return away @ problem.slope + (away @ problem.A * away).sum(axis=-1) / 2


def slacks(problem: Problem, points: np.ndarray) -> np.ndarray:
    return problem.b - points @ problem.a.T


def is_multiple(x: np.ndarray, shape: np.ndarray) -> bool:
    return bool(off_direction(x, shape) < 1e-9)


def step_tolerance(points: np.ndarray) -> Any:
    """A first-order step errs by a few roundings of x and of grad / L. This is 100,000 of them."""
    return 1e-10 * (1 + np.minimum(norm(points), 1e6))


# Projected gradient


def _fista(skipped: int) -> Iterator[float]:
    yield from repeat(0.0, skipped)
    t = 1.0
    while True:
        previous, t = t, (1 + math.sqrt(1 + 4 * t * t)) / 2
        yield (previous - 1) / t


def _momenta(problem: Problem) -> list[Iterator[float]]:
    """Each accepted sequence of beta, from step 0. The handout's comes first."""
    if not problem.get("accelerated"):
        return [repeat(0.0)]
    ratios = (k / (k + 3) for k in count()), ((k - 1) / (k + 2) for k in count())
    return [*ratios, _fista(0), _fista(1)]


class MomentumReading(NamedTuple):
    """A path, as far as it follows one sequence of beta and has not met the stop."""

    bases: np.ndarray  # the y from which each of path[1], path[2], ... was reached
    sizes: np.ndarray  # L * norm(x - y) at each entry; just eps where a run may stop or go on
    expected: np.ndarray  # the entry that would come next


def _read_with(problem: Problem, path: np.ndarray, betas: Iterator[float]) -> MomentumReading:
    """A step that stays in place, as at a corner, counts whether or not the path lists it."""
    sizes, slack = np.full(len(path), math.inf), step_tolerance(path)
    bases: list[np.ndarray] = []
    x = previous = expected = path[0]
    while not sizes[k := len(bases)] < problem.eps * (1 - 1e-9):
        y = x + next(betas) * (x - previous)
        expected = problem.project(y - problem.grad(y) / problem.lipschitz)
        size = problem.lipschitz * math.dist(expected, y)
        if not problem.get("accelerated"):  # it may leave its last step out
            sizes[k] = min(sizes[k], max(size, problem.eps))
        if k + 1 < len(path) and math.dist(expected, path[k + 1]) <= slack[k]:
            bases.append(y)
            previous, x, sizes[k + 1] = x, path[k + 1], size
        elif math.dist(expected, x) <= slack[k]:
            previous, sizes[k] = x, min(sizes[k], size)
            if np.array_equal(x, y):
                break
        else:
            break
    return MomentumReading(np.reshape(bases, (-1, len(x))), sizes, expected)


@once_per_path
def momentum_readings(problem: Problem, path: np.ndarray) -> list[MomentumReading]:
    """The readings that follow the path furthest. Among corners, several may."""
    readings = [_read_with(problem, path, betas) for betas in _momenta(problem)]
    longest = max(len(reading.bases) for reading in readings)
    return [reading for reading in readings if len(reading.bases) == longest]


def projected_sizes(problem: Problem, path: np.ndarray) -> np.ndarray:
    """Where the readings disagree about the stop, it is a tie."""
    sizes = np.array([reading.sizes for reading in momentum_readings(problem, path)])
    return np.maximum(sizes.min(axis=0), np.minimum(sizes.max(axis=0), problem.eps))


# Frank-Wolfe


@once_per_path
def linearized(problem: Problem, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The gradient at each point, and the vertex that it picks."""
    gradients = values(problem.grad, points)
    return gradients, values(problem.vertex, gradients)


def duality_gaps(problem: Problem, points: np.ndarray) -> np.ndarray:
    gradients, vertices = linearized(problem, points)
    return (gradients * (points - vertices)).sum(axis=1)


def fractions_of_way(problem: Problem, path: np.ndarray) -> np.ndarray:
    """What part of the way to its vertex each step goes; nan for a step off that line."""
    ways, moves = (linearized(problem, path)[1] - path)[:-1], np.diff(path, axis=0)
    fractions = (moves * ways).sum(axis=1) / (ways * ways).sum(axis=1)
    return np.where(
        norm(moves - fractions[:, None] * ways) <= step_tolerance(path[:-1]), fractions, np.nan
    )


# Penalties

# `minimize` calls psi at p + _BEGINS and at p when it begins, and likewise when it ends. These
# pairs show the checks where each search went. Students see the source in every language, so it
# holds no comments.
_BEGINS, _ENDS = 0.3125, 0.4375
# `minimize` ends on a step under 3e-6, or next to a kink of F within its differences' width.
SETTLED = 3e-5
_MINIMIZE = f"""
def minimize(psi):
    p, e = np.zeros(n), 1e-5 * np.eye(n)
    psi(p + {_BEGINS}), psi(p)
    for _ in range(40):
        here = psi(p)
        up, down = np.array([(psi(p + d), psi(p - d)) for d in e]).T - here
        bend = np.diag(up + down)
        for i, j in [(i, j) for i in range(n) for j in range(i)]:
            both = psi(p + e[i] + e[j]) + psi(p - e[i] - e[j]) - 2 * here
            bend[i, j] = (both - bend[i, i] - bend[j, j]) / 2
        sizes, axes = np.linalg.eigh(bend)
        step = axes @ ((down - up) @ axes / (abs(sizes) + 1e-30)) * 0.5e-5
        while 3e-6 < math.hypot(*step) < math.inf and not psi(p + step) < here:
            step /= 2
        if not 3e-6 < math.hypot(*step) < math.inf:
            break
        p = p + step
    psi(p + {_ENDS}), psi(p)
    return p
"""


def minimizer_by_values(n: int) -> Formula:
    """The `minimize` that a run is given: Newton's method on differences, with halving."""
    return Formula(_MINIMIZE, "function", n=n)


def _marked(run: Run, mark: float) -> np.ndarray:
    calls = run.calls("f")
    return calls[1:][(abs(calls[:-1] - calls[1:] - mark) < 1e-9).all(axis=1)]


def search_starts(run: Run) -> np.ndarray:
    """The x at which each call of `minimize` began, as the calls of f show it."""
    return _marked(run, _BEGINS)


def search_ends(run: Run) -> np.ndarray:
    return _marked(run, _ENDS)


def violations(problem: Problem, x: np.ndarray) -> np.ndarray:
    return np.concatenate([np.maximum(problem.g(x), 0), problem.h(x)])


def worst_violations(problem: Problem, path: np.ndarray) -> np.ndarray:
    """The stop is not tested at x0."""
    return np.array([math.inf, *(abs(violations(problem, x)).max(initial=0) for x in path[1:])])


def schedule(problem: Problem, name: str, length: int) -> np.ndarray:
    """The first values of r, or of t."""
    return problem.get(name, 1.0) * problem.get("growth", 10.0) ** np.arange(length, dtype=float)


def half_square(g: np.ndarray, h: np.ndarray) -> float:
    """The penalty for these values of the constraints, without its weight."""
    return float(np.maximum(g, 0) @ np.maximum(g, 0) + h @ h) / 2


Term = Callable[[np.ndarray, np.ndarray], float]


def move_to_least(problem: Problem, x: np.ndarray, r: float, term: Term = half_square) -> Any:
    """From x to the minimizer of f + r * term. Where F overflows, the move is infinite."""
    if not abs(x).max() < 1e3 or not r < 1e12:
        return np.full(len(x), math.inf)
    f, g, h = problem.f, problem.g, problem.h
    return problem.minimize.function(lambda p: f(x + p) + r * term(g(x + p), h(x + p)))


# The barrier method

CENTRED = 0.01 * (1 + 1e-3)  # the Hessian's condition is under 1e10, so l errs by under 1e-5 of it
UNRESOLVED = 1e-4  # a smaller decrement is near the rounding of t f, and its step is not judged


def is_inside(problem: Problem, points: np.ndarray) -> Any:
    """The margin is far below any right run's, and keeps the barrier's Hessian finite."""
    return (slacks(problem, points) > 1e-30).all(axis=-1)


def barrier_weights(problem: Problem) -> np.ndarray:
    """The values of t, up to the one at which the run stops, and one more."""
    ts = schedule(problem, "t", 30)
    return ts[: (len(problem.b) / ts > problem.eps).sum() + 2]


class NewtonSteps(NamedTuple):
    """Indexed by the entry of a path, up to its first outside the region, and then by t."""

    l: np.ndarray
    steps: np.ndarray
    fractions: np.ndarray  # the part of that step which the path takes; nan if it goes elsewhere
    is_right: np.ndarray  # whether the path's next step is one that the method may take


@once_per_path
def newton_along(problem: Problem, path: np.ndarray) -> NewtonSteps:
    points, t = path[: first(~is_inside(problem, path))], barrier_weights(problem)
    moves = np.diff(path, axis=0, append=np.nan)[: len(points)]
    slopes, rows = points @ problem.A - problem.q, problem.a / slacks(problem, points)[..., None]
    gradients = t[:, None] * slopes[:, None] + rows.sum(axis=1)[:, None]
    hessians = t[:, None, None] * problem.A + (rows.transpose(0, 2, 1) @ rows)[:, None]
    # In axes that make the Hessian the identity, Newton's step is minus the gradient.
    eigenvalues, axes = np.linalg.eigh(hessians)
    roots = np.sqrt(eigenvalues)
    expected = -np.einsum("ktij,kti->ktj", axes, gradients) / roots
    taken = np.einsum("ktij,ki->ktj", axes, moves) * roots
    l = norm(expected)
    fractions = (taken * expected).sum(axis=-1) / l**2
    fractions[~(norm(taken - fractions[..., None] * expected) <= 1e-3 * l)] = np.nan
    # The change of t f - sum(ln(b - a x)), from terms of the size of the step.
    rises = ((slopes + moves @ problem.A / 2) * moves).sum(axis=1)[:, None] * t
    rises -= np.log1p(-np.einsum("kmi,ki->km", rows, moves)).sum(axis=1)[:, None]
    is_right = (fractions > 0) & (fractions <= 1 + 1e-3) & (rises <= 1e-9)
    is_right |= (l < UNRESOLVED) & (norm(taken) < 10 * UNRESOLVED)
    return NewtonSteps(l, np.einsum("ktij,ktj->kti", axes, expected / roots), fractions, is_right)


class Centring(NamedTuple):
    """A path, as far as it follows Newton's steps through the values of t."""

    reached: int  # the last entry that it does so to
    stage: int  # the index of the t that applies there
    sizes: np.ndarray  # len(b) / t for the last t centred; just eps while it may centre further
    loosest: tuple[float, int]  # the largest decrement that it takes for centred, and the entry


@once_per_path
def centring(problem: Problem, path: np.ndarray) -> Centring:
    """A path does not say where t grew, so every reading is kept that explains it so far.

    Here t may grow at any l < 1. That it waits for l <= 0.01 is a promise of its own.
    """
    newton, bounds = newton_along(problem, path), len(problem.b) / barrier_weights(problem)
    last, sizes = len(bounds) - 2, np.full(len(path), math.inf)
    readings = {0: (0.0, 0)}  # the index of t -> the loosest centring on the best way there
    k, loosest = 0, (math.inf, 0)
    for k, (l, is_right) in enumerate(zip(newton.l.tolist(), newton.is_right.tolist())):
        for stage in range(last + 1):
            if stage in readings and l[stage] < 1:
                loosest = max(readings[stage], (l[stage], k))
                readings[stage + 1] = min(loosest, readings.get(stage + 1, loosest))
                sizes[k:] = max(bounds[stage], problem.eps)
        following = {stage: way for stage, way in readings.items() if is_right[stage]}
        if not following or k + 1 == len(newton.l):
            break
        if min(following) > last:
            sizes[k] = bounds[last]
            break
        readings = following
    centred = [stage for stage, way in readings.items() if way[0] <= CENTRED]
    return Centring(k, min(max(centred, default=min(readings)), last), sizes, loosest)


# The simplex method


def vertex_tolerance(points: np.ndarray) -> float:
    """Pivots on six rows of short numbers lose some 4 of the 16 digits. This allows 8."""
    return 1e-8 * (1 + min(float(abs(points).max()), 1e3))


@lru_cache(maxsize=64)
def constraints(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """a x <= b and then -x <= 0, as rows and right sides, scaled to measure errors in x."""
    n = len(problem.c)
    rows, sides = np.vstack([problem.a, -np.eye(n)]), np.append(problem.b, np.zeros(n))
    sizes = np.maximum(abs(rows).sum(axis=1), 1)
    return rows / sizes[:, None], sides / sizes


def clearances(problem: Problem, points: np.ndarray) -> np.ndarray:
    rows, sides = constraints(problem)
    return sides - points @ rows.T


def active(problem: Problem, points: np.ndarray) -> np.ndarray:
    """For each constraint, whether it holds with equality at all these points."""
    return abs(clearances(problem, points)).max(axis=0) <= vertex_tolerance(points)


def face_dimension(problem: Problem, points: np.ndarray) -> int:
    """The dimension of the smallest face that holds these points: 0 for a vertex, 1 for an edge."""
    rows = constraints(problem)[0] * active(problem, points)[:, None]
    return len(problem.c) - int(np.linalg.matrix_rank(rows, 1e-10))


def end_of_edge(problem: Problem, x: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
    """Where a constraint first stops a move from x, if the move lowers c.x and can be made."""
    rates = constraints(problem)[0] @ direction
    is_blocking = rates > 1e-9 * norm(direction)
    length = (clearances(problem, x)[is_blocking] / rates[is_blocking]).min(initial=np.inf)
    return x + length * direction if problem.c @ direction < 0 and 1e-9 < length < np.inf else None


def excess_costs(problem: Problem, points: np.ndarray) -> np.ndarray:
    return (points - problem.minimizer) @ problem.c

"""What the theory says of a problem, and what the calls of a run show."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from itertools import combinations, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optlabs.authoring import Problem, Run, first, once_per_run, values, was_called

Bracket = tuple[float, float]

RATIO = (math.sqrt(5) - 1) / 2
F = [0, 1]
while len(F) < 50:
    F.append(F[-1] + F[-2])
# A probe placed by mirroring inherits an error that grows as (W / width)^2. From roundings of
# 1e-14 W it may reach 0.2% of a bracket that is this share of W, and narrower ones are not judged.
NARROWEST = 2.3e-6
# Where Fibonacci search puts its left probe before its last stage. These tend to the golden share.
SHARES = np.array([F[n] / F[n + 2] for n in range(3, 48)])


def golden_budget(problem: Problem) -> int:
    return math.ceil(max(0, math.log((problem.b - problem.a) / problem.eps, 1.618))) + 4


def brent_budget(run: Run, calls: int) -> float:
    """`calls`, which only parabolic steps can meet, or no limit after a tie in the first values.

    A right search may fit a parabola only to three different values. On a symmetric f, an early tie
    recurs after every third golden step, so such a search may never get to its parabolas.
    """
    opening = values(run.problem.f, run.distinct("f")[:3])
    return calls if len(set(opening)) == len(opening) else math.inf


def smooth_budget(run: Run) -> float:
    return brent_budget(run, math.ceil(2 * golden_budget(run.problem) / 3))


def fibonacci_n(problem: Problem) -> int:
    """The least N with F(N+2) > 2W/eps. Where rounding decides, the larger one."""
    return max(1, bisect_left(F, 2.000001 * (problem.b - problem.a) / problem.eps) - 2)


def tolerance(problem: Problem) -> float:
    """How far rounding can move a point: with ends up to 100 W, some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def holds(problem: Problem, low: float, high: float) -> bool:
    """Whether the minimizer is in the bracket, or too near an end for f to tell."""
    c, f = problem.minimizer, problem.f
    if low <= c <= high:
        return True
    end = low if c < low else high
    near = abs(end - c) <= 1e-6 * problem.eps + tolerance(problem)
    # Probes a millionth of eps apart may compare wrongly where f has risen by 1e-12 of itself.
    return near or (low <= high and 0 <= f(end) - f(c) <= 1e-12 * abs(f(c)))


def eps_wide(problem: Problem, bracket: Bracket) -> float:
    """A bracket's width in units of eps, less the rounding of a stop that is met exactly."""
    return (bracket[1] - bracket[0] - tolerance(problem)) / (problem.eps * (1 + 1e-6))


# The points tried


@once_per_run
def tried(run: Run) -> list[float]:
    """The points other than a and b, in the order of calling, less those repeated to rounding."""
    problem = run.problem
    calls = np.concatenate([[problem.a, problem.b], run.calls("f")])
    order = np.argsort(calls)
    starts = np.flatnonzero(np.diff(calls[order], prepend=-np.inf) > 100 * tolerance(problem))
    earliest = np.sort(np.minimum.reduceat(order, starts))
    return calls[earliest[earliest > 1]].tolist()


def nearest(points: Sequence[float], x: float) -> float:
    """Of the ascending points, the one nearest to x; nan if there is none."""
    k = bisect_left(points, x)
    if k == len(points):
        return points[-1] if points else math.nan
    return points[k - 1] if k and x - points[k - 1] < points[k] - x else points[k]


def sections(run: Run, shares: ArrayLike, tolerance: float = 1e-8) -> np.ndarray:
    """For the first dozen points: does it lie at one of the shares between two earlier ones?"""
    known, found = [run.problem.a, run.problem.b], []
    for x in tried(run)[:12]:
        ends = np.array(known)[:, None]
        places = (x - ends) / (ends.T - ends)
        found.append((abs(places[..., None] - np.array(shares)) <= tolerance).any())
        known.append(x)
    return np.array(found, bool)


def golden_steps(run: Run) -> np.ndarray:
    """The same for the golden share, to the three digits that books give."""
    return sections(run, [1 - RATIO], 4e-5)


# Grid search and finding a bracket


def ascending(points: np.ndarray, gap: float) -> np.ndarray:
    """The points in order, without those that repeat the one before to within `gap`."""
    points = np.sort(points)
    return points[points - np.concatenate([[-np.inf], points[:-1]]) > gap]


@once_per_run
def grid_points(run: Run) -> np.ndarray:
    return ascending(run.calls("f"), 1e-9 * (run.problem.b - run.problem.a))


@once_per_run
def grids(run: Run) -> list[np.ndarray]:
    """The uniform grids among the calls, the longest first, that leave only spare calls over.

    A grid starts at an end and reaches the minimizer, since a scan may stop once f rises.
    """
    problem, points = run.problem, grid_points(run)
    width = problem.b - problem.a
    if len(points) > 3 * width / problem.eps + 10:
        return []
    found = [points[:0]] if len(points) <= 4 else []  # all the calls may be spare
    # Its first two points are among the five that are nearest to an end.
    for start, second in [*combinations(points[:5], 2), *combinations(points[:-6:-1], 2)]:
        places = start + (second - start) * np.arange(len(points) + 1)
        grid = np.sort(places[: first(~was_called(run, "f", places, 1e-8 * width))])
        step = abs(second - start) - 1e-8 * width
        spare = 4 + len(grid) * (step <= problem.eps)  # a few, or one at each point
        if len(points) - len(grid) <= spare:
            to_a, to_b, to_minimizer = (
                abs(grid - x).min(initial=np.inf) for x in (problem.a, problem.b, problem.minimizer)
            )
            if max(min(to_a, to_b), to_minimizer) <= 1.001 * max(step, problem.eps):
                found.append(grid)
    return sorted(found, key=len, reverse=True)


def outward_distances(run: Run) -> np.ndarray:
    """0, and the distances from x0 of the calls on the side of the minimizer, ascending."""
    problem = run.problem
    distances = math.copysign(1, problem.minimizer - problem.x0) * (run.calls("f") - problem.x0)
    return ascending(np.append(distances[distances > 0], 0), 1e-6 * problem.delta)


# Searches that cut by two probes

# For the cut of that index in a bracket of that width: how far each probe stands from the far end,
# and how far off that may be. None where the method leaves the rest open.
Plan = Callable[[int, float], tuple[float, float] | None]


def dichotomy_plans(problem: Problem, _run: Run) -> list[Plan]:
    slack = 1e-6 * problem.delta + tolerance(problem)
    least = problem.delta + 10 * slack  # any narrower, and one pair of probes is like the next
    return [lambda _k, width: ((width + problem.delta) / 2, slack) if width > least else None]


def _keeping(
    problem: Problem, shares: Sequence[float], k: int, width: float
) -> tuple[float, float] | None:
    if k >= len(shares) or width < NARROWEST * (problem.b - problem.a):
        return None
    return shares[k] * width, 0.05 * shares[k] * width


def golden_plans(problem: Problem, _run: Run) -> list[Plan]:
    return [partial(_keeping, problem, [RATIO] * 40)]


def fibonacci_plans(problem: Problem, run: Run) -> list[Plan]:
    stages = [[F[j + 1] / F[j + 2] for j in range(n, 1, -1)] for n in fitting_counts(run)]
    return [partial(_keeping, problem, shares) for shares in stages or [[]]]


@once_per_run
def fitting_counts(run: Run) -> list[int]:
    """Each n for which f was called at F(n)/F(n+2) and F(n+1)/F(n+2) of the interval."""
    problem = run.problem
    # From n = 21 on, the ratio is the golden one to 1e-9. Only a fine eps has a use for such an n.
    counts = range(2, max(20, fibonacci_n(problem) + 6) + 1)
    shares = np.sort((run.calls("f") - problem.a) / (problem.b - problem.a)).tolist()

    def is_tried(share: float) -> bool:
        return abs(nearest(shares, share) - share) <= 1e-9

    return [n for n in counts if is_tried(F[n] / F[n + 2]) and is_tried(F[n + 1] / F[n + 2])]


class Cut(NamedTuple):
    step: int
    before: Bracket
    probes: Bracket
    after: Bracket


class Cuts(NamedTuple):
    brackets: list[Bracket]  # (a, b), and one for each cut
    probes: list[Bracket]  # the pair that made each cut
    expected: Bracket | None  # where the next pair belongs, unless the method leaves that open


def cuts_by(plan: Plan, run: Run) -> Cuts:
    """The cuts whose two probes were called. The side kept is the one where the calls go on."""
    problem, points = run.problem, sorted(run.calls("f").tolist())

    def called_pair(k: int, low: float, high: float) -> Bracket | None:
        if not (planned := plan(k, high - low)):
            return None
        reach, slack = planned
        left, right = nearest(points, high - reach), nearest(points, low + reach)
        is_called = abs(high - reach - left) <= slack and abs(low + reach - right) <= slack
        return (left, right) if is_called and low < left < right < high else None

    brackets: list[Bracket] = [(problem.a, problem.b)]
    probes: list[Bracket] = []
    pair = called_pair(0, problem.a, problem.b)
    while pair:
        probes.append(pair)
        (low, high), (left, right) = brackets[-1], pair
        kept, other = (low, right), (left, high)
        if not problem.f(left) <= problem.f(right):
            kept, other = other, kept
        pair = called_pair(len(probes), *kept)
        if not pair and (pair := called_pair(len(probes), *other)):
            kept = other
        brackets.append(kept)
    low, high = brackets[-1]
    planned = plan(len(probes), high - low)
    return Cuts(brackets, probes, (high - planned[0], low + planned[0]) if planned else None)


def cut(
    f: Callable[[float], float],
    bracket: Bracket,
    probes: Bracket,
    keeps: Callable[..., float] = min,
    reach: float = 1,
) -> Bracket:
    """One cut. The new end is the share `reach` of the way from the kept probe to the other one."""
    kept = keeps(probes, key=f)
    end = kept + reach * (sum(probes) - 2 * kept)
    return (bracket[0], end) if kept == probes[0] else (end, bracket[1])


def ends_in_tie(problem: Problem, cuts: Cuts) -> bool:
    """Whether both ends may move at the last cut, so that the method may start afresh."""
    return bool(cuts.probes) and math.isclose(*map(problem.f, cuts.probes[-1]), rel_tol=1e-9)


# Searches by parabolas


def vertex(f: Callable[[float], float], points: Sequence[float]) -> float:
    """Where the parabola through three points of the graph turns; nan if there is none."""
    p, q, r = points
    if len({p, q, r}) < 3:
        return math.nan
    # A parabola's slope is linear, and at the centre of a chord it is the chord's slope.
    left, right = (f(q) - f(p)) / (q - p), (f(r) - f(q)) / (r - q)
    return (p + q + (r - p) * left / (left - right)) / 2 if left != right else math.nan


def around_best(f: Callable[[float], float], points: Sequence[float]) -> list[float]:
    """The best of the inner points, between its two neighbours."""
    points = sorted(points)
    return points[points.index(min(points[1:-1], key=f)) - 1 :][:3]


class Vertex(NamedTuple):
    x: float
    middle: float
    moved: float  # from the vertex before


@lru_cache(maxsize=256)
def expected_vertices(problem: Problem, eps: float) -> list[Vertex]:
    """The vertices of the parabolas through the best point so far and its two neighbours."""
    f, points = cache(problem.f), [problem.a, problem.m, problem.b]
    steps: list[Vertex] = []
    while len(steps) < 40 and not (steps and steps[-1].moved <= eps):
        triple = around_best(f, points)
        x, best = vertex(f, triple), triple[1]
        repeats = not abs(x - best) > 1e-12 * (problem.b - problem.a)
        moved = 0 if repeats else abs(x - steps[-1].x) if steps else math.inf
        steps.append(Vertex(best if math.isnan(x) else x, best, moved))
        points.append(x)
    return steps


def vertices_needed(problem: Problem) -> list[float]:
    """The vertices before the first at which a right run may stop, unevaluated."""
    eps = problem.eps
    steps = expected_vertices(problem, 0.9 * eps)
    going = takewhile(lambda s: min(s.moved, abs(s.x - s.middle)) > 1.1 * eps, steps)
    return [step.x for step in going]


def new_points(problem: Problem, run: Run) -> list[float]:
    """The distinct points at which `parabolic` called f, besides the given triple."""
    return [x for x in run.distinct("f").tolist() if x not in (problem.a, problem.m, problem.b)]


def vertices_met(problem: Problem, run: Run) -> int:
    """How many of the needed vertices were called, from the first on."""
    points, needed = sorted(run.calls("f").tolist()), vertices_needed(problem)
    for k, x in enumerate(needed):
        # Formulas differ in rounding, and by more as the triple closes in.
        slack = 1e-7 * (problem.b - problem.a) + (k > 0) * problem.eps / 10
        if not abs(nearest(points, x) - x) <= slack:
            return k
    return len(needed)


def scaled_step(run: Run, factor: float) -> tuple[int, float] | None:
    """The first early call of `brent` that steps from the best point by `factor` times the way to
    the vertex of the three best points. The result is the call's index and that vertex."""
    problem, calls = run.problem, run.calls("f")[:16].tolist()
    f = cache(problem.f)
    for k in range(3, len(calls)):
        best = sorted(set(calls[:k]), key=f)[:3]
        # Equal values put the vertex at a round share, where a spare call may be too.
        if len(best) == 3 and not any(math.isclose(f(best[1]), f(x)) for x in best[::2]):
            step = vertex(f, best) - best[0]
            miss = abs(calls[k] - best[0] - factor * step)
            if abs(step) > 100 * problem.eps and miss <= 1e-8 * abs(step) + tolerance(problem):
                return k, best[0] + step
    return None

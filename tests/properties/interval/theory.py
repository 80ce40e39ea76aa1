"""What the theory says of a problem, and what the calls of a run show."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optlabs.authoring import Problem, Run, once_per_run

Bracket = tuple[float, float]

RATIO = (math.sqrt(5) - 1) / 2
F = [0, 1]
while len(F) < 50:
    F.append(F[-1] + F[-2])
# A probe placed by mirroring inherits an error that grows as (W / width)^2. From roundings of
# 1e-14 W it may reach 0.2% of a bracket that is this share of W, and narrower ones are not judged.
NARROWEST = 2.3e-6
FIBONACCI_SHARES = {n: F[n] / F[n + 2] for n in range(2, 48)}  # of the left probe at stage n


def golden_budget(problem: Problem) -> int:
    return math.ceil(max(0, math.log((problem.b - problem.a) / problem.eps, 1.618))) + 4


def fibonacci_n(problem: Problem) -> int:
    """The least N with F(N+2) > 2W/eps. Where rounding decides, the larger one."""
    return max(1, bisect_left(F, 2.000001 * (problem.b - problem.a) / problem.eps) - 2)


def blur(problem: Problem) -> float:
    """How far rounding can move a point: with ends up to 100 W, some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def holds(problem: Problem, low: float, high: float) -> bool:
    """Whether the minimizer is in the bracket, or too near an end for f to tell."""
    c, f = problem.minimizer, problem.f
    if low <= c <= high:
        return True
    end = low if c < low else high
    near = abs(end - c) <= 1e-6 * problem.eps + blur(problem)
    # Probes a millionth of eps apart may compare wrongly where f has risen by 1e-12 of itself.
    return near or (low <= high and 0 <= f(end) - f(c) <= 1e-12 * abs(f(c)))


def eps_wide(problem: Problem, bracket: Bracket) -> float:
    """A bracket's width in units of eps, less the rounding of a stop that is met exactly."""
    return (bracket[1] - bracket[0] - blur(problem)) / (problem.eps * (1 + 1e-6))


# The points tried


@once_per_run
def tried(run: Run) -> list[float]:
    """The points other than a and b, in the order of calling, less those repeated to rounding."""
    problem = run.problem
    calls = np.concatenate([[problem.a, problem.b], run.calls("f")])
    order = np.argsort(calls)
    starts = np.flatnonzero(np.diff(calls[order], prepend=-np.inf) > 100 * blur(problem))
    earliest = np.sort(np.minimum.reduceat(order, starts))
    return calls[earliest[earliest > 1]].tolist()


def nearest(ascending: Sequence[float], x: float) -> float:
    """Of the points, the one nearest to x; nan if there is none."""
    k = bisect_left(ascending, x)
    if 0 < k < len(ascending):
        return ascending[k - (x - ascending[k - 1] < ascending[k] - x)]
    return ascending[k - 1 if k else 0] if ascending else math.nan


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


# Searches that cut by two probes

# For the cut of that index in a bracket of that width: how far each probe stands from the far end,
# and how far off that may be. None where the method leaves the rest open.
Plan = Callable[[int, float], tuple[float, float] | None]


def dichotomy_plans(problem: Problem, _run: Run) -> list[Plan]:
    slack = 1e-6 * problem.delta + blur(problem)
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
    stages = ([1 - FIBONACCI_SHARES[k] for k in range(n, 1, -1)] for n in fitting_counts(run))
    return [partial(_keeping, problem, shares) for shares in stages] or [lambda _k, _width: None]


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


class Cuts(NamedTuple):
    brackets: list[Bracket]  # (a, b), and one for each cut
    probes: list[Bracket]  # the pair that made each cut
    due: Bracket | None  # where the next pair belongs, unless the method leaves that open


def cuts_by(plan: Plan, problem: Problem, run: Run) -> Cuts:
    """The cuts whose two probes were called. The side kept is the one where the calls go on."""
    points, f = sorted(run.calls("f").tolist()), problem.f
    brackets: list[Bracket] = []
    probes: list[Bracket] = []
    sides = [(problem.a, problem.b)]  # the better one first
    while True:
        dues: list[Bracket | None] = []
        for low, high in sides:
            reach, slack = plan(len(probes), high - low) or (math.nan, math.nan)
            due = high - reach, low + reach
            left, right = nearest(points, due[0]), nearest(points, due[1])
            is_due = abs(left - due[0]) <= slack and abs(right - due[1]) <= slack
            if is_due and low < left < right < high:
                break
            dues.append(None if math.isnan(reach) else due)
        else:
            return Cuts([*brackets, sides[0]], probes, dues[0])
        brackets.append((low, high))
        probes.append((left, right))
        sides = [(low, right), (left, high)][:: 1 if f(left) <= f(right) else -1]


def ends_in_tie(problem: Problem, cuts: Cuts) -> bool:
    """Whether both ends may move at the last cut, so that the method may start afresh."""
    return bool(cuts.probes) and math.isclose(*map(problem.f, cuts.probes[-1]), rel_tol=1e-9)


# Parabolas and walks


class Step(NamedTuple):
    vertex: float
    middle: float
    moved: float  # from the vertex before


@lru_cache(maxsize=256)
def vertices_due(problem: Problem, eps: float) -> list[Step]:
    """The vertices of the parabolas through the best point so far and its two neighbours."""
    f, points = cache(problem.f), [problem.a, problem.m, problem.b]
    steps: list[Step] = []
    while len(steps) < 40 and not (steps and steps[-1].moved <= eps):
        best = min(points[1:-1], key=f)
        near = points[points.index(best) - 1 :][:3]
        # A parabola's slope is linear, and at the centre of a chord it is the chord's slope.
        centres = [(p + q) / 2 for p, q in zip(near, near[1:])]
        slopes = [(f(q) - f(p)) / (q - p) for p, q in zip(near, near[1:])]
        vertex = float(np.interp(0, slopes, centres))
        repeats = abs(vertex - best) <= 1e-12 * (problem.b - problem.a)
        moved = 0 if repeats else abs(vertex - steps[-1].vertex) if steps else math.inf
        steps.append(Step(vertex, best, moved))
        points = sorted([*points, vertex])
    return steps


def vertices_needed(problem: Problem) -> list[float]:
    """The vertices before the first at which a right run may stop, unevaluated."""
    eps = problem.eps
    steps = vertices_due(problem, 0.9 * eps)
    going = takewhile(lambda s: min(s.moved, abs(s.vertex - s.middle)) > 1.1 * eps, steps)
    return [step.vertex for step in going]


def new_points(problem: Problem, run: Run) -> list[float]:
    """The distinct points at which `parabolic` called f, besides the given triple."""
    return [x for x in run.distinct("f").tolist() if x not in (problem.a, problem.m, problem.b)]


def vertices_met(problem: Problem, run: Run) -> int:
    """How many of the needed vertices were called, from the first on."""
    points, needed = sorted(run.calls("f").tolist()), vertices_needed(problem)
    for k, vertex in enumerate(needed):
        # Formulas differ in rounding, and by more as the triple closes in.
        slack = 1e-7 * (problem.b - problem.a) + (k > 0) * problem.eps / 10
        if not abs(nearest(points, vertex) - vertex) <= slack:
            return k
    return len(needed)


def outward_steps(problem: Problem, calls: np.ndarray) -> np.ndarray:
    """The steps of `find_bracket` that went farther towards the minimizer than any before."""
    direction = math.copysign(1, problem.minimizer - problem.x0)
    reached = np.maximum.accumulate([0, *(direction * (calls - problem.x0))])
    steps = np.diff(reached)
    return steps[steps > 1e-6 * problem.delta]

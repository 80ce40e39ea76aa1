"""What the theory says of a problem, and what the record of a run shows."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from optlabs.authoring import Problem, Run

Bracket = tuple[float, float]

RATIO = (math.sqrt(5) - 1) / 2
F = [0, 1]
while len(F) < 50:
    F.append(F[-1] + F[-2])


def golden_budget(problem: Problem) -> int:
    return math.ceil(max(0, math.log((problem.b - problem.a) / problem.eps, 1.618))) + 4


def fibonacci_n(problem: Problem) -> int:
    """The least N with F(N+2) > 2W/eps. Where rounding decides, the larger one."""
    return max(1, bisect_left(F, 2.000001 * (problem.b - problem.a) / problem.eps) - 2)


def blur(problem: Problem) -> float:
    """How far rounding can move a point: with ends up to 100 W, some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def holds(problem: Problem, bracket: Bracket) -> bool:
    """Whether the minimizer is in the bracket, or too near an end for f to tell."""
    (low, high), c, f = bracket, problem.minimizer, problem.f
    if low <= c <= high:
        return True
    end = low if c < low else high
    near = abs(end - c) <= 1e-6 * problem.eps + blur(problem)
    # Probes a millionth of eps apart may compare wrongly where f has risen by 1e-12 of itself.
    return near or (low <= high and 0 <= f(end) - f(c) <= 1e-12 * abs(f(c)))


def losing_cut(problem: Problem, brackets: Sequence[Bracket]) -> int | None:
    """The index of the first bracket without the minimizer, or None."""
    c = problem.minimizer
    doubtful = (k for k, (low, high) in enumerate(brackets) if not low <= c <= high)
    return next((k for k in doubtful if not holds(problem, brackets[k])), None)


def uncalled(run: Run, points: Iterable[float], tolerance: float) -> list[float]:
    """Those of the points that have no call of f within `tolerance`."""
    calls = [*sorted(run.calls("f").tolist()), math.inf]
    return [x for x in points if not calls[bisect_left(calls, x - tolerance)] <= x + tolerance]


def was_called(run: Run, points: Iterable[float], tolerance: float) -> bool:
    """Whether f was called within `tolerance` of each of the points."""
    return not uncalled(run, points, tolerance)


def made_up_ends(problem: Problem, run: Run) -> list[float]:
    """The ends of brackets that are neither a, nor b, nor a point where f was called."""
    ends, slack = dict.fromkeys(end for bracket in run.answer[1] for end in bracket), blur(problem)
    unknown = uncalled(run, ends, slack)
    return [end for end in unknown if min(abs(end - problem.a), abs(end - problem.b)) > slack]


def unlisted_last_cut(problem: Problem, run: Run) -> Bracket | None:
    """What one more cut leaves of the last bracket, if x is its centre and nothing else."""
    (x, brackets), slack = run.answer, blur(problem)
    low, high = brackets[-1]
    probes = [p for p in run.distinct("f").tolist() if low + slack < p < high - slack]
    if len(probes) < 2 or abs(x - (low + high) / 2) <= slack or was_called(run, [x], slack):
        return None
    parts = (low, max(probes)), (min(probes), high)
    return next((part for part in parts if abs(x - sum(part) / 2) <= slack), None)


def fitting_counts(problem: Problem, run: Run) -> list[int]:
    """Each n for which f was called at F(n)/F(n+2) and F(n+1)/F(n+2) of the interval."""
    a, b, slack = problem.a, problem.b, 1e-9 * (problem.b - problem.a)
    # From n = 21 on, the ratio is the golden one to 1e-9. Only a fine eps has a use for such an n.
    counts = range(2, max(20, fibonacci_n(problem) + 6) + 1)
    lefts = {n: a + (b - a) * F[n] / F[n + 2] for n in counts}
    missed = set(uncalled(run, lefts.values(), slack))
    return [n for n, x in lefts.items() if x not in missed and was_called(run, [a + b - x], slack)]


def is_tie(problem: Problem, bracket: Bracket) -> bool:
    low, high = problem.f(bracket[0]), problem.f(bracket[1])
    return abs(low - high) <= 1e-9 * max(abs(low), abs(high))


def show(bracket: Sequence[float] | np.ndarray) -> str:
    return f"({bracket[0]:.10g}, {bracket[1]:.10g})"


class Step(NamedTuple):
    vertex: float
    middle: float
    moved: float  # from the vertex before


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


def outward_steps(problem: Problem, run: Run) -> np.ndarray:
    """The steps of `find_bracket` that went farther towards the minimizer than any before."""
    direction = math.copysign(1, problem.minimizer - problem.x0)
    reached = np.maximum.accumulate([0, *(direction * (run.calls("f") - problem.x0))])
    steps = np.diff(reached)
    return steps[steps > 1e-6 * problem.delta]

"""What the theory says of a problem, and what the record of a run shows."""

import math
from typing import NamedTuple

import numpy as np

RATIO = (math.sqrt(5) - 1) / 2
F = [0, 1]
while len(F) < 50:
    F.append(F[-1] + F[-2])


def golden_budget(problem):
    return math.ceil(max(0, math.log((problem.b - problem.a) / problem.eps, 1.618))) + 4


def fibonacci_n(problem):
    """The least N with F(N+2) > 2W/eps. Where rounding decides, the larger one."""
    return next(n for n in range(48) if F[n + 2] > 2.000001 * (problem.b - problem.a) / problem.eps)


def blur(problem):
    """How far rounding can move a point: with ends up to 100 W, some 500 roundings of an end."""
    return 1e-13 * max(abs(problem.a), abs(problem.b))


def holds(problem, bracket):
    """Whether the minimizer is in the bracket, or too near an end for f to tell."""
    (low, high), c, f = bracket, problem.minimizer, problem.f
    if low <= c <= high:
        return True
    end = low if c < low else high
    near = abs(end - c) <= 1e-6 * problem.eps + blur(problem)
    return near or 0 <= f(end) - f(c) <= 1e-14 * abs(f(c))


def losing_cut(problem, brackets):
    """The index of the first bracket without the minimizer, or None."""
    return next((k for k, bracket in enumerate(brackets) if not holds(problem, bracket)), None)


def was_called(run, points, tolerance):
    """For each point, whether f was called within `tolerance` of it."""
    gaps = np.abs(np.subtract.outer(np.asarray(points, float), run.calls("f")))
    return (gaps <= tolerance).any(axis=-1)


def is_tie(problem, bracket):
    low, high = problem.f(bracket[0]), problem.f(bracket[1])
    return abs(low - high) <= 1e-9 * max(abs(low), abs(high))


def show(bracket):
    return f"({bracket[0]:.10g}, {bracket[1]:.10g})"


class Step(NamedTuple):
    vertex: float
    middle: float
    moved: float  # from the vertex before


def vertices_due(problem, eps):
    """The vertices of the parabolas through the best point so far and its two neighbours."""
    f, points, steps = problem.f, [problem.a, problem.m, problem.b], []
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


def new_points(problem, run):
    """The distinct points at which `parabolic` called f, besides the given triple."""
    return [x for x in run.distinct("f").tolist() if x not in (problem.a, problem.m, problem.b)]


def outward_steps(problem, run):
    """The steps of `find_bracket` that went farther towards the minimizer than any before."""
    direction = math.copysign(1, problem.minimizer - problem.x0)
    reached = np.maximum.accumulate([0, *(direction * (run.calls("f") - problem.x0))])
    steps = np.diff(reached)
    return steps[steps > 1e-6 * problem.delta]

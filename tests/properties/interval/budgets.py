"""The promises about cost. A docstring here is the sentence that a student reads."""

import math

import numpy as np

from optlabs.authoring import Problem, Run, assert_budget

from .theory import fibonacci_n, golden_budget, new_points, vertices_due


def grid_budget(problem: Problem, run: Run) -> None:
    """f is called at most ceil(W/eps) + 3 times, W being b - a."""
    assert_budget(run, "f", math.ceil((problem.b - problem.a) / problem.eps + 1e-9) + 3)


def walk_budget(problem: Problem, run: Run) -> None:
    """f is called at no more than log2(distance/delta + 1) + 7 points."""
    distance = abs(problem.minimizer - problem.x0)
    assert_budget(run, "f", math.log2(distance / problem.delta + 1) + 7 + 1e-9, distinct=True)


def dichotomy_budget(problem: Problem, run: Run) -> None:
    """f is called at most 2 * ceil(log2((W - delta)/(eps - delta))) + 3 times, W being b - a."""
    halvings = math.log2((problem.b - problem.a - problem.delta) / (problem.eps - problem.delta))
    assert_budget(run, "f", 2 * math.ceil(max(0, halvings + 1e-9)) + 3)


def one_call_per_cut(problem: Problem, run: Run) -> None:
    """A cut costs one new call: f is called at most ceil(log(W/eps) / log(1.618)) + 4 times."""
    assert_budget(run, "f", golden_budget(problem))


def fibonacci_budget(problem: Problem, run: Run) -> None:
    """A cut costs one new call: at most N + 3 in all, for the least N with F(N+2) > 2W/eps."""
    assert_budget(run, "f", fibonacci_n(problem) + 3)


def one_call_per_vertex(problem: Problem, run: Run) -> None:
    """f is called 3 times to start, once per vertex up to the stop, and at most twice more."""
    # Rounding may part a vertex from the middle point that it repeats, which takes one more.
    due = vertices_due(problem, 0.9 * problem.eps)
    assert_budget(run, "f", 3 + len(due) + (due[-1].moved == 0) + 2)
    # The run's own vertices are compared, so that the rounding of its formula does not matter.
    settled = np.flatnonzero(np.abs(np.diff(new_points(problem, run))) < 0.9 * problem.eps) + 2
    cuts = len(set(run.answer[1])) - 1
    assert not len(settled) or cuts <= settled[0], (
        f"Vertex {settled[0]} is within eps of the one before it, but {cuts} cuts were made."
    )


def guarded_budget(problem: Problem, run: Run) -> None:
    """On any unimodal f, the calls are at most 3 times the budget of golden section."""
    assert_budget(run, "f", 3 * golden_budget(problem))


def parabola_budget(problem: Problem, run: Run) -> None:
    """On a parabola with its minimum well inside, f is called at most 12 times."""
    assert_budget(run, "f", 12)


def smooth_budget(problem: Problem, run: Run) -> None:
    """On a smooth f and at a fine eps, the calls are at most 2/3 of golden section's budget."""
    assert_budget(run, "f", math.ceil(2 * golden_budget(problem) / 3))

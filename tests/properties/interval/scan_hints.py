"""Hints for grid search and for finding a bracket. A docstring here is the hint shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Run,
    Unsure,
    calls_nothing,
    hint,
    is_near,
    returns_value,
    unsure_unless,
    was_called,
)

from . import theory
from .common_hints import coarse_eps, evaluates_again
from .theory import tolerance

# Grid search


def _grid(run: Run) -> tuple[np.ndarray, float]:
    """The points of the grid, and its step."""
    for grid in [theory.grid_points(run), *theory.grids(run)]:
        steps = np.diff(grid)
        if len(steps) and is_near(steps[:-1], steps[0], 1e-6):
            return grid, steps[0]
    raise Unsure


@hint(Aspect.ANSWER, "fine_grid")
def not_the_best(problem: Problem, run: Run) -> object:
    """Another point of the grid has a lower value than x. Check what is compared, and with which
    value the running minimum starts."""
    grid, _ = _grid(run)
    unsure_unless(was_called(run, "f", run.x, tolerance(problem)))
    return problem.f(run.x) > min(map(problem.f, grid)) + 1e-12 * abs(problem.f(run.x))


@hint(Aspect.ANSWER, "fine_grid", band=Band.DETAIL)
def too_few_cells(problem: Problem, run: Run) -> object:
    """The grid has one or two points too few, so its step is slightly larger than eps. Round W/eps
    up to get the number of parts. The number of points is one more."""
    width = problem.b - problem.a
    cells = width / _grid(run)[1]
    return is_near(cells, np.round(cells), 1e-6) and 1e-6 < width / problem.eps - cells < 2


@hint(Aspect.ANSWER, "fine_grid")
def coarse_grid(problem: Problem, run: Run) -> object:
    """The step of the grid is larger than eps. Check how the number of points follows from eps."""
    return _grid(run)[1] > (1 + 1e-6) * problem.eps


@hint(Aspect.ANSWER, Aspect.RULE, band=Band.SLIP)
def starts_at_zero(problem: Problem, run: Run) -> object:
    """The grid starts at 0, not at a. Add a to each of its points."""
    return problem.a != 0 and run.calls("f")[:1].tolist() == [0]


@hint(Aspect.ANSWER, Aspect.RULE)
def end_uncovered(problem: Problem, run: Run) -> object:
    """The grid does not reach one of the ends of the interval. It should start at a and end at
    b."""
    grid, step = _grid(run)
    gap = max(grid[0] - problem.a, problem.b - grid[-1])
    return gap > max(step, problem.eps) and not grid[0] < problem.minimizer < grid[-1]


@hint("stays_inside", Aspect.ANSWER, band=Band.DETAIL)
def past_the_end(problem: Problem, run: Run) -> object:
    """The last point of the grid lies beyond b. Choose a step that divides the interval into equal
    parts, and stop at b."""
    grid, step = _grid(run)
    return 1e3 * tolerance(problem) < grid[-1] - problem.b <= 1.001 * step


@hint(Aspect.COST, band=Band.DETAIL)
def fine_grid(problem: Problem, run: Run) -> object:
    """The step of the grid is much smaller than eps. Check how the number of points follows from
    eps."""
    return _grid(run)[1] < 0.9 * problem.eps


GRID_HINTS = [calls_nothing, returns_value, coarse_eps, not_the_best, too_few_cells, coarse_grid]
GRID_HINTS += [starts_at_zero, end_uncovered, past_the_end, evaluates_again, fine_grid]


# Finding a bracket


@hint(Aspect.ANSWER, band=Band.DETAIL)
def ends_unsorted(problem: Problem, run: Run) -> object:
    """The ends contain the minimizer, but the larger one comes first. Sort them after a search to
    the left."""
    a, b = run.answer
    return b < a and b <= problem.minimizer <= a


@hint(Aspect.ANSWER, Aspect.METHOD, band=Band.SLIP)
def never_left(problem: Problem, run: Run) -> object:
    """The minimizer is far to the left of x0, but the search never went there. It must turn round
    when the first step goes uphill."""
    edge = problem.x0 - 1.001 * problem.delta
    is_left = problem.minimizer < edge - 2 * problem.delta
    has_moved = len(run.distinct("f")) > (1 if run.has_answer else 3)
    return is_left and has_moved and run.calls("f").min() >= edge


@hint(band=Band.IDEA)
def step_not_doubled(_problem: Problem, run: Run) -> object:
    """The step grows very little, or not at all. Multiply it by 2 after each move."""
    steps = np.diff(theory.outward_distances(run))
    is_steady = len(steps) >= 4 and is_near(steps[-1] * steps[-3], steps[-2] ** 2, 0.1)
    return is_steady and 0.99 < steps[-1] / steps[-2] < 1.25


@hint(Aspect.ANSWER, band=Band.SLIP)
def best_point_as_end(problem: Problem, run: Run) -> object:
    """An end of the result is the best point found, but the minimizer can be on either side of that
    point. The ends should be its two neighbours."""
    unsure_unless(was_called(run, "f", run.answer).all())
    calls = run.calls("f")
    is_passed = calls.min() < problem.minimizer < calls.max()
    return is_passed and min(calls, key=problem.f) in run.answer


@hint(Aspect.ANSWER, band=Band.DETAIL)
def gives_up(problem: Problem, run: Run) -> object:
    """The search ended while f was still decreasing. It must go on however many steps that takes,
    and however small the decrease is."""
    reached = theory.outward_distances(run)
    return run.answer and len(reached) > 2 and reached[-1] < abs(problem.minimizer - problem.x0)


@hint(Aspect.ANSWER, Aspect.COST, band=Band.DETAIL)
def wrong_first_step(problem: Problem, run: Run) -> object:
    """No call of f is delta or 2 * delta away from x0. The first step should be the delta that was
    passed in."""
    near = problem.x0 + problem.delta * np.array([-2, -1, 1, 2])
    return len(run.distinct("f")) > 2 and not was_called(run, "f", near, 1e-6 * problem.delta).any()


WALK_HINTS = [calls_nothing, ends_unsorted, never_left, step_not_doubled]
WALK_HINTS += [best_point_as_end, gives_up, wrong_first_step]

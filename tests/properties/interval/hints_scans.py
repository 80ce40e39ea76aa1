"""Hints for grid search and for finding a bracket."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .hints import ANSWER, coarse_eps, evaluates_again, ignores_f, returns_value
from .theory import blur, outward_steps, uncalled, was_called

# Grid search


def _step(run: Run) -> float:
    steps = np.diff(np.sort(run.distinct("f")))
    assert np.ptp(steps[:-1]) <= 1e-6 * steps.max()
    return steps[0]


@hint(*ANSWER, "even_grid")
def not_the_best(problem: Problem, run: Run) -> object:
    """A lower value was seen than that at x: how does the running minimum start, and is the point
    updated together with it?"""
    lowest = min(map(problem.f, run.calls("f")))
    on_grid = _step(run) and was_called(run, [run.answer], blur(problem))
    return on_grid and problem.f(run.answer) > lowest


@hint(*ANSWER, "even_grid")
def coarse_grid(problem: Problem, run: Run) -> object:
    """The grid's step is larger than eps: is the number of cells rounded up, and is there one more
    point than cells?"""
    return _step(run) > 1.001 * problem.eps


@hint(*ANSWER)
def end_uncovered(problem: Problem, run: Run) -> object:
    """The grid stops short of an end of the interval: does it reach from a all the way to b?"""
    calls = run.calls("f")
    return _step(run) and max(calls.min() - problem.a, problem.b - calls.max()) > problem.eps


@hint("stays_inside", "accuracy")
def past_the_end(problem: Problem, run: Run) -> object:
    """The grid runs on past b: does its step divide the interval into whole cells?"""
    return blur(problem) * 1e3 < run.calls("f").max() - problem.b <= 1.001 * _step(run)


@hint("even_grid")
def not_a_grid(problem: Problem, run: Run) -> object:
    """The points crowd in on the minimizer: is this another method?"""
    steps = np.diff(np.sort(run.distinct("f")))
    return steps.max() > 5 * np.median(steps)


@hint("call_budget")
def fine_grid(problem: Problem, run: Run) -> object:
    """The grid is finer than it need be: does the number of cells follow from eps?"""
    return _step(run) < 0.9 * problem.eps


GRID = [ignores_f, returns_value, coarse_eps, not_the_best, coarse_grid, end_uncovered]
GRID += [past_the_end, not_a_grid, evaluates_again, fine_grid]


# Finding a bracket


@hint("textbook", "holds_minimizer")
def ends_unsorted(problem: Problem, run: Run) -> object:
    """The right ends came back in the wrong order: are they sorted after a walk to the left?"""
    return run.answer[1] < problem.minimizer < run.answer[0]


@hint("textbook", "holds_minimizer")
def never_left(problem: Problem, run: Run) -> object:
    """The minimizer lies far to the left of x0, and the walk never went there: does it turn round
    when the first step goes uphill?"""
    edge = problem.x0 - 1.001 * problem.delta
    return problem.minimizer < edge - 2 * problem.delta and run.calls("f").min() >= edge


@hint("textbook", "holds_minimizer")
def best_point_as_end(problem: Problem, run: Run) -> object:
    """An end of the result is the best point seen, but the minimizer can lie on either side of it:
    are the ends its two neighbours?"""
    calls, c = run.calls("f"), problem.minimizer
    best_is_end = min(calls, key=problem.f) in run.answer and was_called(run, run.answer, 0)
    return best_is_end and calls.min() < c < calls.max()


@hint("textbook", "holds_minimizer", "doubling")
def gives_up(problem: Problem, run: Run) -> object:
    """The walk ended while f was still falling: does it go on until f stops falling, however far
    that is and however small the fall?"""
    calls, c = run.calls("f"), problem.minimizer
    onward = len(outward_steps(problem, run)) >= 2
    return run.answer and onward and not calls.min() <= c <= calls.max()


@hint("textbook", "tight_bracket")
def wrong_first_step(problem: Problem, run: Run) -> object:
    """No call is one or two deltas away from x0: does the step start at the delta passed in?"""
    near = problem.x0 + problem.delta * np.array([-2, -1, 1, 2])
    return len(uncalled(run, near, 1e-6 * problem.delta)) == 4 and len(run.calls("f")) > 1


@hint()
def step_not_doubled(problem: Problem, run: Run) -> object:
    """The steps of the walk do not grow twofold: is the step multiplied by 2 after each move?"""
    steps = outward_steps(problem, run)
    return len(steps) >= 4 and (np.abs(steps[-2:] / steps[-3:-1] - 2) > 0.2).all()


WALK = [ignores_f, ends_unsorted, never_left, step_not_doubled, best_point_as_end, gives_up]
WALK += [wrong_first_step]

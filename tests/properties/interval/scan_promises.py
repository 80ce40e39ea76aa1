"""The promises of grid search and of finding a bracket. A student reads their docstrings."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from itertools import combinations

import numpy as np

from optlabs.authoring import Band, Broken, Problem, Run, spell, tr, trn, was_called

from . import theory

# Grid search


def _on_some_grid(promise: Callable[..., None]) -> Callable[[Problem, Run], None]:
    """The promise must hold of all the points, or else of a grid that leaves out spare calls."""

    @wraps(promise)
    def test(problem: Problem, run: Run) -> None:
        try:
            promise(problem, run, theory.grid_points(run))
        except AssertionError:
            for grid in theory.grids(run):
                with suppress(AssertionError):
                    return promise(problem, run, grid)
            raise

    return test


@_on_some_grid
def even_grid(problem: Problem, run: Run, points: np.ndarray) -> None:
    """The points at which f is called form a uniform grid."""
    steps, width = np.diff(points), problem.b - problem.a
    inner = steps[1:-1]  # the ends may have been added to the grid
    if len(inner) and np.ptp(inner) > 1e-8 * width:
        message = tr(
            "The distances between neighbouring points vary from {least:.6g} to {most:.6g}.",
            least=inner.min(),
            most=inner.max(),
        )
        raise Broken(message, band=Band.OTHER)
    # The scan may end once f rises, so a true grid can be as short as one step.
    is_fine = len(steps) and steps.min() <= 2.5 * problem.eps
    if len(inner) < 2 and not is_fine and width > 10 * problem.eps:
        message = trn(
            "The function returned x = {x} after {n} call of f.",
            "The function returned x = {x} after {n} calls of f.",
            len(run.calls("f")),
            x=spell(run.x),
        )
        raise Broken(message, band=Band.OTHER)


@_on_some_grid
def fine_grid(problem: Problem, run: Run, points: np.ndarray) -> None:
    """The step of the grid is at most eps, and x is the best of its points."""
    gaps, width = abs(run.calls("f") - run.x), problem.b - problem.a
    if width <= 2 * problem.eps and not len(points):
        return  # a grid of one point needs no call
    assert (gaps <= 1e-9 * width).any(), tr("f was never called at x = {x}.", x=spell(run.x))
    # f is unimodal, so the best point is one of the two beside the minimizer.
    x, after = run.calls("f")[np.nanargmin(gaps)], int(points.searchsorted(problem.minimizer))
    best = min(points[max(0, after - 1) : after + 1], key=problem.f, default=x)
    own, lowest = problem.f(x), problem.f(best)
    # A grid that is picked out from spare calls is known only to 1e-8 of the width. That matters
    # where the minimizer lies halfway between two of its points.
    allowed = max(lowest, *(problem.f(best + side * 1e-8 * width) for side in (-1, 1)))
    assert own <= allowed + 1e-12 * abs(lowest), tr(
        "f(x) = {own}, but f({best}) = {lowest} is lower.",
        own=spell(own, 13),
        best=spell(best),
        lowest=spell(lowest, 13),
    )
    step = np.diff(points)[1:-1].max(initial=0)
    assert step <= problem.eps + 1e-8 * width, tr(
        "The step of the grid is {step:.6g}, which is larger than eps.", step=step
    )


# Finding a bracket


def bracket_found(problem: Problem, run: Run) -> None:
    """a < b, and the minimizer lies between them."""
    (a, b), c = run.answer, problem.minimizer
    slack = 1e-12 * (abs(c) + abs(problem.x0))  # each step is rounded once
    assert a < b and a - slack <= c <= b + slack, tr(
        "The result is {result}, and the minimizer is {x}.", result=spell((a, b)), x=spell(c)
    )


def tight_bracket(problem: Problem, run: Run) -> None:
    """(a, b) is at most 8 * (d + delta) wide, where d is the distance from x0 to the minimizer, and
    f was called in it on both sides of the minimizer."""
    bracket_found(problem, run)
    (a, b), c = run.answer, problem.minimizer
    limit = 8 * (abs(c - problem.x0) + problem.delta)
    assert b - a <= limit * (1 + 1e-9), tr(
        "The result {result} is wider than {limit:.6g}.", result=spell((a, b)), limit=limit
    )
    for low, high in ((a, c), (c, b)):
        assert was_called(run, "f", (low + high) / 2, (high - low) / 2 + 1e-9 * (b - a)), tr(
            "The result is {result}, but f was not called in {part}.",
            result=spell((a, b)),
            part=spell((low, high)),
        )


def doubling(problem: Problem, run: Run) -> None:
    """The search moves towards a distant minimizer with a step that doubles."""
    reached, c = theory.outward_distances(run), problem.minimizer
    if len(reached) < 4:
        is_guess = min(run.answer) <= c <= max(run.answer)
        message = trn(
            "The minimizer is {x}, but only {n} step went that way.",
            "The minimizer is {x}, but only {n} steps went that way.",
            len(reached) - 1,
            x=spell(c),
        )
        raise Broken(message, band=Band.OTHER if is_guess else None)
    # Right solutions differ in their first steps, so the last three are compared. Of the last seven
    # points, three may be spare calls.
    choices = np.array([*combinations(reached[-7:], 4)])
    steps = np.diff(choices)
    doubles = (abs(steps[:, 1:] / steps[:, :-1] - 2) < 0.1).all(axis=1)
    is_last = choices[:, -1] >= min(reached[-1], abs(c - problem.x0))
    assert (doubles & is_last).any(), tr(
        "The last three steps have the lengths {steps}.", steps=spell(steps[-1], 6)
    )

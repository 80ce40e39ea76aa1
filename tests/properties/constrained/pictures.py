"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, SKY, legend_above

from . import theory
from .promises import BARRIER, FRANK_WOLFE, SIMPLEX_METHOD

POINTS_SHOWN = 60


def entries(axes: Axes, run: Run) -> str:
    places = np.arange(len(run.x))
    bars = [("v", run.problem.v, GREY), ("nearest", run.problem.minimizer, GREEN)]
    for k, (label, heights, colour) in enumerate([*bars, ("your x", run.x, ORANGE)]):
        axes.bar(places + (k - 1) / 4, heights, 0.25, color=colour, label=label)
    axes.set(xlabel="entry", xticks=places)
    legend_above(axes)
    return "The entries of v, of the nearest point of the simplex, and of your x."


def _on_region(axes: Axes, run: Run, path: np.ndarray, a: np.ndarray, b: np.ndarray) -> str | None:
    if path.shape[1] != 2:
        return None
    path, best = path[:POINTS_SHOWN], run.problem.minimizer
    shown = np.vstack([path, best])
    margin = 0.3 * np.ptp(shown, axis=0).max() + 0.1
    grid = np.meshgrid(*np.linspace(shown.min(axis=0) - margin, shown.max(axis=0) + margin, 100).T)
    clearance = (b - np.stack(grid, axis=-1) @ a.T).min(axis=-1)
    axes.contourf(*grid, clearance, [0, np.inf], colors=SKY, alpha=0.25)
    axes.plot(*path.T, "o-", color=BLUE, linewidth=0.8, label="your path")
    axes.plot(*path[0], "s", color=ORANGE, markersize=6, label="start")
    if not run.problem.get("why"):
        axes.plot(*best, "*", color=GREEN, markersize=11, label="minimizer")
    axes.set(xlabel="x₁", ylabel="x₂")
    legend_above(axes)
    return "Your path, on the shaded feasible set."


PICTURES = {
    "project_simplex": entries,
    "frank_wolfe": lambda axes, run: _on_region(
        axes, run, FRANK_WOLFE.course(run), run.problem.a, run.problem.b
    ),
    "barrier": lambda axes, run: _on_region(
        axes, run, BARRIER.course(run), run.problem.a, run.problem.b
    ),
    "simplex_method": lambda axes, run: _on_region(
        axes, run, SIMPLEX_METHOD.course(run), *theory.walls(run.problem)
    ),
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREEN, RED, whole_ticks

from .promises import DAMPED
from .theory import is_inside


def decrements(axes: Axes, run: Run) -> str | None:
    squares = DAMPED.course_sizes(run)
    if np.isnan(squares).any() or not is_inside(run.problem, run.calls("grad")).all():
        return None  # the shared picture shows the domain
    if len(squares) < 2:
        return None
    floor = run.problem.eps * 1e-8  # so that an exact 0 has a place on the scale
    axes.semilogy(np.maximum(squares, floor), ".-", color=BLUE, label=tr("your path"))
    if len(near := np.flatnonzero(squares[:-1] <= 0.25)):
        limits = np.maximum(4 * squares[near] ** 2, floor)
        axes.plot(near + 1, limits, "_", color=RED, markersize=12, label=tr("upper bound"))
    axes.axhline(run.problem.eps, color=GREEN, linestyle="--", label="eps")
    axes.set(xlabel=tr("step"), ylabel=tr("squared decrement"))
    whole_ticks(axes.xaxis)
    return tr("Your run should stop as soon as the squared Newton decrement is within eps.")


PICTURES = {"damped_newton": decrements}

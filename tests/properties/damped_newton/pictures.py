"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, RED, whole_ticks

from .promises import DAMPED

STEPS_SHOWN = 40


def decrements(axes: Axes, run: Run) -> str | None:
    squares = DAMPED.course_sizes(run)
    if np.isnan(squares).any():
        return slacks(axes, run)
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


def slacks(axes: Axes, run: Run) -> str | None:
    """In one or two variables, the shared picture draws the domain itself."""
    problem, calls = run.problem, run.distinct("grad")[:STEPS_SHOWN]
    if len(problem.x0) <= 2:
        return None
    least = (problem.b - calls @ problem.A.T).min(axis=1, initial=np.inf)
    if (least > 0).all():
        return None
    k = int((least > 0).argmin())
    axes.plot(least[: k + 1], "o-", color=BLUE, label=tr("calls of {name}", name="grad"))
    axes.plot(k, least[k], "o", color=RED, markersize=9, label=tr("outside"))
    axes.axhline(0, color=GREY, linestyle="--", label=tr("boundary"))
    axes.set(xlabel=tr("point"), ylabel=tr("smallest entry of b − A x"))
    whole_ticks(axes.xaxis)
    return tr("Point {k} is the first at which grad was called outside the domain.", k=k)


PICTURES = {
    "damped_newton": decrements,
    "damped_newton.stays_in_domain": slacks,
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above

from .promises import DAMPED
from .theory import walk_along

STEPS_SHOWN = 40


def _legend(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    legend_above(axes, columnspacing=1)


def decrements(axes: Axes, run: Run) -> str | None:
    squares = DAMPED.course_sizes(run)[:STEPS_SHOWN]
    if np.isnan(squares).any():
        return slacks(axes, run)
    floor = run.problem.eps * 1e-8  # so that an exact 0 has a place on the scale
    axes.plot(np.log10(np.maximum(squares, floor)), "o-", color=BLUE, label="your path")
    (near,) = np.nonzero(squares[:-1] <= 0.25)
    limits = np.log10(np.maximum(4 * squares[near] ** 2, floor))
    axes.plot(near + 1, limits, "_", color=RED, markersize=12, label="at most")
    axes.axhline(np.log10(run.problem.eps), color=GREEN, linestyle="--", label="eps")
    axes.set(xlabel="iterate", ylabel="log₁₀ of l²")
    _legend(axes)
    return "The squared decrement along your path, which must end as soon as it is down to eps."


def step_lengths(axes: Axes, run: Run) -> str:
    walk = walk_along(run.problem, DAMPED.course(run)[:STEPS_SHOWN])
    axes.plot(walk.due, "s-", color=GREY, markersize=8, label="1 / (1 + l)")
    axes.plot(walk.shares, "o", color=ORANGE, label="your step")
    axes.set(xlabel="step", ylabel="share of Newton's step")
    _legend(axes)
    return "How far each step went along Newton's, and how far it should have gone."


def slacks(axes: Axes, run: Run) -> str | None:
    problem, calls = run.problem, run.distinct("grad")[:STEPS_SHOWN]
    least = (problem.b - calls @ problem.A.T).min(axis=1)
    if (least > 0).all():
        return None
    k = int((least > 0).argmin())
    axes.plot(least[: k + 1], "o-", color=BLUE, label="calls of grad")
    axes.plot(k, least[k], "o", color=RED, markersize=9, label="outside")
    axes.axhline(0, color=GREY, linestyle="--", label="wall")
    axes.set(xlabel="point", ylabel="least entry of b − A x")
    _legend(axes)
    return f"The slack to the nearest wall. Point {k} is the first outside the domain."


PICTURES = {
    "damped_newton": decrements,
    "damped_newton.stays_in_domain": slacks,
    "damped_newton.damped_step": step_lengths,
    "damped_newton.guaranteed_decrease": step_lengths,
}

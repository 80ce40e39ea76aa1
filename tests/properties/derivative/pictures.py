"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr, values
from optlabs.reports.figures import BLUE, GREY, RED, whole_ticks
from optlabs.reports.pictures import slopes_against_eps, squared_errors

POINTS_SHOWN = 60


def heights(axes: Axes, run: Run) -> str | None:
    f = values(run.problem.f, np.array(run.trace[:POINTS_SHOWN]))
    risen = np.flatnonzero(~(np.diff(f) < 0)) + 1
    if not len(risen):
        return None
    axes.plot(f, "o-", color=BLUE, linewidth=0.8)
    axes.plot(risen, f[risen], "X", color=RED, markersize=9, label=tr("f did not decrease"))
    whole_ticks(axes.xaxis)
    axes.set(xlabel=tr("step"), ylabel="f")
    return tr("Every step of your path should decrease f.")


def fractions_of_step(axes: Axes, run: Run) -> str | None:
    problem, path = run.problem, np.array(run.trace[:POINTS_SHOWN])
    if len(path) < 2:
        return None
    full_steps = -values(problem.df, path[:-1]) / values(problem.d2f, path[:-1])
    axes.plot(
        range(1, len(path)),
        np.diff(path) / full_steps,
        "o-",
        color=BLUE,
        linewidth=0.8,
        label=tr("your steps"),
    )
    axes.axhline(1, color=GREY, linestyle=":", label=tr("Newton's full step"))
    whole_ticks(axes.xaxis)
    axes.set(xlabel=tr("step"), ylabel=tr("fraction of Newton's step"))
    return tr("Each of your steps is divided by Newton's step −f′/f″ from the same point.")


PICTURES = {
    **{
        f"{function}.{check}": slopes_against_eps
        for function in ("midpoint", "chord", "newton", "newton_raphson", "marquardt")
        for check in ("accuracy", "stop")
    },
    **dict.fromkeys(
        ("newton.full_steps", "newton_raphson.damped_steps", "marquardt.mu_schedule"),
        fractions_of_step,
    ),
    "newton.one_step_on_quadratic": fractions_of_step,
    "newton.quadratic_convergence": squared_errors,
    "marquardt.downhill": heights,
}

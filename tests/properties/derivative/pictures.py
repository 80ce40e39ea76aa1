"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREY, RED, legend_above
from optlabs.reports.pictures import slopes_against_eps, squared_errors

POINTS_SHOWN = 60


def heights(axes: Axes, run: Run) -> str:
    values = np.array([run.problem.f(x) for x in run.trace[:POINTS_SHOWN]])
    risen = np.flatnonzero(~(np.diff(values) < 0)) + 1
    axes.plot(values, "o-", color=BLUE, linewidth=0.8)
    axes.plot(risen, values[risen], "X", color=RED, markersize=9, label="f did not fall")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="entry of path", ylabel="f")
    legend_above(axes)
    return "f along your path."


def shares_of_step(axes: Axes, run: Run) -> str | None:
    problem, path = run.problem, np.array(run.trace[:POINTS_SHOWN])
    if len(path) < 2:
        return None
    shares = np.diff(path) / [-problem.df(x) / problem.d2f(x) for x in path[:-1]]
    axes.plot(shares, "o-", color=BLUE, linewidth=0.8, label="your steps")
    axes.axhline(1, color=GREY, linestyle=":", label="Newton's full step")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="step from this entry of path", ylabel="share of −f′/f″")
    legend_above(axes)
    return "Each of your steps as a share of Newton's step from the same point."


PICTURES = {
    **{
        f"{function}.{check}": slopes_against_eps
        for function in ("midpoint", "chord", "newton", "newton_raphson", "marquardt")
        for check in ("accuracy", "stop")
    },
    **dict.fromkeys(
        ("newton.full_steps", "newton_raphson.damped_steps", "marquardt.mu_schedule"),
        shares_of_step,
    ),
    "newton.one_step_on_quadratic": shares_of_step,
    "newton.quadratic_convergence": squared_errors,
    "marquardt.downhill": heights,
}

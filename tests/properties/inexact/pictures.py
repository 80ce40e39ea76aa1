"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr, values
from optlabs.reports.figures import BLUE, GREEN, GREY, RED

from .theory import wolfe_margins


def passing_steps(axes: Axes, run: Run) -> str | None:
    problem = run.problem
    if not problem.get("scale"):  # the ray leads uphill, so no step passes
        return None
    reach = 2.5 * problem.scale
    if run.has_answer and run.x < 8 * problem.scale:
        reach = max(reach, 1.1 * run.x)
    t, trials = np.linspace(0, reach, 400), run.distinct("phi")
    passes = [min(wolfe_margins(problem, each)) >= 0 for each in t]
    across = axes.get_xaxis_transform()
    axes.fill_between(
        t,
        0,
        1,
        passes,
        color=GREEN,
        alpha=0.25,
        linewidth=0,
        transform=across,
        label=tr("both conditions hold"),
    )
    axes.plot(t, values(problem.phi, t), color=GREY)
    near = trials[(trials > 0) & (trials <= reach)]
    axes.plot(near, values(problem.phi, near), "o", color=BLUE, label=tr("your trials"))
    if run.has_answer and 0 <= run.x <= reach:
        axes.axvline(run.x, color=RED, label=tr("your t"))
    axes.set(xlabel="t", ylabel=tr("phi(t)"))
    return tr("The steps in the shaded range meet the strong Wolfe conditions.")


PICTURES = {"wolfe": passing_steps}

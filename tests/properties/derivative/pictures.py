"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr, values
from optlabs.reports.figures import BLUE, RED, whole_ticks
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


PICTURES = {
    **{
        f"{function}.{check}": slopes_against_eps
        for function in ("midpoint", "chord", "newton", "newton_raphson", "marquardt")
        for check in ("accuracy", "stop")
    },
    "newton.quadratic_convergence": squared_errors,
    "marquardt.downhill": heights,
}

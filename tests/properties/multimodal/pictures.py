"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED

POINTS_SHOWN = 150


def signs(axes: Axes, run: Run) -> str:
    problem = run.problem
    x = np.unique([*np.linspace(problem.a, problem.b, 300), *problem.critical])
    slopes = np.array([problem.df(point) for point in x], float)
    # A root keeps the signs, and lets both a flat stretch and a pole be seen.
    shown = np.cbrt(slopes / np.nanmax(np.abs(slopes)))
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(x, shown, color=BLUE)
    for k, (point, _) in enumerate(problem.extrema):
        axes.axvline(point, color=GREEN, linestyle="--", label=None if k else tr("sign change"))
    kinds = ("min", "v", ORANGE, tr("your minima")), ("max", "^", RED, tr("your maxima"))
    for kind, marker, colour, label in kinds:
        if points := [point for point, its in run.answer[:POINTS_SHOWN] if its == kind]:
            axes.plot(points, [0] * len(points), marker, color=colour, markersize=9, label=label)
    axes.set(xlabel="x", ylabel=tr("df, rescaled"), ylim=(-1.1, 1.1))
    axes.set_yticks([-1, 0, 1], ["−", "0", "+"])
    return tr("The curve shows the sign of df, and the triangles are the points that you listed.")


PICTURES = {"find_extrema": signs}

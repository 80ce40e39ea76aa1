"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED

from .theory import course

POINTS_SHOWN = 150


def lower_bound(axes: Axes, run: Run) -> str | None:
    problem, answer, taken = run.problem, run.x, course(run)
    tried = np.unique(np.clip(run.distinct("f")[:POINTS_SHOWN], problem.a, problem.b))
    x = np.unique([*np.linspace(problem.a, problem.b, 300), *tried, problem.minimizer])
    if not len(tried):
        return None
    heights = np.array([problem.f(point) for point in tried])
    bound = (heights[:, None] - problem.lipschitz * np.abs(x - tried[:, None])).max(axis=0)
    axes.plot(x, bound, color=GREY, linewidth=0.8)
    axes.plot(x, [problem.f(point) for point in x], color=BLUE)
    axes.plot(
        taken.x[:POINTS_SHOWN], taken.p[:POINTS_SHOWN], "v", color=RED, label=tr("your vertices")
    )
    axes.plot(
        problem.minimizer, problem.minimum, "*", color=GREEN, markersize=12, label=tr("minimum")
    )
    if problem.a <= answer <= problem.b:
        axes.axvline(answer, color=ORANGE, label=tr("your x"))
    axes.set(xlabel="x", ylabel="f(x)")
    return tr("The blue curve is f. The grey broken line is the lower bound that your calls give.")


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


PICTURES = {"broken_lines": lower_bound, "find_extrema": signs}

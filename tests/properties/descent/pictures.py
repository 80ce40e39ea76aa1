"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, degrees, first, gaps, tr, values
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, plain_ticks
from optlabs.reports.pictures import slopes_against_eps, squared_errors

from .promises import STEEPEST
from .theory import cosines

STEPS_SHOWN = 5
PROPORTIONS = np.array([1.66, 1])  # the width and the height of the axes


def steps_tried(axes: Axes, run: Run) -> str:
    problem, calls = run.problem, run.calls("phi")[:150]
    c, alpha = problem.minimizer, run.answer
    if abs(alpha - c) < 0.02 * c and (calls >= 0).all():  # a near miss shows only from close by
        reach = 3 * max(abs(alpha - c), problem.tol)
        low, high = c - reach, c + reach
        caption = tr("This is phi near its minimizer, with your calls and your result.")
    else:
        low, high = calls.min(initial=min(0, alpha)), 1.5 * max(c, alpha)
        caption = tr("This is phi along the ray, with your calls and your result.")
    x, calls = np.linspace(low, high, 151), calls[(low <= calls) & (calls <= high)]
    axes.plot(x, values(problem.phi, x), color=GREY, linewidth=1)
    label = tr("calls of {name}", name="phi")
    axes.plot(calls, values(problem.phi, calls), "o", color=BLUE, label=label)
    axes.axvspan(c - problem.tol, c + problem.tol, color=GREEN, alpha=0.3, label=tr("within tol"))
    axes.axvline(alpha, color=ORANGE, label=tr("your result"))
    axes.set(xlabel="α", ylabel="φ(α)")
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    return caption


def wrong_angle(axes: Axes, run: Run) -> str | None:
    problem, path = run.problem, STEEPEST.path(run)
    steps = np.diff(path, axis=0)
    k = first(abs(cosines(steps)) > 0.01)
    if k is None or len(problem.x0) != 2:
        return None
    points = path[k : k + STEPS_SHOWN + 1]
    centre = (points.max(axis=0) + points.min(axis=0)) / 2
    reach = 0.7 * (np.ptp(points, axis=0) / PROPORTIONS).max() * PROPORTIONS
    u, v = np.meshgrid(*np.linspace(centre - reach, centre + reach, 40).T)
    heights, levels = gaps(problem, np.stack([u, v], axis=-1)), np.unique(gaps(problem, points))
    axes.contour(u, v, heights, levels, colors=GREY, linewidths=0.6)
    axes.plot(*points.T, "o-", color=BLUE, label=tr("your path"))
    label = tr("{angle:.1f}°, not 90°", angle=degrees(-steps[k], steps[k + 1]))
    axes.plot(*points[:3].T, "o-", color=RED, linewidth=2, label=label)
    axes.set(aspect="equal", xlabel="x[0]", ylabel="x[1]")
    return tr("The steps that meet at path[{k}] should form a right angle.", k=k + 1)


PICTURES = {
    "line_search": steps_tried,
    **{
        f"{function}.{check}": slopes_against_eps
        for function in ("steepest_descent", "newton", "bfgs")
        for check in ("accuracy", "first_stop", "max_iter")
    },
    "steepest_descent.orthogonal_links": wrong_angle,
    "steepest_descent.own_search": wrong_angle,
    "newton.quadratic_convergence": squared_errors,
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import PathSteps, Problem, Run, degrees, first, gaps, path_steps, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, plain_ticks
from optlabs.reports.pictures import slopes_against_eps, squared_errors

from .promises import STEEPEST
from .theory import cosines

STEPS_SHOWN = 5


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
    axes.plot(x, [problem.phi(point) for point in x], color=GREY, linewidth=1)
    axes.plot(
        calls,
        [problem.phi(point) for point in calls],
        "o",
        color=BLUE,
        label=tr("calls of {name}", name="phi"),
    )
    axes.axvspan(c - problem.tol, c + problem.tol, color=GREEN, alpha=0.3, label=tr("within tol"))
    axes.axvline(alpha, color=ORANGE, label=tr("your result"))
    axes.set(xlabel="α", ylabel="φ(α)")
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    return caption


def _on_level_lines(
    axes: Axes, problem: Problem, walk: PathSteps, start: int, second: np.ndarray
) -> np.ndarray:
    """Draw the path from step `start` on; return the basis of the plane that it is drawn in.

    Beyond two variables, that is the plane of this step and the vector `second`.
    """
    origin, points = walk.points[start], walk.points[start : start + STEPS_SHOWN + 1]
    flat = len(origin) == 2
    basis = np.eye(2) if flat else np.linalg.qr(np.column_stack([walk.steps[start], second]))[0]
    shown = (points - origin) @ basis
    centre = (shown.max(axis=0) + shown.min(axis=0)) / 2
    reach = 0.7 * (np.ptp(shown, axis=0) / (1.66, 1)).max() * np.array([1.66, 1])
    u, v = np.meshgrid(*np.linspace(centre - reach, centre + reach, 40).T)
    heights = gaps(problem, origin + np.stack([u, v], axis=-1) @ basis.T)
    levels = np.unique(gaps(problem, points))
    axes.contour(u, v, heights, levels, colors=GREY, linewidths=0.6)
    axes.plot(*shown.T, "o-", color=BLUE, label=tr("your path"))
    axes.set(aspect="equal", xlabel=tr("offset from path[{k}]", k=start))
    return basis


def wrong_angle(axes: Axes, run: Run) -> str | None:
    walk = path_steps(run.problem, STEEPEST.path(run))
    k = first(abs(cosines(walk.steps)) > 0.01)
    if k is None:
        return None
    basis = _on_level_lines(axes, run.problem, walk, k, walk.steps[k + 1])
    angle = degrees(-walk.steps[k], walk.steps[k + 1])
    corner = (walk.points[k : k + 3] - walk.points[k]) @ basis
    label = tr("{angle:.1f}°, not 90°", angle=angle)
    axes.plot(*corner.T, "o-", color=RED, linewidth=2, label=label)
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

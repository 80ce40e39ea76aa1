"""The shared pictures in two variables: a run on level lines, and in its feasible set."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.core.tracing.values import as_numbers
from optlabs.core.translation import tr
from optlabs.reports.figures import BLACK, BLUE, GREEN, GREY, PURPLE, SKY, plain_ticks
from optlabs.reports.plots.feasible_sets import (
    WILD,
    Domain,
    Map,
    NonlinearConstraints,
    clipped,
    evaluate,
)
from optlabs.reports.plots.paths import (
    STEPS_SHOWN,
    draw_calls,
    draw_path,
    entries_to_show,
    frame,
    mark_calls,
    number_points,
    sentences,
    set_label,
)
from optlabs.reports.plots.run_data import Scene, tame

GRID = 24  # points to a side, for level lines
SHAPE = np.array([1.62, 1.0])  # of the axes
CALLS_SHOWN = 40
SHADE = SKY + "38"


def path_in_plane(axes: Axes, scene: Scene) -> str | None:
    view, shown = entries_to_show(scene)
    if (backdrop := _backdrop(axes, scene, scene.entries[view])) is None:
        return None
    if scene.entries.ndim == 3:
        caption = _simplices(axes, scene, shown)
    else:
        caption = draw_path(axes, scene, lambda points: points.reshape(-1, 2), shown)
    mark_calls(axes, scene, np.asarray)
    return sentences(caption, backdrop)


def _simplices(axes: Axes, scene: Scene, shown: range) -> str:
    if scene.step is None:
        shown = shown[: 5 * STEPS_SHOWN]
    else:  # later simplices would cover it
        shown = range(shown.start, min(shown.stop, scene.step + 1))[-STEPS_SHOWN:]
    for k in shown:
        colour, label = (scene.accent, tr("step {k}", k=k)) if k == scene.step else (BLUE, None)
        corners = scene.entries[k].T
        width = 2 if k == scene.step else 0.8
        axes.fill(*corners, ec=colour, fc=colour + "10", lw=width, zorder=1 + width, label=label)
    for simplex in scene.expected_entry:
        axes.fill(*simplex.T, ec=GREEN, fill=False, ls="--", lw=2, zorder=4, label=tr("expected"))
    if len(shown) == 1:
        return tr("This is your simplex {k}.", k=shown[0])
    return tr("These are your simplices {first} to {last}.", first=shown[0], last=shown[-1])


def calls_in_plane(axes: Axes, scene: Scene) -> str | None:
    """For a run without a path: its first calls, and its result."""
    calls = scene.tried[:CALLS_SHOWN]
    if np.ptp(calls, axis=0).max() < scene.finest_view:
        return None
    results = tame(scene.answer[None]) if scene.answer.shape == (2,) else np.empty(0)
    if (backdrop := _backdrop(axes, scene, np.vstack([calls, *results]))) is None:
        return None
    calls = scene.so_far[:CALLS_SHOWN]
    draw_calls(axes, scene, np.asarray, calls, scene.fresh)
    if len(results) and scene.shows_result:
        axes.plot(*scene.answer, "s", color=PURPLE, mfc="none", ms=11, label=tr("your result"))
    number_points(axes, range(len(calls)), calls)
    caption = tr("The first calls of {name} are numbered in order.", name=scene.subject)
    return sentences(caption, backdrop)


def _points_in_view(scene: Scene, points: np.ndarray) -> np.ndarray | None:
    """These points, and what must be seen with them. None if they would be a lone dot."""
    points = np.vstack([group.reshape(-1, 2) for group in (points, *scene.marks)])
    size = _size(points)
    is_dot = size < scene.finest_view / 2
    if scene.feasible and scene.feasible.violation(points[-1]) > size:
        # From close by, a run that converges outside the set would look right.
        points = np.vstack([points, scene.entries.reshape(-1, 2)[:1]])
    if scene.minimizer.shape == (2,):  # a run that stays in place is seen against its goal
        with_minimizer = np.vstack([points, scene.minimizer])
        points = with_minimizer if is_dot or _size(with_minimizer) < 1.5 * size else points
    return points if _size(points) >= scene.finest_view / 2 else None


def _backdrop(axes: Axes, scene: Scene, shown: np.ndarray) -> str | None:
    """Draw what lies behind these points, and describe it."""
    if (points := _points_in_view(scene, shown)) is None:
        return None
    # The view grows to hold the whole feasible set, unless that would shrink the run to a dot.
    centre, radius = _centre(points), _size(points) * (10 if scene.step is None else 4)
    polygon = scene.feasible.polygon(centre, radius) if scene.feasible else None
    if polygon is not None and (np.hypot(*(polygon - centre).T) < 0.99 * radius).all():
        points = np.vstack([points, polygon])
    low, high = _centre(points) + np.outer([-1, 1], 0.62 * _size(points) * SHAPE)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x[0]", ylabel="x[1]")
    axes.set_aspect("equal")  # so that right angles look right
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    grid = np.stack(np.meshgrid(*np.linspace(low, high, GRID).T), axis=-1)
    caption = _level_lines(axes, scene, grid)
    if isinstance(scene.feasible, NonlinearConstraints):
        caption = sentences(caption, _constraints(axes, scene.feasible, grid))
    elif polygon is not None:
        caption = sentences(caption, _polygon(axes, scene, polygon, low, high))
    if scene.minimizer.shape == (2,) and ((low < scene.minimizer) & (scene.minimizer < high)).all():
        axes.plot(*scene.minimizer, "*", color=BLACK, markersize=12, label=tr("minimizer"))
    return caption


def _centre(points: np.ndarray) -> np.ndarray:
    return (points.max(axis=0) + points.min(axis=0)) / 2


def _size(points: np.ndarray) -> float:
    """The height of the smallest view that holds the points."""
    return float((np.ptp(points, axis=0) / SHAPE).max())


def _on_grid(function: Map, grid: np.ndarray) -> np.ndarray:
    """The function's vector, or its one number, at each point. It is nan where that fails."""
    values = [evaluate(function, point).ravel() for point in grid.reshape(-1, 2)]
    size = max(map(len, values))
    table = np.array([each if len(each) == size else np.full(size, np.nan) for each in values])
    return np.where(abs(table) < WILD, table, np.nan).reshape(GRID, GRID, size)


def _objective(scene: Scene, grid: np.ndarray) -> np.ndarray | None:
    """The function that is minimized, on the grid, if the arguments tell what it is."""
    if not scene.subject:
        c = as_numbers(scene.arguments.get("c"))
        return grid @ c if scene.feasible and c.shape == (2,) else None
    values = _on_grid(scene.arguments[scene.subject], grid)
    if values.shape[-1] == 1:
        return values[..., 0]
    b = as_numbers(scene.arguments.get("b"))
    if values.shape[-1] == 2 and scene.subject == "multiply" and b.shape == (2,):
        return _integrated(values - b, grid)  # A x - b is the gradient of a quadratic
    return _integrated(values, grid) if values.shape[-1] == 2 and scene.slope else None


def _integrated(gradients: np.ndarray, grid: np.ndarray) -> np.ndarray | None:
    """f up to a constant, by the trapezoidal rule. None if two routes do not agree on it."""
    dx, dy = grid[1, 1] - grid[0, 0]
    along, up = gradients[..., 0] * dx, gradients[..., 1] * dy
    along = np.cumsum(along, axis=1) - (along + along[:, :1]) / 2
    up = np.cumsum(up, axis=0) - (up + up[:1]) / 2
    one, other = along[:1] + up, up[:, :1] + along
    return one if abs(one - other).max() < 0.01 * np.ptp(one) else None


def _level_lines(axes: Axes, scene: Scene, grid: np.ndarray) -> str:
    heights = None if isinstance(scene.feasible, Domain) else _objective(scene, grid)
    if heights is None or not np.nanmax(heights) > np.nanmin(heights):
        return ""
    levels = np.unique(np.nanquantile(heights, np.linspace(0.1, 0.95, 8) ** 2))
    u, v = np.moveaxis(grid, -1, 0)
    axes.contour(u, v, heights, levels, colors=GREY, linewidths=0.5, linestyles="solid", zorder=1)
    return tr("The grey lines are level lines of the objective.")


def _polygon(
    axes: Axes, scene: Scene, polygon: np.ndarray, low: np.ndarray, high: np.ndarray
) -> str:
    if not len(clipped(polygon, np.vstack([np.eye(2), -np.eye(2)]), np.r_[high, -low])):
        return tr("No point in this picture is feasible.")
    axes.fill(*polygon.T, fc=SHADE, ec=BLACK, lw=1.2, zorder=0.5, label=set_label(scene))
    return "" if ((low <= polygon) & (polygon <= high)).all() else frame(axes)


def _constraints(axes: Axes, feasible: NonlinearConstraints, grid: np.ndarray) -> str:
    u, v = np.moveaxis(grid, -1, 0)
    g, h = _on_grid(feasible.g, grid), _on_grid(feasible.h, grid)
    worst = g.max(axis=-1, initial=-WILD)
    curves = [each for each in np.moveaxis(h, -1, 0) if np.nanmin(each) < 0 < np.nanmax(each)]
    if not (worst < 0).any() or len(curves) < h.shape[-1]:
        caption = tr("No point in this picture is feasible.")
    elif not h.size:
        caption = tr("The feasible set is shaded.")
    elif not g.size:
        caption = tr("The feasible points have h = 0.")
    else:
        caption = tr("The feasible points have h = 0 and lie in the shaded region.")
    frame(axes)
    if g.size and (worst < 0).any():
        axes.contourf(u, v, worst, [-WILD, 0], colors=[SHADE], zorder=0.5)
        axes.contour(u, v, worst, [0], colors=BLACK, linewidths=1.2, zorder=1)
        axes.fill([], [], fc=SHADE, ec=BLACK, label="g ≤ 0")
    for k, curve in enumerate(curves):
        axes.contour(u, v, curve, [0], colors=PURPLE, linewidths=1.8, zorder=1)
        axes.plot([], [], color=PURPLE, linewidth=1.8, label=None if k else "h = 0")
    return caption

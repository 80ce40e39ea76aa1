"""The pictures that all labs share: brackets, a path, or the points that were tried."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from optlabs.reports.figures import BLUE, GREEN, GREY, PURPLE, tight_legend
from optlabs.reports.plots.convergence import progress
from optlabs.reports.plots.run_data import POINTS_SHOWN, Scene, tame

STEPS_SHOWN = 6  # a method closes in so fast that only a few steps fit one scale
LEAP = 8
GRID = 28  # points to a side, for level lines
SHAPE = np.array([1.66, 1.0])  # of the axes
# A bracket's ends are ticks, so that one too narrow to see still has a place.
_BAR: dict[str, Any] = {"marker": "|", "ms": 13, "mew": 1.5, "lw": 4, "solid_capstyle": "butt"}
Height = Callable[[np.ndarray], np.ndarray]


def draw_run(axes: Axes, scene: Scene) -> str | None:
    """Draw the picture that suits the run and return its caption, or None if none does."""
    if scene.step is not None and scene.step >= len(scene.entries):
        scene = replace(scene, step=None)
    if scene.has_brackets:
        return _brackets(axes, scene)
    if scene.on_a_line:
        is_path = scene.entries.ndim == 1 and len(scene.entries) > 1
        return _path_on_graph(axes, scene) if is_path else _points_on_graph(axes, scene)
    if scene.entries.ndim == 1:  # no path is known, so the calls must stand in for it
        return _calls_in_space(axes, scene)
    if scene.entries.shape[-1] == 2:
        return _path_in_plane(axes, scene)
    return progress(axes, scene)


def _window(scene: Scene, step: int) -> range:
    """The entries to draw around `step`. The view holds still for a few steps, then closes in."""
    start = max(step - 1, 0) // 3 * 3 if not scene.faulty else max(step - 3, 0)
    return range(start, min(start + STEPS_SHOWN - 1, len(scene.entries)))


def _span(*groups: ArrayLike) -> np.ndarray:
    """An even grid over all these points, with a margin."""
    points = np.concatenate([np.ravel(group) for group in groups])
    low, high = points.min(), points.max()
    margin = max(0.06 * (high - low), 1e-12 * abs(high)) or 1.0
    return np.linspace(low - margin, high + margin, 160)


def _within(points: np.ndarray, x: np.ndarray) -> np.ndarray:
    points = np.ravel(points)
    return points[(x[0] <= points) & (points <= x[-1])]


def _minimizer_line(axes: Axes, scene: Scene, x: np.ndarray) -> None:
    for point in _within(scene.minimizer, x):
        axes.axvline(point, color=GREEN, linestyle="--", linewidth=1.2, label="minimizer")


def _first_lost(scene: Scene) -> int | None:
    if scene.minimizer.size != 1:
        return None
    lows, highs = np.sort(scene.entries).T
    lost = np.flatnonzero((scene.minimizer < lows) | (highs < scene.minimizer))
    return int(lost[0]) if len(lost) else None


def _brackets(axes: Axes, scene: Scene) -> str:
    """The graph, and under it one bar for each bracket."""
    lost, count = _first_lost(scene), len(scene.entries)
    if scene.step is None and lost is not None:
        scene = replace(scene, step=lost, faulty=True)
    step = scene.step
    shown = _telling_brackets(scene) if step is None else _window(scene, step)
    answer = tame(scene.answer.reshape(-1))[:1] if shown.stop == count else np.empty(0)
    x = _span(scene.entries[shown], scene.fresh, answer, scene.minimizer if lost == step else [])
    _graph_above(axes, scene, x, shown)
    for k in shown if scene.faulty or step is None else range(shown.start, step + 1):
        colour = scene.accent if k == step else GREY if step is not None and k > step else BLUE
        axes.plot(scene.entries[k], [k, k], color=colour, **_BAR)
    _minimizer_line(axes, scene, x)
    if len(answer) and (scene.faulty or step in (None, count - 1)):
        axes.plot(answer, [count - 0.45], "^", color=PURPLE, markersize=7, label="your x")
    axes.set_yticks(list(shown))
    axes.set(xlabel="x", xlim=(x[0], x[-1]))
    axes.set_ylabel("bracket", y=0.25)
    tight_legend(axes)
    caption = f"The graph of {scene.subject}, and under it your brackets"
    if lost is None or lost not in shown:
        return f"{caption}."
    gap = np.abs(scene.entries[lost] - scene.minimizer).min()
    return f"{caption}. Number {lost} is the first without the minimizer, by {gap:.2g}."


def _telling_brackets(scene: Scene) -> range:
    """The last ones if the answer is off, and else the first, which show how the cuts are made."""
    every = range(len(scene.entries))
    is_known = scene.answer.size == scene.minimizer.size == 1
    if is_known and abs(scene.answer - scene.minimizer) > scene.arguments.get("eps", 0):
        return every[-STEPS_SHOWN:]
    return every[:STEPS_SHOWN]


def _graph_above(axes: Axes, scene: Scene, x: np.ndarray, rows: range) -> None:
    """The graph and the calls, scaled to fill the space above these rows of bars."""
    values = scene.heights(x)
    low, high = np.nanmin(values), np.nanmax(values)
    room = max(len(rows), 4)

    def place(heights: np.ndarray) -> np.ndarray:
        return rows.start - 1 - room * (heights - low) / (high - low or 1)

    axes.plot(x, place(values), color=GREY, linewidth=1)
    if scene.subject == scene.slope and low < 0 < high:
        axes.axhline(place(np.zeros(1))[0], color=GREY, linewidth=0.6, linestyle=":")
    _calls(axes, scene, x, lambda points: place(scene.heights(points)))
    axes.set_ylim(rows.start + room - 0.1, rows.start - 1.5 - room)


def _calls(axes: Axes, scene: Scene, x: np.ndarray, height: Height) -> None:
    calls, fresh = _within(scene.so_far, x)[:POINTS_SHOWN], scene.fresh
    axes.plot(calls, height(calls), "o", color=BLUE, label=f"calls of {scene.subject}")
    if len(fresh):
        axes.plot(fresh, height(fresh), "o", color=scene.accent, markersize=7, label="this step")


def _graph(axes: Axes, scene: Scene, x: np.ndarray) -> None:
    axes.plot(x, scene.heights(x), color=GREY, linewidth=1)
    if scene.subject == scene.slope:
        axes.axhline(0, color=GREY, linewidth=0.6, linestyle=":")
    _minimizer_line(axes, scene, x)
    axes.set(xlabel="x", ylabel=f"{scene.subject}(x)")


def _points_on_graph(axes: Axes, scene: Scene) -> str | None:
    if not len(scene.tried):
        return None
    results = tame(scene.answer.reshape(-1)) if scene.answer.size <= 2 else np.empty(0)
    # A difference quotient or a bound is no place on the axis: it lies far from every call.
    reach = _span(scene.tried, scene.entries[..., :1].ravel(), scene.minimizer)
    results = results if scene.minimizer.size else _within(results, reach)
    x = _span(reach, results)
    _graph(axes, scene, x)
    _calls(axes, scene, x, scene.heights)
    if scene.entries.shape[1:] == (2,):
        listed = scene.entries[: POINTS_SHOWN if scene.step is None else scene.step + 1]
        axes.plot(*listed.T, "v", color=PURPLE, label="listed")
    for k, result in enumerate(results):
        axes.axvline(result, color=PURPLE, linewidth=1, label="_" * k + "your result")
    tight_legend(axes)
    return f"The graph of {scene.subject}, and the points at which it was called."


def _stretch(scene: Scene) -> tuple[range, range]:
    """The entries of a path that set the view, and those of them to draw."""
    if scene.step is None:
        view, needed = range(min(len(scene.entries), POINTS_SHOWN)), 2
    else:
        view, needed = _window(scene, scene.step), max(scene.step, 1)
    offsets = scene.entries[view] - scene.entries[view.start]
    distances = np.abs(offsets).reshape(len(view), -1).max(axis=1)
    # A leap far beyond the entries before it would shrink them to a dot.
    reached = np.maximum.accumulate(distances)
    leaps = np.array(view[1:], int)[distances[1:] > LEAP * reached[:-1]]
    view = range(view.start, min(leaps[leaps > needed], default=view.stop))
    return view, view if scene.faulty or scene.step is None else range(view.start, scene.step + 1)


def _path(axes: Axes, scene: Scene, places: np.ndarray, shown: range) -> None:
    """Join the places of the entries `shown`, and number those that stand apart."""
    axes.plot(*places.T, "o-", color=BLUE, linewidth=1, label="your path")
    if scene.step is not None:
        last = places[max(scene.step - shown.start - 1, 0) : scene.step - shown.start + 1]
        axes.plot(*last.T, color=scene.accent, linewidth=2, label=f"step {scene.step}")
        axes.plot(*last[-1], "o", color=scene.accent, markersize=7)
    size = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    numbered: list[np.ndarray] = []
    for k, place in list(zip(shown, places))[: 2 * STEPS_SHOWN]:
        if all((np.abs(place - other) > 0.05 * size).any() for other in numbered):
            axes.annotate(str(k), tuple(place), (4, 5), textcoords="offset points")
            numbered.append(place)


def _extent(scene: Scene, shown: range) -> str:
    if len(shown) == len(scene.entries):
        return "Your path"
    return f"Entries {shown[0]} to {shown[-1]} of your path" if len(shown) > 1 else "The start"


def _path_on_graph(axes: Axes, scene: Scene) -> str:
    view, shown = _stretch(scene)
    _graph(axes, scene, _span(scene.entries[view], tame(scene.minimizer.reshape(-1))))
    points = scene.entries[shown]
    _path(axes, scene, np.column_stack([points, scene.heights(points)]), shown)
    tight_legend(axes)
    return f"{_extent(scene, shown)}, on the graph of {scene.subject}."


def _level_lines(axes: Axes, scene: Scene, points: np.ndarray) -> str:
    """Frame the points at equal scale, so that right angles look right. Returns the backdrop."""
    if not np.ptp(points, axis=0).any():  # a path that stays put is seen against its goal
        points = np.vstack([points, scene.minimizer if scene.minimizer.size else points + 1])
    centre = (points.max(axis=0) + points.min(axis=0)) / 2
    size = max((np.ptp(points, axis=0) / SHAPE).max(), 1e-12 * np.abs(centre).max())
    low, high = centre + np.outer([-1, 1], 0.65 * size * SHAPE)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x[0]", ylabel="x[1]")
    axes.set_aspect("equal")
    if scene.minimizer.shape == (2,) and ((low < scene.minimizer) & (scene.minimizer < high)).all():
        axes.plot(*scene.minimizer, "*", color=GREEN, markersize=13, label="minimizer")
    if not scene.has_levels:
        return ""
    u, v = np.meshgrid(*np.linspace(low, high, GRID).T)
    heights = scene.heights(np.column_stack([u.ravel(), v.ravel()])).reshape(u.shape)
    if np.isnan(heights).all():
        return ""
    levels = np.unique(np.nanquantile(heights, np.linspace(0.1, 0.95, 9) ** 2))
    axes.contour(u, v, heights, levels, colors=GREY, linewidths=0.5, linestyles="solid", zorder=1)
    name = f"‖{scene.subject}‖" if scene.subject == scene.slope else scene.subject
    return f", on level lines of {name}"


def _path_in_plane(axes: Axes, scene: Scene) -> str:
    view, shown = _stretch(scene)
    backdrop = _level_lines(axes, scene, scene.entries[view].reshape(-1, 2))
    if scene.entries.ndim == 2:
        _path(axes, scene, scene.entries[shown], shown)
        tight_legend(axes)
        return f"{_extent(scene, shown)}{backdrop}."
    for k in shown[: 5 * STEPS_SHOWN]:
        colour, label = (scene.accent, f"step {k}") if k == scene.step else (BLUE, None)
        axes.fill(*scene.entries[k].T, edgecolor=colour, facecolor=colour + "18", label=label)
    tight_legend(axes)
    return f"Your simplices from number {shown[0]} on{backdrop}."


def _calls_in_space(axes: Axes, scene: Scene) -> str | None:
    name = scene.slope or scene.subject  # a gradient is taken once for each iterate
    points = tame(scene.calls.get(name, np.empty(0)))[:POINTS_SHOWN]
    if points.ndim != 2 or len(np.unique(points, axis=0)) < 2:
        return None
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    stand_in = replace(scene, entries=points, step=None)
    caption = draw_run(axes, stand_in)
    return caption and f"{caption} The points at which {name} was called stand for the path."

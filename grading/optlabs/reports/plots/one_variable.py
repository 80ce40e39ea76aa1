"""The shared pictures in one variable: brackets, a path, or the calls, on the graph."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from optlabs.core.translation import tr
from optlabs.reports.figures import BLACK, BLUE, GREEN, GREY, PURPLE, SKY, plain_ticks
from optlabs.reports.plots.paths import (
    EXPECTED,
    STEPS_SHOWN,
    Place,
    draw_calls,
    draw_path,
    entries_to_show,
    frame,
    mark_calls,
    sentences,
    set_label,
    window,
)
from optlabs.reports.plots.run_data import POINTS_SHOWN, Scene, tame

# A bracket's ends are ticks, so that one too narrow to see still has a place.
_BAR: dict[str, Any] = {"marker": "|", "ms": 13, "mew": 1.5, "lw": 4, "solid_capstyle": "butt"}


def _span(scene: Scene, *groups: ArrayLike) -> np.ndarray | None:
    """An even grid over all these points, with a margin. None if they would look like one."""
    points = np.concatenate([np.ravel(group) for group in groups])
    if not len(points) or (width := np.ptp(points)) < scene.finest_view:
        return None
    return np.linspace(points.min() - 0.06 * width, points.max() + 0.06 * width, 160)


def _within(points: np.ndarray, x: np.ndarray) -> np.ndarray:
    points = np.ravel(points)
    return points[(x[0] <= points) & (points <= x[-1])]


def _minimizer_line(axes: Axes, scene: Scene, x: np.ndarray) -> None:
    for point in _within(scene.minimizer, x):
        axes.axvline(point, color=BLACK, linestyle=":", linewidth=1.4, label=tr("minimizer"))


def _on_graph(scene: Scene, points: np.ndarray) -> np.ndarray:
    return np.column_stack([points, scene.heights(points)])


def _calls(axes: Axes, scene: Scene, x: np.ndarray, place: Place) -> None:
    draw_calls(axes, scene, place, _within(scene.so_far, x)[:POINTS_SHOWN], _within(scene.fresh, x))


def brackets(axes: Axes, scene: Scene) -> str | None:
    """The graph, and under it one bar for each bracket."""
    lost, count = _first_lost(scene), len(scene.entries)
    if scene.step is None and lost is not None:
        scene = replace(scene, step=lost, faulty=True)
    step = scene.step
    shown = _telling_brackets(scene) if step is None else window(scene, step)
    is_last = shown.stop == count and (scene.faulty or step in (None, count - 1))
    answer = tame(scene.answer.reshape(-1))[: int(is_last)]
    minimizer = scene.minimizer if lost == step else np.empty(0)
    x = _span(scene, scene.entries[shown], scene.fresh, answer, minimizer, *scene.marks)
    if x is None:
        return None
    _graph_above(axes, scene, x, shown)
    for k in shown if scene.faulty or step is None else range(shown.start, step + 1):
        colour = scene.accent if k == step else GREY if step is not None and k > step else BLUE
        axes.plot(scene.entries[k], [k, k], color=colour, **_BAR)
    for ends in scene.expected_entry:
        axes.plot(ends, np.full(2, step) + 0.5, color=GREEN, label=tr("expected"), **_BAR)
    _minimizer_line(axes, scene, x)
    if len(answer):
        row = count - 0.45 + len(scene.expected_entry)
        axes.plot(answer, [row], "^", color=PURPLE, markersize=7, label=tr("your x"))
    axes.set_yticks(list(shown))
    axes.set(xlabel="x", xlim=(x[0], x[-1]), ylabel=tr("bracket"))
    plain_ticks(axes.xaxis)
    caption = tr("Your brackets are drawn under the graph of {name}.", name=scene.subject)
    if lost is None or lost not in shown:
        return caption
    gap = np.abs(scene.entries[lost] - scene.minimizer).min()
    missed = tr("Bracket {k} is the first to miss the minimizer, by {gap:.2g}.", k=lost, gap=gap)
    return sentences(caption, missed)


def _first_lost(scene: Scene) -> int | None:
    if scene.minimizer.size != 1:
        return None
    lows, highs = np.sort(scene.entries).T
    lost = np.flatnonzero((scene.minimizer < lows) | (highs < scene.minimizer))
    return int(lost[0]) if len(lost) else None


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

    def scaled(heights: Any) -> Any:
        return rows.start - 1 - room * (heights - low) / (high - low or 1)

    axes.plot(x, scaled(values), color=GREY, linewidth=1)
    if scene.subject == scene.slope and low < 0 < high:
        axes.axhline(scaled(0), color=GREY, linewidth=0.6, linestyle=":")
    _calls(axes, scene, x, lambda points: np.column_stack([points, scaled(scene.heights(points))]))
    axes.set_ylim(rows.start + room - 0.1, rows.start - 1.5 - room)


def _feasible_part(axes: Axes, scene: Scene, x: np.ndarray, outside: np.ndarray) -> str:
    if outside.all():
        return tr("No point in this picture is feasible.")
    axes.axvspan(*x[~outside][[0, -1]], color=SKY, alpha=0.22, lw=0, label=set_label(scene))
    for k in np.flatnonzero(np.diff(outside)):
        axes.axvline(x[k : k + 2].mean(), color=BLACK, linewidth=1.2)
    return "" if outside[0] and outside[-1] else frame(axes)


def _graph(axes: Axes, scene: Scene, x: np.ndarray) -> str:
    """Draw the graph, and the feasible set if it ends within x. Says what was drawn."""
    values, shading = scene.heights(x), ""
    violations = [scene.feasible.violation(point) for point in x[:, None]] if scene.feasible else []
    if (outside := np.array(violations) > 0).any():
        shading = _feasible_part(axes, scene, x, outside)
        if not scene.is_constrained:  # the values next to a pole would flatten the rest
            values[np.convolve(outside, np.ones(7), "same") > 0] = np.nan
    axes.set_ymargin(0.1)
    axes.plot(x, values, color=GREY, linewidth=1)
    if scene.subject == scene.slope:
        axes.axhline(0, color=GREY, linewidth=0.6, linestyle=":")
    _minimizer_line(axes, scene, x)
    axes.set(xlabel="x", xlim=(x[0], x[-1]), ylabel=f"{scene.subject}(x)")
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    return sentences(tr("The grey curve is the graph of {name}.", name=scene.subject), shading)


def calls_on_graph(axes: Axes, scene: Scene) -> str | None:
    """The calls, and a list of points with their heights if the function returns one."""
    has_points = scene.entries.shape[1:] == (2,)
    listed = scene.entries if has_points else np.empty((0, 2))
    expected = scene.expected_entry.reshape(-1, 2) if has_points else listed
    known = listed[:, 0], expected[:, 0], scene.wrong_call, scene.expected_call, scene.minimizer
    tried = scene.tried[np.abs(scene.tried) < scene.widest_view]
    if not len(tried) or (reach := _span(scene, tried, *known)) is None:
        return None
    results = tame(scene.answer.reshape(-1)) if scene.answer.size <= 2 else np.empty(0)
    # A difference quotient or a bound is no place on the axis: it lies far from every call.
    results = results if scene.minimizer.size else _within(results, reach)
    x = _span(scene, tried, results, *known)
    assert x is not None
    graph = _graph(axes, scene, x)
    bound = _lower_bound(axes, scene, x)
    _calls(axes, scene, x, partial(_on_graph, scene))
    if has_points:
        listed = listed[: POINTS_SHOWN if scene.step is None else scene.step + 1]
        axes.plot(*listed.T, "v", color=PURPLE, label=tr("your list"))
        if len(scene.marked_entry) and not len(scene.wrong_call):
            label = tr("step {k}", k=scene.step)
            axes.plot(*scene.marked_entry.T, "v", color=scene.accent, markersize=8, label=label)
    if len(expected):
        axes.plot(*expected.T, ls="", label=tr("expected"), **EXPECTED)
    for k, result in enumerate(results if scene.shows_result else ()):
        axes.axvline(result, color=PURPLE, linewidth=1, label=None if k else tr("your result"))
    return sentences(graph, tr("The dots are your calls."), bound)


def _lower_bound(axes: Axes, scene: Scene, x: np.ndarray) -> str:
    """With a Lipschitz constant, the saw-tooth bound from the calls before any wrong one."""
    lipschitz, calls = scene.arguments.get("lipschitz"), scene.so_far[:POINTS_SHOWN]
    calls = calls[: min(np.flatnonzero(np.isin(calls, scene.wrong_call)), default=len(calls))]
    if not isinstance(lipschitz, int | float) or len(calls) < 2:
        return ""
    x = np.union1d(np.linspace(calls.min(), calls.max(), 600).clip(x[0], x[-1]), _within(calls, x))
    cones = scene.heights(calls)[:, None] - lipschitz * np.abs(x - calls[:, None])
    axes.plot(x, cones.max(axis=0), color=SKY, linewidth=1, zorder=1)
    if len(scene.wrong_call):
        return tr("The broken line is the lower bound before the wrong call.")
    return tr("The broken line is the lower bound that they give.")


def path_on_graph(axes: Axes, scene: Scene) -> str | None:
    view, shown = entries_to_show(scene)
    minimizer = np.empty(0) if len(scene.expected_entry) else tame(scene.minimizer.reshape(-1))
    if (x := _span(scene, scene.entries[view], minimizer, *scene.marks)) is None:
        return None
    graph, place = _graph(axes, scene, x), partial(_on_graph, scene)
    mark_calls(axes, scene, place)
    return sentences(draw_path(axes, scene, place, shown), graph)

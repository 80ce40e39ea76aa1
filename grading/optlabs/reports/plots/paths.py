"""What the pictures in one and in two variables share: the steps to show, and their marks."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optlabs.core.translation import tr
from optlabs.reports.figures import BLUE, GREEN, RED
from optlabs.reports.plots.run_data import POINTS_SHOWN, Scene

STEPS_SHOWN = 6  # a method converges so fast that only a few steps fit one scale
LEAP = 8  # times as far from the first entry in view as all the entries before
# It is hollow and large, so that the student's point shows through where the two nearly agree.
EXPECTED: dict[str, Any] = {"marker": "D", "ms": 10, "mfc": "none", "mew": 1.8, "color": GREEN}
Place = Callable[[np.ndarray], np.ndarray]  # gives the two coordinates of each point on the axes


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def window(scene: Scene, step: int) -> range:
    """The entries to draw around `step`. The view holds still for a few steps, then zooms in."""
    if len(scene.expected_entry):
        start, stop = max(step - 1, 0), step + 1
    else:
        start = max(step - 3, 0) if scene.faulty else max(step - 1, 0) // 3 * 3
        stop = start + STEPS_SHOWN - 1
    return range(start, min(stop, len(scene.entries)))


def entries_to_show(scene: Scene) -> tuple[range, range]:
    """The entries of a path that set the view, and those of them to draw."""
    if scene.step is None:
        view = _before_a_leap(scene, range(min(len(scene.entries), POINTS_SHOWN)), needed=2)
    else:
        view = _before_a_leap(scene, window(scene, scene.step), needed=max(scene.step, 1))
    if not len(scene.expected_entry):  # steps too short to see are shown with the last longer one
        distances = _distances(scene.entries[: view.stop], scene.entries[view[-1]])
        visible = np.flatnonzero(distances >= scene.finest_view)
        view = range(min(view.start, max(visible, default=0)), view.stop)
    return view, view if scene.faulty or scene.step is None else range(view.start, scene.step + 1)


def _before_a_leap(scene: Scene, view: range, needed: int) -> range:
    """Cut the view where an entry after `needed` lies so far out that the others would be a dot."""
    distances = _distances(scene.entries[view], scene.entries[view.start])
    limits = np.minimum(LEAP * np.maximum.accumulate(distances), scene.widest_view)
    for k, distance, limit in zip(view[1:], distances[1:], limits):
        if k > needed and distance > limit:
            return range(view.start, k)
    return view


def _distances(entries: np.ndarray, origin: np.ndarray) -> np.ndarray:
    return np.abs(entries - origin).reshape(len(entries), -1).max(axis=1)


def draw_path(axes: Axes, scene: Scene, place: Place, shown: range) -> str:
    """Join and number the entries `shown`, mark the step to look at, and say what was drawn."""
    places = place(scene.entries[shown])
    axes.plot(*places.T, "o-", color=BLUE, linewidth=1, label=tr("your path"))
    if scene.step is not None:
        before = place(scene.entries[max(scene.step - 1, 0) : scene.step])
        if len(scene.marked_entry):
            step = np.vstack([before, place(scene.marked_entry)])
            label = tr("step {k}", k=scene.step)
            axes.plot(*step.T, "o-", color=scene.accent, lw=2, ms=7, markevery=[-1], label=label)
        if len(scene.expected_entry):
            step = np.vstack([before, place(scene.expected_entry)])
            axes.plot(*step.T, ls="--", markevery=[-1], label=tr("expected"), **EXPECTED)
    number_points(axes, shown, places)
    if np.ptp(scene.entries, axis=0).max() < scene.finest_view:
        return tr("Your path stays at its start, or very near it.")
    if len(shown) == len(scene.entries):
        return tr("This is your path.")
    if len(shown) == 1:
        return tr("This is point {k} of your path.", k=shown[0])
    return tr("These are points {first} to {last} of your path.", first=shown[0], last=shown[-1])


def number_points(axes: Axes, numbers: Iterable[int], places: np.ndarray) -> None:
    """Number the first places, as far as they stand apart."""
    size = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    numbered: list[np.ndarray] = []
    for k, place in zip(numbers, places[: 2 * STEPS_SHOWN]):
        if all((np.abs(place - other) > 0.06 * size).any() for other in numbered):
            axes.annotate(str(k), tuple(place), (5, 6), textcoords="offset points")
            numbered.append(place)


def draw_calls(
    axes: Axes, scene: Scene, place: Place, calls: np.ndarray, fresh: np.ndarray
) -> None:
    """The `calls` so far, the `fresh` ones of the step to look at, and any wrong one."""
    if len(calls):
        axes.plot(*place(calls).T, "o", color=BLUE, label=tr("calls of {name}", name=scene.subject))
    if len(fresh):
        axes.plot(*place(fresh).T, "o", color=scene.accent, markersize=7, label=tr("this step"))
    mark_calls(axes, scene, place)


def mark_calls(axes: Axes, scene: Scene, place: Place) -> None:
    """The call that broke a promise, and where it should have been."""
    if len(scene.wrong_call):
        axes.plot(*place(scene.wrong_call).T, "X", color=RED, ms=9, label=tr("wrong call"))
    if len(scene.expected_call):
        axes.plot(*place(scene.expected_call).T, ls="", label=tr("expected"), **EXPECTED)


def set_label(scene: Scene) -> str:
    return tr("feasible set") if scene.is_constrained else tr("domain of f")


def frame(axes: Axes) -> str:
    """With all four sides drawn, the edge of the view cannot be taken for a constraint."""
    for spine in axes.spines.values():
        spine.set(visible=True, color="#c4c9d0")
    return tr("The shaded set continues beyond the frame.")


def about_expected(scene: Scene) -> str:
    """A sentence with the size of the difference, which may be too small to see."""
    if len(scene.expected_call):
        yours, expected = scene.wrong_call, scene.expected_call
    else:
        yours, expected = scene.marked_entry, scene.expected_entry
    if not len(expected):
        return ""
    if not len(yours):
        return tr("Green shows what was expected next.")
    if yours.ndim == 3:
        yours, expected = unmatched_vertices(yours[0], expected[0])
    gap = np.abs(yours - expected).max()
    return tr("Green shows what was expected; yours differs by {gap:.2g}.", gap=gap)


def unmatched_vertices(yours: np.ndarray, expected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of each simplex, the vertex that is farthest from all the vertices of the other."""
    apart = np.abs(yours[:, None] - expected).max(axis=2)
    return yours[apart.min(axis=1).argmax()], expected[apart.min(axis=0).argmax()]

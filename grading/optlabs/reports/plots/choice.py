"""Which of the shared pictures suits a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optlabs.reports.plots.convergence import coordinates, progress
from optlabs.reports.plots.one_variable import brackets, calls_on_graph, path_on_graph
from optlabs.reports.plots.paths import about_expected, sentences
from optlabs.reports.plots.run_data import Scene
from optlabs.reports.plots.two_variables import calls_in_plane, path_in_plane


def draw_run(axes: Axes, scene: Scene) -> str | None:
    """Draw the picture that suits the run and return its caption, or None if none does."""
    if scene.step is not None and scene.step >= len(scene.entries) + len(scene.expected_entry):
        scene = replace(scene, step=None, expected_entry=np.empty(0))
    if scene.subject and scene.entries.shape[1:] == (1,):
        scene = _as_one_variable(scene)
    caption = _draw(axes, scene)
    return caption and sentences(caption, about_expected(scene))


def _draw(axes: Axes, scene: Scene) -> str | None:
    if scene.has_brackets:
        return brackets(axes, scene)
    if scene.on_a_line:
        is_path = scene.entries.ndim == 1 and len(scene.entries) + len(scene.expected_entry) > 1
        return path_on_graph(axes, scene) if is_path else calls_on_graph(axes, scene)
    if scene.entries.shape[1:] in ((2,), (3, 2)):
        return path_in_plane(axes, scene)
    if scene.entries.ndim == 1 and scene.tried.shape[1:] == (2,):
        return calls_in_plane(axes, scene)
    if len(scene.expected_entry) or len(scene.expected_call):
        return coordinates(axes, scene)
    return progress(axes, scene) if scene.entries.ndim in (2, 3) else None


def _as_one_variable(scene: Scene) -> Scene:
    """The same run with numbers in place of vectors of length 1, so that it has a graph."""
    arguments = {
        name: partial(_call_with_vector, value) if callable(value) else value
        for name, value in scene.arguments.items()
        if callable(value) or isinstance(value, int | float)
    }
    calls = {name: points.ravel() for name, points in scene.calls.items()}
    arrays = ("entries", "expected_entry", "wrong_call", "expected_call")
    flat = {name: getattr(scene, name).ravel() for name in arrays}
    return replace(scene, arguments=arguments, calls=calls, **flat)


def _call_with_vector(function: Callable[[np.ndarray], Any], x: float) -> Any:
    return np.squeeze(function(np.array([x])))

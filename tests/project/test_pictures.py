"""The pictures that labs share, and those that they bring."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from optlabs.core.model.runs import Run
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.reports.figures import RED, styled
from optlabs.reports.plots.paths import draw_run
from optlabs.reports.plots.run_data import Scene, tame
from tests.project.support import LABS

LINE = {"f": abs, "a": -1.0, "b": 3.0}
PLANE = {"f": lambda x: x @ x, "x0": np.ones(2)}
HALVES = 0.5 ** np.arange(8)
PATH = np.outer(HALVES, [1, 2])


def draw(arguments, calls, entries, answer=(), **more):
    calls = {next(iter(arguments)): np.array(calls, float)}
    scene = Scene(arguments, calls, tame(np.array(entries, float)), np.array(answer), **more)
    with styled():
        axes = Figure().add_subplot()
        return draw_run(axes, scene), axes


@pytest.mark.parametrize(
    ("arguments", "calls", "entries", "caption"),
    [
        (LINE, [1], [(-1, 3), (-1, 1)], "under it your brackets"),
        (LINE, [], [(-1, 2.5), (-1, 1), (-0.5, 1)], "under it your brackets"),
        (LINE, [1, 2], [(1, -7), (2, -5)], "the points at which it was called"),
        (LINE, [1, 2, 5], [], "the points at which it was called"),
        (LINE, HALVES, HALVES, "Your path, on the graph of f"),
        (LINE, [1], [1, -2, 3, -1e9, 1e300, np.nan], "Entries 0 to 2 of your path"),
        (PLANE, PATH, PATH, "Your path, on level lines of f."),
        (PLANE, PATH, [], "The points at which f was called stand for the path"),
        ({"grad": lambda x: x}, PATH, PATH, "on level lines of ‖grad‖"),
        ({"multiply": lambda x: x}, PATH, PATH, "Your path."),
        ({"c": np.ones(2)}, [], PATH, "Your path."),
        (PLANE, PATH, [k * np.eye(3, 2) for k in HALVES], "Your simplices"),
        ({"c": np.ones(4)}, [], np.hstack([PATH, PATH]), "Your run in 4 variables"),
        ({"c": np.ones(3)}, [], [k * np.eye(4, 3) for k in HALVES], "Your run in 3 variables"),
    ],
)
def test_the_picture_is_chosen_from_the_run(arguments, calls, entries, caption):
    assert caption in draw(arguments, calls, entries)[0]


def test_a_run_with_no_points_has_no_picture():
    assert draw({"a": np.eye(2)}, [], [], np.eye(2))[0] is None


def test_a_lost_bracket_shows_however_narrow_and_nothing_covers_it():
    brackets = [(-1, 3), (-1, 1), (1e-9, 2e-9)]
    caption, axes = draw(LINE, [1], brackets, 1.5e-9, minimizer=np.array(0.0))
    assert "Number 2 is the first without the minimizer, by 1e-09" in caption
    (lost,) = (line for line in axes.lines if line.get_color() == RED)
    (answer,) = (line for line in axes.lines if line.get_label() == "your x")
    assert lost.get_marker() == "|"
    assert answer.get_ydata()[0] > lost.get_ydata()[0] + 0.5


@pytest.mark.parametrize("lab", [lab for lab in LABS.values() if lab.file("pictures.py")])
def test_a_labs_own_pictures_can_be_drawn(lab):
    """They fail in silence on a feedback page, so here they are drawn with no net."""
    runner = DirectRunner(lab.limits)
    runner.load(Program.from_source("work.py", lab.solution()))
    for key, picture in lab.module("pictures").PICTURES.items():
        function = key.partition(".")[0]
        task = lab.all_tasks[function]
        problem = task.checks[0].cases[0].examples[0]
        run = Run(problem, runner.run(function, [problem])[0], task.returns)
        with styled():
            caption = picture(Figure().add_subplot(), run)
        assert caption is None or caption.endswith("."), key

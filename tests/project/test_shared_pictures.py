"""The rules of the pictures that all labs share, on runs that are made up."""

import math

import numpy as np
import pytest
from matplotlib.path import Path

from optlabs.core.model.problems import Formula, Problem
from optlabs.core.model.results import CheckResult, Evidence, Status
from optlabs.core.model.runs import Broken, Run
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.reports.figures import RED, small_axes, styled, tight_legend
from optlabs.reports.pictures import drawn, log, picture
from optlabs.reports.plots.choice import draw_run
from optlabs.reports.plots.feasible_sets import feasible_set
from optlabs.reports.plots.run_data import Scene, tame
from tests.project.drawing import opened, strict_pictures  # noqa: F401
from tests.project.support import INTERVAL, LABS

LINE = {"f": abs, "a": -1.0, "b": 3.0}
PLANE = {"f": lambda x: x @ x, "x0": np.ones(2)}
HALVES = 0.5 ** np.arange(8)
PATH = np.outer(HALVES, [1, 2])
SQUARE = {"a": np.vstack([np.eye(2), -np.eye(2)]), "b": np.array([1.0, 1, 0, 0])}
GRADIENT = {"grad": lambda x: x - 2, "x0": np.full(2, 0.5)}
LEAVES_THE_SQUARE = [(0.5, 0.5), (0.9, 0.7), (1.5, 0.8), (1.51, 0.8), (1.511, 0.8), (1.5111, 0.8)]


def draw(arguments, calls, entries, answer=(), **more):
    calls, entries = {next(iter(arguments)): np.array(calls, float)}, tame(np.array(entries, float))
    with styled():
        feasible = feasible_set(arguments, entries)
    scene = Scene(arguments, calls, entries, np.array(answer), feasible=feasible, **more)
    return opened(drawn(draw_run, scene))


def failing(start, entries, error, calls=()):
    """The feedback's picture for a function that makes these calls and returns these entries."""
    takes = np.shape(entries)[-1] if np.ndim(start) else "number"
    problem = Problem({"f": Formula("lambda x: np.sum(x * x)", takes), "x0": start, "b": 3.0})
    source = f"def work(f, x0, b):\n    [f(x) for x in {list(calls)}]\n    return 0.0, {entries}"
    runner = DirectRunner(INTERVAL.limits)
    runner.load(Program.from_source("work.py", source))
    run = Run(problem, runner.run("work", [problem])[0], INTERVAL.tasks[0].returns)
    check = CheckResult("work.steps", Status.FAILED, 1, "", evidence=Evidence(run, error))
    return opened(picture(INTERVAL, check))


@pytest.mark.parametrize(
    ("arguments", "calls", "entries", "caption"),
    [
        (LINE, [1], [(-1, 3), (-1, 1)], "Your brackets"),
        (LINE, [], [(-1, 2.5), (-1, 1), (-0.5, 1)], "Your brackets"),
        (LINE, [1, 2], [(1, -7), (2, -5)], "The dots are your calls."),
        (LINE, [1, 2, 5], [], "The dots are your calls."),
        (LINE, HALVES, HALVES, "This is your path. The grey curve is the graph of f."),
        (LINE, [1], [1, -2, 3, -1e9, 1e300, np.nan], "points 0 to 2 of your path"),
        (LINE, [1], 3.0 ** np.arange(150), "points 0 to 9 of your path"),
        (PLANE, PATH, PATH, "This is your path. The grey lines are level lines"),
        (PLANE, PATH, [], "The first calls of f"),
        (PLANE, PATH, [k * np.eye(3, 2) for k in HALVES], "your simplices 0 to 7"),
        ({"grad": lambda x: x}, PATH[:, :1], PATH[:, :1], "the graph of grad"),
        ({"c": np.ones(4)}, [], np.hstack([PATH, PATH]), "Your run has 4 variables"),
        ({"c": np.ones(3)}, [], [k * np.eye(4, 3) for k in HALVES], "Your run has 3 variables"),
    ],
)
def test_the_picture_is_chosen_from_the_run(arguments, calls, entries, caption):
    assert caption in draw(arguments, calls, entries).caption


def test_level_lines_come_from_a_gradient_but_not_from_any_other_vector():
    assert "level lines" in draw({"grad": lambda x: x**3}, PATH, PATH).caption
    assert "level lines" not in draw({"grad": lambda x: x[::-1] * (1, -1)}, PATH, PATH).caption
    assert "level lines" not in draw({"step": lambda x: x}, PATH, PATH).caption


def test_a_lost_bracket_shows_however_narrow_and_nothing_covers_it():
    drawing = draw(LINE, [1], [(-1, 3), (-1, 1), (1e-9, 2e-9)], 1.5e-9, minimizer=np.array(0.0))
    assert "Bracket 2 is the first to miss the minimizer, by 1e-09" in drawing.caption
    (lost,) = (line for line in drawing.axes.lines if line.get_color() == RED)
    assert lost.get_marker() == "|"
    assert drawing.artist("your x").get_ydata()[0] > lost.get_ydata()[0] + 0.5


# Pictures that would say nothing


def test_a_run_without_distinct_points_has_no_picture():
    assert draw({"a": np.eye(2)}, [], [], np.eye(2)) is None
    assert draw(LINE, [1, 1 + 1e-12], []) is None
    assert draw(PLANE, PATH, 1 + 1e-14 * PATH) is None


def test_a_stalled_run_is_seen_against_the_minimizer():
    drawing = draw(PLANE, PATH, 1 + 1e-14 * PATH, minimizer=np.zeros(2), faulty=True, step=5)
    assert "stays at its start" in drawing.caption
    assert "minimizer" in drawing.labels


@pytest.mark.parametrize("step", [10, 30, 49])
def test_the_view_stops_zooming_in_while_the_axes_can_be_read(step):
    path = 1 + np.outer(0.5 ** np.arange(50), [1, 2])
    assert np.ptp(draw(PLANE, path, path, step=step).axes.get_ylim()) > 1e-5


def test_a_wrong_step_in_many_variables_is_not_drawn_as_convergence():
    assert draw(PLANE, [], np.hstack([PATH, PATH]), step=2, faulty=True) is None


# The expected step


@pytest.mark.parametrize(
    ("start", "entries", "step", "expected", "drawn_x"),
    [
        (4.0, [4.0, 3.0, 1.0], 1, 20.0, [4, 20]),
        (4.0, [4.0], 1, 2.0, [4, 2]),
        (4.0, [4.5, 3.0], 0, 4.0, [4]),
        (-1.0, [(-1, 3), (-1, 1), (0, 1)], 2, (-1, 0), [-1, 0]),
        (np.ones(2), [(1, 1), (2, 1), (3, 3)], 2, (-9, 5), [2, -9]),
        (np.ones(2), [(1, 1), (2, 1), (math.pi, 1e200)], 2, (-9, 5), [2, -9]),
        (np.ones(2), [(1, 1), (2, 1)], 2, (-9, 5), [2, -9]),
    ],
)
def test_the_expected_entry_is_drawn_in_view(start, entries, step, expected, drawn_x):
    drawing = failing(start, entries, Broken("", step=step, expected=expected))
    assert list(drawing.artist("expected").get_xdata()) == drawn_x
    low, high = drawing.axes.get_xlim()
    assert low < min(drawn_x) <= max(drawn_x) < high


def test_the_expected_simplex_is_drawn_and_its_vertices_may_come_in_any_order():
    simplices, expected = [[(0, 0), (1, 0), (0, 1)]] * 2, [[0, 1], [1, 0], [0.25, 0]]
    drawing = failing(np.ones(2), simplices, Broken("", step=1, expected=expected))
    assert drawing.artist("expected").get_xy()[:3].tolist() == expected
    assert "differs by 0.25" in drawing.caption


def test_in_many_variables_the_two_steps_are_compared_by_coordinates():
    drawing = failing(np.ones(3), [(1, 1, 1), (2, 1, 0)], Broken("", step=1, expected=(2, 3, 0)))
    assert [bar.get_height() for bar in drawing.artist("yours")] == [1, 0, -1]
    assert [bar.get_height() for bar in drawing.artist("expected")] == [1, 2, -1]


def test_the_expected_call_is_drawn_beside_the_wrong_one():
    error = Broken("", step=1, call=("f", 1), expected=0.5)
    drawing = failing(-1.0, [(-1, 3), (-1, 1)], error, calls=[1.0, 2.0])
    assert list(drawing.artist("wrong call").get_xdata()) == [2]
    assert list(drawing.artist("expected").get_xdata()) == [0.5]


@pytest.mark.parametrize("expected", [math.nan, "text", (1, 2, 3), (math.inf, 0)])
def test_an_expected_value_that_is_no_entry_is_left_out(expected):
    drawing = failing(np.ones(2), [(1, 1), (2, 1)], Broken("", step=1, expected=expected))
    assert drawing.labels == ["your path", "step 1"]


# The feasible set


def barrier_gradient(x):
    return 1 / (1 - x) - 1 / x


@pytest.mark.parametrize(
    "arguments",
    [
        PLANE | SQUARE,
        {"c": np.ones(2), "a": np.eye(2), "b": np.ones(2)},
        GRADIENT | {"project": lambda x: x.clip(0, 1)},
        GRADIENT | {"vertex": lambda g: 1.0 * (g < 0)},
        GRADIENT | {"grad": barrier_gradient, "hess": np.diag},
    ],
    ids=["inequalities", "linear program", "projection", "vertices", "barrier"],
)
@pytest.mark.parametrize("step", [None, 5])
def test_a_run_is_seen_to_leave_the_unit_square_however_that_is_given(arguments, step):
    drawing = draw(arguments, [], LEAVES_THE_SQUARE, step=step)
    (shaded,) = drawing.axes.patches
    near = [(0.01, 0.01), (0.99, 0.99), (0.99, 0.01), (1.01, 0.5), (0.5, -0.01), (-0.01, 0.5)]
    assert Path(shaded.get_xy()).contains_points(near).tolist() == [True] * 3 + [False] * 3
    assert drawing.axes.get_xlim()[0] < 1


def test_inequalities_and_equations_are_both_drawn():
    constraints = {"g": lambda x: np.array([x @ x - 1]), "h": lambda x: x[:1] - 0.7}
    assert draw(PLANE | constraints, [], LEAVES_THE_SQUARE).labels[:2] == ["g ≤ 0", "h = 0"]


def test_a_set_that_the_view_cuts_has_a_frame_and_says_so():
    drawing = draw(PLANE | {"a": np.eye(2), "b": np.ones(2)}, [], LEAVES_THE_SQUARE)
    assert "continues beyond the frame" in drawing.caption
    assert all(spine.get_visible() for spine in drawing.axes.spines.values())


@pytest.mark.parametrize(
    "arguments",
    [
        {"a": np.eye(2), "b": np.ones(2), "x0": np.ones(2)},
        PLANE | {"g": lambda x: 2 * x, "h": lambda _: np.eye(2)},
        GRADIENT | {"project": lambda x: np.sign(x) * np.maximum(abs(x) - 0.1, 0)},
        GRADIENT | {"grad": lambda x: np.sin(9 * x), "hess": np.diag},
        GRADIENT | {"grad": lambda x: np.exp(50 * x), "hess": np.diag},
        GRADIENT | {"vertex": lambda _: 1 / 0},
    ],
    ids=["linear system", "derivatives", "proximal map", "nonconvex", "overflow", "error"],
)
def test_no_set_is_invented(arguments):
    assert draw(arguments, [], LEAVES_THE_SQUARE).labels == ["your path"]


def test_the_domain_that_is_found_from_the_gradient_is_the_true_one():
    checks = LABS["damped_newton"].all_tasks["damped_newton"].checks
    every = {each for check in checks for cases in check.cases for each in cases.examples}
    problems = [problem for problem in every if len(problem.x0) == 2 and len(problem.b)]
    assert problems
    for problem in problems:
        with styled():
            domain = feasible_set(problem.args, np.array([problem.x0, problem.minimizer]))
        points = problem.minimizer + np.random.default_rng(0).normal(0, 2, (50, 2))
        inside = (points @ problem.A.T < problem.b).all(axis=1)
        assert [domain.violation(point) < 0 for point in points] == inside.tolist()


def test_with_constraints_the_violation_is_plotted_and_the_gradient_is_not():
    path, free = np.outer(2 - HALVES, np.ones(3)), {"grad": lambda x: x, "x0": np.ones(3)}
    assert draw(free, [], path).labels == ["step length", "‖grad‖"]
    boxed = free | {"project": lambda x: x.clip(0, 1)}
    assert draw(boxed, [], path).labels == ["step length", "constraint violation"]


# The page


def test_long_labels_take_more_rows_and_stay_inside_the_figure():
    with styled():
        axes = small_axes()
        for label in ("допустимое множество", "точка минимума", "ваш путь", "шаг 12", "ожидалось"):
            axes.plot([0, 1], label=label)
        tight_legend(axes)
        legend = axes.get_legend().get_window_extent()
    assert axes.figure.bbox.contains(*legend.min)
    assert axes.figure.bbox.contains(*legend.max)


def test_an_error_in_a_picture_is_logged_and_costs_only_the_picture(caplog):
    assert drawn(lambda _axes, _run: 1 / 0, None) is None
    assert [(r.name, r.exc_info[0]) for r in caplog.records] == [(log.name, ZeroDivisionError)]
    caplog.clear()

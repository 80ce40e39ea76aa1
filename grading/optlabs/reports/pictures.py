"""The picture of a failing run: the lab's own where it has one, or else a shared one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optlabs.core.labs import Lab
from optlabs.core.model.results import CheckResult, Evidence
from optlabs.core.model.runs import Broken, OverBudget, Run
from optlabs.core.tracing.steps import END, Step, SteppedRun, answer_and_trace
from optlabs.core.tracing.values import as_numbers
from optlabs.reports.figures import BLUE, GREY, HEIGHT, RED, WIDTH, data_uri, styled
from optlabs.reports.plots.convergence import errors_along, slopes_along
from optlabs.reports.plots.paths import STEPS_SHOWN, draw_run
from optlabs.reports.plots.run_data import Scene, tame

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Picture:
    uri: str
    caption: str


def picture(lab: Lab, check: CheckResult) -> Picture | None:
    if (evidence := check.evidence) is None:
        return None
    run, error = evidence.run, evidence.error
    own = lab.module("pictures").PICTURES if lab.file("pictures.py") else {}
    drawings = [own.get(check.id), own.get(check.function)]
    if isinstance(error, OverBudget):
        drawings.insert(0, lambda axes, _run: _against_budget(axes, error))
    drawings.append(lambda axes, _run: draw_run(axes, _scene_at_fault(evidence)))
    pictures = (drawn(draw, run) for draw in drawings if draw)
    return next(filter(None, pictures), None)


def drawn(draw: Callable[[Axes, Subject], str | None], subject: Subject) -> Picture | None:
    """The picture, unless `draw` returns no caption or raises: a wrong run may lack anything."""
    with styled(), suppress(Exception):
        figure = Figure((WIDTH, HEIGHT))
        # Fixed margins: a layout engine would double the cost of a page.
        axes = figure.add_axes((0.15, 0.16, 0.81, 0.75))
        axes.xaxis.set_major_locator(MaxNLocator(5))
        if caption := draw(axes, subject):
            return Picture(data_uri(figure, "svg"), caption)
    return None


def painter(stepped: SteppedRun) -> Callable[[Step | None], Picture | None]:
    """For `show`: draws the whole of a run, or one of its steps."""
    calls = {name: stepped.points(name) for name in stepped.tracer.calls}
    entries = tame(stepped.entries)
    scene = Scene(stepped.tracer.arguments, calls, entries, as_numbers(stepped.answer))

    def paint(step: Step | None) -> Picture | None:
        if step is None:
            return drawn(draw_run, scene)
        if step.label == END and stepped.tracer.gave_up:
            return None  # it stands for many steps
        listed = step.number if step.entry is not None else len(entries) - 1
        at_step = replace(scene, step=listed if len(entries) else None, made=step.spans)
        return drawn(draw_run, at_step)

    return paint


def slopes_against_eps(axes: Axes, run: Run) -> str | None:
    """For a lab's PICTURES: the size of `df` or `grad` along the run, against `eps`."""
    return slopes_along(axes, _scene_of(run))


def squared_errors(axes: Axes, run: Run) -> str | None:
    """For a lab's PICTURES: each error of a path against the one before. Needs `minimizer`."""
    return errors_along(axes, _scene_of(run))


def _scene_of(run: Run) -> Scene:
    problem = run.problem
    answer, entries = answer_and_trace(run.transcript.value)
    return Scene(
        {name: problem.get(name) for name in (*problem.args, *problem.options)},
        run.transcript.calls,
        tame(as_numbers(entries)),
        as_numbers(answer),
        as_numbers(problem.get("minimizer")),
    )


def _scene_at_fault(evidence: Evidence) -> Scene:
    scene, replay = _scene_of(evidence.run), evidence.replay
    step = evidence.error.step if isinstance(evidence.error, Broken) else None
    if replay is None:
        return replace(scene, step=step, faulty=True)
    if not len(scene.entries):  # a run that returned nothing may still have listed its steps
        scene = replace(scene, entries=tame(replay.entries))
    if replay.stopped and len(scene.entries) > STEPS_SHOWN:
        return scene  # it went wrong long before it was stopped
    step = step if replay.step is None else replay.step
    return replace(scene, step=step, made=replay.calls, faulty=True)


def _against_budget(axes: Axes, error: OverBudget) -> str:
    axes.figure.set_figheight(1.7)  # type: ignore[union-attr]
    axes.set_position((0.15, 0.3, 0.81, 0.65))
    axes.barh(["this run", "budget"], [error.used, error.budget], color=[RED, GREY])
    axes.barh(["this run"], [error.budget], color=BLUE)
    for row, count in enumerate((error.used, error.budget)):
        axes.annotate(f" {count}", (count, row), va="center")
    axes.set(xlabel=f"calls of {error.name}", xlim=(0, 1.15 * error.used))
    return f"Calls of {error.name} against the budget: {error.used - error.budget} too many."

"""The picture of a failing run: the lab's own where it has one, or else a shared one."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes

from optlabs.core.labs import Lab
from optlabs.core.model.results import CheckResult, Evidence
from optlabs.core.model.runs import Broken, NoAnswer, OverBudget
from optlabs.core.model.transcripts import Outcome
from optlabs.core.tracing.steps import END, Step, SteppedRun
from optlabs.core.tracing.values import as_numbers
from optlabs.core.translation import tr
from optlabs.reports.figures import BLUE, GREY, RED, data_uri, small_axes, styled, tight_legend
from optlabs.reports.plots.choice import draw_run

# These three are here for the labs to import.
from optlabs.reports.plots.convergence import sizes_against_eps as sizes_against_eps
from optlabs.reports.plots.convergence import slopes_against_eps as slopes_against_eps
from optlabs.reports.plots.convergence import squared_errors as squared_errors
from optlabs.reports.plots.feasible_sets import feasible_set
from optlabs.reports.plots.paths import STEPS_SHOWN
from optlabs.reports.plots.run_data import Scene, tame

Subject = TypeVar("Subject")
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Picture:
    uri: str
    caption: str


def picture(lab: Lab, check: CheckResult) -> Picture | None:
    if (evidence := check.evidence) is None:
        return None
    run, error = evidence.run, evidence.error
    if isinstance(error, OverBudget):
        return drawn(_against_budget, error)
    if isinstance(error, NoAnswer) and run.transcript.outcome is Outcome.RETURNED:
        return None  # the fault is in the form of the result, which no picture shows
    if run.problem.get("needs") and not isinstance(error, Broken):
        return None  # nor does one show how the steps were counted against max_iter
    own = lab.module("pictures").PICTURES if lab.file("pictures.py") else {}
    own_drawing = own.get(check.id) or own.get(check.function)
    # What was expected says more than any other picture, and only the shared ones show it.
    has_expected = isinstance(error, Broken) and error.expected is not None
    if not own_drawing:
        return drawn(_fault, evidence)
    if has_expected:
        return drawn(_fault, evidence) or drawn(own_drawing, run)
    return drawn(own_drawing, run) or drawn(_fault, evidence)


def drawn(draw: Callable[[Axes, Subject], str | None], subject: Subject) -> Picture | None:
    """The picture, unless `draw` returns no caption or needs an answer that the run lacks.

    Any other error is a bug in `draw`. It is logged, and must not cost the student the page.
    """
    with styled():
        try:
            axes = small_axes()
            if caption := draw(axes, subject):
                if not axes.get_legend():
                    tight_legend(axes)
                return Picture(data_uri(axes.figure, "svg"), caption)  # type: ignore[arg-type]
        except NoAnswer:
            pass
        except Exception:
            log.info("A picture could not be drawn.", exc_info=True)
    return None


def painter(stepped: SteppedRun) -> Callable[[Step | None], Picture | None]:
    """For `show`: draws the whole of a run, or one of its steps."""
    calls = {name: stepped.points(name) for name in stepped.calls}
    entries = tame(stepped.entries)
    scene = Scene(_arguments_of(stepped), calls, entries, as_numbers(stepped.answer))
    with styled():
        scene = replace(scene, feasible=feasible_set(scene.arguments, entries))

    def paint(step: Step | None) -> Picture | None:
        if step is None:
            return drawn(draw_run, scene)
        if step.label == END and stepped.tracer.gave_up:
            return None  # it stands for many steps
        listed = step.number if step.entry is not None else len(entries) - 1
        at_step = replace(scene, step=listed if len(entries) else None, made=step.spans)
        return drawn(draw_run, at_step)

    return paint


def _arguments_of(stepped: SteppedRun) -> Mapping[str, Any]:
    """A function like `grad(x, rows)` is drawn for all the `n` rows."""
    arguments = dict(stepped.tracer.recorder.originals)
    if isinstance(n := arguments.get("n"), int):
        for name, calls in stepped.calls.items():
            if calls and len(calls[0].args) == 2:
                arguments[name] = partial(_on_all_rows, arguments[name], n)
    return arguments


def _on_all_rows(function: Callable[[Any, np.ndarray], Any], n: int, x: Any) -> Any:
    return function(x, np.arange(n))


def _fault(axes: Axes, evidence: Evidence) -> str | None:
    """The shared picture of a failing run, with the step that broke the promise marked."""
    scene, replay, error = Scene.of(evidence.run), evidence.replay, evidence.error
    if replay and not len(scene.entries):  # a run that returned nothing may have listed its steps
        scene = replace(scene, entries=tame(replay.entries))
    scene = replace(scene, feasible=feasible_set(scene.arguments, scene.entries), faulty=True)
    if isinstance(error, Broken):
        scene = replace(scene, step=error.step, **_wrong_and_expected(scene, error))
    if replay:
        is_at_another_step = len(scene.expected_entry) and replay.step != scene.step
        went_wrong_earlier = replay.stopped and len(scene.entries) > STEPS_SHOWN
        if not (is_at_another_step or went_wrong_earlier):
            step = scene.step if replay.step is None else replay.step
            scene = replace(scene, step=step, made=replay.calls)
    return draw_run(axes, scene)


def _wrong_and_expected(scene: Scene, error: Broken) -> Mapping[str, Any]:
    """The wrong call, and what was expected: a call's point if it has that shape, or an entry."""
    expected = tame(as_numbers([] if error.expected is None else [error.expected]))
    found = {}
    if error.call:
        name, k = error.call
        calls = scene.calls.get(name, np.empty(0))
        if calls.shape[1:] == scene.tried.shape[1:]:
            found["wrong_call"] = tame(calls[k : k + 1])
            if expected.shape == (1, *calls.shape[1:]):
                return {**found, "expected_call": expected}
    if error.step is not None and len(scene.entries) and expected.shape == scene.entries[:1].shape:
        found["expected_entry"] = expected
    return found


def _against_budget(axes: Axes, error: OverBudget) -> str:
    axes.figure.set_figheight(1.7)  # type: ignore[union-attr]
    axes.set_position((0.22, 0.3, 0.74, 0.65))
    axes.barh([tr("this run"), tr("budget")], [error.used, error.budget], color=[RED, GREY])
    axes.barh([0], [error.budget], color=BLUE)
    for row, count in enumerate((error.used, error.budget)):
        axes.annotate(f" {count}", (count, row), va="center")
    axes.set(xlabel=tr("calls of {name}", name=error.name), xlim=(0, 1.15 * error.used))
    return tr("The red part of your run is over the budget.")

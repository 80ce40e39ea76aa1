"""The pictures of the built-in labs, for one real fault of every function."""

import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from optlabs.audit.subjects import mistakes
from optlabs.core.model.results import CheckResult, Evidence, Status
from optlabs.core.model.runs import Run
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.running.recorder import Recorder, TooManyCalls
from optlabs.core.tracing.rerun import replayed
from optlabs.core.tracing.steps import SteppedRun
from optlabs.core.tracing.tracer import Tracer
from optlabs.reports.figures import encode, styled
from optlabs.reports.pictures import drawn, painter, picture
from tests.project.drawing import opened, strict_pictures  # noqa: F401
from tests.project.support import LABS

FAULTS = tomllib.loads(Path(__file__).with_name("pictures.toml").read_text("utf-8"))
FUNCTIONS = [(lab.name, function) for lab in LABS.values() for function in lab.points]


def loaded(lab, source):
    runner = DirectRunner(lab.limits)
    runner.load(Program.from_source("work.py", source))
    return runner


def with_mistake(lab, function, what):
    (mistake,) = (each for each in mistakes(lab) if (each.function, each.what) == (function, what))
    return loaded(lab, mistake.source(lab))


def failures(task, name, runner):
    """Those of the named check, on its public examples."""
    (check,) = (check for check in task.checks if check.name == name)
    for problem in (problem for cases in check.cases for problem in cases.examples):
        run = Run(problem, runner.run(task.function, [problem])[0], task.returns)
        try:
            with np.errstate(all="ignore"):
                check.test(problem, run)
        except AssertionError as error:
            evidence = Evidence(run, error)
            yield CheckResult(task.id_of(check), Status.FAILED, 1, "", evidence=evidence)


def stepper_picture(function, problem):
    """Of the whole run, where the arguments are known and the problem's facts are not."""
    recorder = Recorder(problem.max_calls, in_detail=True)
    args, options = recorder.arguments(problem)
    tracer = Tracer(recorder, 3000)
    with suppress(ArithmeticError, TooManyCalls), np.errstate(all="ignore"):
        tracer.call(function, *args, **options)
    recorder.originals.update({name: problem.get(name).function for name in recorder.details})
    return opened(painter(SteppedRun(tracer))(None))


def contents(drawing):
    if drawing is None:
        return "nothing"
    assert drawing.caption.endswith(".")
    return f"{drawing.axes.get_xlabel()}: {', '.join(sorted(drawing.labels))}".strip(": ")


def pictures_of(lab, function, fault):
    runner = with_mistake(lab, function, fault["mistake"])
    check = next(failures(lab.all_tasks[function], fault["check"], runner))
    feedback = opened(picture(lab, replayed(check, runner)))
    return feedback, stepper_picture(runner.loaded.names[function], check.evidence.run.problem)


@pytest.mark.parametrize(("lab", "function"), FUNCTIONS)
def test_a_real_fault_has_its_picture_in_the_feedback_and_in_the_stepper(lab, function):
    fault = FAULTS[lab][function]
    feedback, stepper = pictures_of(LABS[lab], function, fault)
    assert (contents(feedback), contents(stepper)) == (fault["feedback"], fault["stepper"])
    if feedback:
        with styled():
            assert b"<svg" in encode(feedback.axes.figure, "svg")


@pytest.mark.parametrize(
    ("lab", "function", "drawing"),
    [("stochastic", "sgd", "level lines"), ("multimodal", "broken_lines", "lower bound")],
)
def test_the_stepper_draws_what_follows_from_the_arguments(lab, function, drawing):
    assert drawing in pictures_of(LABS[lab], function, FAULTS[lab][function])[1].caption


def test_a_wrong_call_is_traced_to_the_line_that_set_its_point_and_not_its_rows():
    source = """
def sgd(grad, x0, n, step, epochs, batch, rng, decay=0.0):
    x, path = x0, [x0]
    for _ in range(epochs):
        order = rng.permutation(n)
        for i in range(0, n, batch):
            rows = order[i : i + batch]
            x = x - step * grad(x, rows) / 2
        path.append(x)
    return x, path
"""
    lab = LABS["stochastic"]
    runner = loaded(lab, source)
    check = next(failures(lab.all_tasks["sgd"], "sgd_steps", runner))
    assert replayed(check, runner).evidence.replay.line == 8


@pytest.mark.parametrize(
    ("lab", "function", "mistake", "check"),
    [
        ("pivoting", "lu", "counts rows from 1", "threshold_rule"),
        ("sparse", "compress", "returns counts for pointers", "edge_cases"),
        ("sparse", "to_profile", "returns first columns for start", "edge_cases"),
    ],
)
def test_arrays_that_describe_no_matrix_have_no_picture(lab, function, mistake, check):
    lab = LABS[lab]
    found = failures(lab.all_tasks[function], check, with_mistake(lab, function, mistake))
    assert None in [picture(lab, each) for each in found]


@pytest.mark.parametrize(
    ("lab", "function", "mistake", "check"),
    [
        ("roundoff", "forward_difference", "only prints", "textbook"),
        ("derivative", "marquardt", "counts only kept trials", "max_iter"),
    ],
)
def test_a_fault_that_is_not_in_the_steps_has_no_picture(lab, function, mistake, check):
    lab = LABS[lab]
    found = failures(lab.all_tasks[function], check, with_mistake(lab, function, mistake))
    assert picture(lab, next(found)) is None


@pytest.mark.parametrize("lab", [name for name, lab in LABS.items() if lab.file("pictures.py")])
def test_a_labs_own_pictures_belong_to_checks_and_can_be_drawn_for_their_problems(lab):
    lab, seen = LABS[lab], set()
    runner = loaded(lab, lab.solution())
    for key, draw in lab.module("pictures").PICTURES.items():
        task = lab.all_tasks[key.partition(".")[0]]
        checks = [check for check in task.checks if key in (task.function, task.id_of(check))]
        assert checks, key
        for cases in (cases for check in checks for cases in check.cases):
            problems = [each for each in cases.examples[:1] if each.max_lines is None]
            if problems and (draw, cases) not in seen:
                seen.add((draw, cases))
                (transcript,) = runner.run(task.function, problems)
                drawn(draw, Run(problems[0], transcript, task.returns))

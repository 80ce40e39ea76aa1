"""The notebook view: what a test cell calls."""

import contextlib
import io
import os
from dataclasses import dataclass
from functools import cache
from typing import Any

from optlabs.core.direct import DirectRunner
from optlabs.core.exam import Exam
from optlabs.core.judge import LabJudge
from optlabs.core.labs import Lab, choose, installed_labs
from optlabs.core.program import Loaded
from optlabs.core.results import Result
from optlabs.core.text import full_text


@dataclass(frozen=True)
class Score:
    """nbgrader reads the repr as points, and gives full marks for anything but a plain number."""

    points: float
    html: str | None

    def __repr__(self) -> str:
        return repr(self.points)

    def _repr_html_(self) -> str | None:
        return self.html


@cache
def _lab_and_exam(name: str) -> tuple[Lab, Exam]:
    return choose(installed_labs(), name), Exam()


def check(lab_name: str, function: str, names: dict[str, Any], points: float) -> Score:
    """Grade `names[function]` in this kernel, out of `points`."""
    lab, exam = _lab_and_exam(lab_name)
    runner = DirectRunner(lab.limits)
    runner.loaded = Loaded(names)
    checks = LabJudge(lab.all_tasks, exam, runner).results(function, points)
    result = Result(lab.name, tuple(checks))
    if os.environ.get("NBGRADER_VALIDATING") and not result.passed:
        raise AssertionError(full_text(result)) from None  # validation shows only exceptions
    return Score(min(result.score, float(points)), _view(lab, result))


def _view(lab: Lab, result: Result) -> str | None:
    try:
        # Any stderr would cost the cell's points, and Matplotlib announces its font cache there.
        with contextlib.redirect_stderr(io.StringIO()):
            from optlabs.reports.feedback import function_view

            return function_view(lab, result)
    except ImportError:
        print(full_text(result))
        return None

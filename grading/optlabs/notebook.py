"""The notebook view: what a test cell and the closing cells call."""

import contextlib
import html
import io
import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from optlabs.core.labs import Lab, choose, installed_labs
from optlabs.core.model.results import CheckResult, Result
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Loaded
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import LabJudge
from optlabs.core.terminal import full_text, score_table
from optlabs.core.translation import tr
from optlabs.submissions.advice import hand_in_advice

Names = dict[str, Any]


@dataclass(frozen=True)
class Score:
    """nbgrader reads the repr as points, and gives full marks for anything but a plain number."""

    points: float
    html: str | None

    def __repr__(self) -> str:
        return repr(self.points)

    def _repr_html_(self) -> str | None:
        return self.html


@dataclass(frozen=True)
class Page:
    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        return self.html


def check(lab_name: str, function: str, names: Names, points: float) -> Score:
    """Grade `names[function]` in this kernel, out of `points`."""
    lab, case_set = _lab_and_cases(lab_name)
    judge = LabJudge(lab.all_tasks, case_set, _runner(lab, names))
    result = Result(lab.name, tuple(judge.results(function, points)))
    text, view = _naming_cells(full_text(result), names), None
    if os.environ.get("NBGRADER_VALIDATING") and not result.passed:
        raise AssertionError(text) from None  # validation shows only exceptions
    try:
        # Any stderr would cost the cell's points, and Matplotlib announces its font cache there.
        with contextlib.redirect_stderr(io.StringIO()):
            from optlabs.reports.pages.feedback import function_view

            view = _naming_cells(function_view(lab, result), names)
    except ImportError:
        print(text)
    return Score(min(result.score, float(points)), view)


def report(lab_name: str, names: Names, variant: str | None = None) -> Page | None:
    """The lab report on the functions in `names`."""
    if _run_by_nbgrader():
        return None
    try:
        from optlabs.reports.pages.lab_report import lab_report
    except ImportError:
        print(tr("The report needs two more packages: run %pip install jinja2 matplotlib"))
        return None
    lab, _ = _lab_and_cases(lab_name)
    made = lab_report(
        lab, _runner(lab, names), variant, result=_whole_result(lab_name, names), in_notebook=True
    )
    return Page(_naming_cells(made.html, names))


def total(lab_name: str, names: Names) -> None:
    """Check all the functions as they are now; print the score, and what to hand in."""
    if _run_by_nbgrader():
        return
    lab, _ = _lab_and_cases(lab_name)
    print(score_table(_whole_result(lab_name, names)), end="\n\n")
    if path := _saved_notebook(lab, names):
        print(hand_in_advice(lab, path))
    else:
        print(
            tr(
                "Hand in: this notebook (in Colab: File > Download > Download .ipynb), and any "
                "file of yours that it imports."
            )
        )
        print(tr("Make sure that your written answer is in it."))


@cache
def _lab_and_cases(name: str) -> tuple[Lab, CaseSet]:
    return choose(installed_labs(), name), CaseSet()


def _runner(lab: Lab, names: Names) -> DirectRunner:
    runner = DirectRunner(lab.limits)
    runner.loaded = Loaded(names)
    return runner


def _whole_result(lab_name: str, names: Names) -> Result:
    lab, case_set = _lab_and_cases(lab_name)
    checks: list[CheckResult] = []
    judge = LabJudge(lab.all_tasks, case_set, _runner(lab, names))
    for function, points in lab.points.items():
        checks += judge.results(function, points, shrink=False)
    return Result(lab.name, tuple(checks))


def _run_by_nbgrader() -> bool:
    """Then only the test cells matter, and the others must not cost time or space."""
    return "NBGRADER_EXECUTION" in os.environ


def _saved_notebook(lab: Lab, names: Names) -> Path | None:
    """JupyterLab and VS Code tell the kernel its file. Colab keeps none where the kernel runs."""
    told = names.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME")
    path = Path(Path(told).name if told else f"{lab.name}.ipynb")
    return path if path.is_file() else None


def _naming_cells(text: str, names: Names) -> str:
    """Put "the cell of f" for each temporary file name under which the kernel ran a cell."""
    for name, value in names.items():
        members = vars(value).values() if isinstance(value, type) else [value]
        for function in members:
            if isinstance(function, FunctionType) and function.__globals__ is names:
                file = function.__code__.co_filename
                for spelling in (file, html.escape(file)):
                    text = text.replace(spelling, tr("the cell of {name}", name=name))
    return text

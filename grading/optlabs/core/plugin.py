"""The pytest view: each check is a test, and the run ends with a score table.

A file `<lab>.py` is graded where pytest finds it. A lab's `checks.py` grades the reference.
"""

import sys
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pytest

from optlabs.core.console import print_any_character
from optlabs.core.decoding import decode
from optlabs.core.errors import UsageError
from optlabs.core.first_steps import first_steps, is_begun, one_row
from optlabs.core.labs import Lab, installed_labs
from optlabs.core.model.results import CheckResult, Result, Status
from optlabs.core.model.tasks import Task
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import PUBLIC_SEED, CaseSet
from optlabs.core.scoring.judge import LabJudge
from optlabs.core.terminal import explain, score_table
from optlabs.core.translation import tr

_labs = cache(installed_labs)
_QUIET = {Status.NOT_ATTEMPTED: ("not attempted", ""), Status.BLOCKED: ("blocked", "b")}


def pytest_configure() -> None:
    print_any_character()  # or pytest would escape every letter of a line with one odd sign


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--lab-seed", type=int, default=PUBLIC_SEED, help="draw other problems for the labs"
    )


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> Generator[None, Any, Any]:
    others = yield
    if file_path.suffix == ".py" and file_path.stem in _labs():
        lab, solution = _labs()[file_path.stem], file_path
    elif (owner := _labs().get(file_path.parent.name)) and owner.file("checks.py") == file_path:
        lab, solution = owner, Path(str(owner.reference))
    else:
        return others
    return [LabFile.from_parent(parent, path=file_path, lab=lab, solution=solution)]


class LabFile(pytest.File):
    def __init__(self, *, lab: Lab, solution: Path, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.lab, self.solution = lab, solution
        self._case_set = CaseSet(self.config.getoption("--lab-seed"))
        self._results: dict[str, CheckResult] = {}
        self.explained: set[str] = set()

    def collect(self) -> Iterator[pytest.Item]:
        try:
            tasks = self.lab.tasks
        except UsageError as error:
            raise self.CollectError(str(error)) from None
        for task in tasks:
            for check in task.checks:
                yield CheckItem.from_parent(self, name=f"{task.function}.{check.name}", task=task)

    @cached_property
    def judge(self) -> LabJudge:
        return LabJudge(self.lab.all_tasks, self._case_set, self.runner)

    @cached_property
    def runner(self) -> DirectRunner:
        runner = DirectRunner(self.lab.limits, echo=self.config.getoption("capture") == "no")
        sys.path.append(str(self.solution.parent))  # for the student's helper modules
        runner.load(Program.from_source(self.solution.name, decode(self.solution.read_bytes())))
        return runner

    def result(self, task: Task, check_id: str) -> CheckResult:
        if check_id not in self._results:
            checks = self.judge.results(task.function, self.lab.points[task.function])
            self._results.update({check.id: check for check in checks})
        return self._results[check_id]


class CheckItem(pytest.Item):
    parent: LabFile

    def __init__(self, *, task: Task, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.task = task

    def runtest(self) -> None:
        file = self.parent
        check = file.result(self.task, self.name)
        status = check.status
        if check.is_failure and not check.input:  # unloadable code is explained once
            status = Status.BLOCKED if check.happened in file.explained else status
            file.explained.add(check.happened)
        # Reports carry the result, so the table is also right when tests run in other processes.
        result = Result(file.lab.name, (check,), tuple(file.runner.loaded.notes))
        self.user_properties += [
            ("optlabs", result.to_json()),
            ("optlabs_status", str(status)),
            ("optlabs_file", str(file.solution)),
        ]
        if status is not Status.PASSED:
            pytest.fail(explain(check), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def pytest_report_teststatus(report: Any) -> tuple[str, str, str] | None:
    """Count stubs and blocked checks apart: they fail the run, but print no report."""
    status = dict(getattr(report, "user_properties", ())).get("optlabs_status")
    if status in _QUIET and report.when == "call":
        category, letter = _QUIET[status]
        return category, letter, category.upper()
    return None


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter: Any) -> Generator[None, Any, Any]:
    outcome = yield
    graded = graded_files(terminalreporter)
    if graded:
        terminalreporter.section(tr("score"))
    for _, _, result in graded:
        for note in result.notes:
            terminalreporter.write_line(tr("Note: {note}", note=note))
        terminalreporter.write_line(score_table(result) if is_begun(result) else one_row(result))
    if graded and not any(is_begun(result) for _, _, result in graded):
        _, path, result = graded[0]
        terminalreporter.write_line(f"\n{first_steps(result, path)}\n")
    return outcome


def graded_files(terminalreporter: Any) -> list[tuple[Lab, Path, Result]]:
    """Each file that this run graded, in the order of the labs."""
    results: dict[Path, Result] = {}
    reports = (report for group in terminalreporter.stats.values() for report in group)
    for report in sorted((r for r in reports if _result_of(r)), key=lambda r: r.start):
        path = Path(dict(report.user_properties)["optlabs_file"])
        if path.is_relative_to(here := terminalreporter.startpath):
            path = path.relative_to(here)
        new, old = Result.from_json(_result_of(report)), results.get(path)
        results[path] = replace(new, checks=old.checks + new.checks) if old else new
    return [
        (lab, path, result)
        for lab in _labs().values()
        for path, result in results.items()
        if result.lab == lab.name
    ]


def _result_of(report: Any) -> Any:
    is_call = getattr(report, "when", None) == "call"
    return dict(report.user_properties).get("optlabs") if is_call else None

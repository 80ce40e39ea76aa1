"""Grading a function: every check on every problem, and a caller apart from its helpers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from optlabs.compat.all_or_nothing import chained_results
from optlabs.core.errors import GraderFault
from optlabs.core.model.problems import Problem
from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.tasks import Task
from optlabs.core.model.transcripts import Conditions, Runner
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.explanations import Explanation, explanations_of
from optlabs.core.scoring.failed_runs import Failure, examine, shrunk
from optlabs.core.scoring.findings import Finding
from optlabs.core.scoring.function_runs import Attempt, FunctionRuns
from optlabs.core.scoring.hint_choice import HintChooser
from optlabs.core.scoring.points import check_results
from optlabs.core.scoring.rule import Verdict, function_row
from optlabs.core.scoring.shortcuts import Behaviour
from optlabs.core.stubs import extract
from optlabs.core.tracing.rerun import replayed
from optlabs.core.translation import tr


class Judge:
    """Grades one function. Each problem is run once, however many checks look at it."""

    def __init__(
        self, task: Task, case_set: CaseSet, runner: Runner, conditions: Conditions | None = None
    ) -> None:
        if not __debug__:
            raise GraderFault("Checks are assertions: run Python without -O or PYTHONOPTIMIZE.")
        self.task = task
        self.runs = FunctionRuns(task, case_set, runner, conditions or task.conditions)
        self.hints = HintChooser(task)

    @cached_property
    def attempts(self) -> list[Attempt]:
        return list(self.runs.attempts())

    @cached_property
    def findings(self) -> list[Finding]:
        return [Finding(self.task, check, self.attempts, self.hints) for check in self.task.checks]

    @cached_property
    def behaviour(self) -> Behaviour:
        return Behaviour(self.runs, self.attempts)

    @cached_property
    def verdict(self) -> Verdict | None:
        return function_row(self.task, self.findings, self.behaviour)

    @property
    def share(self) -> float:
        """The part of its points that the function keeps."""
        return self.verdict.reason.band.share if self.verdict else 1.0

    @cached_property
    def explanations(self) -> list[Explanation]:
        if self.verdict is None:
            return []
        shortcut, (reason, finding) = self.behaviour.shortcut, self.verdict
        if shortcut is None or reason is not shortcut.reason:
            return explanations_of(self.findings, self.verdict)
        cases, run, _ = shortcut.attempt
        others = [each for each in self.findings if each.failures and each is not finding]
        shown = Failure(self.task, finding.check, cases, run, shortcut)
        return [Explanation(finding, reason, shown, waiting=others)]

    def results(self, points: float, shrink: bool = True) -> list[CheckResult]:
        task, runs = self.task, self.runs
        if task.is_chained:
            return chained_results(runs, self.hints, points, shrink)
        cases, run, _ = self.attempts[0]
        if run.transcript.outcome.is_absent:
            failures = (examine(task, check, cases, run) for check in task.checks)
            return [f.result(share) for f, share in zip(failures, task.shares(points)) if f]
        if shrink and self.explanations and not self.behaviour.shortcut:
            first = self.explanations[0]
            first.shown = shrunk(first.shown, runs.case_set, runs.run_one, first.fits)
        return [
            replace(result, evidence=replace(result.evidence, conditions=runs.conditions))
            if result.evidence
            else result
            for result in check_results(task, self.findings, self.explanations, points)
        ]

    def passes(self) -> bool:
        """Whether it gets full marks, which is known at the first failure."""
        if self.task.is_chained:
            return all(check.status is Status.PASSED for check in self.results(1, shrink=False))
        attempts = []
        for attempt in self.runs.attempts():
            checks = (check for check in self.task.checks if attempt.cases in check.cases)
            if any(examine(self.task, check, attempt.cases, attempt.run) for check in checks):
                return False
            attempts.append(attempt)
        return Behaviour(self.runs, attempts).shortcut is None


class LabJudge:
    """Grades a lab's functions so that a wrong or missing helper costs its own points only.

    With the lab's `solution`, a caller that fails is judged again with right helpers. Without it,
    as in a kit, the caller is said to wait for the helper, and its score is provisional.
    """

    def __init__(
        self,
        tasks: Mapping[str, Task],
        case_set: CaseSet,
        runner: Runner,
        solution: str | None = None,
    ) -> None:
        self.hint_errors: dict[str, str] = {}  # "function.hint" -> the exception that it raised
        self._tasks, self._case_set, self._runner = tasks, case_set, runner
        self._solution = solution
        self._passed: dict[str, bool] = {}

    def results(self, function: str, points: float, shrink: bool = True) -> list[CheckResult]:
        """With `shrink`, a failure is made ready to be read: on a simple input, step by step."""
        task = self._tasks[function]
        judge = Judge(task, self._case_set, self._runner)
        wrong: tuple[str, ...] = ()
        if not task.is_chained:
            self._passed[function] = judge.verdict is None
            wrong = tuple(n for n in task.uses if judge.verdict and self._is_wrong(n, function))
        if wrong and self._solution is not None:
            source = extract(self._solution, wrong)
            conditions = replace(task.conditions, stand_ins=wrong, source=source)
            helped = Judge(task, self._case_set, self._runner, conditions)
            # A caller may be fitted to its own helper's ways, and then does better with that.
            judge, wrong = max(helped, judge, key=lambda each: each.share), ()
        results = judge.results(points, shrink)
        results = _waiting(judge, wrong, results) if wrong else results
        self.hint_errors |= {f"{function}.{name}": e for name, e in judge.hints.errors.items()}
        return [replayed(result, self._runner) for result in results] if shrink else results

    def _is_wrong(self, helper: str, caller: str) -> bool:
        """Whether the helper is wrong, other than by handing the work back to the caller."""
        judge = Judge(self._tasks[helper], self._case_set, self._runner)
        if helper not in self._passed:
            self._passed[helper] = judge.passes()
        if self._passed[helper] or caller not in judge.task.uses:
            return not self._passed[helper]
        problem = self._case_set.problems(judge.task.checks[0].cases[0])[0]
        return not _first_called(judge.runs, problem, (caller,))


def _waiting(judge: Judge, wrong: tuple[str, ...], results: list[CheckResult]) -> list[CheckResult]:
    """The results, without the explanations of runs that call a wrong helper."""
    helpers = {
        judge.task.id_of(explanation.finding.check): helper
        for explanation in judge.explanations
        if (helper := _first_called(judge.runs, explanation.shown.run.problem, wrong))
    }
    waiting = []
    for check, result in zip(judge.task.checks, results):
        helper = helpers.get(result.id)
        if len(helpers) == len(judge.explanations) and result.status is not Status.PASSED:
            helper = helper or next(iter(helpers.values()))
        if helper:
            why = tr("It waits for {helper}, which does not pass its checks yet.", helper=helper)
            blocked = CheckResult(result.id, Status.BLOCKED, result.max_score, tr(check.promise))
            result = replace(blocked, happened=why, earned=result.earned, waits_for=helper)
        waiting.append(result)
    return waiting


def _first_called(runs: FunctionRuns, problem: Problem, names: tuple[str, ...]) -> str | None:
    """Which of the named functions a run on the problem calls first, if any."""
    source = "".join(f"def {name}(*a, **k): raise SystemExit('{name}')\n" for name in names)
    probe = replace(runs, conditions=Conditions(stand_ins=names, source=source))
    error = probe.run_one(problem).transcript.error
    return error.text if error and error.kind == "SystemExit" and error.text in names else None

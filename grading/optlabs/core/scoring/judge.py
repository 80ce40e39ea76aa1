"""Grading a function: every check on every problem, and a caller apart from its helpers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from optlabs.compat.all_or_nothing import chained_results
from optlabs.core.errors import GraderFault
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.tasks import Check, Task
from optlabs.core.model.transcripts import Conditions, Runner
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.failed_runs import Failure, examine, shrunk
from optlabs.core.scoring.findings import Fault, Finding, distinct_faults
from optlabs.core.scoring.function_runs import Attempt, FunctionRuns
from optlabs.core.scoring.rule import marked, share_kept
from optlabs.core.scoring.shortcuts import Offence, does_nothing, offence
from optlabs.core.stubs import extract
from optlabs.core.tracing.rerun import replayed

RUNS_REMEMBERED = 50_000  # about 10 MB
_CALLED = "optlabs: this helper was called"


class Judge:
    """Grades one function. Each problem is run once, however many properties look at it."""

    def __init__(
        self, task: Task, case_set: CaseSet, runner: Runner, conditions: Conditions | None = None
    ) -> None:
        if not __debug__:
            raise GraderFault("Checks are assertions: run Python without -O or PYTHONOPTIMIZE.")
        self.task = task
        self.sitting = FunctionRuns(task, case_set, runner, conditions or task.conditions)

    def results(self, points: float, shrink: bool = True) -> list[CheckResult]:
        task, sitting = self.task, self.sitting
        if task.is_chained:
            return chained_results(sitting, points, shrink)
        if self._attempts[0].run.transcript.outcome.is_absent:
            cases, run, _ = self._attempts[0]
            failures = (examine(task, check, cases, run) for check in task.checks)
            return [f.result(share) for f, share in zip(failures, task.shares(points)) if f]
        if shrink and self.faults and not isinstance(self.faults[0].shown.error, Offence):
            self.faults[0].shown = shrunk(self.faults[0].shown, sitting.case_set, sitting.run_one)
        results = marked(task, self._findings, self.faults, points)
        return [
            replace(r, evidence=replace(r.evidence, conditions=sitting.conditions))
            if r.evidence
            else r
            for r in results
        ]

    def passes(self) -> bool:
        """The verdict alone, which is known at the first failure."""
        if self.task.is_chained:
            return all(check.status is Status.PASSED for check in self.results(1, shrink=False))
        attempts = []
        for attempt in self.sitting.attempts():
            checks = (check for check in self.task.checks if attempt.cases in check.cases)
            if any(examine(self.task, check, attempt.cases, attempt.run) for check in checks):
                return False
            attempts.append(attempt)
        return not offence(self.sitting, attempts)

    @cached_property
    def faults(self) -> list[Fault]:
        known = []
        if found := offence(self.sitting, self._attempts):
            (cases, run, _), error = found
            defining = (each for each in self._findings if each.check.about is Aspect.METHOD)
            finding = next(defining, self._findings[0])
            known = [
                Fault(finding, Failure(self.task, finding.check, cases, run, error), Band.OTHER)
            ]
        faults = distinct_faults(self._findings, known)
        if faults and does_nothing(self._attempts, self._findings):
            return distinct_faults(
                self._findings, [Fault(faults[0].finding, faults[0].shown, Band.NOTHING)]
            )
        return faults

    @cached_property
    def _attempts(self) -> list[Attempt]:
        return list(self.sitting.attempts())

    @cached_property
    def _findings(self) -> list[Finding]:
        task, flawless = self.task, self.sitting.case_set.flawless
        keys = {
            run: (task, run.problem, run.transcript.fingerprint) for _, run, _ in self._attempts
        }
        new = {run for run, key in keys.items() if key not in flawless}
        findings = [Finding(task, check, self._attempts, new) for check in task.checks]
        if len(flawless) < RUNS_REMEMBERED:
            flawless.update(keys[run] for run in new.difference(*(f.runs for f in findings)))
        return findings


class LabJudge:
    """Grades a lab's functions so that a wrong or missing helper costs its own points only.

    With the lab's `solution`, a caller that fails is judged again with right helpers. Without it,
    as in a kit, a failure on a run that uses a wrong helper is said to wait for that helper.
    """

    def __init__(
        self,
        tasks: Mapping[str, Task],
        case_set: CaseSet,
        runner: Runner,
        solution: str | None = None,
    ) -> None:
        self._tasks, self._case_set, self._runner, self._solution = (
            tasks,
            case_set,
            runner,
            solution,
        )
        self._passed: dict[str, bool] = {}

    def results(self, function: str, points: float, shrink: bool = True) -> list[CheckResult]:
        """With `shrink`, a failure is made ready to be read: on a simple input, step by step."""
        results = self._judged(function, points, shrink)
        return [replayed(result, self._runner) for result in results] if shrink else results

    def _judged(self, function: str, points: float, shrink: bool) -> list[CheckResult]:
        task = self._tasks[function]
        own = Judge(task, self._case_set, self._runner)
        if task.is_chained:
            return own.results(points, shrink)
        self._passed[function] = not own.faults
        wrong = tuple(name for name in task.uses if own.faults and self._lets_down(name, function))
        if not wrong:
            return own.results(points, shrink)
        if self._solution is None:
            return self._waiting(own, wrong, own.results(points, shrink))
        conditions = replace(
            task.conditions, stand_ins=wrong, source=extract(self._solution, wrong)
        )
        helped = Judge(task, self._case_set, self._runner, conditions)
        # A caller may be fitted to its own helper's ways, and then does better with that.
        return max(helped, own, key=lambda judge: share_kept(judge.faults)).results(points, shrink)

    def _lets_down(self, helper: str, caller: str) -> bool:
        """Whether the helper is wrong, other than by handing the work back to the caller."""
        judge = Judge(self._tasks[helper], self._case_set, self._runner)
        if helper not in self._passed:
            self._passed[helper] = judge.passes()
        if self._passed[helper] or caller not in judge.task.uses:
            return not self._passed[helper]
        problem = self._case_set.problems(judge.task.checks[0].cases[0])[0]
        return not _first_called(judge.sitting, problem, (caller,))

    def _waiting(
        self, own: Judge, wrong: tuple[str, ...], results: list[CheckResult]
    ) -> list[CheckResult]:
        task = own.task
        causes = {  # the check that shows a fault -> the wrong helper that its run calls
            task.id_of(fault.shown.check): helper
            for fault in own.faults
            if (helper := _first_called(own.sitting, fault.shown.run.problem, wrong))
        }

        def waiting(check: Check, result: CheckResult) -> CheckResult:
            helper = causes.get(result.id)
            if len(causes) == len(own.faults) and result.status is not Status.PASSED:
                helper = helper or next(iter(causes.values()))
            if not helper:
                return result
            why = f"waits for {helper}, which does not pass its checks yet"
            blocked = CheckResult(result.id, Status.BLOCKED, result.max_score, check.promise, why)
            return replace(blocked, earned=result.earned)

        return [*map(waiting, task.checks, results)]


def _first_called(sitting: FunctionRuns, problem: Problem, names: tuple[str, ...]) -> str | None:
    """Which of the named functions a run on the problem calls first, if any."""
    source = "".join(f"def {n}(*a, **k): raise SystemExit('{_CALLED} {n}')\n" for n in names)
    probe = replace(sitting, conditions=Conditions(stand_ins=names, source=source))
    return next(iter(probe.run_one(problem).transcript.trouble.partition(_CALLED)[2].split()), None)

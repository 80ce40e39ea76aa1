"""The one scoring rule: a check earns its points if its property holds on all its problems."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from optlabs.core.errors import GraderFault
from optlabs.core.exam import Exam, StopShrinking
from optlabs.core.problems import Problem
from optlabs.core.results import CheckResult, Evidence, Status
from optlabs.core.runs import NoAnswer, Run
from optlabs.core.tasks import Cases, Check, Hint, Task, hint
from optlabs.core.transcripts import Outcome, Runner

FAILURES_EXAMINED = 6  # a mistake is often plain in one failing run and not in another

_STATUS_WITHOUT_ANSWER = {
    Outcome.RETURNED: Status.FAILED,
    Outcome.UNWRITTEN: Status.NOT_ATTEMPTED,
    Outcome.TOO_MANY_CALLS: Status.TIMEOUT,
    Outcome.TIMED_OUT: Status.TIMEOUT,
}


@hint()
def nothing_returned(_problem: Problem, run: Run) -> bool:
    """The function gave back None: is the answer only printed, or is a `return` missing?"""
    return run.transcript.outcome is Outcome.RETURNED and run.transcript.value is None


@dataclass(frozen=True)
class _Failure:
    cases: Cases
    run: Run
    error: AssertionError
    hint: Hint | None

    @property
    def status(self) -> Status:
        if not isinstance(self.error, NoAnswer):
            return Status.FAILED
        return _STATUS_WITHOUT_ANSWER.get(self.run.transcript.outcome, Status.ERROR)


class Judge:
    """Grades one function. Each problem is run once, however many properties look at it."""

    def __init__(self, task: Task, exam: Exam, runner: Runner) -> None:
        if not __debug__:
            raise GraderFault("Checks are assertions: run Python without -O or PYTHONOPTIMIZE.")
        self._task, self._exam, self._runner = task, exam, runner
        self._runs: dict[str, list[Run]] = {}

    def results(self, points: float, shrink: bool = True) -> list[CheckResult]:
        task = self._task
        failures: dict[str, _Failure] = {}
        causes: dict[str, str] = {}  # check -> the failed check behind it, perhaps itself
        halted = None
        for check in task.checks:
            if cause := halted or causes.get(task.prerequisite[check.name] or ""):
                causes[check.name] = cause
            elif failure := self._best_failure(check):
                twins = (name for name, other in failures.items() if _one_cause(failure, other))
                causes[check.name] = next(twins, check.name)
                failures.setdefault(causes[check.name], failure)
                if failure.run.transcript.outcome.is_final:
                    halted = causes[check.name]
        results = []
        for check, share in zip(task.checks, task.shares(points)):
            cause = causes.get(check.name)
            if shrink and cause == check.name and not halted:
                failures[check.name] = self._shrunk(check, failures[check.name])
            results.append(self._result(check, share, cause, failures.get(cause or "")))
        return results

    def _best_failure(self, check: Check) -> _Failure | None:
        """Of the first few failures, the earliest with the hint that stands highest."""
        order = [*self._task.hints, nothing_returned, None]
        failures = islice(self._failures(check), FAILURES_EXAMINED)
        return min(failures, key=lambda failure: order.index(failure.hint), default=None)

    def _failures(self, check: Check) -> Iterator[_Failure]:
        for cases in check.cases:
            if cases.name not in self._runs:
                self._runs[cases.name] = self._run(self._exam.problems(cases))
            found = (self._examine(check, cases, run) for run in self._runs[cases.name])
            failed = False
            for failure in filter(None, found):
                failed = True
                yield failure
            if failed:
                return

    def _run(self, problems: list[Problem]) -> list[Run]:
        transcripts = self._runner.run(self._task.function, problems)
        return [Run(p, t, self._task.returns) for p, t in zip(problems, transcripts)]

    def _examine(self, check: Check, cases: Cases, run: Run) -> _Failure | None:
        with np.errstate(all="ignore"):
            try:
                if run.transcript.outcome.is_final:
                    raise NoAnswer(run.transcript.trouble)
                check.test(run.problem, run)
                if run.transcript.outcome is Outcome.RAISED:
                    raise NoAnswer(run.transcript.trouble)  # no property may pass a crash
            except AssertionError as error:
                return _Failure(cases, run, error, self._hint(check, run))
            except Exception as error:
                call = run.problem.as_python(self._task.function)
                culprit = f"The check {self._task.function}.{check.name}"
                raise GraderFault(f"{culprit} itself raised {error!r} on\n{call}") from error
        return None

    def _hint(self, check: Check, run: Run) -> Hint | None:
        if run.transcript.outcome in (Outcome.UNWRITTEN, Outcome.UNLOADABLE):
            return None
        for candidate in (*self._task.hints, nothing_returned):
            if candidate.checks and check.name not in candidate.checks:
                continue
            try:
                if candidate.applies(run.problem, run):
                    return candidate
            except Exception:  # the run lacks what this hint looks at, so it is not sure
                continue
        return None

    def _shrunk(self, check: Check, failure: _Failure) -> _Failure:
        """A failure of the same kind on an input that is shorter to write, if one turns up."""
        cases, function = failure.cases, self._task.function
        if self._runs[cases.name].index(failure.run) < len(cases.examples):
            return failure
        found = [failure]

        def fails(problem: Problem) -> bool:
            (run,) = self._run([problem])
            if run.transcript.outcome.is_final:
                raise StopShrinking
            other = self._examine(check, cases, run)
            if other and (other.status, other.hint) == (failure.status, failure.hint):
                found.append(other)
                return True
            return False

        self._exam.shrink(cases, fails)
        return min(found, key=lambda each: len(each.run.problem.as_python(function)))

    def _result(
        self, check: Check, share: float, cause: str | None, failure: _Failure | None
    ) -> CheckResult:
        task = self._task
        check_id = f"{task.function}.{check.name}"
        if failure is None:
            return CheckResult(check_id, Status.PASSED, share, check.promise)
        transcript = failure.run.transcript
        if transcript.outcome in (Outcome.UNWRITTEN, Outcome.UNLOADABLE):
            return CheckResult(check_id, failure.status, share, check.promise, transcript.trouble)
        if cause != check.name:
            blocker = f"Not judged until {task.function}.{cause} passes."
            return CheckResult(check_id, Status.BLOCKED, share, check.promise, blocker)
        advice = failure.hint and f'{failure.hint.text} See "{task.section}" in the handout.'
        return CheckResult(
            check_id,
            failure.status,
            share,
            check.promise,
            happened=str(failure.error) or "It does not hold.",
            input=failure.run.problem.as_python(task.function),
            printed=transcript.printed,
            hint=advice or None,
            mistake=failure.hint.name if failure.hint else None,
            evidence=Evidence(failure.run, failure.error),
        )


def _one_cause(failure: _Failure, other: _Failure) -> bool:
    """Whether two checks tripped over one run without an answer, or over one named mistake."""
    if failure.hint and failure.hint == other.hint:
        return True
    return failure.run is other.run and isinstance(failure.error, NoAnswer)

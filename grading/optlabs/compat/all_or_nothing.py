"""The rule for a task whose checks do not say what they are about, as in optlabs 1.0.

A check earns all its points or none, and is blocked unless the one before it passed.
"""

from collections.abc import Iterator
from itertools import islice

from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Check
from optlabs.core.scoring.failed_runs import Failure, examine, shrunk
from optlabs.core.scoring.function_runs import FunctionRuns

FAILURES_EXAMINED = 6  # a mistake is often plain in one failing run and not in another


def chained_results(sitting: FunctionRuns, points: float, shrink: bool) -> list[CheckResult]:
    task = sitting.task
    runs: dict[str, list[Run]] = {}
    failures: dict[str, Failure] = {}
    causes: dict[str, str] = {}  # check -> the failed check behind it, perhaps itself
    halted = None
    for check in task.checks:
        if cause := halted or causes.get(task.prerequisite[check.name] or ""):
            causes[check.name] = cause
        elif found := list(islice(_failures(sitting, check, runs), FAILURES_EXAMINED)):
            failure = min(found, key=lambda each: each.rank)
            twins = (name for name, other in failures.items() if _one_cause(failure, other))
            causes[check.name] = next(twins, check.name)
            failures.setdefault(causes[check.name], failure)
            if failure.run.transcript.outcome.is_final:
                halted = causes[check.name]

    def result(check: Check, share: float) -> CheckResult:
        if check.name not in causes:
            return CheckResult(task.id_of(check), Status.PASSED, share, check.promise)
        failure = failures[causes[check.name]]
        if failure.run.transcript.outcome.is_absent:
            trouble = failure.run.transcript.trouble
            return CheckResult(task.id_of(check), failure.status, share, check.promise, trouble)
        if failure.check is not check:
            blocker = f"Not judged until {task.id_of(failure.check)} passes."
            return CheckResult(task.id_of(check), Status.BLOCKED, share, check.promise, blocker)
        if shrink and not halted:
            failure = shrunk(failure, sitting.case_set, sitting.run_one)
        return failure.result(share)

    return [result(check, share) for check, share in zip(task.checks, task.shares(points))]


def _failures(sitting: FunctionRuns, check: Check, runs: dict[str, list[Run]]) -> Iterator[Failure]:
    """Those on the first of the check's cases that has any."""
    for cases in check.cases:
        if cases.name not in runs:
            runs[cases.name] = sitting.run(sitting.case_set.problems(cases))
        found = filter(None, (examine(sitting.task, check, cases, r) for r in runs[cases.name]))
        if first := next(found, None):
            yield first
            yield from found
            return


def _one_cause(failure: Failure, other: Failure) -> bool:
    """Whether two checks tripped over one run without an answer, or over one named mistake."""
    if failure.hint and failure.hint == other.hint:
        return True
    return failure.run is other.run and failure.is_unanswered

"""The rule for a task whose checks do not say what they are about, as in optlabs 1.0.

A check earns all its points or none, and is blocked unless the one before it passed.
"""

from collections.abc import Iterator
from itertools import islice

from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Check, Hint
from optlabs.core.scoring.failed_runs import Failure, examine, shrunk
from optlabs.core.scoring.function_runs import FunctionRuns
from optlabs.core.scoring.hint_choice import HintChooser
from optlabs.core.translation import tr

FAILURES_EXAMINED = 6  # a mistake is often plain in one failing run and not in another


def chained_results(
    function_runs: FunctionRuns, hints: HintChooser, points: float, shrink: bool
) -> list[CheckResult]:
    task = function_runs.task

    def hint_of(failure: Failure) -> Hint | None:
        fitting = (h for h in hints.candidates(failure.check) if hints.applies(h, failure.run))
        return next(fitting, None)

    def one_cause(failure: Failure, other: Failure) -> bool:
        """Whether two checks failed on one run without an answer, or for one named mistake."""
        if hint_of(failure) and hint_of(failure) == hint_of(other):
            return True
        return failure.run is other.run and failure.is_unanswered

    runs: dict[str, list[Run]] = {}
    failures: dict[str, Failure] = {}
    causes: dict[str, str] = {}  # check -> the failed check behind it, perhaps itself
    halted = None
    for check in task.checks:
        if cause := halted or causes.get(task.prerequisite[check.name] or ""):
            causes[check.name] = cause
        elif found := list(islice(_failures(function_runs, check, runs), FAILURES_EXAMINED)):
            order = [*hints.candidates(check), None]
            failure = min(found, key=lambda each: order.index(hint_of(each)))
            twins = (name for name, other in failures.items() if one_cause(failure, other))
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
            blocker = tr("Not judged until {check} passes.", check=task.id_of(failure.check))
            return CheckResult(task.id_of(check), Status.BLOCKED, share, check.promise, blocker)
        hint = hint_of(failure)
        if shrink and not halted:
            case_set, run_one = function_runs.case_set, function_runs.run_one
            failure = shrunk(failure, case_set, run_one, lambda other: hint_of(other) == hint)
        return failure.result(share, hint)

    return [result(check, share) for check, share in zip(task.checks, task.shares(points))]


def _failures(
    function_runs: FunctionRuns, check: Check, runs: dict[str, list[Run]]
) -> Iterator[Failure]:
    """Those on the first of the check's cases that has any."""
    for cases in check.cases:
        if cases.name not in runs:
            runs[cases.name] = function_runs.run(function_runs.case_set.problems(cases))
        found = filter(
            None, (examine(function_runs.task, check, cases, r) for r in runs[cases.name])
        )
        if first := next(found, None):
            yield first
            yield from found
            return

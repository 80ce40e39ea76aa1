"""One check applied to one run: the failure, and a simpler problem that fails in the same way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from optlabs.core.errors import GraderFault
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Formula, Problem
from optlabs.core.model.results import CheckResult, Evidence, Status
from optlabs.core.model.runs import Broken, NoAnswer, NoTrace, Run
from optlabs.core.model.tasks import Cases, Check, Hint, Task
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.case_set import CaseSet, StopShrinking
from optlabs.core.translation import tr

_STATUS_WITHOUT_ANSWER = {
    Outcome.RETURNED: Status.FAILED,
    Outcome.UNWRITTEN: Status.NOT_ATTEMPTED,
    Outcome.TOO_MANY_CALLS: Status.TIMEOUT,
    Outcome.TIMED_OUT: Status.TIMEOUT,
}


@dataclass(frozen=True, eq=False)
class Failure:
    task: Task
    check: Check
    cases: Cases
    run: Run
    error: AssertionError
    held: bool = False  # the calls kept the promise, though no answer came of them

    @property
    def band(self) -> Band | None:
        """The row that the check itself names for this failure, if it names one."""
        if isinstance(self.error, NoTrace):
            return Band.DETAIL
        return self.error.band if isinstance(self.error, Broken) else None

    @property
    def began_right(self) -> bool:
        """Whether the run shows at least a first step of the method."""
        return self.held or (isinstance(self.error, Broken) and (self.error.step or 0) > 1)

    @property
    def is_unanswered(self) -> bool:
        return isinstance(self.error, NoAnswer)

    @property
    def is_crash(self) -> bool:
        """Whether the failure is an error in the student's code, and not in the numbers."""
        transcript = self.run.transcript
        is_accident = transcript.error is not None and not transcript.error.is_deliberate
        return self.is_unanswered and is_accident and transcript.outcome is Outcome.RAISED

    @property
    def status(self) -> Status:
        if not self.is_unanswered or self.run.transcript.gave_up:
            return Status.FAILED
        return _STATUS_WITHOUT_ANSWER.get(self.run.transcript.outcome, Status.ERROR)

    def result(self, max_score: float, hint: Hint | None = None) -> CheckResult:
        """The whole explanation, with no points earned."""
        task, check, transcript = self.task, self.check, self.run.transcript
        bare = CheckResult(task.id_of(check), self.status, max_score, tr(check.promise))
        if transcript.outcome.is_absent:
            return replace(bare, happened=transcript.trouble)
        if self.is_unanswered and check.about not in (None, Aspect.EDGE):
            words = {"function": task.function, "result": tr(task.returns.description)}
            if transcript.gave_up and not self.run.problem.get("why"):
                promise = tr("This problem can be solved, so {function} returns {result}.", **words)
            else:
                promise = tr("{function} returns {result}.", **words)
            bare = replace(bare, promise=promise)
        happened = str(self.error) or tr("It does not hold.")
        if transcript.outcome is Outcome.RAISED and not self.is_unanswered:
            happened += "\n" + tr("In the end, {error}", error=transcript.trouble)
        if hint:
            advice = tr(hint.text)
            pointer = tr('See "{section}" in the handout.', section=tr(task.section))
            bare = replace(bare, hint=f"{advice} {pointer}", advice=advice, mistake=hint.name)
        return replace(
            bare,
            happened=happened,
            input=self.run.problem.as_python(task.function),
            printed=transcript.printed,
            outcome=transcript.outcome,
            evidence=Evidence(self.run, self.error),
        )


def examine(task: Task, check: Check, cases: Cases, run: Run) -> Failure | None:
    return next(iter(examine_all(task, check, [(cases, run)])), None)


def examine_all(task: Task, check: Check, runs: Iterable[tuple[Cases, Run]]) -> list[Failure]:
    """The failures of the check among these runs."""
    with np.errstate(all="ignore"):
        examined = (_failure(task, check, cases, run) for cases, run in runs)
        return [failure for failure in examined if failure]


def _failure(task: Task, check: Check, cases: Cases, run: Run) -> Failure | None:
    """No check passes a run that gave no answer. The method is still judged, on the steps made."""
    outcome, is_method = run.transcript.outcome, check.about is Aspect.METHOD
    try:
        on_steps = is_method and (outcome is Outcome.RETURNED or has_moved(run))
        if outcome.is_absent or (not on_steps and (outcome.is_final or is_method)):
            raise NoAnswer(run.transcript.trouble)
        check.test(run.problem, run)
    except AssertionError as error:
        return Failure(task, check, cases, run, error)
    except Exception as error:
        call = run.problem.as_python(task.function)
        raise GraderFault(
            f"The check {task.id_of(check)} itself raised {error!r} on\n{call}"
        ) from error
    if outcome is Outcome.RETURNED or (run.refused and not is_method):
        return None
    return Failure(task, check, cases, run, NoAnswer(run.transcript.trouble), held=True)


def has_moved(run: Run) -> bool:
    """Whether the run shows more than one point, in its calls or in the list that it was making."""
    calls = run.transcript.calls
    return any(len(run.distinct(name)) > 1 for name in calls) or len(run.unfinished_trace) > 1


def is_drawable(problem: Problem) -> bool:
    """Whether the problem has at most two variables."""
    sizes = [value.takes for value in problem.args.values() if isinstance(value, Formula)]
    return all(size <= 2 for size in sizes if isinstance(size, int))


def shrunk(
    failure: Failure,
    case_set: CaseSet,
    run_of: Callable[[Problem], Run],
    is_alike: Callable[[Failure], bool],
) -> Failure:
    """A failure of the same kind on a problem that is easier to read, if one turns up."""
    task, cases = failure.task, failure.cases
    if cases.lists(failure.run.problem) or failure.run.transcript.outcome.is_final:
        return failure
    found = [failure]

    def fails(problem: Problem) -> bool:
        run = run_of(problem)
        if run.transcript.outcome.is_final:
            raise StopShrinking
        other = examine(task, failure.check, cases, run)
        if other and other.status is failure.status and is_alike(other):
            found.append(other)
            return True
        return False

    def difficulty(each: Failure) -> tuple[bool, int]:
        return not is_drawable(each.run.problem), len(each.run.problem.as_python(task.function))

    case_set.shrink(cases, fails)
    return min(found, key=difficulty)

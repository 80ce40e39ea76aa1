"""One check held against one run: the failure, its hint, and a simpler input that fails alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optlabs.core.errors import GraderFault
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.results import CheckResult, Evidence, Status
from optlabs.core.model.runs import Broken, NoAnswer, NoTrace, Run
from optlabs.core.model.tasks import Cases, Check, Hint, Task, hint
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.case_set import CaseSet, StopShrinking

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


@dataclass(frozen=True, eq=False)
class Failure:
    task: Task
    check: Check
    cases: Cases
    run: Run
    error: AssertionError
    held: bool = False  # the calls kept the promise, though no answer came of them

    @cached_property
    def hint(self) -> Hint | None:
        if self.run.transcript.outcome.is_absent:
            return None
        for candidate in (*self.task.hints, nothing_returned):
            if candidate.checks and {self.check.name, self.check.about}.isdisjoint(
                candidate.checks
            ):
                continue
            try:
                with np.errstate(all="ignore"):
                    if candidate.applies(self.run.problem, self.run):
                        return candidate
            except Exception:  # the run lacks what this hint looks at, so it is not sure
                continue
        return None

    @property
    def rank(self) -> int:
        """The place of its hint among the task's; without one it comes last."""
        return [*self.task.hints, nothing_returned, None].index(self.hint)

    @property
    def is_recognised(self) -> bool:
        """Whether its hint is sure enough of the mistake to say how grave it is."""
        return self.hint is not None and self.hint.band is not None

    @property
    def band(self) -> Band:
        """How grave it would be to fail so on most ordinary problems."""
        if self.hint and self.hint.band is not None:
            return self.hint.band
        if isinstance(self.error, Broken) and self.error.band is not None:
            return self.error.band
        if isinstance(self.error, NoTrace) or not self.check.about:
            return Band.DETAIL
        return max(self.check.about.band, Band.SLIP if self.is_unanswered else Band.NOTHING)

    @property
    def began_right(self) -> bool:
        """Whether the calls show at least a first step of the method."""
        return self.held or (isinstance(self.error, Broken) and (self.error.step or 0) > 1)

    @property
    def shows_attempt(self) -> bool:
        """Whether a hint makes sense of a run that gave no answer."""
        if self.run.transcript.outcome is Outcome.RETURNED:
            return self.is_recognised
        is_named = self.is_recognised or bool(self.hint and not self.is_unanswered)
        return _has_moved(self.run) and is_named

    @property
    def is_unanswered(self) -> bool:
        return isinstance(self.error, NoAnswer)

    @property
    def status(self) -> Status:
        if not self.is_unanswered:
            return Status.FAILED
        return _STATUS_WITHOUT_ANSWER.get(self.run.transcript.outcome, Status.ERROR)

    def result(self, max_score: float) -> CheckResult:
        """The whole account, with no points earned."""
        task, check, transcript = self.task, self.check, self.run.transcript
        bare = CheckResult(task.id_of(check), self.status, max_score, check.promise)
        if transcript.outcome.is_absent:
            return replace(bare, happened=transcript.trouble)
        if self.is_unanswered and check.about not in (None, Aspect.EDGE):
            bare = replace(bare, promise=f"{task.function} returns {task.returns.description}.")
        happened = str(self.error) or "It does not hold."
        if transcript.outcome is Outcome.RAISED and transcript.trouble not in happened:
            happened += f"\nIn the end, {transcript.trouble}"
        return replace(
            bare,
            happened=happened,
            input=self.run.problem.as_python(task.function),
            printed=transcript.printed,
            hint=f'{self.hint.text} See "{task.section}" in the handout.' if self.hint else None,
            mistake=self.hint.name if self.hint else None,
            evidence=Evidence(self.run, self.error),
        )


def examine(task: Task, check: Check, cases: Cases, run: Run) -> Failure | None:
    """No property may pass a crash. The method alone is still judged, on the calls made."""
    outcome, is_method = run.transcript.outcome, check.about is Aspect.METHOD
    try:
        on_calls = is_method and (outcome is Outcome.RETURNED or _has_moved(run))
        if outcome.is_absent or (not on_calls and (outcome.is_final or is_method)):
            raise NoAnswer(run.transcript.trouble)
        with np.errstate(all="ignore"):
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


def _has_moved(run: Run) -> bool:
    """Calls at a single point show no method."""
    return any(len(run.distinct(name)) > 1 for name in run.transcript.calls)


def shrunk(failure: Failure, case_set: CaseSet, run_of: Callable[[Problem], Run]) -> Failure:
    """A failure of the same kind on an input that is shorter to write, if one turns up."""
    task, cases = failure.task, failure.cases
    if cases.lists(failure.run.problem) or failure.run.transcript.outcome.is_final:
        return failure
    found = [failure]

    def fails(problem: Problem) -> bool:
        run = run_of(problem)
        if run.transcript.outcome.is_final:
            raise StopShrinking
        other = examine(task, failure.check, cases, run)
        if other and (other.status, other.hint) == (failure.status, failure.hint):
            found.append(other)
            return True
        return False

    case_set.shrink(cases, fails)
    return min(found, key=lambda each: len(each.run.problem.as_python(task.function)))

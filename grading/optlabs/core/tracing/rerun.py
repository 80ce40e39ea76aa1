"""Running a failure's one problem again, traced. Runs that pass are never slowed by a tracer."""

import json
from dataclasses import replace

from optlabs.core.model.plain_data import to_plain
from optlabs.core.model.results import CheckResult, Evidence
from optlabs.core.model.runs import Broken, OverBudget
from optlabs.core.model.transcripts import Outcome, Runner, Transcript
from optlabs.core.tracing.replays import Highlight, Replay

PATIENCE = 0.05  # with a run that is known not to end: its first steps are all that is shown
BUSY_SECONDS = 0.1  # a run that timed out on less was asleep, or was killed inside C


def replayed(check: CheckResult, runner: Runner) -> CheckResult:
    """The check with its run step by step, if that run can be repeated."""
    if check.evidence is None or not _can_repeat(first := check.evidence.run.transcript):
        return check
    evidence, problem = check.evidence, check.evidence.run.problem
    if problem.max_lines is not None:  # there is one tracer, and the meter needs it
        return check
    if first.outcome is Outcome.TIMED_OUT:
        problem = replace(problem, patience=PATIENCE)
    mark = _mark(evidence)._replace(trace_name=evidence.run.trace_name)
    conditions = replace(evidence.conditions, off_limits=(), mark=mark)
    (again,) = runner.run(check.function, [problem], conditions)
    if _gist(again) != _gist(first):  # it is random or keeps a state: these are not its steps
        return check
    try:
        return replace(check, evidence=replace(evidence, replay=Replay.from_plain(again.steps)))
    except (ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
        return check


def _can_repeat(transcript: Transcript) -> bool:
    if transcript.outcome is Outcome.TIMED_OUT:
        return transcript.seconds > BUSY_SECONDS
    return transcript.outcome is not Outcome.CRASHED and not transcript.outcome.is_absent


def _mark(evidence: Evidence) -> Highlight:
    error = evidence.error
    if isinstance(error, Broken):
        step = None if error.step is None else int(error.step)
        return Highlight(step, (error.call[0], int(error.call[1])) if error.call else None)
    # Where only distinct points count, the budget does not tell which call broke it.
    if isinstance(error, OverBudget) and error.used == len(evidence.run.calls(error.name)):
        return Highlight(None, (error.name, error.budget), is_surplus=True)
    return Highlight()


def _gist(transcript: Transcript) -> tuple[Outcome, str]:
    return transcript.outcome, json.dumps(to_plain(transcript.value))

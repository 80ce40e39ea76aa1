"""Running the student's function on all the problems of its task."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Cases, Task
from optlabs.core.model.transcripts import Conditions, Outcome, Runner
from optlabs.core.scoring.case_set import CaseSet

# A run that never ends is slow to tell, so a few of them stand for the problems that follow.
ENDLESS_RUNS = 3  # stopped for their calls, in one batch
TIMEOUTS = 3  # stopped for their time, or crashed, in all


class Attempt(NamedTuple):
    cases: Cases
    run: Run
    is_ordinary: bool


@dataclass(frozen=True)
class FunctionRuns:
    task: Task
    case_set: CaseSet
    runner: Runner
    conditions: Conditions

    def run(self, problems: Sequence[Problem]) -> list[Run]:
        """The runs up to the first that had to be stopped."""
        transcripts = self.runner.run(self.task.function, problems, self.conditions)
        return [Run(p, t, self.task.returns, self.run_one) for p, t in zip(problems, transcripts)]

    def run_one(self, problem: Problem) -> Run:
        return self.run([problem])[0]

    def attempts(self) -> Iterator[Attempt]:
        """Each problem run once. Edge cases come last, so that a hang in one spares the rest."""
        timeouts, has_run = 0, False
        for cases, problems, is_ordinary in self._batches():
            for run in self._run_through(problems):
                yield Attempt(cases, run, is_ordinary)
                outcome = run.transcript.outcome
                timeouts += outcome in (Outcome.TIMED_OUT, Outcome.CRASHED)
                if timeouts == TIMEOUTS or (outcome.is_absent and not has_run):
                    return
                has_run = True

    def _batches(self) -> Iterator[tuple[Cases, list[Problem], bool]]:
        every = dict.fromkeys(cases for check in self.task.checks for cases in check.cases)
        ordinary = {cases: cases.ordinary(self.case_set.problems(cases)) for cases in every}
        for cases in every:
            yield cases, ordinary[cases], True
        for cases in every:
            problems = self.case_set.problems(cases)
            yield cases, [each for each in problems if each not in ordinary[cases]], False

    def _run_through(self, problems: list[Problem]) -> Iterator[Run]:
        for _ in range(ENDLESS_RUNS):
            if not problems:
                return
            runs = self.run(problems)
            yield from runs
            if runs[-1].transcript.outcome is not Outcome.TOO_MANY_CALLS:
                return
            problems = problems[len(runs) :]

"""Choosing the hint for a failed check: the first that fits most of the failing runs."""

import traceback
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Check, Hint, Task, hint
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.failed_runs import Failure


@hint()
def nothing_returned(_problem: Problem, run: Run) -> bool:
    """The function returned None. Is the answer only printed, or is a `return` missing?"""
    return run.transcript.outcome is Outcome.RETURNED and run.transcript.value is None


@hint(band=Band.OTHER)
def no_loop(_problem: Problem, _run: Run) -> bool:
    """Nothing in the function repeats. The method needs a loop that goes round more than once, and
    whose work reaches the result."""
    return True  # it is not asked: the marking rule knows when it holds


class HintChooser:
    """Asks each hint of a task about a run at most once, and notes the hints that are broken."""

    def __init__(self, task: Task) -> None:
        self.errors: dict[str, str] = {}  # a hint's name -> the exception that it raised
        self._hints = (*task.hints, nothing_returned)
        self._answers: dict[tuple[int, Run], bool] = {}

    def candidates(self, check: Check) -> list[Hint]:
        names = {check.name, check.about}
        return [each for each in self._hints if not each.checks or names & set(each.checks)]

    def choose(self, check: Check, failures: Sequence[Failure]) -> Hint | None:
        return next((h for h in self.candidates(check) if self.fits_most(h, failures)), None)

    def fits_most(self, hint: Hint, failures: Sequence[Failure]) -> bool:
        votes = {True: 0, False: 0}
        for failure in failures:
            votes[self.fits(hint, failure)] += 1
            if 2 * votes[True] > len(failures) or 2 * votes[False] >= len(failures):
                break
        return 2 * votes[True] > len(failures)

    def fits(self, hint: Hint, failure: Failure) -> bool:
        """An error in the student's code speaks for itself, unless the hint is about that error."""
        return (hint.on_error or not failure.is_crash) and self.applies(hint, failure.run)

    def applies(self, hint: Hint, run: Run) -> bool:
        if (id(hint), run) not in self._answers:
            self._answers[id(hint), run] = self._ask(hint, run)
        return self._answers[id(hint), run]

    def _ask(self, hint: Hint, run: Run) -> bool:
        try:
            with np.errstate(all="ignore"):
                return not run.transcript.outcome.is_absent and bool(hint.applies(run.problem, run))
        except AssertionError:  # `Unsure`, or a promise that the hint relies on does not hold
            return False
        except Exception as error:  # our bug: the audit reports it, and the student is still graded
            frames = traceback.extract_tb(error.__traceback__)[1:]
            places = ", ".join(f"{Path(f.filename).name}:{f.lineno}" for f in frames[:4])
            self.errors.setdefault(hint.name, f"{type(error).__name__}: {error} ({places})")
            return False

"""How one check fared on all its problems."""

from collections.abc import Sequence
from functools import cached_property

from optlabs.core.model.bands import Aspect
from optlabs.core.model.tasks import Check, Hint, Task
from optlabs.core.scoring.failed_runs import Failure, examine_all
from optlabs.core.scoring.function_runs import Attempt
from optlabs.core.scoring.hint_choice import HintChooser

OFTEN, NEARLY_ALWAYS = 1 / 4, 3 / 4  # shares of a check's ordinary problems
SAMPLE = 7  # how many failures, evenly spaced, the hints are tried on


class Finding:
    def __init__(
        self, task: Task, check: Check, attempts: Sequence[Attempt], hints: HintChooser
    ) -> None:
        own = [attempt for attempt in attempts if attempt.cases in check.cases]
        self.check, self.tried, self.hints = check, len(own), hints
        self.about = check.about or Aspect.ANSWER
        self.ordinary = {attempt.run for attempt in own if attempt.is_ordinary}
        self.failures = examine_all(task, check, [(cases, run) for cases, run, _ in own])
        self.ordinary_failures = [f for f in self.failures if f.run in self.ordinary]

    @property
    def failure_rate(self) -> float:
        """The share of its ordinary problems that failed."""
        return len(self.ordinary_failures) / (len(self.ordinary) or 1)

    @cached_property
    def typical(self) -> list[Failure]:
        """The ordinary failures if there are any, since an odd input can mislead.

        Where the steps are often wrong, runs that only crash are left out. So a crash at the end
        does not hide a worse fault.
        """
        broken = [failure for failure in self.ordinary_failures if not failure.is_crash]
        is_often = broken and len(broken) >= OFTEN * len(self.ordinary)
        return broken if is_often else self.ordinary_failures or self.failures

    @cached_property
    def sample(self) -> list[Failure]:
        count = min(SAMPLE, len(self.typical))
        return [self.typical[k * len(self.typical) // count] for k in range(count)]

    @cached_property
    def hint(self) -> Hint | None:
        return self.hints.choose(self.check, self.sample) if self.failures else None

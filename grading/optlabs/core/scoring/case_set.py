"""Drawing the problems that everyone is graded on, and shrinking one that failed."""

import hashlib
import json
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from optlabs.core.model.problems import Problem
from optlabs.core.model.tasks import Cases, Task
from optlabs.core.storage import require_format

CASES_FORMAT = 1
PUBLIC_SEED = 0
SHRINK_RUNS = 120
SHRINK_SECONDS = 0.5
_ONE_THREAD = threading.RLock()


@dataclass
class CaseSet:
    """The problems of each set of cases, drawn from `seed` when first needed."""

    seed: int = PUBLIC_SEED
    drawn: dict[str, list[Problem]] = field(default_factory=dict)

    def problems(self, cases: Cases) -> list[Problem]:
        if cases.name not in self.drawn:
            found = {problem.request: problem for problem in cases.examples}
            self._search(cases, lambda problem: found.setdefault(problem.request, problem))
            self.drawn[cases.name] = [_as_stored(problem) for problem in found.values()]
        return self.drawn[cases.name]

    def complete(self, tasks: Iterable[Task]) -> "CaseSet":
        """Draw everything that these tasks need."""
        for cases in (c for task in tasks for check in task.checks for c in check.cases):
            self.problems(cases)
        return self

    def to_json(self) -> dict[str, Any]:
        drawn = {name: [p.to_plain() for p in group] for name, group in self.drawn.items()}
        return {"format": CASES_FORMAT, "seed": self.seed, "cases": drawn}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "CaseSet":
        require_format(data, CASES_FORMAT, "The file of stored cases")
        groups = data["cases"].items()
        return cls(
            data["seed"], {name: [*map(Problem.from_plain, group)] for name, group in groups}
        )

    def shrink(self, cases: Cases, fails: Callable[[Problem], bool]) -> None:
        """Try `fails` on ever simpler problems, within a budget of runs and of time."""
        deadline, runs = time.monotonic() + SHRINK_SECONDS, 0

        def probe(problem: Problem) -> None:
            nonlocal runs
            runs += 1
            if runs > SHRINK_RUNS or time.monotonic() > deadline:
                raise StopShrinking
            if fails(_as_stored(problem)):
                raise AssertionError

        with suppress(StopShrinking, Exception):  # the search ends by re-raising its best failure
            self._search(cases, probe)

    def _search(self, cases: Cases, visit: Callable[[Problem], object]) -> None:
        if cases.strategy is None:
            return
        from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings

        # Hashed, so that the problems shown in feedback say nothing about the others.
        @seed(int(hashlib.sha256(f"{self.seed}/{cases.name}".encode()).hexdigest(), 16))
        @settings(
            max_examples=cases.count,
            phases=[Phase.generate, Phase.shrink],
            database=None,
            deadline=None,
            derandomize=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @given(cases.strategy)
        def search(problem: Problem) -> None:
            visit(problem)

        with _ONE_THREAD, _without_local_constants(), warnings.catch_warnings(action="ignore"):
            search()


class StopShrinking(BaseException):
    """Not an Exception, so that Hypothesis does not take it for a failure."""


def _as_stored(problem: Problem) -> Problem:
    """The problem as it comes back from disk, so that stored and fresh case sets agree."""
    return Problem.from_plain(json.loads(json.dumps(problem.to_plain())))


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Stop Hypothesis from mixing literals of imported modules, a student's too, into its draws.

    It has no public switch for this. Were the private one to go, stored cases would be unaffected.
    """
    from hypothesis.internal.conjecture import providers

    module: Any = providers
    original = getattr(module, "_get_local_constants", None)
    if original is None:
        yield
        return
    module._get_local_constants = module.Constants
    module.CONSTANTS_CACHE.cache.clear()
    try:
        yield
    finally:
        module._get_local_constants = original
        module.CONSTANTS_CACHE.cache.clear()

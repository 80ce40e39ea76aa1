"""A run is a transcript as a property reads it."""

from functools import cached_property
from typing import Any

import numpy as np

from optlabs.core.problems import Problem
from optlabs.core.shapes import Shape, WrongShape
from optlabs.core.transcripts import Outcome, Transcript


class NoAnswer(AssertionError):
    """The function raised, hung, or returned something of the wrong shape."""


class OverBudget(AssertionError):
    """Too many calls. The feedback page draws these figures."""

    def __init__(self, message: str, name: str, used: int, budget: int) -> None:
        super().__init__(message)
        self.name, self.used, self.budget = name, used, budget


class Run:
    def __init__(self, problem: Problem, transcript: Transcript, returns: Shape) -> None:
        self.problem = problem
        self.transcript = transcript
        self._returns = returns

    @cached_property
    def answer(self) -> Any:
        """What was returned, in the task's shape. Where there is no such thing, the check fails."""
        if self.transcript.outcome is not Outcome.RETURNED:
            raise NoAnswer(self.transcript.trouble)
        try:
            return self._returns.read(self.transcript.value, self.problem, "result")
        except WrongShape as error:
            raise NoAnswer(f"Wrong kind of result: {error}") from None

    @property
    def refused(self) -> bool:
        """Whether the function raised ArithmeticError or LinAlgError: "I cannot go on"."""
        return self.transcript.outcome is Outcome.REFUSED

    def calls(self, name: str) -> np.ndarray:
        """The points at which the named callable was called, in order, one per entry or row."""
        if name in self.transcript.calls:
            return self.transcript.calls[name]
        takes = getattr(self.problem, name).takes
        return np.empty((0, takes) if isinstance(takes, int) else 0)

    def distinct(self, name: str) -> np.ndarray:
        """The same without repeats, in the order of first call."""
        points = self.calls(name)
        if points.ndim == 1:
            return np.array(list(dict.fromkeys(points.tolist())))
        rows = dict.fromkeys(map(tuple, points.tolist()))
        return np.array(list(rows)).reshape(-1, points.shape[1])


def assert_budget(run: Run, name: str, budget: float, distinct: bool = False) -> None:
    """Fail unless the named callable was called at most `budget` times, or at that many points."""
    used = len(run.distinct(name) if distinct else run.calls(name))
    if used > budget:
        count = f"at {used} distinct points" if distinct else f"{used} times"
        message = f"{name} was called {count}; the budget for this input is {int(budget)}."
        raise OverBudget(message, name, used, int(budget))


def assert_refuses(run: Run, why: str) -> None:
    """Fail unless the function raised ArithmeticError. `why` says why the method cannot go on."""
    if run.transcript.outcome is Outcome.RETURNED:
        raise AssertionError(f"{why}, so ArithmeticError was due, but a result was returned.")
    if not run.refused:
        raise NoAnswer(f"{why}, so ArithmeticError was due, but {run.transcript.trouble}")

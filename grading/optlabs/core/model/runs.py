"""A run is a transcript as a property reads it."""

from functools import cached_property
from typing import Any

import numpy as np

from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.shapes import Shape, Traced, WrongShape
from optlabs.core.model.transcripts import Outcome, Transcript


class NoAnswer(AssertionError):
    """The function raised, hung, or returned something of the wrong shape."""


class NoTrace(NoAnswer):
    """x can be read, but the list that belongs beside it cannot."""


class Broken(AssertionError):
    """A promise that knows where it broke, and perhaps how gravely.

    `step` is the index of the first wrong entry of the returned list. `call` is a callable's name
    and the index of its first wrong call. `expected` is what that entry or call should have been,
    and is drawn beside it.
    """

    def __init__(
        self,
        message: str,
        step: int | None = None,
        call: tuple[str, int] | None = None,
        band: Band | None = None,
        expected: Any = None,
    ) -> None:
        super().__init__(message)
        self.step, self.call, self.band, self.expected = step, call, band, expected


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
        if isinstance(self._returns, Traced):
            return self.x, self.trace
        return self._read(self._returns, self.transcript.value, "result", NoAnswer)

    @cached_property
    def x(self) -> Any:
        """The answer without its list, even if it came second or alone."""
        if not isinstance(self._returns, Traced):
            return self.answer
        return self._read(self._returns.x, self._parts[0], "x", NoAnswer)

    @cached_property
    def trace(self) -> list[Any]:
        """The list that came with x."""
        if not isinstance(self._returns, Traced):
            return self.answer[1]
        _ = self.x  # a run without x has no answer at all
        if self.raw_trace is None:
            wanted = self._returns.description
            raise NoTrace(f"Wrong kind of result: it should be {wanted}, but x came alone.")
        return self._read(self._returns.trace, self._parts[1], self._returns.name, NoTrace)

    @cached_property
    def _parts(self) -> tuple[Any, Any]:
        assert isinstance(self._returns, Traced)
        return self._returns.split(self.transcript.value, self.problem)

    @property
    def has_answer(self) -> bool:
        """Whether `x` can be read."""
        try:
            return self.x is not None
        except NoAnswer:
            return False

    @property
    def raw_trace(self) -> Any:
        """What stands for the list, unconverted; None if x came alone."""
        return self._parts[1]

    @property
    def is_swapped(self) -> bool:
        """Whether the list came first and x second."""
        return self.raw_trace is not None and self.raw_trace is self.transcript.value[0]

    def _read(self, shape: Shape, value: Any, name: str, trouble: type[NoAnswer]) -> Any:
        if self.transcript.outcome is not Outcome.RETURNED:
            raise NoAnswer(self.transcript.trouble)
        try:
            return shape.read(value, self.problem, name)
        except WrongShape as error:
            raise trouble(f"Wrong kind of result: {error}") from None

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

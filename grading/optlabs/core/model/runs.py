"""A run is a transcript as a property reads it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.shapes import Shape, Traced, WrongShape
from optlabs.core.model.transcripts import Outcome, Transcript
from optlabs.core.translation import tr, trn


class NoAnswer(AssertionError):
    """The function raised, hung, or returned something of the wrong shape."""


class NoTrace(NoAnswer):
    """x can be read, but the list that belongs beside it cannot."""


class Unsure(AssertionError):
    """Raised by a hint that cannot tell, because the run lacks what the hint looks at."""


def unsure_unless(condition: object) -> None:
    if not condition:
        raise Unsure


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
    def __init__(
        self,
        problem: Problem,
        transcript: Transcript,
        returns: Shape,
        rerun: Callable[[Problem], "Run"] | None = None,
    ) -> None:
        self.problem = problem
        self.transcript = transcript
        self._returns, self._rerun = returns, rerun
        self._distinct: dict[str, np.ndarray] = {}

    @cached_property
    def answer(self) -> Any:
        """What was returned, in the task's shape. Where there is no such thing, the check fails."""
        if isinstance(self._returns, Traced):
            return self.x, self.trace
        return self._read(self._returns, self.transcript.value, tr("the result"), NoAnswer)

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
            message = tr("The result should be {wanted}, but x came alone.", wanted=tr(wanted))
            raise NoTrace(message)
        return self._read(self._returns.trace, self._parts[1], self._returns.name, NoTrace)

    @property
    def trace_name(self) -> str:
        """What the task calls its list, such as "path"; empty if it returns none."""
        return self._returns.name if isinstance(self._returns, Traced) else ""

    @cached_property
    def unfinished_trace(self) -> list[Any]:
        """Where no function is given, the list that a run had made before it crashed or hung."""
        found: list[list[Any]] = [[]]
        if isinstance(self._returns, Traced):
            for held in self.transcript.lists:
                entries: list[Any] = []
                with suppress(WrongShape):
                    for entry in held:
                        entries += self._returns.trace.read([entry], self.problem, "")
                found.append(entries)
        return max(found, key=len)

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

    def _read(self, shape: Shape, value: Any, name: str, failure: type[NoAnswer]) -> Any:
        if self.transcript.outcome is not Outcome.RETURNED:
            raise NoAnswer(self.transcript.trouble)
        try:
            return shape.read(value, self.problem, name)
        except WrongShape as error:
            raise failure(tr("Wrong kind of result: {error}", error=error)) from None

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
        if name not in self._distinct:
            self._distinct[name] = _without_repeats(self.calls(name))
        return self._distinct[name].copy()

    def rows(self, name: str) -> list[np.ndarray]:
        """For a `BatchFormula`, the rows that each of its calls asked for."""
        return self.transcript.rows.get(name, [])

    def turns(self, name: str) -> np.ndarray:
        """Where a formula may have a state: the place of each call among the calls of all names."""
        return np.flatnonzero([each == name for each in self.transcript.order])

    def again(self, **arguments: Any) -> "Run":
        """A new run of the student's function on this problem, with other arguments or options."""
        if self._rerun is None:
            raise Unsure
        args = {name: arguments.pop(name, value) for name, value in self.problem.args.items()}
        options = {**self.problem.options, **arguments}
        return self._rerun(replace(self.problem, args=args, options=options))


def _without_repeats(points: np.ndarray) -> np.ndarray:
    if points.ndim == 1:
        return np.array(list(dict.fromkeys(points.tolist())))
    rows = dict.fromkeys(map(tuple, points.tolist()))
    return np.array(list(rows)).reshape(-1, points.shape[1])


def assert_budget(run: Run, name: str, budget: float, distinct: bool = False) -> None:
    """Fail unless the named callable was called at most `budget` times, or at that many points."""
    used = len(run.distinct(name) if distinct else run.calls(name))
    if used > budget:
        if distinct:
            count = trn(
                "{name} was called at {n} distinct point.",
                "{name} was called at {n} distinct points.",
                used,
                name=name,
            )
        else:
            count = trn(
                "{name} was called {n} time.", "{name} was called {n} times.", used, name=name
            )
        allowed = tr("The budget for this input is {budget}.", budget=int(budget))
        raise OverBudget(f"{count} {allowed}", name, used, int(budget))


def assert_refuses(run: Run, why: str) -> None:
    """Fail unless the function raised ArithmeticError. `why` says why the method cannot go on."""
    if not run.refused:
        rule = tr("{why}, so the function should raise ArithmeticError.", why=tr(why))
        if run.transcript.outcome is Outcome.RETURNED:
            raise AssertionError(rule + " " + tr("It returned a result instead."))
        raise NoAnswer(rule + " " + tr("Instead, {error}", error=run.transcript.trouble))

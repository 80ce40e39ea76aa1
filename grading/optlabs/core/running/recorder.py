"""The recorder of calls. Grading, the table of a run's steps and the handouts all use it."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from optlabs.core.model.plain_data import pack
from optlabs.core.model.problems import BatchFormula, Formula, Problem, Takes, evaluated
from optlabs.core.model.transcripts import ORDER, ROWS
from optlabs.core.tracing.values import Value, glimpse
from optlabs.core.translation import tr

ROOM_FOR_DETAILS = 200_000  # numbers in the arguments of all the calls; a call itself counts as 10
_CHANGEABLE = (np.ndarray, list)
Function = Callable[..., Any]


class TooManyCalls(BaseException):
    """Not an Exception, so that `except Exception` in student code lets it through."""


class NotOnePointError(TypeError):
    """A given function was called with something else than one point."""


@dataclass(slots=True)
class Call:
    """One call in detail."""

    args: list[Any]
    options: dict[str, Value]
    order: int  # how many calls of all the callables came before it
    value: Value = None

    @property
    def point(self) -> Any:
        return self.args[0] if self.args else None


class Recorder:
    """Builds the arguments of one run, in which each callable records its calls.

    Grading needs only the point of each call, and must be fast. A recorder that works `in_detail`
    also keeps a `Call` for each, until it has no more room.
    """

    def __init__(self, max_calls: float = math.inf, in_detail: bool = False) -> None:
        self.originals: dict[str, Any] = {}  # the arguments as they were given
        self.details: dict[str, list[Call]] = {}
        self.total = 0  # the calls of all the callables
        self.room: float = ROOM_FOR_DETAILS if in_detail else 0
        self._max_calls = max_calls
        self._points: dict[str, list[Any]] = {}
        self._rows: dict[str, list[np.ndarray]] = {}
        self._order: list[str] = []
        self._has_state = False

    @property
    def exhausted(self) -> bool:
        return self.total > self._max_calls

    @property
    def has_callables(self) -> bool:
        return bool(self._points)

    def counts(self) -> dict[str, int]:
        """How often each callable has been called."""
        return {name: len(points) for name, points in self._points.items()}

    def calls(self) -> dict[str, Any]:
        """The calls as plain data, for a transcript."""
        found: dict[str, Any] = {n: pack(np.array(p, float)) for n, p in self._points.items()}
        if self._rows:
            found[ROWS] = {name: _packed_rows(rows) for name, rows in self._rows.items()}
        return {**found, ORDER: self._order} if self._has_state else found

    def arguments(self, problem: Problem) -> tuple[list[Any], dict[str, Any]]:
        """What to pass to the function by position, and what by name."""
        args = [self.argument(name, value) for name, value in problem.args.items()]
        return args, {name: self.argument(name, value) for name, value in problem.options.items()}

    def argument(self, name: str, value: Any) -> Any:
        """What to pass for this value. A formula also checks what it is called with."""
        self.originals[name] = value
        if not callable(value):
            return evaluated(value)
        self._points[name] = []
        if not isinstance(value, Formula):
            return self._recording_function(name, value)
        self._has_state |= value.may_have_state
        recorded = self._recording_formula(name, value)
        recorded.__name__ = recorded.__qualname__ = name
        return recorded

    def _note(self, name: str, point: Any) -> None:
        self.total += 1
        if self.total > self._max_calls:
            raise TooManyCalls
        self._points[name].append(point)
        if self._has_state:
            self._order.append(name)

    def _with_details(self, name: str, function: Function) -> Function:
        if not self.room:
            return function
        calls = self.details[name] = []

        def detailed(*args: Any, **options: Any) -> Any:
            if self.room <= 0:
                return function(*args, **options)
            call = Call([], {}, self.total - 1)
            self.room -= 10
            for argument in args:
                if isinstance(argument, _CHANGEABLE):  # the caller may overwrite it later
                    argument = argument.copy()
                    self.room -= getattr(argument, "size", None) or len(argument)
                call.args.append(argument)
            for key, option in options.items():
                call.options[key] = glimpse(option)
            calls.append(call)
            value = function(*args, **options)
            call.value = glimpse(value)
            return value

        return detailed

    def _recording_function(self, name: str, function: Function) -> Function:
        detailed = self._with_details(name, function)

        @wraps(function)
        def of_anything(*args: Any, **options: Any) -> Any:
            self._note(name, 0.0)
            return detailed(*args, **options)

        return of_anything

    def _recording_formula(self, name: str, formula: Formula) -> Function:
        function, takes = self._with_details(name, formula.fresh()), formula.takes

        def of_point(point: Any) -> Any:
            if not (takes == "number" and type(point) is float):
                point = _as_point(name, point, takes)
            self._note(name, point)
            value = function(point)
            return value if type(value) is float else _copy(value)

        def of_function(point: Any) -> Any:
            self._note(name, 0.0)
            return function(point)

        def of_nothing() -> Any:
            self._note(name, 0.0)
            return _copy(function())

        if not isinstance(formula, BatchFormula):
            kinds: dict[Takes, Any] = {"function": of_function, "nothing": of_nothing}
            return kinds.get(takes, of_point)
        batches = self._rows.setdefault(name, [])

        def of_rows(x: Any, rows: Any) -> Any:
            x, rows = _as_point(name, x, takes), _as_rows(name, rows, formula.n)
            self._note(name, x)
            batches.append(rows)
            return _copy(function(x, rows))

        return of_rows


def _copy(value: Any) -> Any:
    """The student may overwrite what they are given."""
    return value.astype(float) if isinstance(value, np.ndarray) else float(value)


def _packed_rows(batches: list[np.ndarray]) -> list[Any]:
    sizes = np.array([len(rows) for rows in batches], int)
    return [pack(np.concatenate([sizes[:0], *batches])), pack(sizes)]


def _as_rows(name: str, rows: Any, n: int) -> np.ndarray:
    try:
        indices = np.array(rows if isinstance(rows, np.ndarray) else list(rows))
    except (TypeError, ValueError):
        indices = np.array(None)
    if indices.shape == (0,):
        raise ValueError(tr("{name} was given no rows: the batch is empty.", name=name))
    if indices.ndim != 1 or indices.dtype.kind not in "iu":
        message = tr(
            "{name} takes a sequence of whole row indices, such as [3] or range(n), but was given "
            "{given}.",
            name=name,
            given=reprlib.repr(rows),
        )
        raise TypeError(message)
    if outside := [row for row in indices.tolist() if not -n <= row < n]:
        message = tr(
            "{name} was given the row {row}, but the rows are numbered from 0 to {last}.",
            name=name,
            row=outside[0],
            last=n - 1,
        )
        raise IndexError(message)
    return indices.astype(int) % n


def _as_point(name: str, point: Any, takes: Takes) -> Any:
    shape = () if takes == "number" else (takes,)
    try:
        copy = np.array(point, float) if point is not None else None
    except (TypeError, ValueError):
        copy = None
    if copy is not None and copy.shape == shape:
        return copy if shape else float(copy)
    wanted = tr("a vector of length {n}", n=takes) if shape else tr("a single number")
    given = (
        type(point).__name__ if copy is None else tr("an array of shape {shape}", shape=copy.shape)
    )
    message = tr(
        "{name} takes one point at a time, {wanted}, but was given {given}",
        name=name,
        wanted=wanted,
        given=given,
    )
    raise NotOnePointError(message)

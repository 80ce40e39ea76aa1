"""Callables that note down every point they are asked about."""

import reprlib
from typing import Any

import numpy as np

from optlabs.core.model.plain_data import pack
from optlabs.core.model.problems import BatchFormula, Formula, Problem, Takes, evaluated
from optlabs.core.model.transcripts import ORDER, ROWS
from optlabs.core.translation import tr


class TooManyCalls(BaseException):
    """Not an Exception, so that `except Exception` in student code lets it through."""


class NotOnePointError(TypeError):
    """A given function was called with something else than one point."""


class Recorder:
    """Builds the arguments of one call, with each formula replaced by a recording callable."""

    def __init__(self, problem: Problem) -> None:
        self._left = problem.max_calls
        self._points: dict[str, list[Any]] = {}
        self._rows: dict[str, list[np.ndarray]] = {}
        self._order: list[str] = []
        self._has_state = False
        self.args = [self._argument(name, value) for name, value in problem.args.items()]
        self.options = {n: self._argument(n, value) for n, value in problem.options.items()}

    @property
    def exhausted(self) -> bool:
        return self._left < 0

    @property
    def has_callables(self) -> bool:
        return bool(self._points)

    def calls(self) -> dict[str, Any]:
        found: dict[str, Any] = {n: pack(np.array(p, float)) for n, p in self._points.items()}
        if self._rows:
            found[ROWS] = {name: _packed_rows(rows) for name, rows in self._rows.items()}
        return {**found, ORDER: self._order} if self._has_state else found

    def _argument(self, name: str, value: Any) -> Any:
        if not isinstance(value, Formula):
            return evaluated(value)
        self._has_state |= value.may_have_state
        recorded = self._recording(name, value)
        recorded.__name__ = recorded.__qualname__ = name
        return recorded

    def _note(self, name: str, point: Any) -> None:
        self._left -= 1
        if self._left < 0:
            raise TooManyCalls
        self._points[name].append(point)
        if self._has_state:
            self._order.append(name)

    def _recording(self, name: str, formula: Formula) -> Any:
        function, takes = formula.fresh(), formula.takes
        self._points[name] = []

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

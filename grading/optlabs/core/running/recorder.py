"""Callables that note down every point they are asked about."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.core.model.plain_data import pack
from optlabs.core.model.problems import Computed, Formula, Problem, Takes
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
        self.args = [self._argument(name, value) for name, value in problem.args.items()]
        self.options = {n: self._argument(n, value) for n, value in problem.options.items()}

    @property
    def exhausted(self) -> bool:
        return self._left < 0

    @property
    def has_callables(self) -> bool:
        return bool(self._points)

    def calls(self) -> dict[str, Any]:
        return {name: pack(np.array(points, float)) for name, points in self._points.items()}

    def _argument(self, name: str, value: Any) -> Any:
        if isinstance(value, Formula):
            return self._recording(name, value.function, value.takes)
        return value.evaluate() if isinstance(value, Computed) else value

    def _recording(self, name: str, function: Callable[[Any], Any], takes: Takes) -> Any:
        note = self._points.setdefault(name, []).append
        takes_number, takes_function = takes == "number", takes == "function"

        def recorded(point: Any) -> Any:
            self._left -= 1
            if self._left < 0:
                raise TooManyCalls
            if takes_function:
                note(0.0)
                return function(point)
            if not (takes_number and type(point) is float):
                point = _as_point(name, point, takes)
            note(point)
            value = function(point)
            if type(value) is float:
                return value
            # A copy, because the student may overwrite what they are given.
            return value.astype(float) if isinstance(value, np.ndarray) else float(value)

        recorded.__name__ = recorded.__qualname__ = name
        return recorded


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

"""Runs a function under `sys.settrace`, noting its variables wherever a step may have ended."""

import inspect
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, wraps
from types import CodeType, FrameType
from typing import Any, NamedTuple

import numpy as np

from optlabs.core.tracing.comprehensions import inside_comprehensions
from optlabs.core.tracing.outline import Outline
from optlabs.core.tracing.values import Value, glimpse

LINES_AS_STEPS = 40  # of a function without a loop
INNER_PASSES = 5
MAX_CALLED = 200_000  # numbers in all the points that are noted


class Place(NamedTuple):
    code: CodeType
    line: int


@dataclass
class Call:
    """One call of a callable argument. Of its own arguments, None stands for what is no number."""

    args: list[Any]  # copies
    options: dict[str, Value]
    order: int  # how many calls of all the callables came before it
    executed: int  # the length of `Tracer.executed` so far; 0 if the line is not known
    value: Value = None

    @property
    def point(self) -> Any:
        return self.args[0] if self.args else None


@dataclass(frozen=True)
class Moment:
    frame: FrameType
    variables: dict[str, Value]
    counts: dict[str, int]  # the calls so far, by callable
    executed: int  # the length of `Tracer.executed` so far
    in_helper: bool


class Tracer:
    """What a step is becomes clear only at the end, so several kinds of moment are noted.

    Only the function is followed, and such functions of its own module as it calls outside its
    loops: a helper inside a loop is a detail of one step. After `max_lines` lines the function
    runs on unwatched.
    """

    def __init__(self, max_lines: int) -> None:
        self.growths: dict[str, dict[int, Moment]] = defaultdict(dict)  # list, length -> moment
        self.passes: list[Moment] = []  # of an outermost loop, or of a recursion
        self.inner: list[Moment] = []  # the first passes of inner loops, in the latest of those
        self.lines: list[Moment] = []  # before each of the function's first lines
        self.executed: list[Place] = []
        self.arguments: dict[str, Any] = {}
        self.calls: dict[str, list[Call]] = {}
        self.counts: Counter[str] = Counter()
        self.names: dict[str, Any] | None = None  # the function's globals
        self.outline = cache(Outline)
        self._max_lines = max_lines
        self._room = MAX_CALLED
        self._top: CodeType | None = None
        self._stack: list[FrameType] = []

    @property
    def gave_up(self) -> bool:
        return len(self.executed) >= self._max_lines

    def call(
        self, function: Callable[..., Any], args: Sequence[Any], options: Mapping[str, Any]
    ) -> Any:
        inner = inspect.unwrap(getattr(function, "func", function))  # of a partial, a decorator
        self.names = getattr(inner, "__globals__", None)
        self._top = getattr(inner, "__code__", None)
        args = [self._given(*pair) for pair in zip(_parameters(function, len(args)), args)]
        options = {name: self._given(name, value) for name, value in options.items()}
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            return function(*args, **options)
        finally:
            sys.settrace(previous)

    def moment(self, frame: FrameType) -> Moment:
        glimpses = ((name, glimpse(value)) for name, value in frame.f_locals.items())
        variables = {name: value for name, value in glimpses if value is not None and name != "_"}
        in_helper = frame.f_code is not self._top
        return Moment(frame, variables, dict(self.counts), len(self.executed), in_helper)

    def _given(self, name: str, value: Any) -> Any:
        # A copy, because the function may overwrite its arguments before they are drawn.
        self.arguments[name] = deepcopy(value) if isinstance(value, list | np.ndarray) else value
        if not callable(value):
            return value
        noted = self.calls[name] = []

        @wraps(value)
        def watched(*args: Any, **options: Any) -> Any:
            self.counts[name] += 1
            if self._room <= 0:
                return value(*args, **options)
            executed = 0 if self.gave_up else len(self.executed)
            named = {key: glimpse(option) for key, option in options.items()}
            call = Call(list(map(_copy, args)), named, self.counts.total() - 1, executed)
            noted.append(call)
            self._room -= 10 + sum(getattr(argument, "size", 0) for argument in call.args)
            result = value(*args, **options)
            call.value = glimpse(result)
            return result

        return watched

    def _on_call(self, frame: FrameType, _event: str, _arg: Any) -> Any:
        if frame.f_globals is not self.names:
            return None
        if self._stack:
            caller = self._stack[-1]
            outline = self.outline(caller.f_code)
            is_expression = frame.f_code.co_name.startswith("<")
            if frame.f_back is not caller or is_expression or caller.f_lineno in outline.looping:
                return None
            if frame.f_code is caller.f_code:
                self.passes.append(self.moment(caller))
        elif frame.f_code is not self._top:
            return None
        self._stack.append(frame)
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, _arg: Any) -> Any:
        if event != "return" and frame.f_lasti in inside_comprehensions(frame.f_code):
            return self._on_event
        self._note_growth(frame)
        if event == "line":
            self._on_line(frame)
        elif event == "return":
            self._stack.pop()
            if self._stack:
                self.executed.append(Place(self._stack[-1].f_code, self._stack[-1].f_lineno))
        if self.gave_up:
            sys.settrace(None)
        return self._on_event

    def _on_line(self, frame: FrameType) -> None:
        outline = self.outline(frame.f_code)
        heading = outline.heads.get(frame.f_lineno)
        if heading is not None and not (self.executed and self.executed[-1].line in heading):
            self.passes.append(self.moment(frame))
            self.inner.clear()
        elif frame.f_lineno in outline.inner_heads and len(self.inner) < INNER_PASSES:
            self.inner.append(self.moment(frame))
        if len(self._stack) == 1 and len(self.lines) < LINES_AS_STEPS:
            self.lines.append(self.moment(frame))
        self.executed.append(Place(frame.f_code, frame.f_lineno))

    def _note_growth(self, frame: FrameType) -> None:
        moment = None
        for name, value in frame.f_locals.items():
            if type(value) is list and value and len(value) not in self.growths[name]:
                self.growths[name][len(value)] = moment = moment or self.moment(frame)


def _parameters(function: Callable[..., Any], count: int) -> list[str]:
    """Names for this many positional arguments."""
    names: list[str] = []
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters.values()
        names = [each.name for each in parameters if each.kind < each.VAR_POSITIONAL]
    return names[:count] + [f"argument {k + 1}" for k in range(len(names), count)]


def _copy(point: Any) -> Any:
    return point.copy() if isinstance(point, np.ndarray) else glimpse(point)

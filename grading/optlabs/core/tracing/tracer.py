"""Runs a function under `sys.settrace`, noting its variables wherever a step may have ended."""

import inspect
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

from optlabs.core.running.recorder import Recorder
from optlabs.core.tracing.outline import Outline
from optlabs.core.tracing.values import Value, glimpse

LINES_AS_STEPS = 40  # of a function without a loop
INNER_PASSES = 5


class Place(NamedTuple):
    code: CodeType
    line: int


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
    runs on unwatched. Its arguments come from the `recorder`, which must work in detail.
    """

    def __init__(self, recorder: Recorder, max_lines: int) -> None:
        self.recorder = recorder
        self.result: Any = None
        self.error: BaseException | None = None
        self.growths: dict[str, dict[int, Moment]] = defaultdict(dict)  # list, length -> moment
        self.passes: list[Moment] = []  # of an outermost loop, or of a recursion
        self.inner: list[Moment] = []  # the first passes of inner loops, in the latest of those
        self.lines: list[Moment] = []  # before each of the function's first lines
        self.executed: list[Place] = []
        self.names: dict[str, Any] | None = None  # the function's globals
        self.outline = cache(Outline)
        self._max_lines = max_lines
        self._calls_before: list[int] = []  # for each executed line, the calls made before it
        self._top: CodeType | None = None
        self._stack: list[tuple[FrameType, Outline]] = []  # the frames that are followed

    @property
    def gave_up(self) -> bool:
        return len(self.executed) >= self._max_lines

    def call(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Any:
        inner = inspect.unwrap(getattr(function, "func", function))  # of a partial, a decorator
        self.names = getattr(inner, "__globals__", None)
        self._top = getattr(inner, "__code__", None)
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            self.result = function(*args, **options)
        except BaseException as error:
            self.error = error
            raise
        finally:
            sys.settrace(previous)
        return self.result

    def executed_until(self, name: str, index: int) -> list[Place]:
        """The lines that ran, up to the one that made this call. Empty if that was not watched."""
        calls = self.recorder.details[name]
        if index >= len(calls):
            return []
        count = bisect_right(self._calls_before, calls[index].order)
        return self.executed[:count] if count < self._max_lines else []

    def moment(self, frame: FrameType) -> Moment:
        glimpses = ((name, glimpse(value)) for name, value in frame.f_locals.items())
        variables = {name: value for name, value in glimpses if value is not None and name != "_"}
        in_helper = frame.f_code is not self._top
        return Moment(frame, variables, self.recorder.counts(), len(self.executed), in_helper)

    def _on_call(self, frame: FrameType, _event: str, _arg: Any) -> Any:
        if frame.f_globals is not self.names:
            return None
        if self._stack:
            caller, outline = self._stack[-1]
            is_expression = frame.f_code.co_name.startswith("<")
            if frame.f_back is not caller or is_expression or caller.f_lineno in outline.looping:
                return None
            if frame.f_code is caller.f_code:
                self.passes.append(self.moment(caller))
        elif frame.f_code is not self._top:
            return None
        self._stack.append((frame, self.outline(frame.f_code)))
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, _arg: Any) -> Any:
        followed, outline = self._stack[-1]
        if frame is not followed:  # a generator that was started outside a loop, and resumed in one
            return None
        if event != "return" and frame.f_lasti in outline.comprehensions:
            return self._on_event
        self._note_growth(frame)
        if event == "line":
            self._on_line(frame, outline)
        elif event == "return":
            self._stack.pop()
            if self._stack:
                caller, _ = self._stack[-1]
                self._note_line(caller)
        if self.gave_up:
            sys.settrace(None)
        return self._on_event

    def _on_line(self, frame: FrameType, outline: Outline) -> None:
        heading = outline.heads.get(frame.f_lineno)
        if heading is not None and not (self.executed and self.executed[-1].line in heading):
            self.passes.append(self.moment(frame))
            self.inner.clear()
        elif frame.f_lineno in outline.inner_heads and len(self.inner) < INNER_PASSES:
            self.inner.append(self.moment(frame))
        if len(self._stack) == 1 and len(self.lines) < LINES_AS_STEPS:
            self.lines.append(self.moment(frame))
        self._note_line(frame)

    def _note_line(self, frame: FrameType) -> None:
        self._calls_before.append(self.recorder.total)
        self.executed.append(Place(frame.f_code, frame.f_lineno))

    def _note_growth(self, frame: FrameType) -> None:
        moment = None
        for name, value in frame.f_locals.items():
            if type(value) is list and value and len(value) not in self.growths[name]:
                self.growths[name][len(value)] = moment = moment or self.moment(frame)

"""What a run costs, with no clock and no limit of the system, so that all machines agree."""

import sys
import tracemalloc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import repeat
from operator import length_hint
from types import FrameType
from typing import Any

import numpy as np

from optlabs.core.tracing.comprehensions import in_mid_pass


class TooManyLines(BaseException):
    """Not an Exception, so that `except Exception` in student code lets it through."""


@cache
def _is_library(module: str) -> bool:
    """The lines of these differ from version to version, so they are not counted."""
    package = module.partition(".")[0]
    return package in ("numpy", "optlabs") or package in sys.stdlib_module_names


class Meter:
    """Counts the lines of student code that run, and notes the most memory held at one time.

    Each pass of a comprehension counts as one line, however it is written. The run is stopped after
    `max_lines`; if that is None, nothing is measured.
    """

    def __init__(self, max_lines: int | None) -> None:
        self.lines = self.peak_bytes = 0
        self.exhausted = False
        self._max_lines = max_lines

    @contextmanager
    def measuring(self) -> Iterator[None]:
        if self._max_lines is None:
            yield
            return
        left = repeat(True, self._max_lines)  # unlike a counter, it gives tracemalloc no work

        @cache
        def counter(skipped: frozenset[int]) -> Any:
            def on_event(frame: FrameType, event: str, _argument: Any) -> Any:
                is_counted = event == "line" and not (skipped and frame.f_lasti in skipped)
                if is_counted and not next(left, False):
                    self.exhausted = True
                    raise TooManyLines
                return on_event

            return on_event

        def on_call(frame: FrameType, _event: str, _argument: Any) -> Any:
            if _is_library(str(frame.f_globals.get("__name__"))):
                return None
            return counter(in_mid_pass(frame.f_code))

        tracer, was_tracing = sys.gettrace(), tracemalloc.is_tracing()
        tracemalloc.start()
        tracemalloc.reset_peak()
        held = tracemalloc.get_traced_memory()[0]
        sys.settrace(on_call)
        try:
            # Printing a long array in full is slow, and far slower while it is measured.
            with np.printoptions(threshold=100):
                yield
        finally:
            sys.settrace(tracer)
            self.lines = self._max_lines - length_hint(left)
            self.peak_bytes = tracemalloc.get_traced_memory()[1] - held
            if not was_tracing:
                tracemalloc.stop()

"""`show`: run a function on the student's own arguments, and lay the run out step by step."""

import contextlib
import copy
import io
import sys
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TextIO

import numpy as np

from optlabs.core.running.watchdog import OutOfTime, Watchdog
from optlabs.core.tracing.step_table import Table, tabulate
from optlabs.core.tracing.steps import SteppedRun
from optlabs.core.tracing.tracer import Tracer
from optlabs.core.tracing.values import glimpse, spell

SECONDS = 3.0  # of CPU time, after which the run counts as endless
DRAWING_SECONDS = 20.0
LINES_WATCHED = 20_000
ROWS = 80, 20  # the most to print from the start and from the end
ROWS_OF_A_LONG_RUN = 25, 3
MAX_PRINTED = 20_000


class Shown:
    """A run. Printed, it is a table; as the value of a notebook's cell it is drawn as well.

    `result` is what the function returned, `error` what it raised instead, and `calls` the number
    of calls of each callable argument.
    """

    def __init__(self, name: str, tracer: Tracer, result: Any, error: Any, stopped: str) -> None:
        self.result, self.error = result, error
        self.calls = {name: tracer.counts[name] for name in tracer.calls}
        self._name, self._stopped = name, stopped
        self._walk = SteppedRun(tracer, result, error)

    def __repr__(self) -> str:
        return f"{self._table}\n{self._ending}".lstrip("\n")

    def _repr_html_(self) -> str | None:
        """None, which makes a notebook print the table, without Jinja or with an f that hangs."""
        watchdog = Watchdog(SECONDS)
        with (
            contextlib.suppress(ImportError, OutOfTime),
            contextlib.redirect_stderr(io.StringIO()),  # Matplotlib announces its font cache
            contextlib.redirect_stdout(None),  # drawing calls f again, and f may print
        ):
            from optlabs.reports.pages.stepper import stepper

            with watchdog.watching():
                view = partial(stepper, self._walk, self._table, self._ending)
                return watchdog.call(view, DRAWING_SECONDS)
        return None

    @cached_property
    def _table(self) -> Table:
        stepped = self._walk
        first, last = ROWS_OF_A_LONG_RUN if self._stopped or stepped.tracer.gave_up else ROWS
        wanted = [*range(first), *stepped.last_steps(last)]
        return tabulate(stepped, wanted, len(stepped.steps) - 1 if self.error else None)

    @property
    def _ending(self) -> str:
        lines = [f"{self._name} {self._outcome()}"]
        if place := self._walk.stopped_at:
            text = self._walk.tracer.outline(place.code).text(place.line)
            lines.append(f"  in {place.code.co_name}, line {place.line}: {text}")
        if self.calls:
            counts = (f"{count} of {name}" for name, count in self.calls.items())
            lines.append(f"Calls: {', '.join(counts)}.")
        return "\n".join(lines)

    def _outcome(self) -> str:
        if self._stopped:
            return self._stopped
        if self.error:
            return f"raised {type(self.error).__name__}: {self.error}".removesuffix(": ")
        if self._walk.answer is not self.result:
            listed = f"{self._walk.listed or 'a list'} of length {len(self._walk.trace)}"
            return f"returned {_told(self._walk.answer)}, and {listed}."
        parts = list(map(_told, self.result if isinstance(self.result, tuple) else [self.result]))
        if any("\n" in part for part in parts):
            return "returned\n" + "\n\n".join(parts)
        return f"returned {', '.join(parts)}."


def _told(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(value))
    is_text = isinstance(value, list) and "'" in repr(value[:1])
    return repr(value)[:300] if is_text or glimpse(value) is None else spell(glimpse(value))


class _Rationed(io.TextIOBase):
    """Passes on what is printed, until an endless loop would flood the screen."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._room = stream, MAX_PRINTED

    def write(self, text: str) -> int:
        if self._room > 0:
            self._room -= len(text)
            self._stream.write(text if self._room > 0 else "\n(The rest is not printed.)\n")
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


def show(function: Callable[..., Any], /, *args: Any, **options: Any) -> Shown:
    """Call `function(*args, **options)` and return its run, even if it raises or never ends.

    For example, `print(show(golden_section, f, 0, 1, 0.01))`. Arrays and lists are passed as
    copies, so yours stay as they are.
    """
    if not callable(function):
        raise TypeError(
            "show takes the function itself, and then its arguments: write "
            "show(golden_section, f, 0, 1, 0.01), not show(golden_section(f, 0, 1, 0.01))"
        )
    args, options = tuple(map(_spare, args)), {n: _spare(value) for n, value in options.items()}
    tracer, watchdog = Tracer(LINES_WATCHED), Watchdog(SECONDS)
    result = error = None
    try:
        with contextlib.redirect_stdout(_Rationed(sys.stdout)), watchdog.watching():
            result = watchdog.call(lambda: tracer.call(function, args, options), SECONDS)
    except BaseException as raised:  # Ctrl-C and exit() too: the steps so far are worth seeing
        error = raised
    stopped = "was interrupted" if isinstance(error, KeyboardInterrupt) else watchdog.verdict
    return Shown(getattr(function, "__name__", "The function"), tracer, result, error, stopped)


def _spare(value: Any) -> Any:
    return copy.deepcopy(value) if isinstance(value, list | np.ndarray) else value

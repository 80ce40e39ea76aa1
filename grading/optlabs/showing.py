"""`show`: run a function on the student's own arguments, and lay the run out step by step."""

import contextlib
import copy
import inspect
import io
import re
import sys
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TextIO

import numpy as np

from optlabs.core.console import print_any_character
from optlabs.core.running.recorder import Recorder
from optlabs.core.running.watchdog import OutOfTime, Watchdog
from optlabs.core.tracing.step_table import Table, tabulate
from optlabs.core.tracing.steps import SteppedRun
from optlabs.core.tracing.tracer import Tracer
from optlabs.core.tracing.values import glimpse, spell
from optlabs.core.translation import tr, trn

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

    def __init__(self, name: str, tracer: Tracer, timed_out: bool) -> None:
        self.result, self.error = tracer.result, tracer.error
        self.calls = tracer.recorder.counts()
        self._name, self._timed_out = name, timed_out
        self._run = SteppedRun(tracer)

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
                view = partial(stepper, self._run, self._table, self._ending)
                return watchdog.call(view, DRAWING_SECONDS)
        return None

    @cached_property
    def _table(self) -> Table:
        stepped = self._run
        is_long = self._timed_out or stepped.tracer.gave_up
        first, last = ROWS_OF_A_LONG_RUN if is_long else ROWS
        wanted = [*range(first), *stepped.last_steps(last)]
        return tabulate(stepped, wanted, len(stepped.steps) - 1 if self.error else None)

    @property
    def _ending(self) -> str:
        lines = [self._outcome()]
        if place := self._run.stopped_at:
            text = self._run.tracer.outline(place.code).text(place.line)
            where = {"function": place.code.co_name, "line": place.line, "code": text}
            lines.append("  " + tr("in {function}, line {line}: {code}", **where))
        counts = (
            trn("{name} was called {n} time.", "{name} was called {n} times.", count, name=name)
            for name, count in self.calls.items()
        )
        return "\n".join([*lines, " ".join(counts)]).rstrip()

    def _outcome(self) -> str:
        name, run = self._name, self._run
        if isinstance(self.error, KeyboardInterrupt):
            return tr("{function} was interrupted.", function=name)
        if self._timed_out:
            return tr(
                "{function} was still running after {seconds:g} s, and was stopped.",
                function=name,
                seconds=SECONDS,
            )
        if self.error:
            error = f"{type(self.error).__name__}: {self.error}".removesuffix(": ")
            return tr("{function} raised {error}", function=name, error=error)
        if run.answer is not self.result:
            return tr(
                "{function} returned {x}, and a list of length {length}.",
                function=name,
                x=_text_of(run.answer),
                length=len(run.trace),
            )
        values = self.result if isinstance(self.result, tuple) else [self.result]
        parts = [_text_of(value) for value in values]
        if any("\n" in part for part in parts):
            return tr("{function} returned:", function=name) + "\n" + "\n\n".join(parts)
        return tr("{function} returned {value}.", function=name, value=", ".join(parts))


def _text_of(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(value))
    is_text = isinstance(value, list) and "'" in repr(value[:1])
    if is_text or glimpse(value) is None:
        return re.sub(r"np\.\w+\(([^()]*)\)", r"\1", repr(value))[:300]  # np.float64(1.5) is 1.5
    return spell(glimpse(value))


class _LimitedOutput(io.TextIOBase):
    """Passes on what is printed, until an endless loop would flood the screen."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._room = stream, MAX_PRINTED

    def write(self, text: str) -> int:
        if self._room > 0:
            self._room -= len(text)
            cut = "\n" + tr("(The rest is not printed.)") + "\n"
            self._stream.write(text if self._room > 0 else cut)
        return len(text)

    def flush(self) -> None:
        self._stream.flush()


def show(function: Callable[..., Any], /, *args: Any, **options: Any) -> Shown:
    """Call `function(*args, **options)` and return its run, even if it raises or never ends.

    For example, `print(show(golden_section, f, 0, 1, 0.01))`. Arrays, lists and random generators
    are passed as copies, so yours stay as they are.
    """
    print_any_character()
    if not callable(function):
        raise TypeError(
            tr(
                "show takes the function itself, and then its arguments. Write "
                "show(golden_section, f, 0, 1, 0.01), not show(golden_section(f, 0, 1, 0.01))."
            )
        )
    recorder = Recorder(in_detail=True)
    names = _parameters(function, len(args))
    given = [_copied(recorder.argument(name, value)) for name, value in zip(names, args)]
    named = {name: _copied(recorder.argument(name, value)) for name, value in options.items()}
    tracer, watchdog = Tracer(recorder, LINES_WATCHED), Watchdog(SECONDS)
    try:
        with contextlib.redirect_stdout(_LimitedOutput(sys.stdout)), watchdog.watching():
            watchdog.call(partial(tracer.call, function, *given, **named), SECONDS)
    except BaseException as error:  # Ctrl-C and exit() too: the steps so far are worth seeing
        tracer.error = error
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    return Shown(name, tracer, watchdog.has_stopped)


def _parameters(function: Callable[..., Any], count: int) -> list[str]:
    """Names for this many positional arguments."""
    names: list[str] = []
    with contextlib.suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters.values()
        names = [each.name for each in parameters if each.kind < each.VAR_POSITIONAL]
    return names[:count] + [f"argument {k + 1}" for k in range(len(names), count)]


def _copied(value: Any) -> Any:
    is_changed_by_use = isinstance(value, list | np.ndarray | np.random.Generator)
    return copy.deepcopy(value) if is_changed_by_use else value

"""Runs student code in this process: at home as it is, in grading inside a worker."""

import io
import json
import sys
import time
import traceback
import types
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from typing import Any, TextIO

import numpy as np

from optlabs.core.model.limits import Limits
from optlabs.core.model.plain_data import to_plain
from optlabs.core.model.problems import Problem
from optlabs.core.model.transcripts import (
    AS_WRITTEN,
    MAX_TEXT,
    Conditions,
    Outcome,
    Transcript,
)
from optlabs.core.running.call_guard import CallGuard, standing_in
from optlabs.core.running.lookalikes import lookalike_note
from optlabs.core.running.metering import Meter
from optlabs.core.running.program import Loaded, LoadFailure, Program, load
from optlabs.core.running.recorder import Recorder
from optlabs.core.running.tracebacks import StudentFrames, summary
from optlabs.core.running.watchdog import TICK, Watchdog
from optlabs.core.tracing.replays import Highlight, TracedRun
from optlabs.core.translation import tr, trn

# A recursive method may take 10,000 steps. Before 3.12, recursion that passes through C overflows
# the small stack of python.exe long before that, and ends the process without a word.
RECURSION_LIMIT = 2500 if sys.platform == "win32" and sys.version_info < (3, 12) else 12_000
MODULE_NAME = "submission"
PATIENT_STATEMENTS = 3


class _Output(io.TextIOBase):
    """Keeps the beginning of what is printed."""

    encoding = "utf-8"

    def __init__(self, echo: TextIO | None) -> None:
        self.text = ""
        self._echo = echo

    def write(self, text: str) -> int:
        if len(self.text) < MAX_TEXT:
            self.text += text[:MAX_TEXT]
        if self._echo:
            encoding = self._echo.encoding or "utf-8"  # a code page may lack the student's letters
            self._echo.write(text.encode(encoding, "backslashreplace").decode(encoding))
        return len(text)

    def close(self) -> None:
        """Stay open for the next function."""

    def reconfigure(self, **_settings: object) -> None:
        """Accept what scripts ask of the real standard output."""


class DirectRunner:
    """Calls the student's functions directly, so that `print` and debuggers work."""

    passes_through: tuple[type[BaseException], ...] = (KeyboardInterrupt,)

    def __init__(self, limits: Limits, echo: bool = False) -> None:
        self.limits = limits
        self.program, self.loaded = Program(()), Loaded({})
        self.stopped: dict[int, str] = {}  # top-level statements that must not be run again
        self._echo = echo
        self._output = _Output(None)
        self._watchdog = Watchdog(limits.waiting_seconds)
        self._spent: dict[str, float] = defaultdict(float)

    def load(self, program: Program) -> None:
        self.program = program
        module = sys.modules[MODULE_NAME] = types.ModuleType(MODULE_NAME)
        with self.session():
            self.loaded = load(program, vars(module), self.limits, self.attempt)

    def attempt(
        self, index: int, statement: Callable[[], Any], patience: float
    ) -> LoadFailure | None:
        """Run one top-level statement; say what went wrong, if anything."""
        if index in self.stopped:
            return LoadFailure(stopped=self.stopped[index])
        # Leftover experiments tend to hang alike, so after a few the rest get only a moment.
        hurried = len(self.stopped) >= PATIENT_STATEMENTS and patience == 1
        _, error = self.guarded(statement, TICK if hurried else self.limits.cpu_seconds * patience)
        if self._watchdog.has_stopped:
            self.stopped[index] = self._watchdog.verdict(tr("the statement"))
            return LoadFailure(stopped=self.stopped[index])
        if error is None:
            return None
        return LoadFailure(error.with_traceback(None))  # its frames may hold much memory

    def run(
        self, function: str, problems: Sequence[Problem], conditions: Conditions = AS_WRITTEN
    ) -> list[Transcript]:
        transcripts = []
        with self.session():
            for problem in problems:
                record = self.record(function, json.loads(problem.request), conditions)
                transcripts.append(Transcript.from_plain(record, problem))
                if transcripts[-1].outcome.is_final:
                    break
        return transcripts

    @contextmanager
    def session(self) -> Iterator[None]:
        """The surroundings of student code: output caught, warnings off, the watchdog awake."""
        self._output = output = _Output(sys.stdout if self._echo else None)
        depth = sys.getrecursionlimit()
        sys.setrecursionlimit(max(depth, RECURSION_LIMIT))
        try:
            with (
                redirect_stdout(output),
                redirect_stderr(output),
                warnings.catch_warnings(action="ignore"),
                self._watchdog.watching(),
            ):
                yield
        finally:
            sys.setrecursionlimit(depth)

    def guarded(self, action: Callable[[], Any], seconds: float) -> tuple[Any, Any]:
        """The value of `action` and None, or None and whatever it raised."""
        try:
            return self._watchdog.call(action, seconds), None
        except self.passes_through:
            raise
        except BaseException as error:
            if isinstance(error, MemoryError):
                traceback.clear_frames(error.__traceback__)
            return None, error

    def record(
        self, function: str, request: dict[str, Any], conditions: Conditions = AS_WRITTEN
    ) -> dict[str, Any]:
        """Make one call, inside a `session`, and return its transcript as plain data."""
        problem = Problem.from_plain(request)
        recorder = Recorder(problem.max_calls, in_detail=bool(conditions.mark))
        args, options = recorder.arguments(problem)
        meter = Meter(problem.max_lines)
        target = self.loaded.names.get(function)
        guard = CallGuard(conditions, self.limits.forbidden_imports)
        self._output.text = ""
        traced = TracedRun(recorder, Highlight(*conditions.mark)) if conditions.mark else None
        started, value, error = time.thread_time(), None, None
        if self.loaded.broken or not callable(target):
            outcome, trouble = self._absence(function)
        else:

            def call() -> Any:
                # Watching slows Python down, so a problem that needs patience is spared it.
                with (
                    standing_in(conditions, self.loaded.names, target),
                    guard.watching(problem.patience <= 1),
                    meter.measuring(),
                ):
                    called = partial(traced.call, target) if traced else target
                    returned = called(*args, **options)
                return to_plain(returned, stack=True)

            value, error = self.guarded(call, self.limits.cpu_seconds * problem.patience)
            outcome, trouble = self._ending(function, problem, error)
        seconds = time.thread_time() - started
        self._spent[function] += seconds
        frames, allowed = StudentFrames(error, self.loaded.names), self.limits.function_seconds
        if recorder.exhausted:
            outcome = Outcome.TOO_MANY_CALLS
            trouble = trn(
                "{function} was stopped after {n} call, with no answer yet.",
                "{function} was stopped after {n} calls, with no answer yet.",
                problem.max_calls,
                function=function,
            )
        elif meter.exhausted:
            outcome = Outcome.TOO_MANY_LINES
            trouble = trn(
                "{function} was stopped after running {n} line",
                "{function} was stopped after running {n} lines",
                meter.lines,
                function=function,
            )
            trouble += frames.place
        elif self._spent[function] > allowed and not outcome.is_final:
            outcome = Outcome.TIMED_OUT
            trouble = tr(
                "{function} used up the {seconds:g} s of CPU time for all its problems.",
                function=function,
                seconds=allowed,
            )
        return {
            "outcome": outcome,
            "value": value,
            "trouble": trouble,
            "error": frames.raised() if outcome in (Outcome.RAISED, Outcome.REFUSED) else None,
            "lists": [] if recorder.has_callables else frames.lists(),
            "calls": recorder.calls(),
            "printed": self._output.text,
            "seconds": seconds,
            "shortcut": guard.seen,
            "lines": meter.lines,
            "peak_bytes": meter.peak_bytes,
            "steps": self.guarded(traced.to_plain, self.limits.cpu_seconds)[0] if traced else None,
        }

    def _absence(self, function: str) -> tuple[Outcome, str]:
        if cause := self.loaded.broken or self.loaded.lost.get(function):
            return Outcome.UNLOADABLE, cause
        if function in self.loaded.names:
            reused = tr("The name {function} was reused for something else.", function=function)
            return Outcome.UNLOADABLE, reused
        if misspelt := lookalike_note([function], self.loaded.names):
            return Outcome.UNLOADABLE, misspelt
        missing = tr("not attempted: there is no function {function}.", function=function)
        return Outcome.UNWRITTEN, " ".join([missing, *self.loaded.notes[:1]])

    def _ending(
        self, function: str, problem: Problem, error: BaseException | None
    ) -> tuple[Outcome, str]:
        if error is None and not self._watchdog.has_stopped:
            return Outcome.RETURNED, ""
        names, lost = self.loaded.names, self.loaded.lost
        frames = StudentFrames(error, names)
        if self._watchdog.has_stopped:
            return Outcome.TIMED_OUT, self._watchdog.verdict(function) + frames.place
        if isinstance(error, NotImplementedError):
            return self._unwritten(function, frames.function)
        if isinstance(error, MemoryError):
            words = tr("{function} ran out of memory", function=function)
            return Outcome.CRASHED, words + frames.place
        words = tr("{function} raised {error}", function=function, error=summary(error))
        lines = [words + frames.place]
        if earlier := error and (error.__cause__ or error.__context__):
            words = tr("after {error}", error=summary(earlier))
            lines.append(f"  {words}{StudentFrames(earlier, names).place}")
        if isinstance(error, NameError) and (cause := lost.get(error.name or "") or lost.get("*")):
            lines.append(tr("The name is missing for this reason: {cause}", cause=cause))
        lines.append(frames.lookalike(names[function], problem.options))
        refused = isinstance(error, ArithmeticError | np.linalg.LinAlgError)
        return Outcome.REFUSED if refused else Outcome.RAISED, "\n".join(filter(None, lines))

    def _unwritten(self, function: str, inside: str) -> tuple[Outcome, str]:
        """A broken or misspelt definition leaves the stub above it in force."""
        others = self.loaded.names.keys() - {function}
        if cause := self.loaded.lost.get(function) or lookalike_note([function], others):
            return Outcome.UNLOADABLE, cause
        if inside in ("", function):
            return Outcome.UNWRITTEN, tr("not attempted")
        words = tr("not attempted: it calls {helper}, which is not written yet", helper=inside)
        return Outcome.UNWRITTEN, words

"""A runner that keeps student code in a worker, and replaces the worker when it is spoiled."""

import json
import shutil
import tempfile
import time
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Self

from optlabs.core.errors import GraderFault
from optlabs.core.model.limits import Limits
from optlabs.core.model.problems import Problem
from optlabs.core.model.transcripts import AS_WRITTEN, Conditions, Outcome, Transcript, printable
from optlabs.core.running.program import Program
from optlabs.core.translation import ENGLISH, current_language, tr, trn, using_language
from optlabs.sandbox.connection import Connection, WorkerLost
from optlabs.sandbox.private_token import configuration_folder

# The clock is only a last resort, for code that disarms the CPU limits. It is this many times
# more generous, so that a busy machine does not trip it.
CLOCK_SLACK = 10
START_SECONDS = 120
MAX_LOAD_CRASHES = 8
MAX_NOTES = 20
_MALFORMED = (WorkerLost, KeyError, TypeError, ValueError, OverflowError, RecursionError)
_SPOILING = (Outcome.TIMED_OUT, Outcome.CRASHED)


class WorkerRunner:
    """Use as a context manager. `hidden` folders stay unreadable even inside Python's own."""

    def __init__(self, program: Program, limits: Limits, hidden: Sequence[str] = ()) -> None:
        self.protection: tuple[str, ...] = ()
        self.notes: tuple[str, ...] = ()
        self.attention: tuple[str, ...] = ()
        self.redefining_cells: tuple[str, ...] = ()
        self.broken = ""
        self.seconds = 0.0  # CPU time inside the student's functions
        self.program, self._limits, self._hidden = program, limits, hidden
        self._stopped: dict[int, str] = {}
        self._worker: Connection | None = None
        self._scratch = ""
        self._function = ""
        self._has_threads = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stop()

    def run(
        self, function: str, problems: Sequence[Problem], conditions: Conditions = AS_WRITTEN
    ) -> list[Transcript]:
        if self._has_threads and function != self._function:
            self.renew()  # threads left by one function must not slow down the next
        self._function = function
        worker = self._worker or self._start()
        if worker is None:
            return [Transcript(Outcome.UNLOADABLE, trouble=self.broken)]
        requests = ",".join(problem.request for problem in problems)
        head = f'"function": {json.dumps(function)}, "conditions": {json.dumps(vars(conditions))}'
        batch: str | None = f'{{{head}, "problems": [{requests}]}}'
        transcripts = []
        for problem in problems:
            try:
                record = worker.exchange(batch, self._clock(problem.patience))
                transcript = Transcript.from_plain(record, problem)
                self._has_threads = record["threads"] != 1
            except _MALFORMED:
                outcome, how = self._stop(function)
                transcript = Transcript(outcome, trouble=f"{how}.")
            batch = None
            transcripts.append(transcript)
            self.seconds += transcript.seconds
            if transcript.outcome in _SPOILING:
                self._stop()
            if transcript.outcome.is_final:
                break
        return transcripts

    def renew(self) -> None:
        """Have the next run start in a fresh worker."""
        self._stop()

    def _clock(self, patience: float) -> float:
        return CLOCK_SLACK * self._limits.cpu_seconds * patience + 2 * self._limits.waiting_seconds

    def _start(self) -> Connection | None:
        """A worker with the program loaded, less the top-level statements that killed one."""
        for _ in range(MAX_LOAD_CRASHES):
            if self.broken or self._load(self._confined_worker()):
                return self._worker
        self.broken = trn(
            "The top-level code crashed Python {n} time.",
            "The top-level code crashed Python {n} times.",
            MAX_LOAD_CRASHES,
        )
        return None

    def _confined_worker(self) -> Connection:
        self._scratch = tempfile.mkdtemp(prefix="optlabs-")
        self._worker = Connection()
        order = {
            **asdict(self.program),
            "limits": asdict(self._limits),
            "language": current_language(),
            "scratch": self._scratch,
            "hidden": [*self._hidden, str(configuration_folder())],
            "stopped": list(self._stopped.items()),
        }
        try:
            reply = self._worker.exchange(json.dumps(order), START_SECONDS)
        except WorkerLost:
            with using_language(ENGLISH):
                how = self._stop("A worker")[1]
            raise GraderFault(f"{how} before any student code ran.") from None
        self.protection = tuple(reply["protection"])
        return self._worker

    def _load(self, worker: Connection) -> bool:
        allowed = CLOCK_SLACK * self._limits.function_seconds
        deadline, statement = time.monotonic() + allowed, None
        try:
            reply: dict[str, Any] = worker.exchange(None, self._clock(1))
            while "statement" in reply and time.monotonic() < deadline:
                statement = int(reply["statement"])
                reply = worker.exchange(None, min(allowed, self._clock(abs(reply["patience"]))))
            self._stopped.update({int(index): printable(how) for index, how in reply["stopped"]})
            self.broken = printable(reply["broken"])
            self.attention = tuple(map(printable, reply["attention"][:MAX_NOTES]))
            self.redefining_cells = tuple(map(printable, reply["redefining_cells"][:MAX_NOTES]))
            self.notes = tuple(map(printable, reply["notes"][:MAX_NOTES]))
            if (more := len(reply["notes"]) - MAX_NOTES) > 0:
                self.notes += (
                    trn(
                        "{n} more statement was skipped.", "{n} more statements were skipped.", more
                    ),
                )
            return True
        except _MALFORMED:
            activity = tr("Reading the code") if statement is None else tr("the statement")
            _, how = self._stop(activity)
        if time.monotonic() > deadline:
            self.broken = tr(
                "The top-level code was still running after {seconds:g} s.", seconds=allowed
            )
        elif statement is None:
            self.broken = f"{how}."
        else:
            self._stopped[statement] = how
        return False

    def _stop(self, code: str = "") -> tuple[Outcome, str]:
        worker, self._worker, self._has_threads = self._worker, None, False
        try:
            return worker.close(code) if worker else (Outcome.CRASHED, "")
        finally:
            if self._scratch:
                shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch = ""

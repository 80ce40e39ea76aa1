"""One running worker: messages both ways, and the reason why it ended."""

import json
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from optlabs.core.model.transcripts import Outcome
from optlabs.core.translation import tr
from optlabs.sandbox.launcher import launch

MAX_MESSAGE = 32 << 20


class WorkerLost(Exception):
    """The worker died, stalled or sent nonsense."""


class Connection:
    def __init__(self) -> None:
        self._process = launch()
        self._deadline = float("inf")
        self._overdue = False
        self._closed = threading.Event()
        self._guard = threading.Thread(target=self._watch, daemon=True)
        self._guard.start()

    def _watch(self) -> None:
        while not self._closed.wait(0.2):
            if time.monotonic() > self._deadline:
                self._overdue = True
                self._process.kill()

    def exchange(self, request: str | None, seconds: float) -> dict[str, Any]:
        """Send a request, if any, and read one reply. After `seconds` the worker is killed."""
        self._deadline = time.monotonic() + seconds
        try:
            if request is not None:
                self._process.requests.write(request.encode() + b"\n")
                self._process.requests.flush()
            return dict(json.loads(self._process.replies.readline(MAX_MESSAGE)))
        except (OSError, ValueError, TypeError, RecursionError):
            raise WorkerLost from None
        finally:
            self._deadline = float("inf")

    def close(self, code: str) -> tuple[Outcome, str]:
        """End the worker, and say what had become of it in case it was lost while `code` ran."""
        self._closed.set()
        self._guard.join()
        status = self._process.reap()
        for pipe in (self._process.requests, self._process.replies):
            with suppress(OSError):
                pipe.close()
        if self._overdue:
            return Outcome.TIMED_OUT, tr("{code} did not respond and had to be killed", code=code)
        name = next((known.name for known in signal.Signals if known == -status), None)
        if name == "SIGPROF":
            return Outcome.TIMED_OUT, tr(
                "{code} ran past its CPU time limit and had to be killed", code=code
            )
        if name == "SIGKILL":
            return Outcome.CRASHED, tr("{code} broke off contact with the grader", code=code)
        if name:
            return Outcome.CRASHED, tr("{code} crashed Python ({signal})", code=code, signal=name)
        how = tr("{code} ended the Python process (exit code {status})", code=code, status=status)
        return Outcome.CRASHED, how

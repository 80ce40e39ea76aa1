"""One living worker: messages both ways, and an account of how it died."""

import json
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from optlabs.core.model.transcripts import Outcome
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

    def close(self) -> tuple[Outcome, str]:
        """End the worker, and say what had become of it in case it was lost."""
        self._closed.set()
        self._guard.join()
        code = self._process.reap()
        for pipe in (self._process.requests, self._process.replies):
            with suppress(OSError):
                pipe.close()
        if self._overdue:
            return Outcome.TIMED_OUT, "did not respond and had to be killed"
        name = next((known.name for known in signal.Signals if known == -code), None)
        if name == "SIGPROF":
            return Outcome.TIMED_OUT, "ran past its CPU time limit and had to be killed"
        if name == "SIGKILL":
            return Outcome.CRASHED, "broke off contact with the grader"
        how = f"crashed Python ({name})" if name else f"ended the Python process (exit code {code})"
        return Outcome.CRASHED, how

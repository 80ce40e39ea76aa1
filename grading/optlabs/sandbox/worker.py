"""The worker: confines itself, loads one submission, and turns problems into transcripts.

It speaks JSON, a message to a line. It never learns a problem's facts, the seed, or a score.
"""

import json
import os
import random
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy.random

from optlabs.core.model.limits import Limits
from optlabs.core.model.transcripts import Conditions, Outcome
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Block, LoadFailure, Program, refuse_import
from optlabs.core.translation import using_language
from optlabs.sandbox.confinement import confine

Send = Callable[[dict[str, Any]], None]
SHORT_PAUSE = 1.0


class _Worker(DirectRunner):
    passes_through = ()

    def __init__(self, limits: Limits, send: Send) -> None:
        super().__init__(limits)
        self._send = send

    def attempt(
        self, index: int, statement: Callable[[], Any], patience: float
    ) -> LoadFailure | None:
        self._send({"statement": index, "patience": patience})
        return super().attempt(index, statement, patience)

    def guarded(self, action: Callable[[], Any], seconds: float) -> tuple[Any, Any]:
        if hasattr(signal, "setitimer"):
            # SIGPROF ends the process, which stops even a loop in C that the watchdog cannot.
            signal.setitimer(signal.ITIMER_PROF, seconds + 1)
        return super().guarded(action, seconds)


class _ImportGuard:
    """Applies the forbidden list to helper modules and to `importlib` as well."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits

    def find_spec(self, name: str, _path: Any = None, _target: Any = None) -> None:
        refuse_import(name, self._limits)


def serve(reading: int, writing: int) -> None:
    requests, replies = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")
    encode, pid = json.JSONEncoder(check_circular=False).encode, os.getpid()

    def send(message: dict[str, Any]) -> None:
        if os.getpid() != pid:  # a copy that the student forked, where nothing prevents it
            os._exit(0)
        replies.write(encode(message).encode() + b"\n")
        replies.flush()

    order = json.loads(requests.readline())
    with using_language(order["language"]):
        _serve_order(order, requests, send)


def _serve_order(order: dict[str, Any], requests: Iterable[bytes], send: Send) -> None:
    limits = Limits(**order["limits"])
    protection = confine(order["scratch"], order["hidden"], limits)
    _prepare(Path(order["scratch"]), order["helpers"], limits)
    send({"protection": protection})

    worker = _Worker(limits, send)
    worker.stopped = dict(order["stopped"])
    worker.load(Program(tuple(Block(**block) for block in order["blocks"])))
    loaded = worker.loaded
    send(
        {
            "notes": loaded.notes,
            "attention": loaded.attention,
            "broken": loaded.broken,
            "redefining_cells": loaded.redefining_cells,
            "stopped": [*worker.stopped.items()],
        }
    )
    for line in requests:
        batch = json.loads(line)
        conditions = Conditions.from_plain(batch["conditions"])
        with worker.session():
            for request in batch["problems"]:
                record = worker.record(batch["function"], request, conditions)
                send({**record, "threads": threading.active_count()})
                if Outcome(record["outcome"]).is_final:
                    break


def _prepare(scratch: Path, helpers: dict[str, str], limits: Limits) -> None:
    """Give student code a folder, its helper modules, and the same randomness every time."""
    os.chdir(scratch)
    for name in ("HOME", "TMPDIR", "TEMP", "MPLCONFIGDIR"):
        os.environ[name] = str(scratch)
    for name, source in helpers.items():
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).write_text(source, encoding="utf-8")
    sys.path.insert(0, str(scratch))
    sys.meta_path.insert(0, _ImportGuard(limits))
    random.seed(0)
    numpy.random.seed(0)
    sleep = time.sleep
    # Pauses that pace an animation would add up to minutes over all the problems.
    time.sleep = lambda seconds: sleep(seconds) if float(seconds) > SHORT_PAUSE else None


def serve_standard_streams() -> None:
    """Serve one submission where there is no fork, keeping the pipes away from `print`."""
    reading, writing = os.dup(0), os.dup(1)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    serve(reading, writing)
    os._exit(0)

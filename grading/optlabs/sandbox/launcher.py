"""Starting and ending worker processes: by a fork where there is one, from scratch elsewhere."""

import os
import socket
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy

import optlabs
from optlabs.core.errors import GraderFault
from optlabs.sandbox.fork_server import NUMBER, kill_group
from optlabs.sandbox.other_user import UID_VARIABLE

CAN_FORK = sys.platform == "linux"  # macOS's system libraries do not survive a fork

# Imports this very copy of optlabs, and leaves only Python's own folders on the path.
_BOOTSTRAP = """\
import importlib.machinery, importlib.util, sys
packages, home = sys.argv[1:]
path = [p for p in sys.path if p.startswith((sys.prefix, sys.base_prefix))]
sys.path[:] = dict.fromkeys([*path, packages])
spec = importlib.machinery.PathFinder.find_spec("optlabs", [home])
sys.modules["optlabs"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["optlabs"])
from optlabs.sandbox.{module} import {function}
{function}()
"""
_INHERITED = ("SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
_ENVIRONMENT = {
    **dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "MPLBACKEND": "agg",
    "PYTHONBREAKPOINT": "0",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
}


@dataclass(frozen=True)
class Process:
    requests: IO[bytes]
    replies: IO[bytes]
    kill: Callable[[], None]
    reap: Callable[[], int]  # ends the process and its children, and gives its exit code


def _python(module: str, function: str, stdin: int, stdout: int) -> "subprocess.Popen[bytes]":
    folders = [str(Path(package.__file__ or "").parent.parent) for package in (numpy, optlabs)]
    code = _BOOTSTRAP.format(module=module, function=function)
    inherited = {
        name: os.environ[name] for name in (*_INHERITED, UID_VARIABLE) if name in os.environ
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-s", "-c", code, *folders],
        stdin=stdin,
        stdout=stdout,
        env={**inherited, **_ENVIRONMENT},
        start_new_session=True,
    )


class _ForkServer:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.busy = False
        self._control, theirs = socket.socketpair()
        with theirs:
            self.process = _python("fork_server", "main", theirs.fileno(), subprocess.DEVNULL)
        weakref.finalize(self, _hang_up, self._control, self.process, self.owner)

    def start(self) -> Process:
        self.busy = True
        (their_reading, writing), (reading, their_writing) = os.pipe(), os.pipe()
        requests, replies = os.fdopen(writing, "wb"), os.fdopen(reading, "rb")
        try:
            pid = self._ask([their_reading, their_writing])
        finally:
            os.close(their_reading)
            os.close(their_writing)
        return Process(requests, replies, lambda: kill_group(pid), self._reap)

    def _reap(self) -> int:
        code = self._ask([])
        self.busy = False
        return code

    def _ask(self, pipes: list[int]) -> int:
        try:
            socket.send_fds(self._control, [b"."], pipes)
            return NUMBER.unpack(self._control.recv(NUMBER.size, socket.MSG_WAITALL))[0]
        except Exception as error:
            raise GraderFault("The process that starts workers has gone.") from error


def _hang_up(control: socket.socket, process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:
        control.shutdown(socket.SHUT_RDWR)
        process.wait()
    control.close()


_threads = threading.local()


def warm_up() -> _ForkServer | None:
    """This thread's idle fork server. Calling it early overlaps its start with other work."""
    if not CAN_FORK:
        return None
    server = getattr(_threads, "server", None)
    if (
        not server
        or server.owner != os.getpid()
        or server.busy
        or server.process.poll() is not None
    ):
        server = _threads.server = _ForkServer()
    return server


def launch() -> Process:
    if server := warm_up():
        return server.start()
    process = _python("worker", "serve_standard_streams", subprocess.PIPE, subprocess.PIPE)
    assert process.stdin and process.stdout

    def kill() -> None:
        if hasattr(os, "killpg"):
            kill_group(process.pid)
        else:
            process.kill()

    def reap() -> int:
        kill()
        return process.wait()

    return Process(process.stdin, process.stdout, kill, reap)

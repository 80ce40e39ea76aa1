"""A warm parent for workers: it has NumPy loaded and has never seen a secret or a submission."""

import gc
import os
import signal
import socket
import struct
from contextlib import suppress

from optlabs.sandbox.worker import serve

NUMBER = struct.Struct("=i")


def main() -> None:
    """Fork a worker for each pair of pipes received, and end it on request or on hang-up."""
    control = socket.socket(fileno=os.dup(0))
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    gc.freeze()  # so that collections in a worker do not copy the shared pages
    with suppress(ConnectionError):
        while pipes := socket.recv_fds(control, 1, 2)[1]:
            pid = os.fork()
            if pid == 0:
                try:
                    os.setsid()
                    control.close()
                    os.dup2(nowhere, 2)
                    serve(*pipes)
                finally:
                    os._exit(0)
            for pipe in pipes:
                os.close(pipe)
            try:
                control.sendall(NUMBER.pack(pid))
                control.recv(1)
            finally:
                kill_group(pid)
            control.sendall(NUMBER.pack(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])))
    os._exit(0)


def kill_group(pid: int) -> None:
    for kill in (os.killpg, os.kill):
        with suppress(OSError):
            kill(pid, signal.SIGKILL)

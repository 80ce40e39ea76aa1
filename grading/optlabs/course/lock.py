"""One writer at a time. The system frees the lock of a process that is killed."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Hold the course at `root`, waiting for whoever has it. It may be nested in one thread."""
    private = root.resolve() / "private"
    private.mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = FileLock(private / "lock", is_singleton=True)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print("Waiting for another command that writes to this course.", file=sys.stderr)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()

"""Who may write to a course: one command at a time, from any account that shares it."""

import os
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from optlabs.core.errors import UsageError


def is_writable(root: Path) -> bool:
    """Whether this account may change the course at `root`."""
    private = root / "private"
    return os.access(private if private.exists() else root, os.W_OK)


def shared_permissions(folder: Path) -> int:
    """All permission bits of the group, and of other users, where they may write to the folder."""
    mode = folder.stat().st_mode if os.name == "posix" and folder.exists() else 0
    group, others = stat.S_IRWXG, stat.S_IRWXO
    return (group if mode & stat.S_IWGRP else 0) | (others if mode & stat.S_IWOTH else 0)


def require_access(root: Path) -> None:
    """Refuse a course whose private folder is closed to this account, and say how to share it."""
    private = root / "private"
    if private.exists() and not os.access(private, os.R_OK | os.X_OK):
        raise _not_shared(root, private)


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Hold the course at `root`, waiting for whoever has it. It may be nested in one thread.

    The system frees the lock of a process that is killed. An account that can only read the
    course is refused. New files can be changed by everyone who may write to private/.
    """
    root = root.resolve()
    root.mkdir(parents=True, exist_ok=True)
    require_access(root)
    if not is_writable(root):
        raise UsageError(
            f"This command writes to the course, and {root} is read-only for this account. "
            f"Work on a copy, or get the right to write to it. {_how_to_share(root)}"
        )
    private = root / "private"
    if not private.exists():
        private.mkdir(mode=stat.S_IRWXU, exist_ok=True)
        if shared_permissions(root) & stat.S_IRWXG:  # the seed is never opened to all users
            private.chmod(private.stat().st_mode | stat.S_IRWXG)
    lock = _acquire(root)
    umask = os.umask(0o077)  # it can be read only by setting it
    os.umask(umask & ~shared_permissions(private))
    try:
        yield
    finally:
        os.umask(umask)
        lock.release()


def _acquire(root: Path) -> BaseFileLock:
    path = root / "private" / "lock"
    if path.exists() and not os.access(path, os.W_OK):
        raise _not_shared(root, path)
    lock = FileLock(path, mode=0o666, is_singleton=True)  # its folder decides who can reach it
    try:
        try:
            # filelock only warns of missing locks, and then takes any old lock file for a holder.
            with warnings.catch_warnings(action="error", category=UserWarning):
                lock.acquire(timeout=0)
        except Timeout:
            print("Waiting for another command that writes to this course.", file=sys.stderr)
            lock.acquire()
    except (OSError, NotImplementedError, UserWarning) as error:
        cause = getattr(error, "strerror", None) or "no locks on this drive"
        raise UsageError(
            f"{path} cannot be locked ({cause}). Some network and shared drives have no file "
            "locks, and without them two commands could damage the marks. Move the course to a "
            "local disk, or ask the administrator to turn locking on."
        ) from None
    return lock


def _not_shared(root: Path, path: Path) -> UsageError:
    return UsageError(f"{path} belongs to another account. {_how_to_share(root)}")


def _how_to_share(root: Path) -> str:
    return (
        "To share the course, its owner gives it to a group "
        f'of the teachers: chgrp -R GROUP "{root}" && chmod -R g+rwX "{root}" && '
        f'find "{root}" -type d -exec chmod g+s {{}} +'
    )

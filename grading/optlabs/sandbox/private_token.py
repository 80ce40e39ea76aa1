"""Keeping the instructor's token for Moodle out of the reach of student code."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

TOKEN_VARIABLE = "OPTLABS_MOODLE_TOKEN"
_PR_SET_DUMPABLE = 4


def configuration_folder() -> Path:
    """The user's own folder for optlabs. It is hidden from every worker."""
    base = os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA") or ""
    if not Path(base).is_absolute():
        base = os.path.expanduser("~/.config")  # noqa: PTH111 (Path's raises if there is no home)
    return Path(base, "optlabs")


@contextmanager
def token_from_environment() -> Iterator[str]:
    """The token, or "". Meanwhile no child process inherits it, and `ps` does not show it."""
    token = os.environ.get(TOKEN_VARIABLE)
    if not token:
        yield ""
        return
    if sys.platform != "win32":  # /proc/<pid>/environ shows these bytes even after unsetenv
        getenv = ctypes.CDLL(None).getenv
        getenv.restype = ctypes.c_void_p
        if address := getenv(TOKEN_VARIABLE.encode()):
            ctypes.memset(address, 0, len(ctypes.string_at(address)))
    del os.environ[TOKEN_VARIABLE]
    protect_memory()
    try:
        yield token.strip()
    finally:
        os.environ[TOKEN_VARIABLE] = token


def protect_memory() -> None:
    """Keep the user's other processes from reading the memory of this one and of its forks."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)

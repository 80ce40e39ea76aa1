"""Applying whatever protection this system offers to the current process."""

import ctypes
import os
import signal
import struct
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from optlabs.core.model.limits import Limits
from optlabs.core.translation import KIT_MANIFEST, tr
from optlabs.sandbox import landlock, other_user, seccomp

GUARDS = {
    "rlimits": "memory and file size",
    "landlock": "reading and writing files",
    "seccomp": "connections and other processes",
}
_SYSTEM_FILES = (
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store"),
    *("/usr/share/fonts", "/usr/share/zoneinfo", "/sys/devices/system/cpu"),
    *("/etc/ld.so.cache", "/etc/localtime", "/dev/urandom"),
)
_PR_SET_PDEATHSIG, _PR_SET_NO_NEW_PRIVS = 1, 38
_CAPABILITY_VERSION, _CAP_DAC_READ_SEARCH = 0x20080522, 1 << 2
_BASE_PACKAGES = sysconfig.get_path("purelib", vars={"base": sys.base_prefix})


def confine(scratch: str, hidden: Sequence[str], limits: Limits) -> list[str]:
    """Confine this process for good, and name the guards that took hold."""
    active = ["process"]
    if _limit_resources(limits):
        active.append("rlimits")
    if sys.platform != "linux":
        return active
    libc = ctypes.CDLL(None)
    libc.prctl(_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    readable = [*sys.path, f"{sys.base_prefix}/lib", *_SYSTEM_FILES]
    copies = [f"{folder}/optlabs" for folder in (*sys.path, _BASE_PACKAGES)]
    secrets = [*hidden, *(path for path in copies if Path(path).exists())]
    if landlock.restrict(libc, readable, [scratch, os.devnull], secrets):
        active.append("landlock")
    uid = os.environ.get(other_user.UID_VARIABLE)
    if uid and other_user.become(int(uid), scratch):
        active.append("user")
    if os.geteuid() == 0:  # keep only the right to read a Python that another user installed
        kept = struct.pack("=6I", _CAP_DAC_READ_SEARCH, _CAP_DAC_READ_SEARCH, 0, 0, 0, 0)
        libc.capset(ctypes.create_string_buffer(struct.pack("=Ii", _CAPABILITY_VERSION, 0)), kept)
    libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)  # a change of user would clear it
    if seccomp.restrict(libc):
        active.append("seccomp")
    return active


def _limit_resources(limits: Limits) -> bool:
    if sys.platform == "win32":
        return False
    import resource

    def lower(kind: int, size: int) -> None:
        hard = resource.getrlimit(kind)[1]
        size = size if hard == resource.RLIM_INFINITY else min(size, hard)
        resource.setrlimit(kind, (size, size))

    lower(resource.RLIMIT_CORE, 0)
    lower(resource.RLIMIT_FSIZE, limits.file_mb << 20)
    with suppress(OSError, ValueError):  # macOS has no working limit on memory
        pages = int(Path("/proc/self/statm").read_bytes().split()[0])
        lower(resource.RLIMIT_AS, pages * resource.getpagesize() + (limits.memory_mb << 20))
        return True
    return False


def weakness(protection: Sequence[str]) -> str | None:
    """A warning for the instructor, if student code ran with less than every guard."""
    missing = [what for guard, what in GUARDS.items() if guard not in protection]
    if not protection or not missing:
        return None
    files = "It could read your files, including a token that `optlabs login` has stored. "
    return (
        f"This system does not let optlabs restrict: {'; '.join(missing)}. Student code ran in a "
        f"separate process with your rights. {'' if 'landlock' in protection else files}"
        "Grade untrusted work on Linux 5.13 or later."
    )


def caution(protection: Sequence[str]) -> str | None:
    """The same for one file run by hand. A kit says nothing: its user runs their own code."""
    if not weakness(protection) or (Path(__file__).parents[2] / KIT_MANIFEST).is_file():
        return None
    return tr("On this system the code ran with your rights, as any script that you start does.")

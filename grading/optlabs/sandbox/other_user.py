"""Leaving root for a user who owns nothing, so that file modes guard where Landlock cannot."""

import os
import sys

UID_VARIABLE = "OPTLABS_WORKER_UID"
NOBODY = 65534


def become(uid: int, scratch: str) -> bool:
    """Take this user and group id for good, and say whether that worked. Only root can."""
    folders = {path: os.open(path, os.O_PATH) for path in sys.path if os.access(path, os.F_OK)}
    try:
        os.setgroups([])
        os.setresgid(uid, uid, uid)
        os.chown(scratch, uid, uid)
        os.setresuid(uid, uid, uid)
    except OSError:
        return False
    for folder, descriptor in folders.items():
        if not os.access(folder, os.F_OK):
            _import_through(folder, f"/proc/self/fd/{descriptor}")
    return True


def _import_through(folder: str, door: str) -> None:
    """Keep importing from a folder whose parents are closed to us, as with a Python under /root."""

    def moved(path: str) -> str:
        return door + path.removeprefix(folder) if f"{path}/".startswith(f"{folder}/") else path

    sys.path[sys.path.index(folder)] = door
    for module in list(sys.modules.values()):
        if isinstance(places := getattr(module, "__dict__", {}).get("__path__"), list):
            places[:] = map(moved, places)

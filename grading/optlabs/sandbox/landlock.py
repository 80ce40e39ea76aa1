"""Linux Landlock: the process may use only the files it is granted, even as root."""

import ctypes
import os
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446  # the same on every architecture
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR, _TRUNCATE = 1, 2, 4, 8, 1 << 14
_FILE_RIGHTS = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
_KNOWN_RIGHTS = {1: 13, 2: 14, 3: 15, 4: 15}  # by ABI version; 16 from version 5 on


def abi_version(libc: ctypes.CDLL) -> int:
    """Below 1 where the kernel has no Landlock."""
    return libc.syscall(_CREATE_RULESET, None, ctypes.c_size_t(0), 1)


def restrict(
    libc: ctypes.CDLL, readable: Sequence[str], writable: Sequence[str], hidden: Sequence[str]
) -> bool:
    """Confine this process and say whether that worked. Needs `no_new_privs`."""
    version = abi_version(libc)
    if version < 1:
        return False
    rights = (1 << _KNOWN_RIGHTS.get(version, 16)) - 1
    tcp = 0b11 if version >= 4 else 0  # bind and connect
    scopes = 0b11 if version >= 6 else 0  # abstract sockets and signals
    settings = struct.pack("=QQQ", rights, tcp, scopes)
    ruleset = libc.syscall(_CREATE_RULESET, settings, ctypes.c_size_t(len(settings)), 0)
    if ruleset < 0:
        return False
    grants = [(path, rights & ~_EXECUTE) for path in writable]
    for path, allowed in (*grants, *_read_grants(readable, hidden)):
        try:
            target = os.open(path, os.O_PATH)
        except OSError:
            continue
        # Rights over folders are refused for a file.
        for access in (allowed, allowed & _FILE_RIGHTS):
            if libc.syscall(_ADD_RULE, ruleset, 1, struct.pack("=Qi", access, target), 0) == 0:
                break
        os.close(target)
    done = libc.syscall(_RESTRICT_SELF, ruleset, 0) == 0
    os.close(ruleset)
    return done


def _read_grants(readable: Sequence[str], hidden: Sequence[str]) -> Iterator[tuple[str, int]]:
    """Landlock can only allow, so a folder with a secret inside is granted child by child.

    A readable folder inside a hidden one, such as a venv in the course folder, stays readable.
    """
    secrets = [os.path.realpath(path) for path in hidden]
    waiting = [os.path.realpath(path) for path in readable]
    while waiting:
        path = waiting.pop()
        if path in secrets:
            continue
        if any(secret.startswith(path + "/") for secret in secrets) and Path(path).is_dir():
            yield path, _READ_DIR  # imports need to list it
            waiting += [entry.path for entry in os.scandir(path) if not entry.is_symlink()]
        else:
            yield path, _READ_FILE | _READ_DIR

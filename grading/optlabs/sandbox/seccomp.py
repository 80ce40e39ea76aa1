"""Linux seccomp: refuse the system calls that reach outside and that Landlock does not cover."""

import ctypes
import errno
import os
import struct
from collections.abc import Iterable

# Audit code of the architecture, and the column of its numbers in the tables below.
_MACHINES = {"x86_64": (0xC000003E, 0), "aarch64": (0xC00000B7, 1)}
_REFUSED = {
    "sockets": ((41, 42, 53, 425), (198, 199, 203, 425)),  # io_uring can open them too
    "new processes": ((57, 58, 59, 272, 322), (97, 221, 281)),
    "other processes": (
        (101, 129, 141, 144, 200, 203, 297, 310, 311, 314, 424, 434, 438),
        (117, 119, 122, 130, 138, 140, 240, 270, 271, 274, 424, 434, 438),
    ),
    "modes and owners of files": ((90, 91, 92, 93, 94, 260, 268, 452), (52, 53, 54, 55, 452)),
    "times and attributes of files": (
        (132, 188, 189, 190, 197, 198, 199, 235, 261, 280, 463, 466, 469),
        (5, 6, 7, 14, 15, 16, 88, 463, 466, 469),
    ),
    "files without opening a path": ((76, 304), (45, 265)),
    "shared memory, queues and keys": (
        (29, 30, 64, 68, 240, 248, 249, 250, 319),
        (180, 186, 190, 194, 196, 217, 218, 219, 279),
    ),
}
_CLONE, _KILL, _TGKILL, _PRLIMIT = (56, 220), (62, 129), (234, 131), (302, 261)
_OPEN, _OPENAT, _FCNTL, _IOCTL = (2, None), (257, 56), (72, 25), (16, 29)
# A filter cannot read these calls' flags. Told that they do not exist, libc uses the older ones.
_CLONE3, _OPENAT2 = 435, 437
_CLONE_THREAD, _X32_CALLS = 0x10000, 0x40000000
_ACCESS_MODE, _TRUNCATING = 0o3, 0o1000
_F_SETFL, _ASYNC = 4, 0o20000
# The commands that choose who gets a file's signals, or that turn those signals on.
_SIGNALLING_FCNTLS = (8, 10, 15, 1024)  # F_SETOWN, F_SETSIG, F_SETOWN_EX, F_SETLEASE
_SIGNALLING_IOCTLS = (0x5452, 0x8901, 0x8902)  # FIOASYNC, FIOSETOWN, SIOCSPGRP

_LOAD, _AND, _IF_EQUAL, _IF_AT_LEAST, _IF_BIT, _RETURN = 0x20, 0x54, 0x15, 0x35, 0x45, 0x06
_NUMBER, _ARCHITECTURE, _ARGUMENTS = 0, 4, 16
_ALLOW, _FAIL = 0x7FFF0000, 0x00050000
_PR_SET_SECCOMP, _MODE_FILTER = 22, 2


def _step(code: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("=HBBI", code, skip_if_true, skip_if_false, value)


_ALLOWING, _REFUSING = _step(_RETURN, _ALLOW), _step(_RETURN, _FAIL | errno.EPERM)


def _argument(position: int) -> bytes:
    """Loads the low half, which is all that the kernel reads of the arguments tested here."""
    return _step(_LOAD, _ARGUMENTS + 8 * position)


def _refusing_any(values: Iterable[int]) -> list[bytes]:
    return [step for value in values for step in (_step(_IF_EQUAL, value, 0, 1), _REFUSING)]


def _only_if(test: int, value: int) -> list[bytes]:
    """Refuses a call unless its first argument passes the test."""
    return [_argument(0), _step(test, value, 1), _REFUSING]


def _no_truncating_unless_writing(position: int) -> list[bytes]:
    """Before its ABI 3, Landlock lets O_TRUNC empty a file that is not opened for writing."""
    flags = [_argument(position), _step(_AND, _ACCESS_MODE | _TRUNCATING)]
    return flags + _refusing_any([_TRUNCATING, _TRUNCATING | _ACCESS_MODE])


def _rules() -> dict[tuple[int, int | None], list[bytes]]:
    """For each call that is judged by its arguments, the steps that may refuse it."""
    no_async = [_step(_IF_EQUAL, _F_SETFL, 0, 3), _argument(2), _step(_IF_BIT, _ASYNC, 0, 1)]
    return {
        _CLONE: _only_if(_IF_BIT, _CLONE_THREAD),
        _KILL: _only_if(_IF_EQUAL, os.getpid()),
        _TGKILL: _only_if(_IF_EQUAL, os.getpid()),
        _PRLIMIT: _only_if(_IF_EQUAL, 0),
        _OPEN: _no_truncating_unless_writing(1),
        _OPENAT: _no_truncating_unless_writing(2),
        _FCNTL: [_argument(1), *_refusing_any(_SIGNALLING_FCNTLS), *no_async, _REFUSING],
        _IOCTL: [_argument(1), *_refusing_any(_SIGNALLING_IOCTLS)],
    }


def restrict(libc: ctypes.CDLL) -> bool:
    """Install the filter and say whether that worked. Needs `no_new_privs`."""
    if os.uname().machine not in _MACHINES or struct.calcsize("P") != 8:
        return False
    architecture, column = _MACHINES[os.uname().machine]
    steps = [_step(_LOAD, _ARCHITECTURE), _step(_IF_EQUAL, architecture, 1), _REFUSING]
    steps += [_step(_LOAD, _NUMBER), _step(_IF_AT_LEAST, _X32_CALLS, 0, 1), _REFUSING]
    steps += _refusing_any(number for numbers in _REFUSED.values() for number in numbers[column])
    for missing in (_CLONE3, _OPENAT2):
        steps += [_step(_IF_EQUAL, missing, 0, 1), _step(_RETURN, _FAIL | errno.ENOSYS)]
    for call, rule in _rules().items():
        if (number := call[column]) is not None:
            steps += [_step(_IF_EQUAL, number, 0, len(rule) + 1), *rule, _ALLOWING]
    steps.append(_ALLOWING)
    code = ctypes.create_string_buffer(b"".join(steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    return libc.prctl(_PR_SET_SECCOMP, _MODE_FILTER, program, 0, 0) == 0

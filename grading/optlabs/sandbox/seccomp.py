"""Linux seccomp: refuse the system calls that reach outside and that Landlock does not cover."""

import ctypes
import errno
import os
import struct

# Audit code of the architecture, and the column of its numbers in the tables below.
_MACHINES = {"x86_64": (0xC000003E, 0), "aarch64": (0xC00000B7, 1)}
_REFUSED = {
    "sockets": ((41, 42, 53, 425), (198, 199, 203, 425)),  # io_uring can open them too
    "new processes": ((57, 58, 59, 272, 322), (97, 221, 281)),
    "other processes": (
        (101, 129, 141, 144, 200, 203, 297, 310, 311, 424, 434, 438),
        (117, 119, 122, 130, 138, 140, 240, 270, 271, 424, 434, 438),
    ),
    "modes and owners of files": ((90, 91, 92, 93, 94, 260, 268, 452), (52, 53, 54, 55, 452)),
    "times and attributes of files": (
        (132, 188, 189, 190, 197, 198, 199, 235, 261, 280, 463, 466),
        (5, 6, 7, 14, 15, 16, 88, 463, 466),
    ),
    "files without opening a path": ((76, 304), (45, 265)),
    "shared memory, queues and keys": (
        (29, 30, 64, 68, 240, 248, 249, 250, 319),
        (180, 186, 190, 194, 196, 217, 218, 219, 279),
    ),
}
_CLONE, _KILL, _TGKILL, _PRLIMIT, _CLONE3 = (56, 220), (62, 129), (234, 131), (302, 261), 435
_CLONE_THREAD, _X32_CALLS = 0x10000, 0x40000000

_LOAD, _IF_EQUAL, _IF_AT_LEAST, _IF_BIT, _RETURN = 0x20, 0x15, 0x35, 0x45, 0x06
_NUMBER, _ARCHITECTURE, _FIRST_ARGUMENT = 0, 4, 16
_ALLOW, _FAIL = 0x7FFF0000, 0x00050000
_PR_SET_SECCOMP, _MODE_FILTER = 22, 2


def _step(code: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("=HBBI", code, skip_if_true, skip_if_false, value)


def restrict(libc: ctypes.CDLL) -> bool:
    """Install the filter and say whether that worked. Needs `no_new_privs`."""
    if os.uname().machine not in _MACHINES or struct.calcsize("P") != 8:
        return False
    architecture, column = _MACHINES[os.uname().machine]
    allow, refuse = _step(_RETURN, _ALLOW), _step(_RETURN, _FAIL | errno.EPERM)
    steps = [_step(_LOAD, _ARCHITECTURE), _step(_IF_EQUAL, architecture, 1), refuse]
    steps += [_step(_LOAD, _NUMBER), _step(_IF_AT_LEAST, _X32_CALLS, 0, 1), refuse]
    for numbers in _REFUSED.values():
        for number in numbers[column]:
            steps += [_step(_IF_EQUAL, number, 0, 1), refuse]
    # A filter cannot read clone3's flags. Told that it does not exist, libc uses clone.
    steps += [_step(_IF_EQUAL, _CLONE3, 0, 1), _step(_RETURN, _FAIL | errno.ENOSYS)]
    for call, test, value in (
        (_CLONE, _IF_BIT, _CLONE_THREAD),
        (_KILL, _IF_EQUAL, os.getpid()),
        (_TGKILL, _IF_EQUAL, os.getpid()),
        (_PRLIMIT, _IF_EQUAL, 0),
    ):
        steps += [_step(_IF_EQUAL, call[column], 0, 4), _step(_LOAD, _FIRST_ARGUMENT)]
        steps += [_step(test, value, 0, 1), allow, refuse]
    steps.append(allow)
    code = ctypes.create_string_buffer(b"".join(steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    return libc.prctl(_PR_SET_SECCOMP, _MODE_FILTER, program, 0, 0) == 0

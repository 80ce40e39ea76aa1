"""Where a function's bytecode belongs to a comprehension.

Up to Python 3.11 a comprehension is a function of its own. From 3.12 it is part of the enclosing
function (PEP 709), and each version reports other lines for it. Whoever follows lines with
`sys.settrace` uses these offsets to see the same run on all versions.
"""

import dis
import sys
from functools import lru_cache
from types import CodeType

_OWN_FUNCTIONS = ("<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>")


@lru_cache(maxsize=256)
def inside_comprehensions(code: CodeType) -> frozenset[int]:
    """The values of `frame.f_lasti` at which the loop of a comprehension is running."""
    if code.co_name in _OWN_FUNCTIONS:
        return frozenset(range(len(code.co_code)))
    if sys.version_info < (3, 12):
        return frozenset()
    offsets: set[int] = set()
    start = None
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_FAST_AND_CLEAR":  # only a comprehension begins with this
            start = instruction.offset
        elif start is not None and instruction.opname == "FOR_ITER":
            offsets.update(range(start, instruction.argval + 1))
            start = None
    return frozenset(offsets)


@lru_cache(maxsize=256)
def in_mid_pass(code: CodeType) -> frozenset[int]:
    """The same offsets, without those at which a new pass of the loop begins."""
    if not inside_comprehensions(code):
        return frozenset()
    jumps = [each for each in dis.get_instructions(code) if "BACKWARD" in each.opname]
    starts = {jump.argval for jump in jumps}
    if code.co_name == "<genexpr>":  # its first pass counts too, since it may be left midway
        starts |= set(range(min(starts, default=0)))
    if sys.version_info >= (3, 13):  # a jump within one line is reported before it is made
        starts |= {jump.offset for jump in jumps}
    return inside_comprehensions(code) - starts

"""Lines of a submission that reach into the given functions or the guards.

This only tells the instructor where to look. It changes no mark, as each name has honest uses.
"""

import re

from optlabs.core.model.transcripts import printable
from optlabs.core.running.program import Program

_REACHING = re.compile(
    r"\b(__closure__|__code__|__globals__|cell_contents|getclosurevars|getsource"
    r"|_getframe|currentframe|(?<=\.)f_back|tb_frame|get_objects|get_referents|get_referrers"
    r"|meta_path|setprofile|settrace|setitimer|ctypes|_umath_linalg|lapack_lite)\b"
)


def tampering(program: Program) -> list[str]:
    """One line on the first such place, if there is any."""
    sources = [*((block.label, block.source) for block in program.blocks), *program.helpers.items()]
    for label, source in sources:
        for number, line in enumerate(source.splitlines(), 1):
            if not line.lstrip().startswith("#") and (found := _REACHING.search(line)):
                where = printable(f"{label}, line {number}")
                return [f"{where} uses {found[0]}, which can reach into f or the guards: read it."]
    return []

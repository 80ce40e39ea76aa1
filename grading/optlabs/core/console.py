"""Printing to a console whose code page lacks some of the characters."""

import codecs
import io
import sys

_PLAIN = {
    **dict.fromkeys("«»„“”", '"'),
    **dict.fromkeys("—–−", "-"),
    **{"…": "...", "≤": "<=", "≥": ">=", "≠": "!=", "×": "x", "·": "*", "→": "->"},
}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(letter) or ascii(letter)[1:-1] for letter in lacking), error.end


def print_any_character() -> None:
    """Have the standard streams write what they lack as a similar sign, or as an escape."""
    codecs.register_error("optlabs.plainly", _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="optlabs.plainly")

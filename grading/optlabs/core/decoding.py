"""Turning a saved file into text, whatever editor and system saved it."""

import codecs
import re
from contextlib import suppress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-r")
_COMMON_LETTERS = "оеаинтсрвл"


def decode(data: bytes) -> str:
    """The text of a source file, with \\n line ends.

    A wrongly guessed code page can only garble comments and strings, so it is guessed.
    """
    text = data.decode(encoding_of(data), errors="replace")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def encoding_of(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if data.count(0) > len(data) / 8:  # UTF-16 without its mark
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    declared = re.search(rb"\A(?:.*\n)?[ \t]*#.*coding[:=][ \t]*([-\w.]+)", data[:400])
    for name in ("utf-8", *([declared[1].decode()] if declared else [])):
        with suppress(ValueError, LookupError):
            data.decode(name)
            return name
    return max(
        _CYRILLIC_PAGES,
        key=lambda page: sum(map(data.decode(page, "replace").count, _COMMON_LETTERS)),
    )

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
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")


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
    return _guess_code_page(data)


def _guess_code_page(data: bytes) -> str:
    """Cyrillic letters make up whole words. Accented ones stand among the letters of ASCII."""
    page = max(
        _CYRILLIC_PAGES,
        key=lambda page: sum(map(data.decode(page, "replace").count, _COMMON_LETTERS)),
    )
    cyrillic = accented = 0
    for run in _NOT_ASCII.finditer(data):
        neighbours = data[max(run.start() - 1, 0) : run.start()], data[run.end() : run.end() + 1]
        if len(run[0]) <= 3 and any(map(bytes.isalpha, neighbours)):
            accented += len(run[0])
        elif len(set(filter(str.isalpha, run[0].decode(page, "replace")))) > 1:
            cyrillic += len(run[0])
    return page if cyrillic > accented else "cp1252"

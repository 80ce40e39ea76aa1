"""Writing CSV whose text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

_HARMLESS = re.compile(r"[-+]|-\d+([.,]\d+)?")  # a sign alone, or a negative number


def as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str) or _HARMLESS.fullmatch(cell.strip(" ")):
        return cell
    if cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r"):
        return f"'{cell}"
    return cell


def csv_bytes(
    rows: Iterable[Sequence[Any]], encoding: str = "utf-8-sig", delimiter: str = ","
) -> bytes:
    """The byte-order mark of the default encoding makes Excel read the file as UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(
        [as_text(cell) for cell in row] for row in rows
    )
    return buffer.getvalue().encode(encoding, "replace")

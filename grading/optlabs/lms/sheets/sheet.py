"""An instructor's sheet, read so that it can be written back as CSV in the same dialect."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from optlabs.core.decoding import encoding_of
from optlabs.core.errors import UsageError

MAX_SHEET_MB = 20
_CODE_PAGES = ("cp1251", "cp1252", "cp866", "koi8-r", "cp1250", "mac-roman")
_BIG_ENDIAN = {"utf-16": codecs.BOM_UTF16_BE, "utf-32": codecs.BOM_UTF32_BE}


@dataclass
class Sheet:
    rows: list[list[str]]
    top: int  # the index of the header row
    delimiter: str
    newline: str
    encoding: str
    prefix: str  # a byte-order mark, and Excel's "sep=" line

    @property
    def header(self) -> list[str]:
        return [cell.strip() for cell in self.rows[self.top]]

    @property
    def body(self) -> list[list[str]]:
        return [row for row in self.rows[self.top + 1 :] if any(map(str.strip, row))]

    @property
    def decimal(self) -> str:
        """The mark that the sheet's own numbers use; with none to go by, that of its separator."""
        numbers = (re.fullmatch(r"\d+([.,])\d{1,5}", c.strip()) for row in self.body for c in row)
        marks = Counter(found[1] for found in numbers if found)
        return marks.most_common(1)[0][0] if marks else "," if self.delimiter == ";" else "."

    def to_bytes(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline).writerows(self.rows)
        return (self.prefix + text.getvalue()).encode(self.encoding, "surrogateescape")


def cell_at(row: list[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def number_in(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else None


def put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def read_sheet(path: Path, words: Collection[str]) -> Sheet:
    """`words`, such as students' names, tell the code page: a wrong one would hide them."""
    if not path.is_file():
        raise UsageError(f"There is no file {path}: check the path.")
    if path.stat().st_size > MAX_SHEET_MB << 20:
        raise UsageError(f"{path} is over {MAX_SHEET_MB} MB: export only this course's students.")
    data = path.read_bytes()
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        sheet = Sheet(_workbook_rows(path), 0, ",", "\r\n", "utf-8", "")
    else:
        sheet = _csv_sheet(path, data, words)
    filled = [sum(bool(cell.strip()) for cell in row) for row in sheet.rows]
    if not any(filled):
        raise UsageError(f"{path} is empty: export the gradebook again.")
    # A title above the header has few cells.
    sheet.top = next(k for k, count in enumerate(filled) if count > max(filled) / 2)
    return sheet


def _workbook_rows(path: Path) -> list[list[str]]:
    """The values of its first sheet."""
    from python_calamine import CalamineError, load_workbook

    try:
        with path.open("rb") as file:
            rows = load_workbook(file).get_sheet_by_index(0).to_python()
    except CalamineError as error:
        raise UsageError(
            f"{path} cannot be read as a workbook ({error}): save it as CSV."
        ) from None
    return [[f"{c:.15g}" if isinstance(c, float) else str(c) for c in row] for row in rows]


def _csv_sheet(path: Path, data: bytes, words: Collection[str]) -> Sheet:
    encoding = _exact_encoding(data, words)
    csv.field_size_limit(MAX_SHEET_MB << 20)  # a worksheet holds the students' online text
    try:
        text = data.decode(encoding, "surrogateescape")
        start = re.match(r"\ufeff?(?:sep=(.)(?:\r\n|\r|\n))?", text)
        assert start is not None
        text = text[start.end() :]
        tables = {d: [*csv.reader(io.StringIO(text, ""), delimiter=d)] for d in start[1] or ",;\t|"}
    except (UnicodeError, csv.Error) as error:
        raise UsageError(f"{path} cannot be read as CSV ({error}): export it again.") from None
    delimiter = max(tables, key=lambda d: _regularity(tables[d]))
    found = re.search(r"\r\n|\r|\n", text)
    newline = found[0] if found else "\r\n"
    return Sheet(tables[delimiter], 0, delimiter, newline, encoding, start[0])


def _exact_encoding(data: bytes, words: Collection[str]) -> str:
    """An encoding that keeps a byte-order mark as a character, and so gives the same bytes back."""
    name = encoding_of(data).removesuffix("-sig")
    if name in _BIG_ENDIAN:
        return f"{name}-be" if data.startswith(_BIG_ENDIAN[name]) else f"{name}-le"
    if name.startswith("utf"):
        return name

    def found(page: str) -> int:
        text = data.decode(page, "replace").casefold()
        return sum(word.casefold() in text for word in words)

    return max((name, *_CODE_PAGES), key=found)


def _regularity(rows: list[list[str]]) -> tuple[int, int]:
    """How many rows share the commonest width above 1, and that width."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))

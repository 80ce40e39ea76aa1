"""An instructor's sheet, read so that it can be written back as CSV in the same dialect."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from optlabs.core.decoding import encoding_of
from optlabs.core.errors import UsageError
from optlabs.lms.sheets.student_columns import is_only_a_number, names_the_student
from optlabs.lms.sheets.workbooks import visible_sheets
from optlabs.reports.spreadsheet import as_text

MAX_SHEET_MB = 20
_CODE_PAGES = ("cp1251", "cp1252", "cp866", "koi8-r", "cp1250", "mac-roman")
_BIG_ENDIAN = {"utf-16": codecs.BOM_UTF16_BE, "utf-32": codecs.BOM_UTF32_BE}


@dataclass
class Sheet:
    rows: list[list[str]]
    top: int  # the index of the header row, or of the lower of two
    delimiter: str
    newline: str
    encoding: str
    prefix: str  # a byte-order mark, and Excel's "sep=" line
    upper: list[str] = field(default_factory=list)  # the upper of two header rows
    is_workbook: bool = False
    notes: list[str] = field(default_factory=list)  # for the instructor, on how it was read

    @property
    def header(self) -> list[str]:
        """The title of each column. A cell that is merged over both rows has it in the upper."""
        pairs = zip_longest(self.rows[self.top], self.upper, fillvalue="")
        return [lower.strip() or upper for lower, upper in pairs]

    @property
    def headings(self) -> list[str]:
        """What stands above each title. A merged cell has its text in its first column."""
        headings = [""]
        for column in range(len(self.header)):
            headings.append(cell_at(self.upper, column) or headings[-1])
        return headings[1:]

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
        """A workbook's text stays text: in CSV, a spreadsheet would run =1+1 as a formula."""
        rows = [[*map(as_text, row)] for row in self.rows] if self.is_workbook else self.rows
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline).writerows(rows)
        return (self.prefix + text.getvalue()).encode(self.encoding, "surrogateescape")


def is_canvas(sheet: Sheet) -> bool:
    return "ID" in sheet.header[1:3] and "Section" in sheet.header


def cell_at(row: list[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def number_in(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else None


def put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def read_sheet(path: Path, words: Collection[str]) -> Sheet:
    """`words`, such as students' names, show the right code page and a workbook's right sheet."""
    if not path.is_file():
        raise UsageError(f"There is no file {path}: check the path.")
    if path.stat().st_size > MAX_SHEET_MB << 20:
        raise UsageError(f"{path} is over {MAX_SHEET_MB} MB: export only this course's students.")
    data = path.read_bytes()
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        sheet = _workbook_sheet(path, words)
    else:
        sheet = _csv_sheet(path, data, words)
    filled = [sum(bool(cell.strip()) for cell in row) for row in sheet.rows]
    if not any(filled):
        raise UsageError(f"{path} is empty: export the gradebook again.")
    # A title above the header has few cells.
    sheet.top = next(k for k, count in enumerate(filled) if count > max(filled) / 2)
    if _has_lower_header_row(sheet):
        sheet.top += 1
        sheet.upper = [cell.strip() for cell in sheet.rows[sheet.top - 1]]
    elif sheet.top and any(map(str.strip, (above := sheet.rows[sheet.top - 1])[1:])):
        sheet.upper = [cell.strip() for cell in above]
    elif sheet.top and names_the_student(cell_at(above, 0)):
        sheet.upper = [cell_at(above, 0)]
    return sheet


def _has_lower_header_row(sheet: Sheet) -> bool:
    """The next row has titles for the students' columns, or has titles for all but those."""
    header = sheet.header
    lower = [cell.strip() for row in sheet.rows[sheet.top + 1 : sheet.top + 2] for cell in row]
    students = [k for k, title in enumerate(header) if names_the_student(title)]
    if is_canvas(sheet) or not any(char.isalpha() for cell in lower for char in cell):
        return False
    if students and not any(cell_at(lower, k) for k in students):
        return True
    return any(
        names_the_student(cell) and not is_only_a_number(cell)
        for k, cell in enumerate(lower)
        if k == 0 or k in students or not cell_at(header, k)
    )


def _workbook_sheet(path: Path, words: Collection[str]) -> Sheet:
    """The visible sheet that has most of `words`, or the first of several such."""
    sheets, wanted = visible_sheets(path), {word.casefold() for word in words} - {""}
    sheets = {name: rows for name, rows in sheets.items() if any(map(any, rows))}
    if not sheets:
        raise UsageError(f"{path} has no visible sheet with a table: export the gradebook again.")

    def words_found(name: str) -> int:
        cells = {cell.strip().casefold() for row in sheets[name] for cell in row}
        return len(wanted & cells.union(*map(str.split, cells)))

    name = max(sheets, key=words_found)
    note = f'The sheet "{name}" of the workbook was used.'
    if others := ", ".join(f'"{other}"' for other in sheets if other != name):
        note += f" To fill another one ({others}), save that sheet as a file of its own."
    return Sheet(sheets[name], 0, ",", "\r\n", "utf-8", "", is_workbook=True, notes=[note])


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

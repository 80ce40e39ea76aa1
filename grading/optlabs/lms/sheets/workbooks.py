"""Reading the visible sheets of a workbook as text.

python-calamine reads the values. It builds the whole grid at once and drops the number formats, so
the XML of xlsx and ods files is scanned first, for the grid's size and for leading zeros.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from optlabs.core.errors import UsageError
from optlabs.submissions.files import ZIP_ERRORS

MAX_CELLS = 1_000_000  # of one sheet, from A1 to its last filled row and column
MAX_UNPACKED_MB = 50


@dataclass
class _Grid:
    height: int = 0
    width: int = 0
    digits: dict[tuple[int, int], int] = field(default_factory=dict)  # of numbers shown as 007

    def add(self, row: int, column: int, digits: int = 0) -> None:
        """Note a filled cell. Rows and columns are counted from 0."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MAX_CELLS:
            raise _TooLargeError(f"row {self.height} and column {self.width}")
        if digits:
            self.digits[row, column] = digits


class _TooLargeError(Exception):
    pass


def visible_sheets(path: Path) -> dict[str, list[list[str]]]:
    """The rows of each sheet that is not hidden, by its name."""
    from python_calamine import CalamineError, SheetTypeEnum, SheetVisibleEnum, load_workbook

    try:
        grids, sheets = _scan(path) if zipfile.is_zipfile(path) else {}, {}
        with path.open("rb") as file:
            book = load_workbook(file)
            for each in book.sheets_metadata:
                if (each.typ, each.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
                    sheet, grid = book.get_sheet_by_name(each.name), grids.get(each.name, _Grid())
                    grid.add(*(sheet.end or (0, 0)))  # an xls file is not scanned
                    top, left = sheet.start or (0, 0)
                    sheets[each.name] = [
                        [_text(v, grid.digits.get((r, c), 0)) for c, v in enumerate(row, left)]
                        for r, row in enumerate(sheet.to_python(), top)
                    ]
    except _TooLargeError as error:
        raise UsageError(
            f"{path} has a sheet that reaches to {error}, which is over {MAX_CELLS:,} cells. "
            "Delete the stray cells far from the table, or copy the table into a new file."
        ) from None
    except (CalamineError, expat.ExpatError, KeyError, *ZIP_ERRORS) as error:
        raise UsageError(
            f"{path} cannot be read as a workbook ({error}): save it as CSV."
        ) from None
    return sheets


def _text(value: object, digits: int) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        text = str(int(value))  # a long id must not become 1e+15
    return text.zfill(digits) if text.isdigit() else text


def _scan(path: Path) -> dict[str, _Grid]:
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_MB << 20:
            raise UsageError(
                f"{path} unpacks to over {MAX_UNPACKED_MB} MB: save the one sheet as CSV."
            )
        if "content.xml" in archive.namelist():
            return _scan_ods(archive)
        return _scan_xlsx(archive) if "xl/workbook.xml" in archive.namelist() else {}


def _scan_xlsx(archive: zipfile.ZipFile) -> dict[str, _Grid]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    files = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    digits, grids = _xlsx_digits(archive), {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        if sheet.get("state", "visible") != "visible":
            continue
        grid = grids[sheet.get("name", "")] = _Grid()
        row = -1
        for line in _elements(archive, files[_attribute(sheet, "id")], "row"):
            row, column = int(line.get("r", row + 2)) - 1, -1
            for cell in line:
                column += 1
                if place := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "").upper()):
                    letters = enumerate(reversed(place[1]))
                    column = sum((ord(letter) - 64) * 26**k for k, letter in letters) - 1
                    row = int(place[2]) - 1
                if len(cell):
                    is_number = cell.get("t", "n") == "n"
                    grid.add(row, column, digits.get(cell.get("s", "0"), 0) if is_number else 0)
    return grids


def _xlsx_digits(archive: zipfile.ZipFile) -> dict[str, int]:
    """For each cell style with a format such as 000000, the number of digits that it shows."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    codes = {
        each.get("numFmtId"): each.get("formatCode", "").partition(";")[0]
        for each in _elements(archive, "xl/styles.xml", "numFmt")
    }
    return {
        str(k): len(code)
        for styles in _elements(archive, "xl/styles.xml", "cellXfs")
        for k, style in enumerate(styles)
        if re.fullmatch("0{2,40}", code := codes.get(style.get("numFmtId"), ""))
    }


def _scan_ods(archive: zipfile.ZipFile) -> dict[str, _Grid]:
    """A cell has its text as it is shown. Equal rows and cells are stored once, with a count."""
    grids, grid, row = {}, _Grid(), 0
    for element in _elements(archive, "content.xml", "table-row", "table"):
        if _local(element.tag) == "table":
            grids[_attribute(element, "name")], grid, row = grid, _Grid(), 0
            continue
        rows, column = int(_attribute(element, "number-rows-repeated") or 1), 0
        for cell in element:
            columns = int(_attribute(cell, "number-columns-repeated") or 1)
            shown = "".join(cell.itertext()).strip()
            if shown or _attribute(cell, "value-type"):
                grid.add(row + rows - 1, column + columns - 1)
            if re.fullmatch(r"0\d{1,39}", shown):
                for place in product(range(row, row + rows), range(column, column + columns)):
                    grid.digits[place] = len(shown)
            column += columns
        row += rows
    return grids


def _elements(archive: zipfile.ZipFile, name: str, *tags: str) -> Iterator[Element]:
    """Each element with one of the tags, with any prefix. It is emptied once it has been used."""
    parser, builder, complete = expat.ParserCreate(), TreeBuilder(), list[Element]()
    parser.StartElementHandler, parser.CharacterDataHandler = builder.start, builder.data
    parser.EndElementHandler = lambda tag: complete.append(builder.end(tag))
    with archive.open(name) as file:
        while data := file.read(1 << 16):
            parser.Parse(data)
            for element in (each for each in complete if _local(each.tag) in tags):
                yield element
                element.clear()
            complete.clear()


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if _local(key) == name), "")


def _local(name: str) -> str:
    return name.rpartition(":")[2]

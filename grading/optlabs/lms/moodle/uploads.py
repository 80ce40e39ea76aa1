"""Making a filled sheet one that Moodle takes whole, and saying how to upload it."""

import html
import re
from collections.abc import Collection, Mapping

from optlabs.core.errors import UsageError
from optlabs.course.marks import Mark
from optlabs.lms.moodle.worksheet import HEADERS, Worksheet
from optlabs.lms.sheets.sheet import Sheet, cell_at, number_in, put
from optlabs.lms.upload_notes import worksheet_notes
from optlabs.reports.spreadsheet import as_text

MARK_COLUMN = re.compile(r" \((?:Real|Значение)\)$")
MARKS_FIRST = (
    "Upload the marks before the feedback zip: after the zip, Moodle may skip them as out of date."
)
_UPLOAD = (
    'In Moodle choose "Upload grading worksheet", and tick "Allow updating records that have been '
    'modified more recently in Moodle than in the spreadsheet", or Moodle skips marks silently.'
)
_UPLOAD_IN_RUSSIAN = (
    'In Moodle choose "Загрузить ведомость с оценками", and tick "Разрешить обновление записей..." '
    '("Allow updating records..."), or Moodle skips marks silently.'
)


def is_moodle_gradebook(sheet: Sheet) -> bool:
    """In any language, its last column is the time of the export."""
    times = {cell_at(row, len(sheet.header) - 1) for row in sheet.body}
    is_stamped = len(times) == 1 and re.fullmatch(r"\d{10}", times.pop())
    return bool(is_stamped) or any(map(MARK_COLUMN.search, sheet.header))


def decimal_mark(sheet: Sheet, asked: str | None) -> str:
    """Moodle in English stores 71,4 as 71."""
    is_english = "Identifier" in sheet.header and Worksheet(sheet).rows
    if not (is_english or any(title.endswith(" (Real)") for title in sheet.header)):
        return asked or sheet.decimal
    if asked == ",":
        raise UsageError("Moodle in English drops what follows a comma: leave out --decimal.")
    return "."


def prepare_upload(
    sheet: Sheet,
    filled: Mapping[int, Mapping[int, Mark]],
    decimal: str,
    comments: bool,
    own_comments: Collection[str],
) -> list[str]:
    """`filled` has the marks written, by column and row. Returns lines for the instructor.

    `own_comments` are those of earlier exports, which may be replaced.
    """
    worksheet = Worksheet(sheet)
    if comments and "comments" not in worksheet.columns:
        raise UsageError(
            "--comments needs a worksheet of Moodle's, in English or Russian, "
            "of an assignment that has feedback comments enabled."
        )
    if not (worksheet.rows or is_moodle_gradebook(sheet)):
        return []
    sheet.rows, sheet.top = [sheet.rows[sheet.top], *sheet.body], 0
    width = max(map(len, sheet.rows))
    for row in sheet.rows:
        row[:] = [*map(as_text, row), *[""] * (width - len(row))]
    lines = []
    if sheet.delimiter != "," or sheet.encoding != "utf-8" or "sep=" in sheet.prefix:
        sheet.prefix = sheet.prefix.partition("sep=")[0]
        lines.append(
            f"The sheet was saved again after Moodle made it. On upload choose the separator "
            f"{sheet.delimiter!r} and the encoding {sheet.encoding}."
        )
    if not worksheet.rows:
        for column in filled:
            for row in (row for row in sheet.body if number_in(cell_at(row, column)) is not None):
                row[column] = re.sub("[.,]", decimal, row[column])
        return [
            *lines,
            "Import it under Grades. Map the email column to the email address, and only the "
            "filled columns to their grade items.",
            'Leave "Force import" off, so that Moodle protects marks newer than the sheet.',
            "These marks become overrides: the assignment's worksheet can no longer change them.",
        ]
    [(column, marks)] = filled.items()
    lines += _clear_other_marks(sheet, column, marks)
    lines += worksheet_notes(sheet, worksheet, marks)
    lines += _comments(sheet, worksheet, marks if comments else {}, own_comments)
    if worksheet.is_known_language and "graded" not in worksheet.columns:
        lines.append(f'Moodle needs the column "{HEADERS["graded"][0]}": use a whole worksheet.')
    is_russian = HEADERS["identifier"][1] in sheet.header
    return [*lines, _UPLOAD_IN_RUSSIAN if is_russian else _UPLOAD, MARKS_FIRST]


def _clear_other_marks(sheet: Sheet, column: int, ours: Mapping[int, Mark]) -> list[str]:
    """Moodle skips an empty cell. It stores a filled one, even over a colleague's newer mark."""
    others = [row for k, row in enumerate(sheet.body) if k not in ours and row[column].strip()]
    for row in others:
        row[column] = ""
    kept = f"Marks that optlabs did not give stay as they are in Moodle: {len(others)}."
    return [f"{kept} Their cells are empty in the copy."] if others else []


def _comments(
    sheet: Sheet, worksheet: Worksheet, marks: Mapping[int, Mark], own: Collection[str]
) -> list[str]:
    """An uploaded cell replaces the comment, and a downloaded one has lost its markup.

    So the column goes back only if it holds nobody else's comment, and only with the rows that
    get a comment.
    """
    column, body = worksheet.columns.get("comments"), sheet.body
    if column is None:
        advice = "Delete any column of feedback comments: uploading it flattens or erases them."
        return [] if worksheet.is_known_language else [advice]
    commented = [
        row.person.name
        for row in worksheet.rows
        if row.index in marks
        and cell_at(body[row.index], column) not in ("", marks[row.index].remark, *own)
    ]
    if marks and not commented:
        for index, mark in marks.items():
            put(body[index], column, html.escape(mark.remark, quote=False))
        sheet.rows[1:] = [body[index] for index in sorted(marks)]
        return []
    for row in sheet.rows:
        del row[column]
    if commented:
        return [
            f"No comments were added, since that would replace those for {', '.join(commented)}."
        ]
    return []

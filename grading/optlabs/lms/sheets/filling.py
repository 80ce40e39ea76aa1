"""Writing one lab's marks into an instructor's sheet. No other cell is touched."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.export.memory import load_exported
from optlabs.course.folder import Course
from optlabs.course.marks import Mark
from optlabs.course.people.names import Key, unordered_key
from optlabs.lms.incoming.submissions import UNSUBMITTED
from optlabs.lms.moodle.submission_status import DRAFT, REOPENED, SUBMITTED
from optlabs.lms.moodle.uploads import MARK_COLUMN, is_moodle_gradebook
from optlabs.lms.moodle.worksheet import Worksheet, WorksheetRow
from optlabs.lms.sheets.maximum import check_fit
from optlabs.lms.sheets.numbers import mark_text, same_mark, shows
from optlabs.lms.sheets.sheet import Sheet, cell_at, is_canvas, number_in, put
from optlabs.lms.sheets.student_rows import place_marks
from optlabs.reports.pages.standing import number

GRADE_HEADERS = ("grade", "оценка", "bewertung", "note", "calificación", "score", "mark", "балл")


@dataclass
class Filled:
    column: int
    warnings: list[str] = field(default_factory=list)
    marks: dict[int, Mark] = field(default_factory=dict)  # those written, by row of the body
    students: set[str] = field(default_factory=set)  # all who have a mark and a row
    cells: dict[str, list[str]] = field(default_factory=dict)  # by student: replaced, then written


def fill(
    sheet: Sheet,
    lab: Lab,
    marks: Sequence[Mark],
    wanted: str | None,
    alone: bool,
    decimal: str,
    course: Course | None = None,
) -> Filled:
    """`alone` says that no other lab goes into this sheet, so a column named Grade will do."""
    worksheet, body = Worksheet(sheet), sheet.body
    if worksheet.rows and belongs(worksheet, marks) is False:
        raise UsageError(
            f"This is not the worksheet of the assignment from which {lab.name} was imported: "
            "it has other participants or groups. Download that assignment's worksheet"
            + ("." if worksheet.is_known_language else ", in English or Russian.")
        )
    is_from_lms = bool(sheet_lms(sheet, worksheet))
    column = _column(sheet, lab, wanted, alone, is_from_lms)
    placement = place_marks(sheet, lab, marks, course)
    filled = Filled(column, warnings=[*placement.warnings])
    listed = {row.index: row for row in worksheet.rows}
    earlier = load_exported(course, lab).cells if course and is_from_lms else {}
    for index, mark in placement.owners.items():
        row, old, text = listed.get(index), cell_at(body[index], column), mark_text(mark, decimal)
        if row and not worksheet.scale:  # a grade such as 4,5 is a number here
            text = number(number_in(text), decimal) or text
        if text and row and _is_unsubmitted(row, mark):
            why = f"{UNSUBMITTED[row.status.state]}. To mark it, import with --sheet and --drafts."
            filled.warnings.append(f"Left blank: {mark.student}. {why}")
            text = ""
        if text:
            filled.students.add(mark.student)
        remarks = _why_cell_stays(old, text, earlier.get(mark.student, ()))
        if text and not remarks:
            put(body[index], column, text)
            filled.marks[index] = mark
            filled.cells.setdefault(mark.student, []).extend([old, text])
            remarks += _moodle_doubts(row, mark) if row else []
            filled.warnings += [placement.doubts[index]] if index in placement.doubts else []
            if old.strip("-") and not same_mark(old, text):
                remarks.append(f"had {old} in the sheet, and now has {text}.")
        filled.warnings += [f"{mark.student} {remark}" for remark in remarks]
    if written := [*filled.marks.values()]:
        filled.warnings += check_fit(sheet, worksheet, column, lab, written)
    filled.warnings += _newer_work(listed, filled.marks, placement.idle)
    if placement.idle:
        filled.warnings.append(
            f"Rows without a submission of {lab.name}, which get no mark: {len(placement.idle)}."
        )
    filled.warnings = [*dict.fromkeys(filled.warnings)]  # a group's are listed once
    return filled


def sheet_lms(sheet: Sheet, worksheet: Worksheet) -> str:
    """The LMS that made the sheet, or "" for a sheet of the instructor's own."""
    if worksheet.rows or is_moodle_gradebook(sheet):
        return "moodle"
    return "canvas" if is_canvas(sheet) else ""


def _why_cell_stays(cell: str, text: str, earlier: Sequence[str]) -> list[str]:
    """`text` is our mark. `earlier` has the marks that we have replaced or written in the LMS."""
    if cell.upper() == "EX":
        return ["is excused in the sheet, and stays so."]
    if not cell.strip("-"):
        return []
    if not text:
        return [f"gets no mark here, and keeps the sheet's {cell}."]
    is_ours_unchanged = earlier and same_mark(earlier[-1], text)
    if is_ours_unchanged and not any(shows(cell, known) for known in earlier):
        return [
            f"keeps {cell}, which was entered in the LMS after you exported {text}. "
            "To replace it, empty that cell of the sheet and export again."
        ]
    return []


def belongs(worksheet: Worksheet, marks: Sequence[Mark]) -> bool | None:
    """Whether it is of the assignment that the work came from. None if none came from Moodle."""
    people = [mark.person for mark in marks if mark.person.lms == "moodle" and mark.person.number]
    return any(worksheet.rows_of(people)) if people else None


def _is_unsubmitted(row: WorksheetRow, mark: Mark) -> bool:
    """The worksheet may be seen here first, or be newer than the import."""
    is_from_moodle = mark.person.lms == "moodle" and (mark.person.work or not mark.person.absent)
    is_open = row.status.state in (DRAFT, REOPENED)
    return bool(is_from_moodle and is_open and not mark.person.counts_unsubmitted)


def _moodle_doubts(row: WorksheetRow, mark: Mark) -> list[str]:
    doubts = []
    if not row.can_change:
        doubts.append(
            "has a locked or overridden mark, so Moodle will skip this one: unlock it there."
        )
    is_late = row.late and row.late.start and row.status.state != REOPENED
    if row.late and bool(is_late) != mark.person.late and not mark.person.absent:
        now = "late" if is_late else "on time"
        doubts.append(f"is {now} by this worksheet. For that to count, import with it as --sheet.")
    return doubts


def _newer_work(
    listed: dict[int, WorksheetRow], marks: dict[int, Mark], idle: set[int]
) -> list[str]:
    """What Moodle has received since the import. A shift that all share is another time zone."""
    shifts = {
        k: moment - datetime.fromisoformat(mark.person.modified)
        for k, mark in marks.items()
        if k in listed and (moment := listed[k].modified) and mark.person.modified
    }
    usual = min(shifts.values(), key=abs, default=None)
    is_zone = len(shifts) > 1 and usual is not None and not usual % timedelta(minutes=15)
    changed = {k for k, shift in shifts.items() if shift and not (is_zone and shift == usual)}
    missing = {k for k, row in listed.items() if k in idle and row.status.state == SUBMITTED}
    return [
        f"{row.person.name} (participant {row.person.number}) has a submission in Moodle that the "
        "course lacks. Unless you dropped it, download the work again and import it."
        for k, row in listed.items()
        if k in changed | missing
    ]


def _column(sheet: Sheet, lab: Lab, wanted: str | None, alone: bool, is_from_lms: bool) -> int:
    """The column for the lab's marks. A sheet of the instructor's own gets a new one if need be."""
    header = sheet.header

    def bare(title: str) -> Key:  # "Assignment: interval (Real)", "interval (4711)"
        return unordered_key(re.sub(r"\s*\([^()]*\)$", "", title).rpartition(":")[2])

    # An item of Moodle's may have columns for a percentage and for feedback too.
    items = [k for k, title in enumerate(header) if MARK_COLUMN.search(title)]
    items = items if items and is_moodle_gradebook(sheet) else [*range(len(header))]
    names = [bare(wanted)] if wanted else [bare(lab.name), bare(lab.title)]
    named = [k for k in items if bare(header[k]) in names]
    # In a header of two rows, the lab's name may stand above "Date" and "Mark".
    below = [k for k, heading in enumerate(sheet.headings) if bare(heading) in names]
    below = [k for k in below if header[k].casefold() in GRADE_HEADERS] or below
    if wanted:
        matches = [k for k, title in enumerate(header) if title == wanted.strip()] or below or named
    else:
        general = [k for k in items if alone and header[k].casefold() in GRADE_HEADERS]
        matches = named or below or general
    if len(matches) == 1:
        return matches[0]
    if matches or wanted or is_from_lms:
        raise UsageError(
            f"Cannot tell which column is for {wanted or lab.name}. Add --lab {lab.name} and "
            f"--column with one of: {', '.join(repr(header[k]) for k in items)}."
        )
    width = max(map(len, sheet.rows))
    for row in sheet.body:
        put(row, width, "")
    put(sheet.rows[sheet.top], width, lab.name)
    return width

"""Writing one lab's marks into an instructor's sheet. No other cell is touched."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.people.names import Key, name_key, unordered_key
from optlabs.lms.incoming.submissions import UNSUBMITTED
from optlabs.lms.moodle.submission_status import DRAFT, REOPENED, SUBMITTED
from optlabs.lms.moodle.uploads import MARK_COLUMN, is_moodle_gradebook
from optlabs.lms.moodle.worksheet import Worksheet, WorksheetRow
from optlabs.lms.sheets.numbers import Mark, number
from optlabs.lms.sheets.sheet import Sheet, cell_at, number_in, put
from optlabs.lms.sheets.student_rows import find_rows, is_canvas

GRADE_HEADERS = ("grade", "оценка", "bewertung", "note", "calificación", "score", "mark", "балл")
_USUAL_MAXIMUM = 100  # of an item in Moodle


@dataclass
class Filled:
    column: str
    count: int = 0
    warnings: list[str] = field(default_factory=list)
    marks: dict[int, Mark] = field(default_factory=dict)  # those written, by row of the body


def fill(
    sheet: Sheet,
    lab: Lab,
    marks: Sequence[Mark],
    wanted: str | None,
    alone: bool,
    decimal: str,
    is_scaled: bool = False,
) -> Filled:
    """`alone` says that no other lab goes into this sheet, so a column named Grade will do."""
    worksheet, body = Worksheet(sheet), sheet.body
    if worksheet.rows and belongs(worksheet, marks) is False:
        raise UsageError(
            f"This is not the worksheet of the assignment from which {lab.name} was imported: "
            "its participants or groups are others. Download that assignment's worksheet"
            + ("." if worksheet.is_known_language else ", in English or Russian.")
        )
    is_from_lms = bool(worksheet.rows) or is_canvas(sheet) or is_moodle_gradebook(sheet)
    column = _column(sheet, lab, wanted, alone, is_from_lms)
    filled, listed = Filled(sheet.header[column]), {row.index: row for row in worksheet.rows}
    places = find_rows(sheet, worksheet, marks)
    for index, mark in _owners(marks, places, worksheet, lab, filled.warnings).items():
        row, old = listed.get(index), cell_at(body[index], column)
        score, remarks = number(mark.score, decimal), []
        if score and row and _is_unsubmitted(row, mark):
            why = f"{UNSUBMITTED[row.status.state]}. To mark it, import with --sheet and --drafts."
            filled.warnings.append(f"Left blank: {mark.student}. {why}")
            score = ""
        if old.upper() == "EX":
            remarks.append("is excused in the sheet, and stays so.")
        elif score:
            put(body[index], column, score)
            filled.marks[index] = mark
            remarks += _moodle_doubts(row, mark) if row else []
            remarks += _canvas_doubts(body[index], mark) if is_canvas(sheet) else []
            if old.strip("-") and number_in(old) != number_in(score):
                remarks.append(f"had {old} in the sheet, and now has {score}.")
        elif old.strip("-"):
            remarks.append(f"gets no mark here, and keeps the sheet's {old}.")
        filled.warnings += [f"{mark.student} {remark}" for remark in remarks]
    filled.count = len(filled.marks)
    if filled.marks:
        filled.warnings += _check_scale(sheet, worksheet, column, lab, filled, is_scaled)
    service = ("Points Possible", "") if is_canvas(sheet) else ()
    students = {k for k, row in enumerate(body) if cell_at(row, 0) not in service}
    idle = students.difference(*places)
    filled.warnings += _newer_work(listed, filled.marks, idle)
    if idle:
        filled.warnings.append(
            f"Rows without a submission of {lab.name}, left as they were: {len(idle)}."
        )
    filled.warnings = [*dict.fromkeys(filled.warnings)]  # a group's stand once
    return filled


def belongs(worksheet: Worksheet, marks: Sequence[Mark]) -> bool | None:
    """Whether it is of the assignment that the work came from. None if none came from Moodle."""
    people = [mark.person for mark in marks if mark.person.lms == "moodle" and mark.person.number]
    return any(worksheet.rows_of(people)) if people else None


def _owners(
    marks: Sequence[Mark],
    places: list[set[int]],
    worksheet: Worksheet,
    lab: Lab,
    warnings: list[str],
) -> dict[int, Mark]:
    """The rows that exactly one mark claims. Only a group may claim several."""

    def is_clear(mark: Mark, rows: set[int]) -> bool:
        is_group = worksheet.has_groups and mark.person.lms == "moodle"
        return len(rows) == 1 or is_group

    claims = Counter(k for mark, rows in zip(marks, places) if is_clear(mark, rows) for k in rows)
    owners = {}
    for mark, rows in zip(marks, places):
        if rows and is_clear(mark, rows) and all(claims[k] == 1 for k in rows):
            owners.update(dict.fromkeys(rows, mark))
        elif mark.score is not None:
            why = "the match is ambiguous" if rows else "no row matches"
            is_nameless = mark.person.lms == "moodle" and not (mark.email or worksheet.rows)
            fix = " Import with --sheet, which gives emails and groups." if is_nameless else ""
            warnings.append(
                f"Unmatched: {mark.student} ({mark.score:g} in {lab.name}): {why}.{fix}"
            )
    return owners


def _is_unsubmitted(row: WorksheetRow, mark: Mark) -> bool:
    """The worksheet may be seen here first, or be newer than the import."""
    is_from_moodle = mark.person.lms == "moodle" and (mark.person.work or not mark.person.absent)
    is_open = row.status.state in (DRAFT, REOPENED)
    return bool(is_from_moodle and is_open and not mark.person.counts_unsubmitted)


def _moodle_doubts(row: WorksheetRow, mark: Mark) -> list[str]:
    doubts = []
    if not row.can_change:
        doubts.append(
            "has a locked or overridden mark, so Moodle will skip this one: free it there."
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


def _canvas_doubts(row: list[str], mark: Mark) -> list[str]:
    """A group's file has the group's name and one member's id."""
    letters = [sorted("".join(name_key(name))) for name in (mark.person.name, row[0], str(row[:2]))]
    if mark.person.lms != "canvas" or letters[0] in letters[1:]:
        return []
    return [
        f"is {row[0]} in the sheet. If {mark.person.name} is a group, only this member's row "
        "is filled: import again with the export of the group set as --sheet."
    ]


def _column(sheet: Sheet, lab: Lab, wanted: str | None, alone: bool, is_from_lms: bool) -> int:
    header = sheet.header

    def bare(title: str) -> Key:  # "Assignment: interval (Real)", "interval (4711)"
        return unordered_key(re.sub(r"\s*\([^()]*\)$", "", title).rpartition(":")[2])

    # An item of Moodle's may have columns for a percentage and for feedback too.
    items = [k for k, title in enumerate(header) if MARK_COLUMN.search(title)]
    items = items if items and is_moodle_gradebook(sheet) else [*range(len(header))]
    if wanted:
        guesses = [[k for k, title in enumerate(header) if title == wanted.strip()]]
        guesses.append([k for k in items if bare(header[k]) == bare(wanted)])
    else:
        guesses = [[k for k in items if bare(header[k]) in (bare(lab.name), bare(lab.title))]]
        guesses.append([k for k in items if alone and header[k].casefold() in GRADE_HEADERS])
    matches = next(filter(None, guesses), [])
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


def _check_scale(
    sheet: Sheet, worksheet: Worksheet, column: int, lab: Lab, filled: Filled, is_scaled: bool
) -> list[str]:
    """Moodle skips a mark over its maximum, or refuses the whole file. Canvas allows a bonus."""
    marks = [*filled.marks.values()]
    best, out_of = max(mark.score or 0 for mark in marks), marks[0].out_of
    possible = (row for row in sheet.body if cell_at(row, 0) == "Points Possible")
    maximum = next((number_in(cell_at(row, column)) for row in possible), None)
    is_moodle = bool(worksheet.rows) or is_moodle_gradebook(sheet)
    if worksheet.rows:
        maximum = worksheet.rows[0].person.maximum
    elif is_moodle and not is_scaled:  # a gradebook does not show it
        maximum = marks[0].person.maximum
        if maximum is None and best > _USUAL_MAXIMUM:
            raise UsageError(
                f"Moodle refuses the whole file if {best:g} is over the maximum of "
                f'"{filled.column}". Give that maximum, as in --out-of {_USUAL_MAXIMUM}.'
            )
    if maximum is None:
        return []
    scales = f"{lab.name} is out of {out_of:g} and the sheet out of {maximum:g}"
    if best > maximum and (is_moodle or maximum < out_of):
        fix = f"add --out-of {maximum:g}" if maximum != out_of else "take off the extra credit"
        raise UsageError(f"{scales}, which {best:g} exceeds: {fix}.")
    return [f"{scales}. To scale the marks, add --out-of {maximum:g}."] if maximum != out_of else []

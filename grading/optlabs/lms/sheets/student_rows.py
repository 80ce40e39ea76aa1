"""Finding each mark's row in an instructor's sheet."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.marks import Mark
from optlabs.course.people.names import Key, unordered_key
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.sheet import Sheet, cell_at

_ID_HEADER = re.compile(r"\bid|id\b|number|login|user|student|номер|логин|студент", re.IGNORECASE)


def is_canvas(sheet: Sheet) -> bool:
    return "ID" in sheet.header[1:3] and "Section" in sheet.header


@dataclass
class Placement:
    """Rows go by their index in the sheet's body."""

    owners: dict[int, Mark] = field(default_factory=dict)  # the rows that certainly have a mark
    idle: set[int] = field(default_factory=set)  # students' rows that no mark or warning concerns
    warnings: list[str] = field(default_factory=list)


def place_marks(
    sheet: Sheet, lab: Lab, marks: Sequence[Mark], course: Course | None = None
) -> Placement:
    """The row of each mark. `course` adds the students who have no mark, such as namesakes."""
    worksheet = Worksheet(sheet)
    places = find_rows(sheet, worksheet, marks)
    service = ("Points Possible", "") if is_canvas(sheet) else ()
    students = {k for k, row in enumerate(sheet.body) if cell_at(row, 0) not in service}
    placement = Placement(idle=students.difference(*places))
    clear = [
        rows if len(rows) == 1 or (worksheet.has_groups and mark.person.lms == "moodle") else set()
        for mark, rows in zip(marks, places)
    ]
    claims = Counter(k for rows in clear for k in rows)
    for mark, rows, own in zip(marks, places, clear):
        if own and all(claims[k] == 1 for k in own):
            placement.owners.update(dict.fromkeys(own, mark))
        elif mark.score is not None:
            why = "the match is ambiguous" if rows else "no row matches"
            placement.warnings.append(
                f"Unmatched: {mark.student} ({mark.score:g} in {lab.name}): {why}."
            )
    return placement


def find_rows(sheet: Sheet, worksheet: Worksheet, marks: Sequence[Mark]) -> list[set[int]]:
    """For each mark, the rows of the body that may be its own: for a group, all of them."""
    body, by_name = sheet.body, _rows_by_name(sheet)
    emails = [{cell.strip().casefold() for cell in row if "@" in cell} for row in body]
    listed = worksheet.rows_of([mark.person for mark in marks])
    canvas_ids = [cell_at(row, sheet.header.index("ID")) for row in body if is_canvas(sheet)]

    def by_contact(mark: Mark) -> set[int]:
        keys = (mark.email, mark.student, mark.person.name)
        rows = next(filter(None, (by_name.get(unordered_key(key)) for key in keys)), set())
        # A row with another address is a namesake's.
        return {
            k for k in rows if not (mark.email and emails[k]) or mark.email.casefold() in emails[k]
        }

    def find(mark: Mark, in_worksheet: set[int]) -> set[int]:
        person = mark.person
        if worksheet.rows and person.lms == "moodle" and (person.number or worksheet.has_groups):
            return in_worksheet
        if canvas_ids and person.lms == "canvas" and person.number:
            return {k for k, found in enumerate(canvas_ids) if found == person.number}
        return by_contact(mark)

    return [find(mark, {row.index for row in rows}) for mark, rows in zip(marks, listed)]


def _rows_by_name(sheet: Sheet) -> dict[Key, set[int]]:
    """The rows in which each id, email address or name stands, whole or over two cells."""
    id_columns = {0, *(k for k, title in enumerate(sheet.header) if _ID_HEADER.search(title))}
    index = defaultdict(set)
    for position, row in enumerate(sheet.body):
        # A number is an id only in a column of ids; elsewhere it is a mark.
        cells = [c for k, c in enumerate(row) if k in id_columns or re.search(r"[^\W\d]", c)]
        logins = [cell.partition("@")[0] for cell in cells if "@" in cell]
        for text in (*cells, *logins, *map(" ".join, zip(cells, cells[1:]))):
            index[unordered_key(text)].add(position)
    index.pop((), None)
    return index

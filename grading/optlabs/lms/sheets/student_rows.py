"""Finding each mark's row in an instructor's sheet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.marks import Mark
from optlabs.course.people.clues import (
    clues,
    id_clues,
    identity_of,
    is_group_work,
    known_people,
    name_clues,
    only,
)
from optlabs.course.people.matching import Clue, Identity, match
from optlabs.course.people.names import letters_of, name_key
from optlabs.course.people.roster import Roster, dropped_students, load_roster
from optlabs.lms.moodle.uploads import is_moodle_gradebook
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets import student_columns
from optlabs.lms.sheets.sheet import Sheet, cell_at, is_canvas

_NAMES_SHOWN = 5
_MOST_PARTS_OF_A_NAME = 3


@dataclass
class Placement:
    """Rows go by their index in the sheet's body."""

    owners: dict[int, Mark] = field(default_factory=dict)  # the rows that certainly have a mark
    idle: set[int] = field(default_factory=set)  # students' rows that no mark or warning concerns
    warnings: list[str] = field(default_factory=list)
    doubts: dict[int, str] = field(default_factory=dict)  # to show if that row is filled


def place_marks(
    sheet: Sheet, lab: Lab, marks: Sequence[Mark], course: Course | None = None
) -> Placement:
    """The row of each mark. `course` adds the students who have no mark, such as namesakes."""
    worksheet, roster = Worksheet(sheet), load_roster(course, lab) if course else {}
    left_out = dropped_students(course) if course else set()
    left_out |= {student for student, person in roster.items() if person.is_set_aside}
    known = _students(marks, known_people(course, lab) if course else {}, worksheet)
    columns, notes = ([], []) if worksheet.rows else _student_columns(sheet, known)
    rows = _worksheet_rows(worksheet) if worksheet.rows else _sheet_rows(sheet, columns)
    # A group that was imported without its worksheet has no members yet, and takes its rows here.
    teams = [m for m in marks if is_group_work(m.person, worksheet.has_groups)]
    by_student = {mark.student: mark for mark in marks if mark not in teams}
    placement = Placement(idle=set(rows), warnings=[*sheet.notes, *notes])
    doubtful, taken = set(), set()
    for index, result in match(rows, {s: known[s] for s in known.keys() - _ids(teams)}).items():
        if result.candidates & {*by_student, *left_out}:
            taken.add(index)
        if result.candidates & by_student.keys():
            placement.idle.remove(index)
            doubtful |= result.candidates
        if result.found in by_student:
            placement.owners[index] = by_student[result.found]
    for index in _with_another_id(sheet, columns, placement.owners, known):
        del placement.owners[index]
    for mark, members in zip(teams, worksheet.rows_of([mark.person for mark in teams])):
        free = [row.index for row in members if row.index not in taken and not mark.person.is_group]
        placement.owners |= dict.fromkeys(free, mark)
        placement.idle -= set(free)

    placed = _ids(list(placement.owners.values()))
    missing = [mark for mark in marks if mark.score is not None and mark.student not in placed]
    placement.warnings += _unmatched(missing, doubtful, lab, worksheet)
    if columns and any(mark.student not in doubtful for mark in missing):
        titles = ", ".join(f'"{sheet.header[column]}"' for column in columns)
        placement.warnings.append(f"The columns that were searched for students: {titles}.")
    if worksheet.has_groups:
        _report_changed_groups(placement, worksheet, roster, marks, taken)
    if is_canvas(sheet):
        placement.doubts = _possible_canvas_groups(sheet, placement.owners)
    return placement


def _ids(marks: Sequence[Mark]) -> set[str]:
    return {mark.student for mark in marks}


def _students(
    marks: Sequence[Mark], course: Mapping[str, Identity], worksheet: Worksheet
) -> dict[str, Identity]:
    """The clues of everyone who may have a row."""
    known = defaultdict(frozenset, course)
    for mark in marks:
        person = replace(mark.person, email=mark.email)
        known[mark.student] |= identity_of(person) | id_clues(mark.student)
        if worksheet.rows and person.lms == "moodle" and person.number:  # as Moodle itself does
            known[mark.student] = clues((Clue.NUMBER, person.number))
    current = clues(*((Clue.ID, student) for student in known))  # an id may have changed hands
    return {s: identity - (current - id_clues(s)) for s, identity in known.items()}


def _worksheet_rows(worksheet: Worksheet) -> dict[int, Identity]:
    return {
        row.index: _cell_clues([row.person.name, row.person.email])
        | clues((Clue.NUMBER, row.person.number))
        for row in worksheet.rows
    }


def _sheet_rows(sheet: Sheet, columns: list[int]) -> dict[int, Identity]:
    rows, canvas_ids = {}, sheet.header.index("ID") if is_canvas(sheet) else None
    for index, row in enumerate(sheet.body):
        identity = _cell_clues([cell_at(row, column) for column in columns])
        if canvas_ids is None:
            rows[index] = identity
        elif cell_at(row, 0) not in ("Points Possible", ""):
            rows[index] = identity | clues((Clue.CANVAS_USER, cell_at(row, canvas_ids)))
    return rows


def _cell_clues(cells: list[str]) -> Identity:
    """A cell may hold an address, an id, a name, or a part of a name."""
    emails = [cell for cell in cells if "@" in cell]
    texts = [cell for cell in cells if cell and "@" not in cell]
    logins = [email.partition("@")[0] for email in emails]
    # A full name is no id: the first of two namesakes has it as theirs.
    ids = [text for text in (*texts, *logins) if " " not in text or any(map(str.isdigit, text))]
    parts = [text for text in texts if any(map(str.isalpha, text))]
    sizes = range(1, _MOST_PARTS_OF_A_NAME + 1)
    names = [*logins, *(" ".join(some) for size in sizes for some in combinations(parts, size))]
    return (
        clues(*((Clue.EMAIL, email.casefold()) for email in emails))
        | clues(*((Clue.ID, text) for text in ids))
        | only(frozenset().union(*map(name_clues, names)), Clue.NAME_IN_ANY_ORDER)
        | clues((Clue.IS_GROUP, "no"))
    )


def _student_columns(sheet: Sheet, known: Mapping[str, Identity]) -> tuple[list[int], list[str]]:
    """The columns that say whose row it is, and a warning if their titles do not show that."""
    header, body, everyone = sheet.header, sheet.body, frozenset().union(*known.values())
    everyone -= only(everyone, Clue.IS_GROUP)
    cells = [[cell_at(row, k) for row in body] for k in range(len(header))]
    titled = student_columns.titled_columns(header, sheet.headings)
    if is_moodle_gradebook(sheet):  # in any language it starts with the names, and has one address
        emails = [k for k, column in enumerate(cells) if any("@" in cell for cell in column)]
        titled = sorted({*titled, *range(min(2, len(header))), *emails[:1]})
    counters = [k for k, column in enumerate(cells) if student_columns.counts_the_rows(column)]
    columns = [k for k in titled if k not in counters]
    if any(identity & everyone for identity in _sheet_rows(sheet, columns).values()):
        return columns, []
    if ids := [
        k for k in titled if k in counters and not student_columns.is_only_a_number(header[k])
    ]:
        return sorted(columns + ids), []
    if any(char.isalpha() for k in columns for cell in cells[k] for char in cell):
        return columns, []
    for k, title in enumerate(header):
        is_free = k not in (*titled, *counters) and student_columns.may_name_the_student(title)
        if is_free and any(cells[k]):
            note = f'The students were looked for in the column "{title}".'
            return [*columns, k], [f'{note} If they are in another, give it the title "Student".']
    return columns, ['No column says whose row it is: give one the title "Student" or "ID".']


def _with_another_id(
    sheet: Sheet, columns: list[int], owners: Mapping[int, Mark], known: Mapping[str, Identity]
) -> set[int]:
    """Rows that were found by a name, and hold another id in a column of the course's ids."""
    body, wrong = sheet.body, set()
    for column in columns:
        cells = {k: cell_at(body[k], column) for k in owners}
        if any(cells[k] == mark.student and _has_own_id(mark) for k, mark in owners.items()):
            for k, mark in owners.items():
                row = _cell_clues([cell_at(body[k], each) for each in columns])
                clues_in_common = _cell_clues([cells[k]]) & known[mark.student]
                clues_in_common |= only(row & known[mark.student], Clue.EMAIL)
                is_confirmed = any(kind is not Clue.IS_GROUP for kind, _ in clues_in_common)
                if cells[k] and _has_own_id(mark) and not (is_confirmed or is_canvas(sheet)):
                    wrong.add(k)
    return wrong


def _has_own_id(mark: Mark) -> bool:
    """Whether the id is more than the name that the LMS gave, as a login is."""
    return not set(name_key(mark.person.name)) <= set(name_key(mark.student))


def _unmatched(marks: list[Mark], doubtful: set[str], lab: Lab, worksheet: Worksheet) -> list[str]:
    lines, elsewhere = [], []
    for mark in marks:
        is_from_moodle = mark.person.lms == "moodle"
        if mark.student in doubtful:
            why = "the match is ambiguous. Give each student's row their email or their id."
        elif is_from_moodle and worksheet.rows:
            elsewhere.append(mark.student)
            continue
        elif is_from_moodle and not mark.email:
            why = "no row matches. Import with --sheet, which gives emails and groups."
        else:
            why = "no row matches."
        lines.append(f"Unmatched: {mark.student} ({mark.score:g} in {lab.name}): {why}")
    if elsewhere:
        who = ", ".join(elsewhere) if len(elsewhere) <= _NAMES_SHOWN else len(elsewhere)
        lines.append(
            f"Marks of students whom this worksheet does not list: {who}. "
            "If it is the worksheet of one separate group, fill those of the other groups too."
        )
    return lines


def _report_changed_groups(
    placement: Placement,
    worksheet: Worksheet,
    roster: Roster,
    marks: Sequence[Mark],
    taken: set[int],
) -> None:
    """A mark stays with those who were in the group when its work was imported."""
    fix = "To take the groups as they are now, import with this worksheet and --regroup."
    groups = {
        mark.work: name_key(roster[mark.work].name)
        for mark in marks
        if mark.person.work and mark.work in roster
    }
    for row in worksheet.rows:
        mark, now = placement.owners.get(row.index), name_key(row.group)
        if mark and groups.get(mark.work, now) != now:
            placement.warnings.append(
                f"{mark.student} is in {row.group} now, and has the mark of {mark.work}, "
                f"their group when the work was imported. {fix}"
            )
        elif row.index not in taken and not mark and now in groups.values():
            placement.idle.discard(row.index)
            placement.warnings.append(
                f"{row.person.name} (participant {row.person.number}) gets no mark: they were not "
                f"in {row.group} when its work was imported. {fix}"
            )


def _possible_canvas_groups(sheet: Sheet, owners: Mapping[int, Mark]) -> dict[int, str]:
    """A group's file has the group's name and one member's id."""
    body = sheet.body
    return {
        k: f"{mark.student} is {body[k][0]} in the sheet. If {mark.person.name} is a group, only "
        "this member's row is filled: import again with the export of the group set as --sheet."
        for k, mark in owners.items()
        if mark.person.lms == "canvas"
        if letters_of(mark.person.name) not in map(letters_of, (body[k][0], " ".join(body[k][:2])))
    }

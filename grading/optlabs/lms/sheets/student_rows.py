"""Finding each mark's row in an instructor's sheet."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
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
from optlabs.course.people.matching import Clue, Identification, Identity, match
from optlabs.course.people.names import letters_of, name_key
from optlabs.course.people.roster import Roster, dropped_students, load_roster
from optlabs.lms.moodle.uploads import is_moodle_gradebook
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.sheet import Sheet, cell_at, is_canvas
from optlabs.lms.sheets.student_columns import student_columns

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
    # A group that was imported without its worksheet has no members yet, and takes their rows here.
    teams = [mark for mark in marks if is_group_work(mark.person, worksheet.has_groups)]
    by_student = {m.student: m for m in marks if not is_group_work(m.person, worksheet.has_groups)}
    known = known_people(course, lab, worksheet.has_groups) if course else {}
    known = _students(known, by_student, _ids(teams), worksheet)
    columns, notes = ([], []) if worksheet.rows else _columns(sheet, known)
    rows = _worksheet_rows(worksheet, by_student) if worksheet.rows else _sheet_rows(sheet, columns)
    results = match(rows, known)
    found = _found_students(results, sheet, columns, known, by_student)
    placement = Placement(
        {index: by_student[student] for index, student in found.items() if student in by_student},
        {index for index, result in results.items() if result.candidates.isdisjoint(by_student)},
        [*sheet.notes, *notes],
    )
    doubtful = {student for result in results.values() for student in result.candidates}
    taken = {k for k in rows if k not in placement.idle or results[k].candidates & left_out}
    for mark, members in zip(teams, worksheet.rows_of([mark.person for mark in teams])):
        free = [row.index for row in members if row.index not in taken and not mark.person.is_group]
        placement.owners |= dict.fromkeys(free, mark)
        placement.idle -= set(free)

    placed = _ids(placement.owners.values())
    missing = [mark for mark in marks if mark.score is not None and mark.student not in placed]
    placement.warnings += _unmatched(missing, doubtful, lab, worksheet)
    if not worksheet.rows and _ids(missing) - doubtful:
        titles = ", ".join(f'"{sheet.header[column]}"' for column in columns) or "none"
        placement.warnings.append(
            f"The columns that were searched for students: {titles}. To have another one "
            'searched, give it a title such as "Student", "Login" or "Email".'
        )
    if worksheet.has_groups:
        _report_changed_groups(placement, worksheet, roster, marks, taken)
    if is_canvas(sheet):
        placement.doubts = _possible_canvas_groups(sheet, placement.owners)
    return placement


def _ids(marks: Iterable[Mark]) -> set[str]:
    return {mark.student for mark in marks}


def _students(
    course: Mapping[str, Identity], marks: Mapping[str, Mark], teams: set[str], worksheet: Worksheet
) -> dict[str, Identity]:
    """The clues of everyone who may have a row. An id that has changed hands is its holder's."""
    known = {student: identity for student, identity in course.items() if student not in teams}
    for student, mark in marks.items():
        own = identity_of(replace(mark.person, email=mark.email)) | id_clues(student)
        known[student] = own | known.get(student, own)
        if worksheet.rows and (number := _participant(mark)):
            known[student] = clues((Clue.NUMBER, number))
    return {
        student: identity - {(Clue.ID, s) for _, s in identity if s != student and s in known}
        for student, identity in known.items()
    }


def _participant(mark: Mark) -> str:
    return mark.person.number if mark.person.lms == "moodle" else ""


def _worksheet_rows(worksheet: Worksheet, marks: Mapping[str, Mark]) -> dict[int, Identity]:
    """For work that came from Moodle, the participant's number alone counts, as it does there."""
    rows, numbers = {}, set(map(_participant, marks.values()))
    for row in worksheet.rows:
        rows[row.index] = clues((Clue.NUMBER, row.person.number))
        if row.person.number not in numbers:
            rows[row.index] |= _cell_clues([row.person.name, row.person.email])
    return rows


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


def _columns(sheet: Sheet, known: Mapping[str, Identity]) -> tuple[list[int], list[str]]:
    header, body = sheet.header, sheet.body
    cells = [[cell_at(row, k) for row in body] for k in range(len(header))]

    def has_students(columns: list[int]) -> bool:
        return any(each.candidates for each in match(_sheet_rows(sheet, columns), known).values())

    columns, notes = student_columns(header, sheet.headings, cells, has_students)
    if is_moodle_gradebook(sheet):  # in any language it starts with the names, and has one address
        emails = [k for k, column in enumerate(cells) if any("@" in cell for cell in column)]
        return sorted({*columns, *range(min(2, len(header))), *emails[:1]}), []
    return columns, notes


def _found_students(
    results: Mapping[int, Identification[str]],
    sheet: Sheet,
    columns: list[int],
    known: Mapping[str, Identity],
    marks: Mapping[str, Mark],
) -> dict[int, str]:
    """The student of each row that leaves no doubt, also in a sheet that lists the course's ids."""
    body = sheet.body
    found = {k: result.found for k, result in results.items() if result.found}

    # A row with one student's address and another's name belongs to neither.
    texts = {k: [cell_at(body[k], column) for column in columns] for k in found}
    without_email = {k: _cell_clues([t for t in texts[k] if "@" not in t]) for k in found}
    for k, by_name in match(without_email, known).items():
        names_another = by_name.candidates and found[k] not in by_name.candidates
        if results[k].clue is Clue.EMAIL and names_another:
            del found[k]

    with_rows = set(found.values())
    for column in columns:
        cells = {k: cell_at(body[k], column) for k in results}
        # "Sample Twin" is an id, and not only a name, if the column also has "Sample Twin_13".
        counts = Counter(cells.values())
        for k, cell in cells.items():
            candidates = results[k].candidates
            if candidates - with_rows == {cell} and all(counts[s] == 1 for s in candidates):
                found[k] = cell
        # If the column holds ids, a row with the right name and another id is a namesake's.
        with_ids = [k for k, s in found.items() if s in marks and _has_own_id(marks[s])]
        if any(cells[k] == found[k] for k in with_ids):
            for k in with_ids:
                is_confirmed = name_clues(cells[k]) & known[found[k]] or not cells[k]
                if results[k].clue is Clue.NAME_IN_ANY_ORDER and not is_confirmed:
                    del found[k]
    return found


def _has_own_id(mark: Mark) -> bool:
    """Whether the id is more than the name that the LMS gave, as a login is."""
    return not set(name_key(mark.person.name)) <= set(name_key(mark.student))


def _unmatched(marks: list[Mark], doubtful: set[str], lab: Lab, worksheet: Worksheet) -> list[str]:
    lines, elsewhere = [], []
    for mark in marks:
        is_from_moodle = mark.person.lms == "moodle"
        if is_from_moodle and worksheet.rows and mark.student not in doubtful:
            elsewhere.append(mark.student)
            continue
        why = "the match is ambiguous." if mark.student in doubtful else "no row matches."
        if is_from_moodle and not (mark.email or worksheet.rows):
            why += " Import with --sheet, which gives emails and groups."
        elif mark.student in doubtful:
            why += " Give each student's row their email or their id."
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

"""Canvas's export of a group set. The download of a group's work names only one member."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from optlabs.compat.old_paths import old_names
from optlabs.core.errors import UsageError
from optlabs.course.people.clues import identity_of, only
from optlabs.course.people.matching import Clue, match
from optlabs.course.people.names import name_key
from optlabs.course.people.roster import Person
from optlabs.lms.incoming.submissions import Files, IncomingSubmission
from optlabs.lms.sheets.sheet import cell_at, read_sheet

__getattr__ = old_names(__name__)
_COLUMNS = ("canvas_user_id", "group_name")


def grouped_submissions(work: Mapping[Person, Files], path: Path) -> list[IncomingSubmission]:
    """The download's work, and everyone else whom the export lists."""
    group_of = _members(path)
    uploaders = match(
        {person: only(identity_of(person), Clue.CANVAS_USER) for person in work},
        {member: identity_of(member) for member in group_of},
    )
    alone = []
    groups: dict[str, IncomingSubmission] = {}
    for person, files in work.items():
        member = uploaders[person].found
        group = group_of[member] if member else ""
        if group and "".join(name_key(group)) == "".join(name_key(person.name)):
            if group in groups:
                raise UsageError(
                    f"The download has work of {group} under two ids, "
                    f"{groups[group].person.number} and {person.number}: "
                    "remove the files that should not count, or download it again."
                )
            groups[group] = IncomingSubmission(replace(person, is_group=True), files, True)
        else:
            alone.append(IncomingSubmission(person, files))
    if not groups:
        raise UsageError(f"{path} has no group of this download: export the assignment's own set.")
    have_own_work = {uploaders[submission.person].found for submission in alone}
    members = [
        IncomingSubmission(member, is_listed=True, group=groups.get(group))
        for member, group in group_of.items()
        if member not in have_own_work
    ]
    return [*groups.values(), *alone, *members]


def _members(path: Path) -> dict[Person, str]:
    """Each student's group. Canvas translates the title of the first column, which has the name."""
    sheet = read_sheet(path, _COLUMNS)
    if not set(_COLUMNS) <= set(sheet.header):
        raise UsageError(
            "With a download from Canvas, --sheet takes the export of a group set, "
            f"which has the columns {' and '.join(_COLUMNS)}. Without groups, leave it out."
        )
    names = sheet.header.index("name") if "name" in sheet.header else 0
    columns = (names, *map(sheet.header.index, _COLUMNS))
    rows = ([cell_at(row, column) for column in columns] for row in sheet.body)
    return {
        Person(name.replace(",", ""), "canvas", number, absent=True): group
        for name, number, group in rows
        if number
    }

"""Canvas's export of a group set. The download of a group's work names only one member."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.course.people.names import name_key
from optlabs.course.people.roster import Person
from optlabs.lms.incoming.submissions import Files, IncomingSubmission
from optlabs.lms.sheets.sheet import cell_at, read_sheet

_COLUMNS = ("name", "canvas_user_id", "group_name")


def grouped_arrivals(work: Mapping[Person, Files], path: Path) -> list[IncomingSubmission]:
    """The download's work, and everyone else whom the export lists."""
    sheet = read_sheet(path, _COLUMNS)
    if not set(_COLUMNS) <= set(sheet.header):
        raise UsageError(
            "With a download from Canvas, --sheet takes the export of a group set, "
            f"which has the columns {', '.join(_COLUMNS)}. Without groups, leave it out."
        )
    rows = [[cell_at(row, sheet.header.index(title)) for title in _COLUMNS] for row in sheet.body]
    group_of = {number: group for _, number, group in rows}
    arrivals, groups = [], {}
    for person, files in work.items():
        group = group_of.get(person.number, "")
        if group and _letters(group) == _letters(person.name):
            groups[group] = IncomingSubmission(
                replace(person, is_group=True), files, is_listed=True
            )
        else:
            arrivals.append(IncomingSubmission(person, files))
    if not groups:
        raise UsageError(f"{path} has no group of this download: export the assignment's own set.")
    alone = {arrival.person.number for arrival in arrivals}
    for name, number, group in rows:
        if number and number not in alone:
            member = Person(name.replace(",", ""), "canvas", number, absent=True)
            arrivals.append(IncomingSubmission(member, is_listed=True, group=groups.get(group)))
    return [*groups.values(), *arrivals]


def _letters(name: str) -> str:
    return "".join(name_key(name))

"""Joining a download with the sheet that came with it, if any."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.people.roster import Person, identities, load_roster
from optlabs.lms.canvas_groups import grouped_submissions
from optlabs.lms.incoming.submissions import (
    Files,
    ImportRules,
    IncomingSubmission,
    listed_submissions,
)
from optlabs.lms.moodle.due_dates import DueDate
from optlabs.lms.moodle.worksheet import Worksheet, read_worksheet


def described_submissions(
    course: Course, lab: Lab, work: Mapping[Person, Files], sheet: Path | None, drafts: bool
) -> tuple[list[IncomingSubmission], list[str]]:
    """The submissions, and remarks on the sheet."""
    roster = load_roster(course, lab)
    if sheet is None:
        groups = {p.name for p in roster.values() if p.is_group and p.lms == "canvas"}
        return [
            IncomingSubmission(replace(p, is_group=p.name in groups), work[p]) for p in work
        ], []
    if all(person.lms == "canvas" for person in work):
        return grouped_submissions(work, sheet), []
    worksheet = read_worksheet(sheet, [person.name for person in work])
    due = DueDate(worksheet.rows, course.settings.due.get(lab.name))
    rules = ImportRules(course.settings.late, due, drafts)
    remarks = due.remarks() + _other_labs(course, lab, worksheet)
    return listed_submissions(work, worksheet, roster, rules), remarks


def _other_labs(course: Course, lab: Lab, worksheet: Worksheet) -> list[str]:
    """Groups are the same in every assignment, so only participants' numbers show a mix-up.

    A record from a zip alone is left out: its number may be a group's.
    """
    listed = {(row.person.number, row.person.email) for row in worksheet.rows}
    labs = {
        name
        for _, name, person in identities(course)
        if person.lms == "moodle" and not person.is_group
        if person.absent or person.seconds_late is not None or person.email
        if (person.number, person.email) in listed
    }
    return [
        f"This worksheet was imported for {name} too: check that it is this assignment's."
        for name in sorted(labs - {lab.name})
    ]

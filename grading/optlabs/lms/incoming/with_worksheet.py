"""Joining a download from Moodle with its grading worksheet."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.people.roster import Person, identities, load_roster
from optlabs.course.settings import LateRule
from optlabs.lms.incoming.submissions import Files, IncomingSubmission, in_state
from optlabs.lms.moodle.due_dates import DueDate
from optlabs.lms.moodle.submission_status import NOTHING, REOPENED
from optlabs.lms.moodle.worksheet import Worksheet, WorksheetRow, read_worksheet

_UNEQUAL = "The members' deadlines differ. The latest counts for all of them."


def listed_submissions(
    course: Course, lab: Lab, work: Mapping[Person, Files], path: Path, drafts: bool
) -> tuple[list[IncomingSubmission], list[str]]:
    """The download's work, earlier work that the worksheet speaks of, and its other rows.

    Also returns remarks on the worksheet. With `drafts`, work that was not submitted counts.
    """
    worksheet = read_worksheet(path, [person.name for person in work])
    matches = worksheet.rows_of([*work])
    if not any(matches) or any(person.lms != "moodle" for person in work):
        advice = "" if worksheet.is_known_language else ", in English or Russian"
        raise UsageError(
            "The worksheet lists nobody of this download. "
            f"Take both from the same assignment in Moodle{advice}."
        )
    numbers = {person.number for person in work}
    earlier = [p for p in load_roster(course, lab).values() if p.lms == "moodle" and not p.absent]
    earlier = [person for person in earlier if person.number not in numbers]
    due = DueDate(worksheet.rows, course.settings.due.get(lab.name))

    submissions, unused = [], {row.index: row for row in worksheet.rows}
    for upload, found in [*zip(work, matches), *zip(earlier, worksheet.rows_of(earlier))]:
        if rows := [unused.pop(row.index) for row in found if row.index in unused]:
            row = min(rows, key=lambda row: row.late.start if row.late else -1)  # the least late
            person = in_state(_owner(upload, row, worksheet), row.status.state, drafts)
            person = _timed(person, row, course.settings.late, due)
            remark = _UNEQUAL if len({row.status.late for row in rows}) > 1 else ""
            submission = IncomingSubmission(person, work.get(upload), is_listed=True, remark=remark)
            submissions.append(submission)
            if worksheet.has_groups:
                submissions += [IncomingSubmission(r.person, None, True, submission) for r in rows]
        elif upload in work:
            note = "The worksheet has no row for this work: download it again."
            submissions.append(IncomingSubmission(replace(upload, notes=(note,)), work[upload]))
    for row in unused.values():
        person = in_state(row.person, row.status.state, drafts, has_work=False)
        if worksheet.has_names or person.notes:
            submissions.append(IncomingSubmission(person, is_listed=True))
    return submissions, due.remarks() + _other_labs(course, lab, worksheet)


def _owner(upload: Person, row: WorksheetRow, worksheet: Worksheet) -> Person:
    if worksheet.has_groups:
        return replace(row.person, name=row.group, number=upload.number, email="", is_group=True)
    return row.person if worksheet.has_names else replace(row.person, name=upload.name)


def _timed(person: Person, row: WorksheetRow, rule: LateRule, due: DueDate) -> Person:
    late, notes = row.late, []
    if row.status.state in (REOPENED, NOTHING):  # the status does not speak of this work
        late = None
    elif late is None:
        status = f"The status `{row.status_text}`" if row.status_text else "The status"
        notes.append(f"{status} could not be read: see in Moodle if it is late, or a draft.")
    # Moodle rounds down, so work that is "1 day late" is in its second day.
    seconds = None if late is None else late[min(1, len(late) - 1)]
    if late and seconds and rule.penalty(1, seconds) != rule.penalty(1, late[-1]):
        notes.append(f"`{row.status_text}` may mean a larger penalty: see the time in Moodle.")
    return replace(
        person,
        absent=False,
        late=bool(seconds),
        seconds_late=seconds,
        extended=due.extension(row),
        modified=row.modified.isoformat() if row.modified else "",
        notes=tuple(notes),
    )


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

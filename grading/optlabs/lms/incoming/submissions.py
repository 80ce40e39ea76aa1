"""What a download and its worksheet together say of each student and group."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from optlabs.core.errors import UsageError
from optlabs.course.people.roster import Person, Roster
from optlabs.course.settings import LateRule
from optlabs.lms.incoming.downloads import DownloadedFile
from optlabs.lms.moodle.due_dates import DueDate
from optlabs.lms.moodle.submission_status import DRAFT, NOTHING, REOPENED, SUBMITTED
from optlabs.lms.moodle.worksheet import Worksheet, WorksheetRow

Files = Mapping[str, DownloadedFile]
UNSUBMITTED = {
    DRAFT: "Moodle shows a draft, which was not submitted",
    REOPENED: "Moodle shows a reopened attempt, with nothing submitted yet",
    NOTHING: "Moodle shows no submission. A worksheet may be older than the download",
}
_TO_SETTLE = "To mark it, import or sync with --drafts; if not, use `optlabs student drop --lab`."
_NONE_EXPECTED = "If none is to come, use `optlabs student drop --lab`."
_UNEQUAL = "The members' deadlines differ. The latest counts for all of them."


@dataclass(frozen=True, eq=False)
class IncomingSubmission:
    person: Person
    files: Files | None = None  # None if the download has none
    is_listed: bool = False  # in the worksheet
    group: "IncomingSubmission | None" = None
    remark: str = ""  # for the instructor, with nothing to do about it


@dataclass(frozen=True)
class ImportRules:
    rule: LateRule
    due: DueDate
    drafts: bool  # whether work counts that was not submitted


def in_state(person: Person, state: str, drafts: bool, has_work: bool = True) -> Person:
    """`person`, with what follows from the state of their submission in Moodle."""
    if has_work:
        is_open = state in UNSUBMITTED
        withheld = f"{UNSUBMITTED[state]}. {_TO_SETTLE}" if is_open and not drafts else ""
        return replace(person, withheld=withheld, counts_unsubmitted=drafts and is_open)
    if state == SUBMITTED:
        note = "Moodle shows a submission, but the download has none: download it again."
    elif state in (DRAFT, REOPENED):
        note = f"{UNSUBMITTED[state]}, and the download has no work. {_NONE_EXPECTED}"
    else:
        return person
    return replace(person, notes=(note,))


def listed_submissions(
    work: Mapping[Person, Files], worksheet: Worksheet, roster: Roster, rules: ImportRules
) -> list[IncomingSubmission]:
    """The download's work, earlier work that the worksheet speaks of, and its other rows."""
    matches = worksheet.rows_of([*work])
    if not any(matches) or any(person.lms != "moodle" for person in work):
        advice = "" if worksheet.is_known_language else ", in English or Russian"
        raise UsageError(
            "The worksheet lists nobody of this download. "
            f"Take both from the same assignment in Moodle{advice}."
        )
    numbers = {person.number for person in work}
    earlier = [p for p in roster.values() if p.lms == "moodle" and not p.absent]
    earlier = [person for person in earlier if person.number not in numbers]
    uploads = [*zip(work, matches), *zip(earlier, worksheet.rows_of(earlier))]
    submissions, unused = [], {row.index: row for row in worksheet.rows}
    for person, found in uploads:
        if rows := [unused.pop(row.index) for row in found if row.index in unused]:
            described = _described(person, rows, worksheet, rules)
            remark = _UNEQUAL if len({row.status.late for row in rows}) > 1 else ""
            submission = IncomingSubmission(
                described, work.get(person), is_listed=True, remark=remark
            )
            members = rows if worksheet.has_groups else []
            submissions += [
                submission,
                *(IncomingSubmission(row.person, None, True, submission) for row in members),
            ]
        elif person in work:
            note = "The worksheet has no row for this work: download it again."
            submissions.append(IncomingSubmission(replace(person, notes=(note,)), work[person]))
    others = (in_state(row.person, row.status.state, False, False) for row in unused.values())
    return submissions + [
        IncomingSubmission(p, is_listed=True) for p in others if worksheet.has_names or p.notes
    ]


def _described(
    upload: Person, rows: list[WorksheetRow], worksheet: Worksheet, rules: ImportRules
) -> Person:
    rule, drafts = rules.rule, rules.drafts
    row = min(rows, key=lambda row: row.late.start if row.late else -1)
    state, late, notes = row.status.state, row.late, []
    if worksheet.has_groups:
        person = replace(row.person, name=row.group, number=upload.number, email="", is_group=True)
    else:
        person = row.person if worksheet.has_names else replace(row.person, name=upload.name)
    if state in (REOPENED, NOTHING):  # the status does not speak of this work
        late = None
    elif late is None:
        status = f"The status `{row.status_text}`" if row.status_text else "The status"
        notes.append(f"{status} could not be read: see in Moodle if it is late, or a draft.")
    # Moodle rounds down, so work that is "1 day late" is in its second day.
    seconds = None if late is None else late[min(1, len(late) - 1)]
    if late and seconds and rule.penalty(1, seconds) != rule.penalty(1, late[-1]):
        notes.append(f"`{row.status_text}` may mean a larger penalty: see the time in Moodle.")
    return replace(
        in_state(person, state, drafts),
        absent=False,
        late=bool(seconds),
        seconds_late=seconds,
        extended=rules.due.extension(row),
        modified=row.modified.isoformat() if row.modified else "",
        notes=tuple(notes),
    )

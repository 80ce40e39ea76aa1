"""What a source says of one student or group: a download with its sheet, or Moodle itself."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from optlabs.course.people.roster import Person
from optlabs.lms.incoming.downloads import DownloadedFile
from optlabs.lms.moodle.submission_status import DRAFT, NOTHING, REOPENED, SUBMITTED

Files = Mapping[str, DownloadedFile]
UNSUBMITTED = {
    DRAFT: "Moodle shows a draft, which was not submitted",
    REOPENED: "Moodle shows a reopened attempt, with nothing submitted yet",
    NOTHING: "Moodle shows no submission. A worksheet may be older than the download",
}
_TO_SETTLE = "To mark it, import or sync with --drafts; if not, use `optlabs student drop --lab`."
_NONE_EXPECTED = "If none is to come, use `optlabs student drop --lab`."


@dataclass(frozen=True, eq=False)
class IncomingSubmission:
    person: Person
    files: Files | None = None  # None if the download has none
    is_listed: bool = False  # in the worksheet
    group: "IncomingSubmission | None" = None
    remark: str = ""  # for the instructor, with nothing to do about it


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

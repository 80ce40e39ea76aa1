"""Bringing an assignment's work from Moodle into the course, through the usual import.

Downloads are kept in private/sync/<lab>/, so that no file is fetched twice.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.people.roster import Person, load_roster
from optlabs.lms.incoming.downloads import DownloadedFile, is_usable, require_within_limits
from optlabs.lms.incoming.importing import Imported, import_submissions
from optlabs.lms.incoming.submissions import IncomingSubmission, in_state
from optlabs.lms.moodle.submission_status import DRAFT, NOTHING, REOPENED, SUBMITTED
from optlabs.lms.sync.client import RequestFailed
from optlabs.lms.sync.responses import Participant, RemoteAttempt, RemoteFile
from optlabs.lms.sync.service import AssignmentService

Item = TypeVar("Item")
_STATES = {"submitted": SUBMITTED, "draft": DRAFT, "reopened": REOPENED}
# Online text gets the name and the bytes that it has in Moodle's zip.
_TEXT_NAME = "onlinetext.html"
_TEXT_PAGE = '<!DOCTYPE html><html><head><meta charset="UTF-8"></head><body>{}</body></html>'
_CLEAR_FILTER = "clear any filter on the assignment's Submissions page, and sync again."
_NO_DEADLINE = "The work may be late, and Moodle did not tell whether it has an override"


@dataclass
class Fetched:
    imported: Imported
    students: dict[str, Participant]  # by their ids in the course
    attempts: dict[int, RemoteAttempt]  # by user
    outdated: set[str]  # the ids of earlier work, where Moodle's latest attempt was not imported
    failures: list[str]  # each names work that was left out


class Fetcher:
    def __init__(self, course: Course, lab: Lab, service: AssignmentService) -> None:
        self._course, self._lab, self._service = course, lab, service
        self._assignment = service.assignment
        self._maximum = self._assignment.maximum if self._assignment.maximum > 0 else None
        self._roster = load_roster(course, lab)
        self._cache = course.private / "sync" / lab.name
        self._skipped: list[str] = []

    def fetch(self, drafts: bool, regroup: bool) -> Fetched:
        """With `drafts`, work that was not submitted counts."""
        people = self._service.participants()
        if not people:
            raise UsageError("Moodle shows you no students in this assignment: check your groups.")
        attempts = self._service.attempts(people)
        teams: dict[int, list[Participant]] = defaultdict(list)
        for person in people:
            teams[person.group if self._assignment.has_teams else person.user].append(person)
        works = [(members, attempts[members[0].user]) for members in teams.values()]
        usable = [self._usable(self._label(members), attempt) for members, attempt in works]
        sizes = [file.size for files in usable for file in files]
        require_within_limits(len(sizes), sum(sizes))
        deadlines = self._deadlines(people, attempts)

        incoming: dict[IncomingSubmission, Participant | None] = {}
        failures = []
        for (members, attempt), files in zip(progress(works, "Fetching"), usable):
            try:
                deadline = self._latest([deadlines[each.user] for each in members], attempt)
                downloaded = self._download(attempt, files)
            except RequestFailed as error:
                failures.append(f"{self._label(members)}: {error}")
                continue
            incoming |= self._submissions(members, attempt, downloaded, deadline, drafts)
        imported = import_submissions(self._course, self._lab, list(incoming), regroup)
        imported.skipped[:0] = self._skipped
        if unknown := [*deadlines.values()].count(None):
            imported.remarks.append(
                f"Students whose overrides Moodle did not tell: {unknown}. "
                f"An earlier deadline of theirs is not seen. To read them, {_CLEAR_FILTER}"
            )
        current = {self._place(attempt, file) for _, attempt in works for file in attempt.files}
        for path in set(self._cache.glob("*")) - current:
            path.unlink()

        students = {name: who for each, name in imported.ids.items() if (who := incoming.get(each))}
        roster = load_roster(self._course, self._lab)
        with_work = {name for name, person in roster.items() if not person.absent}
        outdated = with_work.intersection(imported.ids.values()).difference(imported.states)
        return Fetched(imported, students, attempts, outdated, failures)

    def _label(self, members: Sequence[Participant]) -> str:
        first = members[0]
        if self._assignment.has_teams:
            return first.group_name
        return f"{first.name} {first.number}" if first.is_anonymous else first.name

    def _usable(self, owner: str, attempt: RemoteAttempt) -> list[RemoteFile]:
        skipped: list[str] = []
        files = [replace(file, path=file.path.replace("\\", "/")) for file in attempt.files]
        files = [file for file in files if is_usable(file.path, file.size, skipped)]
        self._skipped += [f"a file of {owner}, {reason}" for reason in skipped]
        return files

    def _deadlines(
        self, people: Sequence[Participant], attempts: dict[int, RemoteAttempt]
    ) -> dict[int, int | None]:
        """By user: the extension, else the override, else the due date. None if it is unknown.

        Nothing else in Moodle's answers shows that an override has changed, so every run asks.
        """
        extensions, due = self._service.extensions(), self._assignment.due
        deadlines = {person.user: extensions.get(person.user) or due for person in people}
        users = [user for user in deadlines if attempts[user].has_work and not extensions.get(user)]
        overridden = zip(progress(users, "Reading deadlines"), self._service.due_dates(users))
        return deadlines | dict(overridden)

    def _latest(self, deadlines: list[int | None], attempt: RemoteAttempt) -> int:
        """The deadline that counts for a team. 0 means that there is none."""
        known = [self._assignment.due if date is None else date for date in deadlines]
        latest = max(known) if all(known) else 0
        if None in deadlines and attempt.time > latest > 0:
            raise RequestFailed(f"{_NO_DEADLINE}: {_CLEAR_FILTER}")
        return latest

    def _place(self, attempt: RemoteAttempt, file: RemoteFile) -> Path:
        return self._cache / f"{attempt.time}-{file.stamp}"

    def _download(
        self, attempt: RemoteAttempt, files: list[RemoteFile]
    ) -> dict[str, DownloadedFile]:
        downloaded = {}
        for file in files:
            place = self._place(attempt, file)
            if not (place.is_file() and place.stat().st_size == file.size):
                write_file(place, self._service.client.download(file.address, file.size))
            downloaded[file.path] = DownloadedFile(file.path, file.size, place.read_bytes)
        if attempt.online_text:
            page = _TEXT_PAGE.format(attempt.online_text).encode(errors="replace")
            name = f"pasted-{_TEXT_NAME}" if _TEXT_NAME in downloaded else _TEXT_NAME
            downloaded[name] = DownloadedFile(name, len(page), lambda: page)
        return downloaded

    def _submissions(
        self,
        members: list[Participant],
        attempt: RemoteAttempt,
        files: dict[str, DownloadedFile],
        deadline: int,
        drafts: bool,
    ) -> dict[IncomingSubmission, Participant | None]:
        """What the import gets for one student or team, each with its participant."""
        state, first = _STATES.get(attempt.status, NOTHING), members[0]
        owner = self._team(first) if self._assignment.has_teams else self._person(first)
        if files:
            owner = self._timed(owner, attempt, deadline)
        elif owner.is_group:  # an emptied attempt does not dissolve a team
            known = (p for p in self._roster.values() if p.is_group and p.number == owner.number)
            owner = next(known, owner)
        if owner.absent:
            absent = (in_state(self._person(each), state, drafts, False) for each in members)
            return {IncomingSubmission(p, None, True): each for p, each in zip(absent, members)}
        work = IncomingSubmission(in_state(owner, state, drafts), files or None, True)
        if not self._assignment.has_teams:
            return {work: first}
        shares = {IncomingSubmission(self._person(m), None, True, work): m for m in members}
        return {work: None, **shares}

    def _team(self, member: Participant) -> Person:
        name, number = member.group_name, str(member.group or "")
        return Person(name, "moodle", number, is_group=True, absent=True, maximum=self._maximum)

    def _person(self, person: Participant) -> Person:
        return Person(
            person.name,
            "moodle",
            person.number,
            email=person.email,
            user_id="" if person.is_anonymous else str(person.user),
            absent=True,
            maximum=self._maximum,
        )

    def _timed(self, owner: Person, attempt: RemoteAttempt, deadline: int) -> Person:
        due = self._assignment.due
        late = max(attempt.time - deadline, 0) if deadline else 0
        return replace(
            owner,
            absent=False,
            attempt=attempt.number,
            submitted=utc(attempt.time).isoformat(),
            late=bool(late),
            seconds_late=late if due or deadline else None,
            extended=(deadline or max(attempt.time, due)) - due if due else 0,
        )


def utc(seconds: int) -> datetime:
    """Without a zone, as the course keeps its times."""
    return datetime.fromtimestamp(seconds, UTC).replace(tzinfo=None)


def progress(items: Sequence[Item], title: str) -> Iterable[Item]:
    return tqdm(items, title, leave=False, unit="student", disable=None)

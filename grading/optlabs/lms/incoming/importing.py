"""Bringing a download into the course. Work that it replaces is kept in private/replaced/."""

import shlex
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import digest
from optlabs.course.folder import Course
from optlabs.course.lock import locked
from optlabs.course.people.roster import (
    SAME_STUDENT,
    Person,
    dropped_students,
    identities,
    load_roster,
    save_roster,
)
from optlabs.course.times import TIMESTAMP
from optlabs.lms.canvas_groups import grouped_arrivals
from optlabs.lms.incoming.downloads import open_download
from optlabs.lms.incoming.student_ids import Match, match_people
from optlabs.lms.incoming.submissions import (
    Files,
    ImportRules,
    IncomingSubmission,
    deadline_remarks,
    listed_arrivals,
)
from optlabs.lms.moodle.worksheet import Worksheet, read_worksheet
from optlabs.submissions.files import ZIP_ERRORS


@dataclass
class Imported:
    states: dict[str, str] = field(default_factory=dict)  # student -> new, replaced or unchanged
    late: list[str] = field(default_factory=list)  # by the LMS's word, which gives no time
    skipped: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # all else that the instructor should know
    ids: dict[IncomingSubmission, str] = field(default_factory=dict)  # less those left out


def import_download(
    course: Course, lab: Lab, source: Path, sheet: Path | None = None, drafts: bool = False
) -> Imported:
    """`sheet` is Moodle's worksheet or Canvas's groups. With `drafts`, unsubmitted work counts."""
    if course.root.is_relative_to(source.resolve()):
        raise UsageError(f"{source} holds the course itself: name the download's own folder.")
    with open_download(source, lab.name) as download, locked(course.root):
        if not download.work:
            raise UsageError(
                f"{source} holds no submissions. Give a bulk download from Moodle or Canvas, "
                "or a folder with a subfolder or a file for each student."
            )
        job = _Import(course, lab, Imported(skipped=download.skipped))
        outcome = import_submissions(course, lab, job.arrivals(download.work, sheet, drafts))
    outcome.skipped[:0], outcome.remarks[:0] = job.outcome.skipped, job.outcome.remarks
    return outcome


def import_submissions(
    course: Course, lab: Lab, submissions: list[IncomingSubmission], regroup: bool = False
) -> Imported:
    """File each submission under its student's id, and record what the LMS says of it."""
    with locked(course.root):
        job = _Import(course, lab, Imported())
        job.run(submissions)
    return job.outcome


class _Import:
    def __init__(self, course: Course, lab: Lab, outcome: Imported) -> None:
        self._course, self._lab, self.outcome = course, lab, outcome
        self._roster = load_roster(course, lab)
        self._ids = outcome.ids

    def arrivals(
        self, work: Mapping[Person, Files], sheet: Path | None, drafts: bool
    ) -> list[IncomingSubmission]:
        if sheet is None:
            groups = {p.name for p in self._roster.values() if p.is_group and p.lms == "canvas"}
            return [
                IncomingSubmission(replace(p, is_group=p.name in groups), work[p]) for p in work
            ]
        if all(person.lms == "canvas" for person in work):
            return grouped_arrivals(work, sheet)
        worksheet, settings = read_worksheet(sheet, [p.name for p in work]), self._course.settings
        terms = ImportRules(settings.late, settings.due.get(self._lab.name), drafts)
        self.outcome.remarks += deadline_remarks(worksheet, terms.due) + self._reuse(worksheet)
        return listed_arrivals(work, worksheet, self._roster, terms)

    def run(self, arrivals: list[IncomingSubmission]) -> None:
        course, lab = self._course, self._lab
        matches = match_people(course, lab, [arrival.person for arrival in arrivals])
        self._follow(matches)
        chosen = self._one_for_each_student(arrivals, matches)
        for student, (arrival, _) in chosen.items():  # ids first: a killed run finds them again
            self._ids[arrival] = student
            self._roster.setdefault(student, arrival.person)
        earlier = load_roster(course, lab)
        save_roster(course, lab, self._roster)
        try:
            for student, (arrival, match) in chosen.items():
                self._take(student, arrival, earlier.get(student), match)
        finally:
            save_roster(course, lab, self._roster)

    def _say(self, student: str, sentence: str) -> None:
        self.outcome.remarks.append(f"{student}: {sentence}")

    def _reuse(self, worksheet: Worksheet) -> list[str]:
        """Groups are the same in every assignment, so only the members' numbers show a mix-up."""
        listed = {(row.person.number, row.person.email) for row in worksheet.rows}
        labs = {lab for _, lab, p in identities(self._course) if (p.number, p.email) in listed}
        return [
            f"This worksheet was imported for {lab} too: check that it is this assignment's."
            for lab in sorted(labs - {self._lab.name})
        ]

    def _follow(self, matches: list[Match]) -> None:
        """Move work that was imported under another id than its owner now turns out to have."""
        course, lab = self._course, self._lab
        moves = {
            match.previous: match.student
            for match in matches
            if match.previous != match.student and match.previous in self._roster
            if self._roster[match.previous].number == match.person.number
        }
        folders = course.submissions(lab)
        for old, new in moves.items():
            if old in folders and new in folders:
                raise UsageError(
                    f"The work of {old} in {lab.name} is that of {new}, who has other work there. "
                    f"Remove the folder that should not count, and import again."
                )
        people = {old: self._roster.pop(old) for old in moves}
        for old, new in moves.items():
            if old in folders:
                from optlabs.course.people.students import move_work  # loads nbgrader

                move_work(course, lab, old, new)
                self._say(new, f"The work that was imported as {old} is theirs, and has moved.")
            self._roster[new] = people[old]
        save_roster(course, lab, self._roster)

    def _one_for_each_student(
        self, arrivals: list[IncomingSubmission], matches: list[Match]
    ) -> dict[str, tuple[IncomingSubmission, Match]]:
        """Less the dropped. Of a merged student's two accounts, the one with the current work."""

        def rank(pair: tuple[IncomingSubmission, Match]) -> tuple[bool, bool]:
            person, current = pair[0].person, self._roster.get(pair[1].student)
            return person.absent, current is None or current.number != person.number

        dropped, chosen = dropped_students(self._course), {}
        for arrival, match in sorted(zip(arrivals, matches), key=rank):
            student = match.student
            if student not in dropped and student not in chosen:
                chosen[student] = arrival, match
            elif arrival.files:
                why = "was dropped from the course" if student in dropped else "has other work"
                self.outcome.skipped.append(f"the work of {arrival.person.name}: {student} {why}")
        return chosen

    def _take(
        self, student: str, arrival: IncomingSubmission, old: Person | None, match: Match
    ) -> None:
        person = replace(arrival.person, upload=old.upload if old else "")
        if arrival.group:
            work = self._ids.get(arrival.group, "")
            group = self._roster.get(work, arrival.group.person)
            person = replace(
                person,
                work="" if group.absent else work,
                counts_unsubmitted=group.counts_unsubmitted,
                modified=group.modified,
                upload=group.upload,
            )
        if old and old.is_set_aside:
            has_folder = student in self._course.submissions(self._lab)  # it was moved back
            if not has_folder and self._stays_aside(student, arrival, person, old):
                return
            old = self._roster[student] = replace(old, absent=not has_folder, is_set_aside=False)
        if person.absent and old and old.lms and not old.absent:
            if arrival.group:
                self._say(student, "Their own work counts, and not their group's.")
            return
        if arrival.files:
            upload = self._bring(student, arrival.files, person)
            if upload is None:
                return
            person = replace(person, upload=upload)
        if old:
            is_new_work = self.outcome.states.get(student, "unchanged") != "unchanged"
            person = _after(old, person, arrival.is_listed, is_new_work)
        if match.maybe:
            person = replace(person, notes=(*person.notes, self._question(match)))
        self._roster[student] = person
        self._report(student, old, person)
        if arrival.remark:
            self._say(student, arrival.remark)

    def _stays_aside(
        self, student: str, arrival: IncomingSubmission, person: Person, old: Person
    ) -> bool:
        """Until the upload is another, or a draft is submitted."""
        if not (arrival.files or person.work):
            return True
        upload = person.upload
        if arrival.files:
            with self._staged(arrival.files, person) as (folder, _):
                upload = _digest(_contents(folder))
        now_counts = old.withheld and arrival.is_listed and not person.withheld
        if upload == old.upload and not now_counts:
            self.outcome.skipped.append(f"the work of {person.name}: you have set it aside")
            return True
        self._say(student, "You set their work aside. This may be a new submission, and it counts.")
        return False

    @contextmanager
    def _staged(self, files: Files, person: Person) -> Iterator[tuple[Path, list[str]]]:
        """A folder with the files, and sentences on those that could not be written."""
        folder = self._course.private / "incoming"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        try:
            yield folder, _unpack(files, folder, from_lms=bool(person.lms))
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def _question(self, match: Match) -> str:
        other = match.maybe[0] if len(match.maybe) == 1 else "ID"
        command = ["optlabs", "student", "merge", match.student, other]
        return (
            f"{SAME_STUDENT} {' or '.join(match.maybe)}? "
            f"If so, run `{shlex.join([*command, '--course', str(self._course.root)])}`. "
            "If not, `optlabs student rename` gives them an id that tells them apart."
        )

    def _report(self, student: str, old: Person | None, person: Person) -> None:
        before, now = old.seconds_late if old else None, person.seconds_late
        if before and now is not None and now < before:
            self._say(student, f"Was late by {_span(before)}. Moodle now has it less late, or not.")
        if now:
            self._say(student, f"Late by {_span(now)}.")
        elif person.late:
            self.outcome.late.append(student)
        if person.withheld:
            self._say(student, f"No mark. {person.withheld}")
        if person.counts_unsubmitted and not person.absent:
            self._say(student, "Not submitted in Moodle, and marked because of --drafts.")
        for note in person.notes:
            self._say(student, note)

    def _bring(self, student: str, files: Files, person: Person) -> str | None:
        """The upload's digest, or None if it is damaged and a whole copy is there."""
        with self._staged(files, person) as (staged, troubles):
            self.outcome.skipped += troubles
            if troubles and self._course.folder("submitted", student, self._lab).exists():
                return None
            upload = _digest(_contents(staged))
            self.outcome.states[student] = self._install(student, staged, person, upload)
            return upload

    def _install(self, student: str, staged: Path, person: Person, upload: str) -> str:
        target = self._course.folder("submitted", student, self._lab)
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(staged, target)
            return "new"
        old, new, stamp = _contents(target), _contents(staged), Path(TIMESTAMP)
        added_time = None if stamp in new else old.pop(stamp, None)  # the instructor's
        is_mended = bool(person.upload) and _digest(old) != person.upload
        if old == new or upload == person.upload:
            if is_mended and old != new:
                self._say(student, "The upload is unchanged, so your changes to it stay.")
            return "unchanged"
        words = ["The work is replaced" + (", with your changes to it." if is_mended else ".")]
        if added_time and person.seconds_late is None:
            (staged / stamp).write_bytes(added_time)
            words.append(f"Its {TIMESTAMP} stays, with any late penalty: check the time.")
        elif added_time or old.get(stamp) != new.get(stamp):
            words.append(f"Its {TIMESTAMP} went with it, so the late penalty may change.")
        spare = self._course.spare("replaced", self._lab.name, student)
        spare.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(target, spare)
        shutil.move(staged, target)
        self._say(student, " ".join(words))
        return "replaced"


def _after(old: Person, new: Person, is_listed: bool, is_new_work: bool) -> Person:
    """What stays of an earlier import. New work cannot be less late than the work before it."""
    if old.lms and not new.lms:  # work from a plain folder is like a mend
        return old
    if new.seconds_late is None and not new.absent and (old.seconds_late or not is_new_work):
        late = new.late or bool(old.seconds_late)
        new = replace(new, seconds_late=old.seconds_late, extended=old.extended, late=late)
    if is_new_work and old.upload != new.upload and new.modified and new.modified == old.modified:
        note = "The work is new, but its time is not: import again with a fresh worksheet."
        new = replace(new, notes=(*new.notes, note))
    if is_listed or (old.lms, old.number) != (new.lms, new.number):
        return new
    was_listed = old.absent or old.withheld or old.seconds_late is not None
    notes = old.notes
    if was_listed and is_new_work:
        kept = (
            "The earlier late penalty stays" if old.seconds_late else "It may be late, or a draft"
        )
        notes = (f"New work came without the worksheet. {kept}: import again with --sheet.",)
    return replace(
        old,
        absent=False,
        late=new.late,
        seconds_late=new.seconds_late,
        notes=new.notes or notes,
        upload=new.upload,
        attachment=new.attachment,
        attachment_name=new.attachment_name,
    )


def _span(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:g} s"
    span = timedelta(seconds=seconds)
    parts = {"d": span.days, "h": span.seconds // 3600, "min": span.seconds // 60 % 60}
    return " ".join(f"{count} {unit}" for unit, count in parts.items() if count)


def _unpack(files: Files, folder: Path, from_lms: bool) -> list[str]:
    troubles = []
    for name, entry in files.items():
        # In an LMS's download a file of this name is the student's, and no record of the time.
        path = folder / (f"student-{name}" if from_lms and name.lower() == TIMESTAMP else name)
        try:
            data = entry.read()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        except ZIP_ERRORS as error:
            troubles.append(f"{entry.path}: {getattr(error, 'strerror', None) or error}")
    return troubles


def _contents(folder: Path) -> dict[Path, bytes]:
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def _digest(contents: dict[Path, bytes]) -> str:
    """The same with and without subfolders, which one of Moodle's downloads loses."""
    return digest(*sorted(digest(path.name, data) for path, data in contents.items()))

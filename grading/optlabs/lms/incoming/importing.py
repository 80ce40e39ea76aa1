"""Bringing submissions into the course: whose each one is, and what has changed since last time."""

import shlex
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.export.memory import rename_exported
from optlabs.course.folder import Course
from optlabs.course.lock import locked
from optlabs.course.people.clues import label
from optlabs.course.people.roster import Person, dropped_students, load_roster, save_roster
from optlabs.course.times import duration_text
from optlabs.lms.canvas_groups import grouped_submissions
from optlabs.lms.incoming.downloads import open_download
from optlabs.lms.incoming.groups import Memberships
from optlabs.lms.incoming.records import inherited, is_older, updated
from optlabs.lms.incoming.student_ids import StudentId, match_people
from optlabs.lms.incoming.submissions import IncomingSubmission
from optlabs.lms.incoming.unpacking import Upload, install, unpacked
from optlabs.lms.incoming.with_worksheet import listed_submissions


@dataclass
class Imported:
    states: dict[str, str] = field(default_factory=dict)  # student -> new, replaced or unchanged
    late: list[str] = field(default_factory=list)  # by the LMS's word, which gives no time
    skipped: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # all else that the instructor should know
    ids: dict[IncomingSubmission, str] = field(default_factory=dict)  # less those left out


def import_download(
    course: Course,
    lab: Lab,
    source: Path,
    sheet: Path | None = None,
    drafts: bool = False,
    regroup: bool = False,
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
        work, remarks = download.work, list[str]()
        if sheet is None:  # an earlier import may have shown which of Canvas's names are groups
            roster = load_roster(course, lab).values()
            groups = {p.name for p in roster if p.is_group and p.lms == "canvas"}
            people = (replace(person, is_group=person.name in groups) for person in work)
            submissions = [*map(IncomingSubmission, people, work.values())]
        elif all(person.lms == "canvas" for person in work):
            submissions = grouped_submissions(work, sheet)
        else:
            submissions, remarks = listed_submissions(course, lab, work, sheet, drafts)
        outcome = import_submissions(course, lab, submissions, regroup)
    outcome.skipped[:0], outcome.remarks[:0] = download.skipped, remarks
    return outcome


def import_submissions(
    course: Course, lab: Lab, submissions: list[IncomingSubmission], regroup: bool = False
) -> Imported:
    """File each submission under its student's id, and record what the LMS says of it.

    A group's work stays with the members that it was first imported for, unless `regroup` is set.
    The caller holds the course's lock.
    """
    return _Import(course, lab).run(submissions, regroup)


class _Import:
    def __init__(self, course: Course, lab: Lab) -> None:
        self._course, self._lab, self.outcome = course, lab, Imported()
        self._roster = load_roster(course, lab)

    def run(self, submissions: list[IncomingSubmission], regroup: bool) -> Imported:
        course, lab = self._course, self._lab
        ids = dict(zip(submissions, match_people(course, lab, [s.person for s in submissions])))
        self._move_misfiled_work(list(ids.values()))
        earlier, listed = dict(self._roster), defaultdict(set)
        chosen = self._one_for_each_student(ids)
        for student, submission in chosen.items():  # ids first: a killed run finds them again
            self.outcome.ids[submission] = student
            self._roster.setdefault(student, submission.person)
        for submission in submissions:
            if submission.group in self.outcome.ids:
                listed[self.outcome.ids[submission.group]].add(ids[submission].student)
        groups = Memberships(earlier, self._roster, listed, regroup)
        save_roster(course, lab, self._roster)
        try:
            for submission in chosen.values():
                with unpacked(course, submission) as upload:
                    self._record(submission, ids[submission], upload, groups)
            for student, person, remark in groups.unlisted(set(chosen)):
                self._roster[student] = person
                self._say(student, remark)
        finally:
            save_roster(course, lab, self._roster)
        return self.outcome

    def _say(self, student: str, *sentences: str) -> None:
        self.outcome.remarks += [f"{student}: {sentence}" for sentence in sentences if sentence]

    def _skip(self, name: str, why: str) -> None:
        self.outcome.skipped.append(f"the work of {name}: {why}")

    def _has_folder(self, student: str) -> bool:
        return self._course.folder("submitted", student, self._lab).exists()

    def _move_misfiled_work(self, ids: list[StudentId]) -> None:
        """Move work that was imported under another id than its owner now turns out to have."""
        course, lab = self._course, self._lab
        moves = {each.previous: each.student for each in ids if each.previous}
        moves = {old: new for old, new in moves.items() if old != new}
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
            rename_exported(course, old, new, lab)
            self._roster[new] = people[old]
        save_roster(course, lab, self._roster)

    def _one_for_each_student(
        self, ids: dict[IncomingSubmission, StudentId]
    ) -> dict[str, IncomingSubmission]:
        """Groups come before their members, and the dropped are left out.

        Of two uploads of one student, the one that was imported before counts. Else neither does.
        """
        dropped, chosen, by_student = dropped_students(self._course), {}, defaultdict(list)
        for submission in sorted(ids, key=lambda submission: submission.person.absent):
            by_student[ids[submission].student].append(submission)
        for student, own in by_student.items():
            own = [each for each in own if not each.person.absent] or own
            current = [each for each in own if ids[each].previous == student]
            if student in dropped:
                why = "was dropped from the course"
            elif len(own) == 1 or own[0].person.absent or (current and self._has_folder(student)):
                chosen[student], why = (current or own)[0], "has other work"
            else:
                why = "has several uploads. Import the one that counts, as a folder with that id"
                if not self._has_folder(student):
                    note = f"No work was imported, because this student {why}."
                    person = self._roster.get(student, Person(student))
                    self._roster[student] = replace(person, absent=True, notes=(note,))
            for each in own:
                if each.files and each is not chosen.get(student):
                    self._skip(label(each.person), f"{student} {why}")
        return chosen

    def _record(
        self, new: IncomingSubmission, found: StudentId, upload: Upload, groups: Memberships
    ) -> None:
        student, old = found.student, groups.earlier.get(found.student)
        person, about_group = inherited(new.person, old), ""
        if person.absent:
            group = self.outcome.ids.get(new.group, "") if new.group else ""
            person, about_group = groups.member(student, person, group)
        if old and old.is_set_aside:
            is_back = self._has_folder(student)  # the instructor has moved it back
            if not is_back and self._stays_aside(student, new, upload, person, old):
                return
            aside = old.set_aside_uploads
            if is_back or upload.digest == old.upload:  # as when a draft is submitted
                aside = tuple(digest for digest in aside if digest != old.upload)
            old = replace(old, absent=not is_back, is_set_aside=False, set_aside_uploads=aside)
            self._roster[student], person = old, replace(person, set_aside_uploads=aside)
        if person.absent and person.work and self._has_folder(student):
            self._say(student, "Their own work counts, and not their group's.")
        if person.absent and old and old.lms and not old.absent:
            return  # their work came with an earlier download, and its record stays
        if new.files:
            if not self._install(student, upload, person):
                return
            person = replace(person, upload=upload.digest)
        if old:
            is_new_work = self.outcome.states.get(student, "unchanged") != "unchanged"
            if is_new_work and is_older(person, old):
                self._say(student, "This upload is older than the one that it replaces.")
            person = updated(old, person, new.is_listed, is_new_work)
        if found.maybe:
            person = replace(person, question=self._question(found))
        if person.is_group:
            self._roster[student] = person
            person, about_group = groups.group(student, person)
        self._roster[student] = person
        self._report(student, old, person)
        self._say(student, found.remark, about_group, new.remark)

    def _stays_aside(
        self, student: str, new: IncomingSubmission, upload: Upload, person: Person, old: Person
    ) -> bool:
        """Until the upload is another, or a draft is submitted."""
        if not (new.files or person.work):
            return True
        if new.files:
            is_same = upload.digest in (old.upload, *old.set_aside_uploads)
        elif old.upload:
            is_same = person.upload == old.upload
        else:  # they were set aside before the group's members were known
            is_same = self.outcome.states.get(person.work) != "replaced"
        is_submitted_now = old.withheld and new.is_listed and not person.withheld
        if is_same and not is_submitted_now:
            self._skip(person.name, "you have set it aside")
            return True
        self._say(student, "You set their work aside. This may be a new submission, and it counts.")
        return False

    def _install(self, student: str, upload: Upload, person: Person) -> bool:
        """False if the student's present work stays instead."""
        self.outcome.skipped += upload.errors
        if upload.errors and self._has_folder(student):
            return False
        if upload.digest in person.set_aside_uploads:
            self._skip(person.name, "you have set it aside")
            return False
        state, remark = install(self._course, self._lab, student, upload, person)
        self.outcome.states[student] = state
        self._say(student, remark)
        return True

    def _question(self, found: StudentId) -> str:
        other = found.maybe[0] if len(found.maybe) == 1 else "ID"
        command = ["optlabs", "student", "merge", found.student, other]
        return (
            f"Is this the same student as {' or '.join(found.maybe)}? "
            f"If so, run `{shlex.join([*command, '--course', str(self._course.root)])}`. "
            "If not, `optlabs student rename` gives them an id that tells them apart."
        )

    def _report(self, student: str, old: Person | None, person: Person) -> None:
        before, now = old.seconds_late if old else None, person.seconds_late
        if before and now is not None and now < before:
            was, today = duration_text(before), "less late" if now else "on time"
            self._say(student, f"Was late by {was}. Moodle now shows it as {today}.")
        if now:
            was = " It was on time at the last import." if before == 0 else ""
            self._say(student, f"Late by {duration_text(now)}.{was}")
        elif person.late:
            self.outcome.late.append(student)
        if person.withheld:
            self._say(student, f"No mark. {person.withheld}")
        if person.counts_unsubmitted and not person.absent:
            self._say(student, "Not submitted in Moodle, and marked because of --drafts.")
        self._say(student, *person.concerns)

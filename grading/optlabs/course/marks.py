"""The one source of a mark: the work, its result, today's settings and the manual marks.

Nothing here writes. What cannot be known is blank, with the reason, and never 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.model.results import Status
from optlabs.core.model.transcripts import Outcome
from optlabs.core.translation import tr
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.grading.records import Record, load_record, read_work
from optlabs.course.grading.settings_digest import first_release_digest, settings_digest
from optlabs.course.lateness import Deadline, Lateness
from optlabs.course.nbgrader.entry import GradebookEntry, ManualMark
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.roster import Person, load_roster
from optlabs.reports.pages.overview import OverviewRow
from optlabs.reports.pages.standing import Remark, Standing
from optlabs.submissions.written import QUESTION_ID

NO_ROW = "The gradebook had lost this work's row: enter any manual marks again, or restore it."
_NO_MEMBERS = (
    "The work of this group counts for none of its members. "
    "Import it again with --sheet and --regroup, or use `optlabs student drop --lab`."
)


@dataclass(frozen=True)
class Mark:
    student: str
    person: Person
    email: str
    score: float | None = None
    out_of: float = 0
    late_penalty: float = 0
    remark: str = "not graded"
    awaiting_marks: bool = False
    why_blank: str = ""  # the reason, and what to do about it
    attention: tuple[str, ...] = ()  # what else the instructor should look at
    work: str = ""  # whose folders in submitted/ and feedback/ count: the student's, or a group's
    standing: Standing | None = None  # what the student is told, in the lab's own points
    lateness: Lateness | None = None


def lab_marks(
    course: Course, lab: Lab, gradebook: CourseGradebook, out_of: float | None = None
) -> list[Mark]:
    """A mark for each student, scaled to `out_of` if that is given. Members share their group's."""
    marker = Marker(course, lab, gradebook)
    marks = (mark for work in marker.works for mark in marker.shared(marker.assess(work)[0]))
    return sorted((_scaled(mark, out_of) for mark in marks), key=lambda mark: mark.student)


def _scaled(mark: Mark, out_of: float | None) -> Mark:
    scale = out_of / mark.out_of if out_of and mark.out_of else 1
    score = None if mark.score is None else round(mark.score * scale, 2)
    worth, penalty = round(mark.out_of * scale, 2), mark.late_penalty * scale
    return replace(mark, score=score, out_of=worth, late_penalty=penalty)


class Marker:
    """Marks the work of one lab. A piece of work goes by the name of its folder."""

    def __init__(self, course: Course, lab: Lab, gradebook: CourseGradebook) -> None:
        self._course, self._lab, self._gradebook = course, lab, gradebook
        self._digest = settings_digest(course, lab)
        self._first_digest = first_release_digest(course, lab)
        self._worth = {**lab.points, QUESTION_ID: float(lab.about["question_points"])}
        self._deadline = Deadline(course, lab, gradebook)
        self._contact = cache(gradebook.contact)  # each call would be a query
        self._archived = course.archived(lab)
        self.folders = self._archived or course.submissions(lab)
        self.roster = load_roster(course, lab)
        self.members: dict[str, list[str]] = {}
        for student, person in self.roster.items():
            if person.work and student not in self.folders and not course.is_excluded(student):
                self.members.setdefault(person.work, []).append(student)

    @property
    def works(self) -> list[str]:
        """All that was handed in, whether or not its folder is still there."""
        imported = (name for name, person in self.roster.items() if not person.absent)
        names = {*self.folders, *self._gradebook.students(self._lab), *imported, *self.members}
        names -= {student for members in self.members.values() for student in members}
        return sorted(name for name in names if not self._course.is_excluded(name))

    def assess(self, work: str) -> tuple[Mark, Record | None]:
        """The mark, and the stored result if that belongs to the work as things stand."""
        if work not in self.folders:
            fix = "Bring it back, or use `optlabs student merge` or `optlabs student drop`."
            return self._blank(work, f"The work's folder is gone. {fix}"), None
        try:
            record = load_record(self._course, self._lab, work)
            change = self._change(record, self.folders[work])
        except OSError as error:
            return self._blank(work, f"The work cannot be read: {error}."), None
        if record and not change:
            return self.mark(work, record), record
        why = self._person(work).withheld or f"{change} Run `optlabs grade {self._lab.name}`."
        return self._blank(work, why), None

    def _change(self, record: Record | None, folder: Path) -> str:
        """Why the stored result does not count, if it does not."""
        if record is None:
            return "The work is not graded."
        if not self._archived:  # with the work cleared away, its last result stands
            files, attachments = read_work(folder)
            if not record.matches_work(files.digest(), attachments):
                return "The work has changed since it was graded."
        is_question_new = self._worth[QUESTION_ID] > 0 and not record.has_question
        if record.points != self._lab.points or is_question_new:
            return "The points have changed since it was graded."
        graded_under = record.settings_digest or self._first_digest  # empty if it is not known
        if graded_under and graded_under != self._digest:
            return "The limits or the lab's checks have changed since it was graded."
        return ""

    def mark(self, work: str, record: Record) -> Mark:
        """The mark of work that `record` is known to belong to."""
        person, entry = self._person(work), self._gradebook.find(self._lab, work)
        if person.withheld:
            return self._blank(work, person.withheld)
        if person.is_group and work not in self.members:
            return self._blank(work, _NO_MEMBERS)
        entered = entry.manual if entry else {}
        manual = {name: entered[name] for name in self._worth if name in entered}
        late = self.lateness(work, entry)
        standing = self._standing(work, record, manual, late.seconds or 0)

        doubts: list[str] = []  # any of these leaves the mark blank
        attention = self._too_high(manual)
        for name in (name for name, m in manual.items() if m.has_points and m.is_flagged):
            review = f"Review your manual mark for {name} in formgrader, and press Resolve."
            if name in record.revised:
                doubts.append(f"The answer has changed. {review}")
            else:
                attention.append(review)
        if late.seconds is None:
            doubts.append(late.note)
        elif late.note:
            attention.append(late.note)
        if standing.late_penalty:
            attention += self._stray_extensions
        if standing.awaiting_marks and record.answer_doubt:
            attention.append(record.answer_doubt)
        if not any(m.is_a_verdict for name, m in manual.items() if name != QUESTION_ID):
            attention += _about_the_code(record)
        if entry is None:
            attention.append(NO_ROW)

        if late.is_stamped:  # the folder's own time ends the import's doubts
            person = replace(person, notes=())
        mark = replace(
            self._blank(work, " ".join(doubts)),
            late_penalty=standing.late_penalty,
            awaiting_marks=standing.awaiting_marks,
            attention=(*person.concerns, *attention),
            lateness=late,
        )
        if doubts:
            return mark
        return replace(
            mark, score=standing.total, remark=_remark(record, standing), standing=standing
        )

    def lateness(self, work: str, entry: GradebookEntry | None) -> Lateness:
        members = (student for student, person in self.roster.items() if person.work == work)
        students = (work, *members, *self._person(work).former_members)
        return self._deadline.lateness(self.folders[work], self._person(work), students, entry)

    def shared(self, mark: Mark) -> list[Mark]:
        """The mark of each student who did the work: a group's goes to all its members."""
        marks = []
        for student in self.members.get(mark.work, ()):
            person = self._person(student)
            attention = tuple(dict.fromkeys((*person.concerns, *mark.attention)))
            email = self._email(student)
            marks.append(
                replace(mark, student=student, person=person, email=email, attention=attention)
            )
        return marks or [mark]

    def row(self, mark: Mark, record: Record | None) -> OverviewRow:
        """The work's line in the overview."""
        lines = [f"No mark. {mark.why_blank}"] if mark.score is None else []
        lines += [line for own in self.shared(mark) for line in own.attention]
        members = tuple(self.members.get(mark.work, ()))
        row = OverviewRow(
            mark.work,
            standing=mark.standing,
            attention=tuple(dict.fromkeys(lines)),
            members=members,
            awaiting_marks=mark.awaiting_marks,
        )
        return row.with_result(record.result) if record else row

    def _person(self, student: str) -> Person:
        return self.roster.get(student) or Person(self._contact(student)[0] or student)

    def _email(self, student: str) -> str:
        return self._person(student).email or self._contact(student)[1]

    def _blank(self, work: str, why: str) -> Mark:
        person, out_of = self._person(work), sum(self._worth.values())
        return Mark(
            work,
            person,
            self._email(work),
            out_of=out_of,
            why_blank=why,
            attention=person.concerns,
            work=work,
        )

    def _standing(
        self, work: str, record: Record, manual: Mapping[str, ManualMark], seconds_late: float
    ) -> Standing:
        given = {name: m.score for name, m in manual.items() if m.score is not None}
        extra = sum(m.extra for m in manual.values())
        total = sum({**record.scores, **given}.values()) + extra
        penalty = self._gradebook.late_penalty(work, total, seconds_late)
        is_answered = QUESTION_ID in record.cells and self._worth[QUESTION_ID] > 0
        return Standing(
            work,
            total=round(total - penalty, 6),
            out_of=sum(self._worth.values()),
            late_penalty=penalty,
            awaiting_marks=is_answered and QUESTION_ID not in given,
            remarks=tuple(self._as_remark(name, entered) for name, entered in manual.items()),
            manual=given,
            extra_credit=extra,
        )

    def _as_remark(self, name: str, manual: ManualMark) -> Remark:
        words = [] if manual.score is None else [f"{manual.score:g} / {self._worth[name]:g}"]
        words += [tr("extra credit {points:g}", points=manual.extra)] if manual.extra else []
        about = tr("Written question") if name == QUESTION_ID else name
        return Remark(about, ", ".join(words), manual.comment)

    def _too_high(self, manual: Mapping[str, ManualMark]) -> list[str]:
        return [
            f"Review your manual mark for {name}: {m.score:g} is more than it is worth."
            for name, m in manual.items()
            if (m.score or 0) > self._worth[name]
        ]

    @cached_property
    def _stray_extensions(self) -> list[str]:
        known = {*self.roster, *(student for student, _, _ in self._course.layout.handed_in())}
        return [
            f"It has a late penalty, and the extension of {name} in {SETTINGS} matches nobody."
            for name in self._course.settings.extensions.get(self._lab.name, {})
            if name not in known
        ]


def _about_the_code(record: Record) -> list[str]:
    result = record.result
    lines = [result.unreadable] if result.unreadable else []
    lines += [f"{path} holds other answers, and was not graded." for path in record.competing_files]
    lines += result.attention
    for part in result.by_function().values():
        timeouts = (check for check in part.failures if check.outcome is Outcome.TIMED_OUT)
        if first := next(timeouts, None):
            lines.append(f"{first.happened.splitlines()[0]} ({first.id})")
    if result.score == 0 < result.max_score and not result.unreadable:
        untouched = all(check.status is Status.NOT_ATTEMPTED for check in result.checks)
        lines.append("Nothing is attempted. Is it the wrong file?" if untouched else "No points.")
    return list(dict.fromkeys(lines))


def _remark(record: Record, standing: Standing) -> str:
    result = record.result
    words = [tr("Code: {score:g} of {maximum:g}.", score=result.score, maximum=result.max_score)]
    words += [f"{r.about}: {r.points}." for r in standing.remarks if r.points]
    if standing.late_penalty:
        words.append(tr("Late penalty: {points:g}.", points=standing.late_penalty))
    if standing.awaiting_marks:
        words.append(tr("The written answer is not marked yet."))
    return " ".join(words)

"""Explaining each mark that differs from the one last exported.

The parts that a mark is made of are stored with it. The cause of a change is the parts that differ.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from optlabs.core.labs import Lab
from optlabs.core.storage import digest
from optlabs.course.export.memory import (
    Exported,
    ExportedMark,
    Parts,
    lms_scale,
    load_exported,
    save_exported,
)
from optlabs.course.export.scales import LmsScale
from optlabs.course.folder import Course
from optlabs.course.grading.records import load_record
from optlabs.course.marks import Mark
from optlabs.course.people.roster import dropped_students, load_roster
from optlabs.course.times import duration_text
from optlabs.reports.pages.standing import LmsMark, number
from optlabs.submissions.documents import QUESTION_ID

# How to say that a part differs. The key of a function's part is "<kind>:<function>".
_SENTENCES = {
    "group": "The student's group was {old}, and is now {new}.",
    "files": "The submitted files have changed.",
    "enclosed": "The files that came with the code have changed.",
    "limits": "The limits or the lab's checks have changed.",
    "rule": "The work was graded again under a new release's marking rule.",
    "worth": "The points for {name} were {old}, and are now {new}.",
    "score": "The automatic score for {name} was {old}, and is now {new}.",
    "manual": "The manual mark for {name} was {old}, and is now {new}.",
    "extra": "The extra credit was {old}, and is now {new}.",
    "submitted": "The time of the submission was {old}, and is now {new}.",
    "due": "The due date was {old}, and is now {new}.",
    "extension": "The extension was {old}, and is now {new}.",
    "late": "The work was {old}, and is now {new}.",
    "late_rule": "The late rule was {old}, and is now {new}.",
    "penalty": "The late penalty was {old}, and is now {new}.",
    "scale": "The lab's maximum in the LMS or its `scale` has changed.",
}
_STAYS = "The old mark stays in the LMS until you replace or remove it."
_REOPENED = "If you reopened the attempt, give an extension too: reopening moves no deadline."


@dataclass(frozen=True)
class MarkChange:
    student: str
    old: str  # as the LMS shows it
    new: str | None  # None if the student has no mark now
    cause: str

    def __str__(self) -> str:
        if self.new is None:
            return f"{self.student} had {self.old}, and now has no mark. {self.cause} {_STAYS}"
        # One grade of a scale stands for a range of points.
        now = (
            "still has it, but the points differ" if self.new == self.old else f"now has {self.new}"
        )
        return f"{self.student} had {self.old}, and {now}. {self.cause}"


def lms_mark(mark: Mark, scale: LmsScale) -> LmsMark | None:
    """The mark as an LMS with this scale shows it. None if the mark is blank."""
    if mark.score is None:
        return None
    if mark.standing:  # it has the lab's own points, whatever the mark was scaled to
        return scale.convert(mark.standing.total, mark.standing.out_of)
    return scale.convert(mark.score, mark.out_of)


def with_lms_mark(mark: Mark, scale: LmsScale) -> Mark:
    """The mark, with a standing that says how an LMS with this scale shows it."""
    if not (mark.standing and scale):
        return mark
    return replace(mark, standing=replace(mark.standing, in_lms=lms_mark(mark, scale)))


def mark_changes(course: Course, lab: Lab, marks: Sequence[Mark]) -> list[MarkChange]:
    """`marks` are all of the lab's. A student's first mark is no change."""
    scale, current = lms_scale(course, lab), {mark.student: mark for mark in marks}
    changes = []
    for student, old in sorted(_last_export(course, lab, marks).marks.items()):
        mark = current.get(student)
        new = _as_exported(course, lab, mark, scale) if mark else None
        if new and (new.points, new.out_of, new.shown) != (old.points, old.out_of, old.shown):
            changes.append(_explained(student, old, new))
        elif not new and not old.is_gone:
            cause = mark.why_blank if mark else _why_absent(course, lab, student, old)
            changes.append(MarkChange(student, old.shown, None, cause))
    return changes


def remember_export(course: Course, lab: Lab, marks: Sequence[Mark], sent: Collection[str]) -> None:
    """Note the marks of the students in `sent`, and that missing marks have been reported.

    `marks` are all of the lab's. Raises OSError if the course is read-only.
    """
    scale, exported = lms_scale(course, lab), _last_export(course, lab, marks)
    marked = {mark.student for mark in marks if mark.score is not None}
    for student, old in exported.marks.items():
        exported.marks[student] = replace(old, is_gone=student not in marked)
    for mark in marks:
        if mark.student in sent and (new := _as_exported(course, lab, mark, scale)):
            exported.marks[mark.student] = new
    save_exported(course, lab, exported)


def _last_export(course: Course, lab: Lab, marks: Sequence[Mark]) -> Exported:
    """What was exported for a group, before its members were known, now counts for each of them."""
    exported = load_exported(course, lab)
    members = [mark for mark in marks if mark.work != mark.student and mark.work in exported.marks]
    for mark in members:
        shared = exported.marks[mark.work]
        own = replace(shared, parts={**shared.parts, "group": mark.work})
        exported.marks.setdefault(mark.student, own)
        exported.cells.setdefault(mark.student, exported.cells.get(mark.work, []))
    for group in {mark.work for mark in members} - {mark.student for mark in marks}:
        del exported.marks[group]
    return exported


def _as_exported(course: Course, lab: Lab, mark: Mark, scale: LmsScale) -> ExportedMark | None:
    own = lms_mark(mark, LmsScale())
    if own is None:
        return None
    parts = {**_work_parts(course, lab, mark), **_lateness_parts(course, lab, mark)}
    parts["scale"] = digest(repr((float(scale.out_of or 0), scale.grades)))
    return ExportedMark(own.value, own.out_of, str(lms_mark(mark, scale)), parts)


def _work_parts(course: Course, lab: Lab, mark: Mark) -> Parts:
    parts: Parts = {"group": None if mark.work == mark.student else mark.work}
    worth = {**lab.points, QUESTION_ID: lab.about["question_points"]}
    parts |= {f"worth:{name}": points for name, points in worth.items()}
    if record := load_record(course, lab, mark.work):
        parts |= {"files": record.work, "enclosed": record.attachments}
        parts |= {"limits": record.settings_digest, "rule": record.rule}
        parts |= {f"score:{name}": score for name, score in record.scores.items()}
    if mark.standing:
        parts |= {f"manual:{name}": score for name, score in mark.standing.manual.items()}
        parts |= {"extra": mark.standing.extra_credit, "penalty": mark.standing.late_penalty}
    return parts


def _lateness_parts(course: Course, lab: Lab, mark: Mark) -> Parts:
    if not mark.lateness:
        return {}
    late, rule, due = mark.lateness, course.settings.late, course.settings.due.get(lab.name)
    seconds, per_day = max(late.seconds or 0, 0), f", {rule.percent_per_day:g}% a day"
    return {
        "submitted": f"{late.submitted:%Y-%m-%d %H:%M} UTC" if late.is_stamped else None,
        "due": f"{due:%Y-%m-%d %H:%M} UTC" if due else None,
        "extension": duration_text(late.extension) if late.extension else None,
        "late": f"late by {duration_text(seconds)}" if seconds else "on time",
        "late_rule": f'"{rule.rule}"'
        + (per_day if rule.rule == "per_day" else "")
        + (f", with {rule.grace_minutes:g} minutes of grace" if rule.grace_minutes else ""),
    }


def _explained(student: str, old: ExportedMark, new: ExportedMark) -> MarkChange:
    keys = [
        key
        for key in {**old.parts, **new.parts}
        if key.partition(":")[0] in _SENTENCES
        if old.parts.get(key) not in ("", new.parts.get(key))  # a result of 1.0.0 lacks some
    ]
    sentences = []
    for key in sorted(keys, key=lambda key: [*_SENTENCES].index(key.partition(":")[0])):
        kind, _, name = key.partition(":")
        before, now = _spelled(old.parts.get(key)), _spelled(new.parts.get(key))
        name = "the written answer" if name == QUESTION_ID else name
        sentences.append(_SENTENCES[kind].format(name=name, old=before, new=now))
    is_newly_late = new.parts.get("penalty") and not old.parts.get("penalty")
    if is_newly_late and not {"group", "due", "extension", "late_rule"} & set(keys):
        sentences.append(_REOPENED)
    return MarkChange(student, old.shown, new.shown, " ".join(sentences))


def _spelled(value: str | float | None) -> str:
    return value if isinstance(value, str) else number(value) or "none"


def _why_absent(course: Course, lab: Lab, student: str, old: ExportedMark) -> str:
    person, group = load_roster(course, lab).get(student), old.parts.get("group")
    if student in dropped_students(course):
        return "The student was dropped from the course."
    if course.is_excluded(student):
        return "nbgrader's settings exclude the student."
    if person and person.is_set_aside:
        return "The work was set aside with `optlabs student drop`."
    if group:
        return f"The work of {group} no longer counts for this student."
    return "The course no longer has work under this id."

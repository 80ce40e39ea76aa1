"""Deciding which marks go to Moodle, and which are held back. Nothing here writes to Moodle."""

import html
import re
import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.export.changes import lms_mark
from optlabs.course.export.memory import load_exported
from optlabs.course.export.scales import LmsScale
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.marks import Mark
from optlabs.course.settings import SCALE_EXAMPLE
from optlabs.lms.sheets.numbers import same_mark
from optlabs.lms.sync.fetching import Fetched
from optlabs.lms.sync.journal import Delivery, History, Journal, short_digest
from optlabs.lms.sync.responses import Participant
from optlabs.lms.sync.service import AssignmentService
from optlabs.reports.pages.standing import number

HANDED_IN_AGAIN = "The submission has changed since it was fetched: run the same command again."
_FIXED = "The mark is overridden or locked in Moodle's gradebook: change it there, or undo that."


@dataclass(frozen=True)
class Choices:
    """What the instructor has asked for."""

    unmarked: bool = False  # also send marks whose written answer is not marked yet
    release: bool = False
    notify: bool | None = None  # None follows the assignment's setting
    overwrite: Collection[str] = ()  # ids of students and groups


@dataclass(frozen=True)
class MoodleScale:
    scale: LmsScale
    items: Sequence[str] = ()  # the named grades, in Moodle's order

    @classmethod
    def of(cls, course: Course, lab: Lab, service: AssignmentService) -> "MoodleScale":
        """Refuses settings that disagree with the assignment."""
        maximum = service.assignment.maximum
        setting, place = course.settings.scales.get(lab.name), f"[labs.{lab.name}] in {SETTINGS}"
        if maximum == 0 or service.has_rubric():
            raise UsageError(
                "The assignment takes no marks from outside Moodle: in its settings, "
                'choose the grade type "Point" or "Scale" and the method "Simple direct grading".'
            )
        if maximum > 0:
            if setting and setting.out_of != maximum:
                raise UsageError(
                    f"The assignment's maximum in Moodle is {maximum:g}: "
                    f"remove `out_of` or `scale` from {place}, or make the two agree."
                )
            return cls(LmsScale(maximum))
        items = service.scale()
        if not (setting and setting.grades and {name for name, _ in setting.grades} <= {*items}):
            raise UsageError(
                f"The assignment has a scale with the grades {', '.join(map(repr, items))}: "
                f"give each its least percentage under {place}, as in {SCALE_EXAMPLE}."
            )
        return cls(setting, items)

    def value(self, mark: Mark) -> float:
        """What the grading form takes: a number, or a grade's position."""
        shown = lms_mark(mark, self.scale)
        assert shown
        return self.items.index(shown.grade) + 1 if self.items else shown.value

    def text(self, value: float | None) -> str:
        if value is not None and 1 <= value <= len(self.items):
            return self.items[int(value) - 1]
        return number(value) or "no mark"


@dataclass(frozen=True)
class Outgoing:
    """One student's mark and feedback, ready to be sent."""

    student: str
    person: Participant
    history: History
    delivery: Delivery
    present: float | None  # Moodle's mark when the plan was made
    comment: str  # HTML; empty if the assignment takes none
    page: Path | None
    exported_mark: str  # what we last wrote into a worksheet, or sent
    exported_comment: str  # likewise, as a digest
    may_overwrite: bool

    def objection(self, present: float | None, scale: MoodleScale) -> str:
        """Why Moodle's present mark must stay, if it must. It is a person's unless it is ours."""
        known = [each for each in (self.history.confirmed, self.history.pending) if each]
        current = [each for each in known if each.attempt == self.delivery.attempt]
        if present is None:  # a person has removed it, if we have marked this attempt
            is_ours = self.history.confirmed not in current
        elif any(each.mark == present for each in known):  # ours, unless of another attempt
            is_ours = any(each.mark == present for each in current)
        else:
            is_ours = same_mark(scale.text(present), self.exported_mark)
        if is_ours or self.may_overwrite:
            return ""
        found = "removed the mark" if present is None else f"given {scale.text(present)}"
        return (
            f"Someone has {found} in Moodle. To send {scale.text(self.delivery.mark)} and its "
            f"feedback all the same, add --overwrite {shlex.quote(self.student)}."
        )


@dataclass
class SyncOutcome:
    """What becomes of each student's mark: according to the plan, or when it is sent."""

    changed: list[Outgoing] = field(default_factory=list)  # to be written, or written and read back
    unchanged: list[Outgoing] = field(default_factory=list)
    held: dict[str, str] = field(default_factory=dict)  # by student: the reason
    failed: dict[str, str] = field(default_factory=dict)  # Moodle would not, or did not, take these
    notes: list[tuple[str, str]] = field(default_factory=list)  # a student, and a sentence


def make_plan(
    course: Course,
    lab: Lab,
    service: AssignmentService,
    journal: Journal,
    scale: MoodleScale,
    fetched: Fetched,
    pages: Sequence[tuple[Mark, Path | None]],
    choices: Choices,
) -> SyncOutcome:
    """It reads Moodle again, since grading may have taken a while."""
    assignment, plan = service.assignment, SyncOutcome()
    attempts, grades = service.attempts([*fetched.students.values()]), service.grades()
    unreleased = service.unreleased(fetched.attempts)
    exported = load_exported(course, lab)
    for mark, page in pages:
        if reason := _reason_to_hold(mark, fetched, choices):
            plan.held[mark.student] = reason
            continue
        person = fetched.students[mark.student]
        attempt = fetched.attempts[person.user]
        if attempts[person.user] != attempt:
            plan.held[mark.student] = HANDED_IN_AGAIN
            continue
        grade, value = grades.get((person.user, attempt.number)), scale.value(mark)
        within = min(max(value, 0), scale.scale.out_of or value)
        comment = html.escape(mark.remark, quote=False) if assignment.takes_comments else ""
        page = page if assignment.takes_files else None
        contents = comment_digest(comment), short_digest(page.read_bytes() if page else b"")
        item = Outgoing(
            mark.student,
            person,
            journal.of(person),
            Delivery(within, attempt.number, attempt.version, *contents),
            grade.mark if grade else None,
            comment,
            page,
            (exported.cells.get(mark.student) or [""])[-1],
            comment_digest(html.escape(exported.comments.get(mark.student, ""))),
            may_overwrite=not {mark.student, mark.work}.isdisjoint(choices.overwrite),
        )
        is_hidden = person.user in unreleased
        if objection := item.objection(item.present, scale):
            plan.held[mark.student] = objection
        elif _is_up_to_date(item, is_hidden) and not (is_hidden and choices.release):
            plan.unchanged.append(item)
        else:
            plan.changed.append(item)
            if within != value:
                note = f"Moodle cannot take {number(value)}, so the mark is {number(within)}."
                plan.notes.append((mark.student, note))
    fixed = service.fixed_in_gradebook() if plan.changed else set()
    plan.failed = {item.student: _FIXED for item in plan.changed if item.person.user in fixed}
    plan.changed = [item for item in plan.changed if item.student not in plan.failed]
    return plan


def comment_digest(comment: str) -> str:
    """The same after Moodle's editor has put the text into paragraphs."""
    text = html.unescape(re.sub(r"</?(?:p|br)\b[^<>]*>", " ", comment))
    return short_digest(" ".join(text.split()))


def _reason_to_hold(mark: Mark, fetched: Fetched, choices: Choices) -> str:
    if mark.score is None:
        return mark.why_blank
    if mark.student not in fetched.students:
        return "Nothing was fetched for this id, so the mark has nowhere to go."
    if mark.work in fetched.outdated:
        return "The mark is for earlier work: the latest attempt in Moodle is empty or was skipped."
    if mark.awaiting_marks and not choices.unmarked:
        return "The written answer is not marked yet: mark it in formgrader, or add --unmarked."
    return ""


def _is_up_to_date(item: Outgoing, is_hidden: bool) -> bool:
    history, wanted = item.history, item.delivery
    if history.pending or item.may_overwrite or item.present != wanted.mark:
        return False
    is_waiting = is_hidden and not history.is_alone  # the feedback follows after the release
    return history.confirmed == (wanted.without_feedback() if is_waiting else wanted)

"""How late a piece of work is, by today's due dates and extensions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.nbgrader.gradebook import CourseGradebook, GradebookEntry
from optlabs.course.people.roster import Person
from optlabs.course.times import TIMESTAMP, read_timestamp

_UNCLEAR = "It may have an extension in Moodle, whose length the worksheet does not show."


@dataclass(frozen=True)
class Lateness:
    submitted: datetime | None = None
    seconds: float | None = 0  # past the student's own deadline; None if that cannot be known
    note: str = ""  # for the instructor
    is_stamped: bool = False  # the time is the folder's own, which ends an import's doubts
    extension: float = 0  # the seconds by which this work's deadline differs from the due date


class Deadline:
    def __init__(self, course: Course, lab: Lab, gradebook: CourseGradebook) -> None:
        self._settings, self._lab = course.settings, lab
        self._zone = course.layout.timezone
        self._has_rule = self._settings.late.rule != "none" or gradebook.has_late_rule
        self.due = self._settings.due.get(lab.name)
        if not self.due and not course.state()["labs"].get(lab.name, {}).get("due"):
            self.due = gradebook.due(lab)  # it was set in formgrader, if at all

    def lateness(
        self, folder: Path, person: Person, students: Iterable[str], entry: GradebookEntry | None
    ) -> Lateness:
        """`students` share the work, and the latest of their deadlines counts, wherever given."""
        in_course = max(self._settings.extension(self._lab.name, name) for name in students)
        in_course = max(in_course, entry.extension if entry else timedelta())
        in_lms = timedelta(seconds=person.extended or 0)  # an override may make it negative
        allowed = max(in_course, in_lms) if in_course else in_lms
        is_unclear = person.extended is None and self._has_rule  # in_lms may be too short
        found = partial(Lateness, extension=allowed.total_seconds())
        try:
            submitted = self._time(folder, person, entry, allowed)
        except ValueError as error:
            seconds = None if self._has_rule and self.due else 0
            return found(seconds=seconds, note=f"In its {TIMESTAMP}, {error}.")

        if submitted and self.due:
            overdue = (submitted - self.due - allowed).total_seconds()
            if is_unclear and overdue > 0 and not in_course:
                return found(seconds=None, note=f"{_UNCLEAR} Give it in {SETTINGS} too.")
            return found(submitted, overdue, is_stamped=True)

        if person.seconds_late is not None:  # the LMS has compared the time with its own deadline
            if is_unclear and person.seconds_late and in_course:
                fix = f"Remove its extension in this course, or put a {TIMESTAMP} beside the work."
                return found(seconds=None, note=f"{_UNCLEAR} {fix}")
            late = timedelta(seconds=person.seconds_late)
            if person.submitted:
                submitted = datetime.fromisoformat(person.submitted)
            elif self.due:
                submitted = self.due + late + max(in_lms, timedelta()) if late else self.due
            return found(submitted, (late + in_lms - allowed).total_seconds())

        if not self._has_rule:
            return found(submitted, is_stamped=bool(submitted))
        give_time = f"Put a {TIMESTAMP} beside it."
        if person.lms == "moodle":  # no sheet of Canvas's has times
            give_time = f"Import it with --sheet, or put a {TIMESTAMP} beside it."
        flagged = "The LMS marks it late. " if person.late and not submitted else ""
        if not self.due:
            why = f"the lab has no `due` in {SETTINGS}."
        elif entry and entry.submitted and entry.submitted > self.due + in_course:
            note = f"It was late ({entry.submitted:%Y-%m-%d %H:%M} UTC), and now has no time."
            return found(seconds=None, note=f"{note} {give_time}")
        elif person.lms == "canvas" and not person.late:  # its download marks all late work
            return found()
        else:
            why = f"the work has no time. {give_time}"
        return found(submitted, note=f"{flagged}The late rule is not applied: {why}")

    def _time(
        self, folder: Path, person: Person, entry: GradebookEntry | None, allowed: timedelta
    ) -> datetime | None:
        """The time to compare with the course's due date. Raises ValueError if it is unclear."""
        stamp = read_timestamp(folder, self._zone, self.due and self.due + allowed)
        if stamp or person.seconds_late is not None:
            return stamp
        if person.submitted:  # the LMS has no due date
            return datetime.fromisoformat(person.submitted)
        is_archived = not folder.exists()
        return entry.submitted if entry and is_archived else None

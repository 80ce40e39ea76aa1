"""How late a piece of work is, by today's due dates and extensions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.gradebook import Entry, Ledger
from optlabs.course.roster import Person
from optlabs.course.times import TIMESTAMP, read_timestamp

_GIVE_TIME = f"Import it with --sheet, or put a {TIMESTAMP} beside it."


@dataclass(frozen=True)
class Lateness:
    submitted: datetime | None = None
    seconds: float | None = 0  # past the student's own deadline; None if that cannot be known
    note: str = ""  # for the instructor


class Deadline:
    def __init__(self, course: Course, lab: Lab, ledger: Ledger) -> None:
        self._settings, self._lab = course.settings, lab
        self._has_rule = self._settings.late.rule != "none" or ledger.has_late_rule
        self.due = self._settings.due.get(lab.name)
        if not self.due and not course.state()["labs"].get(lab.name, {}).get("due"):
            self.due = ledger.due(lab)  # it was set in formgrader, if at all

    def lateness(
        self, folder: Path, person: Person, students: Iterable[str], entry: Entry | None
    ) -> Lateness:
        """`students` share the work, and the longest of their extensions counts."""
        extension = max(self._settings.extension(self._lab.name, name) for name in students)
        extension = max(extension, entry.extension if entry else timedelta())
        try:
            submitted = read_timestamp(folder)
        except ValueError as error:
            seconds = None if self._has_rule and self.due else 0
            return Lateness(seconds=seconds, note=f"In its {TIMESTAMP}, {error}.")
        if submitted and self.due:
            return Lateness(submitted, (submitted - self.due - extension).total_seconds())
        if person.seconds_late is not None:
            late = timedelta(seconds=person.seconds_late)
            submitted = self.due + late if self.due else submitted
            return Lateness(submitted, (late - extension).total_seconds())
        flagged = "The LMS marks it late. " if person.late and not submitted else ""
        if not self._has_rule:
            return Lateness(submitted, note=flagged and f"{flagged}The course has no late rule.")
        if not self.due:
            why = f"the lab has no `due` in {SETTINGS}."
        elif entry and entry.submitted and entry.submitted > self.due + extension:
            note = f"It was late ({entry.submitted:%Y-%m-%d %H:%M} UTC), and now has no time."
            return Lateness(seconds=None, note=f"{note} {_GIVE_TIME}")
        else:
            why = f"the work has no time. {_GIVE_TIME}"
        return Lateness(submitted, note=f"{flagged}The late rule is not applied: {why}")

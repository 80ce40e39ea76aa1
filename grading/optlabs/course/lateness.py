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
        self._matters = self._settings.late.rule != "none" or ledger.has_late_rule
        self.due = self._settings.due.get(lab.name)
        if not self.due and not course.state()["labs"].get(lab.name, {}).get("due"):
            self.due = ledger.due(lab)  # it was set in formgrader, if at all

    def lateness(
        self, folder: Path, person: Person, students: Iterable[str], entry: Entry | None
    ) -> Lateness:
        """`students` share the work, and the longest of their extensions counts."""
        extension = max(self._settings.extension(self._lab.name, name) for name in students)
        extension = max(extension, entry.extension if entry else timedelta())
        found = self._lateness(folder, person, extension, entry)
        return found if self._matters else Lateness(found.submitted)

    def _lateness(
        self, folder: Path, person: Person, extension: timedelta, entry: Entry | None
    ) -> Lateness:
        try:
            submitted = read_timestamp(folder)
        except ValueError as error:
            if self.due:
                return Lateness(seconds=None, note=f"In its {TIMESTAMP}, {error}.")
            submitted = None
        if submitted and self.due:
            return Lateness(submitted, (submitted - self.due - extension).total_seconds())
        if person.seconds_late is not None:
            late = timedelta(seconds=person.seconds_late)
            submitted = self.due + late if self.due else submitted
            return Lateness(submitted, (late - extension).total_seconds())
        if not self.due:
            note = f"The late rule is not applied: the lab has no `due` in {SETTINGS}."
            return Lateness(submitted, note=note)
        if entry and entry.submitted and entry.submitted > self.due + extension:
            note = f"It was late ({entry.submitted:%Y-%m-%d %H:%M} UTC), and now has no time."
            return Lateness(seconds=None, note=f"{note} {_GIVE_TIME}")
        flagged = "The LMS marks it late. " if person.late else ""
        return Lateness(note=f"{flagged}The late rule is not applied: it has no time. {_GIVE_TIME}")

"""The assignment's own due date, as far as a worksheet shows it.

The worksheet's times are in the teacher's zone, which it does not name. It has a column of due
dates only if someone has an override, and does not say which of those dates are overrides.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import mode

from optlabs.lms.moodle.submission_status import MINUTE, SUBMITTED
from optlabs.lms.moodle.worksheet import WorksheetRow

_ZONES = [timedelta(minutes=minutes) for minutes in range(-12 * 60, 14 * 60 + 1, 15)]


class DueDate:
    def __init__(self, rows: Sequence[WorksheetRow], due: datetime | None) -> None:
        """`due` is the course's, in UTC."""
        self._due = due and due.replace(second=0, microsecond=0)  # a worksheet has no seconds
        in_each_zone = {self._due + zone for zone in _ZONES} if self._due else set()
        if dates := sorted(row.due for row in rows if row.due):
            fitting = [date for date in dates if date in in_each_zone] or dates
            # Overrides are usually few, and later. Where these two signs disagree, both may hold.
            self._possible = {mode(fitting), min(fitting)}
            is_the_courses = mode(dates) in in_each_zone
        else:
            earliest, latest = _shown_by_lateness(rows)
            self._possible = {date for date in in_each_zone if earliest <= date <= latest}
            is_the_courses = bool(self._possible)
        self.differs = due is not None and not is_the_courses  # for most students

    def extension(self, row: WorksheetRow) -> float | None:
        """The seconds that the row has beyond the due date. None if the sheet leaves a doubt."""
        own = row.status.extension or row.due
        if own is None:
            return 0
        return (own - min(self._possible)).total_seconds() if len(self._possible) == 1 else None

    def remarks(self) -> list[str]:
        """A difference of a few hours looks like another zone, so the instructor gets the zone."""
        if self.differs:
            return [
                "For most students, Moodle's due date differs from the course's, "
                f"{self._due:%Y-%m-%d %H:%M} UTC. Lateness follows Moodle's. "
                "Unless overrides are the cause, correct the date that is wrong."
            ]
        if self._due is None or len(self._possible) > 1:
            return []
        [date] = self._possible
        hours = (date - self._due) / timedelta(hours=1)
        return [f"Moodle's deadline is the course's, if your time zone in Moodle is UTC{hours:+g}."]


def _shown_by_lateness(rows: Sequence[WorksheetRow]) -> tuple[datetime, datetime]:
    """The earliest and the latest due date that fit the times and statuses of the submissions."""
    timed = [
        (row.modified, row.status.late)
        for row in rows
        if row.modified and row.status.late
        if row.status.state == SUBMITTED and not row.status.extension
    ]
    if overdue := [(moment, late) for moment, late in timed if late.start]:
        moment, late = min(overdue, key=lambda pair: pair[1].start)  # its status is the most exact
        earliest = moment - timedelta(seconds=late.stop - 1)
        return earliest, moment - timedelta(seconds=late.start - (MINUTE - 1))
    return max((moment for moment, _ in timed), default=datetime.min), datetime.max

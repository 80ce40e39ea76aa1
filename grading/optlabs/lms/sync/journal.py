"""What `optlabs sync` knows of each student from earlier runs: private/sync/<lab>.json.

A delivery is noted before it is sent, and confirmed once it is read back. So a run that follows an
interruption can tell its own mark from a colleague's.
"""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import digest, read_json, write_file
from optlabs.course.folder import Course
from optlabs.lms.sync.responses import Grade, Participant

JOURNAL_FORMAT = 1


@dataclass(frozen=True)
class Delivery:
    """What goes to one student."""

    mark: float  # on a scale, the position from 1
    attempt: int
    version: str  # of the work that it is for
    comment: str  # a digest, or empty if there is none
    page: str  # likewise

    def without_feedback(self) -> "Delivery":
        return replace(self, comment="", page="")


@dataclass
class History:
    confirmed: Delivery | None = None
    pending: Delivery | None = None
    time: int | None = None  # of Moodle's record, when the delivery was confirmed
    is_alone: bool = True  # nobody else's feedback was there at the last delivery
    contents: list[str] = field(default_factory=list)  # digests of all comments and pages sent
    page_stamp: str = ""  # by which to know the confirmed page in Moodle without downloading it

    def begin(self, delivery: Delivery, is_alone: bool) -> None:
        self.pending, self.is_alone = delivery, is_alone
        self._own(delivery)

    def confirm(self, delivery: Delivery, grade: Grade | None) -> None:
        """`grade` is Moodle's record, now that it holds the delivery."""
        self.confirmed, self.pending, self.time = delivery, None, grade.time if grade else None
        self._own(delivery)  # it may have come by a worksheet and a zip

    def settle(self, grade: Grade | None) -> None:
        """Count a pending delivery as made if Moodle's record has changed to its mark.

        It stays pending, since its feedback has not been read back.
        """
        before = (self.confirmed.mark, self.time) if self.confirmed else None
        now = (grade.mark, grade.time) if grade else None
        if self.pending and grade and grade.mark == self.pending.mark and now != before:
            self.confirmed, self.time, self.page_stamp = self.pending, grade.time, ""

    def _own(self, delivery: Delivery) -> None:
        self.contents = sorted({*self.contents, delivery.comment, delivery.page} - {""})


class Journal:
    def __init__(self, course: Course, lab: Lab, site: str, module_id: int) -> None:
        """It starts empty if the lab now belongs to another assignment."""
        self._path = course.private / "sync" / f"{lab.name}.json"
        self._assignment = f"{site} {module_id}"
        data = read_json(self._path, JOURNAL_FORMAT) if self._path.exists() else {}
        self._students: dict[str, History] = {}
        try:
            if data.get("assignment") == self._assignment:
                self._students = {key: _history(**kept) for key, kept in data["students"].items()}
        except (KeyError, TypeError, AttributeError):
            raise UsageError(f"{self._path} is damaged: restore it, or delete it.") from None

    def of(self, person: Participant) -> History:
        """An anonymous student is kept by their number, and is still found after the reveal."""
        key = f"participant {person.number}"
        if not person.is_anonymous and key not in self._students:
            key = f"user {person.user}"
        return self._students.setdefault(key, History())

    def save(self) -> None:
        data = {"format": JOURNAL_FORMAT, "assignment": self._assignment}
        write_file(self._path, json.dumps({**data, "students": self._students}, default=vars))


def short_digest(contents: str | bytes) -> str:
    return digest(contents)[:16] if contents else ""


def _history(confirmed: Any, pending: Any, **rest: Any) -> History:
    rest.pop("no_override", None)  # format 1 allows this key, which nothing reads
    return History(confirmed and Delivery(**confirmed), pending and Delivery(**pending), **rest)

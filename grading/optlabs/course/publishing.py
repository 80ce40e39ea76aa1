"""Putting a graded submission where nbgrader expects it: gradebook, autograded/ and feedback/."""

import json
from contextlib import ExitStack, suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from optlabs.core.decoding import decode
from optlabs.core.labs import Lab
from optlabs.core.storage import digest, write_file
from optlabs.course.assignments import released_notebook
from optlabs.course.folder import Course
from optlabs.course.notebooks import add_scores, answered_notebook
from optlabs.course.records import Record, drop_record, save_record
from optlabs.course.roster import load_roster
from optlabs.reports.feedback import feedback_page
from optlabs.reports.overview import Row

if TYPE_CHECKING:
    from optlabs.course.gradebook import Ledger

TIMESTAMP, SECRET = "timestamp.txt", "submission_secret.txt"


def receipts(course: Course, student: str, submitted: Path) -> dict[str, bytes]:
    """The two files that release_feedback needs, made up for work that bypassed the exchange."""
    files = {
        TIMESTAMP: b"1970-01-01 00:00:00 UTC",  # so that any real submission is newer
        SECRET: digest(str(course.state()["seed"]), student, submitted.name).encode(),
    }
    for name in files:
        path = submitted / name
        if path.is_file() and not path.is_symlink() and 0 < path.stat().st_size < 1000:
            files[name] = decode(path.read_bytes()).encode()
    return files


class Publisher(ExitStack):
    """The one writer. Publishing twice is harmless, so a killed run is simply run again."""

    def __init__(self, course: Course, lab: Lab) -> None:
        super().__init__()
        self._course, self._lab = course, lab
        self._released = released_notebook(course, lab)
        self._roster = load_roster(course, lab)

    @cached_property
    def _ledger(self) -> "Ledger":
        from optlabs.course.gradebook import Ledger  # loads while the first jobs already run

        return self.enter_context(Ledger(self._course))

    def publish(self, student: str, folder: Path, record: Record, earlier: Record | None) -> Row:
        course, lab, result = self._course, self._lab, record.result
        extras = receipts(course, student, folder)
        attention = [result.unreadable] if result.unreadable else []
        attention += [f"{path} holds other answers, and was not graded." for path in record.rivals]
        entry = self._ledger.entry(lab, student)
        scores = {function: part.score for function, part in result.by_function().items()}
        entry.set_scores(scores, set(record.answers), bool(earlier and earlier.work != record.work))
        moment = _moment(extras[TIMESTAMP])
        entry.set_time(moment if moment and moment.year > 1970 else None)
        if moment is None:
            attention.append(f"{TIMESTAMP} holds no clear date, so the work counts as on time.")
            del extras[TIMESTAMP]
        elif moment.year == 1970 and student in self._roster and self._roster[student].late:
            attention.append(f"The LMS marks it late. For a penalty here, add a {TIMESTAMP}.")
        standing = entry.settle()
        self._ledger.commit()
        attention += [f"Review your manual mark for {name}." for name in entry.marks_to_review]

        notebook = answered_notebook(self._released, record.answers, record.other_code)
        add_scores(notebook, result, record.views)
        page = feedback_page(lab, result, record.views, standing)
        for step, name, text in (
            ("autograded", f"{lab.name}.ipynb", json.dumps(notebook)),
            ("feedback", f"{lab.name}.html", page),
        ):
            for file, contents in {name: text.encode("utf-8", "replace"), **extras}.items():
                write_file(course.folder(step, student, lab) / file, contents)
        if record is not earlier:
            save_record(course, lab, student, record)
        return Row.of(result, standing, earlier.result.score if earlier else None, attention)

    def withdraw(self, student: str, error: BaseException) -> Row:
        """After a fault of the grader, leave no score and no page that could pass for current."""
        course, lab = self._course, self._lab
        self._ledger.entry(lab, student).withdraw_scores()
        self._ledger.commit()
        with suppress(OSError):  # the folder itself may be the trouble
            drop_record(course, lab, student)
            for step, suffix in (("feedback", "html"), ("autograded", "ipynb")):
                (course.folder(step, student, lab) / f"{lab.name}.{suffix}").unlink(missing_ok=True)
        return Row(student, attention=(f"Not graded, through a fault of the grader: {error}",))


def _moment(timestamp: bytes) -> datetime | None:
    from nbgrader.utils import parse_utc

    text = timestamp.decode().strip()
    with suppress(ValueError, OverflowError):
        datetime.fromisoformat(text[:16])  # year first: nbgrader would guess at other orders
        return parse_utc(text)
    return None

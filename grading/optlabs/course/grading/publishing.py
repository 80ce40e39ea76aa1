"""Putting a graded submission where nbgrader expects it: gradebook, autograded/ and feedback/."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from nbgrader.utils import remove  # also the read-only files that it writes

from optlabs.core.decoding import decode
from optlabs.core.labs import Lab
from optlabs.core.storage import digest, write_file
from optlabs.core.terminal import full_text
from optlabs.core.translation import tr
from optlabs.course.export.changes import with_lms_mark
from optlabs.course.export.memory import lms_scale
from optlabs.course.export.scales import LmsScale
from optlabs.course.folder import Course
from optlabs.course.grading.records import Record, load_record, save_record
from optlabs.course.marks import NO_ROW, Mark, Marker
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.setup.assignments import align_gradebook, released_notebook
from optlabs.course.setup.notebooks import add_scores, answered_notebook
from optlabs.course.times import NO_TIME, TIMESTAMP, read_timestamp
from optlabs.reports.pages.feedback import feedback_page
from optlabs.reports.pages.overview import OverviewRow

SECRET = "submission_secret.txt"
UNFETCHABLE = (
    "`nbgrader fetch_feedback` finds no page for work without a notebook: send it yourself."
)


def receipts(course: Course, student: str, submitted: Path) -> dict[str, bytes]:
    """The two files that release_feedback needs, made up where they are missing or unclear."""
    files = {
        TIMESTAMP: NO_TIME,
        SECRET: digest(str(course.state()["seed"]), student, submitted.name).encode(),
    }
    for name in files:
        path = submitted / name
        if path.is_file() and not path.is_symlink() and 0 < path.stat().st_size < 1000:
            files[name] = decode(path.read_bytes()).encode()
    try:
        read_timestamp(submitted, course.layout.timezone)
    except ValueError:
        files[TIMESTAMP] = NO_TIME
    return files


def write_feedback(course: Course, lab: Lab, folder: Path, mark: Mark, record: Record) -> Path:
    """The exchange finds a page by the name of a submitted notebook, so each name gets a copy."""
    page = feedback_page(lab, record.result, record.views, mark.standing).encode("utf-8", "replace")
    names = {lab.name}
    if (folder / SECRET).exists():
        names |= {path.stem for path in folder.glob("*.ipynb")}
    files = {f"{name}.html": page for name in names} | receipts(course, mark.work, folder)
    place = course.folder("feedback", mark.work, lab)
    for name, contents in files.items():
        write_file(place / name, contents)
    for path in place.glob("*.html"):
        if path.stem not in names:
            remove(str(path))
    return place / f"{lab.name}.html"


def feedback_text(course: Course, lab: Lab, mark: Mark) -> str:
    """What the page says, as plain text. Empty if the mark is blank."""
    record, standing = load_record(course, lab, mark.work), mark.standing
    if not (record and standing):
        return ""
    points = LmsScale().convert(standing.total, standing.out_of)
    lines = [lab.title, tr("Your mark: {mark}", mark=standing.in_lms or points), "", mark.remark]
    lines.append(tr("Total: {points}", points=points))
    lines += [f"{remark.about}: {remark.comment}" for remark in standing.remarks if remark.comment]
    return "\n".join([*lines, "", full_text(record.result)])


def current_pages(
    course: Course, lab: Lab, gradebook: CourseGradebook
) -> list[tuple[Mark, Path | None]]:
    """Each student's mark with its feedback page, written afresh. A blank mark has none."""
    marker, scale = Marker(course, lab, gradebook), lms_scale(course, lab)
    pages: list[tuple[Mark, Path | None]] = []
    for work in marker.works:
        (mark, record), page = marker.assess(work), None
        mark = with_lms_mark(mark, scale)
        if record and mark.standing:
            page = write_feedback(course, lab, marker.folders[work], mark, record)
        pages += [(own, page) for own in marker.shared(mark)]
    return pages


class Publisher:
    """The one writer. Publishing twice is harmless, so a killed run is simply run again."""

    def __init__(self, course: Course, lab: Lab, gradebook: CourseGradebook) -> None:
        self._course, self._lab, self._gradebook = course, lab, gradebook
        align_gradebook(course, lab, gradebook)
        self._released = released_notebook(course, lab)
        self._scale = lms_scale(course, lab)
        self.marker = Marker(course, lab, gradebook)

    def publish(self, work: str, record: Record, earlier: Record | None) -> OverviewRow:
        course, lab, folder = self._course, self._lab, self.marker.folders[work]
        known = self._gradebook.find(lab, work)
        old_penalty = known.penalty if known else None
        entry = known or self._gradebook.add(lab, work)
        is_new = record is not earlier
        record = record.after(earlier)
        is_new_work = earlier is not None and not earlier.matches_work(
            record.work, record.attachments
        )
        entry.set_scores(record.scores, set(record.cells), is_new_work)
        mark = self.marker.mark(work, record)
        row = self.marker.row(mark, record)
        if mark.lateness and mark.lateness.seconds is not None:
            entry.set_lateness(mark.lateness.submitted, mark.late_penalty)
        self._gradebook.commit()

        if mark.person.withheld:
            self._withdraw(work)
        else:
            notebook = answered_notebook(self._released, record.cells, record.other_code)
            add_scores(notebook, record.result, record.views)
            files = {f"{lab.name}.ipynb": json.dumps(notebook).encode()}
            for name, contents in (files | receipts(course, work, folder)).items():
                write_file(course.folder("autograded", work, lab) / name, contents)
            write_feedback(course, lab, folder, with_lms_mark(mark, self._scale), record)
        if is_new:
            save_record(course, lab, work, record)

        notes = [NO_ROW] if earlier and not known else []
        if (folder / SECRET).exists() and not any(folder.glob("*.ipynb")):
            notes.append(UNFETCHABLE)
        row = replace(row, attention=(*row.attention, *notes), regraded=is_new)
        if earlier is None:
            return row
        is_new_rule = earlier.rule != record.rule and not all(t.is_chained for t in lab.tasks)
        return replace(
            row,
            earlier_score=earlier.result.score,
            earlier_penalty=old_penalty,
            new_rule=is_new_rule,
        )

    def fail(self, work: str, error: BaseException) -> OverviewRow:
        """After a fault of the grader, an earlier result stays only if it is of this very work."""
        _, record = self.marker.assess(work)
        if record is None:
            self._withdraw(work)
            note = f"Not graded, because the grader failed: {error}"
            return OverviewRow(work, attention=(note,), failed=True)
        row = self.publish(work, record, record)
        note = f"The earlier result stays, because the grader failed: {error}"
        return replace(row, attention=(note, *row.attention), failed=True)

    def _withdraw(self, work: str) -> None:
        """Leave no score and no page that could pass for current."""
        course, lab = self._course, self._lab
        self._gradebook.entry(lab, work).withdraw_scores()
        self._gradebook.commit()
        with suppress(OSError):  # the folder itself may be what failed
            for step, pattern in (("feedback", "*.html"), ("autograded", f"{lab.name}.ipynb")):
                for path in course.folder(step, work, lab).glob(pattern):
                    remove(str(path))

"""Grading a whole class: jobs in parallel, and each result published as it arrives."""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from optlabs.core.errors import GraderFault
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.grading.jobs import GradingSpec, Job, run_job
from optlabs.course.grading.records import load_record
from optlabs.course.lock import locked
from optlabs.course.setup.assignments import update_assignment
from optlabs.parallel import Pool, as_finished
from optlabs.reports.pages.overview import OverviewRow, overview_page

if TYPE_CHECKING:
    from optlabs.course.grading.publishing import Publisher

JOBS_AHEAD = 12  # for each core: enough to keep it busy while nbgrader loads


def grade_class(course: Course, lab: Lab, pool: Pool, force: bool = False) -> Iterator[OverviewRow]:
    """A row for each piece of work, in the order in which they are finished."""
    with locked(course.root), ExitStack() as stack:
        update_assignment(course, lab)
        spec = GradingSpec.of(course, lab)
        if not pool.is_local:
            spec = spec.portable()
        folders = course.submissions(lab)
        unchanged: list[str] = []
        unreadable: dict[str, OSError] = {}

        def jobs() -> Iterator[Job]:
            for student, folder in folders.items():
                try:
                    job = Job.of(student, folder, spec)
                    record = None if force else load_record(course, lab, student)
                except OSError as error:
                    unreadable[student] = error
                    continue
                is_same = record and record.matches_work(job.files.digest(), job.attachments)
                if record and is_same and record.spec_key == spec.key:
                    unchanged.append(student)
                else:
                    yield job

        @cache
        def publisher() -> "Publisher":
            """nbgrader is slow to import, so it loads while the first jobs already run."""
            from optlabs.course.grading.publishing import Publisher
            from optlabs.course.nbgrader.gradebook import CourseGradebook

            return Publisher(course, lab, stack.enter_context(CourseGradebook(course)))

        try:
            for job, future in as_finished(pool.executor, run_job, jobs(), JOBS_AHEAD * pool.size):
                try:
                    record = future.result()
                except BrokenExecutor:
                    raise
                except Exception as error:
                    yield publisher().fail(job.student, error)
                else:
                    earlier = load_record(course, lab, job.student)
                    yield publisher().publish(job.student, record, earlier)
        except BrokenExecutor:
            raise GraderFault("A grading process was killed. Run the command again.") from None
        for student, cause in unreadable.items():
            yield publisher().fail(student, cause)
        for student, reason in course.misnamed(lab).items():
            yield OverviewRow(student, attention=(f"Not graded. {reason}",), failed=True)
        for student in unchanged:  # marks, comments and dates may still have changed
            if stored := load_record(course, lab, student):
                yield publisher().publish(student, stored, stored)
        marker = publisher().marker
        yield from (marker.row(*marker.assess(w)) for w in marker.works if w not in folders)


def write_overview(course: Course, lab: Lab, rows: list[OverviewRow]) -> Path:
    path = course.root / "reports" / f"{lab.name}.html"

    def page(student: str) -> Path:
        return course.folder("feedback", student, lab) / f"{lab.name}.html"

    write_file(path, overview_page(lab, rows, path.parent, page))
    return path


def refresh_overview(course: Course, lab: Lab) -> Path:
    """Write the overview from the stored results, grading nothing."""
    from optlabs.course.marks import Marker
    from optlabs.course.nbgrader.gradebook import CourseGradebook

    with locked(course.root), CourseGradebook(course) as gradebook:
        marker = Marker(course, lab, gradebook)
        return write_overview(course, lab, [marker.row(*marker.assess(w)) for w in marker.works])

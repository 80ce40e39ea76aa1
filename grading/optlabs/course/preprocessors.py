"""What nbgrader_config.py plugs in, so that `nbgrader autograde` grades as `optlabs grade` does."""

from pathlib import Path
from typing import Any

import nbformat
from nbgrader.coursedir import CourseDirectory
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import Execute, NbGraderPreprocessor

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, installed_labs
from optlabs.core.storage import write_file
from optlabs.course.assignments import released_notebook
from optlabs.course.folder import Course
from optlabs.course.gradebook import Ledger
from optlabs.course.jobs import Job, Paper, run_job
from optlabs.course.notebooks import add_scores, answered_notebook
from optlabs.course.publishing import receipts
from optlabs.course.records import drop_record, load_record, save_record
from optlabs.sandbox.confinement import weakness
from optlabs.submissions.files import read_files

_warned: set[str] = set()


def _course(config: Any) -> Course:
    return Course.open(Path(CourseDirectory(config=config).root))


def _lab(course: Course, assignment: str) -> Lab | None:
    """None for an assignment of the instructor's that is no lab."""
    if assignment in installed_labs() and assignment not in course.labs:
        raise UsageError(f"{assignment} is no longer in optlabs.toml: add [labs.{assignment}].")
    return course.labs.get(assignment)


def _withdraw(course: Course, lab: Lab, student: str) -> None:
    drop_record(course, lab, student)
    with Ledger(course) as ledger:
        ledger.entry(lab, student).withdraw_scores()
        ledger.commit()


def withdraw_stale_scores(assignment: str, student: str, notebooks: list[str]) -> None:
    """If nbgrader gives up on changed work, as on a damaged notebook, it keeps the old score."""
    folder = Path(notebooks[0]).parent  # the ids passed in may be patterns
    course = Course.open(folder.parents[2])
    if lab := course.labs.get(folder.name):
        record = load_record(course, lab, folder.parent.name)
        if record and record.work != read_files(folder).digest():
            _withdraw(course, lab, folder.parent.name)


class RebuildNotebook(NbGraderPreprocessor):
    """Grades the submitted files, and replaces the notebook by the release with the answers."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        course, student = _course(self.config), resources["nbgrader"]["student"]
        lab = _lab(course, resources["nbgrader"]["assignment"])
        if lab is None:
            return nb, resources
        released, folder = released_notebook(course, lab), course.folder("submitted", student, lab)
        try:
            record = run_job(Job(student, read_files(folder), Paper.of(course, lab)))
        except Exception:
            _withdraw(course, lab, student)
            raise
        save_record(course, lab, student, record)
        for name, data in receipts(course, student, folder).items():
            write_file(course.folder("autograded", student, lab) / name, data)
        if (warning := weakness(record.result.protection)) and warning not in _warned:
            _warned.add(warning)
            self.log.warning(warning)
        notebook = answered_notebook(released, record.answers, record.other_code)
        return nbformat.v4.to_notebook(notebook), resources


class GradeInWorker(Execute):
    """Stands in for execution: a lab's test cells get the scores that the worker earned."""

    def preprocess(self, nb: Any, resources: Any, *args: Any, **kwargs: Any) -> tuple[Any, Any]:
        course = _course(self.config)
        lab = _lab(course, resources["nbgrader"]["assignment"])
        if lab is None:
            return super().preprocess(nb, resources, *args, **kwargs)
        record = load_record(course, lab, resources["nbgrader"]["student"])
        if record is None:
            raise UsageError("RebuildNotebook is missing from Autograde.sanitize_preprocessors.")
        add_scores(nb, record.result, record.views)
        return nbformat.from_dict(nb), resources


class CourseLateRule(LateSubmissionPlugin):
    """The [late] section of optlabs.toml. Without a rule there, nbgrader's own applies."""

    _rule = None

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float | None:
        self._rule = self._rule or _course(self.config).settings.late
        if self._rule.rule == "none":
            return super().late_submission_penalty(student_id, score, total_seconds_late)
        return self._rule.penalty(score, total_seconds_late)

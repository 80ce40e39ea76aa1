"""What nbgrader_config.py plugs in, so that `nbgrader autograde` grades as `optlabs grade` does."""

from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.coursedir import CourseDirectory
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import Execute, NbGraderPreprocessor

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.grading.jobs import GradingSpec, Job, run_job
from optlabs.course.grading.publishing import receipts
from optlabs.course.grading.records import load_record, save_record
from optlabs.course.lock import locked
from optlabs.course.marks import Marker
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.setup.assignments import align_gradebook, released_notebook
from optlabs.course.setup.notebooks import add_scores, answered_notebook
from optlabs.sandbox.confinement import weakness

_warned: set[str] = set()


def _course(config: Any) -> Course:
    return Course.open(Path(CourseDirectory(config=config).root))


def _lab(course: Course, assignment: str) -> Lab | None:
    """None for an assignment of the instructor's that is no lab."""
    if assignment in course.state()["labs"] and assignment not in course.labs:
        raise UsageError(f"{assignment} is no longer in optlabs.toml: add [labs.{assignment}].")
    return course.labs.get(assignment)


def _withdraw_unless_current(course: Course, lab: Lab, student: str) -> None:
    with locked(course.root), CourseGradebook(course) as gradebook:
        entry = gradebook.find(lab, student)
        if entry and Marker(course, lab, gradebook).assess(student)[1] is None:
            entry.withdraw_scores()
            gradebook.commit()


def withdraw_stale_scores(assignment: str, student: str, notebooks: list[str]) -> None:
    """If nbgrader gives up on changed work, as on a damaged notebook, it keeps the old score."""
    folder = Path(notebooks[0]).resolve().parent  # the ids passed in may be patterns
    roots = (path for path in (*folder.parents, Path.cwd()) if (path / SETTINGS).is_file())
    course = Course.open(next(roots, folder))
    for owner, name, path in course.layout.handed_in():
        if name in course.labs and path.resolve() == folder:
            _withdraw_unless_current(course, course.labs[name], owner)


class RebuildNotebook(NbGraderPreprocessor):
    """Grades the submitted files, and replaces the notebook by the release with the answers."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        course, student = _course(self.config), resources["nbgrader"]["student"]
        lab = _lab(course, resources["nbgrader"]["assignment"])
        if lab is None:
            return nb, resources
        with locked(course.root), CourseGradebook(course) as gradebook:
            released = released_notebook(course, lab)
            folder = course.folder("submitted", student, lab)
            earlier = load_record(course, lab, student)
            record = run_job(Job.of(student, folder, GradingSpec.of(course, lab))).after(earlier)
            save_record(course, lab, student, record)
            for name, data in receipts(course, student, folder).items():
                write_file(course.folder("autograded", student, lab) / name, data)
            align_gradebook(course, lab, gradebook)
            mark = Marker(course, lab, gradebook).mark(student, record)
            entry = gradebook.find(lab, student)
            if entry and mark.lateness and mark.lateness.seconds is not None:
                entry.set_lateness(mark.lateness.submitted, mark.late_penalty)  # nbgrader guessed
                gradebook.commit()
        if earlier and earlier.result.score != record.result.score:
            why = " The marking rule has changed." if earlier.rule != record.rule else ""
            self.log.warning("%s: The code's score was %g.%s", student, earlier.result.score, why)
        for line in filter(None, (mark.why_blank, *mark.attention)):
            self.log.warning("%s: %s", student, line)
        if (warning := weakness(record.result.protection)) and warning not in _warned:
            _warned.add(warning)
            self.log.warning(warning)
        notebook = answered_notebook(released, record.cells, record.other_code)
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

    @cached_property
    def _opened(self) -> Course:
        return _course(self.config)

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float | None:
        course = self._opened
        if lab := course.labs.get(getattr(self.parent, "assignment_id", "")):
            # nbgrader's autograde is asking, and has allowed only for formgrader's extension.
            with CourseGradebook(course) as gradebook:
                entry = gradebook.find(lab, student_id)
                late = Marker(course, lab, gradebook).lateness(student_id, entry)
            total_seconds_late = late.seconds or 0
        if total_seconds_late <= 0:
            return None
        if course.settings.late.rule == "none":
            return super().late_submission_penalty(student_id, score, total_seconds_late)
        return course.settings.late.penalty(score, total_seconds_late)

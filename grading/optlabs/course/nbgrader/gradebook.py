"""nbgrader's gradebook, through one connection and one transaction per submission."""

import re
import warnings
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import nbgrader.api
from nbgrader.api import (
    Comment,
    Grade,
    Gradebook,
    GradeCell,
    MissingEntry,
    SolutionCell,
    SourceCell,
    Student,
    SubmittedAssignment,
    SubmittedNotebook,
)
from nbgrader.coursedir import CourseDirectory
from nbgrader.dbutil import ALEMBIC_DIR
from nbgrader.preprocessors import AssignLatePenalties
from sqlalchemy import URL, make_url, select
from sqlalchemy.exc import SAWarning, SQLAlchemyError
from sqlalchemy.orm import joinedload, selectinload
from traitlets.config import Config

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.lock import shared_permissions
from optlabs.course.nbgrader.entry import GradebookEntry, has_manual_points
from optlabs.course.nbgrader.layout import NBGRADER_CONFIG, load_config
from optlabs.course.setup.notebooks import TEST_PREFIX
from optlabs.submissions.written import QUESTION_ID


def nbgrader_config(course: Course) -> Config:
    """The course's configuration, with a gradebook's path spelled so that % and ? are safe."""
    config, inside = load_config(course.root), f"sqlite:///{course.root}"
    url = config.CourseDirectory.get("db_url", f"{inside}/gradebook.db")
    if url.startswith(inside):
        spelled = URL.create("sqlite", database=str(course.root)).render_as_string()
        config.CourseDirectory.db_url = spelled + url.removeprefix(inside)
    if shared_permissions(course.private):
        config.CourseDirectory.setdefault("groupshared", True)
    return config


def _create_file(url: str) -> None:
    """Start a missing SQLite file empty. SQLite itself would let only its owner write to it."""
    address = make_url(url)
    if address.get_backend_name() == "sqlite" and Path(address.database or "").is_absolute():
        with suppress(OSError):  # it exists, or SQLite will say what is wrong
            Path(str(address.database)).touch(exist_ok=False)


def _schema_version() -> str | None:
    from alembic.script import ScriptDirectory

    return ScriptDirectory(ALEMBIC_DIR).get_current_head()


# For a new gradebook nbgrader runs the alembic program, which takes seconds and must be on PATH.
nbgrader.api.get_alembic_version = _schema_version


class CourseGradebook:
    """Use as a context manager."""

    def __init__(self, course: Course) -> None:
        warnings.filterwarnings("ignore", category=SAWarning)  # about nbgrader's own models
        self._config = nbgrader_config(course)
        folders = CourseDirectory(config=self._config)
        self._url = folders.db_url
        self._notebooks: dict[str, Any] = {}
        try:
            _create_file(self._url)
            self._book = Gradebook(self._url, folders.course_id)
        except (SQLAlchemyError, ImportError, ValueError) as error:
            raise self._unusable(error) from None
        self._db = self._book.db()
        self._db.expire_on_commit = False  # submissions are fetched afresh each time

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._book.close()
        if isinstance(error, SQLAlchemyError):
            raise self._unusable(error) from None

    def _unusable(self, error: BaseException) -> UsageError:
        words = f"The gradebook {self._url} cannot be used ({getattr(error, 'orig', error)})."
        words = re.sub(r"(//[^:/\s]*:)\S*@", r"\1***@", words)
        words = re.sub(r"(?i)\b(password|passwd|pwd)(=|%3D)[^&\s]*", r"\1=***", words)
        return UsageError(
            f"{words} Check db_url in {NBGRADER_CONFIG}, close other programs that have it open, "
            "or restore it from a backup, and run the command again."
        )

    def _notebook(self, lab: Lab) -> Any:
        """None if the gradebook lacks the lab, as a rebuilt one does."""
        if lab.name not in self._notebooks:
            try:
                self._notebooks[lab.name] = self._book.find_notebook(lab.name, lab.name)
            except MissingEntry:
                return None
        return self._notebooks[lab.name]

    def refresh(self) -> None:
        """Commit, and forget what was read: another connection may have written since."""
        self.commit()
        self._db.expunge_all()
        self._notebooks.clear()

    def points(self, lab: Lab) -> dict[str, float]:
        """What each graded cell is worth here."""
        notebook = self._notebook(lab)
        return {cell.name: cell.max_score for cell in notebook.grade_cells} if notebook else {}

    def due(self, lab: Lab) -> datetime | None:
        notebook = self._notebook(lab)
        return notebook.assignment.duedate if notebook else None

    def students(self, lab: Lab) -> list[str]:
        """Those who have a submission of the lab in the gradebook."""
        return [work.student_id for work in self._book.assignment_submissions(lab.name)]

    def match_functions(self, lab: Lab) -> None:
        """Add and remove the cells of a graded lab, which generate_assignment refuses to do."""
        notebook = self._notebook(lab)
        present = {cell.name for cell in notebook.solution_cells} - {QUESTION_ID}
        for function in sorted(present - lab.points.keys()):
            self._remove_function(notebook, function)
        for function in lab.points.keys() - present:
            test, place = TEST_PREFIX + function, {"notebook_id": notebook.id}
            graded = GradeCell(name=test, max_score=0, cell_type="code", **place)
            solution = SolutionCell(name=function, **place)
            sources = [SourceCell(name=n, cell_type="code", **place) for n in (function, test)]
            self._db.add_all([graded, solution, *sources])
            for work in notebook.submissions:
                self._db.add(Grade(cell=graded, notebook=work))
                self._db.add(Comment(cell=solution, notebook=work))
        self.commit()

    def _remove_function(self, notebook: Any, function: str) -> None:
        names = (function, TEST_PREFIX + function)
        cells = [c for c in (*notebook.grade_cells, *notebook.solution_cells) if c.name in names]
        grades = [grade for cell in cells for grade in cell.grades]
        comments = [comment for cell in cells for comment in cell.comments]
        if any(map(has_manual_points, grades)) or any(each.manual_comment for each in comments):
            raise UsageError(
                f"{function} has manual marks or comments, which its removal would lose. "
                "Clear them in formgrader, or keep it in optlabs.toml for 0 points."
            )
        sources = [cell for cell in notebook.source_cells if cell.name in names]
        for row in (*grades, *comments, *cells, *sources):
            self._db.delete(row)

    def set_due(self, lab: Lab, due: datetime | None) -> None:
        self._book.update_or_create_assignment(lab.name, duedate=due)

    def contact(self, student: str) -> tuple[str, str]:
        """The name and the email address, where the instructor has entered them."""
        row = self._db.get(Student, student) or Student()
        return " ".join(filter(None, (row.first_name, row.last_name))), row.email or ""

    def find(self, lab: Lab, student: str) -> GradebookEntry | None:
        notebook = self._notebook(lab)
        if notebook is None:
            return None
        query = (
            select(SubmittedNotebook)
            .join(SubmittedAssignment)
            .where(SubmittedAssignment.assignment_id == notebook.assignment_id)
            .where(SubmittedAssignment.student_id == student)
            .where(SubmittedNotebook.notebook_id == notebook.id)
            .options(joinedload(SubmittedNotebook.assignment))
            .options(selectinload(SubmittedNotebook.grades))
            .options(selectinload(SubmittedNotebook.comments))
            .execution_options(populate_existing=True)
        )
        row = self._db.scalars(query).first()
        return GradebookEntry(row, notebook) if row else None

    def entry(self, lab: Lab, student: str) -> GradebookEntry:
        """The student's row, which is made if there is none."""
        return self.find(lab, student) or self.add(lab, student)

    def add(self, lab: Lab, student: str) -> GradebookEntry:
        """As Gradebook.add_submission does, less its queries and its own commit."""
        notebook = self._notebook(lab)
        self._enrol(student)
        work = SubmittedAssignment(assignment_id=notebook.assignment_id, student_id=student)
        row = SubmittedNotebook(
            notebook_id=notebook.id,
            assignment=work,
            grades=[Grade(cell_id=cell.id) for cell in notebook.grade_cells],
            comments=[Comment(cell_id=cell.id) for cell in notebook.solution_cells],
        )
        self._db.add(row)
        return GradebookEntry(row, notebook)

    def _enrol(self, student: str) -> Any:
        row = self._db.get(Student, student)
        if row is None:
            self._db.add(row := Student(id=student))
        return row

    def everyone(self) -> list[str]:
        return [student.id for student in self._book.students]

    def manual_marks(self, assignment: str, student: str) -> list[dict[str, Any]]:
        """All that was typed into formgrader about a submission of any assignment."""
        try:
            notebooks = self._book.find_submission(assignment, student).notebooks
        except MissingEntry:
            return []
        grades = (g for n in notebooks for g in n.grades if has_manual_points(g))
        comments = (c for n in notebooks for c in n.comments if c.manual_comment)
        return [each.to_dict() for each in (*grades, *comments)]

    def assignments(self, student: str) -> list[str]:
        """Those that the student has a submission of, labs or not."""
        return [work.assignment.name for work in self._book.student_submissions(student)]

    def move(self, assignment: str, old: str, new: str) -> None:
        """Give `new`, who has none, the submission of `old` with its marks and comments."""
        self._enrol(new)
        self._book.find_submission(assignment, old).student_id = new
        self.refresh()

    def remove(self, assignment: str, student: str) -> None:
        self._book.remove_submission(assignment, student)
        self.refresh()

    def remove_student(self, student: str, heir: str | None = None) -> None:
        """Remove a student who has no submissions left. `heir` gets the details that it lacks."""
        row = self._db.get(Student, student)
        if row is None:
            return
        keys = ("first_name", "last_name", "email", "lms_user_id")
        details = {key: getattr(row, key) for key in keys}
        self._db.delete(row)
        if heir:
            other = self._enrol(heir)
            for key, value in details.items():
                setattr(other, key, getattr(other, key) or value)
        self.commit()

    def commit(self) -> None:
        self._db.commit()

    @property
    def has_late_rule(self) -> bool:
        """Whether nbgrader's configuration has one, apart from the rule in optlabs.toml."""
        plugin = self._late_plugin
        is_known = type(plugin).__module__.startswith(("optlabs.", "nbgrader."))
        return not is_known or plugin.penalty_method != "none"

    def late_penalty(self, student: str, score: float, seconds_late: float) -> float:
        if seconds_late <= 0:
            return 0
        penalty = self._late_plugin.late_submission_penalty(student, score, seconds_late)
        return max(0, min(penalty or 0, score))

    @cached_property
    def _late_plugin(self) -> Any:
        penalties = AssignLatePenalties(config=self._config)
        penalties.init_plugin()
        return penalties.plugin_inst

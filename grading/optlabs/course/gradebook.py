"""nbgrader's gradebook, through one connection and one transaction per submission."""

import os
import sys
import warnings
from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Self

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
from nbgrader.preprocessors import AssignLatePenalties
from sqlalchemy import select
from sqlalchemy.exc import DatabaseError, SAWarning
from sqlalchemy.orm import joinedload, selectinload
from traitlets.config import Config, PyFileConfigLoader

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.folder import NBGRADER_CONFIG, Course
from optlabs.course.notebooks import TEST_PREFIX
from optlabs.reports.feedback import Remark, Standing
from optlabs.submissions.documents import QUESTION_ID

NO_RESPONSE = "No response."  # nbgrader's own words


def load_config(course: Course) -> Config:
    try:
        config = PyFileConfigLoader(NBGRADER_CONFIG, str(course.root)).load_config()
    except Exception as error:
        raise UsageError(
            f"{course.root / NBGRADER_CONFIG} cannot be run ({error}): mend it, "
            "or remove it and run `optlabs init` for a new one."
        ) from None
    config.CourseDirectory.root = str(course.root)
    return config


class Ledger:
    """Use as a context manager."""

    def __init__(self, course: Course) -> None:
        warnings.filterwarnings("ignore", category=SAWarning)  # about nbgrader's own models
        programs = str(Path(sys.executable).parent)  # a new gradebook needs alembic from there
        os.environ["PATH"] = os.pathsep.join([programs, os.environ.get("PATH", "")])
        self._config = load_config(course)
        folders = CourseDirectory(config=self._config)
        self._url = folders.db_url
        self._notebooks: dict[str, Any] = {}
        try:
            self._book = Gradebook(self._url, folders.course_id)
        except DatabaseError as error:
            raise self._trouble(error) from None
        self._db = self._book.db()
        self._db.expire_on_commit = False  # submissions are fetched afresh each time

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._book.close()
        if isinstance(error, DatabaseError):
            raise self._trouble(error) from None

    def _trouble(self, error: DatabaseError) -> UsageError:
        return UsageError(
            f"The gradebook {self._url} cannot be used ({error.orig}). Close other programs "
            "that have it open, or restore it from a backup, and run the command again."
        )

    def _notebook(self, lab: Lab) -> Any:
        if lab.name not in self._notebooks:
            try:
                self._notebooks[lab.name] = self._book.find_notebook(lab.name, lab.name)
            except MissingEntry:
                raise UsageError(
                    f"The gradebook has no assignment {lab.name}: "
                    f"run `nbgrader generate_assignment {lab.name} --force` in the course."
                ) from None
        return self._notebooks[lab.name]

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
        marked = any(g.manual_score is not None or g.extra_credit for g in grades)
        if marked or any(comment.manual_comment for comment in comments):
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

    def entry(self, lab: Lab, student: str) -> "Entry":
        """The student's submission, which is created if it is new."""
        notebook = self._notebook(lab)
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
        row = self._db.scalars(query).first() or self._add(notebook, student)
        return Entry(student, row, notebook, self._late_plugin)

    def _add(self, notebook: Any, student: str) -> Any:
        """As Gradebook.add_submission does, less its queries and its own commit."""
        if self._db.get(Student, student) is None:
            self._db.add(Student(id=student))
        work = SubmittedAssignment(assignment_id=notebook.assignment_id, student_id=student)
        row = SubmittedNotebook(
            notebook_id=notebook.id,
            assignment=work,
            grades=[Grade(cell_id=cell.id) for cell in notebook.grade_cells],
            comments=[Comment(cell_id=cell.id) for cell in notebook.solution_cells],
        )
        self._db.add(row)
        return row

    def commit(self) -> None:
        self._db.commit()

    @cached_property
    def _late_plugin(self) -> Any:
        penalties = AssignLatePenalties(config=self._config)
        penalties.init_plugin()
        return penalties.plugin_inst


def _score(grade: Any) -> float:
    """Grade.score, which is computed in SQL and so is unknown until the next query."""
    base = grade.auto_score if grade.manual_score is None else grade.manual_score
    return 0 if base is None else base + (grade.extra_credit or 0)


class Entry:
    """One student's marks for one lab. Manual scores and comments are only ever read."""

    def __init__(self, student: str, row: Any, notebook: Any, late_plugin: Any) -> None:
        self._student, self._row, self._late_plugin = student, row, late_plugin
        self._due = notebook.assignment.duedate
        self._cells = {cell.name: cell for cell in notebook.grade_cells}
        names = {c.id: c.name for c in (*notebook.grade_cells, *notebook.solution_cells)}
        self._grades = {names[grade.cell_id]: grade for grade in row.grades}
        self._comments = {names[comment.cell_id]: comment for comment in row.comments}

    def set_scores(self, scores: Mapping[str, float], answered: set[str], new_work: bool) -> None:
        """As nbgrader's SaveAutoGrades, but a manual mark is flagged only when the work is new."""
        automatic: dict[str, float | None] = {TEST_PREFIX + f: s for f, s in scores.items()}
        automatic[QUESTION_ID] = None if QUESTION_ID in answered else 0.0
        for name, grade in self._grades.items():
            grade.auto_score = automatic[name]
            if grade.manual_score is None:
                grade.needs_manual_grade = grade.auto_score is None
            elif new_work:
                grade.needs_manual_grade = True
        for name, comment in self._comments.items():
            comment.auto_comment = None if name in answered else NO_RESPONSE

    def withdraw_scores(self) -> None:
        for grade in self._grades.values():
            grade.auto_score, grade.needs_manual_grade = None, True

    def set_time(self, submitted: datetime | None) -> None:
        self._row.assignment.timestamp = submitted

    @property
    def marks_to_review(self) -> list[str]:
        """Cells whose manual mark was given to earlier work, or exceeds what they are now worth."""
        return [
            name.removeprefix(TEST_PREFIX)
            for name, grade in self._grades.items()
            if grade.manual_score is not None
            and (grade.needs_manual_grade or grade.manual_score > self._cells[name].max_score)
        ]

    def settle(self) -> Standing:
        """Work out the late penalty afresh, since marks, dates and extensions may have changed."""
        score = sum(map(_score, self._grades.values()))
        work, penalty = self._row.assignment, None
        if self._due and work.timestamp:
            due = self._due + work.extension if work.extension else self._due
            if (late := (work.timestamp - due).total_seconds()) > 0:
                penalty = self._late_plugin.late_submission_penalty(self._student, score, late)
        penalty = None if penalty is None else max(0, min(penalty, score))
        self._row.late_submission_penalty = penalty
        question = self._grades[QUESTION_ID]
        return Standing(
            self._student,
            total=round(score - (penalty or 0), 6),
            out_of=sum(cell.max_score for cell in self._cells.values()),
            late_penalty=penalty or 0,
            awaiting_marks=question.manual_score is None and question.auto_score is None,
            remarks=tuple(self._remarks()),
        )

    def _remarks(self) -> list[Remark]:
        remarks = []
        for name, comment in self._comments.items():
            cell = name if name == QUESTION_ID else TEST_PREFIX + name
            grade, words = self._grades[cell], []
            if grade.manual_score is not None:
                words.append(f"{grade.manual_score:g} / {self._cells[cell].max_score:g}")
            if grade.extra_credit:
                words.append(f"extra credit {grade.extra_credit:g}")
            if words or comment.manual_comment:
                about = "Written question" if name == QUESTION_ID else name
                remarks.append(Remark(about, ", ".join(words), comment.manual_comment or ""))
        return remarks

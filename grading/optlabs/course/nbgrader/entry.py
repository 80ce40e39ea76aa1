"""One student's scores, manual marks and lateness for one lab, in nbgrader's gradebook."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from optlabs.course.setup.notebooks import TEST_PREFIX
from optlabs.submissions.written import QUESTION_ID

NO_RESPONSE = "No response."  # nbgrader's own words


def has_manual_points(grade: Any) -> bool:
    return grade.manual_score is not None or bool(grade.extra_credit)


@dataclass(frozen=True)
class ManualMark:
    """What the instructor entered for one function, or for the written answer."""

    score: float | None
    extra: float
    comment: str
    is_flagged: bool  # for another look, since the work was graded again

    @property
    def has_points(self) -> bool:
        return self.score is not None or bool(self.extra)

    @property
    def is_a_verdict(self) -> bool:
        """Whether it shows that a person has seen the work as it now is."""
        return not self.is_flagged and (self.score is not None or bool(self.comment))


class GradebookEntry:
    """Manual scores and comments are only ever read."""

    def __init__(self, row: Any, notebook: Any) -> None:
        self._row = row
        names = {cell.id: cell.name.removeprefix(TEST_PREFIX) for cell in notebook.grade_cells}
        self._grades = {names[grade.cell_id]: grade for grade in row.grades}
        names = {cell.id: cell.name for cell in notebook.solution_cells}
        self._comments = {names[comment.cell_id]: comment for comment in row.comments}

    @property
    def submitted(self) -> datetime | None:
        return self._row.assignment.timestamp

    @property
    def extension(self) -> timedelta:
        """The one given in formgrader."""
        return self._row.assignment.extension or timedelta()

    @property
    def penalty(self) -> float:
        return self._row.late_submission_penalty or 0

    @property
    def manual(self) -> dict[str, ManualMark]:
        found = {}
        for name, grade in self._grades.items():
            comment = self._comments[name].manual_comment or ""
            if has_manual_points(grade) or comment:
                extra, is_flagged = grade.extra_credit or 0, bool(grade.needs_manual_grade)
                found[name] = ManualMark(grade.manual_score, extra, comment, is_flagged)
        return found

    def set_scores(self, scores: Mapping[str, float], answered: set[str], new_work: bool) -> None:
        """As nbgrader's SaveAutoGrades, but a manual mark is flagged only when the work is new."""
        automatic = {**scores, QUESTION_ID: None if QUESTION_ID in answered else 0.0}
        for name, grade in self._grades.items():
            grade.auto_score = automatic[name]
            if not has_manual_points(grade):
                grade.needs_manual_grade = grade.auto_score is None
            elif new_work:
                grade.needs_manual_grade = True
        for name, comment in self._comments.items():
            comment.auto_comment = None if name in answered else NO_RESPONSE

    def withdraw_scores(self) -> None:
        for grade in self._grades.values():
            grade.auto_score = None
            if grade.manual_score is None:
                grade.needs_manual_grade = True

    def set_lateness(self, submitted: datetime | None, penalty: float) -> None:
        self._row.assignment.timestamp = submitted
        self._row.late_submission_penalty = penalty or None

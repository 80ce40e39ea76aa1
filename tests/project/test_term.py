"""A course driven through a term at random, against a plain model of what each student is due."""

import contextlib
import math
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime, timedelta

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from optlabs.cli import grade as grade_command
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.grading import publishing, records
from optlabs.course.grading import whole_class as grading
from optlabs.course.marks import lab_marks
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.parallel import Pool
from tests.project import tiny
from tests.project.support import gradebook, optlabs

START = datetime(2027, 3, 1, 12)
STUDENTS = st.sampled_from(["sample-01", "sample-02", "sample-03"])
CODE = st.sampled_from([tiny.FULL, tiny.HALF])
HOURS = st.sampled_from([-1, 0, 1, 30, 80])


def moment(hours):
    """That long after the first due date, as the clocks show it three hours east of UTC."""
    return f"{START + timedelta(hours=hours + 3):%Y-%m-%d %H:%M}+03:00"


@dataclass
class Student:
    code: int = 0
    answer: str = ""
    hours: int = 0
    extension: int | None = None
    is_graded: bool = False  # certainly, and as things stand
    manual: int = 0
    marked_answer: str | None = None
    resubmitted: bool = False  # since the manual mark


class Term(RuleBasedStateMachine):
    def __init__(self, course, writes):
        super().__init__()
        self.course, self.writes = course, writes
        self.students, self.due, self.percent, self.limit = {}, 0, 10, 2
        self.write_settings()

    def write_settings(self):
        lines = [f'due = "{moment(self.due)}"']
        for name, student in self.students.items():
            if student.extension is not None:
                lines.append(f'extensions.{name} = "{moment(student.extension)}"')
        rest = f"{tiny.LATE_RULE}percent_per_day = {self.percent}\n"
        tiny.configure(self.course, "\n".join(lines), f"{rest}[limits]\ncpu_seconds = {self.limit}")

    def deserved(self, student):
        """None where the manual mark was given to another answer."""
        if student.marked_answer not in (None, student.answer):
            return None
        deadline = self.due if student.extension is None else max(self.due, student.extension)
        days = math.ceil(max(0, student.hours - deadline) / 24)
        return round((student.code + student.manual) * max(0, 1 - days * self.percent / 100), 2)

    @initialize()
    def begin(self):
        """With an extension, manual marks and a changed answer, for later steps to bear on."""
        self.bring("sample-01", tiny.FULL, "Yes.", 80)
        self.bring("sample-02", tiny.HALF, "No.", 30)
        self.extend("sample-01", 30)
        self.grade()
        self.mark_an_answer("sample-01", 2)
        self.mark_an_answer("sample-02", 1)
        self.bring("sample-02", tiny.HALF, "Yes.", 30)
        self.grade()

    @rule(name=STUDENTS, code=CODE, answer=st.sampled_from(["Yes.", "No."]), hours=HOURS)
    def bring(self, name, code, answer, hours):
        download = self.course.parent / "download"
        shutil.rmtree(download, ignore_errors=True)
        write_file(download / name / "tiny.py", tiny.work(code, answer))
        write_file(download / name / "timestamp.txt", moment(hours))
        optlabs("import", "tiny", download, "--course", self.course)
        student = self.students.setdefault(name, Student())
        if (student.code, student.answer) != (code, answer):
            student.is_graded, student.resubmitted = False, student.marked_answer is not None
        student.code, student.answer, student.hours = code, answer, hours

    @rule(due=HOURS, percent=st.sampled_from([10, 50]))
    def change_the_late_rule(self, due, percent):
        self.due, self.percent = due, percent
        self.write_settings()

    @rule()
    def change_a_limit(self):
        self.limit += 1
        self.write_settings()
        for student in self.students.values():
            student.is_graded = False
        assert not any(mark.score is not None for mark in self.marks())

    @rule(name=STUDENTS, hours=HOURS)
    def extend(self, name, hours):
        if name in self.students:
            self.students[name].extension = hours
            self.write_settings()

    @rule(name=STUDENTS, points=st.integers(0, 2))
    def mark_an_answer(self, name, points):
        student = self.students.get(name)
        if student and student.is_graded:
            tiny.mark(self.course, name, points)
            student.manual, student.marked_answer = points, student.answer
            student.resubmitted = False

    @rule()
    def grade(self):
        tiny.grade(self.course)
        for student in self.students.values():
            student.is_graded = True
        with gradebook(self.course) as book:
            for mark in (mark for mark in self.marks() if mark.score is not None):
                row = book.find_submission("tiny", mark.student)
                assert round(row.score - (row.late_submission_penalty or 0), 2) == mark.score

    @rule(writes=st.integers(0, 14), force=st.booleans())
    def interrupt_grading(self, writes, force):
        self.writes.left = writes
        tiny.grade(self.course, *["--force"] * force, expect=None)
        self.writes.left = math.inf

    @rule()
    def export(self):
        scores, said = tiny.export(self.course)
        marks = {mark.student: mark.score for mark in self.marks()}
        if any(score is not None for score in marks.values()):
            assert scores == marks
            assert all(name in said for name, score in marks.items() if score is None)
        else:
            assert scores == {}

    def marks(self):
        course = Course.open(self.course)
        with CourseGradebook(course) as book:
            return lab_marks(course, course.labs["tiny"], book)

    @invariant()
    def a_mark_is_right_or_blank_for_a_reason(self):
        marks = {mark.student: mark for mark in self.marks()}
        assert marks.keys() == self.students.keys()
        for name, student in self.students.items():
            if marks[name].score is None:
                assert marks[name].why_blank
                assert student.resubmitted or not student.is_graded
            else:
                assert marks[name].score == self.deserved(student)


class Writes:
    """`write_file`, until Ctrl-C is pressed after `left` more files."""

    left = math.inf

    def __call__(self, path, contents):
        self.left -= 1
        if self.left < 0:
            raise KeyboardInterrupt
        write_file(path, contents)


def test_every_mark_is_right_or_blank_throughout_a_term(tmp_path_factory, monkeypatch):
    writes, results, run_job = Writes(), {}, grading.run_job

    def run_once(job):
        key = job.files.digest(), job.spec.key
        results[key] = results.get(key) or run_job(job)
        return results[key]

    @contextlib.contextmanager
    def one_thread(_):
        with ThreadPoolExecutor(1) as executor:
            yield Pool(executor, 1, is_local=True)

    def new_term():
        return Term(tiny.copy(tmp_path_factory), writes)

    monkeypatch.setattr(grading, "run_job", run_once)
    monkeypatch.setattr(grade_command, "local_pool", one_thread)
    for module in (publishing, records):
        monkeypatch.setattr(module, "write_file", writes)
    quick = settings(
        max_examples=4,
        stateful_step_count=15,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(13)(new_term), settings=quick)

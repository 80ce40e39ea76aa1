"""A course driven through a term at random, against a plain model of each student's mark."""

import contextlib
import math
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime, timedelta

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from optlabs.cli import grade as grade_command
from optlabs.core.storage import write_file
from optlabs.course.export.changes import mark_changes
from optlabs.course.folder import Course
from optlabs.course.grading import publishing, records
from optlabs.course.grading import whole_class as grading
from optlabs.course.marks import lab_marks
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.parallel import Pool
from tests.project import moodle, tiny
from tests.project.support import gradebook, optlabs

START = datetime(2027, 3, 1, 12)
STUDENTS = st.sampled_from(["sample-01", "sample-02", "sample-03"])
CODE = st.sampled_from([tiny.FULL, tiny.HALF])
HOURS = st.sampled_from([-1, 0, 1, 30, 80])


def moment(hours):
    """That long after the first due date, as the clocks show it three hours east of UTC."""
    return f"{START + timedelta(hours=hours + 3):%Y-%m-%d %H:%M}+03:00"


def current_marks(folder):
    course = Course.open(folder)
    with CourseGradebook(course) as book:
        return lab_marks(course, course.labs["tiny"], book)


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
        return current_marks(self.course)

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


MEMBERS = st.sampled_from([1, 2, 3, 4])  # participants' numbers; the groups' ids are 1 and 2 too
TEAMS = {"Team A": (1, tiny.FULL), "Team B": (2, tiny.HALF)}


class GroupTerm(RuleBasedStateMachine):
    """Both groups hand in an hour late. Member 1 has an extension, and 3 and 4 are namesakes."""

    def __init__(self, course):
        super().__init__()
        self.course, self.renames = course, 0
        self.names = {1: "Sample One", 2: "Sample Two", 3: "Sample Twin", 4: "Sample Twin"}
        self.ids = {**self.names, 3: "Sample Twin_3", 4: "Sample Twin_4"}
        self.in_moodle = {1: "Team A", 2: "Team A", 3: "Team B", 4: "Idle"}
        self.versions, self.imported = dict.fromkeys(TEAMS, 0), {}
        self.owners, self.former = {}, {team: set() for team in TEAMS}
        self.dropped, self.aside, self.exported, self.reported_gone = set(), {}, {}, set()
        self.write_settings()

    def write_settings(self):
        due, later = (f"{(moodle.DUE + timedelta(days)).isoformat()}+03:00" for days in (0, 1))
        lab = f'due = {due}\nextensions."{self.ids[1]}" = {later}'
        tiny.configure(self.course, lab, tiny.LATE_RULE)

    def worksheet(self):
        late = timedelta(hours=1)
        students = [
            moodle.Student(f"sample-0{n}", self.names[n], n, after_due=late, group=team)
            for n, team in self.in_moodle.items()
        ]
        return moodle.worksheet(students, maximum=12)

    def recorded(self, team):
        return {n for n, own in self.owners.items() if own == team} | self.former[team]

    def deserved(self):
        return {
            n: round(TEAMS[team][1] * (1 if 1 in self.recorded(team) else 0.9), 2)
            for n, team in self.owners.items()
        }

    @initialize()
    def begin(self):
        self.bring(False)
        self.export()

    @rule(n=MEMBERS, team=st.sampled_from([*TEAMS, "Idle"]), then_import=st.booleans())
    def change_group(self, n, team, then_import):
        if {*TEAMS} <= {*{**self.in_moodle, n: team}.values()}:
            self.in_moodle[n] = team
            if then_import:
                self.bring(False)

    @rule(team=st.sampled_from([*TEAMS]))
    def resubmit(self, team):
        self.versions[team] += 1
        self.bring(False)

    @rule(regroup=st.booleans())
    def bring(self, regroup):
        files = {
            moodle.entry(team, number, "tiny.py"): tiny.work(code, str(self.versions[team]))
            for team, (number, code) in TEAMS.items()
        }
        options = ["--regroup"] * regroup
        printed = moodle.bring(self.course, files, self.worksheet(), *options, lab="tiny")
        before = dict(self.owners)
        for team in (team for team in TEAMS if self.imported.get(team) != self.versions[team]):
            self.owners = {n: own for n, own in self.owners.items() if own != team}
            self.former[team] = set()
        closed = {team for team in TEAMS if self.recorded(team) and not regroup}
        self.owners = {} if regroup else self.owners
        for n, team in self.in_moodle.items():
            if n in self.dropped or team not in TEAMS:
                continue
            is_open = team not in closed or (n in before and n in self.former[team])
            if n in self.owners and team not in closed:  # they keep another team's mark for now
                self.former[team].add(n)
            is_aside = self.aside.get(n) == (team, self.versions[team])
            if is_open and n not in self.owners and not is_aside:
                self.owners[n] = team
                self.aside.pop(n, None)
        for n, team in before.items():  # neither a moved mark nor a changed group is silent
            if not team == self.owners.get(n) == self.in_moodle[n]:
                assert f"{self.ids[n]}: This student" in printed
        if self.imported != self.versions or regroup:
            self.imported = dict(self.versions)
            tiny.grade(self.course)

    @rule(n=MEMBERS, for_good=st.booleans())
    def drop(self, n, for_good):
        if team := self.owners.pop(n, None):
            options = () if for_good else ("--lab", "tiny")
            optlabs("student", "drop", self.ids[n], *options, "--course", self.course)
            self.former[team].add(n)
            if for_good:
                self.dropped.add(n)
            else:
                self.aside[n] = team, self.imported[team]

    @rule(n=MEMBERS)
    def rename(self, n):
        """To a dropped student's id, if one is free."""
        if n not in self.dropped:
            self.renames += 1
            new = f"00{self.renames}"
            free = [k for k in self.dropped - {1} if n != 1 and "dropped" not in self.ids[k]]
            for k in free[:1]:
                new, times = self.ids[k], sum(i.startswith(self.ids[k]) for i in self.ids.values())
                self.ids[k] += f" (dropped {times})" if times > 1 else " (dropped)"
            optlabs("student", "rename", self.ids[n], new, "--course", self.course)
            self.ids[n] = new
            self.write_settings()

    @precondition(lambda self: self.owners)
    @rule()
    def export(self):
        moodle.fill(self.course, self.worksheet())
        cells = zip(self.in_moodle, moodle.filled(self.course))
        assert {n: float(cell) for n, cell in cells if cell} == self.deserved()
        self.exported |= self.deserved()
        self.reported_gone = self.exported.keys() - self.owners.keys()

    @invariant()
    def each_mark_is_right_and_each_change_is_listed(self):
        course, marks, deserved = (
            Course.open(self.course),
            current_marks(self.course),
            self.deserved(),
        )
        scores = {mark.student: mark.score for mark in marks if mark.score is not None}
        assert scores == {self.ids[n]: score for n, score in deserved.items()}
        changes = mark_changes(course, course.labs["tiny"], marks)
        assert all(change.cause for change in changes)
        assert {change.student for change in changes} == {
            self.ids[n]
            for n, score in self.exported.items()
            if score != deserved.get(n) and (n in deserved or n not in self.reported_gone)
        }


class Writes:
    """`write_file`, until Ctrl-C is pressed after `left` more files."""

    left = math.inf

    def __call__(self, path, contents):
        self.left -= 1
        if self.left < 0:
            raise KeyboardInterrupt
        write_file(path, contents)


@pytest.fixture
def quick_grading(monkeypatch):
    """In this process, and once for each piece of work."""
    results, run_job = {}, grading.run_job

    def run_once(job):
        key = job.files.digest(), job.spec.key
        results[key] = results.get(key) or run_job(job)
        return results[key]

    @contextlib.contextmanager
    def one_thread(_):
        with ThreadPoolExecutor(1) as executor:
            yield Pool(executor, 1, is_local=True)

    monkeypatch.setattr(grading, "run_job", run_once)
    monkeypatch.setattr(grade_command, "local_pool", one_thread)


def run_terms(new_term):
    quick = settings(
        max_examples=4,
        stateful_step_count=15,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(13)(new_term), settings=quick)


def test_every_mark_is_right_or_blank_throughout_a_term(
    tmp_path_factory, monkeypatch, quick_grading
):
    writes = Writes()
    for module in (publishing, records):
        monkeypatch.setattr(module, "write_file", writes)
    run_terms(lambda: Term(tiny.copy(tmp_path_factory), writes))


def test_marks_follow_groups_drops_and_renames_throughout_a_term(tmp_path_factory, quick_grading):
    run_terms(lambda: GroupTerm(tiny.copy(tmp_path_factory)))

"""A course, a kit and the labs of release 1.1.0 open whole. See version_1_1/README.md."""

import json
import shutil
from pathlib import Path

import pytest

from optlabs.core.labs import installed_labs, labs_in
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.course.folder import Course
from optlabs.course.grading.records import load_record
from optlabs.sandbox.grade_program import grade_program
from tests.project.support import RIGHT, WASTEFUL, feedback, grade, optlabs, read_csv, run, unpack

FROZEN = Path(__file__).parent / "version_1_1"
MARKS = read_csv(FROZEN / "marks.csv")
LAB_NAMES = [
    *("roundoff", "interval", "derivative", "multimodal", "descent", "damped_newton"),
    *("pivoting", "sparse", "inexact", "zero_order", "constrained"),
]


@pytest.fixture
def old(tmp_path):
    return unpack(FROZEN / "made.tar.xz", tmp_path) / "course"


@pytest.fixture(scope="module")
def copied_labs(tmp_path_factory):
    folder = unpack(FROZEN / "labs.tar.xz", tmp_path_factory.mktemp("labs"))
    for name in LAB_NAMES:
        (folder / name).rename(folder / f"my_{name}")
    return labs_in(folder)


def exported(course, *options):
    optlabs("export", "--course", course, "--out", course.parent / "out.csv", *options)
    return read_csv(course.parent / "out.csv")


def cases_by_name(lab):
    return {cases.name: cases for task in lab.tasks for c in task.checks for cases in c.cases}


def marks(course):
    return [row[: len(MARKS[0])] for row in exported(course)]


def test_marks_export_as_they_were_until_graded_again(old):
    assert marks(old) == MARKS
    optlabs("init", old)
    for lab in ("interval", "momentum"):
        download, sheet = old.parent / f"{lab}.zip", old.parent / f"{lab}-worksheet.csv"
        printed = optlabs("import", lab, download, "--course", old, "--sheet", sheet).out
        assert "0 new, 0 replaced" in printed
    assert marks(old) == MARKS
    filled = exported(old, "--lab", "interval", "--into", old.parent / "interval-worksheet.csv")
    grades = {row[0]: row[4] for row in read_csv(FROZEN / "worksheet.csv") if row[4]}
    assert {row[0]: row[4] for row in filled if row[4]} == grades


def test_grading_again_keeps_manual_marks_comments_and_penalties(old):
    assert "Review your manual mark" not in grade(old, "--jobs", "1", "--force")
    optlabs("grade", "momentum", "--course", old, "--jobs", "1", "--force")
    course, rows = Course.open(old), marks(old)
    interval = course.labs["interval"]
    code = load_record(course, interval, "Sample 01").result.score  # the marking rule decides it
    assert float(rows[1][3]) == pytest.approx(code + 7)
    assert [row[:6] for row in rows[2:]] == [row[:6] for row in MARKS[2:]]
    assert "Say why the ratio matters." in feedback(old, "Sample 01")
    answer = load_record(course, interval, "Sample 02").cells["written_question"]
    assert "Golden section needed the fewest calls." in answer


def test_an_open_question_about_a_student_is_asked_until_it_is_answered(old):
    path, question = old / "private/roster/interval.json", "Is this the same student as Sample 09?"
    stored = json.loads(path.read_bytes())
    stored["students"]["Sample 01"]["notes"] = [question]
    path.write_text(json.dumps(stored))
    assert question in optlabs("status", "--course", old, expect=1).out
    optlabs("student", "rename", "Sample 01", "sample-01", "--course", old)
    assert question not in optlabs("status", "--course", old, expect=None).out


def test_the_kit_upgrades_and_keeps_the_students_work(old):
    kit = old.parent / "kit"
    optlabs("kit", kit, "--course", old)
    assert (kit / "interval.py").read_text("utf-8") == WASTEFUL
    assert not (kit / "optlabs/core/program.py").exists()
    (kit / "interval.py").write_text(RIGHT)
    shutil.copy(old / "labs/momentum/reference.py", kit / "momentum.py")
    printed = run("pytest", cwd=kit).out
    assert "34 / 34" in printed
    assert "100 / 100" in printed


@pytest.mark.parametrize("name", LAB_NAMES)
def test_a_copied_lab_and_its_stored_problems_give_the_reference_full_marks(copied_labs, name):
    lab, today = copied_labs[f"my_{name}"], installed_labs()[name]
    program = Program.from_source("reference.py", lab.solution())
    stored = CaseSet(0).complete(lab.tasks)
    assert grade_program(lab, program, stored).score == 100
    assert grade_program(today, program, stored).score == 100
    old_cases = cases_by_name(lab)
    for cases in cases_by_name(today).values():
        if cases.strategy is not None and cases.name in old_cases:
            assert not any(map(old_cases[cases.name].lists, cases.ordinary(stored.problems(cases))))
    assert lab.module("mistakes").MISTAKES
    for module in ("pictures", "report", "tables"):
        assert not lab.file(f"{module}.py") or lab.module(module)

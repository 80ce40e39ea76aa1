"""Nothing is lost: interrupted runs, changed work, manual marks, faults of the grader."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from optlabs.core.model.runs import Run
from tests.project.support import (
    COSTLY,
    FULL,
    PROGRAMS,
    RIGHT,
    SETTINGS,
    WASTEFUL,
    feedback,
    golden_doing,
    grade,
    gradebook,
    hand_in,
    mark,
    optlabs,
    read_csv,
    refusal,
    scores,
    snapshot,
)


def every_grade(course):
    with gradebook(course) as book:
        return sorted(
            (work.student_id, cell.name, cell.auto_score, cell.needs_manual_grade)
            for work in book.assignment_submissions("interval")
            for cell in work.notebooks[0].grades
        )


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_gradebook(course, tmp_path, stop):
    for number in range(3):
        hand_in(course, f"sample-0{number}", (RIGHT, WASTEFUL)[number % 2])
    hand_in(course, "sample-03", golden_doing("import time\ntime.sleep(10**6)"))
    twin = shutil.copytree(course, tmp_path / "twin")
    (course / "optlabs.toml").write_text(SETTINGS + "[limits]\nwaiting_seconds = 15\n")
    command = [PROGRAMS / "optlabs", "grade", "interval", "--course", course, "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while len(list(course.glob("private/results/interval/*.json"))) < 3:
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, stop)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode in (130, -signal.SIGKILL)
    for folder in (course, twin):
        hand_in(folder, "sample-03", RIGHT)
    assert "1 graded, 3 unchanged" in grade(course)
    grade(twin)
    assert every_grade(course) == every_grade(twin)


def test_only_changed_work_is_regraded_and_manual_marks_survive(course):
    hand_in(course, "sample-01", WASTEFUL)
    hand_in(course, "sample-02", RIGHT)
    grade(course)
    mark(course, "sample-01", "written_question", 6, "Say <why>.")
    assert "0 graded, 2 unchanged" in grade(course)
    assert "Say &lt;why&gt;." in feedback(course, "sample-01")
    hand_in(course, "sample-01", RIGHT)
    printed = grade(course)
    assert "1 graded, 1 unchanged" in printed
    assert f"was {COSTLY}" in printed
    assert "Review your manual mark for written_question" in printed
    assert scores(course) == {"sample-01": FULL + 6, "sample-02": FULL}
    assert "2 graded" in grade(course, "--force")


def test_changed_points_regrade_and_keep_manual_marks(course):
    hand_in(course, "sample-01", WASTEFUL)
    grade(course)
    mark(course, "sample-01", "written_question", 6, "Good.")
    (course / "optlabs.toml").write_text(SETTINGS + "points.golden_section = 50\n")
    assert "no current scores" in refusal("export", "--course", course, "--out", course / "a.csv")
    assert f"was {COSTLY}" in grade(course)
    assert scores(course) == {"sample-01": 14 + 45 + 6}
    with gradebook(course) as book:
        assert book.find_submission("interval", "sample-01").max_score == 74
    assert "Good." in feedback(course, "sample-01")


def test_functions_can_be_added_and_removed_after_grading(course):
    hand_in(course, "sample-01", WASTEFUL)
    grade(course)
    mark(course, "sample-01", "written_question", 6, "Good.")
    (course / "optlabs.toml").write_text(SETTINGS.replace("dichotomy", "brent"))
    grade(course)
    assert scores(course) == {"sample-01": 18 + 6}
    with gradebook(course) as book:
        assert book.find_submission("interval", "sample-01").max_score == 16 + 20 + 10
    assert "Good." in feedback(course, "sample-01")


def test_a_function_with_a_manual_mark_is_not_removed(course):
    hand_in(course, "sample-01", WASTEFUL)
    grade(course)
    mark(course, "sample-01", "test_dichotomy", 3)
    (course / "optlabs.toml").write_text(SETTINGS.replace("dichotomy", "brent"))
    assert "manual marks" in refusal("grade", "interval", "--course", course)
    assert scores(course) == {"sample-01": 3 + 18}


def test_a_fault_of_the_grader_leaves_no_zero_and_no_stale_score(course, monkeypatch):
    hand_in(course, "sample-01", RIGHT)
    hand_in(course, "sample-02", RIGHT)
    grade(course)
    hand_in(course, "sample-01", WASTEFUL)
    with monkeypatch.context() as broken:
        broken.setattr(Run, "calls", lambda *_: 1 / 0)  # the forked jobs inherit it
        assert "sample-01: Not graded, because the grader failed" in grade(course, expect=2)
    assert {row[2:] for row in every_grade(course) if row[0] == "sample-01"} == {(None, True)}
    assert not (course / "feedback/sample-01/interval/interval.html").exists()
    optlabs("export", "--course", course, "--out", course / "marks.csv")
    assert [row[3] for row in read_csv(course / "marks.csv")] == ["score", "", str(FULL)]
    grade(course)
    assert scores(course) == {"sample-01": COSTLY, "sample-02": FULL}


def test_a_folder_name_that_is_not_text_stops_nobody_else(course):
    hand_in(course, "sample-01", RIGHT)
    hand_in(course, os.fsdecode("Образец".encode("cp866")), RIGHT)
    assert "rename it" in grade(course, expect=2)
    assert "rename it" in optlabs("export", "--course", course, "--out", course / "a.csv").out
    assert scores(course) == {"sample-01": FULL}


def test_stored_cases_are_drawn_once_and_differ_between_courses(course, tmp_path):
    cases = course / "private/cases/interval.json"
    before = cases.read_bytes()
    hand_in(course, "sample-01", RIGHT)
    grade(course)
    optlabs("init", tmp_path / "other", "--lab", "interval")
    assert cases.read_bytes() == before
    assert (tmp_path / "other/private/cases/interval.json").read_bytes()[100:] != before[100:]


def test_init_overwrites_nothing(course, tmp_path):
    hand_in(course, "sample-01", RIGHT)
    grade(course)
    before = snapshot(course)
    assert "up to date" in optlabs("init", course).out
    assert snapshot(course) == before

    source = course / "source/interval/interval.ipynb"
    source.write_text(source.read_text("utf-8").replace("How to work", "Read me"), "utf-8")
    (course / "optlabs.toml").write_text(SETTINGS + "question_points = 5\n")
    assert "edited by hand" in refusal("init", course)
    assert "Read me" in source.read_text("utf-8")

    (tmp_path / "nbgrader_config.py").write_text("# another course")
    assert "choose a new folder" in refusal("init", tmp_path)


def test_files_of_a_newer_format_are_refused_and_left_alone(course):
    hand_in(course, "sample-01", RIGHT)
    cases = course / "private/cases/interval.json"
    cases.write_text('{"format": 2}')
    assert "upgrade optlabs" in refusal("grade", "interval", "--course", course)
    assert cases.read_text() == '{"format": 2}'


def test_grade_names_what_is_missing(course, tmp_path):
    assert "optlabs init" in refusal("grade", "interval", "--course", tmp_path)
    assert "optlabs import" in refusal("grade", "interval", "--course", course)
    assert "Choose from: interval" in refusal("grade", "descent", "--course", course)

"""One mark for feedback, overview, export and status, or a blank with its reason."""

import json
import shutil

import pytest

from optlabs.core.model.runs import Run
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.grading.whole_class import refresh_overview
from optlabs.course.people.roster import Person, save_roster
from tests.project.support import gradebook, optlabs
from tests.project.tiny import (
    DUE,
    FULL,
    HALF,
    LATE_RULE,
    configure,
    copy,
    export,
    grade,
    hand_in,
    mark,
    status,
    work,
)

TWO_DAYS_LATE = "2027-03-03 11:00:00 UTC"


@pytest.fixture
def course(tmp_path_factory):
    """With a due date, 10% off a day, and right work of sample-01 that came on time."""
    course = copy(tmp_path_factory)
    configure(course, f'due = "{DUE}"', LATE_RULE)
    hand_in(course, "sample-01", at="2027-03-01 14:00:00 +0300")
    return course


def page(course, student):
    return (course / "feedback" / student / "tiny/tiny.html").read_text("utf-8")


def test_status_follows_a_lab_until_nothing_is_left(course):
    assert "sample-01: No mark. The work is not graded" in status(course, 1)
    grade(course)
    assert "Written answers to mark in formgrader: 1" in status(course, 1)
    mark(course, "sample-01", 2)
    assert status(course, 0).splitlines()[1].split() == ["tiny", "1", "1", "1"]
    write_file(course / "submitted/sample-02/tiny.py", work())
    write_file(course / "submitted/sample-03/tinny/tiny.py", work())
    printed = status(course, 1)
    assert "move it into a folder" in printed
    assert "has no lab of that name" in printed


def test_dates_and_extensions_apply_at_once_and_a_changed_penalty_is_listed(course):
    hand_in(course, "sample-02", at=TWO_DAYS_LATE)
    grade(course)
    assert export(course)[0] == {"sample-01": FULL, "sample-02": 8}
    configure(course, f'due = "{DUE}"\nextensions.sample-2 = "2027-03-02 12:00Z"', LATE_RULE)
    assert "extension of sample-2 in optlabs.toml matches nobody" in status(course, 1)
    configure(course, f'due = "{DUE}"\nextensions.sample-02 = "2027-03-02 12:00Z"', LATE_RULE)
    assert export(course)[0] == {"sample-01": FULL, "sample-02": 9}
    printed = grade(course)
    assert "late penalty 1, was 2" in printed
    assert "Scores changed: 1" in printed
    assert "9 of 12" in page(course, "sample-02")


def test_a_time_that_is_missing_unclear_or_lost_is_never_guessed(course):
    hand_in(course, "sample-02")
    hand_in(course, "sample-03", at="03.01.2027 10:00")
    folder = hand_in(course, "sample-04", at=TWO_DAYS_LATE)
    grade(course)
    shutil.rmtree(folder)
    hand_in(course, "sample-04", work(answer="A second try."))
    grade(course)
    printed = grade(course)
    assert "sample-02: The late rule is not applied: the work has no time" in printed
    assert (
        "sample-03: No mark. In its timestamp.txt, the date `03.01.2027 10:00` is ambiguous"
        in printed
    )
    assert "sample-04: No mark. It was late" in printed
    assert list(export(course)[0].values()) == [FULL, FULL, None, None]
    assert (course / "feedback/sample-03/tiny/timestamp.txt").read_text().startswith("1970")
    configure(course, "", LATE_RULE)
    assert "sample-01: The late rule is not applied: the lab has no `due`" in status(course, 1)


def test_a_manual_mark_waits_for_review_only_if_its_answer_changed(course):
    hand_in(course, "sample-02", work(HALF), at=DUE)
    grade(course)
    mark(course, "sample-01", 1, "test_negate")
    mark(course, "sample-02", 2)
    hand_in(course, "sample-01", work(HALF))
    hand_in(course, "sample-02", work(FULL))
    assert grade(course).count("Review your manual mark") == 2
    assert export(course)[0] == {"sample-01": None, "sample-02": FULL + 2}
    mark(course, "sample-01", 1, "test_negate")
    assert export(course)[0]["sample-01"] == HALF + 1


def test_a_rebuilt_gradebook_gives_no_zero_and_keeps_the_due_date(course):
    hand_in(course, "sample-01", at=TWO_DAYS_LATE)
    grade(course)
    (course / "gradebook.db").unlink()
    assert export(course)[0] == {"sample-01": 8}
    assert "enter any manual marks again" in status(course, 1)
    assert "enter any manual marks again" in grade(course)
    with gradebook(course) as book:
        row = book.find_submission("tiny", "sample-01")
        assert (row.score, row.late_submission_penalty, row.duedate.day) == (FULL, 2, 1)


def test_a_mended_lab_is_loaded_anew_by_a_process_that_had_the_old_one(course):
    grade(course)
    checks = course / "labs/tiny/checks.py"
    checks.write_text(checks.read_text().replace("== -3", "== +3"))
    assert "checks have changed" in status(course, 1)
    grade(course)
    assert export(course)[0] == {"sample-01": HALF}


def test_a_fault_in_a_forced_regrade_keeps_the_earlier_result(course, monkeypatch):
    grade(course)
    monkeypatch.setattr(Run, "answer", property(lambda _: 1 / 0), raising=False)
    assert "The earlier result stays" in grade(course, "--force", expect=2)
    assert export(course)[0] == {"sample-01": FULL}
    assert "10 of 12" in page(course, "sample-01")


def test_an_answer_that_may_be_elsewhere_waits_for_a_person(course):
    folder = hand_in(course, "sample-01", work(answer=""))
    write_file(folder / "answer.pdf", "%PDF")
    assert "answer.pdf" in grade(course)
    assert "answer.pdf" in (course / "reports/tiny.html").read_text("utf-8")
    assert "not marked yet" in page(course, "sample-01")
    with gradebook(course) as book:
        assert book.find_submission("tiny", "sample-01").needs_manual_grade
    mark(course, "sample-01", 0)
    status(course, 0)
    write_file(folder / "answer.pdf", "%PDF, a second try")
    assert "No mark. The answer has changed." in grade(course)


def test_a_note_on_the_code_stays_until_a_function_is_marked(course):
    grade(course)
    mark(course, "sample-01", 2)
    path = course / "private/results/tiny/sample-01.json"
    record = json.loads(path.read_bytes())
    record["result"]["attention"] = ["negate calls <a solver>."]
    path.write_text(json.dumps(record))
    assert "sample-01: negate calls <a solver>." in grade(course)
    assert "&lt;a solver&gt;" in (course / "reports/tiny.html").read_text("utf-8")
    assert "a solver" in status(course, 1)
    mark(course, "sample-01", 6, "test_negate")
    status(course, 0)


def test_groups_drafts_and_the_worksheets_lateness(course):
    opened = Course.open(course)
    lab = opened.labs["tiny"]
    roster = {
        "team": Person("team", is_group=True, seconds_late=30 * 3600),
        "sample-02": Person("sample-02", work="team", absent=True),
        "sample-03": Person("sample-03", work="team", absent=True),
        "sample-04": Person("sample-04", withheld="It is only a draft."),
        "sample-05": Person("sample-05", absent=True, notes=("The attempt was reopened.",)),
    }
    save_roster(opened, lab, roster)
    hand_in(course, "team")
    hand_in(course, "sample-04")
    assert "sample-04: No mark. It is only a draft." in grade(course)
    assert export(course)[0] == {
        "sample-01": FULL,
        "sample-02": 8,
        "sample-03": 8,
        "sample-04": None,
    }
    assert not (course / "feedback/sample-04/tiny/tiny.html").exists()
    assert "sample-05: The attempt was reopened." in status(course, 1)
    write_file(course / "reports/tiny-similar.html", "")
    overview = refresh_overview(opened, lab).read_text("utf-8")
    assert "sample-02, sample-03" in overview
    assert 'href="tiny-similar.html"' in overview


def student(course, *arguments, expect=0):
    done = optlabs("student", *arguments, "--course", course, expect=expect)
    return done.out + done.err


def test_a_renamed_student_keeps_the_marks_and_later_imports(course, tmp_path):
    grade(course)
    mark(course, "sample-01", 2)
    assert "did you mean `sample-01`" in student(course, "rename", "sample-1", "x", expect=2)
    assert "choose another id" in student(course, "rename", "sample-01", "../x", expect=2)
    student(course, "rename", "sample-01", "sample-09")
    assert export(course)[0] == {"sample-09": FULL + 2}
    shutil.copytree(course / "submitted/sample-09/tiny", tmp_path / "download/sample-01")
    optlabs("import", "tiny", tmp_path / "download", "--course", course)
    assert "0 graded, 1 unchanged, 0 not graded" in grade(course)
    student(course, "rename", "sample-09", "Sample-09")
    assert [path.name for path in course.glob("*/?ample-*")] == ["Sample-09"] * 3
    assert export(course)[0] == {"Sample-09": FULL + 2}


def test_a_folder_renamed_by_hand_is_noticed_and_can_be_merged(course):
    grade(course)
    mark(course, "sample-01", 2)
    (course / "submitted/sample-01").rename(course / "submitted/sample-09")
    assert "sample-01: No mark. The work's folder is gone" in grade(course)
    assert export(course)[0] == {"sample-01": None, "sample-09": FULL}
    assert "student merge" in student(course, "rename", "sample-01", "sample-09", expect=2)
    student(course, "merge", "sample-01", "sample-09")
    assert export(course)[0] == {"sample-09": FULL + 2}


def test_a_merge_of_two_works_asks_and_a_drop_deletes_nothing(course):
    hand_in(course, "sample-02", work(HALF), at=DUE)
    hand_in(course, "sample-03", at=DUE)
    grade(course)
    mark(course, "sample-02", 1)
    assert "both have work" in student(course, "merge", "sample-01", "sample-02", expect=2)
    student(course, "drop", "sample-02", "--lab", "tiny")
    student(course, "merge", "sample-01", "sample-02")
    student(course, "drop", "sample-03")
    assert export(course)[0] == {"sample-02": FULL}
    kept = course / "private/dropped/sample-02/1/tiny"
    assert (kept / "submitted/tiny.py").read_text() == work(HALF)
    assert json.loads((kept / "manual_marks.json").read_bytes())["marks"][0]["manual_score"] == 1
    with gradebook(course) as book:
        assert [row.id for row in book.students] == ["sample-02"]

"""What goes to the LMS, and the list of marks that have changed since."""

import errno
import html
import io
import json
import re
import shutil
import zipfile
from dataclasses import replace
from datetime import timedelta

import nbformat
import pytest

from optlabs.course.export import memory
from tests.project import moodle, tiny
from tests.project.moodle import DUE, Student, csv_text, entry, fill, filled
from tests.project.support import optlabs, read_csv, refusal, run, zipped
from tests.project.tiny import HALF, export, grade, hand_in, mark, status, work

CLASS = [  # they earn 10, 3.6 and 0 of 12 points
    Student("sample-01", "Sample One", 11, work()),
    Student("sample-02", "Sample Two", 12, work(HALF), after_due=timedelta(hours=1)),
    Student("sample-03", "Sample Three", 13, "def double(x):\n    return x\n"),
    Student("sample-04", "Sample Four", 14, None, state="nothing"),
]
FIVE = 'scale = { "2" = 0, "3" = 30, "4" = 70, "5" = 85 }'


def configure(course, lines="", due=DUE, rule=tiny.LATE_RULE):
    tiny.configure(course, f"due = {due.isoformat()}+03:00\n{lines}", rule)


def bring(course, students):
    files = {entry(s.name, s.number, "tiny.py"): s.code for s in students if s.code}
    return moodle.bring(course, files, moodle.worksheet(students, maximum=12), lab="tiny")


@pytest.fixture(scope="module")
def graded_class(tmp_path_factory):
    course = tiny.copy(tmp_path_factory)
    configure(course)
    bring(course, CLASS)
    grade(course)
    return course


@pytest.fixture
def course(graded_class, tmp_path):
    return shutil.copytree(graded_class, tmp_path / "course")


def sheet(marks=("", "", "", ""), column=("Maximum grade", "12.00"), state=None):
    """A worksheet with these marks. `state` is the title of a marking workflow's, and its value."""
    rows = [["Identifier", "Full name", "Status", "Grade", column[0], *(state or [])[:1]]]
    for s, given in zip(CLASS, marks):
        status = ["Submitted for grading" if s.code else "No submission", *(state or [])[1:]]
        rows.append([f"Participant {s.number}", s.name, " - ".join([*status, "", ""]), given])
        rows[-1] += [column[1], *(state or [])[1:]]
    return csv_text(rows).encode()


def feedback(course):
    out = course / "feedback.zip"
    printed = optlabs("feedback", "tiny", "--course", course, "--out", out).out
    with zipfile.ZipFile(out) as archive:
        return {name: archive.read(name) for name in sorted(archive.namelist())}, printed


def leading_marks(course):
    pages = sorted(feedback(course)[0].items(), key=lambda pair: pair[0].split("_")[1])
    found = (re.findall('class="score">(.*?)<', page.decode()) for _, page in pages)
    return [html.unescape(only) for [only] in found]


def changes(printed):
    return re.findall(r"since the last export: (.+? had .*)", printed)


def resubmit(course):
    hand_in(course, "Sample One", work(HALF))
    grade(course)


def reopen(course):
    bring(course, [replace(CLASS[0], after_due=timedelta(days=1, hours=2)), *CLASS[1:]])


def drop(course, *options):
    optlabs("student", "drop", "Sample One", *options, "--course", course)


EXTENSION = f'extensions."Sample Two" = {(DUE + timedelta(days=2)).isoformat()}+03:00'
EVENTS = {  # what happens, and what the one line about it says
    "new work": (
        resubmit,
        "One had 10 / 12, and now has 4 / 12. .*files.*negate was 6, and is now 0",
    ),
    "not graded": (lambda c: hand_in(c, "Sample One", work(HALF)), "One .* no mark.*has changed"),
    "manual mark": (lambda c: mark(c, "Sample One", 2), "One .*written answer was none, .* now 2"),
    "reopened": (reopen, "One .* 8 / 12.*on time, and is now late by 1 d 2 h.*reopened"),
    "extension": (lambda c: configure(c, EXTENSION), "Two .* extension was none, and is now 2 d"),
    "late rule": (lambda c: configure(c, rule=""), 'Two .*10% a day, and is now "none"'),
    "dropped": (drop, "One .* no mark.*dropped from the course"),
    "set aside": (lambda c: drop(c, "--lab", "tiny"), "One .* no mark.*set aside"),
}


@pytest.mark.parametrize("event", EVENTS)
def test_a_changed_mark_is_listed_with_its_cause_until_it_is_exported(course, event):
    happen, expected = EVENTS[event]
    assert changes(export(course)[1]) == []
    happen(course)
    [line] = changes(status(course, 1))
    assert re.search(expected, line)
    assert changes(export(course)[1]) == [line]
    assert changes(export(course)[1]) == []


def test_a_mark_that_comes_back_is_compared_with_the_one_in_the_lms(course):
    export(course)
    hand_in(course, "Sample One", work(HALF))
    assert "stays in the LMS" in export(course)[1]
    grade(course)
    assert "had 10 / 12, and now has 4 / 12" in export(course)[1]


def test_marks_that_are_all_gone_are_listed(course):
    export(course)
    for student in CLASS[:3]:
        optlabs("student", "drop", student.name, "--course", course)
    assert len(changes(export(course)[1])) == 3


def test_a_rename_or_another_maximum_is_no_change_and_hides_none(course):
    export(course)
    optlabs("student", "rename", "Sample One", "sample-01", "--course", course)
    assert changes(moodle.export(course, "--out-of", 100)) == []
    configure(course, "out_of = 100")
    mark(course, "sample-01", 2)
    [line] = changes(export(course)[1])
    assert line.startswith("sample-01 had 83.33 / 100, and now has 100 / 100.")
    configure(course, FIVE)
    assert ["`scale` has changed" in line for line in changes(export(course)[1])] == [True] * 3


def test_a_student_who_takes_a_dropped_students_id_keeps_their_own_record(course):
    export(course)
    drop(course)
    optlabs("student", "rename", "Sample Two", "Sample One", "--course", course)
    scores, printed = export(course)
    [line] = changes(printed)
    assert scores["Sample One"] == 3.6
    assert line.startswith("Sample One (dropped) had 10 / 12, and now has no mark")


def test_a_groups_exported_mark_passes_to_its_members_once_they_are_known(tmp_path_factory):
    course, files = tiny.copy(tmp_path_factory), {entry("Team A", 1, "tiny.py"): work()}
    moodle.bring(course, files, lab="tiny")
    grade(course)
    export(course)
    members = [replace(student, group="Team A") for student in CLASS[:2]]
    moodle.bring(course, files, moodle.worksheet(members), lab="tiny")
    assert changes(status(course, 1)) == []
    mark(course, "Team A", 2)
    assert [line[:10] for line in changes(export(course)[1])] == ["Sample One", "Sample Two"]


def test_other_points_within_one_grade_are_not_called_another_mark(course):
    configure(course, FIVE)
    export(course)
    mark(course, "Sample Two", 1)
    [line] = changes(status(course, 1))
    assert line.startswith(
        "Sample Two had 3, and still has it, but the points differ. The manual mark"
    )


def test_a_change_stays_listed_if_the_sheet_had_no_row_for_it(course):
    fill(course, sheet())
    mark(course, "Sample Two", 2)
    fill(course, sheet([""]))
    assert len(changes(status(course, 1))) == 1


def test_a_read_only_course_exports_and_says_that_it_cannot_remember(course, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(memory, "write_file", refuse)
    scores, printed = export(course)
    assert scores["Sample One"] == 10
    assert "cannot be remembered" in printed


@pytest.mark.parametrize(
    ("text", "fix"), [('{"format": 2}', "upgrade"), ('{"format": 1, "marks": []}', "delete it")]
)
def test_a_later_or_damaged_record_is_refused(course, text, fix):
    export(course)
    (course / "private/exported/tiny.json").write_text(text)
    assert fix in refusal("status", "--course", course)


def test_a_worksheet_carries_only_our_marks(course):
    hand_in(course, "Sample Two", work())  # now it is not graded
    printed = fill(course, sheet(["7.00", "8.00", "", "9.00"]))
    assert filled(course) == ["10", "", "0", ""]
    assert "Sample One had 7.00" in printed


def test_a_mark_that_a_colleague_changed_after_our_export_stays(course):
    fill(course, sheet(["7.00", "", "", ""]))
    fill(course, sheet(["7.00", "4", "0.00", ""]))  # one not uploaded yet, and one rounded
    assert filled(course) == ["10", "3.6", "0", ""]
    assert "Sample One keeps 11.00" in fill(course, sheet(["11.00", "3.60", "0.00", ""]))
    assert filled(course) == ["", "3.6", "0", ""]
    mark(course, "Sample One", 2)
    assert "had 11.00 in the sheet, and now has 12" in fill(course, sheet(["11.00"]))


def test_our_own_earlier_comment_is_replaced(course):
    fill(course, moodle.worksheet(CLASS, maximum=12), "--comments")
    uploaded = replace(CLASS[0], comment=filled(course, "comments")[0])
    mark(course, "Sample One", 2)
    fill(course, moodle.worksheet([uploaded], maximum=12), "--comments")
    assert "2 / 2" in filled(course, "comments")[0]


def test_a_students_text_in_a_worksheet_does_not_become_a_formula(course):
    fill(course, sheet().replace(b"Sample Four", b"=1+1"))
    assert filled(course, "name")[3] == "'=1+1"


@pytest.mark.parametrize(
    ("setting", "column", "cells", "leading"),
    [
        ("", ("Maximum grade", "12.00"), ["10", "3.6", "0"], "{} / 12"),
        ("out_of = 100", ("Maximum grade", "100.00"), ["83.33", "30", "0"], "{} / 100"),
        (FIVE, ("Scale", "2   3   4   5"), ["4", "3", "2"], "{}"),
        (FIVE, ("Maximum grade", "5.00"), ["4", "3", "2"], "{}"),
        (
            'scale = { "не зачтено" = 0, "<зачтено>" = 83.33 }',
            ("Шкала", "не зачтено   <зачтено>"),
            ["<зачтено>", "не зачтено", "не зачтено"],
            "{}",
        ),
    ],
)
def test_the_page_leads_with_the_mark_in_the_worksheet(course, setting, column, cells, leading):
    configure(course, setting)
    assert leading_marks(course) == [leading.format(cell) for cell in cells]
    fill(course, sheet(column=column))
    assert filled(course)[:3] == cells


def test_the_page_follows_the_maximum_that_the_lms_was_last_given(course):
    fill(course, sheet(column=("Maximum grade", "6.00")), "--out-of", 6)
    export(course)
    assert leading_marks(course)[0] == "5 / 6"
    assert "optlabs feedback" in fill(course, sheet())
    assert leading_marks(course)[0] == "10 / 12"


def test_the_flag_overrides_a_scale_and_new_tables_hold_the_grades(course):
    configure(course, FIVE)
    assert "this file only" in moodle.export(course, "--out-of", 6)
    assert read_csv(course / "out.csv")[1][3:5] == ["5", "6"]
    for shape, column in (("plain", -1), ("canvas", -1), ("moodle", 2)):
        moodle.export(course, "--format", shape)
        assert [row[column] for row in read_csv(course / "out.csv")[1:]] == ["4", "2", "3"]


@pytest.mark.parametrize(
    ("setting", "column", "fix"),
    [
        ("", ("Scale", "2   3   4   5"), "least percentage"),
        ("out_of = 5", ("Scale", "2   3   4   5"), "Do not use `out_of`"),
        ("scale = { fail = 0, pass = 50 }", ("Scale", "Fail   Pass"), "use Moodle's names"),
        ("scale = { fail = 0, pass = 50 }", ("Maximum grade", "12.00"), "numbers up to 12"),
        ("out_of = 100", ("Maximum grade", "12.00"), "out_of = 12"),
    ],
)
def test_marks_that_moodle_would_skip_or_misread_are_refused(course, setting, column, fix):
    configure(course, setting)
    assert fix in fill(course, sheet(column=column), expect=2)
    assert not (course / "out.csv").exists()
    assert not (course / "private/exported").exists()


def test_export_says_what_may_still_go_wrong_in_moodle(course):
    printed = fill(course, sheet())
    assert "already include a late penalty: 1" in printed
    assert re.search(r"5\.3 ignores a 0.*: Sample Three\.", printed)
    assert "releas" not in printed
    assert not re.search(r"penalty|5\.3", fill(course, sheet([""])))
    assert "need releasing: 3" in fill(course, sheet(state=["Этап", "Ещё не оценено"]))
    assert "releas" not in fill(course, sheet(state=["Marking workflow state", "Released"]))


def test_canvas_feedback_opens_as_the_type_of_file_that_the_student_uploaded(tmp_path_factory):
    course = tiny.copy(tmp_path_factory)
    solved = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(work())])
    files = {
        "one_101_9001_tiny.py": work(HALF),
        "one_101_9005_answer.pdf": "%PDF-1.4",
        "two_102_9002_tiny.ipynb": json.dumps(solved),
        "three_103_9003_work.zip": zipped({"tiny.py": work()}),
    }
    moodle.bring(course, files, lab="tiny")
    grade(course)
    rows = [("Student", "ID", "Section", "tiny (7)"), ("", "", "", "Manual Posting")]
    assert "Post grades" in fill(course, csv_text([*rows, ("One", "101", "", "")]).encode())
    mark(course, "one_101", 1, "test_negate")
    assert "Export the marks again" in feedback(course)[1]
    script, archive, notebook = feedback(course)[0].values()
    assert b"# Your mark: 5 / 12" in script
    assert b"It is not." in script
    (course / "tiny.py").write_bytes(script)
    shown = run("python", "tiny.py", cwd=course, BROWSER="true", TMPDIR=str(course)).out
    page = course / "feedback/one_101/tiny/tiny.html"
    assert (course / shown.strip()).read_bytes() == page.read_bytes()
    [cell] = nbformat.reads(notebook.decode(), 4).cells
    assert "10 / 12" in cell.outputs[0].data["text/html"]
    assert b"10 / 12" in zipfile.ZipFile(io.BytesIO(archive)).read("feedback.html")

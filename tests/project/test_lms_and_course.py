"""Where an LMS's word meets the instructor's: extensions, drops, groups and later downloads."""

import json
import shutil
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest
from nbformat.v4 import new_code_cell

from tests.project import moodle, tiny
from tests.project.moodle import DUE, Student, csv_text, entry, fill, filled
from tests.project.support import gradebook, optlabs, read_csv, run
from tests.project.tiny import FULL, HALF, export, grade, hand_in, mark, status, work

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
ONE, TWO = Student("sample-01", "Sample One", 11), Student("sample-02", "Sample Two", 12)
TEAM = [replace(ONE, group="Team A"), replace(TWO, group="Team A", number=1)]
TEAM_FILES = {entry("Team A", 1, "tiny.py"): work()}


@pytest.fixture
def course(tmp_path_factory):
    return configure(tiny.copy(tmp_path_factory))


def configure(course, extension=None):
    lines = [f"due = {DUE.isoformat()}+03:00"]
    if extension:
        lines.append(f'extensions."Sample One" = {(DUE + extension).isoformat()}+03:00')
    tiny.configure(course, "\n".join(lines), tiny.LATE_RULE)
    return course


def bring(course, students, files=None, lab="tiny"):
    files = files or {entry(s.name, s.number, "tiny.py"): work() for s in students if s.code}
    return moodle.bring(course, files, moodle.worksheet(students), lab=lab)


def drop(course, student, *options):
    optlabs("student", "drop", student, *options, "--course", course)


@pytest.mark.parametrize(
    "other",
    [replace(TWO, after_due=HOUR), replace(TWO, override=DUE + 9 * DAY)],
    ids=["shown by lateness", "shown by a column"],
)
def test_of_two_extensions_the_later_counts(course, other):
    late = replace(ONE, extension=DUE + 2 * DAY, after_due=3 * DAY + HOUR)
    bring(course, [late, other, Student("sample-03", "Sample Three", 13)])
    grade(course)
    for days, share in ((0, 0.8), (1, 0.8), (2, 0.8), (3, 0.9), (4, 1)):
        assert export(configure(course, days * DAY))[0]["Sample One"] == pytest.approx(share * FULL)
    hand_in(configure(course), "Sample One", at=f"{DUE + 2 * DAY + HOUR}+03:00")
    assert export(course)[0]["Sample One"] == pytest.approx(0.9 * FULL)


def test_an_extension_of_unknown_length_is_not_added_to_another(course):
    bring(course, [replace(ONE, extension=DUE + DAY, after_due=DAY + HOUR), TWO])
    grade(course)
    assert export(course)[0]["Sample One"] == pytest.approx(0.9 * FULL)
    scores, printed = export(configure(course, DAY))
    assert scores["Sample One"] is None
    assert "extension in Moodle" in printed


def test_autograde_allows_for_a_members_extension(course):
    notebook = json.loads((course / "release/tiny/tiny.ipynb").read_bytes())
    notebook["cells"].append(new_code_cell(work()))
    members = [replace(member, after_due=2 * DAY + HOUR) for member in TEAM]
    bring(
        configure(course, 2 * DAY),
        members,
        {entry("Team A", 1, "tiny.ipynb"): json.dumps(notebook)},
    )
    run("nbgrader", "autograde", "tiny", cwd=course)
    assert export(course)[0] == dict.fromkeys(
        ["Sample One", "Sample Two"], pytest.approx(0.9 * FULL)
    )
    with gradebook(course) as book:
        penalty = book.find_submission("tiny", "Team A").late_submission_penalty
    assert penalty == pytest.approx(0.1 * FULL)


def test_a_week_ends_with_nothing_left_and_importing_again_keeps_it_so(course):
    draft = replace(TWO, state="draft")
    reopened = Student("sample-03", "Sample Three", 13, None, state="reopened")
    bring(course, [ONE, draft, reopened])
    grade(course)
    mark(course, "Sample One", 1)
    assert status(course, 1).count("student drop --lab") == 2
    for student in (draft, reopened):
        drop(course, student.name, "--lab", "tiny")
    assert "Sample Two: you have set it aside" in bring(course, [ONE, draft, reopened])
    status(course, 0)
    assert "You set their work aside" in bring(course, [ONE, TWO, reopened])
    grade(course)
    assert export(course)[0] == {"Sample One": FULL + 1, "Sample Two": FULL}


@pytest.mark.parametrize("options", [(), ("--lab", "tiny")])
def test_a_drop_is_undone_by_moving_the_work_back(course, options):
    bring(course, [ONE])
    drop(course, ONE.name, *options)
    assert "0 new" in bring(course, [ONE])
    kept = course / "private/dropped/Sample One/1/tiny/submitted"
    shutil.copytree(kept, course / "submitted/Sample One/tiny")
    assert "1 unchanged" in bring(course, [ONE])


@pytest.mark.parametrize("options", [(), ("--lab", "tiny")])
@pytest.mark.parametrize(("who", "left"), [("Team A", []), ("Sample Two", ["Sample One"])])
def test_a_dropped_group_or_member_stays_out(course, options, who, left):
    bring(course, TEAM, TEAM_FILES)
    grade(course)
    mark(course, "Team A", 1)
    drop(course, who, *options)
    status(course, 0)
    bring(course, TEAM, TEAM_FILES)
    status(course, 0)
    assert list(export(course)[0]) == left


def test_a_members_own_page_does_not_go_to_the_group_with_their_number(course):
    bring(course, TEAM, TEAM_FILES)
    hand_in(course, "Sample Two", work(HALF))
    grade(course)
    printed = optlabs("feedback", "tiny", "--course", course, "--out", course / "out.zip").out
    assert "Left out: Sample Two" in printed
    with zipfile.ZipFile(course / "out.zip") as archive:
        assert [name.partition("_")[0] for name in archive.namelist()] == ["Team A"]


def test_doubts_about_the_time_end_with_a_timestamp(course):
    sheet = moodle.worksheet([ONE]).replace(b"Submitted for grading", b"Abgegeben")
    moodle.bring(course, {entry(ONE.name, 11, "tiny.py"): work()}, sheet, lab="tiny")
    grade(course)
    mark(course, "Sample One", 1)
    assert "could not be read" in status(course, 1)
    hand_in(course, "Sample One", at=f"{DUE}+03:00")
    status(course, 0)


def test_export_names_those_who_have_submitted_since_the_import(course):
    three = Student("sample-03", "Sample Three", 13)
    bring(course, [ONE, TWO, replace(three, code=None, state="nothing")])
    grade(course)
    for zone in (0, -8):
        assert "course lacks" not in fill(course, moodle.worksheet([ONE, TWO], hours_east=zone))
    printed = fill(course, moodle.worksheet([ONE, replace(TWO, after_due=-HOUR), three]))
    named = [line.split(" (")[0] for line in printed.splitlines() if "course lacks" in line]
    assert named == ["Sample Two", "Sample Three"]
    assert filled(course) == [str(FULL), str(FULL), ""]


def test_the_group_worksheet_of_another_lab_is_noticed(course):
    with (course / "optlabs.toml").open("a") as settings:
        settings.write("[labs.interval]\n")
    assert "imported for" not in bring(course, TEAM, TEAM_FILES)
    assert "imported for tiny too" in bring(course, TEAM, TEAM_FILES, lab="interval")


def test_extra_credit_for_an_earlier_answer_waits_for_review(course):
    for student in ("sample-01", "sample-02"):
        hand_in(course, student)
    grade(course)
    with gradebook(course) as book:
        book.find_grade("test_negate", "tiny", "tiny", "sample-01").extra_credit = 1
        book.db.commit()
    hand_in(course, "sample-01", work(HALF))
    grade(course)
    assert export(course)[0] == {"sample-01": None, "sample-02": FULL}


@pytest.mark.parametrize("is_known", [False, True], ids=["at once", "after an import without"])
def test_every_member_of_a_canvas_group_gets_its_mark(course, is_known):
    people = [("One, Sample", "101", "Team A"), ("Two, Sample", "102", "Team A")]
    people += [("Three, Sample", "103", ""), ("Four, Sample", "104", "Idle")]
    groups = csv_text([("name", "canvas_user_id", "group_name"), *people]).encode()
    files = {"teama_101_9001_tiny.py": work(), "threesample_103_9002_tiny.py": work(HALF)}
    if is_known:
        moodle.bring(course, files, lab="tiny")
    moodle.bring(course, files, groups, lab="tiny")
    files["teama_102_9001_tiny.py"] = files.pop("teama_101_9001_tiny.py")
    assert "0 new, 0 replaced, 2 unchanged" in moodle.bring(course, files, lab="tiny")
    grade(course)
    rows = [(name, number, "", "") for name, number, _ in people]
    fill(course, csv_text([("Student", "ID", "Section", "tiny (7)"), *rows]).encode())
    marks = [row[3] for row in read_csv(course / "out.csv")[1:]]
    assert marks == [str(FULL), str(FULL), str(HALF), ""]
    for student in ("teama", "threesample_103"):
        mark(course, student, 1)
    export(course)
    status(course, 0)  # Canvas marks none of it late

"""The round trip with Moodle: the zip and the worksheet in, the marks and the feedback out."""

import shutil
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest

from optlabs.course.folder import Course
from optlabs.course.people.roster import load_roster
from tests.project.moodle import (
    DUE,
    LATE_RULE,
    Student,
    bring,
    download,
    entry,
    export,
    fill,
    filled,
    gradebook_export,
    worksheet,
)
from tests.project.support import (
    DICHOTOMY,
    INTERVAL,
    RIGHT,
    SETTINGS,
    WASTEFUL,
    grade,
    mark,
    optlabs,
    read_csv,
    snapshot,
    zipped,
)

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
CLASS = [
    Student("sample-01", "Образец Пёстрый", 21),
    Student("sample-02", "Sample O'Two", 17, after_due=DAY + timedelta(minutes=20)),
    Student("sample-03", "Sample Twin", 26, WASTEFUL),
    Student("sample-04", "Sample Twin", 18, after_due=timedelta(seconds=40)),
    Student("sample-05", "Sample_Five Extended", 20, after_due=2 * DAY, extension=DUE + 3 * DAY),
    Student("sample-06", "Sample Overridden", 24, after_due=3 * DAY + HOUR, override=DUE + 3 * DAY),
    Student("sample-07", "Sample Draft", 28, state="draft"),
    Student("sample-08", "Sample Absent", 30, None, state="nothing"),
    Student("sample-09", "Sample Reopened", 23, None, after_due=HOUR, state="reopened"),
    Student("sample-10", "Sample Online", 29, None),
]
PASTED = f"<html><body><pre>{DICHOTOMY.replace('<', '&lt;')}</pre></body></html>"
FILES = {**download(CLASS), "Sample Online_29_assignsubmission_onlinetext/onlinetext.html": PASTED}
MARKS = ["34", "27.2", "32", "30.6", "34", "30.6", "", "", "", "14"]

TEAMS = [  # the groups' ids are 1 and 2, as are the numbers of two who are not in them
    Student("sample-01", "Образец Пёстрый", 8, group="Team R&D"),
    Student("sample-03", "Sample Twin", 2, group="Team R&D"),
    Student("sample-04", "Sample Twin", 6, group="Бригада_2", after_due=HOUR),
    Student("sample-07", "Sample Draft", 1),
    Student("sample-08", "Sample Absent", 3),
    Student("sample-09", "Sample Reopened", 4, group="Idle", state="nothing"),
]


def team_files(flat=False, default="Default group"):
    owners = {("Team R&D", 1): RIGHT, ("Бригада_2", 2): WASTEFUL, (default, None): DICHOTOMY}
    return {entry(*owner, flat=flat): code for owner, code in owners.items()}


def dated(pristine_course, folder):
    course = shutil.copytree(pristine_course, folder / "course")
    (course / "optlabs.toml").write_text(SETTINGS + LATE_RULE)
    return course


@pytest.fixture
def empty(pristine_course, tmp_path):
    return dated(pristine_course, tmp_path)


@pytest.fixture(scope="module")
def graded_class(pristine_course, tmp_path_factory):
    course = dated(pristine_course, tmp_path_factory.mktemp("class"))
    bring(course, FILES, worksheet(CLASS))
    grade(course)
    return course


@pytest.fixture
def graded(graded_class, tmp_path):
    return shutil.copytree(graded_class, tmp_path / "course")


@pytest.fixture(scope="module")
def graded_teams(pristine_course, tmp_path_factory):
    """Imported without the worksheet."""
    course = dated(pristine_course, tmp_path_factory.mktemp("teams"))
    bring(course, team_files())
    grade(course)
    return course


@pytest.fixture
def teams(graded_teams, tmp_path):
    return shutil.copytree(graded_teams, tmp_path / "course")


def roster(course):
    return load_roster(Course.open(course), INTERVAL)


def feedback_zip(course):
    out = course / "feedback.zip"
    printed = optlabs("feedback", "interval", "--course", course, "--out", out).out
    with zipfile.ZipFile(out) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}, printed


@pytest.mark.parametrize(
    ("russian", "hours_east"), [(False, 0), (True, 0), (False, -8), (True, 2.5)]
)
def test_each_student_gets_their_mark_in_any_language_and_zone(graded, russian, hours_east):
    sheet = worksheet(CLASS, russian, hours_east)
    printed = bring(graded, FILES, sheet)
    assert "8 unchanged" in printed
    assert f"UTC{3 + hours_east:+g}" in printed
    assert "Sample Draft: No mark. Moodle shows a draft" in printed
    assert "Sample Reopened: Moodle shows a reopened attempt" in printed
    printed = fill(graded, sheet)
    assert filled(graded) == MARKS
    assert "Left blank: Sample Draft" in printed
    assert "Allow updating records" in printed
    assert "before the feedback zip" in printed


def test_a_draft_is_marked_only_when_asked(graded):
    bring(graded, FILES, worksheet(CLASS), "--drafts")
    fill(graded, worksheet(CLASS))
    assert filled(graded)[6] == "34"


def test_a_worksheet_newer_than_the_import_is_heeded_at_export(graded):
    now = [replace(CLASS[0], state="draft"), replace(CLASS[2], after_due=HOUR), CLASS[3]]
    printed = fill(graded, worksheet(now))
    assert filled(graded) == ["", "32", "30.6"]
    assert "Left blank: Образец Пёстрый. Moodle shows a draft" in printed
    assert "Sample Twin_26 is late by this worksheet" in printed


def test_an_attempt_reopened_after_its_import_is_withheld_and_not_made_late(graded):
    now = [replace(CLASS[0], state="reopened", after_due=2 * DAY, code=None), *CLASS[1:]]
    assert "Образец Пёстрый: No mark" in bring(graded, download(now), worksheet(now))
    assert roster(graded)["Образец Пёстрый"].seconds_late == 0


@pytest.mark.parametrize("students", [CLASS, CLASS[:5]], ids=["with a column", "by lateness"])
@pytest.mark.parametrize(
    ("due", "differs"), [("05T23:59", False), ("06T23:59", True), ("05T23:50", True)]
)
def test_another_due_date_in_moodle_is_reported(empty, students, due, differs):
    (empty / "optlabs.toml").write_text(SETTINGS + LATE_RULE.replace("05T23:59", due))
    printed = bring(empty, download(students), worksheet(students, hours_east=-8))
    assert ("due date differs" in printed) == differs


@pytest.mark.parametrize(
    ("overridden", "extra", "expected"),
    [
        (3, 3 * DAY, [3 * 86_400] * 3 + [0, 86_400]),
        (3, -3 * DAY, [-3 * 86_400] * 3 + [0, 86_400]),
        (1, 2 * HOUR, [7200, 0, 0, 0, 86_400]),
        (3, 2 * HOUR, [None] * 5),  # either date is the course's in some time zone
    ],
)
def test_extensions_count_from_the_assignments_own_due_date(empty, overridden, extra, expected):
    students = [Student(f"sample-0{k}", f"Sample {k}", k) for k in range(1, 6)]
    students[:overridden] = [replace(s, override=DUE + extra) for s in students[:overridden]]
    students[-1] = replace(students[-1], extension=DUE + DAY)
    bring(empty, download(students), worksheet(students))
    people = roster(empty)
    assert [people[s.name].extended for s in students] == expected


def test_a_due_date_changed_since_the_import_is_reported_at_export(graded):
    (graded / "optlabs.toml").write_text(SETTINGS + LATE_RULE.replace("05T", "08T"))
    assert "due date differs" in fill(graded, worksheet(CLASS))


def test_lateness_that_moodle_rounds_across_a_penalty_is_listed(empty):
    (empty / "optlabs.toml").write_text(SETTINGS + LATE_RULE + "grace_minutes = 15\n")
    assert "may mean a larger penalty" in bring(empty, download(CLASS[:2]), worksheet(CLASS[:2]))
    assert "may mean" not in bring(empty, FILES, worksheet(CLASS))  # its Due date has the minutes
    assert roster(empty)["Sample O'Two"].seconds_late == 86_400 + 20 * 60 + 1


@pytest.mark.parametrize(
    "translation",
    [
        {"Submitted for grading": "Zur Bewertung abgegeben"},
        {"1 day late": "1 Tag zu spät"},
        {"Identifier": "ID", "Full name": "Name", "Participant ": "Teilnehmer/in"},
    ],
)
def test_a_status_that_cannot_be_read_is_reported_and_not_guessed(empty, translation):
    text = worksheet(CLASS[:2]).decode()
    for english, other in translation.items():
        text = text.replace(english, other)
    assert "could not be read" in bring(empty, download(CLASS[:2]), text.encode())
    person = roster(empty)["Sample O'Two"]
    assert (person.seconds_late, person.email) == (None, "sample-02@example.com")


def test_the_sheet_of_another_assignment_is_refused(graded):
    others = worksheet([replace(s, number=s.number + 50) for s in CLASS])
    before = snapshot(graded / "private")
    for sheet in (others, worksheet(TEAMS)):
        assert "same assignment" in bring(graded, FILES, sheet, expect=2)
        assert "not the worksheet of the assignment" in fill(graded, sheet, expect=2)
    assert "not Moodle's grading worksheet" in bring(
        graded, FILES, gradebook_export(CLASS), expect=2
    )
    assert snapshot(graded / "private") == before
    assert not (graded / "out.csv").exists()


@pytest.mark.parametrize(("flat", "russian"), [(False, False), (True, True)])
def test_every_member_gets_the_groups_mark(teams, flat, russian):
    bring(teams, team_files(flat), worksheet(TEAMS, russian))
    mark(teams, "Team RD", "written_question", 5)
    fill(teams, worksheet(TEAMS, russian))
    assert filled(teams) == ["39", "39", "28.8", "14", "14", ""]
    fill(teams, gradebook_export(TEAMS, russian))
    assert [row[4] for row in read_csv(teams / "out.csv")[1:]] == [
        "39",
        "39",
        "28.8",
        "14",
        "14",
        "-",
    ]
    pages, printed = feedback_zip(teams)
    assert sorted(pages) == [
        "Team R D_1_assignsubmission_file/interval-feedback.html",
        "Бригада 2_2_assignsubmission_file/interval-feedback.html",
    ]
    assert "Left out: Default group" in printed


def test_a_groups_id_is_no_participants_number_when_export_first_sees_the_sheet(teams):
    fill(teams, worksheet(TEAMS, russian=True))
    assert filled(teams) == ["34", "34", "32", "14", "14", ""]
    alone = worksheet([replace(student, group="") for student in TEAMS])
    assert "not the worksheet" in fill(teams, alone, expect=2)
    assert "same assignment" in bring(teams, team_files(), alone, expect=2)


def test_one_members_extension_counts_for_the_group(empty):
    members = [TEAMS[2], replace(TEAMS[0], group="Бригада_2", after_due=HOUR, extension=DUE + DAY)]
    files = {entry("Бригада_2", 2): RIGHT}
    assert "deadlines differ" in bring(empty, files, worksheet(members))
    assert roster(empty)["Бригада_2"].seconds_late == 0


@pytest.mark.parametrize(("label", "russian"), [("Participant", False), ("Участник", True)])
def test_anonymous_work_gets_its_mark_and_page_and_later_its_name(empty, label, russian):
    students = CLASS[1:2]
    files = download([replace(s, name=label) for s in students], flat=russian)
    sheet = worksheet([*students, CLASS[7]], russian, anonymous=True, maximum=11)
    bring(empty, files, sheet)
    grade(empty)
    assert "--out-of 11" in fill(empty, sheet, expect=2)
    fill(empty, sheet, "--out-of", "11")
    assert filled(empty) == ["6.8", ""]
    assert [*feedback_zip(empty)[0]] == [f"{label}_17_assignsubmission_file/interval-feedback.html"]

    mark(empty, f"{label}_17", "written_question", 6)
    bring(empty, download(students), worksheet(students))
    export(empty)
    assert [row[0:4:3] for row in read_csv(empty / "out.csv")[1:]] == [["Sample O'Two", "32"]]


def test_feedback_is_named_for_each_participant_and_has_todays_marks(graded):
    mark(graded, "Sample Twin_18", "written_question", 7, "Only the twin who was late")
    pages, printed = feedback_zip(graded)
    by_number = {name.split("_")[1]: page for name, page in pages.items()}
    assert sorted(by_number) == ["17", "18", "20", "21", "24", "26", "29"]
    assert [n for n, page in by_number.items() if "Only the twin" in page] == ["18"]
    assert "Left out: Sample Draft" in printed


def test_a_teachers_comments_are_never_uploaded_again(graded):
    commented = worksheet([replace(CLASS[0], comment="See me"), *CLASS[1:]])
    for options in ([], ["--comments"]):
        printed = fill(graded, commented, *options)
        assert "Feedback comments" not in read_csv(graded / "out.csv")[0]
        assert filled(graded) == MARKS
    assert "would replace those for Образец Пёстрый" in printed
    fill(graded, worksheet(CLASS), "--comments")
    assert filled(graded) == [score for score in MARKS if score]  # an empty cell would erase
    assert "Late penalty: 6.8" in filled(graded, "comments")[1]


def test_an_english_worksheet_never_gets_a_decimal_comma(graded):
    assert "--decimal" in fill(graded, worksheet(CLASS), "--decimal", ",", expect=2)
    resaved = worksheet(CLASS[:2]).replace(b",", b";").replace(b"44.00", b"44,00")
    assert "separator ';'" in fill(graded, resaved)
    assert b";27.2;" in (graded / "out.csv").read_bytes()


def test_a_worksheet_may_add_a_middle_name_or_have_only_the_needed_columns(graded):
    fill(graded, worksheet([replace(CLASS[1], name="O'Two Middle Sample")]))
    assert filled(graded) == ["27.2"]
    fill(graded, b"Grade,Identifier,Last modified (grade)\n,Participant 26,-\n")
    assert filled(graded) == ["32"]


def test_a_mark_that_moodle_has_locked_is_listed(graded):
    printed = fill(graded, worksheet(CLASS[:1]).replace(b"Yes", b"No"))
    assert "Образец Пёстрый has a locked or overridden mark" in printed


@pytest.mark.parametrize("russian", [False, True])
def test_a_gradebook_is_filled_by_email_and_keeps_its_shape(graded, russian):
    fill(graded, gradebook_export(CLASS, russian))
    expected = read_csv(graded / "sheet.csv")
    for row, score in zip(expected[1:], MARKS):
        row[4] = score or "-"
    assert read_csv(graded / "out.csv") == expected

    renamed = gradebook_export(CLASS, russian, item="Lab 1. Search")
    assert "--column" in fill(graded, renamed, expect=2)
    fill(graded, renamed, "--lab", "interval", "--column", "Lab 1. Search")
    assert read_csv(graded / "out.csv")[1:] == expected[1:]


def test_a_dash_after_a_blank_is_no_formula(graded):
    fill(graded, gradebook_export(CLASS[:1]).replace(b",-,-,-,", b", -,-, -1+1,"))
    assert read_csv(graded / "out.csv")[1][3:6] == [" -", "34", "' -1+1"]


def test_a_gradebook_gets_no_mark_over_the_assignments_maximum(graded):
    bring(graded, FILES, worksheet(CLASS, maximum=10))
    assert "--out-of 10" in fill(graded, gradebook_export(CLASS), expect=2)


def test_a_namesake_with_another_email_does_not_get_the_mark(graded):
    stranger = replace(CLASS[1], login="sample-99")
    assert "Unmatched: Sample O'Two" in fill(graded, gradebook_export([CLASS[0], stranger]))
    assert [row[4] for row in read_csv(graded / "out.csv")[1:]] == ["34", "-"]


def test_a_gradebook_may_be_a_workbook(graded):
    def cell(text):
        kind = f'"float" office:value="{text}"' if text.isdigit() else '"string"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"
        )

    fill(graded, gradebook_export(CLASS))
    expected = (graded / "out.csv").read_text("utf-8")
    rows = ("".join(map(cell, row)) for row in read_csv(graded / "sheet.csv"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    workbook = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="Grades">{table}</table:table>',
    }
    fill(graded, zipped(workbook))
    assert (graded / "out.csv").read_text("utf-8") == expected

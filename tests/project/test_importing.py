"""One id for a student in the whole course, and what importing again keeps."""

import json
import threading
from dataclasses import replace
from datetime import timedelta

import pytest

from optlabs.course.folder import Course
from optlabs.course.lock import locked
from optlabs.course.people.roster import Person, load_roster
from optlabs.lms.incoming.downloads import DownloadedFile
from optlabs.lms.incoming.importing import import_download, import_submissions
from optlabs.lms.incoming.submissions import IncomingSubmission
from tests.project.moodle import Student, bring, download, entry, worksheet
from tests.project.support import LABS, RIGHT, SETTINGS, WASTEFUL, optlabs

ONE = Student("sample-01", "Sample O'One", 11, "# one")
TWINS = [Student(f"sample-0{k}", "Sample Twin", 10 + k, f"# twin {k}") for k in (2, 3)]
LATE = replace(ONE, after_due=timedelta(hours=2, seconds=5))


@pytest.fixture
def course(course):
    """With a second lab. Importing needs nothing that `init` would generate for it."""
    (course / "optlabs.toml").write_text(SETTINGS + "[labs.derivative]\n")
    return course


def next_lab(students):
    return [replace(student, number=90 - student.number) for student in students]


def work(course):
    """Each id's files, over all labs."""
    return {
        folder.name: sorted(path.read_text() for path in folder.glob("*/*.py"))
        for folder in course.glob("submitted/*")
        if any(folder.iterdir())
    }


def roster(course, lab="interval"):
    return load_roster(Course.open(course), LABS[lab])


def test_namesakes_stay_apart_by_email_also_when_one_hands_in_nothing(course):
    first = [TWINS[0], replace(TWINS[1], code=None, state="nothing")]
    bring(course, download(first), worksheet(first))
    printed = bring(course, download(next_lab(TWINS)), worksheet(next_lab(TWINS)), lab="derivative")
    assert work(course) == {"Sample Twin_12": ["# twin 2"] * 2, "Sample Twin_13": ["# twin 3"]}
    assert "same student" not in printed


def test_a_later_worksheet_gives_a_namesakes_work_to_its_owner(course):
    bring(course, download(TWINS[:1]))
    second = next_lab([replace(TWINS[0], code=None, state="nothing"), TWINS[1]])
    bring(course, download(second), lab="derivative")
    assert work(course) == {
        "Sample Twin": ["# twin 2", "# twin 3"]
    }  # nothing shows that they are two
    bring(course, download(TWINS[:1]), worksheet(TWINS))
    assert "has moved" in bring(course, download(second), worksheet(second), lab="derivative")
    assert work(course) == {"Sample Twin": ["# twin 2"], "Sample Twin_13": ["# twin 3"]}


def test_namesakes_without_a_worksheet_are_asked_about(course):
    bring(course, download(TWINS), worksheet(TWINS))
    second = next_lab(TWINS[1:])
    printed = bring(course, download(second), lab="derivative")
    assert "Sample Twin_77: Is this the same student as Sample Twin_12 or Sample Twin_13" in printed
    assert "optlabs student merge 'Sample Twin_77'" in printed
    assert "same student" in bring(course, download(second), lab="derivative")
    optlabs("student", "merge", "Sample Twin_77", "Sample Twin_13", "--course", course)
    assert "same student" not in bring(course, download(second), lab="derivative")


@pytest.mark.parametrize(
    ("name", "is_same"),
    [
        ("образец  пёстрый", True),
        ("Образец_Пе\u0308стрый", True),
        ("sample-01@example.com", True),
        ("Пёстрый Образец", False),
        ("Образец Пестрый", False),
        ("sample-01", False),
    ],
)
def test_another_spelling_is_the_same_student_or_a_question(course, name, is_same):
    student = [replace(ONE, name="Образец Пёстрый")]
    bring(course, download(student), worksheet(student))
    printed = bring(course, {f"{name}/derivative.py": "# one"}, lab="derivative")
    assert len(work(course)) == (1 if is_same else 2)
    assert ("same student as Образец Пёстрый?" in printed) != is_same


def test_a_changed_name_keeps_the_id(course):
    bring(course, download([ONE, *TWINS]), worksheet([ONE, *TWINS]))
    married = [replace(ONE, name="Sample Married"), *TWINS]
    assert "3 unchanged" in bring(course, download(married))
    bring(course, download(next_lab(married)), worksheet(next_lab(married)), lab="derivative")
    assert work(course)["Sample O'One"] == ["# one"] * 2


def test_canvas_ids_hold_across_labs_whatever_the_name(course):
    bring(course, {"twin_1001_9001_a.py": "# one", "twin_1002_9002_a.py": "# two"})
    printed = bring(
        course,
        {"married_1002_9003_a.py": "# two", "twin_1003_9004_a.py": "# three"},
        lab="derivative",
    )
    assert work(course) == {
        "twin_1001": ["# one"],
        "twin_1002": ["# two"] * 2,
        "twin_1003": ["# three"],
    }
    assert "same student" not in printed


def test_a_groups_id_does_not_replace_the_work_of_the_participant_with_that_number(course):
    bring(course, download([ONE]))
    assert "1 new, 0 replaced" in bring(course, {entry("Team A", ONE.number): RIGHT})


def test_imports_follow_a_rename_a_merge_and_a_drop(course):
    bring(course, download([ONE, *TWINS]))
    bring(course, download(next_lab(TWINS)), lab="derivative")
    optlabs("student", "rename", "Sample OOne", "sample-01", "--course", course)
    optlabs("student", "merge", "Sample Twin_78", "Sample Twin_12", "--course", course)
    optlabs("student", "drop", "Sample Twin_77", "--course", course)
    printed = bring(course, download(next_lab([ONE, *TWINS])), lab="derivative")
    assert work(course) == {
        "sample-01": ["# one"] * 2,
        "Sample Twin_12": ["# twin 2"] * 2,
        "Sample Twin_13": ["# twin 3"],
    }
    assert "Sample Twin_77 was dropped" in printed


def test_a_mend_stays_until_the_student_uploads_again(course):
    bring(course, {entry(ONE.name, 11, "lab/interval.py"): "oops("})
    (course / "submitted/Sample OOne/interval/lab/interval.py").write_text(RIGHT)
    printed = bring(course, {entry(ONE.name, 11, flat=True): "oops("})
    assert "Sample OOne: The upload is unchanged, so your changes to it stay" in printed
    assert (course / "submitted/Sample OOne/interval/lab/interval.py").read_text() == RIGHT
    printed = bring(course, {entry(ONE.name, 11): WASTEFUL})
    assert "Sample OOne: The work is replaced, with your changes" in printed
    assert (course / "private/replaced/interval/Sample OOne/1/lab/interval.py").read_text() == RIGHT


def test_work_sent_by_mail_keeps_its_row_and_outlives_the_old_upload(course):
    bring(course, download([ONE]), worksheet([ONE]))
    bring(course, {f"{ONE.name}/interval.py": "# by mail"})
    bring(course, download([ONE]), worksheet([ONE]))
    assert work(course) == {ONE.name: ["# by mail"]}
    assert roster(course)[ONE.name].number == "11"


def test_an_instructors_timestamp_stays_until_a_worksheet_gives_the_new_time(course):
    bring(course, download([ONE]))
    stamp = course / "submitted/Sample OOne/interval/timestamp.txt"
    stamp.write_text("2026-03-07 10:00:00 UTC")
    assert "timestamp.txt stays" in bring(course, download([replace(ONE, code="# again")]))
    assert stamp.exists()
    assert "late penalty may change" in bring(course, download([LATE]), worksheet([LATE]))
    assert not stamp.exists()


def test_a_worksheets_lateness_is_never_erased_in_silence(course):
    bring(course, download([LATE]), worksheet([LATE]))
    for code in (LATE.code, "# again"):
        printed = bring(course, download([replace(LATE, code=code)]))
        assert roster(course)[ONE.name].seconds_late == 7201
    assert "The earlier late penalty stays" in printed
    assert "Was late by 2 h" in bring(course, download([ONE]), worksheet([ONE]))


def test_new_work_without_a_worksheet_is_not_taken_to_be_on_time(course):
    bring(course, download([ONE]), worksheet([ONE]))
    assert "It may be late" in bring(course, download([replace(ONE, code="# again")]))
    assert roster(course)[ONE.name].seconds_late is None


def test_new_work_with_the_old_worksheet_is_reported(course):
    bring(course, download([ONE]), worksheet([ONE]))
    printed = bring(course, download([replace(ONE, code="# again")]), worksheet([ONE]))
    assert "fresh worksheet" in printed


def test_a_zip_and_a_worksheet_that_disagree_are_reported(course):
    printed = bring(course, download([ONE, TWINS[0]]), worksheet([ONE, TWINS[1]]))
    assert "Sample Twin_12: The worksheet has no row" in printed
    assert "Sample Twin_13: Moodle shows a submission, but the download has none" in printed


def test_a_roster_of_format_1_opens_and_its_ids_are_kept(course):
    person = {"name": "Sample OOne", "lms": "moodle", "number": "11", "late": False}
    path = course / "private/roster/interval.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"format": 1, "students": {"Sample OOne_2": person}}))
    assert roster(course) == {"Sample OOne_2": Person(**person)}
    bring(course, download([ONE]), worksheet([ONE]))
    assert work(course) == {"Sample OOne_2": ["# one"]}


def test_an_import_waits_for_the_courses_lock(course, tmp_path):
    (tmp_path / "mail").mkdir()
    (tmp_path / "mail/sample-01.py").write_text("# one")
    arguments = (Course.open(course), LABS["interval"], tmp_path / "mail")
    other = threading.Thread(target=import_download, args=arguments)
    with locked(course):
        other.start()
        other.join(0.2)
        assert work(course) == {}
    other.join()
    assert work(course) == {"sample-01": ["# one"]}


@pytest.mark.parametrize(
    "first", [["alpha_101"], ["alpha_101", "beta_101"], ["alpha_101", "beta_102"]]
)
@pytest.mark.parametrize("numbers", [(1, 2), (2026, 2026)], ids=["lab numbers", "a year"])
def test_a_study_group_in_a_file_name_is_no_canvas_id(course, first, numbers):
    bring(course, {f"{who}_{numbers[0]}_interval.py": who for who in first})
    bring(course, {f"beta_101_{numbers[1]}_derivative.py": "beta_101"}, lab="derivative")
    assert {who: set(files) for who, files in work(course).items()} == {
        who: {who} for who in (*first, "beta_101")
    }


@pytest.mark.parametrize("vacate", [("drop", "007"), ("rename", "007", "1e3")])
def test_an_id_that_has_changed_hands_brings_no_work_of_its_earlier_holder(course, vacate):
    files = {"007.py": "# first", "7.py": "# second"}
    bring(course, files)
    optlabs("student", *vacate, "--course", course)
    optlabs("student", "rename", "7", "007", "--course", course)
    bring(course, {"007.py": "# first, again"})
    bring(course, files)
    bring(course, files, lab="derivative")
    assert work(course)["007"] == ["# second"] * 2


def test_of_two_new_uploads_of_one_student_neither_is_chosen(course):
    bring(course, {"a.py": "# one"})
    optlabs("student", "rename", "a", "b", "--course", course)
    printed = bring(course, {"a.py": "# one", "b.py": "# two"}, lab="derivative")
    assert printed.count("b has several uploads") == 2
    assert "several uploads" in optlabs("status", "--course", course, expect=1).out
    bring(course, {"b.py": "# two"}, lab="derivative")
    assert (work(course), roster(course, "derivative")["b"].concerns) == (
        {"b": ["# one", "# two"]},
        (),
    )


def test_an_old_download_brings_back_no_work_that_was_set_aside(course):
    bring(course, download([ONE]))
    optlabs("student", "drop", "Sample OOne", "--lab", "interval", "--course", course)
    bring(course, download([replace(ONE, code="# again")]))
    assert "you have set it aside" in bring(course, download([ONE]))
    assert work(course) == {"Sample OOne": ["# again"]}


def test_an_older_upload_that_replaces_a_newer_one_is_reported(course):
    newer = [replace(LATE, code="# again")]
    bring(course, download(newer), worksheet(newer))
    assert "older than the one" in bring(course, download([ONE]), worksheet([ONE]))


def test_a_changed_address_keeps_the_id(course):
    bring(course, download([ONE]), worksheet([ONE]))
    bring(course, download([ONE]), worksheet([replace(ONE, login="sample-99")]))
    assert [*roster(course)] == [ONE.name]


@pytest.mark.parametrize("zip_first", [False, True])
def test_downloads_and_web_services_give_a_student_one_id(course, zip_first):
    def fetch(lab):
        submissions = [
            IncomingSubmission(
                Person(s.name, "moodle", email=f"{s.login}@example.com", user_id=s.login[-1]),
                {"interval.py": DownloadedFile("interval.py", 1, s.code.encode)},
                is_listed=True,
            )
            for s in (ONE, *TWINS)
        ]
        return [*import_submissions(Course.open(course), LABS[lab], submissions).ids.values()]

    if not zip_first:
        fetch("interval")
    bring(course, download([ONE, *TWINS]), worksheet([ONE, *TWINS]))
    assert fetch("derivative") == fetch("interval")
    assert sorted(work(course).values()) == [[s.code] * 2 for s in (ONE, *TWINS)]
    assert {person.number for person in roster(course).values()} == {"11", "12", "13"}


@pytest.mark.parametrize("merge", [("a", "b"), ("b", "a")])
def test_work_that_was_set_aside_before_a_merge_stays_aside(course, merge):
    bring(course, {"a.py": "# aside", "b.py": "# kept"})
    optlabs("student", "drop", "a", "--lab", "interval", "--course", course)
    optlabs("student", "merge", *merge, "--course", course)
    for files in ({"a.py": "# aside"}, {"a.py": "# aside", "b.py": "# kept"}):
        assert "Skipped the work of a" in bring(course, files)
        assert work(course) == {merge[1]: ["# kept"]}

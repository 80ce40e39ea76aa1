"""The trip to Moodle and back, against a stand-in on loopback."""

import json

import pytest

from optlabs.cli import sync as command
from optlabs.course.export.memory import remember_cells
from optlabs.course.folder import Course
from tests.project import moodle as files
from tests.project.support import DICHOTOMY, INTERVAL, RIGHT, grade, mark, optlabs, snapshot
from tests.project.sync.commands import PAGE, configure, sync
from tests.project.sync.moodle_site import DUE, TOKEN, WRITES

DAY = 86_400
LATE_RULE = '[late]\nrule = "per_day"\npercent_per_day = 10\n'


def roster(course):
    return json.loads((course / "private/roster/interval.json").read_bytes())["students"]


def handed_in(course):
    return sorted(path.name for path in (course / "submitted").iterdir())


def test_a_week_with_the_real_grader(course, moodle):
    configure(course, moodle, LATE_RULE)
    moodle.settings["grade"] = 22
    moodle.hand_in(1, RIGHT)
    moodle.hand_in(2, {}, DUE + 40, text=f"<pre>{DICHOTOMY.replace('<', '&lt;')}</pre>")
    moodle.hand_in(3, RIGHT, status="draft")
    assert "Held back, Sample 01: The written answer is not marked" in sync(course, "--send")
    mark(course, "Sample 01", "written_question", 10)
    assert "1 to send, 0 unchanged, 2 held back" in sync(course)
    assert not set(moodle.requests) & set(WRITES)

    sync(course, "--send", "--unmarked")
    assert moodle.marks == {1: 22, 2: 6.3}
    assert "Late penalty: 1.4" in moodle.marking(2).comment
    assert b"6.3 / 22" in moodle.marking(2).files[PAGE]
    moodle.overrides[2] = DUE + DAY
    assert "The late penalty was 1.4, and is now 0" in sync(course, "--send", "--unmarked")
    assert moodle.marks == {1: 22, 2: 7}
    assert [k for k, _ in moodle.forms] == moodle.notified == [1, 2, 2]
    assert not any(TOKEN.encode() in data for data in snapshot(course).values())


def test_the_courses_due_date_counts_if_moodle_has_none(course, moodle):
    configure(course, moodle, f"due = 2026-12-10T20:59:00Z\n{LATE_RULE}")
    moodle.settings |= {"duedate": 0, "grade": 44}
    moodle.hand_in(1, DICHOTOMY, DUE + 1)
    sync(course, "--send", "--unmarked")
    assert moodle.marks == {1: 12.6}


def test_a_course_switches_from_the_zip_route_and_back(course, moodle):
    student = files.Student("sample-01", "Sample 01", 499)
    download = {files.entry("Sample 01", 499): DICHOTOMY}
    files.bring(course, download, files.worksheet([student], maximum=100))
    grade(course, "--jobs", "1")
    mark(course, "Sample 01", "written_question", 5)
    files.fill(course, files.worksheet([student], maximum=100), "--comments", "--out-of", 100)
    moodle.hand_in(1, DICHOTOMY)
    [comment] = files.filled(course, "comments")
    moodle.enter(1, mark=43.18, comment=f"<p>{comment}</p>", files={PAGE: b"From the zip"})
    mark(course, "Sample 01", "written_question", 10)
    assert "0 new, 0 replaced, 1 unchanged" in sync(course, "--send")
    assert moodle.marks == {1: 54.55}
    assert "10 / 10" in moodle.marking(1).comment
    assert b"54.55" in moodle.marking(1).files[PAGE]
    files.bring(course, download)
    assert handed_in(course) == ["Sample 01"]


def test_what_was_uploaded_as_files_is_not_sent_again_and_stays_ours(course, site):
    remember_cells(Course.open(course), INTERVAL, {"Sample 01": ["80"]})
    site.enter(1, mark=80, comment="Code: 80 &amp; &lt;more&gt;.", files={PAGE: b"Page with 80"})
    assert "1 sent and read back, 1 unchanged" in sync(course, "--send")
    site.hand_in(1, "85", DUE - 9)
    sync(course, "--send")
    assert (site.marks[1], site.marking(1).files) == (85, {PAGE: b"Page with 85"})


def test_a_mark_from_a_worksheet_with_decimal_commas_is_ours(course, site):
    remember_cells(Course.open(course), INTERVAL, {"Sample 01": ["72,5"]})
    site.enter(1, mark=72.5)
    sync(course, "--send")
    assert site.marks[1] == 80


def test_a_mark_that_is_gone_here_is_said_to_stay_in_moodle(course, site):
    sync(course, "--send")
    optlabs("student", "drop", "Sample 02", "--course", course)
    assert "stays in the LMS" in sync(course, "--send")
    assert site.marks[2] == 60


def test_only_what_changed_is_fetched_and_sent(course, site):
    sync(course, "--send")
    assert site.marking(1).comment == "Code: 80 &amp; &lt;more&gt;."
    site.hand_in(2, "70", DUE - 60)
    site.requests.clear()
    assert "1 sent and read back, 1 unchanged" in sync(course, "--send", "--no-notify")
    assert site.requests.count("download") == site.requests.count("upload") == 1
    assert (site.marks, site.marking(2).files) == ({1: 80, 2: 70}, {PAGE: b"Page with 70"})
    assert sorted(site.notified) == [1, 2]
    assert len(list(course.glob("private/sync/interval/*"))) == 2


def test_a_class_of_300_takes_a_few_requests_for_each_changed_student(course, site):
    site.students = range(1, 301)
    for k in site.students:
        site.hand_in(k, str(k % 100), DUE + (k % 10 == 0))
    sync(course, "--send")
    assert site.marks == {k: k % 100 for k in site.students}
    assert len(site.requests) <= 5 * 300 + 25
    site.hand_in(7, "99", DUE - 1)
    site.requests.clear()
    sync(course, "--send")
    assert site.marks[7] == 99
    assert len(site.requests) <= 5 + 25


@pytest.mark.parametrize("missing", [(), ("call_external_functions",)])
def test_the_deadline_is_the_extension_or_else_the_override(course, site, missing):
    site.students, site.missing = range(1, 6), missing
    for k in site.students:
        site.hand_in(k, "50", DUE + 100)
    site.extensions, site.overrides = {2: DUE + 30, 3: DUE + DAY}, {2: DUE + DAY, 4: DUE - 5, 5: 0}
    sync(course)
    late = {name: person["seconds_late"] for name, person in roster(course).items()}
    assert [late[f"Sample 0{k}"] for k in site.students] == [100, 70, 0, 105, 0]


def test_an_override_that_comes_after_the_mark_makes_punctual_work_late(course, moodle):
    configure(course, moodle, LATE_RULE)
    moodle.settings["grade"] = 44
    moodle.hand_in(1, DICHOTOMY)
    sync(course, "--send", "--unmarked")
    moodle.overrides[1] = DUE - 7200
    assert "was on time, and is now late by 1 h" in sync(course, "--send", "--unmarked")
    assert (moodle.marks, moodle.requests.count("download")) == ({1: 12.6}, 1)


def test_late_work_waits_if_its_deadline_cannot_be_read(course, site):
    site.hand_in(2, "60", DUE + 1)
    site.filtered = {1, 2}
    shown = sync(course, "--send", expect=2)
    assert "Not fetched, Sample 02: The work may be late" in shown
    assert "whose overrides Moodle did not tell: 2" in shown
    assert site.marks == {1: 80}


def test_drafts_and_reopened_attempts_get_no_mark_until_they_count(course, site):
    site.hand_in(1, "80", status="draft")
    sync(course)
    site.hand_in(2, {}, status="reopened", attempt=1)
    sync(course, "--send")
    site.hand_in(2, {".unusable": "65"}, attempt=1)
    sync(course, "--send")
    assert not site.forms
    site.hand_in(2, "65", attempt=1)
    sync(course, "--send", "--drafts")
    assert site.marks == {1: 80, 2: 65}
    assert site.markings[2, 0].mark == -1


@pytest.mark.parametrize("moment", ["while grading", "while sending"])
def test_no_mark_goes_to_work_that_was_handed_in_again(course, site, moment, monkeypatch):
    def again(*_):
        site.hand_in(1, "90", DUE - 5)
        return 0

    if moment == "while grading":
        monkeypatch.setattr(command, "grade_lab", again)
    else:
        site.faults["upload"] = lambda: again() or None
    assert "Held back, Sample 01: The submission has changed" in sync(course, "--send")
    assert site.marks == {2: 60}


def test_what_a_person_entered_stays_until_that_student_is_named(course, site):
    site.enter(1, mark=33)
    site.enter(2, comment="<img src='a.png'>", files={"notes/a.txt": b"Theirs"})
    assert "Someone has given 33 in Moodle" in sync(course, "--send")
    assert site.marks == {1: 33, 2: 60}
    assert site.marking(2).comment == "<img src='a.png'>"
    assert site.marking(2).files == {"notes/a.txt": b"Theirs", PAGE: b"Page with 60"}
    site.enter(2, mark=-1)
    assert "Someone has removed the mark" in sync(course, "--send", "--overwrite", "Sample 01")
    assert site.marks == {1: 80}
    assert "has the id 'nobody'" in sync(course, "--overwrite", "nobody", expect=2)


def test_edits_of_our_feedback_stay_and_so_does_a_return_to_our_earlier_mark(course, site):
    sync(course, "--send")
    site.enter(1, comment="Better words", files={PAGE: b"Page with ++"})
    site.hand_in(1, "85", DUE - 9)
    site.hand_in(2, "65", DUE - 9)
    sync(course, "--send")
    assert site.marking(1).comment == "Better words"
    assert site.marking(1).files == {PAGE: b"Page with ++"}
    site.enter(2, mark=60)
    sync(course, "--send")
    assert site.marks == {1: 85, 2: 60}


def test_a_colleagues_mark_for_a_new_attempt_stays_even_if_it_equals_our_old_one(course, site):
    sync(course, "--send")
    for k in (1, 2):
        site.hand_in(k, "90", attempt=1)
    site.enter(1, mark=80)
    sync(course, "--send")
    assert site.marks == {1: 80, 2: 90}


@pytest.mark.parametrize("setting", ["sendstudentnotifications", "blindmarking", "markingworkflow"])
def test_a_mark_that_a_colleague_gives_during_the_run_stays(course, site, setting):
    site.settings[setting] = 1
    site.faults["upload"] = lambda: site.enter(1, mark=33)
    sync(course, "--send")
    assert site.marks == {1: 33, 2: 60}


@pytest.mark.parametrize("missing", [(), ("get_grade_items",)])
def test_a_mark_that_moodle_would_drop_in_silence_is_a_failure(course, site, missing):
    site.overridden, site.missing = {1}, missing
    assert "Sample 01: " in sync(course, "--send", expect=2)
    assert site.marks == {2: 60}
    assert bool(site.marking(1).comment) == bool(missing)
    site.overridden = set()
    assert "1 sent and read back, 1 unchanged" in sync(course, "--send")


def test_pages_follow_once_feedback_files_are_switched_on(course, site):
    site.plugins = set()
    assert '"Feedback files" switched off' in sync(course, "--send")
    assert (site.marks, site.drafts) == ({1: 80, 2: 60}, {})
    enabled = {"subtype": "assignfeedback", "name": "enabled", "value": "1"}
    site.settings["configs"] = [{"plugin": "file", **enabled}]  # but the site still drops them
    assert "took the mark, but dropped feedback" in sync(course, "--send", expect=2)
    site.plugins = {"file"}
    sync(course, "--send")
    assert site.marking(1).files == {PAGE: b"Page with 80"}
    assert len(site.notified) == 2


def test_marks_are_put_on_the_assignments_maximum_or_scale(course, site):
    site.settings["grade"] = 7
    site.hand_in(1, "110")
    assert "Moodle cannot take 7.7, so the mark is 7" in sync(course, "--send")
    assert site.marks == {1: 7, 2: 4.2}
    configure(course, site, "out_of = 10\n")
    assert "maximum in Moodle is 7" in sync(course, expect=2)
    site.settings["grade"] = -4
    assert "'poor', 'fair', 'good'" in sync(course, expect=2)
    configure(course, site, "scale = { poor = 0, fair = 50, good = 90 }\n")
    sync(course, "--send")
    assert site.marks == {1: 3, 2: 2}
    site.settings["grade"] = 0
    assert "takes no marks" in sync(course, expect=2)


def test_each_member_of_a_team_gets_its_mark(course, site):
    site.students, site.settings["teamsubmission"] = range(1, 7), 1
    site.groups, site.extensions = {1: 1, 2: 1, 3: 1, 4: 2, 5: 3}, {2: DUE + DAY}
    site.hand_in(1, "80", DUE + 10)
    site.hand_in(0, "40")
    site.enter(3, mark=33)
    sync(course, "--send")
    assert site.marks == {1: 80, 2: 80, 3: 33, 4: 60, 6: 40}
    assert handed_in(course) == ["Default group", "Team 1", "Team 2"]
    assert (roster(course)["Team 1"]["seconds_late"], len(site.drafts)) == (0, 3)
    sync(course, "--send", "--overwrite", "Team 1")
    assert site.marks[3] == 80


def test_a_teams_mark_waits_while_its_latest_attempt_is_empty(course, site):
    site.settings["teamsubmission"], site.groups = 1, {1: 1, 2: 2, 3: 2}
    sync(course)
    site.hand_in(1, {}, status="reopened", attempt=1)
    site.hand_in(2, {}, status="new")
    shown = sync(course, "--send", "--drafts")
    assert "has left" not in shown
    assert (shown.count("latest attempt in Moodle is empty"), site.forms) == (3, [])


def test_the_mark_of_earlier_work_is_not_sent_for_work_that_could_not_be_imported(course, site):
    sync(course)
    site.hand_in(1, {"interval.py": "90", "x" * 300: ""}, DUE - 9)
    assert "The mark is for earlier work" in sync(course, "--send")
    assert site.marks == {2: 60}


@pytest.mark.parametrize("first", ["zip", "sync without participant numbers"])
def test_students_with_one_name_keep_their_own_work(course, site, first):
    site.names = {1: "Sample Twin", 2: "Sample Twin"}
    download = {files.entry("Sample Twin", 499): "80", files.entry("Sample Twin", 498): "60"}
    if first == "zip":
        files.bring(course, download)
    else:
        site.faults["get_user_mappings"] = {"assignments": []}
        sync(course, "--send")
        site.faults.clear()
    assert "0 new, 0 replaced, 2 unchanged" in sync(course, "--send")
    assert "0 new, 0 replaced, 2 unchanged" in files.bring(course, download)
    assert (site.marks, len(site.forms)) == ({1: 80, 2: 60}, 2)


def test_a_teacher_of_some_groups_marks_only_those(course, site):
    site.groups, site.own_groups, site.missing = {1: 1, 2: 2}, [2], ()
    site.faults["get_user_mappings"] = {"assignments": [], "warnings": [{"warningcode": "1"}]}
    sync(course, "--send")
    assert (site.marks, handed_in(course)) == ({2: 60}, ["Sample 02"])


def test_anonymous_work_stays_anonymous_until_the_reveal(course, site):
    site.settings["blindmarking"] = 1
    shown = sync(course, "--send")
    assert site.marks == {1: 80, 2: 60}
    stored = [
        text for path, text in snapshot(course / "private").items() if "cases" not in str(path)
    ]
    for secret in ("Sample 0", "sample-0", '"1001"', "user 1001"):
        assert secret not in shown
        assert not any(secret.encode() in text for text in stored)
    site.settings["revealidentities"] = 1
    assert "0 sent and read back, 2 unchanged" in sync(course, "--send")
    assert handed_in(course) == ["Sample 01", "Sample 02"]


def test_a_workflow_releases_only_when_asked_and_keeps_hidden_feedback(course, site):
    site.settings["markingworkflow"], site.states = 1, {2: "inreview"}
    site.enter(2, comment="Hidden", files={"a.txt": b"a"})
    assert "wait for a sync after that" in sync(course, "--send")
    assert (site.states, site.notified) == ({1: "", 2: "inreview"}, [])
    assert "0 sent and read back, 2 unchanged" in sync(course, "--send")
    site.hand_in(1, "85", DUE - 9)
    sync(course, "--send")
    assert site.marking(1).files == {PAGE: b"Page with 85"}
    sync(course, "--send", "--release")
    assert (site.states, sorted(site.notified)) == ({1: "released", 2: "released"}, [1, 2])
    assert (site.marking(2).comment, set(site.marking(2).files)) == ("Hidden", {"a.txt", PAGE})
    site.hand_in(1, "90", DUE - 8)
    sync(course, "--send")
    assert (site.marks[1], site.states[1]) == (90, "released")

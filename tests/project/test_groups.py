"""Whom a group's work counts for. test_term.py drives the same rules at random."""

from dataclasses import replace
from datetime import timedelta

import pytest

from optlabs.course.folder import Course
from optlabs.course.marks import Mark
from optlabs.course.people.roster import load_roster
from optlabs.lms.sheets.sheet import read_sheet
from optlabs.lms.sheets.student_rows import place_marks
from tests.project import moodle, tiny
from tests.project.moodle import DUE, Student, csv_text, entry, worksheet
from tests.project.support import optlabs

ONE, TWO, THREE = (
    Student(f"sample-0{k}", f"Sample {name}", k, group=f"Team {team}")
    for k, name, team in ((1, "One", "A"), (2, "Two", "A"), (3, "Three", "B"))
)
FILES = {entry("Team A", 1, "tiny.py"): "# a", entry("Team B", 2, "tiny.py"): "# b"}


@pytest.fixture
def course(tmp_path_factory):
    course = tiny.copy(tmp_path_factory)
    tiny.configure(course, "[labs.interval]")
    return course


def bring(course, students, *options, files=FILES, lab="tiny"):
    return moodle.bring(course, files, students and worksheet(students), *options, lab=lab)


def roster(folder):
    course = Course.open(folder)
    return load_roster(course, course.labs["tiny"])


def placed(folder, students):
    """The work whose mark each row gets, and the warnings."""
    course, people = Course.open(folder), roster(folder)
    marks = [
        Mark(student, person, person.email, score=1, work=person.work or student)
        for student, person in people.items()
        if person.work or not (person.absent or person.is_group)
    ]
    (folder / "sheet.csv").write_bytes(worksheet(students))
    placement = place_marks(
        read_sheet(folder / "sheet.csv", []), course.labs["tiny"], marks, course
    )
    works = [getattr(placement.owners.get(k), "work", None) for k in range(len(students))]
    return works, " ".join(placement.warnings)


def test_export_names_those_who_have_changed_group_or_joined_one(course):
    bring(course, [ONE, TWO, THREE])
    now = [
        ONE,
        replace(TWO, group="Team B"),
        Student("sample-04", "Sample Four", 4, group="Team A"),
    ]
    works, said = placed(course, now)
    assert works == ["Team A", "Team A", None]
    assert "Sample Two is in Team B now" in said
    assert "Sample Four (participant 4) gets no mark" in said
    assert "Unmatched" not in said  # Sample Three may be in another separate group


def test_a_member_who_is_no_longer_listed_keeps_the_old_work_and_not_the_new(course):
    bring(course, [ONE, TWO, THREE])
    assert "Sample Two: This student is no longer listed" in bring(course, [ONE, THREE])
    assert roster(course)["Sample Two"].work == "Team A"
    bring(course, None, files={**FILES, entry("Team A", 1, "tiny.py"): "# again"})
    assert "Sample Two: This student has left" in bring(
        course, [ONE], files={entry("Team A", 1, "tiny.py"): "# again"}
    )
    assert roster(course)["Sample Two"].work == ""


@pytest.mark.parametrize("order", ["AB", "BA"])
def test_a_student_who_changed_team_gets_the_new_teams_mark_once_both_have_resubmitted(
    course, order
):
    bring(course, [ONE, TWO, THREE])
    now, files = [ONE, replace(TWO, group="Team B"), THREE], dict(FILES)
    for team in order:
        files[entry(f"Team {team}", "AB".index(team) + 1, "tiny.py")] += " again"
        said = bring(course, now, files=files)
    assert "joined" not in said
    assert placed(course, now) == (["Team A", "Team B", "Team B"], "")


def test_an_extension_in_moodle_outlasts_the_member_who_had_it(course):
    late = replace(ONE, after_due=timedelta(hours=1))
    extended = replace(TWO, after_due=late.after_due, extension=DUE + timedelta(days=1))
    bring(course, [late, extended, THREE])
    now = [late, replace(extended, group="Idle"), THREE]
    assert "The earlier deadline still counts" in bring(course, now)
    assert roster(course)["Team A"].seconds_late == 0
    assert "It was on time at the last import" in bring(course, now, "--regroup")


def test_a_student_who_was_set_aside_gets_no_mark_through_their_group(course):
    bring(course, [ONE, TWO, THREE], lab="interval")
    bring(course, None)
    optlabs("student", "drop", "Sample Two", "--lab", "tiny", "--course", course)
    assert placed(course, [ONE, TWO, THREE])[0] == ["Team A", None, "Team B"]
    bring(course, [ONE, TWO, THREE])
    assert placed(course, [ONE, TWO, THREE])[0] == ["Team A", None, "Team B"]
    said = optlabs("student", "drop", "Team A", "--lab", "tiny", "--course", course).out
    assert "no mark for tiny: Sample One" in said
    assert placed(course, [ONE, TWO, THREE])[0] == [None, None, "Team B"]


def test_a_groups_id_is_not_taken_for_a_participant_of_another_lab(course):
    bring(course, None, lab="interval")
    anonymous = [Student("", "Participant", 1, "# c")]
    files, sheet = moodle.download(anonymous), worksheet(anonymous, anonymous=True)
    assert "imported for" not in moodle.bring(course, files, sheet, lab="tiny")


def test_another_separate_groups_worksheet_raises_no_doubt_about_listed_work(course):
    bring(course, [ONE, TWO])
    assert "no row" not in bring(course, [THREE])
    assert not any(person.concerns for person in roster(course).values())


def test_canvas_may_translate_the_title_of_the_names(course):
    rows = [("имя", "canvas_user_id", "group_name"), ("One, Sample", "101", "Team A")]
    moodle.bring(course, {"teama_101_9001_tiny.py": "# a"}, csv_text(rows).encode(), lab="tiny")
    assert roster(course)["One Sample_101"].work == "teama"


def test_neither_of_two_uploads_of_a_canvas_group_is_picked(course):
    rows = [("name", "canvas_user_id", "group_name"), ("One", 101, "A"), ("Two", 102, "A")]
    files = {"a_101_9001_tiny.py": "# first", "a_102_9002_tiny.py": "# second"}
    said = moodle.bring(course, files, csv_text(rows).encode(), lab="tiny", expect=2)
    assert "work of A under two ids" in said
    assert not roster(course)


@pytest.mark.parametrize("options", [(), ("--lab", "tiny")])
def test_a_dropped_groups_id_is_no_participants_number(course, options):
    bring(course, None)
    optlabs("student", "drop", "Team B", *options, "--course", course)
    assert placed(course, [ONE, TWO, THREE])[0] == ["Team A", "Team A", None]
    bring(course, [ONE, TWO, THREE])
    assert placed(course, [ONE, TWO, THREE])[0] == ["Team A", "Team A", None]


def test_a_merge_keeps_the_group_and_does_not_choose_between_two(course):
    idle = Student("sample-04", "Sample Four", 4, group="Idle", state="nothing")
    bring(course, [ONE, TWO, THREE, idle])
    merge = ("student", "merge", "--course", course)
    assert "both have work" in optlabs(*merge, ONE.name, THREE.name, expect=2).err
    optlabs(*merge, ONE.name, idle.name)
    assert roster(course)[idle.name].work == "Team A"

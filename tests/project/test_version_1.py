"""A course, an own lab and a kit of release 1.0.0 open whole. See version_1/README.md."""

import json
import pkgutil
import re
import shutil
from pathlib import Path

import pytest

from optlabs.audit.subjects import mistakes
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.grading.records import load_record
from tests.project.support import (
    RIGHT,
    WASTEFUL,
    feedback,
    grade,
    gradebook,
    optlabs,
    read_csv,
    run,
    scores,
    unpack,
)

FROZEN = Path(__file__).parent / "version_1"
MARKS = read_csv(FROZEN / "marks.csv")


@pytest.fixture
def old(tmp_path):
    return unpack(FROZEN / "made.tar.xz", tmp_path) / "course"


def exported(course):
    optlabs("export", "--course", course, "--out", course.parent / "marks.csv")
    return [row[: len(MARKS[0])] for row in read_csv(course.parent / "marks.csv")]


def test_marks_export_as_they_were_until_graded_again(old):
    assert exported(old) == MARKS
    optlabs("init", old)
    assert exported(old) == MARKS
    assert "earlier rule stand until" in optlabs("status", "--course", old, expect=1).out
    assert list(Course.open(old).labs) == ["interval", "conjugate"]


def test_a_changed_limit_or_check_is_noticed_in_its_results(old):
    with (old / "labs/conjugate/checks.py").open("a") as checks:
        checks.write("# mended\n")
    assert [row[3] for row in exported(old)[1:]] == ["37", "27.2", "29", "", ""]
    with (old / "optlabs.toml").open("a") as settings:
        settings.write("[limits]\ncpu_seconds = 9\n")
    optlabs("init", old)
    assert optlabs("status", "--course", old, expect=1).out.count("No mark. The limits") == 5


def test_grading_again_keeps_manual_marks_comments_and_penalties(old):
    optlabs("import", "interval", old.parent / "download", "--course", old)
    printed = grade(old, "--jobs", "1")
    assert "The marking rule has changed" in printed
    costly, right, rounded = (line.split() for line in printed.splitlines()[1:4])
    assert right[1:] == ["34", "27.2"]
    assert costly[3:] == ([] if costly[1] == "30" else ["was", "30"])
    assert rounded[2:] == ["29", "was", "16"]  # a ratio of 0.382 kept 2 of 20 points
    assert 14 + 17 <= float(rounded[1]) < 34
    assert "Review your manual mark" not in printed
    rows = {row[0]: row for row in exported(old) if row[2] == "interval"}
    assert list(rows) == ["sample-01", "sample-02", "sample-03"]
    assert "Written question: 7 / 10" in rows["sample-01"][-1]
    assert [rows[student][3] for student in ("sample-02", "sample-03")] == ["27.2", "29"]
    assert "Say why the ratio matters." in feedback(old, "sample-01")
    with gradebook(old) as book:
        work = book.find_submission("interval", "sample-01")
        assert (work.score, work.needs_manual_grade) == (float(rows["sample-01"][3]), False)


def test_the_own_lab_scores_as_it_did_on_its_stored_cases(old):
    course = Course.open(old)
    lab, cases = course.labs["conjugate"], old / "private/cases/conjugate.json"
    drawn = cases.read_bytes()
    students = {f"sample-{10 + k}": mistake for k, mistake in enumerate(mistakes(lab))}
    for student, mistake in students.items():
        write_file(course.folder("submitted", student, lab) / "conjugate.py", mistake.source(lab))
    optlabs("grade", "conjugate", "--course", old, "--jobs", "1")
    found = {m.label: load_record(course, lab, s).result.score for s, m in students.items()}
    assert found == json.loads((FROZEN / "mistakes.json").read_bytes())
    assert cases.read_bytes() == drawn
    rows = exported(old)
    assert [row[:6] for row in rows if row[0] not in students] == [row[:6] for row in MARKS]


def test_the_own_lab_audits_as_it_did(old):
    def figures(printed):
        return re.search(r"^conjugate .*", printed, re.MULTILINE)[0].split()

    before = figures((FROZEN / "audit.txt").read_text())
    printed = optlabs("audit", "--course", old, "--lab", "conjugate", "--jobs", "1").out
    assert figures(printed)[:9] == before[:9]  # up to the misleading hints


def test_the_kit_upgrades_and_keeps_the_students_work(old):
    kit = old.parent / "kit"
    optlabs("kit", kit, "--course", old)
    assert (kit / "interval.py").read_text("utf-8") == WASTEFUL
    assert b'"optlabs": "1.0.0"' not in (kit / "checks/kit.json").read_bytes()
    (kit / "interval.py").write_text(RIGHT)
    shutil.copy(old / "labs/conjugate/reference.py", kit / "conjugate.py")
    printed = run("pytest", cwd=kit).out
    assert "34 / 34" in printed
    assert "100 / 100" in printed


def test_its_nbgrader_configuration_still_grades_its_released_notebook(old):
    named = re.findall(r'"(optlabs\.[\w.]+)"', (old / "nbgrader_config.py").read_text())
    assert len(named) == 4
    assert all(callable(pkgutil.resolve_name(name)) for name in named)
    (old / "submitted/sample-01/interval/timestamp.txt").write_text("2027-03-03 18:00:00 -0500")
    with (old / "optlabs.toml").open("a") as settings:
        settings.write('extensions.sample-01 = "2027-03-03 21:00 UTC"\n')  # two hours earlier
    run("nbgrader", "autograde", "interval", "--force", "--student", "sample-01", cwd=old)
    course = Course.open(old)
    parts = load_record(course, course.labs["interval"], "sample-01").result.by_function()
    assert parts["dichotomy"].passed
    assert 0 < parts["golden_section"].score < 20
    due = 0.9 * (14 + parts["golden_section"].score + 7)
    assert float(exported(old)[1][3]) == pytest.approx(due, abs=0.01)
    assert scores(old)["sample-01"] == pytest.approx(due)

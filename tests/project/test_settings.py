"""optlabs.toml."""

import json
import re
from datetime import datetime

import pytest

from optlabs.core.errors import UsageError
from optlabs.course.folder import Course
from optlabs.course.setup import course_files
from tests.project.support import (
    FULL,
    INTERVAL,
    RIGHT,
    SETTINGS,
    check,
    feedback,
    grade,
    hand_in,
    optlabs,
    refusal,
    run,
    scores,
)


def opened(folder, text):
    (folder / "optlabs.toml").write_text(text, "utf-8")
    return Course.open(folder)


@pytest.mark.parametrize(
    ("lines", "fix"),
    [
        ("deu = 2027-03-01T12:00:00Z", "did you mean `due`"),
        ("points.golden = 5", "golden_section"),
        ('points.brent = "5"', "without quotes"),
        ("points.brent = -1", "a number from 0"),
        ("points.brent = nan", "a number from 0"),
        ("points.brent = 2,5", "1.5"),
        ("due = 2027-03-01", "ambiguous"),
        ("due = 2027-03-01T12:00:00", "ambiguous"),
        ('due = "05.12.2026"', "Europe/Moscow"),
        ("due = 05.12.2026", "Europe/Moscow"),
        ('due = "2026-12-18 12:00:00 MSK"', "ambiguous"),
        ('due = "2026-12-18 12:00:00 +0300"', "+03:00"),
        ('due = "2026-12-18 12:00 Europe/Mosco"', "is no date"),
        ('due = "2026-10-25 02:30 Europe/Berlin"', "the clocks change"),
        ('moodle = "https://moodle.example.edu/course/view.php?id=7"', "mod/assign/view.php"),
        ("out_of =\N{NO-BREAK SPACE}5", "no-break space"),
        ("out_of = 0", "a number from 0.01"),
        ("scale = [2, 3, 4, 5]", "least percentage"),
        ("scale = { fail = 10, pass = 60 }", "the percentage 0"),
        ("scale = { fail = 0, pass = 60, good = 60 }", "the same percentage"),
        ("scale = { fail = 0, pass = 160 }", "from 0 to 100"),
        ("scale = { 2 = 0, 3.5 = 60 }", "put quotes"),
        ('scale = { fail = 0, "=1+1" = 60 }', "a spreadsheet would change"),
        ("out_of = 5\nscale = { fail = 0, pass = 60 }", "remove one"),
        ("[labs.intervall]", "did you mean `interval`"),
        ("[limit]", "did you mean `limits`"),
        ('[late]\nrule = "daily"', "per_day"),
        ("[late]\npercent_per_day = 5", 'rule = "per_day"'),
        ("[limits]\nmemory_mb = 1", "from 64"),
    ],
)
def test_a_slip_is_refused_with_its_line_and_the_fix(tmp_path, lines, fix):
    text = f"{SETTINGS}{lines}\n"
    (tmp_path / "optlabs.toml").write_text(text, "utf-8")
    message = refusal("init", tmp_path)
    assert f"line {len(text.splitlines())}" in message
    assert fix in message


@pytest.mark.parametrize(
    "due", ["2026-12-18T12:00:00+03:00", '"2026-12-18 12:00 Europe/Moscow"', '"2026-12-18 09:00Z"']
)
def test_a_clear_date_is_kept_in_utc(tmp_path, due):
    course = opened(tmp_path, f"{SETTINGS}due = {due}")
    assert course.settings.due == {"interval": datetime(2026, 12, 18, 9)}


def test_the_language_and_the_settings_of_the_lms_are_read(tmp_path):
    assert opened(tmp_path, SETTINGS).settings.language == "en"
    page = "https://example.edu/moodle/mod/assign/view.php?id=12&action=grading"
    lines = f'moodle = "{page}"\nscale = {{ pass = 60, fail = 0 }}'
    settings = opened(tmp_path, f'language = "ru"\n{SETTINGS}{lines}').settings
    assert (settings.language, settings.moodle) == ("ru", {"interval": page})
    assert settings.scales["interval"].grades == (("fail", 0), ("pass", 60))
    with pytest.raises(UsageError, match="line 1.*choose from en, ru"):
        opened(tmp_path, f'language = "Russian"\n{SETTINGS}')


def test_the_commented_lines_show_the_defaults(tmp_path):
    text = course_files.settings_head() + course_files.settings_section(INTERVAL)
    uncommented = re.sub(r"^# (?!percent)(?=[\w.]+ = )", "", text, flags=re.MULTILINE)
    assert len(uncommented) < len(text) - 30
    plain, spelled = opened(tmp_path, text), opened(tmp_path, uncommented)
    assert spelled.settings.late == plain.settings.late
    for lab in (plain.labs["interval"], spelled.labs["interval"]):
        assert (lab.points, lab.limits) == (INTERVAL.points, INTERVAL.limits)


def test_notebook_kit_and_grading_follow_the_settings(course, tmp_path):
    opened(course, SETTINGS + "points.dichotomy = 2.5\nquestion_points = 3\n")
    optlabs("init", course)
    cells = json.loads((course / "release/interval/interval.ipynb").read_bytes())["cells"]
    about = [cell["metadata"].get("nbgrader", {}) for cell in cells]
    assert {a["grade_id"]: a["points"] for a in about if a.get("grade")} == {
        "test_dichotomy": 2.5,
        "test_golden_section": 20,
        "written_question": 3,
    }
    kit = tmp_path / "kit"
    optlabs("kit", kit, "--course", course)
    assert "def brent" not in (kit / "interval.py").read_text("utf-8")
    (kit / "interval.py").write_text(RIGHT)
    assert "22.5 / 22.5" in run("pytest", cwd=kit).out
    assert check(kit / "interval.py", "--course", course)["max_score"] == 22.5


@pytest.mark.parametrize(
    ("rule", "kept"),
    [
        ('rule = "none"', (1, 1, 1, 1)),
        ('rule = "zero"', (1, 0, 0, 0)),
        ('rule = "per_day"\npercent_per_day = 25\ngrace_minutes = 10', (1, 1, 0.5, 0)),
    ],
)
def test_late_rules(course, rule, kept):
    moments = ("18 08:59:59", "18 09:05:00", "19 10:00:00", "30 09:00:00")
    for number, moment in enumerate(moments):
        hand_in(course, f"sample-0{number}", RIGHT)
        hand_in(course, f"sample-0{number}", f"2026-12-{moment}.000000 UTC", "timestamp.txt")
    grade(course)
    opened(course, f"{SETTINGS}due = 2026-12-18T12:00:00+03:00\n[late]\n{rule}\n")
    grade(course)
    assert [score for _, score in sorted(scores(course).items())] == [FULL * k for k in kept]
    assert ("late penalty" in feedback(course, "sample-03")) == (kept[3] < 1)

"""Canvas, plain folders, and sheets of the instructor's own."""

import json
import shutil
import zipfile

import pytest

from optlabs.lms.incoming import downloads
from tests.project.moodle import bring, export, fill
from tests.project.support import (
    DICHOTOMY,
    RIGHT,
    SETTINGS,
    WASTEFUL,
    grade,
    hand_in,
    mark,
    notebook,
    optlabs,
    read_csv,
    refusal,
    scores,
    zipped,
)

MOODLE = {f"Sample_{number}_assignsubmission_file/interval.py": RIGHT for number in range(1, 5)}
CANVAS_SHEET = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (17),interval (4711),Current Score
    Points Possible,,,,,5.00,44.00,(read only)
"One, Sample",1001,S1,login1,A,4.50,,90
"Two, Sample",1002,S2,login2,A,3.00,,60
"Three, Sample",1003,S3,login3,A,,EX,
"Four, Sample",1004,S4,login4,A,,,
"""


def test_a_canvas_download_goes_through_to_its_gradebook(course):
    files = {
        "onesample_1001_9001_interval.py": WASTEFUL,
        "onesample_1001_9007_interval-0f8fad5b-d9cb-469f-a165-70867728950e.py": RIGHT,
        "two_sample_LATE_1002_9002_lab_2.ipynb": json.dumps(notebook(course)),
        "1003_1003_9003_work.zip": zipped({"interval.py": WASTEFUL}),
        "teama_1004_9004_interval.py": DICHOTOMY,
    }
    assert "Marked late by the LMS" in bring(course, files)
    grade(course)
    printed = fill(course, CANVAS_SHEET.encode())
    assert "excused" in printed
    assert printed.count("is a group") == printed.count("If teama is a group") == 1
    assert [row[5:7] for row in read_csv(course / "out.csv")[2:]] == [
        ["4.50", "34"],
        ["3.00", "34"],
        ["", "EX"],
        ["", "14"],
    ]
    export(course, "--format", "canvas")
    assert "Points Possible" not in (course / "out.csv").read_text()
    export(course, "--format", "canvas", "--out-of", "11")
    header, possible, *rows = read_csv(course / "out.csv")
    assert header == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "interval"]
    assert (possible[0], possible[5]) == ("Points Possible", "11")
    assert {row[1]: row[5] for row in rows} == {
        "1001": "8.5",
        "1002": "8.5",
        "1003": "8",
        "1004": "3.5",
    }

    optlabs("feedback", "interval", "--course", course, "--out", course / "feedback.zip")
    with zipfile.ZipFile(course / "feedback.zip") as archive:
        ids = [[part for part in name.split("_") if part.isdigit()] for name in archive.namelist()]
    assert sorted(ids) == [["1001", "9007"], ["1002", "9002"], ["1003", "9003"], ["1004", "9004"]]


def test_a_plain_folder_is_imported_and_replaced_work_is_kept(course, tmp_path):
    folder = tmp_path / "mail"
    (folder / "sample-01").mkdir(parents=True)
    (folder / "sample-01/lab.py").write_text(WASTEFUL)
    (folder / "sample-02.py").write_text(RIGHT)
    assert "2 new" in optlabs("import", "interval", folder, "--course", course).out
    (folder / "sample-01/lab.py").write_text(RIGHT)
    again = optlabs("import", "interval", folder, "--course", course).out
    assert "0 new, 1 replaced, 1 unchanged" in again
    assert (course / "private/replaced/interval/sample-01/1/lab.py").read_text() == WASTEFUL
    grade(course)
    assert scores(course) == {"sample-01": 34, "sample-02": 34}


def test_no_path_leads_out_of_a_submission(course, tmp_path):
    inside = "Sample_1_assignsubmission_file"
    names = ["../escaped.py", f"{tmp_path}/escaped.py", f"{inside}/../../../../escaped.py"]
    names += [f"{inside}\\..\\..\\..\\escaped.py", f"{inside}_../escaped.py"]
    printed = bring(course, {**dict.fromkeys(names, RIGHT), f"{inside}/interval.py": RIGHT})
    assert printed.count("Skipped") == len(names)
    assert list(tmp_path.parent.rglob("escaped.py")) == []


def test_downloads_past_the_limits_are_refused(course, monkeypatch):
    path = course.parent / "download.zip"
    path.write_bytes(zipped(MOODLE)[:-30])
    assert "download it again" in refusal("import", "interval", path, "--course", course)
    path.write_bytes(zipped(MOODLE))
    monkeypatch.setattr(downloads, "MAX_ENTRIES", 3)
    assert "import it in parts" in refusal("import", "interval", path, "--course", course)
    assert list((course / "submitted").iterdir()) == []


@pytest.fixture(scope="module")
def marked_course(pristine_course, tmp_path_factory):
    course = shutil.copytree(pristine_course, tmp_path_factory.mktemp("marked") / "course")
    late = 'due = 2026-12-18T09:00:00Z\n[late]\nrule = "per_day"\n'
    (course / "optlabs.toml").write_text(SETTINGS + late)
    for student in ("Образец Первый", "sample-02", "=1+1"):
        hand_in(course, student, RIGHT)
    hand_in(course, "sample-02", "2026-12-18 10:00:00 UTC", "timestamp.txt")
    grade(course)
    mark(course, "Образец Первый", "written_question", 0.5)
    return course


@pytest.fixture
def marked(marked_course, tmp_path):
    return shutil.copytree(marked_course, tmp_path / "course")


@pytest.mark.parametrize(
    ("encoding", "separator", "decimal", "newline"),
    [
        ("utf-8", ",", ".", "\n"),
        ("utf-8-sig", ";", ",", "\r\n"),
        ("cp1251", ";", ",", "\r\n"),
        ("cp866", ";", ".", "\r\n"),
        ("utf-16", "\t", ",", "\r\n"),
    ],
)
def test_a_sheet_comes_back_in_its_own_dialect(marked, encoding, separator, decimal, newline):
    def sheet(first, second):
        rows = [("Имя", "Фамилия", "Тест", "interval"), ("Первый", "Образец", "4.5", first)]
        rows += [("sample-02", "", "3.25", second), ("Другой", "Образец", "5.0", "")]
        text = "".join(separator.join(row) + newline for row in rows)
        return text.replace(".", decimal).encode(encoding)

    assert "Unmatched: =1+1" in fill(marked, sheet("", ""))
    assert (marked / "out.csv").read_bytes() == sheet("34.5", "30.6")


@pytest.mark.parametrize("shape", ["plain", "canvas", "moodle"])
def test_new_tables_hold_marks_and_penalties_and_no_formula(marked, shape):
    export(marked, "--format", shape)
    cells = [cell for row in read_csv(marked / "out.csv") for cell in row]
    assert {"34.5", "30.6", "'=1+1"} <= set(cells)
    assert not any(cell.startswith("=") for cell in cells)


def test_export_asks_where_it_would_have_to_guess(marked):
    sheet, out = marked / "sheet.csv", marked / "out.csv"
    command = ("export", "--course", marked, "--into", sheet, "--out")
    sheet.write_text(CANVAS_SHEET.replace("interval (4711)", "Lab 2 (4711)"))
    assert "--column" in refusal(*command, out)
    assert "another name" in refusal(*command, sheet)
    sheet.write_text("Name,interval\nSample Stranger,\n")
    assert "No mark went into" in refusal(*command, out)
    sheet.write_bytes(zipped({"xl/workbook.xml": ""}))
    assert "save it as CSV" in refusal(*command, out)
    assert not out.exists()

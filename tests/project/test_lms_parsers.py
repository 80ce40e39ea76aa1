"""Properties of the parsers of download names, sheets, and the worksheet's times."""

import csv
import io
from datetime import datetime, timedelta

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from optlabs.core.errors import UsageError
from optlabs.course.people.names import name_key
from optlabs.course.people.roster import Person
from optlabs.lms.incoming.downloads import open_download
from optlabs.lms.moodle.submission_status import SubmissionStatus, read_date, read_status
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.sheet import read_sheet
from tests.project import moodle
from tests.project.support import zipped

quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)
names = st.from_regex(r"[A-Zа-яё][a-zа-яё0-9 _'&-]{0,12}", fullmatch=True)
files = st.from_regex(r"[a-zя0-9][a-zя0-9 _]{0,8}\.(py|ipynb)", fullmatch=True)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("parsers") / "file"


def sole_entry(scratch, name):
    scratch.write_bytes(zipped({name: ""}))
    with open_download(scratch, "interval") as download:
        [(person, [file])] = download.work.items()
    return person, file


@quick
@given(names, st.none() | st.integers(1, 10**7), files, st.booleans())
def test_a_moodle_name_gives_its_owner_and_file(scratch, name, number, file, flat):
    person, found = sole_entry(scratch, moodle.entry(name, number, file, flat))
    assert (name_key(person.name), person.number, found) == (
        name_key(name),
        str(number or ""),
        file,
    )


@quick
@given(
    st.from_regex(r"[a-zя]{1,8}(_[a-z]{1,3}|_[0-9])?|[0-9]{1,8}", fullmatch=True),
    st.sampled_from(["", "LATE_", "late_"]),
    st.integers(100, 10**9),
    st.integers(100, 10**9),
    files,
    st.sampled_from(["", "-1", "-12"]) | st.uuids().map("-{}".format),
)
@example("12345", "", 1001, 9001, "2026_lab.py", "")
@example("team_1", "", 1001, 9001, "interval.py", "")
@example("sample", "", 7, 12, "1_interval.py", "-1")
def test_a_canvas_name_gives_its_owner_and_file(scratch, name, late, user, attachment, file, again):
    entry = f"{name}_{late}{user}_{attachment}_{file.replace('.', f'{again}.')}"
    upload = {"attachment": str(attachment), "attachment_name": file}
    person = Person(name, "canvas", str(user), bool(late), **upload)
    assert sole_entry(scratch, entry) == (person, file)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("LATE_anon_x7Yz2_9001_a.py", ("anon_x7Yz2", "", "a.py")),
        ("12345_1001_text.html", ("12345", "1001", "text.html")),
        ("team_1_1001_text.html", ("team_1", "1001", "text.html")),
        ("1001_9001_a.py", ("", "1001", "a.py")),
    ],
)
def test_canvas_names_that_lack_a_part(scratch, entry, expected):
    person, file = sole_entry(scratch, entry)
    assert (person.name, person.number, file) == expected


@quick
@given(
    st.lists(st.lists(st.text('aЯ1 ,;"\n', max_size=5), min_size=3, max_size=3), max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
)
def test_a_sheet_gives_its_cells_and_its_bytes_back(scratch, body, delimiter, newline, encoding):
    # A first row with no student in it could be the lower row of the header.
    rows, text = [["Имя", "email", "interval"], ["Я", "", ""], *body], io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    scratch.write_bytes(text.getvalue().encode(encoding))
    sheet = read_sheet(scratch, ["имя"])
    assert (sheet.rows, sheet.top) == (rows, 0)
    assert sheet.to_bytes() == scratch.read_bytes()


@quick
@given(st.sampled_from([b"", b"PK\3\4", b"\xff\xfe", b"Identifier,Status\n"]), st.binary())
def test_any_file_is_a_sheet_or_a_clear_error(scratch, start, data):
    scratch.write_bytes(start + data)
    try:
        sheet = read_sheet(scratch, [])
    except UsageError as error:
        assert str(scratch) in str(error)
    else:
        assert len(Worksheet(sheet).rows) <= len(sheet.body)


@quick
@given(st.datetimes(datetime(2000, 1, 1), datetime(2100, 1, 1)), st.booleans())
@example(datetime(2026, 5, 1, 0, 5), False)
@example(datetime(2026, 5, 1, 12, 5), False)
def test_a_date_is_read_to_the_minute(moment, russian):
    assert read_date(moodle.date_text(moment, russian)) == moment.replace(second=0, microsecond=0)


@quick
@given(st.integers(-100, 4000) | st.integers(0, 10**7), st.booleans(), st.integers(-14, 11))
def test_lateness_is_known_to_the_minute_in_any_zone(scratch, seconds, russian, hours_east):
    student = moodle.Student(
        "sample-01", "Sample", 1, "", timedelta(seconds=seconds), override=moodle.DUE
    )
    scratch.write_bytes(moodle.worksheet([student], russian, hours_east))
    [row] = Worksheet(read_sheet(scratch, [])).rows
    assert max(0, seconds) in row.late
    assert len(row.late) <= 60


@quick
@given(st.text("0123456789 -,:.adefhlmorstyAPMдн"))
def test_other_text_is_never_taken_for_a_time(text):
    assert read_status(text) == SubmissionStatus()
    assert read_date(f"1 Mayhem {text}, 25:00") is None
    assert read_status(f"Submitted for grading - 1 fortnight {text}").late is None

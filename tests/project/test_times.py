"""Times are read exactly, or refused."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from optlabs.course.times import NO_TIME, read_time, read_timestamp

QUICK = settings(max_examples=60, deadline=None, database=None)
MOMENTS = st.datetimes(datetime(2000, 1, 1), datetime(2100, 1, 1))
OFFSETS = st.integers(-14 * 60, 14 * 60).map(lambda minutes: timezone(timedelta(minutes=minutes)))
ZONES = st.sampled_from(["UTC", "Europe/Moscow", "Europe/Berlin", "America/Argentina/Salta"])


def stamped(folder, contents, *options):
    (folder / "timestamp.txt").write_bytes(contents)
    return read_timestamp(folder, *options)


@seed(1)
@QUICK
@given(MOMENTS, OFFSETS, st.sampled_from("T "), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_any_offset_gives_the_same_moment(tmp_path_factory, utc, offset, separator, encoding):
    local = utc.replace(tzinfo=UTC).astimezone(offset)
    assert read_time(local.isoformat(separator)) == utc
    text = f"{local:%Y-%m-%d %H:%M:%S.%f %z}\r\n"
    assert stamped(tmp_path_factory.getbasetemp(), text.encode(encoding)) == utc


@seed(1)
@QUICK
@given(MOMENTS, ZONES)
def test_a_named_zone_gives_the_moment_unless_the_clocks_show_it_twice(utc, zone):
    local = utc.replace(tzinfo=UTC).astimezone(ZoneInfo(zone))
    text = f"{local:%Y-%m-%d %H:%M:%S.%f} {zone}"
    if local.replace(fold=0).utcoffset() == local.replace(fold=1).utcoffset():
        assert read_time(text) == utc
    else:
        with pytest.raises(ValueError, match="the clocks change"):
            read_time(text)


@seed(1)
@QUICK
@given(
    MOMENTS,
    st.sampled_from(
        [
            *("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M MSK", "%Y-%m-%d %H:%M UTC+3"),
            *("%d.%m.%Y %H:%M UTC", "%m/%d/%Y %H:%M UTC", "%Y-%m-%d %I:%M %p UTC"),
            "%Y-%m-%d %H:%M Etc/GMT+3",
        ]
    ),
)
def test_a_form_with_two_readings_is_refused(moment, form):
    with pytest.raises(ValueError, match="ambiguous"):
        read_time(moment.strftime(form))


@seed(1)
@QUICK
@given(st.integers(0, 24), st.text("0123456789:+-/ TZé\0", max_size=2))
def test_a_damaged_time_is_refused_or_read_as_python_reads_it(place, noise):
    whole = "2027-03-01T23:59:00+03:00"
    text = whole[:place] + noise + whole[place + 1 :]
    try:
        found = read_time(text)
    except ValueError as error:
        assert "Europe/Moscow" in str(error)
    else:
        assert found.replace(tzinfo=UTC) == datetime.fromisoformat(text.strip())


@pytest.mark.parametrize(
    "text", ["0001-01-01 00:00+03:00", "2027-02-30 10:00Z", "2027-03-28 02:30 Europe/Berlin"]
)
def test_a_time_that_does_not_exist_is_refused(text):
    with pytest.raises(ValueError, match=r"is no date|the clocks change"):
        read_time(text)


@seed(1)
@QUICK
@given(MOMENTS, ZONES | st.sampled_from(["America/Chicago", "Asia/Kathmandu", "Asia/Kolkata"]))
def test_what_the_exchange_writes_gives_the_moment(tmp_path_factory, utc, zone):
    text = f"{utc.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M:%S.%f %Z}"
    assert stamped(tmp_path_factory.getbasetemp(), text.encode(), zone) == utc


def test_an_abbreviation_needs_no_zone_if_it_has_one_meaning_or_the_work_is_early(tmp_path):
    assert stamped(tmp_path, b"2026-12-01 10:00:00.5 MSK") == datetime(2026, 12, 1, 7, 0, 0, 500000)
    for text in (b"2026-12-01 10:00:00 CST", b"2026-12-01 10:00:00 XYZ", b"2026-12-01 10:00:00"):
        assert stamped(tmp_path, text, "", datetime(2026, 12, 2)) <= datetime(2026, 12, 2)
        with pytest.raises(ValueError, match="ambiguous"):
            stamped(tmp_path, text, "Europe/Moscow", datetime(2026, 12, 1, 12))


def test_no_file_and_the_stand_in_are_no_time(tmp_path):
    assert read_timestamp(tmp_path) is None
    assert stamped(tmp_path, NO_TIME) is None

"""Reading a moment without guessing. Moments are kept as naive UTC, as nbgrader keeps them."""

import re
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from optlabs.core.decoding import decode

TIMESTAMP = "timestamp.txt"
NO_TIME = b"1970-01-01 00:00:00 UTC"  # stands in where nbgrader needs one; any real one is newer
TIME_ADVICE = 'write 2027-03-01T23:59:00+03:00, or "2027-03-01 23:59 Europe/Moscow"'

_EXTREME_OFFSETS = (-12, 14)  # of all the world's zones, in hours
_LOCAL = r"(?P<local>\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?) ?"
_ABBREVIATED = re.compile(rf"(?=2\d\d\d){_LOCAL}(?P<name>[A-Za-z]{{3,5}}|)", re.ASCII)
_FORM = re.compile(
    rf"{_LOCAL}"
    r"((?P<offset>Z|[+-]\d\d:[0-5]\d)|(?P<zone>UTC|GMT|(?!Etc/GMT[+-])\w+/[\w/+-]+))",
    re.ASCII,
)  # Etc/GMT+3 is three hours behind, which hardly anyone means


def duration_text(seconds: float) -> str:
    """As in "1 d 2 h". Seconds are shown only below a minute."""
    span = timedelta(seconds=abs(seconds))
    counts = {"d": span.days, "h": span.seconds // 3600, "min": span.seconds // 60 % 60}
    words = " ".join(f"{count} {unit}" for unit, count in counts.items() if count)
    return ("minus " if seconds < 0 else "") + (words or f"{abs(seconds):g} s")


def read_time(text: str) -> datetime:
    """Takes only a year first, a time of day, and an offset or a named zone. Raises ValueError."""
    found = _FORM.fullmatch(text.strip())
    if not found:
        raise ValueError(f"the date `{text.strip()[:60]}` is ambiguous: {TIME_ADVICE}")
    try:
        moment = datetime.fromisoformat(found["local"] + (found["offset"] or ""))
        if found["zone"]:
            moment = moment.replace(tzinfo=ZoneInfo(found["zone"]))
        utc = moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, KeyError, OSError, OverflowError) as error:
        raise ValueError(f"`{found[0]}` is no date ({error}): {TIME_ADVICE}") from None
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError(f"the clocks change at `{found[0]}`: give an offset, such as +01:00")
    return utc


def read_timestamp(folder: Path, zone: str = "", due: datetime | None = None) -> datetime | None:
    """When the work in `folder` was handed in, if it says. Raises ValueError if that is unclear.

    nbgrader's exchange writes the local time in `zone`, with that zone's abbreviation. A time
    with several possible meanings is accepted if even the latest is not after `due`.
    """
    path = folder / TIMESTAMP
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        text = decode(file.read(200)).strip().strip('"')
    found = _ABBREVIATED.fullmatch(text)
    if found and found["name"] not in ("UTC", "GMT"):
        meanings = _meanings(datetime.fromisoformat(found["local"]), found["name"], zone)
        if len(meanings) == 1 or (due and max(meanings) <= due):
            return max(meanings)
    # strftime writes an offset as +0300, and a zone that has no abbreviation as +03.
    text = re.sub(r"(:[\d.]+ ?[+-]\d\d)(\d\d)?$", _with_colon, text)
    moment = read_time(text)
    return moment if moment.year > 1970 else None


def _with_colon(offset: re.Match[str]) -> str:
    return f"{offset[1]}:{offset[2] or '00'}"


def _meanings(local: datetime, abbreviation: str, zone: str) -> set[datetime]:
    """The moments that a local time may be: in `zone` if that fits, or else anywhere."""
    zones = _zones()
    for candidates in ([zones[zone]] if zone in zones else [], zones.values()):
        times = (local.replace(tzinfo=each, fold=fold) for each in candidates for fold in (0, 1))
        if fitting := [time for time in times if time.tzname() == abbreviation]:
            return {time.astimezone(UTC).replace(tzinfo=None) for time in fitting}
    return {local - timedelta(hours=offset) for offset in _EXTREME_OFFSETS}


@cache
def _zones() -> dict[str, ZoneInfo]:
    return {name: ZoneInfo(name) for name in available_timezones()}

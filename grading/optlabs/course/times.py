"""Reading a moment without guessing. Moments are kept as naive UTC, as nbgrader keeps them."""

import re
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from optlabs.core.decoding import decode

TIMESTAMP = "timestamp.txt"
NO_TIME = b"1970-01-01 00:00:00 UTC"  # stands in where nbgrader needs one; any real one is newer
TIME_ADVICE = 'write 2027-03-01T23:59:00+03:00, or "2027-03-01 23:59 Europe/Moscow"'

_FORM = re.compile(
    r"(?P<local>\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?) ?"
    r"((?P<offset>Z|[+-]\d\d:[0-5]\d)|(?P<zone>UTC|GMT|(?!Etc/GMT[+-])\w+/[\w/+-]+))",
    re.ASCII,
)  # Etc/GMT+3 is three hours behind, which hardly anyone means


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


def read_timestamp(folder: Path) -> datetime | None:
    """When the work in `folder` was handed in, if it says. Raises ValueError if that is unclear."""
    path = folder / TIMESTAMP
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        text = decode(file.read(200)).strip().strip('"')
    moment = read_time(re.sub(r"([+-]\d\d)(\d\d)$", r"\1:\2", text))  # strftime's %z has no colon
    return moment if moment.year > 1970 else None

"""The Status column and the dates of Moodle's worksheet, in English and Russian."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

SUBMITTED, DRAFT, REOPENED, NOTHING = "submitted", "a draft", "reopened", "no submission"
MINUTE, HOUR, DAY = 60, 3600, 86_400

_STATES = {
    "submitted for grading": SUBMITTED,
    "отправлено для оценивания": SUBMITTED,
    "draft (not submitted)": DRAFT,
    "черновик (не отправлен на проверку)": DRAFT,
    "reopened": REOPENED,
    "возобновлено": REOPENED,
    "no submission": NOTHING,
    "нет ответа на задание": NOTHING,
}
_LATE = re.compile(r"(.+) late|срок выполнения закончился (.+) назад")
_EXTENSION = re.compile(r"(?:extension granted until|продлено до): (.+)")
_UNITS = {  # from the largest down
    365 * DAY: "years?|г|года?|лет",
    DAY: "days?|день|дн|дня|дней",
    HOUR: "hours?|ч|час|часа|часов",
    MINUTE: "mins?|мин",
    1: "secs?|сек",
}
_MONTHS = {
    name: number
    for year in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр мая июн июл авг сен окт ноя дек",
    )
    for number, name in enumerate(year.split(), 1)
}
_DATE = re.compile(
    r"(?:\w+, )?(?:(?P<day>\d\d?) (?P<month>\w{3})\w*|(?P<us_month>\w{3})\w* (?P<us_day>\d\d?),)"
    r" (?P<year>\d{4}), (?P<hour>\d\d?):(?P<minute>\d\d)(?: ?(?P<half>[ap])m)?"
)


@dataclass(frozen=True)
class SubmissionStatus:
    state: str = ""  # "" if it could not be read
    late: range | None = None  # the seconds that it may be; range(1) is on time, None unknown
    extension: datetime | None = None


def read_status(text: str) -> SubmissionStatus:
    first, *parts = re.split(r" [-–—](?= |$) ?", _plain(text))
    if first not in _STATES:
        return SubmissionStatus()
    late: range | None = range(1)
    extension = None
    for part in parts:
        if found := _EXTENSION.fullmatch(part):
            extension = read_date(found[1])
        elif re.search(r"\d", part):  # the other parts, such as "Graded", have no figures
            found = _LATE.fullmatch(part)
            late = _read_duration(found[1] or found[2]) if found and late else None
    return SubmissionStatus(_STATES[first], late, extension)


def _read_duration(text: str) -> range | None:
    """Moodle keeps the largest unit and the next one, and leaves that out if it is 0."""
    found = re.fullmatch(r"(\d{1,3}) (\w+)\.?(?: (\d{1,3}) (\w+)\.?)?", text)
    if not found:
        return None
    sizes = [_unit(word) for word in (found[2], found[4]) if word]
    if not all(sizes):
        return None
    least = sum(int(count) * size for count, size in zip((found[1], found[3]), sizes))
    return range(least, least + next((size for size in _UNITS if size < sizes[0]), 1))


def _unit(word: str) -> int:
    return next((size for size, words in _UNITS.items() if re.fullmatch(words, word)), 0)


def read_date(text: str) -> datetime | None:
    """In the zone of the teacher who downloaded the sheet, which it does not name."""
    if found := _DATE.fullmatch(_plain(text)):
        month, hour = _MONTHS.get(found["month"] or found["us_month"], 0), int(found["hour"])
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        day = int(found["day"] or found["us_day"])
        with suppress(ValueError):
            return datetime(int(found["year"]), month, day, hour, int(found["minute"]))
    return None


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())

"""Reading optlabs.toml. Every error names the line and the fix."""

import difflib
import math
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime, timedelta
from itertools import takewhile
from pathlib import Path
from typing import Any

from optlabs.core.decoding import decode
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.limits import Limits
from optlabs.core.storage import require_format
from optlabs.core.translation import ENGLISH, languages
from optlabs.course.export.scales import LmsScale
from optlabs.course.times import TIME_ADVICE, read_time
from optlabs.reports.spreadsheet import as_text

SETTINGS_FORMAT = 1
SCALE_EXAMPLE = 'scale = { "2" = 0, "3" = 50, "4" = 70, "5" = 85 }'
LATE_RULES = ("none", "zero", "per_day")
_LAB_KEYS = (
    *("due", "extensions", "functions", "points", "question_points"),
    *("moodle", "out_of", "scale"),
)
_ASSIGNMENT_PAGE = re.compile(
    r"https?://[^\s/?#@]+[^\s?#]*/mod/assign/view\.php\?(\S*&)?id=\d+([&#]\S*)?"
)


@dataclass(frozen=True)
class LateRule:
    rule: str = "none"
    percent_per_day: float = 10
    grace_minutes: float = 0

    def penalty(self, score: float, seconds_late: float) -> float:
        days = math.ceil(max(0, seconds_late - 60 * self.grace_minutes) / 86_400)
        share = {"none": 0, "zero": days, "per_day": days * self.percent_per_day / 100}[self.rule]
        return round(score * min(1, share), 6)


@dataclass(frozen=True)
class Settings:
    labs: dict[str, Lab]  # with the course's points and limits
    due: dict[str, datetime]  # naive UTC, as nbgrader keeps it
    late: LateRule
    extensions: dict[str, dict[str, datetime]] = field(default_factory=dict)  # by lab and student
    limits: dict[str, Any] = field(default_factory=dict)  # those that the course sets
    language: str = ENGLISH  # of all that students read
    moodle: dict[str, str] = field(default_factory=dict)  # by lab: the assignment's address
    scales: dict[str, LmsScale] = field(default_factory=dict)  # by lab, if it sets one
    sets_language: bool = False

    def extension(self, lab: str, student: str) -> timedelta:
        """How much longer than the others the student has."""
        own = self.extensions.get(lab, {}).get(student)
        return max(own - self.due[lab], timedelta()) if own else timedelta()


def read_settings(path: Path, installed: Mapping[str, Lab], own: Mapping[str, Lab]) -> Settings:
    file = _File(path)
    file.table((), ("format", "language", "late", "limits", "labs"))
    if "format" not in file.data:
        raise file.error(
            (), f"`format` is missing: put format = {SETTINGS_FORMAT} on the first line"
        )
    require_format(file.data, SETTINGS_FORMAT, str(path))
    known = {**installed, **own}
    chosen, limits = file.table(("labs",), known), _limits(file)
    labs, due, extensions, moodle, scales = {}, {}, {}, {}, {}
    for name in (name for name in known if name in chosen or name in own):
        lab, place = known[name], ("labs", name)
        table = file.table(place, _LAB_KEYS)
        changes: dict[str, Any] = {
            "points": _points(file, lab),
            "limits": {**lab.about.get("limits", {}), **limits},
        }
        if "question_points" in table:
            changes["question_points"] = file.number((*place, "question_points"))
        labs[name] = Lab(name, lab.folders, lab.reference, changes)
        if "due" in table:
            due[name] = _moment(file, (*place, "due"))
        if "extensions" in table:
            extensions[name] = _extensions(file, (*place, "extensions"))
        if "moodle" in table:
            example = "https://moodle.example.edu/mod/assign/view.php?id=123"
            moodle[name] = file.text((*place, "moodle"), _ASSIGNMENT_PAGE, example)
        if scale := _scale(file, place):
            scales[name] = scale
    language, is_set = file.data.get("language", ENGLISH), "language" in file.data
    file.require_known(("language",), language, languages())
    return Settings(
        labs, due, _late_rule(file), extensions, limits, language, moodle, scales, is_set
    )


Place = tuple[str, ...]


class _File:
    """A TOML file whose values are asked for by their `Place`: the keys that lead to them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._text = decode(path.read_bytes())
        try:
            self.data = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            found = re.search(r"line (\d+)", str(error))
            line = self._text.split("\n")[int(found[1]) - 1].strip() if found else ""
            is_date = line.startswith("due") or re.search(r"=\s*\d+[-./]\d+[-./]\d", line)
            advice = TIME_ADVICE if is_date else 'write key = 1.5 or key = "text"'
            if "\N{NO-BREAK SPACE}" in line:  # it comes with text copied from a web page
                advice = "type the line again, since it has a no-break space"
            raise UsageError(f"{path}: {error}: `{line}`. To fix it, {advice}.") from None

    def value(self, place: Place) -> Any:
        value: Any = self.data
        for key in place:
            value = value.get(key, {})
        return value

    def error(self, place: Place, problem: str) -> UsageError:
        return UsageError(f"{self._path}, line {self._line(place)}: {problem}.")

    def _line(self, place: Place) -> int:
        """The first line that spells out as much of `place` as any does."""
        table: list[str] = []
        best, depth = 1, 0
        for number, line in enumerate(self._text.split("\n"), 1):
            head = line.partition("#")[0].partition("=")[0].strip()
            keys = [key.strip(" \t\"'") for key in head.strip("[]").split(".")]
            if head.startswith("["):
                table, keys = keys, []
            matches = (key == wanted for key, wanted in zip([*table, *keys], place))
            shared = len(list(takewhile(bool, matches)))
            if head and shared > depth:
                best, depth = number, shared
        return best

    def table(self, place: Place, keys: Collection[str] | None = None) -> dict[str, Any]:
        table = self.value(place)
        if not isinstance(table, dict):
            raise self.error(place, f"`{place[-1]}` is a section: write [{'.'.join(place)}]")
        if keys is not None:
            for key in table:
                self.require_known((*place, key), key, keys)
        return table

    def require_known(self, place: Place, word: Any, known: Collection[str]) -> None:
        if not isinstance(word, str) or word not in known:
            close = difflib.get_close_matches(str(word).lower(), known, 1)
            advice = f"did you mean `{close[0]}`? The choices are" if close else "choose from"
            raise self.error(place, f"`{word}` is not known here: {advice} {', '.join(known)}")

    def number(self, place: Place, least: float = 0, most: float = 1e6) -> float:
        value = self.value(place)
        if type(value) not in (int, float) or not least <= value <= most:
            wanted = f"a number from {least:g} to {most:.0f}, without quotes"
            raise self.error(place, f"`{place[-1]}` is {value!r}: write {wanted}")
        return value

    def text(self, place: Place, pattern: re.Pattern[str], example: str) -> str:
        value = self.value(place)
        if not isinstance(value, str) or not pattern.fullmatch(value):
            raise self.error(place, f'`{place[-1]}` is {value!r}: write it as in "{example}"')
        return value

    def words(self, place: Place) -> list[str]:
        value = self.value(place)
        if not isinstance(value, list) or not all(isinstance(word, str) for word in value):
            raise self.error(place, f'`{place[-1]}` is {value!r}: write a list, as in ["a", "b"]')
        return value


def _late_rule(file: _File) -> LateRule:
    table = file.table(("late",), [each.name for each in fields(LateRule)])
    file.require_known(("late", "rule"), table.get("rule", "none"), LATE_RULES)
    for key in table.keys() - {"rule"}:
        file.number(("late", key), most=100 if key == "percent_per_day" else 1e6)
    if "percent_per_day" in table and table.get("rule") != "per_day":
        raise file.error(("late", "percent_per_day"), 'this has no effect without rule = "per_day"')
    return LateRule(**table)


def _limits(file: _File) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for key in file.table(("limits",), [each.name for each in fields(Limits)]):
        if key == "forbidden_imports":
            limits[key] = file.words(("limits", key))
        elif key.endswith("_mb"):
            limits[key] = int(file.number(("limits", key), least=64 if key == "memory_mb" else 1))
        else:
            limits[key] = file.number(("limits", key), least=0.1)
    return limits


def _points(file: _File, lab: Lab) -> dict[str, float]:
    place = ("labs", lab.name, "points")
    points = lab.points | {
        key: round(file.number((*place, key)), 6) for key in file.table(place, lab.points)
    }
    if "functions" not in file.value(place[:2]):
        return points
    place = ("labs", lab.name, "functions")
    chosen = file.words(place)
    if not chosen:
        raise file.error(place, "the list is empty: name a function, or remove the lab's section")
    for function in chosen:
        file.require_known(place, function, points)
        for helper in lab.all_tasks[function].uses:
            if helper not in chosen:
                problem = f"{function} may call {helper}: list it too, if only for 0 points"
                raise file.error(place, problem)
    return {function: value for function, value in points.items() if function in chosen}


def _scale(file: _File, lab_place: Place) -> LmsScale:
    table, place = file.value(lab_place), (*lab_place, "scale")
    if "scale" not in table:
        is_set = "out_of" in table
        return LmsScale(file.number((*lab_place, "out_of"), least=0.01) if is_set else None)
    if "out_of" in table:
        raise file.error(place, "a lab has either `scale` or `out_of`: remove one of them")
    if not isinstance(table["scale"], dict) or len(table["scale"]) < 2:
        raise file.error(place, f"give each grade its least percentage, as in {SCALE_EXAMPLE}")
    for grade, least in table["scale"].items():
        if isinstance(least, dict):
            raise file.error((*place, grade), "put quotes around a grade that has a dot in it")
        if not grade or grade != grade.strip() or as_text(grade) != grade:
            fix = "give it a name that does not begin with a space, =, +, - or @"
            raise file.error((*place, grade), f"a spreadsheet would change {grade!r}: {fix}")
    thresholds = {file.number((*place, grade), most=100): grade for grade in table["scale"]}
    if len(thresholds) < len(table["scale"]):
        raise file.error(place, "two grades have the same percentage: give each its own")
    if min(thresholds) != 0:
        raise file.error(place, "every score needs a grade: give the lowest grade the percentage 0")
    return LmsScale(grades=tuple((thresholds[least], least) for least in sorted(thresholds)))


def _extensions(file: _File, place: Place) -> dict[str, datetime]:
    """Each student's own due date."""
    table = file.table(place)
    if table and "due" not in file.value(place[:2]):
        raise file.error(place, "an extension has no effect without the lab's `due`")
    for student, value in table.items():
        if isinstance(value, dict):
            raise file.error((*place, student), "put quotes around an id that has a dot in it")
    return {student: _moment(file, (*place, student)) for student in table}


def _moment(file: _File, place: Place) -> datetime:
    try:
        return read_time(str(file.value(place)))
    except ValueError as error:
        raise file.error(place, str(error)) from None

"""Moodle's grading worksheet: who is who, in which group, and how late."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.course.people.clues import clues, is_group_work
from optlabs.course.people.matching import Clue, Identity, match
from optlabs.course.people.names import is_anonymous, name_key
from optlabs.course.people.roster import Person
from optlabs.lms.moodle.submission_status import (
    HOUR,
    MINUTE,
    SubmissionStatus,
    read_date,
    read_status,
)
from optlabs.lms.sheets.sheet import Sheet, cell_at, number_in, read_sheet

HEADERS = {
    "identifier": ("Identifier", "Идентификатор"),
    "name": ("Full name", "Полное имя"),
    "email": ("Email address", "Адрес электронной почты"),
    "status": ("Status", "Статус"),
    "due": ("Due date", "Последний срок сдачи"),
    "group": ("Group", "Группы", "Группа"),
    "maximum": ("Maximum grade", "Максимальная оценка"),
    "changeable": ("Grade can be changed", "Оценка может быть изменена"),
    "modified": ("Last modified (submission)", "Последнее изменение (ответ)"),
    "graded": ("Last modified (grade)", "Последнее изменение (оценка)"),
    "comments": ("Feedback comments", "Отзыв в виде комментария"),
}
_PARTICIPANT = re.compile(r"([^\W\d_][^\d]*?)\s*(\d+)")
_MAXIMUM = re.compile("max|макс|best|máx", re.IGNORECASE)


@dataclass(frozen=True)
class WorksheetRow:
    index: int  # in the sheet's body
    person: Person
    group: str
    status_text: str
    status: SubmissionStatus
    modified: datetime | None
    due: datetime | None
    can_change: bool

    @property
    def late(self) -> range | None:
        """The status's lateness. After a day it has no minutes, which the dates can supply."""
        late, deadline = self.status.late, self.status.extension or self.due
        if not (late and len(late) == HOUR and self.modified and deadline):
            return late
        minutes = (self.modified.minute - deadline.minute) % 60  # a change of clocks keeps them
        return late[minutes * MINUTE : (minutes + 1) * MINUTE]


class Worksheet:
    def __init__(self, sheet: Sheet) -> None:
        """`rows` is empty if the sheet is no worksheet."""
        self._body, self._titles = sheet.body, [title.casefold() for title in sheet.header]
        self.columns = {
            role: self._titles.index(title.casefold())
            for role, spellings in HEADERS.items()
            for title in spellings
            if title.casefold() in self._titles
        }
        self.is_known_language = "identifier" in self.columns
        if not self.is_known_language:
            self.columns = self._evident_columns()
        # Each row is named "Participant 123", in the teacher's language.
        found = [_PARTICIPANT.fullmatch(text) for text in self._cells("identifier")]
        labels = {each[1] for each in found if each}
        is_worksheet = len(labels) == 1 and (self._has_status or _is_label(labels.pop()))
        self._emails = Counter(email.casefold() for email in self._cells("email"))
        self.rows = [self._row(k, each) for k, each in enumerate(found) if each and is_worksheet]

    @cached_property
    def _has_status(self) -> bool:
        """Only a worksheet's Status ends with dashes."""
        return any(re.search(r" - +- *$", cell) for row in self._body for cell in row)

    def _evident_columns(self) -> dict[str, int]:
        """What the cells show in any language."""
        maximum = [k for k, title in enumerate(self._titles) if _MAXIMUM.search(title)]
        cells = [(k, cell.strip()) for row in self._body for k, cell in enumerate(row)]
        if not (maximum or self._has_status):
            return {}
        email = [k for k, cell in cells if re.fullmatch(r"\S+@\S+", cell)]
        name = [1] if email[:1] == [2] else []
        found = {"identifier": [0], "name": name, "email": email, "maximum": maximum}
        return {role: columns[0] for role, columns in found.items() if columns}

    def _cell(self, index: int, role: str) -> str:
        return cell_at(self._body[index], self.columns[role]) if role in self.columns else ""

    def _cells(self, role: str) -> list[str]:
        return [self._cell(index, role) for index in range(len(self._body))]

    def _row(self, index: int, identifier: re.Match[str]) -> WorksheetRow:
        cells = {role: self._cell(index, role) for role in HEADERS}
        email = cells["email"] if self._emails[cells["email"].casefold()] == 1 else ""
        person = Person(
            cells["name"] or identifier[1],
            "moodle",
            identifier[2],
            email=email,
            absent=True,
            maximum=number_in(cells["maximum"]),
        )
        return WorksheetRow(
            index,
            person,
            cells["group"],
            cells["status"],
            read_status(cells["status"]),
            read_date(cells["modified"]),
            read_date(cells["due"]),
            can_change=cells["changeable"].casefold() not in ("no", "нет"),
        )

    @property
    def has_groups(self) -> bool:
        return "group" in self.columns

    @property
    def has_names(self) -> bool:
        return "name" in self.columns

    @cached_property
    def scale(self) -> list[str]:
        """The assignment's grades, if it has a scale. Its column stands in for the maximum's."""
        if not self.rows or "maximum" in self.columns:
            return []
        for column, title in enumerate(self._titles):
            cells = {cell_at(self._body[row.index], column) for row in self.rows}
            is_evident = not self.is_known_language and len(cells) == 1 and "   " in min(cells)
            if title in ("scale", "шкала") or is_evident:
                return re.split(r"\s{2,}|\n", max(cells))
        return []

    def rows_of(self, people: Sequence[Person]) -> list[list[WorksheetRow]]:
        """For each participant or group of one download, its rows.

        A group's id may equal any participant's number. So a group is found by its name, and
        numbers count only if one of them stands beside the name that the download gives it.
        """
        groups = defaultdict(list)
        for row in self.rows:
            groups[row.group].append(row)
        numbers = {row.person.number: row for row in self.rows}
        numbers_count = any(
            person.number in numbers and self._is_named(numbers[person.number], person)
            for person in people
            if not is_group_work(person, self.has_groups)
        )

        def identity(person: Person) -> Identity:
            if is_group_work(person, self.has_groups):
                return _group_clue(person.name)
            return clues((Clue.NUMBER, person.number if numbers_count else ""))

        entries = [*groups.values(), *([row] for row in self.rows)]
        known = [*map(_group_clue, groups)]
        known += [clues((Clue.NUMBER, row.person.number)) for row in self.rows]
        results = match(dict(enumerate(map(identity, people))), dict(enumerate(known)))
        return [[] if each.found is None else entries[each.found] for each in results.values()]

    def _is_named(self, row: WorksheetRow, person: Person) -> bool:
        """One of the two may add a middle name. With no names, only a known participant fits."""
        if is_anonymous(person.name) or (person.maximum is not None and not self.has_names):
            return True
        names = (row.person.name, cell_at(self._body[row.index], 1))  # in any language
        words = set(name_key(person.name))
        return any(
            words == other or (len(words & other) > 1 and words & other in (words, other))
            for other in (set(name_key(name)) for name in names)
        )


def _is_label(text: str) -> bool:
    """Whether it may be "Participant" in some language, and is no start of an id like sample-01."""
    return text[0].isupper() and len(text) >= len("Участник") and not re.search("[-_]", text)


def _group_clue(name: str) -> Identity:
    """The groups "Team A" and "Team_A" have one name in a zip, so neither of them is found."""
    return clues((Clue.NAME, " ".join(name_key(name))))


def read_worksheet(path: Path, names: Collection[str]) -> Worksheet:
    words = [*names, *(title for spellings in HEADERS.values() for title in spellings)]
    worksheet = Worksheet(read_sheet(path, words))
    if not worksheet.rows:
        raise UsageError(
            f"{path} is not Moodle's grading worksheet. "
            'Take that from the assignment, with "Download grading worksheet".'
        )
    return worksheet

"""Giving each person of an import the id that they have in the whole course."""

import itertools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.people.names import is_anonymous, loose_key, name_key
from optlabs.course.people.roster import Person, identities


@dataclass
class Match:
    person: Person
    student: str = ""
    previous: str = ""  # the id under which this lab's work was imported before
    maybe: Sequence[str] = ()  # known students whom a new one may be


def match_people(course: Course, lab: Lab, people: Sequence[Person]) -> list[Match]:
    """By email or Canvas's id, else by this lab's number, else by a name that only one has."""
    known = _Known(course, lab)
    matches = [Match(person) for person in people]
    has_seen_download = any(known.numbered_and_named(person) for person in people)
    for match in matches:
        match.previous = known.imported_as(match.person, has_seen_download)
        match.student = known.for_certain(match.person, match.previous)
    certain = {match.student for match in matches}
    for match in matches:
        if not match.student and match.previous not in certain:
            match.student = match.previous if known.may_be(match.previous, match.person) else ""
    claimed = {match.student for match in matches} | {match.previous for match in matches}
    namesakes = Counter(name_key(person.name) for person in people)
    for match in (match for match in matches if not match.student):
        person = match.person
        is_unique = namesakes[name_key(person.name)] == 1
        student = known.only_one_named(person) if is_unique else ""
        if not student or student in claimed:
            match.maybe = sorted(known.resembling(person) - claimed)
            student = known.new_id(person, is_unique)
        match.student = student
        claimed.add(student)
    return matches


class _Known:
    def __init__(self, course: Course, lab: Lab) -> None:
        self._people: dict[str, list[Person]] = defaultdict(list)
        self._in_lab: dict[object, list[tuple[str, Person]]] = defaultdict(list)
        self._numbered: set[tuple[str, str]] = set()  # (id, LMS), for this lab
        self._by_clue: dict[object, set[str]] = defaultdict(set)
        folders = [(student, "", Person(student)) for student, _, _ in course.layout.handed_in()]
        for student, lab_name, person in (*identities(course), *folders):
            self._people[student].append(person)
            for clue in (*_certain_clues(person), *_name_clues(person), *_loose_clues(person)):
                self._by_clue[clue].add(student)
            if lab_name == lab.name:
                self._in_lab[_place(person)].append((student, person))
                self._numbered.add((student, person.lms))
        self._taken = {student.casefold() for student in self._people}

    def _with(self, clues: Sequence[object]) -> set[str]:
        return {student for clue in clues for student in self._by_clue.get(clue, ())}

    def _same_number(self, person: Person) -> list[tuple[str, Person]]:
        return self._in_lab.get(_place(person), [])

    def numbered_and_named(self, person: Person) -> list[str]:
        name = name_key(person.name)
        return [student for student, old in self._same_number(person) if name_key(old.name) == name]

    def imported_as(self, person: Person, has_seen_download: bool) -> str:
        """With another name, a number may be a group's id and not the same participant's."""
        renamed = [
            student
            for student, old in self._same_number(person)
            if old.absent == person.absent
            if has_seen_download or is_anonymous(old.name) or is_anonymous(person.name)
        ]
        return next(iter(self.numbered_and_named(person) + renamed), "")

    def for_certain(self, person: Person, previous: str) -> str:
        if not person.lms and person.name in self._people:
            return person.name
        students = self._with(_certain_clues(person))
        return previous if previous in students else min(students, default="")

    def may_be(self, student: str, person: Person) -> bool:
        """Not if the email or Canvas's id differs, or if the id only stood in for a name."""
        people = self._people.get(student, [])
        was_anonymous = {is_anonymous(old.name) for old in people if old.lms} == {True}
        if was_anonymous and not is_anonymous(person.name) and student.endswith(person.number):
            return False
        theirs = {clue for old in people for clue in _certain_clues(old)}
        return all(
            (kind, value) in theirs or kind not in dict(theirs)
            for kind, value in _certain_clues(person)
        )

    def only_one_named(self, person: Person) -> str:
        students = self._with(_name_clues(person))
        if len(students) != 1:
            return ""
        student = students.pop()
        has_other_number = person.number and (student, person.lms) in self._numbered
        if has_other_number and not _is_canvas_group(person):
            return ""
        return student if self.may_be(student, person) else ""

    def resembling(self, person: Person) -> set[str]:
        students = self._with(_loose_clues(person))
        if person.lms == "canvas":  # its ids never change
            return {student for student in students if self.may_be(student, person)}
        return students

    def new_id(self, person: Person, is_unique: bool) -> str:
        """Moodle's numbers change with the assignment, so they are used only to part namesakes."""
        name = _safe(person.name)
        is_clear = is_unique and not is_anonymous(name) and not self._with(_name_clues(person))
        needs_number = (person.lms == "canvas" or not is_clear) and not _is_canvas_group(person)
        if person.number and needs_number:
            name = f"{name}_{person.number}"
        options = itertools.chain([name], (f"{name}_{k}" for k in itertools.count(2)))
        student = next(option for option in options if option.casefold() not in self._taken)
        self._taken.add(student.casefold())
        return student


def _place(person: Person) -> object:
    """What tells the uploads of one lab apart. Only the default group has no number in Moodle."""
    name = name_key(person.name) if person.lms == "moodle" else person.name
    return person.lms, person.number or name


def _is_canvas_group(person: Person) -> bool:
    """Its number is that of one member, and not always of the same."""
    return person.is_group and person.lms == "canvas"


def _certain_clues(person: Person) -> list[tuple[str, str]]:
    if _is_canvas_group(person):
        return []
    email = person.email or (person.name if "@" in person.name else "")
    clues = {"email": email.casefold(), "canvas": person.number if person.lms == "canvas" else ""}
    return [(kind, value) for kind, value in clues.items() if value]


def _name_clues(person: Person) -> list[object]:
    key = name_key(person.name)
    return [("name", key)] if key and not is_anonymous(person.name) else []


def _loose_clues(person: Person) -> list[object]:
    names = [person.name, person.email.partition("@")[0]]
    return [("like", loose_key(name)) for name in names if name and not is_anonymous(name)]


def _safe(name: str) -> str:
    """A name that is one folder on every system, and that nbgrader does not take for a pattern."""
    name = re.sub(r"[^\w .@'()-]", "_", unicodedata.normalize("NFC", name))
    return name.encode()[:150].decode(errors="ignore").strip(" .") or "unnamed"

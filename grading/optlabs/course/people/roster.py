"""Who is who, in the LMS's terms.

private/roster/<lab>.json has what the imports of one lab said of each student or group.
private/students.json has what the instructor decided: earlier identities, and who has left.
"""

import itertools
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from optlabs.core.labs import Lab
from optlabs.core.storage import read_json, write_file
from optlabs.course.folder import Course

ROSTER_FORMAT = 3  # earlier formats of both files lack some fields of Person
STUDENTS_FORMAT = 2
SAME_STUDENT = "Is this the same student as"  # how earlier formats began a question, in `notes`


@dataclass(frozen=True)
class Person:
    """A student, or a group. A group's work is one folder, and its members have none."""

    name: str
    lms: str = ""  # "moodle", "canvas", or "" for a plain folder
    number: str = ""  # Moodle's participant number in this lab or group id; Canvas's user id
    late: bool = False  # the LMS says so, perhaps with no time
    email: str = ""
    is_group: bool = False
    work: str = ""  # the id of the group whose folder and mark this student shares
    absent: bool = False  # only the worksheet names them: no work of their own was imported
    seconds_late: float | None = None  # past their own deadline in the LMS; None if unknown
    extended: float | None = 0  # seconds by which the LMS moved that deadline; None if unknown
    modified: str = ""  # the worksheet's time of the submission, in an unknown zone
    withheld: str = ""  # why the work gets no mark, as for a draft
    counts_unsubmitted: bool = False  # the instructor has had this draft marked
    notes: tuple[str, ...] = ()  # for the instructor, from the last import
    question: str = ""  # whether this is a known student; a merge or a rename answers it
    upload: str = ""  # digest of the files as they were downloaded
    attachment: str = ""  # Canvas's id of the newest file, or of the newest with code
    attachment_name: str = ""  # that file's name, under which Canvas shows the feedback
    maximum: float | None = None  # the highest mark that the LMS takes
    is_set_aside: bool = False  # by the instructor, until there is a new submission
    user_id: str = ""  # Moodle's, which only its web services give; never that of anonymous work
    submitted: str = ""  # the exact time, in ISO format and UTC without a zone, if the LMS gave it
    attempt: int | None = None  # Moodle's number of the attempt, from 0
    # Of a group: those who were in it when its upload was imported, but who were dropped since or
    # had another group's mark then. Their extensions count.
    former_members: tuple[str, ...] = ()
    set_aside_uploads: tuple[str, ...] = ()  # digests of the uploads that the instructor set aside

    @property
    def concerns(self) -> tuple[str, ...]:
        return (*self.notes, self.question) if self.question else self.notes


Roster = dict[str, Person]  # by id


def load_roster(course: Course, lab: Lab) -> Roster:
    return _read(_path(course, lab.name))


def save_roster(course: Course, lab: Lab, roster: Roster) -> None:
    _write(_path(course, lab.name), roster)


def identities(course: Course) -> Iterator[tuple[str, str, Person]]:
    """Every (id, lab's name, person) that the course has met, earlier identities included."""
    for lab, roster in _rosters(course).items():
        yield from ((student, lab, person) for student, person in roster.items())
    yield from _Decisions.load(course).earlier


def dropped_students(course: Course) -> set[str]:
    """Less those whose work the instructor has moved back."""
    return _Decisions.load(course).dropped - {name for name, _, _ in course.layout.handed_in()}


def rename_student(course: Course, old: str, new: str) -> None:
    """From now on, imports give `old`'s work to `new`. If `new` exists, this merges the two.

    In a lab where both handed in work, what is recorded of `new` stays.
    """
    decisions = _Decisions.load(course)
    decisions.rename(old, new)
    decisions.earlier.append((new, "", Person(old)))
    decisions.dropped -= {old, new}
    rosters = _rosters(course)
    for lab, roster in rosters.items():
        if old in roster and new in roster:
            decisions.earlier += [(new, lab, roster[student]) for student in (old, new)]
    decisions.save(course)  # first, so that a killed run loses no identity
    for lab, roster in rosters.items():
        if old in roster:
            roster[new] = replace(_merged(roster.get(new), roster.pop(old)), question="")
        _write(_path(course, lab), _regrouped(roster, old, new))


def _regrouped(roster: Roster, old: str, new: str) -> Roster:
    """With `new` in place of `old` wherever a group names a member, or a member a group."""
    return {
        student: replace(
            person,
            work=new if person.work == old else person.work,
            former_members=tuple(new if name == old else name for name in person.former_members),
        )
        for student, person in roster.items()
    }


def _without(roster: Roster, student: str) -> Roster:
    """A member's group remembers them, so that its deadline stays. A group's members lose it."""
    group = roster[student].work if student in roster else ""
    rest = {s: replace(p, work="") if p.work == student else p for s, p in roster.items()}
    if group in rest:
        rest[group] = replace(rest[group], former_members=(*rest[group].former_members, student))
    rest.pop(student, None)
    return rest


def _merged(kept: Person | None, moved: Person) -> Person:
    """The record that has work. What was set aside under either id stays aside."""
    if kept is None:
        return moved
    has_work = moved.work or (not moved.absent and (moved.lms or kept.is_set_aside))
    person = moved if kept.absent and not kept.work and has_work else kept
    uploads = {*kept.set_aside_uploads, *moved.set_aside_uploads} - {person.upload}
    return replace(person, set_aside_uploads=tuple(sorted(uploads)))


def drop_student(course: Course, student: str) -> None:
    """From now on, imports leave the student out, and say so."""
    decisions = _Decisions.load(course)
    decisions.dropped.add(student)
    decisions.earlier.append((student, "", Person(student)))
    rosters = _rosters(course)
    decisions.earlier += [(student, lab, r[student]) for lab, r in rosters.items() if student in r]
    decisions.save(course)
    for lab, roster in rosters.items():
        _write(_path(course, lab), _without(roster, student))


def set_aside(course: Course, lab: Lab, student: str) -> None:
    """From now on, imports leave this submission out, and say so."""
    roster = load_roster(course, lab)
    person = roster.get(student, Person(student))
    uploads = (*person.set_aside_uploads, person.upload)
    person = replace(person, absent=True, is_set_aside=True, set_aside_uploads=uploads)
    person = replace(person, work="", notes=(), question="")
    save_roster(course, lab, {**_without(roster, student), student: person})


def free_id(course: Course, student: str) -> str:
    """Let someone else have a dropped student's id. Returns what the dropped one is now called."""
    decisions = _Decisions.load(course)
    names = (f"{student} (dropped{f' {k}' if k > 1 else ''})" for k in itertools.count(1))
    name = next(name for name in names if name not in decisions.dropped)
    decisions.rename(student, name)
    decisions.dropped = decisions.dropped - {student} | {name}
    decisions.save(course)
    return name


@dataclass
class _Decisions:
    earlier: list[tuple[str, str, Person]] = field(default_factory=list)
    dropped: set[str] = field(default_factory=set)

    @classmethod
    def load(cls, course: Course) -> "_Decisions":
        path = course.private / "students.json"
        if not path.exists():
            return cls()
        data = read_json(path, STUDENTS_FORMAT)
        earlier = [(student, lab, _person(fields)) for student, lab, fields in data["earlier"]]
        return cls(earlier, set(data["dropped"]))

    def rename(self, old: str, new: str) -> None:
        self.earlier = [(new if s == old else s, lab, person) for s, lab, person in self.earlier]

    def save(self, course: Course) -> None:
        earlier = [(student, lab, asdict(person)) for student, lab, person in self.earlier]
        data = {"format": STUDENTS_FORMAT, "earlier": earlier, "dropped": sorted(self.dropped)}
        write_file(course.private / "students.json", json.dumps(data, indent=1))


def _path(course: Course, lab_name: str) -> Path:
    return course.private / "roster" / f"{lab_name}.json"


def _rosters(course: Course) -> dict[str, Roster]:
    """By the lab's name. A lab that the course no longer has is among them."""
    return {path.stem: _read(path) for path in sorted((course.private / "roster").glob("*.json"))}


def _person(fields: dict[str, Any]) -> Person:
    tuples: dict[str, Any] = {key: tuple(v) for key, v in fields.items() if isinstance(v, list)}
    person = Person(**{**fields, **tuples})
    if "question" in fields:
        return person
    question = next((note for note in person.notes if note.startswith(SAME_STUDENT)), "")
    return replace(person, notes=tuple(n for n in person.notes if n != question), question=question)


def _read(path: Path) -> Roster:
    people = read_json(path, ROSTER_FORMAT)["students"] if path.exists() else {}
    return {student: _person(fields) for student, fields in people.items()}


def _write(path: Path, roster: Roster) -> None:
    people = {student: asdict(person) for student, person in roster.items()}
    write_file(path, json.dumps({"format": ROSTER_FORMAT, "students": people}, indent=1))

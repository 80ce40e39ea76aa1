"""Giving each person of an import the id that they have in the whole course."""

import itertools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.people.clues import (
    clues,
    identity_of,
    known_people,
    label,
    only,
    upload_clues,
)
from optlabs.course.people.matching import Clue, Identification, Identity, match
from optlabs.course.people.names import is_anonymous, letters_of, name_key
from optlabs.course.people.roster import Person, dropped_students, identities, load_roster

# Another spelling of a name is a question, and finds nobody.
_DECISIVE = [kind for kind in Clue if kind <= Clue.NAME]
_FOR_QUESTIONS = (Clue.MOODLE_USER, Clue.CANVAS_USER, Clue.IS_GROUP, Clue.SIMILAR_NAME)
_SHORTEST_ATTACHMENT_ID = 3  # digits; a shorter number is more likely that of a lab


@dataclass
class StudentId:
    person: Person
    student: str = ""
    previous: str = ""  # the id under which this lab's work was imported before
    maybe: Sequence[str] = ()  # known students whom a new one may be
    remark: str = ""


def match_people(course: Course, lab: Lab, people: Sequence[Person]) -> list[StudentId]:
    """A person who is not found gets a new id, and a question if they may be somebody known."""
    roster, dropped = load_roster(course, lab), dropped_students(course)
    has_groups = any(person.is_group for person in (*people, *roster.values()))
    known = known_people(course, lab, has_groups)
    taken = {student.casefold() for student in known}
    uploads = _uploads(people, list(roster.values()), has_groups)
    before = match(uploads, {s: upload_clues(p, has_groups) for s, p in roster.items()})
    ids = [StudentId(person, previous=before[k].found or "") for k, person in enumerate(people)]
    if not any(is_anonymous(person.name) for person in people):  # the names have been revealed
        for student, old in roster.items():
            if is_anonymous(old.name) and student == label(old):
                del known[student]

    doubtful, wanted = _doubtful_canvas_ids(course, people), {}
    for k, each in enumerate(ids):
        wanted[k] = (identity_of(each.person) | uploads[k]) - doubtful[k]
        if each.previous:  # the same participant, even if their address has changed
            wanted[k] |= clues((Clue.EMAIL, roster[each.previous].email.casefold()))
    results = match({k: only(identity, *_DECISIVE) for k, identity in wanted.items()}, known)
    found = {result.found for result in results.values()}
    for each, result in zip(ids, results.values()):
        each.student = result.found or _second_upload(each, result, found, dropped)
        if result.found and result.clue is Clue.CANVAS_USER and not each.previous:
            each.remark = _other_name(each.person, known[result.found])

    claimed = {student for each in ids for student in (each.student, each.previous)}
    similar = match({k: only(identity, *_FOR_QUESTIONS) for k, identity in wanted.items()}, known)
    names = Counter(name_key(person.name) for person in people)
    known_names = only(frozenset().union(*known.values()), Clue.NAME)
    for k, each in enumerate(ids):
        if not each.student:
            each.maybe = sorted((results[k].candidates | similar[k].candidates) - claimed - dropped)
            has_namesake = names[name_key(each.person.name)] > 1 or bool(wanted[k] & known_names)
            each.student = _new_id(each.person, has_namesake, taken)
    return ids


def _second_upload(
    each: StudentId, result: Identification[str], found: set[str | None], dropped: set[str]
) -> str:
    """The id for an upload whose student is also claimed by another upload, or "" for a new id.

    The upload keeps that student's id, unless it had been theirs only by a guess.
    """
    left = result.candidates - (found & {each.previous})
    if len(left) > 1 and left - found <= dropped:
        left -= found
    is_more_than_a_name = result.clue is not None and result.clue <= Clue.ID
    return min(left) if len(left) == 1 and is_more_than_a_name else ""


def _uploads(people: Sequence[Person], old: list[Person], has_groups: bool) -> dict[int, Identity]:
    """A number counts without its name only if this is the assignment that was imported before."""
    named = [upload_clues(person, has_groups, by_number_alone=False) for person in people]
    recorded = {clue for person in old for clue in upload_clues(person, has_groups)}
    is_same_assignment = (
        any(identity & recorded for identity in named)
        or any(is_anonymous(person.name) for person in (*people, *old))
        or all(any(person.is_group for person in each) for each in (people, old))
    )
    return {k: upload_clues(p, has_groups, is_same_assignment) for k, p in enumerate(people)}


def _doubtful_canvas_ids(course: Course, people: Sequence[Person]) -> list[Identity]:
    """For each person, the number that may be no user id, as in name_<study group>_<lab>_file.py.

    Canvas gives each uploaded file a long number of its own.
    """
    owners = defaultdict(set)
    for person in (*people, *(person for _, _, person in identities(course))):
        owners[person.attachment].add(person.name)
    return [
        clues((Clue.CANVAS_USER, person.number))
        if person.attachment
        and (len(person.attachment) < _SHORTEST_ATTACHMENT_ID or len(owners[person.attachment]) > 1)
        else frozenset()
        for person in people
    ]


def _other_name(person: Person, known: Identity) -> str:
    letters = {letters_of(text) for _, text in only(known, Clue.NAME)}
    if letters_of(person.name) in letters:
        return ""
    return f"The work of {label(person)} has this student's id in Canvas, so it counts as theirs."


def _new_id(person: Person, has_namesake: bool, taken: set[str]) -> str:
    """Moodle's numbers change with the assignment, so they are used only to part namesakes."""
    if person.lms == "moodle":
        needs_number = has_namesake or is_anonymous(person.name)
    else:
        needs_number = not person.is_group
    name = _safe(person.name) + (f"_{person.number}" if needs_number and person.number else "")
    options = itertools.chain([name], (f"{name}_{k}" for k in itertools.count(2)))
    student = next(option for option in options if option.casefold() not in taken)
    taken.add(student.casefold())
    return student


def _safe(name: str) -> str:
    """A name that is one folder on every system, and that nbgrader does not take for a pattern."""
    name = re.sub(r"[^\w .@'()-]", "_", unicodedata.normalize("NFC", name))
    return name.encode()[:150].decode(errors="ignore").strip(" .") or "unnamed"

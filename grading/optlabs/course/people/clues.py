"""What the course knows of each person, as clues for the matcher."""

import unicodedata
from collections import defaultdict

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.people.matching import Clue, Identity
from optlabs.course.people.names import is_anonymous, loose_key, name_key, unordered_key
from optlabs.course.people.roster import Person, identities


def clues(*pairs: tuple[Clue, str]) -> Identity:
    """The pairs, less those whose text is empty."""
    return frozenset((kind, unicodedata.normalize("NFC", text)) for kind, text in pairs if text)


def only(identity: Identity, *kinds: Clue) -> Identity:
    return frozenset(clue for clue in identity if clue[0] in kinds)


def name_clues(text: str) -> Identity:
    """None for a number: 1.5 and 1-5 are different ids, and no name."""
    if is_anonymous(text) or not any(map(str.isalpha, text)):
        return frozenset()
    return clues(
        (Clue.NAME, " ".join(name_key(text))),
        (Clue.NAME_IN_ANY_ORDER, " ".join(unordered_key(text))),
        (Clue.SIMILAR_NAME, " ".join(loose_key(text))),
    )


def id_clues(student: str) -> Identity:
    email = student.casefold() if "@" in student else ""
    return clues((Clue.ID, student), (Clue.EMAIL, email)) | name_clues(student)


def identity_of(person: Person) -> Identity:
    """The clues that hold in every lab."""
    found = name_clues(person.name)
    found |= only(name_clues(person.email.partition("@")[0]), Clue.SIMILAR_NAME)
    found |= clues((Clue.MOODLE_USER, person.user_id), (Clue.EMAIL, person.email.casefold()))
    if person.is_group:  # in Canvas its number is that of one member, and not always the same
        return found | clues((Clue.IS_GROUP, "yes"))
    if person.email or person.user_id or person.work:
        found |= clues((Clue.IS_GROUP, "no"))
    if person.lms == "moodle":
        return found
    if not person.number:
        return found | id_clues(person.name)
    # A file name that only looks like Canvas's has a number that counts together with the name.
    found |= clues((Clue.ID, label(person)), (Clue.CANVAS_USER, label(person)))
    return found | clues((Clue.CANVAS_USER, person.number if person.lms else ""))


def upload_clues(person: Person, has_groups: bool, by_number_alone: bool = True) -> Identity:
    """The clues that hold within one lab. A group's number may equal a participant's."""
    if person.lms != "moodle":
        return clues((Clue.UPLOAD, label(person)))
    name = " ".join(name_key(person.name))
    if not person.number:  # the default group, or someone whom Moodle has not numbered yet
        return clues((Clue.UPLOAD, "" if person.user_id else f"Moodle/{name}"))
    number = f"group/{person.number}" if is_group_work(person, has_groups) else person.number
    return clues(
        (Clue.NUMBER, f"{person.number}/{name}"), (Clue.NUMBER, number if by_number_alone else "")
    )


def is_group_work(person: Person, has_groups: bool) -> bool:
    """Moodle's zip alone does not show whether a name is a group's or a student's."""
    is_listed = person.absent and (not person.is_set_aside or is_anonymous(person.name))
    is_student = is_listed or person.email or person.user_id
    return person.is_group or (has_groups and person.lms == "moodle" and not is_student)


def label(person: Person) -> str:
    return f"{person.name}_{person.number}" if person.number else person.name


def known_people(course: Course, lab: Lab, has_groups: bool = False) -> dict[str, Identity]:
    """Every student and group that the course has met, by id. The dropped are among them."""
    records = list(identities(course))
    has_groups |= any(person.is_group for _, name, person in records if name == lab.name)
    known: dict[str, Identity] = defaultdict(frozenset)
    for student, lab_name, person in records:
        known[student] |= identity_of(person)
        if lab_name == lab.name:
            known[student] |= upload_clues(person, has_groups)
    students = {*known, *(student for student, _, _ in course.layout.handed_in())}
    return {student: known[student] | id_clues(student) for student in students}

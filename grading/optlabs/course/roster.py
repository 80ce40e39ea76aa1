"""Who an imported submission came from, in the LMS's terms: private/roster/<lab>.json."""

import json
from dataclasses import asdict, dataclass

from optlabs.core.labs import Lab
from optlabs.core.storage import read_json, write_file
from optlabs.course.folder import Course

ROSTER_FORMAT = 1


@dataclass(frozen=True)
class Person:
    name: str
    lms: str = ""  # "moodle", "canvas", or "" for a plain folder
    number: str = ""  # Moodle's participant number for this assignment, or Canvas's user id
    late: bool = False


def load_roster(course: Course, lab: Lab) -> dict[str, Person]:
    path = course.private / "roster" / f"{lab.name}.json"
    people = read_json(path, ROSTER_FORMAT)["students"] if path.exists() else {}
    return {student: Person(**person) for student, person in people.items()}


def save_roster(course: Course, lab: Lab, roster: dict[str, Person]) -> None:
    people = {student: asdict(person) for student, person in roster.items()}
    data = json.dumps({"format": ROSTER_FORMAT, "students": people}, indent=1)
    write_file(course.private / "roster" / f"{lab.name}.json", data)

"""Where each lab stands, and all that needs the instructor."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from optlabs.core.labs import Lab
from optlabs.course.export.changes import MarkChange, mark_changes
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.grading.records import MARKING_RULE
from optlabs.course.marks import Marker
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.clues import id_clues, identity_of, only
from optlabs.course.people.matching import Clue, Identity, match
from optlabs.course.people.roster import load_roster

Concern = tuple[str, tuple[str, ...]]  # a student, and sentences about them


@dataclass
class LabStatus:
    """The counts are of pieces of work: a group's counts once."""

    handed_in: int
    concerns: list[Concern]
    graded: int = 0
    marked: int = 0  # with a final mark
    unmarked_answers: int = 0
    by_earlier_rule: int = 0
    changes: list[MarkChange] = field(default_factory=list)  # since the last export


def lab_status(course: Course, lab: Lab, gradebook: CourseGradebook) -> LabStatus:
    marker, misnamed = Marker(course, lab, gradebook), course.misnamed(lab)
    status = LabStatus(len(marker.folders) + len(misnamed), [])
    status.concerns += [(student, (why,)) for student, why in misnamed.items()]
    works, marks = marker.works, []
    for work in works:
        mark, record = marker.assess(work)
        marks += marker.shared(mark)
        status.concerns.append((work, marker.row(mark, record).attention))
        status.graded += record is not None
        status.marked += mark.score is not None and not mark.awaiting_marks
        status.unmarked_answers += mark.awaiting_marks
        if record and record.rule < MARKING_RULE:  # the rule for chained tasks never changes
            status.by_earlier_rule += not all(task.is_chained for task in lab.tasks)
    listed = {*works, *(student for members in marker.members.values() for student in members)}
    status.concerns += [(s, p.concerns) for s, p in marker.roster.items() if s not in listed]
    status.changes = mark_changes(course, lab, marks)
    return status


def misplaced(course: Course) -> Iterator[Concern]:
    """What was handed in and is not graded where it lies."""
    graded = {name: course.submissions(lab) for name, lab in course.labs.items()}
    generated = course.state()["labs"]  # any other assignment in source/ is the instructor's own
    for student, name, path in course.layout.handed_in():
        if not path.is_dir():
            if path.suffix.lower() in (".py", ".ipynb", ".zip"):
                yield student, (f"{path} is not graded: move it into a folder named for its lab.",)
        elif name.lower() in course.labs:
            if path != (other := graded[name.lower()].get(student, path)):
                yield student, (f"{path} is not graded, because {other} is: keep one.",)
        elif name in generated or not course.layout.folder("source", ".", name).exists():
            yield student, (f"{path} is not graded: {SETTINGS} has no lab of that name.",)


def namesakes(course: Course) -> Iterator[Concern]:
    """Ids that differ only in spelling, unless their accounts or a shared lab tell them apart."""
    labs_of: dict[str, set[str]] = defaultdict(set)
    identities: dict[str, Identity] = defaultdict(frozenset)
    for lab in course.labs.values():
        for student in course.submissions(lab):
            labs_of[student].add(lab.name)
            identities[student] |= only(id_clues(student), Clue.SIMILAR_NAME)
    for lab in course.labs.values():
        for student, person in load_roster(course, lab).items():
            identities[student] |= only(identity_of(person), Clue.MOODLE_USER, Clue.EMAIL)
            if person.question:  # it is listed already
                labs_of.pop(student, None)
    fix = "use `optlabs student merge` if so, and `optlabs student rename` if not"
    for one, labs in labs_of.items():
        others = {s: identities[s] for s in labs_of if s > one and labs.isdisjoint(labs_of[s])}
        for other in sorted(match({one: identities[one]}, others)[one].candidates):
            yield one, (f"May be the same student as {other}: {fix}.",)

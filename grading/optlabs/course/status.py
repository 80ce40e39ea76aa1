"""Where each lab stands, and all that needs the instructor."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from optlabs.core.labs import Lab
from optlabs.course.export.changes import MarkChange, mark_changes
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.grading.records import MARKING_RULE
from optlabs.course.marks import Marker
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.names import Key, loose_key
from optlabs.course.people.roster import SAME_STUDENT, load_roster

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
    status.concerns += [(s, p.notes) for s, p in marker.roster.items() if s not in listed]
    status.changes = mark_changes(course, lab, marks)
    return status


def misplaced(course: Course) -> Iterator[Concern]:
    """What was handed in and is not graded where it lies."""
    graded = {name: course.submissions(lab) for name, lab in course.labs.items()}
    for student, name, path in course.layout.handed_in():
        if not path.is_dir():
            if path.suffix.lower() in (".py", ".ipynb", ".zip"):
                yield student, (f"{path} is not graded: move it into a folder named for its lab.",)
        elif name.lower() in course.labs:
            if path != (other := graded[name.lower()].get(student, path)):
                yield student, (f"{path} is not graded, because {other} is: keep one.",)
        elif (
            name in course.state()["labs"] or not course.layout.folder("source", ".", name).exists()
        ):
            yield student, (f"{path} is not graded: {SETTINGS} has no lab of that name.",)


def namesakes(course: Course) -> Iterator[Concern]:
    """Ids that differ only in spelling, unless their emails or a shared lab tell them apart."""
    spellings: dict[Key, dict[str, set[str]]] = {}
    emails: dict[str, str] = {}
    asked: set[str] = set()  # by an import, whose question is listed
    for lab in course.labs.values():
        roster = load_roster(course, lab)
        emails |= {student: person.email for student, person in roster.items() if person.email}
        asked |= {student for student, p in roster.items() if SAME_STUDENT in " ".join(p.notes)}
        for student in course.submissions(lab):
            spellings.setdefault(loose_key(student), {}).setdefault(student, set()).add(lab.name)
    for labs in spellings.values():
        for one, other in combinations(labs, 2):
            emails_differ = one in emails and other in emails and emails[one] != emails[other]
            if not (emails_differ or labs[one] & labs[other] or asked & {one, other}):
                fix = "use `optlabs student merge` if so, and `optlabs student rename` if not"
                yield one, (f"May be the same student as {other}: {fix}.",)

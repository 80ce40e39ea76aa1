"""The marks to export: the gradebook's, where they belong to the work as it now stands."""

from dataclasses import dataclass

from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.gradebook import Ledger
from optlabs.course.records import load_record
from optlabs.course.roster import Person, load_roster
from optlabs.submissions.files import read_files


@dataclass(frozen=True)
class Mark:
    student: str
    person: Person
    email: str
    score: float | None = None  # None if not graded, or if the work or its points have changed
    out_of: float = 0
    late_penalty: float = 0
    remark: str = ""
    awaiting_marks: bool = False
    why_blank: str = ""  # the reason, and what to do about it
    attention: tuple[str, ...] = ()  # what else the instructor should look at
    work: str = ""  # whose folders in submitted/ and feedback/ count: the student's, or a group's


def lab_marks(course: Course, lab: Lab, ledger: Ledger, out_of: float | None = None) -> list[Mark]:
    """With manual marks and late penalties, scaled to `out_of` if that is given."""
    roster, folders, marks = load_roster(course, lab), course.submissions(lab), []
    whole = sum(lab.points.values()) + lab.about["question_points"]
    scale = out_of / whole if out_of and whole else 1
    worth = round(whole * scale, 2)
    for student in sorted({*folders, *ledger.students(lab)}):
        name, email = ledger.contact(student)
        who = student, roster.get(student, Person(name or student)), email
        record = load_record(course, lab, student)
        work = read_files(folders[student]).digest() if student in folders else None
        if not record or record.points != lab.points or work not in (None, record.work):
            why = f"Not graded as things stand. Run `optlabs grade {lab.name}`."
            marks.append(Mark(*who, out_of=worth, remark="not graded", why_blank=why, work=student))
            continue
        standing = ledger.entry(lab, student).settle()
        ledger.commit()
        words = [f"Code: {record.result.score:g} of {record.result.max_score:g}."]
        words += [f"{r.about}: {r.points}." for r in standing.remarks if r.points]
        words += [f"Late penalty: {standing.late_penalty:g}."] if standing.late_penalty else []
        words += ["The written answer is not marked yet."] if standing.awaiting_marks else []
        score, penalty = standing.total * scale, standing.late_penalty * scale
        remark = " ".join(words)
        figures = round(score, 2), worth, penalty
        marks.append(Mark(*who, *figures, remark, standing.awaiting_marks, work=student))
    return marks

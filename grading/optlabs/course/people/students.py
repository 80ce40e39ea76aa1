"""Renaming, merging and dropping students. Nothing that they or the instructor wrote is deleted."""

import difflib
import itertools
import json
import re
import shutil
from contextlib import suppress
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.course.export.memory import rename_exported
from optlabs.course.folder import Course
from optlabs.course.lock import locked
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people import roster


def rename(course: Course, old: str, new: str, merge: bool = False) -> None:
    """Give `new` all work and marks of `old`. Only a merge may name someone who exists."""
    if new != new.strip(" .") or not re.fullmatch(r'[^/\\:*?"<>|\x00-\x1f]{1,100}', new):
        raise UsageError(f"`{new}` cannot be a folder's name on every system: choose another id.")
    with locked(course.root), CourseGradebook(course) as gradebook:
        known = _everyone(course, gradebook)
        _require(old, known)
        if old == new:
            raise UsageError(f"Both ids are {old}: give the old one, then the new one.")
        if merge:
            _require(new, known)
        elif new in known:
            raise UsageError(f"{new} exists. If they are one student, use `optlabs student merge`.")
        names = _assignments(course, gradebook, old)
        for name in names:
            _refuse_a_clash(course, gradebook, name, old, new)
        if not merge and new in roster.dropped_students(course):
            rename_exported(course, new, roster.free_id(course, new))
        # Windows and macOS take ids that differ only in case for one folder.
        detour = [f"{new} (renaming)"] if old.casefold() == new.casefold() and not merge else []
        for source, target in itertools.pairwise([old, *detour, new]):
            for name in names:
                _move(course, gradebook, name, source, target)
            gradebook.remove_student(source, heir=target)
        roster.rename_student(course, old, new)
        rename_exported(course, old, new)


def move_work(course: Course, lab: Lab, old: str, new: str) -> None:
    """Give `new` the folders, result and manual marks that `old` has for one lab."""
    with locked(course.root), CourseGradebook(course) as gradebook:
        _refuse_a_clash(course, gradebook, lab.name, old, new)
        _move(course, gradebook, lab.name, old, new)
        if not gradebook.assignments(old):
            gradebook.remove_student(old)


def drop(course: Course, student: str, lab: Lab | None = None) -> Path:
    """Take the student out of the course, or of one lab. Returns where their work is now kept."""
    with locked(course.root), CourseGradebook(course) as gradebook:
        _require(student, _everyone(course, gradebook))
        archive = course.spare("dropped", student)
        for name in [lab.name] if lab else _assignments(course, gradebook, student):
            _set_aside_marks(course, gradebook, name, student, archive)
            if folder := _work(course, name, student):
                _relocate(folder, archive / name / "submitted")
        if lab:
            roster.set_aside(course, lab, student)
        else:
            roster.drop_student(course, student)
            gradebook.remove_student(student)
    return archive


def _everyone(course: Course, gradebook: CourseGradebook) -> set[str]:
    imported = (name for lab in course.labs.values() for name in roster.load_roster(course, lab))
    return {*imported, *gradebook.everyone(), *(name for name, _, _ in course.layout.handed_in())}


def _require(student: str, known: set[str]) -> None:
    if student not in known:
        close = difflib.get_close_matches(student, known, 1)
        advice = f"did you mean `{close[0]}`?" if close else "give the name of their folder."
        raise UsageError(f"The course has no student `{student}`: {advice}")


def _assignments(course: Course, gradebook: CourseGradebook, student: str) -> list[str]:
    """All that the student may have work or marks for: the labs, and any other assignment."""
    folders = (name for owner, name, _ in course.layout.handed_in() if owner == student)
    others = {name for name in folders if name.lower() not in course.labs}
    return sorted({*course.labs, *others, *gradebook.assignments(student)})


def _work(course: Course, name: str, student: str) -> Path | None:
    if name in course.labs:
        return course.submissions(course.labs[name]).get(student)
    path = course.layout.folder("submitted", student, name)
    return path if path.exists() else None


def _refuse_a_clash(
    course: Course, gradebook: CourseGradebook, name: str, old: str, new: str
) -> None:
    both_worked = all(_work(course, name, student) for student in (old, new))
    if name in course.labs:
        people = roster.load_roster(course, course.labs[name])
        both_worked |= len({people[s].work for s in (old, new) if s in people} - {""}) > 1
    if both_worked or all(gradebook.manual_marks(name, student) for student in (old, new)):
        raise UsageError(
            f"{old} and {new} both have {'work' if both_worked else 'manual marks'} for {name}. "
            f"Set aside the one that should not count: `optlabs student drop ID --lab {name}`."
        )


def _move(course: Course, gradebook: CourseGradebook, name: str, old: str, new: str) -> None:
    """Where both have been graded, as after a folder was renamed by hand, manual marks decide."""
    folder = _work(course, name, old)
    if name in gradebook.assignments(old) and name in gradebook.assignments(new):
        old_counts = gradebook.manual_marks(name, old) or (
            folder and not gradebook.manual_marks(name, new)
        )
        loser = new if old_counts else old
        _set_aside_marks(course, gradebook, name, loser, course.spare("dropped", loser))
    if name in gradebook.assignments(old):
        gradebook.move(name, old, new)
    for source, target in zip(_outputs(course, name, old), _outputs(course, name, new)):
        kept = course.spare("dropped", old) / name / source.name
        _relocate(source, kept if target.exists() else target)
    if folder:  # last, so that a move that was stopped can be run again
        _relocate(folder, course.layout.folder("submitted", new, name))


def _set_aside_marks(
    course: Course, gradebook: CourseGradebook, name: str, student: str, archive: Path
) -> None:
    if marks := gradebook.manual_marks(name, student):
        text = json.dumps({"format": 1, "marks": marks}, indent=1, ensure_ascii=False)
        write_file(archive / name / "manual_marks.json", text)
    if name in gradebook.assignments(student):
        gradebook.remove(name, student)
    for path, kept in zip(
        _outputs(course, name, student), ("feedback", "autograded", "result.json")
    ):
        _relocate(path, archive / name / kept)


def _outputs(course: Course, name: str, student: str) -> list[Path]:
    """What grading has made of the student's work."""
    folders = [course.layout.folder(step, student, name) for step in ("feedback", "autograded")]
    return [*folders, course.result(name, student)]


def _relocate(source: Path, target: Path) -> None:
    if source.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source, target)
        with suppress(OSError):  # only an empty folder goes
            source.parent.rmdir()

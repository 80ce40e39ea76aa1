"""Bringing a download into submitted/. Work that it replaces is kept in private/replaced/."""

import itertools
import re
import shutil
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.folder import Course
from optlabs.course.publishing import TIMESTAMP
from optlabs.course.roster import Person, load_roster, save_roster
from optlabs.lms.downloads import Entry, open_download
from optlabs.submissions.files import ZIP_ERRORS


@dataclass
class Imported:
    states: dict[str, str] = field(default_factory=dict)  # student -> new, replaced or unchanged
    late: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def import_download(course: Course, lab: Lab, source: Path) -> Imported:
    if course.root.is_relative_to(source.resolve()):
        raise UsageError(f"{source} holds the course itself: name the download's own folder.")
    with open_download(source, lab.name) as download:
        if not download.work:
            raise UsageError(
                f"{source} holds no submissions. Give a bulk download from Moodle or Canvas, "
                "or a folder with a subfolder or a file for each student."
            )
        roster, outcome = load_roster(course, lab), Imported(skipped=download.skipped)
        ids = _student_ids(list(download.work), roster)
        save_roster(course, lab, roster | {student: person for person, student in ids.items()})
        for person, files in download.work.items():
            student = ids[person]
            staged = course.private / "incoming"
            shutil.rmtree(staged, ignore_errors=True)
            staged.mkdir()
            troubles = _unpack(files, staged, from_lms=bool(person.lms))
            outcome.skipped += troubles
            target = course.folder("submitted", student, lab)
            if not (troubles and target.exists()):  # a damaged copy never displaces a whole one
                outcome.states[student] = _install(course, lab, student, staged)
            outcome.late += [student] if person.late else []
            shutil.rmtree(staged, ignore_errors=True)
    return outcome


def _safe(name: str) -> str:
    """A name that is one folder on every system, and that nbgrader does not take for a pattern."""
    name = re.sub(r"[^\w .@'()-]", "_", unicodedata.normalize("NFC", name))
    return name.encode()[:150].decode(errors="ignore").strip(" .") or "unnamed"


def _student_ids(people: list[Person], roster: dict[str, Person]) -> dict[Person, str]:
    """Moodle's numbers change with the assignment, so they are used only to part namesakes."""
    known = {(p.lms, p.number or p.name): student for student, p in roster.items()}
    namesakes = Counter(_safe(person.name).casefold() for person in people)
    taken = {student.casefold() for student in roster}
    ids = {}
    for person in people:
        name = _safe(person.name)
        is_clear = namesakes[name.casefold()] == 1 and name.casefold() not in taken
        if person.number and (person.lms == "canvas" or not is_clear):
            name = f"{name}_{person.number}"
        options = itertools.chain([name], (f"{name}_{k}" for k in itertools.count(2)))
        key = (person.lms, person.number or person.name)
        if key not in known:
            known[key] = next(option for option in options if option.casefold() not in taken)
        ids[person] = known[key]
        taken.add(ids[person].casefold())
    return ids


def _unpack(files: dict[str, Entry], folder: Path, from_lms: bool) -> list[str]:
    troubles = []
    for name, entry in files.items():
        # In an LMS's download a file of this name is the student's, and no record of the time.
        path = folder / (f"student-{name}" if from_lms and name == TIMESTAMP else name)
        try:
            data = entry.read()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        except ZIP_ERRORS as error:
            troubles.append(f"{entry.path}: {getattr(error, 'strerror', None) or error}")
    return troubles


def _contents(folder: Path) -> dict[Path, bytes]:
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def _install(course: Course, lab: Lab, student: str, staged: Path) -> str:
    target, state = course.folder("submitted", student, lab), "new"
    if target.exists():
        old, new = _contents(target), _contents(staged)
        if Path(TIMESTAMP) not in new:  # one that the instructor added is no difference
            old.pop(Path(TIMESTAMP), None)
        if old == new:
            return "unchanged"
        archive = course.private / "replaced" / lab.name / student
        archive.mkdir(parents=True, exist_ok=True)
        spare = next(p for k in itertools.count(1) if not (p := archive / str(k)).exists())
        shutil.move(target, spare)
        state = "replaced"
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(staged, target)
    return state

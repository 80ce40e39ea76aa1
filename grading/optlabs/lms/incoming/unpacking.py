"""Writing an upload into a student's folder. Work that it replaces is kept in private/replaced/."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.storage import digest
from optlabs.course.folder import Course
from optlabs.course.people.roster import Person
from optlabs.course.times import TIMESTAMP
from optlabs.lms.incoming.submissions import IncomingSubmission
from optlabs.submissions.files import ZIP_ERRORS


@dataclass(frozen=True)
class Upload:
    folder: Path  # a temporary one
    digest: str
    errors: list[str]  # a line for each file that could not be written


@contextmanager
def unpacked(course: Course, submission: IncomingSubmission) -> Iterator[Upload]:
    files, from_lms = submission.files or {}, submission.person.lms
    folder, errors = course.private / "incoming", []
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        for name, entry in files.items():
            # In an LMS's download a file of this name is the student's, and no record of the time.
            path = folder / (f"student-{name}" if from_lms and name.lower() == TIMESTAMP else name)
            try:
                data = entry.read()
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
            except ZIP_ERRORS as error:
                errors.append(f"{entry.path}: {getattr(error, 'strerror', None) or error}")
        yield Upload(folder, _digest(_contents(folder)), errors)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def install(
    course: Course, lab: Lab, student: str, upload: Upload, person: Person
) -> tuple[str, str]:
    """Returns "new", "replaced" or "unchanged", and a remark. `person` has the earlier digest."""
    target = course.folder("submitted", student, lab)
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(upload.folder, target)
        return "new", ""
    old, new, stamp = _contents(target), _contents(upload.folder), Path(TIMESTAMP)
    added_time = None if stamp in new else old.pop(stamp, None)  # the instructor's
    is_edited = bool(person.upload) and _digest(old) != person.upload
    if old == new or upload.digest == person.upload:
        remark = "The upload is unchanged, so your changes to it stay."
        return "unchanged", remark if is_edited and old != new else ""
    words = ["The work is replaced" + (", with your changes to it." if is_edited else ".")]
    if added_time and person.seconds_late is None:
        (upload.folder / stamp).write_bytes(added_time)
        words.append(f"Its {TIMESTAMP} stays, with any late penalty: check the time.")
    elif added_time or old.get(stamp) != new.get(stamp):
        words.append(f"Its {TIMESTAMP} went with it, so the late penalty may change.")
    spare = course.spare("replaced", lab.name, student)
    spare.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(target, spare)
    shutil.move(upload.folder, target)
    return "replaced", " ".join(words)


def _contents(folder: Path) -> dict[Path, bytes]:
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def _digest(contents: dict[Path, bytes]) -> str:
    """The same with and without subfolders, which one of Moodle's downloads loses."""
    return digest(*sorted(digest(path.name, data) for path, data in contents.items()))

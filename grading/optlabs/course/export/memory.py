"""The marks that were last exported or sent: private/exported/<lab>.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import read_json, write_file
from optlabs.course.export.scales import LmsScale
from optlabs.course.folder import Course

EXPORTED_FORMAT = 1
Parts = dict[str, str | float | None]  # what a mark is made of; changes.py names the keys


@dataclass(frozen=True)
class ExportedMark:
    points: float
    out_of: float
    shown: str  # as the LMS shows it
    parts: Parts
    is_gone: bool = False  # a later export has reported that the student has no mark


@dataclass
class Exported:
    marks: dict[str, ExportedMark] = field(default_factory=dict)  # by student
    out_of: float | None = None  # what the marks in the LMS were last scaled to
    # By student: the marks in the LMS that we have replaced or written. The last is ours.
    cells: dict[str, list[str]] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)  # by student: the last that we wrote


def load_exported(course: Course, lab: Lab) -> Exported:
    """Empty if the lab was never exported, or only by a release that kept no record."""
    path = _path(course, lab)
    if not path.exists():
        return Exported()
    data = read_json(path, EXPORTED_FORMAT)
    try:
        marks = {
            student: ExportedMark(**{**fields, "parts": dict(fields["parts"])})
            for student, fields in data["marks"].items()
        }
        cells = {student: [*map(str, texts)] for student, texts in data["cells"].items()}
        out_of = float(data["out_of"] or 0) or None
        return Exported(marks, out_of, cells, dict(data["comments"]))
    except (KeyError, TypeError, ValueError, AttributeError):
        raise UsageError(f"{path} is damaged: restore it from a backup, or delete it.") from None


def save_exported(course: Course, lab: Lab, exported: Exported) -> None:
    data = {"format": EXPORTED_FORMAT, **asdict(exported)}
    write_file(_path(course, lab), json.dumps(data, indent=1))


def lms_scale(course: Course, lab: Lab) -> LmsScale:
    """What the LMS shows: the lab's setting, or else the maximum that export was last given."""
    return course.settings.scales.get(lab.name) or LmsScale(load_exported(course, lab).out_of)


def remember_maximum(course: Course, lab: Lab, out_of: float | None) -> None:
    """Note what the marks in the LMS are scaled to, so that feedback pages show the same mark."""
    save_exported(course, lab, replace(load_exported(course, lab), out_of=out_of))


def remember_cells(
    course: Course,
    lab: Lab,
    cells: Mapping[str, Sequence[str]],
    comments: Mapping[str, str] | None = None,
) -> None:
    """Add to each student's `cells`, which tell our marks in the LMS from a colleague's."""
    exported = load_exported(course, lab)
    exported.comments.update(comments or {})
    for student, texts in cells.items():
        newest_first = reversed([*exported.cells.get(student, ()), *filter(None, texts)])
        exported.cells[student] = [*dict.fromkeys(newest_first)][::-1]
    save_exported(course, lab, exported)


def rename_exported(course: Course, old: str, new: str, lab: Lab | None = None) -> None:
    """Keep what was exported with a student or group whose id changes, in one lab or in all."""
    for each in [lab] if lab else course.labs.values():
        exported = load_exported(course, each)
        # In a merge, the mark of work that was set aside gives way to the other.
        stays = old in exported.marks and exported.marks[old].is_gone and new in exported.marks
        tables: list[dict[str, Any]] = [exported.marks, exported.cells, exported.comments]
        for table in (table for table in tables if old in table):
            moved = table.pop(old)
            table.update({} if stays else {new: moved})
        for student, mark in exported.marks.items():
            if mark.parts.get("group") == old:
                exported.marks[student] = replace(mark, parts={**mark.parts, "group": new})
        if exported.marks:
            save_exported(course, each, exported)


def _path(course: Course, lab: Lab) -> Path:
    return course.private / "exported" / f"{lab.name}.json"

"""The stored outcome of grading one submission: private/results/<lab>/<student>.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.results import Result
from optlabs.core.storage import require_format, write_file
from optlabs.course.folder import Course

RECORD_FORMAT = 1


@dataclass(frozen=True)
class Record:
    work: str  # digest of the submitted files
    paper: str  # digest of what they were graded on
    result: Result
    views: Mapping[str, str]  # HTML by function
    answers: Mapping[str, str]  # text by solution cell
    other_code: str
    rivals: Sequence[str]

    @property
    def points(self) -> dict[str, float]:
        """What each function was worth."""
        return {function: part.max_score for function, part in self.result.by_function().items()}


def _path(course: Course, lab: Lab, student: str) -> Path:
    return course.private / "results" / lab.name / f"{student}.json"


def load_record(course: Course, lab: Lab, student: str) -> Record | None:
    """None if there is none, or it is damaged: grading again restores it."""
    path = _path(course, lab, student)
    try:
        data = json.loads(path.read_bytes())
        require_format(data, RECORD_FORMAT, str(path))
        del data["format"]
        return Record(**{**data, "result": Result.from_json(data["result"])})
    except (FileNotFoundError, ValueError, TypeError, KeyError, AttributeError):
        return None


def save_record(course: Course, lab: Lab, student: str, record: Record) -> None:
    data = {"format": RECORD_FORMAT, **vars(record), "result": record.result.to_json()}
    write_file(_path(course, lab, student), json.dumps(data))


def drop_record(course: Course, lab: Lab, student: str) -> None:
    _path(course, lab, student).unlink(missing_ok=True)

"""The stored outcome of grading one submission: private/results/<lab>/<student>.json."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.model.results import Result
from optlabs.core.storage import digest, require_format, write_file
from optlabs.course.folder import Course
from optlabs.submissions.documents import QUESTION_ID
from optlabs.submissions.files import Files, read_files

RECORD_FORMAT = 1
MARKING_RULE = 3  # raised whenever a release marks the same faults differently
# The fields that have another name in the stored file.
_KEYS = {
    "spec_key": "paper",
    "competing_files": "rivals",
    "settings_digest": "terms",
    "attachments": "enclosed",
}
_FIELDS = {key: field for field, key in _KEYS.items()}


@dataclass(frozen=True)
class Record:
    """The fields with defaults are missing from results of 1.0.0."""

    work: str  # digest of the submitted files
    spec_key: str  # digest of what they were graded on
    result: Result
    views: Mapping[str, str]  # HTML by function
    answers: Mapping[str, str]  # text by solution cell
    other_code: str
    competing_files: Sequence[str]  # they hold other answers, and were not graded
    settings_digest: str = ""
    rule: int = 1
    answer_doubt: str = ""  # why a person must look for the written answer
    attachments: str = ""  # digest of the files that hold no code, such as a PDF with the answer
    revised: Sequence[str] = ()  # the cells that a resubmission has changed
    has_question: bool = True  # if it was worth no points, nobody looked for a misplaced answer

    @property
    def points(self) -> dict[str, float]:
        """What each function was worth."""
        return {function: part.max_score for function, part in self.result.by_function().items()}

    @property
    def scores(self) -> dict[str, float]:
        return {function: part.score for function, part in self.result.by_function().items()}

    @property
    def cells(self) -> dict[str, str]:
        """The answers as formgrader shows them. A doubt heads the written answer."""
        if not self.answer_doubt:
            return dict(self.answers)
        text = f"(optlabs: {self.answer_doubt})\n\n{self.answers.get(QUESTION_ID, '')}"
        return {**self.answers, QUESTION_ID: text.rstrip()}

    def matches_work(self, work: str, attachments: str) -> bool:
        """Whether it is the result of the work with these digests."""
        return self.work == work and attachments.startswith(self.attachments)

    def after(self, earlier: "Record | None") -> "Record":
        """This record as the successor of `earlier`, noting what new work has changed."""
        if earlier is None:
            return self
        revised = set(earlier.revised)
        if not earlier.matches_work(self.work, self.attachments):
            scores, before = self.scores, earlier.scores
            for name in (*scores, QUESTION_ID):
                is_same = name in self.answers and self.answers[name] == earlier.answers.get(name)
                if not is_same or scores.get(name) != before.get(name):
                    revised.add(name)
            if self.answer_doubt or not self.attachments.startswith(earlier.attachments):
                revised.add(QUESTION_ID)  # it may have changed outside its text
        return replace(self, revised=sorted(revised))


def read_work(folder: Path) -> tuple[Files, str]:
    """A submission's code, and the digest of its attachments.

    A release that looks at more files adds to the end of that digest. So the digest that an
    earlier release stored for the same work is the beginning of today's.
    """
    files = read_files(folder)
    attachments = digest(*files.unread, *_fingerprints(folder, files.unread))
    more: list[str | bytes] = [*files.checksums, *_fingerprints(folder, files.unopened)]
    return files, attachments + (digest(*more) if more else "")


def _fingerprints(folder: Path, names: Iterable[str]) -> Iterator[bytes]:
    for path in (folder / name for name in names):
        if os.path.isfile(path) and not path.is_symlink():  # noqa: PTH113 (it never raises)
            with path.open("rb") as file:
                yield hashlib.file_digest(file, "sha256").digest()


def load_record(course: Course, lab: Lab, student: str) -> Record | None:
    """None if there is none, or it is damaged: grading again restores it."""
    path = course.result(lab.name, student)
    try:
        data = json.loads(path.read_bytes())
        require_format(data, RECORD_FORMAT, str(path))
        fields = {_FIELDS.get(key, key): value for key, value in data.items() if key != "format"}
        return Record(**{**fields, "result": Result.from_json(data["result"])})
    except (FileNotFoundError, ValueError, TypeError, KeyError, AttributeError):
        return None


def save_record(course: Course, lab: Lab, student: str, record: Record) -> None:
    fields = {_KEYS.get(field, field): value for field, value in vars(record).items()}
    data = {"format": RECORD_FORMAT, **fields, "result": record.result.to_json()}
    write_file(course.result(lab.name, student), json.dumps(data))

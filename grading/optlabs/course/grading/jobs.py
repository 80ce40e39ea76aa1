"""Grading one submission of a class. A job carries all it needs, so it can run anywhere."""

import json
import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import optlabs
from optlabs.core.errors import GraderFault
from optlabs.core.labs import Lab, labs_in
from optlabs.core.model.results import Result
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.storage import digest, write_file
from optlabs.core.translation import ENGLISH, using_language
from optlabs.course.folder import Course
from optlabs.course.grading.records import MARKING_RULE, Record, read_work
from optlabs.course.grading.settings_digest import settings_digest
from optlabs.course.setup.packing import lab_files
from optlabs.reports.pages.feedback import function_views
from optlabs.submissions.answer_search import find_answer, handed_out
from optlabs.submissions.documents import QUESTION_ID
from optlabs.submissions.files import Files
from optlabs.submissions.finding import Submission
from optlabs.submissions.grade_files import grade_files


@dataclass(frozen=True)
class GradingSpec:
    """What a whole class is graded on."""

    name: str
    lab: Lab | None  # None where the course's files cannot be reached
    lab_files: dict[str, bytes]
    cases: bytes
    lab_names: tuple[str, ...]
    hidden: tuple[str, ...]  # the folders that student code must not read
    version: str = optlabs.__version__
    settings_digest: str = ""
    handed_out_text: frozenset[str] = frozenset()
    language: str = ENGLISH

    @classmethod
    def of(cls, course: Course, lab: Lab) -> "GradingSpec":
        outside = [each for each in course.layout.places() if not each.is_relative_to(course.root)]
        with using_language(language := course.settings.language):
            files = lab_files(lab)
        if lab.reference.is_file():  # its helpers stand in for a student's wrong ones
            files["reference.py"] = lab.solution().encode()
        return cls(
            name=lab.name,
            lab=lab,
            lab_files=files,
            cases=course.case_set(lab),
            lab_names=tuple(course.labs),
            hidden=tuple(map(str, [course.root, *outside])),
            settings_digest=settings_digest(course, lab),
            handed_out_text=handed_out(course.starter_documents(lab)),
            language=language,
        )

    @cached_property
    def key(self) -> str:
        """Changes with whatever could change a score or the wording of the feedback."""
        settings = self.version, self.settings_digest, self.language
        return digest(*settings, self.cases, *self.lab_files.values())

    def portable(self) -> "GradingSpec":
        return replace(self, lab=None)


@dataclass(frozen=True)
class Job:
    student: str
    files: Files
    spec: GradingSpec
    attachments: str = ""

    @classmethod
    def of(cls, student: str, folder: Path, spec: GradingSpec) -> "Job":
        files, attachments = read_work(folder)
        return cls(student, files, spec, attachments)


_opened: dict[str, tuple[Lab, CaseSet, object]] = {}


def _open(spec: GradingSpec) -> tuple[Lab, CaseSet]:
    """The lab and its case set, which a process prepares once."""
    if spec.version != optlabs.__version__:
        raise GraderFault(f"A worker has optlabs {optlabs.__version__}: install {spec.version}.")
    if spec.key not in _opened:
        lab, folder = spec.lab, None
        if lab is None:
            folder = tempfile.TemporaryDirectory(prefix="optlabs-")  # lives as long as the entry
            for name, data in spec.lab_files.items():
                write_file(Path(folder.name, spec.name, name), data)
            lab = labs_in(Path(folder.name))[spec.name]
        _opened.setdefault(spec.key, (lab, CaseSet.from_json(json.loads(spec.cases)), folder))
    return _opened[spec.key][:2]


def run_job(job: Job) -> Record:
    with using_language(job.spec.language):
        return _graded(job)


def _graded(job: Job) -> Record:
    lab, case_set = _open(job.spec)
    hidden = job.spec.hidden if job.spec.lab else (*job.spec.hidden, str(lab.folders[0]))
    result, submission = grade_files(lab, job.files, case_set, job.spec.lab_names, hidden)
    answers, other_code = _answers(lab, submission) if submission else ({}, "")
    answer = find_answer(lab, job.files, submission, result, job.spec.handed_out_text)
    if answer.text:
        answers[QUESTION_ID] = answer.text
    return Record(
        work=job.files.digest(),
        spec_key=job.spec.key,
        result=Result.from_json(result.to_json()),  # without the runs behind it
        views=function_views(lab, result),
        answers=answers,
        other_code=other_code,
        competing_files=submission.rivals if submission else (),
        settings_digest=job.spec.settings_digest,
        rule=MARKING_RULE,
        attachments=job.attachments,
        answer_doubt=answer.doubt,
        has_question=bool(lab.about["question_points"]),
    )


def _answers(lab: Lab, submission: Submission) -> tuple[dict[str, str], str]:
    """The text for each function's cell, and the student's code that belongs in none."""
    document = submission.document
    answers = {name: text for name, text in document.attempts.items() if name in lab.points}
    rest = document.code
    for name in lab.points.keys() & document.definitions.keys():
        before, _, after = rest.rpartition(document.definitions[name])
        rest = f"{before.rstrip()}\n\n{after.lstrip()}"
    helpers = (f"# {name}\n{source}" for name, source in submission.program.helpers.items())
    return answers, "\n\n".join([rest.strip(), *helpers]).strip()

"""From a submission's files to its result."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from optlabs.core.exam import Exam
from optlabs.core.labs import Lab
from optlabs.core.results import Result
from optlabs.sandbox.grading import grade_program, unreadable
from optlabs.submissions.files import Files, Unreadable
from optlabs.submissions.finding import Submission, find_submission


def grade_files(
    lab: Lab, files: Files, exam: Exam, lab_names: Collection[str], hidden: Sequence[str] = ()
) -> tuple[Result, Submission | None]:
    """The result, and the answers that it is based on if any could be read."""
    try:
        submission = find_submission(files, lab, lab_names)
    except Unreadable as error:
        return unreadable(lab, str(error)), None
    result = grade_program(lab, submission.program, exam, hidden=hidden)
    return replace(result, notes=submission.notes + result.notes), submission

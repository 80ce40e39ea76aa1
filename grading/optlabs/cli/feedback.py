"""optlabs feedback"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from optlabs.cli import options
from optlabs.core.errors import UsageError
from optlabs.core.labs import choose
from optlabs.core.model.transcripts import printable
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.folder import Course
from optlabs.course.grading.publishing import current_pages
from optlabs.course.lock import locked
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.roster import load_roster
from optlabs.lms.feedback_zip import feedback_zip, why_unreachable
from optlabs.lms.moodle.uploads import MARKS_FIRST

_UPLOAD = {
    "moodle": f'In Moodle choose "Upload multiple feedback files in a zip". {MARKS_FIRST}',
    "canvas": 'In Canvas choose "Re-upload submissions".',
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("lab", metavar="LAB")
    options.course(parser, required=True)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip")


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".zip")
    course = Course.open(arguments.course)
    lab = choose(course.labs, arguments.lab)
    with locked(course.root), CourseGradebook(course) as gradebook:
        current, roster = current_pages(course, lab, gradebook), load_roster(course, lab)
        pages = {mark.work: page for mark, page in current if page}
        data, unreachable = feedback_zip(lab, pages, roster)
    lines = [f"Left out: {mark.student}. {mark.why_blank}" for mark, page in current if not page]
    lines += [
        f"Left out: {student}. {why_unreachable(roster.get(student))}. The page is {pages[student]}"
        for student in unreachable
    ]
    if unmarked := len({mark.work for mark, page in current if page and mark.awaiting_marks}):
        lines.append(f"Pages which say that the written answer is not marked yet: {unmarked}.")
    for line in lines:
        print(printable(line))
    if not pages:
        raise UsageError(f"There are no current pages: run `optlabs grade {lab.name}` first.")
    if len(unreachable) == len(pages):
        raise UsageError("The LMS could hand out none of the pages: send them yourself.")
    write_file(arguments.out, data)
    for lms in sorted({person.lms for person in roster.values()} & _UPLOAD.keys()):
        print(_UPLOAD[lms])
    print(printable(f"Wrote {arguments.out}. Pages: {len(pages) - len(unreachable)}."))
    return 0

"""optlabs feedback"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import print_lines
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.export.changes import mark_changes
from optlabs.course.export.memory import lms_scale
from optlabs.course.folder import Course
from optlabs.course.grading.publishing import current_pages, feedback_text
from optlabs.course.lock import locked
from optlabs.course.marks import Mark
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.roster import Roster, load_roster
from optlabs.course.times import TIMESTAMP
from optlabs.lms.feedback_zip import canvas_suffix, feedback_zip
from optlabs.lms.moodle.uploads import MARKS_FIRST
from optlabs.lms.sheets.maximum import how_to_scale

_UPLOAD = {
    "moodle": 'In Moodle choose "Upload feedback files in a zip" (in Russian, "Загрузить '
    f'несколько файлов с отзывами в ZIP-архиве"). {MARKS_FIRST}',
    "canvas": 'In Canvas choose "Re-upload submissions". Canvas renames the feedback to the name '
    "of the student's own file, so each gets it in that type of file.",
}


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    options.course(parser, required=True)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip to write")


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".zip")
    course = Course.open(arguments.course)
    lab = choose(course.labs, arguments.lab)
    with locked(course.root), CourseGradebook(course) as gradebook:
        current, roster = current_pages(course, lab, gradebook), _roster(course, lab)
        pages = {mark.work: page for mark, page in current if page}
        on_canvas = {work for work, person in roster.items() if person.lms == "canvas"}
        texts = {m.work: feedback_text(course, lab, m) for m, _ in current if m.work in on_canvas}
        data, unreachable = feedback_zip(lab, pages, roster, texts)
        differences = _differences(course, lab, [mark for mark, _ in current])
    lines = [f"Left out: {mark.student}. {mark.why_blank}" for mark, page in current if not page]
    lines += [f"Left out: {s}. {why}. The page is {pages[s]}" for s, why in unreachable.items()]
    lines += [
        f"Tell {work} to rename the feedback file to feedback.html: Canvas gives it the name "
        "of their own upload, whose type cannot hold the page or is not known."
        for work in pages
        if work in on_canvas and work not in unreachable and not canvas_suffix(roster[work])
    ]
    if unmarked := len({mark.work for mark, page in current if page and mark.awaiting_marks}):
        lines.append(f"Pages which say that the written answer is not marked yet: {unmarked}.")
    print_lines([*lines, *differences])
    if not pages:
        raise UsageError(f"There are no current pages: run `optlabs grade {lab.name}` first.")
    if len(unreachable) == len(pages):
        raise UsageError("The LMS cannot hand out any of the pages: send them yourself.")
    write_file(arguments.out, data)
    for lms in sorted({person.lms for person in roster.values()} & _UPLOAD.keys()):
        print(_UPLOAD[lms])
    print_lines([f"Wrote {arguments.out}. Pages: {len(pages) - len(unreachable)}."])
    return 0


def _roster(course: Course, lab: Lab) -> Roster:
    """Earlier releases did not note the name of a Canvas upload. A folder of one file shows it."""
    roster = load_roster(course, lab)
    for work, folder in course.submissions(lab).items():
        if (person := roster.get(work)) and person.attachment and not person.attachment_name:
            names = [path.name for path in folder.iterdir() if path.name != TIMESTAMP]
            roster[work] = replace(person, attachment_name=names[0] if len(names) == 1 else "")
    return roster


def _differences(course: Course, lab: Lab, marks: list[Mark]) -> list[str]:
    """Why the pages may lead with another mark than the LMS shows."""
    lines = []
    changes = mark_changes(course, lab, marks)
    if changed := [change for change in changes if change.new not in (None, change.old)]:
        lines.append(
            f"Pages whose mark has changed since the last export: {len(changed)}. "
            "Export the marks again, so that the LMS shows the same."
        )
    shown = lms_scale(course, lab)
    maxima = {(shown.out_of or m.out_of, m.person.maximum) for m in marks if not shown.grades}
    return lines + [
        f"The pages show marks out of {ours:g}, but Moodle's maximum was {theirs:g} at the import. "
        f"If it still is, {how_to_scale(lab, theirs)}. Then write the feedback again."
        for ours, theirs in maxima
        if theirs and ours != theirs
    ]

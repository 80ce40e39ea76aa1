"""optlabs export"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from optlabs.cli import options
from optlabs.core.errors import UsageError
from optlabs.core.labs import choose
from optlabs.core.model.transcripts import printable
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.folder import Course
from optlabs.course.lock import locked
from optlabs.course.marks import Mark, lab_marks
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.roster import identities
from optlabs.lms.incoming.submissions import deadline_remarks
from optlabs.lms.moodle.uploads import decimal_mark, prepare_upload
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.filling import GRADE_HEADERS, belongs, fill
from optlabs.lms.sheets.new_gradebooks import new_table
from optlabs.lms.sheets.sheet import read_sheet
from optlabs.reports.pages.overview import attention_lines

Marks = dict[str, list[Mark]]  # by lab


def add_arguments(parser: ArgumentParser) -> None:
    options.course(parser, required=True)
    options.labs(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the CSV to write")
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--format", choices=("plain", "canvas", "moodle"), default="plain")
    shape.add_argument("--into", type=Path, metavar="SHEET", help="fill in a copy of this sheet")
    parser.add_argument("--column", metavar="HEADER", help="the sheet's column for the one lab")
    parser.add_argument(
        "--decimal", choices=(".", ","), metavar="MARK", help="default: the sheet's"
    )
    parser.add_argument(
        "--out-of", type=options.points, metavar="N", help="scale each lab to N points"
    )
    parser.add_argument("--comments", action="store_true", help="explain the marks in a worksheet")


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".csv", ".tsv", ".txt")
    if arguments.into and arguments.into.resolve() == arguments.out.resolve():
        raise UsageError("--out would replace the sheet itself: give it another name.")
    if arguments.comments and not arguments.into:
        raise UsageError("--comments goes with --into and Moodle's grading worksheet.")
    course = Course.open(arguments.course)
    marks = _marks(course, arguments)
    if not any(mark.score is not None for group in marks.values() for mark in group):
        _tell([line for name, group in marks.items() for line in _gaps(course, name, group)])
        raise UsageError("There are no current scores to export: run `optlabs grade` first.")
    if arguments.column and not (arguments.into and len(marks) == 1):
        raise UsageError("--column goes with --into and a single --lab.")
    data, lines = (_filled_sheet if arguments.into else _new_table)(course, marks, arguments)
    write_file(arguments.out, data)
    _tell([*lines, f"Wrote {arguments.out}"])
    return 0


def _tell(lines: list[str]) -> None:
    for line in lines:
        print(printable(line))


def _marks(course: Course, arguments: Namespace) -> Marks:
    """With the email that any lab's worksheet gave."""
    labs = [choose(course.labs, name) for name in dict.fromkeys(arguments.lab or course.labs)]
    with locked(course.root), CourseGradebook(course) as gradebook:
        marks = {lab.name: lab_marks(course, lab, gradebook, arguments.out_of) for lab in labs}
        emails = {
            student: person.email for student, _, person in identities(course) if person.email
        }
    return {
        name: [replace(mark, email=mark.email or emails.get(mark.student, "")) for mark in group]
        for name, group in marks.items()
        if group
    }


def _filled_sheet(course: Course, marks: Marks, arguments: Namespace) -> tuple[bytes, list[str]]:
    names = {
        word for group in marks.values() for mark in group for word in mark.person.name.split()
    }
    sheet = read_sheet(arguments.into, {*names, *GRADE_HEADERS, arguments.column or ""})
    worksheet, decimal = Worksheet(sheet), decimal_mark(sheet, arguments.decimal)
    if worksheet.rows and len(marks) > 1:
        marks = {name: group for name, group in marks.items() if belongs(worksheet, group)}
        if len(marks) != 1:
            raise UsageError("Cannot tell which lab this worksheet is for: add --lab.")
    lines, written = [], {}
    for name, group in marks.items():
        lab, alone, is_scaled = course.labs[name], len(marks) == 1, bool(arguments.out_of)
        filled = fill(sheet, lab, group, arguments.column, alone, decimal, is_scaled)
        lines += _gaps(course, name, group)
        if (due := course.settings.due.get(name)) and not worksheet.zones_that_fit(due):
            lines += deadline_remarks(worksheet, due)
        lines += [f'{name}: {filled.count} marks in "{filled.column}".', *filled.warnings]
        written[filled.column] = filled.marks
    if not any(written.values()):
        _tell(lines)
        raise UsageError(f"No mark went into {arguments.into}: check that it is this class's.")
    lines += prepare_upload(sheet, written, decimal, arguments.comments)
    return sheet.to_bytes(), lines


def _new_table(course: Course, marks: Marks, arguments: Namespace) -> tuple[bytes, list[str]]:
    shape, sets_points = arguments.format, bool(arguments.out_of)
    lines = [line for name, group in marks.items() for line in _gaps(course, name, group)]
    lines += _strangers(shape, [mark for group in marks.values() for mark in group])
    if shape == "canvas" and sets_points:
        lines.append(f"Canvas will set each assignment's points to {arguments.out_of:g}.")
    return new_table(shape, marks, arguments.decimal or ".", sets_points), lines


def _gaps(course: Course, lab: str, marks: list[Mark]) -> list[str]:
    lines = [f"Left blank: {m.student} in {lab}. {m.why_blank}" for m in marks if m.score is None]
    lines += [
        f"Attention in {lab}: {line} ({', '.join(students)})"
        for students, line in attention_lines((mark.student, mark.attention) for mark in marks)
    ]
    lines += [f"Left out: {name}. {why}" for name, why in course.misnamed(course.labs[lab]).items()]
    if unmarked := sum(mark.awaiting_marks for mark in marks):
        lines.append(
            f"Written answers to {lab} that are not marked yet, and count as 0: {unmarked}."
        )
    return lines


def _strangers(shape: str, marks: list[Mark]) -> list[str]:
    """Warnings about rows that the LMS is likely to refuse."""
    lines = {
        f"Unmatched: {shape.title()} will not know {mark.student}. Use --into with its own sheet."
        for mark in marks
        if shape != "plain" and mark.person.lms and not mark.email
        if not (shape == mark.person.lms == "canvas" and mark.person.number)
    }
    if shape == "moodle" and any((mark.score or 0) > 100 for mark in marks):
        lines.add("Moodle refuses marks above 100 unless the site allows them: try --out-of 100.")
    return sorted(lines)

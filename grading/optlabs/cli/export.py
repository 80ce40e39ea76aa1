"""optlabs export"""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import print_lines
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.export.changes import mark_changes, remember_export, with_lms_mark
from optlabs.course.export.memory import load_exported, remember_cells, remember_maximum
from optlabs.course.export.scales import LmsScale
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.lock import is_writable, locked
from optlabs.course.marks import Mark, lab_marks
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.people.roster import identities
from optlabs.lms.moodle.due_dates import DueDate
from optlabs.lms.moodle.uploads import decimal_mark, prepare_upload
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.filling import GRADE_HEADERS, Filled, belongs, fill, sheet_lms
from optlabs.lms.sheets.new_gradebooks import new_table
from optlabs.lms.sheets.numbers import grade_of
from optlabs.lms.sheets.sheet import read_sheet
from optlabs.lms.upload_notes import canvas_notes, late_penalty_notes
from optlabs.reports.pages.overview import attention_lines

Marks = dict[str, list[Mark]]  # by lab


@dataclass
class _ExportFile:
    data: bytes
    lms: str  # "moodle" or "canvas"; empty for a plain table, or a sheet of the instructor's own
    lines: list[str]
    filled: dict[str, Filled] = field(default_factory=dict)  # by lab; empty for a new table
    has_comments: bool = False


def add_arguments(parser: ArgumentParser) -> None:
    options.course(parser, required=True)
    options.labs(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the CSV to write")
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument(
        "--format",
        choices=("plain", "canvas", "moodle"),
        default="plain",
        help="write a new table of this kind; default: plain",
    )
    shape.add_argument("--into", type=Path, metavar="SHEET", help="fill in a copy of this sheet")
    parser.add_argument("--column", metavar="HEADER", help="the column to fill; needs a single lab")
    parser.add_argument(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal separator, . or ,; default: as in the sheet, or else a point",
    )
    parser.add_argument(
        "--out-of",
        type=options.points,
        metavar="N",
        help="scale each lab to N points; default: the lab's `out_of` or `scale`",
    )
    parser.add_argument(
        "--comments", action="store_true", help="add comments to a Moodle worksheet"
    )


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".csv", ".tsv", ".txt")
    if arguments.into and arguments.into.resolve() == arguments.out.resolve():
        raise UsageError("--out would replace the sheet itself: give it another name.")
    if arguments.comments and not arguments.into:
        raise UsageError("--comments goes with --into and Moodle's grading worksheet.")
    course = Course.open(arguments.course)
    with locked(course.root) if is_writable(course.root) else nullcontext():
        _export(course, arguments)
    return 0


def _export(course: Course, arguments: Namespace) -> None:
    every_lab = _marks(course, arguments)
    marks = {name: group for name, group in every_lab.items() if group}
    if not any(mark.score is not None for group in marks.values() for mark in group):
        print_lines(
            [line for name, group in every_lab.items() for line in _review(course, name, group)]
        )
        raise UsageError("There are no current scores to export: run `optlabs grade` first.")
    if arguments.column and not (arguments.into and len(marks) == 1):
        raise UsageError("--column goes with --into and a single --lab.")
    output = (_filled_sheet if arguments.into else _new_table)(course, marks, arguments)
    # A lab that has no work left is reviewed too, since its marks may have been exported before.
    labs = {
        name: group
        for name, group in every_lab.items()
        if not (arguments.into and group) or name in output.filled
    }
    lines = [line for name, group in labs.items() for line in _review(course, name, group)]
    if arguments.into and not any(filled.students for filled in output.filled.values()):
        print_lines([*lines, *output.lines])
        raise UsageError(f"No mark went into {arguments.into}: check that it lists this class.")
    write_file(arguments.out, output.data)
    lines += output.lines
    try:
        for name, group in labs.items():
            lines += _remember(course, course.labs[name], group, output, arguments.out_of)
    except OSError as error:
        lines.append(
            f"These marks cannot be remembered, because nothing can be written to the course "
            f"({error.strerror}). Later changes will not be compared with this export."
        )
    print_lines([*lines, f"Wrote {arguments.out}"])


def _marks(course: Course, arguments: Namespace) -> Marks:
    """On the scale that is asked for, and with the email that any lab's worksheet gave."""
    emails = {student: person.email for student, _, person in identities(course) if person.email}
    marks = {}
    with CourseGradebook(course) as gradebook:
        for lab in (choose(course.labs, name) for name in arguments.lab or course.labs):
            scale = LmsScale(arguments.out_of) or course.settings.scales.get(lab.name, LmsScale())
            marks[lab.name] = [
                replace(with_lms_mark(m, scale), email=m.email or emails.get(m.student, ""))
                for m in lab_marks(course, lab, gradebook, scale.out_of)
            ]
    return marks


def _filled_sheet(course: Course, marks: Marks, arguments: Namespace) -> _ExportFile:
    words = {*GRADE_HEADERS, arguments.column or ""}
    for name, group in marks.items():
        words |= {name, course.labs[name].title}
        words |= {word for mark in group for word in (mark.student, *mark.person.name.split())}
    sheet = read_sheet(arguments.into, words)
    worksheet, decimal = Worksheet(sheet), decimal_mark(sheet, arguments.decimal)
    if worksheet.rows and len(marks) > 1:
        marks = {name: group for name, group in marks.items() if belongs(worksheet, group)}
        if len(marks) != 1:
            raise UsageError("Cannot tell which lab this worksheet is for: add --lab.")
    lines, labs, lms = [], {}, sheet_lms(sheet, worksheet)
    for name, group in marks.items():
        lab, alone = course.labs[name], len(marks) == 1
        filled = fill(sheet, lab, group, arguments.column, alone, decimal, course)
        due = DueDate(worksheet.rows, course.settings.due.get(name))
        if due.differs:
            lines += due.remarks()
        title = sheet.header[filled.column]
        lines += [f'{name}: {len(filled.marks)} marks in "{title}".', *filled.warnings]
        labs[name] = filled
    written = {filled.column: filled.marks for filled in labs.values()}
    if any(filled.students for filled in labs.values()):
        lines += late_penalty_notes(lms, [m for each in written.values() for m in each.values()])
        if lms == "canvas":
            lines += canvas_notes(sheet, [*written])
        own = {
            c for name in labs for c in load_exported(course, course.labs[name]).comments.values()
        }
        lines += prepare_upload(sheet, written, decimal, arguments.comments, own)
    has_comments = arguments.comments and "comments" in Worksheet(sheet).columns
    return _ExportFile(sheet.to_bytes(), lms, lines, labs, has_comments)


def _new_table(course: Course, marks: Marks, arguments: Namespace) -> _ExportFile:
    shape, sets_points = arguments.format, bool(arguments.out_of)
    everyone = [mark for group in marks.values() for mark in group]
    lines = [*_refused_rows(shape, everyone), *late_penalty_notes(shape, everyone)]
    if shape == "moodle" and any((m.score or 0) > 100 and not grade_of(m) for m in everyone):
        lines.append(
            "Moodle refuses marks above 100 unless the site allows them: try --out-of 100."
        )
    if shape == "canvas" and sets_points:
        lines.append(f"Canvas will set each assignment's points to {arguments.out_of:g}.")
    data = new_table(shape, marks, arguments.decimal or ".", sets_points)
    return _ExportFile(data, "" if shape == "plain" else shape, lines)


def _review(course: Course, lab: str, marks: list[Mark]) -> list[str]:
    """What the instructor should know about a lab's marks, whatever file they go into."""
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
    changes = mark_changes(course, course.labs[lab], marks)
    return lines + [f"Changed in {lab} since the last export: {change}" for change in changes]


def _remember(
    course: Course, lab: Lab, marks: list[Mark], output: _ExportFile, out_of: float | None
) -> list[str]:
    """Store what was exported. Returns warnings if feedback pages may now show another mark."""
    filled, earlier, lines = output.filled.get(lab.name), load_exported(course, lab), []
    if not (marks or earlier.marks):
        return []
    if setting := course.settings.scales.get(lab.name):
        if out_of and setting != LmsScale(out_of):
            lines.append(
                f"--out-of applies to this file only. The feedback pages of {lab.name} follow "
                f"its `out_of` or `scale` in {SETTINGS}: change that if the LMS differs."
            )
    elif marks and (out_of or output.lms) and out_of != earlier.out_of:
        remember_maximum(course, lab, out_of)
        if earlier.marks:
            lines.append(
                f"The marks of {lab.name} are now out of {marks[0].out_of:g}, unlike those of an "
                "earlier export. Run `optlabs feedback` again, so that the pages show them."
            )
    remember_export(course, lab, marks, filled.students if filled else {m.student for m in marks})
    if filled and output.lms:
        comments = {m.student: m.remark for m in filled.marks.values() if output.has_comments}
        remember_cells(course, lab, filled.cells, comments)
    return lines


def _refused_rows(shape: str, marks: list[Mark]) -> list[str]:
    """Warnings about the students whom the LMS is unlikely to recognise in a new table."""
    lines = {
        f"Unmatched: {shape.title()} will not know {mark.student}. Use --into with its own sheet."
        for mark in marks
        if shape != "plain" and mark.person.lms and not mark.email
        if not (shape == mark.person.lms == "canvas" and mark.person.number)
    }
    return sorted(lines)

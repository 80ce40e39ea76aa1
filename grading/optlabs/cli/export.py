"""optlabs export"""

from argparse import Namespace

from optlabs.core.errors import UsageError
from optlabs.core.labs import choose
from optlabs.core.storage import require_suffix, write_file
from optlabs.core.transcripts import printable
from optlabs.course.folder import Course
from optlabs.course.gradebook import Ledger
from optlabs.lms.filling import GRADE_HEADERS, fill
from optlabs.lms.marks import Mark, lab_marks
from optlabs.lms.sheets import read_sheet
from optlabs.lms.tables import new_table


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".csv", ".tsv", ".txt")
    if arguments.into and arguments.into.resolve() == arguments.out.resolve():
        raise UsageError("--out would replace the sheet itself: give it another name.")
    course = Course.open(arguments.course)
    labs = [choose(course.labs, name) for name in dict.fromkeys(arguments.lab or course.labs)]
    with Ledger(course) as ledger:
        marks = {lab.name: lab_marks(course, lab, ledger, arguments.out_of) for lab in labs}
    marks = {name: group for name, group in marks.items() if group}
    if not any(mark.score is not None for group in marks.values() for mark in group):
        raise UsageError("There are no current scores to export: run `optlabs grade` first.")
    if arguments.column and not (arguments.into and len(marks) == 1):
        raise UsageError("--column goes with --into and a single --lab.")
    warnings = [line for name, group in marks.items() for line in _gaps(name, group)]
    for lab in labs:
        warnings += [f"Left out: {name}. {why}" for name, why in course.misnamed(lab).items()]
    if arguments.into:
        names = {word for g in marks.values() for mark in g for word in mark.person.name.split()}
        sheet = read_sheet(arguments.into, {*names, *GRADE_HEADERS, arguments.column or ""})
        decimal = arguments.decimal or sheet.decimal
        for name, group in marks.items():
            filled = fill(
                sheet, course.labs[name], group, arguments.column, len(marks) == 1, decimal
            )
            warnings += [f'{name}: {filled.count} marks in "{filled.column}".', *filled.warnings]
        write_file(arguments.out, sheet.to_bytes())
    else:
        warnings += _strangers(arguments.format, [m for group in marks.values() for m in group])
        write_file(arguments.out, new_table(arguments.format, marks, arguments.decimal or "."))
    for line in (*warnings, f"Wrote {arguments.out}"):
        print(printable(line))
    return 0


def _gaps(lab: str, marks: list[Mark]) -> list[str]:
    lines = [
        f"Left blank: {mark.student} is not graded as things stand. Run `optlabs grade {lab}`."
        for mark in marks
        if mark.score is None
    ]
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

"""The commands that trade files with an LMS."""

from pathlib import Path

from optlabs.cli.arguments.parts import (
    Commands,
    command,
    course,
    labs,
    points,
)


def add(commands: Commands) -> None:
    sub = command(
        commands, "import", "take a Moodle or Canvas download, or a folder, into a course", "bring"
    )
    sub.add_argument("lab", metavar="LAB")
    sub.add_argument("source", type=Path, metavar="SOURCE", help="a zip or a folder")
    course(sub, required=True)
    sub.add_argument(
        "--sheet",
        type=Path,
        metavar="FILE",
        help="Moodle's grading worksheet, for emails, groups, lateness and drafts; "
        "or Canvas's export of a group set",
    )
    sub.add_argument("--drafts", action="store_true", help="mark work that was not submitted too")

    sub = command(
        commands, "export", "write the scores as CSV, or fill in a sheet from Moodle or Canvas"
    )
    course(sub, required=True)
    labs(sub)
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the CSV to write")
    shape = sub.add_mutually_exclusive_group()
    shape.add_argument("--format", choices=("plain", "canvas", "moodle"), default="plain")
    shape.add_argument("--into", type=Path, metavar="SHEET", help="fill in a copy of this sheet")
    sub.add_argument("--column", metavar="HEADER", help="the sheet's column for the one lab")
    sub.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="default: the sheet's")
    sub.add_argument("--out-of", type=points, metavar="N", help="scale each lab to N points")
    sub.add_argument("--comments", action="store_true", help="explain the marks in a worksheet")

    sub = command(commands, "feedback", "write the feedback pages as a zip for Moodle or Canvas")
    sub.add_argument("lab", metavar="LAB")
    course(sub, required=True)
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip")

    sub = command(commands, "gradescope", "write a Gradescope autograder zip for a lab")
    sub.add_argument("lab", metavar="LAB")
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip")
    course(sub)

"""optlabs import"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from optlabs.cli import options
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose
from optlabs.core.model.transcripts import printable
from optlabs.course.folder import Course
from optlabs.lms.incoming.importing import Imported, import_download


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    parser.add_argument("source", type=Path, metavar="SOURCE", help="a zip or a folder")
    options.course(parser, required=True)
    parser.add_argument(
        "--sheet",
        type=Path,
        metavar="FILE",
        help="Moodle's grading worksheet, for emails, groups, lateness and drafts; "
        "or Canvas's export of a group set, which gives only the groups",
    )
    add_import_options(parser)


def add_import_options(parser: ArgumentParser) -> None:
    """`optlabs sync` has these too."""
    drafts = "also grade drafts, which the student has not submitted"
    regroup = "give each group's work to its current members, not to those at its first import"
    parser.add_argument("--drafts", action="store_true", help=drafts)
    parser.add_argument("--regroup", action="store_true", help=regroup)


def run(arguments: Namespace) -> int:
    if arguments.drafts and not arguments.sheet:
        raise UsageError("--drafts goes with --sheet: only the worksheet shows what is a draft.")
    if arguments.regroup and not arguments.sheet:
        raise UsageError("--regroup goes with --sheet: only the sheet shows who is in a group.")
    course = Course.open(arguments.course)
    lab = choose(course.labs, arguments.lab)
    outcome = import_download(
        course, lab, arguments.source, arguments.sheet, arguments.drafts, arguments.regroup
    )
    print_outcome(course, lab, outcome)
    print(f"Next: optlabs grade {lab.name} --course {arguments.course}")
    return 0


def print_outcome(course: Course, lab: Lab, outcome: Imported) -> None:
    for line in (*(f"Skipped {reason}" for reason in outcome.skipped), *outcome.remarks):
        print(printable(line))
    if outcome.late:
        print(printable(f"Marked late by the LMS, which gives no time: {', '.join(outcome.late)}"))
    counts = Counter(outcome.states.values())
    print(f"{counts['new']} new, {counts['replaced']} replaced, {counts['unchanged']} unchanged.")
    if counts["replaced"]:
        print(f"The replaced work is kept in {course.private / 'replaced' / lab.name}")

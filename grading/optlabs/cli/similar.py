"""optlabs similar"""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import print_table, warn
from optlabs.core.labs import choose
from optlabs.core.model.transcripts import printable
from optlabs.course.folder import Course
from optlabs.course.lock import is_writable
from optlabs.similar.evidence import Overlap
from optlabs.similar.gathering import compare_class
from optlabs.similar.page import write_page

ROWS = 20


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    options.course(parser, required=True)
    parser.add_argument(
        "--earlier",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="also compare with an earlier course or folder of submissions; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print only the lists, as JSON")


def run(arguments: Namespace) -> int:
    course = Course.open(arguments.course)
    findings = compare_class(course, choose(course.labs, arguments.lab), arguments.earlier)
    page = write_page(course, findings) if is_writable(course.root) else None
    if arguments.json:
        print(json.dumps(findings.to_json(), indent=1))
        return 0
    for name, why in findings.skipped.items():
        warn(printable(f"{name} was not compared. {why}"))
    print(f"Submissions compared: {len(findings.works)}")
    _print_list("Pairs that look alike", findings.pairs)
    if findings.near_misses:
        _print_list("Near misses, with weaker evidence", findings.near_misses)
    _print_list("Close to the reference solution", findings.like_reference)
    where = page or "the course is read-only, so run this on a copy to get that page."
    print(f"\nSimilar work is not proof of copying. Read the work side by side: {where}")
    return 0


def _print_list(title: str, matches: Sequence[Overlap]) -> None:
    print(f"\n{title}: {len(matches) or 'none'}")
    rows = [
        (
            printable(" and ".join(work.name for work in match.works)),
            ", ".join(match.kinds),
            round(match.bits),
            f"{match.share:.0%}",
        )
        for match in matches[:ROWS]
    ]
    if rows:
        print_table([("work", "alike in", "strength", "code in common"), *rows], left=2)
    if len(matches) > ROWS:
        print(f"... and {len(matches) - ROWS} more on the page")

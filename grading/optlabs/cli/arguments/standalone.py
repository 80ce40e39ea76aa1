"""The commands that need no course."""

from pathlib import Path

from optlabs.cli.arguments.parts import (
    Commands,
    command,
    course,
    jobs,
    labs,
    positive,
    submission,
)


def add(commands: Commands) -> None:
    sub = command(commands, "demo", "make a course, grade a synthetic class, and write the reports")
    sub.add_argument("folder", type=Path, metavar="DIR", nargs="?", default=Path("optlabs-demo"))
    labs(sub)

    sub = command(
        commands, "check", "grade one submission; exit 0 on full marks, 1 on less, 2 on trouble"
    )
    submission(sub)
    sub.add_argument("--seed", type=int, default=0, metavar="N", help="draw other problems")
    sub.add_argument("--json", action="store_true", help="print only the result, as JSON")
    sub.add_argument("--html", type=Path, metavar="FILE", help="also write the feedback page")

    sub = command(
        commands, "report", "write the lab report: experiments run on a submission's own code"
    )
    submission(sub)
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the HTML page")
    sub.add_argument("--variant", metavar="ID", help="use this student's own problems")

    sub = command(commands, "kit", "write the students' starter folder")
    sub.add_argument("folder", type=Path, metavar="DIR")
    labs(sub)
    course(sub)

    sub = command(commands, "audit", "measure the checks on right variants and known mistakes")
    labs(sub)
    sub.add_argument("--seeds", type=positive, default=1, metavar="N", help="default: 1")
    sub.add_argument("--function", action="append", help="only this function; may be repeated")
    sub.add_argument("--mutants", action="store_true", help="try mechanical mutants instead")
    sub.add_argument("--right", action="store_true", help="grade the right variants only")
    sub.add_argument("--quick", action="store_true", help="grade a mistake's own function only")
    sub.add_argument("--verbose", action="store_true", help="also list lesser findings")
    course(sub)
    jobs(sub)

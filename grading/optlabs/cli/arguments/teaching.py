"""The commands that keep a course."""

from pathlib import Path

from optlabs.cli.arguments.parts import (
    Commands,
    command,
    course,
    jobs,
    labs,
)


def add(commands: Commands) -> None:
    sub = command(
        commands, "init", "write an nbgrader course, or bring one in line with its settings"
    )
    sub.add_argument("folder", type=Path, metavar="DIR")
    labs(sub)

    sub = command(commands, "grade", "grade a lab's submissions into the gradebook, with feedback")
    sub.add_argument("lab", metavar="LAB")
    course(sub, required=True)
    jobs(sub)
    sub.add_argument("--scheduler", metavar="ADDRESS", help="grade on this Dask cluster")
    sub.add_argument("--force", action="store_true", help="also regrade unchanged work")

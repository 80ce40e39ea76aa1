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

    sub = command(commands, "status", "say where each lab stands, and what needs you")
    course(sub, required=True)

    sub = command(commands, "student", "rename, merge or drop a student")
    actions = sub.add_subparsers(dest="action", metavar="ACTION", required=True)
    for action, summary in (
        ("rename", "give a student a new id"),
        ("merge", "give all work and marks of OLD to NEW, who is the same student"),
    ):
        sub = command(actions, action, summary, module="student")
        sub.add_argument("student", metavar="OLD")
        sub.add_argument("new", metavar="NEW")
        course(sub, required=True)
    sub = command(actions, "drop", "set a student's work and marks aside", module="student")
    sub.add_argument("student", metavar="ID")
    sub.add_argument("--lab", help="only those of this lab; the student stays in the course")
    course(sub, required=True)

"""The command that compares submissions with each other."""

from pathlib import Path

from optlabs.cli.arguments.parts import Commands, command, course


def add(commands: Commands) -> None:
    sub = command(commands, "similar", "list work that is like a classmate's, or the reference")
    sub.add_argument("lab", metavar="LAB")
    course(sub, required=True)
    sub.add_argument(
        "--earlier",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="also compare with an earlier course or folder of submissions; may be repeated",
    )
    sub.add_argument("--json", action="store_true", help="print only the lists, as JSON")

"""optlabs kit"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import chosen_labs
from optlabs.course.setup.kit import write_kit


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder to write or update")
    options.labs(parser)
    options.course(parser)
    options.language(parser)


def run(arguments: Namespace) -> int:
    for name in write_kit(arguments.folder, chosen_labs(arguments)):
        print(f"Kept your {name}, which was edited. For a new copy, move it and run this again.")
    print(f"The kit is in {arguments.folder}. Students start with its README.md.")
    return 0

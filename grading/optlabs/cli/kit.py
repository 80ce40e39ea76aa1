"""optlabs kit"""

from argparse import Namespace

from optlabs.cli.common import chosen_labs
from optlabs.course.kit import write_kit


def run(arguments: Namespace) -> int:
    for name in write_kit(arguments.folder, chosen_labs(arguments)):
        print(f"Kept your {name}. For a fresh one, move it away and run this again.")
    print(f"The kit is in {arguments.folder}. Students start with its README.md.")
    return 0

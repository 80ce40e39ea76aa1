"""The command line's grammar. It imports nothing heavy, so that --help answers at once."""

import argparse

from optlabs import __version__
from optlabs.cli.arguments import comparing, exchanging, standalone, teaching


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="optlabs", description="An auto-graded course in optimization methods."
    )
    top.add_argument("--version", action="version", version=f"optlabs {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for group in (standalone, teaching, comparing, exchanging):
        group.add(commands)
    return top

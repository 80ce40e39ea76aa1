"""The list of commands. Each has a module here, with `add_arguments` and `run`."""

import argparse
import importlib
import keyword
from collections.abc import Container

from optlabs import __version__

COMMANDS = {
    "demo": "make a course, grade a synthetic class, and write the reports",
    "check": "grade one submission; exit 0 on full marks, 1 on less, 2 on an error",
    "report": "write the lab report: experiments run on a submission's own code",
    "kit": "write the students' starter folder",
    "audit": "measure the checks on right variants and known mistakes",
    "init": "write an nbgrader course, or bring one in line with its settings",
    "grade": "grade a lab's submissions into the gradebook, with feedback",
    "status": "say where each lab stands, and what needs you",
    "student": "rename, merge or drop a student",
    "similar": "list work that is like a classmate's, or the reference",
    "login": "get a token for a Moodle site, and keep it for `sync`",
    "sync": "fetch a lab's work from Moodle and grade it; with --send, return the marks",
    "import": "take a Moodle or Canvas download, or a folder, into a course",
    "export": "write the scores as CSV, or fill in a sheet from Moodle or Canvas",
    "feedback": "write the feedback pages as a zip for Moodle or Canvas",
    "gradescope": "write a Gradescope autograder zip for a lab",
}


def parser(wanted: Container[str] = COMMANDS) -> argparse.ArgumentParser:
    """Only the modules of the `wanted` commands are imported, so that --help answers at once."""
    top = argparse.ArgumentParser(
        prog="optlabs", description="An auto-graded course in optimization methods."
    )
    top.add_argument("--version", action="version", version=f"optlabs {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in wanted:
            module = importlib.import_module(f"optlabs.cli.{name}{'_' * keyword.iskeyword(name)}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return top

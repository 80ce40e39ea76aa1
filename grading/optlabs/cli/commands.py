"""The list of commands. Each has a module here, with `add_arguments` and `run`."""

import argparse
import importlib
import keyword
from collections.abc import Container

from optlabs import __version__

COMMANDS = {
    "demo": "make a course, grade a synthetic class, and write the reports",
    "init": "create a course, or update it after a change of optlabs.toml",
    "kit": "write the folder with stubs, handouts and checks that students get",
    "import": "copy submissions from a Moodle or Canvas download, or a folder, into a course",
    "grade": "grade all submissions of a lab, and write the feedback",
    "status": "show the progress of each lab, and what you still have to do",
    "export": "write the marks as CSV, or fill in a sheet from Moodle or Canvas",
    "feedback": "write the feedback pages as a zip for Moodle or Canvas",
    "login": "get a token for a Moodle site, and keep it for `sync`",
    "sync": "fetch a lab's work from Moodle and grade it; with --send, return the marks",
    "similar": "list submissions that are similar to each other or to the reference solution",
    "student": "rename, merge or drop a student",
    "check": "grade one submission (exit code 0: full marks, 1: less, 2: error)",
    "report": "run the experiments of a lab on a submission, and write the lab report",
    "gradescope": "write a Gradescope autograder zip for a lab",
    "audit": "test the checks on known right and wrong solutions",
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

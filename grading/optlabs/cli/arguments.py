"""The command line's grammar. It imports nothing heavy, so that --help answers at once."""

import argparse
import re
from pathlib import Path

from optlabs import __version__


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _points(text: str) -> float:
    if not re.fullmatch(r"\d+([.,]\d+)?", text) or not text.strip("0.,"):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text.replace(",", "."))


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="optlabs", description="An auto-graded course in optimization methods."
    )
    top.add_argument("--version", action="version", version=f"optlabs {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, module: str = "") -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(module=module or name)
        return sub

    def course(sub: argparse.ArgumentParser, required: bool = False) -> None:
        purpose = "the course folder" if required else "follow this course's settings and own labs"
        sub.add_argument("--course", type=Path, metavar="DIR", required=required, help=purpose)

    def labs(sub: argparse.ArgumentParser) -> None:
        sub.add_argument("--lab", action="append", help="only this lab; may be repeated")

    def jobs(sub: argparse.ArgumentParser) -> None:
        sub.add_argument("--jobs", type=_positive, metavar="N", help="default: all cores")

    def submission(sub: argparse.ArgumentParser) -> None:
        sub.add_argument("path", type=Path, metavar="PATH", help="a .py, .ipynb, .zip or folder")
        sub.add_argument("--lab", help="default: inferred from the functions defined")
        course(sub)

    sub = command("demo", "make a course, grade a synthetic class, and write the reports")
    sub.add_argument("folder", type=Path, metavar="DIR", nargs="?", default=Path("optlabs-demo"))
    labs(sub)

    sub = command("check", "grade one submission; exit 0 on full marks, 1 on less, 2 on trouble")
    submission(sub)
    sub.add_argument("--seed", type=int, default=0, metavar="N", help="draw other problems")
    sub.add_argument("--json", action="store_true", help="print only the result, as JSON")
    sub.add_argument("--html", type=Path, metavar="FILE", help="also write the feedback page")

    sub = command("report", "write the lab report: experiments run on a submission's own code")
    submission(sub)
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the HTML page")
    sub.add_argument("--variant", metavar="ID", help="use this student's own problems")

    sub = command("kit", "write the students' starter folder")
    sub.add_argument("folder", type=Path, metavar="DIR")
    labs(sub)
    course(sub)

    sub = command("init", "write an nbgrader course, or bring one in line with its settings")
    sub.add_argument("folder", type=Path, metavar="DIR")
    labs(sub)

    sub = command("import", "take a Moodle or Canvas download, or a folder, into a course", "bring")
    sub.add_argument("lab", metavar="LAB")
    sub.add_argument("source", type=Path, metavar="SOURCE", help="a zip or a folder")
    course(sub, required=True)

    sub = command("grade", "grade a lab's submissions into the gradebook, with feedback")
    sub.add_argument("lab", metavar="LAB")
    course(sub, required=True)
    jobs(sub)
    sub.add_argument("--scheduler", metavar="ADDRESS", help="grade on this Dask cluster")
    sub.add_argument("--force", action="store_true", help="also regrade unchanged work")

    sub = command("export", "write the scores as CSV, or fill in a sheet from Moodle or Canvas")
    course(sub, required=True)
    labs(sub)
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the CSV to write")
    shape = sub.add_mutually_exclusive_group()
    shape.add_argument("--format", choices=("plain", "canvas", "moodle"), default="plain")
    shape.add_argument("--into", type=Path, metavar="SHEET", help="fill in a copy of this CSV")
    sub.add_argument("--column", metavar="HEADER", help="the sheet's column for the one lab")
    sub.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="default: the sheet's")
    sub.add_argument("--out-of", type=_points, metavar="N", help="scale each lab to N points")

    sub = command("gradescope", "write a Gradescope autograder zip for a lab")
    sub.add_argument("lab", metavar="LAB")
    sub.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip")
    course(sub)

    sub = command("audit", "measure the checks on right variants and known mistakes")
    labs(sub)
    sub.add_argument("--seeds", type=_positive, default=1, metavar="N", help="default: 1")
    sub.add_argument("--function", action="append", help="only this function; may be repeated")
    sub.add_argument("--mutants", action="store_true", help="try mechanical mutants instead")
    sub.add_argument("--quick", action="store_true", help="grade a mistake's own function only")
    sub.add_argument("--verbose", action="store_true", help="also list mistakes without a hint")
    course(sub)
    jobs(sub)
    return top

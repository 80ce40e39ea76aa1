"""The options that several commands share."""

import argparse
import re
from pathlib import Path
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def points(text: str) -> float:
    if not re.fullmatch(r"\d+([.,]\d+)?", text) or not text.strip("0.,"):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text.replace(",", "."))


def command(
    commands: Commands, name: str, summary: str, module: str = ""
) -> argparse.ArgumentParser:
    sub = commands.add_parser(name, help=summary, description=summary)
    sub.set_defaults(module=module or name)
    return sub


def course(sub: argparse.ArgumentParser, required: bool = False) -> None:
    purpose = "the course folder" if required else "follow this course's settings and own labs"
    sub.add_argument("--course", type=Path, metavar="DIR", required=required, help=purpose)


def labs(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--lab", action="append", help="only this lab; may be repeated")


def jobs(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--jobs", type=positive, metavar="N", help="default: all cores")


def submission(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("path", type=Path, metavar="PATH", help="a .py, .ipynb, .zip or folder")
    sub.add_argument("--lab", help="default: inferred from the functions defined")
    course(sub)

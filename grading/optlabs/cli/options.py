"""The options that several commands share."""

import argparse
import re
from pathlib import Path

from optlabs.core.translation import current_language, kit_language, languages


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def points(text: str) -> float:
    if not re.fullmatch(r"\d+([.,]\d+)?", text) or not text.strip("0.,"):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text.replace(",", "."))


def course(parser: argparse.ArgumentParser, required: bool = False) -> None:
    purpose = "the course folder" if required else "use the settings and labs of this course"
    parser.add_argument("--course", type=Path, metavar="DIR", required=required, help=purpose)


def lab(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lab", metavar="LAB", help="the lab's name, such as interval")


def labs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lab", action="append", help="only this lab; may be repeated")


def language(parser: argparse.ArgumentParser) -> None:
    purpose = f"the language for students: {', '.join(languages())}"
    parser.add_argument("--language", metavar="CODE", help=purpose)


def language_for(arguments: argparse.Namespace) -> str:
    """The language of --language, else the one that the course sets, else that of the kit."""
    given = vars(arguments)  # not every command has these arguments
    if given.get("language") is not None:
        return arguments.language
    if given.get("course"):
        from optlabs.course.folder import Course  # a kit has no course layer

        settings = Course.open(arguments.course).settings
        has_language_flag = "language" in given  # only those commands can be about a kit
        if settings.sets_language or not has_language_flag:
            return settings.language
    if place := given.get("path") or given.get("folder"):
        return kit_language(place.parent if place.is_file() else place) or current_language()
    return current_language()


def jobs(parser: argparse.ArgumentParser) -> None:
    purpose = "how many processes to run at once; default: one for each core"
    parser.add_argument("--jobs", type=positive, metavar="N", help=purpose)


def scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="grade on this Dask cluster")


def timeout(parser: argparse.ArgumentParser, default: float) -> None:
    purpose = f"how long to wait for each answer of the site; default: {default:g}"
    parser.add_argument("--timeout", type=points, default=default, metavar="SECONDS", help=purpose)


def submission(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a .py, .ipynb, .zip or folder")
    parser.add_argument("--lab", help="the lab's name; default: the lab whose functions are there")
    course(parser)
    language(parser)

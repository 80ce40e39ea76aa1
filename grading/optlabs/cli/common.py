"""What several commands do alike."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose, installed_labs
from optlabs.core.model.transcripts import printable
from optlabs.core.translation import tr
from optlabs.submissions.files import Files, read_files
from optlabs.submissions.finding import infer_lab


def available_labs(course: Path | None) -> dict[str, Lab]:
    if course is None:
        return installed_labs()
    from optlabs.course.folder import Course  # a kit has no course layer

    return Course.open(course).labs


def chosen_labs(arguments: Namespace) -> list[Lab]:
    labs = available_labs(arguments.course)
    return [choose(labs, name) for name in dict.fromkeys(arguments.lab or labs)]


def open_submission(arguments: Namespace) -> tuple[Lab, Files, list[str]]:
    """The lab, the files at PATH, and the names of all labs."""
    path: Path = arguments.path
    if not (path.is_file() or path.is_dir()):
        raise UsageError(tr("There is no file or folder {path}: check the path.", path=path))
    labs, files = available_labs(arguments.course), read_files(path)
    if arguments.lab:
        return choose(labs, arguments.lab), files, list(labs)
    return infer_lab(files, labs, path.resolve().name), files, list(labs)


def warn(message: str | None) -> None:
    if message:
        print(f"Warning: {message}", file=sys.stderr)


def warn_student(message: str | None) -> None:
    if message:
        print(tr("Warning: {message}", message=message), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    """Lines that may hold students' text. Only a single overlong word is cut short."""
    for line in lines:
        print(*map(printable, line.split(" ")))


def print_table(rows: Sequence[Sequence[object]], left: int = 1) -> None:
    """The first `left` columns are aligned left, the others right."""
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows)]
    for row in rows:
        cells = (f"{cell!s:{'<' if k < left else '>'}{widths[k]}}" for k, cell in enumerate(row))
        print("  ".join(cells).rstrip())

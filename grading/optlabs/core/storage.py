"""Writing files so that a kill leaves either the old contents or the new."""

import os
from pathlib import Path

from optlabs.core.errors import UsageError


def write_file(path: Path, contents: str | bytes) -> None:
    data = contents.encode("utf-8", "replace") if isinstance(contents, str) else contents
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and not path.is_file():  # a device takes the data; a folder raises
        path.write_bytes(data)
        return
    partial = path.with_name(f".{os.getpid()}.partial")
    partial.write_bytes(data)
    partial.replace(path)


def require_suffix(path: Path, *suffixes: str) -> None:
    """Keep a slip of the hand from writing a page over someone's code."""
    if path.suffix.lower() not in suffixes:
        raise UsageError(f"Will not write to {path}: give a file name that ends in {suffixes[0]}.")

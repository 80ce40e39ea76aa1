"""Stored files: written so that a kill leaves the old contents or the new, and versioned."""

import hashlib
import json
import os
import stat
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optlabs.core.errors import UsageError


def write_file(path: Path, contents: str | bytes) -> None:
    data = contents.encode("utf-8", "replace") if isinstance(contents, str) else contents
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and not path.is_file():  # a device takes the data; a folder raises
        path.write_bytes(data)
        return
    partial = path.with_name(f".{os.getpid()}.partial")
    partial.write_bytes(data)
    if os.name == "nt" and path.exists():
        path.chmod(stat.S_IWRITE)  # nbgrader leaves files read-only, and Windows then keeps them
    partial.replace(path)


def require_suffix(path: Path, *suffixes: str) -> None:
    """Keep a slip of the hand from writing a page over someone's code."""
    if path.suffix.lower() not in suffixes:
        raise UsageError(f"Will not write to {path}: give a file name that ends in {suffixes[0]}.")


def require_format(data: Mapping[str, Any], known: int, what: str) -> None:
    """Refuse stored data that this release cannot read whole. It reads versions up to `known`."""
    found = data.get("format")
    if not (type(found) is int and 1 <= found <= known):
        is_newer = type(found) is int and found > known
        fix = "upgrade optlabs" if is_newer else f"set its format to the number {known}"
        raise UsageError(f"{what} has format {found!r}, which this release cannot read: {fix}.")


def read_json(path: Path, known_format: int) -> dict[str, Any]:
    try:
        data = dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError) as error:
        raise UsageError(f"{path} is damaged ({error}): restore it from a backup.") from None
    require_format(data, known_format, str(path))
    return data


def digest(*parts: str | bytes) -> str:
    total = hashlib.sha256()
    for part in parts:
        data = part.encode("utf-8", "backslashreplace") if isinstance(part, str) else part
        total.update(b"%d:" % len(data) + data)
    return total.hexdigest()


def edited_files(root: Path, wanted: Mapping[str, bytes], written: Mapping[str, str]) -> list[str]:
    """Those of `wanted` that exist with contents that are not ours, going by `written` digests."""
    return [
        name
        for name, data in wanted.items()
        if (root / name).exists()
        and digest((root / name).read_bytes()) not in (digest(data), written.get(name))
    ]

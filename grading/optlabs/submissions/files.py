"""Collecting the code files of a submission from a file, a folder or a zip, within limits."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from optlabs.core.decoding import decode
from optlabs.core.running.magics import restored, run_files
from optlabs.core.storage import digest
from optlabs.core.translation import translatable
from optlabs.submissions.conclusions import is_report
from optlabs.submissions.online_text import is_online_text

MAX_FILE_MB = 30  # a notebook full of plots
MAX_TOTAL_MB = 100
MAX_ENTRIES = 5000
MAX_ZIP_DEPTH = 2
CHECKS_ARCHIVE = "checks.zip"

_SUFFIXES = {".py", ".pyw", ".ipynb", ".txt", ".json", ".zip", ""}
_PAGES = (".html", ".htm")
_OTHER_ARCHIVES = {".rar", ".7z", ".tar", ".gz", ".tgz"}
_CLUTTER = {"__MACOSX", "__pycache__", "venv", "site-packages", "node_modules"}
_NOT_ANSWERS = {CHECKS_ARCHIVE, "timestamp.txt", "submission_secret.txt", "requirements.txt"}
_KIT_MACHINERY = re.compile(r"(^|/)(optlabs/(core|sandbox|submissions|reports|cli)|checks/\w+)/")
# What zipfile raises on a damaged archive. IndexError is for an entry whose name is empty.
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    RuntimeError,
    EOFError,
    OSError,
    ValueError,
    IndexError,
)


class Unreadable(Exception):
    """The submission cannot be graded. The message tells the student why."""


@dataclass
class Files:
    """The English sentences in `skipped` are part of stored digests: do not reword them."""

    contents: dict[str, bytes] = field(default_factory=dict)  # by relative path
    skipped: list[str] = field(default_factory=list)  # on what could not be read; show with `tr`
    main: str | None = None  # the file to grade, where the user named one
    unread: list[str] = field(default_factory=list)  # files that hold no code, such as a PDF
    unopened: list[str] = field(default_factory=list)  # the files that `skipped` is about
    checksums: list[str] = field(default_factory=list)  # of both kinds, where they lie in a zip
    _entries: int = 0
    _bytes: int = 0

    def digest(self) -> str:
        return digest(*self.skipped, *(part for item in self.contents.items() for part in item))

    def add(self, name: str, size: int, read: Callable[[], bytes], depth: int = 0) -> None:
        path = PurePosixPath(name)
        if any(map(_is_clutter, path.parts)) or _KIT_MACHINERY.search(name):
            return
        self._entries += 1
        if self._entries > MAX_ENTRIES:
            raise Unreadable(
                translatable(
                    "The submission has over {n} files: hand in only the lab.", n=MAX_ENTRIES
                )
            )
        suffix = path.suffix.lower()
        if suffix in _OTHER_ARCHIVES or (suffix == ".zip" and depth >= MAX_ZIP_DEPTH):
            why = translatable(
                "{file} was not opened: hand in the file itself, or one zip.", file=name
            )
            self.skip(name, why)
        elif suffix in _PAGES and size <= MAX_FILE_MB << 20:
            self.take(name, size, read)
        elif suffix not in _SUFFIXES:
            self.unread.append(name)
        elif path.name not in _NOT_ANSWERS:
            self.take(name, size, read, depth)

    def take(self, name: str, size: int, read: Callable[[], bytes], depth: int = 0) -> None:
        if size > MAX_FILE_MB << 20:
            why = translatable(
                "{file} is over {n} MB: clear its outputs or data.", file=name, n=MAX_FILE_MB
            )
            self.skip(name, why)
            return
        self._bytes += size
        if self._bytes > MAX_TOTAL_MB << 20:
            raise Unreadable(
                translatable("The submission is over {n} MB: hand in only the lab.", n=MAX_TOTAL_MB)
            )
        data = read()
        if name.lower().endswith(_PAGES) and not _holds_work(name, data):
            self.unread.append(name)
        elif name.lower().endswith(".zip"):
            self._unpack(name, data, depth)
        else:
            self.contents[name] = data

    def skip(self, name: str, why: str) -> None:
        self.unopened.append(name)
        self.skipped.append(why)

    def _unpack(self, name: str, data: bytes, depth: int) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for entry in (entry for entry in archive.infolist() if not entry.is_dir()):
                    inner = f"{name}/{entry_name(entry)}"
                    self.add(inner, entry.file_size, partial(unzip, archive, entry), depth + 1)
                    if inner in (*self.unread[-1:], *self.unopened[-1:]):
                        self.checksums.append(f"{entry.file_size} {entry.CRC}")
        except ZIP_ERRORS as error:
            why = translatable(
                "{file} cannot be unpacked ({error}): hand it in again.",
                file=name,
                error=str(error),
            )
            self.skip(name, why)


def unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as stream:
        try:
            return stream.read(entry.file_size)  # no more than was declared and counted
        except Exception as error:  # each method of compression has errors of its own
            raise zipfile.BadZipFile(str(error)) from error


def entry_name(entry: zipfile.ZipInfo) -> str:
    """The entry's path with forward slashes. Without the UTF-8 flag its code page is guessed."""
    name = entry.filename
    if not entry.flag_bits & 0x800 and name == entry.orig_filename.replace(os.sep, "/"):
        raw = name.encode("cp437")
        try:
            name = raw.decode("utf-8")
        except UnicodeDecodeError:
            name = raw.decode("cp866")  # what Russian Windows writes
    return name.replace("\\", "/")


def _holds_work(name: str, page: bytes) -> bool:
    return is_report(page) or is_online_text(name) and bool(re.search(rb"\bdef\b", page))


def _is_clutter(part: str) -> bool:
    return part in _CLUTTER or part.startswith(".")


def imported_modules(source: str) -> set[str]:
    """The first parts of the module names that `source` imports."""
    lists = re.findall(r"^[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([\w., \t]+))", source, re.MULTILINE)
    names = (name.strip() for pair in lists for name in "".join(pair).split(","))
    return {re.split(r"[. \t]", name)[0] for name in names if name}


def read_files(path: Path) -> Files:
    """Links inside a folder are not followed: one could point at a classmate's work."""
    files = Files()
    try:
        if path.is_dir():
            _add_folder(files, path, path)
        else:
            files.take(path.name, path.stat().st_size, path.read_bytes)
            if path.name in files.contents:
                files.main = path.name
                _add_imported(files, path.parent, path.name)
    except Unreadable as error:
        return Files(skipped=[error.args[0]], unopened=[path.name])
    return files


def _add_folder(files: Files, root: Path, folder: Path) -> None:
    def fail(error: OSError) -> None:
        raise error  # or a folder that cannot be listed would pass for an empty one

    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = sorted(name for name in folders if not _is_clutter(name))
        for path in (Path(parent, name) for name in sorted(names)):
            _add_file(files, root, path)


def _add_file(files: Files, root: Path, path: Path) -> None:
    name = path.relative_to(root).as_posix()
    if path.is_symlink():
        why = translatable(
            "{file} is a link and was not followed: hand in the file itself.", file=name
        )
        files.skip(name, why)
    elif path.is_file():
        files.add(name, path.stat().st_size, path.read_bytes)


def _add_imported(files: Files, folder: Path, name: str) -> None:
    """Add the files beside a lone file that it imports or runs, and those that they need."""
    text = decode(files.contents[name])
    if name.lower().endswith(".ipynb"):  # its lines of code stand in JSON strings
        text = re.sub(r'"|\\n', "\n", text.replace(r"\"", "'"))
    text = restored(text)[0]
    modules = sorted(m for m in imported_modules(text) - {"optlabs"} if len(m.encode()) < 100)
    for helper in (*(f"{module}.py" for module in modules), *run_files(text)):
        path = folder / helper
        if helper not in files.contents and path.is_relative_to(folder) and path.exists():
            _add_file(files, folder, path)
            if helper in files.contents:
                _add_imported(files, folder, helper)
    for module in modules:
        if (folder / module / "__init__.py").is_file():
            _add_folder(files, folder, folder / module)

"""Reading a bulk download: whose file each entry is, and where in their folder it belongs."""

import os
import re
import stat
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from optlabs.core.errors import UsageError
from optlabs.course.people.roster import Person
from optlabs.submissions.files import ZIP_ERRORS, entry_name, unzip

MAX_ENTRIES = 50_000
MAX_TOTAL_MB = 4000
MAX_FILE_MB = 100

_CODE_SUFFIXES = (".py", ".ipynb", ".zip")
_MOODLE = re.compile(
    r"(?P<name>.*?)(?:_(?P<number>\d+))?_+assignsubmission_(?:file|onlinetext)(?:_?/|_)(?P<file>.+)"
)
_CANVAS_FILE = r"_(?:(?P<attachment>\d+)_(?P<file>[^/]+)|(?P<page>(?:text|link)\.html))"
_CANVAS_LATE = "(?P<late>LATE_|late_)"
_CANVAS = [  # the first that fits
    re.compile(rf"{_CANVAS_LATE}?(?P<name>anon_[A-Za-z0-9]+)(?P<number>){_CANVAS_FILE}"),
    re.compile(rf"(?P<name>\w*?)_(?P<late>LATE_)(?P<number>\d+){_CANVAS_FILE}"),
    # A short number before two long ones ends the name, as in team_1.
    re.compile(
        r"(?P<name>[^/]*?(?:_\d\d?(?=_\d{3,}_(?:\d{3,}_|text\.html|link\.html)))?)"
        rf"_{_CANVAS_LATE}?(?P<number>\d+){_CANVAS_FILE}"
    ),
    re.compile(rf"(?P<name>){_CANVAS_LATE}?(?P<number>\d+){_CANVAS_FILE}"),
]
# What Canvas adds to a file name that the student has uploaded before.
_UPLOADED_AGAIN = re.compile(r"-(?:\d\d?|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?=\.\w+$)")


@dataclass(frozen=True)
class DownloadedFile:
    path: str
    size: int
    read: Callable[[], bytes]


@dataclass
class Download:
    work: dict[Person, dict[str, DownloadedFile]]  # each person's files, by path in their folder
    skipped: list[str]


@contextmanager
def open_download(source: Path, lab_name: str) -> Iterator[Download]:
    skipped: list[str] = []
    if source.is_dir():
        yield _sort_out(_folder_entries(source, skipped), skipped, lab_name)
        return
    if not source.is_file():
        raise UsageError(f"There is no file or folder {source}: check the path.")
    try:
        archive = zipfile.ZipFile(source)
    except ZIP_ERRORS as error:
        raise UsageError(f"{source} is not a whole zip ({error}): download it again.") from None
    with archive:
        yield _sort_out(_zip_entries(archive, skipped), skipped, lab_name)


def _folder_entries(root: Path, skipped: list[str]) -> Iterator[DownloadedFile]:
    for parent, folders, names in os.walk(root):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(parent, name) for name in sorted(names + folders)):
            name = path.relative_to(root).as_posix()
            if path.is_symlink():
                skipped.append(f"{name}: a link")
            elif path.is_file():
                yield DownloadedFile(name, path.stat().st_size, path.read_bytes)


def _zip_entries(archive: zipfile.ZipFile, skipped: list[str]) -> Iterator[DownloadedFile]:
    for info in archive.infolist():
        name = entry_name(info)
        if stat.S_ISLNK(info.external_attr >> 16):
            skipped.append(f"{name}: a link")
        elif not name.endswith("/"):
            yield DownloadedFile(name, info.file_size, partial(unzip, archive, info))


def _escapes(path: str) -> bool:
    return path.startswith("/") or ".." in path.split("/") or bool(re.match(r"\w:", path))


def is_usable(path: str, size: int, skipped: list[str]) -> bool:
    """Whether to import this file. If not, and it is no hidden file, `skipped` gets the reason."""
    parts = PurePosixPath(path).parts
    if _escapes(path):
        skipped.append(f"{path}: its path leads out of the folder")
    elif size > MAX_FILE_MB << 20:
        skipped.append(f"{path}: over {MAX_FILE_MB} MB")
    else:
        return bool(parts) and not any(p.startswith(".") or p == "__MACOSX" for p in parts)
    return False


def require_within_limits(files: int, size: int) -> None:
    if files > MAX_ENTRIES or size > MAX_TOTAL_MB << 20:
        raise UsageError(
            f"The download has over {MAX_ENTRIES} files or {MAX_TOTAL_MB} MB. "
            "Take out of the zip what is not the lab, or import it in parts."
        )


def _sort_out(found: Iterator[DownloadedFile], skipped: list[str], lab_name: str) -> Download:
    entries, size, download = [], 0, Download(defaultdict(dict), skipped)
    for count, entry in enumerate(found, 1):
        if is_usable(entry.path, entry.size, skipped):
            entries.append(entry)
            size += entry.size
        require_within_limits(count, size)
    entries = _unwrapped(entries, lab_name)
    if any(_MOODLE.fullmatch(entry.path) for entry in entries):
        owner = _moodle_owner
    elif 2 * sum(bool(_canvas_match(entry.path)) for entry in entries) > len(entries):
        owner = partial(_canvas_owner, is_canvas=_has_one_name_for_each_id(entries))
        entries.sort(key=_newest_code_first)
    else:
        owner = partial(_folder_owner, lab_name=lab_name)
    people: dict[tuple[str, str], Person] = {}
    for entry in entries:
        person, name = owner(entry.path) or (None, "")
        if person is None or _escapes(name):
            skipped.append(f"{entry.path}: no student is named")
            continue
        person = people.setdefault((person.name, person.number), person)  # with the newest file
        files, path, copies = download.work[person], PurePosixPath(name), 0
        while name in files:
            copies += 1
            name = str(path.with_stem(f"{path.stem}-earlier-{copies}"))
        files[name] = entry
    return download


def _unwrapped(entries: list[DownloadedFile], lab_name: str) -> list[DownloadedFile]:
    """Without a folder that wraps the whole class. A lone student's folder is no wrapper."""
    if len({entry.path.partition("/")[0] for entry in entries}) != 1:
        return entries
    inner = [replace(entry, path=entry.path.partition("/")[2]) for entry in entries]
    tops = {entry.path.partition("/")[0] for entry in inner}
    from_lms = any(_MOODLE.fullmatch(e.path) or _canvas_match(e.path) for e in inner)
    one_student = len(tops) == 1 or any(top.lower().partition(".")[0] == lab_name for top in tops)
    in_moodle_folder = "_assignsubmission_" in entries[0].path.partition("/")[0]
    return inner if not in_moodle_folder and (from_lms or not one_student) else entries


def _moodle_owner(path: str) -> tuple[Person, str] | None:
    found = _MOODLE.fullmatch(path)
    if not found or "/" in found["name"]:
        return None
    return Person(found["name"], "moodle", found["number"] or ""), found["file"]


def _canvas_match(path: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(path) for pattern in _CANVAS)), None)


def _newest_code_first(entry: DownloadedFile) -> tuple[bool, int]:
    found = _canvas_match(entry.path)
    is_code = entry.path.lower().endswith(_CODE_SUFFIXES)
    return not is_code, -int(found["attachment"] or 0) if found else 0


def _canvas_owner(path: str, is_canvas: bool) -> tuple[Person, str] | None:
    """Some names only look like Canvas's, such as name_<study group>_<lab>_file.py."""
    found = _canvas_match(path)
    if not found:
        return None
    file = found["file"] or found["page"]
    if not is_canvas:
        return Person(found["name"], number=found["number"]), file
    person = Person(found["name"], "canvas", found["number"], bool(found["late"]))
    file = _UPLOADED_AGAIN.sub("", file)
    if found["attachment"]:
        person = replace(person, attachment=found["attachment"], attachment_name=file)
    return person, file


def _has_one_name_for_each_id(entries: list[DownloadedFile]) -> bool:
    found = filter(None, (_canvas_match(entry.path) for entry in entries))
    owners = {(each["name"], each["number"]) for each in found if each["number"]}
    return len(owners) == len({number for _, number in owners})


def _folder_owner(path: str, lab_name: str) -> tuple[Person, str] | None:
    student, _, rest = path.partition("/")
    if rest:
        return Person(student), rest.removeprefix(f"{lab_name}/")
    file = PurePosixPath(path)
    is_work = file.suffix.lower() in _CODE_SUFFIXES and file.stem.lower() != lab_name
    return (Person(file.stem), lab_name + file.suffix.lower()) if is_work else None

"""The checks and the engine that runs them, as files to give away. They hold no solution."""

import ast
import io
import json
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import optlabs
from optlabs.core.errors import UsageError
from optlabs.core.labs import KIT_FORMAT, Lab
from optlabs.core.translation import ENGLISH, KIT_MANIFEST, current_language

_STUDENT_PACKAGES = ("authoring", "compat", "core", "sandbox", "submissions", "reports")
_ENGINE = (
    "*.py",
    *(f"{package}/**/*.py" for package in _STUDENT_PACKAGES),
    "reports/templates/**/*.*",
    *(
        f"cli/{name}.py"
        for name in ("__init__", "commands", "options", "common", "check", "report")
    ),
)
_ENTRY_POINTS = ("checks", "pictures", "report")


def engine_files(*more: str) -> dict[str, bytes]:
    home = Path(optlabs.__file__).parent
    patterns = (*_ENGINE, f"locale/{current_language()}.mo", *more)
    paths = (path for pattern in patterns for path in sorted(home.glob(pattern)))
    return {f"optlabs/{path.relative_to(home).as_posix()}": path.read_bytes() for path in paths}


def lab_modules(lab: Lab) -> dict[str, bytes]:
    """The lab's checks, pictures and report with what they import, and no other file."""
    found: dict[str, bytes] = {}
    waiting = [name for name in _ENTRY_POINTS if lab.file(f"{name}.py")]
    while waiting:
        name = waiting.pop()
        if name in ("reference", "mistakes"):
            raise UsageError(
                f"The checks of {lab.name} go to students, and must not import {name}."
            )
        if f"{name}.py" not in found:
            source = lab.text(f"{name}.py")
            found[f"{name}.py"] = source.encode()
            waiting += _relative_imports(source, f"{name}.py of the lab {lab.name}")
    return dict(sorted(found.items()))


def _relative_imports(source: str, label: str) -> list[str]:
    try:
        nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
    except SyntaxError as error:
        raise UsageError(f"{label}, line {error.lineno}: {error.msg}.") from None
    relative = (node for node in nodes if node.level)
    return [node.module or alias.name for node in relative for alias in node.names]


def lab_files(lab: Lab) -> dict[str, bytes]:
    """One folder's worth of files, from which the lab can be graded with this course's settings."""
    about = _toml({**lab.about, "answer": ""})
    files = {"lab.toml": about.encode(), "stub.txt": lab.stub().encode(), **lab_modules(lab)}
    if catalogue := lab.file(name := f"locale/{current_language()}.mo"):
        from optlabs.catalogues.files import without_answer  # Babel is slow to import

        files[name] = without_answer(catalogue.read_bytes(), current_language())
    return files


def _toml(data: Mapping[str, Any], prefix: str = "") -> str:
    return "".join(
        _toml(value, f"{prefix}{key}.")
        if isinstance(value, Mapping)
        else f"{prefix}{key} = {json.dumps(value, ensure_ascii=False, default=str)}\n"
        for key, value in data.items()
    )


def checks_files(labs: Iterable[Lab]) -> dict[str, bytes]:
    return {
        f"checks/{lab.name}/{name}": data for lab in labs for name, data in lab_files(lab).items()
    }


def manifest(written: Mapping[str, str]) -> dict[str, bytes]:
    """The file that marks a kit, with the digests of what optlabs wrote there."""
    about = {"format": KIT_FORMAT, "optlabs": optlabs.__version__, "written": written}
    if current_language() != ENGLISH:
        about["language"] = current_language()
    return {KIT_MANIFEST: json.dumps(about, indent=1).encode()}


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes. Scripts are marked executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name, (2020, 1, 1, 0, 0, 0))
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def checks_archive(lab: Lab) -> bytes:
    """All that the lab's notebook imports."""
    return zipped({**engine_files(), **checks_files([lab]), **manifest({})})

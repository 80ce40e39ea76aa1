"""One script or notebook as blocks of code and pieces of prose, recognised by its content."""

import json
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from optlabs.core.decoding import decode
from optlabs.core.model.transcripts import printable
from optlabs.core.running.program import Block, defined_functions
from optlabs.submissions import magics, written
from optlabs.submissions.files import CHECKS_ARCHIVE, Unreadable
from optlabs.submissions.online_text import is_online_text, pasted_code
from optlabs.submissions.written import PLACEHOLDER as PLACEHOLDER
from optlabs.submissions.written import QUESTION_HEADING as QUESTION_HEADING
from optlabs.submissions.written import QUESTION_ID as QUESTION_ID

MAX_CODE_KB = 1000

PACKED_CHECKS = re.compile(rb"packed_checks='[A-Za-z0-9+/=]*'")
# What the release put into a notebook: single lines, and cells that start with a marked comment.
_OUR_LINES = re.compile(
    r"^(import optlabs\.notebook|optlabs\.notebook\.\w+\(.*\)"
    rf'|sys\.path\.insert\(0, "{CHECKS_ARCHIVE}"\)).*$',
    re.MULTILINE,
)
_OUR_CELL = re.compile(
    r"^# optlabs:.*(?:(?:\n(?!# optlabs:).*)*\n# optlabs: end.*"
    r'|(?:\n(?!# In\[|# %%|"""|def ).*)*)',  # its last line is gone
    re.MULTILINE,
)
# From `def` to its last indented line; blank lines and comments at the margin may lie between.
_DEFINITION = re.compile(
    r"^def\s+(\w+)\s*\(.*(?:(?:\n(?:#.*|[ \t]*)$)*\n(?:[ \t]+\S|\)).*)*", re.MULTILINE
)
_UNTOUCHED = re.compile(r"^    raise NotImplementedError", re.MULTILINE)


@dataclass(frozen=True)
class Document:
    path: str
    blocks: tuple[Block, ...]
    written_answer: str = ""
    is_notebook: bool = False
    notes: tuple[str, ...] = ()
    written_files: Mapping[str, str] = field(default_factory=dict)  # by %%writefile, by path
    cells_saved_as: Mapping[str, str] = field(default_factory=dict)  # a block's label -> that path

    @property
    def stem(self) -> str:
        return PurePosixPath(self.path).name.partition(".")[0]

    @cached_property
    def code(self) -> str:
        return "\n".join(block.source for block in self.blocks)

    @cached_property
    def definitions(self) -> dict[str, str]:
        """The text of each top-level function; of one defined twice, the last."""
        return {match[1]: match[0] for match in _DEFINITION.finditer(self.code)}

    @cached_property
    def attempts(self) -> dict[str, str]:
        """The definitions that are more than a stub."""
        return {
            name: text
            for name, text in self.definitions.items()
            if not _UNTOUCHED.search(text) or re.search(r"^\s+return\b", text, re.MULTILINE)
        }


def read_document(path: str, data: bytes) -> Document:
    text = decode(PACKED_CHECKS.sub(b"", data))  # most of a notebook, and slow to search
    name = printable(PurePosixPath(path).name)
    looks_like_notebook = text.lstrip().startswith("{") and '"cell_type"' in text
    if looks_like_notebook or name.lower().endswith(".ipynb") and not defined_functions(text):
        document = _notebook(path, name, text)
    else:
        document = _script(path, name, pasted_code(text) if is_online_text(name) else text)
    if len(document.code) > MAX_CODE_KB * 1000:
        raise Unreadable(f"{name} holds over {MAX_CODE_KB} kB of code: take the data out of it.")
    return document


def _script(path: str, name: str, text: str) -> Document:
    code, cells = magics.restored(_without_ours(text))
    answer = written.joined([*written.assigned(code), written.exported(text)])
    return Document(path, (Block(name, code),), answer, written_files=_written_files(cells))


def _notebook(path: str, name: str, text: str) -> Document:
    blocks, notes, answers = [], [], []
    is_under_question = False
    for number, cell in enumerate(_cells(name, text), 1):
        source, grade_id = _source(cell), _grade_id(cell)
        label = f"{name}, cell {number}"
        if grade_id == QUESTION_ID:
            answers.append(written.joined(written.assigned(source)) or source)
        # A solution cell stays code even if a stray key turned it into text.
        elif cell.get("cell_type") == "code" or grade_id in defined_functions(source):
            if magics.holds_python(source):
                blocks.append(Block(label, _without_ours(textwrap.dedent(source)), True))
                answers += written.assigned(blocks[-1].source)
            else:
                notes.append(f"Skipped {label}: a {source.split()[0][:30]} cell.")
        elif source.startswith(QUESTION_HEADING):
            is_under_question = True
            answers.append(written.under_prompt(source))
        # The answer may have been retyped in new cells under the question, or lost its metadata.
        elif is_under_question and not grade_id:
            answers.append(_without_ours(source))
    saved = {b.label: file[0] for b in blocks if (file := magics.written_file(b.source))}
    files = _written_files(block.source for block in blocks)
    return Document(path, tuple(blocks), written.joined(answers), True, tuple(notes), files, saved)


def _without_ours(source: str) -> str:
    """The student's part, on the same lines."""
    return _OUR_LINES.sub("", _OUR_CELL.sub(lambda cell: "\n" * cell[0].count("\n"), source))


def _cells(name: str, text: str) -> list[dict[str, Any]]:
    try:
        notebook = json.loads(text, strict=False)
        sheets = [notebook] if "cells" in notebook else notebook["worksheets"]  # up to format 3
        return [cell for sheet in sheets for cell in sheet["cells"] if isinstance(cell, dict)]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else "it has no list of cells"
        raise Unreadable(f"{name} is not a valid notebook ({cause}): save it again.") from None


def _written_files(cells: Iterable[str]) -> dict[str, str]:
    files: dict[str, str] = {}
    for path, appends, text in filter(None, map(magics.written_file, cells)):
        files[path] = (files.get(path, "") if appends else "") + text.removesuffix("\n") + "\n"
    return files


def _source(cell: dict[str, Any]) -> str:
    source = cell.get("source") or cell.get("input") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    if cell.get("cell_type") == "heading":  # format 3 keeps a heading's level apart
        text = f"## {text}"
    return decode(text.encode("utf-8", "replace"))


def _grade_id(cell: dict[str, Any]) -> str:
    try:
        return str(cell["metadata"]["nbgrader"]["grade_id"])
    except (KeyError, TypeError):
        return ""

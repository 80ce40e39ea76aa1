"""One script or notebook as blocks of code and pieces of prose, recognised by its content."""

import json
import re
import textwrap
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from optlabs.core.decoding import decode
from optlabs.core.program import Block, defined_functions
from optlabs.core.transcripts import printable
from optlabs.submissions.files import CHECKS_ARCHIVE, Unreadable

MAX_CODE_KB = 1000
QUESTION_ID = "written_question"
QUESTION_HEADING = "## Written question"
PLACEHOLDER = "YOUR ANSWER HERE"

_PYTHON_CELL_MAGICS = ("time", "timeit", "capture", "prun", "writefile", "file")
_OUR_LINES = re.compile(
    r"^(import optlabs\.notebook|optlabs\.notebook\.check\(.*\)"
    rf'|sys\.path\.insert\(0, "{CHECKS_ARCHIVE}"\)).*$',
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
    text = decode(data)
    name = printable(PurePosixPath(path).name)
    looks_like_notebook = text.lstrip().startswith("{") and '"cell_type"' in text
    if looks_like_notebook or name.lower().endswith(".ipynb") and not defined_functions(text):
        document = _notebook(path, name, text)
    else:
        answer = re.search(r'^ANSWER\s*=\s*r?"""(.*?)"""', text, re.MULTILINE | re.DOTALL)
        blocks = (Block(name, _OUR_LINES.sub("", text)),)
        document = Document(path, blocks, answer[1].strip() if answer else "")
    if len(document.code) > MAX_CODE_KB * 1000:
        raise Unreadable(f"{name} holds over {MAX_CODE_KB} kB of code: take the data out of it.")
    return document


def _notebook(path: str, name: str, text: str) -> Document:
    try:
        cells = [cell for cell in json.loads(text, strict=False)["cells"] if isinstance(cell, dict)]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else "it has no list of cells"
        raise Unreadable(f"{name} is not a valid notebook ({cause}): save it again.") from None
    blocks, notes, marked = [], [], []
    following: list[str] | None = None
    for number, cell in enumerate(cells, 1):
        source, grade_id = _source(cell), _grade_id(cell)
        label = f"{name}, cell {number}"
        if grade_id == QUESTION_ID:
            marked.append(source)
        # A solution cell stays code even if a stray key turned it into text.
        elif cell.get("cell_type") == "code" or grade_id in defined_functions(source):
            magic = re.match(r"\s*%%(\w+)", source)
            if magic and magic[1] not in _PYTHON_CELL_MAGICS:
                notes.append(f"Skipped {label}: a %%{magic[1][:30]} cell.")
            else:
                blocks.append(Block(label, _OUR_LINES.sub("", textwrap.dedent(source)), True))
        elif following is not None:
            following.append(source)
        elif source.startswith(QUESTION_HEADING):
            following = []
    # The answer may have been retyped in new cells under the question, or lost its metadata.
    parts = (part.replace(PLACEHOLDER, "").strip() for part in (*marked, *(following or ())))
    answer = "\n\n".join(dict.fromkeys(filter(None, parts)))
    return Document(path, tuple(blocks), answer, True, tuple(notes))


def _source(cell: dict[str, Any]) -> str:
    source = cell.get("source") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    return decode(text.encode("utf-8", "replace"))


def _grade_id(cell: dict[str, Any]) -> str:
    try:
        return str(cell["metadata"]["nbgrader"]["grade_id"])
    except (KeyError, TypeError):
        return ""

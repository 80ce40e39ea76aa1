"""One script or notebook as blocks of code and pieces of prose, recognised by its content."""

import json
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from optlabs.core.decoding import decode
from optlabs.core.model.transcripts import printable
from optlabs.core.running import magics
from optlabs.core.running.program import Block, defined_functions
from optlabs.core.translation import tr
from optlabs.submissions import written
from optlabs.submissions.files import CHECKS_ARCHIVE, Unreadable
from optlabs.submissions.online_text import has_lost_indentation, is_online_text, pasted
from optlabs.submissions.written import QUESTION_ID

MAX_CODE_KB = 1000

PACKED_CHECKS = re.compile(rb"packed_checks='[A-Za-z0-9+/=]*'")
_INLINE_PICTURE = re.compile(rb"(?<=data:image)/[\w+]+;base64,[A-Za-z0-9+/=]*")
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
    prose: str = ""  # the text cells, or the text around pasted code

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

    @cached_property
    def free_text(self) -> str:
        """All but the bare code of the functions: prose, comments, strings and other statements."""

        def words_of(definition: re.Match[str]) -> str:
            return "\n".join(written.comments_and_strings(definition[0]))

        return f"{self.prose}\n{_DEFINITION.sub(words_of, self.code)}"


def read_document(path: str, data: bytes) -> Document:
    text = decode(_INLINE_PICTURE.sub(b"", PACKED_CHECKS.sub(b"", data)))  # slow to search
    name = printable(PurePosixPath(path).name)
    looks_like_notebook = text.lstrip().startswith("{") and '"cell_type"' in text
    if looks_like_notebook or (name.lower().endswith(".ipynb") and not defined_functions(text)):
        document = _notebook(path, name, text)
    elif is_online_text(name):
        document = _pasted(path, name, text)
    else:
        document = _script(path, name, text)
    if len(document.code) > MAX_CODE_KB * 1000:
        raise Unreadable(
            tr(
                "{file} holds over {n} kB of code: take the data out of it.",
                file=name,
                n=MAX_CODE_KB,
            )
        )
    return document


def _script(path: str, name: str, text: str) -> Document:
    code, cells = magics.restored(_without_ours(text))
    answer = written.joined([*written.assigned(code), written.exported(text)])
    return Document(path, (Block(name, code),), answer, written_files=_written_files(cells))


def _pasted(path: str, name: str, html: str) -> Document:
    code, prose = pasted(html)
    if len(code) <= MAX_CODE_KB * 1000 and has_lost_indentation(code):
        raise Unreadable(
            tr(
                "The code in the text box has lost its indentation, so Python cannot read it. "
                "The editor does that to code that is pasted with its colours. Paste it as plain "
                "text (Ctrl+Shift+V), or hand in the file itself."
            )
        )
    return replace(_script(path, name, code), prose=prose)


def _notebook(path: str, name: str, text: str) -> Document:
    blocks, notes, answers, prose = [], [], [], []
    is_under_question = False
    for number, cell in enumerate(_cells(name, text), 1):
        source, cell_name = _source(cell), grade_id(cell)
        label = tr("{file}, cell {number}", file=name, number=number)
        # A solution cell stays code even if a stray key turned it into text.
        is_code = cell.get("cell_type") == "code" or cell_name in defined_functions(source)
        is_python = is_code and magics.holds_python(source)
        if not is_python:
            prose.append(source)
        if cell_name == QUESTION_ID:
            answers.append(written.joined(written.assigned(source)) or source)
        elif is_python:
            blocks.append(Block(label, _without_ours(textwrap.dedent(source)), is_cell=True))
            answers += written.assigned(blocks[-1].source)
        elif is_code:
            magic = source.split()[0][:30]
            notes.append(tr("Skipped {place}: a {magic} cell.", place=label, magic=magic))
        elif written.is_prompt(source):
            is_under_question = True
            answers.append(written.under_prompt(source))
        # The answer may have been retyped in new cells under the question, or lost its metadata.
        elif is_under_question and not cell_name:
            answers.append(_without_ours(source))
    saved = {b.label: file[0] for b in blocks if (file := magics.written_file(b.source))}
    files = _written_files(block.source for block in blocks)
    answer = written.joined(answers)
    return Document(path, tuple(blocks), answer, True, tuple(notes), files, saved, "\n".join(prose))


def _without_ours(source: str) -> str:
    """The student's part, on the same lines."""
    return _OUR_LINES.sub("", _OUR_CELL.sub(lambda cell: "\n" * cell[0].count("\n"), source))


def _cells(name: str, text: str) -> list[dict[str, Any]]:
    try:
        notebook = json.loads(text, strict=False)
        sheets = [notebook] if "cells" in notebook else notebook["worksheets"]  # up to format 3
        return [cell for sheet in sheets for cell in sheet["cells"] if isinstance(cell, dict)]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        why = tr(
            "{file} is not a valid notebook (it has no list of cells): save it again.", file=name
        )
        if isinstance(error, ValueError):
            why = tr(
                "{file} is not a valid notebook ({error}): save it again.", file=name, error=error
            )
        raise Unreadable(why) from None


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


def grade_id(cell: dict[str, Any]) -> str:
    """The name that nbgrader knows the cell by, if it has one."""
    try:
        return str(cell["metadata"]["nbgrader"]["grade_id"])
    except (KeyError, TypeError):
        return ""

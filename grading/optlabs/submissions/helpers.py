"""The other files that a document needs, and the program that they make together."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from optlabs.core.running.magics import run_files
from optlabs.core.running.program import Block
from optlabs.submissions.documents import Document
from optlabs.submissions.files import imported_modules

_LIBRARIES = {*sys.stdlib_module_names, "numpy", "matplotlib", "optlabs", "conftest"}


def helpers_of(main: Document, documents: list[Document]) -> dict[str, Document]:
    """The files that `main` imports or runs, directly or not, by path relative to it."""
    home = PurePosixPath(main.path).parent
    beside = {
        str(PurePosixPath(d.path).relative_to(home)): d
        for d in documents
        if d is not main and PurePosixPath(d.path).is_relative_to(home)
    }
    for name, source in main.written_files.items():
        beside[name] = Document(str(home / name), (Block(name, source),))
    found: dict[str, Document] = {}
    waiting = [main]
    while waiting:
        code = waiting.pop().code
        imported, run = imported_modules(code), run_files(code)
        for name, document in beside.items():
            if name not in found and (name in run or package_of(name) in imported):
                found[name] = document
                waiting.append(document)
    return found


def package_of(name: str) -> str | None:
    """The top-level name that imports the file, if it can be imported."""
    parts = name.removesuffix(".py").split("/")
    is_module = all(part.isidentifier() and len(part.encode()) < 100 for part in parts)
    return parts[0] if is_module and name.endswith(".py") else None


def replaces_a_library(name: str) -> bool:
    return package_of(name) in _LIBRARIES


def blocks_with(main: Document, helpers: Mapping[str, Document]) -> list[Block]:
    """The blocks of `main`, each after those of the files that it runs. A file is run once."""
    unused = dict(helpers)

    def expanded(document: Document) -> list[Block]:
        blocks = []
        for block in document.blocks:
            if document.cells_saved_as.get(block.label) in helpers:
                continue
            for name in run_files(block.source):
                if name in unused:
                    blocks += [replace(b, is_cell=True) for b in expanded(unused.pop(name))]
            source = "\n".join(map(without_run, block.source.split("\n")))
            blocks.append(replace(block, source=source))
        return blocks

    def without_run(line: str) -> str:
        is_here = "%run" in line and any(name in helpers for name in run_files(line))
        return line.replace("%run", "pass  # %run") if is_here else line

    return expanded(main)

"""Choosing the file that holds a lab's answers, by the functions that it defines."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.transcripts import printable
from optlabs.core.running.program import Block, Program
from optlabs.core.stubs import preamble
from optlabs.core.translation import tr
from optlabs.submissions.conclusions import is_report
from optlabs.submissions.documents import Document, read_document
from optlabs.submissions.files import Files, Unreadable
from optlabs.submissions.helpers import blocks_with, helpers_of, package_of, replaces_a_library
from optlabs.submissions.online_text import is_online_text

_CODE_SUFFIXES = (".py", ".ipynb")


@dataclass(frozen=True)
class Submission:
    document: Document
    program: Program
    notes: tuple[str, ...]
    rivals: tuple[str, ...]  # other files with different answers, which were not graded
    other_documents: tuple[Document, ...] = ()  # less those that are named for other labs
    other_files: tuple[str, ...] = ()  # those that could not be read as text, such as a PDF


def read_documents(files: Files) -> tuple[list[Document], list[str]]:
    """The files that can be read, and sentences on those that cannot."""
    documents, errors = [], [tr(why) for why in files.skipped]
    for path, data in files.contents.items():
        if is_report(data):
            continue
        try:
            documents.append(read_document(path, data))
        except Unreadable as error:
            if path.lower().endswith(_CODE_SUFFIXES) or path == files.main or is_online_text(path):
                errors.append(str(error))
    return documents, [printable(error) for error in errors]


def find_submission(files: Files, lab: Lab, lab_names: Collection[str] = ()) -> Submission:
    """The lab's answers among `files`. Raises Unreadable where there are none, or rival ones."""
    documents, errors = read_documents(files)
    others = set(lab_names) - {lab.name}
    eligible = [d for d in documents if d.stem.lower() not in others] or documents
    if files.main:
        ranked = [document for document in documents if document.path == files.main]
    else:
        ranked = _answering(eligible, documents, lab)
        if not ranked and not errors:
            ranked = _untouched(eligible, lab)
    if not ranked:
        nothing = tr(
            "No file holds the functions of this lab: hand in {lab}.py or the notebook.",
            lab=lab.name,
        )
        raise Unreadable(" ".join(errors[:3]) or nothing)
    chosen, *rivals = ranked
    if rivals and _rank(chosen, lab) == _rank(rivals[0], lab):
        paths = printable(", ".join(document.path for document in ranked))
        raise Unreadable(
            tr("Several files hold different answers ({files}): hand in only one.", files=paths)
        )
    notes = [*errors, *chosen.notes]
    notes += [
        tr("Graded {file}; {other} holds other answers.", file=chosen.path, other=other.path)
        for other in rivals
    ]
    helpers = helpers_of(chosen, documents)
    blocks = blocks_with(chosen, helpers)
    if chosen.is_notebook:  # the given cell may have been deleted or moved
        blocks.insert(0, Block(tr("the given imports"), preamble(lab.stub(), lab.all_tasks), True))
    sources = {}
    for name, document in helpers.items():
        if replaces_a_library(name):
            notes.append(
                tr("Skipped {file}: a file of that name would replace a library.", file=name)
            )
        elif package_of(name):
            sources[name] = document.code
    read = {document.path for document in documents}
    damaged = [p for p, data in files.contents.items() if p not in read and not is_report(data)]
    return Submission(
        chosen,
        Program(tuple(blocks), sources),
        tuple(map(printable, notes[:20])),
        tuple(printable(other.path) for other in rivals),
        tuple(document for document in eligible if document is not chosen),
        (*files.unread, *files.unopened, *damaged),
    )


def _rank(document: Document, lab: Lab) -> tuple[bool, bool]:
    """A script or notebook is preferred to any other file, and then one with the lab's name."""
    is_code = document.path.lower().endswith(_CODE_SUFFIXES)
    return is_code, document.stem.lower() == lab.name


def _answering(eligible: list[Document], documents: list[Document], lab: Lab) -> list[Document]:
    """The documents with distinct attempts at the lab, the highest rank first."""
    found: dict[frozenset[str], Document] = {}
    # Of documents with the same answers, the one kept is the first in this order.
    for document in sorted(
        eligible, key=lambda d: (_rank(d, lab), bool(d.written_answer)), reverse=True
    ):
        sources = [document]
        if document.stem.lower() == lab.name:  # it may only gather functions from its helpers
            sources = [*helpers_of(document, documents).values(), document]
        texts = {n: t for d in sources for n, t in d.attempts.items() if n in lab.all_tasks}
        if texts:
            found.setdefault(frozenset(texts.values()), document)
    helping = {h.path for d in found.values() for h in helpers_of(d, documents).values()}
    return [d for d in found.values() if d.path not in helping] or list(found.values())


def _untouched(documents: list[Document], lab: Lab) -> list[Document]:
    """The one document to grade, if any, where none has an attempt at the lab."""
    named = [d for d in documents if d.stem.lower() == lab.name]
    stubs = [d for d in documents if d.definitions.keys() & lab.all_tasks.keys()]
    code = [d for d in documents if d.path.lower().endswith(_CODE_SUFFIXES)]
    return (named or stubs or (code if len(code) == 1 else []))[:1]


def infer_lab(files: Files, labs: Mapping[str, Lab], name: str) -> Lab:
    """The one lab that these files answer. `name` is that of the file or folder given."""
    documents, _ = read_documents(files)
    if files.main:
        documents = [document for document in documents if document.path == files.main]

    def fits(document: Document, functions: Collection[str]) -> set[str]:
        """The labs that have most of these functions. The file's name decides between them."""
        counts = {key: len(lab.points.keys() & functions) for key, lab in labs.items()}
        best = {key for key, count in counts.items() if count == max(counts.values()) > 0}
        return best & {document.stem.lower()} or best

    clues = (
        {key for document in documents for key in fits(document, document.attempts)},
        {key for document in documents for key in fits(document, document.definitions)},
        {PurePosixPath(path).name.partition(".")[0].lower() for path in files.contents} & {*labs},
        {name.partition(".")[0].lower()} & {*labs},
    )
    likely = next((clue for clue in clues if clue), set())
    if len(likely) != 1:
        choices = ", ".join(key for key in labs if key in likely or not likely)
        raise UsageError(
            tr(
                "Cannot tell which lab {file} answers. Add --lab with one of: {labs}.",
                file=name,
                labs=choices,
            )
        )
    return labs[likely.pop()]

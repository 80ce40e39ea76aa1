"""What a student should know about a script or notebook before handing it in."""

from pathlib import Path

from optlabs.submissions.files import read_files
from optlabs.submissions.finding import read_documents
from optlabs.submissions.helpers import helpers_of, replaces_a_library


def has_written_answer(path: Path) -> bool:
    """Whether grading would find an answer to the written question in this file."""
    documents, _ = read_documents(read_files(path))
    return any(document.written_answer for document in documents if document.path == path.name)


def needed_files(path: Path) -> list[str]:
    """The files beside this one that it imports or runs, and that must be handed in with it."""
    documents, _ = read_documents(read_files(path))
    return sorted(
        name
        for main in documents
        if main.path == path.name
        for name in helpers_of(main, documents)
        if name not in main.written_files and not replaces_a_library(name)
    )

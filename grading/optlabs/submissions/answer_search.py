"""What a marker is shown as the written answer.

The answer gets an automatic 0 only if the student wrote and attached nothing that might be it.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from optlabs.core.labs import KIT_MANIFEST, Lab
from optlabs.core.model.results import Result, Status
from optlabs.core.model.transcripts import printable
from optlabs.submissions import written
from optlabs.submissions.conclusions import conclusions_text
from optlabs.submissions.documents import Document
from optlabs.submissions.files import Files
from optlabs.submissions.finding import Submission

FILES_NAMED, LINES_SHOWN = 5, 40
NOT_FOUND = "No written answer was found"

_PICTURE = re.compile(r"!\[[^\]\n]{0,200}\]\(|<img\b")
# An import, or an empty answer in any quotes.
_NO_TEXT = re.compile(r"\s*(import [\w., ]+|from [\w.]+ import [\w*, ]+|ANSWER\W+(r|None)?\W*)")


@dataclass(frozen=True)
class WrittenAnswer:
    """With neither field, the answer gets an automatic 0."""

    text: str = ""  # Markdown, for the answer's cell in formgrader
    doubt: str = ""  # why the marker must look beyond that text


def handed_out(documents: Iterable[Document]) -> frozenset[str]:
    """The wording of each line that students were given, which is therefore no answer."""
    return frozenset(_wording(line) for d in documents for line in d.free_text.split("\n"))


def find_answer(
    lab: Lab, files: Files, submission: Submission | None, result: Result, given: Collection[str]
) -> WrittenAnswer:
    """`submission` is None if no code could be read. `given` comes from `handed_out`."""
    found = submission.document.written_answer if submission else ""
    text = written.joined([found, conclusions_text(files.contents, lab.name)])
    if not lab.about["question_points"]:
        return WrittenAnswer(text)
    engine = _kit_engine(files)
    if submission is None:
        paths = [path for path in files.contents if not path.startswith(engine)]
        return WrittenAnswer(text, _may_be_in([*paths, *files.unread, *files.unopened]))

    others = [each for each in submission.other_documents if not each.path.startswith(engine)]
    documents = others if found else [submission.document, *others]
    own = {d.path: lines for d in documents if (lines := _further_lines(d, found, given))}
    quoted, not_quoted = [*own][:FILES_NAMED], [*own][FILES_NAMED:]
    text = written.joined([text, *(_quoted(path, own[path]) for path in quoted)])
    if not found:
        doubt = _may_be_in([*submission.other_files, *own])
        if not doubt and _is_mostly_attempted(result):  # probably forgotten, or in an unsaved file
            doubt = f"{NOT_FOUND}, though the code is written."
        return WrittenAnswer(text, doubt)
    if unseen := [*submission.other_files, *not_quoted]:
        text += f"\n\n(optlabs: Also handed in: {_listed(unseen)}.)"
    if _PICTURE.search(f"{found}\n{_pasted_prose(submission.document)}"):
        place = printable(submission.document.path)
        return WrittenAnswer(text, f"The written answer has a picture. Open {place} to see it.")
    return WrittenAnswer(text)


def _kit_engine(files: Files) -> tuple[str, ...]:
    """How the paths of our own code begin, where a student has handed in a whole kit."""
    manifests = [path for path in files.contents if path.endswith(KIT_MANIFEST)]
    return (*manifests, *(f"{path.removesuffix(KIT_MANIFEST)}optlabs/" for path in manifests))


def _pasted_prose(document: Document) -> str:
    return "" if document.is_notebook else document.prose


def _further_lines(document: Document, found: str, given: Collection[str]) -> list[str]:
    """What the document may add to the answer that was `found`."""
    if not (found and document.definitions):
        return list(_own_lines(document, given))
    # Once there is an answer, a file of code adds only an answer of its own, and not its comments.
    is_known = _wording(document.written_answer) in _wording(found)
    return [] if is_known else document.written_answer.split("\n")


def _own_lines(document: Document, given: Collection[str]) -> Iterator[str]:
    for line in document.free_text.split("\n"):
        wording = _wording(line)
        if wording and wording not in given and not _NO_TEXT.fullmatch(line[:200]):
            yield line


def _wording(line: str) -> str:
    """The line's words and numbers, which stay the same when a notebook is saved as a script."""
    return " ".join(re.findall(r"[^\W_]+", written.without_placeholder(line)))


def _quoted(path: str, lines: list[str]) -> str:
    shown = [*lines[:LINES_SHOWN], "..."] if len(lines) > LINES_SHOWN else lines
    block = "".join(f"\n    {printable(line.strip())}" for line in shown)
    return f"(optlabs: The student's own text in {printable(path)} follows.)\n{block}"


def _may_be_in(paths: Sequence[str]) -> str:
    return f"{NOT_FOUND}. It may be in {_listed(paths)}." if paths else ""


def _listed(paths: Sequence[str]) -> str:
    named, more = printable(", ".join(paths[:FILES_NAMED])), len(paths) - FILES_NAMED
    return f"{named} and {more} more" if more > 0 else named


def _is_mostly_attempted(result: Result) -> bool:
    parts = result.by_function().values()
    attempted = sum(part.checks[0].status is not Status.NOT_ATTEMPTED for part in parts)
    return 2 * attempted >= len(parts)

"""A submission as passages, each a set of features that another submission may share."""

import ast
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from optlabs.core.model.results import Result, Status
from optlabs.core.running.rebinding import bound_names, is_stub
from optlabs.similar import syntax
from optlabs.submissions.written import without_placeholder

OTHER, ANSWER, MISTAKES = "Helpers and comments", "Written answer and conclusions", "Failed checks"
PHRASE = 4  # words

# The most that a shared feature can count, in bits.
TOKEN_WORTH, STATEMENT_WORTH, PHRASE_WORTH, MISTAKE_WORTH = 0.25, 3.0, 4.0, 6.0

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign)
_STRING_OR_COMMENT = re.compile(
    r'''(?P<long>"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\')|"[^"\n]*"|'[^'\n]*'|'''
    r"(?P<comment>#.*(?:\n[ \t]*#.*)*)"
)


class Kind(StrEnum):
    CODE = "code"
    COMMENT = "comments"
    ANSWER = "written answer"
    MISTAKE = "failed checks"


@dataclass(frozen=True, slots=True)
class Feature:
    key: int
    worth: float
    lines: range


@dataclass(frozen=True)
class Passage:
    """A function, a comment, a written answer, or one function's failure."""

    kind: Kind
    features: Sequence[Feature]


@dataclass(eq=False)
class Work:
    name: str
    group: str = ""  # works of one group are not a pair
    is_earlier: bool = False  # than this class: another year's, or the reference
    lines: list[str] = field(default_factory=list)
    sections: dict[str, set[int]] = field(default_factory=dict)  # the lines to show, by heading
    passages: list[Passage] = field(default_factory=list)

    @cached_property
    def keys(self) -> frozenset[int]:
        """Of all its features. Read it only when the work is complete."""
        return frozenset(f.key for passage in self.passages for f in passage.features)

    def add_code(self, sources: Iterable[str], functions: Collection[str], answer: str) -> None:
        """Take in the lab's `functions` and all that they use, with the comments around them.

        Cells that hold none of it, such as experiments and the notebook's set-up, are left out.
        """
        parsed = [(source, syntax.parse(source)) for source in sources]
        used = _used([node for _, body in parsed for node in body], functions)
        for source, body in parsed:
            if used.keys().isdisjoint(body):
                continue
            start = self._append(source)
            placed: set[int] = set()
            for node in filter(used.__contains__, body):
                name = getattr(node, "name", "")
                lines = syntax.lines_of(node, start)
                self._show(name if name in functions else OTHER, lines)
                placed.update(lines)
                statements = used[node].statements()
                self.passages.append(Passage(Kind.CODE, list(_code_features(statements, start))))
            stubs = {n for node in filter(is_stub, body) for n in syntax.lines_of(node, start)}
            for lines, text in _comments(source, start):
                if lines.start not in stubs and not (answer and answer in text):
                    self._show(OTHER, {*lines} - placed)
                    self.passages.append(Passage(Kind.COMMENT, phrases(text, lines.start)))

    def add_answer(self, answer: str) -> None:
        if answer:
            start = self._append(answer)
            self._show(ANSWER, range(start, len(self.lines)))
            self.passages.append(Passage(Kind.ANSWER, phrases(answer, start)))

    def add_mistakes(self, result: Result) -> None:
        """Each function's first wrong result, unless it is a slip so usual that it has a hint."""
        for part in result.by_function().values():
            check = next((c for c in part.failures if c.status is Status.FAILED), None)
            if check and check.input and not check.hint:
                text = f"{check.id}: {check.happened}\n{check.input}"
                lines = range(self._append(text), len(self.lines))
                self._show(MISTAKES, lines)
                feature = Feature(hash(text), MISTAKE_WORTH, lines)
                self.passages.append(Passage(Kind.MISTAKE, [feature]))

    def _append(self, text: str) -> int:
        start = len(self.lines)
        self.lines += text.split("\n")
        return start

    def _show(self, heading: str, lines: Iterable[int]) -> None:
        self.sections.setdefault(heading, set()).update(lines)


def _used(
    nodes: Sequence[ast.stmt], functions: Collection[str]
) -> dict[ast.stmt, syntax.Definition]:
    """The last definitions of `functions`, and of the top-level names that they reach."""
    definitions = (node for node in nodes if isinstance(node, _DEFINITIONS))
    defined = {name: node for node in definitions for name in bound_names(node)}
    library, waiting = syntax.imported(nodes), [*functions]
    used: dict[ast.stmt, syntax.Definition] = {}
    while waiting:
        node = defined.get(waiting.pop())
        if node and node not in used:
            used[node] = syntax.Definition(node, library, defined)
            waiting += used[node].needs
    return used


def _code_features(statements: Sequence[syntax.Statement], start: int) -> Iterator[Feature]:
    """Each statement alone, which survives reordering, and joined to the one before it."""
    for number, statement in enumerate(statements):
        worth = min(STATEMENT_WORTH, TOKEN_WORTH * len(statement.tokens))
        lines = range(start + statement.lines.start, start + statement.lines.stop)
        yield Feature(hash(syntax.pattern(statement)), worth, lines)
        if number:
            yield Feature(hash(syntax.pattern(statements[number - 1], statement)), worth, lines)


def _comments(source: str, line: int) -> Iterator[tuple[range, str]]:
    """Each docstring and each run of comments, with its lines, counted from `line`."""
    position = 0
    for match in _STRING_OR_COMMENT.finditer(source):
        if match.lastgroup:
            line += source.count("\n", position, match.start())
            position = match.start()
            yield range(line, line + match[0].count("\n") + 1), match[0]


def phrases(text: str, start: int = 0) -> list[Feature]:
    """Every run of a few words, whatever their case, punctuation and line breaks."""
    lines = enumerate(without_placeholder(text).casefold().split("\n"), start)
    # Letters alone, and two or more: formulas and numbers are the same for everyone.
    words = [(word, number) for number, line in lines for word in re.findall(r"[^\W\d_]{2,}", line)]
    runs = (zip(*words[k : k + PHRASE]) for k in range(len(words) - PHRASE + 1))
    return [Feature(hash(run), PHRASE_WORTH, range(at[0], at[-1] + 1)) for run, at in runs]

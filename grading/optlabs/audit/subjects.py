"""The solutions that a lab's checks are tried on: right variants and known mistakes."""

import ast
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.bands import Band
from optlabs.core.running.program import Program, defined_functions
from optlabs.core.stubs import BEGIN, Reference

Keeps = Literal["detail", "slip", "idea", "other", "nothing", "most", "some", "few"]
BANDS = {band.word: band.share for band in Band}
# A chained task has no rows. There a mistake must keep a share within these limits.
KEEPS = {
    "most": (0.65, 1.0),
    "some": (0.0, 1.0),
    "few": (0.0, 0.35),
    "detail": (0.75, 0.95),
    "slip": (0.5, 0.75),
    "idea": (0.25, 0.5),
    "other": (0.0, 0.25),
    "nothing": (0.0, 0.0),
}


@dataclass(frozen=True)
class Mistake:
    """A wrong solution: the reference function with some `edits`, or with another `body`.

    Each edit replaces text that stands exactly once in the function or its private helpers.
    `first` is a statement to run before all else. `returns` is what to return in place of the
    pair (x, trace).
    `hint` names the hint meant for it; `also` names others that would be true of it too.
    """

    function: str
    what: str
    edits: Mapping[str, str] = field(default_factory=dict)
    body: str = ""
    hint: str | None = None
    also: Sequence[str] = ()
    keeps: Keeps = "some"
    first: str = ""
    returns: str = ""
    is_skeleton: bool = False

    @property
    def label(self) -> str:
        return f"{self.function}: {self.what}"

    def source(self, lab: Lab) -> str:
        """The whole module, with this mistake in it."""
        return reference_with(lab, self.text(lab))

    def text(self, lab: Lab) -> str:
        """The wrong function alone."""
        text = Reference(lab.solution(), lab.name).standalone(self.function)
        if self.body:
            body = textwrap.indent(textwrap.dedent(self.body).strip("\n"), "    ")
            text = f"{text.partition(BEGIN)[0].rstrip()}\n{body}"
        for old, new in self.edits.items():
            if (count := text.count(old)) != 1:
                raise UsageError(f'The mistake "{self.label}" edits {old!r}, found {count} times.')
            text = text.replace(old, new)
        if self.first:
            text = text.replace(BEGIN, self.first, 1)
        try:
            if self.returns:
                text = with_other_result(text, f"(lambda x, trace: {self.returns})(*RESULT)")
            compile(text, self.label, "exec")
        except SyntaxError as error:
            raise UsageError(f'The mistake "{self.label}" is not valid Python: {error}') from None
        return text


def reference_with(lab: Lab, function_text: str) -> str:
    """The reference, with this function in place of its own."""
    return f"{lab.solution()}\n\n{function_text}\n"


def with_other_result(text: str, expression: str) -> str:
    """The function returns that expression, in which RESULT stands for what it returned before."""
    tree = ast.parse(text)
    waiting = list(ast.iter_child_nodes(tree.body[0]))
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Return) and node.value:
            call = expression.replace("RESULT", f"({ast.unparse(node.value)})")
            node.value = ast.parse(call, mode="eval").body
        elif not isinstance(node, ast.FunctionDef):
            waiting += ast.iter_child_nodes(node)
    return ast.unparse(tree)


def mistakes_of(function: str, *rows: tuple[Any, ...]) -> list[Mistake]:
    """A row is (what, a dict of edits or a whole body, hint, keeps, other true hints...)."""
    return [
        Mistake(function, what, {}, change, hint, also, keeps)
        if isinstance(change, str)
        else Mistake(function, what, change, "", hint, also, keeps)
        for what, change, hint, keeps, *also in rows
    ]


def skeletons_of(function: str, *rows: tuple[str, ...]) -> list[Mistake]:
    """Code that does none of the method's work. A row is (what, a whole body, true hints...)."""
    return [
        Mistake(function, what, {}, body, next(iter(hints), None), hints, "other", is_skeleton=True)
        for what, body, *hints in rows
    ]


@dataclass(frozen=True)
class Variant:
    """A right solution of some or all of the lab's functions."""

    name: str
    functions: tuple[str, ...]
    program: Program


def variants(lab: Lab) -> list[Variant]:
    folder = lab.file("variants")
    paths = sorted(folder.iterdir(), key=lambda path: path.name) if folder else []
    sources = {p.name: p.read_text(encoding="utf-8") for p in paths if p.name.endswith(".py")}
    return [
        Variant(
            name,
            tuple(f for f in lab.points if f in defined_functions(source)),
            Program.from_source(name, source),
        )
        for name, source in sources.items()
    ]


def mistakes(lab: Lab) -> list[Mistake]:
    listed = lab.module("mistakes").MISTAKES if lab.file("mistakes.py") else []
    return [mistake for mistake in listed if mistake.function in lab.points]

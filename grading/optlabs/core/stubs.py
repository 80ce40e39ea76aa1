"""Deriving the students' stubs, and the notebooks' cells, from a reference solution."""

import ast
import io
import re
import textwrap
import tokenize
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache

from optlabs.core.errors import UsageError
from optlabs.core.running.program import defined_functions
from optlabs.core.translation import tr, translatable

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
CODE_PLACEHOLDER = translatable("YOUR CODE HERE")
WIDTH = 100


def strip_solutions(source: str, label: str) -> str:
    """Replace each region inside a function by a stub that raises; drop top-level regions."""
    kept: list[str] = []
    opened = 0
    for number, line in enumerate(source.splitlines(), 1):
        marker = line.strip()
        if marker == BEGIN:
            if opened:
                raise UsageError(f"{label}, line {number}: end the region of line {opened} first.")
            opened = number
            if indent := line[: line.index("#")]:
                kept += [f"{indent}# {tr(CODE_PLACEHOLDER)}", f"{indent}raise NotImplementedError"]
        elif marker == END:
            if not opened:
                raise UsageError(f"{label}, line {number}: {END} has no {BEGIN} above it.")
            opened = 0
        elif not opened:
            kept.append(line)
    if opened:
        raise UsageError(f"{label}, line {opened}: this region is never closed; add {END}.")
    return re.sub(r"\n{4,}", "\n\n\n", "\n".join(kept)).rstrip() + "\n"


def reworded(source: str, reword: Callable[[str], str]) -> str:
    """The source with the text of each docstring and comment passed through `reword`."""
    documented = ast.Module | ast.ClassDef | ast.FunctionDef
    docstrings = {
        node.body[0].lineno: text
        for node in ast.walk(ast.parse(source))
        if isinstance(node, documented) and (text := ast.get_docstring(node))
    }
    lines, edits = source.split("\n"), []
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        row, column = token.start
        if token.type == tokenize.COMMENT:
            old = token.string.lstrip("# ")
            if (new := reword(old)) != old:
                edits.append((token, f"# {' '.join(new.split())}"))
        elif (
            token.type == tokenize.STRING and row in docstrings and not token.line[:column].strip()
        ):
            old = docstrings.pop(row)
            if (new := reword(old)) != old:
                edits.append((token, _docstring(new, " " * column)))
    for token, text in reversed(edits):
        (first, start), (last, end) = token.start, token.end
        lines[first - 1 : last] = [lines[first - 1][:start] + text + lines[last - 1][end:]]
    return "\n".join(lines)


def _docstring(text: str, indent: str) -> str:
    """The text in quotes, with its long lines broken."""
    escaped = text.strip().replace("\\", "\\\\").replace('"""', r"\"\"\"")
    wrapper = textwrap.TextWrapper(WIDTH - len(indent), break_long_words=False)
    lines = [part for line in f'"""{escaped}'.split("\n") for part in wrapper.wrap(line) or [""]]
    is_short = len(lines) == 1 and len(indent + lines[0]) <= WIDTH - 3 and escaped[-1:] != '"'
    closing = '"""' if is_short else '\n"""'
    return textwrap.indent("\n".join(lines) + closing, indent).lstrip()


def top_level(source: str) -> dict[str, str]:
    """The text of each top-level function, class and constant, by name."""
    lines = source.splitlines()
    found = {}
    for node in ast.parse(source).body:
        first, last = node.lineno, node.end_lineno or node.lineno
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name = node.name
            first = min([first, *(decorator.lineno for decorator in node.decorator_list)])
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            name = node.targets[0].id
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            name = node.target.id
        else:
            continue
        if last < len(lines) and lines[last].strip() == END and lines[last].startswith(" "):
            last += 1
        found[name] = "\n".join(lines[first - 1 : last])
    return found


def without(source: str, functions: Collection[str]) -> str:
    """The source less the named functions."""
    for name, text in top_level(source).items():
        if name in functions:
            source = source.replace(text, "")
    return re.sub(r"\n{4,}", "\n\n\n", source).rstrip() + "\n"


@cache
def extract(source: str, functions: tuple[str, ...]) -> str:
    """The source less every function that the named ones can do without."""
    parts = top_level(source)
    needed = set(functions).union(*(needs(parts, name) for name in functions))
    return without(source, defined_functions(source) - needed)


def preamble(stub: str, functions: Collection[str]) -> str:
    """What students are given besides the functions to write: imports, types and constants."""
    tree = ast.parse(stub)
    start = tree.body[0].end_lineno if ast.get_docstring(tree) else 0
    return "\n".join(without(stub, functions).splitlines()[start:]).strip()


@dataclass(frozen=True)
class Reference:
    source: str
    label: str

    @cache  # noqa: B019 (references are few, and equal ones share their entries)
    def standalone(self, function: str) -> str:
        """The function with the private helpers that it needs moved inside its solution region."""
        parts = top_level(self.source)
        given = top_level(strip_solutions(self.source, self.label))
        needed = needs(parts, function) - given.keys()
        helpers = "".join(f"{text}\n\n" for name, text in parts.items() if name in needed)
        return parts[function].replace(
            f"{BEGIN}\n", f"{BEGIN}\n{textwrap.indent(helpers, '    ')}", 1
        )


def needs(parts: dict[str, str], name: str) -> set[str]:
    """The top-level names that `name` refers to, directly or through others."""
    found: set[str] = set()
    waiting = [name]
    while waiting:
        nodes = ast.walk(ast.parse(parts[waiting.pop()]))
        new = {node.id for node in nodes if isinstance(node, ast.Name)} & parts.keys() - found
        found |= new
        waiting += new
    return found

"""A student's code as text, and loading it so that one bad statement spoils nothing else."""

import __future__

import ast
import builtins
import linecache
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from optlabs.core.limits import Limits


@dataclass(frozen=True)
class Block:
    """A whole file, or one notebook cell. A cell with a syntax error is skipped; a file is not."""

    label: str
    source: str
    is_cell: bool = False


@dataclass(frozen=True)
class Program:
    blocks: tuple[Block, ...]
    helpers: Mapping[str, str] = field(default_factory=dict)  # relative path -> source

    @classmethod
    def from_source(cls, label: str, source: str) -> "Program":
        return cls((Block(label, source),))


@dataclass
class Loaded:
    """The names that a program defined, and why the others are missing."""

    names: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    lost: dict[str, str] = field(default_factory=dict)  # name -> why its definition failed
    broken: str = ""  # why nothing could be loaded
    attention: list[str] = field(default_factory=list)  # what the instructor should look at


# Runs the numbered statement with the given patience; returns what went wrong, or "".
Attempt = Callable[[int, Callable[[], Any], float], str]

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign)
_IMPORTS = (ast.Import, ast.ImportFrom)
_IMPORT_PATIENCE = 10.0  # a first import of a plotting library takes seconds
_MAX_MAGICS = 100
_MAGIC = re.compile(
    r"(?P<indent>\s*)(%time\s+(?P<timed>.+)|(\w+\s*=\s*)?(%{1,2}\w|![\w ./]).*"
    r"|\?{1,2}[\w.]+|[\w.]+\?{1,2}|pip3? install .*)$"
)


def defined_functions(source: str) -> set[str]:
    """Names of the top-level functions in `source`, which need not be valid Python."""
    return set(re.findall(r"^def\s+(\w+)\s*\(", source, re.MULTILINE))


def refuse_import(name: str, limits: Limits) -> None:
    if name.partition(".")[0] in limits.forbidden_imports:
        raise ImportError(
            f"{name} is not allowed in this course: write the method yourself, "
            "with the standard library and NumPy"
        )


def load(program: Program, names: dict[str, Any], limits: Limits, attempt: Attempt) -> Loaded:
    """Run the program in `names` one top-level statement at a time, noting those that fail."""
    names["__builtins__"] = _student_builtins(limits)
    loaded = Loaded(names)
    statements: list[tuple[str, ast.stmt]] = []
    for block in program.blocks:
        lines = block.source.splitlines(keepends=True)
        linecache.cache[block.label] = (len(block.source), None, lines, block.label)
        try:
            body = _parse(block, loaded.notes)
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            reason = _syntax_trouble(block, error)
            if not block.is_cell:
                loaded.broken = reason
                return loaded
            loaded.notes.append(f"Skipped a cell. {reason}")
            loaded.lost.update(dict.fromkeys(defined_functions(block.source), reason))
            continue
        statements += [(block.label, statement) for statement in body]

    def run(index: int) -> str:
        label, statement = statements[index]
        module = ast.Module([statement], [])
        flags = __future__.annotations.compiler_flag
        patience = _IMPORT_PATIENCE if isinstance(statement, _IMPORTS) else 1.0
        return attempt(index, lambda: exec(compile(module, label, "exec", flags), names), patience)

    troubles = {index: trouble for index in range(len(statements)) if (trouble := run(index))}
    last_binder = {name: i for i, (_, s) in enumerate(statements) for name in _bound_names(s)}
    for index, trouble in troubles.items():
        label, statement = statements[index]
        bound = [name for name in _bound_names(statement) if last_binder[name] == index]
        # In a reordered notebook, a definition may stand above what it needs.
        if bound and isinstance(statement, _DEFINITIONS) and "NameError" in trouble:
            trouble = run(index)
        if trouble:
            reason = f"{label}, line {statement.lineno}: the statement {trouble}"
            loaded.notes.append(f"Skipped {reason}")
            loaded.lost.update(dict.fromkeys(bound, reason))
    return loaded


def _parse(block: Block, notes: list[str]) -> list[ast.stmt]:
    """Parse, passing over IPython's magics and shell lines. The parser itself points them out."""
    lines = block.source.split("\n")
    for _ in range(_MAX_MAGICS):
        try:
            return ast.parse("\n".join(lines), block.label).body
        except SyntaxError as error:
            number = min(error.lineno or 1, len(lines))
            magic = _MAGIC.match(lines[number - 1])
            if not magic:
                raise
            if not magic["timed"]:
                notes.append(f"Skipped {block.label}, line {number}: a magic or shell command.")
            lines[number - 1] = magic["indent"] + (magic["timed"] or "pass")
    raise ValueError(f"it has over {_MAX_MAGICS} magics")


def _syntax_trouble(block: Block, error: Exception) -> str:
    if not isinstance(error, SyntaxError):
        return f"{block.label} cannot be read as Python: {error or type(error).__name__}"
    line = f": {error.text.strip()[:120]}" if error.text and error.text.strip() else ""
    return f"Syntax error in {block.label}, line {error.lineno} ({error.msg}){line}"


def _bound_names(statement: ast.stmt) -> Iterable[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, _IMPORTS):
        return [(alias.asname or alias.name).partition(".")[0] for alias in statement.names]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        nodes = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        return [node.id for node in nodes if isinstance(node.ctx, ast.Store)]
    return []


def _student_builtins(limits: Limits) -> dict[str, Any]:
    def guarded_import(name: str, *args: Any, **kwargs: Any) -> Any:
        refuse_import(name, limits)
        return builtins.__import__(name, *args, **kwargs)

    def no_input(_prompt: object = "") -> str:
        raise EOFError("input() cannot be answered while the checks run")

    return {**vars(builtins), "__import__": guarded_import, "input": no_input, "display": print}

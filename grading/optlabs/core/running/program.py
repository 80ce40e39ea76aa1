"""A student's code as text, and loading it so that one bad statement spoils nothing else."""

import __future__

import ast
import builtins
import linecache
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from optlabs.core.model.limits import Limits
from optlabs.core.running.rebinding import Rebindings, bound_names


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
_BECAUSE = "\nThe first cause is "
_MAX_MAGICS = 100
_MAGIC = re.compile(
    r"(?P<indent>\s*)((?P<target>[\w, ]+=\s*)?(%time\s+(?P<timed>.+)|%{1,2}\w.*|![\w ./{$].*)"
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
            functions = ", ".join(sorted(defined_functions(block.source)))
            what = f"a cell that defines {functions}" if functions else "a cell"
            loaded.notes.append(f"Skipped {what}. {reason}")
            assigned = re.findall(r"^(?:class +(?=\w)|(?=\w+ *=))(\w+)", block.source, re.MULTILINE)
            loaded.lost.update(dict.fromkeys(assigned, reason))
            loaded.lost.update(dict.fromkeys(defined_functions(block.source), reason))
            continue
        if block.is_cell:  # in Jupyter, a cell is the main program
            body = [inner for outer in body for inner in _unguarded(outer)]
        statements += [(block.label, statement) for statement in body]

    def run(index: int) -> str:
        label, statement = statements[index]
        module = ast.Module([statement], [])
        flags = __future__.annotations.compiler_flag
        patience = _IMPORT_PATIENCE if isinstance(statement, _IMPORTS) else 1.0
        return attempt(index, lambda: exec(compile(module, label, "exec", flags), names), patience)

    troubles, rebindings = {}, Rebindings(names)
    for index, (label, statement) in enumerate(statements):
        with rebindings.watching(f"{label}, line {statement.lineno}", statement):
            if trouble := run(index):
                troubles[index] = trouble
    loaded.notes[:0] = rebindings.notes()
    last_binder = {name: i for i, (_, s) in enumerate(statements) for name in bound_names(s)}
    for index, trouble in troubles.items():
        label, statement = statements[index]
        bound = [name for name in bound_names(statement) if last_binder[name] == index]
        # In a reordered notebook, a definition may stand above what it needs.
        if bound and isinstance(statement, _DEFINITIONS) and "NameError" in trouble:
            trouble = run(index)
        if trouble:
            reason = f"{label}, line {statement.lineno}: the statement {trouble}"
            loaded.notes.append(f"Skipped {reason}")
            missing = re.search(r"name '(\w+)' is not defined", trouble)
            if missing and (cause := loaded.lost.get(missing[1]) or loaded.lost.get("*")):
                reason += f"{_BECAUSE}{cause.rpartition(_BECAUSE)[2]}"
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
            place, line = f"{block.label}, line {number}", magic[0].strip()
            if line.startswith("%run "):
                notes.append(f"Skipped {place}: {line[:100]} was not run, as that file is missing.")
            elif not magic["timed"] and not line.startswith("%%"):
                notes.append(f"Skipped {place}: a magic or shell command.")
            timed = magic["timed"] and (magic["target"] or "") + magic["timed"]
            lines[number - 1] = magic["indent"] + (timed or "pass")
    raise ValueError(f"it has over {_MAX_MAGICS} magics")


def _syntax_trouble(block: Block, error: Exception) -> str:
    if not isinstance(error, SyntaxError):
        return f"{block.label} cannot be read as Python: {error or type(error).__name__}"
    line = f": {error.text.strip()[:120]}" if error.text and error.text.strip() else ""
    return f"Syntax error in {block.label}, line {error.lineno} ({error.msg}){line}"


def _unguarded(statement: ast.stmt) -> list[ast.stmt]:
    match statement:
        case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")])):
            return statement.body
    return [statement]


def _student_builtins(limits: Limits) -> dict[str, Any]:
    def guarded_import(name: str, *args: Any, **kwargs: Any) -> Any:
        if name == "optlabs":  # calls of `show` left in the file do nothing, and cost nothing
            return SimpleNamespace(show=lambda *_args, **_options: None)
        refuse_import(name, limits)
        return builtins.__import__(name, *args, **kwargs)

    def no_input(_prompt: object = "") -> str:
        raise EOFError("input() cannot be answered while the checks run")

    return {**vars(builtins), "__import__": guarded_import, "input": no_input, "display": print}

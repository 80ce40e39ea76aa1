"""A student's code as text, and loading it so that one bad statement spoils nothing else."""

import __future__

import ast
import builtins
import keyword
import linecache
import re
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from optlabs.core.model.limits import Limits
from optlabs.core.model.transcripts import printable
from optlabs.core.running.lookalikes import lookalike_note
from optlabs.core.running.magics import Magic
from optlabs.core.running.rebinding import Rebindings, bound_names
from optlabs.core.translation import tr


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
    redefining_cells: list[str] = field(default_factory=list)  # they change what earlier code means


@dataclass(frozen=True)
class _Statement:
    block: Block
    node: ast.stmt

    @property
    def place(self) -> str:
        return _place(self.block, self.node.lineno)


@dataclass(frozen=True)
class LoadFailure:
    """Why a top-level statement did not run to its end."""

    error: BaseException | None = None  # None if it was stopped
    stopped: str = ""  # the runner's words for that


# Runs the numbered statement with the given patience.
RunStatement = Callable[[int, Callable[[], Any], float], LoadFailure | None]

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign)
_IMPORTS = (ast.Import, ast.ImportFrom)
_UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
_IMPORT_PATIENCE = 10.0  # a first import of a plotting library takes seconds
_MAX_MAGICS = 100


def defined_functions(source: str) -> set[str]:
    """Names of the top-level functions in `source`, which need not be valid Python."""
    return set(re.findall(r"^def\s+(\w+)\s*\(", source, re.MULTILINE))


def refuse_import(name: str, limits: Limits) -> None:
    if name.partition(".")[0] in limits.forbidden_imports:
        raise ImportError(
            tr(
                "{module} is not allowed in this course: write the method yourself, "
                "with the standard library and NumPy",
                module=name,
            )
        )


def syntax_error(block: Block) -> SyntaxError | None:
    """The error that keeps the block from being loaded, if it has one."""
    try:
        parse(block, [])
    except _UNPARSABLE as error:
        return error if isinstance(error, SyntaxError) else None
    return None


def load(program: Program, names: dict[str, Any], limits: Limits, attempt: RunStatement) -> Loaded:
    """Run the program in `names` one top-level statement at a time, noting those that fail."""
    names["__builtins__"] = _student_builtins(limits)
    loaded = Loaded(names)
    statements = _statements(program, loaded)

    def run(index: int) -> LoadFailure | None:
        block, node = statements[index].block, statements[index].node

        def execute() -> None:
            module, flags = ast.Module([node], []), __future__.annotations.compiler_flag
            exec(compile(module, block.label, "exec", flags), names)

        return attempt(index, execute, _IMPORT_PATIENCE if isinstance(node, _IMPORTS) else 1.0)

    failures, rebindings = {}, Rebindings(names)
    for index, statement in enumerate(statements):
        with rebindings.watching(statement.place, statement.node):
            if failure := run(index):
                failures[index] = failure
    loaded.notes[:0] = rebindings.notes()
    places = rebindings.places()
    loaded.redefining_cells = sorted(
        {each.block.label for each in statements if each.block.is_cell and each.place in places}
    )

    last_binder = {name: k for k, each in enumerate(statements) for name in bound_names(each.node)}
    first_causes = dict(loaded.lost)
    for index, failure in failures.items():
        statement = statements[index]
        bound = [name for name in bound_names(statement.node) if last_binder[name] == index]
        # In a reordered notebook, a definition may stand above what it needs.
        is_definition = bound and isinstance(statement.node, _DEFINITIONS)
        if is_definition and isinstance(failure.error, NameError) and not (failure := run(index)):
            continue
        reason = cause = _explain(statement, failure, names)
        loaded.notes.append(tr("Skipped {reason}", reason=reason))
        if isinstance(failure.error, NameError):
            cause = first_causes.get(failure.error.name or "") or first_causes.get("*") or reason
        if cause is not reason:
            reason += "\n" + tr("The first cause is this: {cause}", cause=cause)
        first_causes.update(dict.fromkeys(bound, cause))
        loaded.lost.update(dict.fromkeys(bound, reason))
    return loaded


def _statements(program: Program, loaded: Loaded) -> list[_Statement]:
    """All that can be run. What cannot be read as Python is noted in `loaded`."""
    statements = []
    for block in program.blocks:
        lines = block.source.splitlines(keepends=True)
        linecache.cache[block.label] = (len(block.source), None, lines, block.label)
        try:
            body = parse(block, loaded.notes)
        except _UNPARSABLE as error:
            reason = _explain_syntax(block, error)
            if not block.is_cell:
                loaded.broken = reason
                return []
            functions = sorted(defined_functions(block.source))
            skipped = tr("Skipped a cell.")
            if functions:
                skipped = tr("Skipped a cell that defines {names}.", names=", ".join(functions))
            loaded.notes.append(f"{skipped} {reason}")
            assigned = re.findall(r"^(?:class +(?=\w)|(?=\w+ *=))(\w+)", block.source, re.MULTILINE)
            loaded.lost.update(dict.fromkeys([*assigned, *functions], reason))
            continue
        if block.is_cell:  # in Jupyter, a cell is the main program
            body = [inner for outer in body for inner in _unguarded(outer)]
        statements += [_Statement(block, node) for node in body]
    return statements


def parse(block: Block, notes: list[str]) -> list[ast.stmt]:
    """Parse, passing over IPython's magics and shell lines. The parser itself points them out."""
    lines = block.source.split("\n")
    for _ in range(_MAX_MAGICS):
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse("\n".join(lines), block.label).body
        except SyntaxError as error:
            number = min(error.lineno or 1, len(lines))
            magic = Magic.read(lines[number - 1])
            if not magic:
                raise
            place = _place(block, number)
            if file := magic.file_to_run:
                notes.append(
                    tr("Skipped {place}: the file {file} is missing.", place=place, file=file)
                )
            elif not magic.timed and not magic.name.startswith("%%"):
                notes.append(tr("Skipped {place}: a magic or shell command.", place=place))
            lines[number - 1] = magic.indent + (magic.timed or "pass")
    raise ValueError(tr("It has too many magics."))


def _place(block: Block, line: int | None) -> str:
    return tr("{file}, line {line}", file=block.label, line=line)


def _explain(statement: _Statement, failure: LoadFailure, names: Mapping[str, Any]) -> str:
    place, error = statement.place, failure.error
    if error is None:
        return f"{place}: {failure.stopped}"
    summary = printable(traceback.format_exception_only(error)[-1].strip()[:300])
    reason = tr("{place}: the statement raised {error}", place=place, error=summary)
    missing = [error.name] if isinstance(error, NameError) and error.name else []
    return f"{reason}\n{lookalike_note(missing, [*names, *vars(builtins)])}".rstrip()


def _explain_syntax(block: Block, error: Exception) -> str:
    if not isinstance(error, SyntaxError):
        cause = str(error) or type(error).__name__
        return tr("{file} cannot be read as Python: {cause}", file=block.label, cause=cause)
    line = (error.text or "").strip()
    place = _place(block, error.lineno)
    reason = tr("Syntax error in {place} ({error})", place=place, error=error.msg)
    words = re.findall(r"\w+", line)
    exponents = [re.sub(r"\D", "e", word) for word in words if word[0].isdigit()]  # as in 1e-6
    reason += f": {line[:120]}" if line else ""
    return f"{reason}\n{lookalike_note(words, [*keyword.kwlist, *exponents])}".rstrip()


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
        raise EOFError(tr("input() cannot be answered while the checks run"))

    return {**vars(builtins), "__import__": guarded_import, "input": no_input, "display": print}

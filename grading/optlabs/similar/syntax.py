"""Code as a list of statements that renaming, layout and comments leave unchanged."""

import ast
import builtins
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from optlabs.core.running.rebinding import names_in

VARIABLE = "$"  # begins each token that is a name of the writer's choosing
_MAX_REPAIRS = 20
_MAX_PARSED = 200_000  # characters, over all the repairs of one text
_UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
_BODIES = ("body", "handlers", "cases", "orelse", "finalbody")
_NO_CONTENT = {"ctx", "annotation", "returns", "type_comment", "type_params", "simple"}
_MIRRORED = {ast.Gt: ast.Lt, ast.GtE: ast.LtE}


@dataclass(frozen=True)
class Statement:
    """A simple statement, or the head of a compound one."""

    tokens: tuple[str, ...]
    lines: range


def parse(source: str) -> list[ast.stmt]:
    """The statements of `source`. If it is not valid Python, those that can be saved."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(source).body
        except _UNPARSABLE:
            nodes, line = [], 0
            for part in re.split(r"(?m)^(?=def |class )", source):  # a fault spoils only its own
                nodes += [ast.increment_lineno(node, line) for node in _repaired(part)]
                line += part.count("\n")
            return nodes


def _repaired(source: str) -> list[ast.stmt]:
    """The statements of `source` without its faulty lines; nothing if there are too many."""
    lines = source.split("\n")
    for _ in range(min(_MAX_REPAIRS, _MAX_PARSED // (len(source) + 1))):
        try:
            return ast.parse("\n".join(lines)).body
        except SyntaxError as error:
            _neutralize(lines, min(error.lineno or 1, len(lines)) - 1)
        except _UNPARSABLE:
            break
    return []


def _neutralize(lines: list[str], at: int) -> None:
    """Put a harmless line in place of a faulty one, and remove that too if it is blamed again."""
    indent = lines[at].removesuffix(lines[at].lstrip())
    following = next((line for line in lines[at + 1 :] if line.strip()), "")
    opens_block = following.startswith((f"{indent} ", f"{indent}\t"))
    harmless = indent + ("if ...:" if opens_block else "...")
    lines[at] = "" if lines[at] == harmless else harmless


def lines_of(node: ast.stmt, start: int) -> range:
    """The statement's lines, in a source whose first line has the number `start`."""
    return range(start + node.lineno - 1, start + (node.end_lineno or node.lineno))


def imported(nodes: Sequence[ast.stmt]) -> dict[str, str]:
    """The original name of each thing imported at the top or first thing in a function."""
    near = [*nodes, *(inner for node in nodes for inner in _inner(node))]
    aliases = [a for n in near if isinstance(n, ast.Import | ast.ImportFrom) for a in n.names]
    return {alias.asname or alias.name: alias.name for alias in aliases}


def pattern(*run: Statement) -> tuple[str | int, ...]:
    """The statements' tokens, with each variable replaced by the order of its first use."""
    order: dict[str, int] = {}
    tokens = (token for statement in run for token in statement.tokens)
    return tuple(order.setdefault(t, len(order)) if t[0] == VARIABLE else t for t in tokens)


def _inner(node: ast.AST) -> list[ast.stmt]:
    return [child for body in _BODIES for child in getattr(node, body, ())]


class Definition:
    """A top-level function, class or assignment, in a module that defines the names `own`.

    Only built-in names and those imported, which `library` has, are taken as they are spelt.
    """

    def __init__(self, node: ast.stmt, library: dict[str, str], own: Collection[str]) -> None:
        read, local = names_in(node)
        self._node, self._read, self._own = node, read, own
        attributes = {part.attr for part in ast.walk(node) if isinstance(part, ast.Attribute)}
        self.needs = (read - local) | attributes  # from its module, or from a helper module
        self._fixed = {
            name: library.get(name, name)
            for name in read - local
            if name not in own and (name in library or hasattr(builtins, name))
        }

    def statements(self) -> list[Statement]:
        return list(self._statements(self._node))

    def _statements(self, node: ast.stmt) -> Iterator[Statement]:
        match node:
            case ast.If(ast.UnaryOp(ast.Not(), test), body, [_, *_] as otherwise):
                node = ast.copy_location(ast.If(test, otherwise, body), node)
        inner = _inner(node)
        if not self._is_padding(node):
            head = getattr(node, "pattern", node)  # a `case` has no position of its own
            last = head.lineno if inner else node.end_lineno or node.lineno
            yield Statement(tuple(self._head(node)), range(head.lineno - 1, last))
        for child in inner:
            yield from self._statements(child)

    def _is_padding(self, node: ast.stmt) -> bool:
        """Whether the statement can be added or removed without thought."""
        match node:
            case ast.Pass() | ast.Import() | ast.ImportFrom() | ast.Assert():
                return True
            case ast.FunctionDef() | ast.Expr(ast.Constant() | ast.Call(ast.Name("print"))):
                return True
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                return name not in self._read and name not in self._own
        return False

    def _head(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.AugAssign(target, operator, value):
                node = ast.Assign([target], ast.BinOp(target, operator, value))
            case ast.AnnAssign(target, _, ast.expr() as value):
                node = ast.Assign([target], value)
        return self._fields(node, {*_NO_CONTENT, *_BODIES})

    def _fields(self, node: ast.AST, skipped: Collection[str]) -> Iterator[str]:
        yield type(node).__name__
        for field, value in ast.iter_fields(node):
            if field not in skipped:
                for child in value if isinstance(value, list) else [value]:
                    if isinstance(child, ast.AST):
                        yield from self._tokens(child)

    def _tokens(self, node: ast.AST) -> list[str]:
        match node:
            case ast.Name(name) if name in self._fixed:
                return [self._fixed[name]]
            case ast.Name(name) | ast.arg(name):
                return [VARIABLE + name]
            case ast.Attribute(ast.Name(module), name) if module in self._fixed:
                return [name]
            case ast.Attribute(value, name):
                return [*self._tokens(value), f"{VARIABLE}.{name}"]
            case ast.JoinedStr() | ast.Constant(str() | bytes()):
                return ["text"]
            case ast.Constant(int() | float() as number):
                return [f"number {hash(number)}"]  # the same for 2 and 2.0
            case ast.Constant(constant):
                return [repr(constant)]
            case ast.Compare(left, [ast.Gt() | ast.GtE() as operator], [right]):
                return self._tokens(ast.Compare(right, [_MIRRORED[type(operator)]()], [left]))
            case ast.BinOp(left, operator, right):
                sides = [self._tokens(left), self._tokens(right)]
                if isinstance(operator, ast.Add | ast.Mult):
                    sides.sort(key=lambda side: [t[0] if t[0] == VARIABLE else t for t in side])
                return [type(operator).__name__, *sides[0], *sides[1]]
        return list(self._fields(node, _NO_CONTENT))

"""What a function's source tells about it: its loops, and which line sets which variable."""

import ast
import linecache
from collections.abc import Iterator
from types import CodeType

from optlabs.core.tracing.comprehensions import inside_comprehensions

_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda)
_LOOPS = (ast.For, ast.While)


class Outline:
    """Where the source cannot be had, as in Python's own prompt, everything here is empty."""

    def __init__(self, code: CodeType) -> None:
        self.comprehensions = inside_comprehensions(code)
        last = max((end or 0 for _, end, _, _ in code.co_positions()), default=0)
        lines = linecache.getlines(code.co_filename)[code.co_firstlineno - 1 : last]
        self.lines = dict(enumerate((line.rstrip() for line in lines), code.co_firstlineno))
        self.heads: dict[int, range] = {}  # of each outermost loop: the rest of its heading
        self.inner_heads: set[int] = set()
        self.looping: set[int] = set()
        self.returned: set[str] = set()  # the names that stand in a `return`
        self.reads: dict[int, set[str]] = {}
        self.writes: dict[int, set[str]] = {}
        self.passed: dict[tuple[int, str], set[str]] = {}  # line, callee -> its first arguments
        if function := _parse(lines, code.co_firstlineno):
            self._read(function)

    def text(self, line: int) -> str:
        return self.lines.get(line, "").strip()

    def _read(self, function: ast.FunctionDef) -> None:
        if ast.get_docstring(function):
            for line in _lines_of(function.body[0]):
                self.lines.pop(line, None)
        for call in ast.walk(function):
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Name):
                given = (point.id for point in call.args[:1] if isinstance(point, ast.Name))
                self.passed.setdefault((call.lineno, call.func.id), set()).update(given)
        for node in _statements(function):
            if isinstance(node, _LOOPS) and node.lineno not in self.looping:
                self.heads[node.lineno] = range(node.lineno + 1, node.body[0].lineno)
                self.looping.update(_lines_of(node))
            elif isinstance(node, _LOOPS):
                self.inner_heads.add(node.lineno)
            elif isinstance(node, ast.Return):
                self.returned |= _names(node)
            if not hasattr(node, "body"):
                self.reads.update(dict.fromkeys(_lines_of(node), _names(node)))
                self.writes[node.lineno] = set(_targets(node))


def _parse(lines: list[str], first: int) -> ast.FunctionDef | None:
    # Under an `if`, a nested function parses as it is indented.
    heading = "if True:\n" if lines and lines[0][0].isspace() else ""
    try:
        tree = ast.parse(heading + "".join(lines))
    except (SyntaxError, ValueError):
        return None
    ast.increment_lineno(tree, first - 1 - bool(heading))
    return next((node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)), None)


def _statements(parent: ast.AST) -> Iterator[ast.stmt]:
    """Outer ones first, and none of a nested function."""
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, ast.stmt):
            yield node
        if not isinstance(node, (*_SCOPES, ast.expr)):
            yield from _statements(node)


def _lines_of(node: ast.stmt) -> range:
    return range(node.lineno, (node.end_lineno or node.lineno) + 1)


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _targets(node: ast.stmt) -> Iterator[str]:
    """The variables that a statement assigns to, as a whole or in part."""
    for part in ast.walk(node):
        if isinstance(part, ast.Name | ast.Subscript) and isinstance(part.ctx, ast.Store):
            root = part.value if isinstance(part, ast.Subscript) else part
            if isinstance(root, ast.Name):
                yield root.id

"""Two facts about the text of a student's function: it has a loop, and it reads its arguments.

They are asked only about a function whose results are wrong. Where the text does not tell, as
with a function that is imported or made by other code, the student gets the benefit of the doubt.
"""

import ast
from collections.abc import Iterable, Mapping

from optlabs.core.running.program import Block, Program, parse

Definition = ast.FunctionDef | ast.ClassDef
_LOOPS_IN_DISGUISE = {"reduce", "accumulate"}


class SourceCode:
    def __init__(self, program: Program) -> None:
        self._definitions: dict[str, Definition | None] = {}
        for block in (*(Block(*helper) for helper in program.helpers.items()), *program.blocks):
            for statement in _statements(block):
                if isinstance(statement, Definition):
                    self._definitions[statement.name] = statement
                elif isinstance(statement, ast.Assign):
                    for name in _variables(statement) & self._definitions.keys():
                        self._definitions[name] = None  # what it is now, the text does not tell

    def reads_arguments(self, function: str) -> bool:
        node = self._definitions.get(function)
        if not isinstance(node, ast.FunctionDef):
            return True
        arguments = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
        return any(arguments & _names(statement) for statement in node.body)

    def has_loop(self, function: str, helpers: Mapping[str, bool]) -> bool:
        """Whether it recurses, or has a loop that affects its result, itself or in a function that
        it calls. `helpers` says which of the lab's functions count as having one."""
        return self._repeats(function, (), helpers)

    def _repeats(self, name: str, callers: tuple[str, ...], helpers: Mapping[str, bool]) -> bool:
        node = self._definitions.get(name)
        if name in helpers:
            return helpers[name]
        if node is None or name in callers or len(callers) > 5:
            return True
        used = _affecting_result(node) if isinstance(node, ast.FunctionDef) else _names(node)
        variables = _variables(node)
        for inner in ast.walk(node):
            if isinstance(inner, ast.For | ast.While) and _can_repeat(inner):
                if any(used & _changed(statement, variables) for statement in inner.body):
                    return True
            elif isinstance(inner, ast.FunctionDef) and inner.name in _names(inner):
                return True
        called = used & {*self._definitions, *helpers}
        return bool(used & _LOOPS_IN_DISGUISE) or any(
            self._repeats(each, (*callers, name), helpers) for each in called
        )


def _statements(block: Block) -> list[ast.stmt]:
    try:
        return parse(block, notes=[])
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _names(node: ast.AST) -> set[str]:
    """The variables that it mentions, and the functions that it calls as attributes."""
    return {
        each.id if isinstance(each, ast.Name) else each.attr
        for each in ast.walk(node)
        if isinstance(each, ast.Name | ast.Attribute)
    }


def _variables(node: ast.AST) -> set[str]:
    """The arguments that it takes, and the variables that it assigns to."""
    stored = (n for n in ast.walk(node) if isinstance(getattr(n, "ctx", None), ast.Store))
    return _roots(stored) | {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}


def _roots(expressions: Iterable[ast.AST]) -> set[str]:
    """The variables at the base of expressions such as `x[i]` and `path.append`."""
    found = set()
    for each in expressions:
        while isinstance(each, ast.Subscript | ast.Attribute):
            each = each.value
        found |= {each.id} if isinstance(each, ast.Name) else set()
    return found


def _changed(node: ast.AST, variables: set[str]) -> set[str]:
    """What it assigns to, or may change through a call such as `path.append(x)` or `swap(a)`."""
    changed = _variables(node)
    for each in ast.walk(node):
        if isinstance(each, ast.Expr) and isinstance(call := each.value, ast.Call):
            if not _roots([call.func]) & {*variables, "print"}:
                changed |= _roots(call.args) | (_roots([call.func]) - {"np", "math"})
            elif isinstance(call.func, ast.Attribute):
                changed |= _roots([call.func])
    return changed


def _affecting_result(function: ast.FunctionDef) -> set[str]:
    """The names that the returned values are made from; all its names if it returns none."""
    inner = [node for node in function.body if isinstance(node, ast.FunctionDef)]
    own = (node for part in function.body if part not in inner for node in ast.walk(part))
    results = [node for node in own if isinstance(node, ast.Return | ast.Yield) and node.value]
    used = {name for node in results for name in _names(node)}
    if not results:
        return _names(function)
    simple = ast.Assign | ast.AugAssign | ast.AnnAssign | ast.NamedExpr | ast.Expr
    variables = _variables(function)
    flows = [
        (_changed(n, variables), _names(n)) for n in ast.walk(function) if isinstance(n, simple)
    ]
    flows += [({n.name, *_changed(n, variables)}, {n.name, *_names(n)}) for n in inner]
    while more := {name for to, names in flows if to & used for name in names} - used:
        used |= more
    return used


def _can_repeat(loop: ast.For | ast.While) -> bool:
    match loop:
        case ast.While(ast.Constant(value)) if not value:
            return False
        case ast.For(_, ast.Call(ast.Name("range"), [ast.Constant(0 | 1)])):
            return False
    goes_on = any(isinstance(node, ast.Continue) for node in ast.walk(loop))
    return goes_on or not isinstance(loop.body[-1], ast.Return | ast.Break)

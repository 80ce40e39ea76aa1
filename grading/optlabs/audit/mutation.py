"""Mechanical mutants of a function: one operator, constant, comparison, name or statement each.

Tools such as mutmut rewrite a source tree and run a test suite per mutant. Here a mutant is a
string that the real worker grades in milliseconds, so the few operators are spelled out.
"""

import ast
import copy
from collections import Counter
from collections.abc import Iterator

_OPERATORS: dict[type[ast.AST], tuple[type[ast.AST], ...]] = {
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div,),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.MatMult: (ast.Mult,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
}
_OPPOSITES = {"min": "max", "max": "min", "ceil": "floor", "floor": "ceil", "argmax": "argmin"}
_OPPOSITES |= {"argmin": "argmax", "all": "any", "any": "all"}
_DROPPABLE = (ast.Assign, ast.AugAssign, ast.Expr, ast.Return, ast.Raise, ast.Break, ast.Continue)


def mutants(source: str) -> dict[str, str]:
    """The mutated texts of one function, each under the label `old line -> new line`."""
    tree = ast.parse(source)
    found, seen = {}, Counter[str]()
    for holder, index in _statements(tree.body[0]):
        statement = holder[index]
        changes: list[ast.stmt] = [ast.Pass()] if isinstance(statement, _DROPPABLE) else []
        if not isinstance(statement, ast.Raise | ast.FunctionDef):
            changes += _with_one_child_changed(statement)
        for changed in changes:
            holder[index] = changed
            label = f"{_headline(statement)}  ->  {_headline(changed)}"
            seen[label] += 1
            found[label + (f"  #{seen[label]}" if seen[label] > 1 else "")] = ast.unparse(tree)
        holder[index] = statement
    return found


def _headline(statement: ast.stmt) -> str:
    return ast.unparse(statement).splitlines()[0]


def _statements(node: ast.AST) -> Iterator[tuple[list[ast.stmt], int]]:
    blocks = [getattr(node, name, []) for name in ("body", "orelse", "finalbody")]
    blocks += [handler.body for handler in getattr(node, "handlers", [])]
    for block in blocks:
        for index, statement in enumerate(block):
            if not _is_exempt(statement):
                yield block, index
                yield from _statements(statement)


def _is_exempt(statement: ast.stmt) -> bool:
    """Docstrings, and checks of the arguments: `raise ValueError` and helpers named `_require…`."""
    if isinstance(statement, ast.If) and not statement.orelse:
        return _headline(statement.body[0]).startswith("raise ValueError")
    if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant):
        return True
    return "_require" in _headline(statement)


def _with_one_child_changed(node: ast.AST) -> Iterator:
    for name, value in ast.iter_fields(node):
        children = value if isinstance(value, list) else [value]
        for index, child in enumerate(children):
            if not isinstance(child, ast.AST) or isinstance(child, ast.stmt | ast.ExceptHandler):
                continue
            if name == "annotation":
                continue
            for replacement in (*_replacements(child), *_with_one_child_changed(child)):
                changed = copy.copy(node)
                new = [*children[:index], replacement, *children[index + 1 :]]
                setattr(changed, name, new if isinstance(value, list) else replacement)
                yield changed


def _replacements(node: ast.AST) -> list[ast.AST]:
    match node:
        case ast.Constant(value=bool(value)):
            return [ast.Constant(not value)]
        case ast.Constant(value=int(value) | float(value)):
            return [ast.Constant(value + 1), *([ast.Constant(value - 1)] if value >= 1 else [])]
        case ast.UnaryOp(op=ast.USub() | ast.Not(), operand=operand):
            return [operand]
        case ast.Call(func=ast.Name(id="abs") | ast.Attribute(attr="abs"), args=[argument]):
            return [argument]
        case ast.Name(id=name) if name in _OPPOSITES:
            return [ast.Name(_OPPOSITES[name], ast.Load())]
        case ast.Attribute(value=owner, attr=name) if name in _OPPOSITES:
            return [ast.Attribute(owner, _OPPOSITES[name], ast.Load())]
    return [kind() for kind in _OPERATORS.get(type(node), ())]

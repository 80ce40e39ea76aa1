"""What a copier does to hide a copy, done by machine. None of it changes what the code returns."""

import ast
import random
from collections.abc import Collection

_MIRRORED = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
_REMARKS = ("main part", "my version", "checked on the example", "see the notes", "works now")


def disguised(source: str, functions: Collection[str], chance: random.Random, edit: bool) -> str:
    """New names, layout, comments and order of functions. With `edit`, changed statements too."""
    tree = ast.parse(source)
    tree.body = [node for node in tree.body if not ast.unparse(node).startswith("ANSWER =")]
    _rename(tree, functions, chance)
    if edit:
        tree = ast.fix_missing_locations(_Editor(chance).visit(tree))
    definitions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    chance.shuffle(definitions)
    tree.body = [node for node in tree.body if node not in definitions] + [*definitions]
    lines = ast.unparse(tree).replace("    ", "  ").split("\n")
    remarks = (f"  # {chance.choice(_REMARKS)}" * (chance.random() < 0.1) for _ in lines)
    return "\n".join(line + remark for line, remark in zip(lines, remarks)) + "\n"


def _rename(tree: ast.Module, functions: Collection[str], chance: random.Random) -> None:
    nodes = list(ast.walk(tree))
    own = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own |= {n.arg for n in nodes if isinstance(n, ast.arg)}
    own |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
    # Methods, and arguments passed by name, are also named where this does not look.
    own -= {n.attr for n in nodes if isinstance(n, ast.Attribute)}
    own -= {*functions, "__init__", *(n.arg for n in nodes if isinstance(n, ast.keyword))}
    new = {name: f"v{k}" for name, k in zip(sorted(own), chance.sample(range(999), len(own)))}
    for node in nodes:
        for field in ("id", "arg", "name"):
            if getattr(node, field, None) in new:
                setattr(node, field, new[getattr(node, field)])


class _Editor(ast.NodeTransformer):
    """Turns comparisons and branches about, names a returned value, and adds idle lines."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        if len(node.ops) > 1 or type(node.ops[0]) not in _MIRRORED:
            return node
        return ast.Compare(node.comparators[0], [_MIRRORED[type(node.ops[0])]()], [node.left])

    def visit_If(self, node: ast.If) -> ast.stmt:
        self.generic_visit(node)
        if node.orelse and self.chance.random() < 0.5:
            return ast.If(ast.UnaryOp(ast.Not(), node.test), node.orelse, node.body)
        return node

    def visit_Return(self, node: ast.Return) -> list[ast.stmt]:
        if node.value and self.chance.random() < 0.5:
            return ast.parse(f"outcome = {ast.unparse(node.value)}\nreturn outcome").body
        return [node]

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        return [node, *ast.parse("unused = 0" * (self.chance.random() < 0.2)).body]

"""Noticing the top-level statements that change what earlier functions mean."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from optlabs.core.translation import tr

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_UNSET = object()


def bound_names(statement: ast.stmt) -> list[str]:
    """The top-level names that the statement sets or deletes; "*" for a star import."""
    names = []
    waiting: list[ast.AST] = [statement]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif not isinstance(node, _SCOPES):
            waiting += ast.iter_child_nodes(node)
    return names


def names_in(definition: ast.stmt) -> tuple[set[str], set[str]]:
    """The variables that a definition reads, and those that it sets, in any of its scopes."""
    read: set[str] = set()
    local: set[str] = set()
    for node in ast.walk(definition):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else local).add(node.id)
        elif isinstance(node, ast.arg):
            local.add(node.arg)
    return read, local


def is_stub(statement: ast.stmt | None) -> bool:
    """Whether it defines a function that is yet to be written."""
    if not isinstance(statement, ast.FunctionDef):
        return False
    return len(statement.body) <= 2 and isinstance(statement.body[-1], ast.Raise | ast.Pass)


class Rebindings:
    """Watches a namespace while statements run in it."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        self._in_use: set[str] = set()  # the functions written so far, and the names they read
        self._binders: dict[str, tuple[str, ast.stmt]] = {}
        self._changed: dict[str, str] = {}  # name -> the first place that changed it
        self._redefined: dict[str, tuple[str, str]] = {}  # function -> its last two places

    @contextmanager
    def watching(self, place: str, statement: ast.stmt) -> Iterator[None]:
        bound = bound_names(statement)
        at_risk = self._in_use if "*" in bound else self._in_use.intersection(bound)
        before = {name: self._meaning(name) for name in sorted(at_risk)}
        yield
        for name, meaning in before.items():
            if meaning is not _UNSET and meaning is not self._meaning(name):
                self._record(name, place, statement)
        self._binders.update(dict.fromkeys(bound, (place, statement)))
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            read, local = names_in(statement)
            self._in_use |= {statement.name, *(read - local)}

    def notes(self) -> list[str]:
        by_place: dict[str, list[str]] = {}
        for name, place in self._changed.items():
            by_place.setdefault(place, []).append(name)
        changes = (
            tr(
                "{place} gives a new meaning to {names}, which the code above it defines or uses.",
                place=place,
                names=", ".join(names),
            )
            for place, names in by_place.items()
        )
        redefinitions = (
            tr(
                "{place} gives a new meaning to {name}: it is defined twice, and this definition "
                "replaces that of {earlier}.",
                place=place,
                name=name,
                earlier=earlier,
            )
            for name, (earlier, place) in self._redefined.items()
        )
        return [*changes, *redefinitions]

    def places(self) -> set[str]:
        """Of the statements that the notes are about."""
        return {*self._changed.values(), *(place for _, place in self._redefined.values())}

    def _meaning(self, name: str) -> object:
        return self._names.get(name, self._names.get("__builtins__", {}).get(name, _UNSET))

    def _record(self, name: str, place: str, statement: ast.stmt) -> None:
        earlier_place, earlier = self._binders.get(name, ("", None))
        if is_stub(earlier) or _same(earlier, statement):
            return
        if isinstance(earlier, ast.FunctionDef) and isinstance(statement, ast.FunctionDef):
            self._redefined[name] = earlier_place, place
        else:
            self._changed.setdefault(name, place)


def _same(first: ast.stmt | None, second: ast.stmt) -> bool:
    try:
        return first is not None and ast.dump(first) == ast.dump(second)
    except (RecursionError, ValueError):  # too deep, or a number too long to print
        return False

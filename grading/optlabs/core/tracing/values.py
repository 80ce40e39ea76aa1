"""Copies of the student's numbers that are small enough for a table, and their text."""

import math
import numbers
from decimal import Decimal
from typing import Any

import numpy as np

ITEMS_SHOWN = 6  # of a vector, and of each side of a matrix
GAP = "..."
Value = Any  # a number, a list of them, a list of such lists, or None for anything else


def glimpse(value: Any, depth: int = 2) -> Value:
    """A copy of the value's first numbers, with one more than is shown to tell that it goes on."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, np.ndarray):
        corner = value[(slice(ITEMS_SHOWN + 1),) * value.ndim]
        if value.dtype == float and value.size and value.ndim <= depth:  # the usual case, at once
            return corner.tolist()
        value = corner.tolist()
    if isinstance(value, list | tuple | range):
        items = [glimpse(item, depth - 1) for item in value[: ITEMS_SHOWN + 1]] if depth else []
        return items if any(item is not None for item in items) else None
    if isinstance(value, numbers.Real | Decimal):
        try:
            return float(value)
        except (OverflowError, ValueError):
            return math.inf
    return None


def is_matrix(value: Value) -> bool:
    return isinstance(value, list) and all(isinstance(row, list) for row in value)


def same(value: Value, other: Value) -> bool:
    """Equality under which nan is itself."""
    return value == other or repr(value) == repr(other)


def spell(value: Value, before: Value = None) -> str:
    """The value as text, with more digits where it would otherwise look like the one before."""
    least = 4 if is_matrix(value) else 6
    for digits in (least, 9, 12):
        text = _spell(value, digits)
        if value == before or text != _spell(before, digits):
            return text
    return _spell(value, least)


def equation(name: str, value: Value) -> str:
    """`name = value`, with the rows of a matrix under one another."""
    return f"{name} = " + spell(value).replace("\n", "\n" + " " * (len(name) + 3))


def _spell(value: Value, digits: int) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value)
    if not isinstance(value, list):
        return f"{value:.{digits}g}"
    if not is_matrix(value):
        return f"[{', '.join(_items(value, digits))}]"
    rows = [_items(row, digits) for row in value[:ITEMS_SHOWN]]
    width = max(len(item) for row in rows for item in row)
    lines = [f"[{' '.join(item.rjust(width) for item in row)}]" for row in rows]
    return "\n".join(lines + [GAP] * (len(value) > ITEMS_SHOWN))


def _items(values: list[Value], digits: int) -> list[str]:
    items = [_spell(item, digits) or "?" for item in values[:ITEMS_SHOWN]]
    return items + [GAP] * (len(values) > ITEMS_SHOWN)


def as_numbers(value: Any) -> np.ndarray:
    """The whole value as an array of floats, which is empty if there is no such thing."""
    try:
        return np.empty(0) if value is None else np.array(value, float)
    except (TypeError, ValueError, OverflowError):
        return np.empty(0)

"""Values as JSON-ready data. Reading them back runs no code, so a worker need not be trusted."""

import base64
import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from optlabs.core.translation import tr

MAX_ITEMS = 1_000_000
MAX_DEPTH = 6
_DTYPES = {"f": "<f8", "i": "<i8", "u": "<i8", "b": "|b1"}


@dataclass(frozen=True)
class Opaque:
    """Stands for a value that is not numbers, text or lists of them, such as a dict."""

    description: str


class _TooLarge(Exception):
    pass


def to_plain(value: object, stack: bool = False) -> Any:
    """Turn numbers, text, arrays and sequences into JSON-ready data; describe anything else.

    With `stack`, a path or a list of brackets is sent as one matrix, which is much faster.
    """
    room = MAX_ITEMS

    def convert(item: Any, depth: int) -> Any:
        nonlocal room
        room -= _room_for(item) if isinstance(item, np.ndarray) else 1
        if room < 0 or depth > MAX_DEPTH:
            raise _TooLarge
        if type(item) is float or item is None:
            return item
        if isinstance(item, int | np.number):  # the test for a Sequence is slow
            return _scalar(item)
        if isinstance(item, np.ndarray):
            if item.ndim and item.dtype.kind in _DTYPES:
                return pack(item)
            return convert(item.tolist(), depth + 1)
        if isinstance(item, str):
            return item[:200]
        if isinstance(item, list | tuple | Sequence):
            if len(item) > room:
                raise _TooLarge
            if stack and (kind := _kind_of_rows(item)) and len(item) * len(item[0]) <= room:
                return {kind: convert(np.array(item), depth + 1)}
            return [convert(entry, depth + 1) for entry in item]
        return _scalar(item)

    try:
        return convert(value, 0)
    except _TooLarge:
        return {"opaque": tr("a value of over {n} entries, or nested too deeply", n=MAX_ITEMS)}


def _room_for(array: np.ndarray) -> int:
    """An array with no entries may still have a billion rows, each of which becomes a list."""
    return array.size or math.prod(length or 1 for length in array.shape)


def _kind_of_rows(items: Sequence[Any]) -> str:
    """What the items are, if they are all alike and can be the rows of a matrix of floats."""
    kinds = set(map(type, items))
    if kinds == {np.ndarray}:
        forms = {(item.dtype.char, item.shape) for item in items}
        return "vectors" if forms == {("d", (items[0].size,))} else ""
    if kinds == {tuple} and len(set(map(len, items))) == 1:
        return "tuples" if set(map(type, chain(*items))) <= {float, np.float64} else ""
    return ""


def _scalar(item: Any) -> Any:
    if isinstance(item, float):
        return float(item)
    if isinstance(item, bool | np.bool_):
        return bool(item)
    if isinstance(item, int | np.integer | numbers.Integral) and abs(int(item)) < 2**63:
        return int(item)
    if isinstance(item, numbers.Real | Decimal):
        try:
            return float(item)
        except OverflowError:
            return math.inf
    return {"opaque": tr("a value of type {name}", name=type(item).__name__[:40])}


def pack(array: np.ndarray) -> dict[str, Any]:
    """Encode a numeric array without losing a bit."""
    dtype = "<f4" if array.dtype == np.float32 else _DTYPES[array.dtype.kind]
    data = base64.b64encode(np.asarray(array, dtype).tobytes()).decode("ascii")
    return {"array": data, "dtype": dtype, "shape": array.shape}


def from_plain(data: Any) -> Any:
    """Undo `to_plain`. Sequences come back as lists, arrays as fresh writable arrays."""
    if isinstance(data, list):
        return [entry if type(entry) is float else from_plain(entry) for entry in data]
    if not isinstance(data, dict):
        return data
    if "vectors" in data:
        return list(from_plain(data["vectors"]))
    if "tuples" in data:
        return np.asarray(from_plain(data["tuples"])).tolist()
    if "array" not in data:
        return Opaque(str(data["opaque"])[:100])
    if data["dtype"] not in ("<f4", *_DTYPES.values()):
        raise ValueError("unknown array type")
    flat = np.frombuffer(base64.b64decode(data["array"]), data["dtype"])
    array = flat.reshape(data["shape"])
    if _room_for(array) > max(array.size, MAX_ITEMS):
        raise ValueError("too many empty rows")
    return array.copy()

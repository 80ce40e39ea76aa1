"""What a function must return. A wrong shape gets a plain message before any numerics."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optlabs.core.model.plain_data import Opaque
from optlabs.core.model.problems import Problem
from optlabs.core.translation import tr, translatable

Size = Callable[[Problem], int]


class WrongShape(AssertionError):
    """The value is not of the promised kind, or holds nan or infinity."""


@dataclass(frozen=True)
class Shape:
    """`read(value, problem, name)` gives the value in its standard form, or raises WrongShape."""

    description: str
    read: Callable[[Any, Problem, str], Any]


def describe(value: Any) -> str:
    if isinstance(value, Opaque):
        return value.description
    if isinstance(value, np.ndarray):
        return tr("an array of shape {shape}", shape=value.shape)
    if isinstance(value, list):
        return tr("a sequence of length {n}", n=len(value))
    return tr("the text {text}", text=repr(value)) if isinstance(value, str) else repr(value)


def _wrong(name: str, wanted: str, value: Any) -> WrongShape:
    fields = {"name": name, "wanted": tr(wanted), "found": describe(value)}
    return WrongShape(tr("{name} should be {wanted}, but it is {found}.", **fields))


def _scalar(wanted: str, accepts: Callable[[Any], bool], convert: Callable[[Any], Any]) -> Shape:
    def read(value: Any, _problem: Problem, name: str) -> Any:
        if not accepts(value):
            raise _wrong(name, wanted, value)
        return convert(value)

    return Shape(wanted, read)


def _is_number(value: Any) -> bool:
    return type(value) is float or (type(value) is int and abs(value) < 2**63)


def _are_finite_floats(items: list[Any]) -> bool:
    """Such items are already what NUMBER would read, and most lists hold nothing else."""
    return {*map(type, items)} == {float} and all(map(math.isfinite, items))


NUMBER = _scalar(
    translatable("a finite number"), lambda v: _is_number(v) and math.isfinite(v), float
)
NUMBER_OR_INFINITY = _scalar(
    translatable("a number"), lambda v: _is_number(v) and not math.isnan(v), float
)
INTEGER = _scalar(
    translatable("a whole number"), lambda v: _is_number(v) and float(v).is_integer(), int
)
BOOLEAN = _scalar(
    translatable("True or False"), lambda v: type(v) in (bool, int) and v in (0, 1), bool
)


def one_of(*words: str) -> Shape:
    """One of the given strings."""
    wanted = translatable("one of {choices}", choices=", ".join(map(repr, words)))
    return _scalar(wanted, lambda v: type(v) is str and v in words, str)


def _items(value: Any) -> list[Any] | None:
    if isinstance(value, np.ndarray) and value.ndim:
        return value.tolist()
    return value if isinstance(value, list) else None


def tuple_of(**fields: Shape) -> Shape:
    """Any sequence with these fields in this order; read as a tuple."""
    names = ", ".join(fields)
    wanted = {
        2: translatable("a pair ({names})", names=names),
        3: translatable("a triple ({names})", names=names),
    }.get(len(fields), translatable("a tuple ({names})", names=names))

    is_numeric = all(shape is NUMBER for shape in fields.values())

    def read(value: Any, problem: Problem, name: str) -> tuple[Any, ...]:
        items = _items(value)
        if items is None or len(items) != len(fields):
            raise _wrong(name, wanted, value)
        if is_numeric and _are_finite_floats(items):
            return tuple(items)
        within = f" ({name})" if name.endswith("]") else ""
        pairs = zip(fields.items(), items)
        return tuple([shape.read(item, problem, key + within) for (key, shape), item in pairs])

    return Shape(wanted, read)


def list_of(entry: Shape, allow_empty: bool = False) -> Shape:
    """Any sequence of such entries; read as a list."""
    if allow_empty:
        wanted = translatable("a list, each entry {entry}", entry=entry.description)
    else:
        wanted = translatable("a non-empty list, each entry {entry}", entry=entry.description)

    def read(value: Any, problem: Problem, name: str) -> list[Any]:
        items = _items(value)
        if items is None or not (items or allow_empty):
            raise _wrong(name, wanted, value)
        if entry is NUMBER and _are_finite_floats(items):
            return list(items)
        return [entry.read(item, problem, f"{name}[{k}]") for k, item in enumerate(items)]

    return Shape(wanted, read)


@dataclass(frozen=True)
class Traced(Shape):
    """A pair of x and the list called `name`. A run reads the two apart, as `x` and `trace`."""

    x: Shape
    name: str
    trace: Shape

    def split(self, value: Any, problem: Problem) -> tuple[Any, Any]:
        """What stands for x and what for the list, in whichever order they came."""

        def is_x(item: Any) -> bool:
            try:
                self.x.read(item, problem, "x")
            except WrongShape:
                return False
            return True

        if not isinstance(value, list) or len(value) < 2:
            return value, None
        if len(value) == 2 and isinstance(value[1], list) and is_x(value[0]):
            return value[0], value[1]  # the usual case, which must not read a long list twice
        if is_x(value):
            return value, None
        if len(value) > 2:
            return value[0], Opaque(tr("followed by more: the result has length {n}", n=len(value)))
        return (value[1], value[0]) if is_x(value[1]) and not is_x(value[0]) else (*value,)


def traced(x: Shape, **entries: Shape) -> Traced:
    """x and a list of entries, as in `traced(NUMBER, path=NUMBER)`."""
    [(name, entry)] = entries.items()
    pair = tuple_of(x=x, **{name: list_of(entry)})
    return Traced(pair.description, pair.read, x, name, list_of(entry))


def _array(kind: str, size: Size, dimensions: int) -> Shape:
    def read(value: Any, problem: Problem, name: str) -> np.ndarray:
        shape = (size(problem),) * dimensions
        try:
            array = np.asarray(value)
        except ValueError:  # ragged
            array = np.asarray(None)
        numeric = array.dtype.kind in "fiu"
        if not numeric or array.shape != shape:
            wanted = translatable("{kind} of shape {shape}", kind=kind, shape=shape)
            raise _wrong(name, wanted, array if numeric and array.ndim else value)
        if not np.isfinite(array).all():
            raise WrongShape(
                tr("{name} should be finite, but it holds nan or infinity.", name=name)
            )
        return array.astype(float)

    return Shape(kind, read)


def vector(size: Size) -> Shape:
    """A finite vector of `size(problem)` numbers; read as a float64 array."""
    return _array(translatable("a vector"), size, 1)


def matrix(size: Size) -> Shape:
    """A finite square matrix of order `size(problem)`; read as a float64 array."""
    return _array(translatable("a matrix"), size, 2)

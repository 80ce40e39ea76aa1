"""A problem is one call of a student's function, as plain data, with what is known about it."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from types import CodeType
from typing import Any, Literal

import numpy as np

from optlabs.core.model.plain_data import from_plain, to_plain

Takes = Literal["number", "function", "nothing"] | int


@lru_cache(maxsize=4096)
def _compiled(source: str, mode: str) -> CodeType:
    return compile(source, "<problem>", mode)


class Formula:
    """A callable argument, kept as source so that it can be stored, sent and pasted.

    `source` is a lambda or a single `def`. It may use `math`, `np` and the named `constants`.
    `takes` is "number", the length of the vector it takes, "function" or "nothing". A constant
    that is `Computed` is computed anew for each run, so it can hold a state, such as a generator.
    """

    def __init__(self, source: str, takes: Takes = "number", **constants: Any) -> None:
        self.source = source.strip()
        self.takes = takes
        self.constants = constants

    @property
    def def_name(self) -> str | None:
        """The name that a `def` source binds; None for a lambda."""
        return self.source[4:].partition("(")[0] if self.source.startswith("def ") else None

    @property
    def may_have_state(self) -> bool:
        return any(isinstance(constant, Computed) for constant in self.constants.values())

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The formula as the student's code meets it, free to raise."""
        return self.fresh()

    def fresh(self) -> Callable[..., Any]:
        """The function as it is at the start of a run. The same calls then give the same values."""
        constants = {name: evaluated(value) for name, value in self.constants.items()}
        scope = {"math": math, "np": np, **constants}
        if self.def_name is None:
            return eval(_compiled(self.source, "eval"), scope)
        exec(_compiled(self.source, "exec"), scope)
        return scope[self.def_name]

    def __call__(self, point: Any) -> Any:
        """The value for the judge: nan where the formula overflows or is undefined."""
        try:
            if self.takes == "nothing":
                return self.function()
            return self.function(float(point) if self.takes == "number" else point)
        except (ArithmeticError, ValueError):
            return math.nan

    def __reduce__(self) -> tuple[Any, ...]:
        return _decode, (_encode(self),)


class BatchFormula(Formula):
    """A function like `grad(x, rows)`, of a vector and a sequence of indices below `n`."""

    def __init__(self, source: str, takes: int, n: int, /, **constants: Any) -> None:
        super().__init__(source, takes, **constants)
        self.n = n

    def __call__(self, point: Any, rows: Iterable[int] | None = None) -> Any:
        """The value for the judge. Without `rows`, it is the value for all of them."""
        try:
            return self.function(point, np.arange(self.n) if rows is None else rows)
        except (ArithmeticError, ValueError):
            return math.nan


@dataclass(frozen=True)
class Computed:
    """An argument given by a short expression in `np` and `math`, for data too long to print."""

    source: str

    def evaluate(self) -> Any:
        return eval(_compiled(self.source, "eval"), {"math": math, "np": np})


def evaluated(value: Any) -> Any:
    return value.evaluate() if isinstance(value, Computed) else value


def generator(seed: int) -> Computed:
    """A `numpy.random.Generator`, which starts from this seed in every run."""
    return Computed(f"np.random.default_rng({seed})")


@dataclass(frozen=True, eq=False)
class Problem:
    """One call to make. Arguments, options and facts all read as attributes: `problem.eps`.

    `args` are passed by position and `options` by name. `facts` hold what is known by
    construction, and never reach the student's process. A run is stopped after `max_calls` calls
    of the problem's formulas in all, or after `patience` times the usual CPU limit. With
    `max_lines`, its lines and memory are measured, and it is stopped after that many lines.
    """

    args: Mapping[str, Any]
    options: Mapping[str, Any] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)
    max_calls: int = 20_000
    patience: float = 1.0
    max_lines: int | None = None

    def __getattr__(self, name: str) -> Any:
        for group in ("args", "options", "facts"):
            values = self.__dict__.get(group, ())
            if name in values:
                self.__dict__[name] = evaluated(values[name])
                return self.__dict__[name]
        raise AttributeError(f"the problem has no argument, option or fact named {name!r}")

    def get(self, name: str, default: Any = None) -> Any:
        """The named value, or `default` where this problem leaves it out."""
        return getattr(self, name, default)

    def to_plain(self) -> dict[str, Any]:
        groups = {"args": self.args, "options": self.options, "facts": self.facts}
        data = {key: {n: _encode(v) for n, v in group.items()} for key, group in groups.items()}
        metered = {} if self.max_lines is None else {"max_lines": int(self.max_lines)}
        return {**data, "max_calls": int(self.max_calls), "patience": self.patience, **metered}

    @classmethod
    def from_plain(cls, data: Mapping[str, Any]) -> "Problem":
        args, options, facts = (
            {name: _decode(value) for name, value in data[group].items()}
            for group in ("args", "options", "facts")
        )
        return cls(args, options, facts, data["max_calls"], data["patience"], data.get("max_lines"))

    @cached_property
    def request(self) -> str:
        """What the student's process is told, as JSON: everything but the facts."""
        return json.dumps(replace(self, facts={}).to_plain())

    def as_python(self, function: str) -> str:
        """Lines that repeat this call when pasted next to the student's function."""
        lines: list[str] = []

        def spell(name: str, value: Any) -> str:
            if isinstance(value, Formula):
                for key, constant in value.constants.items():
                    if (line := f"{key} = {_literal(constant)}") not in lines:
                        lines.append(line)
                lines.append(f"{value.source}\n" if value.def_name else f"{name} = {value.source}")
                return value.def_name or name
            if isinstance(value, np.ndarray | Computed):
                lines.append(f"{name} = {_literal(value)}")
                return name
            return _literal(value)

        passed = [spell(name, value) for name, value in self.args.items()]
        passed += [f"{name}={spell(name, value)}" for name, value in self.options.items()]
        body = "\n".join([*lines, f"{function}({', '.join(passed)})"])
        imports = {"math.": "import math\n", "np.": "import numpy as np\n"}
        return "".join(line for prefix, line in imports.items() if prefix in body) + body


def _encode(value: Any) -> Any:
    if isinstance(value, Formula):
        constants = {name: _encode(item) for name, item in value.constants.items()}
        rows = {"rows": value.n} if isinstance(value, BatchFormula) else {}
        return {"formula": value.source, "takes": value.takes, "constants": constants, **rows}
    if isinstance(value, Computed):
        return {"computed": value.source}
    data = to_plain(value)
    if isinstance(data, dict) and "opaque" in data:
        raise TypeError(f"a problem holds numbers, text, arrays and lists, not {data['opaque']}")
    return data


def _decode(data: Any) -> Any:
    if isinstance(data, dict) and "formula" in data:
        constants = {name: _decode(item) for name, item in data["constants"].items()}
        if "rows" in data:
            return BatchFormula(data["formula"], data["takes"], data["rows"], **constants)
        return Formula(data["formula"], data["takes"], **constants)
    if isinstance(data, dict) and "computed" in data:
        return Computed(data["computed"])
    return from_plain(data)


def _literal(value: Any) -> str:
    if isinstance(value, Computed):
        return value.source
    if isinstance(value, np.ndarray):
        dtype = ", dtype=np.float32" if value.dtype == np.float32 else ""
        if value.dtype.kind == "i" and not value.size:
            dtype = ", dtype=int"
        return f"np.array({_literal(value.tolist())}{dtype})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else f"float('{value}')"
    return repr(value)

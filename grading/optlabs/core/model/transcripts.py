"""A transcript is the record of one run: every call, and the answer or what came instead."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from optlabs.core.model.plain_data import from_plain
from optlabs.core.model.problems import BatchFormula, Formula, Problem

if TYPE_CHECKING:
    from optlabs.core.running.program import Program

MAX_TEXT = 1000
ROWS, ORDER = "(rows)", "(order)"  # keys among the recorded calls that cannot name an argument


class Outcome(StrEnum):
    RETURNED = "returned"
    REFUSED = "refused"  # raised ArithmeticError or LinAlgError: "the method cannot go on"
    RAISED = "raised"
    UNWRITTEN = "unwritten"  # a stub, or no function of that name
    UNLOADABLE = "unloadable"
    TOO_MANY_CALLS = "too_many_calls"
    TOO_MANY_LINES = "too_many_lines"
    TIMED_OUT = "timed_out"
    CRASHED = "crashed"

    @cached_property
    def is_final(self) -> bool:
        """Whether a batch of problems ends with this run."""
        ordinary = (Outcome.RETURNED, Outcome.REFUSED, Outcome.RAISED, Outcome.TOO_MANY_LINES)
        return self not in ordinary

    @cached_property
    def is_absent(self) -> bool:
        """Whether there was no code to run."""
        return self in (Outcome.UNWRITTEN, Outcome.UNLOADABLE)


class Raised(NamedTuple):
    """The exception that ended a run."""

    kind: str  # the name of its class
    text: str
    line: int  # the student's innermost line, or 0
    is_deliberate: bool  # whether a `raise` or an `assert` of the student's raised it


@dataclass(frozen=True)
class Transcript:
    outcome: Outcome
    value: Any = None
    trouble: str = ""  # a sentence on what happened, where nothing was returned
    calls: Mapping[str, np.ndarray] = field(default_factory=dict)
    printed: str = ""
    seconds: float = 0.0
    shortcut: str = ""  # what it called that is off limits
    steps: Any = None  # of a traced run: a Replay as plain data, not yet examined
    lines: int = 0  # this and the next are measured where the problem has `max_lines`
    peak_bytes: int = 0
    error: Raised | None = None
    lists: Sequence[Any] = ()  # those of points that the function held, if it did not return
    rows: Mapping[str, list[np.ndarray]] = field(default_factory=dict)  # of a BatchFormula's calls
    order: Sequence[str] = ()  # the names called, in turn, if a formula may have a state

    @property
    def gave_up(self) -> bool:
        """Whether the student's own `raise` reported that the method cannot go on."""
        return self.outcome is Outcome.REFUSED and bool(self.error and self.error.is_deliberate)

    @classmethod
    def from_plain(cls, data: Mapping[str, Any], problem: Problem) -> "Transcript":
        """Read a record that may have been tampered with; raises if it is malformed."""
        calls, rows = {}, {}
        for name, formula in (*problem.args.items(), *problem.options.items()):
            if isinstance(formula, Formula) and name in data["calls"]:
                points = np.asarray(from_plain(data["calls"][name]), float)
                shape = (-1, formula.takes) if isinstance(formula.takes, int) else (-1,)
                calls[name] = points.reshape(shape)
                if isinstance(formula, BatchFormula):
                    rows[name] = _rows(data["calls"][ROWS][name], len(calls[name]), formula.n)
        if sum(map(len, calls.values())) > problem.max_calls:
            raise ValueError("more calls than a run can make")
        return cls(
            Outcome(data["outcome"]),
            from_plain(data["value"]),
            printable(data["trouble"]),
            calls,
            printable(data["printed"]),
            float(data["seconds"]),
            printable(data.get("shortcut", "")),
            data.get("steps"),
            int(data.get("lines", 0)),
            int(data.get("peak_bytes", 0)),
            _raised(*data["error"]) if data.get("error") else None,
            [from_plain(each) for each in data.get("lists", ())],
            rows,
            [name for name in data["calls"].get(ORDER, ()) if name in calls],
        )


def _rows(packed: Any, count: int, n: int) -> list[np.ndarray]:
    """The rows of each of `count` calls, from all their indices and the number in each call."""
    indices, sizes = (np.asarray(from_plain(each), int).ravel() for each in packed)
    is_whole = len(sizes) == count and (sizes > 0).all() and sizes.sum() == len(indices)
    if not (is_whole and ((indices >= 0) & (indices < n)).all()):
        raise ValueError("rows that no run can ask for")
    return [indices[start:end] for start, end in pairwise([0, *sizes.cumsum().tolist()])]


def _raised(kind: Any, text: Any, line: Any, is_deliberate: Any) -> Raised:
    return Raised(printable(kind), printable(text), int(line), bool(is_deliberate))


def printable(text: object) -> str:
    """Student text cut to length, without control codes that would act on a terminal."""
    cut = str(text)[:MAX_TEXT]
    return cut and "".join(c if c.isprintable() or c in "\n\t" else "?" for c in cut)


@dataclass(frozen=True)
class Conditions:
    """How a function is run, beyond its problem."""

    off_limits: tuple[str, ...] = ()  # dotted names of functions and modules
    helpers: tuple[str, ...] = ()  # the lab's functions that it may call
    stand_ins: tuple[str, ...] = ()  # helpers that are taken from `source`, not from the student
    source: str = ""
    mark: tuple[Any, ...] = ()  # a Highlight, if the run is to be traced for its feedback

    @classmethod
    def from_plain(cls, data: Mapping[str, Any]) -> "Conditions":
        lists: dict[str, Any] = {k: tuple(v) for k, v in data.items() if isinstance(v, list)}
        return cls(**{**data, **lists})


AS_WRITTEN = Conditions()


class Runner(Protocol):
    """Runs a student's functions, here or in a worker. Nothing else differs by place."""

    program: "Program"

    def run(
        self, function: str, problems: Sequence[Problem], conditions: Conditions = AS_WRITTEN
    ) -> list[Transcript]:
        """One transcript per problem, ending early after the first final outcome."""

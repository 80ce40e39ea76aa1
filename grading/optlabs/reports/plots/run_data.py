"""A run as the shared pictures see it. They tell a method's kind from its numbers alone."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from optlabs.core.model.runs import Run
from optlabs.core.tracing.steps import answer_and_trace, are_brackets
from optlabs.core.tracing.values import as_numbers
from optlabs.reports.figures import ORANGE, RED
from optlabs.reports.plots.feasible_sets import WILD, Domain, FeasibleSet, evaluate

POINTS_SHOWN = 300


def tame(rows: np.ndarray) -> np.ndarray:
    """The rows before the first that cannot be drawn."""
    if rows.ndim == 0 or rows.size == 0:
        return np.empty(0)
    fine = (np.abs(rows) < WILD).reshape(len(rows), -1).all(axis=1)
    return rows if fine.all() else rows[: fine.argmin()]


def _nothing() -> np.ndarray:
    return np.empty(0)


@dataclass(frozen=True)
class Scene:
    arguments: Mapping[str, Any]
    calls: Mapping[str, np.ndarray]  # the points given to each callable argument, in order
    entries: np.ndarray  # of the list of brackets or iterates; empty if there is none
    answer: np.ndarray
    minimizer: np.ndarray = field(default_factory=_nothing)
    step: int | None = None  # the entry to look at
    made: Mapping[str, Sequence[int]] = field(default_factory=dict)  # its calls: from, to
    faulty: bool = False  # whether they are what broke a promise
    feasible: FeasibleSet | None = None
    # Each of these has one row, or none if it is not known.
    expected_entry: np.ndarray = field(default_factory=_nothing)  # in place of the entry `step`
    wrong_call: np.ndarray = field(default_factory=_nothing)
    expected_call: np.ndarray = field(default_factory=_nothing)

    @classmethod
    def of(cls, run: Run) -> "Scene":
        problem = run.problem
        answer, entries = answer_and_trace(run.transcript.value)
        is_solvable = not problem.get("why")
        return cls(
            {name: problem.get(name) for name in (*problem.args, *problem.options)},
            run.transcript.calls,
            tame(as_numbers(entries)),
            as_numbers(answer),
            as_numbers(problem.get("minimizer") if is_solvable else None),
        )

    @property
    def accent(self) -> str:
        return RED if self.faulty else ORANGE

    @cached_property
    def subject(self) -> str:
        """The first callable argument, which is the one to draw: f, or else its derivative."""
        return next((name for name, value in self.arguments.items() if callable(value)), "")

    @cached_property
    def slope(self) -> str:
        """The argument that gives the first derivative, by its customary name."""
        return next((n for n in ("grad", "df") if callable(self.arguments.get(n))), "")

    @cached_property
    def tried(self) -> np.ndarray:
        return tame(self.calls.get(self.subject, np.empty(0)))

    @property
    def so_far(self) -> np.ndarray:
        """The calls up to the end of the step to look at."""
        return self.tried[: self.made[self.subject][1]] if self.subject in self.made else self.tried

    @property
    def shows_result(self) -> bool:
        """The stepper draws the result only once the last call has been made."""
        return self.faulty or len(self.so_far) == len(self.tried)

    @property
    def fresh(self) -> np.ndarray:
        """The calls of that step alone, unless one wrong call is marked instead."""
        made = (0, 0) if len(self.wrong_call) else self.made.get(self.subject, (0, 0))
        return self.tried[slice(*made)][:POINTS_SHOWN]

    @property
    def marks(self) -> list[np.ndarray]:
        """What the view must hold, besides the run itself."""
        return [self.expected_entry, self.wrong_call, self.expected_call]

    @property
    def marked_entry(self) -> np.ndarray:
        """The entry `step` as one row, or no row if the list ends before it."""
        return self.entries[:0] if self.step is None else self.entries[self.step : self.step + 1]

    @property
    def is_constrained(self) -> bool:
        """Whether the gradient need not vanish at the minimizer."""
        return self.feasible is not None and not isinstance(self.feasible, Domain)

    @property
    def on_a_line(self) -> bool:
        """Whether the run was in one variable."""
        if len(self.tried):
            return self.tried.ndim == 1
        arrays = (isinstance(value, list | tuple | np.ndarray) for value in self.arguments.values())
        return bool(self.subject) and not any(arrays)

    @property
    def has_brackets(self) -> bool:
        return self.on_a_line and are_brackets(self.entries, self.arguments.values(), self.tried)

    @cached_property
    def _magnitude(self) -> float:
        first = self.entries[:2] if len(self.entries) else self.tried[:2]
        return float(np.abs(first).max(initial=0)) or 1.0

    @property
    def finest_view(self) -> float:
        """The width below which no picture zooms in, as its axes would need too many digits."""
        return (1e-7 if self.on_a_line else 2e-5) * self._magnitude

    @property
    def widest_view(self) -> float:
        """The distance at which a run has diverged, so that its later points add nothing."""
        return 1e4 * max(self._magnitude, 1, *np.abs(self.minimizer).flat)

    def heights(self, points: np.ndarray, name: str = "") -> np.ndarray:
        """A callable at each point: its norm if it gives vectors, and nan where it fails."""
        function = self.arguments[name or self.subject]
        places = points.tolist() if points.ndim == 1 else points
        values = (evaluate(function, point) for point in places)
        heights = np.array([math.hypot(*each.flat) if each.ndim else each for each in values])
        return np.where(abs(heights) < WILD, heights, np.nan)

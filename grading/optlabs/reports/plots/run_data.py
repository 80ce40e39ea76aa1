"""A run as the shared pictures see it. They tell a method's kind from its numbers alone."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from optlabs.core.tracing.steps import are_brackets
from optlabs.reports.figures import ORANGE, RED

POINTS_SHOWN = 300
WILD = 1e100  # Matplotlib's own arithmetic overflows on much larger numbers


def tame(rows: np.ndarray) -> np.ndarray:
    """The rows before the first that cannot be drawn."""
    if rows.ndim == 0 or rows.size == 0:
        return np.empty(0)
    fine = (np.abs(rows) < WILD).reshape(len(rows), -1).all(axis=1)
    return rows if fine.all() else rows[: fine.argmin()]


@dataclass(frozen=True)
class Scene:
    arguments: Mapping[str, Any]
    calls: Mapping[str, np.ndarray]  # the points given to each callable argument, in order
    entries: np.ndarray  # of the list of brackets or iterates; empty if there is none
    answer: np.ndarray
    minimizer: np.ndarray = field(default_factory=lambda: np.empty(0))
    step: int | None = None  # the entry to look at
    made: Mapping[str, Sequence[int]] = field(default_factory=dict)  # its calls: from, to
    faulty: bool = False  # whether they are what broke a promise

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
    def fresh(self) -> np.ndarray:
        """The calls of that step alone."""
        return self.tried[slice(*self.made.get(self.subject, (0, 0)))][:POINTS_SHOWN]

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

    @property
    def has_levels(self) -> bool:
        """Level lines suit f and its gradient. Those of a matrix product would only mislead."""
        with suppress(Exception):  # no callable, or a point outside its domain
            point = self.entries.reshape(-1, 2)[0].copy()
            value = self.arguments[self.subject](point)
            return self.subject == self.slope or np.ndim(value) == 0
        return False

    def heights(self, points: np.ndarray, name: str = "") -> np.ndarray:
        """A callable at each point: its norm if it gives vectors, and nan where it fails."""
        function = self.arguments[name or self.subject]
        places = points.tolist() if points.ndim == 1 else points.copy()
        return np.array([_height(function, point) for point in places])


def _height(function: Callable[[Any], Any], point: Any) -> float:
    try:
        value = function(point)
        height = math.hypot(*value) if np.ndim(value) else float(value)
    except Exception:  # outside the domain, or in `show` a fault of the student's own f
        return math.nan
    return height if abs(height) < WILD else math.nan

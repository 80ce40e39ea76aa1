"""What a method that returns x and a list promises, be it a path or brackets.

The list is a claim. The method is judged on the list where the calls confirm it, and otherwise on
the calls alone, so a slip in the list costs only the points of the list.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optlabs.authoring.points import once_per_run, spell
from optlabs.compat.old_members import formerly
from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Broken, NoAnswer, Run
from optlabs.core.model.tasks import Check
from optlabs.core.model.transcripts import Outcome
from optlabs.core.translation import tr

# Asserts that these entries, of which the first is the start, follow one another by the method's
# rule. Its docstring is the promise. It must not read the run's answer, as there may be none.
Steps = Callable[[Problem, Run, np.ndarray], None]
Names = Mapping[str, str | None]  # other names for the standard checks; None leaves one out

UNANSWERED_STEPS = 60  # what is read of a run that crashed or never ended


class Reading(NamedTuple):
    entries: np.ndarray
    error: AssertionError | None


@formerly(blur="tolerance", _mend="_repair", _mended_list="_repaired_list")
@dataclass(frozen=True, eq=False)
class Method(ABC):
    steps: Steps

    @abstractmethod
    def start(self, problem: Problem) -> np.ndarray:
        """The list's first entry."""

    @abstractmethod
    def is_accurate(self, problem: Problem, run: Run) -> None:
        """Fail unless x is right."""

    @abstractmethod
    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        """How far apart rounding can put two copies of one entry."""

    @abstractmethod
    def _candidates(self, run: Run) -> Iterator[np.ndarray]:
        """The ways to read the run, the list's own first. The calls always give one."""

    @abstractmethod
    def _judge(self, run: Run, entries: np.ndarray) -> None:
        """Fail unless the entries follow the rule and the calls confirm them."""

    def listed(self, run: Run) -> np.ndarray:
        """The returned list, an entry to a row."""
        return _rows(run)

    def course(self, run: Run) -> np.ndarray:
        """What the method went through, from the start on, whatever it listed."""
        return self._reading(run).entries

    def obeys(self, run: Run) -> bool:
        return self._reading(run).error is None

    def wrong_step(self, run: Run) -> int | None:
        """The first step, counted from 0, that does not follow the rule."""
        error = self._reading(run).error
        return error.step - 1 if isinstance(error, Broken) and error.step else None

    def follows_rule(self, _problem: Problem, run: Run) -> None:
        if error := self._reading(run).error:
            raise copy.copy(error)

    @cached_property
    def _reading(self) -> Callable[[Run], Reading]:
        return once_per_run(self._read)

    def _read(self, run: Run) -> Reading:
        failed = []
        for entries in self._candidates(run):
            try:
                self._judge(run, entries)
            except AssertionError as error:
                if isinstance(error, Broken) and error.step == 1 and error.band is None:
                    error.band = Band.OTHER  # not even the first step is this method's
                failed.append(Reading(entries, copy.copy(error)))  # without its traceback
            else:
                return Reading(entries, None)
        return failed[0]

    @cached_property
    def _repaired_list(self) -> Callable[[Run], np.ndarray | None]:
        return once_per_run(self._repair)

    def _repair(self, run: Run) -> np.ndarray | None:
        """The list with its start and without repeats, or None if there is no list."""
        try:
            listed = self.listed(run)
        except NoAnswer:
            return None
        start = self.start(run.problem)
        has_start = abs(listed[0] - start).max() <= self.tolerance(run.problem, listed)
        return without_repeats(np.concatenate([[start], listed[int(has_start) :]]))

    def _assert_moved(self, run: Run, entries: np.ndarray) -> None:
        if len(entries) == 1:
            message = tr("The function returned x = {x} without a step.", x=spell(run.x))
            raise Broken(message, band=Band.NOTHING)

    def _assert_true_list(self, run: Run, name: str, slack: float) -> np.ndarray:
        """The list, if it stands second and begins with the start."""
        listed, start = self.listed(run), self.start(run.problem)
        assert not run.is_swapped, tr("{list} came first, and x second.", list=name)
        if not abs(listed[0] - start).max() <= slack:
            fields = {"list": name, "found": spell(listed[0]), "start": spell(start)}
            raise Broken(tr("{list}[0] is {found}, not {start}.", **fields), step=0, expected=start)
        return listed

    def _assert_complete(self, run: Run, name: str, slack: float) -> None:
        """Fail if the calls show the method going another way than the list says."""
        listed, course = self._repaired_list(run), self.course(run)
        assert listed is not None
        if course is listed:
            return
        assert listed.shape == course.shape and abs(listed - course).max() <= slack, tr(
            "Without repeats, {list} has length {listed} and ends with {last}. According to the "
            "calls, it should have length {length} and end with {end}.",
            list=name,
            listed=len(listed),
            last=spell(listed[-1]),
            length=len(course),
            end=spell(course[-1]),
        )


@once_per_run
def _rows(run: Run) -> np.ndarray:
    return np.array(run.trace, float)


def without_repeats(entries: np.ndarray) -> np.ndarray:
    """Without each entry that equals the one before it."""
    return entries[~repeated(entries)]


def repeated(entries: np.ndarray) -> np.ndarray:
    rows = entries.reshape(len(entries), -1)
    return np.concatenate([[False], (rows[1:] == rows[:-1]).all(axis=1)])


def steps_read(run: Run) -> int | None:
    return None if run.transcript.outcome is Outcome.RETURNED else UNANSWERED_STEPS


def renamed(checks: list[Check], names: Names | None) -> list[Check]:
    kept = []
    for check in checks:
        if name := (names or {}).get(check.name, check.name):
            check.name = name
            kept.append(check)
    return kept

"""Cutting a traced run into steps, with no knowledge of the method.

A step is an entry of the list that the function builds and returns. Without such a list it is a
pass of the outermost loop, and without a loop it is a line, or a call where one line makes many.
"""

import traceback
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Literal

import numpy as np

from optlabs.core.tracing.tracer import Moment, Place, Tracer
from optlabs.core.tracing.values import Value, as_numbers, glimpse, same
from optlabs.core.translation import tr

Unit = Literal["step", "line", "call"]
STUCK_LINES = 100
END = "end"
CALLS_AS_STEPS = 1000
MAX_ENTRIES = 20_000


@dataclass(frozen=True)
class Step:
    number: int | None  # None for what came after the last whole step
    label: str
    entry: Value
    variables: Mapping[str, Value]
    calls: Mapping[str, range]  # by callable: which of its calls were made in this step
    executed: Sequence[Place]
    place: Place | None  # the line that made the step

    @property
    def spans(self) -> dict[str, tuple[int, int]]:
        return {name: (made.start, made.stop) for name, made in self.calls.items()}


def answer_and_trace(value: Any) -> tuple[Any, Any]:
    """Split a result (x, brackets) or (x, path), in either order. Any other has no trace."""
    if isinstance(value, list | tuple) and len(value) == 2:
        answer, trace = sorted(value, key=_depth)
        if _depth(answer) < _depth(trace):
            return answer, trace
    return value, None


def _depth(value: Any, most: int = 4) -> int:
    if isinstance(value, list | tuple) and most:
        return 1 + _depth(value[-1], most - 1) if value else 1
    return value.ndim if isinstance(value, np.ndarray) else 0


def are_brackets(entries: np.ndarray, arguments: Iterable[Any], tried: np.ndarray) -> bool:
    """Whether pairs are intervals, and not, say, a point and a height.

    Wrong code may spoil any one sign, so each is enough: the given interval comes first, most
    pairs end where f was called, or most lie inside the one before.
    """
    if entries.shape[1:] != (2,) or tried.ndim != 1:
        return False
    given = [value for value in arguments if isinstance(value, int | float)]
    lows, highs = entries.T
    nested = (lows[:-1] <= lows[1:]) & (lows[1:] <= highs[1:]) & (highs[1:] <= highs[:-1])
    starts_as_given = np.isin(entries[0], given).all()
    return bool(starts_as_given or 2 * max(np.isin(highs, tried).sum(), nested.sum()) > len(highs))


def _only_looks(passes: list[Moment]) -> bool:
    """Whether a helper's loop moves nothing but its own variable, as a check of arguments does."""
    first, last = passes[0], passes[-1]
    changed = [n for n, value in last.variables.items() if not same(value, first.variables.get(n))]
    return first.in_helper and len(passes) > 1 and len(changed) < 2 and first.counts == last.counts


class SteppedRun:
    """The steps of one run, which the tracer has followed to its end.

    `trace_name` is what the lab's messages call the returned list. By default it is the name of the
    student's variable, which is `listed`.
    """

    def __init__(self, tracer: Tracer, trace_name: str = "") -> None:
        self.tracer = tracer
        self.calls = tracer.recorder.details
        self.answer, trace = answer_and_trace(tracer.result)
        frames = traceback.walk_tb(tracer.error.__traceback__ if tracer.error else None)
        self._raised_in = [Place(f.f_code, n) for f, n in frames if f.f_globals is tracer.names]
        self.listed = self._growing_list(trace)
        self.trace_name = trace_name or self.listed
        self.unit: Unit = "step"
        moments = self._moments()
        if self.listed and trace is None:
            trace = moments[max(moments)].frame.f_locals.get(self.listed)
        self.trace = trace if isinstance(trace, list | tuple | np.ndarray) else []
        self.steps = self._steps(moments) if self.unit != "call" else self._calls_as_steps()

    @property
    def stopped_at(self) -> Place | None:
        """The student's innermost line at which the run was ended by an exception."""
        # A lambda's line is also its function's, and the recursion limit strikes at a `def`.
        telling = (p for p in self._raised_in[::-1] if p.line != p.code.co_firstlineno)
        return next(telling, self._raised_in[0] if self._raised_in else None)

    def last_steps(self, count: int) -> list[int]:
        """Their indices. If tracing gave up, the last steps that it saw are not the run's last."""
        whole = [k for k, step in enumerate(self.steps) if step.number is not None]
        after = range(len(whole), len(self.steps))
        return [*([] if self.tracer.gave_up else whole[-count:]), *after]

    @cached_property
    def entries(self) -> np.ndarray:
        """The trace as an array, which is empty if it is ragged."""
        return as_numbers(self.trace[:MAX_ENTRIES])

    @cached_property
    def has_brackets(self) -> bool:
        subject = next(iter(self.calls), None)
        arguments = self.tracer.recorder.originals.values()
        return subject is not None and are_brackets(self.entries, arguments, self.points(subject))

    def points(self, name: str) -> np.ndarray:
        """Where the named callable was called; empty unless all are numbers, or all vectors."""
        points = [call.point for call in self.calls[name]]
        return as_numbers(None if any(point is None for point in points) else points)

    def caller(self, name: str, index: int) -> Place | None:
        """The line that made a call, if it was watched."""
        executed = self.tracer.executed_until(name, index)
        return executed[-1] if executed else None

    def chooser(self, name: str, index: int) -> Place | None:
        """The line that computed the point of a call, which may be the call's own."""
        if not (executed := self.tracer.executed_until(name, index)):
            return None
        *before, place = executed
        given = self.tracer.outline(place.code).passed.get((place.line, name), set())
        return self._last_to_set(given, place, before)

    def _growing_list(self, trace: Any) -> str:
        """The variable in which the trace grew, even if a crash came first or x came alone."""
        fitting = {}
        for name, moments in self.tracer.growths.items():
            frame = moments[max(moments)].frame
            final = frame.f_locals.get(name)
            if trace is None and not self.tracer.error:
                grew_each_pass = abs(len(moments) - len(self.tracer.passes)) <= 1
                fits = grew_each_pass and _depth(self.answer) < 2 <= _depth(final)
            elif trace is None:
                fits = any(name in self.tracer.outline(p.code).returned for p in self._raised_in)
            else:
                fits = final is trace or same(glimpse(final, 3), glimpse(trace, 3))
            if fits and len(moments) > 1:
                fitting[name] = len(moments)
        return max(fitting, key=fitting.__getitem__, default="")

    def _moments(self) -> dict[int, Moment]:
        """The moment at which each step was complete, by its number."""
        tracer = self.tracer
        if self.listed:
            return {length - 1: moment for length, moment in tracer.growths[self.listed].items()}
        by_frame = (list(group) for _, group in groupby(tracer.passes, lambda each: each.frame))
        if passes := [each for group in by_frame if not _only_looks(group) for each in group]:
            return dict(enumerate(passes))
        self.unit = "call" if tracer.recorder.total > 3 * max(len(tracer.lines), 1) else "line"
        return dict(enumerate(tracer.lines))

    def _steps(self, moments: dict[int, Moment]) -> list[Step]:
        if not moments:
            return []
        last = moments[max(moments)]
        end = self.tracer.moment(last.frame)
        # Each row has its number, its label, and the moment at which it was complete.
        rows: list[tuple[int | None, str, Moment]] = [(k, str(k), m) for k, m in moments.items()]
        if self._is_stuck_inside:
            inner = (each for each in self.tracer.inner if each.executed > last.executed)
            rows += [(None, tr("inner {k}", k=k), each) for k, each in enumerate(inner)]
        went_on = end.counts != last.counts or not same(end.variables, last.variables)
        if not self.listed and len(self.trace) == len(moments) + 1:  # the last pass was left early
            rows.append((len(moments), str(len(moments)), end))
        elif went_on or self._raised_in:
            rows.append((None, END, end))
        entries = self._entries_by_label(moments)
        steps, before = [], Moment(last.frame, {}, {}, 0, False)
        for number, label, moment in rows:
            steps.append(self._step(number, label, entries.get(label), before, moment))
            before = moment
        return steps

    @property
    def _is_stuck_inside(self) -> bool:
        """Whether the run was stopped in a pass of its outer loop that outlasted all the rest."""
        inner, executed = self.tracer.inner, len(self.tracer.executed)
        return bool(self._raised_in and inner) and executed > 2 * inner[-1].executed + STUCK_LINES

    def _entries_by_label(self, moments: dict[int, Moment]) -> dict[str, Any]:
        """A trace that was not seen to grow is put beside the passes only if the counts agree."""
        if not self.listed and len(self.trace) - len(moments) not in (0, 1):
            return {}
        entries = {str(k): entry for k, entry in enumerate(self.trace[: max(moments) + 2])}
        if self.listed and len(self.trace) > max(moments) + 1:  # it grew on, unwatched
            entries[END] = self.trace[-1]
        return entries

    def _step(
        self, number: int | None, label: str, entry: Any, before: Moment, now: Moment
    ) -> Step:
        variables = {name: v for name, v in now.variables.items() if name != self.listed}
        calls = {
            name: range(before.counts.get(name, 0), now.counts.get(name, 0)) for name in self.calls
        }
        executed = self.tracer.executed[before.executed : now.executed]
        place = (self.stopped_at if label == END else None) or self._maker(executed)
        return Step(number, label, glimpse(entry), variables, calls, executed, place)

    def _maker(self, executed: Sequence[Place]) -> Place | None:
        """The step's last line; or if that lists an entry, the last line that set a part of it."""
        if not executed:
            return None
        last = executed[-1]
        reads = self.tracer.outline(last.code).reads.get(last.line, set())
        return self._last_to_set(reads - {self.listed} if self.listed else set(), last, executed)

    def _last_to_set(self, names: set[str], user: Place, before: Sequence[Place]) -> Place:
        """The latest line `before` that set one of the variables, or else the line using them."""
        writes = self.tracer.outline(user.code).writes
        own = (place for place in reversed(before) if place.code is user.code)
        return next((place for place in own if writes.get(place.line, set()) & names), user)

    def _calls_as_steps(self) -> list[Step]:
        """A step for each call of the callable that was called most."""
        counts = self.tracer.recorder.counts()
        name = max(counts, key=counts.__getitem__)
        listed = min(len(self.calls[name]), CALLS_AS_STEPS)
        steps = [
            Step(k, str(k + 1), None, {}, {name: range(k, k + 1)}, [], self.caller(name, k))
            for k in range(listed)
        ]
        if rest := range(listed, counts[name]):
            steps.append(Step(None, END, None, {}, {name: rest}, [], self.stopped_at))
        return steps

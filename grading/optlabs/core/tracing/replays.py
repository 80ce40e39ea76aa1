"""A failing run made again under the tracer, and cut down to what its feedback shows."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from optlabs.core.model.plain_data import from_plain, pack
from optlabs.core.model.transcripts import printable
from optlabs.core.running.recorder import Recorder
from optlabs.core.tracing.step_table import Table, tabulate
from optlabs.core.tracing.steps import SteppedRun
from optlabs.core.tracing.tracer import Place, Tracer
from optlabs.core.tracing.values import as_numbers
from optlabs.core.translation import tr

MAX_ROWS, MAX_COLUMNS, MAX_LINES = 45, 30, 60
ENTRIES_KEPT = 300
LINES_WATCHED = 4000  # and `LINES_A_STEP` more for each step before the one to mark
LINES_A_STEP = 40


class Highlight(NamedTuple):
    """Where a promise broke, if it knows: an index of the trace, or a callable and its call."""

    step: int | None = None
    call: tuple[str, int] | None = None
    is_surplus: bool = False  # the call is one too many, and not at a wrong point
    trace_name: str = ""  # what the lab calls the returned list


class SourceLine(NamedTuple):
    number: int
    text: str
    ran: bool  # in the marked step


@dataclass(frozen=True)
class Replay:
    table: Table
    file: str
    source: Sequence[SourceLine]
    line: int | None  # that made the marked step
    stopped: bool  # whether the marked row is the one in which the run ended with no result
    step: int | None  # the marked row's index in the trace
    calls: Mapping[str, Sequence[int]]  # of the marked row, by callable: from, to
    entries: np.ndarray  # the start of the trace, for a run that returned none
    call: tuple[str, int] | None = None  # the marked call: its callable and its index

    def __str__(self) -> str:
        marked = [line for line in self.source if line.number == self.line]
        parts = [str(self.table), *(f"{self.verdict} {line.text.strip()}" for line in marked)]
        return "\n".join(filter(None, parts))

    @property
    def verdict(self) -> str:
        """What the marked line did. The line itself follows."""
        place = {"line": self.line, "file": self.file}
        if self.stopped:
            return tr("The run stopped at line {line} of {file}:", **place)
        if self.call:
            call = {"name": self.call[0], "k": self.call[1] + 1}
            return tr("Call {k} of {name} comes from line {line} of {file}:", **call, **place)
        if self.step is not None:
            return tr("Step {k} was made by line {line} of {file}:", k=self.step, **place)
        return tr("The marked row was made by line {line} of {file}:", **place)

    @property
    def excerpt(self) -> list[SourceLine]:
        """The marked line between its neighbours, without their common indentation."""
        near = [line for line in self.source if abs(line.number - (self.line or 0)) <= 1]
        texts = textwrap.dedent("\n".join(line.text for line in near)).split("\n")
        return [SourceLine(line.number, text, False) for line, text in zip(near, texts)]

    @classmethod
    def from_plain(cls, data: Mapping[str, Any]) -> "Replay":
        """Read a record that may have been tampered with; raises if it is malformed."""
        header = [printable(name) for name in data["table"]["header"][:MAX_COLUMNS]]
        rows = [
            list(map(printable, row[: len(header)])) for row in data["table"]["rows"][:MAX_ROWS]
        ]
        if any(len(row) not in (0, len(header)) for row in rows) or (rows and not any(rows)):
            raise ValueError("a ragged table")
        source = data["source"][:MAX_LINES]
        return cls(
            Table(header, rows, _index(data["table"]["marked"]), printable(data["table"]["note"])),
            printable(data["file"]),
            [SourceLine(int(number), printable(text), bool(ran)) for number, text, ran in source],
            _index(data["line"]),
            bool(data["stopped"]),
            _index(data["step"]),
            {str(name): (int(low), int(high)) for name, (low, high) in dict(data["calls"]).items()},
            np.atleast_1d(as_numbers(from_plain(data["entries"])))[:ENTRIES_KEPT],
            (printable(data["call"][0]), int(data["call"][1])) if data.get("call") else None,
        )


def _index(value: Any) -> int | None:
    return None if value is None else abs(int(value))


class TracedRun(Tracer):
    """Traces the call where the student's code runs, and sends back a Replay."""

    def __init__(self, recorder: Recorder, mark: Highlight) -> None:
        steps = mark.call[1] if mark.call else mark.step or 0
        super().__init__(recorder, LINES_WATCHED + LINES_A_STEP * min(steps, 1000))
        self._mark = mark

    def to_plain(self) -> dict[str, Any]:
        stepped = SteppedRun(self, self._mark.trace_name)
        replay = _replay_of(stepped, self._mark)
        return {**vars(replay), "table": asdict(replay.table), "entries": pack(replay.entries)}


def _replay_of(stepped: SteppedRun, mark: Highlight) -> Replay:
    marked, place = _marked(stepped, mark)
    stopped = marked is None and stepped.stopped_at is not None
    if stopped:
        marked, place = len(stepped.steps) - 1, stepped.stopped_at
    step = stepped.steps[marked] if marked is not None and stepped.steps else None
    calls = step.spans if step else {}
    if mark.call and not stopped:
        calls = {mark.call[0]: (mark.call[1], mark.call[1] + 1)}
    # Without a line to blame, the source is shown around the last line that made a step.
    places = [place, *(each.place for each in reversed(stepped.steps))]
    shown = next(filter(None, places + stepped.tracer.executed[:1]), None)
    ran = step.executed if step and not (stopped and stepped.tracer.gave_up) else ()
    return Replay(
        tabulate(stepped, _worth_showing(stepped, None if stopped else marked), marked, mark.call),
        shown.code.co_filename if shown else "",
        source_at(stepped, shown, ran) if shown else [],
        place.line if place else None,
        stopped,
        step.number if step and step.entry is not None else None,
        calls,
        as_numbers(stepped.trace[:ENTRIES_KEPT] if stepped.stopped_at else None),
        None if stopped else mark.call,
    )


def _worth_showing(stepped: SteppedRun, marked: int | None) -> Sequence[int]:
    count = len(stepped.steps)
    if stepped.unit == "line" or count <= 8:
        return range(count)
    if marked is None:  # even a run that never ends has usually gone wrong at its start
        return [0, 1, 2, 3, *stepped.last_steps(2)]
    return [0, *range(marked - 3, marked + 2)]


def _marked(stepped: SteppedRun, mark: Highlight) -> tuple[int | None, Place | None]:
    """The index of the step that the mark falls in, and the line to blame, if they were seen."""
    for k, step in enumerate(stepped.steps):
        if mark.call:
            if mark.call[1] in step.calls.get(mark.call[0], ()):
                blamed = stepped.caller if mark.is_surplus else stepped.chooser
                return k, blamed(*mark.call)
        elif mark.step is not None and step.number == mark.step and step.entry is not None:
            return k, step.place
    return None, None


def source_at(stepped: SteppedRun, place: Place, executed: Sequence[Place]) -> list[SourceLine]:
    """The function at that place; of a long one, the part around it."""
    ran = {each.line for each in executed if each.code is place.code}
    lines = stepped.tracer.outline(place.code).lines
    nearest = sorted(lines, key=lambda number: abs(number - place.line))[:MAX_LINES]
    return [SourceLine(number, lines[number], number in ran) for number in sorted(nearest)]

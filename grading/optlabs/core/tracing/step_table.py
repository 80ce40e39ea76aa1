"""The table of a run, as text in cells: a row for each step that is shown."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from optlabs.core.tracing.call_list import call_list
from optlabs.core.tracing.steps import END, Step, SteppedRun
from optlabs.core.tracing.values import GAP, Value, as_numbers, equation, is_matrix, same, spell
from optlabs.core.translation import tr

WIDTH = 100  # characters, where the terminal's width is not known, as under pytest
Column = tuple[str, list[str]]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]  # an empty row stands for steps that are left out
    marked: int | None = None  # an index of `rows`
    note: str = ""

    def __str__(self) -> str:
        """Columns that would overflow the terminal go on in a block below."""
        if not self.rows:
            return ""
        room = shutil.get_terminal_size((WIDTH, 0)).columns
        text = "\n\n".join(map(self._block, self.blocks(room)))
        return "\n".join([text, *textwrap.wrap(self.note, min(room, WIDTH))])

    def blocks(self, room: int) -> list[dict[int, int]]:
        """The columns' widths by index, in groups that fit `room` characters. Each has column 0."""
        columns = zip(self.header, *filter(None, self.rows))
        widths = [max(len(line) for c in column for line in c.split("\n")) for column in columns]
        blocks = [[0]]
        for k in range(1, len(widths)):
            if len(blocks[-1]) > 1 and sum(widths[j] + 2 for j in (*blocks[-1], k)) >= room:
                blocks.append([0])
            blocks[-1].append(k)
        return [{k: widths[k] for k in block} for block in blocks]

    def _block(self, widths: dict[int, int]) -> str:
        lines = []
        for index, row in enumerate([self.header, *self.rows], -1):
            cells = [row[k].split("\n") for k in widths] if row else [[GAP]]
            for parts in zip_longest(*cells, fillvalue=""):
                padded = (part.ljust(width) for part, width in zip(parts, widths.values()))
                lines.append(("> " if index == self.marked else "  ") + "  ".join(padded).rstrip())
        return "\n".join(lines)


def tabulate(
    stepped: SteppedRun,
    wanted: Iterable[int],
    marked: int | None = None,
    call: tuple[str, int] | None = None,
) -> Table:
    """The table of the steps at the indices `wanted`. The given `call` is sure to be in it."""
    indices = sorted({k for k in wanted if 0 <= k < len(stepped.steps)})
    if stepped.unit == "line":
        indices = [k for k in indices if k and (k == marked or _is_eventful(stepped, k))]
    steps = [stepped.steps[k] for k in indices]
    if not steps:
        return Table((), ())
    calls = (tr("calls"), [call_list(stepped, step, call) for step in steps])
    if stepped.unit == "line":
        columns, note = [*_line_columns(stepped, indices), calls], ""
    else:
        entries, variables, note = _value_columns(stepped, steps)
        columns = [_numbering(stepped, steps), *entries, *variables, calls]
    header, cells = zip(*(column for column in columns if any(column[1])))
    rows: list[Sequence[str]] = []
    marked_row = None
    for before, k, row in zip([indices[0] - 1, *indices], indices, zip(*cells)):
        unwatched = stepped.steps[k].label == END and stepped.tracer.gave_up
        if stepped.unit != "line" and (k > before + 1 or unwatched):
            rows.append(())
        marked_row = len(rows) if k == marked else marked_row
        rows.append(row)
    return Table(header, rows, marked_row, note)


def title(stepped: SteppedRun, k: int) -> str:
    """What to call the step at this index, in a heading."""
    step = stepped.steps[k]
    if stepped.unit == "line":
        return tr("Line {line}", line=step.place.line if step.place else "?")
    if step.number is None:
        return tr("The end") if step.label == END else step.label.capitalize()
    if stepped.unit == "call":
        return tr("Call {k}", k=step.label)
    return tr("Step {k}", k=step.label) if _has_entries(stepped) else tr("Pass {k}", k=step.label)


def _has_entries(stepped: SteppedRun) -> bool:
    return any(step.entry is not None for step in stepped.steps)


def _numbering(stepped: SteppedRun, steps: list[Step]) -> Column:
    """Step k produces entry k of the returned list. Without a list, the loop's passes count."""
    labels = [tr("end") if step.label == END else step.label for step in steps]
    if stepped.unit == "call":
        return tr("call"), labels
    return tr("step k") if _has_entries(stepped) else tr("pass"), labels


def _changes(stepped: SteppedRun, k: int) -> list[str]:
    before, now = stepped.steps[k - 1].variables, stepped.steps[k].variables
    return [equation(name, v) for name, v in now.items() if not same(v, before.get(name))]


def _is_eventful(stepped: SteppedRun, k: int) -> bool:
    step = stepped.steps[k]
    return bool(_changes(stepped, k)) or any(step.calls.values()) or step.number is None


def _line_columns(stepped: SteppedRun, indices: list[int]) -> list[Column]:
    places = [stepped.steps[k].place for k in indices]
    code = [
        stepped.tracer.outline(place.code).text(place.line) if place else "" for place in places
    ]
    return [
        (tr("line"), [str(place.line) if place else "?" for place in places]),
        (tr("code"), [textwrap.fill(text, 50) for text in code]),
        (tr("sets"), ["\n".join(_changes(stepped, k)) for k in indices]),
    ]


def _cells(values: list[Value]) -> list[str]:
    return [spell(value, before) for before, value in zip([None, *values], values)]


def _value_columns(
    stepped: SteppedRun, steps: list[Step]
) -> tuple[list[Column], list[Column], str]:
    """Columns for the entry and for the variables that change, and a note of those that do not."""
    names = dict.fromkeys(name for step in steps for name in step.variables)
    series = {name: [step.variables.get(name) for step in steps] for name in names}
    entries = _entry_columns(stepped, [step.entry for step in steps], series)
    constants = []
    for name, values in list(series.items()):
        known = [value for value in values if value is not None]
        if len(known) >= max(2, min(3, len(values))) and all(same(v, known[0]) for v in known):
            del series[name]
            constants += [] if is_matrix(known[0]) else [equation(name, known[0])]
    variables = [(name, _cells(values)) for name, values in series.items()]
    note = tr("Unchanged in these rows: {values}.", values=", ".join(constants))
    return entries, variables, note if constants else ""


def _entry_columns(
    stepped: SteppedRun, entries: list[Value], series: dict[str, list[Value]]
) -> list[Column]:
    """Variables that only repeat the entry are taken out of `series`, and named in its heading."""

    def twin(values: list[Value]) -> str:
        # A run that ends in the middle of a step has a row more, where the variable may be news.
        padded = values + values[-1:] * (len(entries) - len(values))
        return next((name for name, own in series.items() if same(own, padded)), "")

    heading = f"{stepped.trace_name}[k]" if stepped.trace_name else tr("entry k")
    listed = [entry for entry in entries if entry is not None]
    whole = as_numbers(listed)
    twins = [twin(listed)]
    if not twins[0] and whole.shape[1:] == (2,):
        twins = [twin(part) for part in whole.T.tolist()]
    # In a single row, a variable may equal the entry by chance.
    if len(entries) > 1 and all(twins) and len(set(twins)) == len(twins):
        heading += f" = {', '.join(twins)}"
        for name in twins:
            del series[name]
    columns = [(heading, _cells(entries))]
    if stepped.has_brackets and whole.shape[1:] == (2,):
        widths = [spell(high - low) for low, high in whole.tolist()]
        columns.append((tr("width"), widths + [""] * (len(entries) - len(widths))))
    return columns

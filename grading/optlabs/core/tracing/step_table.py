"""The table of a run, as text in cells: a row for each step that is shown."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from optlabs.core.tracing.steps import END, Step, SteppedRun
from optlabs.core.tracing.values import Value, as_numbers, glimpse, is_matrix, same, spell

CALLS_SHOWN = 4  # of one callable in one step
GAP = "..."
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
        room = shutil.get_terminal_size((160, 0)).columns
        columns = zip(self.header, *filter(None, self.rows))
        widths = [max(len(line) for c in column for line in c.split("\n")) for column in columns]
        blocks = [[0]]
        for k in range(1, len(widths)):
            if len(blocks[-1]) > 1 and sum(widths[j] + 2 for j in (*blocks[-1], k)) >= room:
                blocks.append([0])
            blocks[-1].append(k)
        text = "\n\n".join(self._block({k: widths[k] for k in block}) for block in blocks)
        return "\n".join([text, *textwrap.wrap(self.note, min(room, 100))])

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
    calls = ("calls", [_all_calls(stepped, step, call) for step in steps])
    if stepped.unit == "line":
        columns, note = [*_line_columns(stepped, indices), calls], ""
    else:
        entries, variables, note = _value_columns(stepped, steps)
        columns = [(stepped.unit, [step.label for step in steps]), *entries, calls, *variables]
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


def _changes(stepped: SteppedRun, k: int) -> list[str]:
    before, now = stepped.steps[k - 1].variables, stepped.steps[k].variables
    return [_equation(name, v) for name, v in now.items() if not same(v, before.get(name))]


def _is_eventful(stepped: SteppedRun, k: int) -> bool:
    step = stepped.steps[k]
    return bool(_changes(stepped, k)) or any(step.calls.values()) or step.number is None


def _equation(name: str, value: Value) -> str:
    return f"{name} = " + spell(value).replace("\n", "\n" + " " * (len(name) + 3))


def _line_columns(stepped: SteppedRun, indices: list[int]) -> list[Column]:
    places = [stepped.steps[k].place for k in indices]
    code = [
        stepped.tracer.outline(place.code).text(place.line) if place else "" for place in places
    ]
    return [
        ("line", [str(place.line) if place else "?" for place in places]),
        ("code", [textwrap.fill(text, 50) for text in code]),
        ("sets", ["\n".join(_changes(stepped, k)) for k in indices]),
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
            constants += [] if is_matrix(known[0]) else [_equation(name, known[0])]
    note = f"Unchanged in these rows: {', '.join(constants)}." if constants else ""
    return entries, [(name, _cells(values)) for name, values in series.items()], note


def _entry_columns(
    stepped: SteppedRun, entries: list[Value], series: dict[str, list[Value]]
) -> list[Column]:
    """Variables that only repeat the entry are taken out of `series`, and named in its heading."""

    def twin(values: list[Value]) -> str:
        # A run that ends in the middle of a step has a row more, where the variable may be news.
        padded = values + values[-1:] * (len(entries) - len(values))
        return next((name for name, own in series.items() if same(own, padded)), "")

    heading, listed = stepped.listed or "entry", [entry for entry in entries if entry is not None]
    whole = as_numbers(listed)
    twins = [twin(listed)]
    if not twins[0] and whole.shape[1:] == (2,):
        twins = [twin(part) for part in whole.T.tolist()]
    if all(twins) and len(set(twins)) == len(twins):
        heading += f" = {', '.join(twins)}"
        for name in twins:
            del series[name]
    columns = [(heading, _cells(entries))]
    if stepped.has_brackets and whole.shape[1:] == (2,):
        widths = [spell(high - low) for low, high in whole.tolist()]
        columns.append(("width", widths + [""] * (len(entries) - len(widths))))
    return columns


def _all_calls(stepped: SteppedRun, step: Step, wanted: tuple[str, int] | None) -> str:
    return "\n".join(filter(None, (_calls(stepped, step, name, wanted) for name in step.calls)))


def _calls(stepped: SteppedRun, step: Step, name: str, wanted: tuple[str, int] | None) -> str:
    made = step.calls[name]
    noted = range(made.start, min(made.stop, len(stepped.tracer.calls[name])))
    if len(made) <= CALLS_SHOWN:
        return "\n".join(_call(stepped, step, name, k) for k in noted)
    if wanted and wanted[0] == name and wanted[1] in noted:
        return f"{len(made)} calls of {name}, among them\n{_call(stepped, step, name, wanted[1])}"
    if noted != made:
        return f"{len(made)} calls of {name}"
    return f"{len(made)} calls of {name}, the last\n{_call(stepped, step, name, made[-1])}"


def _call(stepped: SteppedRun, step: Step, name: str, index: int) -> str:
    calls = stepped.tracer.calls[name]
    point = glimpse(calls[index].point)
    text = spell(point, glimpse(calls[index - 1].point) if index else None) or GAP
    if isinstance(point, list) and stepped.listed:  # an iterate is long, and has a row of its own
        last = len(stepped.trace) - 1 if step.number is None else step.number
        near = [k for k in (last, last - 1) if 0 <= k < len(stepped.trace)]
        text = next(
            (f"{stepped.listed}[{k}]" for k in near if glimpse(stepped.trace[k]) == point), text
        )
    value = calls[index].value
    return f"{name}({text})" if value is None else _equation(f"{name}({text})", value)

"""The handouts' tables of iterations, computed by the reference and written into handout.md.

The line `<!-- table: NAME -->` stands above a table. The function NAME of the lab's tables.py takes
the reference, as a module, and yields the rows: a dict each, from a column's heading to its cell.
"""

import math
import re
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import numpy as np

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.running.recorder import Recorder

Rows = Iterator[dict[str, Any]]
_TABLE = re.compile(r"^(<!-- table: (\w+) -->\n)(?:\n(?:\|.*\n)+)?", re.MULTILINE)


class Recorded:
    """A function whose calls are recorded."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._recorder = Recorder(in_detail=True)
        self._recorder.room = math.inf  # a table may count the calls of a long run
        self._recording = self._recorder.argument("f", function)

    def __call__(self, *args: Any) -> Any:
        return self._recording(*args)

    @property
    def calls(self) -> list[Any]:
        """Of each call its one argument, or else the tuple of its arguments."""
        calls = self._recorder.details["f"]
        return [call.point if len(call.args) == 1 else tuple(call.args) for call in calls]


def _cell(value: Any) -> str:
    """A number to six digits, a list as an interval, a tuple or an array as a point."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        entries = ", ".join(map(_cell, value))
        return f"[{entries}]" if isinstance(value, list) else f"({entries})"
    text = str(value) if isinstance(value, int) else f"{value + 0.0:.6g}"  # + 0.0 turns -0 into 0
    return text.replace("-", "−")


def _markdown(rows: list[dict[str, Any]]) -> str:
    headings = list(rows[0])
    cells = [[_cell(row[heading]) for heading in headings] for row in rows]
    lines = [headings, ["--:"] * len(headings), *cells]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def with_current_tables(lab: Lab) -> str:
    """The handout in the current language, with each marked table computed anew."""
    reference = ModuleType(lab.name)
    exec(lab.solution(), vars(reference))

    def table(match: re.Match[str]) -> str:
        marker, name = match.groups()
        rows = getattr(lab.module("tables"), name, None)
        if rows is None:
            raise UsageError(f"The handout of {lab.name} has a table {name}: add it to tables.py.")
        return f"{marker}\n{_markdown(list(rows(reference)))}"

    return _TABLE.sub(table, lab.text(lab.handout_name))

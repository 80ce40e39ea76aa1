"""What an exception tells about the student's code: its kind, its line, and the work so far."""

import builtins
import dis
import linecache
import re
import traceback
from collections.abc import Iterable
from types import FrameType
from typing import Any

import numpy as np

from optlabs.core.model.plain_data import to_plain
from optlabs.core.model.transcripts import Raised, printable
from optlabs.core.running.lookalikes import lookalike_note
from optlabs.core.translation import tr

LISTS_KEPT, ENTRIES_KEPT, NUMBERS_IN_ENTRY = 4, 60, 100


def summary(error: BaseException | None) -> str:
    """As the last line of a traceback has it."""
    return f"{type(error).__name__}: {_text(error)}" if _text(error) else type(error).__name__


def _text(error: BaseException | None) -> str:
    try:
        return printable(error)[:300]
    except Exception:  # the student's own __str__
        return ""


class StudentFrames:
    """The frames of a traceback that run in the student's module, whose globals are `names`."""

    def __init__(self, error: BaseException | None, names: dict[str, Any]) -> None:
        self._error, self._names = error, names
        frames = traceback.walk_tb(error.__traceback__ if error else None)
        self._frames: list[tuple[FrameType, int]] = [f for f in frames if f[0].f_globals is names]

    @property
    def function(self) -> str:
        """The name of the innermost function."""
        return self._frames[-1][0].f_code.co_name if self._frames else ""

    @property
    def code(self) -> str:
        """The text of the innermost line."""
        if not self._frames:
            return ""
        frame, line = self._frames[-1]
        return linecache.getline(frame.f_code.co_filename, line or 0).strip()[:120]

    @property
    def place(self) -> str:
        """A line of text that says where it happened, to be added to a message."""
        if not self._frames:
            return ""
        frame, line = self._frames[-1]
        file = frame.f_code.co_filename
        return "\n  " + tr("at {file}, line {line}: {code}", file=file, line=line, code=self.code)

    def raised(self) -> Raised | None:
        if self._error is None:
            return None
        last = self._error.__traceback__
        while last and last.tb_next:
            last = last.tb_next
        is_deliberate = (
            last is not None
            and last.tb_frame.f_globals is self._names
            and last.tb_frame.f_code.co_code[last.tb_lasti] == dis.opmap["RAISE_VARARGS"]
        )
        line = self._frames[-1][1] if self._frames else 0
        return Raised(type(self._error).__name__, _text(self._error), line or 0, is_deliberate)

    def lookalike(self, function: Any, options: Iterable[str]) -> str:
        """A sentence on a Cyrillic letter in the failing line, or in the name of an option."""
        if not self._frames:
            parameters = getattr(getattr(function, "__code__", None), "co_varnames", ())
            return lookalike_note(options, parameters)
        if not isinstance(self._error, NameError | AttributeError):
            return ""
        owner = self._error.obj if isinstance(self._error, AttributeError) else builtins
        known = [*self._frames[-1][0].f_locals, *self._names, *dir(owner)]
        missing = [self._error.name] if self._error.name else re.findall(r"\w+", self.code)
        return lookalike_note(missing, known)

    def lists(self) -> list[Any]:
        """The beginning of each list of points that the function held, as plain data."""
        held = self._frames[0][0].f_locals.values() if self._frames else ()
        heads = (value[:ENTRIES_KEPT] for value in held if type(value) is list and value)
        return [to_plain(head) for head in heads if all(map(_is_point, head))][:LISTS_KEPT]


def _is_point(value: Any) -> bool:
    if type(value) is np.ndarray:
        return value.dtype.kind == "f" and value.size <= NUMBERS_IN_ENTRY
    is_short = type(value) in (list, tuple) and len(value) <= NUMBERS_IN_ENTRY
    return is_short and all(isinstance(number, float | int) for number in value)

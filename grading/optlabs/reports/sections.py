"""What a lab's report.py writes its experiments with."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from optlabs.core.labs import Lab
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import NoAnswer, Run
from optlabs.core.model.transcripts import Outcome, Runner, Transcript
from optlabs.core.translation import tr
from optlabs.reports.figures import HEIGHT, WIDTH


@dataclass
class Part:
    kind: str  # text, table, figure, question or note
    text: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[Any]] = ()
    figure: Any = None


class Bench:
    """The student's functions. One that hung or is missing is not waited for again."""

    def __init__(self, lab: Lab, runner: Runner) -> None:
        self._lab, self._runner = lab, runner
        self._given_up: dict[str, Transcript] = {}

    def run(self, function: str, problem: Problem) -> Run:
        transcript = self._given_up.get(function) or self._runner.run(function, [problem])[0]
        if transcript.outcome.is_final and transcript.outcome is not Outcome.TOO_MANY_CALLS:
            self._given_up[function] = transcript
        return Run(problem, transcript, self._lab.all_tasks[function].returns)


class Section:
    """One section of the lab report, filled in from top to bottom."""

    def __init__(self, title: str, bench: Bench, variant: str | None) -> None:
        self.title = title
        self.parts: list[Part] = []
        self._bench, self._variant = bench, variant
        self._function = ""
        self._used: set[str] = set()

    def vary(self, name: str, standard: float, low: float, high: float, places: int = 2) -> float:
        """`standard`, or with --variant the student's own value, the same in every section."""
        if self._variant is None:
            return standard
        share = random.Random(f"{self._variant}/{name}").random()
        return round(low + (high - low) * share, places)

    def run(self, function: str, problem: Problem) -> Run:
        """Run the student's function. Reading `.answer` of a failed run ends the `attempt`."""
        self._function = function
        self._used.add(function)
        return self._bench.run(function, problem)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """If the student's code gives no usable result, add a note and continue after the block."""
        try:
            yield
        except NoAnswer as error:
            self.note(f"{self._function}: {error}")
        except (ArithmeticError, LookupError, ValueError) as error:
            self.note(
                tr(
                    "{function} gave a result that cannot be shown here ({error}).",
                    function=self._function,
                    error=error,
                )
            )

    def parts_of(self, kind: str) -> list[Part]:
        return [part for part in self.parts if part.kind == kind]

    def note(self, text: str) -> None:
        if all(note.text != text for note in self.parts_of("note")):
            self.parts.append(Part("note", text))

    def distrust(self, failing: Iterable[str]) -> None:
        """Open with a warning, if the section ran any of these functions."""
        if names := ", ".join(function for function in failing if function in self._used):
            warning = tr(
                "This section ran code that fails its checks: {names}. Fix it first, because the "
                "figures and tables may be wrong.",
                names=names,
            )
            self.parts.insert(0, Part("note", warning))

    def text(self, text: str) -> None:
        """A paragraph of plain text. Write formulas in Unicode."""
        self.parts.append(Part("text", text))

    def table(self, caption: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """A table, also written as CSV. Give numbers as numbers; None is an empty cell."""
        cells = [[c.item() if isinstance(c, np.generic) else c for c in row] for row in rows]
        if cells:
            self.parts.append(Part("table", caption, columns, cells))

    def figure(self, caption: str, height: float = HEIGHT, projection: str | None = None) -> Any:
        """The Matplotlib axes of a new figure. One left empty is dropped; labels get a legend."""
        figure = Figure((WIDTH, height), layout="constrained")
        self.parts.append(Part("figure", caption, figure=figure))
        return figure.add_subplot(projection=projection)

    def ask(self, question: str) -> None:
        """A marked place for the student's conclusion."""
        self.parts.append(Part("question", question))


def cell_text(value: Any) -> str:
    """A table cell on the page. The CSV keeps every digit."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        tiny_or_huge = math.isfinite(value) and value != 0 and not 1e-3 <= abs(value) < 1e9
        return (f"{value:.4g}" if tiny_or_huge else f"{value:.7g}").replace("-", "−")
    return "" if value is None else str(value)

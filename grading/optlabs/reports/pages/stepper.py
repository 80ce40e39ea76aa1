"""What `show` displays in a notebook: a frame for each step, and the table."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING

from optlabs.core.tracing.replays import SourceLine, source_at
from optlabs.core.tracing.step_table import Table, tabulate, title
from optlabs.core.tracing.steps import Step, SteppedRun
from optlabs.core.translation import tr
from optlabs.reports.pages.templating import render

if TYPE_CHECKING:
    from optlabs.reports.pictures import Picture

MAX_FRAMES = 30
SECONDS = 3.0  # of CPU time for all the frames
Draw = Callable[[Step | None], "Picture | None"]  # a step, or for None the whole run


@dataclass(frozen=True)
class Frame:
    title: str
    picture: "Picture | None"
    cells: Sequence[tuple[str, str]] = ()
    source: Sequence[SourceLine] = ()
    line: int | None = None


def stepper(stepped: SteppedRun, table: Table, ending: str) -> str:
    draw: Draw = _no_picture
    if find_spec("matplotlib"):
        from optlabs.reports.pictures import painter

        draw = painter(stepped)
    if whole := draw(None):
        frames = [Frame(tr("The whole run"), whole), *_frames(stepped, draw)]
    else:
        frames = list(_frames(stepped, _no_picture))
    return render("stepper.html", frames=frames, table=table, ending=ending)


def _no_picture(_step: Step | None) -> None:
    return None


def _frames(stepped: SteppedRun, draw: Draw) -> Iterator[Frame]:
    """The first steps, for as long as they come quickly, and the last."""
    deadline, last = time.thread_time() + SECONDS, len(stepped.steps) - 1
    for k, step in enumerate(stepped.steps):
        if k < last and (k >= MAX_FRAMES or time.thread_time() > deadline):
            continue
        row = tabulate(stepped, [k])
        if row.rows:
            _, *cells = zip(row.header, row.rows[-1])
            source = source_at(stepped, step.place, step.executed) if step.place else ()
            line = step.place.line if step.place else None
            yield Frame(title(stepped, k), draw(step), cells, source, line)

"""The picture of a failing run: the lab's own where it has one, or else a general one."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optlabs.core.labs import Lab
from optlabs.core.results import CheckResult
from optlabs.core.runs import OverBudget, Run
from optlabs.reports.figures import BLUE, GREY, HEIGHT, RED, WIDTH, data_uri, styled

CALLS_SHOWN = 200
Drawing = Callable[[Axes, Run], str | None]  # returns the caption, or None if it has nothing


@dataclass(frozen=True)
class Picture:
    uri: str
    caption: str


def picture(lab: Lab, check: CheckResult) -> Picture | None:
    if check.evidence is None:
        return None
    run, error = check.evidence.run, check.evidence.error
    own = lab.module("pictures").PICTURES if lab.file("pictures.py") else {}
    drawings = [own.get(check.id), own.get(check.function), _calls_in_order]
    if isinstance(error, OverBudget):
        drawings.insert(0, lambda axes, _run: _against_budget(axes, error))
    with styled():
        for draw in filter(None, drawings):
            figure = Figure((WIDTH, HEIGHT))
            # Fixed margins: a layout engine would double the cost of a page.
            axes = figure.add_axes((0.15, 0.16, 0.81, 0.77))
            axes.xaxis.set_major_locator(MaxNLocator(5))
            try:
                if caption := draw(axes, run):
                    return Picture(data_uri(figure, "svg"), caption)
            except Exception:  # a wrong run may lack what this picture needs; try a plainer one
                continue
    return None


def _against_budget(axes: Axes, error: OverBudget) -> str:
    axes.figure.set_figheight(1.7)  # type: ignore[union-attr]
    axes.set_position((0.15, 0.3, 0.81, 0.65))
    axes.barh(["this run", "budget"], [error.used, error.budget], color=[RED, GREY])
    axes.barh(["this run"], [error.budget], color=BLUE)
    for row, count in enumerate((error.used, error.budget)):
        axes.annotate(f" {count}", (count, row), va="center")
    axes.set(xlabel=f"calls of {error.name}", xlim=(0, 1.15 * error.used))
    return f"Calls of {error.name} against the budget: {error.used - error.budget} too many."


def _calls_in_order(axes: Axes, run: Run) -> str | None:
    name = max(run.transcript.calls, key=lambda key: len(run.calls(key)), default=None)
    if name is None or len(run.calls(name)) < 3:
        return None
    points = run.calls(name)[:CALLS_SHOWN]
    axes.plot(range(1, len(points) + 1), points, ".-", linewidth=0.6)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel=f"call of {name}", ylabel="point" if points.ndim == 1 else "coordinates")
    return f"Where {name} was called: {len(points)} of {len(run.calls(name))} calls, in order."

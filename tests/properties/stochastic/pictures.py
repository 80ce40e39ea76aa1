"""Pictures of a failing run, for the feedback."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import FixedSteps, Run, tr, values
from optlabs.reports.figures import BLUE, GREEN, GREY, RED, whole_ticks

from .promises import ADAM_ROWS, ANNEALING, SGD_ROWS, SUBGRADIENT, SVRG_ROWS, Sampling
from .theory import epochs_of


def values_of_f(method: FixedSteps, axes: Axes, run: Run) -> str | None:
    if not method.obeys(run):
        return None
    heights = values(run.problem.f, method.course(run))
    axes.plot(heights, ".-", color=BLUE)
    axes.plot(heights.argmin(), heights.min(), "o", color=GREEN, label=tr("the best entry"))
    axes.axhline(run.problem.f(run.x), color=RED, linestyle="--", label=tr("f at your x"))
    axes.set(xlabel=tr("step k"), ylabel="f")
    whole_ticks(axes.xaxis)
    return tr("f goes up and down along the path. The answer is the lowest entry.")


def rows_used(sampling: Sampling, axes: Axes, run: Run) -> str | None:
    moves = sampling.moves(run)
    cells = [(k, row) for k, move in enumerate(moves, 1) for row in move.rows]
    if not cells:
        return None
    axes.plot(*np.transpose(cells), "s", color=BLUE, markersize=3)
    for end in np.cumsum([len(epoch) for epoch in epochs_of(run, moves)])[:-1]:
        axes.axvline(end + 0.5, color=GREY, linewidth=0.6)
    axes.set(xlabel=tr("update"), ylabel=tr("row"), ylim=(-0.7, run.problem.n - 0.3))
    whole_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    return tr("These are the rows that each update used. Grey lines separate the epochs.")


PICTURES: dict[str, Callable[[Axes, Run], str | None]] = {
    "subgradient_method.answer": partial(values_of_f, SUBGRADIENT),
    "subgradient_method.textbook": partial(values_of_f, SUBGRADIENT),
    "sgd.batches": partial(rows_used, SGD_ROWS),
    "sgd.fresh_order": partial(rows_used, SGD_ROWS),
    "adam.batches": partial(rows_used, ADAM_ROWS),
    "adam.fresh_order": partial(rows_used, ADAM_ROWS),
    "svrg.random_rows": partial(rows_used, SVRG_ROWS),
    "annealing.answer": partial(values_of_f, ANNEALING),
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import GREEN, GREY, RED


def entries(axes: Axes, run: Run) -> str:
    places = np.arange(len(run.x))
    bars = [("v", run.problem.v, GREY), (tr("expected"), run.problem.minimizer, GREEN)]
    for k, (label, heights, colour) in enumerate([*bars, (tr("your x"), run.x, RED)]):
        axes.bar(places + (k - 1) / 4, heights, 0.25, color=colour, label=label)
    reach = 4 * np.abs([run.x, run.problem.minimizer]).max()  # a far v would dwarf the others
    axes.set_ylim(*np.clip(axes.get_ylim(), -reach, reach))
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set(xlabel=tr("coordinate"), xticks=places)
    return tr(
        "The bars are the coordinates of v, of its projection onto the simplex, and of your x."
    )


PICTURES = {"project_simplex": entries}

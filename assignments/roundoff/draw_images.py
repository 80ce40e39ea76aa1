"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import GREY


def small_root(figure: Figure) -> None:
    axes = figure.add_subplot()
    large = np.geomspace(1.7, 1.7e9, 120)
    b, small = large + 1 / large, 1 / large
    root = np.sqrt(b * b - 4)
    for label, found in ((tr("school formula"), (b - root) / 2), ("c/q", 2 / (b + root))):
        axes.loglog(b, np.maximum(np.abs(found / small - 1), 1e-16), ".", label=label)
    axes.axhline(1e-12, color=GREY, linestyle=":", label=tr("required accuracy"))
    axes.set(
        xlabel="|b|",
        ylabel=tr("relative error"),
        title=tr("The small root of x² + bx + 1 in float64"),
    )
    axes.legend()


def frozen_sum(figure: Figure) -> None:
    axes = figure.add_subplot()
    terms = 1 / np.arange(1.0, 1e6 + 1) ** 2
    counts = np.geomspace(10, 1e6, 60).astype(int)
    for label, step in ((tr("large terms first"), 1), (tr("small terms first"), -1)):
        sums = [np.cumsum(terms[:n][::step], dtype=np.float32)[-1] for n in counts]
        errors = [abs(float(found) - terms[:n].sum()) for found, n in zip(sums, counts)]
        axes.loglog(counts, errors, ".", label=label)
    axes.axvline(4096, color=GREY, linestyle=":", label="j = 4096")
    axes.set(
        xlabel=tr("number of terms"), ylabel=tr("error"), title=tr("The sum of 1/j² in float32")
    )
    axes.legend(loc="upper left")


def best_step(figure: Figure) -> None:
    axes = figure.add_subplot()
    h = np.geomspace(1e-15, 1, 200)
    forward, central = (np.sin(1 + h) - np.sin(1)) / h, (np.sin(1 + h) - np.sin(1 - h)) / (2 * h)
    for label, found in ((tr("forward"), forward), (tr("central"), central)):
        axes.loglog(h, np.abs(found - np.cos(1)), linewidth=1, label=label)
    axes.text(2e-15, 1e-11, tr("mostly\nrounding\nerror"), color=GREY)
    axes.text(1e-2, 1e-9, tr("mostly\ntruncation\nerror"), color=GREY, ha="center", va="top")
    axes.set(xlabel="h", ylabel=tr("error"), title=tr("The derivative of sin x at 1"))
    axes.legend(loc="upper center")


IMAGES = [small_root, frozen_sum, best_step]

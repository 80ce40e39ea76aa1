"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def one_step(figure: Figure) -> None:
    axes = figure.add_subplot()
    n, k, largest = 6, 2, 4
    for i, j in np.ndindex(n, n):
        colour = GREEN if j < min(i, k) else BLUE if i < k else ORANGE if j == k else GREY
        axes.add_patch(Rectangle((j - 0.45, i - 0.45), 0.9, 0.9, facecolor=colour, alpha=0.45))
    for row in (k, largest):
        axes.add_patch(Rectangle((-0.5, row - 0.5), n, 1, fill=False, edgecolor=RED, linewidth=1.5))
    axes.text(k, k, "aₖₖ", ha="center", va="center")
    axes.text(k, largest, "±M", ha="center", va="center")
    arrow = {"arrowstyle": "<->", "color": RED, "connectionstyle": "arc3,rad=0.5"}
    axes.annotate("", (n - 0.45, k), (n - 0.45, largest), arrowprops=arrow)
    axes.text(n + 0.25, 3, tr("a swap exchanges\nwhole rows, with\ntheir multipliers"), va="center")
    axes.text(n - 0.3, 0.5, tr("finished rows of U"), color=BLUE, va="center")
    axes.text(0.5, n, tr("multipliers\nof L"), color=GREEN, ha="center", va="top")
    axes.text(k - 0.4, n, tr("↑ candidates"), color="#9a6a00", va="top")
    axes.set(
        xlim=(-0.8, n + 3.6), ylim=(n + 1, -0.7), aspect="equal", title=tr("Step k = {k}", k=k)
    )
    axes.set_axis_off()


def cyclic_growth(figure: Figure) -> None:
    axes = figure.add_subplot()
    n = np.arange(2, 17)
    for tau, ceiling in ((0, np.inf), (0.001, 512), (0.01, 64), (0.1, 8), (1, 1)):
        growth = np.minimum((2.0**n - 1) / 2, ceiling)
        (line,) = axes.semilogy(n, growth, ".-", zorder=3 - tau)
        axes.text(16.3, growth[-1], f"τ = {tau}", color=line.get_color(), va="center")
    axes.set(xlabel=tr("order n"), ylabel=tr("growth factor ρ"), xlim=(1.5, 19), xticks=n[::2])


IMAGES = [one_step, cyclic_growth]

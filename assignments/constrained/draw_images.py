"""The handout's figures."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY


def _central_path() -> np.ndarray:
    """The centres of the running example for t = 1, 3, 10, 30 and 100, as the best of a grid."""
    x, y = np.meshgrid(*[np.linspace(0.002, 0.998, 499)] * 2)
    f, barrier = x**2 + x * y + y**2 - 3.5 * x - 2 * y, -np.log(x * (1 - x) * y * (1 - y))
    best = [int((t * f + barrier).argmin()) for t in (1, 3, 10, 30, 100)]
    return np.column_stack([x.flat[best], y.flat[best]])


def paths(figure: Figure) -> None:
    figure.set_figheight(3.9)
    outside = 1 / (1.5 + np.array([1, 10, 100]))  # the violations for these r
    runs: dict[str, tuple[Any, str]] = {
        tr("projected gradient"): ([(0, 0), (1, 2 / 3), (1, 5 / 9), (1, 14 / 27)], BLUE),
        tr("Frank-Wolfe"): ([(0, 0), (1, 1), (1, 1 / 3), (1, 2 / 3), (1, 0.4)], ORANGE),
        tr("penalty"): ([(0, 0), *zip(1 + outside, 0.5 - outside / 2)], PURPLE),
        tr("barrier (centres only)"): (_central_path(), GREEN),
    }
    x, y = np.meshgrid(np.linspace(-0.1, 1.8, 60), np.linspace(-0.1, 1.1, 40))
    heights = x**2 + x * y + y**2 - 3.5 * x - 2 * y
    for axes, (name, (points, colour)) in zip(figure.subplots(2, 2).flat, runs.items()):
        axes.fill([0, 1, 1, 0], [0, 0, 1, 1], color=SKY, alpha=0.2)
        axes.contour(
            x, y, heights, [-3.05, -2.75, -2, -1], colors=GREY, linewidths=0.4, linestyles="-"
        )
        axes.plot(*np.transpose(points), "o-", color=colour, linewidth=1.2)
        axes.plot(1, 0.5, "*", color=RED, markersize=9)
        axes.set(title=name, aspect="equal", xticks=[0, 1], yticks=[0, 1])


def level(figure: Figure) -> None:
    figure.set_figheight(2.4)
    axes = figure.add_subplot()
    v, theta, names = np.array([0.5, 1.1, 0.1, 0.8]), 7 / 15, ["v₁", "v₂", "v₃", "v₄"]
    axes.bar(names, np.minimum(v, theta), color=GREY, alpha=0.3)
    axes.bar(
        names, np.maximum(v - theta, 0), bottom=theta, color=BLUE, label=tr("x, which adds up to 1")
    )
    axes.axhline(theta, color=ORANGE, label=tr("the level θ"))
    axes.set(ylim=(0, 1.3))
    axes.legend(loc="upper right")


def edges(figure: Figure) -> None:
    figure.set_figheight(3)
    axes = figure.add_subplot()
    path = np.array([(0, 0), (4, 0), (4, 1), (2, 3)])
    axes.fill(*np.vstack([path, (0, 11 / 3)]).T, color=SKY, alpha=0.2, label=tr("feasible set"))
    axes.plot([0.5, 3.8], [4.125, 1.65], ":", color=GREY, label="c·x = −18")
    axes.plot(*path.T, "o-", color=BLUE, label=tr("the path"))
    for x in path:
        axes.annotate(f"{-x @ (3, 4)}".replace("-", "−"), x, (6, 6), textcoords="offset points")
    axes.set(xlabel=tr("stools, x₁"), ylabel=tr("chairs, x₂"), aspect="equal", xlim=(-0.3, 5.5))
    axes.legend(loc="upper right")


IMAGES = [paths, level, edges]

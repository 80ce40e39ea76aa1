"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def the_saw(figure: Figure) -> None:
    axes = figure.add_subplot()
    x, tried = np.linspace(10, 15, 2001), np.array([10, 15, 12.055661, 10.964843])
    cones = (np.sin(tried) / tried)[:, None] - 0.11 * np.abs(x - tried[:, None])
    axes.plot(x, np.sin(x) / x, color=BLUE, label="sin(x) / x")
    axes.plot(x, cones.max(axis=0), color=ORANGE, label=tr("current bound"))
    axes.plot(x, cones[:2].max(axis=0), ":", color=GREY, label=tr("earlier bounds"))
    axes.plot(x, cones[:3].max(axis=0), ":", color=GREY)
    axes.plot(tried, np.sin(tried) / tried, "o", color=BLUE, markersize=6)
    vertices = {"1": (12.055661, -0.280525), "2": (10.964843, -0.160535)}
    for name, point in {**vertices, tr("3 (next)"): (13.146478, -0.160535)}.items():
        axes.plot(*point, "v", color=GREY if name in vertices else RED, markersize=7)
        axes.annotate(name, point, xytext=(-3, -16), textcoords="offset points")
    axes.set(xlabel="x", ylim=(-0.33, 0.09))
    axes.legend(loc="lower right")


def signs(figure: Figure) -> None:
    above, below = figure.subplots(2, sharex=True)
    x = np.linspace(-2, 2, 2001)
    above.plot(x, 3 * np.cbrt(x) ** 2 - x**2, color=BLUE)
    above.plot([-1, 0, 1], [2, 0, 2], "o", color=ORANGE, markersize=6)
    above.set(ylabel="f")
    for side in (x[x < -1e-9], x[x > 1e-9]):
        slope = 2 / np.cbrt(side) - 2 * side
        below.plot(side, slope, color=BLUE)
        below.fill_between(side, slope, where=slope > 0, color=GREEN, alpha=0.25, linewidth=0)
        below.fill_between(side, slope, where=slope < 0, color=RED, alpha=0.25, linewidth=0)
    below.axhline(0, color=GREY, linewidth=0.8)
    below.set(xlabel="x", ylabel="f′", ylim=(-7, 7), xticks=range(-2, 3))


IMAGES = [the_saw, signs]

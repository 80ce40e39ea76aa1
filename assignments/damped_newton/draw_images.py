"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def central_path(figure: Figure) -> None:
    axes = figure.add_subplot()
    x, y = np.meshgrid(*[np.linspace(0, 4, 300)] * 2)
    f = -x - 2 * y - np.log(x) - np.log(y) - np.log(4 - x - y)
    levels = np.nanmin(f) + np.array([0.1, 0.4, 1, 2, 3.5])
    axes.contour(x, y, f, levels, colors=GREY, linewidths=0.6, linestyles="solid")
    axes.fill([0, 4, 0], [0, 0, 4], color=BLUE, alpha=0.08)
    axes.plot([0, 4, 0, 0], [0, 0, 4, 0], color=BLUE, label=tr("feasible set"))
    # A zero gradient gives x, y and the third slack as 1/(z + t), 1/z and 1/(z + 2t), with sum 4.
    weights = np.array([0, *np.logspace(-2, 3, 51)])
    z = np.linspace(0.25, 0.75, 5001)[:, None]
    z = z[np.abs(1 / (z + weights) + 1 / z + 1 / (z + 2 * weights) - 4).argmin(axis=0), 0]
    path = np.array([1 / (z + weights), 1 / z])
    axes.plot(*path, color=ORANGE, label=tr("central path"))
    axes.plot([], [], color=GREY, linewidth=0.6, label=tr("level sets of f for t = 1"))
    for k, place in ((0, (1.0, 0.95)), (21, (2.1, 2.2)), (31, (0.7, 3.7))):
        axes.plot(*path[:, k], "o", color=ORANGE, markersize=6)
        line = {"arrowstyle": "-", "linewidth": 0.6} if k else None
        axes.annotate(f"t = {weights[k]:g}", tuple(path[:, k]), place, arrowprops=line)
    axes.plot(0, 4, "*", color=GREEN, markersize=12, label=tr("solution"))
    axes.set(xlabel="x₁", ylabel="x₂", aspect="equal", xlim=(-0.3, 6), ylim=(-0.2, 4.3))
    axes.set_title(tr("Minimize −x₁ − 2x₂ with x₁ ≥ 0, x₂ ≥ 0, x₁ + x₂ ≤ 4"))
    axes.legend(loc="upper right")


def two_steps(figure: Figure) -> None:
    axes = figure.add_subplot()
    x, everywhere = np.geomspace(0.02, 4.5, 300), np.linspace(-4.5, 4.5, 200)
    start = 3 - np.log(3)
    axes.axvspan(-4.5, 0, color=RED, alpha=0.1, linewidth=0)
    axes.text(-2.25, 3.2, tr("outside the domain"), ha="center", color=RED)
    axes.plot(x, x - np.log(x), color=BLUE, label="x − ln x")
    model = start + 2 / 3 * (everywhere - 3) + (everywhere - 3) ** 2 / 18
    axes.plot(everywhere, model, "--", color=GREY, label=tr("quadratic model at 3"))
    marks = [
        (tr("start"), 3, start, BLUE),
        (tr("damped step"), 1, 1, GREEN),
        (tr("full step"), -3, start - 2, RED),
    ]
    for name, at, height, colour in marks:
        axes.plot(at, height, "o", color=colour, markersize=7)
        offset, align = ((12, -10), "left") if at == 1 else ((-6, 13), "center")  # off the curves
        axes.annotate(name, (at, height), offset, textcoords="offset points", ha=align)
    axes.set(xlabel="x", xlim=(-4.5, 4.5), ylim=(-0.6, 3.7), xticks=range(-4, 5))
    axes.legend(loc="lower right")


IMAGES = [central_path, two_steps]

"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above


def conditions(figure: Figure) -> None:
    figure.set_figheight(3.0)
    axes = figure.add_subplot()
    t = np.linspace(0, 2.6, 500)
    phi, slope = -t / (1 + t**4), (3 * t**4 - 1) / (1 + t**4) ** 2
    falls, is_flat = phi <= -0.25 * t, abs(slope) <= 0.3
    axes.plot(t, phi, color=BLUE)
    axes.plot(t, -0.25 * t, "--", color=ORANGE)
    axes.text(1.9, -0.09, "φ(t)", color=BLUE)
    axes.text(1.85, -0.41, "φ(0) + c₁ t φ′(0)", color=ORANGE)
    rows = [(falls, ORANGE), (is_flat, GREY), (falls & is_flat, GREEN)]
    levels = [-0.7, -0.78, -0.86]
    for level, (passes, colour) in zip(levels, rows):
        axes.fill_between(t, level - 0.02, level + 0.02, where=passes, color=colour, linewidth=0)
    axes.set_yticks(
        [0, *levels], ["φ(0)", tr("Armijo's test"), tr("curvature condition"), tr("both")]
    )
    axes.set(xlabel="t", xlim=(0, 2.6), xticks=[0, 1, 2])


def conjugate(figure: Figure) -> None:
    figure.set_figheight(2.4)
    axes = figure.add_subplot(aspect="equal")
    a, start = np.array([1.0, 9.0]), np.array([-9.0, 1.0])
    u, v = np.meshgrid(np.linspace(-10, 3, 80), np.linspace(-2.2, 2.2, 60))
    axes.contour(
        u, v, u**2 + 9 * v**2, 90 * 0.64 ** np.arange(7, -1, -1), colors=GREY, linewidths=0.4
    )
    path = [start]
    for _ in range(14):
        g = a * path[-1]
        path.append(path[-1] - (g @ g) / (g @ (a * g)) * g)
    axes.plot(*np.transpose(path), ".-", color=RED, linewidth=1, label=tr("steepest descent"))
    axes.plot(*np.transpose([*path[:2], (0, 0)]), "o-", color=BLUE, label=tr("conjugate gradients"))
    axes.set_axis_off()
    legend_above(axes)


def passes(figure: Figure) -> None:
    figure.set_figheight(2.4)
    axes = figure.add_subplot()
    hours = np.linspace(0, 9, 100)
    axes.plot(hours, 1 / (1 + np.exp(2.405 - 0.572 * hours)), color=BLUE)
    axes.plot([3, 6, 7, 8], [1] * 4, "o", color=GREEN, markersize=6, label=tr("passed"))
    axes.plot([1, 2, 4, 5], [0] * 4, "X", color=RED, markersize=7, label=tr("failed"))
    axes.set(
        xlabel=tr("hours of study (synthetic)"),
        ylabel=tr("probability of passing"),
        yticks=[0, 0.5, 1],
    )
    axes.legend(loc="center right")


IMAGES = [conditions, conjugate, passes]

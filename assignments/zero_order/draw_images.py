"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above


def valley(figure: Figure) -> None:
    figure.set_figheight(3.2)
    axes = figure.add_subplot(aspect="equal")
    a, start, (e1, e2) = np.array([[1, -1.7], [-1.7, 4]]), np.array([9.0, 3.5]), np.eye(2)

    def searched(path: list[np.ndarray], *directions: np.ndarray) -> list[np.ndarray]:
        for d in directions:
            path = [*path, path[-1] - (d @ a @ path[-1]) / (d @ a @ d) * d]
        return path

    u, v = np.meshgrid(np.linspace(-1.5, 10, 80), np.linspace(-1, 4.5, 60))
    levels = 23 * 0.55 ** np.arange(7, -1, -1)
    axes.contour(u, v, u**2 - 3.4 * u * v + 4 * v**2, levels, colors=GREY, linewidths=0.4)
    rounds = searched([start], e1, e2)
    shift = rounds[-1] - start
    rounds = searched(rounds, shift, e2, shift)
    rounds = searched(rounds, rounds[-1] - rounds[3])
    stairs = searched([start], *[e1, e2] * 4)
    axes.plot(*np.transpose(rounds), "o-", color=BLUE, markersize=4, label=tr("Powell's method"))
    axes.plot(*np.transpose(stairs), ".-", color=RED, linewidth=1, label=tr("coordinate descent"))
    axes.set_axis_off()
    legend_above(axes)


def moves(figure: Figure) -> None:
    figure.set_figheight(2.3)
    axes = figure.add_subplot(aspect="equal")
    simplex = np.array([[0.3, 1.2], [-0.3, -1.2], [-2, 0]])
    for corners in (simplex, simplex + [7.6, 0]):
        axes.fill(*corners.T, facecolor="none", edgecolor=BLUE)
        axes.annotate(tr("best"), corners[0], (5, 0), textcoords="offset points")
        axes.annotate("w", corners[2], (-12, -3), textcoords="offset points")
    axes.plot([-2, 4], [0, 0], ":", color=GREY)
    for t, name in [(-0.5, "P(−½)"), (0, "z"), (0.5, "P(½)"), (1, "R"), (2, "P(2)")]:
        axes.plot(2 * t, 0, "o", color=ORANGE if t else GREY)
        axes.text(2 * t + (0 if t else 0.15), -0.38, name, ha="center", fontsize=8)
    axes.fill(*((simplex + simplex[0]) / 2 + [7.6, 0]).T, color=GREEN, alpha=0.4)
    axes.set_axis_off()


def cooling(figure: Figure) -> None:
    figure.set_figheight(2.6)
    axes = figure.add_subplot()
    times, readings = np.arange(0, 40, 5), np.array([90, 71, 58, 47, 62, 35, 30, 28])
    grid = np.stack(np.meshgrid(np.linspace(60, 80, 201), np.linspace(12, 24, 241))).reshape(2, -1)
    errors = abs(20 + grid[0] * np.exp(-times[:, None] / grid[1]) - readings[:, None])
    t = np.linspace(0, 36, 100)
    for power, colour, label in [
        (1, BLUE, tr("absolute errors")),
        (2, ORANGE, tr("squared errors")),
    ]:
        height, decay = grid[:, (errors**power).sum(axis=0).argmin()]
        axes.plot(t, 20 + height * np.exp(-t / decay), color=colour, label=label)
    axes.plot(times, readings, "o", color=GREY)
    axes.set(xlabel=tr("time τ, minutes (synthetic readings)"), ylabel=tr("temperature, °C"))
    axes.legend()


IMAGES = [valley, moves, cooling]

"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above


def kink(figure: Figure) -> None:
    figure.set_figheight(2.8)
    axes = figure.add_subplot(aspect="equal")
    for level in (1, 2, 3, 4):
        colour, width = (BLUE, 1.5) if level == 2 else (GREY, 0.5)
        corners = level * np.array([[1, 0, -1, 0, 1], [0, 0.5, 0, -0.5, 0]])
        axes.plot(*corners, color=colour, linewidth=width)
    arc = np.linspace(-1.2, 1.2, 60)
    axes.plot(
        2 * np.cos(arc), 2 * np.sin(arc), "--", color=GREEN, label=tr("as far from x* as x is")
    )
    axes.plot([], [], color=BLUE, label=tr("f as high as at x"))
    axes.annotate("", (1.55, -0.9), (2, 0), arrowprops={"arrowstyle": "->", "color": RED, "lw": 2})
    axes.plot([0, 2], [0, 0], "o", color="black")
    for text, place in (("x*", (0.1, 0.05)), ("x", (2.1, 0.05)), ("x − t g", (0.7, -1.1))):
        axes.text(*place, text)
    axes.set(xlim=(-2.3, 4.2), ylim=(-1.4, 1.4))
    axes.set_axis_off()
    legend_above(axes)


def noise(figure: Figure) -> None:
    figure.set_figheight(2.8)
    axes, rng = figure.add_subplot(), np.random.default_rng(0)
    centres = rng.normal(size=(20, 8))
    centres -= centres.mean(axis=0)
    runs = [
        (0.2, 0, RED, tr("large step")),
        (0.02, 0, ORANGE, tr("small step")),
        (0.2, 1, BLUE, tr("large step with decay")),
    ]
    for step, decay, colour, label in runs:
        x, distances = np.full(8, 10.0), []
        for epoch in range(51):
            distances.append(np.linalg.norm(x))
            for centre in rng.permutation(centres):
                x -= step / (1 + decay * epoch) * (x - centre)
        axes.semilogy(distances, color=colour, label=label)
    axes.set(xlabel=tr("epoch"), ylabel=tr("distance to the minimizer"))
    legend_above(axes)


def chance(figure: Figure) -> None:
    figure.set_figheight(2.4)
    axes, rise = figure.add_subplot(), np.linspace(-1, 4, 300)
    for temperature, colour in ((4, RED), (1, ORANGE), (0.2, BLUE)):
        chances = np.exp(-rise.clip(0) / temperature)
        axes.plot(rise, chances, color=colour, label=f"T = {temperature}")
    axes.set(xlabel="Δ = f(y) − f(x)", ylabel=tr("probability of moving"), yticks=[0, 0.5, 1])
    legend_above(axes)


IMAGES = [kink, noise, chance]

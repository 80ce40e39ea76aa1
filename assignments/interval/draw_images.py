"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def three_shapes(figure: Figure) -> None:
    figure.set_figheight(1.9)
    x = np.linspace(-1, 1.5, 251)
    shapes = {
        tr("convex"): np.exp(x) - x,
        tr("unimodal, not convex"): np.sqrt(np.abs(x)),
        tr("not unimodal"): x**2 / 2 - np.cos(6 * x) / 2,
    }
    for axes, (title, y) in zip(figure.subplots(1, 3), shapes.items()):
        axes.plot(x, y)
        axes.plot(x[[100, 230]], y[[100, 230]], "o--", color=ORANGE)
        axes.set(xticks=[], yticks=[], title=title)


def one_cut(figure: Figure) -> None:
    axes = figure.add_subplot()
    x = np.linspace(0, 1, 201)
    y = np.where(x < 0.5, 0.8, 6) * np.abs(x - 0.5) ** 1.5 + 0.1
    axes.plot(x, y)
    axes.vlines(x[[76, 136]], 0, y[[76, 136]], GREY, ":")
    axes.plot(x[[76, 136]], y[[76, 136]], "o", color=ORANGE, markersize=7)
    axes.axvspan(0.68, 1, color=RED, alpha=0.12, linewidth=0)
    axes.text(0.84, 0.15, tr("removed"), ha="center", color=RED)
    axes.set_xticks([0, 0.38, 0.5, 0.68, 1], ["a", "x₁", "x*", "x₂", "b"])
    axes.set(yticks=[], ylim=(0, 1.4), title=tr("f(x₁) < f(x₂), but x* is to the right of x₁"))


def surviving_probe(figure: Figure) -> None:
    figure.set_figheight(2.5)
    axes = figure.add_subplot()
    r = (5**0.5 - 1) / 2
    rows = [
        (0, 1, [1 - r, r]),
        (0, r, [r**3]),
        (r**3, r, [2 * r**3]),
        (r**3, 2 * r**3, [r**3 + r**5]),
    ]
    for k, (a, b, new) in enumerate(rows):
        axes.plot([a, b], [k, k], "|-", color=BLUE, markersize=10)
        axes.plot(
            new, [k] * len(new), "o", color=ORANGE, markersize=7, label="_" * k + tr("new call")
        )
    axes.plot([1 - r] * 4, range(4), ":", color=GREY)
    axes.plot([1 - r] * 3, [1, 2, 3], "s", color=GREEN, markersize=7, label=tr("value reused"))
    axes.set_yticks(range(4), [tr("start"), *(tr("cut {k}", k=k) for k in (1, 2, 3))])
    axes.set(ylim=(3.5, -0.5))
    axes.legend(loc="lower right")


def one_parabola(figure: Figure) -> None:
    axes = figure.add_subplot()
    x, triple = np.linspace(-1.6, 1.6, 200), np.array([-1.5, 0.6, 1.5])
    fit = np.polyfit(triple, np.exp(triple) - triple, 2)
    vertex = -fit[1] / (2 * fit[0])
    axes.plot(x, np.exp(x) - x, label="f")
    axes.plot(x, np.polyval(fit, x), "--", label=tr("parabola"))
    axes.plot(triple, np.exp(triple) - triple, "o", color=BLUE, markersize=7)
    axes.plot(vertex, np.polyval(fit, vertex), "v", color=RED, markersize=8, label=tr("vertex"))
    axes.set_xticks([*triple, vertex], ["a", "m", "b", "u"])
    axes.set_yticks([])
    axes.legend(loc="upper center")


IMAGES = [three_shapes, one_cut, surviving_probe, one_parabola]

"""The handout's figures."""

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def bracketing(figure: Figure) -> None:
    figure.set_figheight(2.7)
    axes = figure.add_subplot()
    alpha, tried = np.linspace(0, 8.6, 200), np.array([0, 1, 2, 4, 8])
    axes.axvspan(2, 8, color=GREEN, alpha=0.12, linewidth=0)
    axes.plot(alpha, (alpha - 3.4) ** 2)
    axes.plot(tried, (tried - 3.4) ** 2, "o", color=ORANGE, markersize=7)
    axes.text(5, 22, tr("bracket"), ha="center", color=GREEN)
    axes.set(xticks=tried, yticks=[], xlabel="α", ylabel="φ(α)")
    axes.set_title(tr("The best point is 4, but the minimizer is to its left"))


def zigzag(figure: Figure) -> None:
    figure.set_figheight(2.7)
    axes = figure.add_subplot()
    k = np.arange(16)
    x, y = 5 * (2 / 3) ** k, (-2 / 3) ** k
    u, v = np.meshgrid(np.linspace(-1.5, 6, 200), np.linspace(-1.6, 1.6, 100))
    levels = (x**2 + 5 * y**2)[5::-1]
    axes.contour(u, v, u**2 + 5 * v**2, levels, colors=GREY, linewidths=0.6)
    axes.plot(x, y, "o-", color=BLUE, markersize=3, label=tr("steepest descent"))
    axes.plot([5, 0], [1, 0], "s--", color=RED, label=tr("Newton"))
    axes.plot([5, x[1], 0], [1, y[1], 0], ":", color=ORANGE, linewidth=2.5, label=tr("BFGS"))
    axes.set(aspect="equal", xlabel="u", ylabel="v")
    figure.legend(loc="outside upper center", ncols=3)


def seven_minima(figure: Figure) -> None:
    figure.set_figheight(4.6)
    axes = figure.add_subplot()
    x, y = np.meshgrid(np.linspace(-2, 2.5, 250), np.linspace(-3.6, 1.7, 250))
    f = 2 * x**2 + y**2 + np.cos(6 * x + 5 * y) - x + 2 * y
    axes.contour(x, y, f, np.arange(-1.5, 9), colors=GREY, linewidths=0.5, linestyles="-")
    # At a stationary point, t = 6x + 5y solves t + 3.5 = 21.5 sin t.
    t = np.linspace(-26, 19, 90_001)
    t = t[:-1][np.diff(np.sign(t + 3.5 - 21.5 * np.sin(t))) != 0]
    x, y, low = (1 + 6 * np.sin(t)) / 4, (5 * np.sin(t) - 2) / 2, np.cos(t) < 2 / 43
    axes.plot(x[low], y[low], "o", color=BLUE, markersize=6, label=tr("local minima"))
    axes.plot(x[~low], y[~low], "x", color=RED, markersize=7, label=tr("saddle points"))
    axes.set(aspect="equal", xlabel="u", ylabel="v")
    figure.legend(loc="outside upper center", ncols=2)


IMAGES = [bracketing, zigzag, seven_minima]

"""The handout's figures."""

import math

import numpy as np
from matplotlib.figure import Figure

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED


def convexity(figure: Figure) -> None:
    figure.set_figheight(2.8)
    axes = figure.add_subplot()
    x, ends = np.linspace(-2.2, 1.6, 200), np.array([-1.9, 1.3])
    axes.plot(x, np.exp(x) - x, color=BLUE, label="f")
    axes.plot(ends, np.exp(ends) - ends, "o--", color=ORANGE, label=tr("a chord lies above"))
    touch, reach = 0.6, np.array([-0.5, 1.6])
    height = math.exp(touch) - touch
    tangent = height + math.expm1(touch) * (reach - touch)
    axes.plot(reach, tangent, "-.", color=GREEN, label=tr("a tangent lies below"))
    axes.plot(touch, height, "o", color=GREEN)
    axes.set_xticks([0, touch], ["x*", "x"])
    axes.set_yticks([])
    axes.legend(loc="upper center")


def chords(figure: Figure) -> None:
    axes = figure.add_subplot()
    a, b = -1.5, 1.3
    x = np.linspace(a, b, 200)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(x, np.expm1(x), color=BLUE, label="f′")
    ticks = [a]
    for k in range(3):
        axes.plot([a, b], np.expm1([a, b]), "o--", color=ORANGE, lw=1, label="_" * k + tr("chords"))
        a -= math.expm1(a) * (b - a) / (math.expm1(b) - math.expm1(a))
        axes.plot([a, a], [0, math.expm1(a)], ":", color=GREY)
        ticks.append(a)
    axes.set_xticks([*ticks, 0, b], ["a", "x₁", "x₂", "x₃", "x*", "b"])
    axes.set_yticks([0])
    axes.set_title(tr("f′ is convex, so b never moves"))
    axes.legend(loc="upper left")


def tangents(figure: Figure) -> None:
    figure.set_figheight(4.2)
    curve = np.linspace(-3.2, 4.9, 300)
    panels = figure.subplots(2, sharex=True)
    titles = tr("From x₀ = 1.1 the method converges"), tr("From x₀ = 1.55 the method diverges")
    for axes, x0, colour, title in zip(panels, (1.1, 1.55), (GREEN, RED), titles):
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.plot(curve, np.arctan(curve), color=BLUE)
        x = x0
        for name in ("x₀", "x₁", "x₂"):
            following = x - math.atan(x) * (1 + x * x)
            axes.plot([x, x], [0, math.atan(x)], ":", color=GREY)
            axes.plot(x, math.atan(x), "o", color=colour)
            axes.plot([x, following], [math.atan(x), 0], color=colour, linewidth=1)
            axes.text(x, -0.35 if x > 0 else 0.15, name, ha="center")
            x = following
        axes.set(xlim=(-3.2, 4.9), ylabel="f′ = arctan x", title=title)
    panels[-1].set_xlabel("x")


def trials(figure: Figure) -> None:
    axes = figure.add_subplot()

    def f(x: np.ndarray) -> np.ndarray:
        return x * np.arctan(x) - np.log1p(x**2) / 2

    curve, start = np.linspace(-28, 24, 300), np.array([15.0])
    axes.plot(curve, f(curve), color=BLUE, label=tr("f, where f′ = arctan x"))
    axes.plot(start, f(start), "o", color=BLUE, markersize=7)
    axes.annotate("x₀", (15, f(start)[0]), (6, -10), textcoords="offset points")
    axes.axhline(f(start)[0], color=GREY, linestyle=":")
    for factor in (10, 20):
        trial = start - np.arctan(start) * (1 + start**2) / (1 + factor)
        kept = f(trial)[0] < f(start)[0]
        axes.plot(trial, f(trial), "o" if kept else "X", color=GREEN if kept else RED, ms=9)
        label = (
            tr("μ = {k} f″: accepted", k=factor) if kept else tr("μ = {k} f″: rejected", k=factor)
        )
        place = (-12, -4) if kept else (10, 5)
        axes.annotate(
            label,
            (trial[0], f(trial)[0]),
            place,
            textcoords="offset points",
            ha="right" if kept else "left",
        )
    axes.set(xlabel="x", ylabel="f(x)", ylim=(-3, 40))
    axes.legend(loc="upper center")


IMAGES = [convexity, chords, tangents, trials]

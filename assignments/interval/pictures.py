"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above

CUTS_SHOWN = 7


def shrinking_brackets(axes: Axes, run: Run) -> str:
    (x, brackets), c = run.answer, run.problem.minimizer
    lost = next((k for k, (a, b) in enumerate(brackets) if not a <= c <= b), None)
    # Brackets shrink fast, so only a few fit one scale: those up to the loss, or else the last.
    end = len(brackets) if lost is None else min(len(brackets), lost + 3)
    shown = range(max(0, end - CUTS_SHOWN), end)
    lows, highs = np.transpose([brackets[k] for k in shown])
    colours = [BLUE if lost is None or k < lost else RED if k == lost else GREY for k in shown]
    axes.hlines(shown, lows, highs, colours, linewidth=6)
    axes.axvline(c, color=GREEN, linestyle="--", label="minimizer")
    if end == len(brackets) and lows.min() <= x <= highs.max():
        axes.plot(x, end - 1, "o", color=ORANGE, markersize=8, label="your x")
    if lost is not None:
        axes.plot([], [], color=RED, linewidth=6, label="lost here")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="x", ylabel="cut", ylim=(end - 0.4, shown[0] - 0.6))
    legend_above(axes)
    if lost is None:
        return f"Your brackets {shown[0]} to {end - 1}. Each holds the minimizer."
    return f"Your brackets, cut by cut. Number {lost} is the first without the minimizer."


def points_tried(axes: Axes, run: Run) -> str:
    problem, calls = run.problem, run.calls("f")[:400]
    span = [problem.minimizer, *calls, *np.ravel(run.answer)]
    x = np.linspace(min(span), max(span), 150)
    axes.plot(x, [problem.f(point) for point in x], color=GREY, linewidth=1)
    axes.plot(calls, [problem.f(point) for point in calls], "o", color=BLUE, label="calls")
    axes.axvline(problem.minimizer, color=GREEN, linestyle="--", label="minimizer")
    for k, end in enumerate(np.ravel(run.answer)):
        axes.axvline(end, color=ORANGE, label="_" * k + "your result")
    axes.set(xlabel="x", ylabel="f(x)")
    legend_above(axes)
    return "Where f was called, and what was returned."


PICTURES = {
    **dict.fromkeys(("grid_search", "find_bracket"), points_tried),
    **dict.fromkeys(
        ("dichotomy", "golden_section", "fibonacci", "parabolic", "brent"), shrinking_brackets
    ),
}

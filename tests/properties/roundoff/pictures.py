"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above

from .theory import ROOT_ERROR, root_errors

TERMS_SHOWN = 300


def shares_of_bound(axes: Axes, run: Run) -> str | None:
    problem = run.problem
    terms = np.abs(problem.grad(problem.x)) * problem.dx
    if np.isclose(run.answer[0], problem.absolute, rtol=1e-3, atol=0):
        return None
    for i, term in enumerate(terms):
        axes.barh("the terms", term, left=terms[:i].sum(), label=f"x[{i}]")
    axes.barh("yours", run.answer[0], color=GREY)
    axes.set_position((0.2, 0.16, 0.76, 0.72))
    axes.set(xlabel="absolute bound")
    legend_above(axes, ncols=4)
    return "What each variable adds to the bound, beside your absolute bound."


def digits_of_roots(axes: Axes, run: Run) -> str:
    errors = np.array(root_errors(run.problem, run.answer))
    digits = -np.log10(np.clip(errors, 1e-16, 1)) + 0.0
    colours = [BLUE if error <= ROOT_ERROR else RED for error in errors]
    bars = axes.bar([f"root {root:.6g}" for root in run.problem.roots], digits, color=colours)
    axes.bar_label(bars, fmt="%.1f")
    axes.axhline(12, color=GREY, linestyle="--", label="needed")
    axes.set(ylabel="correct digits", ylim=(0, 17.5), xticks=[0, 1], yticks=range(0, 17, 4))
    legend_above(axes)
    return "How many digits of each root are right."


def terms_in_order(axes: Axes, run: Run) -> str:
    terms = run.problem.terms
    even = np.linspace(0, len(terms) - 1, TERMS_SHOWN).astype(int)
    shown = np.unique([*even, *np.argsort(terms)[-10:]])
    axes.semilogy(shown, terms[shown], ".", color=BLUE, label="term")
    half_spacing = float(np.spacing(np.float32(run.problem.total))) / 2
    axes.axhline(half_spacing, color=RED, linestyle="--", label="half the spacing at the total")
    axes.set(xlabel="place in the array", ylabel="size")
    legend_above(axes)
    return "The terms as they arrive. One below the line cannot change the full total in float32."


def chord(axes: Axes, run: Run) -> str | None:
    problem, calls = run.problem, run.calls("f")[:20]
    if problem.h < 1e-6 * abs(problem.x):
        return None
    ends = np.array([problem.x - problem.h * problem.central, problem.x + problem.h])
    span = [*ends, *calls]
    x = np.linspace(min(span) - problem.h / 2, max(span) + problem.h / 2, 60)
    axes.plot(x, [problem.f(point) for point in x], color=GREY, linewidth=1)
    values = [problem.f(point) for point in ends]
    axes.plot(ends, values, "s-", color=GREEN, markersize=9, fillstyle="none", label="the chord")
    axes.plot(calls, [problem.f(point) for point in calls], "o", color=BLUE, label="your calls")
    axes.plot(ends, values[0] + run.answer * (ends - ends[0]), color=ORANGE, label="your slope")
    axes.set(xlabel="x", ylabel="f(x)")
    legend_above(axes)
    return "The chord that was asked for, and a line with the slope that you returned."


PICTURES = {
    "propagate": shares_of_bound,
    "quadratic_roots": digits_of_roots,
    "sum_float32.summation_order": terms_in_order,
    **dict.fromkeys(("forward_difference", "central_difference"), chord),
}

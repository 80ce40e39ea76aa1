"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, plain_ticks

from .theory import ROOT_ERROR, root_errors

TERMS_SHOWN = 300


def shares_of_bound(axes: Axes, run: Run) -> str | None:
    problem = run.problem
    terms = np.abs(problem.grad(problem.x)) * problem.dx
    if np.isclose(run.answer[0], problem.absolute, rtol=1e-3, atol=0):
        return None
    for i, term in enumerate(terms):
        axes.barh(tr("expected"), term, left=terms[:i].sum(), label=f"x[{i}]")
    axes.barh(tr("yours"), run.answer[0], color=GREY)
    axes.set_position((0.22, 0.15, 0.74, 0.75))
    axes.set(xlabel=tr("absolute error bound"))
    return tr("The expected bound is the sum of one term for each variable.")


def digits_of_roots(axes: Axes, run: Run) -> str | None:
    errors = np.array(root_errors(run.problem, run.answer))
    digits = -np.log10(np.clip(errors, 1e-16, 1)) + 0.0
    if not digits.any():
        return None
    colours = [BLUE if error <= ROOT_ERROR else RED for error in errors]
    labels = [f"x = {root:.6g}" for root in run.problem.roots]
    bars = axes.bar([0, 1], digits, color=colours, tick_label=labels)
    axes.bar_label(bars, fmt="%.1f")
    axes.axhline(12, color=GREY, linestyle="--", label=tr("needed"))
    axes.set(ylabel=tr("correct digits"), ylim=(0, 17.5), yticks=range(0, 17, 4))
    return tr("The bars show how many digits of each root are correct.")


def terms_in_order(axes: Axes, run: Run) -> str:
    terms = run.problem.terms
    even = np.linspace(0, len(terms) - 1, TERMS_SHOWN).astype(int)
    shown = np.unique([*even, *np.argsort(terms)[-10:]])
    axes.semilogy(shown, terms[shown], ".", color=BLUE, label=tr("terms"))
    half_spacing = float(np.spacing(np.float32(run.problem.total))) / 2
    axes.axhline(half_spacing, color=RED, linestyle="--", label=tr("half the spacing at the total"))
    axes.set(xlabel=tr("index in the array"), ylabel=tr("size"))
    return tr("In float32, a term below the line is lost if it is added to the full total.")


def chord(axes: Axes, run: Run) -> str | None:
    problem, calls = run.problem, run.calls("f")[:20]
    if problem.h < 1e-6 * max(abs(problem.x), 1):
        return None
    ends = np.array([problem.x - problem.h * problem.central, problem.x + problem.h])
    span = [*ends, *calls]
    x = np.linspace(min(span) - problem.h / 2, max(span) + problem.h / 2, 60)
    axes.plot(x, [problem.f(point) for point in x], color=GREY, linewidth=1)
    values = [problem.f(point) for point in ends]
    axes.plot(
        ends, values, "s-", color=GREEN, markersize=9, fillstyle="none", label=tr("expected chord")
    )
    axes.plot(calls, [problem.f(point) for point in calls], "o", color=BLUE, label=tr("your calls"))
    axes.plot(ends, values[0] + run.answer * (ends - ends[0]), color=ORANGE, label=tr("your slope"))
    axes.set(xlabel="x", ylabel="f(x)")
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    return tr("The orange line has the slope that you returned. It should be the green chord.")


PICTURES = {
    "propagate": shares_of_bound,
    "quadratic_roots": digits_of_roots,
    "sum_float32.summation_order": terms_in_order,
    **dict.fromkeys(("forward_difference", "central_difference"), chord),
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Outcome, Run
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, legend_above

CUTS_SHOWN = 7
POINTS_SHOWN = 60


def shrinking_brackets(axes: Axes, run: Run) -> str:
    brackets, c = run.answer[1], run.problem.minimizer
    lost = next((k for k, (a, b) in enumerate(brackets) if not a <= c <= b), None)
    # Brackets shrink fast, so only a few fit one scale: those up to the loss, or else the first.
    end = min(len(brackets), CUTS_SHOWN if lost is None else lost + 2)
    shown = range(max(0, end - CUTS_SHOWN), end)
    lows, highs = np.transpose([brackets[k] for k in shown])
    colours = [BLUE if lost is None or k < lost else RED if k == lost else GREY for k in shown]
    axes.hlines(shown, lows, highs, colours, linewidth=6)
    axes.axvline(c, color=GREEN, linestyle="--", label="minimizer")
    if lost is not None:
        axes.plot([], [], color=RED, linewidth=6, label="lost here")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="x", ylabel="entry of brackets", ylim=(end - 0.4, shown[0] - 0.6))
    legend_above(axes)
    if lost is None:
        return f"The first {end} of your {len(brackets)} brackets."
    return f"Your brackets, cut by cut. Number {lost} is the first without the minimizer."


def points_on_slope(axes: Axes, run: Run) -> str:
    problem, calls = run.problem, run.distinct("df")[:POINTS_SHOWN]
    x = np.linspace(problem.a, problem.b, 100)
    calls = calls[(problem.a <= calls) & (calls <= problem.b)]
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(x, [problem.df(point) for point in x], color=GREY)
    axes.plot(calls, [problem.df(point) for point in calls], "o", color=BLUE, label="calls")
    axes.axvline(problem.minimizer, color=GREEN, linestyle="--", label="minimizer")
    if run.transcript.outcome is Outcome.RETURNED:
        axes.axvline(run.answer[0], color=ORANGE, label="your x")
    axes.set(xlabel="x", ylabel="f′(x)")
    legend_above(axes)
    return "f′ on the interval, and the points in it at which df was called."


def slopes_against_eps(axes: Axes, run: Run) -> str | None:
    problem = run.problem
    on_path = "x0" in problem.args and run.transcript.outcome is Outcome.RETURNED
    points = np.array(run.answer[1]) if on_path else run.distinct("df")
    slopes = np.abs([problem.df(x) for x in points[:POINTS_SHOWN]])
    if len(slopes) < 2:
        return None
    # A log scale has no room for 0, nor for the hundreds of decades of a diverging run.
    shown = slopes.clip(problem.eps * 1e-6, max(slopes[0], problem.eps) * 1e9)
    met = np.flatnonzero(slopes <= problem.eps)
    axes.semilogy(shown, "o-", color=BLUE, linewidth=0.8)
    axes.axhline(problem.eps, color=GREEN, linestyle="--", label="eps")
    if len(met):
        axes.plot(met, shown[met], "o", color=ORANGE, markersize=7, label="meets the stop")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="entry of path" if on_path else "point at which df was called", ylabel="|f′|")
    legend_above(axes)
    part = f" The first {len(slopes)} of {len(points)} points." if len(points) > len(slopes) else ""
    return f"The size of f′ along your run, against eps.{part}"


def progress(axes: Axes, run: Run) -> str | None:
    """Where there is no path to show, the calls tell whether the run closed in or ran away."""
    c, points = run.problem.minimizer, run.distinct("d2f")[:POINTS_SHOWN]
    if run.transcript.outcome is Outcome.RETURNED or len(points) < 3 or not np.isfinite(c):
        return slopes_against_eps(axes, run)
    points = points[abs(points - c) <= 1e12 * abs(points[0] - c)]
    axes.semilogy(abs(points - c), "o-", color=BLUE, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="point at which d2f was called", ylabel="distance to the minimizer")
    return f"How far from the minimizer the first {len(points)} points of your run were."


def squared_errors(axes: Axes, run: Run) -> str:
    problem = run.problem
    errors = np.abs(np.array(run.answer[1]) - problem.minimizer)
    errors = errors[errors > 0][:POINTS_SHOWN]
    span = np.array([errors[:-1].min(), errors[:-1].max()])
    axes.loglog(errors[:-1], errors[1:], "o", color=BLUE, label="your steps")
    axes.loglog(span, span**2 / problem.scale, "--", color=GREEN, label="quadratic")
    axes.loglog(span, span, ":", color=GREY, label="no progress")
    axes.set(xlabel="error before the step", ylabel="error after it")
    legend_above(axes)
    return "Near the minimizer, each step should lie on or below the dashed line, of slope 2."


def heights(axes: Axes, run: Run) -> str:
    values = np.array([run.problem.f(x) for x in run.answer[1][:POINTS_SHOWN]])
    risen = np.flatnonzero(~(np.diff(values) < 0)) + 1
    axes.plot(values, "o-", color=BLUE, linewidth=0.8)
    axes.plot(risen, values[risen], "X", color=RED, markersize=9, label="f did not fall")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="entry of path", ylabel="f")
    legend_above(axes)
    return "f along your path."


def shares_of_step(axes: Axes, run: Run) -> str:
    problem, path = run.problem, np.array(run.answer[1][:POINTS_SHOWN])
    shares = np.diff(path) / [-problem.df(x) / problem.d2f(x) for x in path[:-1]]
    axes.plot(shares, "o-", color=BLUE, linewidth=0.8, label="your steps")
    axes.axhline(1, color=GREY, linestyle=":", label="Newton's full step")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="step from this entry of path", ylabel="share of −f′/f″")
    legend_above(axes)
    return "Each of your steps as a share of Newton's step from the same point."


PICTURES = {
    **dict.fromkeys(("midpoint", "chord"), slopes_against_eps),
    **dict.fromkeys(("newton", "newton_raphson", "marquardt"), progress),
    **{
        f"{function}.{check}": shrinking_brackets
        for function in ("midpoint", "chord")
        for check in ("holds_minimizer", "trace")
    },
    **dict.fromkeys(
        ("midpoint.end_minimum", "midpoint.halving", "chord.end_minimum", "chord.chord_cuts"),
        points_on_slope,
    ),
    **dict.fromkeys(
        ("newton.full_steps", "newton_raphson.damped_steps", "marquardt.mu_schedule"),
        shares_of_step,
    ),
    "newton.one_step_on_quadratic": shares_of_step,
    "newton.quadratic_convergence": squared_errors,
    "marquardt.downhill": heights,
}

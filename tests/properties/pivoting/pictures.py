"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Run
from optlabs.reports.figures import BLUE, GREY, ORANGE, RED, legend_above

from .theory import STABLE, mismatch, system_of, tau_of, wrong_step

ORDER_SHOWN = 6


def wrong_entries(axes: Axes, run: Run) -> str | None:
    perm, lower, upper = run.answer
    due, found = run.problem.a[perm], lower @ upper
    wrong = mismatch(due, lower, upper)
    if not wrong.any() or len(due) > ORDER_SHOWN:
        return None
    colours = ListedColormap(["#eef2f6", "#f6cfb3"])
    axes.pcolormesh(wrong, cmap=colours, vmin=0, vmax=1, edgecolors="white")
    for i, j in np.ndindex(*due.shape):
        text = f"{found[i, j]:.3g}" + f"\nnot {due[i, j]:.3g}" * bool(wrong[i, j])
        axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", size=11 - len(due) // 1.5)
    places = np.arange(len(due))
    axes.set_xticks(places + 0.5, list(map(str, places)))
    axes.set_yticks(places + 0.5, [f"a[{row}]" for row in perm])
    axes.set(xlabel="column", ylim=(len(due), 0))
    return "Your lower @ upper. The shaded entries differ from those of a[perm]."


def candidates(axes: Axes, run: Run) -> str | None:
    if caption := wrong_entries(axes, run):
        return caption
    perm, lower, upper = run.answer
    step = wrong_step(run.problem, perm, lower)
    if step is None:
        return None
    sizes = step.sizes * abs(upper[step.k, step.k])
    axes.bar(step.k + np.arange(len(sizes)), sizes, color=BLUE, label="candidate")
    axes.bar(step.k + step.chosen, sizes[step.chosen], color=RED, label="your pivot")
    axes.axhline(tau_of(run.problem) * sizes.max(), color=ORANGE, label="τ × largest")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="row (the first is on the diagonal)", ylabel="absolute value")
    legend_above(axes)
    return f"Step {step.k}: the first bar stays if it reaches the line, or else the tallest wins."


def residuals(axes: Axes, run: Run) -> str:
    problem, x = run.problem, run.answer
    a, b = system_of(problem)
    shares = np.abs(b - a @ x) / (np.abs(a).sum(axis=1) * np.abs(x).max() + np.abs(b))
    allowed = problem.get("allowed", STABLE)
    colours = [RED if share > allowed else BLUE for share in shares]
    axes.bar(range(len(b)), np.fmax(shares, 1e-17), color=colours, log=True)
    axes.axhline(allowed, color=GREY, linestyle="--", label="allowed")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="equation", ylabel="relative residual", ylim=(1e-18, 2))
    legend_above(axes)
    return "How far your result is from satisfying each equation."


PICTURES = {
    "lu": candidates,
    **dict.fromkeys(("forward_substitute", "back_substitute"), residuals),
    **{
        f"solve.{check}": residuals
        for check in ("textbook", "backward_stability", "any_threshold", "any_scale")
    },
}

"""Pictures of a failing run, for the feedback."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from optlabs.authoring import Run, tr
from optlabs.reports.figures import BLUE, GREY, ORANGE, RED, whole_ticks

from .theory import STABLE, mismatch, system_of, tau_of, wrong_step

ORDER_SHOWN = 6


def wrong_entries(axes: Axes, run: Run) -> str | None:
    perm, lower, upper = run.answer
    expected, found = run.problem.a[perm], lower @ upper
    wrong = mismatch(expected, lower, upper)
    if not wrong.any() or len(expected) > ORDER_SHOWN:
        return None
    colours = ListedColormap(["#eef2f6", "#f6cfb3"])
    axes.pcolormesh(wrong, cmap=colours, vmin=0, vmax=1, edgecolors="white")
    for i, j in np.ndindex(*expected.shape):
        text = f"{found[i, j]:.3g}" + (f"\n≠ {expected[i, j]:.3g}" if wrong[i, j] else "")
        axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", size=11 - len(expected) // 1.5)
    places = np.arange(len(expected))
    axes.set_xticks(places + 0.5, list(map(str, places)))
    axes.set_yticks(places + 0.5, [f"a[{row}]" for row in perm])
    axes.set(xlabel=tr("column"), ylim=(len(expected), 0))
    return tr("This is your lower @ upper. The shaded entries differ from those of a[perm].")


def candidates(axes: Axes, run: Run) -> str | None:
    perm, lower, upper = run.answer
    if sorted(perm) != list(range(len(run.problem.a))):
        return None
    if caption := wrong_entries(axes, run):
        return caption
    step = wrong_step(run.problem, perm, lower)
    if step is None:
        return None
    sizes = step.sizes * abs(upper[step.k, step.k])
    axes.bar(step.k + np.arange(len(sizes)), sizes, color=BLUE, label=tr("candidates"))
    pivot = step.k + step.chosen, sizes[step.chosen]
    axes.plot(*pivot, "X", color=RED, markersize=11, clip_on=False, label=tr("your pivot"))
    axes.axhline(tau_of(run.problem) * sizes.max(), color=ORANGE, label=tr("τ × largest"))
    whole_ticks(axes.xaxis)
    axes.set(xlabel=tr("row (the first is on the diagonal)"), ylabel=tr("absolute value"))
    return tr(
        "In column {k}, the pivot is the first candidate if it reaches the line, "
        "and otherwise the largest.",
        k=step.k,
    )


def residuals(axes: Axes, run: Run) -> str | None:
    problem, x = run.problem, run.answer
    a, b = system_of(problem)
    shares = np.abs(b - a @ x) / (np.abs(a).sum(axis=1) * np.abs(x).max() + np.abs(b))
    allowed = problem.get("allowed", STABLE)
    if (shares > allowed).all() or (shares <= allowed).all():  # no equation stands out
        return None
    colours = [RED if share > allowed else BLUE for share in shares]
    axes.bar(range(len(b)), np.fmax(shares, 1e-17), color=colours, log=True)
    axes.axhline(allowed, color=GREY, linestyle="--", label=tr("allowed"))
    whole_ticks(axes.xaxis)
    axes.set(xlabel=tr("equation"), ylabel=tr("relative residual"), ylim=(1e-18, 2))
    return tr("The bars show how far your result is from satisfying each equation.")


PICTURES = {
    "lu": candidates,
    **dict.fromkeys(("forward_substitute", "back_substitute"), residuals),
    **{
        f"solve.{check}": residuals
        for check in ("textbook", "backward_stability", "any_threshold", "any_scale")
    },
}

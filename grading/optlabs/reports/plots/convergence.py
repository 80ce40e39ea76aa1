"""Shared pictures of how fast a run closes in, in any number of variables."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, tight_legend
from optlabs.reports.plots.run_data import POINTS_SHOWN, Scene, tame


def progress(axes: Axes, scene: Scene) -> str | None:
    """In many variables: whether the steps, the gradient and the error die away."""
    points = scene.entries[: max(POINTS_SHOWN, (scene.step or 0) + 1)]
    if len(points) < 2:
        return None
    curves = {}
    if points.ndim == 3:
        curves["size of the simplex"] = np.linalg.norm(np.ptp(points, axis=1), axis=1)
        points = points.mean(axis=1)
    curves["length of the step"] = np.r_[np.nan, np.linalg.norm(np.diff(points, axis=0), axis=1)]
    if scene.slope:
        curves[f"‖{scene.slope}‖"] = scene.heights(points, scene.slope)
    if scene.minimizer.shape == points.shape[1:]:
        curves["error"] = np.linalg.norm(points - scene.minimizer, axis=1)
    for (label, sizes), colour in zip(curves.items(), (BLUE, PURPLE, GREEN, GREY)):
        axes.plot(np.where(sizes > 0, sizes, np.nan), ".-", color=colour, lw=0.8, label=label)
    if scene.step is not None:
        axes.axvline(scene.step, color=scene.accent, label=f"step {scene.step}")
    axes.set(xlabel="step", yscale="log")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    tight_legend(axes)
    return f"Your run in {points.shape[1]} variables. A curve falls as the run closes in."


def slopes_along(axes: Axes, scene: Scene) -> str | None:
    """The size of the derivative against eps, for a method that stops by it."""
    is_path = len(scene.entries) > 1 and not scene.has_brackets
    points = (scene.entries if is_path else tame(scene.calls[scene.slope]))[:POINTS_SHOWN]
    eps, slopes = scene.arguments["eps"], np.abs(scene.heights(points, scene.slope))
    if np.isfinite(slopes).sum() < 2:
        return None
    # A log scale has no room for 0, nor for the hundreds of decades of a diverging run.
    shown = slopes.clip(eps * 1e-6, max(slopes[0], eps) * 1e9)
    axes.semilogy(shown, ".-", color=BLUE, linewidth=0.8)
    axes.axhline(eps, color=GREEN, linestyle="--", label="eps")
    if len(met := np.flatnonzero(slopes <= eps)):
        axes.plot(met, shown[met], "o", color=ORANGE, markersize=7, label="meets the stop")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(
        xlabel="step" if is_path else f"call of {scene.slope}", ylabel=f"size of {scene.slope}"
    )
    tight_legend(axes)
    return f"The size of {scene.slope} along your run, which should end as soon as it is below eps."


def errors_along(axes: Axes, scene: Scene) -> str | None:
    """Each error against the one before it, which shows the order of convergence."""
    offsets = (scene.entries - scene.minimizer).reshape(len(scene.entries), -1)
    errors = np.linalg.norm(offsets, axis=1)
    errors = errors[errors > 0][:POINTS_SHOWN]
    if len(errors) < 3:
        return None
    span = np.array([errors[:-1].min(), errors[:-1].max()])
    axes.loglog(errors[:-1], errors[1:], "o", color=BLUE, label="your steps")
    axes.loglog(span, span**2 / span[1], "--", color=GREEN, label="quadratic")
    axes.loglog(span, span, ":", color=GREY, label="no progress")
    axes.set(xlabel="error before a step", ylabel="error after it")
    tight_legend(axes)
    return "Quadratic convergence has slope 2 here, and linear convergence slope 1."

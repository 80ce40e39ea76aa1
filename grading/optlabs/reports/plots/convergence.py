"""Shared pictures for any number of variables: how a run converges, and one step by coordinates."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.core.model.runs import Run
from optlabs.core.translation import tr, trn
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, whole_ticks
from optlabs.reports.plots.paths import unmatched_vertices
from optlabs.reports.plots.run_data import POINTS_SHOWN, Scene, tame

SIZES_SHOWN = 2000
ROUNDING = 1e-12  # a size below this share of the first ones is only rounding error


def progress(axes: Axes, scene: Scene) -> str | None:
    """Whether the sizes that should tend to zero do so."""
    points = scene.entries[: max(POINTS_SHOWN, (scene.step or 0) + 1)]
    is_linear_program = scene.is_constrained and not scene.subject  # its steps need not shrink
    if len(points) < 3 or is_linear_program:
        return None
    curves = []
    if points.ndim == 3:
        sizes = np.linalg.norm(np.ptp(points, axis=1), axis=1)
        curves.append((tr("size of the simplex"), BLUE, sizes))
        points = points.mean(axis=1)
    else:
        sizes = np.r_[np.nan, np.linalg.norm(np.diff(points, axis=0), axis=1)]
        curves.append((tr("step length"), BLUE, sizes))
    if scene.slope and not scene.is_constrained:
        curves.append((f"‖{scene.slope}‖", PURPLE, scene.heights(points, scene.slope)))
    if scene.minimizer.shape == points.shape[1:]:
        errors = np.linalg.norm(points - scene.minimizer, axis=1)
        curves.append((tr("distance to the minimizer"), GREEN, errors))
    floor = ROUNDING * np.abs(points[:2]).max()
    violations = np.array([scene.feasible.violation(x) for x in points] if scene.feasible else [])
    if (violations > floor).any():
        curves.append((tr("constraint violation"), RED, violations))
    elif scene.faulty and scene.step is not None:
        return None  # a wrong step does not show in these curves, which may well fall
    curves = [curve for curve in curves if (curve[-1] > floor).any()]
    if not curves:
        return None
    for label, colour, sizes in curves:
        axes.plot(np.where(sizes > floor, sizes, np.nan), ".-", color=colour, lw=0.8, label=label)
    if scene.step is not None:
        axes.axvline(scene.step, color=scene.accent, ls="--", label=tr("step {k}", k=scene.step))
    axes.set(xlabel=tr("step"), yscale="log")
    whole_ticks(axes.xaxis)
    return trn(
        "Your run has {n} variable. These sizes tend to zero if it converges.",
        "Your run has {n} variables. These sizes tend to zero if it converges.",
        points.shape[1],
    )


def coordinates(axes: Axes, scene: Scene) -> str:
    """The student's step, vertex or call beside the expected one, a coordinate at a time."""
    if len(scene.expected_call):
        yours, expected = scene.wrong_call, scene.expected_call
        caption = tr("The bars are the coordinates of the point of the call.")
    elif scene.entries.ndim == 3:
        before = scene.entries[: (scene.step or 0) + 1][-1]
        yours, expected = (v[None] for v in unmatched_vertices(before, scene.expected_entry[0]))
        yours = yours[: len(scene.marked_entry)]
        caption = tr("The bars are the coordinates of a vertex of simplex {k}.", k=scene.step)
    elif scene.step:
        before = scene.entries[scene.step - 1]
        yours, expected = scene.marked_entry - before, scene.expected_entry - before
        caption = tr("The bars show how far step {k} moves each coordinate.", k=scene.step)
    else:
        yours, expected = scene.marked_entry, scene.expected_entry
        caption = tr("The bars are the coordinates of the first point of your path.")
    places = np.arange(expected.size)
    for heights in yours:
        axes.bar(places - 0.2, heights, 0.4, color=RED, label=tr("yours"))
    axes.bar(places + 0.2, expected[0], 0.4, color=GREEN, label=tr("expected"))
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set_xlabel(tr("coordinate"))
    whole_ticks(axes.xaxis)
    return caption


def sizes_against_eps(axes: Axes, sizes: np.ndarray, eps: float) -> bool:
    """Draw what a stopping test compares with eps. False if there are too few sizes to draw."""
    if np.isfinite(sizes).sum() < 2:
        return False
    # A log scale has no room for 0, nor for the hundreds of decades of a diverging run.
    shown = sizes.clip(eps * 1e-6, max(sizes[0], eps) * 1e9)
    axes.semilogy(shown, ".-" if len(sizes) < 100 else "-", color=BLUE, linewidth=0.8)
    axes.axhline(eps, color=GREEN, linestyle="--", label="eps")
    if len(met := np.flatnonzero(sizes <= eps)):
        axes.plot(met[0], shown[met[0]], "o", color=ORANGE, ms=7, label=tr("first within eps"))
    axes.set_xlabel(tr("step"))
    whole_ticks(axes.xaxis)
    return True


def slopes_against_eps(axes: Axes, run: Run) -> str | None:
    """For a lab's PICTURES: the size of `df` or `grad` along the run, against `eps`."""
    scene = Scene.of(run)
    name, is_path = scene.slope, len(scene.entries) > 1 and not scene.has_brackets
    points = (scene.entries if is_path else tame(scene.calls.get(name, np.empty(0))))[:SIZES_SHOWN]
    if not sizes_against_eps(axes, np.abs(scene.heights(points, name)), scene.arguments["eps"]):
        return None
    axes.set_ylabel(tr("size of {name}", name=name))
    if not is_path:
        axes.set_xlabel(tr("call of {name}", name=name))
    return tr("Your run should stop as soon as the size of {name} is within eps.", name=name)


def squared_errors(axes: Axes, run: Run) -> str | None:
    """For a lab's PICTURES: each error of a path against the one before. Needs `minimizer`."""
    scene = Scene.of(run)
    if len(scene.entries) < 3 or scene.entries.shape[1:] != scene.minimizer.shape:
        return None
    offsets = (scene.entries - scene.minimizer).reshape(len(scene.entries), -1)
    errors = np.linalg.norm(offsets, axis=1)
    errors = errors[errors > ROUNDING * errors[0]][:POINTS_SHOWN]
    if len(errors) < 3:
        return None
    span = np.array([errors[:-1].min(), errors[:-1].max()])
    axes.loglog(errors[:-1], errors[1:], "o", color=BLUE, label=tr("your steps"))
    axes.loglog(span, span**2 / span[1], "--", color=GREEN, label=tr("quadratic"))
    axes.loglog(span, span, ":", color=GREY, label=tr("no progress"))
    axes.set(xlabel=tr("error before a step"), ylabel=tr("error after the step"))
    return tr("In this plot, quadratic convergence has slope 2 and linear convergence has slope 1.")

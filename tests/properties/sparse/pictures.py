"""Pictures of a failing run, for the feedback."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Problem, Run
from optlabs.reports.figures import BLUE, GREEN, GREY, RED, legend_above

from .promises import SOR, product_of_factors
from .theory import LARGE, Entries, as_profile, from_profile, from_rows, given

SWEEPS_SHOWN = 60


def _mark(axes: Axes, places: np.ndarray, style: str, **look: Any) -> None:
    rows, cols = places.nonzero()
    axes.plot(cols, rows, style, **look)


def _pattern(axes: Axes, problem: Problem, is_wrong: np.ndarray, has_profile: bool) -> None:
    a = given(problem).dense()
    if has_profile:
        start, *parts = as_profile(a).values()
        inside = from_profile(start, *map(np.ones_like, parts)).dense() > 0
        _mark(axes, inside & (a == 0), "s", color=GREY, fillstyle="none", ms=15, label="stored 0")
    _mark(axes, a != 0, "s", color=BLUE, alpha=0.4, ms=15, label="nonzero")
    _mark(axes, is_wrong, "x", color=RED, ms=9, mew=2, label="wrong")
    edges, ticks = (-0.6, len(a) - 0.4), range(len(a))
    axes.set(xlim=edges, ylim=edges[::-1], xticks=ticks, yticks=ticks, aspect="equal")
    axes.set(xlabel="column", ylabel="row")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1, frameon=False)


def _stored(axes: Axes, problem: Problem, found: Entries, has_profile: bool) -> str | None:
    if found.n == LARGE:
        return None
    is_wrong = ~np.isclose(found.dense(), given(problem).dense(), atol=0)
    _pattern(axes, problem, is_wrong, has_profile)
    return "The places of A. Your arrays give another value at a cross." if is_wrong.any() else None


def stored_rows(axes: Axes, run: Run) -> str | None:
    return _stored(axes, run.problem, from_rows(*run.answer), False)


def stored_profile(axes: Axes, run: Run) -> str | None:
    return _stored(axes, run.problem, from_profile(*run.answer), True)


def wrong_products(axes: Axes, run: Run) -> str | None:
    if len(run.problem.diag) == LARGE or run.problem.get("why"):
        return None
    _pattern(axes, run.problem, product_of_factors(run.problem, run)[1], True)
    return "The profile of A. At a cross, your L U is not A."


def residual_norms(axes: Axes, run: Run) -> str | None:
    if len(run.problem.b) == LARGE:
        return None
    sizes = SOR.sizes(run.problem, SOR.listed(run)[:SWEEPS_SHOWN])
    axes.semilogy(sizes.clip(1e-6 * run.problem.eps), ".-", color=BLUE, linewidth=0.8)
    axes.axhline(run.problem.eps, color=GREEN, linestyle="--", label="eps")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="entry of path", ylabel="‖b − A x‖")
    legend_above(axes)
    return "The residual along your path, which should end as soon as it is below eps."


PICTURES = {
    "compress": stored_rows,
    "sor": residual_norms,
    "to_profile": stored_profile,
    "profile_lu": wrong_products,
}

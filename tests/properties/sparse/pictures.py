"""Pictures of a failing run, for the feedback."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Problem, Run, tr
from optlabs.reports.figures import BLUE, GREY, RED
from optlabs.reports.pictures import sizes_against_eps

from .promises import SOR, product_of_factors
from .theory import Entries, as_profile, from_profile, from_rows, given, is_large

SWEEPS_SHOWN = 2000


def _mark(axes: Axes, places: np.ndarray, style: str, **look: Any) -> None:
    rows, cols = places.nonzero()
    axes.plot(cols, rows, style, **look)


def _pattern(axes: Axes, problem: Problem, is_wrong: np.ndarray, has_profile: bool) -> None:
    a = given(problem).dense()
    if has_profile:
        start, *parts = as_profile(a).values()
        inside = from_profile(start, *map(np.ones_like, parts)).dense() > 0
        _mark(
            axes, inside & (a == 0), "s", color=GREY, fillstyle="none", ms=15, label=tr("stored 0")
        )
    _mark(axes, a != 0, "s", color=BLUE, alpha=0.4, ms=15, label=tr("nonzero"))
    _mark(axes, is_wrong, "x", color=RED, ms=9, mew=2, label=tr("wrong"))
    edges, ticks = (-0.6, len(a) - 0.4), range(len(a))
    axes.set(xlim=edges, ylim=edges[::-1], xticks=ticks, yticks=ticks, aspect="equal", anchor="W")
    axes.set(xlabel=tr("column"), ylabel=tr("row"))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1, frameon=False)


def _stored(axes: Axes, run: Run, read: Callable[..., Entries], has_profile: bool) -> str | None:
    problem, arrays = run.problem, run.answer
    if is_large(problem):
        return None
    try:
        found = read(*arrays)
        if found.n != given(problem).n:
            return None
        is_wrong = ~np.isclose(found.dense(), given(problem).dense(), atol=0)
    except (ValueError, IndexError):  # the arrays describe no matrix
        return None
    if not is_wrong.any():
        return None
    _pattern(axes, problem, is_wrong, has_profile)
    return tr("A cross marks an entry of A for which your arrays give another value.")


def stored_rows(axes: Axes, run: Run) -> str | None:
    return _stored(axes, run, from_rows, False)


def stored_profile(axes: Axes, run: Run) -> str | None:
    return _stored(axes, run, from_profile, True)


def wrong_products(axes: Axes, run: Run) -> str | None:
    if is_large(run.problem) or run.problem.get("why"):
        return None
    is_wrong = product_of_factors(run.problem, run)[1]
    if not is_wrong.any():
        return None
    _pattern(axes, run.problem, is_wrong, True)
    return tr("This is the profile of A. A cross marks an entry at which your L U differs from A.")


def residual_norms(axes: Axes, run: Run) -> str | None:
    if is_large(run.problem):
        return None
    sizes = SOR.sizes(run.problem, SOR.listed(run)[:SWEEPS_SHOWN])
    if not sizes_against_eps(axes, sizes, run.problem.eps):
        return None
    axes.set_ylabel("‖b − A x‖")
    return tr("Your run should stop as soon as the norm of the residual is within eps.")


PICTURES = {
    "compress": stored_rows,
    **{f"sor.{check}": residual_norms for check in ("textbook", "accuracy", "stop", "max_iter")},
    "to_profile": stored_profile,
    "profile_lu": wrong_products,
}

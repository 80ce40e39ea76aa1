"""Hints for nelder_mead. A hint's docstring is the text that is shown."""

from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    Unsure,
    hint,
    norm,
    rival_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import promises, theory
from .shared_hints import ENDING, STEPS, budget_hints, right_course, with_standard_hints, wrong_path


def _same_simplices(problem: Problem, run: Run, **change: Any) -> bool:
    simplices = wrong_path(promises.NELDER_MEAD, run, beyond=15)
    # Trials that always fail lead to the same shrinks, wherever they lie. So R must be a call.
    reflection = theory.trial_line(simplices[0], theory.SimplexRule(**change))(1)
    is_tried = was_called(run, "f", [reflection], theory.vertex_tolerance(simplices[0]))[0]
    return (
        is_tried and len(simplices) > 3 and not theory.wrong_simplex(problem, simplices, **change)
    )


_SIMPLEX_RIVALS = rival_hints(
    _same_simplices,
    Rival(
        "wrong_centre",
        Band.SLIP,
        tr(
            "The trial points are built from another centre. z is the mean of the n vertices "
            "other than w."
        ),
        *({"weights": weights} for weights in ((1, 1), (0, 1), (1, 0))),
    ),
    Rival(
        "towards_worst",
        Band.SLIP,
        tr(
            "The trial points lie on the wrong side of z. P(t) is z + t (z - w), so R lies "
            "opposite w."
        ),
        {"sign": -1},
    ),
    Rival(
        "contracts_after_reflecting",
        Band.SLIP,
        tr(
            "R is better than the second worst vertex, but the step goes on to a contraction. In "
            "that case R should replace w, and the step should end there."
        ),
        {"bar": 0},
    ),
    Rival(
        "wrong_bar",
        Band.SLIP,
        tr(
            "R is compared with another vertex. Keep it exactly when it is better than the second "
            "worst."
        ),
        *({"bar": bar} for bar in (-1, 1, -3)),
    ),
    Rival(
        "never_expands",
        Band.SLIP,
        tr(
            "The simplex never expands. If R is better than the best vertex, try P(2), and keep "
            "it if it is better than R."
        ),
        {"expands": False},
    ),
    Rival(
        "expansion_untested",
        Band.SLIP,
        tr("P(2) is kept even where f is high there. If it is not better than R, keep R."),
        {"tests_expansion": False},
    ),
    Rival(
        "contraction_untested",
        Band.SLIP,
        tr(
            "A contraction is kept although it is not better than w. In that case the simplex "
            "should shrink."
        ),
        {"tests": False},
    ),
    Rival(
        "contraction_side",
        Band.SLIP,
        tr(
            "The contraction is on the wrong side of z. Try P(1/2) if R is better than w, and "
            "P(-1/2) if it is not."
        ),
        {"outside": 0.5, "inside": 0.5},
        {"outside": -0.5, "inside": 0.5},
    ),
)


def _first_miss(run: Run) -> tuple[theory.Miss, np.ndarray]:
    """The first wrong step, and the simplices up to its end."""
    simplices = wrong_path(promises.NELDER_MEAD, run, beyond=0)
    if (miss := theory.wrong_simplex(run.problem, simplices)) is None:
        raise Unsure
    return miss, simplices[: miss.step + 1]


@hint(*STEPS, band=Band.SLIP)
def stale_after_shrink(_problem: Problem, run: Run) -> object:
    """The steps go wrong after a shrink, and f was not called at the vertices that it moved.
    Compute their new values."""
    simplices = wrong_path(promises.NELDER_MEAD, run, beyond=0)[:-1]
    shrunk = simplices[1:][theory.shrinks(simplices)]
    return (
        len(shrunk) and not was_called(run, "f", shrunk[0], theory.vertex_tolerance(shrunk)).all()
    )


@hint(*STEPS, band=Band.SLIP)
def other_trial(_problem: Problem, run: Run) -> object:
    """The new vertex lies on the line through w and z, but it is not one of the four trial points.
    In P(t) = z + t (z - w), t should be 1, 2, 1/2 or -1/2."""
    old, new = _first_miss(run)[1][-2:]
    moved = [x for x in new if norm(old - x).min() > 1e-9]
    unsure_unless(len(moved) == 1)
    point = theory.trial_line(old, theory.SimplexRule())
    away = point(1) - point(0)
    t = (moved[0] - point(0)) @ away / (away @ away)
    return norm(point(t) - moved[0]) < 1e-9 and not np.isclose(t, (0, 1, 2, 0.5, -0.5)).any()


@hint(*STEPS)
def needless_shrink(problem: Problem, run: Run) -> object:
    """The simplex shrinks where a trial point should replace w. Check the point of the contraction,
    and the values that it is compared with."""
    miss, (*_, old, new) = _first_miss(run)
    return miss.size and np.allclose(new, theory.ranked(problem.f, (old + old[0]) / 2), 0, 1e-9)


@hint(*STEPS)
def wrong_shrink(_problem: Problem, run: Run) -> object:
    """The first wrong step is a shrink. Every vertex should move halfway to the best one."""
    miss, simplices = _first_miss(run)
    return not miss.size and theory.shrinks(simplices)[-1]


@hint(*ENDING, Aspect.RULE, Aspect.EDGE, band=Band.DETAIL)
def not_best_vertex(problem: Problem, run: Run) -> object:
    """x lies in the last simplex, but it is not the best vertex. Sort the vertices after the last
    step too, and return the one with the lowest value."""
    last = right_course(promises.NELDER_MEAD, run)[-1]
    return 1e-9 < norm(run.x - last[0]) <= norm(last - last[0]).max() + 1e-9 <= 2 * problem.eps


@hint(*ENDING, Aspect.RULE, band=Band.DETAIL)
def stops_early(problem: Problem, run: Run) -> object:
    """The steps are right, but the last simplex is too wide. Stop only when the Euclidean distance
    of every vertex from the best one is at most eps."""
    sizes = theory.radii(problem, right_course(promises.NELDER_MEAD, run))
    return problem.eps < sizes[-1] <= 30 * problem.eps and len(sizes) > 5


NELDER_MEAD = with_standard_hints(
    promises.NELDER_MEAD,
    *(*_SIMPLEX_RIVALS, stale_after_shrink, other_trial, needless_shrink, wrong_shrink),
    *(not_best_vertex, stops_early),
    *budget_hints(promises.NELDER_MEAD.call_budget, promises.SIMPLICES),
    without="rounded_answer",  # it compares x with an entry, which here is a whole simplex
)

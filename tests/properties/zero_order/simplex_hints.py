"""Hints for nelder_mead. A hint's docstring is the text that is shown."""

from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    hint,
    norm,
    rival_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import theory
from .shared_hints import (
    ENDING,
    STEPS,
    recomputed_hint,
    right_course,
    with_standard_hints,
    wrong_path,
)
from .simplex_promises import NELDER_MEAD, SIMPLICES


def _same_simplices(problem: Problem, run: Run, **change: Any) -> bool:
    simplices = wrong_path(NELDER_MEAD, run, beyond=15)
    # Trials that always fail lead to the same shrinks, wherever they lie. So R must be a call.
    reflection = theory.trial_line(simplices[0], theory.SimplexRule(**change))(1)
    is_tried = was_called(run, "f", [reflection], theory.vertex_tolerance(simplices[0]))[0]
    unsure_unless(len(simplices) > 3)
    return is_tried and not theory.wrong_simplex(problem, simplices, **change)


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


@hint(*STEPS, band=Band.SLIP)
def stale_after_shrink(_problem: Problem, run: Run) -> object:
    """The steps go wrong after a shrink, and f was not called at the vertices that it moved.
    Compute their new values."""
    simplices = wrong_path(NELDER_MEAD, run, beyond=0)[:-1]
    shrunk = simplices[1:][theory.shrinks(simplices)]
    return (
        len(shrunk) and not was_called(run, "f", shrunk[0], theory.vertex_tolerance(shrunk)).all()
    )


@hint(*STEPS)
def needless_shrink(problem: Problem, run: Run) -> object:
    """The simplex shrinks where a trial point should replace w. Check the point of the contraction,
    and the values that it is compared with."""
    simplices = wrong_path(NELDER_MEAD, run, beyond=0)
    miss = theory.wrong_simplex(problem, simplices)
    shrunk = theory.ranked(problem.f, (simplices[-2] + simplices[-2, 0]) / 2)
    return miss and miss.size and np.allclose(simplices[-1], shrunk, 0, 1e-9)


@hint(*ENDING, Aspect.RULE, Aspect.EDGE, band=Band.DETAIL)
def not_best_vertex(problem: Problem, run: Run) -> object:
    """x lies in the last simplex, but it is not the best vertex. Sort the vertices after the last
    step too, and return the one with the lowest value."""
    last = right_course(NELDER_MEAD, run)[-1]
    return 1e-9 < norm(run.x - last[0]) <= norm(last - last[0]).max() + 1e-9 <= 2 * problem.eps


@hint(*ENDING, Aspect.RULE, band=Band.DETAIL)
def stops_early(problem: Problem, run: Run) -> object:
    """The steps are right, but the last simplex is too wide. Stop only when the Euclidean distance
    of every vertex from the best one is at most eps."""
    sizes = theory.radii(problem, right_course(NELDER_MEAD, run))
    return problem.eps < sizes[-1] <= 30 * problem.eps and len(sizes) > 5


NELDER_MEAD_HINTS = with_standard_hints(
    NELDER_MEAD,
    *(*_SIMPLEX_RIVALS, stale_after_shrink, needless_shrink, not_best_vertex, stops_early),
    recomputed_hint(NELDER_MEAD.call_budget, SIMPLICES),
    without="rounded_answer",  # it compares x with an entry, which here is a whole simplex
)

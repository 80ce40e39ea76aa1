"""Hints for simplex_method. A hint's docstring is the text that is shown."""

from dataclasses import replace

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Run,
    hint,
    is_near,
    result_hints,
    stop_hints,
    unsure_unless,
)

from . import theory
from .simplex_promises import SIMPLEX_METHOD, along_edges, optimal


@hint(band=Band.SLIP)
def with_slacks(problem: Problem, run: Run) -> object:
    """x has an entry for each slack variable too. Return only its first len(c) entries."""
    value, n = run.transcript.value, len(problem.c)
    x = value[0] if isinstance(value, list) and value else None
    unsure_unless(isinstance(x, np.ndarray) and x.shape == (n + len(problem.b),))
    return x is not None and is_near(x[n:], theory.slacks(problem, x[:n]))


@hint(Aspect.METHOD, Aspect.RULE, Aspect.TRACE, Aspect.EDGE, band=Band.DETAIL)
def one_array(problem: Problem, run: Run) -> object:
    """The entries of path all hold the last vertex. If you change one array in place, append a copy
    of it."""
    optimal(problem, run)
    is_last = (np.array(run.trace) == run.x).all(axis=1)
    return is_last.sum() > 1 and is_last[1:].all() and run.x.any()


@hint(band=Band.SLIP)
def stays_at_origin(problem: Problem, run: Run) -> object:
    """The pivots end, but x never leaves the origin. Check that each pivot stores its row and makes
    the entering variable the basic variable of that row, and that x is read from those rows."""
    pivots = len(run.trace) - 1
    unsure_unless((problem.b > 0).all())
    return 0 < np.count_nonzero(problem.minimizer) <= pivots < 20 and not np.any(run.trace)


@hint(band=Band.SLIP)
def maximizes(problem: Problem, run: Run) -> object:
    """The path follows edges that raise c.x. A variable should enter when its reduced cost is
    negative, and the reduced costs start as c."""
    mirrored = replace(problem, args={**problem.args, "c": -problem.c})
    path = SIMPLEX_METHOD.course(run)
    along_edges(mirrored, run, path)
    return len(path) > 1


def _wrong_pivot(run: Run) -> tuple[np.ndarray, np.ndarray, bool]:
    """The ends of the first wrong move, which must lie on the line of an edge, and whether it ends
    at a basic solution."""
    unsure_unless((k := SIMPLEX_METHOD.wrong_step(run)) is not None)
    ends = SIMPLEX_METHOD.course(run)[k:][:2]
    unsure_unless(len(ends) == 2 and theory.face_dimension(run.problem, ends) == 1)
    return ends[0], ends[1], not theory.face_dimension(run.problem, ends[1:])


@hint(band=Band.SLIP)
def negative_entry(problem: Problem, run: Run) -> object:
    """A row with a negative entry in the entering column left the basis, so the entering variable
    became negative. Only rows with a positive entry take part in the ratio test."""
    x, new, is_basic = _wrong_pivot(run)
    is_violated = theory.clearances(problem, new) < -theory.vertex_tolerance(new)
    goes_backwards = (is_violated & theory.active(problem, x[None])).any()
    return is_basic and goes_backwards and problem.c @ (new - x) > 0


@hint(band=Band.SLIP)
def ratio_test(problem: Problem, run: Run) -> object:
    """A move along an edge goes past the constraint that should stop it. The row with the smallest
    ratio must leave. Every row with a positive entry counts, even if its right-hand side is 0."""
    x, new, is_basic = _wrong_pivot(run)
    return is_basic and problem.c @ (new - x) < 0 and not _is_huge(new)


@hint(band=Band.SLIP)
def wrong_value(problem: Problem, run: Run) -> object:
    """The move follows an edge, but it ends where no new constraint is active. Check that the pivot
    row is divided by its entry, that the right-hand sides are updated with their rows, and that x
    is read from them."""
    x, new, is_basic = _wrong_pivot(run)
    return not is_basic and problem.c @ (new - x) < 0 and not _is_huge(new)


def _is_huge(points: np.ndarray) -> bool:
    return bool(abs(points).max() > 1e12)


def _last_costs(run: Run) -> np.ndarray:
    """The reduced costs of the slacks and then of x, at the last vertex of right moves. Basic
    variables have nan."""
    method, problem = SIMPLEX_METHOD, run.problem
    is_active = theory.active(problem, method.course(run)[-1:])
    rows = theory.constraints(problem)[0][is_active]
    unsure_unless(method.obeys(run) and len(rows) == len(problem.c) == np.linalg.matrix_rank(rows))
    costs = np.full(len(is_active), np.nan)
    costs[is_active] = np.linalg.solve(rows.T, -problem.c)
    return costs


@hint(band=Band.DETAIL)
def no_tolerance(problem: Problem, run: Run) -> object:
    """A number that should be 0 is about 1e-17 here because of rounding, and it was treated as
    nonzero. Compare the reduced costs with -TINY and the entries of the column with TINY."""
    if _is_huge(SIMPLEX_METHOD.course(run)):
        return problem.get("why")
    unsure_unless(run.transcript.gave_up and len(run.unfinished_trace) < 20)
    return abs(np.nanmin(_last_costs(run))) < 1e-12


@hint("slacks_return", Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def slacks_stay_out(problem: Problem, run: Run) -> object:
    """The path ends too early, where only a slack variable has a negative reduced cost. A slack
    variable may enter the basis again."""
    is_active = abs(theory.slacks(problem, SIMPLEX_METHOD.course(run))) < 1e-6
    unsure_unless(run.has_answer and not (is_active[:-1] & ~is_active[1:]).any())
    is_negative = _last_costs(run) < -1e-9
    return is_negative.any() and not is_negative[len(problem.b) :].any()


@hint()
def stalls(_problem: Problem, run: Run) -> object:
    """The pivots go on, but x stays at a vertex that is not degenerate. Check that each pivot
    updates the reduced costs, and that a variable enters only if its cost is below -TINY."""
    last = np.array(run.unfinished_trace[-20:])
    return len(last) == 20 and np.ptp(last, axis=0).max() < 1e-9 and len(_last_costs(run))


@hint("degenerate")
def gives_up_when_degenerate(_problem: Problem, run: Run) -> object:
    """This program has an optimum, but the run gets no further at a degenerate vertex. Check both
    choices of Bland's rule, and that only rows with a positive entry take part in the ratio
    test."""
    method, outcome = SIMPLEX_METHOD, run.transcript.outcome
    is_degenerate = theory.active(run.problem, method.course(run)[-1:]).sum() > len(run.problem.c)
    return (run.refused or outcome.is_final) and is_degenerate


@hint("unbounded", band=Band.DETAIL)
def unbounded_unreported(_problem: Problem, run: Run) -> object:
    """A vertex was returned from which c.x can still fall. Return only when no reduced cost is
    negative, and raise ArithmeticError if the entering column has no positive entry."""
    return run.has_answer and SIMPLEX_METHOD.obeys(run) and np.nanmin(_last_costs(run)) < 0


SIMPLEX_HINTS = [
    *(one_array, stays_at_origin),
    *result_hints(SIMPLEX_METHOD),
    *(with_slacks, maximizes, no_tolerance, negative_entry, ratio_test, wrong_value),
    *(slacks_stay_out, stalls, gives_up_when_degenerate, unbounded_unreported),
    *stop_hints(SIMPLEX_METHOD),
]

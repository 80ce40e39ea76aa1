"""Hints for successive parabolas and for Brent's method."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .hints import (
    ANSWER,
    ANY,
    TRACE,
    evaluates_again,
    first_loss,
    ignores_f,
    measured_from_zero,
    only_x,
    returns_value,
    width_of,
)
from .theory import losing_cut, new_points, vertices_due, vertices_needed, was_called


def _right_vertices(problem: Problem, run: Run) -> tuple[int, int]:
    """How many of the new points, from the first on, are the vertices that were due."""
    pairs = zip(new_points(problem, run), vertices_due(problem, 0))
    right = [abs(x - step.vertex) <= 1e-6 * (problem.b - problem.a) for x, step in pairs]
    return [*right, False].index(False), len(right)


@hint()
def wrong_vertex(problem: Problem, run: Run) -> object:
    """The first new point is not the vertex of the parabola through a, m and b: are the signs and
    the factor 1/2 of the formula right?"""
    right, tried = _right_vertices(problem, run)
    return right == 0 < tried


@hint(*ANSWER, "holds_minimizer", "vertices")
def best_point_outermost(problem: Problem, run: Run) -> object:
    """The lowest point seen has become an end of the bracket: is the better of the vertex and the
    middle point made the new middle?"""
    ends = run.answer[1][-1]
    inner = [x for x in run.calls("f") if ends[0] < x < ends[1]]
    return min(map(problem.f, ends)) < min(map(problem.f, inner))


@hint()
def wrong_triple(problem: Problem, run: Run) -> object:
    """The first vertex is right but a later one is not: is the new triple the best point with its
    two neighbours, each with its own value of f?"""
    right, tried = _right_vertices(problem, run)
    return 0 < right < min(tried, 5)


@hint(*ANSWER)
def divides_by_zero(problem: Problem, run: Run) -> object:
    """Something was divided by zero: is the stop an absolute difference, tested before a vertex
    that repeats a point enters the triple?"""
    return "ZeroDivisionError" in run.transcript.trouble


@hint(*ANSWER)
def returns_centre(problem: Problem, run: Run) -> object:
    """x is the centre of the last bracket, but one end of that may never move: which point is the
    method's estimate?"""
    x, brackets = run.answer
    return len(brackets) > 1 and x == sum(brackets[-1]) / 2


@hint(*ANSWER, "vertices")
def vertices_still_move(problem: Problem, run: Run) -> object:
    """The vertices are right, but the run ends while they still move by more than eps: what does
    the stop compare?"""
    right, tried = _right_vertices(problem, run)
    sound = losing_cut(problem, run.answer[1]) is None
    return sound and 0 < right == tried < len(vertices_due(problem, problem.eps)) - 1


@hint("call_budget", *ANSWER)
def vertices_settled(problem: Problem, run: Run) -> object:
    """The run goes on after two successive vertices agree to eps: is that the stop, and not the
    width of the bracket, which need not shrink to 0?"""
    return (np.abs(np.diff(new_points(problem, run))) <= problem.eps).sum() >= 2


@hint("trace")
def vertex_unlisted(problem: Problem, run: Run) -> object:
    """Fewer cuts are listed than the vertices made: is each new bracket appended?"""
    needed = vertices_needed(problem)
    return was_called(run, needed, problem.eps / 10) and len(run.answer[1]) <= len(needed)


PARABOLIC = [only_x, ignores_f, returns_value, wrong_vertex, best_point_outermost, wrong_triple]
PARABOLIC += [divides_by_zero, returns_centre, vertices_still_move, *TRACE, vertices_settled]
PARABOLIC += [vertex_unlisted, evaluates_again]


@hint("parabola_budget")
def no_parabolic_step(problem: Problem, run: Run) -> object:
    """On a parabola, an early call should land exactly on the minimizer, and none does: is the
    vertex computed correctly, accepted, and then evaluated?"""
    return np.abs(run.calls("f")[:8] - problem.minimizer).min() > problem.eps


@hint("parabola_budget")
def slow_finish(problem: Problem, run: Run) -> object:
    """The minimizer was hit early, but the bracket then closed slowly: is a step shorter than eps
    lengthened to eps, so that the far end moves in at once?"""
    early = run.calls("f")[:6]
    return len(set(early[:4])) == 4 and np.abs(early - problem.minimizer).min() < problem.eps / 100


@hint(*ANSWER)
def stops_on_tie(problem: Problem, run: Run) -> object:
    """The run ended when two points had equal values: a tie only puts the minimizer between them,
    so should the search go on?"""
    first, second = run.distinct("f")
    return run.answer and problem.f(first) == problem.f(second)


@hint(*ANSWER)
def stops_on_step(problem: Problem, run: Run) -> object:
    """The run ended while the bracket was still wide: a short step does not mean that the minimizer
    is near, so does the stop measure from x to both ends?"""
    x, brackets = run.answer
    best = problem.f(x) == min(map(problem.f, run.calls("f")))
    return best and losing_cut(problem, brackets) is None and len(brackets) > 1


@hint(*ANSWER, "holds_minimizer")
def best_point_dropped(problem: Problem, run: Run) -> object:
    """A cut lost the minimizer: does the worse of u and x become the new end, and does the stored
    value move with the best point?"""
    old, new = first_loss(problem, run)
    return old[0] <= new[0] and new[1] <= old[1]


@hint("stays_inside", "trace")
def unguarded_vertex(problem: Problem, run: Run) -> object:
    """A later call fell outside the bracket of the moment: is a vertex accepted only when it lies
    inside?"""
    calls = run.calls("f")
    # The bracket of the moment runs between the neighbours of the best point so far.
    for k in range(3, min(len(calls), 40)):
        best, known = min(calls[:k], key=problem.f), [problem.a, problem.b, *calls[:k]]
        if not max(x for x in known if x < best) <= calls[k] <= min(x for x in known if x > best):
            return losing_cut(problem, run.answer[1][:k]) is None
    return False


@hint(*ANSWER)
def collinear_points(problem: Problem, run: Run) -> object:
    """Something was divided by zero: what if the three points coincide or lie on a line?"""
    return "ZeroDivisionError" in run.transcript.trouble


@hint("call_budget")
def creeps(problem: Problem, run: Run) -> object:
    """Ten cuts in a row did not even halve the bracket: does a golden step take over when the
    parabolic steps stop shrinking fast?"""
    widths = [width_of(bracket) for bracket in run.answer[1]]
    return any(later > earlier / 2 for earlier, later in zip(widths, widths[10:]))


BRENT = [collinear_points, *ANY, measured_from_zero, unguarded_vertex, best_point_dropped]
BRENT += [stops_on_tie, stops_on_step, slow_finish, evaluates_again, no_parabolic_step, creeps]

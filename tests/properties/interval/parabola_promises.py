"""The promises of successive parabolas and of Brent's method. A student reads their docstrings."""

import math

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    first,
    spell,
    tr,
    was_called,
)

from . import theory
from .promises import (
    ValueSearch,
    accuracy,
    assert_narrowed,
    brent_accuracy,
    missing_call,
    wrong_call,
)
from .theory import eps_wide, tried


class OneProbe(ValueSearch):
    """Each new point cuts against the best one, though a step may leave the bracket as it is."""

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        has_call_for_each = len(brackets) <= len(run.calls("f"))
        return has_call_for_each & ((np.arange(len(brackets)) > 1) | (len(brackets) == 2))

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        # A cut moves one end. If a step moves both, the points are counted: each one that is not
        # inside the last bracket made a cut, except for a, b and two more.
        if len(brackets) > 1 and (np.diff(brackets, axis=0) == 0).any(axis=1).all():
            return True
        (low, high), points = brackets[-1], run.distinct("f")
        inside = max(1, ((low < points) & (points < high)).sum())
        return len(brackets) > len(points) - inside - 4

    def unused(self, run: Run) -> list[float]:
        """The points that made no cut, unless they are so few that a right run may have them."""
        ends = {*self.course(run).flat, *self.listed(run).flat}
        rest = [x for x in tried(run) if x not in ends]
        return rest if len(rest) > 3 else []


# Successive parabolas


class Parabolas(OneProbe):
    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        has_vertices = len(brackets) > theory.vertices_met(run.problem, run)
        return has_vertices and super().is_complete(run, brackets)

    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        return self.is_complete(run, brackets)  # the last bracket may well be wide

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: one vertex does not show the method."""
        return super().obeys(run) and len(theory.vertices_needed(run.problem)) > 1


def vertices(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """Each new point is the vertex of the parabola through the best point and its neighbours."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    later = [x for x in theory.new_points(problem, run)[k:] if not run.has_answer or x != run.x]
    if k < len(needed) and (later or not k):
        rule = tr("The vertex of parabola {k} is at {x}.", k=k + 1, x=spell(needed[k]))
        has_triple = was_called(run, "f", [problem.a, problem.b]).all()
        band = Band.SLIP if has_triple else Band.OTHER
        if not later:
            raise missing_call(run, rule, 1, band)
        raise wrong_call(run, later[0], rule, k + 1, band=band, expected=needed[k])


def vertices_settle(problem: Problem, run: Run) -> None:
    """The search ends as soon as two successive vertices are within eps of each other."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    if k < len(needed):
        rule = tr("The vertex of parabola {k} is at {x}.", k=k + 1, x=spell(needed[k]))
        raise missing_call(run, rule, k + 1, None)
    cuts = len(set(run.trace)) - 1
    if cuts <= len(theory.expected_vertices(problem, 0.9 * problem.eps)):
        return
    # The run's own vertices are compared, so that the rounding of its formula does not matter.
    points = theory.new_points(problem, run)
    if points and needed:  # calls that come before the first vertex are spare
        points = points[points.index(theory.nearest(sorted(points), needed[0])) :]
    close = first(abs(np.diff(points)) < 0.9 * problem.eps)
    if close is not None and cuts > close + 2:
        message = tr(
            "Vertex {k} is within eps of the one before, but the search went on until step {last}.",
            k=close + 2,
            last=cuts,
        )
        raise Broken(message, step=close + 3)


# Brent's method


class Brent(OneProbe):
    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        is_narrow = eps_wide(run.problem, brackets[-1]) <= 4
        return len(brackets) > 1 and is_narrow and self.is_complete(run, brackets)

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: a golden step was taken, and each point made a cut."""
        has_golden_step = bool(theory.golden_steps(run).any())
        return super().obeys(run) and has_golden_step and not self.idle_points(run)

    def idle_points(self, run: Run) -> int:
        """How many of the points tried, a last call at x aside, fell outside their bracket."""
        is_spare = run.has_answer and tried(run)[-1:] == [run.x]
        return max(0, len(tried(run)) - is_spare - len(self.implied(run.problem, run)))


def searches(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """The calls of f make the bracket narrower."""
    if len(run.distinct("f")) < 4:
        assert_narrowed(problem, run, BRENT.implied(problem, run))


def golden_fallback(problem: Problem, run: Run) -> None:
    """Where a parabola does not help, golden section steps narrow the bracket."""
    is_near = was_called(run, "f", problem.minimizer, 10 * problem.eps)
    if not is_near and not theory.golden_steps(run).any():
        if len(run.distinct("f")) < 3:
            _ = run.x  # a crash this early says nothing of the method
        message = tr(
            "No call of f is a golden section step, and none is near the minimizer {x}.",
            x=spell(problem.minimizer),
        )
        raise Broken(message, band=Band.OTHER)


def parabolic_steps(problem: Problem, run: Run) -> None:
    """On a parabola, the vertex is among the first 12 points at which f is called."""
    # The least step may put the call beside the vertex, and x may lie midway between two calls.
    miss = min((abs(x - problem.minimizer) for x in tried(run)[:12]), default=math.inf)
    if not miss <= 4 * problem.eps:
        if len(tried(run)) < 12:
            _ = run.x  # a crash came first
        message = tr(
            "The vertex is {x}, but the first 12 points miss it by {miss:.3g} or more.",
            x=spell(problem.minimizer),
            miss=miss,
        )
        raise Broken(message)


def keeps_to_parabolas(problem: Problem, run: Run) -> None:
    """On a smooth f, parabolic steps go towards the vertex, and do most of the work."""
    if reversal := theory.scaled_step(run, -1):
        k, vertex = reversal
        message = tr(
            "The parabola through the three best points has its vertex at {vertex}. Call {k} of f "
            "is at {x}, equally far from the best point but on its other side.",
            vertex=spell(vertex),
            k=k + 1,
            x=spell(run.calls("f")[k]),
        )
        raise Broken(message, call=("f", k), expected=vertex)
    # A run within its budget has shown that, whatever its steps look like.
    is_slow = len(tried(run)) > theory.smooth_budget(run)
    if is_slow and theory.golden_steps(run).sum() > 9:
        message = tr("At least 10 of the first 12 points are golden section steps.")
        is_found = was_called(run, "f", problem.minimizer, 4 * problem.eps)
        raise Broken(message, band=Band.OTHER if is_found and BRENT.idle_points(run) else None)


PARABOLIC = Parabolas(vertices, accuracy)
BRENT = Brent(searches, brent_accuracy, spare=5)

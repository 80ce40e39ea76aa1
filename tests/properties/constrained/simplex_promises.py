"""The promises of the simplex method. A docstring here is what a student reads."""

from collections.abc import Iterator

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
    Problem,
    Run,
    first,
    norm,
    spell,
    tr,
)

from . import theory


def _infeasibility(problem: Problem, x: np.ndarray) -> str | None:
    k = first(~(theory.clearances(problem, x) >= -theory.vertex_tolerance(x)))
    if k is None:
        return None
    if k < len(problem.b):
        return tr("The point {x} violates row {k} of a x <= b.", x=spell(x), k=k)
    return tr("The point {x} has a negative entry.", x=spell(x))


def optimal(problem: Problem, run: Run) -> None:
    """x is feasible, and no feasible point has a lower c.x."""
    x, best = run.x, problem.minimizer
    assert not (message := _infeasibility(problem, x)), message
    assert theory.excess_costs(problem, x) <= problem.eps, tr(
        "x = {x} has c.x = {cost:.10g}, but {best} has {least:.10g}.",
        x=spell(x),
        cost=problem.c @ x,
        best=spell(best),
        least=problem.c @ best,
    )


def _fault_on_edge(problem: Problem, x: np.ndarray, new: np.ndarray) -> str | None:
    if message := _infeasibility(problem, new):
        return message
    if theory.face_dimension(problem, new[None]):
        return tr("The new point is not a vertex.")
    if not (change := problem.c @ (new - x)) < -1e-11 * norm(new - x):  # a cost is below -1e-9
        return tr("That changes c.x by {change:+.4g}.", change=change)
    return None


def along_edges(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Each move goes along an edge of the feasible set to the next vertex, and lowers c.x."""
    for k, (x, new) in enumerate(zip(path, path[1:]), 1):
        is_edge = theory.face_dimension(problem, path[k - 1 : k + 1]) <= 1
        fault = _fault_on_edge(problem, x, new) if is_edge else tr("These points share no edge.")
        if fault:
            move = tr("Step {k} goes from {x} to {new}.", k=k, x=spell(x), new=spell(new))
            expected = theory.end_of_edge(problem, x, new - x) if is_edge else None
            raise Broken(f"{move} {fault}", k, None, Band.SLIP if is_edge else None, expected)


def _without_stalls(path: np.ndarray) -> np.ndarray:
    """Without the pivots that do not move."""
    moves = abs(np.diff(path, axis=0, prepend=np.inf)).max(axis=1)
    return path[~(moves <= theory.vertex_tolerance(path))]


class Pivoting(Iteration):
    """There are no calls to read, so here the list is the only evidence of the method."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return theory.vertex_tolerance(entries)

    def listed(self, run: Run) -> np.ndarray:
        return _without_stalls(super().listed(run))

    def _sources(self, run: Run) -> Iterator[np.ndarray]:
        yield _without_stalls(next(super()._sources(run)))

    def _assert_moved(self, run: Run, entries: np.ndarray) -> None:
        if len(entries) == 1 and len(run.trace) > 1:
            raise Broken(tr("Every entry of path is the origin."), step=1)
        super()._assert_moved(run, entries)

    def follows_rule(self, problem: Problem, run: Run) -> None:
        if run.has_answer and not (isinstance(run.raw_trace, list) and not run.raw_trace):
            _ = run.trace  # one that is missing or unreadable is a fault of the list
        super().follows_rule(problem, run)

    def first_blocking(self, problem: Problem, run: Run) -> None:
        """The entering variable grows until the first constraint stops it."""
        self.keeps_option(problem, run)

    def slacks_return(self, problem: Problem, run: Run) -> None:
        """A slack variable may enter the basis again, so that a constraint becomes inactive."""
        self.keeps_option(problem, run)

    def degenerate(self, problem: Problem, run: Run) -> None:
        """At a degenerate vertex, the method stays feasible and does not cycle."""
        self.keeps_option(problem, run)

    def unbounded(self, problem: Problem, run: Run) -> None:
        """If c.x is unbounded below, ArithmeticError is raised."""
        self.keeps_limit(problem, run)


SIMPLEX_METHOD = Pivoting(
    along_edges,
    visits=None,
    stop=tr("c.x minus its minimum"),
    measure=theory.excess_costs,
    max_iter=1000,
    counted=tr("pivots"),
    accuracy=optimal,
)

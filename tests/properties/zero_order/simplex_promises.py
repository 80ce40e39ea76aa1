"""The promises of nelder_mead. A docstring here is what a student reads."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Outcome,
    Problem,
    Run,
    Shape,
    WrongShape,
    assert_budget,
    first,
    list_of,
    norm,
    once_per_run,
    repeated,
    spell,
    tr,
    traced,
    translatable,
    vector,
    was_called,
)

from . import theory
from .promises import DirectSearch, broken_step
from .theory import SimplexRule, remembering

_VERTEX = vector(lambda problem: len(problem.simplex) - 1)


def _read_simplex(value: Any, problem: Problem, name: str) -> np.ndarray:
    shape = problem.simplex.shape
    is_plain = isinstance(value, np.ndarray) and value.dtype == float and value.shape == shape
    if is_plain and np.isfinite(value).all():
        return value
    rows = list_of(_VERTEX).read(value, problem, name)
    if len(rows) != shape[0]:
        fields = {"name": name, "expected": shape[0], "found": len(rows)}
        raise WrongShape(
            tr("The number of vertices in {name} is {found}, not {expected}.", **fields)
        )
    return np.array(rows)


SIMPLICES = traced(_VERTEX, simplices=Shape(translatable("a simplex of n + 1 rows"), _read_simplex))


@once_per_run
def _ranked_list(run: Run) -> np.ndarray:
    f = remembering(run.problem.f)
    return np.array([theory.ranked(f, simplex) for simplex in run.trace])


class Replay(NamedTuple):
    """The simplices of a rule, for as long as the calls of f follow it."""

    simplices: np.ndarray
    unexplained: int = 0  # how many of the points that were called come after that


def _replayed(run: Run, rule: SimplexRule) -> Replay:
    """A run that never returned is read up to its stop."""
    f, calls, used = remembering(run.problem.f), run.calls("f"), 0
    simplices = [theory.ranked(f, run.problem.simplex)]
    tolerance = theory.vertex_tolerance(simplices[0])
    is_cut = run.transcript.outcome is not Outcome.RETURNED
    while not (is_cut and theory.radii(run.problem, simplices[-1][None])[0] < run.problem.eps / 2):
        new, _ = theory.next_simplex(f, simplices[-1], rule)
        moved = (new != simplices[-1]).any(axis=1)
        trials = [theory.trial_line(simplices[-1], rule)(1), *new[moved]]
        matches = [abs(calls[used:] - x).max(axis=1) <= tolerance for x in trials]
        if not all(each.any() for each in matches):
            later = set(map(bytes, calls[used:])) - set(map(bytes, [*calls[:used], *simplices[0]]))
            retries = matches[0].sum()  # an endless run may try one reflection again and again
            is_stuck = is_cut and retries > 2
            return Replay(np.array(simplices), len(later) + (retries if is_stuck else 0))
        found = used + np.argmax(matches, axis=1)
        new[moved], used = calls[found[1:]], found.max() + 1
        simplices.append(theory.ranked(f, new))
    return Replay(np.array(simplices))


@once_per_run
def _best_replay(run: Run) -> Replay:
    replays = []
    for rule in theory.RIGHT_RULES:
        replays.append(_replayed(run, rule))
        if not replays[-1].unexplained:
            break
    return min(replays, key=lambda replay: (replay.unexplained, -len(replay.simplices)))


class SimplexSearch(DirectSearch):
    """An entry is a simplex, with its vertices ranked from best to worst."""

    def start(self, problem: Problem) -> np.ndarray:
        return theory.ranked(problem.f, problem.simplex)

    def listed(self, run: Run) -> np.ndarray:
        return _ranked_list(run)

    def tolerance(self, problem: Problem, _entries: np.ndarray) -> float:
        return theory.vertex_tolerance(problem.simplex)

    def implied(self, _problem: Problem, run: Run) -> np.ndarray:
        return _best_replay(run).simplices[1:]

    def lists_path(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, simplices): the given simplex, then one for each step."""
        slack = self.tolerance(problem, self.listed(run))
        if (k := first(repeated(self._assert_true_list(run, "simplices", slack)))) is not None:
            raise Broken(tr("simplices[{k}] repeats the entry before it.", k=k), step=k)
        self._assert_complete(run, "simplices", slack)

    def stops_first(self, problem: Problem, run: Run) -> None:
        """The run ends at the first simplex whose vertices are all within eps of the best."""
        _ = run.x
        sizes, k = self.course_sizes(run), len(self.path(run)) - 1
        reach = tr(
            "In simplices[{k}], the farthest vertex is {size:.4g} from the best, and eps is "
            "{eps:g}.",
            k=k,
            size=sizes[k],
            eps=problem.eps,
        )
        if k < len(sizes) - 1:
            raise Broken(f"{reach} " + tr("The run should end there, but it goes on."), k + 1)
        if not self.may_stop(problem, sizes[k]):
            raise Broken(f"{reach} " + tr("The run ends there, but it should go on."), k)

    def call_budget(self, problem: Problem, run: Run) -> None:
        """f is called at most n + 3 times at the start, then twice per step, and n + 1 more times
        in each shrink."""
        _ = run.x
        vertices, shrinks = len(problem.simplex), theory.shrinks(self.course(run))
        assert_budget(run, "f", vertices + 2 + 2 * len(shrinks) + vertices * shrinks.sum())

    def _candidates(self, run: Run) -> Iterator[np.ndarray]:
        """The calls count only if a rule explains them all, but for one trial that failed. They
        come first if the list ends short of the stop."""
        listed, problem = self._repaired_list(run), run.problem
        if listed is not None and self._reaches_stop(problem, listed):
            yield listed
        replay, unexplained = _best_replay(run)
        if listed is None or (unexplained <= 1 and len(replay) >= len(listed)):
            yield replay
        if listed is not None:
            yield listed

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        super()._judge(run, entries)
        if self._repaired_list(run) is None and _best_replay(run).unexplained > 1:
            k = len(entries)
            raise Broken(
                tr("From step {k} on, the calls of f do not follow the method.", k=k), step=k
            )

    def _is_right_elsewhere(self, _run: Run, _path: np.ndarray) -> bool:
        return False  # x is judged against the simplices themselves


def simplex_moves(problem: Problem, run: Run, simplices: np.ndarray) -> None:
    """A step replaces the worst vertex w by the point P(t) = z + t (z - w) that the rules pick,
    where z is the mean of the other vertices. If no such point will do, the simplex shrinks."""
    tolerance = theory.vertex_tolerance(problem.simplex)
    if miss := theory.wrong_simplex(problem, simplices):
        given = simplices[0]
        reflections = 2 * (given.sum(axis=0) - given) / (len(given) - 1) - given
        has_reflected = was_called(run, "f", reflections, tolerance).any()
        # To replace one vertex at a time, and to reject some trials, is the outline of the method.
        has_rejected = len(run.distinct("f")) > len(np.unique(np.concatenate(simplices), axis=0))
        has_outline = has_rejected and not theory.shrinks(simplices).all()
        raise broken_step(miss, simplices, Band.SLIP if has_reflected or has_outline else None)
    if (k := first(~was_called(run, "f", simplices[:, 0], tolerance))) is not None:
        raise Broken(tr("f was never called at the vertex {x}.", x=spell(simplices[k, 0])), step=k)


def best_vertex(problem: Problem, run: Run) -> None:
    """x is the best vertex of the last simplex, and all its vertices are within eps of x."""
    x, last = run.x, NELDER_MEAD.course(run)[-1]
    is_vertex = norm(last - x).min() <= theory.vertex_tolerance(problem.simplex)
    lowest = problem.f(last[0])
    assert is_vertex and problem.f(x) <= lowest + 1e-12 * (1 + abs(lowest)), tr(
        "x is {x}, but the best vertex of the last simplex is {best}.",
        x=spell(x),
        best=spell(last[0]),
    )
    reach = norm(last - x).max()
    assert NELDER_MEAD.may_stop(problem, reach), tr(
        "A vertex of the last simplex is {reach:.4g} from x, but eps is {eps:g}.",
        reach=reach,
        eps=problem.eps,
    )


NELDER_MEAD = SimplexSearch(
    simplex_moves, visits=None, measure=theory.radii, max_iter=5000, accuracy=best_vertex
)

"""What the zero_order lab promises. A docstring here is what the student reads."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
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
    steps_read,
    tr,
    traced,
    translatable,
    trn,
    values,
    vector,
    was_called,
)

from . import theory
from .theory import Base, Miss, PatternRule, PowellRule, SimplexRule, remembering, searches


def _broken(miss: Miss, path: np.ndarray, band: Band | None = None) -> Broken:
    k = miss.step
    found = tr(
        "Step {k} goes from {x} to {new}.", k=k, x=spell(path[k - 1], 7), new=spell(path[k], 7)
    )
    why = tr(miss.why, expected=spell(miss.expected, 7), size=miss.size)
    return Broken(f"{found} {why}", step=k, band=band, expected=miss.expected)


class DirectSearch(Iteration):
    """A method whose calls are mostly trials, and not iterates."""

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        if not self.may_stop(run.problem, self.sizes(run.problem, entries[:1])[0] / 3):
            self._assert_moved(run, entries)
        super()._judge(run, entries)

    def _reaches_stop(self, problem: Problem, entries: np.ndarray) -> bool:
        return bool(self.may_stop(problem, self.sizes(problem, entries)).any())


# coordinate_descent and powell


class Sweeping(DirectSearch):
    """A step is a series of searches. One that leaves x in place is listed like any other."""

    def searches_in(self, problem: Problem, _step: int, _opens: bool = True) -> int:
        return len(problem.x0)

    def given_search(self, _problem: Problem, run: Run) -> None:
        """The lowest point of a line is found by the search that was passed in."""
        _ = run.x
        count, steps = len(run.calls("search")), len(self.course(run)) - 1
        assert count >= max(1, steps / 2), trn(
            "search was called {n} time, but the path has the length {length}.",
            "search was called {n} times, but the path has the length {length}.",
            count,
            length=steps + 1,
        )

    def call_budget(self, problem: Problem, run: Run) -> None:
        """search is called once for each line. Outside search, f is called at most once per search,
        and twice more in all."""
        _ = run.x
        steps = range(len(self.course(run)) - 1)
        allowed = sum(self.searches_in(problem, k) for k in steps)
        assert_budget(run, "search", allowed)
        inside = len(run.calls("f")) - searches(run).outside
        assert_budget(run, "f", inside + allowed + 2)

    def lists_path(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, path), and path lists x0 and the end of each step."""
        super().lists_path(problem, run)
        if (k := len(self.course(run))) < len(run.trace):
            raise Broken(tr("path[{k}] repeats the entry before it.", k=k), step=k)

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        ends = searches(run).ends
        opens = len(ends) > 0 and ends[0, -1] != problem.x0[-1]
        counts = np.cumsum(
            [self.searches_in(problem, k, opens) for k in range(len(ends))], dtype=int
        )
        return ends[counts[counts <= len(ends)] - 1][: steps_read(run)]

    def _repair(self, run: Run) -> np.ndarray | None:
        if super()._repair(run) is None:
            return None
        listed, start = self.listed(run), self.start(run.problem)
        has_start = abs(listed[0] - start).max() <= self.tolerance(run.problem, listed)
        path = np.concatenate([[start], listed[int(has_start) :]])
        is_doubled = repeated(path)[-1] and len(self.implied(run.problem, run)) < len(path) - 1
        is_over = is_doubled and self.must_stop(run.problem, self.sizes(run.problem, path)[-2])
        return path[:-1] if is_over else path

    def _sources(self, run: Run) -> Iterator[np.ndarray]:
        """The list comes first, unless the calls carry it on to the stop."""
        listed, problem = self._repaired_list(run), run.problem
        shown = np.concatenate([[self.start(problem)], self.implied(problem, run)])
        if listed is not None:
            is_cut = len(listed) < len(shown) and norm(shown - listed[-1]).min() <= 1e-9
            if is_cut and not self._reaches_stop(problem, listed):
                yield shown
            yield listed
        yield shown

    def _is_right_elsewhere(self, run: Run, path: np.ndarray) -> bool:
        """To stop in the middle of a step is a fault of the stop."""
        is_elsewhere = super()._is_right_elsewhere(run, path)
        return is_elsewhere and not (norm(searches(run).ends - run.x) <= 1e-9).any()


class Powell(Sweeping):
    def searches_in(self, problem: Problem, step: int, opens: bool = True) -> int:
        n = len(problem.x0)
        return n + 1 + (opens and step % n == 0)

    def stops_first(self, problem: Problem, run: Run) -> None:
        _ = run.x
        last = len(self.course(run)) - 1
        if np.isinf(self.course_sizes(run)[-1]) and len(self.path(run)) > last > 0:
            message = tr(
                "The run ends at path[{k}], after a round that did not start from the axes.", k=last
            )
            raise Broken(message, step=last)
        super().stops_first(problem, run)


def sweeps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """A step is a sweep: a search along each axis in order, each from where the last one ended."""
    for k, (x, found) in enumerate(zip(path, path[1:]), 1):
        expected = theory.swept(problem, x, np.eye(len(x)))
        if not theory.is_swept(x, found, expected):
            why = translatable("A search along each axis in turn leads to {expected}.")
            raise _broken(Miss(k, expected, why), path)


def rounds(problem: Problem, run: Run, path: np.ndarray) -> None:
    """A step is a round: a search along each direction, and then along the displacement. The first
    direction is dropped, and the displacement is appended. Rounds 0, n, 2n, ... start from the
    axes."""
    if miss := theory.wrong_round(problem, path, PowellRule()):
        x, ends = problem.x0, searches(run).ends
        lowest = theory.swept(problem, x, np.eye(len(x))[:1])
        begins_right = len(ends) > len(x) and theory.is_swept(x, ends[0], lowest)
        raise _broken(miss, path, Band.SLIP if begins_right else None)


def _assert_flat(problem: Problem, run: Run, factor: int) -> None:
    scale = math.sqrt(len(run.x)) * problem.M
    slope, bound = theory.slopes(problem, run.x[None])[0] * scale, factor * scale * problem.eps
    assert slope <= bound, tr(
        "At x = {x}, the norm of the gradient is {slope:.4g}, but its bound is {bound:.4g}.",
        x=spell(run.x),
        slope=slope,
        bound=bound,
    )


def small_gradient(problem: Problem, run: Run) -> None:
    """The gradient's norm at x is at most sqrt(n) M eps, where M bounds the curvature of f."""
    _assert_flat(problem, run, 1)


def small_gradient_after_round(problem: Problem, run: Run) -> None:
    """The gradient's norm at x is at most 4 sqrt(n) M eps, where M bounds the curvature of f.

    The last search keeps at least half of the displacement, so the sweep moved x by under 2 eps.
    """
    _assert_flat(problem, run, 4)


def finite_termination(problem: Problem, run: Run) -> None:
    """On a quadratic, n rounds reach the minimizer."""
    _ = run.x
    path = POWELL.course(run)[: len(problem.x0) + 1]
    if not theory.is_swept(path[0], path[-1], problem.minimizer):
        k, fields = len(path) - 1, {"x": spell(path[-1], 7), "best": spell(problem.minimizer)}
        message = tr("path[{k}] is {x}, but the minimizer is {best}.", k=k, **fields)
        raise Broken(message, step=k, expected=problem.minimizer)


COORDINATE_DESCENT = Sweeping(
    sweeps,
    visits=None,
    stop=tr("the move of the last sweep"),
    measure=theory.moves,
    tie=1e-6,
    max_iter=1000,
    counted=tr("sweeps"),
    accuracy=small_gradient,
    may_repeat=True,
)
POWELL = Powell(
    rounds,
    visits=None,
    stop=tr("the move of a round from the axes"),
    measure=theory.fresh_moves,
    tie=1e-6,
    max_iter=1000,
    counted=tr("rounds"),
    accuracy=small_gradient_after_round,
    may_repeat=True,
)

# explore

POINT = vector(lambda problem: len(problem.x))


def lowers_each_axis(problem: Problem, run: Run) -> None:
    """Axis by axis, y moves by +step or -step exactly if that strictly lowers f from the point
    reached so far."""
    _assert_axes(problem, run.x)


def _assert_axes(problem: Problem, y: np.ndarray) -> None:
    """The points are exact, and so is every tie."""
    f, x = problem.f, problem.x
    for i, move in enumerate(problem.step * np.eye(len(x))):
        lower = [trial for trial in (x + move, x - move) if f(trial) < f(x)]
        reached = [trial for trial in lower or [x] if abs(trial[i] - y[i]) <= 1e-9]
        if not reached:
            message = tr(
                "At {x}, f is {here}. Along axis {i}, it is {plus} after +step and {minus} after "
                "-step. So y[{i}] should be {expected}, but it is {found}.",
                x=spell(x),
                here=spell(f(x)),
                i=i,
                plus=spell(f(x + move)),
                minus=spell(f(x - move)),
                expected=spell((lower or [x])[0][i]),
                found=spell(y[i]),
            )
            raise AssertionError(message)
        x = reached[0]


def exploration(problem: Problem, run: Run) -> None:
    """y is found by trials: one step along each axis in turn, kept if it lowers f."""
    calls = run.calls("f")
    if run.has_answer:
        y = run.x
    else:
        assert len(calls) > len(problem.x), tr("f was not tried along each axis.")
        y = calls[np.argmin(values(problem.f, calls))]
    try:
        _assert_axes(problem, y)
    except AssertionError as error:
        is_on_grid = np.isin(abs(y - problem.x), (0, problem.step)).all()
        raise Broken(
            str(error), band=None if is_on_grid and len(calls) > 1 else Band.OTHER
        ) from None
    if not was_called(run, "f", [y], 1e-9)[0]:
        raise Broken(tr("f was never called at y = {y}.", y=spell(y)), band=Band.OTHER)


def exploration_budget(problem: Problem, run: Run) -> None:
    """f is called at most 2n + 2 times."""
    _ = run.x
    assert_budget(run, "f", 2 * len(problem.x) + 2)


# hooke_jeeves


def _budget(run: Run, last: Base) -> int:
    """For the explorations up to the last base, and those that fail until the step is down."""
    finest = max(min(run.problem.eps, theory.finest_step(run, last.x)), 1e-20)
    failed = 2 + max(0, math.ceil(math.log2(last.step / finest)))
    return (2 * len(last.x) + 4) * (last.explorations + failed) + 2


class PatternSearch(DirectSearch):
    """Its stop depends on the step, which no entry of the path shows."""

    def must_stop(self, _problem: Problem, size: Any) -> Any:
        return np.zeros(np.shape(size), bool)

    def stops_first(self, problem: Problem, run: Run) -> None:
        """The run ends when exploring from the base fails with a step of at most eps. It may end
        so with a step of up to 2 eps."""
        _ = run.x
        x, last = self.course(run)[-1], len(self.course(run)) - 1
        step = theory.finest_step(run, x)
        if not problem.eps / 2 < step <= 2 * problem.eps:
            message = tr(
                "The last step that was tried is {step:g}, but eps is {eps:g}.",
                step=step,
                eps=problem.eps,
            )
            raise Broken(message, last)
        around = x + step * np.concatenate([np.eye(len(x)), -np.eye(len(x))])
        k = first(~was_called(run, "f", around) | (values(problem.f, around) < problem.f(x)))
        if k is not None:
            message = tr(
                "The run ends at {x}, but f is lower at {trial}, or was never called there.",
                x=spell(x),
                trial=spell(around[k]),
            )
            raise Broken(message, last)

    def call_budget(self, problem: Problem, run: Run) -> None:
        """f is called at most 2n + 4 times for each exploration, and twice more."""
        _ = run.x
        base = theory.last_base(problem, self.course(run), PatternRule())
        if isinstance(base, Base) and base.step >= problem.eps / 4:
            assert_budget(run, "f", _budget(run, base))

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """Each base is the lowest point so far, and the last is the lowest of all."""
        f, calls = remembering(problem.f), run.distinct("f")
        heights = np.array([np.inf, *map(f, calls)])
        records = calls[heights[1:] < np.fmin.accumulate(heights)[:-1]]
        order = {tuple(x): k for k, x in enumerate(records.tolist())}
        bases = [Base(problem.x0, problem.step)]
        while options := [
            base
            for base, _ in theory.next_bases(f, bases[-1], PatternRule())
            if tuple(base.x) in order
        ]:
            bases.append(min(options, key=lambda base: order[tuple(base.x)]))
        found = [base.x for base in bases[1:]]
        if (listed := self._repaired_list(run)) is not None:
            rises = np.diff(values(problem.f, listed)) > 0
            if was_called(run, "f", (2 * listed[1:] - listed[:-1])[rises]).any():
                found = []  # it really went uphill, and made a pattern move from there
        if len(records) and (records[-1] != bases[-1].x).any():
            found.append(records[-1])
        return np.reshape(found, (-1, len(problem.x0)))


def pattern_moves(problem: Problem, run: Run, path: np.ndarray) -> None:
    """After a move from p to x, the next base is found by exploring from 2x - p, if that beats x.
    Otherwise it is found by exploring from x, with the step halved as often as that fails."""
    if isinstance(miss := theory.last_base(problem, path, PatternRule()), Miss):
        has_explored = was_called(run, "f", [miss.expected])[0]
        raise _broken(miss, path, Band.SLIP if has_explored else None)
    patterns = 2 * path[1:-1] - path[:-2]
    if (k := first(~was_called(run, "f", patterns, 1e-9))) is not None:
        message = tr("f was never called at the pattern point {x}.", x=spell(patterns[k]))
        raise Broken(message, step=k + 2)


HOOKE_JEEVES = PatternSearch(
    pattern_moves,
    visits=None,
    measure=theory.slopes,
    max_iter=10_000,
    counted=tr("moves or explorations"),
    accuracy=small_gradient,
    may_repeat=True,
)

# nelder_mead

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


def _replayed(run: Run, rule: SimplexRule) -> tuple[int, np.ndarray]:
    """The simplices of a rule, for as long as the calls of f follow it, and how many of the points
    that were called they leave unexplained. A run that never returned is read up to its stop."""
    f, calls, used = remembering(run.problem.f), run.calls("f"), 0
    simplices = [theory.ranked(f, run.problem.simplex)]
    tolerance = theory.vertex_tolerance(simplices[0])
    is_cut = run.transcript.outcome is not Outcome.RETURNED
    while not (is_cut and theory.radii(run.problem, simplices[-1][None])[0] < run.problem.eps / 2):
        new, _ = theory.next_simplex(f, simplices[-1], rule)
        moved = (new != simplices[-1]).any(axis=1)
        trials = [theory.trial_line(simplices[-1], rule)(1), *new[moved]]
        places = [first(abs(calls[used:] - x).max(axis=1) <= tolerance) for x in trials]
        if None in places:
            later = {*map(bytes, calls[used:])} - {*map(bytes, calls[:used])}
            retries = (abs(calls[used:] - trials[0]).max(axis=1) <= tolerance).sum()
            is_stuck = is_cut and retries > 2
            return len(later - {*map(bytes, simplices[0])}) + is_stuck * retries, np.array(
                simplices
            )
        found = used + np.array(places)
        new[moved], used = calls[found[1:]], found.max() + 1
        simplices.append(theory.ranked(f, new))
    return 0, np.array(simplices)


@once_per_run
def _best_replay(run: Run) -> tuple[int, np.ndarray]:
    replays = []
    for rule in theory.RIGHT_RULES:
        replays.append(_replayed(run, rule))
        if not replays[-1][0]:
            break
    return min(replays, key=lambda replay: (replay[0], -len(replay[1])))


class SimplexSearch(DirectSearch):
    """An entry is a simplex, with its vertices ranked from best to worst."""

    def start(self, problem: Problem) -> np.ndarray:
        return theory.ranked(problem.f, problem.simplex)

    def listed(self, run: Run) -> np.ndarray:
        return _ranked_list(run)

    def tolerance(self, problem: Problem, _entries: np.ndarray) -> float:
        return theory.vertex_tolerance(problem.simplex)

    def implied(self, _problem: Problem, run: Run) -> np.ndarray:
        return _best_replay(run)[1][1:]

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
        unexplained, replay = _best_replay(run)
        if listed is None or (unexplained <= 1 and len(replay) >= len(listed)):
            yield replay
        if listed is not None:
            yield listed

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        super()._judge(run, entries)
        if self._repaired_list(run) is None and _best_replay(run)[0] > 1:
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
        raise _broken(miss, simplices, Band.SLIP if has_reflected or has_outline else None)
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

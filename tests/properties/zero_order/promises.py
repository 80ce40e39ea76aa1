"""What the zero_order lab promises. A docstring here is what the student reads."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
    NoAnswer,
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
    traced,
    values,
    vector,
    was_called,
)

from . import theory
from .theory import Base, Crawling, Leaping, Miss, Rounds, remembering, searches


def _assert_returned(run: Run) -> None:
    if run.transcript.outcome is not Outcome.RETURNED:
        raise NoAnswer(run.transcript.trouble)


def _broken(miss: Miss, path: np.ndarray, band: Band | None = None) -> Broken:
    k = miss.step
    found = f"Step {k} goes from {spell(path[k - 1], 7)} to {spell(path[k], 7)}."
    return Broken(f"{found} {miss.why} {spell(miss.due, 7)}.", step=k, band=band)


class Direct(Iteration):
    """A method whose calls are mostly trials. Only a run that returns is credited with it."""

    def follows_rule(self, problem: Problem, run: Run) -> None:
        _assert_returned(run)
        super().follows_rule(problem, run)

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        if not self.may_stop(run.problem, self.sizes(run.problem, entries[:1])[0] / 3):
            self._assert_moved(run, entries)
        super()._judge(run, entries)

    def _reaches_stop(self, problem: Problem, entries: np.ndarray) -> bool:
        return bool(self.may_stop(problem, self.sizes(problem, entries)).any())


# coordinate_descent and powell


class Sweeping(Direct):
    """A step is a series of searches. One that leaves x in place is listed like any other."""

    def searches_in(self, problem: Problem, _step: int, _opens: bool = True) -> int:
        return len(problem.x0)

    def given_search(self, _problem: Problem, run: Run) -> None:
        """The lowest point of a line is found by the search that was passed in."""
        _ = run.x
        count, steps = len(run.calls("search")), len(self.course(run)) - 1
        assert count >= max(1, steps / 2), f"search was called {count} times in {steps} steps."

    def call_budget(self, problem: Problem, run: Run) -> None:
        """search is called once for each line, and f outside it once a search, and twice more."""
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
            raise Broken(f"path[{k}] repeats the entry before it.", step=k)

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        ends = searches(run).ends
        opens = len(ends) > 0 and ends[0, -1] != problem.x0[-1]
        counts = np.cumsum(
            [self.searches_in(problem, k, opens) for k in range(len(ends))], dtype=int
        )
        return ends[counts[counts <= len(ends)] - 1]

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
            message = f"The run ends with round {last - 1}, which does not start from the axes."
            raise Broken(message, step=last)
        super().stops_first(problem, run)


def sweeps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """A step is a sweep: a search along each axis in order, each from where the last one ended."""
    for k, (x, found) in enumerate(zip(path, path[1:]), 1):
        due = theory.swept(problem, x, np.eye(len(x)))
        if not theory.is_swept(x, found, due):
            raise _broken(Miss(k, due, "A search along each axis in turn leads to"), path)


def rounds(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """A step is a round: a search along each direction and then along their displacement, which
    goes last while the first is dropped. Rounds 0, n, 2n, ... start from the axes."""
    if miss := theory.wrong_round(problem, path, Rounds()):
        raise _broken(miss, path)


def _assert_flat(problem: Problem, run: Run, factor: int) -> None:
    scale = math.sqrt(len(run.x)) * problem.M
    slope, bound = theory.slopes(problem, run.x[None])[0] * scale, factor * scale * problem.eps
    assert slope <= bound, (
        f"At x = {spell(run.x)} the gradient's norm is {slope:.4g}; the bound is {bound:.4g}."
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
        found = f"After {len(path) - 1} rounds x is {spell(path[-1], 7)}"
        raise Broken(f"{found}, and the minimizer is {spell(problem.minimizer)}.", len(path) - 1)


COORDINATE_DESCENT = Sweeping(
    sweeps,
    visits=None,
    stop="the move of the last sweep",
    measure=theory.moves,
    tie=1e-6,
    max_iter=1000,
    counted="sweeps",
    accuracy=small_gradient,
    may_repeat=True,
)
POWELL = Powell(
    rounds,
    visits=None,
    stop="the move of a round from the axes",
    measure=theory.fresh_moves,
    tie=1e-6,
    max_iter=1000,
    counted="rounds",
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
        assert reached, (
            f"Along axis {i} from {spell(x)}, where f is {spell(f(x))}, +step gives "
            f"{spell(f(x + move))} and -step {spell(f(x - move))}. So y[{i}] should be "
            f"{' or '.join(spell(trial[i]) for trial in lower or [x])}, but it is {spell(y[i])}."
        )
        x = reached[0]


def exploration(problem: Problem, run: Run) -> None:
    """y is found by trials: one step along each axis in turn, kept if it lowers f."""
    _assert_returned(run)
    calls = run.calls("f")
    if run.has_answer:
        y = run.x
    else:
        assert len(calls) > len(problem.x), "f was not tried along each axis."
        y = calls[np.argmin(values(problem.f, calls))]
    try:
        _assert_axes(problem, y)
    except AssertionError as error:
        is_on_grid = np.isin(abs(y - problem.x), (0, problem.step)).all()
        raise Broken(str(error), band=None if is_on_grid else Band.OTHER) from None
    if not was_called(run, "f", [y], 1e-9)[0]:
        raise Broken(f"f was never called at y = {spell(y)}.", band=Band.OTHER)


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


class Patterns(Direct):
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
            raise Broken(f"The last step tried is {step:g}, and eps is {problem.eps:g}.", last)
        around = x + step * np.concatenate([np.eye(len(x)), -np.eye(len(x))])
        k = first(~was_called(run, "f", around) | (values(problem.f, around) < problem.f(x)))
        if k is not None:
            message = f"The run ends at {spell(x)}, but {spell(around[k])} is lower or untried."
            raise Broken(message, last)

    def call_budget(self, problem: Problem, run: Run) -> None:
        """f is called at most 2n + 4 times for each exploration, and twice more."""
        _ = run.x
        base = theory.last_base(problem, self.course(run), Leaping())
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
            base for base, _ in theory.next_bases(f, bases[-1], Leaping()) if tuple(base.x) in order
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
    if isinstance(miss := theory.last_base(problem, path, Leaping()), Miss):
        has_explored = was_called(run, "f", [miss.due])[0]
        raise _broken(miss, path, Band.IDEA if has_explored else None)
    leaps = 2 * path[1:-1] - path[:-2]
    if (k := first(~was_called(run, "f", leaps, 1e-9))) is not None:
        raise Broken(f"f was never called at the pattern point {spell(leaps[k])}.", step=k + 2)


HOOKE_JEEVES = Patterns(
    pattern_moves,
    visits=None,
    measure=theory.slopes,
    max_iter=10_000,
    counted="moves or explorations",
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
        raise WrongShape(f"{name} should have {shape[0]} vertices, but it has {len(rows)}.")
    return np.array(rows)


SIMPLICES = traced(_VERTEX, simplices=Shape("a simplex of n + 1 rows", _read_simplex))


@once_per_run
def _ranked_list(run: Run) -> np.ndarray:
    f = remembering(run.problem.f)
    return np.array([theory.ranked(f, simplex) for simplex in run.trace])


def _replayed(run: Run, rule: Crawling) -> tuple[int, np.ndarray]:
    """The simplices of a rule, for as long as the calls of f follow it, and how many of the points
    that were called they leave unexplained."""
    f, calls, used = remembering(run.problem.f), run.calls("f"), 0
    simplices = [theory.ranked(f, run.problem.simplex)]
    blur = theory.vertex_blur(simplices[0])
    while True:
        new, _ = theory.crawled(f, simplices[-1], rule)
        moved = (new != simplices[-1]).any(axis=1)
        trials = [theory.trial_line(simplices[-1], rule)(1), *new[moved]]
        places = [first(abs(calls[used:] - x).max(axis=1) <= blur) for x in trials]
        if None in places:
            later = {*map(bytes, calls[used:])} - {*map(bytes, calls[:used])}
            return len(later - {*map(bytes, simplices[0])}), np.array(simplices)
        found = used + np.array(places)
        new[moved], used = calls[found[1:]], found.max() + 1
        simplices.append(theory.ranked(f, new))


@once_per_run
def _best_replay(run: Run) -> tuple[int, np.ndarray]:
    replays = []
    for rule in theory.RIGHT_CRAWLS:
        replays.append(_replayed(run, rule))
        if not replays[-1][0]:
            break
    return min(replays, key=lambda replay: (replay[0], -len(replay[1])))


class Simplices(Direct):
    """An entry is a simplex, with its vertices ranked from best to worst."""

    def start(self, problem: Problem) -> np.ndarray:
        return theory.ranked(problem.f, problem.simplex)

    def listed(self, run: Run) -> np.ndarray:
        return _ranked_list(run)

    def tolerance(self, problem: Problem, _entries: np.ndarray) -> float:
        return theory.vertex_blur(problem.simplex)

    def implied(self, _problem: Problem, run: Run) -> np.ndarray:
        return _best_replay(run)[1][1:]

    def lists_path(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, simplices): the given simplex, then one for each step."""
        slack = self.tolerance(problem, self.listed(run))
        if (k := first(repeated(self._assert_true_list(run, "simplices", slack)))) is not None:
            raise Broken(f"simplices[{k}] repeats the entry before it.", step=k)
        self._assert_complete(run, "simplices", slack)

    def stops_first(self, problem: Problem, run: Run) -> None:
        """The run ends at the first simplex whose vertices are all within eps of the best."""
        _ = run.x
        sizes, k = self.course_sizes(run), len(self.path(run)) - 1
        reach = f"simplices[{k}] reaches {sizes[k]:.4g} from its best vertex"
        if k < len(sizes) - 1:
            raise Broken(f"{reach}, within eps = {problem.eps:g}, but the run goes on.", k + 1)
        if not self.may_stop(problem, sizes[k]):
            raise Broken(f"The last entry {reach}, and eps is {problem.eps:g}.", k)

    def call_budget(self, problem: Problem, run: Run) -> None:
        """f is called at most n + 3 times, then twice a step, and n + 1 times more in a shrink."""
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
            raise Broken(f"The calls of f follow the method for {k - 1} steps only.", step=k)

    def _is_right_elsewhere(self, _run: Run, _path: np.ndarray) -> bool:
        return False  # x is judged against the simplices themselves


def simplex_moves(problem: Problem, run: Run, simplices: np.ndarray) -> None:
    """A step replaces the worst vertex w by the point P(t) = z + t (z - w) that the rules pick,
    where z is the centre of the others and R = P(1), or else shrinks the simplex to its best."""
    blur = theory.vertex_blur(problem.simplex)
    if miss := theory.wrong_crawl(problem, simplices):
        k, before = miss.step, simplices[miss.step - 1]
        reflection = theory.trial_line(before, Crawling())(1)
        raise Broken(
            f"Step {k} starts from {spell(before, 6)}, best first. {miss.why}, which gives "
            f"{spell(miss.due, 6)}. But simplices[{k}] is {spell(simplices[k], 6)}.",
            step=k,
            band=Band.IDEA if k == 1 and was_called(run, "f", [reflection], blur)[0] else None,
        )
    if (j := first(~was_called(run, "f", simplices[:, 0], blur))) is not None:
        raise Broken(f"f was never called at the vertex {spell(simplices[j, 0])}.", step=j)


def best_vertex(problem: Problem, run: Run) -> None:
    """x is the best vertex of the last simplex, and all its vertices are within eps of x."""
    x, last = run.x, NELDER_MEAD.course(run)[-1]
    is_vertex = norm(last - x).min() <= theory.vertex_blur(problem.simplex)
    lowest = problem.f(last[0])
    assert is_vertex and problem.f(x) <= lowest + 1e-12 * (1 + abs(lowest)), (
        f"x is {spell(x)}, but the best vertex of the last simplex is {spell(last[0])}."
    )
    reach = norm(last - x).max()
    assert NELDER_MEAD.may_stop(problem, reach), (
        f"The last simplex reaches {reach:.4g} from x, and eps is {problem.eps:g}."
    )


NELDER_MEAD = Simplices(
    simplex_moves, visits=None, measure=theory.radii, max_iter=5000, accuracy=best_vertex
)

"""One step of each method, and how to find the steps of a run among its calls.

No order of the draws is assumed. A step counts as made with those rows for which the rule leads to
a point that the run went on to. Other calls are spare. The keyword arguments of a rule are what a
student may do differently, and their defaults are right.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import (
    NoAnswer,
    Outcome,
    Problem,
    Run,
    norm,
    once_per_path,
    once_per_run,
    values,
)

# Two points agree to this share of their size. The random terms have two or three variables and
# steps above 1e-3 or so, so two different points agree with a probability below 1e-12.
ROUNDING = 2e-10
MOST_STEPS = 300  # that are read of a run that goes on for too long
NO_ROWS = np.empty(0, int)


class Option(NamedTuple):
    """A step that the rule allows."""

    end: np.ndarray
    rows: np.ndarray = NO_ROWS
    moments: tuple[Any, Any] = (0.0, 0.0)


class Move(NamedTuple):
    """A step that the run made. `option` is None if it asked for no gradient that would do."""

    start: np.ndarray
    end: np.ndarray
    option: Option | None
    is_right: bool

    @property
    def rows(self) -> np.ndarray:
        return self.option.rows if self.option else NO_ROWS

    @property
    def factor(self) -> float:
        """The multiple of the rule's step that it is, or nan if it has another direction."""
        if self.option is None:
            return math.nan
        made, right = self.end - self.start, self.option.end - self.start
        factor = made @ right / (right @ right)
        return factor if norm(made - factor * right) < 1e-5 * norm(made) else math.nan


Moves = list[Move]
Batches = list[np.ndarray]
# (problem, the moves so far, x, the rows of each call at x, **change) -> the possible steps
Rule = Callable[..., Iterator[Option]]


def steps_per_epoch(problem: Problem) -> int:
    return math.ceil(problem.get("n", 1) / problem.get("batch", 1))


def steps_in_all(problem: Problem) -> int:
    return problem.get("n_steps", problem.get("epochs")) * steps_per_epoch(problem)


def gradient_name(problem: Problem) -> str:
    return "grad" if "grad" in problem.args else "subgrad"


# The rules


def subgradient_rule(
    problem: Problem,
    done: Moves,
    x: np.ndarray,
    _asked: Batches,
    share: Callable[[int], float] = lambda k: 1 / math.sqrt(k + 1),
    normalized: bool = False,
    downhill_only: bool = False,
) -> Iterator[Option]:
    if (g := problem.subgrad(x)).any():
        end = x - problem.step * share(len(done)) * (g / norm(g) if normalized else g)
        yield Option(x if downhill_only and problem.f(end) >= problem.f(x) else end)


def _possible_batches(problem: Problem, asked: Batches) -> Batches:
    """The rows of one call, or of all the calls for single rows. Those of a fair size are first."""
    singles = [rows for rows in asked if len(rows) == 1]
    together = [np.unique(singles)] if len(singles) > 1 else []
    return sorted(together + asked, key=lambda rows: (len(rows) > problem.batch, -len(rows)))


def sgd_rule(
    problem: Problem,
    done: Moves,
    x: np.ndarray,
    asked: Batches,
    share: Callable[[float, int, int], float] = lambda decay, epoch, _k: 1 / (1 + decay * epoch),
    weight: Callable[[int, Problem], float] = lambda _size, _problem: 1,
) -> Iterator[Option]:
    epoch = len(done) // steps_per_epoch(problem)
    rate = problem.step * share(problem.get("decay", 0.0), epoch, len(done))
    for rows in _possible_batches(problem, asked):
        yield Option(x - rate * weight(len(rows), problem) * problem.grad(x, rows), rows)


def adam_rule(
    problem: Problem,
    done: Moves,
    x: np.ndarray,
    asked: Batches,
    betas: Callable[[float, float], tuple[float, float]] = lambda *given: given,
    count: Callable[[int, int], int] = lambda k, _per_epoch: k + 1,
    corrected: tuple[bool, bool] = (True, True),
    square: Callable[[np.ndarray], Any] = np.square,
    divisor: Callable[[Any, float], Any] = lambda v, tiny: np.sqrt(v) + tiny,
    forgets: bool = False,
    keeps_corrected: bool = False,
    sums: bool = False,
) -> Iterator[Option]:
    beta1, beta2 = betas(problem.get("beta1", 0.9), problem.get("beta2", 0.999))
    tiny, per_epoch = problem.get("tiny", 1e-8), steps_per_epoch(problem)
    last = done[-1].option if done and not (forgets and len(done) % per_epoch == 0) else None
    old_m, old_v = last.moments if last else (0.0, 0.0)
    t = count(len(done), per_epoch)
    c1, c2 = (1 - beta**t if is_on else 1 for beta, is_on in zip((beta1, beta2), corrected))
    for rows in _possible_batches(problem, asked):
        g = problem.grad(x, rows)
        m = beta1 * old_m + (1 - beta1) * g
        v = old_v + square(g) if sums else beta2 * old_v + (1 - beta2) * square(g)
        moments = (m / c1, v / c2) if keeps_corrected else (m, v)
        for added in (tiny, tiny / math.sqrt(c2)):  # after the correction, or before it
            yield Option(x - problem.step * m / c1 / divisor(v / c2, added), rows, moments)


_full_gradient = once_per_path(lambda problem, snapshot: problem.grad(snapshot))


def svrg_rule(
    problem: Problem,
    done: Moves,
    x: np.ndarray,
    asked: Batches,
    period: Callable[[int], int] = lambda n: n,
    estimate: Callable[..., Any] = lambda at_x, at_s, full, _n: at_x - at_s + full,
    other_row: bool = False,
    first_full: bool = False,
) -> Iterator[Option]:
    """At the snapshot every row gives the same step, so the row of that step cannot be seen."""
    age = len(done) % period(problem.n)
    s = done[-age].start if age else x
    full = _full_gradient(problem, problem.x0 if first_full else s)
    singles = [rows for rows in asked if len(rows) == 1]
    for rows in singles or asked:
        at_x = problem.grad(x, rows)
        for rows_at_s in np.arange(problem.n)[:, None] if other_row else [rows]:
            g = estimate(at_x, problem.grad(s, rows_at_s), full, problem.n)
            yield Option(x - problem.step * g, rows if age else NO_ROWS)


# Reading the calls of a gradient


def listed(run: Run) -> list[np.ndarray]:
    """The returned path, or nothing if it cannot be read."""
    try:
        return run.trace
    except NoAnswer:
        return []


@once_per_run
def _visits(run: Run) -> tuple[list[Any], list[Batches]]:
    """The points that a run shows, and for those with a gradient, which come first, the rows."""
    name = gradient_name(run.problem)
    calls = run.calls(name)
    asked: dict[tuple[float, ...], Batches] = {}
    for point, rows in zip(calls.tolist(), run.rows(name) or [NO_ROWS] * len(calls)):
        asked.setdefault(tuple(point), []).append(rows)
    returned = [*listed(run), run.x] if run.has_answer else []
    return [*asked, *(x.tolist() for x in returned)], list(asked.values())


def find(points: Iterable[Any], x: np.ndarray) -> int | None:
    """The index of the first of the points that is x."""
    wanted = tuple(x.tolist())
    slack = ROUNDING * max(1, math.hypot(*wanted))
    for k, point in enumerate(points):
        if math.dist(point, wanted) <= slack < math.inf:
            return k
    return None


def _options(run: Run, rule: Rule, done: Moves, here: int) -> Iterator[Option]:
    """The steps that the rule allows from the point with this index, given its calls there."""
    points, asked = _visits(run)
    if here < len(asked):
        yield from rule(run.problem, done, np.array(points[here]), asked[here])


def _matches(run: Run, rule: Rule, done: Moves, here: int) -> Iterator[tuple[Move, int]]:
    """Those of the steps that lead to a point of the run, each with the index of that point."""
    points, _ = _visits(run)
    for option in _options(run, rule, done, here):
        if (k := find(points, option.end)) is not None:
            yield Move(np.array(points[here]), np.array(points[k]), option, True), k


def _best_match(run: Run, rule: Rule, done: Moves, here: int) -> tuple[Move, int] | None:
    """Adam's first step shows only the signs of g, so there the second step settles the rows."""
    if done:
        return next(_matches(run, rule, done, here), None)
    matches = list(_matches(run, rule, done, here))
    if len({move.rows.tobytes() for move, _ in matches}) > 1:
        matches.sort(key=lambda match: not any(_matches(run, rule, [match[0]], match[1])))
    return matches[0] if matches else None


def _is_end_unseen(run: Run, done: Moves, x: np.ndarray) -> bool:
    """Whether nothing shows where the step from x ended: the run crashed, or its list is wrong."""
    path, starts = listed(run), [x, *(move.start for move in done)]
    is_listed = (
        len(path) > 1 and find(starts, path[-2]) is not None and find(starts, path[-1]) is None
    )
    is_last = len(done) + 1 >= steps_in_all(run.problem) > 1
    return run.transcript.outcome is not Outcome.RETURNED or (is_last and not is_listed)


def retrace(run: Run, rule: Rule, **change: Any) -> Iterator[Move]:
    """The moves of the run from x0. After a wrong one, it goes on from the next point visited."""
    problem, (points, asked), path = run.problem, _visits(run), listed(run)
    rule, x, total = partial(rule, **change), problem.x0, steps_in_all(problem)
    here, furthest = find(points, x), 0
    done: Moves = []
    while here is not None and len(done) < MOST_STEPS:
        furthest = max(here, furthest)
        if len(done) >= total and all(k <= furthest for _, k in _matches(run, rule, done, here)):
            break
        if match := _best_match(run, rule, done, here):
            move, here = match
        elif (option := next(_options(run, rule, done, here), None)) is None:
            break
        elif furthest + 1 < len(asked):
            move, here = Move(x, np.array(points[furthest + 1]), option, False), furthest + 1
        elif _is_end_unseen(run, done, x):
            move, here = Move(x, option.end, option, True), None
        else:
            entry = min(len(done) // steps_per_epoch(problem) + 1, len(path) - 1)
            yield Move(x, path[entry] if path else run.x, option, False)
            return
        done.append(move)
        yield move
        x = move.end
    if len(done) < total and path and find([problem.x0, *(m.end for m in done)], path[-1]) is None:
        yield Move(x, path[-1], None, False)


@cache
def reader(rule: Rule) -> Callable[[Run], Moves]:
    """A function that gives the moves of a run by the right rule, and retraces each run once."""
    return once_per_run(lambda run: list(retrace(run, rule)))


def epochs_of(run: Run, moves: Moves) -> list[Moves]:
    """If the path has an entry for each epoch, the epochs are as long as the run made them."""
    size, epochs = steps_per_epoch(run.problem), run.problem.get("epochs")
    if epochs and moves and len(moves) % epochs == 0 and len(listed(run)) == epochs + 1:
        size = len(moves) // epochs
    return [moves[start : start + size] for start in range(0, len(moves), size)]


# Simulated annealing


class Trial(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    value: float  # f(x)
    new_value: float  # f(y)
    draw: float  # what uniform() gave for this step, or nan if it was not called
    after: np.ndarray | None  # where the step ended, if the run shows that


class Decision(NamedTuple):
    temperature: float
    chance: float
    end: np.ndarray | None  # None if it depends on a number that was not drawn


@once_per_run
def trials(run: Run) -> list[Trial]:
    """Each call of `neighbour` begins a step, except a spare one after the last step."""
    problem, path = run.problem, listed(run)
    starts = run.calls("neighbour")[: min(max(problem.n_steps, len(path) - 1), MOST_STEPS)]
    neighbour, uniform = problem.neighbour.fresh(), problem.uniform.fresh()
    ends = [neighbour(x) for x in starts]
    draws = [uniform() for _ in run.calls("uniform")]
    if not len(starts) <= len(draws) <= max(len(starts), problem.n_steps) + 1:  # not at every step
        steps = run.turns("neighbour").searchsorted(run.turns("uniform")) - 1
        by_step = dict(reversed(list(zip(steps.tolist(), draws))))
        draws = [by_step.get(k, math.nan) for k in range(len(starts))]
    heights = values(problem.f, starts), values(problem.f, ends)
    last = path[-1] if np.array_equal(path[:-1], starts) else None
    return [*map(Trial, starts, ends, *heights, draws, [*starts[1:], last])]


def decisions(
    run: Run,
    chance: Callable[[float, float], float] = lambda rise, t: np.exp(-rise / t) if rise > 0 else 1,
    cools: Callable[[bool, float], bool] = lambda _moved, _rise: True,
    schedule: Callable[[float, int], float] = lambda cooling, count: cooling**count,
    base: Callable[[list[Trial]], float] = lambda so_far: so_far[-1].value,
    accepts: Callable[[float, float], bool] = lambda draw, chance: draw < chance,
) -> Iterator[Decision]:
    """Where each trial should lead. Rounding can turn a draw with a probability below 1e-13."""
    problem, made, count = run.problem, trials(run), 0
    for k, trial in enumerate(made):
        temperature = problem.temperature * schedule(problem.cooling, count)
        rise = trial.new_value - base(made[: k + 1])
        p = chance(rise, temperature)
        if math.isnan(trial.draw) or rise <= 0:  # an outcome that is all but sure needs no draw
            end = trial.y if p > 1 - 1e-12 else trial.x if p < 1e-12 else None
        else:
            end = trial.y if accepts(trial.draw, p) else trial.x
        yield Decision(temperature, p, end)
        count += cools(end is trial.y, rise)


def first_wrong_trial(run: Run, **change: Any) -> int | None:
    has_returned = run.transcript.outcome is Outcome.RETURNED
    for k, (trial, decision) in enumerate(zip(trials(run), decisions(run, **change))):
        if trial.after is None:
            return k if decision.end is None and has_returned else None
        if decision.end is None or find([trial.after], decision.end) is None:
            return k
    return None

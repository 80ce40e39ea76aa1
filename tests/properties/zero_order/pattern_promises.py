"""The promises of explore and hooke_jeeves. A docstring here is what a student reads."""

import math
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    assert_budget,
    first,
    spell,
    tr,
    values,
    vector,
    was_called,
)

from . import theory
from .promises import DirectSearch, broken_step, small_gradient
from .theory import Base, Miss, PatternRule, remembering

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
        band = None if is_on_grid and len(calls) > 1 else Band.OTHER
        raise Broken(str(error), band=band) from None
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
        raise broken_step(miss, path, Band.SLIP if has_explored else None)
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

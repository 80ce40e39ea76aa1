"""The promises of coordinate_descent and powell. A docstring here is what a student reads."""

from collections.abc import Iterator

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    assert_budget,
    norm,
    repeated,
    spell,
    steps_read,
    tr,
    translatable,
    trn,
)

from . import theory
from .promises import DirectSearch, assert_flat, broken_step, small_gradient
from .theory import Miss, PowellRule, searches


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
            raise broken_step(Miss(k, expected, why), path)


def rounds(problem: Problem, run: Run, path: np.ndarray) -> None:
    """A step is a round: a search along each direction, and then along the displacement. The first
    direction is dropped, and the displacement is appended. Rounds 0, n, 2n, ... start from the
    axes."""
    if miss := theory.wrong_round(problem, path, PowellRule()):
        x, ends = problem.x0, searches(run).ends
        lowest = theory.swept(problem, x, np.eye(len(x))[:1])
        begins_right = len(ends) > len(x) and theory.is_swept(x, ends[0], lowest)
        raise broken_step(miss, path, Band.SLIP if begins_right else None)


def small_gradient_after_round(problem: Problem, run: Run) -> None:
    """The gradient's norm at x is at most 4 sqrt(n) M eps, where M bounds the curvature of f.

    The last search keeps at least half of the displacement, so the sweep moved x by under 2 eps.
    """
    assert_flat(problem, run, 4)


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

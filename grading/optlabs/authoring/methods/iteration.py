"""What every iterative method promises: its answer, its path, its stop and its limit."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from optlabs.authoring.methods.method import (
    Method,
    Names,
    renamed,
    repeated,
    steps_read,
    without_repeats,
)
from optlabs.authoring.points import ULP, first, norm, once_per_run, spell, values, was_called
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Broken, Run, assert_refuses
from optlabs.core.model.shapes import NUMBER, Shape, list_of, traced, vector
from optlabs.core.model.tasks import Cases, Check, Property, sentence
from optlabs.core.translation import tr, translatable

_VECTOR = vector(lambda problem: len(problem.x0))


def _read_point(value: Any, problem: Problem, name: str) -> Any:
    return (_VECTOR if np.ndim(problem.x0) else NUMBER).read(value, problem, name)


def _read_points(value: Any, problem: Problem, name: str) -> list[Any]:
    """All the vectors of a path at once. Any other value is read entry by entry."""
    with suppress(ValueError):  # ragged
        points = np.array(value)
        is_path = points.ndim == 2 and points.shape[1:] == np.shape(problem.x0)
        if is_path and points.size and points.dtype == float and np.isfinite(points).all():
            return list(points)
    return _POINTS.read(value, problem, name)


_POINT = Shape(translatable("a point like x0"), _read_point)
_POINTS = list_of(_POINT)
PATH = replace(traced(_POINT, path=_POINT), trace=replace(_POINTS, read=_read_points))


def needing(steps: int, problem: Problem, max_iter: int | None = None) -> Problem:
    """For `keeps_limit`: the problem takes that many steps. Without a max_iter it is left out."""
    options = {**problem.options, **({} if max_iter is None else {"max_iter": max_iter})}
    return replace(problem, options=options, facts={**problem.facts, "needs": steps})


def unsolvable(why: str, problem: Problem) -> Problem:
    """For `keeps_limit`: the function must raise ArithmeticError, for that reason."""
    return replace(problem, facts={**problem.facts, "why": why})


@dataclass(frozen=True, eq=False)
class Iteration(Method):
    """A method that returns (x, path), from `problem.x0` until a measure is down to `problem.eps`.

    `visits` names the callable that it must call at every iterate that it steps from. `measure`
    gives, for each entry of a path, what the stop compares with eps; `stop` says that in words. By
    default it is the size of what `visits` returns. Within `tie` times eps of eps, a run may stop
    or go on. `accuracy` judges x, if the measure at x alone does not.
    """

    visits: str | None = "grad"
    stop: str = translatable("the norm of the gradient")
    measure: Callable[[Problem, np.ndarray], np.ndarray] | None = None
    tie: float = 1e-9
    max_iter: int = 100  # the stub's default
    counted: str = ""  # what max_iter counts, in the plural, if not steps
    accuracy: Property | None = None
    may_repeat: bool = False  # whether an entry of the path may equal the one before it

    def checks(
        self,
        textbook: Cases,
        runs: Sequence[Cases],
        limited: Cases | None = None,
        names: Names | None = None,
    ) -> list[Check]:
        """The standard checks, which weigh 16 together. `limited` is for `keeps_limit`."""
        every, measure = [textbook, *runs], tr(self.stop)
        answer = tr("At the x that is returned, {measure} is at most eps.", measure=measure)
        answer = sentence(self.accuracy) if self.accuracy else answer
        ends = tr(
            "The path ends at the first iterate where {measure} is at most eps.", measure=measure
        )
        checks = [
            Check(self.gives_answer, textbook, 2, "textbook", about=Aspect.ANSWER, promise=answer),
            Check(self.gives_answer, runs, 3, "accuracy", about=Aspect.ANSWER, promise=answer),
            Check(
                self.follows_rule,
                every,
                5,
                self.steps.__name__,
                about=Aspect.METHOD,
                promise=sentence(self.steps),
            ),
            Check(self.lists_path, every, 2, "trace", about=Aspect.TRACE),
            Check(self.stops_first, every, 2, "stop", about=Aspect.STOP, promise=ends),
        ]
        if limited:
            limit = tr(
                "A run that needs more than max_iter {steps} raises ArithmeticError, and one that "
                "needs fewer returns. The default is {default}.",
                steps=tr(self.counted) if self.counted else tr("steps"),
                default=self.max_iter,
            )
            checks += [Check(self.keeps_limit, limited, 2, "max_iter", None, Aspect.EDGE, limit)]
        return renamed(checks, names)

    # The promises

    def is_accurate(self, problem: Problem, run: Run) -> None:
        if self.accuracy:
            self.accuracy(problem, run)
            return
        size = self.sizes(problem, np.array([run.x]))[0]
        assert self.may_stop(problem, size), tr(
            "At x = {x}, {measure} is {size:.4g}, but eps is {eps:g}.",
            x=spell(run.x),
            measure=tr(self.stop),
            size=size,
            eps=problem.eps,
        )

    def gives_answer(self, problem: Problem, run: Run) -> None:
        """As `is_accurate`. If right steps lead to a wrong answer, only the stop is wrong."""
        x = run.x
        try:
            self.is_accurate(problem, run)
        except AssertionError as error:
            if self.obeys(run) and np.array_equal(x, self.course(run)[-1]):
                raise Broken(str(error), band=Band.DETAIL) from None
            raise

    def keeps_option(self, problem: Problem, run: Run) -> None:
        """Right steps to a right answer, on problems that exercise an option or a special case.

        A wrong first step there is no sign of another method, so the check's aspect sets its band.
        """
        try:
            self.follows_rule(problem, run)
        except Broken as error:
            error.band = error.band if error.band is Band.DETAIL else None
            raise
        self.gives_answer(problem, run)

    def lists_path(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, path), and path lists each iterate once, from x0 to x."""
        slack = self.tolerance(problem, self.listed(run))
        path = self._assert_true_list(run, "path", slack)
        if not abs(path[-1] - run.x).max() <= slack:
            end, x = spell(path[-1], 17), spell(run.x, 17)
            message = tr("The path ends at {end}, but x is {x}.", end=end, x=x)
            raise Broken(message, step=len(path) - 1)
        if not self.may_repeat and repeated(path).any():
            # Far past the stop, rounding can leave a point in place. That is the stop's business.
            k = first(repeated(path) & ~(self.sizes(problem, path) < 1e-6 * problem.eps))
            if k is not None:
                message = tr("path[{k}] repeats the entry before it, {x}.", k=k, x=spell(path[k]))
                raise Broken(message, step=k)
        self._assert_complete(run, "path", slack)

    def stops_first(self, problem: Problem, run: Run) -> None:
        _ = run.x
        sizes, last = self.course_sizes(run), len(self.course(run)) - 1
        k = first(self.must_stop(problem, sizes))
        if k is not None and k < last:
            message = tr(
                "At path[{k}], {measure} is {size:.4g}, which is already below eps = {eps:g}, but "
                "the path goes on to path[{last}].",
                k=k,
                measure=tr(self.stop),
                size=sizes[k],
                eps=problem.eps,
                last=last,
            )
            raise Broken(message, step=k + 1)
        if not self.may_stop(problem, sizes[-1]):
            message = tr(
                "The path ends where {measure} is {size:.4g}, but eps is {eps:g}.",
                measure=tr(self.stop),
                size=sizes[-1],
                eps=problem.eps,
            )
            raise Broken(message, step=last)

    def keeps_limit(self, problem: Problem, run: Run) -> None:
        """A run that cannot meet the stop raises ArithmeticError, and returns no point.

        The problem has the fact `needs`, a count of steps, or else `why` it cannot be solved.
        """
        if why := self.why_hopeless(problem):
            assert_refuses(run, why)
            return
        assert not run.refused, tr(
            "{count}, but {error}", count=self._count(problem), error=run.transcript.trouble
        )
        self.is_accurate(problem, run)

    # Reading a run

    def limit(self, problem: Problem) -> int:
        return problem.get("max_iter", self.max_iter)

    def why_hopeless(self, problem: Problem) -> str | None:
        too_long = problem.get("needs", -math.inf) > self.limit(problem)
        return problem.get("why") or (self._count(problem) if too_long else None)

    def _count(self, problem: Problem) -> str:
        needs, limit = problem.get("needs"), self.limit(problem)
        if needs is None:
            return tr("A max_iter of {limit} is enough for this run", limit=limit)
        return tr("This run needs a max_iter of {needs}, and has {limit}", needs=needs, limit=limit)

    def sizes(self, problem: Problem, path: np.ndarray) -> np.ndarray:
        """What the stop compares with eps, at each entry."""
        if self.measure:
            return self.measure(problem, path)
        found = values(getattr(problem, self.visits or ""), path)
        return abs(found) if found.ndim == 1 else norm(found)

    @cached_property
    def course_sizes(self) -> Callable[[Run], np.ndarray]:
        return once_per_run(lambda run: self.sizes(run.problem, self.course(run)))

    def may_stop(self, problem: Problem, size: Any) -> Any:
        return size <= problem.eps * (1 + self.tie)

    def must_stop(self, problem: Problem, size: Any) -> Any:
        return size < problem.eps * (1 - self.tie)

    def path(self, run: Run) -> np.ndarray:
        """The iterates, as far as the first at which the run must stop."""
        k = first(self.must_stop(run.problem, self.course_sizes(run)))
        return self.course(run)[: None if k is None else k + 1]

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The iterates that the calls show, with x0 or without. By default, every visit is one."""
        if not self.visits:
            return np.reshape(run.unfinished_trace, (-1, *np.shape(problem.x0)))
        return run.distinct(self.visits)[: steps_read(run)]

    def start(self, problem: Problem) -> np.ndarray:
        return np.asarray(problem.x0, float)

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return 64 * ULP * float(max(abs(entries[-1]).max(), abs(self.start(problem)).max()))

    def _candidates(self, run: Run) -> Iterator[np.ndarray]:
        """The list and then the visits, each with x added if it is new, and as it stands."""
        for path in self._sources(run):
            if run.has_answer:
                apart = abs(path[-2:] - run.x).reshape(len(path[-2:]), -1).max(axis=1)
                if apart.min() > self.tolerance(run.problem, path):
                    yield np.concatenate([path, [run.x]])
            yield path

    def _sources(self, run: Run) -> Iterator[np.ndarray]:
        if (listed := self._repaired_list(run)) is not None:
            yield listed
        path = np.concatenate([[self.start(run.problem)], self.implied(run.problem, run)])
        wild = first(~(abs(path.reshape(len(path), -1)) < 1e100).all(axis=1))
        yield without_repeats(path[: wild or None])

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        problem = run.problem
        sizes = self.sizes(problem, entries)
        k = first(self.must_stop(problem, sizes))
        path = entries if k is None else entries[: k + 1]  # steps past the stop are only noise
        # To end at a start that is near the stop is a fault of the stop.
        if not self.may_stop(problem, sizes[0] / 100) and not self.may_repeat:
            self._assert_moved(run, path)
        self.steps(problem, run, path)
        if self.visits:
            k = first(~was_called(run, self.visits, entries[:-1], self.tolerance(problem, path)))
            if k is not None:
                message = tr(
                    "{name} was never called at path[{k}] = {x}.",
                    name=self.visits,
                    k=k,
                    x=spell(entries[k]),
                )
                raise Broken(message, step=k + 1)
        if not self.may_stop(problem, sizes).any() and self._is_right_elsewhere(run, path):
            message = tr(
                "x is right, but the steps in the calls end at {end}.", end=spell(path[-1])
            )
            raise Broken(message, band=Band.OTHER)

    def _is_right_elsewhere(self, run: Run, path: np.ndarray) -> bool:
        with suppress(AssertionError):
            self.is_accurate(run.problem, run)
            return bool(abs(path[-1] - run.x).max() > self.tolerance(run.problem, path))
        return False

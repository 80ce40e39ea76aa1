"""What a method with no stop promises: a given number of steps, its path and its answer."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optlabs.authoring.methods.method import Method, Names, renamed
from optlabs.authoring.points import first, spell, values
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Broken, NoAnswer, Run
from optlabs.core.model.tasks import Cases, Check, sentence
from optlabs.core.translation import tr

ROUNDING = 1e-10  # of the largest coordinate, or of the largest value of a function


@dataclass(frozen=True, eq=False)
class FixedSteps(Method):
    """A method that returns (x, path), and adds as many entries to x0 as the argument `count` says.

    `implied(run)` gives the entries that the calls show, x0 first. x is the last of them, or else
    the one at which the callable named by `lowest` is least. At a point where
    `is_final(problem, point)` holds, the method stands still, and the path may end or repeat it.
    """

    implied: Callable[[Run], np.ndarray]
    count: str = "n_steps"
    lowest: str = ""
    is_final: Callable[[Problem, np.ndarray], bool] = lambda _problem, _point: False

    def checks(
        self,
        textbook: Cases,
        runs: Sequence[Cases],
        edges: Sequence[Cases] = (),
        names: Names | None = None,
    ) -> list[Check]:
        """The standard checks, which weigh 14 together. On `edges`, they judge only the list and
        the count. Judge the steps there with `keeps_option`."""
        every, rule = [textbook, *runs], sentence(self.steps)
        answer = tr("x is the point that the last step reaches.")
        if self.lowest:
            answer = tr("x is the entry of the path with the least {f}.", f=self.lowest)
        count = tr("The method runs for exactly as long as {count} says.", count=self.count)
        both = f"{tr(rule)} {answer}"
        checks = [
            Check(self.keeps_option, textbook, 2, "textbook", about=Aspect.ANSWER, promise=both),
            Check(self.follows_rule, every, 5, self.steps.__name__, None, Aspect.METHOD, rule),
            Check(self.is_accurate, every, 3, "answer", about=Aspect.ANSWER, promise=answer),
            Check(self.lists_path, [*every, *edges], 2, "trace", about=Aspect.TRACE),
            Check(self.runs_to_the_end, [*every, *edges], 2, self.count, None, Aspect.STOP, count),
        ]
        return renamed(checks, names)

    # The promises. After a wrong step, the calls no longer say what the list should be.

    def is_accurate(self, problem: Problem, run: Run) -> None:
        x, entries = run.x, self._believed(run)
        if self.lowest:
            self._assert_lowest(problem, x, entries)
        elif not abs(x - entries[-1]).max() <= self.tolerance(problem, entries):
            fields = {"x": spell(x), "end": spell(entries[-1])}
            raise Broken(tr("x is {x}, but the last step reaches {end}.", **fields))

    def lists_path(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, path). path holds x0, and then one entry for each step, or for
        each epoch if the method has epochs."""
        entries = self._believed(run)
        slack = self.tolerance(problem, entries)
        path = self._assert_true_list(run, "path", slack)
        both = min(len(path), len(entries))
        k = first(~(abs(path[:both] - entries[:both]).reshape(both, -1).max(axis=1) <= slack))
        if k is not None:
            fields = {"k": k, "found": spell(path[k]), "expected": spell(entries[k])}
            message = tr("path[{k}] is {found}, but the calls show {expected}.", **fields)
            raise Broken(message, step=k, expected=entries[k])
        length = len(entries) if self.obeys(run) else problem.get(self.count) + 1
        stays = len(path) >= len(entries) and (path[both - 1 :] == path[-1]).all()
        if len(path) != length and not (stays and self.is_final(problem, path[-1])):
            message = tr("path has length {found}, not {length}.", found=len(path), length=length)
            expected = entries[both] if both < len(entries) else None
            raise Broken(message, step=both, expected=expected)

    def runs_to_the_end(self, problem: Problem, run: Run) -> None:
        _ = run.x
        course, wanted = self.course(run), problem.get(self.count)
        made = len(course) - 1
        may_end = made == wanted or (made < wanted and self.is_final(problem, course[-1]))
        assert may_end or not self.obeys(run), tr(
            "{count} is {wanted}, but the calls show {made}.",
            count=self.count,
            wanted=wanted,
            made=made,
        )

    def keeps_option(self, problem: Problem, run: Run) -> None:
        """Right steps to a right answer. A wrong first step is no sign of another method here."""
        try:
            self.follows_rule(problem, run)
        except Broken as error:
            error.band = None
            raise
        self.is_accurate(problem, run)

    def _assert_lowest(self, problem: Problem, x: np.ndarray, entries: np.ndarray) -> None:
        heights = values(problem.get(self.lowest), entries)
        k = int(heights.argmin())
        is_lowest = heights <= heights[k] + ROUNDING * (1 + abs(heights[k]))
        is_x = abs(entries - x).reshape(len(entries), -1).max(axis=1) <= self.tolerance(problem, x)
        if not (is_lowest & is_x).any():
            message = tr(
                "x is {x}, where {f} is {found:.6g}. The best iterate is path[{k}] = {best}, where "
                "{f} is {least:.6g}.",
                x=spell(x),
                f=self.lowest,
                found=problem.get(self.lowest)(x),
                k=k,
                best=spell(entries[k]),
                least=heights[k],
            )
            raise Broken(message)

    # Reading a run

    def start(self, problem: Problem) -> np.ndarray:
        return np.asarray(problem.x0, float)

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return ROUNDING * float(max(abs(entries).max(), abs(self.start(problem)).max()))

    def _believed(self, run: Run) -> np.ndarray:
        try:
            return self.course(run) if self.obeys(run) else self.listed(run)
        except NoAnswer:
            return self.course(run)

    def _candidates(self, run: Run) -> Iterator[np.ndarray]:
        yield self.implied(run)

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        problem = run.problem
        self.steps(problem, run, entries)
        if len(entries) == 1 and problem.get(self.count) and not self.is_final(problem, entries[0]):
            message = tr(
                "The function returned x = {x}, but its calls show no step.", x=spell(run.x)
            )
            raise Broken(message, band=Band.OTHER)

"""What every bracketing method promises: brackets that nest, hold the minimizer and are true."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from optlabs.authoring.methods.method import Method, Names, renamed, repeated
from optlabs.authoring.points import ULP, first, spell, was_called
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Broken, NoAnswer, Run
from optlabs.core.model.shapes import NUMBER, traced, tuple_of
from optlabs.core.model.tasks import Cases, Check, Property, sentence
from optlabs.core.translation import tr

BRACKETS = traced(NUMBER, brackets=tuple_of(a=NUMBER, b=NUMBER))


@dataclass(frozen=True, eq=False)
class Bracketing(Method):
    """A method that returns (x, brackets), narrowing [a, b] about the fact `minimizer`.

    As it stands, it is a search by the values of `probes`. For any other, a subclass says which
    brackets the calls imply. A list that the calls confirm is what is judged, if it `is_finished`,
    or if at most `spare` of the points tried lie inside its last bracket.
    """

    accuracy: Property
    probes: str = "f"
    spare: int = 3

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """(a, b), and what is known to hold the minimizer as the calls come in, one row a cut."""
        f, brackets = getattr(problem, self.probes), [(problem.a, problem.b)]
        inner = [x for x in run.distinct(self.probes).tolist() if problem.a < x < problem.b]
        best = inner[0] if inner else problem.a
        for x in inner[1:]:
            low, high = brackets[-1]
            if low < x < high:
                best, worse = sorted((x, best), key=f)
                brackets.append((worse, high) if worse < best else (low, worse))
        return np.array(brackets, float)

    def checks(
        self, textbook: Cases, runs: Sequence[Cases], names: Names | None = None
    ) -> list[Check]:
        """The standard checks, which weigh 14 together."""
        every, rule = [textbook, *runs], self.steps
        checks = [
            Check(self.accuracy, textbook, 2, "textbook", about=Aspect.ANSWER),
            Check(self.accuracy, runs, 3, "accuracy", about=Aspect.ANSWER),
            Check(self.follows_rule, every, 5, rule.__name__, None, Aspect.METHOD, sentence(rule)),
            Check(self.holds_minimizer, every, 2, about=Aspect.RULE),
            Check(self.lists_brackets, every, 2, "trace", about=Aspect.TRACE),
        ]
        return renamed(checks, names)

    # The promises

    def is_accurate(self, problem: Problem, run: Run) -> None:
        self.accuracy(problem, run)

    def holds_minimizer(self, problem: Problem, run: Run) -> None:
        """Every bracket holds the minimizer, the last one too."""
        brackets = self.listed(run)
        k = first(~self.holds(problem, brackets))
        if k is not None:
            raise Broken(
                tr(
                    "brackets[{k}] = {bracket} does not hold the minimizer {x}.",
                    k=k,
                    bracket=spell(brackets[k]),
                    x=spell(problem.minimizer),
                ),
                step=k,
                band=Band.DETAIL if self._is_mislisted(run, brackets[: k + 1]) else None,
            )

    def lists_brackets(self, problem: Problem, run: Run) -> None:
        """The result is the pair (x, brackets). brackets is (a, b) and then one bracket per cut,
        each inside the one before and ending at points that were tried. The last holds x."""
        slack = self.tolerance(problem, self.listed(run))
        brackets = self._assert_true_list(run, "brackets", slack)
        repeats = repeated(brackets)
        if repeats.any() and (k := first(repeats & ~self.may_repeat(run, brackets))) is not None:
            raise Broken(tr("brackets[{k}] repeats the one before it.", k=k), step=k)
        if self.course(run) is not self._repaired_list(run):  # or else that is settled
            self._assert_borne_out(run, brackets)
        if not brackets[-1, 0] - slack <= run.x <= brackets[-1, 1] + slack:
            x, last = spell(run.x), spell(brackets[-1])
            message = tr("x = {x} lies outside the last bracket, {bracket}.", x=x, bracket=last)
            raise Broken(message, step=len(brackets) - 1)
        self._assert_complete(run, "brackets", slack)

    def _assert_borne_out(self, run: Run, brackets: np.ndarray) -> None:
        """Each bracket lies in the one before it, and ends at a, b or points that were tried."""
        problem, slack = run.problem, self.tolerance(run.problem, brackets)
        rows = brackets.tolist()  # on so few numbers, plain Python is faster than NumPy
        for step, (before, bracket) in enumerate(pairwise(rows), 1):
            if not (before[0] - bracket[0] <= slack and bracket[1] - before[1] <= slack):
                message = tr(
                    "brackets[{k}] = {bracket} does not lie in the one before it, {before}.",
                    k=step,
                    bracket=spell(bracket),
                    before=spell(before),
                )
                raise Broken(message, step=step)
        if {problem.a, problem.b, *run.calls(self.probes).tolist()}.issuperset(chain(*rows)):
            return  # usually the ends are exactly such points
        given = np.minimum(abs(brackets - problem.a), abs(brackets - problem.b)) <= slack
        k = first(~(given | was_called(run, self.probes, brackets, slack)))
        if k is not None:
            fields = {"k": k // 2, "x": spell(brackets.flat[k]), "name": self.probes}
            message = tr("brackets[{k}] ends at {x}, where {name} was never called.", **fields)
            raise Broken(message, step=k // 2)

    # Reading a run. A subclass may loosen the first four, and tighten the fifth.

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return 64 * ULP * max(abs(problem.a), abs(problem.b))

    def holds(self, problem: Problem, brackets: np.ndarray) -> np.ndarray:
        slack = self.tolerance(problem, brackets)
        return ((brackets - problem.minimizer) * (1, -1) <= slack).all(axis=1)

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        """For each bracket, whether it may equal the one before it."""
        return np.zeros(len(brackets), bool)

    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        """Whether the search is over with these brackets, so that any other call is a spare one."""
        return False

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        """Whether a list that ends where the calls do has the cuts that lead there."""
        return True

    def start(self, problem: Problem) -> np.ndarray:
        return np.array([problem.a, problem.b], float)

    def _candidates(self, run: Run) -> Iterator[np.ndarray]:
        listed = self._repaired_list(run)
        if listed is not None and self._stands_for_calls(run, listed):
            yield listed
        yield self.implied(run.problem, run)

    def _is_borne_out(self, run: Run, brackets: np.ndarray) -> bool:
        try:
            self._assert_borne_out(run, brackets)
        except Broken:
            return False
        return True

    def _is_mislisted(self, run: Run, brackets: np.ndarray) -> bool:
        """Whether these are no cuts at all, while the calls show cuts that are sound."""
        is_sound = self.obeys(run) and self.holds(run.problem, self.course(run)).all()
        are_cuts = self._is_borne_out(run, brackets) and brackets[-1, 0] <= brackets[-1, 1]
        return bool(is_sound and not are_cuts)

    def _stands_for_calls(self, run: Run, brackets: np.ndarray) -> bool:
        if not self._is_borne_out(run, brackets):
            return False
        (low, high), slack = brackets[-1].tolist(), self.tolerance(run.problem, brackets)
        if not low <= high + slack:
            return False
        if self.is_finished(run, brackets):
            return True
        tried = run.distinct(self.probes).tolist()
        inside = sorted(x for x in tried if low + slack < x < high - slack)
        # Probes that differ only by rounding are one point.
        gaps = sum(right - left > slack for left, right in pairwise(inside))
        return gaps < self.spare and bool(self.is_complete(run, brackets))

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        problem = run.problem
        if set(run.calls(self.probes).tolist()) <= {problem.a, problem.b}:
            try:  # only an end that is right, or a coarse eps, excuses that
                self.accuracy(problem, run)
            except NoAnswer:
                raise
            except AssertionError:
                message = tr("{name} was never called inside the interval.", name=self.probes)
                raise Broken(message, band=Band.NOTHING) from None
        self.steps(problem, run, entries)

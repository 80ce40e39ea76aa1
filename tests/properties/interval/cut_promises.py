"""The promises of dichotomy, golden section and Fibonacci search, which cut by two probes.

The docstring of a promise is the sentence that a student reads.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    NoAnswer,
    Problem,
    Run,
    first,
    once_per_run,
    spell,
    tr,
    was_called,
)

from . import theory
from .promises import ValueSearch, accuracy, assert_narrowed, missing_call, wrong_call
from .theory import RATIO, Bracket, Cuts, Plan, eps_wide, tolerance, tried


class TwoProbes(ValueSearch):
    """A search whose cuts are read from its calls of f, and not from its list.

    `plans` gives the ways in which a run may place its probes. `first_probes` is the method's
    promise about the first two.
    """

    def __init__(
        self,
        plans: Callable[[Problem, Run], list[Plan]],
        first_probes: Callable[[Problem, Run], None],
    ) -> None:
        # Near its end, dichotomy has two old probes by each end, besides the last pair and x.
        super().__init__(self.every_cut, accuracy, spare=7)
        self.plans, self.first_probes = plans, first_probes
        self.cuts = once_per_run(self._longest_cuts)

    def _longest_cuts(self, run: Run) -> Cuts:
        readings = (theory.cuts_by(plan, run) for plan in self.plans(run.problem, run))
        return max(readings, key=lambda cuts: len(cuts.probes))

    def every_cut(self, problem: Problem, run: Run, _listed: np.ndarray) -> None:
        """Every cut is made by two probes that are where the method puts them in its bracket."""
        self.first_probes(problem, run)
        brackets, _, expected = cuts = self.cuts(run)
        low, high = brackets[-1]
        is_done = eps_wide(problem, (low, high)) <= 2
        is_too_narrow = high - low < theory.NARROWEST * (problem.b - problem.a)
        if is_done or is_too_narrow or theory.ends_in_tie(problem, cuts):
            return
        if not (unused := self.unused(run)):
            assert_narrowed(problem, run, self.implied(problem, run))
            return
        if wrong := self.wrong_cut(run):  # it misplaces the later probes, so it is the one to show
            right = theory.cut(problem.f, wrong.before, wrong.probes)
            message = tr(
                "Step {k} has the probes {probes}, so it should keep {expected}. It kept {found}.",
                k=wrong.step,
                probes=spell(wrong.probes),
                expected=spell(right),
                found=spell(wrong.after),
            )
            raise Broken(message, wrong.step, band=Band.SLIP, expected=right)
        step, bracket = len(brackets), spell((low, high))
        if not expected:
            rule = tr("The method has no cut left to make in {bracket}.", bracket=bracket)
            raise wrong_call(run, unused[0], rule, step)
        rule = tr(
            "Step {k} starts from the bracket {bracket}, so its probes should be at {probes}.",
            k=step,
            bracket=bracket,
            probes=spell(expected),
        )
        missing = max(expected, key=lambda x: np.abs(run.calls("f") - x).min())
        raise wrong_call(run, unused[0], rule, step, expected=missing)

    def wrong_cut(self, run: Run) -> theory.Cut | None:
        """The first bracket that does not follow from its probes, in the list if there is one."""
        (brackets, pairs, _), f = self.cuts(run), run.problem.f
        with suppress(NoAnswer):
            brackets = run.trace
        if not pairs and len(calls := run.calls("f")[:2]):  # the first probes are wrong too
            pairs = [(calls.min(), calls.max())]
        for k, (before, probes, after) in enumerate(zip(brackets, pairs, brackets[1:]), 1):
            if not before[0] < probes[0] < probes[1] < before[1]:
                break
            miss = np.abs(np.subtract(after, theory.cut(f, before, probes))).max()
            if f(probes[0]) != f(probes[1]) and miss > 100 * tolerance(run.problem):
                return theory.Cut(k, before, probes, after)
        return None

    def stop(self, problem: Problem, run: Run) -> None:
        """The search goes on until its bracket is at most 2 * eps wide."""
        _ = run.x  # a run without an answer has not stopped
        brackets = self.course(run)
        width = eps_wide(problem, brackets[-1])
        if width > 2:
            message = tr(
                "The last bracket that follows from your probes, {bracket}, is {ratio:.3g} times "
                "eps wide.",
                bracket=spell(brackets[-1]),
                ratio=width,
            )
            step = len(brackets) - 1
            with suppress(NoAnswer):  # the list may repeat brackets, or go on without right probes
                misses = np.abs(np.reshape(run.trace, (-1, 2)) - brackets[-1]).max(axis=1)
                step = max(np.flatnonzero(misses <= tolerance(problem)).tolist(), default=step)
            raise Broken(message, step=step)

    def unused(self, run: Run) -> list[float]:
        """The points that made no cut, unless they are so few that a right run may have them."""
        _, probes, expected = self.cuts(run)
        used = sorted(probe for pair in probes for probe in pair)
        slack = 100 * tolerance(run.problem)
        rest = [x for x in tried(run) if not abs(theory.nearest(used, x) - x) <= slack]
        # One call may be at the answer. A last cut that is left open may take two more.
        return rest if len(rest) > (1 if expected else 3) else []

    def obeys(self, run: Run) -> bool:
        """For the hints: whether every cut is right, however early the run stopped."""
        problem = run.problem
        is_coarse = eps_wide(problem, (problem.a, problem.b)) <= 12 and not tried(run)
        has_begun = bool(self.cuts(run).probes) or is_coarse
        return (has_begun or super().obeys(run)) and not self.unused(run)

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The brackets that follow from the probes that were called."""
        brackets, _, expected = cuts = self.cuts(run)
        if not expected or theory.ends_in_tie(problem, cuts):  # the values tell the rest
            low, high = brackets[-1]
            known = super().implied(problem, run).tolist()
            brackets = brackets + [(p, q) for p, q in known if low <= p < q <= high][-1:]
        elif len(brackets) > 1 and _returns_centre(run, brackets[-2]):
            brackets = brackets[:-1]  # the last probe was not used
        return np.array(list(dict.fromkeys(brackets)))

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        """Whether the list has each cut that the probes show, as far as the run used them."""
        shown, slack = self.cuts(run).brackets, tolerance(run.problem)
        is_narrow = eps_wide(run.problem, brackets[-1]) <= 2
        count = len(shown) - 1  # the last probe may go unused
        if is_narrow and _returns_centre(run, brackets[-1]):
            # Spare calls after the stop may happen to stand where more probes would.
            count = min(count, len(brackets))
        elif len(brackets) == count and _returns_centre(run, shown[-1]):
            # x shows that the last probe made a cut, unless x is itself a point that was tried.
            count += not (is_narrow and was_called(run, "f", run.x, slack))
        if len(brackets) < count:
            return False
        return bool(np.all(abs(brackets[:count] - np.array(shown)[:count]) <= slack))


def _returns_centre(run: Run, bracket: Bracket) -> bool:
    return run.has_answer and abs(run.x - sum(bracket) / 2) <= tolerance(run.problem)


# The first two probes


def _assert_probes(problem: Problem, run: Run, reach: float, slack: float) -> None:
    """Fail unless f was called at the distance `reach` from each end."""
    expected = np.array([problem.b - reach, problem.a + reach])
    missing = expected[~was_called(run, "f", expected, slack)]
    if len(missing) and eps_wide(problem, (problem.a, problem.b)) > 2:
        rule = tr("The first two probes should be at {probes}.", probes=spell(expected))
        wrong = [x for x in tried(run) if not abs(expected - x).min() <= slack]
        if not wrong:
            raise missing_call(run, rule, 1, Band.OTHER)
        nearest = missing[abs(missing - wrong[0]).argmin()]
        raise wrong_call(run, wrong[0], rule, 1, band=Band.OTHER, expected=nearest)


def probes_delta_apart(problem: Problem, run: Run) -> None:
    """The first two probes are delta apart, and symmetric about the centre."""
    reach = (problem.b - problem.a + problem.delta) / 2
    _assert_probes(problem, run, reach, 1e-6 * problem.delta + tolerance(problem))


def golden_ratio(problem: Problem, run: Run) -> None:
    """The first probes divide the interval in the ratio (sqrt(5) - 1)/2, at full precision."""
    width = problem.b - problem.a
    _assert_probes(problem, run, RATIO * width, 1e-9 * width)


def fibonacci_ratios(problem: Problem, run: Run) -> None:
    """The first probes are at the fractions F(n)/F(n+2) and F(n+1)/F(n+2) of the interval, for an
    n that follows from eps. The later ones are not those of golden section."""
    if problem.b - problem.a <= 4 * problem.eps:
        return  # n = 1 may do, whose probes coincide
    if not (counts := theory.fitting_counts(run)):
        rule = tr("The first two probes should be at F(n)/F(n+2) and F(n+1)/F(n+2).")
        if len(tried(run)) < 2:
            raise missing_call(run, rule, 1, Band.OTHER)
        shares = (np.array(tried(run)[:2]) - problem.a) / (problem.b - problem.a)
        found = tr("They are at the fractions {shares} of the interval.", shares=spell(shares))
        call = "f", first(run.calls("f") == tried(run)[0]) or 0
        raise Broken(f"{rule} {found}", 1, call, Band.OTHER)
    # Up to n = 14 each share is over 1e-7 from the golden one.
    widths = np.diff(FIBONACCI.cuts(run).brackets).ravel()
    k = first(abs(widths[1:] / widths[:-1] - RATIO) < 1e-10)
    if k is not None and counts[-1] <= 14:
        message = tr("Step {k} keeps the same fraction as golden section does.", k=k + 1)
        raise Broken(message, step=k + 1, band=Band.OTHER)


DICHOTOMY = TwoProbes(theory.dichotomy_plans, probes_delta_apart)
GOLDEN = TwoProbes(theory.golden_plans, golden_ratio)
FIBONACCI = TwoProbes(theory.fibonacci_plans, fibonacci_ratios)

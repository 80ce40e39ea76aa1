"""The promises of the interval lab. A docstring here is the sentence that a student reads."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Bracketing,
    Broken,
    NoAnswer,
    Outcome,
    Problem,
    Run,
    assert_budget,
    assert_inside,
    first,
    once_per_run,
    spell,
    tr,
    trn,
    was_called,
)

from . import theory
from .theory import RATIO, Cuts, Plan, eps_wide, golden_budget, tolerance, tried

# The cost


def grid_budget(problem: Problem, run: Run) -> None:
    """f is called at most ceil(W/eps) + 3 times, where W = b - a."""
    assert_budget(run, "f", math.ceil((problem.b - problem.a) / problem.eps + 1e-9) + 3)


def walk_budget(problem: Problem, run: Run) -> None:
    """f is called at no more than log2(d/delta + 1) + 7 different points, where d is the distance
    from x0 to the minimizer."""
    distance = abs(problem.minimizer - problem.x0)
    assert_budget(run, "f", math.log2(distance / problem.delta + 1) + 7 + 1e-9, distinct=True)


def dichotomy_budget(problem: Problem, run: Run) -> None:
    """f is called at most 2 * ceil(log2((W - delta)/(eps - delta))) + 3 times, where W = b - a."""
    halvings = math.log2((problem.b - problem.a - problem.delta) / (problem.eps - problem.delta))
    assert_budget(run, "f", 2 * math.ceil(max(0, halvings + 1e-9)) + 3)


def one_call_per_cut(problem: Problem, run: Run) -> None:
    """A cut costs one new call, so f is called at most ceil(log(W/eps) / log(1.618)) + 4 times."""
    assert_budget(run, "f", golden_budget(problem))


def fibonacci_budget(problem: Problem, run: Run) -> None:
    """A cut costs one new call, so f is called at most N + 3 times, where N is the least integer
    with F(N+2) > 2W/eps."""
    assert_budget(run, "f", theory.fibonacci_n(problem) + 3)


def one_call_per_vertex(problem: Problem, run: Run) -> None:
    """f is called 3 times at the start, once for each vertex, and at most 2 more times."""
    # Rounding may separate a vertex from the middle point that it repeats, which costs a call.
    expected = theory.expected_vertices(problem, 0.9 * problem.eps)
    assert_budget(run, "f", 3 + len(expected) + (expected[-1].moved == 0) + 2)


def _starts_with_tie(problem: Problem, run: Run) -> bool:
    """The course notes fit a parabola only to three different values. On a symmetric f, an early
    tie recurs after every third golden step, so a right search may never get to its parabolas."""
    values = [problem.f(x) for x in run.distinct("f")[:3]]
    return len(set(values)) < len(values)


def parabola_budget(problem: Problem, run: Run) -> None:
    """On a parabola whose minimizer is not near an end, f is called at most 12 times."""
    if not _starts_with_tie(problem, run):
        assert_budget(run, "f", 12)


def smooth_budget(problem: Problem, run: Run) -> None:
    """On a smooth f with a small eps, the calls are at most 2/3 of those allowed for golden
    section."""
    if not _starts_with_tie(problem, run):
        assert_budget(run, "f", math.ceil(2 * golden_budget(problem) / 3))


def guarded_budget(problem: Problem, run: Run) -> None:
    """On any unimodal f, the calls are at most 3 times those allowed for golden section."""
    assert_budget(run, "f", 3 * golden_budget(problem))


# The answer and the brackets


def _assert_near(problem: Problem, x: float, reach: float) -> None:
    miss = abs(x - problem.minimizer)
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    assert miss <= reach * (1 + 1e-6) + tolerance(problem), tr(
        "x = {x}, but the minimizer is {minimizer}. The distance is {ratio:.3g} times eps.",
        x=spell(x),
        minimizer=spell(problem.minimizer),
        ratio=miss / problem.eps,
    )


def accuracy(problem: Problem, run: Run) -> None:
    """x is within eps of the minimizer."""
    _assert_near(problem, run.x, problem.eps)


def brent_accuracy(problem: Problem, run: Run) -> None:
    """x is within 2 * eps of the minimizer."""
    # The classic code adds sqrt(machine epsilon) * abs(x) to its tolerance.
    _assert_near(problem, run.x, 2 * (problem.eps + 1.5e-8 * abs(problem.minimizer)))


def stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    # A grid may add up one rounding per point.
    assert_inside(run, "f", tolerance(problem) * (1 + len(run.calls("f")) / 100))


class ValueSearch(Bracketing):
    """A search by values. `Bracketing.holds_minimizer` is its promise on every bracket."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return tolerance(problem)

    def holds(self, problem: Problem, brackets: np.ndarray) -> np.ndarray:
        return np.array([theory.holds(problem, *bracket) for bracket in brackets.tolist()])


def _wrong_call(run: Run, x: float, rule: str, step: int, **details: Any) -> Broken:
    """`rule` is a sentence on where the call at x should have been."""
    k = first(run.calls("f") == x) or 0
    found = tr("Instead, call {k} of f is at {x}.", k=k + 1, x=spell(x))
    return Broken(f"{rule} {found}", step, ("f", k), **details)


def _missing_call(run: Run, rule: str, step: int, band: Band | None) -> Broken:
    found = tr("The function returned x = {x} without calling f there.", x=spell(run.x))
    return Broken(f"{rule} {found}", step, band=band)


def _assert_searched(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Fail if the run ended while its calls left most of the interval open."""
    low, high = brackets[-1]
    if high - low > max((problem.b - problem.a) / 4, 10 * problem.eps):
        if len(brackets) > 1 and run.transcript.outcome is not Outcome.RETURNED:
            return  # it was cut short, and that is what the student is told
        message = tr(
            "The function returned x = {x} when its calls had only narrowed the search to {last}.",
            x=spell(run.x),
            last=spell((low, high)),
        )
        raise Broken(message, step=len(brackets), band=Band.OTHER)


# Grid search and finding a bracket


def _on_some_grid(run: Run, promise: Callable[[Problem, Run, np.ndarray], None]) -> None:
    """The promise must hold of all the points, or else of a grid among them."""
    try:
        promise(run.problem, run, theory.grid_points(run))
    except AssertionError:
        for grid in theory.grids(run):
            with suppress(AssertionError):
                return promise(run.problem, run, grid)
        raise


def even_grid(_problem: Problem, run: Run) -> None:
    """The points at which f is called form a uniform grid."""
    _on_some_grid(run, _assert_even)


def fine_grid(_problem: Problem, run: Run) -> None:
    """The step of the grid is at most eps, and x is the best of its points."""
    _on_some_grid(run, _assert_fine)


def _assert_even(problem: Problem, run: Run, points: np.ndarray) -> None:
    steps, width = np.diff(points), problem.b - problem.a
    inner = steps[1:-1]  # the ends may have been added to the grid
    if len(inner) and np.ptp(inner) > 1e-8 * width:
        message = tr(
            "The distances between neighbouring points vary from {least:.6g} to {most:.6g}.",
            least=inner.min(),
            most=inner.max(),
        )
        raise Broken(message, band=Band.OTHER)
    # The scan may end once f rises, so a true grid can be as short as one step.
    is_fine = len(steps) and steps.min() <= 2.5 * problem.eps
    if len(inner) < 2 and not is_fine and width > 10 * problem.eps:
        message = trn(
            "The function returned x = {x} after {n} call of f.",
            "The function returned x = {x} after {n} calls of f.",
            len(run.calls("f")),
            x=spell(run.x),
        )
        raise Broken(message, band=Band.OTHER)


def _assert_fine(problem: Problem, run: Run, points: np.ndarray) -> None:
    gaps, width = abs(run.calls("f") - run.x), problem.b - problem.a
    if width <= 2 * problem.eps and not len(points):
        return  # a grid of one point needs no call
    assert (gaps <= 1e-9 * width).any(), tr("f was never called at x = {x}.", x=spell(run.x))
    # f is unimodal, so the best point is one of the two beside the minimizer.
    x, after = run.calls("f")[np.nanargmin(gaps)], int(points.searchsorted(problem.minimizer))
    best = min(points[max(0, after - 1) : after + 1], key=problem.f, default=x)
    own, lowest = problem.f(x), problem.f(best)
    # A grid that is picked out from spare calls is known only to 1e-8 of the width. That matters
    # where the minimizer lies halfway between two of its points.
    allowed = max(lowest, *(problem.f(best + side * 1e-8 * width) for side in (-1, 1)))
    assert own <= allowed + 1e-12 * abs(lowest), tr(
        "f(x) = {own}, but f({best}) = {lowest} is lower.",
        own=spell(own, 13),
        best=spell(best),
        lowest=spell(lowest, 13),
    )
    step = np.diff(points)[1:-1].max(initial=0)
    assert step <= problem.eps + 1e-8 * width, tr(
        "The step of the grid is {step:.6g}, which is larger than eps.", step=step
    )


def bracket_found(problem: Problem, run: Run) -> None:
    """a < b, and the minimizer lies between them."""
    (a, b), c = run.answer, problem.minimizer
    slack = 1e-12 * (abs(c) + abs(problem.x0))  # each step is rounded once
    assert a < b and a - slack <= c <= b + slack, tr(
        "The result is {result}, and the minimizer is {x}.", result=spell((a, b)), x=spell(c)
    )


def narrow_bracket(problem: Problem, run: Run) -> None:
    """(a, b) contains the minimizer and is at most 8 * (d + delta) wide, where d is the distance
    from x0 to the minimizer."""
    bracket_found(problem, run)
    (a, b), limit = run.answer, 8 * (abs(problem.minimizer - problem.x0) + problem.delta)
    assert b - a <= limit * (1 + 1e-9), tr(
        "The result {result} is wider than {limit:.6g}.", result=spell((a, b)), limit=limit
    )


def tight_bracket(problem: Problem, run: Run) -> None:
    """(a, b) is at most 8 * (d + delta) wide, where d is the distance from x0 to the minimizer, and
    f was called in it on both sides of the minimizer."""
    narrow_bracket(problem, run)
    (a, b), c = run.answer, problem.minimizer
    for low, high in ((a, c), (c, b)):
        assert was_called(run, "f", (low + high) / 2, (high - low) / 2 + 1e-9 * (b - a)), tr(
            "The result is {result}, but f was not called in {part}.",
            result=spell((a, b)),
            part=spell((low, high)),
        )


def doubling(problem: Problem, run: Run) -> None:
    """The search moves towards a distant minimizer with a step that doubles."""
    reached, c = theory.outward_distances(run), problem.minimizer
    if len(reached) < 4:
        is_guess = min(run.answer) <= c <= max(run.answer)
        message = trn(
            "The minimizer is {x}, but only {n} step went that way.",
            "The minimizer is {x}, but only {n} steps went that way.",
            len(reached) - 1,
            x=spell(c),
        )
        raise Broken(message, band=Band.OTHER if is_guess else None)
    # Right solutions differ in their first steps, so the last three are compared. Of the last seven
    # points, three may be spare calls.
    choices = np.array([*combinations(reached[-7:], 4)])
    steps, is_last = np.diff(choices), choices[:, -1] >= min(reached[-1], abs(c - problem.x0))
    assert (is_last & (abs(steps[:, 1:] / steps[:, :-1] - 2) < 0.1).all(axis=1)).any(), tr(
        "The last three steps have the lengths {steps}.", steps=spell(steps[-1], 6)
    )


# Searches that cut by two probes


class TwoProbes(ValueSearch):
    """`plans` gives the ways in which a run may place its probes. Only the calls are read."""

    def __init__(
        self,
        plans: Callable[[Problem, Run], list[Plan]],
        first_probes: Callable[[Problem, Run], None],
    ) -> None:
        # Near its end, dichotomy has two old probes by each end, besides the last pair and x.
        super().__init__(self.every_cut, accuracy, spare=7)
        self.plans, self.first_probes = plans, first_probes

    @cached_property
    def cuts(self) -> Callable[[Run], Cuts]:
        def longest(run: Run) -> Cuts:
            plans = self.plans(run.problem, run)
            readings = (theory.cuts_by(plan, run.problem, run) for plan in plans)
            return max(readings, key=lambda cuts: len(cuts.probes))

        return once_per_run(longest)

    def every_cut(self, problem: Problem, run: Run, _listed: np.ndarray) -> None:
        """Every cut is made by two probes that are where the method puts them in its bracket."""
        self.first_probes(problem, run)
        brackets, _, expected = cuts = self.cuts(run)
        width = brackets[-1][1] - brackets[-1][0]
        is_done = eps_wide(problem, brackets[-1]) <= 2
        is_unjudged = width < theory.NARROWEST * (problem.b - problem.a)
        if is_done or is_unjudged or theory.ends_in_tie(problem, cuts):
            return
        if unused := self.unused(run):
            self._assert_listed_cuts(problem, run)
            fields = {"k": len(brackets), "bracket": spell(brackets[-1])}
            if not expected:
                rule = tr("The method has no cut left to make in {bracket}.", **fields)
                raise _wrong_call(run, unused[0], rule, len(brackets))
            rule = tr(
                "Step {k} starts from the bracket {bracket}, so its probes should be at {probes}.",
                probes=spell(expected),
                **fields,
            )
            missing = max(expected, key=lambda x: np.abs(run.calls("f") - x).min())
            raise _wrong_call(run, unused[0], rule, len(brackets), expected=missing)
        _assert_searched(problem, run, self.implied(problem, run))

    def _assert_listed_cuts(self, problem: Problem, run: Run) -> None:
        """A wrong cut misplaces the later probes, so it is the one to show."""
        if wrong := self.wrong_cut(run):
            expected = theory.cut(problem.f, wrong.before, wrong.probes)
            message = tr(
                "Step {k} has the probes {probes}, so it should keep {expected}. It kept {found}.",
                k=wrong.step,
                probes=spell(wrong.probes),
                expected=spell(expected),
                found=spell(wrong.after),
            )
            raise Broken(message, wrong.step, band=Band.SLIP, expected=expected)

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
        _, brackets = run.x, self.course(run)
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
        brackets, _, expected = cuts = self.cuts(run)
        if not expected or theory.ends_in_tie(problem, cuts):  # the values tell the rest
            low, high = brackets[-1]
            known = super().implied(problem, run).tolist()
            brackets = brackets + [(p, q) for p, q in known if low <= p < q <= high][-1:]
        elif len(brackets) > 1 and self._answers_with_centre(run, brackets[-2]):
            brackets = brackets[:-1]  # the last probe was not used
        return np.array(list(dict.fromkeys(brackets)))

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        shown = self.cuts(run).brackets
        # The last probe may go unused, unless x shows that it made a cut.
        count = len(shown) - 1
        if len(brackets) == count and self._answers_with_centre(run, shown[-1]):
            is_wide = eps_wide(run.problem, brackets[-1]) > 2
            count += is_wide or not was_called(run, "f", run.x, tolerance(run.problem))
        # Spare calls after the stop may happen to stand where more probes would.
        if (
            self._answers_with_centre(run, brackets[-1])
            and eps_wide(run.problem, brackets[-1]) <= 2
        ):
            count = min(count, len(brackets))
        if len(brackets) < count:
            return False
        return bool(
            np.all(abs(brackets[:count] - np.array(shown)[:count]) <= tolerance(run.problem))
        )

    def _answers_with_centre(self, run: Run, bracket: theory.Bracket) -> bool:
        return run.has_answer and abs(run.x - sum(bracket) / 2) <= tolerance(run.problem)


def _assert_probes(problem: Problem, run: Run, reach: float, slack: float) -> None:
    expected = np.array([problem.b - reach, problem.a + reach])
    missing = expected[~was_called(run, "f", expected, slack)]
    if len(missing) and eps_wide(problem, (problem.a, problem.b)) > 2:
        rule = tr("The first two probes should be at {probes}.", probes=spell(expected))
        wrong = [x for x in tried(run) if not abs(expected - x).min() <= slack]
        if not wrong:
            raise _missing_call(run, rule, 1, Band.OTHER)
        nearest = missing[abs(missing - wrong[0]).argmin()]
        raise _wrong_call(run, wrong[0], rule, 1, band=Band.OTHER, expected=nearest)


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
            raise _missing_call(run, rule, 1, Band.OTHER)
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


# Searches by parabolas


class OneProbe(ValueSearch):
    """Each new point cuts against the best one, though a step may leave the bracket as it is."""

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        is_paid_for = len(brackets) <= len(run.calls("f"))
        return is_paid_for & ((np.arange(len(brackets)) > 1) | (len(brackets) == 2))

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        # A cut moves one end. If a step moves both, the points are counted: each one that is not
        # inside the last bracket made a cut, except for a, b and two more.
        if len(brackets) > 1 and (np.diff(brackets, axis=0) == 0).any(axis=1).all():
            return True
        (low, high), points = brackets[-1], run.distinct("f")
        return len(brackets) > len(points) - max(1, ((low < points) & (points < high)).sum()) - 4

    def unused(self, run: Run) -> list[float]:
        """The points that made no cut, unless they are so few that a right run may have them."""
        ends = {*self.course(run).flat, *self.listed(run).flat}
        rest = [x for x in tried(run) if x not in ends]
        return rest if len(rest) > 3 else []

    def idle_points(self, run: Run) -> int:
        """How many of the points tried, a last call at x aside, fell outside their bracket."""
        is_spare = run.has_answer and tried(run)[-1:] == [run.x]
        return max(0, len(tried(run)) - is_spare - len(self.implied(run.problem, run)))


class Parabolas(OneProbe):
    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        has_vertices = len(brackets) > theory.vertices_met(run.problem, run)
        return has_vertices and super().is_complete(run, brackets)

    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        return self.is_complete(run, brackets)  # the last bracket may well be wide

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: one vertex does not show the method."""
        return super().obeys(run) and len(theory.vertices_needed(run.problem)) > 1


class Brent(OneProbe):
    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        is_narrow = eps_wide(run.problem, brackets[-1]) <= 4
        return len(brackets) > 1 and is_narrow and self.is_complete(run, brackets)

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: a golden step was taken, and each point made a cut."""
        has_golden_step = bool(theory.golden_steps(run).any())
        return super().obeys(run) and has_golden_step and not self.idle_points(run)


def vertices(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """Each new point is the vertex of the parabola through the best point and its neighbours."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    later = [x for x in theory.new_points(problem, run)[k:] if not run.has_answer or x != run.x]
    if k < len(needed) and (later or not k):
        rule = tr("The vertex of parabola {k} is at {x}.", k=k + 1, x=spell(needed[k]))
        has_triple = was_called(run, "f", [problem.a, problem.b]).all()
        band = Band.SLIP if has_triple else Band.OTHER
        if not later:
            raise _missing_call(run, rule, 1, band)
        raise _wrong_call(run, later[0], rule, k + 1, band=band, expected=needed[k])


def vertices_settle(problem: Problem, run: Run) -> None:
    """The search ends as soon as two successive vertices are within eps of each other."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    if k < len(needed):
        rule = tr("The vertex of parabola {k} is at {x}.", k=k + 1, x=spell(needed[k]))
        raise _missing_call(run, rule, k + 1, None)
    cuts = len(set(run.trace)) - 1
    if cuts <= len(theory.expected_vertices(problem, 0.9 * problem.eps)):
        return
    # The run's own vertices are compared, so that the rounding of its formula does not matter.
    points = theory.new_points(problem, run)
    if points and needed:  # calls that come before the first vertex are spare
        points = points[points.index(theory.nearest(sorted(points), needed[0])) :]
    close = first(abs(np.diff(points)) < 0.9 * problem.eps)
    if close is not None and cuts > close + 2:
        message = tr(
            "Vertex {k} is within eps of the one before, but the search went on until step {last}.",
            k=close + 2,
            last=cuts,
        )
        raise Broken(message, step=close + 3)


def searches(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """The calls of f make the bracket narrower."""
    if len(run.distinct("f")) < 4:
        _assert_searched(problem, run, BRENT.implied(problem, run))


def golden_fallback(problem: Problem, run: Run) -> None:
    """Where a parabola does not help, golden section steps narrow the bracket."""
    is_near = was_called(run, "f", problem.minimizer, 10 * problem.eps)
    if not is_near and not theory.golden_steps(run).any():
        if len(run.distinct("f")) < 3:
            _ = run.x  # a crash this early says nothing of the method
        message = tr(
            "No call of f is a golden section step, and none is near the minimizer {x}.",
            x=spell(problem.minimizer),
        )
        raise Broken(message, band=Band.OTHER)


def parabolic_steps(problem: Problem, run: Run) -> None:
    """On a parabola, the vertex is among the first 12 points at which f is called."""
    # The least step may put the call beside the vertex, and x may lie midway between two calls.
    miss = min((abs(x - problem.minimizer) for x in tried(run)[:12]), default=math.inf)
    if not miss <= 4 * problem.eps:
        if len(tried(run)) < 12:
            _ = run.x  # a crash came first
        message = tr(
            "The vertex is {x}, but the first 12 points miss it by {miss:.3g} or more.",
            x=spell(problem.minimizer),
            miss=miss,
        )
        raise Broken(message)


def keeps_to_parabolas(problem: Problem, run: Run) -> None:
    """On a smooth f, parabolic steps go towards the vertex, and do most of the work."""
    if reversal := theory.scaled_step(run, -1):
        k, vertex = reversal
        message = tr(
            "The parabola through the three best points has its vertex at {vertex}. Call {k} of f "
            "is at {x}, equally far from the best point but on its other side.",
            vertex=spell(vertex),
            k=k + 1,
            x=spell(run.calls("f")[k]),
        )
        raise Broken(message, call=("f", k), expected=vertex)
    # A run within its budget has shown that, whatever its steps look like.
    is_slow = len(tried(run)) > 2 * golden_budget(problem) / 3 + 1
    if is_slow and theory.golden_steps(run).sum() > 9 and not _starts_with_tie(problem, run):
        message = tr("At least 10 of the first 12 points are golden section steps.")
        is_found = was_called(run, "f", problem.minimizer, 4 * problem.eps)
        raise Broken(message, band=Band.OTHER if is_found and BRENT.idle_points(run) else None)


PARABOLIC = Parabolas(vertices, accuracy)
BRENT = Brent(searches, brent_accuracy, spare=5)

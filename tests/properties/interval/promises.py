"""The promises of the interval lab. A docstring here is the sentence that a student reads."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from optlabs.authoring import (
    Band,
    Bracketing,
    Broken,
    Problem,
    Run,
    assert_budget,
    assert_inside,
    first,
    once_per_run,
    spell,
    was_called,
)

from . import theory
from .theory import RATIO, Cuts, Plan, blur, eps_wide, golden_budget, tried

# The cost


def grid_budget(problem: Problem, run: Run) -> None:
    """f is called at most ceil(W/eps) + 3 times, W being b - a."""
    assert_budget(run, "f", math.ceil((problem.b - problem.a) / problem.eps + 1e-9) + 3)


def walk_budget(problem: Problem, run: Run) -> None:
    """f is called at no more than log2(distance/delta + 1) + 7 points."""
    distance = abs(problem.minimizer - problem.x0)
    assert_budget(run, "f", math.log2(distance / problem.delta + 1) + 7 + 1e-9, distinct=True)


def dichotomy_budget(problem: Problem, run: Run) -> None:
    """f is called at most 2 * ceil(log2((W - delta)/(eps - delta))) + 3 times, W being b - a."""
    halvings = math.log2((problem.b - problem.a - problem.delta) / (problem.eps - problem.delta))
    assert_budget(run, "f", 2 * math.ceil(max(0, halvings + 1e-9)) + 3)


def one_call_per_cut(problem: Problem, run: Run) -> None:
    """A cut costs one new call: f is called at most ceil(log(W/eps) / log(1.618)) + 4 times."""
    assert_budget(run, "f", golden_budget(problem))


def fibonacci_budget(problem: Problem, run: Run) -> None:
    """A cut costs one new call: at most N + 3 in all, for the least N with F(N+2) > 2W/eps."""
    assert_budget(run, "f", theory.fibonacci_n(problem) + 3)


def one_call_per_vertex(problem: Problem, run: Run) -> None:
    """f is called 3 times to start, once per vertex up to the stop, and at most twice more."""
    # Rounding may part a vertex from the middle point that it repeats, which takes one more.
    due = theory.vertices_due(problem, 0.9 * problem.eps)
    assert_budget(run, "f", 3 + len(due) + (due[-1].moved == 0) + 2)


def parabola_budget(_problem: Problem, run: Run) -> None:
    """On a parabola with its minimum well inside, f is called at most 12 times."""
    assert_budget(run, "f", 12)


def smooth_budget(problem: Problem, run: Run) -> None:
    """On a smooth f and at a fine eps, the calls are at most 2/3 of golden section's budget."""
    assert_budget(run, "f", math.ceil(2 * golden_budget(problem) / 3))


def guarded_budget(problem: Problem, run: Run) -> None:
    """On any unimodal f, the calls are at most 3 times the budget of golden section."""
    assert_budget(run, "f", 3 * golden_budget(problem))


# The answer and the brackets


def _assert_near(problem: Problem, x: float, reach: float) -> None:
    miss = abs(x - problem.minimizer)
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    assert miss <= reach * (1 + 1e-6) + blur(problem), (
        f"x = {x:.10g}, but the minimizer is {problem.minimizer:.10g}: "
        f"that is {miss / problem.eps:.3g} times eps away."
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
    assert_inside(run, "f", blur(problem) * (1 + len(run.calls("f")) / 100))


class Search(Bracketing):
    """A search by values. `Bracketing.holds_minimizer` is its promise on every bracket."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return blur(problem)

    def holds(self, problem: Problem, brackets: np.ndarray) -> np.ndarray:
        return np.array([theory.holds(problem, *bracket) for bracket in brackets.tolist()])


def _call_at(run: Run, points: list[float]) -> tuple[str, int] | None:
    """The call at the first of the points, for the feedback to mark."""
    k = first(run.calls("f") == points[0]) if points else None
    return None if k is None else ("f", k)


def _assert_searched(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Fail if the run ended while its calls left most of the interval open."""
    low, high = brackets[-1]
    if high - low > max((problem.b - problem.a) / 4, 10 * problem.eps):
        if len(brackets) > 1 and run.transcript.trouble:
            return  # a crash cut it short, and is told as such
        message = f"The calls still left {spell((low, high))} when x = {spell(run.x)} came back."
        raise Broken(message, step=len(brackets), band=Band.OTHER)


# Grid search and the walk


def _spare_aside(run: Run, promise: Callable[[Problem, Run, np.ndarray], None]) -> None:
    """The promise must hold of the calls, less up to three spare ones at the start or the end."""
    calls = run.calls("f")
    for spare in range(min(4, len(calls))):
        for before in range(spare + 1):
            with suppress(AssertionError):
                return promise(run.problem, run, calls[before:][: len(calls) - spare])
    return promise(run.problem, run, calls)


def even_grid(_problem: Problem, run: Run) -> None:
    """The points tried form an even grid."""
    _spare_aside(run, _assert_even)


def fine_grid(_problem: Problem, run: Run) -> None:
    """The grid's step is at most eps, and x is the best of its points."""
    _spare_aside(run, _assert_fine)


def _assert_even(problem: Problem, run: Run, calls: np.ndarray) -> None:
    steps, width = np.diff(np.sort(calls)), problem.b - problem.a
    steps = steps[steps > 1e-9 * width]
    inner = steps[1:-1]  # the ends may have been added to the grid
    if len(inner) and np.ptp(inner) > 1e-8 * width:
        message = f"The steps between the points run from {inner.min():.6g} to {inner.max():.6g}."
        raise Broken(message, band=Band.OTHER)
    # The scan may end once f rises, so a true grid can be as short as one step.
    is_fine = len(steps) and steps.min() <= 2.5 * problem.eps
    if len(inner) < 2 and not is_fine and width > 10 * problem.eps:
        message = f"x = {spell(run.x)} came back after {len(run.calls('f'))} calls of f."
        raise Broken(message, band=Band.OTHER)


def _assert_fine(problem: Problem, run: Run, calls: np.ndarray) -> None:
    x, points, width = run.x, np.sort(calls), problem.b - problem.a
    if width <= 2 * problem.eps and not len(points):
        return  # a grid of one point needs no call
    gaps = np.abs(points - x)
    assert (gaps <= 1e-9 * width).any(), f"f was never called at x = {x:.10g}."
    # f is unimodal, so the best point is one of the two beside the minimizer.
    after = int(points.searchsorted(problem.minimizer))
    best = min(points[max(0, after - 1) : after + 1], key=problem.f)
    own, lowest = problem.f(points[gaps.argmin()]), problem.f(best)
    assert own <= lowest + 1e-12 * abs(lowest), (
        f"f(x) = {own:.10g}, but f({best:.10g}) = {lowest:.10g} is lower."
    )
    steps = np.diff(points)
    step = steps[steps > 1e-9 * width][1:-1].max(initial=0)
    assert step <= problem.eps + 1e-8 * width, f"The step is {step:.6g}, over eps."


def bracket_found(problem: Problem, run: Run) -> None:
    """a < b, and the minimizer lies between them."""
    (a, b), c = run.answer, problem.minimizer
    assert a < b, f"The result is {spell((a, b))}."
    slack = 1e-12 * (abs(c) + abs(problem.x0))  # the walk rounds once per step
    assert a - slack <= c <= b + slack, f"The result is {spell((a, b))}, the minimizer {c:.10g}."


def narrow_bracket(problem: Problem, run: Run) -> None:
    """a < b holds the minimizer, and b - a is at most 8 * (distance + delta), the distance being
    from x0 to the minimizer."""
    bracket_found(problem, run)
    (a, b), limit = run.answer, 8 * (abs(problem.minimizer - problem.x0) + problem.delta)
    assert b - a <= limit * (1 + 1e-9), f"{spell((a, b))} is wider than {limit:.6g}."


def tight_bracket(problem: Problem, run: Run) -> None:
    """The bracket is no wider than 8 * (distance + delta), and f was called in it on both sides of
    the minimizer."""
    narrow_bracket(problem, run)
    (a, b), c = run.answer, problem.minimizer
    for low, high in ((a, c), (c, b)):
        assert was_called(run, "f", (low + high) / 2, (high - low) / 2 + 1e-9 * (b - a)), (
            f"The result is {spell((a, b))}, but f was not called in {spell((low, high))}."
        )


def doubling(_problem: Problem, run: Run) -> None:
    """The walk heads for a distant minimizer with a step that doubles."""
    _spare_aside(run, _assert_doubles)


def _assert_doubles(problem: Problem, run: Run, calls: np.ndarray) -> None:
    steps = theory.outward_steps(problem, calls)
    # No call is spare that the walk needed to reach the minimizer.
    assert len(calls) == len(run.calls("f")) or steps.sum() >= abs(problem.minimizer - problem.x0)
    if len(steps) < 3:
        is_guess = min(run.answer) <= problem.minimizer <= max(run.answer)
        message = f"The minimizer is {spell(problem.minimizer)}; {len(steps)} steps went that way."
        raise Broken(message, band=Band.OTHER if is_guess else None)
    # Right walks differ in their first steps, so the last two are compared.
    assert abs(steps[-1] / steps[-2] - 2) < 0.1, (
        f"A step of {steps[-2]:.6g} was followed by one of {steps[-1]:.6g}."
    )


# Searches that cut by two probes


class TwoProbes(Search):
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
        """Every cut is made by two probes that stand where the method puts them in its bracket."""
        self.first_probes(problem, run)
        brackets, _, due = cuts = self.cuts(run)
        width = brackets[-1][1] - brackets[-1][0]
        is_done = eps_wide(problem, brackets[-1]) <= 2
        is_unjudged = width < theory.NARROWEST * (problem.b - problem.a)
        if is_done or is_unjudged or theory.ends_in_tie(problem, cuts):
            return
        if strays := self._strays(run):
            rule = f"the probes belong at {spell(due)}" if due else "the method has no cut left"
            message = f"In {spell(brackets[-1])} {rule}, but f was called at {spell(strays[0])}."
            raise Broken(message, len(brackets), _call_at(run, strays))
        _assert_searched(problem, run, self.implied(problem, run))

    def stop(self, problem: Problem, run: Run) -> None:
        """The search goes on until its bracket is at most 2 * eps wide."""
        _, brackets = run.x, self.course(run)
        width = eps_wide(problem, brackets[-1])
        if width > 2:
            message = f"The last bracket, {spell(brackets[-1])}, is {width:.3g} times eps wide."
            raise Broken(message, step=len(brackets) - 1)

    def _strays(self, run: Run) -> list[float]:
        """The points that made no cut, if they are too many to be the spare calls."""
        _, probes, due = self.cuts(run)
        used = sorted(probe for pair in probes for probe in pair)
        slack = 100 * blur(run.problem)
        strays = [x for x in tried(run) if not abs(theory.nearest(used, x) - x) <= slack]
        # One call may be at the answer. A last cut that is left open may take two more.
        return strays if len(strays) > (1 if due else 3) else []

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: to the very end."""
        return super().obeys(run) and not self._strays(run)

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        brackets, _, due = cuts = self.cuts(run)
        if not due or theory.ends_in_tie(problem, cuts):  # the values tell the rest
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
            count += is_wide or not was_called(run, "f", run.x, blur(run.problem))
        # Spare calls after the stop may happen to stand where more probes would.
        if (
            self._answers_with_centre(run, brackets[-1])
            and eps_wide(run.problem, brackets[-1]) <= 2
        ):
            count = min(count, len(brackets))
        if len(brackets) < count:
            return False
        return bool(np.all(abs(brackets[:count] - np.array(shown)[:count]) <= blur(run.problem)))

    def _answers_with_centre(self, run: Run, bracket: theory.Bracket) -> bool:
        return run.has_answer and abs(run.x - sum(bracket) / 2) <= blur(run.problem)


def _assert_probes(problem: Problem, run: Run, reach: float, slack: float) -> None:
    due = problem.b - reach, problem.a + reach
    if eps_wide(problem, (problem.a, problem.b)) > 2 and not was_called(run, "f", due, slack).all():
        raise _other_probes(run, f"The first probes belong at {spell(due)}")


def _other_probes(run: Run, rule: str) -> Broken:
    points = tried(run)[:2]
    found = f"they are {spell(points)}" if len(points) == 2 else f"x = {spell(run.x)} came first"
    return Broken(f"{rule}, but {found}.", 1, _call_at(run, points), Band.OTHER)


def probes_delta_apart(problem: Problem, run: Run) -> None:
    """The first two probes stand delta apart about the centre."""
    reach = (problem.b - problem.a + problem.delta) / 2
    _assert_probes(problem, run, reach, 1e-6 * problem.delta + blur(problem))


def golden_ratio(problem: Problem, run: Run) -> None:
    """The first probes divide the interval in the ratio (sqrt(5) - 1)/2, at full precision."""
    width = problem.b - problem.a
    _assert_probes(problem, run, RATIO * width, 1e-9 * width)


def fibonacci_ratios(problem: Problem, run: Run) -> None:
    """The first probes stand at F(n)/F(n+2) and F(n+1)/F(n+2), for an n that suits eps, and the
    later ones are not the golden points."""
    if problem.b - problem.a <= 4 * problem.eps:
        return  # n = 1 may do, whose probes coincide
    if not (counts := theory.fitting_counts(run)):
        raise _other_probes(run, "The first probes belong at F(n)/F(n+2) and F(n+1)/F(n+2)")
    # Up to n = 14 each share is over 1e-7 from the golden one.
    widths = np.diff(FIBONACCI.cuts(run).brackets).ravel()
    k = first(abs(widths[1:] / widths[:-1] - RATIO) < 1e-10)
    if k is not None and counts[-1] <= 14:
        raise Broken(f"Cut {k + 1} keeps the golden share.", step=k + 1, band=Band.OTHER)


DICHOTOMY = TwoProbes(theory.dichotomy_plans, probes_delta_apart)
GOLDEN = TwoProbes(theory.golden_plans, golden_ratio)
FIBONACCI = TwoProbes(theory.fibonacci_plans, fibonacci_ratios)


# Searches by parabolas


class OneProbe(Search):
    """Each new point cuts against the best one, though a step may leave the bracket as it is."""

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        is_paid_for = len(brackets) <= len(run.calls("f"))
        return is_paid_for & ((np.arange(len(brackets)) > 1) | (len(brackets) == 2))

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        # Every point that is not inside the last bracket made a cut, but for a, b and two more.
        (low, high), points = brackets[-1], run.distinct("f")
        return len(brackets) > len(points) - max(1, ((low < points) & (points < high)).sum()) - 4

    def idle_points(self, run: Run) -> int:
        """How many of the points tried, a last call at x aside, fell outside their bracket."""
        is_spare = run.has_answer and tried(run)[-1:] == [run.x]
        return max(0, len(tried(run)) - is_spare - len(self.implied(run.problem, run)))


class Parabolas(OneProbe):
    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        has_vertices = len(brackets) > theory.vertices_met(run.problem, run)
        return has_vertices and super().is_complete(run, brackets)

    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: one vertex does not show the method."""
        return super().obeys(run) and len(theory.vertices_needed(run.problem)) > 1


class Brent(OneProbe):
    def obeys(self, run: Run) -> bool:
        """For the hints, which must be sure: a golden step was taken, and every point cut."""
        has_golden_step = bool(theory.golden_steps(run).any())
        return super().obeys(run) and has_golden_step and not self.idle_points(run)


def vertices(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """Each new point is the vertex of the parabola through the best point and its neighbours."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    later = [x for x in theory.new_points(problem, run)[k:] if not run.has_answer or x != run.x]
    if k < len(needed) and (later or not k):
        found = f"f was called at {spell(later[0])}" if later else f"x = {spell(run.x)} came first"
        message = f"Vertex {k + 1} is {spell(needed[k])}, but {found}."
        has_triple = was_called(run, "f", [problem.a, problem.b]).all()
        raise Broken(message, k + 1, _call_at(run, later), Band.IDEA if has_triple else Band.OTHER)


def vertices_settle(problem: Problem, run: Run) -> None:
    """The search ends when two successive vertices are within eps: no sooner, and no later."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    if k < len(needed):
        message = (
            f"x = {spell(run.x)} came back before vertex {k + 1}, {spell(needed[k])}, was tried."
        )
        raise Broken(message, step=k)
    # The run's own vertices are compared, so that the rounding of its formula does not matter.
    points = theory.new_points(problem, run)
    if points and needed:  # calls that come before the first vertex are spare
        points = points[points.index(theory.nearest(sorted(points), needed[0])) :]
    close = first(abs(np.diff(points)) < 0.9 * problem.eps)
    cuts = len(set(run.trace)) - 1
    if close is not None and cuts > close + 2:
        message = f"Vertex {close + 2} is within eps of the one before, but {cuts} cuts were made."
        raise Broken(message, step=close + 3)


def searches(problem: Problem, run: Run, _listed: np.ndarray) -> None:
    """The calls narrow the interval down."""
    if len(run.distinct("f")) < 4:
        _assert_searched(problem, run, BRENT.implied(problem, run))


def golden_fallback(problem: Problem, run: Run) -> None:
    """Where a parabola is of no help, golden steps narrow the bracket."""
    is_near = was_called(run, "f", problem.minimizer, 10 * problem.eps)
    if not is_near and not theory.golden_steps(run).any():
        if len(run.distinct("f")) < 3:
            _ = run.x  # a crash this early says nothing of the method
        trouble = run.transcript.trouble or f"x is {spell(run.x)}."
        message = f"No call is a golden step or near {spell(problem.minimizer)}, and {trouble}"
        raise Broken(message, band=Band.OTHER)


def parabolic_steps(problem: Problem, run: Run) -> None:
    """On a parabola, the vertex is one of the first dozen points tried."""
    # The least step may put the call beside the vertex, and x may lie midway between two calls.
    miss = min((abs(x - problem.minimizer) for x in tried(run)[:12]), default=math.inf)
    if not miss <= 4 * problem.eps:
        if len(tried(run)) < 12:
            _ = run.x  # a crash came first
        raise Broken(f"The vertex is {spell(problem.minimizer)}; they all miss it by {miss:.3g}.")


def keeps_to_parabolas(problem: Problem, run: Run) -> None:
    """On a smooth f, parabolic steps do most of the work."""
    # A run within its budget has shown that, whatever its steps look like.
    if len(tried(run)) > 2 * golden_budget(problem) / 3 + 1 and theory.golden_steps(run).sum() > 9:
        message = f"Of the first 12 points, {theory.golden_steps(run).sum()} are golden steps."
        is_found = was_called(run, "f", problem.minimizer, 4 * problem.eps)
        raise Broken(message, band=Band.OTHER if is_found and BRENT.idle_points(run) else None)


PARABOLIC = Parabolas(vertices, accuracy, spare=5)
BRENT = Brent(searches, brent_accuracy, spare=5)

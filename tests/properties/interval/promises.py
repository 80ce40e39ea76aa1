"""The promises about answers and methods. A docstring here is the sentence that a student reads."""

from collections.abc import Iterable
from itertools import repeat

import numpy as np

from optlabs.authoring import Problem, Run

from .theory import (
    RATIO,
    F,
    blur,
    fitting_counts,
    is_tie,
    losing_cut,
    made_up_ends,
    outward_steps,
    show,
    uncalled,
    unlisted_last_cut,
    vertices_needed,
    was_called,
)

# The answer


def _assert_near(problem: Problem, x: float, reach: float) -> None:
    miss = abs(x - problem.minimizer)
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    assert miss <= reach * (1 + 1e-6) + blur(problem), (
        f"x = {x:.10g}, but the minimizer is {problem.minimizer:.10g}: "
        f"that is {miss / problem.eps:.3g} times eps away."
    )


def grid_accuracy(problem: Problem, run: Run) -> None:
    """x is within eps of the minimizer."""
    _assert_near(problem, run.answer, problem.eps)


def accuracy(problem: Problem, run: Run) -> None:
    """x is within eps of the minimizer."""
    _assert_near(problem, run.answer[0], problem.eps)


def brent_accuracy(problem: Problem, run: Run) -> None:
    """x is within 2 * eps of the minimizer."""
    # The classic code adds sqrt(machine epsilon) * abs(x) to its tolerance.
    _assert_near(problem, run.answer[0], 2 * (problem.eps + 1.5e-8 * abs(problem.minimizer)))


def stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    calls = run.calls("f").tolist()
    slack = blur(problem) * (1 + len(calls) / 100)  # a grid may add up one rounding per point
    low, high = problem.a - slack, problem.b + slack
    outside = [x for x in calls if not low <= x <= high]
    assert not outside, f"f was called at {outside[0]:.10g}."


# The brackets


def holds_minimizer(problem: Problem, run: Run) -> None:
    """Every bracket holds the minimizer, the last one too."""
    brackets = run.answer[1]
    k = losing_cut(problem, brackets)
    assert k is None, (
        f"brackets[{k}] = {show(brackets[k])} does not hold the minimizer {problem.minimizer:.10g}."
    )


def _assert_true_trace(problem: Problem, run: Run) -> None:
    (x, brackets), slack = run.answer, blur(problem)
    start = (problem.a, problem.b)
    assert max(abs(end - given) for end, given in zip(brackets[0], start)) <= slack, (
        f"brackets[0] is {show(brackets[0])}, not {show(start)}."
    )
    for k, (old, new) in enumerate(zip(brackets, brackets[1:]), 1):
        assert old[0] - slack <= new[0] and new[1] <= old[1] + slack, (
            f"brackets[{k}] = {show(new)} does not lie in the one before it, {show(old)}."
        )
    made_up = made_up_ends(problem, run)
    assert not made_up, f"A bracket ends at {made_up[0]:.10g}, where f was never called."
    low, high = brackets[-1]
    assert low - slack <= x <= high + slack, (
        f"x = {x:.10g} lies outside the last bracket, {show(brackets[-1])}."
    )


def narrowing_trace(problem: Problem, run: Run) -> None:
    """brackets is (a, b) and then one bracket per cut, each inside the one before and ending at
    points where f was called. The last holds x and is at most 2 * eps wide."""
    _assert_true_trace(problem, run)
    brackets = run.answer[1]
    for k in range(1, len(brackets)):
        assert brackets[k] != brackets[k - 1], f"brackets[{k}] repeats the one before it."
    width = brackets[-1][1] - brackets[-1][0]
    assert width <= 2 * problem.eps * (1 + 1e-6) + blur(problem), (
        f"The last bracket, {show(brackets[-1])}, is {width / problem.eps:.3g} times eps wide."
    )
    unlisted = unlisted_last_cut(problem, run)
    assert not unlisted, f"x is the centre of {show(unlisted)}, but that bracket is not listed."


def trace(problem: Problem, run: Run) -> None:
    """brackets is (a, b) and then one bracket per cut, each inside the one before and ending at
    points where f was called. The last holds x."""
    _assert_true_trace(problem, run)
    brackets, points = run.answer[1], len(run.distinct("f"))
    assert len(brackets) < 3 or brackets[1] != brackets[0], "brackets[1] repeats brackets[0]."
    # Every point cuts, but for three to start with and two to finish.
    assert len(brackets) - 1 >= points - 5, (
        f"f was called at {points} points, but only {len(brackets) - 1} cuts are listed."
    )
    calls = len(run.calls("f"))
    assert len(brackets) <= max(1, calls), f"{calls} calls cannot make {len(brackets) - 1} cuts."


def vertex_trace(problem: Problem, run: Run) -> None:
    """brackets is (a, b) and then one bracket per cut, each inside the one before and ending at
    points where f was called. Every vertex but the last makes a cut, and the last bracket holds
    x."""
    trace(problem, run)
    needed, cuts = vertices_needed(problem), len(run.answer[1]) - 1
    if was_called(run, needed, problem.eps / 10):  # otherwise `vertices` has the word
        assert cuts >= len(needed), f"The list has {cuts} of the {len(needed)} cuts made."


# The methods


def even_grid(problem: Problem, run: Run) -> None:
    """The points tried form an even grid with a step of at most eps, and x is the best of them."""
    x, points, width = run.answer, np.unique(run.calls("f")), problem.b - problem.a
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
    steps = steps[steps > 1e-9 * width][1:-1]  # the ends may have been added to the grid
    if len(steps):
        assert np.ptp(steps) <= 1e-8 * width, (
            f"The steps between the points run from {steps.min():.6g} to {steps.max():.6g}."
        )
        assert steps[0] <= problem.eps + 1e-8 * width, f"The step is {steps[0]:.6g}, over eps."


def bracket_found(problem: Problem, run: Run) -> None:
    """a < b, and the minimizer lies between them."""
    (a, b), c = run.answer, problem.minimizer
    assert a < b, f"The result is {show((a, b))}."
    slack = 1e-12 * (abs(c) + abs(problem.x0))  # the walk rounds once per step
    assert a - slack <= c <= b + slack, f"The result is {show((a, b))}, the minimizer {c:.10g}."


def narrow_bracket(problem: Problem, run: Run) -> None:
    """a < b holds the minimizer, and b - a is at most 8 * (distance + delta), the distance being
    from x0 to the minimizer."""
    bracket_found(problem, run)
    (a, b), limit = run.answer, 8 * (abs(problem.minimizer - problem.x0) + problem.delta)
    assert b - a <= limit * (1 + 1e-9), f"{show((a, b))} is wider than {limit:.6g}."


def tight_bracket(problem: Problem, run: Run) -> None:
    """The bracket is no wider than 8 * (distance + delta), and f was called in it on both sides of
    the minimizer."""
    narrow_bracket(problem, run)
    (a, b), c = run.answer, problem.minimizer
    for low, high in ((a, c), (c, b)):
        assert was_called(run, [(low + high) / 2], (high - low) / 2 + 1e-9 * (b - a)), (
            f"The result is {show((a, b))}, but f was not called in {show((low, high))}."
        )


def doubling(problem: Problem, run: Run) -> None:
    """The step doubles as the walk goes on, until it has passed the minimizer, however far."""
    bracket_found(problem, run)
    steps = outward_steps(problem, run)
    if len(steps) >= 5:  # right walks differ in their first steps
        assert abs(steps[-1] / steps[-2] - 2) < 0.1, (
            f"A step of {steps[-2]:.6g} was followed by one of {steps[-1]:.6g}."
        )


def _assert_first_probes(run: Run, probes: tuple[float, float], tolerance: float) -> None:
    if len(set(run.answer[1])) > 1:
        assert was_called(run, probes, tolerance), (
            f"The first probes belong at {show(probes)}, but {_first_calls(run)}."
        )


def _first_calls(run: Run) -> str:
    points = " and ".join(f"{x:.10g}" for x in run.calls("f")[:2])
    return f"f was first called at {points}" if points else "f was never called"


def probes_delta_apart(problem: Problem, run: Run) -> None:
    """The first two probes stand delta apart about the centre."""
    centre, half = (problem.a + problem.b) / 2, problem.delta / 2
    _assert_first_probes(run, (centre - half, centre + half), 2e-6 * half + blur(problem))


def cuts_about_centre(problem: Problem, run: Run) -> None:
    """Every cut is made by two probes, delta apart about the centre of its bracket."""
    brackets, delta = run.answer[1], problem.delta
    slack = 1e-6 * delta + blur(problem)
    pairs = [((a + b - delta) / 2, (a + b + delta) / 2) for a, b in brackets[:-1]]
    missed = uncalled(run, (probe for pair in pairs for probe in pair), slack)
    for old, (left, right), new in zip(brackets, pairs, brackets[1:]):
        low_fits = new[0] == old[0] or min(abs(new[0] - left), abs(new[0] - old[0])) <= slack
        high_fits = new[1] == old[1] or min(abs(new[1] - right), abs(new[1] - old[1])) <= slack
        assert low_fits and high_fits and left not in missed and right not in missed, (
            f"In {show(old)} the probes are {show((left, right))}. "
            f"The cut to {show(new)} was not made by them."
        )


def _misplaced_cut(problem: Problem, run: Run, ratios: Iterable[float]) -> str | None:
    """Words on the first cut that does not keep its share of the bracket to 5%, or None."""
    brackets = run.answer[1]
    # A probe placed by mirroring inherits an error that grows as (W / width)^2.
    narrowest = (blur(problem) * (problem.b - problem.a) / 2) ** 0.5
    for k, (old, new, ratio) in enumerate(zip(brackets, brackets[1:], ratios), 1):
        if old[1] - old[0] < narrowest:
            return None
        kept = (new[1] - new[0]) / (old[1] - old[0])
        if abs(kept / ratio - 1) > 0.05:
            if is_tie(problem, new) and abs(kept - (2 * ratio - 1)) <= 0.05:
                return None  # both ends moved, and the method starts afresh
            return f"Cut {k}, from {show(old)} to {show(new)}, keeps {kept:.4f}, not {ratio:.4f}."
    return None


def golden_ratio(problem: Problem, run: Run) -> None:
    """The first probes divide the interval in the ratio (sqrt(5) - 1)/2, at full precision."""
    a, b = problem.a, problem.b
    _assert_first_probes(run, (b - RATIO * (b - a), a + RATIO * (b - a)), 1e-9 * (b - a))


def golden_cuts(problem: Problem, run: Run) -> None:
    """Every cut keeps the share (sqrt(5) - 1)/2 of its bracket."""
    trouble = _misplaced_cut(problem, run, repeat(RATIO))
    assert not trouble, trouble


def fibonacci_ratios(problem: Problem, run: Run) -> None:
    """The first probes stand at F(n)/F(n+2) and F(n+1)/F(n+2), for an n that suits eps."""
    if problem.b - problem.a > 4 * problem.eps:  # otherwise n = 1 may do, whose probes coincide
        assert fitting_counts(problem, run), f"No such n fits: {_first_calls(run)}."


def fibonacci_cuts(problem: Problem, run: Run) -> None:
    """Every cut keeps the share F(n+1)/F(n+2) of its bracket, and n falls by one each time."""
    if problem.b - problem.a > 4 * problem.eps:
        troubles = [
            _misplaced_cut(problem, run, (F[k + 1] / F[k + 2] for k in range(n, 1, -1)))
            for n in fitting_counts(problem, run)  # where none fits, fibonacci_ratios says so
        ]
        assert not troubles or not all(troubles), troubles[0]


def vertices(problem: Problem, run: Run) -> None:
    """Each new point is the vertex of the parabola through the best point and its neighbours,
    until two successive vertices are within eps."""
    calls, eps = run.calls("f"), problem.eps
    for k, vertex in enumerate(vertices_needed(problem), 1):
        # Formulas differ in rounding, and by more as the triple closes in.
        slack = 1e-7 * (problem.b - problem.a) + (k > 1) * eps / 10
        nearest = calls[np.abs(calls - vertex).argmin()] if len(calls) else np.nan
        assert abs(nearest - vertex) <= slack, (
            f"Vertex {k} is {vertex:.10g}, but the nearest call of f is at {nearest:.10g}."
        )

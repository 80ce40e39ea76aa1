"""The promises of the interval lab. A docstring here is the sentence that a student reads."""

import math

import numpy as np

from optlabs.authoring import NUMBER, Check, Task, assert_budget, list_of, tuple_of

from . import hints, problems
from .theory import (
    RATIO,
    F,
    blur,
    fibonacci_n,
    golden_budget,
    is_tie,
    losing_cut,
    new_points,
    outward_steps,
    show,
    vertices_due,
    was_called,
)

BRACKET = tuple_of(a=NUMBER, b=NUMBER)
SEARCH = tuple_of(x=NUMBER, brackets=list_of(BRACKET))


# The answer


def _assert_near(problem, x, reach):
    miss = abs(x - problem.minimizer)
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    assert miss <= reach * (1 + 1e-6) + blur(problem), (
        f"x = {x:.10g}, but the minimizer is {problem.minimizer:.10g}: "
        f"that is {miss / problem.eps:.3g} times eps away."
    )


def grid_accuracy(problem, run):
    """x is within eps of the minimizer."""
    _assert_near(problem, run.answer, problem.eps)


def accuracy(problem, run):
    """x is within eps of the minimizer."""
    _assert_near(problem, run.answer[0], problem.eps)


def brent_accuracy(problem, run):
    """x is within 2 * eps of the minimizer."""
    # The classic code adds sqrt(machine epsilon) * abs(x) to its tolerance.
    _assert_near(problem, run.answer[0], 2 * (problem.eps + 1.5e-8 * abs(problem.minimizer)))


def stays_inside(problem, run):
    """f is called only inside [a, b]."""
    calls = run.calls("f")
    slack = blur(problem) * (1 + len(calls) / 100)  # a grid may add up one rounding per point
    outside = calls[~((problem.a - slack <= calls) & (calls <= problem.b + slack))]
    assert not len(outside), f"f was called at {outside[0]:.10g}."


# The brackets


def holds_minimizer(problem, run):
    """Every bracket holds the minimizer, the last one too."""
    brackets = run.answer[1]
    k = losing_cut(problem, brackets)
    assert k is None, (
        f"brackets[{k}] = {show(brackets[k])} does not hold the minimizer {problem.minimizer:.10g}."
    )


def _assert_true_trace(problem, run):
    (x, brackets), slack = run.answer, blur(problem)
    start = (problem.a, problem.b)
    assert brackets[0] == start, f"brackets[0] is {show(brackets[0])}, not {show(start)}."
    for k, (old, new) in enumerate(zip(brackets, brackets[1:]), 1):
        assert old[0] - slack <= new[0] and new[1] <= old[1] + slack, (
            f"brackets[{k}] = {show(new)} does not lie in the one before it, {show(old)}."
        )
    ends = np.ravel(brackets)
    known = was_called(run, ends, slack) | (np.abs(ends[:, None] - start) <= slack).any(axis=1)
    k = int(known.argmin())
    assert known[k], f"brackets[{k // 2}] ends at {ends[k]:.10g}, where f was never called."
    low, high = brackets[-1]
    assert low - slack <= x <= high + slack, (
        f"x = {x:.10g} lies outside the last bracket, {show(brackets[-1])}."
    )


def narrowing_trace(problem, run):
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


def trace(problem, run):
    """brackets is (a, b) and then one bracket per cut, each inside the one before and ending at
    points where f was called. The last holds x."""
    _assert_true_trace(problem, run)
    brackets, points = run.answer[1], len(run.distinct("f"))
    assert len(brackets) < 3 or brackets[1] != brackets[0], "brackets[1] repeats brackets[0]."
    # Every point cuts, but for three to start with and two to finish.
    assert len(brackets) - 1 >= points - 5, (
        f"f was called at {points} points, but only {len(brackets) - 1} cuts are listed."
    )


# The methods


def even_grid(problem, run):
    """The points tried form an even grid with a step of at most eps, and x is the best of them."""
    x, points, width = run.answer, np.sort(run.distinct("f")), problem.b - problem.a
    if width <= 2 * problem.eps and not len(points):
        return  # a grid of one point needs no call
    assert was_called(run, x, 1e-9 * width), f"f was never called at x = {x:.10g}."
    values = [problem.f(point) for point in points]
    own = values[np.abs(points - x).argmin()]
    assert own <= min(values) + 1e-12 * abs(min(values)), (
        f"f(x) = {own:.10g}, but f({points[np.argmin(values)]:.10g}) = {min(values):.10g} is lower."
    )
    steps = np.diff(points)
    steps = steps[steps > 1e-9 * width][1:-1]  # the ends may have been added to the grid
    if len(steps):
        assert np.ptp(steps) <= 1e-8 * width, (
            f"The steps between the points run from {steps.min():.6g} to {steps.max():.6g}."
        )
        assert steps[0] <= problem.eps + 1e-8 * width, f"The step is {steps[0]:.6g}, over eps."


def bracket_found(problem, run):
    """a < b, and the minimizer lies between them."""
    (a, b), c = run.answer, problem.minimizer
    assert a < b, f"The result is {show((a, b))}."
    slack = 1e-12 * (abs(c) + abs(problem.x0))  # the walk rounds once per step
    assert a - slack <= c <= b + slack, f"The result is {show((a, b))}, the minimizer {c:.10g}."


def tight_bracket(problem, run):
    """The bracket is no wider than 8 * (distance + delta), the distance being from x0 to the
    minimizer, and f was called in it on both sides of the minimizer."""
    (a, b), c, calls = run.answer, problem.minimizer, run.calls("f")
    limit = 8 * (abs(c - problem.x0) + problem.delta)
    assert b - a <= limit * (1 + 1e-9), f"{show((a, b))} is wider than {limit:.6g}."
    for low, high in ((a, c), (c, b)):
        seen = np.abs(calls - (low + high) / 2) <= (high - low) / 2 + 1e-9 * limit
        assert seen.any(), (
            f"The result is {show((a, b))}, but f was not called in {show((low, high))}."
        )


def doubling(problem, run):
    """The step doubles as the walk goes on."""
    steps = outward_steps(problem, run)
    if len(steps) >= 5:  # right walks differ in their first steps
        assert abs(steps[-1] / steps[-2] - 2) < 0.1, (
            f"A step of {steps[-2]:.6g} was followed by one of {steps[-1]:.6g}."
        )


def probes_delta_apart(problem, run):
    """Each cut is made by two probes, delta apart about the centre of the bracket."""
    brackets, slack = run.answer[1], 1e-6 * problem.delta + blur(problem)
    old, new = np.array(brackets[:-1]).reshape(-1, 2), np.array(brackets[1:]).reshape(-1, 2)
    probes = old.mean(axis=1, keepdims=True) + np.array([-0.5, 0.5]) * problem.delta
    fine = was_called(run, probes, slack) & (np.minimum(abs(new - probes), abs(new - old)) <= slack)
    for k in np.flatnonzero(~fine.all(axis=1)):
        raise AssertionError(
            f"In {show(old[k])} the probes are {show(probes[k])}. "
            f"The cut to {show(new[k])} was not made by them."
        )


def _first_probes_at(problem, run, share):
    width = problem.b - problem.a
    probes = [problem.a + share * width, problem.b - share * width]
    return was_called(run, probes, 1e-9 * width).all()


def _misplaced_cut(problem, brackets, ratios):
    """Words on the first cut that does not keep its share of the bracket to 5%, or None."""
    width = problem.b - problem.a
    for k, (old, new, ratio) in enumerate(zip(brackets, brackets[1:], ratios), 1):
        # A probe placed by mirroring inherits an error that grows as (W / width)^2.
        if blur(problem) * width > 2 * (old[1] - old[0]) ** 2:
            return None
        kept = (new[1] - new[0]) / (old[1] - old[0])
        if abs(kept / ratio - 1) > 0.05:
            if is_tie(problem, new) and abs(kept - (2 * ratio - 1)) <= 0.05:
                return None  # both ends moved, and the method starts afresh
            return f"Cut {k}, from {show(old)} to {show(new)}, keeps {kept:.4f}, not {ratio:.4f}."
    return None


def golden_ratio(problem, run):
    """The probes divide the bracket in the ratio (sqrt(5) - 1)/2, taken at full precision."""
    brackets, width = run.answer[1], problem.b - problem.a
    if len(brackets) > 1:
        assert _first_probes_at(problem, run, RATIO), (
            f"The first probes belong at {show((problem.b - RATIO * width, problem.a + RATIO * width))}"
            f", but the first calls were at {show(np.resize(run.calls('f'), 2))}."
        )
    trouble = _misplaced_cut(problem, brackets, [RATIO] * len(brackets))
    assert not trouble, trouble


def fibonacci_ratios(problem, run):
    """The first probes stand at F(n)/F(n+2) and F(n+1)/F(n+2), and n falls by one with each cut."""
    if problem.b - problem.a <= 4 * problem.eps:
        return  # n = 1 may do, and its two probes coincide
    # From n = 21 on, the ratio is the golden one to 1e-9. Only a fine eps has a use for such an n.
    counts = range(2, max(20, fibonacci_n(problem) + 6) + 1)
    fitting = [n for n in counts if _first_probes_at(problem, run, F[n] / F[n + 2])]
    shares = (np.resize(run.calls("f"), 2) - problem.a) / (problem.b - problem.a)
    assert fitting, f"The first calls were at {show(shares)} of the interval, which fits no such n."
    troubles = [
        _misplaced_cut(problem, run.answer[1], [F[k + 1] / F[k + 2] for k in range(n, 1, -1)])
        for n in fitting
    ]
    assert not all(troubles), troubles[0]


def vertices(problem, run):
    """Each new point is the vertex of the parabola through the best point and its neighbours,
    until two successive vertices are within eps."""
    points, due = new_points(problem, run), vertices_due(problem, 0.9 * problem.eps)
    for k, (point, step) in enumerate(zip(points, due), 1):
        # Formulas differ in rounding, and by more as the triple closes in.
        slack = 1e-7 * (problem.b - problem.a) + (k > 1) * problem.eps / 10
        assert abs(point - step.vertex) <= slack, (
            f"Vertex {k} is {step.vertex:.10g}, but f was called at {point:.10g}."
        )
    if len(points) < len(due):  # the last vertex need not be evaluated
        last = due[len(points)]
        gap = min(last.moved, abs(last.vertex - last.middle))
        gap = min(gap, due[len(points) - 1].moved) if points else gap
        assert gap <= 1.1 * problem.eps, (
            f"It stopped after {len(points)} vertices, while they still moved by {gap:.3g}."
        )


# The cost


def grid_budget(problem, run):
    """f is called at most ceil(W/eps) + 3 times, W being b - a."""
    assert_budget(run, "f", math.ceil((problem.b - problem.a) / problem.eps + 1e-9) + 3)


def walk_budget(problem, run):
    """f is called at no more than log2(distance/delta + 1) + 7 points."""
    distance = abs(problem.minimizer - problem.x0)
    assert_budget(run, "f", math.log2(distance / problem.delta + 1) + 7 + 1e-9, distinct=True)


def dichotomy_budget(problem, run):
    """f is called at most 2 * ceil(log2((W - delta)/(eps - delta))) + 3 times, W being b - a."""
    halvings = math.log2((problem.b - problem.a - problem.delta) / (problem.eps - problem.delta))
    assert_budget(run, "f", 2 * math.ceil(max(0, halvings + 1e-9)) + 3)


def one_call_per_cut(problem, run):
    """A cut costs one new call: f is called at most ceil(log(W/eps) / log(1.618)) + 4 times."""
    assert_budget(run, "f", golden_budget(problem))


def fibonacci_budget(problem, run):
    """A cut costs one new call: at most N + 3 in all, for the least N with F(N+2) > 2W/eps."""
    assert_budget(run, "f", max(1, fibonacci_n(problem)) + 3)


def one_call_per_vertex(problem, run):
    """f is called 3 times to start, once per vertex, and at most twice more."""
    # Rounding may part a vertex from the middle point that it repeats, which takes one more.
    due = vertices_due(problem, 0.9 * problem.eps)
    assert_budget(run, "f", 3 + len(due) + (due[-1].moved == 0) + 2)


def guarded_budget(problem, run):
    """On any unimodal f, the calls are at most 3 times the budget of golden section."""
    assert_budget(run, "f", 3 * golden_budget(problem))


def parabola_budget(problem, run):
    """On a parabola with its minimum well inside, f is called at most 12 times."""
    assert_budget(run, "f", 12)


def smooth_budget(problem, run):
    """On a smooth f and at a fine eps, the calls are at most 2/3 of golden section's budget."""
    assert_budget(run, "f", math.ceil(2 * golden_budget(problem) / 3))


def _search_checks(textbook, cases, answer, listing):
    """The checks that every bracketing method starts with, worth 12 shares."""
    return [
        Check(answer, textbook, 2, name="textbook"),
        Check(answer, cases, 5, name="accuracy"),
        Check(stays_inside, cases, 1),
        Check(holds_minimizer, cases, 2),
        Check(listing, cases, 2, name="trace"),
    ]


_DICHOTOMY = [problems.DICHOTOMY_TEXTBOOK, problems.DICHOTOMIES]
_GOLDEN = [problems.TEXTBOOK, problems.UNIMODAL]
_FIBONACCI = [problems.TEXTBOOK, problems.FIBONACCIS]
_TRIPLES = [problems.TRIPLE_TEXTBOOK, problems.TRIPLES]
_GRIDS = [problems.GRID_TEXTBOOK, problems.GRIDS]
_WALKS = [problems.WALK_TEXTBOOK, problems.WALKS]
_BRENT = [*_GOLDEN, problems.BRENT_HARD, problems.BRENT_PARABOLAS, problems.BRENT_SMOOTH]

TASKS = [
    Task(
        "grid_search",
        "Grid search",
        NUMBER,
        [
            Check(grid_accuracy, problems.GRID_TEXTBOOK, 1, name="textbook"),
            Check(grid_accuracy, _GRIDS, 2.5, name="accuracy"),
            Check(stays_inside, _GRIDS, 1),
            Check(even_grid, _GRIDS, 2),
            Check(grid_budget, _GRIDS, 1.5, name="call_budget"),
        ],
        hints.GRID,
    ),
    Task(
        "find_bracket",
        "Finding a bracket",
        BRACKET,
        [
            Check(bracket_found, problems.WALK_TEXTBOOK, 1.5, name="textbook"),
            Check(bracket_found, _WALKS, 5, name="holds_minimizer"),
            Check(tight_bracket, _WALKS, 2),
            Check(walk_budget, _WALKS, 2, name="call_budget"),
            Check(doubling, _WALKS, 1.5),
        ],
        hints.WALK,
    ),
    Task(
        "dichotomy",
        "Dichotomy",
        SEARCH,
        [
            *_search_checks(_DICHOTOMY[0], _DICHOTOMY, accuracy, narrowing_trace),
            Check(probes_delta_apart, _DICHOTOMY, 4, name="probes"),
            Check(dichotomy_budget, _DICHOTOMY, 4, name="call_budget"),
        ],
        hints.DICHOTOMY,
    ),
    Task(
        "golden_section",
        "Golden section",
        SEARCH,
        [
            *_search_checks(_GOLDEN[0], _GOLDEN, accuracy, narrowing_trace),
            Check(golden_ratio, _GOLDEN, 4, name="ratio"),
            Check(one_call_per_cut, _GOLDEN, 4, name="call_budget"),
        ],
        hints.GOLDEN,
    ),
    Task(
        "fibonacci",
        "Fibonacci search",
        SEARCH,
        [
            *_search_checks(_FIBONACCI[0], _FIBONACCI, accuracy, narrowing_trace),
            Check(fibonacci_ratios, _FIBONACCI, 4, name="ratios"),
            Check(fibonacci_budget, _FIBONACCI, 4, name="call_budget"),
        ],
        hints.FIBONACCI,
    ),
    Task(
        "parabolic",
        "Successive parabolas",
        SEARCH,
        [
            *_search_checks(_TRIPLES[0], _TRIPLES, accuracy, trace),
            Check(vertices, _TRIPLES, 4),
            Check(one_call_per_vertex, _TRIPLES, 4, name="call_budget"),
        ],
        hints.PARABOLIC,
    ),
    Task(
        "brent",
        "Brent's method",
        SEARCH,
        [
            *_search_checks(_BRENT[0], _BRENT, brent_accuracy, trace),
            Check(parabola_budget, problems.BRENT_PARABOLAS, 2),
            Check(smooth_budget, problems.BRENT_SMOOTH, 2),
            Check(guarded_budget, _BRENT, 2, name="call_budget"),
        ],
        hints.BRENT,
    ),
]

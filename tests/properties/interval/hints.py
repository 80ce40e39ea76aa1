"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, hint

from .theory import (
    RATIO,
    blur,
    holds,
    losing_cut,
    new_points,
    outward_steps,
    vertices_due,
    was_called,
)

ANSWER = ("textbook", "accuracy")
COST = ("call_budget", "parabola_budget", "smooth_budget")


def _x(run):
    return run.answer if isinstance(run.answer, float) else run.answer[0]


def _width(bracket):
    return bracket[1] - bracket[0]


def _repeats(problem, run):
    """How many calls of f came at a point already tried, to within rounding."""
    return int((np.diff(np.sort(run.calls("f"))) <= 100 * blur(problem)).sum())


def _first_loss(problem, run):
    """The brackets before and after the cut that lost the minimizer, if it had moved one end."""
    brackets = run.answer[1]
    k = losing_cut(problem, brackets)
    old, new = brackets[k - 1], brackets[k]
    assert k > 0 and new[0] < new[1] and (old[0] == new[0]) != (old[1] == new[1])
    return old, new


def _probes(problem, run, old):
    """The first two points tried inside a bracket: those that decide its cut."""
    slack = blur(problem)
    return sorted([x for x in run.distinct("f") if old[0] + slack < x < old[1] - slack][:2])


# Any method


@hint()
def ignores_f(problem, run):
    """The f that was passed in was never called: is another function used, or a fixed answer?"""
    coarse = "eps" in problem.args and problem.b - problem.a <= 4 * problem.eps
    return run.answer is not None and not len(run.calls("f")) and not coarse


@hint(*ANSWER)
def returns_value(problem, run):
    """The answer looks like the least value of f: is f(x) returned in place of x?"""
    f, c, eps = problem.f, problem.minimizer, problem.eps
    found = was_called(run, c, 2 * eps) and abs(_x(run) - c) > 10 * eps
    return found and f(c) != 0 and f(c) <= _x(run) <= max(f(c - eps), f(c + eps))


@hint()
def only_x(problem, run):
    """A single number came back: are the brackets returned along with x?"""
    return isinstance(run.transcript.value, float)


@hint()
def never_ends(problem, run):
    """The same few points are tried over and over: does every pass of the loop shrink the bracket,
    and can the stop be met?"""
    stuck = len(np.unique(run.calls("f")[-100:])) <= 4
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and stuck


@hint("accuracy")
def coarse_eps(problem, run):
    """Here eps is so large that little or nothing is left to do: does the code expect its loop
    to run at least once?"""
    raised = run.transcript.outcome in (Outcome.RAISED, Outcome.REFUSED)
    return raised and problem.b - problem.a <= 2 * problem.eps


@hint(*ANSWER, "holds_minimizer")
def keeps_worse_side(problem, run):
    """A cut threw away the probe with the lower value: is the comparison the right way round, and
    does each stored value belong to its probe?"""
    old, new = _first_loss(problem, run)
    better, worse = sorted(_probes(problem, run, old), key=problem.f)
    return better in new and new[0] < worse < new[1] and abs(better - worse) > 100 * blur(problem)


@hint(*ANSWER, "holds_minimizer")
def cuts_too_deep(problem, run):
    """A cut dropped the part between the two probes, where the minimizer was: is it the worse
    probe that becomes the new end?"""
    old, new = _first_loss(problem, run)
    left, right = _probes(problem, run, old)
    better = min(left, right, key=problem.f)
    return (
        left < problem.minimizer < right
        and better in new
        and not new[0] < left + right - better < new[1]
    )


@hint(*ANSWER, "trace")
def stale_answer(problem, run):
    """The brackets close in on the minimizer, but x is not in the last one: is x computed after
    the final cut?"""
    x, brackets = run.answer
    low, high = brackets[-1]
    earlier = any(abs(x - (a + b) / 2) <= blur(problem) for a, b in brackets[:-1])
    return earlier and holds(problem, (low, high)) and not low <= x <= high


@hint("accuracy", "trace")
def returns_on_tie(problem, run):
    """The run ended when the two probes had equal values: a tie only puts the minimizer between
    them, so should the search go on?"""
    last = run.answer[1][-1]
    left, right = _probes(problem, run, last)
    return _width(last) > 4 * problem.eps and left != right and problem.f(left) == problem.f(right)


@hint(*ANSWER)
def stops_early(problem, run):
    """Every cut is sound, but the last bracket is wider than 2 * eps: does the stop compare the
    bracket's own width with the eps that was passed in?"""
    x, brackets = run.answer
    sound = losing_cut(problem, brackets) is None and brackets[-1][0] <= x <= brackets[-1][1]
    return sound and _width(brackets[-1]) > 2.001 * problem.eps and len(brackets) > 1


@hint(*ANSWER)
def off_centre(problem, run):
    """The last bracket is good, but only its centre is sure to be within eps of all of it: which
    of its points is returned?"""
    x, (*_, last) = run.answer
    return holds(problem, last) and _width(last) <= 2 * problem.eps and last[0] <= x <= last[1]


@hint("trace")
def one_list_changed(problem, run):
    """All the brackets are the same: is one list changed in place and appended again and again?"""
    brackets = run.answer[1]
    return len(brackets) > 2 and len(set(brackets)) == 1 and brackets[0] != (problem.a, problem.b)


@hint("trace")
def start_missing(problem, run):
    """The list begins after the first cut: is (a, b) put in it before the loop?"""
    first = run.answer[1][0]
    return (first[0] == problem.a) != (first[1] == problem.b)


@hint("trace")
def listed_twice(problem, run):
    """A bracket is listed twice in a row: is it appended just once per cut, after the cut?"""
    brackets = run.answer[1]
    return any(old == new for old, new in zip(brackets, brackets[1:]))


@hint("trace")
def cuts_unlisted(problem, run):
    """f was called at many points, but hardly a cut is listed: is each new bracket appended?"""
    return len(run.answer[1]) <= 2 and len(run.distinct("f")) > 7


@hint("trace")
def ends_wide(problem, run):
    """The last bracket listed is too wide: is the final cut appended, and does the loop run until
    the width is down to 2 * eps?"""
    return 2.001 * problem.eps < _width(run.answer[1][-1]) < 6 * problem.eps


@hint(*COST)
def evaluates_again(problem, run):
    """f was called again at points where its value was already known: are the values of the
    surviving points kept and reused?"""
    return run.answer and _repeats(problem, run) >= max(3, len(run.calls("f")) / 4)


@hint("call_budget")
def overshoots(problem, run):
    """The last bracket is far narrower than was asked for: does the stop use the eps that was
    passed in?"""
    return _width(run.answer[1][-1]) < problem.eps / 4


_TRACE = [one_list_changed, start_missing, listed_twice, cuts_unlisted]
_ANY = [only_x, ignores_f, returns_value, never_ends, coarse_eps, stale_answer, *_TRACE]
_TWO_PROBES = [keeps_worse_side, cuts_too_deep, returns_on_tie, stops_early, off_centre, ends_wide]


# Grid search


def _step(run):
    steps = np.diff(np.sort(run.distinct("f")))
    assert np.ptp(steps[:-1]) <= 1e-6 * steps.max()
    return steps[0]


@hint(*ANSWER, "even_grid")
def not_the_best(problem, run):
    """A lower value was seen than that at x: how does the running minimum start, and is the point
    updated together with it?"""
    lowest = min(map(problem.f, run.calls("f")))
    return (
        _step(run) and was_called(run, run.answer, blur(problem)) and problem.f(run.answer) > lowest
    )


@hint(*ANSWER, "even_grid")
def coarse_grid(problem, run):
    """The grid's step is larger than eps: is the number of cells rounded up, and is there one more
    point than cells?"""
    return _step(run) > 1.001 * problem.eps


@hint(*ANSWER)
def end_uncovered(problem, run):
    """The grid stops short of an end of the interval: does it reach from a all the way to b?"""
    calls = run.calls("f")
    return _step(run) and max(calls.min() - problem.a, problem.b - calls.max()) > problem.eps


@hint("stays_inside", "accuracy")
def past_the_end(problem, run):
    """The grid runs on past b: does its step divide the interval into whole cells?"""
    return blur(problem) * 1e3 < run.calls("f").max() - problem.b <= 1.001 * _step(run)


@hint("even_grid")
def not_a_grid(problem, run):
    """The points crowd in on the minimizer: is this another method?"""
    steps = np.diff(np.sort(run.distinct("f")))
    return steps.max() > 5 * np.median(steps)


@hint("call_budget")
def fine_grid(problem, run):
    """The grid is finer than it need be: does the number of cells follow from eps?"""
    return _step(run) < 0.9 * problem.eps


GRID = [ignores_f, returns_value, coarse_eps, not_the_best, coarse_grid, end_uncovered]
GRID += [past_the_end, not_a_grid, evaluates_again, fine_grid]


# Finding a bracket


@hint("textbook", "holds_minimizer")
def ends_unsorted(problem, run):
    """The right ends came back in the wrong order: are they sorted after a walk to the left?"""
    return run.answer[1] < problem.minimizer < run.answer[0]


@hint("textbook", "holds_minimizer")
def never_left(problem, run):
    """The minimizer lies far to the left of x0, and the walk never went there: does it turn round
    when the first step goes uphill?"""
    edge = problem.x0 - 1.001 * problem.delta
    return problem.minimizer < edge - 2 * problem.delta and run.calls("f").min() >= edge


@hint("textbook", "holds_minimizer")
def best_point_as_end(problem, run):
    """An end of the result is the best point seen, but the minimizer can lie on either side of it:
    are the ends its two neighbours?"""
    calls, c = run.calls("f"), problem.minimizer
    return min(calls, key=problem.f) in run.answer and calls.min() < c < calls.max()


@hint("textbook", "holds_minimizer")
def gives_up(problem, run):
    """The walk ended while f was still falling: does it go on until f stops falling, however far
    that is and however small the fall?"""
    calls, c = run.calls("f"), problem.minimizer
    onward = len(outward_steps(problem, run)) >= 2
    return run.answer and onward and not calls.min() <= c <= calls.max()


@hint("tight_bracket")
def wrong_first_step(problem, run):
    """No call is one or two deltas away from x0: does the step start at the delta passed in?"""
    near = problem.x0 + problem.delta * np.array([-2, -1, 1, 2])
    return not was_called(run, near, 1e-6 * problem.delta).any()


@hint()
def step_not_doubled(problem, run):
    """The steps of the walk do not grow twofold: is the step multiplied by 2 after each move?"""
    steps = outward_steps(problem, run)
    return len(steps) >= 4 and (np.abs(steps[-2:] / steps[-3:-1] - 2) > 0.2).all()


WALK = [ignores_f, ends_unsorted, never_left, step_not_doubled, best_point_as_end, gives_up]
WALK += [wrong_first_step]


# Dichotomy


@hint(*ANSWER, "holds_minimizer", "trace")
def cuts_at_centre(problem, run):
    """The bracket is cut at its centre, but the minimizer can lie between the centre and a probe:
    which point should become the new end?"""
    old, new = run.answer[1][:2]
    centre = (old[0] + old[1]) / 2
    return centre in new and not was_called(run, centre, blur(problem))


def _probe_gap(problem, run):
    first, second = run.calls("f")[:2]
    assert abs(first + second - problem.a - problem.b) <= 10 * blur(problem)
    return abs(first - second) / problem.delta


@hint()
def probes_twice_as_far(problem, run):
    """The probes stand 2 * delta apart: how far from the centre should each of them be?"""
    return abs(_probe_gap(problem, run) - 2) < 1e-4


@hint("probes")
def ignores_delta(problem, run):
    """The gap between the probes is not delta: is the argument used?"""
    return abs(_probe_gap(problem, run) - 1) > 1e-4


DICHOTOMY = [*_ANY, cuts_at_centre, probes_twice_as_far, ignores_delta, *_TWO_PROBES]
DICHOTOMY += [evaluates_again, overshoots]


# Golden section and Fibonacci


def _ratio_error(problem, run):
    """How far the first two probes, if symmetric, are from the golden points, as a share of W."""
    left, right = (np.sort(run.calls("f")[:2]) - problem.a) / (problem.b - problem.a)
    assert abs(left + right - 1) < 1e-6 and 0 < left < right
    return abs(right - RATIO)


@hint(*ANSWER, "holds_minimizer", "trace", "ratio")
def rounded_ratio(problem, run):
    """The ratio is close to the golden one but rounded, and its error grows with every cut: is it
    computed from sqrt(5)?"""
    return 1e-9 < _ratio_error(problem, run) < 2.1e-3


@hint("ratio")
def other_ratio(problem, run):
    """The first probes are not at the golden points: what share of the bracket should a cut keep?"""
    return _ratio_error(problem, run) > 2.1e-3


@hint(*ANSWER, "stays_inside", "holds_minimizer", "ratio")
def misplaced_probe(problem, run):
    """The first probes are right, but a later one is not at a golden point of its bracket: from
    which end, and with which width, is the new probe measured?"""
    shares = np.array([1 - RATIO, RATIO])
    cuts = run.answer[1][1:4]
    probed = [was_called(run, a + (b - a) * shares, 1e-4 * (b - a)).all() for a, b in cuts[:-1]]
    return _ratio_error(problem, run) < 1e-9 and not all(probed)


@hint(*ANSWER, "stays_inside")
def measured_from_zero(problem, run):
    """One of the first probes lies outside [a, b]: is it measured from a, or from 0?"""
    first = run.calls("f")[:2]
    return problem.a != 0 and ((first < problem.a) | (first > problem.b)).any()


@hint("call_budget")
def probes_recomputed(problem, run):
    """f was called twice per cut: is the surviving probe's value reused?"""
    return _repeats(problem, run) >= max(3, len(run.answer[1]) - 3)


@hint("ratios")
def golden_for_fibonacci(problem, run):
    """The first probes are the golden points: are the ratios taken from the Fibonacci numbers,
    with an n that follows from eps?"""
    return _ratio_error(problem, run) < 1e-9


@hint(*ANSWER, "holds_minimizer")
def coinciding_probes(problem, run):
    """The minimizer was lost at the very end, where both probes fall on the centre and comparing
    them says nothing: does the loop stop before that, or move one of them?"""
    old, new = _first_loss(problem, run)
    return abs(_width(new) / _width(old) - 0.5) < 1e-6 and _width(old) < 8 * problem.eps


@hint(*ANSWER, "trace")
def too_few_numbers(problem, run):
    """The cuts are sound, but they run out before the bracket is 2 * eps wide: is n large enough,
    and is every cut made and listed?"""
    brackets = run.answer[1]
    return losing_cut(problem, brackets) is None and _width(brackets[-1]) > 2.001 * problem.eps


@hint(*ANSWER)
def off_the_table(problem, run):
    """An index ran off a list: are there enough Fibonacci numbers for every eps?"""
    return "raised IndexError" in run.transcript.trouble


GOLDEN = [*_ANY, measured_from_zero, rounded_ratio, other_ratio, misplaced_probe, *_TWO_PROBES]
GOLDEN += [probes_recomputed, overshoots]
FIBONACCI = [*_ANY, measured_from_zero, golden_for_fibonacci, coinciding_probes, returns_on_tie]
FIBONACCI += [too_few_numbers, keeps_worse_side, cuts_too_deep, off_centre, off_the_table]
FIBONACCI += [probes_recomputed, overshoots]


# Parabolas and Brent


def _right_vertices(problem, run):
    """How many of the new points, from the first on, are the vertices that were due."""
    pairs = zip(new_points(problem, run), vertices_due(problem, 0))
    right = [abs(x - step.vertex) <= 1e-6 * (problem.b - problem.a) for x, step in pairs]
    return [*right, False].index(False), len(right)


@hint()
def wrong_vertex(problem, run):
    """The first new point is not the vertex of the parabola through a, m and b: are the signs and
    the factor 1/2 of the formula right?"""
    right, tried = _right_vertices(problem, run)
    return right == 0 < tried


@hint()
def wrong_triple(problem, run):
    """The first vertex is right but a later one is not: is the new triple the best point with its
    two neighbours, each with its own value of f?"""
    right, tried = _right_vertices(problem, run)
    return 0 < right < min(tried, 5)


@hint(*ANSWER)
def divides_by_zero(problem, run):
    """Something was divided by zero: is the stop an absolute difference, tested before a vertex
    that repeats a point enters the triple?"""
    return "ZeroDivisionError" in run.transcript.trouble


@hint(*ANSWER)
def returns_centre(problem, run):
    """x is the centre of the last bracket, but one end of that may never move: which point is the
    method's estimate?"""
    x, brackets = run.answer
    return len(brackets) > 1 and x == sum(brackets[-1]) / 2


@hint(*ANSWER, "vertices")
def vertices_still_move(problem, run):
    """The vertices are right, but the run ends while they still move by more than eps: what does
    the stop compare?"""
    right, tried = _right_vertices(problem, run)
    return run.answer and 0 < right == tried < len(vertices_due(problem, problem.eps)) - 1


@hint("call_budget", *ANSWER)
def vertices_settled(problem, run):
    """The run goes on after two successive vertices agree to eps: is that the stop, and not the
    width of the bracket, which need not shrink to 0?"""
    return (np.abs(np.diff(new_points(problem, run))) <= problem.eps).sum() >= 3


PARABOLIC = [only_x, ignores_f, returns_value, wrong_vertex, wrong_triple, divides_by_zero]
PARABOLIC += [returns_centre, vertices_still_move, *_TRACE, evaluates_again, vertices_settled]


@hint("parabola_budget")
def no_parabolic_step(problem, run):
    """On a parabola, an early call should land exactly on the minimizer, and none does: is the
    vertex computed correctly, accepted, and then evaluated?"""
    return np.abs(run.calls("f")[:8] - problem.minimizer).min() > problem.eps


@hint("parabola_budget")
def slow_finish(problem, run):
    """The minimizer was hit early, but the bracket then closed slowly: is a step shorter than eps
    lengthened to eps, so that the far end moves in at once?"""
    return np.abs(run.calls("f")[:6] - problem.minimizer).min() < problem.eps / 100


@hint(*ANSWER)
def stops_on_step(problem, run):
    """The run ended while the bracket was still wide: a short step does not mean that the minimizer
    is near, so does the stop measure from x to both ends?"""
    x, brackets = run.answer
    best = problem.f(x) == min(map(problem.f, run.calls("f")))
    return best and losing_cut(problem, brackets) is None and len(brackets) > 1


@hint(*ANSWER, "holds_minimizer")
def best_point_dropped(problem, run):
    """A cut lost the minimizer: does the worse of u and x become the new end, and does the stored
    value move with the best point?"""
    old, new = _first_loss(problem, run)
    return old[0] <= new[0] and new[1] <= old[1]


@hint(*ANSWER, "stays_inside")
def unguarded_vertex(problem, run):
    """A later call fell outside [a, b]: is a vertex accepted only when it lies inside the bracket?"""
    calls = run.calls("f")
    outside = (calls < problem.a) | (calls > problem.b)
    return outside.any() and not outside[:3].any()


@hint(*ANSWER)
def collinear_points(problem, run):
    """Something was divided by zero: what happens when the three points coincide or lie on a line?"""
    return "ZeroDivisionError" in run.transcript.trouble


BRENT = [collinear_points, *_ANY, measured_from_zero, unguarded_vertex, best_point_dropped]
BRENT += [stops_on_step, evaluates_again, no_parabolic_step, slow_finish]

"""Hints for the interval lab. A docstring here is the hint that is shown.

A hint is asked about a failing run only. One that raises is taken to be unsure, and is left out.
"""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Outcome,
    Problem,
    Run,
    calls_nothing,
    first,
    hint,
    method_hint,
    result_hints,
    returns_value,
    was_called,
)

from . import promises, theory
from .promises import Search, TwoProbes
from .theory import FIBONACCI_SHARES, RATIO, blur, eps_wide, golden_steps, holds, sections, tried

METHOD, RULE, ANSWER, STOP, COST = (
    Aspect.METHOD,
    Aspect.RULE,
    Aspect.ANSWER,
    Aspect.STOP,
    Aspect.COST,
)
# Fibonacci's, less the thirds of its last stage. They tend to the golden share.
SHARES = [*FIBONACCI_SHARES.values()][1:]

# Several methods


@hint()
def never_ends(_problem: Problem, run: Run) -> object:
    """The same few points are tried over and over: does every pass of the loop shrink the bracket,
    and can the stop be met?"""
    stuck = len(np.unique(run.calls("f")[-100:])) <= 4
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and stuck and len(tried(run)) > 1


@hint(band=Band.DETAIL)
def coarse_eps(problem: Problem, run: Run) -> object:
    """Here eps is so large that little or nothing is left to do: does the code expect its loop
    to run at least once?"""
    raised = run.transcript.outcome in (Outcome.RAISED, Outcome.REFUSED)
    return raised and problem.b - problem.a <= 2 * problem.eps and len(tried(run)) <= 2


def _repeats(run: Run) -> int:
    """How many calls came at a point already tried."""
    return int((np.diff(np.sort(run.calls("f"))) <= 100 * blur(run.problem)).sum())


@hint(COST, band=Band.DETAIL)
def evaluates_again(_problem: Problem, run: Run) -> object:
    """f was called again at points where its value was already known: are the values of the
    surviving points kept and reused?"""
    return run.has_answer and _repeats(run) >= max(3, len(run.calls("f")) / 4)


def _first_shares(problem: Problem, run: Run) -> np.ndarray:
    left, right = np.sort(tried(run)[:2])
    return (np.array([left, right]) - problem.a) / (problem.b - problem.a)


@hint(METHOD, RULE, ANSWER, band=Band.SLIP)
def measured_from_zero(problem: Problem, run: Run) -> object:
    """One of the first probes would be right on an interval that starts at 0: is it measured
    from a?"""
    shares = np.array(tried(run)[:2]) / (problem.b - problem.a)
    due = np.array(SHARES)
    return problem.a != 0 and abs(abs(shares[:, None] - 0.5) - (0.5 - due)).min() < 1e-9


@method_hint(ANSWER, Aspect.TRACE)
def stale_answer(method: Search, problem: Problem, run: Run) -> object:
    """x is the centre of an earlier bracket, and not in the last one: is it computed after the
    final cut?"""
    brackets = method.listed(run)
    (low, high), is_earlier = brackets[-1], abs(brackets.mean(axis=1) - run.x) <= blur(problem)
    return is_earlier.any() and holds(problem, low, high) and not low <= run.x <= high


def _last_width(method: Search, problem: Problem, run: Run) -> float:
    """In units of eps, for a run whose cuts are sound and whose x is in its last bracket."""
    low, high = method.course(run)[-1]
    assert method.obeys(run) and holds(problem, low, high) and low <= run.x <= high
    if abs(run.x - (low + high) / 2) > blur(problem) and eps_wide(problem, (low, high)) > 2:
        # Were a last cut only left out of the list, the values would show it.
        assert eps_wide(problem, Search.implied(method, problem, run)[-1]) > 2
    return eps_wide(problem, (low, high))


@method_hint(ANSWER, STOP, band=Band.DETAIL)
def stops_early(method: Search, problem: Problem, run: Run) -> object:
    """Every cut is sound, but the last bracket is too wide: does the stop hold the bracket itself
    against eps, as it is given?"""
    return 2 < _last_width(method, problem, run) <= 12


@method_hint(ANSWER, STOP)
def stops_far(method: Search, problem: Problem, run: Run) -> object:
    """Every cut is sound, but the last bracket is far too wide: is eps used as it is given, and can
    anything but a narrow bracket end the loop?"""
    return _last_width(method, problem, run) > 12


@hint(ANSWER, STOP, METHOD)
def returns_on_tie(problem: Problem, run: Run) -> object:
    """The run ended when two points had equal values: a tie only puts the minimizer between them,
    so should the search go on?"""
    left, right = sorted(sorted(tried(run), key=problem.f)[:2])
    is_tie = problem.f(left) == problem.f(right) and tried(run)[-1] in (left, right)
    return run.has_answer and is_tie and right - left > 2 * problem.eps


@hint()
def divides_by_zero(_problem: Problem, run: Run) -> object:
    """Something was divided by zero: can a divisor be 0, as when two of the three points coincide,
    or the three lie on a line?"""
    return "ZeroDivisionError" in run.transcript.trouble and len(tried(run)) > 0


# Grid search


def _step(run: Run) -> float:
    steps = np.diff(np.sort(run.distinct("f")))
    assert np.ptp(steps[:-1]) <= 1e-6 * steps.max()
    return steps[0]


@hint(METHOD)
def not_a_grid(_problem: Problem, run: Run) -> object:
    """Some points crowd together and others lie far apart: is this another method?"""
    steps = np.diff(np.sort(run.distinct("f")))
    return steps.max() > 5 * steps.min()


@hint(ANSWER, RULE)
def not_the_best(problem: Problem, run: Run) -> object:
    """A lower value was seen than that at x: what is compared, and with what?"""
    is_tried = _step(run) and was_called(run, "f", run.x, blur(problem))
    return is_tried and problem.f(run.x) > min(map(problem.f, run.calls("f")))


@hint(ANSWER, RULE)
def coarse_grid(problem: Problem, run: Run) -> object:
    """The grid's step is larger than eps: is the number of cells W/eps rounded up, and is there one
    more point than cells?"""
    return _step(run) > 1.0001 * problem.eps


@hint(ANSWER, RULE)
def end_uncovered(problem: Problem, run: Run) -> object:
    """The grid stops short of an end of the interval: does it reach from a all the way to b?"""
    calls = run.calls("f")
    return _step(run) and max(calls.min() - problem.a, problem.b - calls.max()) > problem.eps


@hint("stays_inside", ANSWER, band=Band.DETAIL)
def past_the_end(problem: Problem, run: Run) -> object:
    """The grid runs on past b: does its step divide the interval into whole cells?"""
    return blur(problem) * 1e3 < run.calls("f").max() - problem.b <= 1.001 * _step(run)


@hint(COST)
def fine_grid(problem: Problem, run: Run) -> object:
    """The grid is finer than it need be: does the number of cells follow from eps?"""
    return _step(run) < 0.9 * problem.eps


GRID = [calls_nothing, returns_value, coarse_eps, not_a_grid, not_the_best, coarse_grid]
GRID += [end_uncovered, past_the_end, evaluates_again, fine_grid]


# Finding a bracket


@hint(ANSWER, band=Band.DETAIL)
def ends_unsorted(problem: Problem, run: Run) -> object:
    """The right ends came back in the wrong order: are they sorted after a walk to the left?"""
    a, b = run.answer
    return b < a and b <= problem.minimizer <= a


@hint(ANSWER, METHOD, band=Band.SLIP)
def never_left(problem: Problem, run: Run) -> object:
    """The minimizer lies far to the left of x0, and the walk never went there: does it turn round
    when the first step goes uphill?"""
    edge = problem.x0 - 1.001 * problem.delta
    is_left = problem.minimizer < edge - 2 * problem.delta
    has_walked = len(run.distinct("f")) > (1 if run.has_answer else 3)
    return is_left and has_walked and run.calls("f").min() >= edge


def _growth(problem: Problem, run: Run) -> float:
    steps = theory.outward_steps(problem, run.calls("f"))
    assert len(steps) >= 5
    return steps[-1] / steps[-2]


@hint(band=Band.IDEA)
def step_not_doubled(problem: Problem, run: Run) -> object:
    """The step of the walk hardly grows, if at all: is it multiplied by 2 after each move?"""
    return _growth(problem, run) < 1.25


@hint(band=Band.SLIP)
def other_growth(problem: Problem, run: Run) -> object:
    """The step of the walk grows, but not twofold: is it multiplied by 2, once per move?"""
    return abs(_growth(problem, run) - 2) > 0.1


@hint(ANSWER)
def best_point_as_end(problem: Problem, run: Run) -> object:
    """An end of the result is the best point seen, but the minimizer can lie on either side of it:
    are the ends its two neighbours?"""
    calls, c = run.calls("f"), problem.minimizer
    best_is_end = min(calls, key=problem.f) in run.answer and was_called(run, "f", run.answer).all()
    return best_is_end and calls.min() < c < calls.max()


@hint(ANSWER)
def gives_up(problem: Problem, run: Run) -> object:
    """The walk ended while f was still falling: does it go on until f stops falling, however far
    that is and however small the fall?"""
    calls, c = run.calls("f"), problem.minimizer
    onward = len(theory.outward_steps(problem, run.calls("f"))) >= 2
    return run.answer and onward and not calls.min() <= c <= calls.max()


@hint(ANSWER, COST, band=Band.DETAIL)
def wrong_first_step(problem: Problem, run: Run) -> object:
    """No call is one or two deltas away from x0: does the step start at the delta passed in?"""
    near = problem.x0 + problem.delta * np.array([-2, -1, 1, 2])
    is_near = was_called(run, "f", near, 1e-6 * problem.delta).any()
    return not is_near and len(run.distinct("f")) > 2


WALK = [calls_nothing, ends_unsorted, never_left, step_not_doubled, other_growth]
WALK += [best_point_as_end, gives_up, wrong_first_step]


# Searches that cut by two probes


def _keeps_ratio(problem: Problem, run: Run) -> bool:
    """Whether the later points divide earlier ones as the first two divide the interval."""
    is_kept = sections(run, _first_shares(problem, run))[2:]
    return bool(is_kept.sum() > 0.7 * len(is_kept))


def _is_akin(method: TwoProbes, problem: Problem, run: Run) -> bool:
    """Whether the points after the first two are of the method's kind, wherever they stand."""
    if method is promises.DICHOTOMY:
        calls = run.calls("f")
        pairs = np.array(tried(run)[:12] if _repeats(run) < len(calls) / 2 else calls[:12])
        gaps = abs(np.diff(pairs)) / (problem.b - problem.a)
        is_tight = (gaps <= 1.001 * gaps[0]) & (gaps[0] < 0.15)
        return bool(is_tight[::2].all() and not is_tight[1:4:2].any())
    if method is promises.GOLDEN:
        return (
            _keeps_ratio(problem, run)
            and abs(_first_shares(problem, run) - (1 - RATIO, RATIO)).min() < 0.009
        )
    is_kept = sections(run, SHARES) & ~sections(run, [1 - RATIO], 1e-11)
    return bool(is_kept[2:].sum() > 0.5 * len(is_kept[2:]))


@method_hint(METHOD, band=Band.OTHER)
def another_method(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The points tried close in on the minimizer, but not as this method places them: is it
    another one?"""
    low, high = Search.implied(method, problem, run)[-1]
    is_found = low <= run.x <= high and high - low < 5 * problem.eps
    return is_found and len(tried(run)) > 5 and not _is_akin(method, problem, run)


@method_hint(METHOD, RULE, ANSWER, band=Band.IDEA)
def misplaced_probe(method: TwoProbes, problem: Problem, run: Run) -> object:
    """One of the first two probes is right, but another one is not where it belongs: from which
    end, and with which width, is each probe measured?"""
    left, right = _first_shares(problem, run)
    due = [1 - RATIO] if method is promises.GOLDEN else SHARES[:19]
    is_right = abs(abs(np.array([[left], [right]]) - 0.5) - (0.5 - np.array(due))) < 1e-9
    is_lopsided = is_right.any() and abs(left + right - 1) > 1e-6
    cuts = method.cuts(run)
    return is_lopsided or (
        cuts.due and not method.obeys(run) and is_right.any() and len(tried(run)) > 4
    )


@method_hint(METHOD, RULE, ANSWER, band=Band.SLIP)
def cuts_too_deep(method: TwoProbes, problem: Problem, run: Run) -> object:
    """A cut dropped the part between the two probes: is it the worse probe that becomes the new
    end?"""
    better, worse = sorted(method.cuts(run).probes[0], key=problem.f)
    low, high = method.listed(run)[1]
    return better in (low, high) and not low <= worse <= high


@method_hint(RULE, ANSWER)
def keeps_worse_side(method: TwoProbes, problem: Problem, run: Run) -> object:
    """A cut threw away the side of the probe with the lower value: what is compared, and does each
    stored value belong to its probe?"""
    lost = next(each for each in method.cuts(run).brackets if not holds(problem, *each))
    return abs(method.listed(run) - lost).sum(axis=1).min() <= blur(problem)


@method_hint(ANSWER)
def off_centre(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The last bracket is good, but only its centre is sure to be within eps of all of it: which
    of its points is returned?"""
    return _last_width(method, problem, run) <= 2


@method_hint(COST, band=Band.DETAIL)
def probes_recomputed(method: TwoProbes, _problem: Problem, run: Run) -> object:
    """f was called twice per cut, or more: does a cut make just one new call, and reuse the
    surviving probe's value?"""
    cuts = len(method.cuts(run).probes)
    return cuts > 3 and 2 * cuts - 2 <= len(run.calls("f")) and len(tried(run)) <= 2 * cuts + 2


@method_hint(COST, band=Band.DETAIL)
def overshoots(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The last bracket is far narrower than was asked for: does the stop use the eps that was
    passed in?"""
    return _last_width(method, problem, run) < 0.25


@hint(METHOD, RULE, ANSWER, band=Band.SLIP)
def cuts_at_centre(problem: Problem, run: Run) -> object:
    """The bracket is cut at its centre, but the minimizer can lie between the centre and a probe:
    which point should become the new end?"""
    shares = (np.reshape(tried(run)[:4], (2, 2)).mean(axis=1) - problem.a) / (problem.b - problem.a)
    is_halved = abs(abs(shares - 0.5) - (0, 0.25)).max() < 1e-10
    return is_halved and _is_akin(promises.DICHOTOMY, problem, run)


def _gap(problem: Problem, run: Run) -> float:
    """Between the first probes of a dichotomy, in units of delta."""
    left, right = _first_shares(problem, run)
    assert left <= 0.5 + 1e-9 and right >= 0.5 - 1e-9 and _is_akin(promises.DICHOTOMY, problem, run)
    return (right - left) * (problem.b - problem.a) / problem.delta


@hint(METHOD, RULE, ANSWER, band=Band.DETAIL)
def probes_twice_as_far(problem: Problem, run: Run) -> object:
    """The probes stand 2 * delta apart: how far from the centre should each of them be?"""
    return abs(_gap(problem, run) - 2) < 1e-4


@hint(METHOD, band=Band.DETAIL)
def ignores_delta(problem: Problem, run: Run) -> object:
    """The first probes stand by the centre, but not delta/2 to each side: how are they placed?"""
    return abs(_gap(problem, run) - 1) > 1e-4 or abs(_first_shares(problem, run).sum() - 1) > 1e-9


def _ratio(problem: Problem, run: Run) -> float:
    """The share of the first cut, if its probes are symmetric."""
    left, right = _first_shares(problem, run)
    assert abs(left + right - 1) < 1e-6
    return right


@hint(METHOD, band=Band.OTHER)
def fibonacci_for_golden(problem: Problem, run: Run) -> object:
    """The first probes stand at ratios of Fibonacci numbers: is this Fibonacci search?"""
    n, is_exact = theory.fitting_counts(run)[0], abs(_ratio(problem, run) - RATIO) < 1e-9
    return n > 4 and not is_exact


@hint(METHOD, band=Band.DETAIL)
def rounded_ratio(problem: Problem, run: Run) -> object:
    """The ratio is close to the golden one but rounded, and its error grows with every cut: is it
    computed from sqrt(5)?"""
    cuts = promises.GOLDEN.cuts(run)
    is_kept = len(cuts.probes) >= min(5, len(tried(run)) // 2) or _is_akin(
        promises.GOLDEN, problem, run
    )
    return 1e-9 < abs(_ratio(problem, run) - RATIO) < 0.009 and is_kept


@hint(METHOD, RULE, ANSWER, band=Band.IDEA)
def other_ratio(problem: Problem, run: Run) -> object:
    """The first probes are not at the golden points: what share should a cut keep?"""
    ratio = _ratio(problem, run)
    is_named = abs(ratio - 2 / 3) < 0.005 or ratio < 0.56  # ternary search, or dichotomy
    return abs(ratio - RATIO) > 0.009 and not is_named and _keeps_ratio(problem, run)


@hint(METHOD, RULE, ANSWER, band=Band.SLIP)
def share_above_one(problem: Problem, run: Run) -> object:
    """One of the first probes is more than the interval's width away from an end: which number is
    divided by which?"""
    shares = _first_shares(problem, run)
    due = np.array([*FIBONACCI_SHARES.values()])
    inverses = np.concatenate([1 / due, 1 / (1 - due)])
    return abs(np.append(shares, 1 - shares)[:, None] - inverses).min() < 1e-9


@hint(METHOD, COST, band=Band.SLIP)
def too_many_numbers(problem: Problem, run: Run) -> object:
    """The ratios are Fibonacci's, but from an n far too large: does n follow from eps?"""
    widths = np.diff(Search.implied(promises.FIBONACCI, problem, run)).ravel()
    is_fibonacci = (abs(widths[1:] / widths[:-1] - 5 / 8) < 1e-6).any()
    return (
        is_fibonacci and not theory.fitting_counts(run) and abs(_ratio(problem, run) - RATIO) < 1e-9
    )


@hint(METHOD, band=Band.OTHER)
def golden_for_fibonacci(problem: Problem, run: Run) -> object:
    """The probes are the golden points: are the ratios taken from the Fibonacci numbers, with an n
    that follows from eps?"""
    if counts := theory.fitting_counts(run):
        return counts[-1] <= 14 and sections(run, [1 - RATIO], 1e-11).mean() > 0.5
    return (
        min(abs(_ratio(problem, run) - round(RATIO, k)) for k in (2, 3, 4, 5, 6, 7, 8, 16)) < 1e-9
    )


@hint(METHOD, band=Band.SLIP)
def near_ratios(problem: Problem, run: Run) -> object:
    """The first probes are near those of Fibonacci search, but no n puts both there: is each at a
    ratio of two Fibonacci numbers, with the same n?"""
    is_near = abs(_first_shares(problem, run) - (1 - RATIO, RATIO)).max() < 0.02
    return is_near and not theory.fitting_counts(run) and not golden_steps(run)[2:].all()


@hint(METHOD, RULE, ANSWER, STOP, band=Band.SLIP)
def too_few_numbers(problem: Problem, run: Run) -> object:
    """The Fibonacci numbers run out before the bracket is 2 * eps wide: is n large enough, and does
    the loop end before the two probes meet?"""
    cuts = promises.FIBONACCI.cuts(run)
    n = len(cuts.brackets)  # stages n to 2 make n - 1 cuts
    is_spent = n > 2 and n == theory.fitting_counts(run)[-1] and run.has_answer
    return (
        is_spent and eps_wide(problem, cuts.brackets[-1]) > 2 and holds(problem, *cuts.brackets[-1])
    )


@hint(RULE, ANSWER, band=Band.SLIP)
def coinciding_probes(problem: Problem, run: Run) -> object:
    """The minimizer was lost at the very end, where both probes fall on the centre and comparing
    them says nothing: does the loop stop before that, or move one of them?"""
    cuts, listed = promises.FIBONACCI.cuts(run), promises.FIBONACCI.listed(run)
    is_halved = abs(np.ptp(listed[len(cuts.brackets)]) / np.ptp(cuts.brackets[-1]) - 0.5) < 1e-6
    return cuts.due is None and is_halved and holds(problem, *cuts.brackets[-1])


@hint()
def off_the_table(_problem: Problem, run: Run) -> object:
    """An index ran off a list: are there enough Fibonacci numbers for every eps?"""
    is_under_way = len(tried(run)) > 1 or not len(run.calls("f"))
    return "raised IndexError" in run.transcript.trouble and is_under_way


def _cut_hints(method: TwoProbes, placing: list[Hint], ending: list[Hint]) -> list[Hint]:
    """`placing` is on the method's own probes, and `ending` on its own stop and cost."""
    cutting = [cuts_too_deep(method), keeps_worse_side(method), returns_on_tie]
    stopping = [stale_answer, stops_early, stops_far, off_centre, overshoots]
    return [
        *result_hints(method),
        *placing,
        *cutting,
        *ending,
        never_ends,
        coarse_eps,
        *(make(method) for make in stopping),
    ]


DICHOTOMY = _cut_hints(
    promises.DICHOTOMY,
    [cuts_at_centre, probes_twice_as_far, ignores_delta, another_method(promises.DICHOTOMY)],
    [evaluates_again],
)
GOLDEN = _cut_hints(
    promises.GOLDEN,
    [
        measured_from_zero,
        share_above_one,
        fibonacci_for_golden,
        rounded_ratio,
        other_ratio,
        another_method(promises.GOLDEN),
    ],
    [misplaced_probe(promises.GOLDEN), probes_recomputed(promises.GOLDEN)],
)
FIBONACCI = _cut_hints(
    promises.FIBONACCI,
    [
        off_the_table,
        measured_from_zero,
        share_above_one,
        too_many_numbers,
        golden_for_fibonacci,
        near_ratios,
        another_method(promises.FIBONACCI),
    ],
    [
        too_few_numbers,
        coinciding_probes,
        misplaced_probe(promises.FIBONACCI),
        probes_recomputed(promises.FIBONACCI),
    ],
)


# Searches by parabolas


@hint(METHOD, band=Band.OTHER)
def no_parabolas(problem: Problem, run: Run) -> object:
    """Points were tried at fixed shares of a bracket, or a fixed step apart, and not where a
    parabola turns: is this another method?"""
    is_section = sections(run, [1 / 3, *FIBONACCI_SHARES.values()]) | golden_steps(run)
    gaps = np.sort(abs(np.diff(tried(run)[:12])))
    is_even = (np.diff(gaps) <= 1e-9 * gaps[1:]).sum() >= 4  # a grid, or pairs of probes
    is_blind = not was_called(run, "f", [problem.a, problem.b]).any() and is_section[:2].sum() == 2
    steps = abs(np.subtract.outer(tried(run)[-4:], tried(run)[-12:]))[..., None] / problem.eps
    is_least = (abs(steps - (1, 1 / 2, 1 / 3, 1 / 4)) < 1e-5).any()  # as Brent's method ends
    return is_section.sum() >= 5 or is_even or is_blind or is_least


def _misses_a_vertex(problem: Problem, run: Run) -> bool:
    return theory.vertices_met(problem, run) < len(theory.vertices_needed(problem))


def _is_first_vertex_right(problem: Problem, run: Run) -> bool:
    """For the given middle point, or for the centre in its place."""
    a, b, f = problem.a, problem.b, problem.f
    centre = (a + b) / 2
    about_centre = centre + (b - a) / 4 * (f(a) - f(b)) / (f(a) - 2 * f(centre) + f(b))
    vertices = [theory.vertices_due(problem, problem.eps)[0].vertex, about_centre]
    points = [*tried(run), run.x] if run.has_answer else tried(run)
    return bool(abs(np.subtract.outer(points, vertices)).min() <= 1e-7 * (b - a))


@hint(METHOD)
def wrong_vertex(problem: Problem, run: Run) -> object:
    """The vertex of the parabola through a, m and b was never tried: are the signs and the factor
    1/2 of the formula right?"""
    has_triple = was_called(run, "f", [problem.a, problem.m, problem.b]).all()
    has_vertex = run.has_answer or theory.new_points(problem, run)
    return has_triple and has_vertex and not _is_first_vertex_right(problem, run)


@hint(METHOD, RULE, ANSWER, band=Band.SLIP)
def best_point_outermost(problem: Problem, run: Run) -> object:
    """The lowest point seen has become an end of the bracket: is the better of the vertex and the
    middle point made the new middle?"""
    low, high = run.trace[-1]
    inner = [x for x in run.calls("f") if low < x < high]
    is_lost = min(problem.f(low), problem.f(high)) < min(map(problem.f, inner))
    return is_lost and theory.vertices_met(problem, run) and was_called(run, "f", [low, high]).all()


@hint(METHOD)
def wrong_triple(problem: Problem, run: Run) -> object:
    """The formula of the vertex is right, but it is given another triple: is that m, and later the
    best point, with its two neighbours, each with its own value of f?"""
    goes_on = len(theory.new_points(problem, run)) > 1
    return goes_on and _misses_a_vertex(problem, run) and _is_first_vertex_right(problem, run)


@hint(ANSWER)
def returns_centre(_problem: Problem, run: Run) -> object:
    """x is the centre of the last bracket, but one end of that may never move: which point is the
    method's estimate?"""
    return len(run.trace) > 1 and run.x == sum(run.trace[-1]) / 2


@hint(ANSWER, STOP)
def vertices_still_move(problem: Problem, run: Run) -> object:
    """The vertices are right, but the run ends while they still move by more than eps: what does
    the stop compare?"""
    return run.has_answer and promises.PARABOLIC.obeys(run) and _misses_a_vertex(problem, run)


@hint(COST, STOP, ANSWER, METHOD, band=Band.DETAIL)
def vertices_settled(problem: Problem, run: Run) -> object:
    """The run goes on after two successive vertices agree to eps: is that the stop, and not the
    width of the bracket, which need not shrink to 0?"""
    close = (np.abs(np.diff(theory.new_points(problem, run))) <= problem.eps).sum()
    return promises.PARABOLIC.obeys(run) and close >= 2


PARABOLIC = [*result_hints(promises.PARABOLIC), no_parabolas, wrong_vertex, best_point_outermost]
PARABOLIC += [wrong_triple, returns_centre, vertices_still_move, vertices_settled, divides_by_zero]
PARABOLIC += [evaluates_again]


def _free_steps(problem: Problem, run: Run) -> int:
    """How many early steps of Brent's method are neither golden, nor the least, nor a last call."""
    points = np.array(tried(run)[:12])
    is_near_golden = sections(run, [1 - RATIO], 1e-3) | sections(run, SHARES)
    gaps = np.array([abs(points[:k] - points[k]).min() for k in range(1, len(points))])
    return int((~is_near_golden[1:] & (gaps > 2 * problem.eps)).sum())


@hint("parabolic_steps", band=Band.IDEA)
def misses_vertex(problem: Problem, run: Run) -> object:
    """On a parabola, the first step that is not golden should land on the minimizer, and it does
    not: is the vertex computed correctly, from three points with their own values?"""
    return golden_steps(run)[1:3].all() and _free_steps(problem, run) > 0


@hint("parabolic_steps", band=Band.OTHER)
def no_parabolic_step(_problem: Problem, run: Run) -> object:
    """On a parabola, an early call should land on the minimizer, and none does: is a vertex
    computed, accepted, and then evaluated?"""
    return run.has_answer and len(tried(run)) >= 12


@hint("golden_fallback")
def no_golden_step(_problem: Problem, run: Run) -> object:
    """Here the first parabolas have no minimum: what does the method do when a parabola is of no
    use?"""
    return len(run.distinct("f")) > 2 and not golden_steps(run).any()


@hint("parabola_budget")
def slow_finish(problem: Problem, run: Run) -> object:
    """The minimizer was hit early, but the bracket then closed slowly: is a step shorter than eps
    lengthened to eps, so that the far end moves in at once?"""
    early = run.calls("f")[:6]
    return len(set(early[:4])) == 4 and np.abs(early - problem.minimizer).min() < problem.eps / 100


@hint("stays_inside", Aspect.TRACE)
def unguarded_vertex(problem: Problem, run: Run) -> object:
    """A later call fell outside the bracket of the moment: is a vertex accepted only when it lies
    inside?"""
    cuts = promises.BRENT.implied(problem, run)
    is_sound = promises.BRENT.holds(problem, promises.BRENT.listed(run)).all()
    is_nested = (np.diff(promises.BRENT.listed(run), axis=0) * (1, -1) >= 0).all()
    return is_sound and not is_nested and len(cuts) < len(tried(run)) and golden_steps(run)[1]


@hint(ANSWER, "holds_minimizer", METHOD, band=Band.SLIP)
def best_point_dropped(problem: Problem, run: Run) -> object:
    """A cut lost the minimizer: does the worse of u and x become the new end, and does the stored
    value move with the best point?"""
    brackets = promises.BRENT.listed(run)
    k = first(~promises.BRENT.holds(problem, brackets))
    is_cut = k and brackets[k, 0] < brackets[k, 1] and (brackets[k] == brackets[k - 1]).any()
    return is_cut and golden_steps(run)[1]


@hint("call_budget")
def creeps(_problem: Problem, run: Run) -> object:
    """Ten cuts in a row did not even halve the bracket: does a golden step take over when the
    parabolic steps stop shrinking fast?"""
    widths = np.diff(promises.BRENT.listed(run)).ravel()
    return (widths[10:] > widths[:-10] / 2).any()


BRENT = [unguarded_vertex, *result_hints(promises.BRENT), divides_by_zero, never_ends, coarse_eps]
BRENT += [best_point_dropped, misses_vertex, no_parabolic_step, no_golden_step]
BRENT += [returns_on_tie, stops_early(promises.BRENT), stops_far(promises.BRENT)]
BRENT += [slow_finish, evaluates_again, creeps]

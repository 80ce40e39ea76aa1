"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Run,
    calls_nothing,
    hint,
    only_x,
    returns_value,
    swapped_pair,
    values,
)

from .theory import (
    Saw,
    blur,
    course,
    inner_calls,
    is_within_eps,
    listed_saw,
    noise,
    overdue_stop,
    proved_gap,
    saw_through,
    unseen_stretch,
)

# Broken lines: the steps


def _opening(problem: Problem, run: Run) -> tuple[Saw, float]:
    """The saw through the first three calls after the ends, and the true first gap f(x) - p."""
    assert set(run.distinct("f")[:2]) == {problem.a, problem.b}
    saw = saw_through(problem, inner_calls(run)[:3])
    return saw, saw.values[0] - saw.p[0]


def _is_shift(problem: Problem, distance: float, rise: float) -> bool:
    """Whether the distance is rise / (2 L), or that with its 2 or its L out of place."""
    slope = problem.lipschitz
    factors = np.array([0.5 / slope, 1 / slope, 0.25 / slope, 2 / slope, slope / 2, 0.5])
    return bool(np.isclose(abs(distance), abs(rise) * factors, rtol=1e-9, atol=0).any())


def _has_twins(problem: Problem, x: np.ndarray) -> bool:
    """Whether the first point is followed by one on each side, equally far: not at W/4, as a
    halving of the interval would be."""
    is_halving = abs(abs(x[1] - x[0]) - (problem.b - problem.a) / 4) <= blur(problem)
    return len(x) > 2 and abs(x[1] + x[2] - 2 * x[0]) <= blur(problem) and not is_halving


@hint(Aspect.METHOD, band=Band.SLIP)
def first_point(problem: Problem, run: Run) -> bool:
    """The first point tried is not where the lines from a and b cross: which way, and how far,
    does the crossing move from the centre when f(a) is above f(b)?"""
    saw, gap = _opening(problem, run)
    offset, rise = (
        saw.x[0] - (problem.a + problem.b) / 2,
        problem.f(problem.a) - problem.f(problem.b),
    )
    is_alike = rise != 0 and _is_shift(problem, offset, rise)
    goes_on = len(saw.x) > 1 and (
        _is_shift(problem, saw.x[1] - saw.x[0], gap) or _has_twins(problem, saw.x)
    )
    return saw.astray == 0 and (is_alike or goes_on)


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def first_height(problem: Problem, run: Run) -> bool:
    """The first vertex has the right x and the wrong p: how high is the line from a there?"""
    (saw, _), (x, p) = _opening(problem, run), run.trace[0]
    is_used = len(saw.x) == 1 or _is_shift(problem, saw.x[1] - x, saw.values[0] - p)
    is_placed = saw.astray != 0 and x == saw.x[0] != (problem.a + problem.b) / 2
    return is_placed and abs(p - saw.p[0]) > noise(problem) and p != saw.values[0] and is_used


@hint(Aspect.METHOD, band=Band.SLIP)
def new_points(problem: Problem, run: Run) -> bool:
    """A new vertex is not where two lines meet: if both have the slope L, how far sideways do they
    close the gap f(x) - p?"""
    saw, gap = _opening(problem, run)
    is_alike = _is_shift(problem, saw.x[1] - saw.x[0], gap) or _has_twins(problem, saw.x)
    return saw.astray == 1 and is_alike


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def new_heights(problem: Problem, run: Run) -> bool:
    """A new vertex has the right x and the wrong p: how far up from the old p towards f(x) do the
    lines meet?"""
    saw, (x, p) = _opening(problem, run)[0], run.trace[1]
    is_placed = saw.astray not in (0, 1) and x == saw.x[1]
    return is_placed and abs(p - saw.p[1]) > noise(problem) and p != saw.values[1]


@hint(Aspect.METHOD, band=Band.SLIP)
def never_ends(_problem: Problem, run: Run) -> bool:
    """The same point is tried over and over: is a vertex removed once it has been tried?"""
    is_stuck = 0 < len(inner_calls(run)) < 4 and course(run).astray is None
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and is_stuck


@hint(Aspect.METHOD, band=Band.IDEA)
def not_lowest(_problem: Problem, run: Run) -> bool:
    """A lower vertex of the saw was passed over: are both new vertices kept, along with all the
    older ones, and is the one with the least p of all taken next?"""
    saw = course(run)
    return saw.astray is None and not saw.is_sound


# Broken lines: the ending


def _gap_in_eps(problem: Problem, run: Run) -> float:
    """Of a run whose steps are right."""
    assert course(run).is_sound
    return (proved_gap(run) - noise(problem)) / problem.eps


@hint(Aspect.ANSWER, Aspect.STOP, "long_run", band=Band.DETAIL)
def stops_early(problem: Problem, run: Run) -> bool:
    """The search ends while the bound is still over eps below every value found: is the gap between
    f and p, compared with eps, the only thing that ends the loop?"""
    gap = _gap_in_eps(problem, run)
    return run.has_answer and gap > 1 and (gap < 3 or len(course(run).x) >= 50)


@hint(Aspect.ANSWER, Aspect.STOP, band=Band.IDEA)
def one_vertex(problem: Problem, run: Run) -> bool:
    """The search ends at its first vertex, far from its stop: what ends the loop there?"""
    return run.has_answer and _gap_in_eps(problem, run) > 3 and len(course(run).x) == 1


@hint(Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def stops_far(problem: Problem, run: Run) -> bool:
    """The vertices are right, but the search ends far from its stop: is it the gap f(x) - p that is
    compared with eps, and not a distance in x?"""
    return run.has_answer and _gap_in_eps(problem, run) > 1 and len(course(run).x) > 1


@hint(Aspect.ANSWER, band=Band.SLIP)
def wrong_point_returned(problem: Problem, run: Run) -> bool:
    """The search found a good point, but another was returned: which point's value met the stop?"""
    best = values(problem.f, run.distinct("f")).min()
    is_worse = problem.f(run.x) > best + 2 * problem.eps or run.x not in run.calls("f")
    return _gap_in_eps(problem, run) <= 1 and is_worse


@hint(Aspect.STOP, "long_run")
def runs_on(_problem: Problem, run: Run) -> bool:
    """The search went on after the stop was met: is the gap f(x) - p itself compared with eps, at
    every vertex?"""
    return run.has_answer and course(run).is_sound and overdue_stop(run) is not None


@hint(band=Band.DETAIL)
def own_limit(problem: Problem, run: Run) -> bool:
    """The vertices are right, but the function gave up before its stop: is there a limit on their
    number? Some problems need thousands."""
    return run.refused and len(course(run).x) > 30 and _gap_in_eps(problem, run) > 1


@hint(band=Band.SLIP)
def stop_never_met(problem: Problem, run: Run) -> bool:
    """The bound came within eps of the best value, yet the loop did not end: is the gap f(x) - p
    itself compared with eps?"""
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and _gap_in_eps(problem, run) <= 1


# Broken lines: the list and the cost


def _listed_and_due(run: Run) -> tuple[list[float], list[float]]:
    """The x of each vertex as listed, and as the calls of a right search show it."""
    assert course(run).is_sound
    return [x for x, _ in run.trace], course(run).x.tolist()


@hint(Aspect.TRACE, band=Band.DETAIL)
def vertex_swapped(_problem: Problem, run: Run) -> bool:
    """The vertices read as (p, x): is each listed with its x first?"""
    return np.array_equal([x for _, x in run.trace][:2], course(run).x[:2]) and course(run).is_sound


@hint(Aspect.TRACE, band=Band.DETAIL)
def lists_values(_problem: Problem, run: Run) -> bool:
    """Each vertex is listed with f(x): is its second entry meant to be the value of f, or the
    height of the saw below it?"""
    return len(run.trace) > 2 and np.array_equal([p for _, p in run.trace], listed_saw(run).values)


@hint(Aspect.TRACE, band=Band.DETAIL)
def lists_ends(problem: Problem, run: Run) -> bool:
    """The list begins with a and b: are the ends of the interval vertices that were chosen?"""
    return {x for x, _ in run.trace[:2]} == {problem.a, problem.b}


@hint(Aspect.TRACE, band=Band.DETAIL)
def vertex_repeated(_problem: Problem, run: Run) -> bool:
    """A vertex stands more than once in the list: is each appended just once, when it is chosen?"""
    listed, due = _listed_and_due(run)
    return len(set(listed)) < len(listed) and set(listed) <= set(due)


@hint(Aspect.TRACE, band=Band.DETAIL)
def vertices_reordered(_problem: Problem, run: Run) -> bool:
    """The vertices are out of order: are they listed in the order of their choice?"""
    listed, due = _listed_and_due(run)
    return listed != due and sorted(listed) == sorted(due)


@hint(Aspect.TRACE)
def vertex_unlisted(_problem: Problem, run: Run) -> bool:
    """The calls show vertices that the list leaves out: is every one appended, the first and the
    one that meets the stop too?"""
    listed, due = _listed_and_due(run) if len(run.raw_trace) else ([], course(run).x.tolist())
    return set(listed) < set(due)


@hint("call_budget")
def evaluates_again(_problem: Problem, run: Run) -> bool:
    """f was called again at points already tried: is each value kept once it is known?"""
    return len(run.distinct("f")) <= len(course(run).x) + 4


@hint("call_budget")
def evaluates_waiting(_problem: Problem, run: Run) -> bool:
    """f was called at many points that are not listed: does a vertex need its value before it is
    chosen?"""
    return course(run).is_sound


# Extrema

# A band is vouched for on smooth problems only: a zero or a cusp makes many mistakes look alike.
_SMOOTH = (Aspect.METHOD, Aspect.ANSWER)


def _was_hit(run: Run, point: float) -> bool:
    return point in run.calls("df")


def _listed_at(problem: Problem, run: Run, point: float) -> list[tuple[float, str]]:
    """The entries within a step of the point. No other zero, cusp or end is as near to them."""
    return [entry for entry in run.answer if abs(entry[0] - point) <= problem.step]


def _missed(problem: Problem, run: Run) -> list[float]:
    return [x for x, _ in problem.extrema if not _listed_at(problem, run, x)]


def _misplaced(problem: Problem, run: Run) -> list[tuple[float, float]]:
    """Each extremum that is listed over eps away, with the x given for it."""
    pairs = [(c, x) for c, _ in problem.extrema for x, _ in _listed_at(problem, run, c)]
    return [(c, x) for c, x in pairs if not is_within_eps(problem, x, c)]


def _cell(run: Run, point: float) -> tuple[float, float]:
    """The nearest calls on either side of the point."""
    calls = run.calls("df")
    return calls[calls < point].max(), calls[calls > point].min()


def _are_the_points(problem: Problem, points: list[float]) -> bool:
    pairs = zip(points, problem.extrema, strict=True)
    return bool(points) and all(is_within_eps(problem, x, point) for x, (point, _) in pairs)


@hint()
def one_point_at_a_time(_problem: Problem, run: Run) -> bool:
    """df was given a whole array: is it called once for each node?"""
    return "takes one point at a time" in run.transcript.trouble


@hint(band=Band.SLIP)
def kinds_missing(problem: Problem, run: Run) -> bool:
    """The points are right: does each come in a pair with its kind, "min" or "max"?"""
    return _are_the_points(problem, list(run.transcript.value))


@hint(band=Band.DETAIL)
def entry_form(problem: Problem, run: Run) -> bool:
    """The entries are not of the form (x, kind): does each hold the point and then exactly "min" or
    "max"?"""
    points = [
        next(part for part in entry if isinstance(part, float)) for entry in run.transcript.value
    ]
    return not run.has_answer and _are_the_points(problem, points)


@hint(band=Band.DETAIL)
def unsorted(problem: Problem, run: Run) -> bool:
    """The extrema are out of order: are minima and maxima in one list, from left to right?"""
    points = [x for x, _ in run.answer]
    return points != sorted(points) and _are_the_points(problem, sorted(points))


@hint(*_SMOOTH, band=Band.DETAIL)
def rounded_points(problem: Problem, run: Run) -> bool:
    """Every extremum is listed, but x has too few digits: is it rounded, or are the ends of its
    cell?"""
    found, due = ([x for x, _ in each] for each in (run.answer, problem.extrema))
    is_rounded = any(found == [round(x, places) for x in due] for places in range(2, 13))
    return is_rounded and not _are_the_points(problem, found)


@hint(*_SMOOTH, band=Band.SLIP)
def wrong_kinds(problem: Problem, run: Run) -> bool:
    """The points are right and the kinds are not: if df goes from - to +, does f fall and then
    rise, or rise and then fall?"""
    return _are_the_points(problem, [x for x, _ in run.answer])


@hint()
def end_listed(problem: Problem, run: Run) -> bool:
    """An end of the interval is listed: can df change its sign there, even where it is 0?"""
    ends = (problem.a, problem.b)
    return problem.eps < problem.step and any(_listed_at(problem, run, end) for end in ends)


@hint("textbook", "sign_changes", band=Band.SLIP)
def one_kind_only(problem: Problem, run: Run) -> bool:
    """All the minima are listed and no maximum, or the reverse: is a change of sign looked for in
    both directions?"""
    kinds = {kind for _, kind in run.answer}
    others = [x for x, kind in problem.extrema if kind not in kinds]
    return len(kinds) == 1 < len(run.answer) and _missed(problem, run) == others != []


@hint(*_SMOOTH, Aspect.RULE, band=Band.SLIP)
def scan_incomplete(problem: Problem, run: Run) -> bool:
    """Part of the interval was never looked at: does the scan go all the way from a to b, with
    nodes at most `step` apart?"""
    cells = np.searchsorted(np.sort(run.calls("df")), _missed(problem, run))
    has_two_in_a_cell = len(set(cells)) < len(cells)
    has_scanned = len(run.distinct("df")) > 5
    return has_scanned and (has_two_in_a_cell or unseen_stretch(run) is not None)


@hint(*_SMOOTH, band=Band.SLIP)
def wrong_half(problem: Problem, run: Run) -> bool:
    """The search closed in on a point where df keeps its sign: does the half that is kept have
    different signs at its ends, for a maximum as for a minimum?"""
    calls = run.distinct("df")
    return any(
        abs(x - c) > 8 * problem.eps and (abs(calls - x) <= 4 * problem.eps).sum() > 2
        for c, x in _misplaced(problem, run)
        if abs(problem.df(x)) > 1e-9  # a smaller slope may have been taken for 0
    )


@hint(*_SMOOTH, band=Band.IDEA)
def never_narrowed(problem: Problem, run: Run) -> bool:
    """df was called at the nodes of the scan alone: is each cell with a change of sign halved, over
    and over?"""
    gaps = np.diff(np.sort(run.distinct("df")))[:-1]
    return bool(_misplaced(problem, run)) and gaps.max() < 1.5 * gaps.min()


@hint(*_SMOOTH, band=Band.SLIP)
def too_rough(problem: Problem, run: Run) -> bool:
    """The right cell was found, but x is too rough: is the cell halved until its own width, and not
    the size of df, puts x within eps?"""
    cells = [(x, *_cell(run, c)) for c, x in _misplaced(problem, run)]
    return any(low - blur(problem) <= x <= high + blur(problem) for x, low, high in cells)


@hint(*_SMOOTH)
def found_and_lost(problem: Problem, run: Run) -> bool:
    """The search closed in on a change of sign that is not in the result: is a point dropped, or
    merged with another, after it is found?"""
    spacing = (problem.b - problem.a) / len(run.distinct("df"))
    cells = [_cell(run, point) for point in _missed(problem, run)]
    return any(high - low <= 2 * problem.eps < spacing for low, high in cells)


@hint("sign_changes")
def small_taken_for_zero(problem: Problem, run: Run) -> bool:
    """An extremum was missed where df is tiny: is a small value treated as 0, although it has a
    sign?"""
    point = _missed(problem, run)[0]
    slopes = values(problem.df, _cell(run, point))
    is_left_out = len(run.answer) < len(problem.extrema) and not _was_hit(run, point)
    return is_left_out and slopes.prod() < 0 and abs(slopes).max() < 1e-9


@hint(Aspect.EDGE)
def listed_twice(problem: Problem, run: Run) -> bool:
    """An extremum that falls on a node is listed twice: do the cells on both sides claim it?"""
    return any(
        _was_hit(run, c) and len(_listed_at(problem, run, c)) > 1 for c, _ in problem.extrema
    )


@hint(Aspect.EDGE)
def no_change_listed(problem: Problem, run: Run) -> bool:
    """A point is listed where df is 0 or nan but keeps its sign: are the signs on both sides of it
    compared?"""
    level = set(problem.critical) - {x for x, _ in problem.extrema}
    return any(_listed_at(problem, run, point) for point in level)


@hint("cusps")
def kind_by_curvature(problem: Problem, run: Run) -> bool:
    """A cusp was found and given the wrong kind: does the slope of df tell anything there, or only
    its signs on the two sides?"""
    cusps = [
        (_listed_at(problem, run, x), kind) for x, kind in problem.extrema if x in problem.cusps
    ]
    return any(len(entries) == 1 and entries[0][1] != kind for entries, kind in cusps)


@hint("cusps")
def cusp_dropped(problem: Problem, run: Run) -> bool:
    """The search closed in on a cusp and did not list it: must df be small at an extremum?"""
    calls = run.calls("df")
    if run.transcript.outcome is Outcome.TOO_MANY_CALLS:
        return any(is_within_eps(problem, calls[-1], point) for point in problem.cusps)
    dropped = set(_missed(problem, run)) & set(problem.cusps)
    return any(0 < abs(calls - point).min() <= 2 * problem.eps for point in dropped)


@hint("exact_zeros", "cusps")
def no_sign_met(problem: Problem, run: Run) -> bool:
    """df was exactly 0, or nan, at a point tried, and that extremum was lost: does the search carry
    on across such a point? Every comparison with nan is False."""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    return any(_was_hit(run, point) for point in lost)


@hint("coarse_settings")
def no_cells(problem: Problem, run: Run) -> bool:
    """Here `step` is wider than the interval: is the number of cells rounded up?"""
    return problem.step > problem.b - problem.a and run.transcript.outcome is not Outcome.RETURNED


@hint("stays_inside")
def past_an_end(problem: Problem, run: Run) -> bool:
    """The scan steps over an end: what is the last node when `step` does not divide b - a?"""
    return problem.b < run.calls("df").max() <= problem.b + 1.001 * problem.step


BROKEN_LINES = [
    *(calls_nothing, only_x, swapped_pair, returns_value),
    *(first_point, first_height, new_heights, new_points, never_ends, not_lowest),
    *(stops_early, stops_far, one_vertex, wrong_point_returned, runs_on, own_limit, stop_never_met),
    *(vertex_swapped, lists_values, lists_ends, vertex_repeated, vertices_reordered),
    *(vertex_unlisted, evaluates_again, evaluates_waiting),
]
EXTREMA = [
    *(calls_nothing, one_point_at_a_time, kinds_missing, entry_form, unsorted, rounded_points),
    *(wrong_kinds, listed_twice, end_listed, no_change_listed, one_kind_only, scan_incomplete),
    *(wrong_half, never_narrowed, too_rough, found_and_lost, small_taken_for_zero),
    *(kind_by_curvature, cusp_dropped, no_sign_met, no_cells, past_an_end),
]

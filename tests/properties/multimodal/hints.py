"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import (
    blur,
    calls_outside,
    final_gap,
    first_fall,
    is_near,
    noise,
    overdue_stop,
    saw_of,
    saw_through,
    unseen_stretch,
)

ANSWER = ("textbook", "global_minimum")
TRACE = (*ANSWER, "lower_bound", "saw_tooth")


# Broken lines


def _is_sound(run: Run) -> bool:
    """Whether every listed vertex was the lowest point of the saw."""
    saw = saw_of(run)
    return saw.astray is None and saw.passed_over is None and first_fall(run) is None


def _inner_calls(problem: Problem, run: Run) -> list[float]:
    return [x for x in run.distinct("f").tolist() if x not in (problem.a, problem.b)]


def _first_misplaced_call(problem: Problem, run: Run) -> int | None:
    """Of the first calls inside (a, b), the first that is not where two lines meet."""
    saw = saw_through(problem, [(x, 0.0) for x in _inner_calls(problem, run)[:3]])
    off = ~(abs(saw.from_left - saw.from_right) <= 2 * noise(problem))
    return int(off.argmax()) if off.any() else None


@hint()
def ignores_f(problem: Problem, run: Run) -> bool:
    """The f that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("f"))


@hint()
def only_x(problem: Problem, run: Run) -> bool:
    """A single number came back: are the vertices returned along with x?"""
    return isinstance(run.transcript.value, float)


@hint(*ANSWER)
def returns_value(problem: Problem, run: Run) -> bool:
    """The answer looks like a value of f or of its bound: is that returned in place of x?"""
    saw = saw_of(run)
    return run.answer[0] in (saw.p[-1], saw.values[-1], saw.values.min()) and _is_sound(run)


@hint(*TRACE)
def pair_swapped(problem: Problem, run: Run) -> bool:
    """The vertices read as (p, x): is each listed with its x first?"""
    return saw_through(problem, [(x, p) for p, x in run.answer[1]]).astray is None


@hint(*TRACE)
def lists_values(problem: Problem, run: Run) -> bool:
    """Each vertex is listed with f(x): is its second entry meant to be the value of f, or the
    height of the saw below it?"""
    saw = saw_of(run)
    return len(saw.x) > 2 and bool((saw.p == saw.values).all())


@hint(*TRACE)
def lists_ends(problem: Problem, run: Run) -> bool:
    """The list begins with a and b: are the ends of the interval vertices that were chosen?"""
    return {x for x, _ in run.answer[1][:2]} == {problem.a, problem.b}


@hint(*TRACE)
def vertex_repeated(problem: Problem, run: Run) -> bool:
    """A vertex stands twice in the list: is it listed both in the loop and before or after it?"""
    vertices = run.answer[1]
    once = list(dict.fromkeys(vertices))
    return len(once) == len(vertices) - 1 and saw_through(problem, once).astray is None


@hint(*TRACE)
def sorted_by_x(problem: Problem, run: Run) -> bool:
    """The vertices are in the order of x: are they listed in the order of their choice?"""
    listed, calls = saw_of(run).x.tolist(), _inner_calls(problem, run)
    return listed == sorted(calls) != calls


@hint(*TRACE, "stays_inside")
def first_point(problem: Problem, run: Run) -> bool:
    """The first point tried is not where the lines from a and b cross: which way, and how far,
    does the crossing move from the centre when f(a) is above f(b)?"""
    ends_first = set(run.distinct("f")[:2]) == {problem.a, problem.b}
    return ends_first and _first_misplaced_call(problem, run) == 0


@hint(*TRACE)
def first_unlisted(problem: Problem, run: Run) -> bool:
    """The first point that was tried is missing from the vertices: is the crossing of the lines
    from a and b listed too?"""
    calls, listed = _inner_calls(problem, run), saw_of(run).x.tolist()
    return calls[0] not in listed and calls[1:3] == listed[:2]


@hint(*TRACE)
def first_height(problem: Problem, run: Run) -> bool:
    """The first vertex has the right x and the wrong p: how high is the line from a there?"""
    saw = saw_of(run)
    placed = abs(saw.x[0] - _inner_calls(problem, run)[0]) <= blur(problem)
    return saw.astray == 0 and placed and _first_misplaced_call(problem, run) != 0


@hint(*TRACE, "stays_inside")
def new_points(problem: Problem, run: Run) -> bool:
    """A new vertex is not where two lines meet: if both have the slope L, how far sideways do they
    close the gap f(x) - p?"""
    ends_first = set(run.distinct("f")[:2]) == {problem.a, problem.b}
    return ends_first and _first_misplaced_call(problem, run) == 1


@hint(*TRACE)
def new_heights(problem: Problem, run: Run) -> bool:
    """A new vertex has the right x and the wrong p: how far up from the old p towards f(x) do the
    lines meet?"""
    saw = saw_of(run)
    return saw.astray == 1 and abs(saw.from_left[1] - saw.from_right[1]) <= 2 * noise(problem)


@hint(*TRACE)
def not_lowest(problem: Problem, run: Run) -> bool:
    """A vertex was taken while a lower one was waiting: is the next always the one with the least
    p of all?"""
    return saw_of(run).astray is None and first_fall(run) is not None


@hint(*TRACE)
def forgets_vertices(problem: Problem, run: Run) -> bool:
    """A low vertex of the saw was never tried: are both new vertices kept, along with all the older
    ones, and is the lowest of them all taken next?"""
    saw = saw_of(run)
    return saw.astray is None and saw.passed_over is not None


@hint("stopping_rule", "long_run")
def last_unlisted(problem: Problem, run: Run) -> bool:
    """f was called at a last point that is not among the vertices: is the vertex that met the stop
    listed too?"""
    unlisted = set(_inner_calls(problem, run)) - set(saw_of(run).x.tolist())
    return len(unlisted) == 1 and final_gap(run) > problem.eps and _is_sound(run)


@hint(*ANSWER, "stopping_rule", "long_run")
def stops_early(problem: Problem, run: Run) -> bool:
    """The list ends while the bound is still over eps below every value found: is the gap between
    f and p the only thing that ends the loop, and is the vertex that met the stop listed?"""
    return _is_sound(run) and final_gap(run) > problem.eps + noise(problem)


@hint(*ANSWER)
def wrong_point_returned(problem: Problem, run: Run) -> bool:
    """The search found a good point, but another was returned: which point's value met the stop?"""
    return _is_sound(run) and final_gap(run) <= problem.eps


@hint("stopping_rule", "long_run")
def runs_on(problem: Problem, run: Run) -> bool:
    """The search went on after the stop was met: is the gap f(x) - p itself compared with eps, at
    every vertex?"""
    return overdue_stop(run) is not None


@hint("call_budget")
def evaluates_again(problem: Problem, run: Run) -> bool:
    """f was called again at points already tried: is each value kept once it is known?"""
    return len(run.distinct("f")) <= len(run.answer[1]) + 4


@hint("call_budget")
def evaluates_waiting(problem: Problem, run: Run) -> bool:
    """f was called at many points that are not listed: does a vertex need its value before it is
    chosen?"""
    return len(run.distinct("f")) > len(run.answer[1]) + 4


@hint()
def never_ends(problem: Problem, run: Run) -> bool:
    """The same few points are tried over and over: is a vertex removed once it has been tried?"""
    stuck = len(np.unique(run.calls("f")[-100:])) <= 2
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and stuck


BROKEN_LINES = [
    *(ignores_f, only_x, returns_value, pair_swapped, lists_values, lists_ends),
    *(vertex_repeated, sorted_by_x, first_point),
    *(first_unlisted, first_height, new_points, new_heights, not_lowest, forgets_vertices),
    *(last_unlisted, stops_early, wrong_point_returned, runs_on),
    *(evaluates_again, evaluates_waiting, never_ends),
]


# Extrema

RESULT = ("textbook", "sign_changes", "exact_zeros", "cusps")


def _listed_at(problem: Problem, run: Run, point: float) -> list[tuple[float, str]]:
    """The entries within a step of the point. No other zero, cusp or end is as near to them."""
    return [entry for entry in run.answer if abs(entry[0] - point) <= problem.step]


def _missed(problem: Problem, run: Run) -> list[float]:
    return [x for x, _ in problem.extrema if not _listed_at(problem, run, x)]


def _misplaced(problem: Problem, run: Run) -> list[tuple[float, float]]:
    """Each extremum that is listed over eps away, with the x given for it."""
    pairs = [(c, x) for c, _ in problem.extrema for x, _ in _listed_at(problem, run, c)]
    return [(c, x) for c, x in pairs if not is_near(problem, x, c)]


def _was_hit(run: Run, point: float) -> bool:
    return bool((run.calls("df") == point).any())


@hint()
def ignores_df(problem: Problem, run: Run) -> bool:
    """The df that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("df"))


@hint()
def entry_form(problem: Problem, run: Run) -> bool:
    """The entries are not of the form (x, kind): does each hold the point and then exactly "min" or
    "max"?"""
    return any(
        not isinstance(entry, list) or entry[1:] not in (["min"], ["max"])
        for entry in run.transcript.value
    )


@hint(*RESULT)
def unsorted(problem: Problem, run: Run) -> bool:
    """The extrema are out of order: are minima and maxima in one list, from left to right?"""
    return any(p[0] > q[0] + problem.step for p, q in zip(run.answer, run.answer[1:]))


@hint(*RESULT)
def end_listed(problem: Problem, run: Run) -> bool:
    """An end of the interval is listed: can df change its sign there, even where it is 0?"""
    ends = (problem.a, problem.b)
    return problem.eps < problem.step and any(_listed_at(problem, run, end) for end in ends)


@hint(*RESULT)
def no_change_listed(problem: Problem, run: Run) -> bool:
    """A point is listed where df is 0 or nan but keeps its sign: are the signs on both sides of it
    compared?"""
    level = set(problem.critical) - {x for x, _ in problem.extrema}
    return any(_listed_at(problem, run, point) for point in level)


@hint(*RESULT)
def listed_twice(problem: Problem, run: Run) -> bool:
    """An extremum that falls on a node is listed twice: do the cells on both sides claim it?"""
    return any(
        len(_listed_at(problem, run, c)) > 1 and _was_hit(run, c) for c, _ in problem.extrema
    )


@hint(*RESULT)
def kinds_swapped(problem: Problem, run: Run) -> bool:
    """Every minimum is called a maximum, and the reverse: if df goes from - to +, does f fall and
    then rise, or rise and then fall?"""
    pairs = list(zip(run.answer, problem.extrema, strict=True))
    swapped = all(is_near(problem, p[0], q[0]) and p[1] != q[1] for p, q in pairs)
    return len(pairs) > 1 and swapped


@hint("cusps")
def kind_by_curvature(problem: Problem, run: Run) -> bool:
    """A cusp was found and given the wrong kind: does the slope of df tell anything there, or only
    its signs on the two sides?"""
    cusps = [(x, kind) for x, kind in problem.extrema if x in problem.cusps]
    listed = [(_listed_at(problem, run, x), kind) for x, kind in cusps]
    return any(len(entries) == 1 and entries[0][1] != kind for entries, kind in listed)


@hint("textbook")
def one_kind_only(problem: Problem, run: Run) -> bool:
    """All the minima are listed and no maximum, or the reverse: is a change of sign looked for in
    both directions?"""
    kinds = {kind for _, kind in run.answer}
    others = [x for x, kind in problem.extrema if kind not in kinds]
    return len(kinds) == 1 < len(run.answer) and _missed(problem, run) == others != []


@hint("sign_changes")
def no_cells(problem: Problem, run: Run) -> bool:
    """Here `step` is wider than the interval: is the number of cells rounded up?"""
    return problem.step > problem.b - problem.a and run.transcript.outcome is not Outcome.RETURNED


@hint(*RESULT, "whole_interval")
def scan_incomplete(problem: Problem, run: Run) -> bool:
    """Part of the interval was never looked at: does the scan go all the way from a to b, with
    nodes at most `step` apart?"""
    return run.answer is not None and unseen_stretch(run) is not None


@hint("exact_zeros")
def zero_on_node(problem: Problem, run: Run) -> bool:
    """df was exactly 0 at a point tried, and that extremum was lost: does the search for a change
    of sign carry on across a zero?"""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    return any(_was_hit(run, point) for point in lost)


@hint("cusps")
def nan_met(problem: Problem, run: Run) -> bool:
    """df returned nan at a cusp, and that extremum was lost: every comparison with nan is False, so
    which branch does the code take there?"""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    return any(point in problem.cusps and _was_hit(run, point) for point in lost)


@hint("cusps")
def cusp_dropped(problem: Problem, run: Run) -> bool:
    """The search closed in on a cusp and did not list it: must df be small at an extremum?"""
    calls = run.calls("df")
    if run.transcript.outcome is Outcome.TOO_MANY_CALLS:
        return any(is_near(problem, calls[-1], point) for point in problem.cusps)
    dropped = set(_missed(problem, run)) & set(problem.cusps)
    return any(0 < abs(calls - point).min() <= 2 * problem.eps for point in dropped)


@hint(*RESULT)
def wrong_half(problem: Problem, run: Run) -> bool:
    """The search closed in on a point where df keeps its sign: does the half that is kept have
    different signs at its ends, for a maximum as for a minimum?"""
    calls = run.distinct("df")
    return any(
        abs(x - c) > 8 * problem.eps and (abs(calls - x) <= 4 * problem.eps).sum() > 2
        for c, x in _misplaced(problem, run)
    )


@hint("textbook", "sign_changes")
def not_narrowed(problem: Problem, run: Run) -> bool:
    """The right cell was found, but x is too rough: is the cell halved until its own width, and not
    the size of df, puts x within eps?"""
    calls = run.calls("df")
    return any(
        calls[calls < c].max() - blur(problem) <= x <= calls[calls > c].min() + blur(problem)
        for c, x in _misplaced(problem, run)
    )


@hint("sign_changes")
def small_taken_for_zero(problem: Problem, run: Run) -> bool:
    """An extremum was missed where df is tiny: is a small value treated as 0, although it has a
    sign?"""
    sides = [abs(problem.df(c + problem.step)) for c in _missed(problem, run)]
    return bool(sides) and max(sides) < 1e-9


@hint("stays_inside")
def past_an_end(problem: Problem, run: Run) -> bool:
    """The scan steps over an end: what is the last node when `step` does not divide b - a?"""
    outside = calls_outside(run, "df")
    return bool(((problem.b < outside) & (outside <= problem.b + 1.001 * problem.step)).all())


@hint()
def one_point_at_a_time(problem: Problem, run: Run) -> bool:
    """df was given a whole array: is it called once for each node?"""
    return "takes one point at a time" in run.transcript.trouble


EXTREMA = [
    *(ignores_df, one_point_at_a_time, entry_form, unsorted, end_listed, no_change_listed),
    *(listed_twice, kind_by_curvature, kinds_swapped, one_kind_only, no_cells),
    *(scan_incomplete, zero_on_node, nan_met, cusp_dropped),
    *(wrong_half, not_narrowed, small_taken_for_zero, past_an_end),
]

"""Recognising mistakes in a run of `find_extrema`. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import (
    blur,
    calls_outside,
    is_near,
    unseen_stretch,
    was_hit,
)

RESULT = ("textbook", "sign_changes", "exact_zeros", "cusps")
TINY = 1e-9  # a slope that code with a fixed threshold may take for 0


def _listed_at(problem: Problem, run: Run, point: float) -> list[tuple[float, str]]:
    """The entries within a step of the point. No other zero, cusp or end is as near to them."""
    return [entry for entry in run.answer if abs(entry[0] - point) <= problem.step]


def _missed(problem: Problem, run: Run) -> list[float]:
    return [x for x, _ in problem.extrema if not _listed_at(problem, run, x)]


def _misplaced(problem: Problem, run: Run) -> list[tuple[float, float]]:
    """Each extremum that is listed over eps away, with the x given for it."""
    pairs = [(c, x) for c, _ in problem.extrema for x, _ in _listed_at(problem, run, c)]
    return [(c, x) for c, x in pairs if not is_near(problem, x, c)]


def _closed_in_on(problem: Problem, run: Run, point: float) -> bool:
    """Whether a cell was narrowed around the point, as against a scan that is fine everywhere."""
    calls = run.distinct("df")
    width = calls[calls > point].min() - calls[calls < point].max()
    return bool(width <= 2 * problem.eps < (problem.b - problem.a) / len(calls))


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
    hit = [c for c, _ in problem.extrema if was_hit(run, "df", c)]
    return any(len(_listed_at(problem, run, c)) > 1 for c in hit)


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


@hint("coarse_settings")
def no_cells(problem: Problem, run: Run) -> bool:
    """Here `step` is wider than the interval: is the number of cells rounded up?"""
    return problem.step > problem.b - problem.a and run.transcript.outcome is not Outcome.RETURNED


@hint(*RESULT, "whole_interval")
def scan_incomplete(problem: Problem, run: Run) -> bool:
    """Part of the interval was never looked at: does the scan go all the way from a to b, with
    nodes at most `step` apart?"""
    cells = np.searchsorted(np.sort(run.calls("df")), _missed(problem, run))
    two_in_one_cell = len(set(cells)) < len(cells)
    return two_in_one_cell or unseen_stretch(run) is not None


@hint("exact_zeros")
def zero_on_node(problem: Problem, run: Run) -> bool:
    """df was exactly 0 at a point tried, and that extremum was lost: does the search for a change
    of sign carry on across a zero?"""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    return any(was_hit(run, "df", point) for point in lost)


@hint("cusps")
def nan_met(problem: Problem, run: Run) -> bool:
    """df returned nan at a cusp, and that extremum was lost: every comparison with nan is False, so
    which branch does the code take there?"""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    return any(point in problem.cusps and was_hit(run, "df", point) for point in lost)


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
        if abs(problem.df(x)) > TINY
    )


@hint("textbook", "sign_changes")
def not_narrowed(problem: Problem, run: Run) -> bool:
    """The right cell was found, but x is too rough: is the cell halved until its own width, and not
    the size of df, puts x within eps?"""
    calls = run.calls("df")
    for c, x in _misplaced(problem, run):
        low, high = calls[calls < c].max(), calls[calls > c].min()
        at_an_end = min(abs(x - low), abs(x - high)) <= blur(problem)
        if at_an_end or (low < x < high and high - low > 2 * problem.eps):
            return True
    return False


@hint("textbook", "sign_changes")
def found_and_lost(problem: Problem, run: Run) -> bool:
    """The search closed in on a change of sign that is not in the result: is a point dropped,
    merged with another or rounded after it is found?"""
    return any(_closed_in_on(problem, run, point) for point in _missed(problem, run))


@hint("sign_changes")
def small_taken_for_zero(problem: Problem, run: Run) -> bool:
    """An extremum was missed where df is tiny: is a small value treated as 0, although it has a
    sign?"""
    calls, c = run.calls("df"), _missed(problem, run)[0]
    left, right = problem.df(calls[calls < c].max()), problem.df(calls[calls > c].min())
    return not was_hit(run, "df", c) and left * right < 0 and max(abs(left), abs(right)) < TINY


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
    *(ignores_df, one_point_at_a_time, entry_form, unsorted, listed_twice, end_listed),
    *(no_change_listed, kind_by_curvature, kinds_swapped, one_kind_only, no_cells),
    *(scan_incomplete, zero_on_node, cusp_dropped, nan_met),
    *(wrong_half, not_narrowed, found_and_lost, small_taken_for_zero, past_an_end),
]

"""The hints of `find_extrema`. A docstring of a hint is the text that is shown."""

from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Run,
    calls_nothing,
    hint,
    unsure_unless,
    values,
)

from .theory import is_within_eps, point_slack, unseen_stretch

# A zero or a cusp makes many mistakes look alike, so these are named on smooth problems only.
_SMOOTH = (Aspect.METHOD, Aspect.ANSWER)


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
    return calls[calls < point].max(initial=-np.inf), calls[calls > point].min(initial=np.inf)


def _only_scans(run: Run) -> bool:
    """Whether the calls form an even grid, apart from its last cell."""
    gaps = np.diff(np.sort(run.distinct("df")))[:-1]
    return len(gaps) > 1 and gaps.max() < 1.5 * gaps.min()


def _are_the_points(problem: Problem, points: list[Any]) -> bool:
    return 0 < len(points) == len(problem.extrema) and all(
        isinstance(x, float) and is_within_eps(problem, x, point)
        for x, (point, _) in zip(points, problem.extrema)
    )


def _entries(run: Run) -> list[Any]:
    """The result as a list, whatever its entries are."""
    unsure_unless(isinstance(run.transcript.value, list))
    return run.transcript.value


# The form of the result


@hint(band=Band.SLIP)
def nothing_returned(problem: Problem, run: Run) -> bool:
    """The search found the extrema, but the function returned None. Return the list."""
    unsure_unless(run.transcript.outcome is Outcome.RETURNED and run.transcript.value is None)
    widths = [np.ptp(_cell(run, x)) for x, _ in problem.extrema]
    return bool(widths) and max(widths) <= 4 * problem.eps


@hint(band=Band.SLIP)
def kinds_missing(problem: Problem, run: Run) -> bool:
    """The points are right, but their kinds are missing. List each as a pair (x, kind)."""
    return _are_the_points(problem, _entries(run))


@hint(band=Band.DETAIL)
def entry_form(problem: Problem, run: Run) -> bool:
    """The points are right, but the entries have another form. Each must hold x, and then exactly
    "min" or "max"."""
    entries = [entry for entry in _entries(run) if isinstance(entry, list)]
    points = [next((x for x in entry if isinstance(x, float)), None) for entry in entries]
    return not run.has_answer and _are_the_points(problem, points)


@hint(band=Band.DETAIL)
def unsorted(problem: Problem, run: Run) -> bool:
    """The points are right, but out of order. List minima and maxima together, from left to
    right."""
    points = [x for x, _ in run.answer]
    return points != sorted(points) and _are_the_points(problem, sorted(points))


@hint(*_SMOOTH, band=Band.DETAIL)
def rounded_points(problem: Problem, run: Run) -> bool:
    """Every extremum is listed, but x has too few digits. Do not round x or the ends of its
    cell."""
    found, true = ([x for x, _ in each] for each in (run.answer, problem.extrema))
    is_rounded = any(found == [round(x, places) for x in true] for places in range(2, 13))
    return is_rounded and not _are_the_points(problem, found)


@hint(*_SMOOTH, band=Band.SLIP)
def wrong_kinds(problem: Problem, run: Run) -> bool:
    """The points are right, but a kind is wrong. Where df goes from - to +, f has a minimum, and
    where it goes from + to -, f has a maximum."""
    is_wrong = [kind for _, kind in run.answer] != [kind for _, kind in problem.extrema]
    return is_wrong and _are_the_points(problem, [x for x, _ in run.answer])


# The scan and the bisection


@hint()
def end_listed(problem: Problem, run: Run) -> bool:
    """A point at or near an end of the interval is listed. List only the points inside it where df
    changes sign."""
    ends = (problem.a, problem.b)
    return problem.eps < problem.step and any(_listed_at(problem, run, end) for end in ends)


@hint(*_SMOOTH, band=Band.SLIP)
def one_kind_only(problem: Problem, run: Run) -> bool:
    """Only the minima are listed, or only the maxima. Look for a change of sign in both
    directions."""
    kinds = {kind for _, kind in run.answer}
    others = [x for x, kind in problem.extrema if kind not in kinds]
    return len(kinds) == 1 and _missed(problem, run) == others != [] and not unseen_stretch(run)


@hint(*_SMOOTH, Aspect.RULE, band=Band.OTHER)
def no_scan(problem: Problem, run: Run) -> bool:
    """df was called only at the ends or at the centre. Scan the whole interval, with nodes at most
    `step` apart."""
    points = {problem.a, problem.b, (problem.a + problem.b) / 2}
    is_wide = problem.b - problem.a > 4 * problem.step
    return (
        run.has_answer and is_wide and 0 < len(run.calls("df")) < 9 and {*run.calls("df")} <= points
    )


@hint(*_SMOOTH, Aspect.RULE)
def scan_incomplete(problem: Problem, run: Run) -> bool:
    """Part of the interval was not scanned. The nodes must go all the way from a to b, at most
    `step` apart."""
    is_skipped = any(np.ptp(_cell(run, x)) > 2 * problem.step for x in _missed(problem, run))
    return len(run.distinct("df")) > 3 and (is_skipped or unseen_stretch(run) is not None)


@hint(*_SMOOTH, band=Band.SLIP)
def wrong_half(problem: Problem, run: Run) -> bool:
    """The search closed in on a point where df does not change sign. Keep the half whose ends have
    different signs, for a maximum as for a minimum."""
    calls = run.distinct("df")
    return any(
        abs(x - c) > 8 * problem.eps and (abs(calls - x) <= 4 * problem.eps).sum() > 2
        for c, x in _misplaced(problem, run)
        if abs(problem.df(x)) > 1e-9  # a smaller slope may have been taken for 0
    )


@hint(*_SMOOTH, band=Band.IDEA)
def never_narrowed(problem: Problem, run: Run) -> bool:
    """df was called only at the nodes of the scan. Halve each cell with a change of sign, until x
    is within eps."""
    return bool(_misplaced(problem, run)) and _only_scans(run)


@hint(*_SMOOTH, band=Band.OTHER)
def no_bisection(problem: Problem, run: Run) -> bool:
    """df changes sign between nodes of your scan, but no such cell was halved or listed. Check how
    you compare the signs at neighbouring nodes."""
    unsure_unless(_only_scans(run) and not unseen_stretch(run))
    slopes = values(problem.df, run.calls("df"))
    unsure_unless(slopes.min() < 0 < slopes.max())
    listed = [x for x, _ in run.answer]
    return all(abs(problem.df(x)) <= problem.eps and x in run.calls("df") for x in listed)


@hint(*_SMOOTH, band=Band.SLIP)
def endless_bisection(problem: Problem, run: Run) -> bool:
    """The scan found a cell with a change of sign, but the loop in that cell does not end. Each
    pass must move one end to the midpoint, until the cell is narrow enough."""
    unsure_unless(run.transcript.outcome is Outcome.TOO_MANY_CALLS and len(run.distinct("df")) > 3)
    return any(abs(run.calls("df")[-1] - x) <= problem.step for x, _ in problem.extrema)


@hint(*_SMOOTH)
def too_rough(problem: Problem, run: Run) -> bool:
    """The right cell was found, but x is not accurate enough. Halve the cell until every point in
    it is within eps of the x that you return."""
    cells, slack = [(x, *_cell(run, c)) for c, x in _misplaced(problem, run)], point_slack(problem)
    return any(low - slack <= x <= high + slack and high - low < np.inf for x, low, high in cells)


@hint(*_SMOOTH)
def found_and_lost(problem: Problem, run: Run) -> bool:
    """The search closed in on a change of sign that is not in the result. Check whether a point is
    dropped, or merged with another, after it is found."""
    unsure_unless(len(run.answer) < len(problem.extrema))
    unsure_unless(2 * problem.eps * len(run.distinct("df")) < problem.b - problem.a)
    return any(np.ptp(_cell(run, point)) <= 2 * problem.eps for point in _missed(problem, run))


# Zeros, cusps and the ends


@hint(Aspect.EDGE, band=Band.DETAIL)
def listed_twice(problem: Problem, run: Run) -> bool:
    """An extremum that lies exactly at a node is listed twice. Only one of the two cells beside it
    should report it."""
    counts = {x: len(_listed_at(problem, run, x)) for x, _ in problem.extrema}
    return any(count == 2 and x in run.calls("df") for x, count in counts.items())


@hint(Aspect.EDGE, band=Band.DETAIL)
def no_change_listed(problem: Problem, run: Run) -> bool:
    """A point is listed where df is 0 or nan, but does not change sign. Compare the signs on its
    two sides."""
    level = set(problem.critical) - {x for x, _ in problem.extrema}
    is_selective = len(run.answer) <= 2 * len(problem.critical)
    return is_selective and any(_listed_at(problem, run, point) for point in level)


@hint("cusps")
def kind_by_curvature(problem: Problem, run: Run) -> bool:
    """A cusp was found, but has the wrong kind. The slope of df says nothing there, so use the
    signs of df on the two sides."""
    cusps = [(x, kind) for x, kind in problem.extrema if x in problem.cusps]
    return any([k != kind for _, k in _listed_at(problem, run, x)] == [True] for x, kind in cusps)


@hint("cusps")
def cusp_dropped(problem: Problem, run: Run) -> bool:
    """The search closed in on a cusp, but did not list it. At a cusp df is not small, so test only
    the width of the cell."""
    calls = run.calls("df")
    unsure_unless(len(calls))
    if run.transcript.outcome is Outcome.TOO_MANY_CALLS:
        return any(is_within_eps(problem, calls[-1], point) for point in problem.cusps)
    dropped = set(_missed(problem, run)) & set(problem.cusps)
    return any(np.ptp(_cell(run, point)) <= 4 * problem.eps < problem.step for point in dropped)


@hint("exact_zeros", "cusps")
def no_sign_met(problem: Problem, run: Run) -> bool:
    """df was exactly 0 or nan at a point that was tried, and that extremum was lost. Check what
    your scan and your bisection do at such a point. With nan, both < and > are false."""
    lost = _missed(problem, run) + [c for c, _ in _misplaced(problem, run)]
    is_dense = [np.ptp(_cell(run, x)) <= 2.001 * problem.step for x in lost if x in run.calls("df")]
    return any(is_dense) and not unseen_stretch(run)


@hint("stays_inside", band=Band.DETAIL)
def past_an_end(problem: Problem, run: Run) -> bool:
    """The last node of the scan lies beyond b. If `step` does not divide b - a, make b itself the
    last node."""
    beyond = (run.calls("df").max(initial=-np.inf) - problem.b) / problem.step
    return 1e-6 < beyond <= 1.001 and problem.a in run.calls("df")


EXTREMA = [
    *(calls_nothing, nothing_returned, kinds_missing, entry_form, unsorted, rounded_points),
    *(wrong_kinds, endless_bisection),
    *(listed_twice, end_listed, no_change_listed, found_and_lost, one_kind_only),
    *(no_scan, scan_incomplete, wrong_half, no_bisection, never_narrowed, too_rough),
    *(kind_by_curvature, cusp_dropped, no_sign_met, past_an_end),
]

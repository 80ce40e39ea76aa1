"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown.

These are the hints for any method and for those that keep a bracket; path_hints.py has the rest.
"""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import (
    blur,
    centres,
    chord_zeros,
    cut_points,
    cuts,
    meets_stop,
    misses_by_far,
    must_stop,
    one_sign,
    values,
    was_called,
)

ANSWER = ("textbook", "accuracy")


def _probes(problem: Problem, run: Run) -> np.ndarray:
    """The points tried besides the ends, in order. They are there even when no answer is."""
    points = run.distinct("df")
    return points[(points != problem.a) & (points != problem.b)]


def _near(problem: Problem, x: float, y: float) -> bool:
    return abs(x - y) <= blur(problem)


def _aims(problem: Problem, a: float, b: float) -> tuple[float, float]:
    """The centre of [a, b], and the zero of the line through f' at its ends."""
    slope_a, slope_b = problem.df(a), problem.df(b)
    return (a + b) / 2, (a * slope_b - b * slope_a) / (slope_b - slope_a)


def _parts(problem: Problem, x: float) -> list[tuple[float, float]]:
    """The part of [a, b] that a first cut at x should keep, then the other."""
    parts = [(problem.a, x), (x, problem.b)]
    return parts if problem.df(x) > 0 else parts[::-1]


# Any method


@hint()
def ignores_df(_problem: Problem, run: Run) -> bool:
    """The df that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("df"))


@hint()
def only_x(_problem: Problem, run: Run) -> bool:
    """A single number came back: is the list of brackets or iterates returned along with x?"""
    return isinstance(run.transcript.value, float)


@hint()
def swapped_pair(_problem: Problem, run: Run) -> bool:
    """The list comes first and the number second: are the two results in the right order?"""
    first, second = run.transcript.value
    return isinstance(first, list | np.ndarray) and isinstance(second, float)


@hint(*ANSWER)
def returns_value(problem: Problem, run: Run) -> bool:
    """The answer is a value of f' or f at the point found: is that returned in place of x?"""
    x, found = run.answer[0], run.calls("df")[-1]
    taken = [problem.args[name](found) for name in ("df", "f") if name in problem.args]
    return meets_stop(problem, found) and x in taken and x not in run.calls("df")


@hint(*ANSWER, "trace")
def rounded_answer(problem: Problem, run: Run) -> bool:
    """x is the point found, less some digits: is it rounded before it is returned?"""
    x, found = run.answer[0], float(run.calls("df")[-1])
    roundings = [round(found, digits) for digits in range(2, 13)]
    return meets_stop(problem, found) and x in roundings and x not in run.calls("df")


# Methods that keep a bracket


@hint(*ANSWER, "holds_minimizer")
def wrong_part(problem: Problem, run: Run) -> bool:
    """The search went on in the part where f' does not change sign: if f'(x) > 0, on which side
    of x is the minimizer, and does that sign alone decide which end moves?"""
    first, second = _probes(problem, run)[:2]
    kept, dropped = (_aims(problem, *part) for part in _parts(problem, first))
    return (
        not meets_stop(problem, first)
        and any(_near(problem, first, aim) for aim in _aims(problem, problem.a, problem.b))
        and any(_near(problem, second, aim) for aim in dropped)
        and not any(_near(problem, second, aim) for aim in kept)
    )


@hint("textbook")  # at other scales, a wrong eps can end a search at its first negative slope too
def no_abs(problem: Problem, run: Run) -> bool:
    """The search stopped at the first point where f' is negative: is it the absolute value of f'
    that is compared with eps?"""
    slopes, (a, b) = values(problem.df, _probes(problem, run)), run.answer[1][-1]
    first_negative = (slopes[:-1] > 0).all() and slopes[-1] < -300 * problem.eps
    far = b - a > 300 * problem.eps and len(slopes) <= 8
    return first_negative and far and run.answer[0] == _probes(problem, run)[-1]


@hint(*ANSWER)
def stops_on_width(problem: Problem, run: Run) -> bool:
    """The search stopped when the bracket, or the last move, came down to eps: is eps a bound on
    the distance here, or on abs(f'(x))?"""
    widths, moves = np.diff(cuts(run)).ravel(), abs(np.diff(_probes(problem, run)))
    narrow = widths[-1] <= 2 * problem.eps and widths[-2] > problem.eps
    short = moves[-1] <= problem.eps < moves[:-1].min()
    capped = len(widths) % 10 <= 1  # after a round number of cuts, a cap is as likely
    sure = len(widths) > 3 and not capped
    return sure and (narrow or short) and misses_by_far(problem, run.answer[0])


@hint(*ANSWER, "trace", "halving", "chord_cuts")
def other_point(problem: Problem, run: Run) -> bool:
    """A point met the stop, but another was returned: is x the very point at which f' was
    tested?"""
    x, found = run.answer[0], _probes(problem, run)[-1]
    a, b = run.answer[1][-1]
    return meets_stop(problem, found) and x != found and x in (a, b, (a + b) / 2)


@hint(*ANSWER)
def early_stop(problem: Problem, run: Run) -> bool:
    """The cuts are right, but they end too soon: is the stop abs(f'(x)) <= eps with the eps that
    was passed in, and can anything else end the loop?"""
    brackets, points = cuts(run), cut_points(run)
    right = [
        (abs(points - rule(problem, brackets)[:-1]) <= blur(problem)).all()
        for rule in (centres, chord_zeros)
    ]
    held = brackets[-1][0] < problem.minimizer < brackets[-1][1]
    met = any(meets_stop(problem, x) for x in _probes(problem, run))
    return len(points) > 0 and any(right) and held and not met


@hint(*ANSWER)
def capped(problem: Problem, run: Run) -> bool:
    """The search gave up after many cuts: is there a limit on their number? The chord method may
    need 500."""
    points = _probes(problem, run)
    closing = (np.diff(abs(values(problem.df, points))) < 0).all()
    return run.refused and len(points) >= 20 and closing and not meets_stop(problem, points[-1])


@hint("end_minimum")
def wrong_end(problem: Problem, run: Run) -> bool:
    """The end at which f is greatest was returned: where f' is positive, does f rise or fall?"""
    return run.answer[0] in (problem.a, problem.b) and not len(_probes(problem, run))


@hint("end_minimum", "trace")
def ends_untested(problem: Problem, run: Run) -> bool:
    """f' has no zero in this interval: are its signs at a and at b looked at before the first
    cut, and is the better end returned at once?"""
    searched = len(_probes(problem, run)) > (run.transcript.outcome is Outcome.RETURNED)
    return one_sign(problem) and (searched or run.transcript.outcome is not Outcome.RETURNED)


@hint()
def empty_list(_problem: Problem, run: Run) -> bool:
    """The list came back empty: does it begin with the starting interval, or with x0?"""
    return len(run.transcript.value[1]) == 0


@hint("trace", "holds_minimizer")
def one_list(problem: Problem, run: Run) -> bool:
    """All the brackets are equal: is one list changed in place and appended again and again?"""
    brackets = run.answer[1]
    return len(brackets) > 2 and len(set(brackets)) == 1 and brackets[0] != (problem.a, problem.b)


@hint("holds_minimizer")
def reversed_ends(_problem: Problem, run: Run) -> bool:
    """A bracket has its larger end first: is it listed as (a, b), with a < b?"""
    return all(a > b for a, b in cuts(run)[1:]) and len(cuts(run)) > 2


@hint("holds_minimizer")
def wrong_last_cut(problem: Problem, run: Run) -> bool:
    """Only the cut at x loses the minimizer: does it go by the sign of f'(x), like the others?"""
    x, (*earlier, last) = run.answer[0], cuts(run)
    return x in last and len(earlier) > 2 and all(a < problem.minimizer < b for a, b in earlier)


@hint("trace")
def start_missing(problem: Problem, run: Run) -> bool:
    """The list begins after the first cut: is (a, b) its first entry?"""
    x, (first, *_) = run.answer
    return first == (x, x) or first == _parts(problem, _probes(problem, run)[0])[0]


@hint("trace")
def listed_twice(_problem: Problem, run: Run) -> bool:
    """An entry stands twice in a row: is it appended both inside the loop and outside it?"""
    trace = run.answer[1]
    return sum(old == new for old, new in zip(trace, trace[1:])) == 1 and len(trace) > 2


@hint("trace", "halving", "chord_cuts", "call_budget")
def cuts_unlisted(problem: Problem, run: Run) -> bool:
    """More cuts were made than are listed: is the bracket appended after every cut, whichever end
    moved?"""
    a, b, made = problem.a, problem.b, {(problem.a, problem.b)}
    for x in _probes(problem, run)[:-1]:
        assert any(_near(problem, x, aim) for aim in _aims(problem, a, b))
        a, b = (a, x) if problem.df(x) > 0 else (x, b)
        made.add((a, b))
    return set(cuts(run)) < made


@hint("trace", "holds_minimizer")
def made_up_brackets(problem: Problem, run: Run) -> bool:
    """Most brackets end where df was never called: are they the ones that the search used?"""
    known = was_called(run, "df", cut_points(run), blur(problem))
    return len(known) > 3 and known.mean() < 0.5


@hint("halving")
def uses_chords(problem: Problem, run: Run) -> bool:
    """The cuts are at the zeros of chords: is this the chord method under another name?"""
    return _near(problem, cut_points(run)[0], chord_zeros(problem, cuts(run)[:1])[0]) and not _near(
        problem, *_aims(problem, problem.a, problem.b)
    )


@hint("chord_cuts")
def uses_centres(problem: Problem, run: Run) -> bool:
    """The cuts are at the centres: is this the midpoint method under another name?"""
    points = cut_points(run)
    return (
        len(points) > 2 and (abs(points - centres(problem, cuts(run))[:-1]) <= blur(problem)).all()
    )


def _first_probe_is_off(problem: Problem, run: Run) -> bool:
    first, width = _probes(problem, run)[0], problem.b - problem.a
    return all(abs(first - aim) > 1e-3 * width for aim in _aims(problem, problem.a, problem.b))


@hint(*ANSWER, "halving")
def off_centre(problem: Problem, run: Run) -> bool:
    """The first point tried is not the centre of [a, b]: does the formula give the point halfway
    between the ends, also when a is not 0?"""
    return _first_probe_is_off(problem, run)


@hint(*ANSWER, "chord_cuts")
def off_chord(problem: Problem, run: Run) -> bool:
    """The first point tried is not the zero of the chord: does the formula give a when f'(a) = 0,
    and b when f'(b) = 0?"""
    return _first_probe_is_off(problem, run)


@hint()
def stale_slope(problem: Problem, run: Run) -> bool:
    """The second chord uses f' from where the end stood before: when an end moves, does its value
    of f' move with it?"""
    first, second = _probes(problem, run)[:2]
    (a, b), slope_a, slope_b = (
        _parts(problem, first)[0],
        *values(problem.df, [problem.a, problem.b]),
    )
    stale = (a * slope_b - b * slope_a) / (slope_b - slope_a)
    fresh = _aims(problem, a, b)
    return _near(problem, second, stale) and not any(_near(problem, second, x) for x in fresh)


@hint(*ANSWER, "holds_minimizer", "trace", "chord_cuts")
def secant(problem: Problem, run: Run) -> bool:
    """A chord was drawn through two points where f' has one sign: are the two latest points kept,
    as in the secant method, in place of the two that hold the sign change?"""
    points = _probes(problem, run)[:12]
    return any(
        problem.df(old) * problem.df(new) > 0
        and abs(following - new) > 1e4 * blur(problem)
        and _near(problem, following, _aims(problem, old, new)[1])
        for old, new, following in zip(points, points[1:], points[2:])
    )


@hint("chord_cuts")
def improved_chord(problem: Problem, run: Run) -> bool:
    """The first cuts follow the chord, and a later one does not: is f' at an end that stays
    scaled down, or another kind of step mixed in? This task asks for the plain method."""
    right = abs(cut_points(run) - chord_zeros(problem, cuts(run))[:-1]) <= blur(problem)
    return right[:2].all() and not right.all() and len(_probes(problem, run)) <= len(cuts(run))


@hint("stop")
def late_stop(problem: Problem, run: Run) -> bool:
    """The search went on after a point had met the stop: is abs(f'(x)) compared with eps itself
    at every new point, and is that enough to stop?"""
    return any(must_stop(problem, x) for x in cut_points(run).tolist())


@hint("call_budget")
def extra_points(problem: Problem, run: Run) -> bool:
    """df was called at points that make no cut: does each cut need more than the sign, or the
    value, of f' at its one new point?"""
    used = np.append(np.ravel(run.answer[1]), run.answer[0])
    return not np.isin(_probes(problem, run), used).all()


RESULT = [ignores_df, only_x, swapped_pair, returns_value, rounded_answer]
_ENDING = [other_point, no_abs, stops_on_width, early_stop, wrong_end, ends_untested]
_TRACE = [
    *(one_list, reversed_ends, start_missing, listed_twice, cuts_unlisted),
    *(empty_list, made_up_brackets, wrong_last_cut),
]
_COST = [late_stop, extra_points]
MIDPOINT = [*RESULT, wrong_part, off_centre, *_ENDING, *_TRACE, uses_chords, *_COST]
CHORD = [
    *(*RESULT, secant, wrong_part, stale_slope, off_chord, *_ENDING, capped),
    *(*_TRACE, uses_centres, improved_chord, *_COST),
]

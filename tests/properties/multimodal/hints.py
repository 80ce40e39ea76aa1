"""Recognising mistakes in a run of `broken_lines`. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import (
    blur,
    final_gap,
    first_fall,
    noise,
    overdue_stop,
    saw_of,
    saw_through,
    was_hit,
)

ANSWER = ("textbook", "global_minimum")
TRACE = (*ANSWER, "lower_bound", "saw_tooth")


def _is_sound(run: Run) -> bool:
    """Whether every listed vertex was the lowest point of the saw."""
    saw = saw_of(run)
    return saw.astray is None and saw.passed_over is None and first_fall(run) is None


def _inner_calls(problem: Problem, run: Run) -> list[float]:
    return [x for x in run.distinct("f").tolist() if x not in (problem.a, problem.b)]


def _first_misplaced_call(problem: Problem, run: Run) -> int | None:
    """Of the first calls after those at the ends, the first that is not where two lines meet."""
    assert set(run.distinct("f")[:2]) == {problem.a, problem.b}
    if run.transcript.outcome is Outcome.RETURNED and saw_of(run).astray is None:
        return None
    saw = saw_through(problem, [(x, 0.0) for x in _inner_calls(problem, run)[:6]])
    off = ~(abs(saw.from_left - saw.from_right) <= 2 * noise(problem))
    return int(off.argmax()) if off.any() else None


def _stop_is_proved(problem: Problem, run: Run) -> bool:
    """Whether the saw through all the calls is within eps of the best value among them."""
    x = np.sort(run.distinct("f"))
    assert (x[0], x[-1]) == (problem.a, problem.b)
    values = np.array([problem.f(point) for point in x.tolist()])
    lowest = (values[:-1] + values[1:] - problem.lipschitz * np.diff(x)).min() / 2
    return bool(values.min() - lowest < problem.eps)


@hint()
def ignores_f(problem: Problem, run: Run) -> bool:
    """The f that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("f"))


@hint()
def only_x(problem: Problem, run: Run) -> bool:
    """A single number came back: are the vertices returned along with x?"""
    return isinstance(run.transcript.value, float)


@hint(*TRACE)
def ends_not_first(problem: Problem, run: Run) -> bool:
    """The search did not begin at the two ends: does the first saw come from f(a) and f(b)?"""
    return not {problem.a, problem.b} <= set(run.distinct("f")[:4]) and saw_of(run).astray == 0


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
    return _first_misplaced_call(problem, run) == 0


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
    return _first_misplaced_call(problem, run) not in (None, 0)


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
    x = run.answer[0]
    far_above = problem.f(x) - saw_of(run).p[-1] > 4 * problem.eps or not was_hit(run, "f", x)
    return _is_sound(run) and final_gap(run) <= problem.eps and far_above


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


@hint("stays_inside")
def beyond_the_ends(problem: Problem, run: Run) -> bool:
    """The vertices are right, but f was also called outside [a, b]: what needs that value?"""
    return _is_sound(run)


@hint()
def stop_never_met(problem: Problem, run: Run) -> bool:
    """The bound came within eps of the best value, yet the loop did not end: is the gap f(x) - p
    itself compared with eps?"""
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and _stop_is_proved(problem, run)


@hint()
def never_ends(problem: Problem, run: Run) -> bool:
    """The same few points are tried over and over: is a vertex removed once it has been tried?"""
    stuck = len(np.unique(run.calls("f")[-100:])) <= 2
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and stuck


BROKEN_LINES = [
    *(ignores_f, only_x, returns_value, pair_swapped, lists_values, lists_ends),
    *(ends_not_first, vertex_repeated, sorted_by_x, first_point),
    *(first_unlisted, first_height, new_heights, new_points, not_lowest, forgets_vertices),
    *(last_unlisted, stops_early, wrong_point_returned, runs_on),
    *(evaluates_again, evaluates_waiting, beyond_the_ends, stop_never_met, never_ends),
]

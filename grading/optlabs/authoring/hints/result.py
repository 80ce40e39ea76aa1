"""Hints on the result and the list of any method. A docstring here is the hint that is shown."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from optlabs.authoring.methods.method import Method, repeated, without_repeats
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run, unsure_unless
from optlabs.core.model.tasks import Hint, hint, sentence

Recogniser = Callable[[Any, Problem, Run], object]


def method_hint(
    *checks: str, band: Band | None = None, on_error: bool = False
) -> Callable[[Recogniser], Callable[[Method], Hint]]:
    """As `hint`, for a function of the method, the problem and the run. Call it with a method."""
    return lambda test: (
        lambda method: Hint(
            test.__name__, sentence(test), partial(test, method), checks, band, on_error
        )
    )


@hint(Aspect.METHOD, Aspect.ANSWER)
def calls_nothing(problem: Problem, run: Run) -> object:
    """None of the functions that were passed in was called. Does the answer depend on them?"""
    calls = run.transcript.calls.values()
    # With an eps as wide as the interval, a loop on its width rightly or wrongly never starts.
    has_interval = isinstance(problem.get("b"), float) and problem.get("eps")
    is_coarse = has_interval and 4 * problem.eps >= problem.b - problem.a
    return run.x is not None and bool(calls) and not any(map(len, calls)) and not is_coarse


@hint(Aspect.TRACE, band=Band.SLIP)
def only_x(_problem: Problem, run: Run) -> object:
    """Only x was returned. Return the list along with it."""
    return run.x is not None and run.raw_trace is None


@hint(Aspect.TRACE, band=Band.DETAIL)
def swapped_pair(_problem: Problem, run: Run) -> object:
    """The list comes first and x second. Return them in the order that the docstring names."""
    return run.is_swapped


@hint(band=Band.SLIP)
def returns_value(problem: Problem, run: Run) -> object:
    """The answer is a value of one of the given functions. Is it returned in place of the point?"""
    value = run.transcript.value
    x = value[0] if isinstance(value, list) and len(value) == 2 else value
    unsure_unless(isinstance(x, float) and x != 0)
    calls = run.transcript.calls
    formulas = {name: getattr(problem, name) for name in calls}
    taken = [
        formulas[name](point)
        for name, points in calls.items()
        if formulas[name].takes != "function"
        for point in points[-40:]
    ]
    is_point = any(
        (abs(points - x) <= 1e-9 * abs(x)).any()
        or (points.ndim == 1 and (abs(points[-2:] - x) <= 2 * problem.get("eps", 0)).any())
        for points in calls.values()
    )
    return any(np.array_equal(x, each) for each in taken) and not is_point


@method_hint(Aspect.TRACE, band=Band.DETAIL)
def one_object(method: Method, problem: Problem, run: Run) -> object:
    """All entries of the list hold its last value. Is one array changed in place and appended
    again and again? Append a copy."""
    listed = method.listed(run)
    has_start = np.array_equal(listed[0], method.start(problem))
    rest = listed[int(has_start) :]
    is_changed = len(method.course(run)) > 2 or not has_start
    return len(rest) > 1 and repeated(rest)[1:].all() and is_changed


@method_hint(Aspect.TRACE, Aspect.EDGE, band=Band.DETAIL)
def start_missing(method: Method, problem: Problem, run: Run) -> object:
    """The list does not begin with the start. Put x0, or (a, b), into it before the loop."""
    unsure_unless(run.has_answer and isinstance(run.raw_trace, list | np.ndarray))
    if not len(run.raw_trace):
        return True
    listed, course = method.listed(run), method.course(run)
    if _known(np.array([method.start(problem)]), listed).any() or len(course) < 2:
        return False
    # After a wrong first step, nothing says what the second entry should have been.
    return np.array_equal(listed[0], course[1]) or (len(listed) > 2 and not method.obeys(run))


@method_hint(Aspect.TRACE, band=Band.DETAIL)
def listed_twice(method: Method, _problem: Problem, run: Run) -> object:
    """An entry stands twice in a row in the list. Is each one appended only once?"""
    listed = method.listed(run)
    is_whole = np.array_equal(without_repeats(listed), method.course(run))
    repeats = repeated(listed).sum()  # wrong steps may stall, and then repeat a point many times
    return repeats > 0 and is_whole and (repeats == 1 or _is_sound(method, run))


@method_hint(Aspect.TRACE, band=Band.DETAIL)
def end_missing(method: Method, _problem: Problem, run: Run) -> object:
    """The list lacks its last entry. Is each entry appended after its step, the last one too?"""
    course = method.course(run)
    is_short = len(course) > 2 and np.array_equal(method.listed(run), course[:-1])
    return is_short and _is_sound(method, run)


@method_hint(Aspect.TRACE, band=Band.DETAIL)
def steps_unlisted(method: Method, _problem: Problem, run: Run) -> object:
    """The calls show steps that the list leaves out. Is every step appended?"""
    listed, course = without_repeats(method.listed(run)), method.course(run)
    return (
        _is_sound(method, run) and len(listed) < len(course) and _known(listed[:-1], course).all()
    )


@method_hint(Aspect.TRACE, band=Band.DETAIL)
def stray_entries(method: Method, _problem: Problem, run: Run) -> object:
    """The calls follow the method, but the list holds entries that the method never reached. List
    only what the loop really used."""
    return _is_sound(method, run) and not _known(method.listed(run), method.course(run)).all()


def _is_sound(method: Method, run: Run) -> bool:
    """Whether the steps and the answer are right, so that only the list can be wrong."""
    method.is_accurate(run.problem, run)
    return method.obeys(run)


def _known(entries: np.ndarray, course: np.ndarray) -> np.ndarray:
    known = {np.asarray(entry).tobytes() for entry in course}
    return np.array([np.asarray(entry).tobytes() in known for entry in entries], bool)


def result_hints(method: Method) -> list[Hint]:
    """For a wrong kind of result and for slips in the list. They go before a lab's own."""
    listing = (one_object, start_missing, listed_twice, end_missing, steps_unlisted, stray_entries)
    general = [calls_nothing, only_x, swapped_pair, returns_value]
    return general + [make(method) for make in listing]

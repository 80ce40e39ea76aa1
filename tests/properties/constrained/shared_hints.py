"""What the hints of several methods share. A docstring of a hint is the text that is shown."""

from dataclasses import replace
from typing import Any

import numpy as np

from optlabs.authoring import (
    PATH,
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Run,
    method_hint,
    off_direction,
    repeated,
    result_hints,
    stop_hints,
)

from . import theory
from .promises import Constrained

ENDING = (Aspect.ANSWER, Aspect.STOP)


def obeys_with(method: Iteration, run: Run, options: dict[str, Any]) -> bool:
    """Whether the steps are wrong, but would be right if these options had been passed in."""
    other = Run(replace(run.problem, options=options), run.transcript, PATH)
    return not method.obeys(run) and len(method.path(other)) > 2 and method.obeys(other)


def runs_past_stop(method: Iteration, run: Run) -> bool:
    """Whether right steps met the stopping test, and the function did not return there."""
    is_met = method.must_stop(run.problem, method.course_sizes(run)).any()
    goes_on = not run.has_answer or len(method.path(run)) < len(method.course(run))
    return is_met and goes_on and method.obeys(run)


@method_hint(Aspect.RULE, band=Band.SLIP)
def ignores_option(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps fit the default value of an argument, not the value that was passed in. Check that
    each argument is used."""
    options = problem.options
    rest = [{n: v for n, v in options.items() if n != name} for name in options]
    return bool(options) and any(obeys_with(method, run, kept) for kept in [*rest, {}])


@method_hint(Aspect.COST, band=Band.DETAIL)
def asks_twice(method: Constrained, _problem: Problem, run: Run) -> object:
    """A given function is called twice in a row for the same result. Store that result, and use it
    again."""
    calls, steps = run.transcript.calls, method.length(run) - 1
    asked = [calls[name] for name in calls.keys() & {"project", "vertex"}]
    asked.append(theory.search_starts(run) if "minimize" in calls else np.empty(0))
    return any(len(points) >= 2 * steps > 0 and repeated(points).mean() > 0.4 for points in asked)


def with_standard_hints(method: Iteration, *own: Hint) -> list[Hint]:
    return [*result_hints(method), *own, *stop_hints(method)]


def is_multiple(x: np.ndarray, shape: np.ndarray) -> bool:
    return bool(off_direction(x, shape) < 1e-9)

"""What the hints of all the methods share. A docstring here is the hint that is shown."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    PathSteps,
    Problem,
    Rival,
    Run,
    Unsure,
    gradient_hints,
    method_hint,
    norm,
    path_steps,
    result_hints,
    rival_hints,
    stop_hints,
    unsure_unless,
)

from . import promises
from .theory import lands, multiples

_BACKTRACKING = (promises.GRADIENT_DESCENT, promises.NEWTON_DESCENT)

# Of a problem and a path's steps. It yields what each accepted variant would do at those steps.
Rule = Callable[..., Iterator[np.ndarray]]


def wrong_walk(method: Iteration, run: Run) -> tuple[PathSteps, int]:
    """The path, up to ten steps after its first wrong one, and the index of that step."""
    k, path = method.wrong_step(run), method.course(run)
    if k is None or k + 1 >= len(path):
        raise Unsure
    # The calls of multiply show directions only, so the iterates drift soon after a wrong step.
    beyond = 10 if run.has_answer or method.visits else 1
    return path_steps(run.problem, path[: k + 2 + beyond]), k


def step_rivals(method: Iteration, own: Rule, *rivals: Rival) -> list[Hint]:
    """Hints that compare the path with a changed rule. A rival may also name another `rule`.

    The rule of a backtracking method gives whole steps. The others give only directions.
    """

    def reproduces(problem: Problem, run: Run, rule: Rule = own, **change: Any) -> bool:
        walk, k = wrong_walk(method, run)
        # Many rules fit a step that vanishes, or an exact search in the plane.
        unsure_unless(norm(walk.steps[k]) > 1e-9 * norm(walk.points[k]))
        unsure_unless(len(problem.x0) > 2 or problem.get("share") != 1)
        for found in rule(problem, walk, **change):
            starts, steps = walk.points[: len(found)], walk.steps[: len(found)]
            sizes = 1 if method in _BACKTRACKING else multiples(steps, found)[:, None]
            if len(found) > k and lands(starts, steps, sizes * found).all():
                return True
        return False

    return rival_hints(reproduces, *rivals)


def with_shared_hints(method: Iteration, *own: Hint) -> list[Hint]:
    shared = (*gradient_hints(method), *result_hints(method))
    return [*shared, *own, extra_gradients(method), *stop_hints(method)]


@method_hint(Aspect.COST, band=Band.DETAIL)
def extra_gradients(method: Iteration, problem: Problem, run: Run) -> object:
    """grad was called at points that are not on the path. Only the iterates need a gradient."""
    unsure_unless(run.has_answer and (not problem.get("search") or len(run.calls("search"))))
    return method.obeys(run) and len(run.distinct("grad")) > len(method.course(run))

"""What the hints of several methods share. A docstring of a hint is the text that is shown."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Run,
    Shape,
    hint,
    result_hints,
    stop_hints,
    unsure_unless,
)

STEPS = (Aspect.METHOD, Aspect.RULE)
ENDING = (Aspect.ANSWER, Aspect.STOP)


def wrong_path(method: Iteration, run: Run, beyond: int | None = None) -> np.ndarray:
    """The entries of a run with a wrong step, up to that many steps beyond it."""
    k, path = method.wrong_step(run), method.path(run)
    unsure_unless(k is not None and len(path) > 1)
    return path if beyond is None else path[: (k or 0) + 2 + beyond]


def right_course(method: Iteration, run: Run) -> np.ndarray:
    unsure_unless(run.has_answer and method.obeys(run))
    return method.course(run)


def with_standard_hints(method: Iteration, *own: Hint, without: str = "") -> list[Hint]:
    ending = [each for each in stop_hints(method) if each.name != without]
    return [*result_hints(method), *own, *ending]


def recomputed_hint(budget: Callable[[Problem, Run], None], shape: Shape) -> Hint:
    @hint(Aspect.COST, band=Band.DETAIL)
    def recomputed(problem: Problem, run: Run) -> object:
        """f is called again at points where its value is known. If you store each value, the run
        will be within its budget."""
        once = replace(run.transcript, calls={"f": run.distinct("f")})
        budget(problem, Run(problem, once, shape))
        return len(run.distinct("f")) < len(run.calls("f"))

    return recomputed

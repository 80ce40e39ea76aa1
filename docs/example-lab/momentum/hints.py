"""Recognising common mistakes in a failing run."""

import numpy as np

from optlabs.authoring import (
    Band,
    Problem,
    Rival,
    Run,
    hint,
    result_hints,
    rival_hints,
    same_steps,
    stop_hints,
)

from .promises import HEAVY_BALL as METHOD
from .theory import best_pair, next_points


@hint(band=Band.SLIP)
def beta_not_squared(problem: Problem, run: Run) -> bool:
    """beta is the square root of the right one. Is the quotient squared?"""
    step, beta = best_pair(problem)
    return np.allclose(run.answer, (step, np.sqrt(beta)))


RIVALS = rival_hints(
    same_steps(METHOD, next_points),
    Rival("no_momentum", Band.OTHER, "These are the steps of plain gradient descent.", {"beta": 0}),
    Rival("whole_move", Band.IDEA, "The last move is not multiplied by beta.", {"beta": 1}),
    Rival("uphill", Band.SLIP, "The gradient is added. It must be subtracted.", {"sign": 1}),
)

TUNING = [beta_not_squared]
HEAVY_BALL = [*result_hints(METHOD), *RIVALS, *stop_hints(METHOD)]

"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Aspect, Band, Problem, Run, hint, result_hints, stop_hints

from . import promises
from .theory import best_pair


@hint(band=Band.SLIP)
def beta_not_squared(problem: Problem, run: Run) -> bool:
    """beta is the square root of the right one: is the quotient squared?"""
    step, beta = best_pair(problem)
    return np.allclose(run.answer, (step, np.sqrt(beta)))


@hint(Aspect.METHOD, band=Band.OTHER)
def no_momentum(problem: Problem, run: Run) -> bool:
    """The second move keeps nothing of the first: is this plain gradient descent?"""
    _, x1, x2 = promises.HEAVY_BALL.course(run)[:3]
    return np.allclose(x2, x1 - best_pair(problem)[0] * problem.grad(x1))


TUNING = [beta_not_squared]
HEAVY_BALL = [*result_hints(promises.HEAVY_BALL), no_momentum, *stop_hints(promises.HEAVY_BALL)]

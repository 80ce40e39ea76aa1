"""The lab's mathematics, which the promises and the hints share."""

import numpy as np

from optlabs.authoring import Problem


def best_pair(problem: Problem) -> tuple[float, float]:
    """The step and beta at which both ends of the spectrum are critically damped."""
    rate = np.tanh(np.log(problem.high / problem.low) / 4)
    return (1 + rate) ** 2 / problem.high, rate**2

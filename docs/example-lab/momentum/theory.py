"""The lab's mathematics, which the promises and the hints share."""

import numpy as np

from optlabs.authoring import Problem, values


def best_pair(problem: Problem) -> tuple[float, float]:
    """The step and beta at which both ends of the spectrum are critically damped."""
    rate = np.tanh(np.log(problem.high / problem.low) / 4)
    return (1 + rate) ** 2 / problem.high, rate**2


def next_points(
    problem: Problem, path: np.ndarray, beta: float | None = None, sign: int = -1
) -> np.ndarray:
    """Where each step of the path should end. The options are what a student may do differently."""
    step, best_beta = best_pair(problem)
    points, moves = path[:-1], np.diff(path, axis=0, prepend=path[:1])[:-1]
    slopes = values(problem.grad, points).reshape(points.shape)
    return points + (best_beta if beta is None else beta) * moves + sign * step * slopes

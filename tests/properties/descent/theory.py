"""The quantities that the promises and the hints both look at."""

import numpy as np

from optlabs.authoring import (
    Problem,
    Run,
    bfgs_directions,
    first,
    norm,
    off_direction,
    once_per_path,
    path_steps,
    values,
)

# The line search


def is_within_tol(problem: Problem, run: Run) -> bool:
    # The level of phi is at most 3 times its depth, so its bottom is sqrt(3 ULP) * c wide.
    return abs(run.answer - problem.minimizer) <= problem.tol + 5e-8 * problem.minimizer


def golden_cuts(problem: Problem, run: Run) -> np.ndarray:
    """For each of the last 200 points, whether it is a golden cut between two earlier ones, or 0.

    For the nearest neighbours, a margin of 0.015 lets in 0.38 and a drifting mirror rule, and
    keeps out thirds and halves. A point of the bracketing walk may stay inside the bracket to the
    end, so the three nearest on each side count too, with a margin that chance seldom meets.
    """
    points, ends = run.distinct("phi")[-200:], [0.0]
    # A search may have closed in on an end of its range, at which it never called phi.
    if run.has_answer and ((points > run.answer).sum() < 3 or not is_within_tol(problem, run)):
        ends.append(run.answer)
    calls = np.concatenate([ends, points])
    earlier = np.tri(len(calls), k=-1, dtype=bool)
    apart = calls[:, None] - calls
    below = np.sort(np.where(earlier & (apart > 0), apart, np.inf))[:, :3, None]
    above = np.sort(np.where(earlier & (apart < 0), -apart, np.inf))[:, None, :3]
    misses = np.abs(np.minimum(below, above) / (below + above) - 0.382)
    return ((misses[:, 0, 0] <= 0.015) | (misses <= 0.001).any(axis=(1, 2)))[len(ends) :]


# The methods

Directions = tuple[np.ndarray, np.ndarray]  # one for each step judged, and its relative error


def downhill(problem: Problem, path: np.ndarray) -> Directions:
    """The directions of steepest descent. Forming one costs a few ULPs, far below 1e-6."""
    gradients = path_steps(problem, path).gradients[:-1]
    return -gradients, np.full(len(gradients), 1e-6)


@once_per_path
def quasi_newton(problem: Problem, path: np.ndarray) -> Directions:
    """The directions of BFGS along this path, up to an update that may be skipped."""
    pairs = list(bfgs_directions(path_steps(problem, path), problem.get("restart")))
    directions = np.reshape([direction for direction, _ in pairs], (-1, path.shape[1]))
    return directions, np.array([error for _, error in pairs])


def first_off_direction(problem: Problem, path: np.ndarray, expected: Directions) -> int | None:
    """The first step that does not go along its direction."""
    walk, (directions, errors) = path_steps(problem, path), expected
    steps, tolerances = walk.steps[: len(errors)], walk.tolerances[: len(errors)]
    return first(~(off_direction(steps, directions) <= errors + 2 * tolerances / norm(steps)))


def cosines(steps: np.ndarray) -> np.ndarray:
    """The cosine of the angle between each step and the next."""
    lengths = norm(steps)
    return (steps[:-1] * steps[1:]).sum(axis=1) / (lengths[:-1] * lengths[1:])


def solved(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """The solution of the linear system, or nan if there is none."""
    try:
        return np.linalg.solve(matrix, vector)
    except np.linalg.LinAlgError:
        return vector * np.nan


def newton_misfits(problem: Problem, path: np.ndarray) -> np.ndarray:
    """For each step s, how far H s is from -step * grad, as a share of that, less rounding."""
    walk, n = path_steps(problem, path), path.shape[1]
    h = values(problem.hess, path[:-1]).reshape(-1, n, n)
    expected = -problem.get("step", 1.0) * walk.gradients[:-1]
    # An iterative solver may leave a residual; the step carries the rounding of its ends.
    slack = 1e-6 * norm(expected) + 1e-3 * problem.eps + abs(h).sum(axis=(1, 2)) * walk.tolerances
    return (norm(np.einsum("kij,kj->ki", h, walk.steps) - expected) - slack) / norm(expected)


# The update


def update_slack(problem: Problem) -> float:
    """How far rounding can move an entry of the updated matrix.

    That is a bound on its terms, times a few ULPs for the formula, times the condition of h for a
    solution that goes through its inverse.
    """
    s, y = problem.s, problem.y
    return 1e-11 * (abs(problem.h).sum() * (s @ s) * (y @ y) / (s @ y) ** 2 + s @ s / (s @ y))


def rank_two(matrix: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """A symmetric change of rank two, after which the matrix maps u to v."""
    image = matrix @ u
    return matrix + np.outer(v, v) / (u @ v) - np.outer(image, image) / (u @ image)


def across(vector: np.ndarray) -> np.ndarray:
    """The projection onto the vectors orthogonal to this one."""
    return np.eye(len(vector)) - np.outer(vector, vector) / (vector @ vector)


def rate(least: float, greatest: float) -> float:
    return (greatest - least) / (greatest + least)

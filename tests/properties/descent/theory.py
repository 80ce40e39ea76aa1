"""Reading a run: the quantities that the checks and the hints both look at."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from optlabs.authoring import Problem, Run

ULP = float(np.finfo(float).eps)
SKIPPABLE = 1.001e-10  # s @ y, and a margin for the rounding of s


def norm(vectors: np.ndarray) -> np.ndarray:
    """The Euclidean length of a vector, or of each row."""
    return np.sqrt((vectors * vectors).sum(axis=-1))


def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return (first * second).sum(axis=-1)


def show(vector: np.ndarray) -> str:
    return f"({', '.join(f'{value + 0.0:.7g}' for value in vector)})"


def first(flags: np.ndarray) -> int | None:
    """The index of the first true flag."""
    return int(flags.argmax()) if flags.any() else None


def blur(points: np.ndarray) -> np.ndarray:
    """How far a few roundings can move a point, or each row."""
    return 8 * ULP * np.abs(points).sum(axis=-1)


def same(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(norm(first - second) <= min(blur(first), blur(second)))


@dataclass(frozen=True)
class Walk:
    """A path, and what the judge computes along it. Step k leads from point k to point k + 1."""

    points: np.ndarray
    gradients: np.ndarray
    links: np.ndarray
    slopes: np.ndarray  # the norms of the gradients
    blurs: np.ndarray  # the rounding error of each link

    @classmethod
    def through(cls, problem: Problem, points: np.ndarray) -> "Walk":
        gradients = np.array([problem.grad(point) for point in points])
        blurs = blur(points[:-1]) + blur(points[1:])
        return cls(points, gradients, np.diff(points, axis=0), norm(gradients), blurs)


_WALKS: WeakKeyDictionary[Run, Walk] = WeakKeyDictionary()


def walk_of(run: Run) -> Walk:
    if run not in _WALKS:
        _WALKS[run] = Walk.through(run.problem, np.array(run.answer[1]))
    return _WALKS[run]


def gaps(problem: Problem, points: np.ndarray) -> np.ndarray:
    """The quadratic of a bowl at each point. Where f is that quadratic, this is f - f*."""
    errors = points - problem.minimizer
    return dot(errors @ problem.A, errors) / 2


def exact_shares(problem: Problem, walk: Walk) -> np.ndarray:
    """For each link in a bowl, the multiple of it that leads to the least f on its line."""
    bent = walk.links @ problem.A
    return -dot(bent, walk.points[:-1] - problem.minimizer) / dot(bent, walk.links)


def cosines(links: np.ndarray) -> np.ndarray:
    """The cosine of the angle between each link and the next."""
    lengths = norm(links)
    return dot(links[:-1], links[1:]) / (lengths[:-1] * lengths[1:])


def askew(link: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """The distance between the two as unit vectors: about the angle, while that is small."""
    return norm(link / norm(link)[..., None] - direction / norm(direction)[..., None])


def degrees(link: np.ndarray, direction: np.ndarray) -> float:
    return float(np.degrees(2 * np.arcsin(np.minimum(askew(link, direction) / 2, 1))))


def secant_directions(walk: Walk, restart: int | None) -> Iterator[tuple[np.ndarray, float]]:
    """For each step, the direction that BFGS owes to the path so far, and its relative error.

    It follows the Hessian estimate b, which the method itself never forms, and ends after the
    first update that may be skipped.
    """
    identity = np.eye(walk.points.shape[1])
    b, error = identity, 0.0
    for k, (s, y) in enumerate(zip(walk.links, np.diff(walk.gradients, axis=0))):
        if restart and k % restart == 0:
            b, error = identity, 0.0
        try:
            inverse = np.linalg.inv(b)
        except np.linalg.LinAlgError:
            return
        # s is known only to within the rounding of its ends, and the condition of b magnifies that.
        yield -inverse @ walk.gradients[k], 1e-6 + error * np.abs(b).sum() * np.abs(inverse).sum()
        if not s @ y > SKIPPABLE:
            return
        pushed = b @ s
        b = b + y[:, None] * y / (s @ y) - pushed[:, None] * pushed / (s @ pushed)
        error += walk.blurs[k] / norm(s)


def stray_step(problem: Problem, walk: Walk, restart: int | None) -> tuple[int, np.ndarray] | None:
    """The first step that is not the BFGS step, and the step or direction that was due."""
    constant = problem.get("constant")
    for k, (direction, error) in enumerate(secant_directions(walk, restart)):
        link = walk.links[k]
        due = direction * (constant or norm(link) / norm(direction))
        if not norm(link - due) <= error * norm(due) + walk.blurs[k]:
            return k, due
    return None


def golden_cuts(calls: np.ndarray) -> int:
    """How many calls divide the gap between two earlier neighbours, or 0, in the golden ratio.

    For the nearest neighbours, a margin of 0.015 lets in 0.38 and a drifting mirror rule, and
    keeps out thirds and halves. A point of the bracketing walk may stay inside the bracket to the
    end, so the three nearest on each side count too, with a margin that chance seldom meets.
    """
    calls = np.concatenate([[0.0], calls[:500]])
    earlier = np.tri(len(calls), k=-1, dtype=bool)
    apart = calls[:, None] - calls
    below = np.sort(np.where(earlier & (apart > 0), apart, np.inf))[:, :3, None]
    above = np.sort(np.where(earlier & (apart < 0), -apart, np.inf))[:, None, :3]
    misses = np.abs(np.minimum(below, above) / (below + above) - 0.382)
    return int(((misses[:, 0, 0] <= 0.015) | (misses <= 0.001).any(axis=(1, 2))).sum())


def update_size(problem: Problem) -> float:
    """A bound on the terms that make up the updated matrix, and so the scale of its rounding."""
    s, y = problem.s, problem.y
    return float(np.abs(problem.h).sum() * (s @ s) * (y @ y) / (s @ y) ** 2 + s @ s / (s @ y))


def across(vector: np.ndarray) -> np.ndarray:
    """The projection onto the vectors orthogonal to this one."""
    return np.eye(len(vector)) - np.outer(vector, vector) / (vector @ vector)

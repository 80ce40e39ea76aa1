"""The gap, the decrement and the steps along a path, measured in the Hessian's own norm."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import Problem, Run


def first(flags: np.ndarray) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def show(point: np.ndarray) -> str:
    return f"({', '.join(f'{value:.8g}' for value in point)})"


def is_inside(problem: Problem, points: np.ndarray) -> np.ndarray:
    return np.isfinite(points).all(axis=-1) & (points @ problem.A.T < problem.b).all(axis=-1)


def gaps(problem: Problem, points: np.ndarray) -> np.ndarray:
    """f - f* at points of the domain, as terms that are each at least 0, so that none cancel."""
    away, slacks = points - problem.minimizer, problem.b - problem.A @ problem.minimizer
    change = -away @ problem.A.T / slacks
    near_a_wall = np.log((problem.b - points @ problem.A.T) / slacks)
    logs = np.where(change < -0.5, near_a_wall, np.log1p(np.maximum(change, -0.5)))
    return (change - logs) @ problem.w + (away @ problem.Q * away).sum(axis=-1) / 2


def are_same(problem: Problem, points: Any, others: Any) -> np.ndarray:
    """Whether points agree to within some 50 roundings of their largest coordinate."""
    size = np.abs(points).max(axis=-1)
    return np.abs(np.subtract(points, others)).max(axis=-1) <= 1e-14 * size


def first_uncalled(run: Run, name: str, points: np.ndarray) -> int | None:
    """The first of the points at which the named callable was not called."""
    calls = run.calls(name)
    seen = set(map(tuple, calls.tolist()))
    for k, point in enumerate(points.tolist()):
        if tuple(point) not in seen and not are_same(run.problem, point, calls).any():
            return k
    return None


class Walk(NamedTuple):
    """A path. Vectors are in axes that make the Hessian at their point the identity."""

    points: np.ndarray
    gaps: np.ndarray
    l: np.ndarray
    downhill: np.ndarray  # minus the gradient, which in these axes is also Newton's step
    steps: np.ndarray
    relative: np.ndarray  # how far rounding can move l or a step, as a share of it
    absolute: np.ndarray  # and how far besides

    @property
    def blur(self) -> np.ndarray:
        """How far rounding can move l, or the end of a step that is no longer than Newton's."""
        return self.relative * self.l + self.absolute


def walk_along(problem: Problem, points: np.ndarray) -> Walk:
    g = np.array([problem.grad(point) for point in points])
    h = np.array([problem.hess(point) for point in points])
    k = first(~(is_inside(problem, points) & np.isfinite(h).all(axis=(1, 2))))
    assert k is None, f"path[{k}] = {show(points[k])} is outside the domain."
    eigenvalues, axes = np.linalg.eigh(h)
    roots = np.sqrt(eigenvalues)
    downhill = -np.einsum("kij,ki->kj", axes, g) / roots
    steps = np.einsum("kij,ki->kj", axes[:-1], np.diff(points, axis=0)) * roots[:-1]
    l, spread = np.linalg.norm(downhill, axis=1), roots[:, -1] / roots[:, 0]
    # An explicit inverse leaves a relative error of up to n u cond^1.5 in this norm, and 1e-7
    # admits an iterative solve. The rest is some 500 roundings of x and of the gradient's terms.
    relative = 1e-7 + 1e-15 * points.shape[1] * spread**3
    absolute = 1e-13 * (np.linalg.norm(points, axis=1) * roots[:, -1] + 10 * spread)
    return Walk(points, gaps(problem, points), l, downhill, steps, relative, absolute)


@lru_cache(maxsize=64)
def walk_of(run: Run) -> Walk:
    return walk_along(run.problem, np.array(run.answer[1]))


def gap_blur(walk: Walk) -> np.ndarray:
    """How far rounding can move f over each step: a step's blur times the slope, with room."""
    blur = walk.blur[:-1] + walk.blur[1:]
    return 4 * blur * (walk.l[:-1] + walk.l[1:] + blur) + 1e-13 * walk.gaps[:-1]


def fits(walk: Walk, shares: Any) -> np.ndarray:
    """For each step, whether it is that share of Newton's step."""
    misfit = walk.steps - np.reshape(shares, (-1, 1)) * walk.downhill[:-1]
    allowed = walk.relative[:-1] * abs(shares * walk.l[:-1]) + walk.absolute[:-1]
    return np.linalg.norm(misfit, axis=1) <= 2 * allowed


def shares_taken(walk: Walk) -> np.ndarray:
    """For each step, the share of Newton's step that comes nearest to it."""
    return (walk.steps * walk.downhill[:-1]).sum(axis=1) / walk.l[:-1] ** 2


def first_wrong_step(walk: Walk) -> int | None:
    return first(~fits(walk, 1 / (1 + walk.l[:-1])))


def first_stop(problem: Problem, walk: Walk) -> int | None:
    """The first point that meets the stop by more than rounding."""
    return first((walk.l + walk.blur) ** 2 < problem.eps)


def may_stop(problem: Problem, walk: Walk) -> bool:
    """Whether the last point meets the stop, or misses it by no more than rounding."""
    return bool(walk.l[-1] - walk.blur[-1] <= problem.eps**0.5)

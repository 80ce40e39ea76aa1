"""The gap, the decrement and the steps along a path, measured in the Hessian's own norm."""

from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import Problem, norm, once_per_path, values

# Near the stop, a solver's error moves l by under 1e-5 of itself: see `relative` below.
TIE = 1e-4


def is_inside(problem: Problem, points: np.ndarray) -> np.ndarray:
    return np.isfinite(points).all(axis=-1) & (points @ problem.A.T < problem.b).all(axis=-1)


def gaps(problem: Problem, points: np.ndarray) -> np.ndarray:
    """f - f* at points of the domain, as terms that are each at least 0, so that none cancel."""
    away, slacks = points - problem.minimizer, problem.b - problem.A @ problem.minimizer
    change = -away @ problem.A.T / slacks
    near_boundary = np.log((problem.b - points @ problem.A.T) / slacks)
    logs = np.where(change < -0.5, near_boundary, np.log1p(np.maximum(change, -0.5)))
    return (change - logs) @ problem.w + (away @ problem.Q * away).sum(axis=-1) / 2


class ScaledPath(NamedTuple):
    """A path. Vectors are in axes that make the Hessian at their point the identity.

    Outside the domain everything is nan, but the step that led there is still measured.
    """

    gaps: np.ndarray
    l: np.ndarray
    downhill: np.ndarray  # minus the gradient, which in these axes is also Newton's step
    steps: np.ndarray
    relative: np.ndarray  # how far rounding can move l or a step, as a share of it
    absolute: np.ndarray  # and how far besides

    @property
    def tolerance(self) -> np.ndarray:
        """How far rounding can move l, or the end of a step that is no longer than Newton's."""
        return self.relative * self.l + self.absolute

    @property
    def gap_tolerance(self) -> np.ndarray:
        """How far rounding can move f over each step: its tolerance times the slope, with room."""
        tolerance = self.tolerance[:-1] + self.tolerance[1:]
        return 4 * tolerance * (self.l[:-1] + self.l[1:] + tolerance) + 1e-13 * self.gaps[:-1]

    @property
    def shares(self) -> np.ndarray:
        """For each step, the share of Newton's step that comes nearest to it."""
        return (self.steps * self.downhill[:-1]).sum(axis=1) / self.l[:-1] ** 2

    @property
    def damping(self) -> np.ndarray:
        """The share that each step should be."""
        return 1 / (1 + self.l[:-1])

    def fits(self, shares: Any, leeway: float = 0) -> np.ndarray:
        """For each step, whether it is that share of Newton's step, to rounding and `leeway`."""
        misfit = self.steps - np.reshape(shares, (-1, 1)) * self.downhill[:-1]
        allowed = (self.relative[:-1] + leeway) * abs(shares * self.l[:-1]) + self.absolute[:-1]
        return norm(misfit) <= 2 * allowed


@once_per_path
def scaled_path(problem: Problem, points: np.ndarray) -> ScaledPath:
    g, h = values(problem.grad, points), values(problem.hess, points)
    outside = ~(is_inside(problem, points) & np.isfinite(h).all(axis=(1, 2)))
    g[outside], h[outside] = np.nan, np.eye(points.shape[1])
    eigenvalues, axes = np.linalg.eigh(h)
    roots = np.sqrt(eigenvalues)
    downhill = -np.einsum("kij,ki->kj", axes, g) / roots
    steps = np.einsum("kij,ki->kj", axes[:-1], np.diff(points, axis=0)) * roots[:-1]
    spread = roots[:, -1] / roots[:, 0]
    # An explicit inverse leaves a relative error of up to n u cond^1.5 in this norm, and 1e-7
    # admits an iterative solve. The rest is some 500 roundings of x and of the gradient's terms.
    relative = 1e-7 + 1e-15 * points.shape[1] * spread**3
    absolute = 1e-13 * (norm(points) * roots[:, -1] + 10 * spread)
    return ScaledPath(gaps(problem, points), norm(downhill), downhill, steps, relative, absolute)


def newton_step(problem: Problem, x: np.ndarray) -> np.ndarray:
    """In the ordinary axes. It is nan where the Hessian is singular."""
    eigenvalues, axes = np.linalg.eigh(np.nan_to_num(problem.hess(x)))
    return -axes @ (problem.grad(x) @ axes / eigenvalues)


def squared_decrements(problem: Problem, points: np.ndarray) -> np.ndarray:
    return scaled_path(problem, points).l ** 2

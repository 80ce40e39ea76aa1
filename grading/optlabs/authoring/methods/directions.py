"""The steps of a path in several variables: their gradients, their angles, and those of BFGS."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optlabs.authoring.points import ULP, norm, once_per_path, spell, values
from optlabs.compat.old_members import formerly
from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Broken
from optlabs.core.translation import tr

SKIPPABLE = 1.001e-10  # the s @ y at which an update may be skipped, with room for rounding


@formerly(links="steps", blurs="tolerances")
class PathSteps(NamedTuple):
    """A path with its gradients. `steps[k]` leads from path[k] to path[k + 1]."""

    points: np.ndarray
    gradients: np.ndarray
    slopes: np.ndarray  # the norms of the gradients
    steps: np.ndarray
    tolerances: np.ndarray  # how far a few roundings of its ends can change each step

    def along(self, directions: np.ndarray) -> np.ndarray:
        """Where the first steps would end if they kept their lengths and had these directions."""
        count = len(directions)
        sizes = norm(self.steps[:count]) / norm(directions)
        return self.points[:count] + sizes[:, None] * directions

    def wrong_direction(self, k: int, directions: np.ndarray, band: Band | None = None) -> Broken:
        """The failure to raise if `steps[k]` does not go along `directions[k]`."""
        message = tr(
            "Step {k} is {step}, which is {angle:.3g} degrees off the method's direction {d}.",
            k=k + 1,
            step=spell(self.steps[k], 7),
            angle=degrees(self.steps[k], directions[k]),
            d=spell(directions[k], 7),
        )
        return Broken(message, step=k + 1, band=band, expected=self.along(directions)[k])


@once_per_path
def path_steps(problem: Problem, path: np.ndarray) -> PathSteps:
    gradients, roundings = values(problem.grad, path), 8 * ULP * abs(path).sum(axis=1)
    return PathSteps(
        path, gradients, norm(gradients), np.diff(path, axis=0), roundings[:-1] + roundings[1:]
    )


def slopes(problem: Problem, path: np.ndarray) -> np.ndarray:
    """The `measure` of an `Iteration` whose promises use `path_steps`, at no further cost."""
    return path_steps(problem, path).slopes


def off_direction(step: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """The distance between the two as unit vectors: about the angle, while that is small."""
    return norm(step / norm(step)[..., None] - direction / norm(direction)[..., None])


def degrees(step: np.ndarray, direction: np.ndarray) -> float:
    return float(np.degrees(2 * np.arcsin(np.minimum(off_direction(step, direction) / 2, 1))))


def bfgs_directions(walk: PathSteps, restart: int | None) -> Iterator[tuple[np.ndarray, float]]:
    """For each step, the direction of BFGS after the path so far, and its relative error."""
    for gradient, (h, error) in zip(walk.gradients, bfgs_estimates(walk, restart)):
        yield -h @ gradient, error


def bfgs_estimates(walk: PathSteps, restart: int | None) -> Iterator[tuple[np.ndarray, float]]:
    """The same for the estimate h of the inverse Hessian.

    It follows the Hessian estimate b, which the method itself never forms, and ends after the
    first update that may be skipped.
    """
    identity = np.eye(walk.points.shape[1])
    b, error = identity, 0.0
    for k, (s, y) in enumerate(zip(walk.steps, np.diff(walk.gradients, axis=0))):
        if restart and k % restart == 0:
            b, error = identity, 0.0
        try:
            inverse = np.linalg.inv(b)
        except np.linalg.LinAlgError:
            return
        # s is known only to within the rounding of its ends, and the condition of b magnifies that.
        yield inverse, 1e-6 + error * abs(b).sum() * abs(inverse).sum()
        if not (curvature := s @ y) > SKIPPABLE:
            return
        pushed = b @ s
        b = b + y[:, None] * (y / curvature) - pushed[:, None] * (pushed / (s @ pushed))
        error += walk.tolerances[k] / (s @ s) ** 0.5

"""What several methods promise, and the promises of the projection and the gradient methods.

The docstring of a promise is the sentence that a student reads.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from optlabs.authoring import (
    PATH,
    Band,
    Broken,
    Iteration,
    NoAnswer,
    Problem,
    Run,
    assert_budget,
    first,
    norm,
    repeated,
    spell,
    steps_read,
    tr,
    translatable,
    values,
    was_called,
)

from . import theory
from .theory import gaps, slacks, step_tolerance

LONG_RUN = 400  # more steps than a right run takes on any of the problems


def nearest_point(problem: Problem, run: Run) -> None:
    """x is the point nearest to v that has x >= 0 and sum(x) = total."""
    x, expected = run.x, problem.minimizer
    # The level is a mean of at most 8 entries, so this leaves room for a bisection too.
    tolerance = 1e-9 * (problem.get("total", 1.0) + abs(problem.v).max())
    assert abs(x - expected).max() <= tolerance, tr(
        "The result is x = {x}, with the sum {total:.10g}. The nearest point is {expected}.",
        x=spell(x),
        total=x.sum(),
        expected=spell(expected),
    )


class Constrained(Iteration):
    """A method whose right step may stay in place, and may then be listed or not."""

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        """Whether a step may stay at each point."""
        return np.zeros(len(points), bool)

    def listed(self, run: Run) -> np.ndarray:
        listed = super().listed(run)
        again = repeated(listed)
        return listed[~(again & self.may_stay(run, listed))] if again.any() else listed

    def length(self, run: Run, spare: int = 0) -> int:
        """The length of the path, for a budget. A slip in the list is not charged again there."""
        _ = run.x
        length = len(self.course(run)) + spare
        with suppress(NoAnswer):
            length = max(length, len(run.trace))
        return length

    def obeys_with(self, run: Run, options: dict[str, Any]) -> bool:
        """Whether the steps are wrong, but would be right if these options had been passed in."""
        other = Run(replace(run.problem, options=options), run.transcript, PATH)
        return not self.obeys(run) and len(self.path(other)) > 2 and self.obeys(other)

    def call_budget(self, problem: Problem, run: Run) -> None:
        """Derivatives are taken at no more than len(path) points. project or vertex, if given, is
        called at most len(path) + 1 times."""
        length = self.length(run, spare=2)
        for name in problem.args.keys() & {"grad", "hess"}:
            assert_budget(run, name, length, distinct=True)
        for name in problem.args.keys() & {"project", "vertex"}:
            assert_budget(run, name, length + 1)


def assert_at_most(found: np.ndarray, bounds: Any, tolerance: float, message: str) -> None:
    """The entries are for path[1], path[2], ... The message has the fields k, found and bound."""
    bounds = np.broadcast_to(bounds, found.shape)
    if (k := first(~(found <= bounds + tolerance))) is not None:
        raise Broken(tr(message, k=k + 1, found=found[k], bound=bounds[k]), step=k + 1)


def assert_gap_at_x(problem: Problem, run: Run, allowed: float) -> None:
    gap = gaps(problem, run.x)
    assert gap <= allowed, tr(
        "At x = {x}, f - f* is {gap:.4g}, but it should be at most {allowed:.4g}. "
        "The minimizer is {minimizer}.",
        x=spell(run.x),
        gap=gap,
        allowed=allowed,
        minimizer=spell(problem.minimizer),
    )


def _assert_gaps(problem: Problem, path: np.ndarray, bounds: np.ndarray) -> None:
    message = translatable("At path[{k}], f - f* is {found:.6g}, but its bound is {bound:.6g}.")
    assert_at_most(gaps(problem, path[1:]), bounds, 1e-9 * problem.M, message)


# projected_gradient


def near_minimizer(problem: Problem, run: Run) -> None:
    """x is within eps/m of the minimizer, where m is the least curvature of f."""
    distance, bound = norm(run.x - problem.minimizer), problem.eps / problem.m
    assert distance <= bound * (1 + 1e-6), tr(
        "x = {x} is {distance:.4g} from the minimizer {minimizer}, but eps/m is {bound:.4g}.",
        x=spell(run.x),
        distance=distance,
        minimizer=spell(problem.minimizer),
        bound=bound,
    )


def projected_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each iterate is project(y - grad(y)/L). Here y is the iterate before it, plus the momentum if
    the method is accelerated."""
    readings = theory.momentum_readings(problem, path)
    if (k := len(readings[0].bases) + 1) < len(path):
        expected = readings[0].expected
        fields = {"k": k, "expected": spell(expected), "found": spell(path[k])}
        message = tr("path[{k}] should be {expected}, but it is {found}.", **fields)
        raise Broken(message, step=k, expected=expected)
    tolerance = step_tolerance(path[1:])
    if not any(was_called(run, "grad", each.bases, tolerance).all() for each in readings):
        raise Broken(tr("grad was not called at each y that a step starts from."), band=Band.OTHER)


class Projecting(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        calls = run.calls("project")[: steps_read(run)]
        return values(problem.project, calls).reshape(calls.shape)

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        made = np.vstack([run.problem.x0, self.implied(run.problem, run)])
        return (points[:, None] == made[repeated(made)]).all(axis=2).any(axis=1)

    def momentum(self, problem: Problem, run: Run) -> None:
        """With accelerated=True, the step after x_k starts from y = x_k + beta (x_k - x_(k-1)).
        For the whole run, beta is k/(k + 3), or (k - 1)/(k + 2), or the factor of FISTA."""
        self.keeps_option(problem, run)

    def stop_after_step(self, problem: Problem, run: Run) -> None:
        """The path ends with the first step that has L * norm(x_(k+1) - y_k) < eps. The plain
        method may leave that step out."""
        self.stops_first(problem, run)

    def proximal(self, problem: Problem, run: Run) -> None:
        """The same steps minimize f plus another term, when project is that term's proximal map."""
        self.keeps_option(problem, run)

    def rate(self, problem: Problem, run: Run) -> None:
        """With R = norm(x0 - x*), the plain gap f - f* never rises and is at most L R^2/(2k). The
        accelerated gap is at most (2 L R^2 + 3 * the first gap)/(k + 1)^2."""
        _ = run.x
        path = self.path(run)
        k = np.arange(1, len(path))
        scale = problem.lipschitz * norm(path[0] - problem.minimizer) ** 2
        if problem.get("accelerated"):
            _assert_gaps(problem, path, (2 * scale + 3 * gaps(problem, path[0])) / (k + 1) ** 2)
        else:
            _assert_gaps(problem, path, np.minimum(gaps(problem, path[:-1]), scale / (2 * k)))


PROJECTED_GRADIENT = Projecting(
    projected_steps,
    visits=None,
    stop=tr("L times the length of the step from y"),
    measure=theory.projected_sizes,
    max_iter=10_000,
    accuracy=near_minimizer,
)

# frank_wolfe


def small_gap(problem: Problem, run: Run) -> None:
    """x lies in the set, and f(x) - f* <= eps."""
    is_feasible = slacks(problem, run.x).min() >= -step_tolerance(run.x)
    assert is_feasible, tr("x = {x} lies outside the set.", x=spell(run.x))
    assert_gap_at_x(problem, run, problem.eps * (1 + 1e-6))


def vertex_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """The step from x = path[k] goes 2/(k + 2) of the way to s = vertex(grad(x))."""
    if len(path) == 1 and theory.duality_gaps(problem, path)[0] > 10 * problem.eps:
        raise Broken(
            tr("The function returned x = {x} without a step.", x=spell(run.x)), band=Band.NOTHING
        )
    vertices, fractions = theory.linearized(problem, path)[1], 2 / np.arange(2, len(path) + 1)
    expected = path[:-1] + fractions[:, None] * (vertices - path)[:-1]
    if (k := first(~(norm(path[1:] - expected) <= step_tolerance(expected)))) is not None:
        message = tr(
            "Step {k} should go from {x} towards s = {s} by the fraction {fraction:.6g}, and end "
            "at {expected}. It ends at {found}.",
            k=k + 1,
            fraction=fractions[k],
            x=spell(path[k]),
            s=spell(vertices[k]),
            expected=spell(expected[k]),
            found=spell(path[k + 1]),
        )
        raise Broken(message, step=k + 1, expected=expected[k])


class FrankWolfe(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The path may come back to a point, so repeats count."""
        return run.calls("grad")[:LONG_RUN]

    def rate(self, problem: Problem, run: Run) -> None:
        """From k = 1, the gap f - f* is at most 2 M D^2/(k + 2), where D is the diameter of
        the set."""
        _ = run.x
        path = self.path(run)
        bounds = 2 * problem.M * problem.diameter**2 / np.arange(3, len(path) + 2)
        _assert_gaps(problem, path, bounds)


FRANK_WOLFE = FrankWolfe(
    vertex_steps, stop="g.(x - s)", measure=theory.duality_gaps, max_iter=10_000, accuracy=small_gap
)

"""What the promises of several methods share. A docstring here is what the student reads."""

import math

import numpy as np

from optlabs.authoring import Band, Broken, Iteration, Problem, Run, norm, spell, tr

from .theory import Miss


def broken_step(miss: Miss, path: np.ndarray, band: Band | None = None) -> Broken:
    k = miss.step
    found = tr(
        "Step {k} goes from {x} to {new}.", k=k, x=spell(path[k - 1], 7), new=spell(path[k], 7)
    )
    why = tr(miss.why, expected=spell(miss.expected, 7), size=miss.size)
    return Broken(f"{found} {why}", step=k, band=band, expected=miss.expected)


class DirectSearch(Iteration):
    """A method whose calls are mostly trials, and not iterates."""

    def _judge(self, run: Run, entries: np.ndarray) -> None:
        if not self.may_stop(run.problem, self.sizes(run.problem, entries[:1])[0] / 3):
            self._assert_moved(run, entries)
        super()._judge(run, entries)

    def _reaches_stop(self, problem: Problem, entries: np.ndarray) -> bool:
        return bool(self.may_stop(problem, self.sizes(problem, entries)).any())


def assert_flat(problem: Problem, run: Run, factor: int) -> None:
    slope = norm(problem.grad(run.x))
    bound = factor * math.sqrt(len(run.x)) * problem.M * problem.eps
    assert slope <= bound, tr(
        "At x = {x}, the norm of the gradient is {slope:.4g}, but its bound is {bound:.4g}.",
        x=spell(run.x),
        slope=slope,
        bound=bound,
    )


def small_gradient(problem: Problem, run: Run) -> None:
    """The gradient's norm at x is at most sqrt(n) M eps, where M bounds the curvature of f."""
    assert_flat(problem, run, 1)

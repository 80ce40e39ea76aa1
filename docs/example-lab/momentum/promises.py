"""The promises of the lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import Broken, Iteration, Problem, Run, first, norm, spell

from .theory import best_pair, next_points


def best_tuning(problem: Problem, run: Run) -> None:
    """The result is the best step and beta."""
    expected = best_pair(problem)
    # Either formula rounds a few times, and the difference of the roots costs one digit more.
    assert np.allclose(run.answer, expected, rtol=1e-12, atol=1e-30), (
        f"The result is {spell(run.answer)}, but should be {spell(expected)}."
    )


def momentum(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each move is beta times the move before, minus step times the gradient."""
    expected = next_points(problem, path)
    # The points are below 100 in size, so each is known to 1e-13.
    if (k := first(~(norm(path[1:] - expected) <= 1e-11))) is not None:
        message = f"path[{k + 1}] is {spell(path[k + 1])}, but should be {spell(expected[k])}."
        raise Broken(message, step=k + 1, expected=expected[k])


HEAVY_BALL = Iteration(momentum, max_iter=200)

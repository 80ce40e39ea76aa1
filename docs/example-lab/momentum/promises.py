"""The promises of the lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import Broken, Iteration, Problem, Run, first, norm, spell, values

from .theory import best_pair


def best_tuning(problem: Problem, run: Run) -> None:
    """The result is the best step and beta."""
    due = best_pair(problem)
    # Either formula rounds a few times, and the difference of the roots costs one digit more.
    assert np.allclose(run.answer, due, rtol=1e-12, atol=1e-30), (
        f"The result is {spell(run.answer)}, but should be {spell(due)}."
    )


def momentum(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each move is beta times the one before, less step times the gradient."""
    (step, beta), moves = best_pair(problem), np.diff(path, axis=0, prepend=path[:1])
    due = beta * moves - step * values(problem.grad, path)
    # The points are below 100 in size, so a move between two of them is known to 1e-13.
    if (k := first(~(norm(moves[1:] - due[:-1]) <= 1e-11))) is not None:
        raise Broken(f"Move {k + 1} is {spell(moves[k + 1])}, not {spell(due[k])}.", step=k + 1)


HEAVY_BALL = Iteration(momentum, max_iter=200)

"""The promises of the lab. A check's docstring is the sentence that a student reads."""

import numpy as np
from numpy.linalg import norm

from optlabs.authoring import (
    NUMBER,
    Check,
    Problem,
    Run,
    Task,
    assert_budget,
    assert_refuses,
    list_of,
    tuple_of,
    vector,
)

from . import hints
from .problems import RAYS, SYSTEMS, TEXTBOOK_RAYS, TEXTBOOK_SYSTEMS, TOO_FEW_STEPS, UPHILL


def first_passing_step(problem: Problem, run: Run) -> None:
    """t is the first of 1, 1/2, 1/4, ... that passes Armijo's test."""
    t, longest = run.answer, problem.longest
    assert t in 0.5 ** np.arange(60), f"t = {t:g} is not one of them."
    # Rounding moves the longest step by some 1e-15 of itself, so a near tie may go either way.
    assert t <= longest * (1 + 1e-9), f"t = {t:g}, but only steps up to {longest:g} pass."
    assert t == 1 or 2 * t >= longest * (1 - 1e-9), f"t = {t:g}, but {2 * t:g} passes too."


def refuses_uphill(problem: Problem, run: Run) -> None:
    """A slope that is not negative raises ArithmeticError."""
    assert_refuses(run, "The direction is not downhill")


def one_call_per_trial(problem: Problem, run: Run) -> None:
    """phi is called once per step tried, and at most twice more."""
    assert_budget(run, "phi", round(1 - np.log2(run.answer)) + 2)


def _residual(problem: Problem, x: np.ndarray) -> np.ndarray:
    return problem.b - problem.matrix @ x


def small_residual(problem: Problem, run: Run) -> None:
    """The norm of b - Ax is at most eps."""
    size = norm(_residual(problem, run.answer[0]))
    # An updated residual drifts from the true one by under 1e-11, and eps is at least 1e-4.
    assert size <= problem.eps * (1 + 1e-6), f"At x = {run.answer[0]} it is {size:.3g}."


def true_path(problem: Problem, run: Run) -> None:
    """path runs from x0 to x, the first iterate that meets the stop. Each step took a product."""
    (x, path), products = run.answer, len(run.calls("multiply"))
    assert (path[0] == problem.x0).all(), f"path[0] is {path[0]}."
    assert (path[-1] == x).all(), f"path[-1] is {path[-1]}, but x is {x}."
    assert products >= len(path) - 1, f"{products} products cannot make {len(path) - 1} steps."
    for k, point in enumerate(path[:-1]):
        size = norm(_residual(problem, point))
        assert size >= problem.eps * (1 - 1e-6), f"path[{k}] already has a residual of {size:.3g}."


def conjugate_steps(problem: Problem, run: Run) -> None:
    """Each step combines the residual with the step before, and is conjugate to that step."""
    path, a = run.answer[1], problem.matrix
    before = np.zeros(len(a))
    for k, step in enumerate(np.diff(path, axis=0)):
        residual = _residual(problem, path[k])
        due = residual - before * (before @ a @ residual) / (before @ a @ before or 1)
        # Residuals are at least 1e-4 and known to 1e-11, so directions are known to 1e-7.
        gap = norm(step / norm(step) - due / norm(due))
        assert gap <= 1e-4, f"Step {k + 1} is {step}, but it should point along {due}."
        before = step


def exact_steps(problem: Problem, run: Run) -> None:
    """Each step ends at the lowest point of its line, where the residual is orthogonal to it."""
    path = run.answer[1]
    for k, step in enumerate(np.diff(path, axis=0)):
        start, end = (step @ _residual(problem, point) for point in path[k : k + 2])
        # The same bound as for the directions.
        assert abs(end / start) <= 1e-4, f"Step {k + 1} leaves {end / start:.3g} of the slope."


def gives_up(problem: Problem, run: Run) -> None:
    """If max_iter steps are too few, ArithmeticError is raised."""
    assert_refuses(run, f"This system needs more than {problem.max_iter} steps")


def one_product_per_step(problem: Problem, run: Run) -> None:
    """multiply is called once per step, and at most twice more."""
    assert_budget(run, "multiply", len(run.answer[1]) - 1 + 2)


POINT = vector(lambda problem: len(problem.b))
ALL_SYSTEMS = [TEXTBOOK_SYSTEMS, SYSTEMS]

TASKS = [
    Task(
        "armijo",
        section="Armijo backtracking",
        returns=NUMBER,
        checks=[
            Check(first_passing_step, TEXTBOOK_RAYS, 1, name="textbook"),
            Check(first_passing_step, RAYS, 6),
            Check(one_call_per_trial, RAYS, 2, name="call_budget"),
            Check(refuses_uphill, UPHILL, 1, after="first_passing_step"),
        ],
        hints=[
            hints.no_calls,
            hints.any_fall,
            hints.ignores_c,
            hints.start_recomputed,
            hints.slope_untested,
        ],
    ),
    Task(
        "conjugate_gradient",
        section="Conjugate gradients",
        returns=tuple_of(x=POINT, path=list_of(POINT)),
        checks=[
            Check(small_residual, TEXTBOOK_SYSTEMS, 1, name="textbook"),
            Check(small_residual, SYSTEMS, 2),
            Check(true_path, ALL_SYSTEMS, 2),
            Check(conjugate_steps, ALL_SYSTEMS, 3),
            Check(exact_steps, ALL_SYSTEMS, 1),
            Check(one_product_per_step, ALL_SYSTEMS, 2, name="call_budget"),
            Check(gives_up, TOO_FEW_STEPS, 1, after="small_residual"),
        ],
        hints=[
            hints.no_calls,
            hints.one_array,
            hints.steepest_descent,
            hints.product_repeated,
            hints.no_limit,
        ],
    ),
]

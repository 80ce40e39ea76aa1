"""Hints on steepest descent and step sizes. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import (
    Band,
    Hint,
    Problem,
    Run,
    exact_shares,
    gradient_hints,
    hint,
    method_hint,
    path_steps,
    result_hints,
    search_hints,
    stop_hints,
    unsure_unless,
)

from .promises import STEEPEST, Descent


def _step_sizes(method: Descent, problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray]:
    """The step sizes of a run whose directions are right, and the exact ones."""
    unsure_unless(method.obeys(run) and len(method.path(run)) > 1)
    return method.searched(problem, run)[:2]


@method_hint("given_search", "orthogonal_links", "finite_termination")
def alters_step(method: Descent, problem: Problem, run: Run) -> object:
    """The directions are right, but a step is not as long as search should make it. Check that phi
    uses the same x and d as the step, and that you use the result of search unchanged."""
    unsure_unless(not problem.get("search") or len(run.calls("search")))
    alphas, exact = _step_sizes(method, problem, run)
    return abs(alphas / problem.get("constant", exact) - 1).max() > 1e-3


@method_hint("own_search", band=Band.DETAIL)
def coarse_search(method: Descent, problem: Problem, run: Run) -> object:
    """Every step size is close to the minimizer of phi, but not within 1e-6. Check the tol that you
    pass to line_search."""
    alphas, exact = _step_sizes(method, problem, run)
    is_close = 2e-6 < abs(alphas - exact).max() <= min(2e-3, exact.min() / 50)
    return is_close and not problem.get("search")


@method_hint("own_search")
def misses_least(method: Descent, problem: Problem, run: Run) -> object:
    """The directions are right, but with search left out, a step size misses the minimizer of phi.
    Use the result of line_search unchanged. It may lie anywhere from 0.001 to 1000."""
    alphas, exact = _step_sizes(method, problem, run)
    return abs(alphas - exact).max() > 2e-3 and not problem.get("search")


def descent_hints(method: Descent, *own: Hint) -> list[Hint]:
    searching = (misses_least, coarse_search, alters_step)
    return [
        *(*gradient_hints(method), *result_hints(method), *own),
        *(*search_hints(method), *stop_hints(method), *(make(method) for make in searching)),
    ]


# Steepest descent


@hint(band=Band.OTHER)
def other_direction(problem: Problem, run: Run) -> object:
    """The second step is conjugate to the first, as in conjugate gradients or BFGS. In steepest
    descent, d is -grad at the current point, and nothing is kept from earlier steps."""
    unsure_unless(STEEPEST.wrong_step(run) == 1 and not problem.get("constant"))
    before, after = path_steps(problem, STEEPEST.course(run)).steps[:2]
    sizes = (before @ problem.A @ before) * (after @ problem.A @ after)
    return (before @ problem.A @ after) ** 2 < 1e-8 * sizes


@hint(band=Band.OTHER)
def no_line_search(problem: Problem, run: Run) -> object:
    """search was never called, and the first step does not end at the minimizer on its line. That
    is gradient descent. In steepest descent, search chooses each step size."""
    path = STEEPEST.path(run)
    unsure_unless(problem.get("search") and STEEPEST.obeys(run) and len(path) > 1)
    return not len(run.calls("search")) and abs(exact_shares(problem, path)[0] - 1) > 0.01


STEEPEST_DESCENT = descent_hints(STEEPEST, other_direction, no_line_search)

"""The tasks of the descent lab, and the promises of the functions that return no path."""

import numpy as np

from optlabs.authoring import (
    BOOLEAN,
    NUMBER,
    Cases,
    Check,
    Problem,
    Run,
    Task,
    assert_budget,
    list_of,
    matrix,
    tuple_of,
    vector,
)

from . import hints, matrices, newton_problems, path_hints, problems, step_hints
from . import path_checks as paths
from .theory import across, golden_cuts, norm, show, update_size

POINT = vector(lambda problem: len(problem.x0))
DESCENT = tuple_of(x=POINT, path=list_of(POINT))
# Relative to update_size: a few ULPs for the formula, times the condition of h for a solution
# that goes through its inverse.
UPDATE_ERROR = 1e-11


# line_search


def step_accuracy(problem: Problem, run: Run) -> None:
    """alpha is within tol of the minimizer."""
    c, alpha = problem.minimizer, run.answer
    # The level of phi is at most 3 times its depth, so its bottom is sqrt(3 ULP) * c wide.
    assert abs(alpha - c) <= problem.tol + 5e-8 * c, (
        f"alpha = {alpha:.10g}, but the minimizer is {c:.10g}: "
        f"that is {abs(alpha - c) / problem.tol:.3g} times tol away."
    )


def never_below_zero(problem: Problem, run: Run) -> None:
    """phi is never called below 0."""
    calls = run.calls("phi")
    assert (calls >= 0).all(), f"phi was called at {calls.min():.10g}."


def golden_section(problem: Problem, run: Run) -> None:
    """The bracket is narrowed by golden section."""
    # Even a bracket a tenth as wide as the step needs 17 cuts to reach such a tol.
    if problem.tol <= 1e-5 * problem.minimizer:
        calls = run.distinct("phi")
        cuts = golden_cuts(calls)
        assert cuts >= 8, (
            f"Only {cuts} of the {len(calls)} points divide the gap between two earlier ones in "
            "the golden ratio; golden section does so with nearly every probe."
        )


def search_budget(problem: Problem, run: Run) -> None:
    """phi is called at most 120 times."""
    assert_budget(run, "phi", 120)


# bfgs_update


def known_update(problem: Problem, run: Run) -> None:
    """Three small updates give the matrices that the formula does."""
    assert np.abs(run.answer - problem.expected).max() <= 1e-9, (
        f"The result has the rows {', '.join(map(show, run.answer))}, "
        f"but should have {', '.join(map(show, problem.expected))}."
    )


def secant_equation(problem: Problem, run: Run) -> None:
    """The new matrix maps y to s."""
    image = run.answer @ problem.y
    assert norm(image - problem.s) <= UPDATE_ERROR * update_size(problem) * norm(problem.y), (
        f"It maps y to {show(image)}, which is {norm(image - problem.s):.3g} away from s."
    )


def symmetry(problem: Problem, run: Run) -> None:
    """The new matrix is symmetric."""
    skew = np.abs(run.answer - run.answer.T).max()
    assert skew <= UPDATE_ERROR * update_size(problem), f"It is {skew:.3g} off its transpose."


def positive_definite(problem: Problem, run: Run) -> None:
    """The new matrix is positive definite."""
    least = np.linalg.eigvalsh(run.answer / (np.abs(run.answer).max() or 1))[0]
    assert least > 0, f"Its least eigenvalue is {least:.3g} times its largest entry."


def least_change(problem: Problem, run: Run) -> None:
    """It is the BFGS update and no other: u @ h @ v is unchanged for u and v orthogonal to s."""
    # With the secant equation and symmetry, this leaves exactly one matrix.
    p = across(problem.s)
    change = np.abs(p @ (run.answer - problem.h) @ p).max()
    assert change <= UPDATE_ERROR * update_size(problem), (
        f"For unit vectors orthogonal to s, u @ h @ v changes by {change:.3g} or more."
    )


# The second-order test, and the rate


def _assert_definiteness(problem: Problem, run: Run) -> None:
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but the eigenvalues are "
        f"{show(np.linalg.eigvalsh(problem.matrix))}."
    )


def definiteness(problem: Problem, run: Run) -> None:
    """The result is True exactly for a positive definite matrix."""
    _assert_definiteness(problem, run)


def any_scale(problem: Problem, run: Run) -> None:
    """The result is right for tiny and huge matrices too."""
    _assert_definiteness(problem, run)


def verdict(problem: Problem, run: Run) -> None:
    """A minimum, a point on a slope and a saddle are told apart."""
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but at x the gradient's norm is "
        f"{norm(problem.grad(problem.x)):.4g}, with eps = {problem.eps:g}, and the Hessian is "
        f"{'' if problem.definite else 'not '}positive definite."
    )


def first_order(problem: Problem, run: Run) -> None:
    """The result is True only where the Euclidean norm of the gradient is below eps."""
    verdict(problem, run)


def second_order(problem: Problem, run: Run) -> None:
    """At a stationary point, the result is True exactly when the Hessian is positive definite."""
    verdict(problem, run)


def tiny_hessian(problem: Problem, run: Run) -> None:
    """The result is right for a tiny Hessian too."""
    verdict(problem, run)


def rate_formula(problem: Problem, run: Run) -> None:
    """The result is (M - m)/(M + m), for the least and the greatest eigenvalue."""
    q = (problem.M - problem.m) / (problem.M + problem.m)
    # Roots of the characteristic polynomial that nearly coincide are good to sqrt(ULP) only.
    assert abs(run.answer - q) <= 1e-7, (
        f"The result is {run.answer:.9g}, but m = {problem.m:g} and M = {problem.M:g} give {q:.9g}."
    )


def _method_checks(textbook: Cases, usual: list[Cases]) -> list[Check]:
    """What all three methods promise. The checks of a method's own steps come after `path`."""
    return [
        Check(paths.near_minimizer, textbook, 2, name="textbook"),
        Check(paths.accuracy, usual, 3),
        Check(paths.path, usual, 1.5),
        Check(paths.first_stop, usual, 1.5),
    ]


_RAYS = [problems.RAY_TEXTBOOK, problems.RAYS]
_BOWLS = [problems.BOWL_TEXTBOOK, problems.BOWLS]
_OWN_BFGS = [problems.OWN_SEARCHES, problems.OWN_RESTARTS]
_CONVEX = [newton_problems.QUADRATICS, newton_problems.VALLEYS]

# own_search stands last: a line_search that hangs or is not written then blocks nothing else.
TASKS = [
    Task(
        "line_search",
        "Line search",
        NUMBER,
        [
            Check(step_accuracy, problems.RAY_TEXTBOOK, 2, name="textbook"),
            Check(step_accuracy, problems.RAYS, 6, name="accuracy"),
            Check(never_below_zero, _RAYS, 2),
            Check(golden_section, _RAYS, 2, after="accuracy"),
            Check(search_budget, _RAYS, 2, name="call_budget", after="accuracy"),
        ],
        hints.LINE_SEARCH,
    ),
    Task(
        "steepest_descent",
        "Steepest descent",
        DESCENT,
        [
            *_method_checks(problems.BOWL_TEXTBOOK, _BOWLS),
            Check(paths.antigradient, _BOWLS, 1.5, after="path"),
            Check(paths.orthogonal_links, _BOWLS, 3),
            Check(paths.convergence_rate, _BOWLS, 1.5, after="antigradient"),
            Check(paths.given_search, problems.CONSTANT_STEPS, 1.5, after="antigradient"),
            Check(paths.divergence, problems.RUNAWAYS, 0.5),
            Check(paths.max_iter, problems.DESCENT_LIMITS, 1.5, after="accuracy"),
            Check(
                paths.descent_own_search, problems.OWN_SEARCHES, 2.5, "own_search", "antigradient"
            ),
        ],
        path_hints.STEEPEST_DESCENT,
        uses=["line_search"],
    ),
    Task(
        "newton",
        "Newton's method",
        DESCENT,
        [
            *_method_checks(newton_problems.NEWTON_TEXTBOOK, _CONVEX),
            Check(paths.one_step, newton_problems.QUADRATICS, 1.5, after="path"),
            Check(paths.quadratic_convergence, newton_problems.VALLEYS, 3),
            Check(paths.newton_steps, [*_CONVEX, newton_problems.OVERSHOOTS], 2),
            Check(paths.step_factor, newton_problems.DAMPED, 1.5),
            Check(paths.indefinite_hessian, newton_problems.SADDLES, 1.5, after="newton_steps"),
            Check(paths.singular_hessian, newton_problems.SINGULAR, 1, after="newton_steps"),
            Check(paths.divergence, newton_problems.NEWTON_RUNAWAYS, 0.5, after="newton_steps"),
            Check(paths.max_iter, newton_problems.NEWTON_LIMITS, 1, after="accuracy"),
        ],
        step_hints.NEWTON,
    ),
    Task(
        "bfgs_update",
        "The BFGS update",
        matrix(lambda problem: len(problem.s)),
        [
            Check(known_update, matrices.UPDATE_TEXTBOOK, 1, name="textbook"),
            Check(secant_equation, matrices.UPDATES, 1),
            Check(symmetry, matrices.UPDATES, 0.75),
            Check(positive_definite, matrices.UPDATES, 0.75),
            Check(least_change, matrices.UPDATES, 6.5),
        ],
        hints.UPDATE,
    ),
    Task(
        "bfgs",
        "The BFGS method",
        DESCENT,
        [
            *_method_checks(problems.BOWL_TEXTBOOK, _BOWLS),
            Check(paths.finite_termination, _BOWLS, 2, after="path"),
            Check(paths.bfgs_steps, [problems.CONSTANT_STEPS, *_BOWLS], 3.5),
            Check(paths.restarts, problems.RESTARTS, 2.5),
            Check(paths.divergence, problems.RUNAWAYS, 0.5, after="bfgs_steps"),
            Check(paths.max_iter, problems.BFGS_LIMITS, 1.5, after="accuracy"),
            Check(paths.bfgs_own_search, _OWN_BFGS, 2, "own_search", "bfgs_steps"),
        ],
        step_hints.BFGS,
        uses=["line_search", "bfgs_update"],
    ),
    Task(
        "is_positive_definite",
        "Sylvester's criterion",
        BOOLEAN,
        [
            Check(definiteness, matrices.DEFINITE_TEXTBOOK, 0.75, name="textbook"),
            Check(definiteness, matrices.DEFINITES, 3.25),
            Check(any_scale, matrices.SCALED_DEFINITES, 2),
        ],
        hints.DEFINITE,
    ),
    Task(
        "is_local_minimum",
        "Is it a minimum?",
        BOOLEAN,
        [
            Check(verdict, matrices.POINT_TEXTBOOK, 0.5, name="textbook"),
            Check(first_order, matrices.SLOPED_POINTS, 1.25),
            Check(second_order, matrices.STATIONARY_POINTS, 2.5),
            Check(tiny_hessian, matrices.FLAT_POINTS, 0.75),
        ],
        hints.LOCAL_MINIMUM,
        uses=["is_positive_definite"],
    ),
    Task(
        "descent_rate",
        "The rate of descent",
        NUMBER,
        [
            Check(rate_formula, matrices.RATE_TEXTBOOK, 0.75, name="textbook"),
            Check(rate_formula, matrices.RATES, 4.25, name="extreme_eigenvalues"),
        ],
        hints.RATE,
        uses=["is_positive_definite"],
    ),
]

"""The promises of the descent lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optlabs.authoring import (
    ULP,
    Band,
    Broken,
    Iteration,
    Problem,
    Run,
    assert_budget,
    degrees,
    exact_shares,
    first,
    gaps,
    norm,
    path_steps,
    slopes,
    spell,
    was_called,
)

from .theory import (
    Directions,
    across,
    cosines,
    downhill,
    first_astray,
    golden_cuts,
    is_within_tol,
    newton_misfits,
    quasi_newton,
    rate,
    update_slack,
)

# The two theorems at the heart of the lab


def orthogonal_links(problem: Problem, run: Run) -> None:
    """With an exact search, successive links of the path are orthogonal: abs(cosine) <= 0.01."""
    walk = path_steps(problem, STEEPEST.path(run))
    heights, found = gaps(problem, walk.points), abs(cosines(walk.steps))
    # A step with the relative error e leaves a cosine of e * |g| / |next g|, and rounding makes e
    # about sqrt(ULP * |f| / fall). Within these two limits that comes to 0.0015.
    keeps_slope = walk.slopes[1:-1] >= 0.1 * walk.slopes[:-2]
    falls = abs(np.diff(heights)[:-1]) >= 1e-8 * abs(heights[:-2] + problem.level)
    if (k := first(keeps_slope & falls & ~(found <= 0.01))) is not None:
        angle = degrees(-walk.steps[k], walk.steps[k + 1])
        raise Broken(f"Steps {k} and {k + 1} meet at {angle:.4g} degrees, not 90.", step=k + 1)


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near the minimizer each step squares the error."""
    errors = abs((NEWTON.path(run) - problem.minimizer) @ problem.R).max(axis=1)
    # Along each axis of the valley a step takes z to z - 1 + exp(-z), which is at most 0.72 z^2
    # for abs(z) <= 1. An error that meets the stop, eps / m, is as good as none.
    bounds = errors[:-1] ** 2 + problem.eps / problem.m
    if (k := first((errors[:-1] <= 1) & ~(errors[1:] <= bounds))) is not None:
        raise Broken(
            f"Step {k} takes the error from {errors[k]:.3g} to {errors[k + 1]:.3g}; "
            f"on this function Newton's step leaves at most its square, {errors[k] ** 2:.3g}.",
            step=k + 1,
        )


# The line search


def step_accuracy(problem: Problem, run: Run) -> None:
    """alpha is within tol of the minimizer."""
    c, alpha = problem.minimizer, run.answer
    assert is_within_tol(problem, run), (
        f"alpha = {alpha:.10g}, but the minimizer is {c:.10g}: "
        f"that is {abs(alpha - c) / problem.tol:.3g} times tol away."
    )


def golden_section(problem: Problem, run: Run) -> None:
    """The bracket is narrowed by golden section."""
    if problem.tol > 1e-5 * problem.minimizer:
        return
    # Even a bracket a tenth as wide as the step needs 17 cuts to reach such a tol. Fewer will do
    # for a search that was still cutting when it ended, or that lost its way after a right start.
    cuts, is_right = golden_cuts(problem, run), run.has_answer and is_within_tol(problem, run)
    assert cuts.sum() >= 8 or cuts[-3 if is_right else 0 :].sum() >= 2, (
        f"Only {cuts.sum()} of {len(cuts)} points divide the gap between two earlier ones in the "
        "golden ratio; golden section does so with nearly every probe."
    )


def never_below_zero(_problem: Problem, run: Run) -> None:
    """phi is never called below 0."""
    calls = run.calls("phi")
    if (k := first(~(calls >= 0))) is not None:
        raise Broken(f"phi was called at {calls[k]:.10g}.", call=("phi", k))


def call_budget(_problem: Problem, run: Run) -> None:
    """phi is called at most 120 times."""
    assert_budget(run, "phi", 120)


# Steepest descent and BFGS


def _assert_along(
    problem: Problem, path: np.ndarray, due: Directions, name: Callable[[int], str]
) -> None:
    if (k := first_astray(problem, path, due)) is not None:
        link, direction = path[k + 1] - path[k], due[0][k]
        angle = degrees(link, direction)
        raise Broken(
            f"Step {k} is {spell(link, 7)}, at {angle:.3g} degrees to {name(k)} "
            f"{spell(direction, 7)}.",
            step=k + 1,
            band=Band.DETAIL if angle < 0.01 else None,
        )


def antigradient(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along -grad."""
    _assert_along(problem, path, downhill(problem, path), lambda _k: "-grad =")


def bfgs_steps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along -h @ grad, where h starts as the identity and gets BFGS updates."""

    def name(k: int) -> str:
        updates = k % (problem.get("restart") or len(path))
        after = f" after {updates} update{'s' * (updates > 1)}" if updates else ""
        return f"-h @ grad, which with h the identity{after} is"

    _assert_along(problem, path, quasi_newton(problem, path), name)


@dataclass(frozen=True, eq=False)
class Descent(Iteration):
    """A method whose steps go along its `directions`, as far as a search says."""

    directions: Callable[[Problem, np.ndarray], Directions] = downhill

    def given_search(self, problem: Problem, run: Run) -> None:
        """Each step is the one that search returns: x moves by alpha times the direction."""
        self.keeps_option(problem, run)
        walk = path_steps(problem, self.path(run))
        directions, errors = self.directions(problem, walk.points)
        due, count = problem.constant * directions, len(errors)
        misfits = norm(walk.steps[:count] - due)
        if (k := first(~(misfits <= errors * norm(due) + walk.tolerances[:count]))) is not None:
            raise Broken(
                f"search returns {problem.constant:g}, so step {k} should be {spell(due[k], 7)}, "
                f"but it is {spell(walk.steps[k], 7)}.",
                step=k + 1,
            )
        asked, steps = len(run.calls("search")), len(walk.steps)
        assert asked >= steps, f"The path has {steps} steps, but search chose only {asked} of them."

    def own_search(self, problem: Problem, run: Run) -> None:
        """With search left out, each step comes from your line_search, to within 1e-6."""
        alphas, exact, widths = self.searched(problem, run)
        # Twice the promised 1e-6 is allowed, and four times the width of phi's bottom.
        if (k := first(~(abs(alphas - exact) <= 2e-6 + 4 * widths))) is not None:
            message = f"Step {k} has alpha = {alphas[k]:.8g}, but phi is least at {exact[k]:.8g}."
            raise Broken(message, step=k + 1)
        self.keeps_option(problem, run)
        path = self.path(run)[: len(alphas) + 1]
        reach = 0.05 * norm(np.diff(path, axis=0))
        if (k := first(~was_called(run, "f", path[1:], reach))) is not None:
            message = f"f was never called near path[{k + 1}], so no line search chose that point."
            raise Broken(message, step=k + 1)

    def searched(self, problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each step its alpha, the exact one, and how wide rounding makes phi's bottom."""
        path = self.path(run)
        directions, _ = self.directions(problem, path)
        walk = path_steps(problem, path[: len(directions) + 1])
        alphas, shares = norm(walk.steps) / norm(directions), exact_shares(problem, walk.points)
        # The width is exact * sqrt(noise / fall), the noise being the rounding of f and of x.
        noise = 16 * ULP * gaps(problem, walk.points[:-1]) + walk.slopes[:-1] * walk.tolerances
        falls = shares**2 * (walk.steps @ problem.A * walk.steps).sum(axis=1) / 2
        return alphas, alphas * shares, abs(alphas * shares) * np.sqrt(noise / falls)


STEEPEST = Descent(antigradient, measure=slopes, max_iter=10_000)
BFGS = Descent(bfgs_steps, measure=slopes, max_iter=1000, directions=quasi_newton)


def convergence_rate(problem: Problem, run: Run) -> None:
    """On a quadratic each step leaves at most q^2 + 0.001 of the gap in f, q = (M-m)/(M+m)."""
    heights, q = gaps(problem, STEEPEST.path(run)), rate(problem.m, problem.M)
    resolved = heights[:-1] > 1e-7 * abs(problem.level)
    if (k := first(resolved & ~(heights[1:] <= (q**2 + 1e-3) * heights[:-1]))) is not None:
        raise Broken(
            f"Step {k} takes f - f* from {heights[k]:.4g} to {heights[k + 1]:.4g}, leaving "
            f"{heights[k + 1] / heights[k]:.4g} of it; q^2 is {q**2:.4g}.",
            step=k + 1,
        )


def finite_termination(problem: Problem, run: Run) -> None:
    """With an exact search, a quadratic in n variables takes at most n + 2 steps."""
    path, n = BFGS.path(run), len(problem.x0)
    judged, _ = quasi_newton(problem, path)  # none after an update that may be skipped
    if len(judged) > n + 2:
        raise Broken(f"It took {len(path) - 1} steps in {n} variables.", step=n + 3)


def restarts(problem: Problem, run: Run) -> None:
    """With restart=r, steps 0, r, 2r, ... use the identity, and no others do."""
    BFGS.keeps_option(problem, run)


# Newton's method


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step s solves H s = -step * grad, with the Hessian at the current point."""
    misfits = newton_misfits(problem, path)
    if (k := first(~(misfits <= 0))) is not None:
        s, due = path[k + 1] - path[k], -problem.get("step", 1.0) * problem.grad(path[k])
        raise Broken(
            f"Step {k} is s = {spell(s, 7)}. H @ s is {spell(problem.hess(path[k]) @ s, 7)}, "
            f"but -step * grad is {spell(due, 7)}.",
            step=k + 1,
            band=Band.DETAIL if misfits.max() < 1e-3 else None,
        )
    if len(path) > 1 and not len(run.calls("hess")):
        raise Broken("hess was never called.", step=1)


NEWTON = Iteration(newton_steps, measure=slopes)


def one_step(problem: Problem, run: Run) -> None:
    """One step solves a quadratic."""
    sizes = NEWTON.course_sizes(run)
    if len(sizes) > 1 and not NEWTON.may_stop(problem, sizes[:2]).any():
        raise Broken(f"After one step the gradient's norm is still {sizes[1]:.4g}.", step=1)


def step_factor(problem: Problem, run: Run) -> None:
    """Every step is Newton's times the argument step."""
    NEWTON.keeps_option(problem, run)


def indefinite_hessian(problem: Problem, run: Run) -> None:
    """An indefinite Hessian takes the same step, even towards a saddle or a maximum."""
    NEWTON.keeps_option(problem, run)


def singular_hessian(problem: Problem, run: Run) -> None:
    """A step that needs a singular Hessian ends the run in ArithmeticError or LinAlgError."""
    NEWTON.keeps_limit(problem, run)


# The BFGS update


def known_update(problem: Problem, run: Run) -> None:
    """Three small updates give the matrices that the formula does."""
    assert abs(run.answer - problem.expected).max() <= 1e-9, (
        f"The result is {spell(run.answer, 7)}, but should be {spell(problem.expected)}."
    )


def least_change(problem: Problem, run: Run) -> None:
    """It is the BFGS update and no other: u @ h @ v is unchanged for u and v orthogonal to s."""
    # With the secant equation and symmetry, this leaves exactly one matrix.
    p = across(problem.s)
    change = abs(p @ (run.answer - problem.h) @ p).max()
    assert change <= update_slack(problem), (
        f"For unit vectors orthogonal to s, u @ h @ v changes by {change:.3g} or more."
    )


def secant_equation(problem: Problem, run: Run) -> None:
    """The new matrix maps y to s."""
    image = run.answer @ problem.y
    assert norm(image - problem.s) <= update_slack(problem) * norm(problem.y), (
        f"It maps y to {spell(image, 7)}, which is {norm(image - problem.s):.3g} away from s."
    )


def symmetry(problem: Problem, run: Run) -> None:
    """The new matrix is symmetric."""
    skew = abs(run.answer - run.answer.T).max()
    assert skew <= update_slack(problem), f"It is {skew:.3g} off its transpose."


def positive_definite(_problem: Problem, run: Run) -> None:
    """The new matrix is positive definite."""
    least = np.linalg.eigvalsh(run.answer / (abs(run.answer).max() or 1))[0]
    assert least > 0, f"Its least eigenvalue is {least:.3g} times its largest entry."


# The second-order test, and the rate


def definiteness(problem: Problem, run: Run) -> None:
    """The result is True exactly for a positive definite matrix, at any scale."""
    a = problem.matrix
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but the leading minors are "
        f"{spell([np.linalg.det(a[:k, :k]) for k in range(1, len(a) + 1)], 4)}."
    )


def verdict(problem: Problem, run: Run) -> None:
    """The result is True exactly where the gradient's Euclidean norm is below eps and the Hessian
    is positive definite."""
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but at x the gradient's norm is "
        f"{norm(problem.grad(problem.x)):.4g}, with eps = {problem.eps:g}, and the Hessian is "
        f"{'' if problem.definite else 'not '}positive definite."
    )


def extreme_eigenvalues(problem: Problem, run: Run) -> None:
    """The result is (M - m)/(M + m), for the least and the greatest eigenvalue."""
    q = rate(problem.m, problem.M)
    # Roots of the characteristic polynomial that nearly coincide are good to sqrt(ULP) only.
    assert abs(run.answer - q) <= 1e-7, (
        f"The result is {run.answer:.9g}, but m = {problem.m:g} and M = {problem.M:g} give {q:.9g}."
    )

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
    tr,
    was_called,
)

from .theory import (
    Directions,
    across,
    cosines,
    downhill,
    first_off_direction,
    golden_cuts,
    is_within_tol,
    newton_misfits,
    quasi_newton,
    rate,
    solved,
    update_slack,
)

# The two theorems at the heart of the lab


def orthogonal_links(problem: Problem, run: Run) -> None:
    """With an exact search, successive steps are orthogonal: abs(cosine) <= 0.01."""
    walk = path_steps(problem, STEEPEST.path(run))
    heights, found = gaps(problem, walk.points), abs(cosines(walk.steps))
    # A step with the relative error e leaves a cosine of e * |g| / |next g|, and rounding makes e
    # about sqrt(ULP * |f| / fall). Within these two limits that comes to 0.0015.
    keeps_slope = walk.slopes[1:-1] >= 0.1 * walk.slopes[:-2]
    falls = abs(np.diff(heights)[:-1]) >= 1e-8 * abs(heights[:-2] + problem.level)
    if (k := first(keeps_slope & falls & ~(found <= 0.01))) is not None:
        angle = degrees(-walk.steps[k], walk.steps[k + 1])
        message = tr("The steps meet at path[{k}] at {angle:.4g} degrees.", k=k + 1, angle=angle)
        raise Broken(message, step=k + 1)


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near the minimizer each step squares the error."""
    errors = abs((NEWTON.path(run) - problem.minimizer) @ problem.R).max(axis=1)
    # Along each axis of the valley a step takes z to z - 1 + exp(-z), which is at most 0.72 z^2
    # for abs(z) <= 1. An error that meets the stop, eps / m, is as good as none.
    bounds = errors[:-1] ** 2 + problem.eps / problem.m
    if (k := first((errors[:-1] <= 1) & ~(errors[1:] <= bounds))) is not None:
        message = tr(
            "Step {k} takes the error from {before:.3g} to {after:.3g}. On this function, Newton's "
            "step leaves at most the square of the error.",
            k=k + 1,
            before=errors[k],
            after=errors[k + 1],
        )
        raise Broken(message, step=k + 1)


# The line search


def step_accuracy(problem: Problem, run: Run) -> None:
    """alpha is within tol of the minimizer."""
    assert is_within_tol(problem, run), tr(
        "alpha is {alpha:.10g}, but the minimizer is {c:.10g}. The error is {times:.3g} times tol.",
        alpha=run.answer,
        c=problem.minimizer,
        times=abs(run.answer - problem.minimizer) / problem.tol,
    )


def golden_section(problem: Problem, run: Run) -> None:
    """The bracket is narrowed by golden section."""
    if problem.tol > 1e-5 * problem.minimizer:
        return
    # Even a bracket a tenth as wide as the step needs 17 cuts to reach such a tol. Fewer will do
    # for a search that was still cutting when it ended, or that lost its way after a right start.
    cuts, is_right = golden_cuts(problem, run), run.has_answer and is_within_tol(problem, run)
    assert cuts.sum() >= 8 or cuts[-3 if is_right else 0 :].sum() >= 2, tr(
        "Only {golden} of {points} points divide the gap between two earlier points in the golden "
        "ratio. In golden section, nearly every probe does.",
        golden=cuts.sum(),
        points=len(cuts),
    )


def never_below_zero(_problem: Problem, run: Run) -> None:
    """phi is never called below 0."""
    calls = run.calls("phi")
    if (k := first(~(calls >= 0))) is not None:
        raise Broken(tr("phi was called at {x}.", x=spell(calls[k])), call=("phi", k))


def call_budget(_problem: Problem, run: Run) -> None:
    """phi is called at most 120 times."""
    assert_budget(run, "phi", 120)


# Steepest descent and BFGS


def _assert_along(problem: Problem, path: np.ndarray, expected: Directions) -> None:
    if (k := first_off_direction(problem, path, expected)) is not None:
        walk, directions = path_steps(problem, path), expected[0]
        is_slight = degrees(walk.steps[k], directions[k]) < 0.01
        raise walk.wrong_direction(k, directions, Band.DETAIL if is_slight else None)


def antigradient(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along -grad."""
    _assert_along(problem, path, downhill(problem, path))


def bfgs_steps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along -h @ grad, where h starts as the identity and gets BFGS updates."""
    _assert_along(problem, path, quasi_newton(problem, path))


@dataclass(frozen=True, eq=False)
class Descent(Iteration):
    """A method whose steps go along its `directions`, as far as a search says."""

    directions: Callable[[Problem, np.ndarray], Directions] = downhill

    def given_search(self, problem: Problem, run: Run) -> None:
        """Each step is the one that search returns: x moves by alpha times the direction."""
        self.keeps_option(problem, run)
        walk = path_steps(problem, self.path(run))
        directions, errors = self.directions(problem, walk.points)
        steps, count = problem.constant * directions, len(errors)
        misfits = norm(walk.steps[:count] - steps)
        if (k := first(~(misfits <= errors * norm(steps) + walk.tolerances[:count]))) is not None:
            message = tr(
                "search returns {alpha:g}, so step {k} should be {expected}, but it is {step}.",
                alpha=problem.constant,
                k=k + 1,
                expected=spell(steps[k], 7),
                step=spell(walk.steps[k], 7),
            )
            raise Broken(message, step=k + 1, expected=walk.points[k] + steps[k])
        searches = len(run.calls("search"))
        assert searches >= len(walk.steps), tr("There are more steps than calls of search.")

    def own_search(self, problem: Problem, run: Run) -> None:
        """With search left out, each step comes from your line_search, to within 1e-6."""
        alphas, exact, widths = self.searched(problem, run)
        # Twice the promised 1e-6 is allowed, and four times the width of phi's bottom.
        if (k := first(~(abs(alphas - exact) <= 2e-6 + 4 * widths))) is not None:
            message = tr(
                "Step {k} has alpha = {alpha:.8g}, but the minimizer of phi is {exact:.8g}.",
                k=k + 1,
                alpha=alphas[k],
                exact=exact[k],
            )
            start, end = self.path(run)[k : k + 2]
            raise Broken(message, k + 1, expected=start + exact[k] / alphas[k] * (end - start))
        self.keeps_option(problem, run)
        path = self.path(run)[: len(alphas) + 1]
        reach = 0.05 * norm(np.diff(path, axis=0))
        if (k := first(~was_called(run, "f", path[1:], reach))) is not None:
            message = tr("f was never called near path[{k}], so no search chose it.", k=k + 1)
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
    """On a quadratic, a step multiplies f - f* by at most q^2 + 0.001, where q = (M-m)/(M+m)."""
    heights, q = gaps(problem, STEEPEST.path(run)), rate(problem.m, problem.M)
    resolved = heights[:-1] > 1e-7 * abs(problem.level)
    if (k := first(resolved & ~(heights[1:] <= (q**2 + 1e-3) * heights[:-1]))) is not None:
        message = tr(
            "Step {k} multiplies f - f* by {factor:.4g}, but q^2 is {bound:.4g}.",
            k=k + 1,
            factor=heights[k + 1] / heights[k],
            bound=q**2,
        )
        raise Broken(message, step=k + 1)


def finite_termination(problem: Problem, run: Run) -> None:
    """With an exact search, a quadratic in n variables takes at most n + 2 steps."""
    path, n = BFGS.path(run), len(problem.x0)
    judged, _ = quasi_newton(problem, path)  # none after an update that may be skipped
    if len(judged) > n + 2:
        raise Broken(tr("The path ends at path[{k}], and n is {n}.", k=len(path) - 1, n=n), n + 3)


def restarts(problem: Problem, run: Run) -> None:
    """With restart=r, h is reset to the identity at path[r], path[2r], ... and nowhere else."""
    BFGS.keeps_option(problem, run)


# Newton's method


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step s solves H s = -step * grad, with the Hessian at the current point."""
    misfits = newton_misfits(problem, path)
    if (k := first(~(misfits <= 0))) is not None:
        x, s, g = path[k], path[k + 1] - path[k], problem.get("step", 1.0) * problem.grad(path[k])
        message = tr(
            "Step {k} is s = {s}. H @ s is {product}, but -step * grad is {expected}.",
            k=k + 1,
            s=spell(s, 7),
            product=spell(problem.hess(x) @ s, 7),
            expected=spell(-g, 7),
        )
        band = Band.DETAIL if misfits.max() < 1e-3 else None
        raise Broken(message, step=k + 1, band=band, expected=x - solved(problem.hess(x), g))
    if len(path) > 1 and not len(run.calls("hess")):
        raise Broken(tr("hess was never called."), step=1)


NEWTON = Iteration(newton_steps, measure=slopes)


def one_step(problem: Problem, run: Run) -> None:
    """One step minimizes a strictly convex quadratic."""
    sizes = NEWTON.course_sizes(run)
    if len(sizes) > 1 and not NEWTON.may_stop(problem, sizes[:2]).any():
        message = tr("At path[1], the norm of the gradient is still {size:.4g}.", size=sizes[1])
        raise Broken(message, step=1, expected=problem.minimizer)


def step_factor(problem: Problem, run: Run) -> None:
    """Every step is Newton's step multiplied by the argument step."""
    NEWTON.keeps_option(problem, run)


def indefinite_hessian(problem: Problem, run: Run) -> None:
    """The same formula holds for an indefinite Hessian, even if it leads to a saddle point."""
    NEWTON.keeps_option(problem, run)


def singular_hessian(problem: Problem, run: Run) -> None:
    """A step that needs a singular Hessian ends the run in ArithmeticError or LinAlgError."""
    NEWTON.keeps_limit(problem, run)


# The BFGS update


def known_update(problem: Problem, run: Run) -> None:
    """On three small examples, the result is the matrix that the formula gives."""
    assert abs(run.answer - problem.expected).max() <= 1e-9, tr(
        "The result is {found}, but it should be {expected}.",
        found=spell(run.answer, 7),
        expected=spell(problem.expected),
    )


def least_change(problem: Problem, run: Run) -> None:
    """It is the BFGS update and no other: u @ h @ v is unchanged for u and v orthogonal to s."""
    # With the secant equation and symmetry, this leaves exactly one matrix.
    p = across(problem.s)
    change = abs(p @ (run.answer - problem.h) @ p).max()
    assert change <= update_slack(problem), tr(
        "For some unit vectors orthogonal to s, u @ h @ v changes by {change:.3g}.", change=change
    )


def secant_equation(problem: Problem, run: Run) -> None:
    """The new matrix maps y to s."""
    image = run.answer @ problem.y
    error = norm(image - problem.s)
    assert error <= update_slack(problem) * norm(problem.y), tr(
        "It maps y to {image}, which is {error:.3g} from s.", image=spell(image, 7), error=error
    )


def symmetry(problem: Problem, run: Run) -> None:
    """The new matrix is symmetric."""
    skew = abs(run.answer - run.answer.T).max()
    assert skew <= update_slack(problem), tr("It differs from its transpose by {d:.3g}.", d=skew)


def positive_definite(_problem: Problem, run: Run) -> None:
    """The new matrix is positive definite."""
    least = np.linalg.eigvalsh(run.answer / (abs(run.answer).max() or 1))[0]
    assert least > 0, tr("Its least eigenvalue is {r:.3g} times its largest entry.", r=least)


# The second-order test, and the rate


def definiteness(problem: Problem, run: Run) -> None:
    """The result is True exactly for a positive definite matrix, at any scale."""
    a = problem.matrix
    assert run.answer == problem.expected, tr(
        "The result is {found}, but the leading minors are {minors}.",
        found=run.answer,
        minors=spell([np.linalg.det(a[:k, :k]) for k in range(1, len(a) + 1)], 4),
    )


def verdict(problem: Problem, run: Run) -> None:
    """The result is True exactly where the gradient's Euclidean norm is below eps and the Hessian
    is positive definite."""
    assert run.answer == problem.expected, tr(
        "The result is {found}. At x, the norm of the gradient is {size:.4g}, eps is {eps:g}, and "
        "the least eigenvalue of the Hessian is {least:.4g}.",
        found=run.answer,
        size=norm(problem.grad(problem.x)),
        eps=problem.eps,
        least=np.linalg.eigvalsh(problem.hess(problem.x))[0],
    )


def extreme_eigenvalues(problem: Problem, run: Run) -> None:
    """The result is (M - m)/(M + m), for the least and the greatest eigenvalue."""
    q = rate(problem.m, problem.M)
    # Roots of the characteristic polynomial that nearly coincide are good to sqrt(ULP) only.
    assert abs(run.answer - q) <= 1e-7, tr(
        "The result is {found:.9g}, but m = {m:g} and M = {M:g} give {q:.9g}.",
        found=run.answer,
        m=problem.m,
        M=problem.M,
        q=q,
    )

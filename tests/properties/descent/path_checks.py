"""The promises of the three methods. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import Problem, Run, assert_refuses

from .theory import (
    ULP,
    Walk,
    askew,
    blur,
    cosines,
    degrees,
    exact_shares,
    first,
    gaps,
    norm,
    same,
    secant_directions,
    show,
    stray_step,
    walk_of,
)

TIE = 1e-9  # a norm this close to eps, relatively, may round to either side of it


# Every method


def near_minimizer(problem: Problem, run: Run) -> None:
    """On three textbook problems, x is within 0.001 of the minimizer."""
    x = run.answer[0]
    assert norm(x - problem.minimizer) <= 1e-3, (
        f"x = {show(x)}, but the minimizer is {show(problem.minimizer)}."
    )


def accuracy(problem: Problem, run: Run) -> None:
    """The Euclidean norm of the gradient at x is below eps."""
    x = run.answer[0]
    slope = norm(problem.grad(x))
    assert slope < problem.eps * (1 + TIE), (
        f"At x = {show(x)} the gradient's norm is {slope:.4g}, and eps is {problem.eps:g}."
    )


def path(problem: Problem, run: Run) -> None:
    """The path lists each iterate once, from x0 to x, and grad was called at each."""
    x, walk, calls = run.answer[0], walk_of(run), run.calls("grad")
    points = walk.points
    assert same(points[0], problem.x0), f"The path starts at {show(points[0])}, not at x0."
    assert same(points[-1], x), f"The path ends at {show(points[-1])}, but x = {show(x)}."
    k = first(~walk.links.any(axis=1))
    assert k is None, f"path[{k}] and path[{k + 1}] are the same point, {show(points[k])}."
    called = set(map(tuple, calls.tolist()))
    for k, point in enumerate(points.tolist()):
        assert tuple(point) in called or (norm(calls - point) <= blur(calls)).any(), (
            f"grad was never called at path[{k}] = {show(point)}."
        )


def first_stop(problem: Problem, run: Run) -> None:
    """The path ends at the first iterate whose gradient's norm is below eps, even if that is x0."""
    slopes = walk_of(run).slopes
    k = first(slopes[:-1] < problem.eps * (1 - TIE))
    assert k is None, (
        f"The gradient's norm at path[{k}] is {slopes[k]:.4g}, already below eps = "
        f"{problem.eps:g}, but the path goes on to path[{len(slopes) - 1}]."
    )


def _sound_walk(problem: Problem, run: Run) -> Walk:
    """The walk of a run that no earlier check has looked at."""
    accuracy(problem, run)
    path(problem, run)
    return walk_of(run)


def _refuses_or_converges(problem: Problem, run: Run) -> None:
    if problem.get("hopeless"):
        assert_refuses(run, problem.hopeless)
    else:
        accuracy(problem, run)


def max_iter(problem: Problem, run: Run) -> None:
    """ArithmeticError is raised when max_iter steps are not enough, and only then."""
    _refuses_or_converges(problem, run)


def divergence(problem: Problem, run: Run) -> None:
    """A run that diverges ends in ArithmeticError, not in an answer."""
    assert_refuses(run, problem.hopeless)


def _assert_search_asked(run: Run, walk: Walk) -> None:
    asked, steps = len(run.calls("search")), len(walk.links)
    assert asked >= steps, f"The path has {steps} steps, but search chose only {asked} of them."


def _assert_searched(problem: Problem, run: Run, walk: Walk, directions: np.ndarray) -> None:
    """Each of the steps along these directions was found from values of f, to within 1e-6."""
    calls, shares, heights = run.calls("f"), exact_shares(problem, walk), gaps(problem, walk.points)
    for k, direction in enumerate(directions):
        length = norm(walk.links[k])
        alpha = length / norm(direction)
        exact = alpha * shares[k]
        # phi is exact * sqrt(noise / fall) wide at its bottom, the noise being the rounding of f
        # and of x. Twice the promised 1e-6 is allowed, and four times that width.
        noise = 16 * ULP * heights[k] + walk.slopes[k] * walk.blurs[k]
        fall = shares[k] ** 2 * (walk.links[k] @ problem.A @ walk.links[k]) / 2
        assert abs(alpha - exact) <= 2e-6 + 4 * abs(exact) * np.sqrt(noise / fall), (
            f"Step {k} has alpha = {alpha:.8g}, but phi is least at {exact:.8g}."
        )
        assert (norm(calls - walk.points[k + 1]) <= 0.05 * length).any(), (
            f"f was never called near path[{k + 1}], so no line search chose that point."
        )


# steepest_descent


def antigradient(problem: Problem, run: Run) -> None:
    """Every step goes along -grad."""
    walk = walk_of(run)
    down = -walk.gradients[:-1]
    k = first(~(askew(walk.links, down) <= 1e-6 + 2 * walk.blurs / norm(walk.links)))
    assert k is None, (
        f"Step {k} is {show(walk.links[k])}, at {degrees(walk.links[k], down[k]):.3g} degrees "
        f"to -grad = {show(down[k])}."
    )


def orthogonal_links(problem: Problem, run: Run) -> None:
    """With an exact search, successive links of the path are orthogonal: abs(cosine) <= 0.01."""
    walk = walk_of(run)
    heights, found = gaps(problem, walk.points), cosines(walk.links)
    # A step with the relative error e leaves a cosine of e * |g| / |next g|, and rounding makes e
    # about sqrt(ULP * |f| / fall). Within these two limits that comes to 0.0015.
    keeps_slope = walk.slopes[1:-1] >= 0.1 * walk.slopes[:-2]
    falls = np.abs(np.diff(heights)[:-1]) >= 1e-8 * np.abs(heights[:-2] + problem.level)
    k = first(keeps_slope & falls & ~(np.abs(found) <= 0.01))
    assert k is None, (
        f"Steps {k} and {k + 1} meet at {degrees(-walk.links[k], walk.links[k + 1]):.4g} degrees: "
        f"the absolute cosine is {abs(found[k]):.3g}."
    )


def convergence_rate(problem: Problem, run: Run) -> None:
    """On a quadratic each step leaves at most q^2 + 0.001 of the gap in f, q = (M-m)/(M+m)."""
    heights = gaps(problem, walk_of(run).points)
    q = (problem.M - problem.m) / (problem.M + problem.m)
    resolved = heights[:-1] > 1e-7 * abs(problem.level)
    k = first(resolved & ~(heights[1:] <= (q**2 + 1e-3) * heights[:-1]))
    assert k is None, (
        f"Step {k} takes f - f* from {heights[k]:.4g} to {heights[k + 1]:.4g}, leaving "
        f"{heights[k + 1] / heights[k]:.4g} of it; q^2 is {q**2:.4g}."
    )


def given_search(problem: Problem, run: Run) -> None:
    """The step is the one that search returns: x moves by alpha times -grad."""
    walk = _sound_walk(problem, run)
    due = -problem.constant * walk.gradients[:-1]
    k = first(~(norm(walk.links - due) <= 1e-9 * norm(due) + walk.blurs))
    assert k is None, (
        f"search returns {problem.constant:g}, so step {k} should be {show(due[k])}, "
        f"but it is {show(walk.links[k])}."
    )
    _assert_search_asked(run, walk)


def descent_own_search(problem: Problem, run: Run) -> None:
    """With search left out, each step comes from your line_search, to within 1e-6."""
    walk = _sound_walk(problem, run)
    antigradient(problem, run)
    _assert_searched(problem, run, walk, -walk.gradients[:-1])


# newton


def one_step(problem: Problem, run: Run) -> None:
    """One step solves a quadratic."""
    slopes = walk_of(run).slopes
    assert len(slopes) < 2 or slopes[1] < problem.eps, (
        f"After one step the gradient's norm is still {slopes[1]:.4g}; "
        f"the run took {len(slopes) - 1} steps."
    )


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near the minimizer each step squares the error."""
    errors = np.abs((walk_of(run).points - problem.minimizer) @ problem.R).max(axis=1)
    # Along each axis of the valley a step takes z to z - 1 + exp(-z), which is at most 0.72 z^2
    # for abs(z) <= 1. An error that meets the stop, eps / m, is as good as none.
    bounds = errors[:-1] ** 2 + problem.eps / problem.m
    k = first((errors[:-1] <= 1) & ~(errors[1:] <= bounds))
    assert k is None, (
        f"Step {k} takes the error from {errors[k]:.3g} to {errors[k + 1]:.3g}; "
        f"on this function Newton's step leaves at most its square, {errors[k] ** 2:.3g}."
    )


def _assert_newton_steps(problem: Problem, run: Run) -> None:
    walk, step, calls = _sound_walk(problem, run), problem.get("step", 1.0), run.calls("hess")
    for k, link in enumerate(walk.links):
        h, due = problem.hess(walk.points[k]), -step * walk.gradients[k]
        # An iterative solver may leave a residual; the link carries the rounding of its ends.
        slack = 1e-6 * norm(due) + 1e-3 * problem.eps + np.abs(h).sum() * walk.blurs[k]
        assert norm(h @ link - due) <= slack, (
            f"Step {k} is s = {show(link)}. H @ s is {show(h @ link)}, "
            f"but -step * grad is {show(due)}."
        )
        assert len(calls), "hess was never called."


def newton_steps(problem: Problem, run: Run) -> None:
    """Every step s solves H s = -grad, with the Hessian at the current point."""
    _assert_newton_steps(problem, run)


def step_factor(problem: Problem, run: Run) -> None:
    """Every step is Newton's times the argument step."""
    _assert_newton_steps(problem, run)


def indefinite_hessian(problem: Problem, run: Run) -> None:
    """An indefinite Hessian takes the same step, even towards a saddle or a maximum."""
    _assert_newton_steps(problem, run)


def singular_hessian(problem: Problem, run: Run) -> None:
    """A step that needs a singular Hessian ends the run in ArithmeticError or LinAlgError."""
    _refuses_or_converges(problem, run)


# bfgs


def finite_termination(problem: Problem, run: Run) -> None:
    """With an exact search, a quadratic in n variables takes at most n + 2 steps."""
    walk, n = walk_of(run), len(problem.x0)
    judged = sum(1 for _ in secant_directions(walk, None))  # none after a skippable update
    assert judged <= n + 2, f"It took {len(walk.links)} steps in {n} variables."


def _assert_bfgs_steps(problem: Problem, run: Run) -> Walk:
    walk, restart = _sound_walk(problem, run), problem.get("restart")
    if stray := stray_step(problem, walk, restart):
        k, due = stray
        updates = k % restart if restart else k
        h = (
            f"the identity after {updates} update{'s' * (updates > 1)}"
            if updates
            else "the identity"
        )
        raise AssertionError(
            f"Step {k} is {show(walk.links[k])}, but should be {show(due)}: there h is {h}."
        )
    if problem.get("search"):
        _assert_search_asked(run, walk)
    return walk


def bfgs_steps(problem: Problem, run: Run) -> None:
    """Each step is alpha times -h @ grad, where h starts as the identity and gets BFGS updates."""
    _assert_bfgs_steps(problem, run)


def restarts(problem: Problem, run: Run) -> None:
    """With restart=r, steps 0, r, 2r, ... use the identity, and no others do."""
    _assert_bfgs_steps(problem, run)


def bfgs_own_search(problem: Problem, run: Run) -> None:
    """With search left out, each step comes from your line_search, to within 1e-6."""
    walk = _assert_bfgs_steps(problem, run)
    directions = [d for d, _ in secant_directions(walk, problem.get("restart"))]
    _assert_searched(problem, run, walk, np.array(directions))

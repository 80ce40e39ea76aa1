"""The promises of the inexact lab. A docstring here is the sentence that a student reads."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
    NoAnswer,
    PathSteps,
    Problem,
    Run,
    assert_budget,
    assert_refuses,
    exact_shares,
    first,
    gaps,
    norm,
    off_direction,
    once_per_path,
    path_steps,
    slopes,
    spell,
    tr,
    translatable,
    was_called,
)

from . import theory
from .theory import (
    C1,
    armijo_margin,
    first_off_direction,
    lands,
    multiples,
    newton_directions,
    wolfe_margins,
)

# wolfe


def wolfe_conditions(problem: Problem, run: Run) -> None:
    """t > 0, phi(t) <= phi(0) + c1 t dphi(0), and abs(dphi(t)) <= c2 abs(dphi(0))."""
    t, slope = run.x, problem.dphi(0)
    assert t > 0, tr("The step is {t:.6g}.", t=t)
    fall, flatness = wolfe_margins(problem, t)
    assert fall >= 0, tr(
        "At t = {t:.6g}, phi has changed by {change:.6g}, but c1 t dphi(0) is {bound:.6g}.",
        t=t,
        change=problem.phi(t) - problem.phi(0),
        bound=problem.get("c1", C1) * t * slope,
    )
    assert flatness >= 0, tr(
        "At t = {t:.6g}, dphi is {slope:.6g}, but c2 abs(dphi(0)) is only {bound:.6g}.",
        t=t,
        slope=problem.dphi(t),
        bound=problem.get("c2", 0.9) * -slope,
    )


def both_tests(problem: Problem, run: Run) -> None:
    """Trial steps are tested for both conditions: the first with phi, the second with dphi."""
    if not len(theory.trial_steps(run, "phi")):
        _ = run.x  # a missing answer is the first thing to report
        raise Broken(tr("phi was never called at a trial step."))
    assert not theory.skips_slope(problem, run), tr("dphi was never called at a trial step.")


def unit_step(problem: Problem, run: Run) -> None:
    """If the step 1 meets both conditions, it is returned."""
    assert run.x == 1, tr("The step 1 meets both conditions, but t is {t:.10g}.", t=run.x)
    assert was_called(run, "dphi", 1.0), tr("dphi was never called at 1.")


def uphill(_problem: Problem, run: Run) -> None:
    """Unless dphi(0) < 0, ArithmeticError is raised."""
    assert_refuses(run, translatable("dphi(0) is not negative"))


def trial_budget(_problem: Problem, run: Run) -> None:
    """phi and dphi are each called at no more than 60 distinct points, and never below 0."""
    _ = run.x
    for name in ("phi", "dphi"):
        if (k := first(run.calls(name) < 0)) is not None:
            message = tr("{name} was called at {x}.", name=name, x=spell(run.calls(name)[k]))
            raise Broken(message, call=(name, k))
        assert_budget(run, name, 60, distinct=True)


# Steps that are halved


def _wrong_size(walk: PathSteps, k: int, d: np.ndarray, t: float, band: Band | None) -> Broken:
    found = multiples(walk.steps[k], d)
    message = tr(
        "Step {k} has t = {found:.6g}, but t should be {t:.6g}.", k=k + 1, found=found, t=t
    )
    return Broken(message, step=k + 1, band=band, expected=walk.points[k] + t * d)


def _assert_armijo(problem: Problem, walk: PathSteps, k: int, expected: object = None) -> None:
    x, g, s, c = walk.points[k], walk.gradients[k], walk.steps[k], problem.get("c", C1)
    if not g @ s < 0:
        message = tr("Step {k} does not go downhill: t g.d is {slope:.3g}.", k=k + 1, slope=g @ s)
        raise Broken(message, step=k + 1, band=Band.SLIP, expected=expected)
    if not armijo_margin(problem, x, g, s, c) >= 0:
        message = tr(
            "Step {k} changes f by {change:+.6g}, but Armijo's test needs a fall of {bound:.6g}.",
            k=k + 1,
            change=problem.f(x + s) - problem.f(x),
            bound=c * abs(g @ s),
        )
        raise Broken(message, step=k + 1, band=Band.SLIP, expected=expected)


def _halved_step(
    problem: Problem, walk: PathSteps, k: int, d: np.ndarray, starts: Iterable[float]
) -> float:
    """The t of steps[k], which must be the first to pass Armijo's test from one of the starts."""
    x, g, passing = walk.points[k], walk.gradients[k], []
    for start in starts:
        for t in theory.passing_steps(problem, x, g, d, start):
            if lands(x, walk.steps[k], t * d):
                return t
            passing.append(t)
    t = next(iter(passing), 0.0)
    _assert_armijo(problem, walk, k, x + t * d)
    raise _wrong_size(walk, k, d, t, Band.SLIP)


def gradient_steps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step is -t grad(x). Without c, t is step; with c, it is halved until it passes Armijo's
    test."""
    walk = path_steps(problem, path)
    d = -walk.gradients[:-1]
    if (k := first_off_direction(walk, d)) is not None:
        raise walk.wrong_direction(k, d)
    if problem.get("c"):
        starts = [problem.step]
        for k in range(len(d)):
            t = _halved_step(problem, walk, k, d[k], starts)
            starts = [problem.step, t, 2 * t]
    elif (k := first(~lands(path[:-1], walk.steps, problem.step * d))) is not None:
        raise _wrong_size(walk, k, d[k], problem.step, None)


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Where the Hessian is positive definite, the step is the first of 1, 1/2, 1/4, ... times
    Newton's that passes Armijo's test. Elsewhere it leads downhill and passes that test."""
    walk, directions = path_steps(problem, path), newton_directions(problem, path)
    for k, (x, step, d) in enumerate(zip(path, walk.steps, directions)):
        if np.isnan(d).any():
            _assert_armijo(problem, walk, k)
            continue
        if not lands(x, step, abs(multiples(step, d)) * d):
            raise walk.wrong_direction(k, directions)
        _halved_step(problem, walk, k, d, [1.0])
    if (j := first(~was_called(run, "hess", path[:-1], 1e-13 * norm(path[:-1])))) is not None:
        raise Broken(tr("hess was never called at path[{k}].", k=j), step=j + 1)


GRADIENT_DESCENT = Iteration(gradient_steps, measure=slopes, max_iter=10_000)
NEWTON_DESCENT = Iteration(newton_steps, measure=slopes, max_iter=1000)


def _assert_within(errors: np.ndarray, bounds: np.ndarray) -> None:
    """Fail at the first step that leaves more than its bound, and rounding's share of the start."""
    if (k := first(~(errors[1:] <= bounds * (1 + 1e-4) + 1e-10 * errors[0]))) is not None:
        message = tr(
            "At path[{k}], the error is {error:.6g}, but the bound is {bound:.6g}.",
            k=k + 1,
            error=errors[k + 1],
            bound=bounds[k],
        )
        raise Broken(message, step=k + 1)


def linear_rate(problem: Problem, run: Run) -> None:
    """A fixed step t multiplies the error, the distance to the minimizer, by at most max(abs(1 - t
    m), abs(1 - t M)). With c, the error is f - f*, and the factor is 1 - 2 c m t."""
    walk = path_steps(problem, GRADIENT_DESCENT.path(run))
    if problem.get("c"):
        t, left = multiples(walk.steps, -walk.gradients[:-1]), gaps(problem, walk.points)
        _assert_within(left, (1 - 2 * problem.c * problem.m * t) * left[:-1])
    else:
        q = max(abs(1 - problem.step * problem.m), abs(1 - problem.step * problem.M))
        left = norm(walk.points - problem.minimizer)
        _assert_within(left, q * left[:-1])


def one_step(_problem: Problem, run: Run) -> None:
    """A strictly convex quadratic takes one step."""
    steps = len(NEWTON_DESCENT.path(run)) - 1
    assert steps == 1, tr("The path ends at path[{k}].", k=steps)


def start_near_stop(problem: Problem, run: Run) -> None:
    """x0 is returned, without a step, if and only if it meets the stopping test."""
    size, has_moved = norm(problem.grad(problem.x0)), (run.x != problem.x0).any()
    assert has_moved == (size > problem.eps), tr(
        "At x0, the norm of the gradient is {size:.4g} and eps is {eps:g}. The result is x = {x}.",
        size=size,
        eps=problem.eps,
        x=spell(run.x),
    )
    _ = run.trace  # a list is needed even without a step


def _entries(method: Iteration, run: Run) -> int:
    """len(path), as it would be without a slip in the list."""
    _ = run.x
    return len(method.course(run))


def gradient_budget(problem: Problem, run: Run) -> None:
    """You may call grad at len(path) points. You may call f twice, and then once per step without
    c, or 2 + log2(T/t) times with c. T is the larger of step and twice the previous t."""
    assert_budget(run, "grad", _entries(GRADIENT_DESCENT, run), distinct=True)
    walk = path_steps(problem, GRADIENT_DESCENT.course(run))
    budget = 2.0 + len(walk.steps)
    if problem.get("c"):
        t = multiples(walk.steps, -walk.gradients[:-1])
        starts = np.maximum(problem.step, 2 * np.concatenate([[0], t])[:-1])
        budget += (1 + np.log2(starts / t).clip(0).round()).sum()
    assert_budget(run, "f", budget)


def newton_budget(problem: Problem, run: Run) -> None:
    """You may call grad and hess at len(path) points each. Where the Hessian is positive definite,
    you may call f twice, and then 2 + log2(1/t) times per step."""
    for name in ("grad", "hess"):
        assert_budget(run, name, _entries(NEWTON_DESCENT, run), distinct=True)
    path = NEWTON_DESCENT.course(run)
    t = norm(np.diff(path, axis=0)) / norm(newton_directions(problem, path))
    if not np.isnan(t).any():
        assert_budget(run, "f", 2 + (2 + np.log2(1 / t).clip(0).round()).sum())


# conjugate_gradient


def conjugate_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each step combines the residual with the step before, is conjugate to that step, and ends at
    the lowest point of its line."""
    walk = path_steps(problem, path)
    expected = theory.conjugate_steps(problem, walk)
    if (k := first(~lands(path[:-1], walk.steps, expected))) is not None:
        if k == first_off_direction(walk, expected):
            raise walk.wrong_direction(k, expected)
        message = tr(
            "Step {k} has the right direction, but is {times:.6g} times as long as it should be.",
            k=k + 1,
            times=multiples(walk.steps[k], expected[k]),
        )
        raise Broken(message, step=k + 1, band=Band.SLIP, expected=path[k] + expected[k])
    if len(run.calls("multiply")) < len(expected):
        raise Broken(tr("There are more steps than calls of multiply."), band=Band.OTHER)


class Products(Iteration):
    """A method whose calls show its directions, and not its iterates."""

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The lowest point along each vector that was multiplied, unless that was the iterate."""
        path, returned = [problem.x0], []
        with suppress(NoAnswer):
            returned.append(run.x)
            returned.extend(run.trace)
        for d in run.distinct("multiply")[:60]:
            x = path[-1]
            if not lands(x, x, d):
                x = x - (problem.grad(x) @ d) / (d @ problem.A @ d) * d
                # The student's own rounding of a point stands for it.
                same = (each for each in returned if lands(x, each - path[-1], x - path[-1]))
                path.append(next(same, x))
        return np.array(path[1:]).reshape(-1, len(problem.x0))


# The residual that the method carries along drifts from b - Ax by under 1e-7 of the least eps.
CONJUGATE_GRADIENT = Products(
    conjugate_steps,
    visits=None,
    stop=translatable("the norm of b - Ax"),
    measure=slopes,
    tie=1e-5,
    max_iter=1000,
)


def chebyshev_bound(problem: Problem, run: Run) -> None:
    """After k steps the error in the A-norm is at most 2 q^k of the first, where q is
    (sqrt(M/m) - 1)/(sqrt(M/m) + 1), and p distinct eigenvalues take at most p + 2 steps."""
    errors = np.sqrt(gaps(problem, CONJUGATE_GRADIENT.path(run)))
    root, steps = math.sqrt(problem.M / problem.m), np.arange(1, len(errors))
    _assert_within(errors, 2 * ((root - 1) / (root + 1)) ** steps * errors[0])
    assert len(steps) <= problem.distinct + 2, tr(
        "The path ends at path[{k}], but the number of distinct eigenvalues is p = {p}.",
        k=len(steps),
        p=problem.distinct,
    )


def product_budget(_problem: Problem, run: Run) -> None:
    """multiply is called at most len(path) + 1 times."""
    assert_budget(run, "multiply", _entries(CONJUGATE_GRADIENT, run) + 1)


# Methods that take a search


def _variants(problem: Problem, walk: PathSteps) -> Iterator[np.ndarray]:
    """The directions of each accepted variant of the method that the problem is for."""
    rule = theory.lbfgs_directions if problem.get("pairs") else theory.cg_directions
    return rule(problem, walk)


@once_per_path
def _directions(problem: Problem, path: np.ndarray) -> np.ndarray:
    """The directions of a variant that the path follows throughout, as far as they are graded."""
    walk, failed = path_steps(problem, path), []
    for directions in _variants(problem, walk):
        if (k := first_off_direction(walk, directions)) is None:
            return directions
        failed.append((k, directions))
    raise walk.wrong_direction(*max(failed, key=lambda failure: failure[0]))


def conjugate_directions(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along d = -g + beta * (the d before), with one formula for beta throughout;
    but along -g at a restart, and where that d does not lead downhill."""
    _directions(problem, path)


def two_loop_directions(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step goes along -h g, where h is gamma * I after the BFGS updates by the last `memory`
    pairs, oldest first."""
    _directions(problem, path)


class Searching(Iteration):
    """A method that steps by `search`, or else by wolfe."""

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """wolfe calls grad at its trials too. The iterates are those at which the calls turn."""
        points = super().implied(problem, run)
        if problem.get("search") or len(points) < 2:
            return points
        path = [points[0]]
        for point, following in zip(points[1:], points[2:]):
            if off_direction(point - path[-1], following - path[-1]) > 1e-7:
                path.append(point)
        return np.array([*path, points[-1]])

    def given_search(self, problem: Problem, run: Run) -> None:
        """The step is the one that search returns for phi(t) = f(x + t d), however long it is."""
        self.follows_rule(problem, run)
        path = self.path(run)
        path = path[: len(_directions(problem, path)) + 1]
        shares, steps = problem.share * exact_shares(problem, path), np.diff(path, axis=0)
        # The search fits a parabola to rounded values of f, which moves its point by up to 1e-9.
        if (k := first(~(abs(shares - 1) * norm(steps) <= 1e-5 * norm(steps) + 1e-8))) is not None:
            message = tr(
                "Step {k} is {times:.6g} times the step that search returns for this line.",
                k=k + 1,
                times=1 / shares[k],
            )
            raise Broken(message, step=k + 1, expected=path[k] + shares[k] * steps[k])
        searches = len(run.calls("search"))
        assert searches >= len(steps), tr("There are more steps than calls of search.")

    def finite_termination(self, problem: Problem, run: Run) -> None:
        """With an exact search, a quadratic in n variables takes at most n + 2 steps."""
        self.keeps_option(problem, run)
        path, n = self.path(run), len(problem.x0)
        assert len(_directions(problem, path)) <= n + 2, tr(
            "The path ends at path[{k}], and n is {n}.", k=len(path) - 1, n=n
        )

    def own_search(self, problem: Problem, run: Run) -> None:
        """Without a search, the step is wolfe's: c2 is 0.1 in nonlinear_cg, and 0.9 in lbfgs."""
        self.keeps_option(problem, run)
        walk, c2 = path_steps(problem, self.path(run)), 0.9 if problem.get("pairs") else 0.1
        failures = [
            _other_than_wolfe(problem, walk, expected, c2)
            for expected in _variants(problem, walk)
            if first_off_direction(walk, expected) is None
        ]
        if all(failures):
            raise max(filter(None, failures), key=lambda failure: failure.step or 0)

    def call_budget(self, _problem: Problem, run: Run) -> None:
        """With a search given, grad is called at no more than len(path) points."""
        assert_budget(run, "grad", _entries(self, run), distinct=True)


def _other_than_wolfe(
    problem: Problem, walk: PathSteps, expected: np.ndarray, c2: float
) -> Broken | None:
    """The first step along these directions that wolfe cannot have returned."""
    for k, (x, g, s, d) in enumerate(zip(walk.points, walk.gradients, walk.steps, expected)):
        t, left = multiples(s, d), abs(walk.gradients[k + 1] @ s / (g @ s))
        if not (t > 0 and armijo_margin(problem, x, g, s, C1) >= 0):
            return Broken(tr("Step {k} fails Armijo's test.", k=k + 1), step=k + 1)
        if left > c2 + 1e-5:
            message = tr(
                "Step {k} leaves {left:.4g} of the slope, but c2 is {c2}.",
                k=k + 1,
                left=left,
                c2=c2,
            )
            return Broken(message, step=k + 1)
        if not lands(x, s, d):
            is_flat = abs(problem.grad(x + d) @ d) < (c2 - 1e-3) * abs(g @ d)
            if is_flat and armijo_margin(problem, x, g, d, C1) > 0:
                message = tr("Step {k} has t = {t:.6g}, although t = 1 passes.", k=k + 1, t=t)
                return Broken(message, step=k + 1, expected=x + d)
    return None


NONLINEAR_CG = Searching(conjugate_directions, measure=slopes, max_iter=10_000)
LBFGS = Searching(two_loop_directions, measure=slopes, max_iter=10_000)

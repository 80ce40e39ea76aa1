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
    degrees,
    exact_shares,
    first,
    gaps,
    norm,
    off_direction,
    once_per_path,
    path_steps,
    slopes,
    spell,
    was_called,
)

from . import theory
from .theory import (
    C1,
    armijo_margin,
    first_astray,
    lands,
    multiples,
    newton_directions,
    wolfe_margins,
)

# wolfe


def wolfe_conditions(problem: Problem, run: Run) -> None:
    """t > 0, phi(t) <= phi(0) + c1 t dphi(0), and abs(dphi(t)) <= c2 abs(dphi(0))."""
    t, slope = run.x, problem.dphi(0)
    assert t > 0, f"The step is {t:.6g}."
    fall, flatness = wolfe_margins(problem, t)
    assert fall >= 0, (
        f"At t = {t:.6g}, phi has changed by {problem.phi(t) - problem.phi(0):.6g}, "
        f"but c1 t dphi(0) is {problem.get('c1', C1) * t * slope:.6g}."
    )
    assert flatness >= 0, (
        f"At t = {t:.6g}, dphi is {problem.dphi(t):.6g}, "
        f"but c2 abs(dphi(0)) is only {problem.get('c2', 0.9) * -slope:.6g}."
    )


def both_tests(problem: Problem, run: Run) -> None:
    """Trial steps are put to both tests: to the first with phi, and to the second with dphi."""
    tried = {name: run.distinct(name)[run.distinct(name) != 0] for name in ("phi", "dphi")}
    if not run.has_answer and len(tried["phi"]):
        return  # it may have been about to
    _ = run.x
    if not len(tried["phi"]):
        band = Band.IDEA if len(tried["dphi"]) else Band.OTHER
        raise Broken("phi was never called at a trial step.", band=band)
    has_passed = any(wolfe_margins(problem, t)[0] > 0 for t in tried["phi"][:60])
    if has_passed and not len(tried["dphi"]):
        raise Broken("dphi was never called at a trial step.", band=Band.OTHER)


def unit_step(problem: Problem, run: Run) -> None:
    """If the step 1 meets both conditions, it is returned."""
    assert run.x == 1, f"The step 1 meets both conditions, but t is {run.x:.10g}."
    assert was_called(run, "dphi", 1.0), "dphi was never called at 1."


def uphill(problem: Problem, run: Run) -> None:
    """Unless dphi(0) < 0, ArithmeticError is raised."""
    assert_refuses(run, f"dphi(0) is {problem.dphi(0):g}")


def trial_budget(_problem: Problem, run: Run) -> None:
    """phi and dphi are each called at no more than 60 distinct points, and never below 0."""
    _ = run.x
    for name in ("phi", "dphi"):
        if (k := first(run.calls(name) < 0)) is not None:
            raise Broken(f"{name} was called at {run.calls(name)[k]:.6g}.", call=(name, k))
        assert_budget(run, name, 60, distinct=True)


# Steps that are halved


def _astray(walk: PathSteps, k: int, due: np.ndarray, name: str) -> Broken:
    return Broken(
        f"From path[{k}] = {spell(walk.points[k], 6)}, {name} is {spell(due, 6)}, but the step is "
        f"{spell(walk.steps[k], 6)}: {degrees(walk.steps[k], due):.3g} degrees off.",
        step=k + 1,
    )


def _assert_armijo(problem: Problem, walk: PathSteps, k: int) -> None:
    x, g, s, c = walk.points[k], walk.gradients[k], walk.steps[k], problem.get("c", C1)
    if not g @ s < 0:
        message = f"The step from path[{k}] does not lead downhill: g.(t d) is {g @ s:.3g}."
        raise Broken(message, step=k + 1, band=Band.SLIP)
    if not armijo_margin(problem, x, g, s, c) >= 0:
        raise Broken(
            f"The step from path[{k}] changes f by {problem.f(x + s) - problem.f(x):.6g}, but "
            f"Armijo's test asks for a fall of {c * abs(g @ s):.6g}.",
            step=k + 1,
            band=Band.SLIP,
        )


def _halved_step(
    problem: Problem, walk: PathSteps, k: int, d: np.ndarray, starts: Iterable[float]
) -> float:
    """The t of step k, which must be the first to pass Armijo's test from one of the starts."""
    x, g, link, due = walk.points[k], walk.gradients[k], walk.steps[k], []
    for start in starts:
        for t in theory.passing_steps(problem, x, g, d, start):
            if lands(x, link, t * d):
                return t
            due.append(t)
    _assert_armijo(problem, walk, k)
    raise Broken(
        f"From path[{k}], halving first passes Armijo's test at t = "
        f"{' or '.join(f'{t:.6g}' for t in dict.fromkeys(due))}, "
        f"but the step has t = {multiples(link, d):.6g}.",
        step=k + 1,
        band=Band.SLIP,
    )


def gradient_steps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Every step is -t grad(x). Without c, t is step; with c, it is halved until it passes Armijo's
    test."""
    walk = path_steps(problem, path)
    d = -walk.gradients[:-1]
    if (k := first_astray(walk, d)) is not None:
        raise _astray(walk, k, d[k], "-grad")
    if problem.get("c"):
        starts = [problem.step]
        for k in range(len(d)):
            t = _halved_step(problem, walk, k, d[k], starts)
            starts = [problem.step, t, 2 * t]
    elif (k := first(~lands(path[:-1], walk.steps, problem.step * d))) is not None:
        taken = multiples(walk.steps[k], d[k])
        raise Broken(f"From path[{k}], t is {taken:.6g}, not {problem.step:g}.", step=k + 1)


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Where the Hessian is positive definite, the step is the first of 1, 1/2, 1/4, ... times
    Newton's that passes Armijo's test. Elsewhere it leads downhill and passes that test."""
    walk = path_steps(problem, path)
    for k, (x, link, d) in enumerate(zip(path, walk.steps, newton_directions(problem, path))):
        if np.isnan(d).any():
            _assert_armijo(problem, walk, k)
            continue
        if not lands(x, link, abs(multiples(link, d)) * d):
            raise _astray(walk, k, d, "Newton's direction")
        _halved_step(problem, walk, k, d, [1.0])
    if (j := first(~was_called(run, "hess", path[:-1], 1e-13 * norm(path[:-1])))) is not None:
        raise Broken(f"hess was never called at path[{j}].", step=j + 1)


GRADIENT_DESCENT = Iteration(gradient_steps, measure=slopes, max_iter=10_000)
NEWTON_DESCENT = Iteration(newton_steps, measure=slopes, max_iter=1000)


def _assert_within(amounts: np.ndarray, bounds: np.ndarray, name: str) -> None:
    """Fail at the first step that leaves more than its bound, and rounding's share of the start."""
    if (k := first(~(amounts[1:] <= bounds * (1 + 1e-4) + 1e-10 * amounts[0]))) is not None:
        message = f"At path[{k + 1}], {name} is {amounts[k + 1]:.6g}; the bound is {bounds[k]:.6g}."
        raise Broken(message, step=k + 1)


def linear_rate(problem: Problem, run: Run) -> None:
    """A fixed step t leaves at most max(abs(1 - t m), abs(1 - t M)) of the distance to the
    minimizer. One that passes Armijo's test leaves at most 1 - 2 c m t of the gap in f."""
    walk = path_steps(problem, GRADIENT_DESCENT.path(run))
    if problem.get("c"):
        t, left = multiples(walk.steps, -walk.gradients[:-1]), gaps(problem, walk.points)
        _assert_within(left, (1 - 2 * problem.c * problem.m * t) * left[:-1], "the gap in f")
    else:
        q = max(abs(1 - problem.step * problem.m), abs(1 - problem.step * problem.M))
        left = norm(walk.points - problem.minimizer)
        _assert_within(left, q * left[:-1], "the distance to the minimizer")


def one_step(_problem: Problem, run: Run) -> None:
    """A convex quadratic takes one step."""
    steps = len(NEWTON_DESCENT.path(run)) - 1
    assert steps == 1, f"It took {steps} steps."


def start_near_stop(problem: Problem, run: Run) -> None:
    """x0 is returned, without a step, exactly if it meets the stop."""
    size, has_moved = norm(problem.grad(problem.x0)), (run.x != problem.x0).any()
    assert has_moved == (size > problem.eps), (
        f"At x0 the gradient's norm is {size:.4g} and eps is {problem.eps:g}, "
        f"but {'a step was made' if has_moved else 'x0 was returned'}."
    )
    _ = run.trace  # a list is due even without a step


def _entries(method: Iteration, run: Run) -> int:
    """len(path), as it would be without a slip in the list."""
    _ = run.x
    return len(method.course(run))


def gradient_budget(problem: Problem, run: Run) -> None:
    """grad is called at no more than len(path) points. f is called twice, and then for each step
    once without c, and 2 + log2(T/t) times with it: T is step, or twice the t before if larger."""
    assert_budget(run, "grad", _entries(GRADIENT_DESCENT, run), distinct=True)
    walk = path_steps(problem, GRADIENT_DESCENT.course(run))
    budget = 2.0 + len(walk.steps)
    if problem.get("c"):
        t = multiples(walk.steps, -walk.gradients[:-1])
        starts = np.maximum(problem.step, 2 * np.concatenate([[0], t])[:-1])
        budget += (1 + np.log2(starts / t).clip(0).round()).sum()
    assert_budget(run, "f", budget)


def newton_budget(problem: Problem, run: Run) -> None:
    """grad and hess are each called at no more than len(path) points. Where the Hessian is positive
    definite, f is called twice, and then 2 + log2(1/t) times for each step."""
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
    due = theory.conjugate_steps(problem, walk)
    if (k := first(~lands(path[:-1], walk.steps, due))) is not None:
        if k == first_astray(walk, due):
            raise _astray(walk, k, due[k], "the conjugate step" if k else "the step along b - Ax")
        raise Broken(
            f"The step from path[{k}] has the right direction, but is "
            f"{multiples(walk.steps[k], due[k]):.6g} times the way to the line's lowest point.",
            step=k + 1,
            band=Band.IDEA,
        )
    if len(run.calls("multiply")) < len(due):
        raise Broken(f"{len(due)} steps were made with fewer products.", band=Band.OTHER)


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
CONJUGATE_GRADIENT = Products(conjugate_steps, None, "the norm of b - Ax", slopes, 1e-5, 1000)


def chebyshev_bound(problem: Problem, run: Run) -> None:
    """After k steps the error in the A-norm is at most 2 q^k of the first, where q is
    (sqrt(M/m) - 1)/(sqrt(M/m) + 1), and r distinct eigenvalues take at most r + 2 steps."""
    errors = np.sqrt(gaps(problem, CONJUGATE_GRADIENT.path(run)))
    root, steps = math.sqrt(problem.M / problem.m), np.arange(1, len(errors))
    _assert_within(errors, 2 * ((root - 1) / (root + 1)) ** steps * errors[0], "the error")
    assert len(steps) <= problem.distinct + 2, (
        f"A has {problem.distinct} distinct eigenvalues, but it took {len(steps)} steps."
    )


def product_budget(_problem: Problem, run: Run) -> None:
    """multiply is called at most len(path) + 1 times."""
    assert_budget(run, "multiply", _entries(CONJUGATE_GRADIENT, run) + 1)


# Methods that take a search


def _options(problem: Problem, walk: PathSteps) -> Iterator[tuple[str, np.ndarray]]:
    """The name and the directions of each variant of the method that the problem is for."""
    if memory := problem.get("pairs"):
        for name, gamma in theory.gammas(walk).items():
            yield name, theory.two_loop(walk, theory.latest(walk, memory), gamma)
    else:
        for name, beta in theory.BETAS.items():
            yield name, theory.cg_directions(walk, beta, theory.restarts(problem, walk))


@once_per_path
def _directions(problem: Problem, path: np.ndarray) -> np.ndarray:
    """The directions of a variant that the path follows throughout, as far as they are graded."""
    walk, failed = path_steps(problem, path), []
    for name, due in _options(problem, walk):
        if (k := first_astray(walk, due)) is None:
            return due
        failed.append((k, f"d (with {name})" if k else "d", due[k]))
    k, name, d = max(failed, key=lambda failure: failure[0])
    raise _astray(walk, k, d, name)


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
        shares, links = problem.share * exact_shares(problem, path), np.diff(path, axis=0)
        # The search fits a parabola to rounded values of f, which moves its point by up to 1e-9.
        if (k := first(~(abs(shares - 1) * norm(links) <= 1e-5 * norm(links) + 1e-8))) is not None:
            message = f"The step from path[{k}] is {1 / shares[k]:.6g} times the search's."
            raise Broken(message, step=k + 1)
        searches = len(run.calls("search"))
        assert searches >= len(links), f"search was called {searches} times in {len(links)} steps."

    def finite_termination(self, problem: Problem, run: Run) -> None:
        """With an exact search, a quadratic in n variables takes at most n + 2 steps."""
        self.keeps_option(problem, run)
        path, n = self.path(run), len(problem.x0)
        assert len(_directions(problem, path)) <= n + 2, f"It took {len(path) - 1} steps; n is {n}."

    def own_search(self, problem: Problem, run: Run) -> None:
        """Without a search, the step is wolfe's: c2 is 0.1 in nonlinear_cg, and 0.9 in lbfgs."""
        self.keeps_option(problem, run)
        walk, c2 = path_steps(problem, self.path(run)), 0.9 if problem.get("pairs") else 0.1
        troubles = [
            _other_than_wolfe(problem, walk, due, c2)
            for _, due in _options(problem, walk)
            if first_astray(walk, due) is None
        ]
        if all(troubles):
            raise max(filter(None, troubles), key=lambda trouble: trouble.step or 0)

    def call_budget(self, _problem: Problem, run: Run) -> None:
        """With a search given, grad is called at no more than len(path) points."""
        assert_budget(run, "grad", _entries(self, run), distinct=True)


def _other_than_wolfe(
    problem: Problem, walk: PathSteps, due: np.ndarray, c2: float
) -> Broken | None:
    """The first step along these directions that wolfe cannot have returned."""
    for k, (x, g, s, d) in enumerate(zip(walk.points, walk.gradients, walk.steps, due)):
        t, left = multiples(s, d), abs(walk.gradients[k + 1] @ s / (g @ s))
        if not (t > 0 and armijo_margin(problem, x, g, s, C1) >= 0):
            return Broken(f"From path[{k}], t = {t:.6g} fails Armijo's test.", step=k + 1)
        if left > c2 + 1e-5:
            message = f"From path[{k}], t = {t:.6g} leaves {left:.4g} of the slope; c2 is {c2}."
            return Broken(message, step=k + 1)
        if not lands(x, s, d):
            is_flat = abs(problem.grad(x + d) @ d) < (c2 - 1e-3) * abs(g @ d)
            if is_flat and armijo_margin(problem, x, g, d, C1) > 0:
                message = f"From path[{k}], t is {t:.6g}, though 1 passes with c2 = {c2}."
                return Broken(message, step=k + 1)
    return None


NONLINEAR_CG = Searching(conjugate_directions, measure=slopes, max_iter=10_000)
LBFGS = Searching(two_loop_directions, measure=slopes, max_iter=10_000)

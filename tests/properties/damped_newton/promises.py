"""The promises of the damped Newton lab. A docstring here is the sentence that a student reads."""

import math

import numpy as np

from optlabs.authoring import Band, Broken, Iteration, Problem, Run, first, norm, spell, was_called

from .theory import TIE, gaps, is_inside, squared_decrements, walk_along


def decrement(problem: Problem, run: Run) -> None:
    """The result is sqrt(g' h^-1 g), in any dimension and at any scale."""
    # An explicit inverse leaves up to n u cond^1.5, and 1e-8 admits an iterative solve.
    tolerance = 1e-8 + 1e-15 * len(problem.g) * np.linalg.cond(problem.h) ** 1.5
    assert abs(run.answer - problem.expected) <= tolerance * problem.expected, (
        f"The result is {run.answer:.10g}, but the decrement is {problem.expected:.10g}."
    )


# The method


def accuracy(problem: Problem, run: Run) -> None:
    """x lies in the domain, and f(x) - f* is at most eps."""
    x = run.x
    assert is_inside(problem, x), f"x = {spell(x)} is outside the domain."
    # The stop leaves at most 0.78 eps, so rounding needs no allowance.
    gap = gaps(problem, x)
    assert gap <= problem.eps, (
        f"f(x) - f* = {gap:.4g} at x = {spell(x)}, which is {gap / problem.eps:.3g} times eps. "
        f"The minimizer is {spell(problem.minimizer)}."
    )


def damped_step(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is Newton's step times 1 / (1 + l), with grad and hess called where it starts."""
    walk = walk_along(problem, path)
    if (k := first(~walk.fits(walk.due))) is not None:
        taken = f"{walk.shares[k]:.8g} times" if walk.fits(walk.shares)[k] else "not along"
        raise Broken(
            f"The step from path[{k}] = {spell(path[k], 8)} is {taken} Newton's step. "
            f"There l = {walk.l[k]:.8g}, and 1 / (1 + l) = {walk.due[k]:.8g}.",
            step=k + 1,
            band=Band.DETAIL if walk.fits(walk.due, leeway=1e-3).all() else None,
        )
    if (k := first(~was_called(run, "hess", path[:-1], 1e-14 * norm(path[:-1])))) is not None:
        raise Broken(f"hess was never called at path[{k}] = {spell(path[k])}.", step=k + 1)


DAMPED = Iteration(
    damped_step, stop="l^2", measure=squared_decrements, tie=TIE, max_iter=1000, accuracy=accuracy
)


def stays_in_domain(problem: Problem, run: Run) -> None:
    """grad and hess are called only inside the domain of f."""
    for name in ("grad", "hess"):
        calls = run.calls(name)
        if (k := first(~is_inside(problem, calls))) is not None:
            message = f"{name} was called at {spell(calls[k])}, where b - A x is not positive."
            raise Broken(message, call=(name, k))


def guaranteed_decrease(problem: Problem, run: Run) -> None:
    """Every step lowers f by at least l^2 / (2 (1 + l))."""
    walk = walk_along(problem, DAMPED.path(run))
    l, fall = walk.l[:-1], -np.diff(walk.gaps)
    due = l**2 / (2 * (1 + l))
    if (k := first(~(fall >= due - walk.gap_blur))) is not None:
        raise Broken(
            f"At path[{k}] the decrement is {l[k]:.6g}, so f must fall by {due[k]:.6g}. "
            f"It changed by {-fall[k]:+.6g}.",
            step=k + 1,
        )


def two_phases(problem: Problem, run: Run) -> None:
    """Once l <= 1/2, each step leaves at most 2/3 of the gap f - f*, and the next l is at most
    2 l^2."""
    walk = walk_along(problem, DAMPED.path(run))
    l, gap, near = walk.l, walk.gaps, walk.l[:-1] <= 0.5
    if (k := first(near & ~(gap[1:] <= 2 / 3 * gap[:-1] + walk.gap_blur))) is not None:
        raise Broken(
            f"At path[{k}] the decrement is {l[k]:.4g}, yet the gap only went from {gap[k]:.4g} "
            f"to {gap[k + 1]:.4g}.",
            step=k + 1,
        )
    bounds = 2 * l[:-1] ** 2
    if (k := first(near & ~(l[1:] <= bounds + 4 * (walk.blur[:-1] + walk.blur[1:])))) is not None:
        raise Broken(
            f"After path[{k}] the decrement went from {l[k]:.4g} to {l[k + 1]:.4g}, "
            f"which is above 2 l^2 = {bounds[k]:.4g}.",
            step=k + 1,
        )


def iteration_bound(problem: Problem, run: Run) -> None:
    """The gap is down to eps within the number of steps that the iteration bound allows."""
    gap = walk_along(problem, DAMPED.path(run)).gaps
    # What the two phases guarantee after each number of steps.
    promised = (2 / 3) ** (np.arange(len(gap)) - np.ceil(12 * gap[0])) / 4
    if (k := first((promised <= problem.eps) & ~(gap <= problem.eps))) is not None:
        message = f"From a gap of {gap[0]:.4g}, {k} steps must suffice, but they left {gap[k]:.4g}."
        raise Broken(message, step=k)


# The bounds


def gap_formula(problem: Problem, run: Run) -> None:
    """For 0 <= l < 1 the result is -l - ln(1 - l)."""
    # Rounding 1 - l costs up to 1.1e-16, however small the result is.
    assert abs(run.answer - problem.expected) <= 1e-9 * problem.expected + 1e-15, (
        f"The result is {run.answer:.12g}, but the bound is {problem.expected:.12g}."
    )


def infinite_from_one(_problem: Problem, run: Run) -> None:
    """From l = 1 on there is no bound, and the result is infinity."""
    assert run.answer == math.inf, f"The result is {run.answer:.12g}."


def step_count(problem: Problem, run: Run) -> None:
    """The result is ceil(12 * gap) + ceil(ln(1 / (4 * eps)) / ln 1.5)."""
    first_phase, second_phase = problem.phases
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but the phases take {first_phase} + {second_phase} = "
        f"{problem.expected} steps."
    )

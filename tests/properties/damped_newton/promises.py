"""The promises of the damped Newton lab. A docstring here is the sentence that a student reads."""

import math

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
    Problem,
    Run,
    first,
    norm,
    spell,
    tr,
    was_called,
)

from .theory import TIE, gaps, is_inside, newton_step, scaled_path, squared_decrements


def _assert_result(problem: Problem, run: Run, tolerance: float) -> None:
    assert abs(run.answer - problem.expected) <= tolerance, tr(
        "The result is {found}, but it should be {expected}.",
        found=spell(run.answer, 12),
        expected=spell(problem.expected, 12),
    )


def decrement(problem: Problem, run: Run) -> None:
    """The result is sqrt(g' h^-1 g), in any dimension and at any scale."""
    # An explicit inverse leaves up to n u cond^1.5, and 1e-8 admits an iterative solve.
    relative = 1e-8 + 1e-15 * len(problem.g) * np.linalg.cond(problem.h) ** 1.5
    _assert_result(problem, run, relative * problem.expected)


# The method


def accuracy(problem: Problem, run: Run) -> None:
    """x lies in the domain, and f(x) - f* is at most eps."""
    x = run.x
    assert is_inside(problem, x), tr("x = {x} is outside the domain.", x=spell(x))
    # The stop leaves at most 0.78 eps, so rounding needs no allowance.
    assert gaps(problem, x) <= problem.eps, tr(
        "At x = {x}, f(x) - f* is {gap:.4g}, but eps is {eps:g}. The minimizer is {minimizer}.",
        x=spell(x),
        gap=gaps(problem, x),
        eps=problem.eps,
        minimizer=spell(problem.minimizer),
    )


def damped_step(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is Newton's step times 1 / (1 + l), with grad and hess called where it starts."""
    scaled = scaled_path(problem, path)
    if (k := first(~scaled.fits(scaled.damping))) is not None:
        if scaled.fits(scaled.shares)[k]:
            taken = tr("Step {k} is Newton's step times {t:.8g}.", k=k + 1, t=scaled.shares[k])
        else:
            taken = tr("Step {k} does not have the direction of Newton's step.", k=k + 1)
        right = tr(
            "At path[{k}] = {x}, the decrement l is {l:.8g}, so 1 / (1 + l) is {t:.8g}.",
            k=k,
            x=spell(path[k], 8),
            l=scaled.l[k],
            t=scaled.damping[k],
        )
        raise Broken(
            f"{taken} {right}",
            step=k + 1,
            band=Band.DETAIL if scaled.fits(scaled.damping, leeway=1e-3).all() else None,
            expected=path[k] + scaled.damping[k] * newton_step(problem, path[k]),
        )
    if (k := first(~was_called(run, "hess", path[:-1], 1e-14 * norm(path[:-1])))) is not None:
        fields = {"name": "hess", "k": k, "x": spell(path[k])}
        raise Broken(tr("{name} was never called at path[{k}] = {x}.", **fields), step=k + 1)


DAMPED = Iteration(
    damped_step, stop="l^2", measure=squared_decrements, tie=TIE, max_iter=1000, accuracy=accuracy
)


def stays_in_domain(problem: Problem, run: Run) -> None:
    """grad and hess are called only inside the domain of f."""
    for name in ("grad", "hess"):
        calls = run.calls(name)
        if (k := first(~is_inside(problem, calls))) is not None:
            message = tr(
                "Call {k} of {name} is at {x}, where b - A x is not positive.",
                k=k + 1,
                name=name,
                x=spell(calls[k]),
            )
            raise Broken(message, call=(name, k))


def guaranteed_decrease(problem: Problem, run: Run) -> None:
    """Every step lowers f by at least l^2 / (2 (1 + l))."""
    scaled = scaled_path(problem, DAMPED.path(run))
    l, change = scaled.l[:-1], np.diff(scaled.gaps)
    least = l**2 / (2 * (1 + l))
    if (k := first(~(-change >= least - scaled.gap_tolerance))) is not None:
        message = tr(
            "Step {k} starts with l = {l:.6g}, so it must lower f by at least {least:.6g}. "
            "It changes f by {change:+.6g}.",
            k=k + 1,
            l=l[k],
            least=least[k],
            change=change[k],
        )
        raise Broken(message, step=k + 1)


def two_phases(problem: Problem, run: Run) -> None:
    """Once l <= 1/2, each step leaves at most 2/3 of the gap f - f*, and the next l is at most
    2 l^2."""
    scaled = scaled_path(problem, DAMPED.path(run))
    l, gap, tolerance = scaled.l, scaled.gaps, scaled.tolerance
    shrinks_gap = gap[1:] <= 2 / 3 * gap[:-1] + scaled.gap_tolerance
    squares_l = l[1:] <= 2 * l[:-1] ** 2 + 4 * (tolerance[:-1] + tolerance[1:])
    if (k := first((l[:-1] <= 0.5) & ~(shrinks_gap & squares_l))) is not None:
        message = tr(
            "In step {k}, l goes from {l:.4g} to {next_l:.4g}, and the gap goes from {gap:.4g} to "
            "{next_gap:.4g}.",
            k=k + 1,
            l=l[k],
            next_l=l[k + 1],
            gap=gap[k],
            next_gap=gap[k + 1],
        )
        raise Broken(message, step=k + 1)


def iteration_bound(problem: Problem, run: Run) -> None:
    """The gap is down to eps within the number of steps that the iteration bound allows."""
    gap = scaled_path(problem, DAMPED.path(run)).gaps
    # What the two phases guarantee after each number of steps.
    promised = (2 / 3) ** (np.arange(len(gap)) - np.ceil(12 * gap[0])) / 4
    if (k := first((promised <= problem.eps) & ~(gap <= problem.eps))) is not None:
        message = tr(
            "The gap starts at {start:.4g}, so it must be within eps at path[{k}]. But there it "
            "is {gap:.4g}.",
            start=gap[0],
            k=k,
            gap=gap[k],
        )
        raise Broken(message, step=k)


# The bounds


def gap_formula(problem: Problem, run: Run) -> None:
    """For 0 <= l < 1 the result is -l - ln(1 - l)."""
    # Rounding 1 - l costs up to 1.1e-16, however small the result is.
    _assert_result(problem, run, 1e-9 * problem.expected + 1e-15)


def infinite_from_one(_problem: Problem, run: Run) -> None:
    """For l >= 1 there is no bound, and the result is infinity."""
    assert run.answer == math.inf, tr("The result is {found}.", found=spell(run.answer, 12))


def step_count(problem: Problem, run: Run) -> None:
    """The result is ceil(12 * gap) + ceil(ln(1 / (4 * eps)) / ln 1.5), as an int."""
    assert run.answer == problem.expected, tr(
        "The result is {found}, but the steps of the two phases add up to {first} + {second} = "
        "{expected}.",
        found=run.answer,
        first=problem.phases[0],
        second=problem.phases[1],
        expected=problem.expected,
    )
    # A NumPy integer arrives here as an int.
    assert isinstance(run.transcript.value, int), tr(
        "The result is the float {found}, not an int.", found=run.transcript.value
    )

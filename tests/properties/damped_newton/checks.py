"""The promises of the damped Newton lab. A docstring here is the sentence that a student reads."""

import math

import numpy as np

from optlabs.authoring import (
    INTEGER,
    NUMBER,
    NUMBER_OR_INFINITY,
    Check,
    Problem,
    Run,
    Task,
    assert_refuses,
    list_of,
    tuple_of,
    vector,
)

from . import hints, problems
from .theory import (
    are_same,
    first,
    first_stop,
    first_uncalled,
    first_wrong_step,
    fits,
    gap_blur,
    gaps,
    is_inside,
    may_stop,
    shares_taken,
    show,
    walk_of,
)

POINT = vector(lambda problem: len(problem.x0))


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
    x = run.answer[0]
    assert is_inside(problem, x), f"x = {show(x)} is outside the domain."
    # The stop leaves at most 0.78 eps, so rounding needs no allowance.
    gap = gaps(problem, x)
    assert gap <= problem.eps, (
        f"f(x) - f* = {gap:.4g} at x = {show(x)}, which is {gap / problem.eps:.3g} times eps. "
        f"The minimizer is {show(problem.minimizer)}."
    )


def stays_in_domain(problem: Problem, run: Run) -> None:
    """grad and hess are called only inside the domain of f."""
    for name in ("grad", "hess"):
        calls = run.calls(name)
        k = first(~is_inside(problem, calls))
        assert k is None, f"{name} was called at {show(calls[k])}, where b - A x is not positive."


def trace(problem: Problem, run: Run) -> None:
    """path lists each iterate once, from x0 to x, and grad and hess were called at every point
    that a step starts from."""
    x, path = run.answer[0], np.array(run.answer[1])
    assert are_same(problem, problem.x0, path[0]), (
        f"path[0] is {show(path[0])}, not x0 = {show(problem.x0)}."
    )
    assert are_same(problem, x, path[-1]), f"The path ends at {show(path[-1])}, not x = {show(x)}."
    # Past the stop, rounding may leave a point in place. That is for the stopping rule to report.
    walk = walk_of(run)
    k = first((path[1:] == path[:-1]).all(axis=1) & (walk.l > walk.blur)[1:])
    assert k is None, f"path[{k + 1}] repeats the point before it."
    for name in ("grad", "hess"):
        k = first_uncalled(run, name, path[:-1])
        assert k is None, f"{name} was never called at path[{k}] = {show(path[k])}."


def guaranteed_decrease(problem: Problem, run: Run) -> None:
    """Every step lowers f by at least l^2 / (2 (1 + l))."""
    walk = walk_of(run)
    l, fall = walk.l[:-1], -np.diff(walk.gaps)
    due = l**2 / (2 * (1 + l))
    k = first(~(fall >= due - gap_blur(walk)))
    assert k is None, (
        f"At path[{k}] the decrement is {l[k]:.6g}, so f must fall by {due[k]:.6g}. "
        f"It changed by {-fall[k]:+.6g}."
    )


def two_phases(problem: Problem, run: Run) -> None:
    """Once l <= 1/2, each step leaves at most 2/3 of the gap f - f*, and the next l is at most
    2 l^2."""
    walk = walk_of(run)
    l, gap, near = walk.l, walk.gaps, walk.l[:-1] <= 0.5
    k = first(near & ~(gap[1:] <= 2 / 3 * gap[:-1] + gap_blur(walk)))
    assert k is None, (
        f"At path[{k}] the decrement is {l[k]:.4g}, yet the gap only went from {gap[k]:.4g} "
        f"to {gap[k + 1]:.4g}."
    )
    k = first(near & ~(l[1:] <= 2 * l[:-1] ** 2 + 4 * (walk.blur[:-1] + walk.blur[1:])))
    assert k is None, (
        f"After path[{k}] the decrement went from {l[k]:.4g} to {l[k + 1]:.4g}, "
        f"which is above 2 l^2 = {2 * l[k] ** 2:.4g}."
    )


def within_iteration_bound(problem: Problem, run: Run) -> None:
    """The gap is down to eps within the number of steps that the iteration bound allows."""
    gap = walk_of(run).gaps
    # What the two phases guarantee after each number of steps.
    promised = (2 / 3) ** (np.arange(len(gap)) - np.ceil(12 * gap[0])) / 4
    k = first((promised <= problem.eps) & ~(gap <= problem.eps))
    assert k is None, (
        f"From a gap of {gap[0]:.4g}, {k} steps must suffice, but they left a gap of {gap[k]:.4g}."
    )


def damped_step(problem: Problem, run: Run) -> None:
    """Every step is Newton's step times 1 / (1 + l)."""
    walk = walk_of(run)
    if (k := first_wrong_step(walk)) is not None:
        shares = shares_taken(walk)
        taken = f"{shares[k]:.8g} times" if fits(walk, shares)[k] else "not along"
        raise AssertionError(
            f"The step from path[{k}] = {show(walk.points[k])} is {taken} Newton's step. "
            f"There l = {walk.l[k]:.8g}, and 1 / (1 + l) = {1 / (1 + walk.l[k]):.8g}."
        )


def stopping_rule(problem: Problem, run: Run) -> None:
    """The path ends at the first iterate with l^2 <= eps, which may be x0."""
    walk = walk_of(run)
    k, last = first_stop(problem, walk), len(walk.l) - 1
    assert k is None or k == last, (
        f"path[{k}] has l^2 = {walk.l[k] ** 2:.4g}, within eps, "
        f"but the path goes on to path[{last}]."
    )
    assert may_stop(problem, walk), f"The path ends where l^2 = {walk.l[-1] ** 2:.4g}, above eps."


def step_limit(problem: Problem, run: Run) -> None:
    """A run that needs more than max_iter steps raises ArithmeticError, and one that needs fewer
    returns. The default is 1000."""
    if problem.options and problem.steps > problem.max_iter:
        assert_refuses(
            run, f"The stop takes {problem.steps} steps and max_iter is {problem.max_iter}"
        )
    else:
        for promise in (accuracy, trace, damped_step, stopping_rule):
            promise(problem, run)


# The bounds


def gap_formula(problem: Problem, run: Run) -> None:
    """For 0 <= l < 1 the result is -l - ln(1 - l)."""
    # Rounding 1 - l costs up to 1.1e-16, however small the result is.
    assert abs(run.answer - problem.expected) <= 1e-9 * problem.expected + 1e-15, (
        f"The result is {run.answer:.12g}, but the bound is {problem.expected:.12g}."
    )


def infinite_from_one(problem: Problem, run: Run) -> None:
    """From l = 1 on there is no bound, and the result is infinity."""
    assert run.answer == math.inf, f"The result is {run.answer:.12g}."


def step_count(problem: Problem, run: Run) -> None:
    """The result is ceil(12 * gap) + ceil(ln(1 / (4 * eps)) / ln 1.5)."""
    first_phase, second_phase = problem.phases
    assert run.answer == problem.expected, (
        f"The result is {run.answer}, but the phases take {first_phase} + {second_phase} = "
        f"{problem.expected} steps."
    )


_RUNS = [problems.TEXTBOOK, problems.BARRIERS]

TASKS = [
    Task(
        "newton_decrement",
        "The Newton decrement",
        NUMBER,
        [
            Check(decrement, problems.DECREMENT_TEXTBOOK, 2, name="textbook"),
            Check(decrement, problems.DECREMENTS, 13, name="formula"),
        ],
        hints.DECREMENT,
    ),
    Task(
        "damped_newton",
        "The damped step",
        tuple_of(x=POINT, path=list_of(POINT)),
        [
            Check(accuracy, problems.TEXTBOOK, 4, name="textbook"),
            Check(stays_in_domain, _RUNS, 5),
            Check(accuracy, _RUNS, 9, after="textbook"),
            Check(trace, _RUNS, 4),
            Check(damped_step, _RUNS, 13),
            Check(guaranteed_decrease, _RUNS, 4, after="trace"),
            Check(two_phases, _RUNS, 4, after="trace"),
            Check(within_iteration_bound, _RUNS, 3, name="iteration_bound", after="trace"),
            Check(stopping_rule, _RUNS, 8, after="damped_step"),
            Check(step_limit, problems.LIMITED, 6, name="max_iter"),
        ],
        hints.DAMPED,
        uses=["newton_decrement"],
    ),
    Task(
        "gap_bound",
        "How far from the minimum",
        NUMBER_OR_INFINITY,
        [
            Check(gap_formula, problems.GAP_TEXTBOOK, 1.5, name="textbook"),
            Check(gap_formula, problems.GAPS, 6.5, name="formula"),
            Check(infinite_from_one, problems.NO_BOUND, 2, after="textbook"),
        ],
        hints.GAP,
    ),
    Task(
        "iteration_bound",
        "Two phases",
        INTEGER,
        [
            Check(step_count, problems.COUNT_TEXTBOOK, 2, name="textbook"),
            Check(step_count, problems.COUNTS, 13, name="formula"),
        ],
        hints.COUNT,
    ),
]

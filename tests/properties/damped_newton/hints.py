"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import (
    Walk,
    are_same,
    first,
    first_stop,
    first_uncalled,
    first_wrong_step,
    fits,
    is_inside,
    may_stop,
    shares_taken,
    walk_along,
    walk_of,
)


def _is(run: Run, *values: float) -> bool:
    """Whether the number returned is one of these."""
    return any(math.isclose(run.transcript.value, value, rel_tol=1e-9) for value in values)


# The decrement


@hint()
def not_a_number(problem: Problem, run: Run) -> bool:
    """An array came back: is the product with g a dot product, so that one number is left?"""
    return isinstance(run.transcript.value, np.ndarray)


@hint()
def root_missing(problem: Problem, run: Run) -> bool:
    """The result is the square of the decrement, or half of that: is the root taken?"""
    return _is(run, problem.expected**2, problem.expected**2 / 2)


@hint()
def not_inverted(problem: Problem, run: Run) -> bool:
    """The result grows with h: does h itself stand between the two g, or its inverse?"""
    return _is(run, math.sqrt(problem.g @ problem.h @ problem.g))


@hint()
def plain_length(problem: Problem, run: Run) -> bool:
    """The result is the ordinary length of g or of Newton's step: does the formula use both?"""
    step = np.linalg.solve(problem.h, problem.g)
    return _is(run, math.hypot(*problem.g), math.hypot(*step))


@hint()
def entry_by_entry(problem: Problem, run: Run) -> bool:
    """The entries of h seem to be inverted one by one: is that the inverse of a matrix?"""
    g, h = problem.g, problem.h
    return _is(run, math.sqrt(g**2 @ (1 / np.diag(h)))) or _is(run, math.sqrt(g @ (1 / h) @ g))


@hint()
def other_triangle(problem: Problem, run: Run) -> bool:
    """The Cholesky factor seems to be transposed: if h = C C', which factor's inverse acts on g?"""
    return _is(run, math.hypot(*np.linalg.solve(np.linalg.cholesky(problem.h).T, problem.g)))


@hint("formula")
def fixed_dimension(problem: Problem, run: Run) -> bool:
    """An index or a shape does not fit: does the code work for a g of any length?"""
    misfit = any(word in run.transcript.trouble for word in ("IndexError", "unpack", "mismatch"))
    return misfit and len(problem.g) != 2


@hint("formula")
def fixed_threshold(problem: Problem, run: Run) -> bool:
    """It goes wrong where g or h is tiny: is a fixed small number added, or taken for zero?"""
    tiny = np.linalg.eigvalsh(problem.h)[0] < 1e-6 or 0 < problem.expected < 1e-4
    floored = problem.expected < 1e-10 and run.answer < 1e-3
    return floored or (bool(tiny) and run.answer < problem.expected)


DECREMENT = [not_a_number, root_missing, not_inverted, plain_length, entry_by_entry]
DECREMENT += [other_triangle, fixed_dimension, fixed_threshold]


# The method. The steps are read from the calls, which are there even when no path came back.

STEPS_READ = 60


@lru_cache(maxsize=8)
def _called_walk(run: Run) -> tuple[Walk, int | None]:
    """The first points at which grad was called, and the first wrong step among them."""
    problem, points = run.problem, run.distinct("grad")[:STEPS_READ]
    assert are_same(problem, problem.x0, points[0])
    exit_ = first(~is_inside(problem, points))
    if exit_ is None:
        walk = walk_along(problem, points)
    else:
        # Outside the domain there is no Hessian, but the step that led there can be measured: a
        # sliver of it stays inside, and is scaled up again.
        last, sliver = points[exit_ - 1], 2.0**-16
        near = last + sliver * (points[exit_] - last)
        walk = walk_along(problem, np.array([*points[:exit_], near]))
        walk.steps[-1] /= sliver
    return walk, first_wrong_step(walk)


def _wrong_step_is(run: Run, share: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether the first wrong step is this share of Newton's, as a function of l."""
    walk, k = _called_walk(run)
    return k is not None and bool(fits(walk, share(walk.l[:-1]))[k])


def _steps_are_right(run: Run) -> bool:
    return _called_walk(run)[1] is None


@hint()
def ignores_derivatives(problem: Problem, run: Run) -> bool:
    """grad or hess was never called: does every step use both of those that were passed in?"""
    unused = not (len(run.calls("grad")) and len(run.calls("hess")))
    return unused and (len(run.calls("grad")) > 1 or run.answer is not None)


@hint()
def only_x(problem: Problem, run: Run) -> bool:
    """A single vector came back: is the path returned along with x?"""
    return isinstance(run.transcript.value, np.ndarray) and run.transcript.value.ndim == 1


@hint()
def frozen_hessian(problem: Problem, run: Run) -> bool:
    """hess was called only at the start: is the Hessian the same at every point?"""
    return len(run.distinct("hess")) == 1 and len(run.distinct("grad")) > 2


@hint()
def full_step(problem: Problem, run: Run) -> bool:
    """A full Newton step was taken: is every step divided by 1 + l, however small l is?"""
    return _wrong_step_is(run, np.ones_like)


@hint()
def uphill(problem: Problem, run: Run) -> bool:
    """The step has the right length and goes uphill: what is the sign of Newton's step?"""
    return _wrong_step_is(run, lambda l: -1 / (1 + l))


@hint()
def damped_by_square(problem: Problem, run: Run) -> bool:
    """The step is divided by 1 + l^2: is g' h^-1 g the decrement, or its square?"""
    return _wrong_step_is(run, lambda l: 1 / (1 + l**2))


@hint()
def wrong_direction(problem: Problem, run: Run) -> bool:
    """A step is not along Newton's: does it solve the system with the whole Hessian, and with the
    gradient at the same point?"""
    walk, k = _called_walk(run)
    return k is not None and not fits(walk, shares_taken(walk))[k]


@hint()
def wrong_length(problem: Problem, run: Run) -> bool:
    """A step has Newton's direction but another length: is its factor 1 / (1 + l) and nothing else,
    with the decrement l of the point that it starts from?"""
    walk, k = _called_walk(run)
    return k is not None and bool(fits(walk, shares_taken(walk))[k])


@hint("trace")
def one_array_changed(problem: Problem, run: Run) -> bool:
    """The path shows the last point several times: is one array changed in place and listed again
    and again?"""
    x, path = run.answer
    return len(path) > 2 and all((point == x).all() for point in path[1:])


@hint("trace")
def start_missing(problem: Problem, run: Run) -> bool:
    """The path begins with the second iterate: is x0 listed before the first step?"""
    return bool((run.answer[1][0] == run.distinct("grad")[1]).all())


@hint()
def empty_path(problem: Problem, run: Run) -> bool:
    """The path is empty: is x0 listed before the first step, also when it meets the stop?"""
    _, path = run.transcript.value
    return len(path) == 0


@hint("trace")
def end_missing(problem: Problem, run: Run) -> bool:
    """The path stops one point short of x: is the last iterate listed too?"""
    x, path = run.answer
    before = run.distinct("grad")[-2:]
    return bool((path[-1] != x).any() and (path[-1] == before).all(axis=1).any())


@hint("textbook", "accuracy", "trace")
def stale_answer(problem: Problem, run: Run) -> bool:
    """x is the last point but one of the path: is the point that met the stop returned?"""
    x, path = run.answer
    return bool((x == path[-2]).all() and (x != path[-1]).any())


@hint("trace")
def listed_twice(problem: Problem, run: Run) -> bool:
    """A point stands twice in the path: is it listed both before the loop and in it, or both in it
    and after it?"""
    path = np.array(run.answer[1])
    return bool((path[1:] == path[:-1]).all(axis=1).sum() == 1)


@hint("trace")
def path_not_walked(problem: Problem, run: Run) -> bool:
    """The path holds points at which no gradient was asked for: are these the iterates themselves,
    unrounded?"""
    return first_uncalled(run, "grad", np.array(run.answer[1][:-1])) is not None


@hint("damped_step", "guaranteed_decrease", "two_phases")
def iterates_unlisted(problem: Problem, run: Run) -> bool:
    """The steps taken were right, but the path skips some: is every iterate listed?"""
    return _steps_are_right(run) and len(run.answer[1]) < len(run.distinct("grad"))


@hint("textbook", "accuracy", "stopping_rule")
def stops_early(problem: Problem, run: Run) -> bool:
    """The run ends while l^2 is above eps: does the stop compare eps with the square of the
    decrement and nothing else, computed from grad and hess at that very point?"""
    walk = walk_of(run)
    went_on = len(run.distinct("grad")) > len(walk.l)
    return first_wrong_step(walk) is None and not may_stop(problem, walk) and not went_on


@hint("textbook", "accuracy", "trace", "stopping_rule")
def runs_on(problem: Problem, run: Run) -> bool:
    """A step was taken from a point that meets the stop: is l^2 compared with eps, and before the
    step?"""
    walk = walk_of(run) if run.transcript.outcome is Outcome.RETURNED else _called_walk(run)[0]
    k = first_stop(problem, walk)
    return k is not None and k < len(walk.l) - 1 and first_wrong_step(walk) is None


@hint("max_iter")
def limit_overrun(problem: Problem, run: Run) -> bool:
    """More than max_iter steps were taken: are the steps counted against that argument?"""
    return len(run.answer[1]) - 1 > problem.max_iter


@hint("max_iter")
def returns_unfinished(problem: Problem, run: Run) -> bool:
    """The steps ran out and the last point was returned: how would the caller know that it is not
    the answer?"""
    return problem.steps > problem.max_iter >= len(run.answer[1]) - 1


@hint("max_iter")
def other_exception(problem: Problem, run: Run) -> bool:
    """Running out of steps raised another kind of exception: is it an ArithmeticError?"""
    ran_out = problem.steps > problem.max_iter and len(run.distinct("grad")) >= problem.max_iter
    return ran_out and run.transcript.outcome is Outcome.RAISED


@hint("max_iter", "accuracy")
def gives_up_early(problem: Problem, run: Run) -> bool:
    """The run gave up with steps to spare: does it allow max_iter of them, and 1000 by default?"""
    steps = len(run.distinct("grad")) - 1
    gave_up = run.refused and "raised ArithmeticError" in run.transcript.trouble
    return gave_up and 0 < steps < problem.get("max_iter", 1000) - 1 and _steps_are_right(run)


DAMPED = [
    *(ignores_derivatives, only_x, frozen_hessian, full_step, uphill, damped_by_square),
    *(wrong_direction, wrong_length, one_array_changed, start_missing, end_missing, listed_twice),
    *(empty_path, stale_answer, path_not_walked, iterates_unlisted, stops_early, runs_on),
    *(limit_overrun, returns_unfinished, other_exception, gives_up_early),
]


# The bounds


@hint("textbook", "formula")
def decrease_formula(problem: Problem, run: Run) -> bool:
    """The result is l - ln(1 + l), the least decrease of one step: is that the bound on the gap?"""
    return _is(run, problem.l - math.log1p(problem.l))


@hint("textbook", "formula")
def sign_slip(problem: Problem, run: Run) -> bool:
    """The two terms are right, but not their signs: does each of l and ln(1 - l) have a minus?"""
    other = problem.expected + 2 * problem.l
    return problem.l > 0.01 and _is(run, -problem.expected, other, -other)


@hint("textbook", "formula")
def other_logarithm(problem: Problem, run: Run) -> bool:
    """The logarithm seems to have the base 10 or 2: is it the natural one?"""
    l = problem.l
    return l > 0.01 and _is(run, -l - math.log10(1 - l), -l - math.log2(1 - l))


@hint("textbook", "formula")
def estimate_returned(problem: Problem, run: Run) -> bool:
    """The result is l^2 or l^2 / 2, which only estimate the bound: is the logarithm used?"""
    return problem.l > 0 and _is(run, problem.l**2, problem.l**2 / 2)


@hint("textbook", "formula")
def infinite_too_soon(problem: Problem, run: Run) -> bool:
    """Infinity came back for an l below 1: where exactly does the formula stop being defined?"""
    return run.answer == math.inf


@hint("infinite_from_one")
def beyond_the_formula(problem: Problem, run: Run) -> bool:
    """The logarithm has no value here: does the code return infinity for every l from 1 on?"""
    return problem.l >= 1


GAP = [decrease_formula, sign_slip, other_logarithm, estimate_returned, infinite_too_soon]
GAP += [beyond_the_formula]


def _unrounded(problem: Problem) -> tuple[float, float]:
    return 12 * problem.gap, math.log(4 * problem.eps, 2 / 3)


@hint()
def not_rounded(problem: Problem, run: Run) -> bool:
    """The result is not a whole number: is each phase rounded up?"""
    return isinstance(run.transcript.value, float) and run.transcript.value % 1 > 0


@hint()
def one_phase(problem: Problem, run: Run) -> bool:
    """The result counts only one of the two phases: are both added?"""
    return min(problem.phases) > 2 and run.answer in problem.phases


@hint("formula")
def small_gap_shortcut(problem: Problem, run: Run) -> bool:
    """Too few steps are counted for a small gap: does the second phase depend on the gap at all?"""
    too_few = run.answer < math.floor(_unrounded(problem)[1])
    return too_few and problem.gap <= problem.eps


@hint()
def rounded_otherwise(problem: Problem, run: Run) -> bool:
    """The result is a step or two off, as if rounded in another way: is each phase rounded up on
    its own, with a whole number left as it is?"""
    floors = sum(map(math.floor, _unrounded(problem)))
    return floors <= run.answer <= floors + 2


@hint("textbook")
def second_phase(problem: Problem, run: Run) -> bool:
    """The second phase seems miscounted: how many times must 1/4 be multiplied by 2/3 to get down
    to eps?"""
    eps, due = problem.eps, _unrounded(problem)[1]
    slips = [-due, due * math.log(1.5), due * math.log2(1.5), due / math.log(10)]
    slips += [math.log(start / eps, 1.5) for start in (1, problem.gap, eps**2 / 4)]
    return run.answer - problem.phases[0] in map(math.ceil, slips)


@hint("textbook")
def first_phase(problem: Problem, run: Run) -> bool:
    """The first phase seems miscounted: if each step lowers f by 1/12, how many use up the gap?"""
    slips = (12 * math.ceil(problem.gap), 12 * math.floor(problem.gap), math.ceil(problem.gap / 12))
    return run.answer - problem.phases[1] in slips and problem.gap > 1


COUNT = [not_rounded, one_phase, first_phase, second_phase, small_gap_shortcut, rounded_otherwise]

"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import math
from collections.abc import Callable

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Run,
    first,
    formula_hints,
    frozen_hessian,
    hint,
    is_near,
    norm,
    result_hints,
    stop_hints,
)

from .promises import DAMPED
from .theory import Walk, walk_along

_FORMULA = (Aspect.ANSWER, Aspect.METHOD)
_ONE_SLIP_AWAY = formula_hints(lambda problem: problem.expected, *_FORMULA)


def _is(run: Run, *suspects: float) -> bool:
    return any(is_near(run.answer, suspect) for suspect in suspects)


# The decrement


@hint(band=Band.SLIP)
def not_a_number(problem: Problem, run: Run) -> bool:
    """An array came back: is the product with g a dot product, so that one number is left?"""
    value, sizes = run.transcript.value, (problem.expected, problem.expected**2)
    is_array = isinstance(value, np.ndarray) and not np.array_equal(value, problem.g)
    return is_array and any(is_near(np.sum(value**k), due) for k in (1, 2) for due in sizes)


@hint(band=Band.SLIP)
def root_missing(problem: Problem, run: Run) -> bool:
    """The result is the square of the decrement, or half of that: is the root taken?"""
    return _is(run, problem.expected**2, problem.expected**2 / 2)


@hint(band=Band.IDEA)
def not_inverted(problem: Problem, run: Run) -> bool:
    """The result grows with h: does h itself stand between the two g, or its inverse?"""
    return _is(run, math.sqrt(problem.g @ problem.h @ problem.g))


@hint(band=Band.IDEA)
def plain_length(problem: Problem, run: Run) -> bool:
    """The result is the ordinary length of g or of Newton's step: does the formula use both?"""
    return _is(run, norm(problem.g), norm(np.linalg.solve(problem.h, problem.g)))


@hint(band=Band.IDEA)
def entry_by_entry(problem: Problem, run: Run) -> bool:
    """The entries of h seem to be inverted one by one: is that the inverse of a matrix?"""
    g, h = problem.g, problem.h
    return _is(run, np.sqrt(g**2 @ (1 / np.diag(h))), np.sqrt(g @ (1 / h) @ g))


@hint(band=Band.SLIP)
def other_triangle(problem: Problem, run: Run) -> bool:
    """The Cholesky factor seems to be transposed: if h = C C', which factor's inverse acts on g?"""
    return _is(run, norm(np.linalg.solve(np.linalg.cholesky(problem.h).T, problem.g)))


@hint()
def fixed_threshold(problem: Problem, run: Run) -> bool:
    """It goes wrong where g or h is tiny: is a fixed small number added, or taken for zero?"""
    floored = problem.expected < 1e-10 and run.answer < 1e-3
    return floored or (np.abs(problem.h).max() < 1e-6 and run.answer < problem.expected / 100)


DECREMENT = [
    *(not_a_number, root_missing, not_inverted, plain_length, entry_by_entry, other_triangle),
    *(*_ONE_SLIP_AWAY, fixed_threshold),
]


# The method


def _wrong_step(problem: Problem, run: Run) -> tuple[Walk, int]:
    """The run's steps, and which is the first that is not the damped one."""
    walk = walk_along(problem, DAMPED.path(run))
    k = first(~walk.fits(walk.due))
    assert k is not None and not DAMPED.obeys(run) and len(run.calls("hess"))
    return walk, k


def _is_share(problem: Problem, run: Run, share: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether the first wrong step is this share of Newton's, as a function of l."""
    walk, k = _wrong_step(problem, run)
    return bool(walk.fits(share(walk.l[:-1]))[k])


@hint(Aspect.METHOD)
def ignores_hessian(_problem: Problem, run: Run) -> bool:
    """hess was never called: does each step use the Hessian that was passed in?"""
    return not len(run.calls("hess")) and len(run.distinct("grad")) > 1


@hint(Aspect.METHOD, band=Band.SLIP)
def full_when_near(problem: Problem, run: Run) -> bool:
    """The first steps are damped, and a later one is not: is every step divided by 1 + l, however
    small l is?"""
    return _is_share(problem, run, np.ones_like) and _wrong_step(problem, run)[1] > 0


@hint(Aspect.METHOD)
def full_step(problem: Problem, run: Run) -> bool:
    """A full Newton step was taken: is every step divided by 1 + l?"""
    return _is_share(problem, run, np.ones_like)


@hint(Aspect.METHOD, band=Band.SLIP)
def uphill(problem: Problem, run: Run) -> bool:
    """The step has the right length and goes uphill: what is the sign of Newton's step?"""
    return _is_share(problem, run, lambda l: -1 / (1 + l))


@hint(Aspect.METHOD, band=Band.SLIP)
def damped_by_square(problem: Problem, run: Run) -> bool:
    """The step is divided by 1 + l^2: is g' h^-1 g the decrement, or its square?"""
    return _is_share(problem, run, lambda l: 1 / (1 + l**2))


@hint(Aspect.METHOD)
def round_share(problem: Problem, run: Run) -> bool:
    """The step is a round share of Newton's, as from a constant factor or from halving: does its
    length come from the decrement alone?"""
    walk, k = _wrong_step(problem, run)
    shares = (walk.shares.round(3), 2 ** np.log2(walk.shares).round())
    return any(walk.fits(share)[k] for share in shares)


@hint(Aspect.METHOD, band=Band.IDEA)
def other_damping(problem: Problem, run: Run) -> bool:
    """The step has Newton's direction, and is damped by another factor than 1 / (1 + l)."""
    walk, k = _wrong_step(problem, run)
    is_far = not walk.fits(walk.due, leeway=1e-3)[k]
    return walk.fits(walk.shares)[k] and is_far and not round_share.applies(problem, run)


@hint(Aspect.METHOD)
def other_direction(problem: Problem, run: Run) -> bool:
    """A step is not along Newton's, which solves H s = -grad with both taken where it starts."""
    walk, k = _wrong_step(problem, run)
    return not walk.fits(walk.shares)[k]


@hint("stays_in_domain")
def trial_outside(_problem: Problem, run: Run) -> bool:
    """The steps are right, and need no trial: why is a derivative taken at any other point?"""
    return DAMPED.obeys(run) and run.has_answer


DAMPED_NEWTON = [
    *result_hints(DAMPED),
    *(ignores_hessian, frozen_hessian(DAMPED), full_when_near, full_step, uphill, damped_by_square),
    *(other_direction, other_damping, round_share, trial_outside),
    *stop_hints(DAMPED),
]


# The bounds


@hint(*_FORMULA, band=Band.IDEA)
def decrease_formula(problem: Problem, run: Run) -> bool:
    """The result is l - ln(1 + l), the least decrease of one step: is that the bound on the gap?"""
    return _is(run, problem.l - math.log1p(problem.l))


@hint(*_FORMULA, band=Band.SLIP)
def sign_slip(problem: Problem, run: Run) -> bool:
    """The two terms are right, but not their signs: does each of l and ln(1 - l) have a minus?"""
    other = problem.expected + 2 * problem.l
    return problem.l > 0 and _is(run, -problem.expected, other, -other)


@hint(*_FORMULA, band=Band.SLIP)
def other_logarithm(problem: Problem, run: Run) -> bool:
    """The logarithm seems to have the base 10 or 2: is it the natural one?"""
    l = problem.l
    return l > 0 and _is(run, -l - math.log10(1 - l), -l - math.log2(1 - l))


@hint(*_FORMULA, band=Band.IDEA)
def estimate_returned(problem: Problem, run: Run) -> bool:
    """The result is l^2 or l^2 / 2, which only estimate the bound: is the logarithm used?"""
    return problem.l > 0 and _is(run, problem.l**2, problem.l**2 / 2)


@hint(*_FORMULA, band=Band.SLIP)
def infinite_too_soon(_problem: Problem, run: Run) -> bool:
    """Infinity came back for an l below 1: where exactly does the formula stop being defined?"""
    return run.answer == math.inf


@hint("infinite_from_one")
def beyond_the_formula(problem: Problem, run: Run) -> bool:
    """The logarithm has no value here: does the code return infinity for every l from 1 on?"""
    value = run.transcript.value
    return "domain error" in run.transcript.trouble or (problem.l >= 1 and math.isnan(value))


GAP = [
    *(decrease_formula, sign_slip, other_logarithm, estimate_returned, infinite_too_soon),
    *(beyond_the_formula, *_ONE_SLIP_AWAY),
]


def _unrounded(problem: Problem) -> tuple[float, float]:
    return 12 * problem.gap, math.log(4 * problem.eps, 2 / 3)


@hint(band=Band.SLIP)
def not_rounded(problem: Problem, run: Run) -> bool:
    """The result is not a whole number: is each phase rounded up?"""
    value = run.transcript.value
    return value % 1 > 0 and sum(_unrounded(problem)) - 1e-9 <= value < problem.expected


@hint(band=Band.IDEA)
def one_phase(problem: Problem, run: Run) -> bool:
    """The result counts only one of the two phases: are both added?"""
    return min(problem.phases) > 8 and run.answer in problem.phases


@hint(band=Band.SLIP)
def rounded_otherwise(problem: Problem, run: Run) -> bool:
    """The result is a step or two off, as if rounded in another way: is each phase rounded up on
    its own, with a whole number left as it is?"""
    floors = sum(map(math.floor, _unrounded(problem)))
    return 0 < floors <= run.answer <= floors + 2


@hint(band=Band.SLIP)
def miscounted_phase(problem: Problem, run: Run) -> bool:
    """One of the phases is miscounted: how many falls of 1/12 use up the gap, and how many times
    must 1/4 be multiplied by 2/3 to get down to eps?"""
    gap, eps, due = problem.gap, problem.eps, _unrounded(problem)[1]
    firsts = (12 * math.ceil(gap), 12 * math.floor(gap), gap / 12, gap)
    seconds = [-due, due * math.log(1.5), due * math.log2(1.5), due / math.log(10)]
    seconds += [math.log(start / eps, 1.5) for start in (1, 4, gap, eps**2 / 4)]
    counts = [math.ceil(slip) + problem.phases[1] for slip in firsts]
    counts += [math.ceil(slip) + problem.phases[0] for slip in seconds]
    return run.answer in counts and not rounded_otherwise.applies(problem, run)


COUNT = [not_rounded, one_phase, miscounted_phase, rounded_otherwise]

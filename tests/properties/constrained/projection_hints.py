"""Hints for project_simplex. A hint's docstring is the text that is shown."""

import numpy as np

from optlabs.authoring import Aspect, Band, Problem, Run, hint, is_near

from .theory import is_multiple


@hint(band=Band.DETAIL)
def coarse_level(problem: Problem, run: Run) -> object:
    """x is right to three digits or more, but not to nine. Do not round it. If you search for the
    level, let the search go on for longer."""
    return is_near(run.x, problem.minimizer, 1e-3)


@hint(band=Band.SLIP)
def sorted_answer(problem: Problem, run: Run) -> object:
    """The entries are right, but they are in another order. Subtract the level from v in its
    original order, not from the sorted copy."""
    return is_near(np.sort(run.x), np.sort(problem.minimizer))


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.RULE, band=Band.SLIP)
def not_clipped(problem: Problem, run: Run) -> object:
    """The level is right, but the entries are not max(v - level, 0). An entry below the level must
    become 0, and the others must keep their excess."""
    shifted = problem.v - (problem.v - problem.minimizer).max()
    return is_near(abs(run.x), abs(shifted)) or is_near(run.x, np.minimum(shifted, 0))


@hint("total", band=Band.SLIP)
def total_ignored(problem: Problem, run: Run) -> object:
    """The entries add up to 1. They should add up to the argument `total`."""
    return is_near(run.x.sum(), 1) and problem.get("total", 1) != 1


@hint(Aspect.RULE, band=Band.SLIP)
def sum_left_short(problem: Problem, run: Run) -> object:
    """The sum was below total, and no entry was raised. In this case the level is negative."""
    clipped = np.maximum(problem.v, 0)
    is_left = np.allclose(run.x, clipped, 0, 1e-6) or np.array_equal(run.x, problem.v)
    return is_left and clipped.sum() < problem.get("total", 1.0)


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.NOTHING)
def ignores_v(_problem: Problem, run: Run) -> object:
    """The entries of x are all equal, although those of v are not."""
    return run.x.any() and not np.ptp(run.x)


@hint(band=Band.OTHER)
def rescaled(problem: Problem, run: Run) -> object:
    """x is v, made positive and perhaps scaled. That is not the nearest point. The projection
    subtracts the same level from every entry."""
    v = problem.v
    shapes = (np.maximum(v, 0), abs(v), np.exp(v - v.max()), v - v.min(), v.clip(0, 1))
    return any(is_multiple(run.x, shape) for shape in shapes)


@hint(band=Band.IDEA)
def one_shift(problem: Problem, run: Run) -> object:
    """The level is computed from all the entries of v. Only those that stay positive should count.
    If you sort v, the largest entry must come first."""
    shifted = problem.v - (problem.v.sum() - problem.get("total", 1.0)) / len(problem.v)
    return is_multiple(run.x, np.maximum(shifted, 0)) or is_near(run.x, shifted)


@hint(band=Band.SLIP)
def wrong_level(problem: Problem, run: Run) -> object:
    """x is max(v - level, 0) for a wrong level. To get the right level, add up the entries that
    stay positive, subtract total, and divide by the number of those entries."""
    v, total = problem.v, problem.get("total", 1.0)
    sums = np.cumsum([v, np.sort(v)[::-1]], axis=1)[..., None] + (-total, total)
    counts = np.arange(1, len(v) + 1)[:, None]
    levels = np.ravel([sums / (counts + shift) for shift in (-1, 0, 1)])
    results = np.maximum(v - np.append(levels, -levels)[:, None], 0)
    return run.x.any() and (abs(results - run.x).max(axis=1) < 1e-9).any()


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.OTHER)
def no_level(problem: Problem, run: Run) -> object:
    """x is not max(v - level, 0) for any level. The projection has that form, so the task is to
    find the one level that gives the right sum."""
    x, shifted = np.sort(run.x), np.sort(problem.v) - problem.v.max() + run.x.max()
    return not any(np.allclose(x, each, 0, 1e-3) for each in (shifted, shifted.clip(0)))


PROJECTION_HINTS = [
    *(coarse_level, sorted_answer, not_clipped, sum_left_short, ignores_v, rescaled),
    *(one_shift, total_ignored, wrong_level, no_level),
]

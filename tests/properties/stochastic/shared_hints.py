"""Hints on the answer, the list and the steps, which several methods share."""

from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    FixedSteps,
    Hint,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    method_hint,
    rival_hints,
    unsure_unless,
    values,
)

from . import theory
from .theory import Rule, find

STEPS = (Aspect.METHOD, Aspect.ANSWER, Aspect.EDGE)


# The answer


def _is_lowest(problem: Problem, x: np.ndarray, entries: np.ndarray) -> bool:
    return len(entries) > 0 and find([entries[values(problem.f, entries).argmin()]], x) is not None


@method_hint(Aspect.ANSWER, Aspect.EDGE, band=Band.SLIP)
def returns_last(method: FixedSteps, problem: Problem, run: Run) -> object:
    """x is the last iterate, but an earlier one has a lower f. A step of this method may raise f,
    so remember the best point. If you change x in place, remember a copy."""
    course = method.course(run)
    is_last = find(course[-1:], run.x) is not None
    return method.obeys(run) and is_last and not _is_lowest(problem, run.x, course[1:])


@method_hint(Aspect.ANSWER, Aspect.EDGE, band=Band.DETAIL)
def end_not_compared(method: FixedSteps, problem: Problem, run: Run) -> object:
    """x is the best entry only if x0 or the last entry is left out. Compare f at every entry of the
    path, including both ends."""
    course = method.course(run)
    is_best_of_rest = any(_is_lowest(problem, run.x, rest) for rest in (course[1:], course[:-1]))
    return method.obeys(run) and is_best_of_rest and not _is_lowest(problem, run.x, course)


@method_hint(Aspect.ANSWER, Aspect.EDGE, band=Band.SLIP)
def returns_average(method: FixedSteps, _problem: Problem, run: Run) -> object:
    """x is the mean of the path. Averaging is a real variant of the method, but not the one that is
    asked for."""
    path = method.listed(run)
    is_mean = len(path) > 2 and any(is_near(run.x, path[k:].mean(axis=0)) for k in (0, 1))
    return is_mean and find(path, run.x) is None


@method_hint(Aspect.STOP, Aspect.EDGE, band=Band.DETAIL)
def count_off_by_one(method: FixedSteps, problem: Problem, run: Run) -> object:
    """The steps are right, but the main loop goes round once too often, or once too seldom. Look at
    the ends of its range."""
    extra = len(method.listed(run)) - 1 - problem.get(method.count)
    is_right = method.obeys(run) or len(run.trace) == 1
    return is_right and abs(extra) == 1 and len(method.course(run)) == len(run.trace)


def step_hints(rule: Rule, *rivals: Rival) -> list[Hint]:
    """A hint for each rival, and then those for wrong steps that no rival reproduces."""

    def reproduces(_problem: Problem, run: Run, **change: Any) -> bool:
        return all(move.is_right for move in theory.retrace(run, rule, **change))

    def factors(run: Run) -> np.ndarray:
        moves = [move for move in theory.reader(rule)(run)[:6] if move.option]
        unsure_unless(len(moves) > 1 and not all(move.is_right for move in moves))
        return np.array([move.factor for move in moves])

    @hint(*STEPS, band=Band.IDEA)
    def frozen_gradient(problem: Problem, run: Run) -> object:
        """x moves, but every gradient is taken at x0. Take each gradient at the current x."""
        calls = run.calls(theory.gradient_name(problem))
        return len(calls) > 1 and (calls == problem.x0).all() and (run.trace[-1] != calls[0]).any()

    @hint(*STEPS, band=Band.SLIP)
    def wrong_sign(_problem: Problem, run: Run) -> object:
        """Every step goes the opposite way. Compare each sign with the formula."""
        return (factors(run) < 0).all()

    @hint(*STEPS, Aspect.RULE, band=Band.SLIP)
    def wrong_length(_problem: Problem, run: Run) -> object:
        """The steps have the right direction, but not the right length. Compare the factor in front
        of the direction with the formula."""
        return (factors(run) > 0).all()

    return [*rival_hints(reproduces, *rivals), frozen_gradient, wrong_sign, wrong_length]

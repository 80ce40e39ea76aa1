"""Hints that tell a slip in a formula from a wrong formula. A docstring here is the hint shown."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.authoring.points import ULP
from optlabs.authoring.problems.numbers import rounded
from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Hint, hint, sentence
from optlabs.core.model.transcripts import Outcome

_FACTORS = (2, 3, 4, 8, 10, 100, math.sqrt(2), math.log(2), math.log(10))
_NUMERAL = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def is_near(found: Any, due: Any, relative: float = 1e-9) -> bool:
    """Whether two numbers or arrays agree, to that share of the largest entry that is due."""
    allowed = relative * np.abs(due).max()
    return bool(np.abs(np.subtract(found, due)).max() <= allowed < math.inf)


def _is_telling(due: np.ndarray) -> bool:
    """Whole numbers, quarters and single digits are each other's doubles or squares by chance."""
    return bool((4 * due % 1).any()) and not is_near(np.vectorize(rounded)(due, 1), due)


def negated(found: np.ndarray, due: np.ndarray) -> bool:
    """The result has the right size and the wrong sign: is a minus or an abs out of place?"""
    return is_near(-found, due)


def scaled(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is off by a constant factor: is one missing, or there in excess?"""
    factors = (factor**power for factor in _FACTORS for power in (1, -1))
    return _is_telling(due) and any(is_near(found, factor * due) for factor in factors)


def squared(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is the square of the right one: is a root missing?"""
    return _is_telling(due) and is_near(found, due**2)


def rooted(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is the square root of the right one: is a square missing, or a root in excess?"""
    return _is_telling(due) and is_near(found**2, due)


def inverted(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is the reciprocal of the right one: what belongs in the numerator?"""
    return _is_telling(due) and is_near(1 / found, due)


def off_by_one(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is off by exactly 1."""
    slack = 1e-9 * np.minimum(abs(due), 1) + 4 * ULP * abs(due)
    return not is_near(found, due) and any(
        (abs(found + shift - due) <= slack).all() for shift in (1, -1)
    )


def rounded_result(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is the right one, less some digits: is it rounded, or kept in float32?"""
    cuts = [due.round(places) for places in range(3, 15)]
    cuts += [np.vectorize(rounded)(due, digits) for digits in range(2, 14)]
    is_cut = any(is_near(found, cut, 2 * ULP) for cut in [*cuts, due.astype(np.float32)])
    return is_cut and bool(found.any())


def nearly_right(found: np.ndarray, due: np.ndarray) -> bool:
    """The result is right to six digits or more, but it errs by more than rounding explains."""
    return is_near(found, due, 1e-6)


def formula_hints(
    due: Callable[[Problem], Any], *checks: str, found: Callable[[Run], Any] = lambda run: run.x
) -> list[Hint]:
    """For a number or an array that is one slip from `due(problem)`. They go after a lab's own.

    They are asked about the named checks and aspects, or all. `found` picks a part of the result.
    """

    def made(relation: Callable[[np.ndarray, np.ndarray], bool], band: Band) -> Hint:
        def applies(problem: Problem, run: Run) -> bool:
            got, right = np.asarray(found(run), float), np.asarray(due(problem), float)
            is_wrong = got.shape == right.shape and not is_near(got, right, 16 * ULP)
            return is_wrong and relation(got, right)

        return Hint(relation.__name__, sentence(relation), applies, checks, band)

    @hint(*checks, band=Band.SLIP)
    def nothing_returned(problem: Problem, run: Run) -> bool:
        """The right result is printed, but the function gives back None: is a `return` missing?"""
        printed = [float(numeral) for numeral in _NUMERAL.findall(run.transcript.printed)]
        is_shown = (
            any(is_near(n, entry, 1e-6) for n in printed) for entry in np.ravel(due(problem))
        )
        return (
            run.transcript.outcome is Outcome.RETURNED
            and run.transcript.value is None
            and all(is_shown)
        )

    details = [made(relation, Band.DETAIL) for relation in (rounded_result, nearly_right)]
    slips = (negated, off_by_one, scaled, squared, rooted, inverted)
    return [*details, *(made(relation, Band.SLIP) for relation in slips), nothing_returned]

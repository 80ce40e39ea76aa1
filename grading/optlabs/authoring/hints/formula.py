"""Hints that tell a slip in a formula from a wrong formula. A docstring here is the hint shown."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from optlabs.authoring.points import ULP, is_near, once_per_run, spell
from optlabs.authoring.problems.numbers import rounded
from optlabs.core.model.bands import Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.tasks import Hint, hint, sentence
from optlabs.core.model.transcripts import Outcome
from optlabs.core.translation import tr

_SIZES = (2, 3, 4, 8, 10, 100, math.sqrt(2), math.log(2), math.log(10))
_FACTORS = [size**power for size in _SIZES for power in (1, -1)]
_NUMERAL = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def _is_telling(right: np.ndarray) -> bool:
    """Whole numbers, quarters and single digits are each other's doubles or squares by chance."""
    return bool((4 * right % 1).any()) and not is_near(np.vectorize(rounded)(right, 1), right)


def negated(found: np.ndarray, right: np.ndarray) -> bool:
    """The result has the right size but the wrong sign. Check each minus sign and each abs()."""
    return is_near(-found, right)


def scaled(found: np.ndarray, right: np.ndarray, factors: Sequence[float] = _FACTORS) -> bool:
    """The result is a simple multiple of the right one."""
    return any(is_near(found, factor * right) for factor in factors) and _is_telling(right)


def squared(found: np.ndarray, right: np.ndarray) -> bool:
    """The result is the square of the right one. Check whether a square root is missing."""
    return _is_telling(right) and is_near(found, right**2)


def rooted(found: np.ndarray, right: np.ndarray) -> bool:
    """The result is the square root of the right one. Check for a square root too many."""
    return _is_telling(right) and is_near(found**2, right)


def inverted(found: np.ndarray, right: np.ndarray) -> bool:
    """The result is the reciprocal of the right one. Check what is divided by what."""
    return _is_telling(right) and is_near(1 / found, right)


def off_by_one(found: np.ndarray, right: np.ndarray) -> bool:
    """The result is off by exactly 1."""
    slack = 1e-9 * np.minimum(abs(right), 1) + 4 * ULP * abs(right)
    return not is_near(found, right) and any(
        (abs(found + shift - right) <= slack).all() for shift in (1, -1)
    )


def rounded_result(found: np.ndarray, right: np.ndarray) -> bool:
    """The result is right, but its last digits are missing. Do not round it, and do not keep it in
    float32."""
    cuts = [right.round(places) for places in range(3, 15)]
    cuts += [np.vectorize(rounded)(right, digits) for digits in range(2, 14)]
    is_cut = any(is_near(found, cut, 2 * ULP) for cut in [*cuts, right.astype(np.float32)])
    return is_cut and bool(found.any())


def nearly_right(found: np.ndarray, right: np.ndarray) -> bool:
    """The result has six or more right digits, but its error is more than rounding explains."""
    return is_near(found, right, 1e-6)


def formula_hints(
    due: Callable[[Problem], Any], *checks: str, found: Callable[[Run], Any] = lambda run: run.x
) -> list[Hint]:
    """For a number or an array that is one slip from `due(problem)`. They go after a lab's own.

    They are asked about the named checks and aspects, or all. `found` picks a part of the result.
    """

    @once_per_run
    def compared(run: Run) -> tuple[np.ndarray, np.ndarray] | None:
        """The result and the right one, if they have the same shape and differ."""
        got, right = np.asarray(found(run), float), np.asarray(due(run.problem), float)
        is_wrong = got.shape == right.shape and not is_near(got, right, 16 * ULP)
        return (got, right) if is_wrong else None

    def made(relation: Callable[..., bool], band: Band, text: str = "", **options: Any) -> Hint:
        def applies(_problem: Problem, run: Run) -> bool:
            pair = compared(run)
            return pair is not None and relation(*pair, **options)

        return Hint(relation.__name__, text or sentence(relation), applies, checks, band)

    def scaled_by(factor: float) -> Hint:
        """Each factor has its own hint, so that the same one must fit most failing problems."""
        text = tr(
            "The result is {factor} times the right one. Check the constants in your formula.",
            factor=spell(factor, 4),
        )
        return made(scaled, Band.SLIP, text, factors=[factor])

    @hint(*checks, band=Band.SLIP)
    def nothing_returned(problem: Problem, run: Run) -> bool:
        """The right result is printed, but the function returns None. Add a `return`."""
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
    slips = [made(relation, Band.SLIP) for relation in (negated, off_by_one)]
    powers = [made(relation, Band.SLIP) for relation in (squared, rooted, inverted)]
    return [*details, *slips, *map(scaled_by, _FACTORS), *powers, nothing_returned]

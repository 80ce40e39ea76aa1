"""Hints that run the method's rule again with one thing changed, and compare that with the run.

A lab writes its rule once, as a function whose keyword arguments are the things that a student
may do differently. A table of rivals then names each change. A rival's hint is given only if the
changed rule reproduces the run and the right rule does not, so the hint is true of that run.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from optlabs.authoring.methods.method import Method
from optlabs.authoring.points import is_near, norm, once_per_run
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run, unsure_unless
from optlabs.core.model.tasks import Hint
from optlabs.core.translation import tr

# (problem, run, **change) -> whether the rule with that change gives what the run shows
Reproduces = Callable[..., object]

STEPS_BEYOND = 3  # how many steps after the first wrong one a rival must also reproduce
# Every aspect but the list and the cost, which a changed rule does not explain.
RULE_ASPECTS = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, Aspect.STOP, Aspect.EDGE)


class Rival:
    """A mistake, as one or more changes to the rule. Each change is a dict of keyword arguments.

    `is_variant` marks a form of the method that textbooks teach, but that the lab does not ask for.
    """

    def __init__(
        self,
        name: str,
        band: Band,
        text: str,
        *changes: Mapping[str, Any],
        is_variant: bool = False,
    ) -> None:
        self.name, self.band, self.text, self.changes = name, band, text, changes
        if is_variant:
            note = tr("That is a real variant of the method, but not the one that is asked for.")
            self.text = f"{text} {note}"


def rival_hints(
    reproduces: Reproduces, *rivals: Rival, checks: Sequence[str] = RULE_ASPECTS
) -> list[Hint]:
    """A hint for each rival, which is asked about the named checks and aspects.

    Name fewer where small or special problems let different mistakes agree by chance.
    """

    def fits(run: Run, change: Mapping[str, Any]) -> bool:
        try:
            return bool(reproduces(run.problem, run, **change))
        except (ArithmeticError, np.linalg.LinAlgError):  # a wrong rule may well break down
            return False

    is_right = once_per_run(lambda run: fits(run, {}))

    def hint_for(rival: Rival) -> Hint:
        def applies(_problem: Problem, run: Run) -> bool:
            return not is_right(run) and any(fits(run, change) for change in rival.changes)

        return Hint(rival.name, rival.text, applies, tuple(checks), rival.band)

    return [hint_for(rival) for rival in rivals]


def same_result(
    formula: Callable[..., Any],
    relative: float = 1e-9,
    found: Callable[[Run], Any] = lambda run: run.x,
) -> Reproduces:
    """For a function without steps: `formula(problem, **change)` is what `found` reads in a run."""

    def reproduces(problem: Problem, run: Run, **change: Any) -> bool:
        result, expected = found(run), formula(problem, **change)
        return np.shape(result) == np.shape(expected) and is_near(result, expected, relative)

    return reproduces


def same_steps(method: Method, rule: Callable[..., Any], relative: float = 1e-6) -> Reproduces:
    """For a path or a list of brackets: each entry is the one that the rule puts there.

    `rule(problem, entries, **change)` gives the successor of each entry but the last. It starts
    each step from the student's own entries, so that rounding does not add up. A step must agree
    to `relative` times its length.
    """

    def reproduces(problem: Problem, run: Run, **change: Any) -> bool:
        wrong = method.wrong_step(run)
        unsure_unless(wrong is not None)
        entries = method.course(run)[: (wrong or 0) + 2 + STEPS_BEYOND]
        unsure_unless(len(entries) > 1)
        count = len(entries) - 1
        expected = np.asarray(rule(problem, entries, **change), float)
        if expected.shape != entries[1:].shape:
            return False
        misses = norm((expected - entries[1:]).reshape(count, -1))
        lengths = norm(np.diff(entries, axis=0).reshape(count, -1))
        return bool((misses <= relative * lengths + method.tolerance(problem, entries)).all())

    return reproduces

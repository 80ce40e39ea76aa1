"""The budgets, and the promises that several methods share.

The docstring of a promise is the sentence that a student reads. The promises about each method's
own steps are in `scan_promises`, `cut_promises` and `parabola_promises`.
"""

import math
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Bracketing,
    Broken,
    Outcome,
    Problem,
    Run,
    assert_budget,
    assert_inside,
    first,
    spell,
    tr,
)

from . import theory
from .theory import golden_budget, tolerance

# The cost


def grid_budget(problem: Problem, run: Run) -> None:
    """f is called at most ceil(W/eps) + 3 times, where W = b - a."""
    assert_budget(run, "f", math.ceil((problem.b - problem.a) / problem.eps + 1e-9) + 3)


def walk_budget(problem: Problem, run: Run) -> None:
    """f is called at no more than log2(d/delta + 1) + 7 different points, where d is the distance
    from x0 to the minimizer."""
    distance = abs(problem.minimizer - problem.x0)
    assert_budget(run, "f", math.log2(distance / problem.delta + 1) + 7 + 1e-9, distinct=True)


def dichotomy_budget(problem: Problem, run: Run) -> None:
    """f is called at most 2 * ceil(log2((W - delta)/(eps - delta))) + 3 times, where W = b - a."""
    halvings = math.log2((problem.b - problem.a - problem.delta) / (problem.eps - problem.delta))
    assert_budget(run, "f", 2 * math.ceil(max(0, halvings + 1e-9)) + 3)


def one_call_per_cut(problem: Problem, run: Run) -> None:
    """A cut costs one new call, so f is called at most ceil(log(W/eps) / log(1.618)) + 4 times."""
    assert_budget(run, "f", golden_budget(problem))


def fibonacci_budget(problem: Problem, run: Run) -> None:
    """A cut costs one new call, so f is called at most N + 3 times, where N is the least integer
    with F(N+2) > 2W/eps."""
    assert_budget(run, "f", theory.fibonacci_n(problem) + 3)


def one_call_per_vertex(problem: Problem, run: Run) -> None:
    """f is called 3 times at the start, once for each vertex, and at most 2 more times."""
    # Rounding may separate a vertex from the middle point that it repeats, which costs a call.
    expected = theory.expected_vertices(problem, 0.9 * problem.eps)
    assert_budget(run, "f", 3 + len(expected) + (expected[-1].moved == 0) + 2)


def parabola_budget(_problem: Problem, run: Run) -> None:
    """On a parabola whose minimizer is not near an end, f is called at most 12 times."""
    assert_budget(run, "f", theory.brent_budget(run, 12))


def smooth_budget(_problem: Problem, run: Run) -> None:
    """On a smooth f with a small eps, the calls are at most 2/3 of those allowed for golden
    section."""
    assert_budget(run, "f", theory.smooth_budget(run))


def guarded_budget(problem: Problem, run: Run) -> None:
    """On any unimodal f, the calls are at most 3 times those allowed for golden section."""
    assert_budget(run, "f", 3 * golden_budget(problem))


# The answer and the brackets


def _assert_within(problem: Problem, x: float, reach: float) -> None:
    miss = abs(x - problem.minimizer)
    # A millionth of eps covers a stop that is met exactly, but for rounding.
    assert miss <= reach * (1 + 1e-6) + tolerance(problem), tr(
        "x = {x}, but the minimizer is {minimizer}. The distance is {ratio:.3g} times eps.",
        x=spell(x),
        minimizer=spell(problem.minimizer),
        ratio=miss / problem.eps,
    )


def accuracy(problem: Problem, run: Run) -> None:
    """x is within eps of the minimizer."""
    _assert_within(problem, run.x, problem.eps)


def brent_accuracy(problem: Problem, run: Run) -> None:
    """x is within 2 * eps of the minimizer."""
    # The classic code adds sqrt(machine epsilon) * abs(x) to its tolerance.
    _assert_within(problem, run.x, 2 * (problem.eps + 1.5e-8 * abs(problem.minimizer)))


def stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    # A grid may add up one rounding per point.
    assert_inside(run, "f", tolerance(problem) * (1 + len(run.calls("f")) / 100))


class ValueSearch(Bracketing):
    """A search that compares values of f, with the tolerances of this lab."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return tolerance(problem)

    def holds(self, problem: Problem, brackets: np.ndarray) -> np.ndarray:
        return np.array([theory.holds(problem, *bracket) for bracket in brackets.tolist()])


# Failures that several promises report


def wrong_call(run: Run, x: float, rule: str, step: int, **details: Any) -> Broken:
    """`rule` is a sentence on where the call at x should have been."""
    k = first(run.calls("f") == x) or 0
    found = tr("Instead, call {k} of f is at {x}.", k=k + 1, x=spell(x))
    return Broken(f"{rule} {found}", step, ("f", k), **details)


def missing_call(run: Run, rule: str, step: int, band: Band | None) -> Broken:
    found = tr("The function returned x = {x} without calling f there.", x=spell(run.x))
    return Broken(f"{rule} {found}", step, band=band)


def assert_narrowed(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Fail if the function returned while its calls left most of the interval open."""
    if len(brackets) > 1 and run.transcript.outcome is not Outcome.RETURNED:
        return  # the student is told about the error or the limit that ended the run
    low, high = brackets[-1]
    if high - low > max((problem.b - problem.a) / 4, 10 * problem.eps):
        message = tr(
            "The function returned x = {x} when its calls had only narrowed the search to {last}.",
            x=spell(run.x),
            last=spell((low, high)),
        )
        raise Broken(message, step=len(brackets), band=Band.OTHER)

"""Hints on the line search. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Run,
    calls_nothing,
    hint,
    returns_value,
    unsure_unless,
)

from .theory import golden_cuts


def _calls(run: Run) -> np.ndarray:
    """The distinct calls of phi, in a run that has enough of them to show a search."""
    calls = run.distinct("phi")
    unsure_unless(len(calls) > 3 and np.isfinite(calls).all() and calls.max() > 0)
    return calls


def _closed_in_on(problem: Problem, run: Run, point: float) -> bool:
    """Whether the search ended at that point, with its third nearest call close by."""
    third = np.sort(abs(_calls(run) - run.answer))[2]
    return abs(run.answer - point) <= 2 * problem.tol and third <= 5 * problem.tol


@hint("golden_section", band=Band.SLIP)
def wrong_ratio(_problem: Problem, run: Run) -> bool:
    """The first two probes are symmetric in the bracket and one of them is reused, but they are not
    at 0.382 and 0.618 of its length. Check the ratio, which is (sqrt(5) - 1) / 2."""
    calls = _calls(run)[:40]
    for k in range(2, len(calls) - 3):
        left, right = np.sort(calls[k : k + 2])
        for a in calls[:k]:
            b = left + right - a  # the other end, if these are the probes of a bracket from a
            if not (a < b and np.isclose(calls[:k], b).any()):
                continue
            ratio = (left - a) / (b - a)
            shares = np.array([ratio, 1 - ratio])
            next_probes = [*(a + shares * (right - a)), *(left + shares * (b - left))]
            is_probe = [np.isclose(x, next_probes, atol=0).any() for x in calls[k + 2 : k + 4]]
            if abs(ratio - 0.382) > 0.015 and is_probe[0] and not is_probe[1]:
                return True
    return False


@hint("golden_section", band=Band.OTHER)
def other_method(_problem: Problem, run: Run) -> bool:
    """The calls of phi are not those of golden section. Its two probes stand at 0.382 and 0.618 of
    the bracket, and each cut needs one new probe."""
    return run.has_answer and len(run.calls("phi")) > 0


@hint(Aspect.ANSWER, band=Band.IDEA)
def fixed_range(problem: Problem, run: Run) -> bool:
    """phi was still falling at the longest step that was tried. Keep doubling the step until phi
    rises, and only then narrow the bracket."""
    longest = _calls(run).max()
    return longest < problem.minimizer and _closed_in_on(problem, run, longest)


@hint(Aspect.ANSWER)
def floor_on_step(problem: Problem, run: Run) -> bool:
    """Every positive step that was tried is beyond the minimizer. Check that the bracket can reach
    down to 0."""
    calls = _calls(run)
    shortest = calls[calls > 0].min()
    return _closed_in_on(problem, run, shortest) and shortest > problem.minimizer + 10 * problem.tol


@hint(Aspect.ANSWER)
def best_point_as_end(problem: Problem, run: Run) -> bool:
    """The search ended at the best point of the bracketing phase. The minimizer may lie on either
    side of that point, so the bracket must contain both sides."""
    calls = _calls(run)
    best = min(calls, key=problem.phi)
    is_early = best in calls[: calls.argmax() + 1] and best > 0
    is_far = abs(best - problem.minimizer) > 10 * problem.tol
    return is_early and is_far and _closed_in_on(problem, run, best)


@hint(Aspect.ANSWER)
def drops_best(problem: Problem, run: Run) -> bool:
    """The search ended far from the best point that it had seen. Check that the first bracket
    contains that point, and that each cut keeps the probe with the lower value."""
    is_far = abs(run.answer - min(_calls(run), key=problem.phi)) > 20 * problem.tol
    return is_far and _closed_in_on(problem, run, run.answer)


@hint(Aspect.ANSWER, band=Band.DETAIL)
def ends_wide(problem: Problem, run: Run) -> bool:
    """The search ended while its bracket was still too wide. Go on until the point that you return
    is within tol of both ends. tol is an absolute distance."""
    calls = _calls(run)
    best = min(calls, key=problem.phi)
    unsure_unless(best < calls.max() and golden_cuts(problem, run).sum() >= 5)
    low, high = calls[calls < best].max(initial=0), calls[calls > best].min()
    is_rounded = run.answer == round(run.answer, 9) and run.answer not in calls
    return max(abs(run.answer - best), abs(calls[-1] - best)) <= high - low and not is_rounded


@hint("never_below_zero", band=Band.DETAIL)
def walks_left(problem: Problem, run: Run) -> object:
    """The result is right, but the search looked to the left of 0. phi falls at 0, so the minimizer
    is positive and no negative step is needed."""
    return abs(run.answer - problem.minimizer) <= 2 * problem.tol and (_calls(run) < 0).any()


@hint("call_budget")
def even_walk(_problem: Problem, run: Run) -> bool:
    """Most calls are evenly spaced. Double the step while you look for a bracket."""
    gaps = np.diff(np.sort(_calls(run)))
    return bool(np.isclose(gaps[1:], gaps[:-1], rtol=1e-6, atol=0).sum() > len(gaps) / 2)


@hint("call_budget")
def repeats_calls(_problem: Problem, run: Run) -> object:
    """Many calls repeat an earlier point. Store the values at both probes, and reuse the one that
    stays in the bracket."""
    calls = np.sort(run.calls("phi"))
    return run.has_answer and (np.diff(calls) <= 1e-12 * calls[1:]).sum() > 0.3 * len(calls)


LINE_SEARCH = [
    *(calls_nothing, returns_value, wrong_ratio, other_method, fixed_range, floor_on_step),
    *(best_point_as_end, drops_best, ends_wide, walks_left, even_walk, repeats_calls),
]

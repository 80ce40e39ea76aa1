"""Hints for the methods that cut by two probes: dichotomy, golden section and Fibonacci."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .hints import ANSWER, ANY, evaluates_again, first_loss, measured_from_zero, repeats, width_of
from .theory import (
    RATIO,
    Bracket,
    F,
    blur,
    holds,
    losing_cut,
    made_up_ends,
    unlisted_last_cut,
    was_called,
)

# All three


def _probes(problem: Problem, run: Run, old: Bracket) -> list[float]:
    """The first two points tried inside a bracket: those that decide its cut."""
    slack = blur(problem)
    return sorted([x for x in run.distinct("f") if old[0] + slack < x < old[1] - slack][:2])


@hint(*ANSWER, "holds_minimizer")
def keeps_worse_side(problem: Problem, run: Run) -> object:
    """A cut threw away the probe with the lower value: is the comparison the right way round, and
    does each stored value belong to its probe?"""
    old, new = first_loss(problem, run)
    better, worse = sorted(_probes(problem, run, old), key=problem.f)
    return better in new and new[0] < worse < new[1] and abs(better - worse) > 100 * blur(problem)


@hint(*ANSWER, "holds_minimizer")
def cuts_too_deep(problem: Problem, run: Run) -> object:
    """A cut dropped the part between the two probes, where the minimizer was: is it the worse
    probe that becomes the new end?"""
    old, new = first_loss(problem, run)
    left, right = _probes(problem, run, old)
    better = min(left, right, key=problem.f)
    return (
        left < problem.minimizer < right
        and better in new
        and not new[0] < left + right - better < new[1]
    )


@hint("accuracy", "trace")
def returns_on_tie(problem: Problem, run: Run) -> object:
    """The run ended when the two probes had equal values: a tie only puts the minimizer between
    them, so should the search go on?"""
    last = run.answer[1][-1]
    left, right = _probes(problem, run, last)
    return (
        width_of(last) > 4 * problem.eps and left != right and problem.f(left) == problem.f(right)
    )


@hint(*ANSWER)
def stops_early(problem: Problem, run: Run) -> object:
    """Every cut is sound, but the last bracket is wider than 2 * eps: does the stop compare the
    bracket's own width with the eps that was passed in?"""
    x, brackets = run.answer
    sound = losing_cut(problem, brackets) is None and brackets[-1][0] <= x <= brackets[-1][1]
    return sound and width_of(brackets[-1]) > 2.001 * problem.eps and len(run.calls("f")) > 1


@hint(*ANSWER)
def off_centre(problem: Problem, run: Run) -> object:
    """The last bracket is good, but only its centre is sure to be within eps of all of it: which
    of its points is returned?"""
    x, (*_, last) = run.answer
    return holds(problem, last) and width_of(last) <= 2 * problem.eps and last[0] <= x <= last[1]


@hint("trace")
def ends_wide(problem: Problem, run: Run) -> object:
    """The last bracket listed is too wide: is the final cut appended, and does the loop run until
    the width is down to 2 * eps?"""
    return 2.001 * problem.eps < width_of(run.answer[1][-1]) < 6 * problem.eps


@hint("trace")
def last_cut_unlisted(problem: Problem, run: Run) -> object:
    """x comes from a cut that is not in the list: is each bracket appended after its cut, the last
    one too?"""
    return unlisted_last_cut(problem, run)


@hint("call_budget")
def overshoots(problem: Problem, run: Run) -> object:
    """The last bracket is far narrower than was asked for: does the stop use the eps that was
    passed in?"""
    return width_of(run.answer[1][-1]) < problem.eps / 4


_TWO_PROBES = [keeps_worse_side, cuts_too_deep, returns_on_tie, stops_early, off_centre, ends_wide]
_TWO_PROBES += [last_cut_unlisted]


# Dichotomy


@hint(*ANSWER, "holds_minimizer", "trace")
def cuts_at_centre(problem: Problem, run: Run) -> object:
    """The bracket is cut at its centre, but the minimizer can lie between the centre and a probe:
    which point should become the new end?"""
    old, new = run.answer[1][:2]
    centre = (old[0] + old[1]) / 2
    return centre in new and not was_called(run, [centre], blur(problem))


def _probe_gap(problem: Problem, run: Run) -> float:
    first, second = run.calls("f")[:2]
    assert abs(first + second - problem.a - problem.b) <= 10 * blur(problem)
    return abs(first - second) / problem.delta


@hint()
def probes_twice_as_far(problem: Problem, run: Run) -> object:
    """The probes stand 2 * delta apart: how far from the centre should each of them be?"""
    return abs(_probe_gap(problem, run) - 2) < 1e-4


@hint("probes", "every_cut")
def ignores_delta(problem: Problem, run: Run) -> object:
    """The gap between the probes is not delta: is the argument used?"""
    return abs(_probe_gap(problem, run) - 1) > 1e-4


DICHOTOMY = [*ANY, cuts_at_centre, probes_twice_as_far, ignores_delta, *_TWO_PROBES]
DICHOTOMY += [evaluates_again, overshoots]


# Golden section and Fibonacci


def _ratio_error(problem: Problem, run: Run) -> float:
    """How far the first two probes, if symmetric, are from the golden points, as a share of W."""
    left, right = (np.sort(run.calls("f")[:2]) - problem.a) / (problem.b - problem.a)
    assert abs(left + right - 1) < 1e-6 and 0 < left < right
    return abs(right - RATIO)


def _is_fibonacci(problem: Problem, run: Run) -> bool:
    share = (run.calls("f")[:2].max() - problem.a) / (problem.b - problem.a)
    return any(abs(share - F[n] / F[n + 1]) < 1e-12 for n in range(2, 25))


@hint(*ANSWER, "holds_minimizer", "trace", "ratio", "every_cut")
def rounded_ratio(problem: Problem, run: Run) -> object:
    """The ratio is close to the golden one but rounded, and its error grows with every cut: is it
    computed from sqrt(5)?"""
    return 1e-9 < _ratio_error(problem, run) < 2.1e-3 and not _is_fibonacci(problem, run)


@hint("ratio", "every_cut")
def other_ratio(problem: Problem, run: Run) -> object:
    """The first probes are not at the golden points: what share should a cut keep?"""
    return _ratio_error(problem, run) > 1e-9


@hint(*ANSWER, "stays_inside", "holds_minimizer", "every_cut", "call_budget")
def misplaced_probe(problem: Problem, run: Run) -> object:
    """The first probes are right, but a later one is not at a golden point of its bracket: from
    which end, and with which width, is the new probe measured?"""
    shares = np.array([1 - RATIO, RATIO])
    cuts = run.answer[1][1:4]
    probed = [was_called(run, a + (b - a) * shares, 1e-4 * (b - a)) for a, b in cuts[:-1]]
    listed = run.answer[1][0] == (problem.a, problem.b) and not made_up_ends(problem, run)
    listed = listed and (cuts[0][0] == problem.a or cuts[0][1] == problem.b)
    return _ratio_error(problem, run) < 1e-9 and listed and not all(probed)


@hint(*ANSWER, "stays_inside")
def share_above_one(problem: Problem, run: Run) -> object:
    """One of the first probes is more than the interval's width away from a: which Fibonacci
    number is divided by which?"""
    shares = (run.calls("f")[:2] - problem.a) / (problem.b - problem.a)
    return any(min(abs(shares - F[n + k] / F[n])) < 1e-9 for n in range(2, 40) for k in (1, 2))


@hint("call_budget")
def probes_recomputed(problem: Problem, run: Run) -> object:
    """f was called twice per cut: is the surviving probe's value reused?"""
    return repeats(problem, run) >= max(3, len(run.answer[1]) - 3)


@hint("ratios")
def golden_for_fibonacci(problem: Problem, run: Run) -> object:
    """The first probes are the golden points: are the ratios taken from the Fibonacci numbers,
    with an n that follows from eps?"""
    return _ratio_error(problem, run) < 1e-9


@hint(*ANSWER, "holds_minimizer")
def coinciding_probes(problem: Problem, run: Run) -> object:
    """The minimizer was lost at the very end, where both probes fall on the centre and comparing
    them says nothing: does the loop stop before that, or move one of them?"""
    old, new = first_loss(problem, run)
    return abs(width_of(new) / width_of(old) - 0.5) < 1e-6 and width_of(old) < 8 * problem.eps


@hint(*ANSWER, "trace")
def too_few_numbers(problem: Problem, run: Run) -> object:
    """The cuts are sound, but they run out before the bracket is 2 * eps wide: is n large enough,
    and is every cut made and listed?"""
    brackets = run.answer[1]
    sound = losing_cut(problem, brackets) is None and min(brackets, key=width_of) == brackets[-1]
    return sound and width_of(brackets[-1]) > 2.001 * problem.eps


@hint(*ANSWER)
def off_the_table(problem: Problem, run: Run) -> object:
    """An index ran off a list: are there enough Fibonacci numbers for every eps?"""
    return "raised IndexError" in run.transcript.trouble


GOLDEN = [*ANY, measured_from_zero, rounded_ratio, other_ratio, misplaced_probe, *_TWO_PROBES]
GOLDEN += [probes_recomputed, overshoots]
FIBONACCI = [*ANY, measured_from_zero, share_above_one, golden_for_fibonacci, coinciding_probes]
FIBONACCI += [returns_on_tie, too_few_numbers, keeps_worse_side, cuts_too_deep, off_centre]
FIBONACCI += [off_the_table, last_cut_unlisted, probes_recomputed, overshoots]

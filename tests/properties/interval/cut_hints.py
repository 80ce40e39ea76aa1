"""Hints for dichotomy, golden section and Fibonacci search. A docstring here is the hint shown."""

from functools import partial
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    method_hint,
    result_hints,
    rival_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import common_hints as common
from . import theory
from .cut_promises import DICHOTOMY, FIBONACCI, GOLDEN, TwoProbes
from .promises import ValueSearch
from .theory import RATIO, SHARES, eps_wide, golden_steps, holds, sections, tolerance, tried

# The cut


def _same_cut(method: TwoProbes, problem: Problem, run: Run, **change: Any) -> bool:
    """Whether the changed rule makes the first wrong cut."""
    if not (wrong := method.wrong_cut(run)):
        return False
    changed = theory.cut(problem.f, wrong.before, wrong.probes, **change)
    return np.allclose(wrong.after, changed, 0, 100 * tolerance(problem))


CUT_RIVALS = [
    Rival(
        "keeps_worse_side",
        Band.SLIP,
        tr(
            "A cut kept the side of the probe with the higher value. Check the comparison, and "
            "that each stored value of f belongs to its probe."
        ),
        {"keeps": max},
    ),
    Rival(
        "cuts_too_deep",
        Band.SLIP,
        tr(
            "A cut removed the part between the two probes, but the minimizer can be there. The "
            "probe with the higher value should become the new end."
        ),
        {"reach": 0},
    ),
    Rival(
        "probes_exchanged",
        Band.SLIP,
        tr(
            "A cut kept only the part beyond the probe with the higher value. It would be right if "
            "the two probes changed places, so check which of them is the left one."
        ),
        {"keeps": max, "reach": 0},
    ),
    Rival(
        "cuts_at_centre",
        Band.SLIP,
        tr(
            "The bracket is cut at its centre, but the minimizer can lie between the centre and a "
            "probe. The probe with the higher value should become the new end."
        ),
        {"reach": 0.5},
    ),
]


@method_hint(Aspect.ANSWER)
def off_centre(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The last bracket is right, but x is not its centre. Only the centre is sure to be within eps
    of every point of the bracket."""
    return common.last_width(method, problem, run) <= 2


@method_hint(Aspect.COST, band=Band.DETAIL)
def probes_recomputed(method: TwoProbes, _problem: Problem, run: Run) -> object:
    """f was called at least twice for each cut. Only the new probe needs a call. The other probe
    keeps its value, and the values at the ends are not needed."""
    cuts = len(method.cuts(run).probes)
    return cuts > 3 and 2 * cuts - 2 <= len(run.calls("f")) and not method.unused(run)


@method_hint(Aspect.COST, band=Band.DETAIL)
def overshoots(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The last bracket is much narrower than it needs to be. Check how the end of the search
    follows from the eps that was passed in."""
    return common.last_width(method, problem, run) < 0.5


# Where the probes are


def _first_shares(problem: Problem, run: Run) -> np.ndarray:
    unsure_unless(len(tried(run)) > 1)
    return (np.sort(tried(run)[:2]) - problem.a) / (problem.b - problem.a)


def _ratio(problem: Problem, run: Run) -> float:
    """The share that the first cut keeps, if its probes are symmetric."""
    left, right = _first_shares(problem, run)
    unsure_unless(abs(left + right - 1) < 1e-6)
    return right


def _is_among(found: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """For each number found, whether it is one of the shares, measured from either end."""
    return (abs(found[:, None] - np.append(shares, 1 - shares)) < 1e-9).any(axis=1)


def _keeps_ratio(problem: Problem, run: Run) -> bool:
    """Whether the later points divide earlier ones as the first two divide the interval."""
    is_kept = sections(run, _first_shares(problem, run))[2:]
    return bool(is_kept.sum() > 0.7 * len(is_kept))


def _is_similar(method: TwoProbes, problem: Problem, run: Run) -> bool:
    """Whether the points are of the method's kind, even if they are not in the right places."""
    shares = _first_shares(problem, run)
    if method is DICHOTOMY:
        calls = run.calls("f")
        # Probes that are extremely close count as one point in `tried`.
        pairs = (tried(run) if len(tried(run)) > len(calls) / 2 else calls)[:12]
        gaps = abs(np.diff(pairs)) / (problem.b - problem.a)
        is_tight = (gaps <= 1.001 * gaps[0]) & (gaps[0] < 0.15)
        return bool(is_tight[::2].all() and not is_tight[1:4:2].any())
    if method is GOLDEN:
        return _keeps_ratio(problem, run) and abs(shares - (1 - RATIO, RATIO)).min() < 0.009
    is_kept = (sections(run, SHARES) & ~sections(run, [1 - RATIO], 1e-11))[2:]
    return bool(is_kept.sum() > 0.5 * len(is_kept))


@method_hint(Aspect.METHOD, band=Band.OTHER)
def another_method(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The calls of f close in on the minimizer, but they are not the probes of this method. Compare
    your formulas for the probes with those in the handout."""
    low, high = ValueSearch.implied(method, problem, run)[-1]
    is_found = high - low < 5 * problem.eps and len(tried(run)) > 5
    return is_found and not _is_similar(method, problem, run) and method.unused(run)


@hint(Aspect.METHOD, band=Band.DETAIL)
def ignores_delta(problem: Problem, run: Run) -> object:
    """The first probes are near the centre, but not delta/2 to each side of it. Check how they are
    computed from the delta that was passed in."""
    left, right = _first_shares(problem, run)
    unsure_unless(left - 1e-9 <= 0.5 <= right + 1e-9 and _is_similar(DICHOTOMY, problem, run))
    gap = (right - left) * (problem.b - problem.a)
    return abs(gap / problem.delta - 1) > 1e-4 or abs(left + right - 1) > 1e-9


@hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, band=Band.SLIP)
def measured_from_zero(problem: Problem, run: Run) -> object:
    """One of the first probes would be right on an interval that starts at 0. Measure each probe
    from an end of the bracket."""
    shares = _first_shares(problem, run) + problem.a / (problem.b - problem.a)
    return problem.a != 0 and _is_among(shares, SHARES).any()


@hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, band=Band.SLIP)
def share_above_one(problem: Problem, run: Run) -> object:
    """One of the first probes is outside the interval. Check the signs in its formula, and that
    the fraction of the width is less than 1."""
    return _is_among(_first_shares(problem, run), 1 / np.append(SHARES, 1 - SHARES)).any()


@method_hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, band=Band.SLIP)
def misplaced_probe(method: TwoProbes, problem: Problem, run: Run) -> object:
    """The search starts with a right probe, but another probe is in the wrong place. Check from
    which end each new probe is measured, and with which fraction of which width."""
    shares = _first_shares(problem, run)
    unsure_unless(_is_among(shares, SHARES[-1:] if method is GOLDEN else SHARES).any())
    return abs(shares.sum() - 1) > 1e-6 or (method.cuts(run).expected and method.unused(run))


@method_hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def probe_not_evaluated(method: TwoProbes, problem: Problem, run: Run) -> object:
    """A bracket ends at a probe where f was never called, so an old value of f was compared. Call
    f at every new probe."""
    _, probes, expected = method.cuts(run)
    unsure_unless(probes and expected)
    slack = 100 * tolerance(problem)
    missing = np.array(expected)[~was_called(run, "f", expected, slack)]
    return (abs(method.listed(run)[..., None] - missing) <= slack).any()


@hint(Aspect.METHOD, band=Band.OTHER)
def fibonacci_for_golden(problem: Problem, run: Run) -> object:
    """The first probes are at ratios of Fibonacci numbers, as in Fibonacci search. Golden section
    uses the same ratio (sqrt(5) - 1)/2 for every cut."""
    return abs(_ratio(problem, run) - RATIO) > 1e-9 and min(theory.fitting_counts(run) or [0]) > 4


@hint(Aspect.METHOD, band=Band.DETAIL)
def rounded_ratio(problem: Problem, run: Run) -> object:
    """The ratio is close to (sqrt(5) - 1)/2, but not equal to it. Compute it from this formula,
    because the error of a rounded ratio can grow with every cut."""
    is_kept = len(GOLDEN.cuts(run).probes) >= min(5, len(tried(run)) // 2)
    is_close = 1e-9 < abs(_ratio(problem, run) - RATIO) < 0.009
    return is_close and (is_kept or _keeps_ratio(problem, run))


@hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, band=Band.IDEA)
def other_ratio(problem: Problem, run: Run) -> object:
    """The probes divide each bracket in a fixed ratio, but it is not (sqrt(5) - 1)/2. Only with
    this ratio is the probe that stays in the right place for the next cut."""
    ratio = _ratio(problem, run)
    is_named = abs(ratio - 2 / 3) < 0.005 or ratio < 0.56  # ternary search, or dichotomy
    return abs(ratio - RATIO) > 0.009 and not is_named and _keeps_ratio(problem, run)


@hint(Aspect.METHOD, Aspect.COST, band=Band.SLIP)
def too_many_numbers(problem: Problem, run: Run) -> object:
    """The probes follow the Fibonacci ratios, but n is far too large. Take the least n with
    F(n+2) > W/eps."""
    unsure_unless(not theory.fitting_counts(run) and abs(_ratio(problem, run) - RATIO) < 1e-9)
    widths = np.diff(ValueSearch.implied(FIBONACCI, problem, run)).ravel()
    return (abs(widths[1:] / widths[:-1] - 5 / 8) < 1e-6).any()


@hint(Aspect.METHOD, band=Band.OTHER)
def golden_for_fibonacci(problem: Problem, run: Run) -> object:
    """The probes are those of golden section. In Fibonacci search the ratio changes from cut to
    cut, and comes from the Fibonacci numbers."""
    if counts := theory.fitting_counts(run):
        return counts[-1] <= 14 and sections(run, [1 - RATIO], 1e-11).mean() > 0.5
    return any(abs(_ratio(problem, run) - round(RATIO, k)) < 1e-9 for k in range(2, 11))


@hint(Aspect.METHOD, band=Band.SLIP)
def near_ratios(problem: Problem, run: Run) -> object:
    """The first probes are near those of Fibonacci search, but no n puts both of them there. Check
    the Fibonacci numbers and their indices."""
    is_close = abs(_first_shares(problem, run) - (1 - RATIO, RATIO)).max() < 0.02
    return is_close and not theory.fitting_counts(run) and not golden_steps(run)[2:].all()


@hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def too_few_numbers(problem: Problem, run: Run) -> object:
    """All the stages were run, but the bracket is still wider than 2 * eps. So n is too small: take
    the least n with F(n+2) > W/eps."""
    brackets = FIBONACCI.cuts(run).brackets  # stages n to 2 make n - 1 cuts
    is_spent = len(brackets) > 2 and [len(brackets)] == theory.fitting_counts(run)[-1:]
    return is_spent and eps_wide(problem, brackets[-1]) > 2 and holds(problem, *brackets[-1])


@hint(Aspect.RULE, Aspect.ANSWER, band=Band.SLIP)
def coinciding_probes(problem: Problem, run: Run) -> object:
    """The last cut was made with both probes at the centre, where comparing their values says
    nothing. Stop before that stage, or move one of its probes slightly."""
    brackets, _, expected = FIBONACCI.cuts(run)
    listed = FIBONACCI.listed(run)
    unsure_unless(expected is None and len(listed) > len(brackets) > 1)
    is_halved = is_near(np.ptp(listed[len(brackets)]), np.ptp(brackets[-1]) / 2, 1e-6)
    return is_halved and holds(problem, *brackets[-1])


def _cut_hints(method: TwoProbes, placing: list[Hint], later: list[Hint]) -> list[Hint]:
    """`placing` is about the method's first probes, and `later` about the others and their cost."""
    cut_checks = ("every_cut", Aspect.RULE, Aspect.ANSWER, Aspect.STOP)  # not the first probes
    return [
        *result_hints(method),
        *rival_hints(partial(_same_cut, method), *CUT_RIVALS, checks=cut_checks),
        *placing,
        probe_not_evaluated(method),
        common.returns_on_tie,
        *later,
        common.never_ends,
        common.coarse_eps,
        *(make(method) for make in (common.stale_answer, common.stops_early, common.stops_far)),
        *(make(method) for make in (off_centre, common.unused_calls, overshoots)),
    ]


DICHOTOMY_HINTS = _cut_hints(
    DICHOTOMY, [ignores_delta, another_method(DICHOTOMY)], [common.evaluates_again]
)
_SHARES = [measured_from_zero, share_above_one]
GOLDEN_HINTS = _cut_hints(
    GOLDEN,
    [*_SHARES, fibonacci_for_golden, rounded_ratio, other_ratio, another_method(GOLDEN)],
    [misplaced_probe(GOLDEN), probes_recomputed(GOLDEN)],
)
_NUMBERS = [too_many_numbers, golden_for_fibonacci, near_ratios]
FIBONACCI_HINTS = _cut_hints(
    FIBONACCI,
    [*_SHARES, *_NUMBERS, another_method(FIBONACCI), too_few_numbers, coinciding_probes],
    [misplaced_probe(FIBONACCI), probes_recomputed(FIBONACCI)],
)

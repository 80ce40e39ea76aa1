"""The hints of the midpoint and chord methods. A docstring of a hint is the text that is shown."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Formula,
    Hint,
    Outcome,
    Problem,
    Rival,
    Run,
    hint,
    method_hint,
    result_hints,
    rival_hints,
    tr,
    unsure_unless,
    values,
)

from . import promises
from .promises import SignSearch
from .theory import centre, chord_zero, cut_points, cut_slack, meets_stop, one_sign, probes

Ends = tuple[Any, Any, Any, Any]  # a, b, and the slopes that the search has stored for them

# The cuts


def _moved(ends: Ends, x: float, slope: float, moves_b: bool) -> Ends:
    a, b, ga, gb = ends
    return (a, x, ga, slope) if moves_b else (x, b, slope, gb)


def _by_sign(ends: Ends, x: float, slope: float) -> Ends:
    return _moved(ends, x, slope, slope > 0)


def _count_alike(
    search: SignSearch,
    problem: Problem,
    tried: np.ndarray,
    rule: Callable[..., Any] | None = None,
    update: Callable[[Ends, float, float], Ends] = _by_sign,
) -> int:
    """How many of the points follow `rule`, if `update` moves the ends after each of them."""
    ends: Ends = (problem.a, problem.b, *values(problem.df, search.start(problem)))
    for k, x in enumerate(tried):
        if not abs((rule or search.rule)(*ends) - x) <= cut_slack(problem) + 1e-12 * abs(x):
            return k
        ends = update(ends, x, problem.df(x))
    return len(tried)


def _same_cuts(search: SignSearch, problem: Problem, run: Run, **change: Any) -> bool:
    """Whether the change gives the points tried, up to the fifth after the first wrong one."""
    unsure_unless(not (search.obeys(run) and search.holds(problem, search.course(run)).all()))
    tried = probes(problem, run)[:40]
    tried = tried[: _count_alike(search, problem, tried) + 6]
    return _count_alike(search, problem, tried, **change) == len(tried)


def _moving(moves_b: Callable[[float, float], Any]) -> dict[str, Any]:
    """The change by which this test of x and its slope decides which end moves."""
    return {"update": lambda ends, x, slope: _moved(ends, x, slope, moves_b(x, slope))}


def _stale(at_a: bool, at_b: bool) -> dict[str, Any]:
    def update(ends: Ends, x: float, slope: float) -> Ends:
        a, b, ga, gb = _by_sign(ends, x, slope)
        return a, b, ends[2] if at_a else ga, ends[3] if at_b else gb

    return {"update": update}


def _mixture(p: float, q: float, a: Any, b: Any, _ga: Any, _gb: Any) -> Any:
    return p * a + q * b


WRONG_PART = Rival(
    "wrong_part",
    Band.SLIP,
    tr(
        "The search goes on in the part where f' does not change sign. If f'(x) > 0, the "
        "minimizer is to the left of x. Check which end you move."
    ),
    _moving(lambda _x, slope: slope < 0),
    _moving(lambda _x, slope: slope <= 0),
)
IGNORES_SIGN = Rival(
    "ignores_sign",
    Band.IDEA,
    tr("The end that moves does not depend on the sign of f'(x). That sign must decide it."),
    *map(_moving, (lambda x, _g: x > 0, lambda x, _g: x < 0, lambda *_: True, lambda *_: False)),
)
OFF_CENTRE = Rival(
    "off_centre",
    Band.SLIP,
    tr(
        "The points come from a formula in a and b that does not give their centre. Check its "
        "signs and parentheses, for example with a = 3 and b = 4."
    ),
    *({"rule": partial(_mixture, p / 2, q / 2)} for p, q in product(range(-2, 5), repeat=2)),
    *({"rule": partial(_mixture, 1 / k, 1 / k)} for k in (3, 4)),
    {"rule": lambda a, b, _ga, _gb: (a + b) // 2},
)
USES_CHORDS = Rival(
    "uses_chords",
    Band.OTHER,
    tr("The cuts are at the zeros of chords. That is the chord method, not the midpoint method."),
    {"rule": chord_zero},
)
USES_CENTRES = Rival(
    "uses_centres",
    Band.OTHER,
    tr("The cuts are at the centres. That is the midpoint method, not the chord method."),
    {"rule": centre},
)
SECANT = Rival(
    "secant",
    Band.IDEA,
    tr(
        "Each chord goes through the two latest points, as in the secant method. The chord "
        "method keeps the two points between which f' changes sign."
    ),
    {"update": lambda ends, x, slope: (ends[1], x, ends[3], slope)},
    {"update": lambda ends, x, slope: (x, ends[0], slope, ends[2])},
)
STALE_SLOPE = Rival(
    "stale_slope",
    Band.SLIP,
    tr("An end moves, but the next chord uses its old value of f'. Update the two together."),
    *(_stale(True, False), _stale(False, True), _stale(True, True)),
)


@hint(Aspect.METHOD, Aspect.RULE, Aspect.ANSWER, band=Band.SLIP)
def off_chord(problem: Problem, run: Run) -> object:
    """The first cut depends on f' at the ends, but it is not the zero of the chord. Check that your
    formula gives a when f'(a) = 0, and b when f'(b) = 0."""
    unsure_unless(promises.CHORD.wrong_step(run) == 0 and len(probes(problem, run)))
    x, [zero] = probes(problem, run)[0], promises.CHORD.next_cuts(problem, [(problem.a, problem.b)])
    unsure_unless(abs(x - zero) > 1e-3 * (problem.b - problem.a))
    steeper = Formula(f"lambda x: ({problem.df.source})(x) * (3 if x == {problem.b} else 1)")
    moved = probes(problem, run.again(df=steeper))
    return len(moved) and moved[0] != x


@method_hint(Aspect.METHOD, band=Band.SLIP)
def wrong_first_point(search: SignSearch, problem: Problem, run: Run) -> object:
    """Only the first cut is at a wrong point. Compute it by the same formula as the later ones."""
    unsure_unless(search.wrong_step(run) == 0)
    brackets = search.implied(problem, run)[1:5]
    unsure_unless(len(brackets) > 1)
    misses = abs(cut_points(brackets) - search.next_cuts(problem, brackets[:-1]))
    return (misses <= cut_slack(problem)).all()


@hint(Aspect.METHOD, band=Band.IDEA)
def fixed_ratio(problem: Problem, run: Run) -> object:
    """Every cut divides the bracket in the same ratio, but not into halves. Cut at the centre."""
    unsure_unless(len(probes(problem, run)) > 2)
    q = (probes(problem, run)[0] - problem.a) / (problem.b - problem.a)
    is_same = _same_cuts(promises.MIDPOINT, problem, run, rule=partial(_mixture, 1 - q, q))
    return is_same and 0 < q < 1 and abs(q - 0.5) > 1e-3


@hint(Aspect.METHOD, band=Band.SLIP)
def improved_chord(problem: Problem, run: Run) -> object:
    """The first cuts follow the chord. A later one is at the centre, or uses half of f' at an end,
    as in the Illinois method. Those are real variants, but the plain method is asked for."""
    k, brackets = promises.CHORD.wrong_step(run) or 0, promises.CHORD.course(run)
    unsure_unless(0 < k < len(brackets) - 1)
    (a, b), (ga, gb) = brackets[k], values(problem.df, brackets[k])
    points = np.array([(a + b) / 2, chord_zero(a, b, ga / 2, gb), chord_zero(a, b, ga, gb / 2)])
    return (abs(points - cut_points(brackets)[k]) <= cut_slack(problem)).any()


# The stop, the ends and the cost


@method_hint(Aspect.ANSWER, Aspect.STOP, Aspect.TRACE, band=Band.DETAIL)
def other_point(search: SignSearch, problem: Problem, run: Run) -> object:
    """The last point that was tried meets the stopping rule, but another point was returned.
    Return the point at which you tested f', with all its digits."""
    unsure_unless(len(probes(problem, run)))
    found = probes(problem, run)[-1]
    is_close = abs(run.x - found) <= np.ptp(search.course(run)[-2:]) + 1e-6
    return meets_stop(problem, found) and run.x != found and is_close and search.obeys(run)


# At other scales, a wrong eps can end a run at its first negative slope too.
@method_hint("textbook")
def no_abs(search: SignSearch, problem: Problem, run: Run) -> object:
    """The search stopped at the first point where f' is negative, although it is far from 0 there.
    Compare the absolute value of f' with eps."""
    tried = probes(problem, run)
    unsure_unless(len(tried) and run.x == tried[-1] and search.obeys(run))
    slopes = values(problem.df, tried)
    return (slopes[:-1] > 0).all() and slopes[-1] < -100 * problem.eps


@method_hint(Aspect.ANSWER, Aspect.STOP, band=Band.DETAIL)
def stops_early(search: SignSearch, problem: Problem, run: Run) -> object:
    """The cuts are right, but they end before abs(f'(x)) <= eps. Only that test should end the
    loop, with the eps that was passed in."""
    sizes = abs(values(problem.df, probes(problem, run)))
    unsure_unless(len(sizes) and sizes.min() > problem.eps and search.obeys(run))
    is_inside = problem.a < run.x < problem.b if run.has_answer else run.transcript.gave_up
    return is_inside and (len(sizes) > 1 or sizes[0] < 100 * problem.eps)


@method_hint(Aspect.STOP, Aspect.COST, band=Band.DETAIL)
def stops_late(search: SignSearch, problem: Problem, run: Run) -> object:
    """The search went on after a point had met the stopping rule. Compare abs(f'(x)) with eps at
    every new point, and stop as soon as it is small enough."""
    points = cut_points(search.course(run))
    is_met = (abs(values(problem.df, points)) < problem.eps) & (points != run.x)
    return is_met.any() and search.obeys(run)


@hint("end_minimum", Aspect.COST, band=Band.DETAIL)
def ends_untested(problem: Problem, run: Run) -> object:
    """f' does not change sign on this interval, and the function did not return an end at once.
    Look at the signs of f'(a) and f'(b) before the first cut."""
    unsure_unless(one_sign(problem))
    is_stopped = run.transcript.outcome is not Outcome.RETURNED
    return is_stopped or (len(probes(problem, run)) > 1 and run.x != problem.minimizer)


@hint("holds_minimizer", band=Band.DETAIL)
def wrong_last_cut(problem: Problem, run: Run) -> object:
    """Only the last cut, at x, loses the minimizer. It must follow the sign of f'(x) too."""
    *earlier, (low, high) = run.trace
    unsure_unless(run.x in (low, high) and not low <= problem.minimizer <= high)
    return len(earlier) > 2 and all(a < problem.minimizer < b for a, b in earlier)


@method_hint(Aspect.COST, band=Band.DETAIL)
def extra_points(search: SignSearch, problem: Problem, run: Run) -> object:
    """df was also called at points where no cut is made. These calls count too, even if you only
    print or store their values."""
    used = [*search.course(run).flat, run.x]
    return search.obeys(run) and (~np.isin(probes(problem, run), used)).any()


def _hints(search: SignSearch, rivals: list[Rival], own: list[Hint]) -> list[Hint]:
    cuts = [*rival_hints(partial(_same_cuts, search), *rivals), *own, wrong_first_point(search)]
    ending = [make(search) for make in (other_point, no_abs, stops_early, stops_late)]
    rest = [ends_untested, wrong_last_cut, extra_points(search)]
    return [*result_hints(search), *cuts, *ending, *rest]


MIDPOINT = _hints(
    promises.MIDPOINT, [WRONG_PART, IGNORES_SIGN, USES_CHORDS, OFF_CENTRE], [fixed_ratio]
)
CHORD = _hints(
    promises.CHORD,
    [WRONG_PART, IGNORES_SIGN, SECANT, STALE_SLOPE, USES_CENTRES],
    [off_chord, improved_chord],
)

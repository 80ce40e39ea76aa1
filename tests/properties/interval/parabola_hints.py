"""Hints for successive parabolas and Brent's method. A docstring here is the hint shown."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    first,
    hint,
    is_near,
    result_hints,
    rival_hints,
    tr,
    unsure_unless,
    was_called,
)

from . import common_hints as common
from . import theory
from .parabola_promises import BRENT, PARABOLIC
from .theory import RATIO, SHARES, golden_steps, sections, tried

WRONG_FACTORS = (-1, 2, -2, 0.5)  # of the step to a vertex, with a sign or a 2 out of place

# Successive parabolas


@hint(Aspect.METHOD, band=Band.OTHER)
def no_parabolas(problem: Problem, run: Run) -> object:
    """f was called at fixed fractions of a bracket, or at points a fixed step apart. In this method
    every new point is the vertex of a parabola."""
    is_section = sections(run, [1 / 3, *SHARES]) | golden_steps(run)
    if is_section.sum() >= 5 or (len(tried(run)) >= 5 and sections(run, [1 / 2]).all()):
        return True
    if is_section[:2].sum() == 2 and not was_called(run, "f", [problem.a, problem.b]).any():
        return True  # it starts from two probes, and not from the triple
    gaps = np.sort(abs(np.diff(tried(run)[:12])))
    is_even = (np.diff(gaps) <= 1e-9 * gaps[1:]).sum() >= 4  # a grid, or pairs of probes
    steps = abs(np.subtract.outer(tried(run)[-4:], tried(run)[-12:]))[..., None] / problem.eps
    ends_like_brent = (abs(steps - (1, 1 / 2, 1 / 3, 1 / 4)) < 1e-5).any()
    return is_even or ends_like_brent


def _known_points(problem: Problem, run: Run) -> list[float]:
    """The triple and the right vertices, of a run that then goes on to a wrong one."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    unsure_unless(k < len(needed) and was_called(run, "f", [problem.a, problem.b]).all())
    has_gone_on = len(theory.new_points(problem, run)) > k
    unsure_unless(has_gone_on or (not k and not is_near(run.x, needed[0], 1e-7)))
    return [problem.a, problem.m, problem.b, *needed[:k]]


def _same_vertex(
    problem: Problem,
    run: Run,
    triple: Callable[..., list[float]] = theory.around_best,
    factor: float = 1,
    count: int = 1,
) -> bool:
    """Whether the next `count` points are the vertices of other triples, or are reached by a
    multiple of the step to the vertex. The last of them may be returned without a call."""
    known, slack = _known_points(problem, run), 1e-9 * (problem.b - problem.a)
    for _ in range(count):
        points = triple(problem.f, known)
        x = points[1] + factor * (theory.vertex(problem.f, points) - points[1])
        is_used = was_called(run, "f", x, slack) or (run.has_answer and abs(run.x - x) <= slack)
        if not is_used or abs(np.subtract(known, x)).min() <= 100 * slack:
            return False
        known.append(x)
    return True


def _about_centre(f: Callable[[float], float], known: list[float]) -> list[float]:
    unsure_unless(len(known) > 3)
    low, _, high = theory.around_best(f, known)
    return [low, (low + high) / 2, high]


def _about_latest(_f: Callable[[float], float], known: list[float]) -> list[float]:
    return theory.around_best(lambda x: x != known[-1], known)


VERTEX_RIVALS = rival_hints(
    _same_vertex,
    Rival(
        "vertex_scaled",
        Band.SLIP,
        tr(
            "The step from m to the vertex has the wrong sign, or is off by a factor of 2. Compare "
            "your formula for the vertex with the one in the handout."
        ),
        *({"factor": factor} for factor in WRONG_FACTORS),
    ),
    Rival(
        "middle_at_centre",
        Band.IDEA,
        tr(
            "After a cut, the next parabola goes through the centre of the bracket. The middle "
            "point should be the best point found so far."
        ),
        {"triple": _about_centre},
    ),
    Rival(
        "best_point_outermost",
        Band.SLIP,
        tr(
            "A vertex became the middle point although its value was higher than f(m). Of the two, "
            "the point with the lower value should be the middle."
        ),
        {"triple": _about_latest, "count": 2},
    ),
    Rival(
        "no_bracket",
        Band.SLIP,
        tr(
            "The next parabola goes through the three latest or the three lowest points, which "
            "need not surround the minimizer."
        ),
        {"triple": lambda _f, known: known[-3:], "count": 2},
        {"triple": lambda f, known: sorted(known, key=f)[:3], "count": 2},
        is_variant=True,
    ),
)


@hint(Aspect.METHOD)
def wrong_vertex(problem: Problem, run: Run) -> object:
    """f was never called at the vertex of the parabola through a, m and b. Check your formula for
    the vertex, the three points that it is given, and whether the loop can end before the call."""
    return len(_known_points(problem, run)) == 3


@hint(Aspect.METHOD)
def wrong_triple(problem: Problem, run: Run) -> object:
    """The first vertex is right, but a later one is not. After a cut, the three points should be
    the best point and its two neighbours, each with its own value of f."""
    return len(_known_points(problem, run)) > 3


@hint(Aspect.ANSWER)
def returns_centre(_problem: Problem, run: Run) -> object:
    """x is the centre of the last bracket, but in this method the bracket may stay wide. Return the
    last vertex or the best point."""
    return len(run.trace) > 1 and run.x == sum(run.trace[-1]) / 2


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP)
def vertices_still_move(problem: Problem, run: Run) -> object:
    """The vertices so far are right, but the search ends before two successive ones are within eps.
    Check every condition that can end your loop."""
    needed, k = theory.vertices_needed(problem), theory.vertices_met(problem, run)
    unsure_unless(run.has_answer and k < len(needed))
    return PARABOLIC.obeys(run) or is_near(run.x, needed[k], 1e-7)


@hint(Aspect.COST, Aspect.STOP, Aspect.ANSWER, Aspect.METHOD, band=Band.DETAIL)
def vertices_settled(problem: Problem, run: Run) -> object:
    """The search goes on after two successive vertices are within eps of each other. Stop there,
    and do not wait for the bracket to become narrow."""
    close = (np.abs(np.diff(theory.new_points(problem, run))) <= problem.eps).sum()
    return PARABOLIC.obeys(run) and close >= 2


PARABOLIC_HINTS = [*result_hints(PARABOLIC), *VERTEX_RIVALS, no_parabolas, wrong_vertex]
PARABOLIC_HINTS += [wrong_triple, returns_centre, vertices_still_move, vertices_settled]
PARABOLIC_HINTS += [common.evaluates_again, common.unused_calls(PARABOLIC)]


# Brent's method


@hint(on_error=True)
def divides_by_zero(_problem: Problem, run: Run) -> object:
    """The division by zero came before f had been called at three different points. Until then
    there is no parabola, so take a golden section step."""
    error = run.transcript.error
    return error and error.kind == "ZeroDivisionError" and 0 < len(run.distinct("f")) < 3


@hint(Aspect.METHOD, band=Band.SLIP)
def step_scaled(_problem: Problem, run: Run) -> object:
    """A parabolic step has the wrong sign, or is off by a factor of 2. Check the formula for the
    vertex, and whether an abs() removes one of its signs."""
    return any(theory.scaled_step(run, factor) for factor in WRONG_FACTORS)


@hint("parabolic_steps")
def misses_vertex(problem: Problem, run: Run) -> object:
    """On a parabola, the first step that is not a golden section step should land on the minimizer,
    but it does not. Check the formula for the vertex, and its three points and their values."""
    points = np.array(tried(run)[:12])
    is_golden = sections(run, [1 - RATIO], 1e-3) | sections(run, SHARES)
    is_long = [abs(points[:k] - points[k]).min() > 2 * problem.eps for k in range(1, len(points))]
    return len(points) > 3 and golden_steps(run)[1:3].all() and (~is_golden[1:] & is_long).any()


@hint("parabolic_steps", band=Band.OTHER)
def no_parabolic_step(problem: Problem, run: Run) -> object:
    """None of the first 12 points is the vertex, so parabolic steps do none of the work. Check that
    a vertex is computed, that it can be accepted, and that f is then called there."""
    is_found = was_called(run, "f", problem.minimizer, 4 * problem.eps)
    return len(tried(run)) >= 12 and (run.has_answer or is_found)


@hint("parabola_budget")
def slow_finish(problem: Problem, run: Run) -> object:
    """The minimizer was found early, but the bracket then closed slowly. Check your rules for
    lengthening a short step to eps, for a step near an end, and for accepting a parabolic step."""
    is_hit = abs(run.calls("f")[:12] - problem.minimizer) < problem.eps / 100
    unsure_unless(is_hit[:6].any() and len(BRENT.course(run)) > 9)
    unsure_unless(abs(run.x - problem.minimizer) < problem.eps / 100)
    return is_hit.sum() > 1 or golden_steps(run)[6:].all()


@hint("stays_inside", Aspect.TRACE)
def unguarded_vertex(problem: Problem, run: Run) -> object:
    """f was called outside the current bracket, and the bracket then grew. Check that every step
    ends inside the bracket."""
    listed = BRENT.listed(run)
    is_nested = (np.diff(listed, axis=0) * (1, -1) >= 0).all()
    unsure_unless(not is_nested and BRENT.holds(problem, listed).all())
    is_outside = len(BRENT.implied(problem, run)) < len(tried(run))
    return is_outside and golden_steps(run)[1:2].any() and problem.a < tried(run)[0] < problem.b


@hint(Aspect.METHOD, Aspect.ANSWER, "holds_minimizer", band=Band.SLIP)
def best_point_dropped(problem: Problem, run: Run) -> object:
    """A cut removed the minimizer. Of u and x, the one with the higher value should become an end.
    Check that, and that the stored value of f moves together with x."""
    brackets = BRENT.listed(run)
    k = first(~BRENT.holds(problem, brackets))
    is_cut = k and brackets[k, 0] < brackets[k, 1] and (brackets[k] == brackets[k - 1]).any()
    return is_cut and golden_steps(run)[1:2].any()


@hint("call_budget")
def creeps(_problem: Problem, run: Run) -> object:
    """Ten cuts in a row did not even halve the bracket. Check that a golden section step is taken
    when the parabolic steps do not get shorter quickly enough."""
    widths = np.diff(BRENT.listed(run)).ravel()
    return (widths[10:] > widths[:-10] / 2).any()


BRENT_HINTS = [unguarded_vertex, *result_hints(BRENT), divides_by_zero, common.coarse_eps]
BRENT_HINTS += [step_scaled, common.never_ends, best_point_dropped, misses_vertex]
BRENT_HINTS += [no_parabolic_step, common.returns_on_tie]
_STOPS = [common.stops_early(BRENT), common.stops_far(BRENT)]
BRENT_HINTS += [replace(each, checks=(Aspect.ANSWER,)) for each in _STOPS]
BRENT_HINTS += [slow_finish, common.evaluates_again, common.unused_calls(BRENT), creeps]

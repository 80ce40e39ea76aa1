"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Run,
    first,
    hint,
    method_hint,
    result_hints,
    stop_hints,
    values,
    was_called,
)

from . import promises
from .promises import Search
from .theory import (
    blur,
    chord_zeros,
    cut_points,
    damping_factors,
    lands,
    meets_stop,
    newton_steps,
    one_sign,
    probes,
    step_slack,
)

STEPS = (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)
ENDING = (Aspect.ANSWER, Aspect.STOP, Aspect.TRACE)

# Methods that keep a bracket


def _near(problem: Problem, x: float, *others: float) -> bool:
    return any(abs(x - other) <= blur(problem) for other in others)


def _aims(problem: Problem, a: float, b: float) -> tuple[float, float]:
    """The centre of [a, b], and the zero of the line through f' at its ends."""
    slope_a, slope_b = problem.df(a), problem.df(b)
    return (a + b) / 2, (a * slope_b - b * slope_a) / (slope_b - slope_a)


def _parts(problem: Problem, x: float) -> list[tuple[float, float]]:
    """The part of [a, b] that a first cut at x should keep, then the other."""
    parts = [(problem.a, x), (x, problem.b)]
    return parts if problem.df(x) > 0 else parts[::-1]


@hint(*STEPS, Aspect.TRACE, band=Band.SLIP)
def wrong_part(problem: Problem, run: Run) -> object:
    """The search went on in the part where f' does not change sign: if f'(x) > 0, on which side
    of x is the minimizer, and does that sign alone decide which end moves?"""
    x, following = probes(problem, run)[:2]
    kept, dropped = (_aims(problem, *part) for part in _parts(problem, x))
    is_aimed = _near(problem, x, *_aims(problem, problem.a, problem.b))
    went_astray = _near(problem, following, *dropped) and not _near(problem, following, *kept)
    return not meets_stop(problem, x) and is_aimed and went_astray


@hint(*STEPS, Aspect.TRACE, band=Band.IDEA)
def secant(problem: Problem, run: Run) -> object:
    """A chord was drawn through two points where f' has one sign: are the two latest points kept,
    as in the secant method, in place of the two that hold the sign change?"""
    points = [problem.b, *probes(problem, run)[:12]]
    triples = list(zip(points, points[1:], points[2:]))
    assert len(triples) > 2
    follows = [_near(problem, x, _aims(problem, old, new)[1]) for old, new, x in triples]
    return all(follows[:3]) and any(
        problem.df(old) * problem.df(new) > 0 for old, new, _ in triples
    )


@hint(*STEPS, band=Band.SLIP)
def stale_slope(problem: Problem, run: Run) -> object:
    """The second chord uses f' from where the end stood before: when an end moves, does its value
    of f' move with it?"""
    x, following = probes(problem, run)[:2]
    (a, b), slope_a, slope_b = _parts(problem, x)[0], problem.df(problem.a), problem.df(problem.b)
    stale = (a * slope_b - b * slope_a) / (slope_b - slope_a)
    return _near(problem, following, stale) and not _near(problem, following, *_aims(problem, a, b))


@hint(Aspect.METHOD, band=Band.OTHER)
def uses_chords(problem: Problem, run: Run) -> object:
    """The cuts are at the zeros of chords: is this the chord method under another name?"""
    centre, zero = _aims(problem, problem.a, problem.b)
    return _near(problem, probes(problem, run)[0], zero) and not _near(problem, zero, centre)


@hint(Aspect.METHOD, band=Band.OTHER)
def uses_centres(problem: Problem, run: Run) -> object:
    """The cuts are at the centres: is this the midpoint method under another name?"""
    return len(probes(problem, run)) > 2 and promises.MIDPOINT.obeys(run)


def _first_probe_is_off(problem: Problem, run: Run) -> bool:
    x, width = probes(problem, run)[0], problem.b - problem.a
    assert not run.has_answer or len(run.trace) < 2 or x in run.trace[1]  # it did make the cut
    return all(abs(x - aim) > 1e-3 * width for aim in _aims(problem, problem.a, problem.b))


@hint(*STEPS)
def off_centre(problem: Problem, run: Run) -> object:
    """The first point tried is not the centre of [a, b]: does the formula give the point halfway
    between the ends, also when a is not 0?"""
    return _first_probe_is_off(problem, run)


@hint(*STEPS)
def off_chord(problem: Problem, run: Run) -> object:
    """The first point tried is not the zero of the chord: does the formula give a when f'(a) = 0,
    and b when f'(b) = 0?"""
    return _first_probe_is_off(problem, run)


@hint(Aspect.METHOD)
def improved_chord(problem: Problem, run: Run) -> object:
    """The first cuts follow the chord, and a later one does not: this task asks for the plain
    method, with the true f' at both ends."""
    brackets = promises.CHORD.course(run)
    right = abs(cut_points(brackets) - chord_zeros(problem, brackets[:-1])) <= blur(problem)
    return right[:2].all() and not right.all()


@method_hint(*ENDING, band=Band.DETAIL)
def other_point(search: Search, problem: Problem, run: Run) -> object:
    """A point met the stop, but another was returned: is x the very point at which f' was
    tested, with all its digits?"""
    found = probes(problem, run)[-1]
    is_close = abs(run.x - found) <= np.ptp(search.course(run)[-2:]) + 1e-6
    return meets_stop(problem, found) and run.x != found and is_close and search.obeys(run)


# At other scales, a wrong eps can end a run at its first negative slope too.
@method_hint("textbook", band=Band.SLIP)
def no_abs(search: Search, problem: Problem, run: Run) -> object:
    """The search stopped at the first point where f' is negative: is it the absolute value of f'
    that is compared with eps?"""
    tried = probes(problem, run)
    slopes, (a, b) = values(problem.df, tried), search.course(run)[-1]
    first_negative = (slopes[:-1] > 0).all() and slopes[-1] < -300 * problem.eps
    return first_negative and b - a > 300 * problem.eps and run.x == tried[-1]


@method_hint(Aspect.ANSWER, Aspect.STOP, band=Band.DETAIL)
def stops_early(search: Search, problem: Problem, run: Run) -> object:
    """The cuts are right, but they end before abs(f'(x)) <= eps: is that the stop, and not the
    width of the bracket, the length of a move or a count of cuts?"""
    tried = probes(problem, run)
    is_met = any(meets_stop(problem, x) for x in tried)
    is_inside = problem.a < run.x < problem.b if run.has_answer else run.refused
    return len(tried) > 1 and not is_met and is_inside and search.obeys(run)


@method_hint(Aspect.STOP, Aspect.COST, band=Band.DETAIL)
def stops_late(search: Search, problem: Problem, run: Run) -> object:
    """The search went on after a point had met the stop: is abs(f'(x)) compared with eps itself
    at every new point, and is that enough to stop?"""
    points = cut_points(search.course(run))
    is_met = (abs(values(problem.df, points)) < problem.eps) & (points != run.x)
    return is_met.any() and search.obeys(run)


@hint("end_minimum", band=Band.DETAIL)
def wrong_end(problem: Problem, run: Run) -> object:
    """The end at which f is greatest was returned: where f' is positive, does f rise or fall?"""
    return run.x == problem.a + problem.b - problem.minimizer and not len(probes(problem, run))


@hint("end_minimum", Aspect.COST, band=Band.DETAIL)
def ends_untested(problem: Problem, run: Run) -> object:
    """f' has no zero in this interval: are its signs at a and at b looked at before the first
    cut, and is the better end returned at once?"""
    searched = len(probes(problem, run)) > 1 and run.has_answer and run.x != problem.minimizer
    return one_sign(problem) and (searched or bool(run.transcript.trouble))


@method_hint(Aspect.TRACE, "holds_minimizer", band=Band.DETAIL)
def reversed_ends(search: Search, problem: Problem, run: Run) -> object:
    """A bracket has its larger end first: is it listed as (a, b), with a < b?"""
    later = run.trace[1:]
    return later and all(a >= problem.minimizer >= b for a, b in later) and search.obeys(run)


@hint("holds_minimizer", band=Band.DETAIL)
def wrong_last_cut(problem: Problem, run: Run) -> object:
    """Only the cut at x loses the minimizer: does it go by the sign of f'(x), like the others?"""
    *earlier, last = run.trace
    return run.x in last and len(earlier) > 2 and all(a < problem.minimizer < b for a, b in earlier)


@hint("call_budget", band=Band.DETAIL)
def extra_points(problem: Problem, run: Run) -> object:
    """df was called at points that make no cut: does each cut need more than the sign, or the
    value, of f' at its one new point?"""
    tried = probes(problem, run)
    return not np.isin(tried, [*np.ravel(run.trace), run.x]).all() and len(run.trace) > 3


def _search_hints(search: Search, *own: Hint) -> list[Hint]:
    ending = [make(search) for make in (other_point, no_abs, stops_early, stops_late)]
    rest = [wrong_end, ends_untested, wrong_last_cut, extra_points]
    return [reversed_ends(search), *result_hints(search), *own, *ending, *rest]


MIDPOINT = _search_hints(promises.MIDPOINT, wrong_part, uses_chords, off_centre)
CHORD = _search_hints(
    promises.CHORD, secant, wrong_part, stale_slope, uses_centres, off_chord, improved_chord
)


# Methods that follow a path: the step


def _first_move(problem: Problem, run: Run) -> float:
    """The first point tried besides x0. It is there even when no answer is."""
    points = run.distinct("f" if "f" in problem.args and len(run.distinct("f")) > 1 else "df")
    return points[points != problem.x0][0]


def _first_mu(problem: Problem) -> float:
    return 10 * problem.d2f(problem.x0) if "f" in problem.args else 0.0


def _first_step(problem: Problem) -> float:
    """The right way to that point: Newton's full step, or Marquardt's first trial."""
    return newton_steps(problem, problem.x0, _first_mu(problem))[0]


def _first_move_is(problem: Problem, run: Run, step: float) -> bool:
    x0, moved = problem.x0, _first_move(problem, run)
    resolved = abs(step) > 1000 * step_slack(x0, moved)  # all steps lost in rounding look alike
    return resolved and lands(x0, step, moved) and not lands(x0, _first_step(problem), moved)


@hint(*STEPS)
def ignores_d2f(_problem: Problem, run: Run) -> object:
    """Steps were made, but the d2f that was passed in was never called: where does the curvature
    come from?"""
    return len(run.distinct("df")) > 1 and not len(run.calls("d2f"))


@hint(*STEPS, band=Band.SLIP)
def wrong_sign(problem: Problem, run: Run) -> object:
    """The first point tried is at the right distance from x0, but uphill: is f'/f'' added in
    place of subtracted?"""
    return _first_move_is(problem, run, -_first_step(problem))


@hint(*STEPS)
def wrong_quotient(problem: Problem, run: Run) -> object:
    """The first step is not f' divided by the curvature: is the quotient upside down, or a
    product, or is the division missing?"""
    slope, curvature = problem.df(problem.x0), problem.d2f(problem.x0) + _first_mu(problem)
    steps = (curvature / slope, slope * curvature, slope)
    return any(_first_move_is(problem, run, -step) for step in steps)


@hint(*STEPS, band=Band.IDEA)
def frozen_curvature(problem: Problem, run: Run) -> object:
    """d2f was called at x0 alone: is the curvature taken afresh at every iterate?"""
    right_start = lands(problem.x0, _first_step(problem), _first_move(problem, run))
    is_once = run.distinct("d2f").tolist() == [problem.x0]
    return is_once and len(run.distinct("df")) > 4 and right_start


@hint(*STEPS, band=Band.OTHER)
def uses_factor(problem: Problem, run: Run) -> object:
    """The steps are Newton's times Newton-Raphson's t: is that method used under this name?"""
    return promises.NEWTON_RAPHSON.obeys(run) and not promises.NEWTON.obeys(run)


@hint(Aspect.METHOD, Aspect.RULE, band=Band.SLIP)
def shortened(problem: Problem, run: Run) -> object:
    """A step goes Newton's way, but not as far: this task asks for the whole of f'/f''."""
    path = promises.NEWTON.path(run)
    full = newton_steps(problem, path[:-1])
    shares = (np.diff(path) / full)[~lands(path[:-1], full, path[1:])]
    is_even = np.ptp(shares) < 1e-6 or np.allclose(np.log2(shares), np.log2(shares).round())
    return is_even and ((shares > 0) & (shares < 0.999)).all() and len(path) > 3


@hint(*STEPS, band=Band.OTHER)
def undamped(problem: Problem, run: Run) -> object:
    """The iterates are those of plain Newton: is the step multiplied by t, and is t's second
    slope taken at the full Newton point?"""
    is_long = len(promises.NEWTON.path(run)) > 2
    return promises.NEWTON.obeys(run) and is_long and not promises.NEWTON_RAPHSON.obeys(run)


@hint(*STEPS, band=Band.SLIP)
def wrong_factor(problem: Problem, run: Run) -> object:
    """The first step is Newton's times the wrong factor: is t made of the squares of f' at x and
    at z, with the one at x on top?"""
    (x0, x1), full = promises.NEWTON_RAPHSON.course(run)[:2], _first_step(problem)
    due = damping_factors(problem, x0)[0] * full
    return (
        was_called(run, "df", x0 + full, step_slack(x0, x0 + full))
        and abs((x1 - x0) / due - 1) > 1e-3
    )


@hint(*STEPS, band=Band.SLIP)
def frozen_factor(problem: Problem, run: Run) -> object:
    """The second step uses the t of the first: is t computed afresh at every iterate?"""
    path = promises.NEWTON_RAPHSON.course(run)[:3]
    t, full = damping_factors(problem, path[:2]), newton_steps(problem, path[:2])
    return lands(path[:2], t[0] * full, path[1:]).all() and abs(t[1] - t[0]) > 1e-6


# Marquardt's trials


def _last_right_trial(problem: Problem, run: Run) -> tuple[float, float, float]:
    """Where the trials first part from the rule: the iterate, the trial before, and the next."""
    x, mu, trials = problem.x0, _first_mu(problem), run.distinct("f")[:40]
    trials = trials[trials != x]
    for k, trial in enumerate(trials):
        if not lands(x, newton_steps(problem, x, mu)[0], trial):
            return x, trials[k - 1] if k else x, trial
        x, mu = (trial, mu / 2) if problem.f(trial) < problem.f(x) else (x, 2 * mu)
        assert not meets_stop(problem, x)
    raise AssertionError("every trial is right")


@hint(*STEPS, band=Band.OTHER)
def ignores_f(_problem: Problem, run: Run) -> object:
    """Steps were made, but f was never called: is a trial judged by whether it lowers f?"""
    return len(run.distinct("df")) > 1 and not len(run.calls("f"))


@hint(*STEPS, band=Band.SLIP)
def wrong_first_mu(problem: Problem, run: Run) -> object:
    """The first trial has the wrong length: is mu still 10 f''(x0) when it is made, and is it
    added to f''?"""
    x0, step, moved = problem.x0, _first_step(problem), _first_move(problem, run)
    return (moved - x0) / step > 0 and not lands(x0, step, moved)


@hint(*STEPS, band=Band.SLIP)
def keeps_uphill(problem: Problem, run: Run) -> object:
    """The run went on from a trial that had raised f: is each trial compared with f at the current
    iterate, and does x stay where it was when the trial fails?"""
    x, failed, following = _last_right_trial(problem, run)
    # The next trial may use the slope at the failed one, or still that at the iterate.
    mus = [problem.df(p) / (failed - following) - problem.d2f(p) for p in (x, failed)]
    doublings = np.log2(np.array(mus) / _first_mu(problem))
    return failed != x and (abs(doublings - doublings.round()) < 1e-6).any()


@hint(*STEPS, band=Band.SLIP)
def wrong_retry(problem: Problem, run: Run) -> object:
    """A trial failed, and the next one is wrong: is it made from the same x, with mu doubled?"""
    x, before, _ = _last_right_trial(problem, run)
    return before != x


@hint(*STEPS, band=Band.SLIP)
def wrong_mu_update(problem: Problem, run: Run) -> object:
    """A trial lowered f, and the next one is wrong: does that trial become x, and is mu halved
    and added to f'' there?"""
    x, before, _ = _last_right_trial(problem, run)
    return before == x != problem.x0


# The stop


@method_hint("textbook", band=Band.SLIP)
def stops_without_abs(method: Iteration, problem: Problem, run: Run) -> object:
    """The run stopped at the first iterate where f' is negative: is it the absolute value of f'
    that is compared with eps?"""
    slopes = values(problem.df, method.course(run))
    is_first = first(slopes < 0) == len(slopes) - 1 and run.x == method.course(run)[-1]
    return (
        is_first
        and slopes[-1] < -max(1e4 * problem.eps, 0.01)
        and len(slopes) > 1
        and method.obeys(run)
    )


@hint(Aspect.ANSWER, band=Band.DETAIL)
def small_curvature(problem: Problem, run: Run) -> object:
    """The function gave up where f'' is small but not 0: is it compared with a fixed threshold,
    although f may have any scale?"""
    at_once = all(set(calls) <= {problem.x0} for calls in run.transcript.calls.values())
    return run.refused and at_once and 0 < problem.d2f(problem.x0) < 1e-10


def _path_hints(method: Iteration, *own: Hint) -> list[Hint]:
    step = [ignores_d2f, wrong_sign, wrong_quotient, frozen_curvature]
    ending = [stops_without_abs(method), small_curvature, *stop_hints(method)]
    return [*result_hints(method), *step, *own, *ending]


NEWTON = _path_hints(promises.NEWTON, uses_factor, shortened)
NEWTON_RAPHSON = _path_hints(promises.NEWTON_RAPHSON, undamped, wrong_factor, frozen_factor)
MARQUARDT = _path_hints(
    promises.MARQUARDT,
    *(ignores_f, wrong_first_mu, keeps_uphill, wrong_retry, wrong_mu_update),
)

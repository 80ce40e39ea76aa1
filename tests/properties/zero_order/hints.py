"""Hints of the zero_order lab. A docstring here is the hint that is shown.

Most of them replay the run under a wrong rule, and speak only if that rule explains every step.
"""

from collections.abc import Callable

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Run,
    calls_nothing,
    hint,
    method_hint,
    norm,
    result_hints,
    stop_hints,
    was_called,
)

from . import promises, theory
from .theory import Base, Leaping, Probing, Rounds, is_swept, searches, swept

_STEPS = (Aspect.METHOD, Aspect.RULE)
_ENDING = (Aspect.ANSWER, Aspect.STOP)


def _wrong_path(method: Iteration, run: Run) -> np.ndarray:
    """The entries of a run that answers, and whose steps break the rule."""
    assert run.has_answer and not method.obeys(run) and len(method.path(run)) > 1
    return method.path(run)


def _right_course(method: Iteration, run: Run) -> np.ndarray:
    assert run.has_answer and method.obeys(run)
    return method.course(run)


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.RULE, band=Band.NOTHING)
def one_point(_problem: Problem, run: Run) -> object:
    """f is only ever called at one point: is it tried at the points that the method moves to?"""
    return len(run.distinct("f")) == 1 and not len(run.transcript.calls.get("search", ()))


def _around(method: Iteration, *own: Hint | Callable[[Iteration], Hint]) -> list[Hint]:
    """The shared hints too, but for the one that would give points to a run with no answer."""
    made = [each if isinstance(each, Hint) else each(method) for each in own]
    ending = [each for each in stop_hints(method) if each.name != "fails_after_stop"]
    return [one_point, *result_hints(method), *made, *ending]


# coordinate_descent


def _sweeps_are(run: Run, sweep: Callable[[np.ndarray], np.ndarray]) -> bool:
    path = _wrong_path(promises.COORDINATE_DESCENT, run)[:5]
    return all(is_swept(x, found, sweep(x)) for x, found in zip(path, path[1:]))


def _axis_moves(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray]:
    """Each move along an axis in the first sweeps, and the one that was due from there."""
    path, axes = _wrong_path(promises.COORDINATE_DESCENT, run)[:8], np.eye(len(problem.x0))
    due = [
        swept(problem, np.concatenate([new[:i], x[i:]]), axes[i : i + 1])[i] - x[i]
        for x, new in zip(path, path[1:])
        for i in range(len(x))
    ]
    found = np.diff(path, axis=0).ravel()
    assert found.any() and not np.allclose(found, due, 1e-3, 1e-3)
    return found, np.array(due)


@hint(*_STEPS, band=Band.IDEA)
def one_origin(problem: Problem, run: Run) -> object:
    """Every search of a sweep starts from the same point: does each start where the last ended?"""
    axes = np.eye(len(problem.x0))
    return _sweeps_are(run, lambda x: np.diag([swept(problem, x, d[None]) for d in axes]))


@hint(*_STEPS, band=Band.DETAIL)
def axes_reversed(problem: Problem, run: Run) -> object:
    """The sweeps go from the last axis to the first: is the order 0, 1, ..., n - 1?"""
    return _sweeps_are(run, lambda x: swept(problem, x, np.eye(len(x))[::-1]))


@hint(*_STEPS, band=Band.SLIP)
def forwards_only(problem: Problem, run: Run) -> object:
    """No coordinate ever decreases: is a negative t from the search taken as it is?"""
    found, due = _axis_moves(problem, run)
    return any(np.allclose(found, each, 1e-3, 1e-3) for each in (due.clip(0), abs(due)))


@hint(*_STEPS, band=Band.SLIP)
def confined(problem: Problem, run: Run) -> object:
    """Short moves are right, and long ones are cut off: can t be any number on the whole line?"""
    found, due = _axis_moves(problem, run)
    is_right = np.isclose(found, due, 1e-3, 1e-3)
    is_cut = np.allclose(found, due.clip(found.min(), found.max()), 1e-3, 1e-3)
    return is_cut and (abs(found[is_right]) > 0.01).any()


@hint(*_STEPS, band=Band.SLIP)
def scaled_moves(problem: Problem, run: Run) -> object:
    """Every move is the same multiple of the one due: does x go to x + t d, with the t and the d
    of the search?"""
    found, due = _axis_moves(problem, run)
    return np.allclose(found, due * (found @ due) / (due @ due), 1e-4, 1e-6)


@method_hint(*_STEPS, band=Band.SLIP)
def search_ignored(method: Iteration, problem: Problem, run: Run) -> object:
    """search is never called: is every lowest point found by the search that was passed in?"""
    assert run.has_answer and not len(run.calls("search"))
    x, found = method.course(run)[:2]
    due = swept(problem, x, np.eye(len(x)))
    if method is promises.POWELL:
        due = swept(problem, due, np.array([due - x]))
    return method.obeys(run) or is_swept(x, found, due, 100)


@hint(*_ENDING, band=Band.DETAIL)
def long_last_sweep(problem: Problem, run: Run) -> object:
    """The sweeps are right, but the last one moved x by more than eps: is it the Euclidean length
    of the whole sweep that is compared, and with eps itself?"""
    sizes = theory.moves(problem, _right_course(promises.COORDINATE_DESCENT, run))
    return problem.eps < sizes.min() <= 100 * problem.eps


@hint(Aspect.COST)
def extra_values(_problem: Problem, run: Run) -> object:
    """f is called more than once between two searches: the search finds the lowest point, so is
    any value of f needed outside it?"""
    return searches(run).outside > len(run.calls("search")) + 2 > 2


COORDINATE_DESCENT = _around(
    promises.COORDINATE_DESCENT,
    *(one_origin, axes_reversed, forwards_only, confined, scaled_moves),
    *(search_ignored, long_last_sweep, extra_values),
)

# powell


def _rounds_are(run: Run, *rules: Rounds) -> bool:
    path = _wrong_path(promises.POWELL, run)
    return len(path) > 2 and any(not theory.wrong_round(run.problem, path, r) for r in rules)


@hint(*_STEPS, band=Band.SLIP)
def axes_forgotten(_problem: Problem, run: Run) -> object:
    """The first rounds are right, but the directions do not return to the axes when due: are they
    reset before rounds 0, n, 2n, ...?"""
    return _rounds_are(run, Rounds(delay=10**6), Rounds(delay=1), Rounds(delay=-1))


@hint(*_STEPS, band=Band.IDEA)
def directions_kept(_problem: Problem, run: Run) -> object:
    """Every round searches along the axes: does the displacement join the directions?"""
    return _rounds_are(run, Rounds(lambda old, _: [*old]))


@hint(*_STEPS, band=Band.SLIP)
def wrong_place(_problem: Problem, run: Run) -> object:
    """The displacement takes the place of another direction: is the first one dropped, and the
    displacement put last?"""
    renewals = (lambda old, new: [*old[:-1], new], lambda old, new: [new, *old[1:]])
    return _rounds_are(run, *(Rounds(r, delay=d) for r in renewals for d in (0, 10**6)))


@hint(*_STEPS, band=Band.SLIP)
def round_unclosed(_problem: Problem, run: Run) -> object:
    """A round ends after its n searches: is there one more, along their displacement?"""
    return _rounds_are(run, Rounds(closes=False))


@hint(*_STEPS, band=Band.OTHER)
def only_sweeps(_problem: Problem, run: Run) -> object:
    """Every step is a sweep of the axes, as in coordinate descent: is there a search along the
    displacement, which then joins the directions?"""
    return _rounds_are(run, Rounds(lambda old, _: [*old], closes=False))


@hint(*_STEPS, band=Band.SLIP)
def start_overwritten(problem: Problem, run: Run) -> object:
    """The displacement is zero although x moved: is the start of the round kept as a copy, before
    x is changed in place?"""
    x, ends = problem.x0, searches(run).ends
    end = ends[len(x) - 1]
    is_stuck = len(_wrong_path(promises.POWELL, run)) and (ends[len(x)] == end).all()
    return is_stuck and norm(end - x) > 0.01 and is_swept(x, end, swept(problem, x, np.eye(len(x))))


@hint(*_ENDING, band=Band.DETAIL)
def any_short_round(problem: Problem, run: Run) -> object:
    """The run ends after a short round that did not start from the axes. Its directions may have
    collapsed: is the stop tested only in rounds 0, n, 2n, ...?"""
    path, sizes = _right_course(promises.POWELL, run), promises.POWELL.course_sizes(run)
    return np.isinf(sizes[-1]) and norm(path[-1] - path[-2]) < problem.eps < sizes.min()


@hint(band=Band.DETAIL)
def zero_displacement(problem: Problem, run: Run) -> object:
    """The minimizer was reached, and then f was called at nan: is a displacement of zero divided by
    its length?"""
    ends = searches(run).ends
    is_there = len(ends) >= len(problem.x0) and norm(ends[-1] - problem.minimizer) < 1e-6
    return is_there and np.isnan(run.calls("f")).any()


POWELL = _around(
    promises.POWELL,
    *(directions_kept, axes_forgotten, wrong_place, round_unclosed, start_overwritten),
    *(only_sweeps, search_ignored, any_short_round, zero_displacement, extra_values),
)

# explore, alone or written into hooke_jeeves


def _probes_are(run: Run, *rules: Probing) -> bool:
    problem = run.problem
    if "x0" in problem.args:
        return _leaps_are(run, *(Leaping(probing=rule) for rule in rules))
    right, *wrong = (
        theory.explored(problem.f, problem.x, problem.step, rule) for rule in (Probing(), *rules)
    )
    assert len(run.distinct("f")) > 1 and (run.x != right).any()
    return any((run.x == y).all() for y in wrong)


def _tried_signs(problem: Problem, run: Run) -> tuple[set[float], np.ndarray]:
    """The signs of all the trials, and for each axis whether there was one."""
    shifts = np.sign(run.calls("f") - problem.get("x", problem.get("x0")))
    return set(shifts.flat) - {0}, shifts.any(axis=0)


@hint(*_STEPS, Aspect.ANSWER, Aspect.EDGE, band=Band.SLIP)
def one_sign(problem: Problem, run: Run) -> object:
    """Only one sign is ever tried: when +step does not help, is -step tried from the same point?"""
    is_one = "x0" in problem.args or len(_tried_signs(problem, run)[0]) == 1
    return is_one and _probes_are(run, Probing(signs=(1,)), Probing(signs=(-1,)))


@hint(*_STEPS, Aspect.ANSWER, Aspect.EDGE, band=Band.SLIP)
def first_axis_only(problem: Problem, run: Run) -> object:
    """The exploration ends at the first axis that helps: does it go on through all the others?"""
    is_cut = "x0" in problem.args or not _tried_signs(problem, run)[1].all()
    return is_cut and _probes_are(run, Probing(goes_on=False))


@hint(*_STEPS, Aspect.ANSWER, Aspect.EDGE, band=Band.IDEA)
def trials_from_start(problem: Problem, run: Run) -> object:
    """Every trial starts from x itself: does each start from the point reached so far?"""
    if "x" in problem.args:
        changed = (run.calls("f") != problem.x).sum(axis=1)
        assert (changed > 1).sum() <= 1 and _tried_signs(problem, run)[1].all()
    return _probes_are(run, Probing(chains=False, updates=False))


@hint(*_STEPS, Aspect.ANSWER, Aspect.EDGE, band=Band.SLIP)
def stale_value(problem: Problem, run: Run) -> object:
    """Trials are compared with f at the start: after a move, is the value to beat updated?"""
    assert "x0" in problem.args or was_called(run, "f", [run.x])[0]
    return _probes_are(run, Probing(updates=False), Probing((-1, 1), updates=False))


@hint(Aspect.EDGE, band=Band.DETAIL)
def moves_on_tie(_problem: Problem, run: Run) -> object:
    """y moved where f stays the same: is the comparison strict?"""
    return _probes_are(run, Probing(is_strict=False), Probing((-1, 1), is_strict=False))


@hint(*_STEPS, Aspect.ANSWER, Aspect.EDGE)
def climbs(problem: Problem, run: Run) -> object:
    """y is what exploring finds on -f: is a trial kept when f is lower there, not higher?"""
    highest = theory.explored(lambda x: -problem.f(x), problem.x, problem.step, Probing())
    return (run.x == highest).all() and (run.x != problem.x).all()


@hint(band=Band.SLIP)
def with_value(problem: Problem, run: Run) -> object:
    """The point comes back in a pair with its value: is y returned alone?"""
    y, value = run.transcript.value
    return not run.has_answer and value == problem.f(np.array(y)) and (y != problem.x).any()


@hint(Aspect.COST, band=Band.DETAIL)
def recomputed(_problem: Problem, run: Run) -> object:
    """f is called again at points where it is known: is each value kept for later comparisons?"""
    return run.has_answer and len(run.calls("f")) > len(run.distinct("f")) + 1


_PROBING = (first_axis_only, one_sign, trials_from_start, stale_value)
EXPLORE = [calls_nothing, one_point, with_value, moves_on_tie, climbs, *_PROBING, recomputed]

# hooke_jeeves


def _leaps_are(run: Run, *rules: Leaping) -> bool:
    path = _wrong_path(promises.HOOKE_JEEVES, run)
    bases = (theory.last_base(run.problem, path, rule) for rule in rules)
    return len(path) > 3 and any(isinstance(base, Base) for base in bases)


def _goes_by_axes(run: Run) -> bool:
    """Whether every move was made one axis at a time, to judge by the first."""
    path = promises.HOOKE_JEEVES.course(run)
    return bool(was_called(run, "f", np.column_stack([path[1:, 0], path[:-1, 1:]])).all())


@hint(*_STEPS, band=Band.OTHER)
def no_pattern(_problem: Problem, run: Run) -> object:
    """Every exploration starts from the base, which makes this a compass search: after a move from
    p to x, does the next one start from 2x - p?"""
    return _leaps_are(run, Leaping(reach=0)) and _goes_by_axes(run)


@hint(*_STEPS, band=Band.SLIP)
def single_pattern(_problem: Problem, run: Run) -> object:
    """A pattern move that succeeds is followed by exploring from the base: is every move, of either
    kind, followed by a pattern move?"""
    return _leaps_are(run, Leaping(repeats=False))


@hint(*_STEPS, band=Band.SLIP)
def bare_pattern(_problem: Problem, run: Run) -> object:
    """The pattern point is judged as it stands: is there an exploration around it first?"""
    return _leaps_are(run, Leaping(explores=False), Leaping(explores=False, repeats=False))


@hint(*_STEPS, band=Band.SLIP)
def against_pattern(_problem: Problem, run: Run) -> object:
    """A result is kept when it beats the pattern point: is it compared with f at the base?"""
    return _leaps_are(run, Leaping(beats_base=False))


@hint(*_STEPS, band=Band.SLIP)
def other_factor(_problem: Problem, run: Run) -> object:
    """The moves follow the method with another factor: is the pattern point 2x - p, and is a step
    that fails halved?"""
    return _leaps_are(run, Leaping(reach=2), *(Leaping(divisor=d) for d in (3, 4, 10)))


@hint(*_ENDING, band=Band.SLIP)
def never_halved(problem: Problem, run: Run) -> object:
    """The run ends with the step that it began with: when exploring fails, is the step halved?"""
    step = theory.finest_step(run, _right_course(promises.HOOKE_JEEVES, run)[-1])
    return step == problem.step > 20 * problem.eps


@hint(*_ENDING, band=Band.DETAIL)
def last_step(problem: Problem, run: Run) -> object:
    """The moves are right, but the step at the end is not: does the run stop at the first failure
    with step <= eps?"""
    step = theory.finest_step(run, _right_course(promises.HOOKE_JEEVES, run)[-1])
    return step <= problem.eps / 2 or 2 * problem.eps < step < problem.step / 2


@hint(*_ENDING, band=Band.DETAIL)
def base_unexplored(problem: Problem, run: Run) -> object:
    """The run ends before it has explored around its last base: after a pattern move fails, does it
    explore from x before it may stop?"""
    x = _right_course(promises.HOOKE_JEEVES, run)[-1]
    step = theory.finest_step(run, x)
    around = x + step * np.concatenate([np.eye(len(x)), -np.eye(len(x))])
    return step <= 4 * problem.eps and not was_called(run, "f", around).all()


HOOKE_JEEVES = _around(
    promises.HOOKE_JEEVES,
    *(no_pattern, single_pattern, bare_pattern, against_pattern, other_factor, *_PROBING),
    *(never_halved, last_step, base_unexplored, recomputed),
)

# nelder_mead


def _crawl_is(run: Run, **faults: object) -> bool:
    simplices = _wrong_path(promises.NELDER_MEAD, run)[:40]
    assert theory.wrong_crawl(run.problem, simplices)
    return len(simplices) > 3 and not theory.wrong_crawl(run.problem, simplices, **faults)


@hint(*_STEPS, band=Band.SLIP)
def wrong_centre(_problem: Problem, run: Run) -> object:
    """The trial points lie around another centre: is z the mean of the n vertices other than w?"""
    return _crawl_is(run, weights=(1, 1)) or _crawl_is(run, weights=(0, 1))


@hint(*_STEPS, band=Band.SLIP)
def wrong_bar(_problem: Problem, run: Run) -> object:
    """R is measured against another vertex: is it kept just when it beats the second worst?"""
    return any(_crawl_is(run, bar=bar) for bar in (-1, 0, 1))


@hint(*_STEPS, band=Band.SLIP)
def never_expands(_problem: Problem, run: Run) -> object:
    """The simplex never grows: when R beats the best vertex, is P(2) tried, and kept if lower?"""
    return _crawl_is(run, expands=False)


@hint(*_STEPS, band=Band.SLIP)
def contraction_untested(_problem: Problem, run: Run) -> object:
    """A contraction is kept although it does not beat w: does the simplex shrink then?"""
    return _crawl_is(run, tests=False)


@hint(*_STEPS, band=Band.SLIP)
def stale_after_shrink(problem: Problem, run: Run) -> object:
    """The steps go wrong after a shrink, and f was not called at the vertices that it moved: are
    their values computed again?"""
    simplices = _wrong_path(promises.NELDER_MEAD, run)
    miss = theory.wrong_crawl(problem, simplices)
    shrunk = simplices[1:][theory.shrinks(simplices)][0]
    is_after = theory.shrinks(simplices[: miss.step if miss else None]).any()
    return is_after and not was_called(run, "f", shrunk, theory.vertex_blur(shrunk)).all()


@hint(*_STEPS)
def other_trial(problem: Problem, run: Run) -> object:
    """The first wrong step puts w on the right line, but at none of the four trial points: is t
    one of 1, 2, 1/2 and -1/2?"""
    simplices = _wrong_path(promises.NELDER_MEAD, run)
    assert (miss := theory.wrong_crawl(problem, simplices))
    old, new = simplices[miss.step - 1 : miss.step + 1]
    [vertex] = [x for x in new if norm(old - x).min() > 1e-9]
    point = theory.trial_line(old, theory.Crawling())
    away = point(1) - point(0)
    t = (vertex - point(0)) @ away / (away @ away)
    return norm(point(t) - vertex) < 1e-9 and not np.isclose(t, (1, 2, 0.5, -0.5)).any()


@hint(*_STEPS)
def needless_shrink(problem: Problem, run: Run) -> object:
    """The simplex shrinks where a trial point would do: does it shrink only after the contraction
    has been tried, and has failed?"""
    simplices = _wrong_path(promises.NELDER_MEAD, run)
    assert (miss := theory.wrong_crawl(problem, simplices)) and "shrinks" not in miss.why
    old, new = simplices[miss.step - 1 : miss.step + 1]
    return np.allclose(new, theory.ranked(problem.f, (old + old[0]) / 2), 0, 1e-9)


@hint(*_STEPS)
def wrong_shrink(problem: Problem, run: Run) -> object:
    """The first wrong step is a shrink: does every vertex move halfway to the best one?"""
    simplices = _wrong_path(promises.NELDER_MEAD, run)
    miss = theory.wrong_crawl(problem, simplices)
    return miss and "shrinks" in miss.why and theory.shrinks(simplices)[miss.step - 1]


@hint(*_ENDING, Aspect.RULE, Aspect.EDGE, band=Band.DETAIL)
def not_best_vertex(problem: Problem, run: Run) -> object:
    """x lies in the last simplex, but is not its best vertex: are the vertices ranked again after
    the last step, and is the lowest returned?"""
    last = _right_course(promises.NELDER_MEAD, run)[-1]
    return 1e-9 < norm(run.x - last[0]) <= norm(last - last[0]).max() <= 2 * problem.eps


@hint(*_ENDING, Aspect.RULE, band=Band.DETAIL)
def stops_early(problem: Problem, run: Run) -> object:
    """The steps are right, but the last simplex is too wide: is the Euclidean distance of every
    vertex from the best one compared with eps itself?"""
    sizes = theory.radii(problem, _right_course(promises.NELDER_MEAD, run))
    return problem.eps < sizes[-1] <= 30 * problem.eps and len(sizes) > 5


NELDER_MEAD = _around(
    promises.NELDER_MEAD,
    *(wrong_centre, wrong_bar, never_expands, contraction_untested, stale_after_shrink),
    *(other_trial, needless_shrink, wrong_shrink, not_best_vertex, stops_early, recomputed),
)

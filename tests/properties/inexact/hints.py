"""Hints of the inexact lab. A docstring here is the hint that is shown."""

from collections import Counter
from dataclasses import replace

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    Outcome,
    PathSteps,
    Problem,
    Run,
    along_gradient,
    bfgs_directions,
    frozen_hessian,
    gradient_hints,
    hint,
    method_hint,
    norm,
    off_direction,
    path_steps,
    result_hints,
    search_hints,
    stop_hints,
    values,
)

from . import promises, theory
from .theory import BETAS, first_astray, lands, multiples, wolfe_margins

_STEPS = (Aspect.METHOD, Aspect.RULE)


def _wrong_walk(method: Iteration, run: Run) -> PathSteps:
    """The path of a run whose steps break the rule."""
    assert not method.obeys(run) and len(method.path(run)) > 1
    return path_steps(run.problem, method.path(run))


def _follows(walk: PathSteps, directions: np.ndarray) -> bool:
    """Whether all the steps, which are too many for chance, go along these directions."""
    return len(directions) == len(walk.steps) > 1 and first_astray(walk, directions) is None


# Armijo's test


def _obeys_with(method: Iteration, run: Run, c: float) -> bool:
    """Whether another c explains every step. A stale f(x) can mimic that, but not from step 0."""
    other = replace(run.problem, options={**run.problem.options, "c": c})
    method.steps(other, run, _wrong_walk(method, run).points)
    return "c" in run.problem.options and method.wrong_step(run) == 0


@method_hint(*_STEPS, band=Band.SLIP)
def any_fall(method: Iteration, _problem: Problem, run: Run) -> object:
    """Each step is the first that lowers f at all: does the test ask for a fall of c t abs(g.d),
    with the c that was passed in?"""
    return _obeys_with(method, run, 1e-9)


@method_hint(*_STEPS, band=Band.SLIP)
def allows_rise(method: Iteration, problem: Problem, run: Run) -> object:
    """The test lets f rise by as much as it should fall: g.d is negative, so is c t g.d added?"""
    rises = np.diff(values(problem.f, method.path(run))) > 0
    return rises.any() and _obeys_with(method, run, -problem.c)


@method_hint(*_STEPS, band=Band.SLIP)
def stale_value(method: Iteration, problem: Problem, run: Run) -> object:
    """f rises again and again, though never to f(x0): is f(x) renewed at each iterate?"""
    walk = _wrong_walk(method, run)
    heights = values(problem.f, walk.points)
    rises = (np.diff(heights) > 0) & (norm(walk.steps) > 1e-6)
    return (
        problem.get("c")
        and rises.sum() > 2
        and (heights[1:] < heights[0]).all()
        and (len(run.calls("f")) > len(heights))
    )


@method_hint(*_STEPS)
def other_trials(method: Iteration, problem: Problem, run: Run) -> object:
    """The first trials go the right way, but have other lengths: is the first t the one that the
    stub names, and each next one half of it?"""
    d = (
        _newton_at_start(problem)
        if problem.get("hess")
        else -problem.step * problem.grad(problem.x0)
    )
    moves = run.distinct("f") - problem.x0
    moves = moves[moves.any(axis=1)][:2]
    t = multiples(moves[off_direction(moves, d) < 1e-6], d)
    return method.wrong_step(run) == 0 and not np.allclose(t, [1, 0.5][: len(t)])


@hint(*_STEPS, Aspect.ANSWER)
def endless_halving(_problem: Problem, run: Run) -> object:
    """The step was halved until it vanished, and no trial passed: does d lead downhill, and does
    the fall that is asked for, c t abs(g.d), shrink with t?"""
    trials = run.distinct("f")[-30:]
    moves = norm(np.diff(trials, axis=0))
    return (
        not run.has_answer and len(trials) == 30 and moves[-1] < 1e-7 * moves[0] < 100 * moves[-1]
    )


@method_hint(Aspect.COST, band=Band.DETAIL)
def extra_gradients(method: Iteration, _problem: Problem, run: Run) -> object:
    """grad is called at points that are no iterates: is it needed anywhere but on the path?"""
    return method.obeys(run) and len(run.distinct("grad")) > len(run.trace) == len(
        method.course(run)
    )


@hint(Aspect.COST, band=Band.DETAIL)
def value_recomputed(_problem: Problem, run: Run) -> object:
    """f is called again and again at one point: is f(x) computed once, before the halving?"""
    return run.has_answer and max(Counter(map(bytes, run.calls("f"))).values()) > 2


@hint(*_STEPS, band=Band.SLIP)
def unit_gradient(problem: Problem, run: Run) -> object:
    """The length of a step does not depend on the gradient's: is d scaled to length 1?"""
    walk = _wrong_walk(promises.GRADIENT_DESCENT, run)
    halvings = np.log2(problem.step / norm(walk.steps[:4]))
    return (
        np.allclose(halvings, halvings.round())
        and off_direction(walk.steps[0], -walk.gradients[0]) < 1e-6
    )


@hint(*_STEPS, band=Band.IDEA)
def never_halves(problem: Problem, run: Run) -> object:
    """c is given, but f is never called: is the step put to Armijo's test?"""
    wrong = _wrong_walk(promises.GRADIENT_DESCENT, run)
    is_fixed = lands(problem.x0, wrong.steps[0], -problem.step * wrong.gradients[0])
    return problem.c and is_fixed and not len(run.calls("f"))


@hint(band=Band.SLIP)
def first_gradient(problem: Problem, run: Run) -> object:
    """The run gave up with grad called at x0 alone: is it taken afresh after each step?"""
    trials = run.calls("f")[norm(run.calls("f") - problem.x0) > 1e-6]
    has_moved = not problem.get("c") or len(set(map(bytes, trials))) < len(trials)
    return run.refused and len(run.distinct("grad")) == 1 and has_moved


# newton_descent


def _newton_at_start(problem: Problem) -> np.ndarray:
    return -np.linalg.solve(problem.hess(problem.x0), problem.grad(problem.x0))


def _tries_first(problem: Problem, run: Run, d: np.ndarray) -> object:
    """Whether the first point after x0 that f or grad was called at is x0 + d."""
    moves = np.concatenate([run.calls("f"), run.calls("grad")]) - problem.x0
    return lands(problem.x0, moves[moves.any(axis=1)][0], d)


@hint(Aspect.METHOD, band=Band.OTHER)
def full_steps(problem: Problem, run: Run) -> object:
    """This is plain Newton's method, as f is never called: is the step put to Armijo's test?"""
    return not len(run.calls("f")) and _tries_first(problem, run, _newton_at_start(problem))


@hint(*_STEPS, band=Band.SLIP)
def newton_reversed(problem: Problem, run: Run) -> object:
    """The first trial is Newton's step backwards: does d solve H d = -g, with the minus sign?"""
    return _tries_first(problem, run, -_newton_at_start(problem))


@hint(Aspect.METHOD, band=Band.SLIP)
def carried_step(problem: Problem, run: Run) -> object:
    """A halved step stays halved at the next iterate: does each search start from t = 1?"""
    walk = _wrong_walk(promises.NEWTON_DESCENT, run)
    k = promises.NEWTON_DESCENT.wrong_step(run)
    assert k
    d = theory.newton_directions(problem, walk.points)
    t = multiples(walk.steps[k - 1], d[k - 1])
    return t < 0.6 and lands(walk.points[k], walk.steps[k], t * d[k])


@hint("indefinite_hessian")
def newton_uphill(problem: Problem, run: Run) -> object:
    """Newton's direction is tried where it leads uphill: is it kept only if every eigenvalue of
    the Hessian is positive?"""
    d = _newton_at_start(problem)
    return problem.grad(problem.x0) @ d > 0 and _tries_first(problem, run, d)


@hint("singular_hessian")
def solves_singular(_problem: Problem, run: Run) -> object:
    """A singular Hessian ended the run: is it tested before the system is solved, and does an
    eigenvalue of 0 fail that test?"""
    return "Singular matrix" in run.transcript.trouble


# wolfe


@hint(Aspect.METHOD)
def one_test(_problem: Problem, run: Run) -> object:
    """Only one of the two conditions is ever tested: Armijo's rules out long steps, and the one on
    the slope short ones. Are both there?"""
    return run.has_answer and run.calls("phi").any() != run.calls("dphi").any()


@hint("unit_step", band=Band.OTHER)
def exact_minimum(problem: Problem, run: Run) -> object:
    """The search goes on to the minimizer of phi: does it stop at the first step that passes?"""
    calls = max(len(run.distinct(name)) for name in ("phi", "dphi"))
    return calls > 10 and abs(problem.dphi(run.x)) < 1e-3 * abs(problem.dphi(0))


@hint("unit_step")
def one_not_tried(_problem: Problem, run: Run) -> object:
    """The step 1 is never tried: is it the first trial?"""
    return run.has_answer and 1 not in run.calls("phi")


@hint(Aspect.ANSWER, band=Band.IDEA)
def never_grows(problem: Problem, run: Run) -> object:
    """The step 1 is too short here, but no longer one is tried: does t grow while phi still falls
    steeply?"""
    trials, is_steep = run.calls("phi"), problem.dphi(1) < 0.9 * problem.dphi(0)
    assert run.transcript.outcome is not Outcome.RAISED
    return trials.max() == 1 and wolfe_margins(problem, 1)[0] > 0 and is_steep


@hint(Aspect.ANSWER)
def steep_slope(problem: Problem, run: Run) -> object:
    """A step on too steep a slope was tested and kept: is abs(dphi(t)), rising or falling, held to
    c2 abs(dphi(0)), with the c2 that was passed in?"""
    fall, flatness = wolfe_margins(problem, run.x)
    return run.calls("dphi")[-1] == run.x and fall > 0 > flatness


@hint(Aspect.ANSWER)
def small_fall(problem: Problem, run: Run) -> object:
    """A step that lowers phi too little was tested and kept: is the bound phi(0) + c1 t dphi(0),
    with the c1 that was passed in?"""
    fall, flatness = wolfe_margins(problem, run.x)
    return run.calls("phi")[-1] == run.x and flatness > 0 > fall


@hint(Aspect.ANSWER)
def lost_bracket(problem: Problem, run: Run) -> object:
    """The trials close in on a step that does not pass: does each cut keep a step that is too short
    at one end, and one that is too long at the other?"""
    trials = run.calls("phi")
    is_stuck = np.ptp(trials[-3:]) < 1e-6 * abs(trials[trials != 0][0])
    return len(trials) > 20 and is_stuck and min(wolfe_margins(problem, trials[-1])) <= 0


@hint(Aspect.ANSWER)
def untested_step(_problem: Problem, run: Run) -> object:
    """The step that is returned was never tested: does the search go on until one passes?"""
    return run.x not in run.calls("phi") and run.calls("phi").any()


@hint(Aspect.ANSWER)
def few_trials(_problem: Problem, run: Run) -> object:
    """The search gave up early, and a step of 1e-4 takes some 20 trials: is there room for 50?"""
    return run.refused and 5 < len(run.distinct("phi")) < 30


@hint("uphill")
def no_descent(_problem: Problem, run: Run) -> object:
    """No step can pass unless dphi(0) < 0: is that tested first, and ArithmeticError raised?"""
    return not run.refused


# Conjugate directions


@method_hint(Aspect.METHOD, band=Band.OTHER)
def steepest_descent(method: Iteration, problem: Problem, run: Run) -> object:
    """Every step goes along -g, as in steepest descent: what does d take from the steps before?"""
    walk = _wrong_walk(method, run)
    is_exact = problem.get("share") == 1  # which can make the terms of a wrong d vanish
    return not is_exact and _follows(walk, -walk.gradients[:-1])


@method_hint(Aspect.METHOD, band=Band.OTHER)
def full_bfgs(method: Iteration, problem: Problem, run: Run) -> object:
    """These are the steps of BFGS, whose matrix remembers every pair: this method keeps less."""
    walk = _wrong_walk(method, run)
    return any(
        _follows(walk, np.array([d for d, _ in bfgs_directions(walk, restart)]))
        for restart in {None, problem.get("restart")}
    )


@method_hint(Aspect.METHOD, band=Band.SLIP)
def wrong_ratio(method: Iteration, _problem: Problem, run: Run) -> object:
    """The second direction has a beta made of the right two norms in the wrong way: is it the new
    squared norm over the old one, and is beta * d added?"""
    walk = _wrong_walk(method, run)
    (old, new), ratio = walk.gradients[:2], (walk.slopes[1] / walk.slopes[0]) ** 2
    slips = (ratio**0.5, 1 / ratio, -ratio, ratio**2)
    return any(first_astray(walk, np.array([-old, -new - beta * old])) is None for beta in slips)


@hint(Aspect.METHOD, band=Band.SLIP)
def residual_is_b(problem: Problem, run: Run) -> object:
    """The first direction is b, as if x0 were 0: is it the residual b - A x0?"""
    directions = [d for d in run.calls("multiply")[:2] if d.any() and (d != problem.x0).any()]
    return problem.x0.any() and np.array_equal(abs(directions[0]), abs(problem.b))


@hint(Aspect.ANSWER, Aspect.TRACE, band=Band.SLIP)
def x_left_behind(problem: Problem, run: Run) -> object:
    """The products follow the method to the end, but x is not where they lead: does x move by
    t * d, with the t and the d that update the residual?"""
    method = promises.CONJUGATE_GRADIENT
    is_done = method.obeys(run) and method.may_stop(problem, method.course_sizes(run)).any()
    return (
        is_done
        and not (method.course(run)[:-1] == run.x).all(axis=1).any()
        and (norm(problem.grad(run.x)) > 2 * problem.eps)
    )


@hint(Aspect.COST, band=Band.DETAIL)
def second_product(_problem: Problem, run: Run) -> object:
    """Each step makes two products or more: is A d computed once, and the residual updated with it,
    as r - t * A d?"""
    method = promises.CONJUGATE_GRADIENT
    is_double = len(run.calls("multiply")) >= 2 * len(method.course(run)) - 2
    return run.has_answer and method.obeys(run) and is_double


@hint("negative_curvature")
def curvature_unnoticed(_problem: Problem, run: Run) -> object:
    """The run went on along a line with no lowest point: is d @ A @ d tested before the step?"""
    return "raise" not in run.transcript.trouble


def _is_conjugate(walk: PathSteps, fresh: np.ndarray, turns: bool = True) -> bool:
    return any(_follows(walk, theory.cg_directions(walk, b, fresh, turns)) for b in BETAS.values())


@hint(*_STEPS, band=Band.SLIP)
def keeps_uphill(problem: Problem, run: Run) -> object:
    """A direction with g.d >= 0 was searched along: is it replaced by -g?"""
    walk = _wrong_walk(promises.NONLINEAR_CG, run)
    k, fresh = promises.NONLINEAR_CG.wrong_step(run), theory.restarts(problem, walk)
    assert k
    return _is_conjugate(path_steps(problem, walk.points[: k + 2]), fresh[: k + 1], turns=False)


@hint(*_STEPS, band=Band.SLIP)
def wrong_restarts(_problem: Problem, run: Run) -> object:
    """beta is right, but d goes back to -g at the wrong steps: are they 0, restart, 2 restart, ...,
    and otherwise only those with g.d >= 0?"""
    walk = _wrong_walk(promises.NONLINEAR_CG, run)
    fresh = off_direction(walk.steps, -walk.gradients[:-1]) < 1e-7
    return not fresh.all() and _is_conjugate(walk, fresh)


@method_hint("given_search")
def unit_steps(method: Iteration, problem: Problem, run: Run) -> object:
    """The first step is 1, though the search returned another: is its result used as it is?"""
    walk = path_steps(problem, method.path(run))
    return method.obeys(run) and lands(problem.x0, walk.steps[0], -walk.gradients[0])


@method_hint("own_search")
def other_c2(method: Iteration, problem: Problem, run: Run) -> object:
    """The directions are right, but the steps are not those of wolfe with this method's c2: is it
    passed by name, as c2=0.1 in nonlinear_cg and c2=0.9 in lbfgs?"""
    method.keeps_option(problem, run)
    return len(run.distinct("grad")) > 1 and run.calls("f").size


@hint("own_search")
def slope_is_vector(_problem: Problem, run: Run) -> object:
    """A vector stands where a number is due: is dphi(t) the product grad(x + t * d) @ d?"""
    return "truth value of an array" in run.transcript.trouble


# lbfgs


@hint(Aspect.METHOD, band=Band.OTHER)
def conjugate_gradients(problem: Problem, run: Run) -> object:
    """These are the steps of nonlinear conjugate gradients: where are the pairs (s, y)?"""
    walk = _wrong_walk(promises.LBFGS, run)
    is_steepest = _follows(walk, -walk.gradients[:-1])
    return not is_steepest and _is_conjugate(walk, theory.restarts(problem, walk))


def _has_pairs(walk: PathSteps, slots: list[np.ndarray]) -> bool:
    gammas = theory.gammas(walk).values()
    return any(_follows(walk, theory.two_loop(walk, slots, gamma)) for gamma in gammas)


@hint(Aspect.METHOD, band=Band.SLIP)
def wrong_memory(problem: Problem, run: Run) -> object:
    """The directions are right for another number of pairs: are exactly `memory` of them kept?"""
    walk = _wrong_walk(promises.LBFGS, run)
    counts = {problem.pairs - 1, problem.pairs + 1, 1, 5, len(walk.steps)} - {0}
    return any(_has_pairs(walk, theory.latest(walk, count)) for count in counts)


@hint(Aspect.METHOD, band=Band.SLIP)
def wrong_gamma(problem: Problem, run: Run) -> object:
    """The directions are right for another gamma: is it s.y/y.y of the newest pair?"""
    walk = _wrong_walk(promises.LBFGS, run)
    slots, ones = theory.latest(walk, problem.pairs), np.ones(len(walk.steps))
    assert problem.share != 1 and problem.pairs > 1  # or else any direction may pass for one
    # d is linear in gamma, so it lies in the plane of any two such directions.
    columns = [theory.two_loop(walk, slots, gamma * ones) for gamma in (0, 1)]
    planes, links = np.stack(columns, axis=2), walk.steps[:, :, None]
    nearest = (planes @ np.linalg.pinv(planes) @ links)[:, :, 0]
    return len(ones) > 2 < len(problem.x0) and lands(walk.points[:-1], walk.steps, nearest).all()


@hint(Aspect.METHOD, band=Band.SLIP)
def stores_direction(problem: Problem, run: Run) -> object:
    """The directions are right for pairs (d, y): is s the move t * d, and not d itself?"""
    walk = _wrong_walk(promises.LBFGS, run)
    for choice in theory.gammas(walk):
        stored = walk._replace(steps=walk.steps.copy())
        for k in range(len(walk.steps)):
            gamma = theory.gammas(stored)[choice]
            stored.steps[k] = theory.two_loop(stored, theory.latest(walk, problem.pairs), gamma)[k]
        if _follows(walk, stored.steps):
            return True
    return False


@hint(Aspect.METHOD, band=Band.SLIP)
def wrong_pair_dropped(problem: Problem, run: Run) -> object:
    """The directions are right until the memory overflows: is it the oldest pair that goes?"""
    return promises.LBFGS.wrong_step(run) == problem.pairs + 1


@hint(Aspect.METHOD, band=Band.SLIP)
def pair_order(problem: Problem, run: Run) -> object:
    """The direction is right with one pair, and wrong with two: does the first loop go from the
    newest pair to the oldest and the second back, each weight meeting its own pair?"""
    return problem.pairs > 1 and promises.LBFGS.wrong_step(run) == 2


def _hints(method: Iteration, *own: Hint) -> list[Hint]:
    shared = (*gradient_hints(method), *result_hints(method))
    return [*shared, *own, extra_gradients(method), *stop_hints(method)]


def _halving(method: Iteration, *own: Hint) -> list[Hint]:
    tests = (allows_rise(method), any_fall(method), stale_value(method), other_trials(method))
    return _hints(method, *own, *tests, endless_halving, value_recomputed)


def _searching(method: Iteration, *own: Hint) -> list[Hint]:
    steps = (*search_hints(method), unit_steps(method), other_c2(method), slope_is_vector)
    return _hints(method, *own, *steps)


_GD, _CG = promises.GRADIENT_DESCENT, promises.CONJUGATE_GRADIENT
_NCG, _LBFGS = promises.NONLINEAR_CG, promises.LBFGS

GRADIENT_DESCENT = _halving(_GD, along_gradient(_GD), unit_gradient, never_halves, first_gradient)
WOLFE = [
    *(one_test, exact_minimum, one_not_tried, never_grows, steep_slope, small_fall),
    *(lost_bracket, untested_step, few_trials, no_descent),
]
NEWTON_DESCENT = _halving(
    promises.NEWTON_DESCENT,
    *(
        full_steps,
        newton_reversed,
        frozen_hessian(promises.NEWTON_DESCENT),
        carried_step,
        newton_uphill,
        solves_singular,
    ),
)
CONJUGATE_GRADIENT = [
    *(x_left_behind, *result_hints(_CG), steepest_descent(_CG), wrong_ratio(_CG)),
    *(residual_is_b, second_product, curvature_unnoticed, *stop_hints(_CG)),
]
NONLINEAR_CG = _searching(
    _NCG, full_bfgs(_NCG), wrong_ratio(_NCG), keeps_uphill, wrong_restarts, steepest_descent(_NCG)
)
LBFGS = _searching(
    _LBFGS,
    *(full_bfgs(_LBFGS), conjugate_gradients, steepest_descent(_LBFGS), wrong_memory),
    *(stores_direction, wrong_gamma, wrong_pair_dropped, pair_order),
)

"""Recognising common mistakes in a failing run. A docstring here is the hint that is shown."""

from itertools import islice

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Outcome,
    PathSteps,
    Problem,
    Run,
    bfgs_estimates,
    calls_nothing,
    exact_shares,
    first,
    formula_hints,
    frozen_hessian,
    gradient_hints,
    hint,
    is_near,
    method_hint,
    norm,
    off_direction,
    path_steps,
    result_hints,
    returns_value,
    search_hints,
    stop_hints,
)

from .promises import BFGS, NEWTON, STEEPEST, Descent
from .theory import (
    across,
    first_astray,
    golden_cuts,
    newton_misfits,
    quasi_newton,
    rate,
    replayed,
)

# The line search


def _best_call(problem: Problem, run: Run) -> float:
    return min(run.calls("phi"), key=problem.phi)


def _closed_in_on(problem: Problem, run: Run, point: float) -> bool:
    """Whether the search ended at that point, with its third nearest call close by."""
    third = np.sort(abs(run.distinct("phi") - run.answer))[2]
    return abs(run.answer - point) <= 2 * problem.tol and third <= 5 * problem.tol


@hint("golden_section", band=Band.OTHER)
def other_method(_problem: Problem, run: Run) -> bool:
    """Another method chose these points: do the probes stand at 0.382 and 0.618 of the bracket?"""
    return run.has_answer and len(run.calls("phi")) > 0


@hint(Aspect.ANSWER, band=Band.IDEA)
def fixed_range(problem: Problem, run: Run) -> bool:
    """phi was still falling at the longest step tried: does the bracket grow until phi rises?"""
    longest = run.calls("phi").max()
    return longest < problem.minimizer and _closed_in_on(problem, run, longest)


@hint(Aspect.ANSWER)
def floor_on_step(problem: Problem, run: Run) -> bool:
    """Every positive step tried was too long: can the bracket reach down to 0?"""
    calls = run.calls("phi")
    shortest = calls[calls > 0].min()
    return _closed_in_on(problem, run, shortest) and shortest > problem.minimizer + 10 * problem.tol


@hint(Aspect.ANSWER)
def best_point_as_end(problem: Problem, run: Run) -> bool:
    """The search closed in on a point of the bracketing walk: is the best point of the walk made
    an end of the bracket, though the minimizer may lie on either side of it?"""
    calls, best = run.calls("phi"), _best_call(problem, run)
    walked = best in calls[: calls.argmax() + 1] and best > 0
    is_far = abs(best - problem.minimizer) > 10 * problem.tol
    return walked and is_far and _closed_in_on(problem, run, best)


@hint(Aspect.ANSWER)
def drops_best(problem: Problem, run: Run) -> bool:
    """The search ended far from the best point that it had seen, so a cut has dropped it."""
    is_far = abs(run.answer - _best_call(problem, run)) > 20 * problem.tol
    return is_far and _closed_in_on(problem, run, run.answer)


@hint(Aspect.ANSWER, band=Band.DETAIL)
def ends_wide(problem: Problem, run: Run) -> bool:
    """The probes were still far apart at the end: does the search go on until the point that it
    returns is within tol, an absolute distance, of both ends of the bracket?"""
    calls, best = run.distinct("phi"), _best_call(problem, run)
    low, high = calls[calls < best].max(initial=0), calls[calls > best].min()
    is_rounded = run.answer == round(run.answer, 9) and run.answer not in calls
    is_near_best = max(abs(run.answer - best), abs(calls[-1] - best)) <= high - low
    return is_near_best and not is_rounded and golden_cuts(problem, run).sum() >= 2


@hint("never_below_zero", band=Band.DETAIL)
def walks_left(problem: Problem, run: Run) -> bool:
    """phi falls at 0, so the minimizer is positive: does the bracket stop at 0?"""
    return abs(run.answer - problem.minimizer) <= 2 * problem.tol


@hint("call_budget")
def even_walk(_problem: Problem, run: Run) -> bool:
    """Most calls are evenly spaced: does the step double while the minimizer is bracketed?"""
    steps = np.diff(np.sort(run.distinct("phi")))
    return bool(np.isclose(steps[1:], steps[:-1], rtol=1e-6, atol=0).sum() > len(steps) / 2)


@hint("call_budget")
def repeats_calls(_problem: Problem, run: Run) -> bool:
    """Many calls repeat a point: is the value at the surviving probe reused?"""
    calls = np.sort(run.calls("phi"))
    return bool((np.diff(calls) <= 1e-12 * calls[1:]).sum() > 0.3 * len(calls))


LINE_SEARCH = [
    *(calls_nothing, returns_value, other_method, fixed_range, floor_on_step, best_point_as_end),
    *(drops_best, ends_wide, walks_left, even_walk, repeats_calls),
]


# Steepest descent and BFGS


@method_hint("given_search", "orthogonal_links")
def alters_step(method: Descent, problem: Problem, run: Run) -> bool:
    """The directions are right, but a step is not as long as search says: is alpha used as it
    comes, along the same d that phi was taken along?"""
    alphas, exact, _ = method.searched(problem, run)
    is_altered = abs(alphas / problem.get("constant", exact) - 1).max() > 1e-3
    return is_altered and method.obeys(run) and len(run.calls("search")) > 0


@method_hint("own_search")
def no_search(method: Descent, _problem: Problem, run: Run) -> bool:
    """f was never called: is line_search used when search is left out?"""
    return not len(run.calls("f")) and len(method.path(run)) > 1


@method_hint("own_search", band=Band.DETAIL)
def coarse_search(method: Descent, problem: Problem, run: Run) -> bool:
    """Every step is close to the least point of its line, but not within 1e-6: which tol does
    line_search get?"""
    alphas, exact, _ = method.searched(problem, run)
    return method.obeys(run) and 2e-6 < abs(alphas - exact).max() <= min(2e-3, exact.min() / 50)


@method_hint("own_search")
def misses_least(method: Descent, problem: Problem, run: Run) -> bool:
    """The directions are right, but the search that runs when none is passed in misses the least
    point of the line, which may lie anywhere from 0.001 to 1000."""
    alphas, exact, _ = method.searched(problem, run)
    return method.obeys(run) and abs(alphas - exact).max() > 2e-3


def _descent_hints(method: Descent, *own: Hint) -> list[Hint]:
    searching = (no_search, misses_least, coarse_search, alters_step)
    return [
        *(*gradient_hints(method), *result_hints(method), *own),
        *(*search_hints(method), *stop_hints(method), *(make(method) for make in searching)),
    ]


@hint(Aspect.METHOD, band=Band.OTHER)
def other_direction(problem: Problem, run: Run) -> bool:
    """The first step follows the gradient, and the second does not, as in another method: is d
    exactly -grad at the current point, with nothing kept from earlier steps?"""
    walk = path_steps(problem, STEEPEST.path(run))
    angles = off_direction(walk.steps[:2], -walk.gradients[:2])
    return angles[0] < 1e-6 and angles[1] > 1e-3 and len(run.distinct("grad")) > 2


@hint(band=Band.OTHER)
def no_line_search(problem: Problem, run: Run) -> bool:
    """search was never called, and the step is not to the least point of its line: that is
    gradient descent. Does search choose the step?"""
    share = exact_shares(problem, STEEPEST.path(run))[0]
    is_unused = problem.search and not len(run.calls("search"))
    return is_unused and STEEPEST.obeys(run) and abs(share - 1) > 0.01


STEEPEST_DESCENT = _descent_hints(STEEPEST, other_direction, no_line_search)


def _astray(problem: Problem, run: Run) -> tuple[PathSteps, int]:
    """The path, and which of its steps is the first that BFGS would not take."""
    path = BFGS.path(run)
    k = first_astray(problem, path, quasi_newton(problem, path))
    assert k is not None and k > 0
    return path_steps(problem, path), k


def _goes_along(walk: PathSteps, k: int, direction: np.ndarray) -> bool:
    return bool(off_direction(walk.steps[k], direction) < 1e-6)


def _curvature(walk: PathSteps, k: int) -> float:
    """s @ y of the update before step k."""
    return walk.steps[k - 1] @ (walk.gradients[k] - walk.gradients[k - 1])


@hint("restarts", "own_search")
def ignores_restart(problem: Problem, run: Run) -> bool:
    """The path is that of BFGS without restarts: is h reset to the identity every r steps?"""
    path = _astray(problem, run)[0].points
    is_long = len(path) > max(2 * problem.restart, len(problem.x0) + 1) + 1
    return is_long and first_astray(problem, path, replayed(problem, path, None)) is None


@hint("restarts", "own_search")
def restart_misplaced(problem: Problem, run: Run) -> bool:
    """The identity is used at the wrong steps: counting from 0, are they 0, r, 2r, ..., and is h
    updated after each of them, not between the reset and the step?"""
    walk, k = _astray(problem, run)
    restarted = first_astray(problem, walk.points, replayed(problem, walk.points, None)) is not None
    return restarted and _goes_along(walk, k, -walk.gradients[k]) != (k % problem.restart == 0)


@hint(Aspect.METHOD, Aspect.RULE, band=Band.DETAIL)
def skips_update(problem: Problem, run: Run) -> bool:
    """Once the steps were small an update was skipped, although s @ y was still above 1e-10."""
    walk, k = _astray(problem, run)
    [(h, _)] = islice(bfgs_estimates(walk, problem.get("restart")), k - 1, k)
    is_small = _curvature(walk, k) <= max(problem.eps, 1e-5)
    is_updated = k > 1 and k % (problem.get("restart") or k + 1) > 0
    return is_updated and is_small and _goes_along(walk, k, -h @ walk.gradients[k])


@hint(Aspect.METHOD, band=Band.OTHER)
def never_updated(problem: Problem, run: Run) -> bool:
    """The second step follows the gradient, as in steepest descent: h has not been updated."""
    walk, k = _astray(problem, run)
    is_large = _curvature(walk, k) > max(problem.eps, 1e-5)
    return k == 1 and is_large and _goes_along(walk, k, -walk.gradients[k])


@hint(Aspect.METHOD, band=Band.OTHER)
def mixes_steps(problem: Problem, run: Run) -> bool:
    """The second direction is -grad plus a multiple of the first, as in conjugate gradients: is it
    -h @ grad?"""
    walk, k = _astray(problem, run)
    rest = walk.steps[1] / problem.constant + walk.gradients[1]
    is_mixed = norm(across(walk.steps[0]) @ rest) < 1e-6 * norm(rest)
    return k == 1 and is_mixed and norm(rest) > 1e-6 * walk.slopes[1]


@hint(Aspect.METHOD, band=Band.SLIP)
def unasked_restart(problem: Problem, run: Run) -> bool:
    """h went back to the identity in mid-run: does that happen only when restart is given?"""
    walk, k = _astray(problem, run)
    return k > 1 and _goes_along(walk, k, -walk.gradients[k])


@hint(Aspect.METHOD, band=Band.IDEA)
def dfp_steps(problem: Problem, run: Run) -> bool:
    """The second step is that of DFP, which an exact search would hide: is the update BFGS?"""
    walk, k = _astray(problem, run)
    s, g, y = walk.steps[0], walk.gradients[1], walk.gradients[1] - walk.gradients[0]
    return k == 1 and _goes_along(walk, 1, y * (y @ g) / (y @ y) - s * (s @ g) / (s @ y) - g)


@hint(Aspect.METHOD)
def other_update(problem: Problem, run: Run) -> bool:
    """The first step is right and a later one is not, so the fault lies in how h is updated or
    used. Compare your s, y and h with the example's."""
    walk, k = _astray(problem, run)
    return k < 10 and _curvature(walk, k) > 1e-5


BFGS_METHOD = _descent_hints(
    BFGS,
    *(never_updated, mixes_steps, skips_update, unasked_restart, dfp_steps, other_update),
    *(ignores_restart, restart_misplaced),
)


# Newton's method


def _wrong_step(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first step that is not Newton's, and the gradient and the Hessian where it starts."""
    path = NEWTON.path(run)
    k = first(~(newton_misfits(problem, path) <= 0))
    assert k is not None
    return path[k + 1] - path[k], problem.grad(path[k]), problem.hess(path[k])


@hint(Aspect.METHOD)
def ignores_hessian(_problem: Problem, run: Run) -> bool:
    """hess was never called: does the step use the Hessian that was passed in?"""
    return not len(run.calls("hess")) and len(NEWTON.path(run)) > 1


@hint(Aspect.METHOD, band=Band.SLIP)
def uphill(problem: Problem, run: Run) -> bool:
    """The step has the right length and goes uphill: what is the sign of Newton's step?"""
    s, g, h = _wrong_step(problem, run)
    return is_near(h @ s, g, 1e-6)


@hint(Aspect.METHOD, band=Band.IDEA)
def times_hessian(problem: Problem, run: Run) -> bool:
    """The step is the Hessian times the gradient: is the linear system solved?"""
    s, g, h = _wrong_step(problem, run)
    return is_near(s, -h @ g, 1e-6)


@hint(Aspect.METHOD, band=Band.IDEA)
def entry_by_entry(problem: Problem, run: Run) -> bool:
    """The step divides by single entries of the Hessian: is the whole system solved?"""
    s, g, h = _wrong_step(problem, run)
    return is_near(s, -g / np.diag(h), 1e-6) or is_near(s, -(1 / h) @ g, 1e-6)


@hint(Aspect.METHOD, "step_factor")
def ignores_step(problem: Problem, run: Run) -> bool:
    """The full Newton step was taken: is it multiplied by the argument step?"""
    s, g, h = _wrong_step(problem, run)
    return is_near(h @ s, -g, 1e-6)


@hint(Aspect.METHOD, "step_factor")
def scaled_step(problem: Problem, run: Run) -> bool:
    """The step has Newton's direction and another length: is the argument step the only factor,
    with no search, damping or limit of your own?"""
    s, g, h = _wrong_step(problem, run)
    return bool(off_direction(h @ s, -g) < 1e-7)


@hint("indefinite_hessian")
def wants_definite(problem: Problem, run: Run) -> bool:
    """This Hessian is not positive definite, and the step is refused or changed: does the same
    formula hold whatever the signs of the curvature?"""
    is_refused = not run.has_answer and len(run.calls("hess")) and len(NEWTON.path(run)) == 1
    return is_refused or np.linalg.eigvalsh(_wrong_step(problem, run)[2])[0] < 0


@hint("singular_hessian")
def passes_singular(problem: Problem, run: Run) -> bool:
    """The Hessian is singular, and a point came back all the same: is the failure passed on?"""
    return problem.why and run.transcript.outcome is Outcome.RETURNED


@hint(Aspect.ANSWER, Aspect.METHOD)
def small_is_singular(problem: Problem, run: Run) -> bool:
    """A small but regular Hessian was refused: is its determinant compared with a fixed number?"""
    is_small = abs(np.linalg.det(problem.hess(problem.x0))) < 1e-6
    return run.refused and len(run.distinct("grad")) == len(run.calls("hess")) == 1 and is_small


NEWTONS_METHOD = [
    *gradient_hints(NEWTON),
    *result_hints(NEWTON),
    *(
        ignores_hessian,
        ignores_step,
        uphill,
        times_hessian,
        entry_by_entry,
        frozen_hessian(NEWTON),
    ),
    *(scaled_step, wants_definite, passes_singular, small_is_singular),
    *stop_hints(NEWTON),
]


# The BFGS update


def _is_quasi_newton(problem: Problem, run: Run) -> bool:
    return is_near(run.answer @ problem.y, problem.s) and is_near(run.answer, run.answer.T)


def _agree_across(vector: np.ndarray, one: np.ndarray, other: np.ndarray) -> bool:
    p = across(vector)
    return len(vector) > 1 and is_near(p @ one @ p, p @ other @ p)


@hint()
def unchanged(problem: Problem, run: Run) -> bool:
    """h came back unchanged: is the new matrix returned whenever s @ y is above 1e-10?"""
    return is_near(run.answer, problem.h)


@hint()
def swapped(problem: Problem, run: Run) -> bool:
    """The result maps s to y, as a Hessian does: are s and y swapped, or is this the update of the
    Hessian in place of its inverse?"""
    return is_near(run.answer @ problem.s, problem.y)


@hint(band=Band.SLIP)
def negated_y(problem: Problem, run: Run) -> bool:
    """The result maps y to -s: is the sign of y, or of the term with s and s, turned round?"""
    return is_near(run.answer @ problem.y, -problem.s)


@hint(band=Band.SLIP)
def last_term_missing(problem: Problem, run: Run) -> bool:
    """The result maps y to 0: is the term with the outer product of s and s added?"""
    is_begun = _agree_across(problem.s, run.answer, problem.h)
    return is_begun and norm(run.answer @ problem.y) <= 1e-9 * norm(problem.s)


@hint(band=Band.IDEA)
def dfp(problem: Problem, run: Run) -> bool:
    """This is the DFP update, which also maps y to s: is the formula the one for BFGS?"""
    inverses = np.linalg.inv(run.answer), np.linalg.inv(problem.h)
    return _is_quasi_newton(problem, run) and _agree_across(problem.y, *inverses)


@hint(band=Band.IDEA)
def forgets_h(problem: Problem, run: Run) -> bool:
    """The result is the update of the identity: is the h that was passed in used?"""
    is_fresh = _agree_across(problem.s, run.answer, np.eye(len(problem.s)))
    return is_fresh and _is_quasi_newton(problem, run)


@hint(band=Band.SLIP)
def wrong_product(problem: Problem, run: Run) -> bool:
    """The parts are right, and are multiplied in another way. Check each transpose, each outer
    product and each @ against the formula."""
    h, s, y = problem.h, problem.s, problem.y
    v, last = np.eye(len(s)) - np.outer(s, y) / (s @ y), np.outer(s, s) / (s @ y)
    inner = v @ h @ v.T + s @ s / (s @ y) - last
    slips = (v @ h @ v, v.T @ h @ v, v.T @ h @ v.T, v * h * v.T, inner)
    found = (run.answer + run.answer.T) / 2 - last
    return any(is_near(found, (slip + slip.T) / 2) for slip in slips)


@hint()
def misses_secant(problem: Problem, run: Run) -> bool:
    """The result times y is not s. Work the example by hand, and compare term by term."""
    return not is_near(run.answer @ problem.y, problem.s)


@hint(Aspect.METHOD)
def other_formula(problem: Problem, run: Run) -> bool:
    """The result maps y to s, as that of many updates does, but it is not the one of BFGS."""
    return is_near(run.answer @ problem.y, problem.s)


UPDATE = [
    *(swapped, negated_y, last_term_missing, dfp, forgets_h, wrong_product, other_formula),
    *(unchanged, misses_secant),
]


# The second-order test, and the rate


@hint("any_scale")
def threshold(problem: Problem, run: Run) -> bool:
    """A tiny matrix was turned down: are the minors compared with 0 itself?"""
    return not run.answer and abs(problem.matrix).max() < 1e-3


@hint()
def minor_skipped(problem: Problem, run: Run) -> bool:
    """A leading minor here is not positive: is each tested against 0, from the corner entry to the
    whole determinant?"""
    return run.answer and not problem.expected


@hint(Aspect.ANSWER, Aspect.METHOD)
def too_strict(_problem: Problem, run: Run) -> bool:
    """A positive definite matrix was turned down: is anything asked of it but that its leading
    minors, of orders 1 to n, be positive?"""
    return not run.answer


DEFINITE = [minor_skipped, too_strict, threshold]


@hint(band=Band.IDEA)
def one_test(problem: Problem, run: Run) -> bool:
    """True came back without a call of grad or of hess: must a minimum not pass both tests?"""
    return run.answer and not (len(run.calls("grad")) and len(run.calls("hess")))


@hint(band=Band.SLIP)
def elsewhere(problem: Problem, run: Run) -> bool:
    """A derivative was taken away from x: are both tests made at x itself?"""
    calls = (run.calls("grad"), run.calls("hess"))
    return any(len(points) and (points != problem.x).any(axis=1).all() for points in calls)


@hint("textbook", "first_order")
def gradient_decides(problem: Problem, run: Run) -> bool:
    """The Hessian here is positive definite, so the gradient's norm alone decides."""
    return run.has_answer and problem.definite


@hint("second_order", "tiny_hessian")
def hessian_decides(problem: Problem, run: Run) -> bool:
    """The gradient here is within eps, so the Hessian's leading minors alone decide."""
    return run.has_answer and problem.flat


LOCAL_MINIMUM = [one_test, elsewhere, gradient_decides, hessian_decides]


@hint(band=Band.IDEA)
def condition_number(problem: Problem, run: Run) -> bool:
    """The result is the ratio of M and m, or built on its root: is it (M - m)/(M + m)?"""
    ratio = problem.M / problem.m
    suspects = (ratio, 1 / ratio, 1 - 1 / ratio, rate(1, ratio**0.5))
    return any(is_near(run.answer, suspect) for suspect in suspects)


@hint(band=Band.SLIP)
def unsorted(problem: Problem, run: Run) -> bool:
    """The result comes from two eigenvalues, but not from the least and the greatest in that
    order: does anything sort them?"""
    values = np.linalg.eigvalsh(problem.matrix)
    pairs = ((a, b) for a in values for b in values if not is_near(a, b))
    return any(is_near(run.answer, rate(a, b)) for a, b in pairs)


@hint(band=Band.IDEA)
def diagonal_entries(problem: Problem, run: Run) -> bool:
    """The result comes from the diagonal entries: are those the eigenvalues of this matrix?"""
    diagonal = np.diag(problem.matrix)
    is_other = np.ptp(diagonal) < problem.M - problem.m
    return is_other and is_near(1 + run.answer, 1 + rate(diagonal.min(), diagonal.max()))


RATE = [
    *(condition_number, unsorted, diagonal_entries),
    *formula_hints(lambda problem: rate(problem.m, problem.M)),
]

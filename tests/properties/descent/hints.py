"""Recognising mistakes in the functions that return no path. A docstring is the hint shown."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .theory import across, norm

ANSWER = ("textbook", "accuracy")


def _close(found: np.ndarray | float, suspected: np.ndarray | float) -> bool:
    return bool(np.abs(found - suspected).max() <= 1e-9 * np.abs(suspected).max())


# line_search


def _best_call(problem: Problem, run: Run) -> float:
    return min(run.calls("phi"), key=problem.phi)


def _last_gap(run: Run) -> float:
    """How finely the search had looked round its answer: the distance to the third nearest call."""
    return np.sort(np.abs(run.distinct("phi") - run.answer))[2]


@hint()
def ignores_phi(problem: Problem, run: Run) -> bool:
    """phi was never called: is the step a fixed number?"""
    return run.answer is not None and not len(run.calls("phi"))


@hint(*ANSWER)
def returns_value(problem: Problem, run: Run) -> bool:
    """The result is the least value of phi: is phi(alpha) returned in place of alpha?"""
    c, tol = problem.minimizer, problem.tol
    found = abs(_best_call(problem, run) - c) <= tol and abs(run.answer - c) > 100 * tol + c / 10
    least = problem.phi(c) <= run.answer <= max(problem.phi(c - tol), problem.phi(c + tol))
    return found and least and run.answer in map(problem.phi, run.calls("phi"))


@hint(*ANSWER)
def fixed_range(problem: Problem, run: Run) -> bool:
    """phi was still falling at the longest step tried: does the bracket grow until phi rises?"""
    longest = run.calls("phi").max()
    return longest < problem.minimizer and abs(run.answer - longest) <= 2 * problem.tol


@hint(*ANSWER)
def floor_on_step(problem: Problem, run: Run) -> bool:
    """Every positive step tried was too long: can the bracket reach down to 0?"""
    calls = run.calls("phi")
    shortest = calls[calls > 0].min()
    crowded = _last_gap(run) <= 5 * problem.tol and abs(run.answer - shortest) <= 2 * problem.tol
    return crowded and shortest > problem.minimizer + 10 * problem.tol


@hint(*ANSWER)
def best_point_as_end(problem: Problem, run: Run) -> bool:
    """The search closed in on a point of the bracketing walk: is the best point of the walk made
    an end of the bracket, though the minimizer may lie on either side of it?"""
    calls, best = run.calls("phi"), _best_call(problem, run)
    walked = best in calls[: calls.argmax() + 1] and best > 0
    stuck = abs(run.answer - best) <= 2 * problem.tol and _last_gap(run) <= 5 * problem.tol
    return walked and stuck and abs(best - problem.minimizer) > 10 * problem.tol


@hint(*ANSWER)
def drops_best(problem: Problem, run: Run) -> bool:
    """The search ended far from the best point that it had seen: does each cut keep the side of
    the lower probe, and does each stored value move with its probe?"""
    far = abs(run.answer - _best_call(problem, run)) > 20 * problem.tol
    return far and _last_gap(run) <= 5 * problem.tol


@hint(*ANSWER)
def ends_wide(problem: Problem, run: Run) -> bool:
    """The probes were still far apart at the end: does the search go on until the point that it
    returns is within tol, an absolute distance, of both ends of the bracket?"""
    calls, best = run.distinct("phi"), _best_call(problem, run)
    low, high = calls[calls < best].max(initial=0), calls[calls > best].min()
    rounded = run.answer == round(run.answer, 9) and run.answer not in calls
    return not rounded and max(abs(run.answer - best), abs(calls[-1] - best)) <= high - low


@hint("never_below_zero")
def walks_left(problem: Problem, run: Run) -> bool:
    """phi falls at 0, so the minimizer is positive: when the first step is too long, does the
    bracket stop at 0, or does it turn round and walk left?"""
    return bool((run.calls("phi")[:6] < 0).any())


@hint("call_budget")
def even_walk(problem: Problem, run: Run) -> bool:
    """Most calls are evenly spaced: does the step double while the minimizer is bracketed?"""
    steps = np.diff(run.distinct("phi"))
    return bool(np.isclose(steps[1:], steps[:-1], rtol=1e-6, atol=0).mean() > 0.5)


@hint("call_budget")
def repeats_calls(problem: Problem, run: Run) -> bool:
    """Many calls repeat a point: is the value at the surviving probe reused?"""
    calls = np.sort(run.calls("phi"))
    return bool((np.diff(calls) <= 1e-12 * calls[1:]).mean() > 0.3)


@hint("golden_section")
def other_ratio(problem: Problem, run: Run) -> bool:
    """The answer is right, but another method found it: do the probes stand at 0.382 and 0.618
    of the bracket?"""
    return run.answer is not None


LINE_SEARCH = [
    *(ignores_phi, returns_value, fixed_range, floor_on_step, best_point_as_end, drops_best),
    *(ends_wide, walks_left, even_walk, repeats_calls, other_ratio),
]


# bfgs_update


def _maps(matrix: np.ndarray, source: np.ndarray, image: np.ndarray) -> bool:
    return _close(matrix @ source, image)


def _is_quasi_newton(problem: Problem, run: Run) -> bool:
    return _maps(run.answer, problem.y, problem.s) and _close(run.answer, run.answer.T)


def _agrees_across(vector: np.ndarray, first: np.ndarray, second: np.ndarray) -> bool:
    p = across(vector)
    return len(vector) > 1 and _close(p @ first @ p, p @ second @ p)


@hint()
def unchanged(problem: Problem, run: Run) -> bool:
    """h came back unchanged: is the new matrix returned, and is no update skipped while s @ y is
    above 1e-10?"""
    return _close(run.answer, problem.h)


@hint()
def swapped(problem: Problem, run: Run) -> bool:
    """The result maps s to y, as a Hessian does: are s and y swapped, or is this the update of the
    Hessian in place of its inverse?"""
    return _maps(run.answer, problem.s, problem.y)


@hint()
def negated_y(problem: Problem, run: Run) -> bool:
    """The result maps y to -s: is the formula one for the change of the negative gradient?"""
    return _maps(run.answer, problem.y, -problem.s)


@hint()
def last_term_missing(problem: Problem, run: Run) -> bool:
    """The result maps y to 0: is the term with the outer product of s and s added?"""
    return bool(run.answer.any() and norm(run.answer @ problem.y) <= 1e-9 * norm(problem.s))


@hint()
def dfp(problem: Problem, run: Run) -> bool:
    """This is the DFP update, which also maps y to s: is the formula the one for BFGS?"""
    inverses = np.linalg.inv(run.answer), np.linalg.inv(problem.h)
    return _is_quasi_newton(problem, run) and _agrees_across(problem.y, *inverses)


@hint()
def forgets_h(problem: Problem, run: Run) -> bool:
    """The result is the update of the identity: is the h that was passed in used?"""
    identity = np.eye(len(problem.s))
    fresh = _agrees_across(problem.s, run.answer, identity) and not _close(problem.h, identity)
    return fresh and _is_quasi_newton(problem, run)


@hint()
def lopsided(problem: Problem, run: Run) -> bool:
    """The result is not symmetric: is the factor to the right of h the transpose of that to the
    left, and is each product a matrix product?"""
    return not _close(run.answer, run.answer.T)


@hint()
def misses_secant(problem: Problem, run: Run) -> bool:
    """The result does not map y to s: is rho exactly 1 / (s @ y), is each product of two vectors
    an outer product in the right order, and are matrices multiplied with @?"""
    return not _maps(run.answer, problem.y, problem.s)


@hint()
def other_formula(problem: Problem, run: Run) -> bool:
    """The result is symmetric and maps y to s, as many updates do: is the formula that of BFGS,
    applied to the whole h, unscaled?"""
    return _is_quasi_newton(problem, run)


@hint()
def fixed_size(problem: Problem, run: Run) -> bool:
    """The shapes do not match when n is not 2: is the size taken from the arguments?"""
    return len(problem.s) != 2 and "(2,2)" in run.transcript.trouble


UPDATE = [
    *(unchanged, swapped, negated_y, last_term_missing, dfp, forgets_h, lopsided, misses_secant),
    *(other_formula, fixed_size),
]


# is_positive_definite and is_local_minimum


@hint("any_scale")
def threshold(problem: Problem, run: Run) -> bool:
    """Only a tiny matrix is misjudged: are the minors compared with 0 itself, or with a small
    fixed number?"""
    return run.answer is not None and np.abs(problem.matrix).max() < 1e-3


@hint("textbook", "definiteness")
def zero_minor(problem: Problem, run: Run) -> bool:
    """The first leading minor here is 0: must each minor be strictly positive?"""
    return run.answer and problem.matrix[0, 0] == 0


@hint("textbook", "definiteness")
def minor_skipped(problem: Problem, run: Run) -> bool:
    """One of the leading minors here is negative: is each of them tested, from the corner entry
    to the whole determinant?"""
    return run.answer and problem.matrix[0, 0] != 0


@hint("textbook", "definiteness")
def too_strict(problem: Problem, run: Run) -> bool:
    """A positive definite matrix was turned down: is anything asked of it but that its leading
    minors, of orders 1 to n, be positive?"""
    return not run.answer


DEFINITE = [threshold, minor_skipped, zero_minor, too_strict]


@hint()
def gradient_unused(problem: Problem, run: Run) -> bool:
    """grad was never called: can a point on a slope be a minimum?"""
    return run.answer and not len(run.calls("grad"))


@hint()
def hessian_unused(problem: Problem, run: Run) -> bool:
    """hess was never called: does a small gradient tell a minimum from a saddle?"""
    return run.answer and not len(run.calls("hess")) and problem.flat


@hint()
def elsewhere(problem: Problem, run: Run) -> bool:
    """A derivative was taken away from x: are both tests made at x itself?"""
    calls = (run.calls("grad"), run.calls("hess"))
    return any(len(points) and (points != problem.x).any(axis=1).all() for points in calls)


@hint("first_order")
def other_norm(problem: Problem, run: Run) -> bool:
    """The Hessian here is positive definite, so the gradient decides: is its Euclidean norm, not
    squared, compared with the eps that was passed in, and is eps used for nothing else?"""
    return run.answer is not None


@hint("second_order", "tiny_hessian")
def other_definiteness(problem: Problem, run: Run) -> bool:
    """The gradient is 0 here, so the Hessian decides: does is_positive_definite pass its own
    checks, and is it the test used?"""
    return run.answer is not None and not problem.grad(problem.x).any()


LOCAL_MINIMUM = [gradient_unused, hessian_unused, elsewhere, other_norm, other_definiteness]


# descent_rate


def _q(least: float, greatest: float) -> float:
    return (greatest - least) / (greatest + least)


@hint()
def squared_rate(problem: Problem, run: Run) -> bool:
    """The result is q squared, the factor for the gap in f: is q itself returned?"""
    return _close(run.answer, _q(problem.m, problem.M) ** 2)


@hint("textbook")
def condition_number(problem: Problem, run: Run) -> bool:
    """The result is the ratio of M and m, or built on its root: is it (M - m)/(M + m)?"""
    ratio = problem.M / problem.m
    return any(_close(run.answer, q) for q in (ratio, 1 / ratio, 1 - 1 / ratio, _q(1, ratio**0.5)))


@hint()
def unsorted(problem: Problem, run: Run) -> bool:
    """The result comes from two eigenvalues, but not from the least and the greatest in that
    order: does anything sort them?"""
    values = np.linalg.eigvalsh(problem.matrix)
    return any(_close(run.answer, _q(a, b)) for a in values for b in values if not _close(a, b))


@hint()
def diagonal_entries(problem: Problem, run: Run) -> bool:
    """The result comes from the diagonal entries: are those the eigenvalues of this matrix?"""
    diagonal = np.diag(problem.matrix)
    return np.ptp(diagonal) < problem.M - problem.m and _close(
        1 + run.answer, 1 + _q(diagonal.min(), diagonal.max())
    )


RATE = [squared_rate, condition_number, unsorted, diagonal_entries]

"""Recognising mistakes in the three methods. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import Walk, askew, exact_shares, norm, same, stray_step, walk_of

STEPS_READ = 30


def _returned(run: Run) -> bool:
    return run.transcript.outcome is Outcome.RETURNED


def _steps(problem: Problem, run: Run) -> Walk:
    """The first steps of the path or, where none came back, of the calls of grad."""
    points = np.array(run.answer[1]) if _returned(run) else run.distinct("grad")
    assert same(points[0], problem.x0) and not same(points[0], points[1])
    return Walk.through(problem, points[:STEPS_READ])


def _close(found: np.ndarray, suspected: np.ndarray) -> bool:
    return bool(norm(found - suspected) <= 1e-6 * norm(suspected))


# The result, the path and the stop


@hint()
def only_x(problem: Problem, run: Run) -> bool:
    """A single vector came back: is the path returned along with x?"""
    return np.array(run.transcript.value, float).shape == problem.x0.shape


@hint()
def returns_value(problem: Problem, run: Run) -> bool:
    """The first of the pair is a single number: is a value returned in place of the point x?"""
    x, _path = run.transcript.value
    return isinstance(x, float)


@hint()
def ignores_grad(problem: Problem, run: Run) -> bool:
    """The grad that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("grad"))


@hint()
def ignores_start(problem: Problem, run: Run) -> bool:
    """grad was never called at x0: does the run start from the point that was passed in?"""
    return not any(same(point, problem.x0) for point in run.calls("grad")) and run.answer


@hint("path")
def one_array(problem: Problem, run: Run) -> bool:
    """The path starts with the final point: is x changed in place after it went into the path?"""
    x, path = run.answer
    return len(path) > 1 and same(path[0], x) and not same(x, problem.x0)


@hint()
def start_missing(problem: Problem, run: Run) -> bool:
    """The path does not begin with x0: is x0 listed before the first step?"""
    if not len(run.transcript.value[1]):
        return same(np.array(run.transcript.value[0]), problem.x0)
    return same(run.answer[1][0], run.distinct("grad")[1])


@hint("path")
def end_missing(problem: Problem, run: Run) -> bool:
    """The path stops one short of x: is the last iterate listed too?"""
    x, path = run.answer
    return not same(path[-1], x) and same(path[-1], run.distinct("grad")[-2])


@hint("path")
def listed_twice(problem: Problem, run: Run) -> bool:
    """A point stands twice in a row: is it listed both inside the loop and outside it?"""
    walk = walk_of(run)
    return any(not walk.links[k].any() for k in (0, -1)) and walk.slopes[0] > problem.eps


@hint("path")
def made_up(problem: Problem, run: Run) -> bool:
    """The path holds points that the method never stood on: is it recorded as the run goes?"""
    calls = run.calls("grad")
    return any(norm(calls - point).min() > 1e-9 * norm(point) for point in run.answer[1][1:-1])


@hint()
def steps_before_stop(problem: Problem, run: Run) -> bool:
    """The gradient is 0 at x0, yet a step was tried: is the stop tested before the first step?"""
    stepped = any(len(run.calls(name)) for name in ("search", "hess") if problem.get(name))
    return stepped and not problem.grad(problem.x0).any()


@hint("textbook", "accuracy")
def previous_iterate(problem: Problem, run: Run) -> bool:
    """The run reached a point that meets the stop, but returned the one before: is x the last
    iterate?"""
    before, last = run.distinct("grad")[-2:]
    return same(run.answer[0], before) and norm(problem.grad(last)) < problem.eps


def _stopped_by_choice(problem: Problem, run: Run) -> bool:
    """Whether a short run that was still descending returned its last iterate."""
    slopes = walk_of(run).slopes
    falling = len(slopes) == 1 or slopes[-1] < slopes[0]
    return falling and len(slopes) < 100 and same(run.answer[0], run.answer[1][-1])


@hint("textbook", "accuracy")
def stops_early(problem: Problem, run: Run) -> bool:
    """The run ended while the gradient was too large: is the stop its Euclidean norm against the
    eps passed in, and not its square, the step's length or the change in f?"""
    largest = np.abs(problem.grad(run.answer[0])).max()
    return _stopped_by_choice(problem, run) and largest >= problem.eps


@hint("accuracy")
def max_norm(problem: Problem, run: Run) -> bool:
    """Each component of the gradient is below eps, but its length is not: is the norm Euclidean?"""
    largest = np.abs(problem.grad(run.answer[0])).max()
    return _stopped_by_choice(problem, run) and largest < problem.eps


@hint("first_stop", "max_iter", "singular_hessian")
def stops_late(problem: Problem, run: Run) -> bool:
    """The run went on after the stop was met: is the Euclidean norm of the newest gradient
    compared with eps itself, before each step?"""
    return bool((_steps(problem, run).slopes[:-1] < problem.eps).any())


@hint("max_iter", "divergence")
def returns_unconverged(problem: Problem, run: Run) -> bool:
    """A point that does not meet the stop came back as the answer: is ArithmeticError raised when
    the steps run out?"""
    return problem.hopeless and norm(problem.grad(run.answer[0])) >= problem.eps


@hint("max_iter", "divergence")
def overruns(problem: Problem, run: Run) -> bool:
    """More than max_iter steps were taken: is the max_iter that was passed in the limit?"""
    if _returned(run):
        return len(run.answer[1]) - 1 > problem.max_iter
    return problem.hopeless and run.transcript.outcome is Outcome.TOO_MANY_CALLS


@hint("max_iter")
def gives_up_early(problem: Problem, run: Run) -> bool:
    """The run gave up with steps to spare: are all max_iter steps allowed?"""
    slopes = [norm(problem.grad(point)) for point in run.distinct("grad")]
    return run.refused and len(slopes) <= problem.max_iter and min(slopes[:-1]) >= problem.eps


@hint("max_iter", "divergence", "singular_hessian")
def other_exception(problem: Problem, run: Run) -> bool:
    """The run ended in another kind of exception: is the one you raise an ArithmeticError?"""
    return problem.hopeless and run.transcript.outcome is Outcome.RAISED


@hint("textbook", "accuracy", "given_search", "bfgs_steps")
def uphill(problem: Problem, run: Run) -> bool:
    """The first step goes uphill: is the minus sign in the direction, both for the step and for
    whatever chooses its length?"""
    walk = _steps(problem, run)
    return walk.links[0] @ walk.gradients[0] > 0


@hint("textbook", "accuracy")
def stale_gradient(problem: Problem, run: Run) -> bool:
    """grad was only ever called at x0: is the gradient taken afresh after each step?"""
    others = sum(len(run.calls(name)) for name in ("search", "hess") if problem.get(name))
    return not _returned(run) and len(run.distinct("grad")) == 1 and others > 5


_RESULT = [
    *(only_x, returns_value, ignores_grad, ignores_start, one_array, start_missing, end_missing),
    *(listed_twice, made_up, steps_before_stop, previous_iterate, uphill, stale_gradient),
]
_STOP = [
    *(stops_early, max_norm, stops_late, returns_unconverged, overruns, gives_up_early),
    other_exception,
]


# The search


@hint()
def ignores_search(problem: Problem, run: Run) -> bool:
    """The search that was passed in was never called: does it choose the step when it is given?"""
    return problem.search and not len(run.calls("search")) and len(_steps(problem, run).links)


@hint()
def searches_once(problem: Problem, run: Run) -> bool:
    """search was called for the first step only: does each step get a search of its own?"""
    return len(run.calls("search")) == 1 and len(_steps(problem, run).links) > 2


@hint("given_search", "bfgs_steps", "divergence")
def unit_direction(problem: Problem, run: Run) -> bool:
    """The first step is exactly alpha long: is the direction scaled to length 1? Leave it as is."""
    return bool(np.isclose(norm(_steps(problem, run).links[0]), problem.constant, rtol=1e-9))


@hint()
def alters_step(problem: Problem, run: Run) -> bool:
    """The first step has the right direction, but not the length that search gives: is phi taken
    along the same d as the step, and is alpha used as it comes?"""
    walk = _steps(problem, run)
    link, down = walk.links[0], -walk.gradients[0]
    due = (
        problem.constant * down
        if problem.get("constant")
        else link * exact_shares(problem, walk)[0]
    )
    return (
        len(run.calls("search"))
        and askew(link, down) < 1e-6
        and norm(link - due) > 1e-4 * norm(due)
    )


@hint("own_search")
def no_search(problem: Problem, run: Run) -> bool:
    """f was never called: is line_search used when search is left out?"""
    return not len(run.calls("f")) and len(_steps(problem, run).links)


@hint("own_search")
def search_is_none(problem: Problem, run: Run) -> bool:
    """search is None when it is left out: does line_search take its place?"""
    return "'NoneType' object is not callable" in run.transcript.trouble


@hint("own_search")
def coarse_search(problem: Problem, run: Run) -> bool:
    """A step misses the least point of its line: does line_search pass its own checks, and is it
    what chooses the step, with a tol of at most 1e-6?"""
    walk = _steps(problem, run)
    alpha = norm(walk.links[0]) / walk.slopes[0]
    return abs(exact_shares(problem, walk)[0] - 1) * alpha > 2e-6 + 1e-5 * alpha


_SEARCH = [ignores_search, searches_once, unit_direction, alters_step]
_OWN_SEARCH = [no_search, search_is_none, coarse_search]


@hint()
def other_direction(problem: Problem, run: Run) -> bool:
    """A step does not follow the gradient: is d exactly -grad at the current point, with nothing
    kept from earlier steps, and is every iterate listed?"""
    walk = _steps(problem, run)
    clear = walk.blurs < 1e-6 * norm(walk.links)
    return bool((askew(walk.links, -walk.gradients[:-1])[clear] > 1e-3).any())


STEEPEST_DESCENT = [*_RESULT, *_SEARCH, other_direction, *_STOP, *_OWN_SEARCH]


# newton


def _first_step(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first link, and the gradient and the Hessian where it starts."""
    walk = _steps(problem, run)
    return walk.links[0], walk.gradients[0], problem.hess(problem.x0)


@hint()
def ignores_hessian(problem: Problem, run: Run) -> bool:
    """hess was never called: does the step use the Hessian that was passed in?"""
    return not len(run.calls("hess")) and len(_steps(problem, run).links)


@hint()
def times_hessian(problem: Problem, run: Run) -> bool:
    """The step is the Hessian times the gradient: is the linear system solved?"""
    s, g, h = _first_step(problem, run)
    return _close(s, -h @ g) and not _close(h @ s, -g)


@hint()
def diagonal_only(problem: Problem, run: Run) -> bool:
    """The step divides by the diagonal of the Hessian: is the whole matrix used?"""
    s, g, h = _first_step(problem, run)
    return _close(np.diag(h) * s, -g) and not _close(h @ s, -g)


@hint()
def frozen_hessian(problem: Problem, run: Run) -> bool:
    """The second step uses the Hessian of x0: is it taken afresh at every iterate?"""
    walk, step = _steps(problem, run), problem.get("step", 1.0)
    s, due = walk.links[1], -step * walk.gradients[1]
    old, new = problem.hess(problem.x0), problem.hess(walk.points[1])
    return _close(old @ s, due) and norm(new @ s - due) > 1e-3 * norm(due)


@hint("step_factor")
def ignores_step(problem: Problem, run: Run) -> bool:
    """The full Newton step was taken: is it multiplied by `step`?"""
    s, g, h = _first_step(problem, run)
    return _close(h @ s, -g)


@hint("indefinite_hessian")
def wants_definite(problem: Problem, run: Run) -> bool:
    """This Hessian is not positive definite: is it refused or repaired, or the step turned round?
    Does your solver cope with a negative or zero diagonal entry?"""
    if not _returned(run) and len(run.distinct("grad")) == 1:
        return True
    s, g, h = _first_step(problem, run)
    return not _close(h @ s, -g)


@hint()
def scaled_step(problem: Problem, run: Run) -> bool:
    """The step has Newton's direction and another length: is `step` the only factor, with no
    search, damping or limit of your own?"""
    s, g, h = _first_step(problem, run)
    return askew(h @ s, -g) < 1e-7 and abs(norm(h @ s) / norm(g) - problem.get("step", 1.0)) > 1e-4


@hint("singular_hessian")
def passes_singular(problem: Problem, run: Run) -> bool:
    """The run went on past a singular Hessian: does a pseudo-inverse, a fallback or a caught
    exception hide it?"""
    return problem.hopeless and _returned(run)


@hint("accuracy")
def small_is_singular(problem: Problem, run: Run) -> bool:
    """A small but regular Hessian was refused: is its determinant compared with a fixed number?"""
    small = abs(np.linalg.det(problem.hess(problem.x0))) < 1e-6
    return run.refused and len(run.distinct("grad")) == 1 and small


NEWTON = [
    *(*_RESULT, ignores_hessian, times_hessian, diagonal_only, frozen_hessian, ignores_step),
    *(wants_definite, scaled_step, passes_singular, small_is_singular, *_STOP),
]


# bfgs


def _stray(problem: Problem, run: Run) -> tuple[Walk, int]:
    """The first steps, and which of them is the first that BFGS would not take."""
    walk = _steps(problem, run)
    stray = stray_step(problem, walk, problem.get("restart"))
    assert stray is not None
    return walk, stray[0]


def _follows_gradient(walk: Walk, k: int) -> bool:
    return bool(askew(walk.links[k], -walk.gradients[k]) < 1e-6)


@hint("restarts")
def ignores_restart(problem: Problem, run: Run) -> bool:
    """The path is that of BFGS without restarts: is h reset to the identity every r steps?"""
    return stray_step(problem, _stray(problem, run)[0], None) is None


@hint("restarts")
def restart_misplaced(problem: Problem, run: Run) -> bool:
    """The identity is used at the wrong steps: counting from 0, are they 0, r, 2r, ..., and is h
    updated after each of them, not between the reset and the step?"""
    walk, k = _stray(problem, run)
    return _follows_gradient(walk, k) != (k % problem.restart == 0)


@hint()
def never_updated(problem: Problem, run: Run) -> bool:
    """The second step follows the gradient, as in steepest descent: is the updated h kept, and is
    s @ y positive, s and y each being new minus old?"""
    walk, k = _stray(problem, run)
    return k == 1 and _follows_gradient(walk, 1) and not problem.get("restart")


@hint()
def unasked_restart(problem: Problem, run: Run) -> bool:
    """h went back to the identity in mid-run: does that happen only when `restart` is given?"""
    walk, k = _stray(problem, run)
    return k > 1 and _follows_gradient(walk, k) and not problem.get("restart")


@hint()
def skips_update(problem: Problem, run: Run) -> bool:
    """The steps go wrong only once they are small: is an update skipped, or its formula changed,
    while s @ y is still above 1e-10?"""
    walk, k = _stray(problem, run)
    return k > 3 and walk.links[k - 1] @ (walk.gradients[k] - walk.gradients[k - 1]) < 1e-4


@hint()
def dfp_steps(problem: Problem, run: Run) -> bool:
    """The second step is that of DFP, which an exact search would hide: is the update BFGS?"""
    walk, k = _stray(problem, run)
    s, g, y = walk.links[0], walk.gradients[1], walk.gradients[1] - walk.gradients[0]
    direction = y * (y @ g) / (y @ y) - s * (s @ g) / (s @ y) - g
    return k == 1 and _close(walk.links[1], problem.constant * direction)


@hint("textbook", "accuracy", "max_iter", "finite_termination", "bfgs_steps")
def other_update(problem: Problem, run: Run) -> bool:
    """The first step is right and a later one is not: does bfgs_update pass its own checks, and
    does it get the last h, the last change of x and the change of the gradient over that step?"""
    return _stray(problem, run)[1] > 0


BFGS = [
    *(*_RESULT, *_SEARCH, ignores_restart, restart_misplaced, never_updated, unasked_restart),
    *(dfp_steps, skips_update, other_update, *_STOP, *_OWN_SEARCH),
]

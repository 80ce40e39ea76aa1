"""Recognising mistakes in the steps of Newton and BFGS. A docstring here is the hint shown."""

import numpy as np

from optlabs.authoring import Problem, Run, hint

from .path_hints import OWN_SEARCH, RESULT, SEARCH, STOP, first_steps, returned
from .theory import Walk, askew, norm, stray_step


def _close(found: np.ndarray, suspected: np.ndarray) -> bool:
    return bool(norm(found - suspected) <= 1e-6 * norm(suspected))


# newton


def _first_step(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first link, and the gradient and the Hessian where it starts."""
    walk = first_steps(problem, run)
    return walk.links[0], walk.gradients[0], problem.hess(problem.x0)


@hint()
def ignores_hessian(problem: Problem, run: Run) -> bool:
    """hess was never called: does the step use the Hessian that was passed in?"""
    return not len(run.calls("hess")) and len(first_steps(problem, run).links)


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
    walk, step = first_steps(problem, run), problem.get("step", 1.0)
    s, due = walk.links[1], -step * walk.gradients[1]
    old, new = problem.hess(problem.x0), problem.hess(walk.points[1])
    return _close(old @ s, due) and norm(new @ s - due) > 1e-3 * norm(due)


@hint()
def ignores_step(problem: Problem, run: Run) -> bool:
    """The full Newton step was taken: is it multiplied by the argument step?"""
    s, g, h = _first_step(problem, run)
    return problem.step != 1 and _close(h @ s, -g)


@hint("indefinite_hessian")
def wants_definite(problem: Problem, run: Run) -> bool:
    """This Hessian is not positive definite: is it refused or repaired, or the step turned round?
    Does your solver cope with a negative or zero diagonal entry?"""
    if not returned(run) and len(run.distinct("grad")) == 1:
        return True
    s, g, h = _first_step(problem, run)
    return not _close(h @ s, -g)


@hint()
def scaled_step(problem: Problem, run: Run) -> bool:
    """The step has Newton's direction and another length: is the argument step the only factor,
    with no search, damping or limit of your own?"""
    s, g, h = _first_step(problem, run)
    return askew(h @ s, -g) < 1e-7 and abs(norm(h @ s) / norm(g) - problem.get("step", 1.0)) > 1e-4


@hint("singular_hessian")
def passes_singular(problem: Problem, run: Run) -> bool:
    """The run went on past a singular Hessian: does a pseudo-inverse, a fallback or a caught
    exception hide it?"""
    return problem.hopeless and returned(run)


@hint("accuracy")
def small_is_singular(problem: Problem, run: Run) -> bool:
    """A small but regular Hessian was refused: is its determinant compared with a fixed number?"""
    small = abs(np.linalg.det(problem.hess(problem.x0))) < 1e-6
    return run.refused and len(run.distinct("grad")) == 1 and small


NEWTON = [
    *(*RESULT, ignores_hessian, times_hessian, diagonal_only, frozen_hessian, ignores_step),
    *(wants_definite, scaled_step, passes_singular, small_is_singular, *STOP),
]


# bfgs


def _stray(problem: Problem, run: Run) -> tuple[Walk, int]:
    """The first steps, and which of them is the first that BFGS would not take."""
    walk = first_steps(problem, run)
    stray = stray_step(problem, walk, problem.get("restart"))
    assert stray is not None
    return walk, stray[0]


def _follows_gradient(walk: Walk, k: int) -> bool:
    return bool(askew(walk.links[k], -walk.gradients[k]) < 1e-6)


def _after_small_step(walk: Walk, k: int) -> bool:
    return k > 0 and walk.links[k - 1] @ (walk.gradients[k] - walk.gradients[k - 1]) < 1e-5


@hint("restarts", "own_search")
def ignores_restart(problem: Problem, run: Run) -> bool:
    """The path is that of BFGS without restarts: is h reset to the identity every r steps?"""
    walk, _ = _stray(problem, run)
    long_enough = len(walk.links) > max(2 * problem.restart, len(problem.x0) + 1)
    return long_enough and stray_step(problem, walk, None) is None


@hint("restarts", "own_search")
def restart_misplaced(problem: Problem, run: Run) -> bool:
    """The identity is used at the wrong steps: counting from 0, are they 0, r, 2r, ..., and is h
    updated after each of them, not between the reset and the step?"""
    walk, k = _stray(problem, run)
    restarted = stray_step(problem, walk, None) is not None
    return restarted and _follows_gradient(walk, k) != (k % problem.restart == 0)


@hint()
def never_updated(problem: Problem, run: Run) -> bool:
    """The second step follows the gradient, as in steepest descent: is the updated h kept, and is
    s @ y positive, s and y each being new minus old?"""
    walk, k = _stray(problem, run)
    due = k == 1 and not problem.get("restart") and not _after_small_step(walk, k)
    return due and _follows_gradient(walk, k)


@hint()
def unasked_restart(problem: Problem, run: Run) -> bool:
    """h went back to the identity in mid-run: does that happen only when restart is given?"""
    walk, k = _stray(problem, run)
    due = k > 1 and not problem.get("restart") and not _after_small_step(walk, k)
    return due and _follows_gradient(walk, k)


@hint()
def skips_update(problem: Problem, run: Run) -> bool:
    """The steps go wrong only once they are small: is an update skipped, or its formula changed,
    while s @ y is still above 1e-10?"""
    return _after_small_step(*_stray(problem, run))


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
    walk, k = _stray(problem, run)
    return k > 0 and not _after_small_step(walk, k)


BFGS = [
    *(*RESULT, *SEARCH, ignores_restart, restart_misplaced, never_updated, unasked_restart),
    *(dfp_steps, other_update, skips_update, *STOP, *OWN_SEARCH),
]

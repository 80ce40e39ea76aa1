"""Hints on Newton's method. A docstring here is the hint that is shown."""

from collections.abc import Callable

import numpy as np

from optlabs.authoring import (
    Band,
    Outcome,
    Problem,
    Rival,
    Run,
    frozen_hessian,
    gradient_hints,
    hint,
    is_near,
    off_direction,
    result_hints,
    rival_hints,
    same_steps,
    stop_hints,
    tr,
    unsure_unless,
)

from .promises import NEWTON
from .theory import solved


def _newton(
    problem: Problem,
    path: np.ndarray,
    apply: Callable[[np.ndarray, np.ndarray], np.ndarray] = solved,
    uses_step: bool = True,
) -> list[np.ndarray]:
    step = problem.get("step", 1.0) if uses_step else 1.0
    return [x - step * apply(problem.hess(x), problem.grad(x)) for x in path[:-1]]


_NEWTON_RIVALS = rival_hints(
    same_steps(NEWTON, _newton),
    Rival(
        "ignores_step",
        Band.SLIP,
        tr("The full Newton step was taken. Multiply it by the argument step."),
        {"uses_step": False},
    ),
    Rival(
        "uphill",
        Band.SLIP,
        tr("The step is Newton's step with the wrong sign. It must solve H d = -grad."),
        {"apply": lambda h, g: -solved(h, g)},
    ),
    Rival(
        "times_hessian",
        Band.IDEA,
        tr("The step multiplies the gradient by the Hessian. Solve H d = -grad instead."),
        {"apply": np.matmul},
    ),
    Rival(
        "entry_by_entry",
        Band.IDEA,
        tr("The step divides by single entries of the Hessian. Solve the system H d = -grad."),
        {"apply": lambda h, g: g / np.diag(h)},
        {"apply": lambda h, g: (1 / h) @ g},
    ),
)


def _has_newton_direction(problem: Problem, run: Run) -> object:
    """Whether the first wrong step is wrong only in its length."""
    k, path = NEWTON.wrong_step(run), NEWTON.course(run)
    unsure_unless(k is not None)
    x, ahead = path[k:][:2]
    [expected] = _newton(problem, path[k:][:2])
    return off_direction(ahead - x, expected - x) < 1e-7 and not is_near(ahead, expected)


@hint()
def ignores_hessian(_problem: Problem, run: Run) -> bool:
    """The method made steps, but hess was never called. Newton's step needs the Hessian."""
    return not len(run.calls("hess")) and len(NEWTON.path(run)) > 1


@hint(band=Band.IDEA)
def scaled_step(problem: Problem, run: Run) -> object:
    """The step has Newton's direction, but another length. The argument step is the only factor: do
    not add a search, damping or a limit of your own."""
    return _has_newton_direction(problem, run)


@hint(band=Band.SLIP)
def wrong_factor(problem: Problem, run: Run) -> object:
    """The step has Newton's direction, but another length. Multiply Newton's step by the argument
    step once, and by nothing else."""
    return problem.get("step") and _has_newton_direction(problem, run)


@hint("indefinite_hessian")
def wants_definite(problem: Problem, run: Run) -> bool:
    """The Hessian here is not positive definite, and the step was refused or changed. This method
    uses the same formula for every nonsingular Hessian."""
    is_refused = run.refused and len(run.calls("hess")) > 0 and len(NEWTON.course(run)) == 1
    h = problem.hess(problem.x0)
    unsure_unless(np.diag(h).all())  # a zero there also stops a step that divides by the diagonal
    is_indefinite = np.linalg.eigvalsh(h)[0] < 0
    return is_indefinite and (is_refused or NEWTON.wrong_step(run) == 0)


@hint("singular_hessian", band=Band.DETAIL)
def passes_singular(problem: Problem, run: Run) -> bool:
    """The Hessian is singular, but the function returned a point. Let the error of np.linalg.solve
    pass, or raise ArithmeticError. A pseudo-inverse raises no error."""
    unsure_unless(problem.get("why") and run.transcript.outcome is Outcome.RETURNED)
    return run.has_answer and np.linalg.det(problem.hess(problem.x0)) == 0


@hint(band=Band.DETAIL)
def small_is_singular(problem: Problem, run: Run) -> bool:
    """The function gave up at a small but nonsingular Hessian. A small determinant does not make a
    matrix singular, so do not compare it with a fixed number."""
    is_small = 0 < abs(np.linalg.det(problem.hess(problem.x0))) < 1e-6
    is_at_start = len(run.distinct("grad")) == len(run.calls("hess")) == 1
    return run.transcript.gave_up and is_at_start and is_small


NEWTONS_METHOD = [
    *(*gradient_hints(NEWTON), *result_hints(NEWTON), ignores_hessian, wants_definite),
    *(*_NEWTON_RIVALS, frozen_hessian(NEWTON), wrong_factor, scaled_step),
    *(passes_singular, small_is_singular, *stop_hints(NEWTON)),
]

"""The hints of `damped_newton`. A docstring of a hint is the text that is shown."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    frozen_hessian,
    hint,
    result_hints,
    rival_hints,
    same_steps,
    stop_hints,
    tr,
    unsure_unless,
)

from .promises import DAMPED
from .theory import ScaledPath, scaled_path

Change = Callable[..., Any]
solve = np.linalg.solve


def _next_points(
    problem: Problem,
    path: np.ndarray,
    step: Change = solve,
    step_in_l: Change = solve,
    move: Change = lambda x, s, l: x - s / (1 + l),
) -> list[np.ndarray]:
    """`step(h, g)` is Newton's step without its minus sign. `step_in_l` is that in l's formula."""
    points = [(x, problem.hess(x), problem.grad(x)) for x in path[:-1]]
    return [move(x, step(h, g), np.sqrt(abs(g @ step_in_l(h, g)))) for x, h, g in points]


def _damped_by(factor: Change) -> dict[str, Change]:
    return {"move": lambda x, s, l: x - factor(l) * s}


def _stepping_by(step: Change) -> list[dict[str, Change]]:
    return [{"step": step}, {"step": step, "step_in_l": step}]


_WRONG_STEPS = rival_hints(
    same_steps(DAMPED, _next_points),
    Rival(
        "full_step",
        Band.OTHER,
        tr("The steps are Newton's full steps. Divide each of them by 1 + l."),
        _damped_by(lambda _l: 1),
    ),
    Rival(
        "uphill",
        Band.SLIP,
        tr("The step has the right length, but it goes uphill. Newton's step is -h^-1 g."),
        _damped_by(lambda l: -1 / (1 + l)),
    ),
    Rival(
        "damped_by_square",
        Band.SLIP,
        tr("The step is damped with l^2 in place of l. The decrement is the root of g' h^-1 g."),
        _damped_by(lambda l: 1 / (1 + l**2)),
        _damped_by(lambda l: 1 / (1 + l**2 / 2)),
    ),
    Rival(
        "wrong_factor",
        Band.SLIP,
        tr(
            "The step is computed from Newton's step and l, but it is not Newton's step divided by "
            "1 + l. Check the signs, powers and parentheses in your formula."
        ),
        *map(_damped_by, (lambda l: 1 + l, lambda l: 1 / (1 - l), lambda l: l / (1 + l))),
        *map(_damped_by, (lambda l: 1 / l, lambda l: 1 / (2 + l), lambda l: (1 + l) ** -2)),
        *map(_damped_by, (lambda l: 1 / (1 + l**0.5), lambda l: 1 / (1 + 2 * l))),
        {"move": lambda x, s, l: x - s + l},
        {"move": lambda x, s, l: (x - s) / (1 + l)},
        {"move": lambda _x, s, l: -s / (1 + l)},
    ),
    Rival(
        "not_inverted",
        Band.IDEA,
        tr(
            "The gradient is multiplied by the Hessian, or divided by its entries one by one. "
            "Newton's step needs the inverse of the whole matrix, so solve h s = -g."
        ),
        *_stepping_by(lambda h, g: h @ g),
        *_stepping_by(lambda h, g: g / np.diag(h)),
        *_stepping_by(lambda h, g: (1 / h) @ g),
    ),
)


def _wrong_step(problem: Problem, run: Run) -> tuple[ScaledPath, int]:
    """The run's steps, and the index of the first that is not the damped one."""
    scaled = scaled_path(problem, DAMPED.path(run))
    is_wrong = ~scaled.fits(scaled.damping)
    unsure_unless(is_wrong.any() and not DAMPED.obeys(run))
    return scaled, int(is_wrong.argmax())


@hint(Aspect.METHOD)
def ignores_hessian(_problem: Problem, run: Run) -> bool:
    """hess was never called. Each step needs the Hessian that is passed in."""
    return not len(run.calls("hess")) and len(run.distinct("grad")) > 1


@hint(Aspect.METHOD, band=Band.SLIP)
def full_when_near(problem: Problem, run: Run) -> object:
    """The first steps are damped, and the steps with a small l are not. That is a real variant of
    the method, but here every step must be divided by 1 + l."""
    scaled, k = _wrong_step(problem, run)
    return k > 0 and scaled.fits(1.0)[k:].all()


@hint(Aspect.METHOD, band=Band.OTHER)
def round_share(problem: Problem, run: Run) -> object:
    """Newton's step is halved a varying number of times, as in a line search. Here the length of
    the step comes from the decrement alone."""
    scaled, k = _wrong_step(problem, run)
    halvings = np.log2(scaled.shares).round()
    return k == 0 and scaled.fits(2**halvings).all() and np.ptp(halvings) > 0


@hint(Aspect.METHOD, band=Band.IDEA)
def other_damping(problem: Problem, run: Run) -> bool:
    """The step has the direction of Newton's step, but its factor is not 1 / (1 + l). Compute l
    from the gradient and the Hessian at the current iterate."""
    scaled, k = _wrong_step(problem, run)
    is_far = not scaled.fits(scaled.damping, leeway=1e-3)[k]
    return len(problem.x0) > 1 and scaled.fits(scaled.shares)[k] and is_far


@hint("stays_in_domain", band=Band.DETAIL)
def trial_outside(_problem: Problem, run: Run) -> bool:
    """The steps are right, but grad or hess was also called at a point that is not an iterate.
    The method needs no trial points."""
    return DAMPED.obeys(run) and run.has_answer


DAMPED_NEWTON = [
    *result_hints(DAMPED),
    *(ignores_hessian, frozen_hessian(DAMPED), full_when_near, *_WRONG_STEPS),
    *(round_share, other_damping, trial_outside),
    *stop_hints(DAMPED),
]

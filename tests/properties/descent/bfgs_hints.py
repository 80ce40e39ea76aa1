"""Hints on BFGS and its update. A docstring here is the hint that is shown."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import inv

from optlabs.authoring import (
    Band,
    Problem,
    Rival,
    Run,
    formula_hints,
    hint,
    is_near,
    off_direction,
    path_steps,
    rival_hints,
    same_steps,
    tr,
    unsure_unless,
)

from .promises import BFGS
from .steepest_hints import descent_hints
from .theory import rank_two

# The BFGS update

Update = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]  # of h, s and y


def _bfgs(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    return inv(rank_two(inv(h), s, y))


def _dfp(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    return rank_two(h, y, s)


def _rescaled(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    return _bfgs(h * (s @ y) / (y @ h @ y), s, y)


def _rank_one(h: np.ndarray, s: np.ndarray, y: np.ndarray, row: np.ndarray) -> np.ndarray:
    return h + np.outer(s - h @ y, row) / (row @ y)


def _multiplied(product: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> dict[str, Update]:
    def update(h: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
        return product(np.eye(len(s)) - np.outer(s, y) / (s @ y), h) + np.outer(s, s) / (s @ y)

    return {"update": update}


_DFP = tr("This is the DFP update. It also maps y to s, but it is not the BFGS update.")
_UPDATES = [
    Rival(
        "swapped",
        Band.SLIP,
        tr("This is the BFGS update with s and y swapped. s is the change of x, and comes first."),
        {"update": lambda h, s, y: _bfgs(h, y, s)},
    ),
    Rival(
        "hessian_update",
        Band.IDEA,
        tr("h is treated as the Hessian, but it estimates the inverse. It must map y to s."),
        {"update": rank_two},
    ),
    Rival(
        "rank_one",
        Band.IDEA,
        tr("This is an update of rank one, SR1 or Broyden's. The BFGS update has rank two."),
        {"update": lambda h, s, y: _rank_one(h, s, y, s - h @ y)},
        {"update": lambda h, s, y: _rank_one(h, s, y, s @ h)},
        {"update": lambda h, s, y: _rank_one(h, s, y, y)},
    ),
    Rival(
        "rescaled",
        Band.SLIP,
        tr("h is multiplied by a number before the update."),
        {"update": _rescaled},
        {"update": lambda h, s, y: (_rescaled if is_near(h, np.eye(len(h))) else _bfgs)(h, s, y)},
        is_variant=True,
    ),
    Rival(
        "forgets_h",
        Band.IDEA,
        tr("This is the update of the identity matrix. Apply the update to the current h."),
        {"update": lambda h, s, y: _bfgs(np.eye(len(h)), s, y)},
    ),
    Rival(
        "negated_y",
        Band.SLIP,
        tr("The new h maps y to -s. Check the sign of y, and that of the last term."),
        {"update": lambda h, s, y: _bfgs(h, s, -y)},
    ),
    Rival(
        "wrong_product",
        Band.SLIP,
        tr("The factors are right, but their product is not. Check each transpose, outer and @."),
        *map(_multiplied, (lambda v, h: v @ h @ v, lambda v, h: v.T @ h @ v)),
        *map(_multiplied, (lambda v, h: v.T @ h @ v.T, lambda v, h: v * h * v.T)),
        {"update": lambda h, s, y: _bfgs(h, s, y) + (s @ s - np.outer(s, s)) / (s @ y)},
    ),
]


def _same_update(problem: Problem, run: Run, update: Update = _bfgs) -> bool:
    """A solution may make its result symmetric at the end."""
    unsure_unless(problem.get("expected") is None)  # many updates agree on the simple examples
    new = update(problem.h, problem.s, problem.y)
    return is_near(run.answer, new) or is_near(run.answer, (new + new.T) / 2)


@hint(band=Band.OTHER)
def unchanged(problem: Problem, run: Run) -> bool:
    """The result is h itself or the identity matrix, so s and y had no effect. Return the updated
    matrix whenever s @ y is above 1e-10."""
    return is_near(run.answer, problem.h) or is_near(run.answer, np.eye(len(problem.h)))


@hint(band=Band.SLIP)
def one_term_wrong(problem: Problem, run: Run) -> bool:
    """The result differs from the BFGS update by a multiple of the outer product of s and s. Check
    that this term is there, and check its factor."""
    error = run.answer - _bfgs(problem.h, problem.s, problem.y)
    term = np.outer(problem.s, problem.s)
    unsure_unless(len(term) > 1 and not _same_update(problem, run))
    rest = error - term * (error * term).sum() / (term * term).sum()
    return abs(rest).max() <= 1e-8 * abs(problem.h).max()


UPDATE = [
    *rival_hints(_same_update, Rival("dfp", Band.IDEA, _DFP, {"update": _dfp}), *_UPDATES),
    unchanged,
    one_term_wrong,
    *formula_hints(lambda problem: _bfgs(problem.h, problem.s, problem.y)),
]


# The BFGS method


def _quasi_newton(
    problem: Problem,
    path: np.ndarray,
    update: Update = _bfgs,
    resets: str = "as asked",
    floor: Callable[[Problem], float] = lambda _: 0,
    takes_direction: bool = False,
) -> np.ndarray:
    """Where the steps of a quasi-Newton method end. It skips an update unless s @ y > floor."""
    walk, directions = path_steps(problem, path), []
    h = identity = np.eye(path.shape[1])
    for k, (g, s, y) in enumerate(zip(walk.gradients, walk.steps, np.diff(walk.gradients, axis=0))):
        is_asked = k % (problem.get("restart") or len(path)) == 0
        if {"as asked": is_asked, "as seen": off_direction(s, -g) < 1e-7, "never": False}[resets]:
            h = identity
        directions.append(-h @ g)
        if s @ y > floor(problem):
            h = update(h, directions[-1] if takes_direction else s, y)
    return walk.along(np.array(directions))


@hint(band=Band.OTHER)
def mixes_steps(problem: Problem, run: Run) -> object:
    """The second direction is -grad plus a multiple of the first, as in conjugate gradients. In
    BFGS it is -h @ grad."""
    unsure_unless(BFGS.wrong_step(run) == 1 and problem.get("constant"))
    walk = path_steps(problem, BFGS.course(run))
    rest = walk.steps[1] / problem.constant + walk.gradients[1]
    return min(off_direction(side * rest, walk.steps[0]) for side in (1, -1)) < 1e-6


_BFGS_RIVALS = rival_hints(
    same_steps(BFGS, _quasi_newton),
    Rival(
        "never_updated",
        Band.OTHER,
        tr(
            "The steps go along -grad, as in steepest descent. Check that h is replaced by its "
            "update after each step, and that y is the new gradient minus the old one."
        ),
        {"floor": lambda problem: 0 if problem.get("restart") else np.inf},
    ),
    Rival(
        "skips_update",
        Band.SLIP,
        tr("An update with a small s @ y was skipped. You may skip it only if s @ y <= 1e-10."),
        {"floor": lambda problem: problem.eps},
        *({"floor": lambda _, power=power: 0.1**power} for power in range(10)),
    ),
    Rival(
        "ignores_restart",
        Band.SLIP,
        tr("This is the path of BFGS without restarts. Reset h after every `restart` steps."),
        {"resets": "never"},
    ),
    Rival(
        "restart_misplaced",
        Band.SLIP,
        tr(
            "The updates are right, but h is the identity at the wrong steps. It must be so at "
            "path[0], and with restart=r also at path[r], path[2r], ..., but nowhere else."
        ),
        {"resets": "as seen"},
    ),
    Rival(
        "direction_for_step",
        Band.SLIP,
        tr("The update was made with the direction d for s. s is the whole step, alpha * d."),
        {"takes_direction": True},
    ),
    Rival("dfp_steps", Band.IDEA, _DFP, {"update": _dfp}),
    *_UPDATES,
)
BFGS_METHOD = descent_hints(BFGS, *_BFGS_RIVALS, mixes_steps)

"""Hints on the two methods that halve t. A docstring here is the hint that is shown."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Hint,
    Iteration,
    PathSteps,
    Problem,
    Rival,
    Run,
    along_gradient,
    frozen_hessian,
    hint,
    method_hint,
    norm,
    off_direction,
    tr,
    unsure_unless,
)

from . import promises
from .shared_hints import step_rivals, with_shared_hints, wrong_walk
from .theory import C1, armijo_margin, lands, multiples

_GD, _NEWTON = promises.GRADIENT_DESCENT, promises.NEWTON_DESCENT
_STEPS = (Aspect.METHOD, Aspect.RULE)

# Backtracking


def _newton(h: np.ndarray, g: np.ndarray) -> np.ndarray:
    return -np.linalg.solve(h, g) if np.linalg.eigvalsh(h)[0] > 0 else -g


def _backtracking(
    problem: Problem,
    walk: PathSteps,
    direction: Callable[[np.ndarray, np.ndarray], np.ndarray] = _newton,
    c: Callable[[float], float] = lambda c: c,
    slope: Callable[..., float] = lambda g, d, _ahead: g @ d,
    is_stale: bool = False,
    halvings: int = 60,
    carries: tuple[int, ...] = (),
) -> Iterator[np.ndarray]:
    """The steps of backtracking. A search starts afresh, or at a multiple of the t before it."""
    hess, start = problem.get("hess"), problem.get("step", 1.0)
    share = problem.get("c", C1 if hess else None)
    for carry in carries or ((0,) if hess else (0, 1, 2)):
        steps, t = [], 0.0
        for x, g in zip(walk.points[:-1], walk.gradients):
            d, t = direction(hess(x) if hess else np.eye(len(x)), g), carry * t or start
            before = problem.f(problem.x0 if is_stale else x)
            for _ in range(halvings if share else 0):
                ahead = x + t * d
                bound = c(share) * t * slope(g, d, partial(problem.grad, ahead))
                if problem.f(ahead) <= before + bound:
                    break
                t /= 2
            steps.append(t * d)
            if not lands(x, walk.steps[len(steps) - 1], steps[-1]):
                break  # the path has left this rule, so the rest is not needed
        yield np.array(steps)


_ARMIJO = [
    Rival(
        "halved_once",
        Band.SLIP,
        tr("t is halved at most once. Repeat the halving until Armijo's test passes."),
        {"halvings": 1},
    ),
    Rival(
        "any_fall",
        Band.SLIP,
        tr(
            "Each step is the first trial that lowers f at all. Armijo's test needs more: f must "
            "fall to f(x) + c t g.d, where g.d is negative and c is the one that was passed in."
        ),
        {"c": lambda _: 0},
        {"c": lambda _: C1},
    ),
    Rival(
        "allows_rise",
        Band.SLIP,
        tr("The test lets f rise. Check its sign: g.d is negative, so c t g.d is added to f(x)."),
        {"c": lambda c: -c},
    ),
    Rival(
        "stale_value",
        Band.SLIP,
        tr("Every trial is compared with f(x0). Compute f(x) again at each iterate."),
        {"is_stale": True},
    ),
    Rival(
        "wrong_slope",
        Band.SLIP,
        tr("The test uses another slope than g.d. Take the gradient at x, and multiply it by d."),
        {"slope": lambda g, _d, _ahead: -norm(g)},
        {"slope": lambda g, _d, _ahead: -g @ g},
        {"slope": lambda _g, d, _ahead: -d @ d},
        {"slope": lambda _g, d, ahead: ahead() @ d},
    ),
    Rival(
        "other_c",
        Band.SLIP,
        tr("The steps are those of Armijo's test with another c. Use the c that was passed in."),
        *({"c": lambda _, fixed=fixed: fixed} for fixed in (0.01, 0.1, 0.25, 0.5)),
    ),
]


def _first_trials(problem: Problem, run: Run, d: np.ndarray) -> list[float]:
    """The t of the first two points x0 + t d, other than x0, at which f was called."""
    moves = run.distinct("f") - problem.x0
    moves = moves[moves.any(axis=1)][:2]
    t = multiples(moves, d)
    return t[lands(problem.x0, moves, t[:, None] * d)].tolist()


@method_hint(*_STEPS, band=Band.SLIP)
def other_trials(method: Iteration, problem: Problem, run: Run) -> object:
    """The first trials have the right direction, but other lengths. Start from the t that the
    docstring names, and halve it after each failed test."""
    g = problem.grad(problem.x0)
    d = _newton(problem.hess(problem.x0), g) if problem.get("hess") else -problem.step * g
    t = _first_trials(problem, run, d)
    unsure_unless(not method.obeys(run) and t and t[0] > 0)
    has_failed = armijo_margin(problem, problem.x0, g, d, problem.get("c", C1)) < 0
    return not all(map(np.isclose, t, [1, 0.5] if has_failed else [1]))


@hint(*_STEPS, Aspect.ANSWER)
def endless_halving(_problem: Problem, run: Run) -> object:
    """The step was halved until it vanished, and no trial passed. Check that d goes downhill, and
    that the required decrease, c t abs(g.d), shrinks with t."""
    moves = norm(np.diff(run.distinct("f")[-30:], axis=0))
    unsure_unless(len(moves) == 29 and not run.has_answer)
    return moves[-1] < 1e-7 * moves[0] < 100 * moves[-1]


@hint(Aspect.COST, band=Band.DETAIL)
def value_recomputed(problem: Problem, run: Run) -> object:
    """f was called again and again at the same iterate. Compute f(x) once, before the halving."""
    return run.has_answer and (run.calls("f") == problem.x0).all(axis=1).sum() > 2


def _never_tests(method: Iteration, problem: Problem, run: Run) -> object:
    """Whether all steps are full ones, where even a wrong test would have halved the first."""
    walk, _ = wrong_walk(method, run)
    full, after = next(_backtracking(problem, walk, halvings=0)), problem.f(walk.points[1])
    is_untested = (
        not len(run.calls("f")) or after > problem.f(problem.x0) - walk.gradients[0] @ full[0]
    )
    return is_untested and lands(walk.points[: len(full)], walk.steps[: len(full)], full).all()


def _halving(method: Iteration, own: list[Hint], *rivals: Rival) -> list[Hint]:
    # Wrong tests often give one and the same path, so two of these hints do not mean two slips.
    tests = [replace(each, band=None) for each in step_rivals(method, _backtracking, *_ARMIJO)]
    tests = [*step_rivals(method, _backtracking, *rivals), *tests]
    return with_shared_hints(
        method, *own, other_trials(method), *tests, endless_halving, value_recomputed
    )


# gradient_descent


@hint(band=Band.SLIP)
def first_gradient(problem: Problem, run: Run) -> object:
    """The run gave up, and grad was called only at x0. Compute the gradient after each step."""
    trials = run.calls("f")[norm(run.calls("f") - problem.x0) > 1e-6]
    has_moved = not problem.get("c") or len(set(map(bytes, trials))) < len(trials)
    return run.refused and len(run.distinct("grad")) == 1 and has_moved


def _fixed_sizes(problem: Problem, run: Run) -> np.ndarray:
    """The t of each step, in a run without c that goes along -g and is not backtracking."""
    walk, _ = wrong_walk(_GD, run)
    t = multiples(walk.steps, -walk.gradients[:-1])
    unsure_unless(len(t) > 1 and not problem.get("c") and not len(run.calls("f")))
    unsure_unless(lands(walk.points[:-1], walk.steps, -abs(t)[:, None] * walk.gradients[:-1]).all())
    return t


@hint(band=Band.SLIP)
def other_step(problem: Problem, run: Run) -> object:
    """Every step has the same t, but that is not the argument step. Without c, t is step."""
    t = _fixed_sizes(problem, run)
    return np.allclose(t, t[0], atol=0)


@hint(band=Band.IDEA)
def varying_step(problem: Problem, run: Run) -> object:
    """The first step is right, but then t changes. Without c, t is always step."""
    is_step = np.isclose(_fixed_sizes(problem, run), problem.step, atol=0)
    return is_step[0] and not is_step.all()


@hint(band=Band.IDEA)
def never_halves(problem: Problem, run: Run) -> object:
    """c is given, but t is never halved. Test each step with Armijo's test."""
    return problem.get("c") and _never_tests(_GD, problem, run)


@hint(band=Band.OTHER)
def exact_steps(_problem: Problem, run: Run) -> object:
    """Each step ends at the minimizer on its line, as in steepest descent. Here t is step, or comes
    from halving it."""
    walk, _ = wrong_walk(_GD, run)
    left = multiples(walk.gradients[1:3], walk.gradients[:-1][:2])
    return len(left) > 1 and (abs(left) < 1e-3).all()


_UNIT = Rival(
    "unit_gradient",
    Band.SLIP,
    tr("The direction is scaled to length 1. Use d = -g as it is."),
    {"direction": lambda _h, g: -g / norm(g)},
)
GRADIENT_DESCENT = _halving(
    _GD,
    [
        *(along_gradient(_GD), *step_rivals(_GD, _backtracking, _UNIT), never_halves, exact_steps),
        *(first_gradient, other_step, varying_step),
    ],
)


# newton_descent


def _tries_newton(problem: Problem, run: Run, t: float) -> bool:
    """Whether the first trial is t times the solution of H d = -g, definite or not."""
    h, g = problem.hess(problem.x0), problem.grad(problem.x0)
    unsure_unless(np.linalg.det(h))
    return any(np.isclose(_first_trials(problem, run, -np.linalg.solve(h, g))[:1], t))


@hint(*_STEPS, band=Band.SLIP)
def newton_reversed(problem: Problem, run: Run) -> object:
    """The first trial or the first step has the opposite of Newton's direction. d must solve H d =
    -g, and the new point is x + t d."""
    h, g = problem.hess(problem.x0), problem.grad(problem.x0)
    unsure_unless(np.linalg.eigvalsh(h)[0] > 0)
    steps = np.diff(_NEWTON.course(run)[:2], axis=0)
    return _tries_newton(problem, run, -1) or any(off_direction(steps, -_newton(h, g)) < 1e-6)


@hint("indefinite_hessian")
def newton_uphill(problem: Problem, run: Run) -> object:
    """Newton's direction was tried where it goes uphill. Use it only if every eigenvalue of the
    Hessian is positive."""
    h, g = problem.hess(problem.x0), problem.grad(problem.x0)
    return _tries_newton(problem, run, 1) and g @ np.linalg.solve(h, g) < 0


@hint("singular_hessian", band=Band.DETAIL)
def solves_singular(problem: Problem, run: Run) -> object:
    """A singular Hessian ended the run with LinAlgError. Test the Hessian before you solve the
    system, and do not count an eigenvalue of 0 as positive."""
    error, is_singular = run.transcript.error, np.linalg.det(problem.hess(problem.x0)) == 0
    return is_singular and error and error.kind == "LinAlgError"


@hint(band=Band.OTHER)
def full_steps(problem: Problem, run: Run) -> object:
    """Every step is the full one, as in the plain Newton method. Test each with Armijo's test."""
    return _never_tests(_NEWTON, problem, run)


NEWTON_DESCENT = _halving(
    _NEWTON,
    [newton_reversed, newton_uphill, solves_singular, full_steps, frozen_hessian(_NEWTON)],
    Rival(
        "carried_step",
        Band.SLIP,
        tr("A search starts from the t of the step before. Start every search from t = 1."),
        {"carries": (1, 2)},
    ),
    Rival(
        "times_hessian",
        Band.IDEA,
        tr("The step multiplies the gradient by the Hessian. Solve H d = -grad instead."),
        {"direction": lambda h, g: -h @ g},
    ),
    Rival(
        "entry_by_entry",
        Band.IDEA,
        tr("The step divides by single entries of the Hessian. Solve the system H d = -grad."),
        {"direction": lambda h, g: -g / np.diag(h)},
    ),
)

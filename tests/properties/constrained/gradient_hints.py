"""Hints for projected_gradient and frank_wolfe. A hint's docstring is the text that is shown."""

from collections.abc import Callable

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Iteration,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    method_hint,
    norm,
    off_direction,
    repeated,
    result_hints,
    rival_hints,
    same_steps,
    stop_hints,
    tr,
    unsure_unless,
    values,
    was_called,
)

from . import theory
from .promises import FRANK_WOLFE, PROJECTED_GRADIENT, Constrained
from .theory import is_multiple


@method_hint(band=Band.SLIP)
def stale_gradient(method: Iteration, _problem: Problem, run: Run) -> object:
    """grad was called only at the start, although x moved. Compute the gradient again in each
    step."""
    steps = sum(len(run.transcript.calls.get(name, ())) for name in ("project", "vertex"))
    return len(run.distinct("grad")) == 1 and steps > 1 and len(method.course(run)) > 1


@method_hint(band=Band.DETAIL)
def waits_for_gradient(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but the run waits for a small gradient. On the boundary the gradient
    need not become small. Use the stopping test that the docstring names."""
    is_met = method.must_stop(problem, method.course_sizes(run)).any()
    unsure_unless(not run.has_answer and is_met and method.obeys(run))
    # The first steps end the run only if eps is above the smallest of their gradients.
    least = norm(values(problem.grad, method.course(run)[:20])).min()
    unsure_unless(least > problem.eps and run.again(eps=1.01 * least).has_answer)
    below = run.again(eps=0.9 * least)
    return not below.has_answer or len(method.course(below)) > 20


@method_hint(Aspect.COST, band=Band.DETAIL)
def asks_twice(method: Constrained, _problem: Problem, run: Run) -> object:
    """A given function is called twice in a row for the same result. Store that result, and use it
    again."""
    calls, steps = run.transcript.calls, method.length(run) - 1
    asked = [calls[name] for name in calls.keys() & {"project", "vertex"}]
    return any(len(points) >= 2 * steps > 0 and repeated(points).mean() > 0.4 for points in asked)


# projected_gradient


@hint(band=Band.OTHER)
def never_projects(_problem: Problem, run: Run) -> object:
    """project is not called in each step, so this is gradient descent without constraints."""
    return len(run.calls("project")) <= 2 and len(run.distinct("grad")) > 4


@hint(band=Band.IDEA)
def projects_first(problem: Problem, run: Run) -> object:
    """The next gradient is taken at a point that has not been projected. Take the step first, and
    then project its end. The result is the new iterate."""
    calls, bases = run.calls("project"), run.calls("grad")
    unsure_unless(len(calls) > 1 and np.array_equal(calls[0], problem.x0))
    unsure_unless(len(bases) > 1 and not is_near(problem.project(bases[1]), bases[1]))
    return is_near(bases[1], problem.x0 - problem.grad(problem.x0) / problem.lipschitz)


@hint(band=Band.IDEA)
def projects_gradient(problem: Problem, run: Run) -> object:
    """project is given the gradient or the step alone. It should be given the point
    y - grad(y) / L."""
    unsure_unless(problem.x0.any() and len(run.calls("project")))
    g, given = problem.grad(problem.x0), run.calls("project")[0]
    return is_multiple(given, g) or is_multiple(given, -g)


@hint(band=Band.SLIP)
def step_factor(problem: Problem, run: Run) -> object:
    """project is given y - s * grad(y), with a factor s other than 1/L. Divide the gradient by
    lipschitz, and subtract it."""
    bases, given = run.distinct("grad")[:3], run.distinct("project")
    given = given[(given != problem.x0).any(axis=1)][: len(bases)]
    unsure_unless(len(given) and len(bases) and problem.x0.any())
    bases = bases[: len(given)]
    gradients = values(problem.grad, bases)
    factor = (bases[0] - given[0]) @ gradients[0] / (gradients[0] @ gradients[0])
    return is_near(given, bases - factor * gradients) and not is_near(factor * problem.lipschitz, 1)


def _projected_step(
    problem: Problem, path: np.ndarray, lag: int = 0, slope_at_x: bool = False, from_x: bool = False
) -> np.ndarray:
    x, k = path[:-1], np.arange(len(path) - 1)[:, None] - lag
    moves = np.diff(x, axis=0, prepend=x[:1])
    y = x + k / (k + 3) * moves * problem.get("accelerated", False)
    steps = values(problem.grad, x if slope_at_x else y) / problem.lipschitz
    return values(problem.project, (x if from_x else y) - steps)


@hint(Aspect.RULE, Aspect.STOP, Aspect.EDGE, band=Band.SLIP)
def no_momentum(problem: Problem, run: Run) -> object:
    """The accelerated run takes the steps of the plain method. Check that `accelerated` is used,
    and that the previous iterate is saved before x is overwritten."""
    return problem.get("accelerated") and PROJECTED_GRADIENT.obeys_with(run, {})


@hint(band=Band.SLIP)
def always_accelerates(_problem: Problem, run: Run) -> object:
    """The plain run takes the steps of the accelerated method. Add the momentum only if
    `accelerated` is true."""
    return PROJECTED_GRADIENT.obeys_with(run, {"accelerated": True})


@hint(Aspect.RULE, Aspect.STOP, Aspect.EDGE, band=Band.SLIP)
def other_momentum(problem: Problem, run: Run) -> object:
    """A step starts from another y than the method prescribes. y should be x_k plus the last step
    times k/(k + 3), with k counted from 0."""
    unsure_unless(problem.get("accelerated") and PROJECTED_GRADIENT.wrong_step(run))
    bases = run.distinct("grad")[:5]
    steps = bases - values(problem.grad, bases) / problem.lipschitz
    return len(bases) > 1 and was_called(run, "project", steps, 1e-9).all()


PROJECTED_GRADIENT_HINTS = [
    *result_hints(PROJECTED_GRADIENT),
    *(never_projects, projects_first, projects_gradient, step_factor),
    *(stale_gradient(PROJECTED_GRADIENT), no_momentum, always_accelerates),
    *rival_hints(
        same_steps(PROJECTED_GRADIENT, _projected_step),
        Rival(
            "gradient_at_x",
            Band.SLIP,
            tr("The step starts from y, but it uses the gradient at x. Take the gradient at y."),
            *({"slope_at_x": True, "lag": lag} for lag in (0, 1, -1)),
        ),
        Rival(
            "step_from_x",
            Band.SLIP,
            tr("The gradient is taken at y, but the step starts from x. Start it from y too."),
            *({"from_x": True, "lag": lag} for lag in (0, 1, -1)),
        ),
    ),
    other_momentum,
    asks_twice(PROJECTED_GRADIENT),
    waits_for_gradient(PROJECTED_GRADIENT),
    *stop_hints(PROJECTED_GRADIENT),
]

# frank_wolfe


@hint(band=Band.SLIP)
def vertex_of_other(problem: Problem, run: Run) -> object:
    """vertex was not given the gradient. It already looks for the smallest g.s, so pass g as it
    is."""
    calls = run.calls("vertex")
    unsure_unless(len(calls) and was_called(run, "grad", [problem.x0])[0])
    return (off_direction(calls[:2], problem.grad(problem.x0)) > 1e-6).all()


@hint(band=Band.SLIP)
def gap_sign(problem: Problem, run: Run) -> object:
    """The function returns x0 at once, although g.(x - s) is far above eps there. Check the signs
    in your stopping test. For example, g.(s - x) is never positive."""
    gap = theory.duality_gaps(problem, problem.x0[None])[0]
    is_at_once = np.array_equal(run.x, problem.x0) and len(run.calls("vertex")) == 1
    return is_at_once and gap > 10 * problem.eps


def _fractions(run: Run) -> np.ndarray:
    """How far the first steps go towards their vertices, if they are wrong but head for them."""
    path = FRANK_WOLFE.course(run)[:5]
    unsure_unless(len(path) > 2 and FRANK_WOLFE.wrong_step(run) is not None)
    fractions = theory.fractions_of_way(run.problem, path)
    unsure_unless((fractions > 0).all() and not is_near(fractions, 2 / np.arange(2, len(path) + 1)))
    return fractions


@hint(band=Band.IDEA)
def fixed_share(_problem: Problem, run: Run) -> object:
    """Every step goes the same fraction of the way to its vertex, so the path cannot settle. The
    fraction must be 2/(k + 2), with a k that grows in each step."""
    return np.ptp(_fractions(run)) < 1e-9


@hint(band=Band.SLIP)
def other_shares(_problem: Problem, run: Run) -> object:
    """The steps head for the right vertices, but they do not go 1, 2/3, 1/2, ... of the way. Use
    the fraction 2/(k + 2), with k counted from 0."""
    return len(_fractions(run))


def _vertex_step(
    problem: Problem, path: np.ndarray, way: Callable[..., np.ndarray] = np.subtract
) -> np.ndarray:
    x, s = path[:-1], theory.linearized(problem, path)[1][:-1]
    return x + 2 / (np.arange(len(x))[:, None] + 2) * way(s, x)


FRANK_WOLFE_HINTS = [
    *result_hints(FRANK_WOLFE),
    *(vertex_of_other, gap_sign, stale_gradient(FRANK_WOLFE), fixed_share, other_shares),
    *rival_hints(
        same_steps(FRANK_WOLFE, _vertex_step),
        Rival(
            "along_vertex",
            Band.SLIP,
            tr("The steps go along s itself, or away from s. The direction should be s - x."),
            {"way": lambda s, _: s},
            {"way": lambda s, x: x - s},
            {"way": np.add},
        ),
    ),
    asks_twice(FRANK_WOLFE),
    waits_for_gradient(FRANK_WOLFE),
    *stop_hints(FRANK_WOLFE),
]

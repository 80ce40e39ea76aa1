"""Hints on conjugate gradients and L-BFGS. A docstring here is the hint that is shown."""

from collections.abc import Iterator
from functools import partial
from itertools import product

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
    bfgs_directions,
    hint,
    method_hint,
    norm,
    path_steps,
    result_hints,
    search_hints,
    stop_hints,
    tr,
    unsure_unless,
)

from . import promises
from .shared_hints import Rule, step_rivals, with_shared_hints
from .theory import GAMMAS, cg_directions, lands, lbfgs_directions, multiples

_CG = promises.CONJUGATE_GRADIENT

# Conjugate directions


def _steepest(problem: Problem, walk: PathSteps) -> Iterator[np.ndarray]:
    if problem.get("share") != 1:  # an exact search can make the terms of a wrong d vanish
        yield -walk.gradients[:-1]


def _bfgs(problem: Problem, walk: PathSteps) -> Iterator[np.ndarray]:
    for restart in {None, problem.get("restart")}:
        yield np.reshape([d for d, _ in bfgs_directions(walk, restart)], (-1, len(problem.x0)))


_STEEPEST = Rival(
    "steepest_descent",
    Band.OTHER,
    tr("Every step goes along -g, as in steepest descent. d must also use the earlier steps."),
    {"rule": _steepest},
)
_WRONG_BETAS = [
    lambda g, old, _d: norm(g) / norm(old),
    lambda g, _old, d: norm(g) / norm(d),
    lambda g, old, _d: old @ old / (g @ g),
    lambda g, old, _d: -g @ g / (old @ old),
    lambda g, old, _d: g @ (old - g) / (old @ old),
    lambda g, old, _d: g @ (g - old) / (g @ g),
    lambda g, old, _d: g @ (g - old) / norm(old),
]
_CONJUGATE = [
    Rival(
        "wrong_ratio",
        Band.SLIP,
        tr("Only beta is wrong. Check its sign, its squares, and which vector is in its divisor."),
        {"betas": _WRONG_BETAS},
    ),
    _STEEPEST,  # after the wrong betas, since they too can cause a restart at every step
    Rival(
        "adds_gradient",
        Band.IDEA,
        tr("beta multiplies the previous -g. It must multiply the previous direction d."),
        {"adds_gradient": True},
    ),
]


@hint(Aspect.METHOD, band=Band.SLIP)
def residual_is_b(problem: Problem, run: Run) -> object:
    """The first direction is b, as if x0 were 0. It must be the residual b - A x0."""
    directions = [d for d in run.calls("multiply")[:2] if d.any() and (d != problem.x0).any()]
    return problem.x0.any() and directions and np.array_equal(abs(directions[0]), abs(problem.b))


@hint(Aspect.ANSWER, Aspect.TRACE, band=Band.SLIP)
def x_left_behind(problem: Problem, run: Run) -> object:
    """The calls of multiply follow the method to the end, but x is not where they lead. Move x by
    t * d, with the same t and d that update the residual."""
    reached = _CG.implied(problem, run)
    unsure_unless(len(reached) and norm(problem.grad(run.x)) > 2 * problem.eps)
    path = np.concatenate([[problem.x0], reached])
    promises.conjugate_steps(problem, run, path[:3])
    is_done = _CG.may_stop(problem, _CG.sizes(problem, path)).any()
    return is_done and not (reached == run.x).all(axis=1).any()


@hint(Aspect.COST, band=Band.DETAIL)
def second_product(problem: Problem, run: Run) -> object:
    """multiply was called twice or more for each step. Compute A d once, and use it both for t and
    for the new residual, r - t * A d."""
    is_double = len(run.calls("multiply")) >= 2 * len(_CG.course(run)) - 2
    _CG.is_accurate(problem, run)
    return _CG.obeys(run) and is_double


@hint("negative_curvature", band=Band.DETAIL)
def curvature_unnoticed(problem: Problem, run: Run) -> object:
    """A direction had d @ A @ d <= 0, but the run went on. Test that number before each step, and
    raise ArithmeticError unless it is positive."""
    error = run.transcript.error
    is_met = any(d.any() and d @ problem.A @ d <= 0 for d in run.calls("multiply"))
    return is_met and not (error and error.is_deliberate)


@hint(band=Band.DETAIL)
def curvature_threshold(problem: Problem, run: Run) -> object:
    """The run gave up at a direction whose d @ A @ d is tiny, but positive. Compare that number
    with 0, and not with a tolerance."""
    unsure_unless(run.transcript.gave_up and not _CG.may_stop(problem, _CG.course_sizes(run)).any())
    return _CG.obeys(run) and any(0 < d @ problem.A @ d < 1e-8 for d in run.calls("multiply")[-1:])


CONJUGATE_GRADIENT = [
    *(x_left_behind, *result_hints(_CG), residual_is_b),
    *step_rivals(_CG, partial(cg_directions, turns=False), *_CONJUGATE),
    *(second_product, curvature_unnoticed, curvature_threshold),
    # Without a result, the calls do not show which iterates the run has reached.
    *(each for each in stop_hints(_CG) if each.name != "fails_after_stop"),
]


# Methods that take a search


@method_hint(Aspect.RULE)
def unit_steps(method: Iteration, problem: Problem, run: Run) -> object:
    """The first step has t = 1, although search returned another step. Use its result unchanged."""
    walk = path_steps(problem, method.path(run))
    unsure_unless(problem.get("share") and method.obeys(run) and len(walk.steps))
    return lands(problem.x0, walk.steps[0], -walk.gradients[0])


@method_hint("own_search")
def other_c2(method: Iteration, problem: Problem, run: Run) -> object:
    """The directions are right, but the step sizes are not those of wolfe. Check that phi and dphi
    use the step's own x and d, and pass c2 by name: 0.1 in nonlinear_cg, and 0.9 in lbfgs."""
    method.keeps_option(problem, run)
    return not problem.get("search") and len(run.distinct("grad")) > 1 and run.calls("f").size


@hint("own_search", on_error=True)
def slope_is_vector(problem: Problem, run: Run) -> object:
    """In the first search, a vector was compared where a number is needed. dphi(t) must return the
    number grad(x + t * d) @ d."""
    error, slopes = run.transcript.error, run.calls("grad")
    unsure_unless(error and "truth value of an array" in error.text and not problem.get("search"))
    return len(slopes) > 1 and (slopes == problem.x0).all()


def _searching(method: Iteration, rule: Rule, *rivals: Rival) -> list[Hint]:
    sizes = (unit_steps(method), other_c2(method), slope_is_vector)
    return with_shared_hints(
        method, *search_hints(method), *step_rivals(method, rule, *rivals), *sizes
    )


NONLINEAR_CG = _searching(
    promises.NONLINEAR_CG,
    cg_directions,
    *_CONJUGATE,
    Rival(
        "keeps_uphill",
        Band.SLIP,
        tr("A direction with g.d >= 0 was used. Replace such a direction by -g."),
        {"turns": False},
    ),
    Rival(
        "wrong_restarts",
        Band.SLIP,
        tr(
            "beta is right, but d is -g at the wrong steps. It must be -g at path[0], "
            "path[restart], path[2 * restart], ..., and elsewhere only if g.d >= 0."
        ),
        {"resets": "as seen"},
    ),
    Rival(
        "other_beta",
        Band.SLIP,
        tr("beta is that of conjugate descent, or that of Liu and Storey."),
        {"betas": [lambda g, old, d: -g @ g / (d @ old)]},
        {"betas": [lambda g, old, d: g @ (old - g) / (d @ old)]},
        is_variant=True,
    ),
    Rival(
        "full_bfgs",
        Band.OTHER,
        tr("These are the steps of BFGS or L-BFGS. This method keeps only the previous direction."),
        {"rule": _bfgs},
        {"rule": lbfgs_directions},
    ),
)

LBFGS = _searching(
    promises.LBFGS,
    lbfgs_directions,
    Rival(
        "skips_pair",
        Band.SLIP,
        tr("A pair with a small positive s.y was left out. You may do so only if s.y <= 1e-10."),
        {"floor": lambda problem: problem.eps},
        *({"floor": lambda _, power=power: 0.1**power} for power in range(3, 10)),
    ),
    _STEEPEST,
    Rival(
        "full_bfgs",
        Band.OTHER,
        tr("These are the steps of BFGS, with every pair. Use only the last `memory` pairs."),
        {"rule": _bfgs},
    ),
    Rival(
        "conjugate_gradients",
        Band.OTHER,
        tr("These are the steps of nonlinear conjugate gradients. L-BFGS builds d from pairs."),
        {"rule": cg_directions},
    ),
    Rival(
        "wrong_memory",
        Band.SLIP,
        tr("The directions are right for another number of pairs. Keep the last `memory` pairs."),
        *({"keep": lambda pairs, m, more=more: pairs[-m - more :]} for more in (-1, 1)),
        *({"keep": lambda pairs, _, count=count: pairs[-count:]} for count in (1, 5, 10, 1000)),
    ),
    Rival(
        "wrong_pair_dropped",
        Band.SLIP,
        tr("When the memory is full, a recent pair is dropped. Drop the oldest pair."),
        {"keep": lambda pairs, m: pairs[:m], "gammas": [*GAMMAS, lambda p, _: multiples(*p[-1])]},
        {"keep": lambda pairs, m: pairs[:-1][: m - 1] + pairs[-1:]},
    ),
    Rival(
        "pair_order",
        Band.SLIP,
        tr(
            "The pairs are used in the wrong order. The first loop goes from the newest pair to "
            "the oldest. The second goes back, and uses each pair with its own alpha."
        ),
        *({"orders": orders} for orders in product((1, -1), repeat=3)),
    ),
    Rival(
        "wrong_gamma",
        Band.SLIP,
        tr("The directions are right for another gamma. It is s.y/y.y of the newest pair."),
        {"gammas": [lambda pairs, _: multiples(*pairs[0]), lambda _, new: 1 / multiples(*new)]},
        *({"gammas": [lambda _, new, p=p: multiples(*new[::-1]) ** p]} for p in (1, -1)),
    ),
    Rival(
        "stores_direction",
        Band.SLIP,
        tr("The pairs hold the direction d in place of s. s is the whole step, t * d."),
        {"pair": lambda _s, y, d: (d, y)},
    ),
    Rival(
        "swapped",
        Band.SLIP,
        tr("s and y are swapped in the pairs. s is the change of x, and y that of the gradient."),
        {"pair": lambda s, y, _d: (y, s)},
        {"pair": lambda s, y, _d: (y, s), "gammas": [lambda _, new: multiples(*new[::-1])]},
    ),
)

"""Hints for the constrained lab. A docstring here is the hint that is shown."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optlabs.authoring import (
    PATH,
    Aspect,
    Band,
    Hint,
    Iteration,
    Problem,
    Run,
    hint,
    is_near,
    method_hint,
    norm,
    off_direction,
    repeated,
    result_hints,
    stop_hints,
    values,
)

from . import promises, theory

_ENDING = (Aspect.ANSWER, Aspect.STOP)


@method_hint(Aspect.RULE, Aspect.STOP, Aspect.EDGE, band=Band.SLIP)
def ignores_option(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are those for the default of an argument, not for the value that was passed in:
    is each argument used?"""
    names = problem.options.keys() - {"max_iter"}
    assert names and not method.obeys(run)
    rest = [{n: v for n, v in problem.options.items() if n != name} for name in names]
    runs = [Run(replace(problem, options=kept), run.transcript, PATH) for kept in [*rest, {}]]
    return any(len(method.path(each)) > 2 and method.obeys(each) for each in runs)


@hint(Aspect.COST)
def asks_twice(_problem: Problem, run: Run) -> object:
    """The same question is put twice in a step: keep the answer, and use it for both the step and
    the stop."""
    calls = run.transcript.calls
    if "minimize" in calls:
        return repeated(theory.search_starts(run))[1::2].all() and len(calls["minimize"]) % 2 == 0
    return any(repeated(calls[name]).mean() > 0.4 for name in calls.keys() & {"project", "vertex"})


@method_hint(*_ENDING, band=Band.IDEA)
def single_step(method: Iteration, problem: Problem, run: Run) -> object:
    """The run returns after its first step, far from the stop: is the step repeated in a loop?"""
    assert run.has_answer and method.obeys(run) and len(method.course(run)) == 2
    return method.course_sizes(run)[-1] > 5 * problem.eps


def _for(method: Iteration, *own: Hint) -> list[Hint]:
    return [
        *result_hints(method),
        *own,
        ignores_option(method),
        single_step(method),
        asks_twice,
        *stop_hints(method),
    ]


# project_simplex


@hint(band=Band.DETAIL)
def coarse_level(problem: Problem, run: Run) -> object:
    """x is right to three digits or more, but not to nine: is it rounded, or does a search for the
    level end too soon?"""
    return is_near(run.x, problem.minimizer, 1e-3)


@hint(band=Band.SLIP)
def sorted_answer(problem: Problem, run: Run) -> object:
    """The entries are right, but in another order: is the level subtracted from v itself, rather
    than from its sorted copy?"""
    return is_near(np.sort(run.x), np.sort(problem.minimizer))


@hint(band=Band.SLIP)
def not_clipped(problem: Problem, run: Run) -> object:
    """The level is right, but the entries below it are not 0: where is max(..., 0)?"""
    shifted = problem.v - (problem.v - problem.minimizer).max()
    return is_near(abs(run.x), abs(shifted))


@hint("total", band=Band.SLIP)
def total_ignored(problem: Problem, run: Run) -> object:
    """The entries add up to 1: is `total` used?"""
    return is_near(run.x.sum(), 1) and problem.total != 1


@hint(Aspect.RULE, Aspect.EDGE, band=Band.SLIP)
def sum_left_short(problem: Problem, run: Run) -> object:
    """The sum was below total and was left so: can the level be negative?"""
    clipped = np.maximum(problem.v, 0)
    is_left = np.allclose(run.x, clipped, 0, 1e-6) or np.array_equal(run.x, problem.v)
    return is_left and 0 < clipped.sum() < problem.get("total", 1.0)


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.NOTHING)
def ignores_v(_problem: Problem, run: Run) -> object:
    """The entries of x are all equal, though those of v are not."""
    return run.x.any() and not np.ptp(run.x)


def _is_multiple(x: np.ndarray, shape: np.ndarray) -> bool:
    return bool(off_direction(x, shape) < 1e-9)


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.OTHER)
def rescaled(problem: Problem, run: Run) -> object:
    """x is v, made positive and scaled. That is not the nearest point, which lowers all the entries
    by the same amount."""
    v = problem.v
    return any(_is_multiple(run.x, w) for w in (np.maximum(v, 0), np.exp(v - v.max()), v - v.min()))


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.IDEA)
def one_shift(problem: Problem, run: Run) -> object:
    """The excess is shared among all the entries. Those that end at 0 cannot give their share, so
    which entries should the level be computed from?"""
    shifted = problem.v - (problem.v.sum() - problem.get("total", 1.0)) / len(problem.v)
    return _is_multiple(run.x, np.maximum(shifted, 0)) or is_near(run.x, shifted)


@hint(band=Band.SLIP)
def wrong_level(problem: Problem, run: Run) -> object:
    """x is max(v - level, 0) for a wrong level. The right one is the sum of the entries that stay
    positive, less total, over their number."""
    level = problem.v.max() - run.x.max()
    return run.x.any() and level != 0 and is_near(run.x, np.maximum(problem.v - level, 0))


PROJECT_SIMPLEX = [
    *(coarse_level, sorted_answer, not_clipped, total_ignored, sum_left_short),
    *(ignores_v, rescaled, one_shift, wrong_level),
]

# projected_gradient


@hint(band=Band.OTHER)
def never_projects(_problem: Problem, run: Run) -> object:
    """project is not called at each step, so this is descent without constraints."""
    return len(run.distinct("project")) <= 2 and len(run.distinct("grad")) > 4


@hint(band=Band.IDEA)
def projects_first(problem: Problem, run: Run) -> object:
    """The iterates are what goes into project, not what comes out of it: is the step taken first,
    and its end then projected?"""
    calls = run.calls("project")
    if len(np.unique(calls[:3], axis=0)) == 3 and np.array_equal(calls, run.calls("grad")):
        return True
    assert np.array_equal(calls[0], problem.x0) and not problem.get("accelerated")
    assert is_near(calls[1], problem.x0 - problem.grad(problem.x0) / problem.lipschitz)
    x = run.x if run.has_answer else run.calls("grad")[-1]
    return not is_near(problem.project(x), x) and problem.slope.any()


def _step_factor(problem: Problem, run: Run) -> float:
    """The s for which project was given y - s * grad(y), if one s fits the first steps."""
    bases, given = run.distinct("grad")[:3], run.distinct("project")
    given = given[int(np.array_equal(given[0], problem.x0)) :][: len(bases)]
    bases = bases[: len(given)]
    gradients = values(problem.grad, bases)
    factor = (bases[0] - given[0]) @ gradients[0] / (gradients[0] @ gradients[0])
    assert is_near(given, bases - factor * gradients)
    return float(factor)


@hint(band=Band.SLIP)
def step_factor(problem: Problem, run: Run) -> object:
    """project is given y - s * grad(y) with an s other than 1/L: is the gradient divided by
    lipschitz, and subtracted?"""
    return not is_near(_step_factor(problem, run), 1 / problem.lipschitz)


@hint(Aspect.RULE, Aspect.STOP, Aspect.EDGE, band=Band.SLIP)
def gradient_at_x(problem: Problem, run: Run) -> object:
    """The step starts from y, but grad is called at the iterates: is the gradient taken at y?"""
    method = promises.PROJECTED_GRADIENT
    assert problem.accelerated and not method.obeys(run)
    points = run.calls("grad")[:4]
    steps = points - values(problem.grad, points) / problem.lipschitz
    is_at_iterates = is_near(points[1:], method.implied(problem, run)[:3])
    return is_at_iterates and not is_near(steps, run.calls("project")[:4])


@hint(Aspect.RULE, Aspect.STOP, Aspect.EDGE, band=Band.SLIP)
def no_momentum(problem: Problem, run: Run) -> object:
    """The accelerated run takes the plain method's steps: is the previous iterate saved before x is
    overwritten, and is `accelerated` used?"""
    return problem.accelerated and ignores_option(promises.PROJECTED_GRADIENT).applies(problem, run)


@hint(band=Band.SLIP)
def always_accelerates(problem: Problem, run: Run) -> object:
    """The plain run takes the accelerated method's steps: is `accelerated` used?"""
    method = promises.PROJECTED_GRADIENT
    pushed = Run(replace(problem, options={"accelerated": True}), run.transcript, PATH)
    return not method.obeys(run) and len(method.path(pushed)) > 2 and method.obeys(pushed)


@hint(band=Band.SLIP)
def waits_for_gradient(problem: Problem, run: Run) -> object:
    """The steps reach the minimizer, and the run goes on. The gradient need not vanish on the
    boundary: is the stop on L * norm(x_(k+1) - y)?"""
    method = promises.PROJECTED_GRADIENT
    assert not run.has_answer and method.obeys(run) and len(run.calls("project")) > 150
    return norm(problem.slope) > problem.eps and not problem.options


@hint("momentum")
def other_momentum(problem: Problem, run: Run) -> object:
    """The first step is right, but a later one starts from another y: is y - x_k the last step
    times k/(k + 3), with k counted from 0?"""
    method = promises.PROJECTED_GRADIENT
    return len(theory.glides(problem, method.path(run))[0].bases) and not method.obeys(run)


PROJECTED_GRADIENT = _for(
    promises.PROJECTED_GRADIENT,
    *(never_projects, projects_first, step_factor, gradient_at_x, no_momentum),
    *(always_accelerates, waits_for_gradient, other_momentum),
)

# frank_wolfe


@hint()
def vertex_of_other(problem: Problem, run: Run) -> object:
    """vertex was not given the gradient. It already looks for the least g.s, so g goes in as it
    is."""
    return off_direction(run.calls("vertex")[0], problem.grad(run.calls("grad")[0])) > 1e-6


@hint(Aspect.METHOD, *_ENDING)
def gap_sign(problem: Problem, run: Run) -> object:
    """The run stops at x0, far from eps. g.(s - x) is never positive: is the gap g.(x - s)?"""
    gap = theory.duality_gaps(problem, problem.x0[None])[0]
    return np.array_equal(run.x, problem.x0) and len(run.calls("vertex")) and gap > 10 * problem.eps


@hint(band=Band.SLIP)
def other_shares(problem: Problem, run: Run) -> object:
    """The steps head for the vertex, but by other shares than 1, 2/3, 1/2, ...: is the share
    2/(k + 2), with k counted from 0?"""
    shares = theory.shares_of_way(problem, promises.FRANK_WOLFE.course(run)[:5])
    k = np.arange(len(shares))
    slips = [(1, 1), (1, 2), (2, 1), (2, 3), (2, 4)]
    return len(k) > 1 and any(is_near(shares, top / (k + shift)) for top, shift in slips)


@hint(band=Band.IDEA)
def fixed_share(problem: Problem, run: Run) -> object:
    """Every step goes the same share of the way to its vertex, so the path cannot settle: does the
    share shrink with k?"""
    shares = theory.shares_of_way(problem, promises.FRANK_WOLFE.course(run)[:5])
    return len(shares) > 1 and shares[0] > 0 and is_near(shares, shares[0])


@hint(band=Band.SLIP)
def along_vertex(problem: Problem, run: Run) -> object:
    """The first step moves by s itself, or away from it: is the direction s - x?"""
    x0, x1 = promises.FRANK_WOLFE.course(run)[:2]
    s = problem.vertex(problem.grad(x0))
    return not is_near(x1, s) and (is_near(x1, x0 + s) or is_near(x1, 2 * x0 - s))


FRANK_WOLFE = _for(
    promises.FRANK_WOLFE, vertex_of_other, gap_sign, other_shares, fixed_share, along_vertex
)

# penalty


def _first_step_minimizes(problem: Problem, run: Run, term: theory.Term, slack: float) -> bool:
    """Whether the first search ended at the least of f plus that term, and not of a right F."""
    x, r = theory.search_ends(run)[0], problem.get("r", 1.0)

    def settles(term: theory.Term, slack: float) -> bool:
        return any(norm(theory.move_to_least(problem, x, w, term)) <= slack for w in (r, 2 * r))

    return not settles(theory.half_square, theory.SETTLED) and settles(term, slack)


def _has_squares_of(problem: Problem, run: Run, parts: Callable[..., list[np.ndarray]]) -> bool:
    def term(problem: Problem, x: np.ndarray) -> float:
        return norm(np.concatenate(parts(problem.g(x), problem.h(x)))) ** 2 / 2

    return _first_step_minimizes(problem, run, term, theory.SETTLED)


@hint(band=Band.SLIP)
def punishes_satisfied(problem: Problem, run: Run) -> object:
    """An inequality is penalized where it holds: does it enter v as max(g, 0)?"""
    slips = (lambda g, h: [g, h], lambda g, h: [np.minimum(g, 0), h])
    return any(_has_squares_of(problem, run, parts) for parts in slips)


@hint(band=Band.SLIP)
def misses_violations(problem: Problem, run: Run) -> object:
    """Some violations cost nothing: does v hold all of max(g, 0), and h with either sign?"""
    slips = (
        lambda g, h: [np.maximum(g, 0), np.maximum(h, 0)],
        lambda g, h: [np.maximum(g, 0)],
        lambda g, h: [h],
    )
    return any(_has_squares_of(problem, run, parts) for parts in slips)


@hint(band=Band.IDEA)
def not_squared(problem: Problem, run: Run) -> object:
    """The first iterate fits a penalty on the violations themselves: is each one squared?"""
    terms: list[theory.Term] = [
        lambda problem, x: abs(theory.violations(problem, x)).sum() / 2,
        lambda problem, x: norm(theory.violations(problem, x)) / 2,
    ]
    return any(_first_step_minimizes(problem, run, term, 1e-3) for term in terms)


@hint(band=Band.IDEA)
def r_fixed(problem: Problem, run: Run) -> object:
    """Every search ends at the same point: does r grow, and does psi see the new r?"""
    ends = theory.search_ends(run)
    is_short = abs(theory.violations(problem, ends[0])).max() > problem.eps
    return len(ends) > 2 and is_short and norm(ends - ends[0]).max() < theory.SETTLED


def _weight_at(problem: Problem, x: np.ndarray) -> float:
    """The r for which x minimizes F, if there is one."""
    nudges = 1e-7 * np.eye(len(x))
    rises = [
        theory.half_square(problem, x + d) - theory.half_square(problem, x - d) for d in nudges
    ]
    push = np.array(rises) / 2e-7
    r = float((problem.q - problem.A @ x) @ push / (push @ push))
    assert r > 0 and norm(theory.move_to_least(problem, x, r)) <= theory.SETTLED
    return r


@hint(Aspect.METHOD, band=Band.SLIP)
def other_weights(problem: Problem, run: Run) -> object:
    """Each iterate minimizes F, but for other weights: does the first step use r as it is given,
    and is r multiplied by growth once, after each step?"""
    assert not promises.PENALTY.obeys(run)
    weights = np.array([_weight_at(problem, x) for x in theory.search_ends(run)[:3]])
    if len(weights) < 3:
        return is_near(weights[1] / weights[0], problem.get("growth", 10), 1e-2)
    changes = np.diff(np.log(weights)), np.diff(weights)
    return any(is_near(change, change[0], 1e-2) for change in changes)


@hint(band=Band.SLIP)
def move_for_point(_problem: Problem, run: Run) -> object:
    """The next search begins at the move that the last one returned: is p added to x?"""
    starts, ends = theory.search_starts(run), theory.search_ends(run)
    return starts[:2].any() and len(starts) > 2 and is_near(starts[1:3], ends[:2] - starts[:2])


@hint()
def cold_starts(problem: Problem, run: Run) -> object:
    """Every search begins at the same point: is psi(p) the value of F at the last iterate plus
    p?"""
    starts = theory.search_starts(run)
    is_stuck = (starts == starts[0]).all()
    return is_stuck and len(promises.PENALTY.course(run)) > 2 and promises.PENALTY.obeys(run)


@hint("feasible_start", band=Band.SLIP)
def returns_feasible_start(problem: Problem, run: Run) -> object:
    """x0 came back because it is feasible: is the stop tested only after a step?"""
    return np.array_equal(run.x, problem.x0) and len(run.calls("g"))


@hint(band=Band.DETAIL)
def empty_vector(problem: Problem, run: Run) -> object:
    """g or h returns an empty vector here, which has no largest entry: join the two first, or test
    them with all()."""
    is_empty = not (len(problem.g(problem.x0)) and len(problem.h(problem.x0)))
    return is_empty and any(word in run.transcript.trouble for word in ("zero-size", "empty"))


PENALTY = _for(
    promises.PENALTY,
    *(punishes_satisfied, misses_violations, r_fixed, other_weights, not_squared),
    *(move_for_point, cold_starts, returns_feasible_start, empty_vector),
)

# barrier


def _wrong_step(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Where the first wrong step starts, its move, the t that is due, and its share of Newton's."""
    path = promises.BARRIER.path(run)
    k, rung, *_ = theory.climb(problem, path)
    share = theory.newton_along(problem, path).shares[k, rung]
    return path[k], path[k + 1] - path[k], theory.ladder(problem)[rung], share


def _solves(
    problem: Problem,
    run: Run,
    power: int = 2,
    signs: tuple[int, int] = (1, 1),
    has_t: bool = True,
) -> bool:
    """Whether the wrong step is Newton's for derivatives with these slips. `signs` are those of
    the barrier's gradient and Hessian, and `power` that of the slacks in the Hessian."""
    x, move, t, share = _wrong_step(problem, run)
    a, slacks = problem.a, theory.slacks(problem, x)
    gradient = t * problem.grad(x) + signs[0] * (1 / slacks) @ a
    hessian = (t if has_t else 1) * problem.A + signs[1] * (a.T / slacks**power) @ a
    return bool(off_direction(hessian @ move, -gradient) < 1e-6 and not share > 0)


@hint(band=Band.SLIP)
def hessian_without_t(problem: Problem, run: Run) -> object:
    """The step fits a Hessian that takes hess(x) as it is: is it multiplied by t, like grad(x)?"""
    return _solves(problem, run, has_t=False)


@hint(band=Band.SLIP)
def slacks_not_squared(problem: Problem, run: Run) -> object:
    """The step fits a Hessian that divides by the slacks once: are they squared?"""
    return _solves(problem, run, power=1)


@hint(band=Band.SLIP)
def barrier_sign(problem: Problem, run: Run) -> object:
    """A sign is wrong. The barrier adds a_i / s_i to the gradient and a_i a_i' / s_i^2 to the
    Hessian, and Newton's step is minus the solution of that system."""
    is_uphill = _wrong_step(problem, run)[3] < 0
    return is_uphill or any(_solves(problem, run, signs=s) for s in ((-1, 1), (1, -1), (-1, -1)))


@hint(band=Band.IDEA)
def full_steps(problem: Problem, run: Run) -> object:
    """Newton's full step leaves the region: is it cut to 1/(1 + l)?"""
    x, move, _, share = _wrong_step(problem, run)
    return is_near(share, 1, 1e-6) and not theory.is_inside(problem, x + move)


@hint(band=Band.SLIP)
def step_too_long(problem: Problem, run: Run) -> object:
    """The direction is Newton's, but the step is too long: is l the root of g' H^-1 g, for the g
    and H of t f - sum(ln(b - a x))? A backtracking search must also see that function fall."""
    return _wrong_step(problem, run)[3] > 0


@hint(band=Band.SLIP)
def restarts(problem: Problem, run: Run) -> object:
    """The run goes back to x0: does each t begin at the point where the last was centred?"""
    calls = run.calls("grad")
    is_start = (calls == problem.x0).all(axis=1)
    assert theory.climb(problem, promises.BARRIER.path(run)).rung
    return (is_start[1:] & ~is_start[:-1]).any()


@hint(*_ENDING, band=Band.DETAIL)
def loosely_centred(problem: Problem, run: Run) -> object:
    """The steps are right, but the centring ends too soon: is l itself, not its square, compared
    with 0.01?"""
    l = theory.climb(problem, promises.BARRIER.path(run)).loosest[0]
    return run.has_answer and promises.BARRIER.obeys(run) and theory.CENTRED < l < 1


@hint(Aspect.METHOD, band=Band.OTHER)
def no_hessian(_problem: Problem, run: Run) -> object:
    """hess is never called, so these are not Newton's steps."""
    return len(run.distinct("grad")) > 2 and not len(run.calls("hess"))


@hint(Aspect.METHOD)
def t_too_soon(problem: Problem, run: Run) -> object:
    """The step is Newton's for a larger t: does t wait until the point is centred?"""
    path = promises.BARRIER.path(run)
    k, rung, *_ = theory.climb(problem, path)
    is_along = (
        off_direction(path[k + 1] - path[k], theory.newton_along(problem, path).steps[k]) < 1e-6
    )
    return is_along[rung + 1 :].any() and not is_along[rung]


@hint("max_iter", band=Band.DETAIL)
def too_many_steps(problem: Problem, run: Run) -> object:
    """The run went past max_iter: is every Newton step counted, over all the values of t?"""
    promises.certified_gap(problem, run)
    return len(promises.BARRIER.course(run)) - 1 > problem.max_iter


BARRIER = _for(
    promises.BARRIER,
    *(restarts, hessian_without_t, slacks_not_squared, barrier_sign, full_steps, step_too_long),
    *(no_hessian, t_too_soon, loosely_centred, too_many_steps),
)

# simplex_method


@hint(band=Band.SLIP)
def with_slacks(problem: Problem, run: Run) -> object:
    """x has an entry for each slack variable too: is it cut to the first len(c)?"""
    x, n = np.array(run.transcript.value[0], float), len(problem.c)
    return is_near(x[n:], theory.slacks(problem, x[:n])) and len(x) == n + len(problem.b)


@hint(Aspect.METHOD, Aspect.RULE, Aspect.TRACE, Aspect.EDGE, band=Band.DETAIL)
def one_array(problem: Problem, run: Run) -> object:
    """The entries of path all hold the last vertex: is one array changed in place and appended
    again and again? Append a copy."""
    promises.optimal(problem, run)
    is_last = (np.array(run.trace) == run.x).all(axis=1)
    return is_last.sum() > 1 and is_last[1:].all() and run.x.any()


@hint(band=Band.SLIP)
def maximizes(problem: Problem, run: Run) -> object:
    """The path follows edges that raise c.x: does a variable enter when its cost is negative?"""
    mirrored = replace(problem, args={**problem.args, "c": -problem.c})
    path = promises.SIMPLEX_METHOD.course(run)
    promises.along_edges(mirrored, run, path)
    return len(path) > 1


@hint(band=Band.SLIP)
def ratio_test(problem: Problem, run: Run) -> object:
    """A move along an edge leaves the feasible set: is the leaving row the one with the least
    ratio, among all rows with a positive entry, those with a right side of 0 too?"""
    path = promises.SIMPLEX_METHOD.course(run)
    is_outside = theory.clearances(problem, path).min(axis=1) < -theory.vertex_slack(path)
    k = int(np.flatnonzero(is_outside)[0])
    promises.along_edges(problem, run, path[:k])
    return theory.freedom(problem, path[k - 1 : k + 1]) == 1


@hint("slacks_return", Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def slacks_stay_out(problem: Problem, run: Run) -> object:
    """The path ends early, and never leaves a wall of a x <= b that it has met: may a slack
    variable enter the basis?"""
    path = promises.SIMPLEX_METHOD.course(run)
    is_tight = abs(theory.slacks(problem, path)) < 1e-6
    assert promises.SIMPLEX_METHOD.obeys(run) and not (is_tight[:-1] & ~is_tight[1:]).any()
    # The prices of the tight walls that make c; only a negative one of a x <= b is left to use.
    is_met = abs(theory.clearances(problem, run.x)) <= theory.vertex_slack(run.x)
    prices = np.zeros(len(is_met))
    prices[is_met] = np.linalg.solve(theory.walls(problem)[0][is_met].T, -problem.c)
    m = len(problem.b)
    return prices[:m].min() < -1e-9 <= prices[m:].min()


@hint("degenerate")
def gives_up_when_degenerate(_problem: Problem, run: Run) -> object:
    """This program has an optimum, but at one vertex a pivot does not move. Bland's rule cannot
    cycle there: the lowest improving variable enters, and of the tied rows with a positive entry
    the one whose variable is lowest leaves."""
    return run.refused or run.transcript.outcome.is_final


@hint("unbounded", band=Band.DETAIL)
def unbounded_unreported(_problem: Problem, run: Run) -> object:
    """A point came back. An entering column with no positive entry shows that there is none to
    return."""
    return run.has_answer


SIMPLEX_METHOD = [
    one_array,
    *_for(
        promises.SIMPLEX_METHOD,
        *(with_slacks, maximizes, ratio_test, slacks_stay_out),
        *(gives_up_when_degenerate, unbounded_unreported),
    ),
]

"""The promises of the constrained lab. A docstring here is the sentence that a student reads."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Iteration,
    NoAnswer,
    Problem,
    Run,
    assert_budget,
    first,
    norm,
    repeated,
    spell,
    steps_read,
    values,
    was_called,
)

from . import theory
from .theory import gaps, slacks, step_slack


def nearest_point(problem: Problem, run: Run) -> None:
    """x is the point nearest to v that has x >= 0 and sum(x) = total."""
    x, due = run.x, problem.minimizer
    # The level is a mean of at most 8 entries, so this leaves room for a bisection too.
    slack = 1e-9 * (problem.get("total", 1.0) + abs(problem.v).max())
    assert abs(x - due).max() <= slack, (
        f"x = {spell(x)}, with the sum {x.sum():.10g}. The nearest point is {spell(due)}."
    )


class Constrained(Iteration):
    """A method whose right step may stay in place, and may then be listed or not."""

    def rests(self, run: Run, points: np.ndarray) -> np.ndarray:
        """Whether a step may stay at each point."""
        return np.zeros(len(points), bool)

    def listed(self, run: Run) -> np.ndarray:
        listed = super().listed(run)
        again = repeated(listed)
        return listed[~(again & self.rests(run, listed))] if again.any() else listed

    def call_budget(self, problem: Problem, run: Run) -> None:
        """Derivatives are taken at no more than len(path) points, and a function of the set is
        called at most len(path) + 1 times."""
        _ = run.x
        length = len(self.course(run)) + 2  # a slip in the list is not charged again here
        with suppress(NoAnswer):
            length = max(length, len(run.trace))
        for name in problem.args.keys() & {"grad", "hess"}:
            assert_budget(run, name, length, distinct=True)
        for name in problem.args.keys() & {"project", "vertex"}:
            assert_budget(run, name, length + 1)


def _assert_gaps(problem: Problem, path: np.ndarray, bounds: np.ndarray, name: str) -> None:
    """`bounds` are for path[1], path[2], ..."""
    found = gaps(problem, path[1:])
    if (k := first(~(found <= bounds + 1e-9 * problem.M))) is not None:
        message = f"At path[{k + 1}], f - f* is {found[k]:.6g}, but {name} is {bounds[k]:.6g}."
        raise Broken(message, step=k + 1)


# projected_gradient


def near_minimizer(problem: Problem, run: Run) -> None:
    """x is within eps/m of the minimizer, m being the least curvature of f."""
    distance, reach = norm(run.x - problem.minimizer), problem.eps / problem.m
    assert distance <= reach * (1 + 1e-6), (
        f"x = {spell(run.x)} is {distance:.4g} from the minimizer {spell(problem.minimizer)}, "
        f"but eps/m is {reach:.4g}."
    )


def projected_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each iterate is project(y - grad(y)/L), where y is the iterate before it, pushed on by the
    momentum if the method is accelerated."""
    glides = theory.glides(problem, path)
    if (k := len(glides[0].bases) + 1) < len(path):
        message = f"path[{k}] should be {spell(glides[0].due)}, but it is {spell(path[k])}."
        raise Broken(message, step=k)
    slack = step_slack(path[1:])
    if not any(was_called(run, "grad", glide.bases, slack).all() for glide in glides):
        raise Broken("grad was not called at each y that a step starts from.", band=Band.OTHER)


class Projecting(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        calls = run.calls("project")[: steps_read(run)]
        return values(problem.project, calls).reshape(calls.shape)

    def rests(self, run: Run, points: np.ndarray) -> np.ndarray:
        made = np.vstack([run.problem.x0, self.implied(run.problem, run)])
        return (points[:, None] == made[repeated(made)]).all(axis=2).any(axis=1)

    def momentum(self, problem: Problem, run: Run) -> None:
        """With accelerated=True, step k starts from y = x_k + beta (x_k - x_(k-1)), where beta is
        k/(k + 3), (k - 1)/(k + 2) or FISTA's throughout."""
        self.keeps_option(problem, run)

    def stop_after_step(self, problem: Problem, run: Run) -> None:
        """The path ends with the first step that has L * norm(x_(k+1) - y_k) < eps. The plain
        method may leave that step out."""
        self.stops_first(problem, run)

    def proximal(self, problem: Problem, run: Run) -> None:
        """The same steps minimize f plus another term, when project is that term's proximal map."""
        self.keeps_option(problem, run)

    def rate(self, problem: Problem, run: Run) -> None:
        """With R = norm(x0 - x*), the plain gap f - f* never rises and is at most L R^2/(2k). The
        accelerated gap is at most (2 L R^2 + 3 * the first gap)/(k + 1)^2."""
        _ = run.x
        path = self.path(run)
        k, scale = (
            np.arange(1, len(path)),
            problem.lipschitz * norm(path[0] - problem.minimizer) ** 2,
        )
        if problem.get("accelerated"):
            bounds = (2 * scale + 3 * gaps(problem, path[0])) / (k + 1) ** 2
            _assert_gaps(problem, path, bounds, "the bound")
        else:
            _assert_gaps(problem, path, gaps(problem, path[:-1]), "the gap before it")
            _assert_gaps(problem, path, scale / (2 * k), "L R^2/(2k)")


PROJECTED_GRADIENT = Projecting(
    projected_steps,
    visits=None,
    stop="L times the step from y",
    measure=theory.projected_sizes,
    max_iter=10_000,
    accuracy=near_minimizer,
)

# frank_wolfe


def _assert_gap_at_x(problem: Problem, run: Run, allowed: float) -> None:
    gap = gaps(problem, run.x)
    assert gap <= allowed, (
        f"At x = {spell(run.x)}, f - f* is {gap:.4g}, but eps is {problem.eps:g}. "
        f"The minimizer is {spell(problem.minimizer)}."
    )


def small_gap(problem: Problem, run: Run) -> None:
    """x lies in the set, and f(x) - f* <= eps."""
    is_feasible = slacks(problem, run.x).min() >= -step_slack(run.x)
    assert is_feasible, f"x = {spell(run.x)} lies outside the set."
    _assert_gap_at_x(problem, run, problem.eps * (1 + 1e-6))


def vertex_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Step k = 0, 1, ... goes 2/(k + 2) of the way from x to s = vertex(grad(x))."""
    if len(path) == 1 and theory.duality_gaps(problem, path)[0] > 10 * problem.eps:
        raise Broken(f"It returned x = {spell(run.x)} without a step.", band=Band.NOTHING)
    vertices, shares = theory.linearized(problem, path)[1], 2 / np.arange(2, len(path) + 1)
    due = path[:-1] + shares[:, None] * (vertices - path)[:-1]
    if (k := first(~(norm(path[1:] - due) <= step_slack(due)))) is None:
        return
    share = theory.shares_of_way(problem, path)[k]
    start = f"From path[{k}] = {spell(path[k])}, step {k} should go {shares[k]:.6g} of the way"
    went = f"to {spell(path[k + 1])}, off that line" if np.isnan(share) else f"{share:.6g} of it"
    band = None if np.isnan(share) else Band.IDEA
    raise Broken(f"{start} to s = {spell(vertices[k])}, but it goes {went}.", k + 1, band=band)


class FrankWolfe(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The path may come back to a point, so repeats count."""
        return run.calls("grad")[: steps_read(run)]

    def rate(self, problem: Problem, run: Run) -> None:
        """From k = 1, the gap f - f* is at most 2 M D^2/(k + 2), D being the set's diameter."""
        _ = run.x
        path = self.path(run)
        bounds = 2 * problem.M * problem.diameter**2 / np.arange(3, len(path) + 2)
        _assert_gaps(problem, path, bounds, "2 M D^2/(k + 2)")


FRANK_WOLFE = FrankWolfe(
    vertex_steps, stop="g.(x - s)", measure=theory.duality_gaps, max_iter=10_000, accuracy=small_gap
)

# penalty

_VALUE_SLACK = 10 * theory.SETTLED  # the gradients of f and of v are shorter than 10


def nearly_feasible(problem: Problem, run: Run) -> None:
    """No constraint is violated at x by more than eps, and f(x) does not exceed f*."""
    v = theory.violations(problem, run.x)
    assert abs(v).max() <= problem.eps * (1 + 1e-9), (
        f"At x = {spell(run.x)} the violations are {spell(v, 4)}, but eps is {problem.eps:g}."
    )
    _assert_gap_at_x(problem, run, _VALUE_SLACK)


def _first_unsettled(problem: Problem, path: np.ndarray, factor: int) -> tuple[int, np.ndarray]:
    """The first entry that does not minimize its F, and the point that does."""
    for k, r in enumerate(theory.schedule(problem, "r", len(path) - 1), 1):
        move = theory.move_to_least(problem, path[k], factor * r)
        if not norm(move) <= theory.SETTLED:
            return k, path[k] + move
    return len(path), path[-1]


def penalized_minima(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each iterate minimizes F = f + r/2 * v.v, or f + r * v.v throughout, and then r is
    multiplied by growth."""
    k, due = _first_unsettled(problem, path, 1)
    if k == 1 and (doubled := _first_unsettled(problem, path, 2))[0] > 1:
        k, due = doubled
    if k < len(path):
        r = theory.schedule(problem, "r", k)[-1]
        message = f"For r = {r:g}, F is least at {spell(due, 6)}, but path[{k}] is"
        band = Band.IDEA if len(run.calls("minimize")) > 1 else None
        raise Broken(f"{message} {spell(path[k], 6)}.", step=k, band=band)
    if not was_called(run, "f", path[1:], 1e-3).all():
        raise Broken("f was not called at or near each iterate.", band=Band.OTHER)


class Penalizing(Iteration):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        return theory.search_ends(run)

    def feasible_start(self, problem: Problem, run: Run) -> None:
        """A feasible x0 need not be the minimizer: the run goes on from it like any other."""
        self.keeps_option(problem, run)

    def weights(self, problem: Problem, run: Run) -> None:
        """The first weight is the r that is passed in, and each next is growth times larger."""
        self.keeps_option(problem, run)

    def from_outside(self, problem: Problem, run: Run) -> None:
        """After x0, f never falls and never exceeds f*. norm(v) never rises, and is at most the
        norm of the multipliers over r."""
        _ = run.x
        path = self.path(run)[1:]
        found = gaps(problem, path)
        sizes = np.array([norm(theory.violations(problem, x)) for x in path])
        bounds = norm(problem.multipliers) / theory.schedule(problem, "r", len(path))
        excesses = {
            "f exceeds f*": found,
            "f has fallen": -np.diff(found, prepend=-np.inf),
            "norm(v) has risen": np.diff(sizes, prepend=np.inf),
            "norm(v) exceeds its bound": sizes - bounds,
        }
        for what, excess in excesses.items():
            if (k := first(~(excess <= _VALUE_SLACK))) is not None:
                raise Broken(f"At path[{k + 1}], {what} by {excess[k]:.4g}.", step=k + 1)

    def warm_starts(self, problem: Problem, run: Run) -> None:
        """A step takes one call of minimize, on psi(p) = F(x + p) with x the last iterate."""
        _ = run.x
        course, starts = self.course(run), theory.search_starts(run)
        if not len(run.calls("minimize")):
            raise Broken("minimize was never called.", band=Band.SLIP)
        assert_budget(run, "minimize", len(course) - 1)
        for k, (start, due) in enumerate(zip(starts, course)):
            if not norm(start - due) <= step_slack(due):
                message = f"In step {k + 1}, psi(0) is F at {spell(start)}, not at {spell(due)}."
                raise Broken(message, step=k + 1)


PENALTY = Penalizing(
    penalized_minima,
    visits=None,
    stop="the largest violation",
    measure=theory.worst_violations,
    max_iter=20,
    accuracy=nearly_feasible,
)

# barrier


def _outside(problem: Problem, what: str, x: np.ndarray) -> str:
    return f"{what} {spell(x)}, where b - a x is {spell(slacks(problem, x), 4)}."


def certified_gap(problem: Problem, run: Run) -> None:
    """x is strictly feasible, and f(x) - f* <= 1.02 * eps."""
    assert theory.is_inside(problem, run.x), _outside(problem, "x is", run.x)
    _assert_gap_at_x(problem, run, 1.02 * problem.eps)


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is a part, in (0, 1], of Newton's step for t f - sum(ln(b - a x)), and lowers
    that function. t is multiplied by growth only at a centred point."""
    k, rung, *_ = theory.climb(problem, path)
    if k + 1 == len(path):
        return
    newton, is_inside = theory.newton_along(problem, path), theory.is_inside(problem, path[k + 1])
    share = newton.shares[k, rung]
    message = (
        f"At path[{k}] = {spell(path[k], 6)}, with t = {theory.ladder(problem)[rung]:g}, the "
        f"decrement is {newton.l[k, rung]:.4g} and Newton's step is "
        f"{spell(newton.steps[k, rung], 6)}. The path moves by {spell(path[k + 1] - path[k], 6)}"
    )
    if not np.isnan(share):
        message += f", which is {share:.4g} of it"
    if not is_inside:
        message += ", and leaves the region"
    elif 0 < share <= 1:
        message += ", and does not lower the function"
    band = Band.IDEA if is_inside and len(run.calls("hess")) else None
    raise Broken(f"{message}.", step=k + 1, band=band)


class Barrier(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        return run.distinct("grad")[:300]

    def rests(self, run: Run, points: np.ndarray) -> np.ndarray:
        l = theory.newton_along(run.problem, points).l.min(axis=1)
        return np.pad(l < theory.UNRESOLVED, (0, len(points) - len(l)))

    def schedule(self, problem: Problem, run: Run) -> None:
        """The run begins with the t that is passed in, and multiplies it by the given growth."""
        self.keeps_option(problem, run)

    def centring(self, problem: Problem, run: Run) -> None:
        """t grows, and the run stops, only where the Newton decrement is at most 0.01."""
        _ = run.x
        l, k = theory.climb(problem, self.path(run)).loosest
        if not l <= theory.CENTRED:
            size = f"{l:.4g}" if l < 1 else "1 or more"
            raise Broken(f"The run takes a point for centred whose decrement is {size}.", step=k)

    def stays_inside(self, problem: Problem, run: Run) -> None:
        """grad and hess are called only at strictly feasible points."""
        _ = run.x
        for name in ("grad", "hess"):
            calls = run.calls(name)
            if (k := first(~theory.is_inside(problem, calls))) is not None:
                raise Broken(_outside(problem, f"{name} was called at", calls[k]), call=(name, k))

    def keeps_limit(self, problem: Problem, run: Run) -> None:
        """How many steps a run needs depends on their lengths, so some limits may go either way."""
        if problem.get("needs") or problem.get("why"):
            super().keeps_limit(problem, run)
        elif run.refused:
            # One loop may also spend a turn on each new t. One call of grad can serve a whole run.
            steps = len(run.distinct("grad")) - 1
            turns = steps + len(theory.ladder(problem)) - 1
            assert not steps or turns >= problem.max_iter, (
                f"It gave up after {steps} Newton steps, but max_iter is {problem.max_iter}."
            )
        else:
            self.is_accurate(problem, run)
            steps = len(self.course(run)) - 1
            assert steps <= problem.max_iter, (
                f"It returned after {steps} Newton steps, but max_iter is {problem.max_iter}."
            )


BARRIER = Barrier(
    newton_steps,
    visits=None,
    stop="len(b)/t for the last t centred",
    measure=lambda problem, path: theory.climb(problem, path).sizes,
    max_iter=1000,
    counted="Newton steps",
    accuracy=certified_gap,
)

# simplex_method


def _infeasibility(problem: Problem, x: np.ndarray) -> str | None:
    k = first(~(theory.clearances(problem, x) >= -theory.vertex_slack(x)))
    if k is None:
        return None
    return f"breaks row {k} of a x <= b" if k < len(problem.b) else "has a negative entry"


def optimal(problem: Problem, run: Run) -> None:
    """x is feasible, and no feasible point has a lower c.x."""
    x, best = run.x, problem.minimizer
    assert not (trouble := _infeasibility(problem, x)), f"x = {spell(x)} {trouble}."
    assert theory.excess_costs(problem, x) <= problem.eps, (
        f"x = {spell(x)} has c.x = {problem.c @ x:.10g}, "
        f"but {spell(best)} has {problem.c @ best:.10g}."
    )


def along_edges(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Each move goes from a vertex of the feasible set to the next along an edge, and lowers
    c.x."""
    for k in range(1, len(path)):
        move, is_edge = path[k] - path[k - 1], theory.freedom(problem, path[k - 1 : k + 1]) <= 1
        if not is_edge:
            trouble: str | None = f"shares no edge with path[{k - 1}] = {spell(path[k - 1])}"
        elif not (trouble := _infeasibility(problem, path[k])):
            if theory.freedom(problem, path[k : k + 1]):
                trouble = "is not a vertex"
            elif not problem.c @ move < -1e-11 * norm(move):  # a reduced cost is below -1e-9
                trouble = f"changes c.x by {problem.c @ move:+.4g}"
        if trouble:
            band = Band.IDEA if is_edge else None
            raise Broken(f"path[{k}] = {spell(path[k])} {trouble}.", step=k, band=band)


class Pivoting(Iteration):
    """There are no calls to read, so here the list is the only evidence of the method."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return theory.vertex_slack(entries)

    def listed(self, run: Run) -> np.ndarray:
        """Less the pivots that do not move."""
        listed = super().listed(run)
        moves = abs(np.diff(listed, axis=0, prepend=np.inf)).max(axis=1)
        return listed[moves > theory.vertex_slack(listed)]

    def _sources(self, run: Run) -> Iterator[np.ndarray]:
        yield next(super()._sources(run))

    def follows_rule(self, problem: Problem, run: Run) -> None:
        if not (isinstance(run.raw_trace, list) and not run.raw_trace):
            _ = run.trace  # one that is missing or unreadable is a fault of the list
        super().follows_rule(problem, run)

    def nearest_wall(self, problem: Problem, run: Run) -> None:
        """The entering variable grows until the first wall stops it."""
        self.keeps_option(problem, run)

    def slacks_return(self, problem: Problem, run: Run) -> None:
        """A slack variable may enter the basis again, so that the path can leave a wall."""
        self.keeps_option(problem, run)

    def degenerate(self, problem: Problem, run: Run) -> None:
        """Where more walls meet than a vertex needs, the method stays feasible and does not
        cycle."""
        self.keeps_option(problem, run)

    def unbounded(self, problem: Problem, run: Run) -> None:
        """Where c.x falls without end, ArithmeticError is raised."""
        self.keeps_limit(problem, run)


SIMPLEX_METHOD = Pivoting(
    along_edges,
    visits=None,
    stop="the excess of c.x over its least",
    measure=theory.excess_costs,
    max_iter=1000,
    counted="pivots",
    accuracy=optimal,
)

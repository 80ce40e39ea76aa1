"""The promises of the constrained lab. A docstring here is the sentence that a student reads."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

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
    tr,
    translatable,
    trn,
    values,
    was_called,
)

from . import theory
from .theory import gaps, slacks, step_tolerance

LONG_RUN = 400  # more steps than a right run takes on any of the problems


def nearest_point(problem: Problem, run: Run) -> None:
    """x is the point nearest to v that has x >= 0 and sum(x) = total."""
    x, expected = run.x, problem.minimizer
    # The level is a mean of at most 8 entries, so this leaves room for a bisection too.
    tolerance = 1e-9 * (problem.get("total", 1.0) + abs(problem.v).max())
    assert abs(x - expected).max() <= tolerance, tr(
        "The result is x = {x}, with the sum {total:.10g}. The nearest point is {expected}.",
        x=spell(x),
        total=x.sum(),
        expected=spell(expected),
    )


class Constrained(Iteration):
    """A method whose right step may stay in place, and may then be listed or not."""

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        """Whether a step may stay at each point."""
        return np.zeros(len(points), bool)

    def listed(self, run: Run) -> np.ndarray:
        listed = super().listed(run)
        again = repeated(listed)
        return listed[~(again & self.may_stay(run, listed))] if again.any() else listed

    def length(self, run: Run, spare: int = 0) -> int:
        """The length of the path, for a budget. A slip in the list is not charged again there."""
        _ = run.x
        length = len(self.course(run)) + spare
        with suppress(NoAnswer):
            length = max(length, len(run.trace))
        return length

    def call_budget(self, problem: Problem, run: Run) -> None:
        """Derivatives are taken at no more than len(path) points. project or vertex, if given, is
        called at most len(path) + 1 times."""
        length = self.length(run, spare=2)
        for name in problem.args.keys() & {"grad", "hess"}:
            assert_budget(run, name, length, distinct=True)
        for name in problem.args.keys() & {"project", "vertex"}:
            assert_budget(run, name, length + 1)


def _assert_at_most(found: np.ndarray, bounds: Any, tolerance: float, message: str) -> None:
    """The entries are for path[1], path[2], ... The message has the fields k, found and bound."""
    bounds = np.broadcast_to(bounds, found.shape)
    if (k := first(~(found <= bounds + tolerance))) is not None:
        raise Broken(tr(message, k=k + 1, found=found[k], bound=bounds[k]), step=k + 1)


def _assert_gaps(problem: Problem, path: np.ndarray, bounds: np.ndarray) -> None:
    message = translatable("At path[{k}], f - f* is {found:.6g}, but its bound is {bound:.6g}.")
    _assert_at_most(gaps(problem, path[1:]), bounds, 1e-9 * problem.M, message)


# projected_gradient


def near_minimizer(problem: Problem, run: Run) -> None:
    """x is within eps/m of the minimizer, where m is the least curvature of f."""
    distance, bound = norm(run.x - problem.minimizer), problem.eps / problem.m
    assert distance <= bound * (1 + 1e-6), tr(
        "x = {x} is {distance:.4g} from the minimizer {minimizer}, but eps/m is {bound:.4g}.",
        x=spell(run.x),
        distance=distance,
        minimizer=spell(problem.minimizer),
        bound=bound,
    )


def projected_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Each iterate is project(y - grad(y)/L). Here y is the iterate before it, plus the momentum if
    the method is accelerated."""
    readings = theory.momentum_readings(problem, path)
    if (k := len(readings[0].bases) + 1) < len(path):
        expected = readings[0].expected
        fields = {"k": k, "expected": spell(expected), "found": spell(path[k])}
        message = tr("path[{k}] should be {expected}, but it is {found}.", **fields)
        raise Broken(message, step=k, expected=expected)
    tolerance = step_tolerance(path[1:])
    if not any(was_called(run, "grad", each.bases, tolerance).all() for each in readings):
        raise Broken(tr("grad was not called at each y that a step starts from."), band=Band.OTHER)


class Projecting(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        calls = run.calls("project")[: steps_read(run)]
        return values(problem.project, calls).reshape(calls.shape)

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        made = np.vstack([run.problem.x0, self.implied(run.problem, run)])
        return (points[:, None] == made[repeated(made)]).all(axis=2).any(axis=1)

    def momentum(self, problem: Problem, run: Run) -> None:
        """With accelerated=True, the step after x_k starts from y = x_k + beta (x_k - x_(k-1)).
        For the whole run, beta is k/(k + 3), or (k - 1)/(k + 2), or the factor of FISTA."""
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
        k = np.arange(1, len(path))
        scale = problem.lipschitz * norm(path[0] - problem.minimizer) ** 2
        if problem.get("accelerated"):
            _assert_gaps(problem, path, (2 * scale + 3 * gaps(problem, path[0])) / (k + 1) ** 2)
        else:
            _assert_gaps(problem, path, np.minimum(gaps(problem, path[:-1]), scale / (2 * k)))


PROJECTED_GRADIENT = Projecting(
    projected_steps,
    visits=None,
    stop=tr("L times the length of the step from y"),
    measure=theory.projected_sizes,
    max_iter=10_000,
    accuracy=near_minimizer,
)

# frank_wolfe


def _assert_gap_at_x(problem: Problem, run: Run, allowed: float) -> None:
    gap = gaps(problem, run.x)
    assert gap <= allowed, tr(
        "At x = {x}, f - f* is {gap:.4g}, but it should be at most {allowed:.4g}. "
        "The minimizer is {minimizer}.",
        x=spell(run.x),
        gap=gap,
        allowed=allowed,
        minimizer=spell(problem.minimizer),
    )


def small_gap(problem: Problem, run: Run) -> None:
    """x lies in the set, and f(x) - f* <= eps."""
    is_feasible = slacks(problem, run.x).min() >= -step_tolerance(run.x)
    assert is_feasible, tr("x = {x} lies outside the set.", x=spell(run.x))
    _assert_gap_at_x(problem, run, problem.eps * (1 + 1e-6))


def vertex_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """The step from x = path[k] goes 2/(k + 2) of the way to s = vertex(grad(x))."""
    if len(path) == 1 and theory.duality_gaps(problem, path)[0] > 10 * problem.eps:
        raise Broken(
            tr("The function returned x = {x} without a step.", x=spell(run.x)), band=Band.NOTHING
        )
    vertices, fractions = theory.linearized(problem, path)[1], 2 / np.arange(2, len(path) + 1)
    expected = path[:-1] + fractions[:, None] * (vertices - path)[:-1]
    if (k := first(~(norm(path[1:] - expected) <= step_tolerance(expected)))) is not None:
        message = tr(
            "Step {k} should go from {x} towards s = {s} by the fraction {fraction:.6g}, and end "
            "at {expected}. It ends at {found}.",
            k=k + 1,
            fraction=fractions[k],
            x=spell(path[k]),
            s=spell(vertices[k]),
            expected=spell(expected[k]),
            found=spell(path[k + 1]),
        )
        raise Broken(message, step=k + 1, expected=expected[k])


class FrankWolfe(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """The path may come back to a point, so repeats count."""
        return run.calls("grad")[:LONG_RUN]

    def rate(self, problem: Problem, run: Run) -> None:
        """From k = 1, the gap f - f* is at most 2 M D^2/(k + 2), where D is the diameter of
        the set."""
        _ = run.x
        path = self.path(run)
        bounds = 2 * problem.M * problem.diameter**2 / np.arange(3, len(path) + 2)
        _assert_gaps(problem, path, bounds)


FRANK_WOLFE = FrankWolfe(
    vertex_steps, stop="g.(x - s)", measure=theory.duality_gaps, max_iter=10_000, accuracy=small_gap
)

# penalty

_VALUE_TOLERANCE = 10 * theory.SETTLED  # the gradients of f and of v are shorter than 10


def nearly_feasible(problem: Problem, run: Run) -> None:
    """No constraint is violated at x by more than eps, and f(x) does not exceed f*."""
    v = theory.violations(problem, run.x)
    assert abs(v).max() <= problem.eps * (1 + 1e-9), tr(
        "At x = {x}, the violations are {v}, but eps is {eps:g}.",
        x=spell(run.x),
        v=spell(v, 4),
        eps=problem.eps,
    )
    _assert_gap_at_x(problem, run, _VALUE_TOLERANCE)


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
    k, expected = _first_unsettled(problem, path, 1)
    if k == 1 and (doubled := _first_unsettled(problem, path, 2))[0] > 1:
        k, expected = doubled
    if k < len(path):
        message = tr(
            "For r = {r:g}, the minimizer of F is {expected}, but path[{k}] is {found}.",
            r=theory.schedule(problem, "r", k)[-1],
            expected=spell(expected, 6),
            k=k,
            found=spell(path[k], 6),
        )
        band = Band.SLIP if len(run.calls("minimize")) > 1 else None
        raise Broken(message, step=k, band=band, expected=expected)
    if not was_called(run, "f", path[1:], 1e-3).all():
        raise Broken(tr("f was not called at or near each iterate."), band=Band.OTHER)


class Penalizing(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        return theory.search_ends(run)

    def obeys(self, run: Run) -> bool:
        """A search finds its point from any start, so only the next start shows where x went."""
        known = np.vstack([run.problem.x0, theory.search_ends(run)])
        starts = theory.search_starts(run)
        is_on_course = all((norm(known - x) <= step_tolerance(x)).any() for x in starts)
        return super().obeys(run) and is_on_course

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        """Far past the stop, the weight is so large that a search ends where it began."""
        ends = np.vstack([run.problem.x0, theory.search_ends(run)])
        is_past = theory.worst_violations(run.problem, points) < run.problem.eps
        return is_past & (points[:, None] == ends[repeated(ends)]).all(axis=2).any(axis=1)

    def feasible_start(self, problem: Problem, run: Run) -> None:
        """A feasible x0 need not be the minimizer: the run goes on from it like any other."""
        self.keeps_option(problem, run)

    def weights(self, problem: Problem, run: Run) -> None:
        """The first weight is the r that is passed in, and each step multiplies it by growth."""
        self.keeps_option(problem, run)

    def from_outside(self, problem: Problem, run: Run) -> None:
        """After x0, f never falls and never exceeds f*. norm(v) never rises, and is at most the
        norm of the multipliers over r."""
        _ = run.x
        path = self.path(run)[1:]
        found = gaps(problem, path)
        sizes = np.array([norm(theory.violations(problem, x)) for x in path])
        bounds = norm(problem.multipliers) / theory.schedule(problem, "r", len(path))
        limits = {
            translatable("At path[{k}], f exceeds f* by {found:.4g}."): (found, 0),
            translatable("At path[{k}], f has fallen by {found:.4g}."): (
                -np.diff(found, prepend=-np.inf),
                0,
            ),
            translatable("At path[{k}], norm(v) is {found:.4g}, but its bound is {bound:.4g}."): (
                sizes,
                np.minimum(bounds, np.append(np.inf, sizes)[:-1]),
            ),
        }
        for message, (amounts, bound) in limits.items():
            _assert_at_most(amounts, bound, _VALUE_TOLERANCE, message)

    def warm_starts(self, problem: Problem, run: Run) -> None:
        """A step takes one call of minimize, on psi(p) = F(x + p), where x is the last iterate."""
        steps = self.length(run) - 1
        if not len(run.calls("minimize")):
            raise Broken(tr("minimize was never called."), band=Band.SLIP)
        assert_budget(run, "minimize", steps)
        for k, (start, x) in enumerate(zip(theory.search_starts(run), self.path(run)), 1):
            if not norm(start - x) <= step_tolerance(x):
                fields = {"k": k, "start": spell(start), "x": spell(x)}
                message = tr("In step {k}, psi(0) is F at {start}, not at {x}.", **fields)
                raise Broken(message, step=k)


PENALTY = Penalizing(
    penalized_minima,
    visits=None,
    stop=tr("the largest violation"),
    measure=theory.worst_violations,
    max_iter=20,
    accuracy=nearly_feasible,
)

# barrier


def certified_gap(problem: Problem, run: Run) -> None:
    """x is strictly feasible, and f(x) - f* <= 1.02 * eps."""
    assert theory.is_inside(problem, run.x), tr(
        "At x = {x}, the slacks are {slacks}.",
        x=spell(run.x),
        slacks=spell(slacks(problem, run.x), 4),
    )
    _assert_gap_at_x(problem, run, 1.02 * problem.eps)


def newton_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is a fraction, in (0, 1], of Newton's step for t f - sum(ln(b - a x)), and lowers
    that function. t is multiplied by growth only at a centred point."""
    k, stage, *_ = theory.centring(problem, path)
    if k + 1 == len(path):
        return
    newton = theory.newton_along(problem, path)
    l, step, fraction = newton.l[k, stage], newton.steps[k, stage], newton.fractions[k, stage]
    sentences = [
        tr(
            "At path[{k}] = {x}, with t = {t:g}, the decrement is {l:.4g} and Newton's step is "
            "{step}. The path moves by {move}.",
            k=k,
            x=spell(path[k], 6),
            t=theory.barrier_weights(problem)[stage],
            l=l,
            step=spell(step, 6),
            move=spell(path[k + 1] - path[k], 6),
        )
    ]
    if not np.isnan(fraction):
        sentences.append(tr("That is {fraction:.4g} times Newton's step.", fraction=fraction))
    if not theory.is_inside(problem, path[k + 1]):
        sentences.append(tr("The new point is not strictly feasible."))
    elif 0 < fraction <= 1:
        sentences.append(tr("It does not lower the function."))
    band = Band.SLIP if len(run.calls("hess")) else None
    raise Broken(" ".join(sentences), step=k + 1, band=band, expected=path[k] + step / (1 + l))


class Barrier(Constrained):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        return run.distinct("grad")[:LONG_RUN]

    def may_stay(self, run: Run, points: np.ndarray) -> np.ndarray:
        l = theory.newton_along(run.problem, points).l.min(axis=1)
        return np.pad(l < theory.UNRESOLVED, (0, len(points) - len(l)))

    def schedule(self, problem: Problem, run: Run) -> None:
        """The run begins with the t that is passed in, and multiplies it by the given growth."""
        self.keeps_option(problem, run)

    def centring(self, problem: Problem, run: Run) -> None:
        """t grows, and the run stops, only where the Newton decrement is at most 0.01."""
        _ = run.x
        l, k = theory.centring(problem, self.path(run)).loosest
        if not l < 1:
            raise Broken(tr("The path has no centred point for the first t."), step=k)
        if not l <= theory.CENTRED:
            message = tr("path[{k}] is treated as centred, but its decrement is {l:.4g}.", k=k, l=l)
            raise Broken(message, step=k)

    def stays_inside(self, problem: Problem, run: Run) -> None:
        """grad and hess are called only at strictly feasible points."""
        _ = run.x
        for name in ("grad", "hess"):
            calls = run.calls(name)
            if (k := first(~theory.is_inside(problem, calls))) is not None:
                x, z = spell(calls[k]), spell(slacks(problem, calls[k]), 4)
                message = tr(
                    "{name} was called at {x}, where the slacks are {z}.", name=name, x=x, z=z
                )
                raise Broken(message, call=(name, k))

    def keeps_limit(self, problem: Problem, run: Run) -> None:
        """How many steps a run needs depends on their lengths, so some limits may go either way."""
        if problem.get("needs") or problem.get("why"):
            super().keeps_limit(problem, run)
        elif run.refused:
            # One loop may also spend a turn on each new t. One call of grad can serve a whole run.
            steps = len(run.distinct("grad")) - 1
            turns = steps + len(theory.barrier_weights(problem)) - 1
            assert not steps or turns >= problem.max_iter, trn(
                "The function gave up after {n} Newton step, but max_iter is {limit}.",
                "The function gave up after {n} Newton steps, but max_iter is {limit}.",
                steps,
                limit=problem.max_iter,
            )
        else:
            self.is_accurate(problem, run)
            steps = len(self.course(run)) - 1
            assert steps <= problem.max_iter, trn(
                "The function returned after {n} Newton step, but max_iter is {limit}.",
                "The function returned after {n} Newton steps, but max_iter is {limit}.",
                steps,
                limit=problem.max_iter,
            )


BARRIER = Barrier(
    newton_steps,
    visits=None,
    stop=tr("len(b)/t at the last centred point"),
    measure=lambda problem, path: theory.centring(problem, path).sizes,
    max_iter=1000,
    counted=tr("Newton steps"),
    accuracy=certified_gap,
)

# simplex_method


def _infeasibility(problem: Problem, x: np.ndarray) -> str | None:
    k = first(~(theory.clearances(problem, x) >= -theory.vertex_tolerance(x)))
    if k is None:
        return None
    if k < len(problem.b):
        return tr("The point {x} violates row {k} of a x <= b.", x=spell(x), k=k)
    return tr("The point {x} has a negative entry.", x=spell(x))


def optimal(problem: Problem, run: Run) -> None:
    """x is feasible, and no feasible point has a lower c.x."""
    x, best = run.x, problem.minimizer
    assert not (message := _infeasibility(problem, x)), message
    assert theory.excess_costs(problem, x) <= problem.eps, tr(
        "x = {x} has c.x = {cost:.10g}, but {best} has {least:.10g}.",
        x=spell(x),
        cost=problem.c @ x,
        best=spell(best),
        least=problem.c @ best,
    )


def _fault_on_edge(problem: Problem, x: np.ndarray, new: np.ndarray) -> str | None:
    if message := _infeasibility(problem, new):
        return message
    if theory.face_dimension(problem, new[None]):
        return tr("The new point is not a vertex.")
    if not (change := problem.c @ (new - x)) < -1e-11 * norm(new - x):  # a cost is below -1e-9
        return tr("That changes c.x by {change:+.4g}.", change=change)
    return None


def along_edges(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """Each move goes along an edge of the feasible set to the next vertex, and lowers c.x."""
    for k, (x, new) in enumerate(zip(path, path[1:]), 1):
        is_edge = theory.face_dimension(problem, path[k - 1 : k + 1]) <= 1
        fault = _fault_on_edge(problem, x, new) if is_edge else tr("These points share no edge.")
        if fault:
            move = tr("Step {k} goes from {x} to {new}.", k=k, x=spell(x), new=spell(new))
            expected = theory.end_of_edge(problem, x, new - x) if is_edge else None
            raise Broken(f"{move} {fault}", k, None, Band.SLIP if is_edge else None, expected)


def _without_stalls(path: np.ndarray) -> np.ndarray:
    """Without the pivots that do not move."""
    moves = abs(np.diff(path, axis=0, prepend=np.inf)).max(axis=1)
    return path[~(moves <= theory.vertex_tolerance(path))]


class Pivoting(Iteration):
    """There are no calls to read, so here the list is the only evidence of the method."""

    def tolerance(self, problem: Problem, entries: np.ndarray) -> float:
        return theory.vertex_tolerance(entries)

    def listed(self, run: Run) -> np.ndarray:
        return _without_stalls(super().listed(run))

    def _sources(self, run: Run) -> Iterator[np.ndarray]:
        yield _without_stalls(next(super()._sources(run)))

    def _assert_moved(self, run: Run, entries: np.ndarray) -> None:
        if len(entries) == 1 and len(run.trace) > 1:
            raise Broken(tr("Every entry of path is the origin."), step=1)
        super()._assert_moved(run, entries)

    def follows_rule(self, problem: Problem, run: Run) -> None:
        if run.has_answer and not (isinstance(run.raw_trace, list) and not run.raw_trace):
            _ = run.trace  # one that is missing or unreadable is a fault of the list
        super().follows_rule(problem, run)

    def first_blocking(self, problem: Problem, run: Run) -> None:
        """The entering variable grows until the first constraint stops it."""
        self.keeps_option(problem, run)

    def slacks_return(self, problem: Problem, run: Run) -> None:
        """A slack variable may enter the basis again, so that a constraint becomes inactive."""
        self.keeps_option(problem, run)

    def degenerate(self, problem: Problem, run: Run) -> None:
        """At a degenerate vertex, the method stays feasible and does not cycle."""
        self.keeps_option(problem, run)

    def unbounded(self, problem: Problem, run: Run) -> None:
        """If c.x is unbounded below, ArithmeticError is raised."""
        self.keeps_limit(problem, run)


SIMPLEX_METHOD = Pivoting(
    along_edges,
    visits=None,
    stop=tr("c.x minus its minimum"),
    measure=theory.excess_costs,
    max_iter=1000,
    counted=tr("pivots"),
    accuracy=optimal,
)

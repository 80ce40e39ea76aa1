"""The promises of the penalty and barrier methods. A docstring here is what a student reads."""

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    assert_budget,
    first,
    norm,
    repeated,
    spell,
    tr,
    translatable,
    trn,
    was_called,
)

from . import theory
from .promises import LONG_RUN, Constrained, assert_at_most, assert_gap_at_x
from .theory import gaps, slacks, step_tolerance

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
    assert_gap_at_x(problem, run, _VALUE_TOLERANCE)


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
        bounds = np.minimum(bounds, np.append(np.inf, sizes)[:-1])
        above = translatable("At path[{k}], f exceeds f* by {found:.4g}.")
        fell = translatable("At path[{k}], f has fallen by {found:.4g}.")
        far = translatable("At path[{k}], norm(v) is {found:.4g}, but its bound is {bound:.4g}.")
        assert_at_most(found, 0, _VALUE_TOLERANCE, above)
        assert_at_most(-np.diff(found, prepend=-np.inf), 0, _VALUE_TOLERANCE, fell)
        assert_at_most(sizes, bounds, _VALUE_TOLERANCE, far)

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
    assert_gap_at_x(problem, run, 1.02 * problem.eps)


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

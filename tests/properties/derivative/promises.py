"""The promises of the derivative lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Bracketing,
    Broken,
    Iteration,
    Problem,
    Run,
    assert_budget,
    first,
    spell,
    tr,
    trn,
    values,
    was_called,
)

from .theory import (
    centre,
    chord_zero,
    cut_points,
    cut_slack,
    damping_factors,
    dampings,
    lands,
    meets_stop,
    newton_steps,
    one_sign,
    probes,
    step_slack,
)

CUTS_READ = 600  # no problem needs more than 500

# Methods that keep a bracket


def accuracy(problem: Problem, run: Run) -> None:
    """x lies in [a, b] and has abs(f'(x)) <= eps."""
    x, slack = run.x, cut_slack(problem)
    is_best_end = one_sign(problem) and abs(x - problem.minimizer) <= slack
    assert is_best_end or meets_stop(problem, x), tr(
        "At x = {x}, f' is {slope:.4g}, but eps is {eps:g}. The minimizer is {minimizer}.",
        x=spell(x),
        slope=problem.df(x),
        eps=problem.eps,
        minimizer=spell(problem.minimizer),
    )
    assert problem.a - slack <= x <= problem.b + slack, tr(
        "x = {x} lies outside [a, b].", x=spell(x)
    )


def halving(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Each cut is at the centre of the bracket."""
    MIDPOINT.assert_cuts(problem, run, brackets)


def chord_cuts(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Each cut is where the chord of f' over the bracket crosses zero."""
    CHORD.assert_cuts(problem, run, brackets)


def _after_cut(problem: Problem, bracket: Any, x: float) -> tuple[float, float]:
    return (bracket[0], x) if problem.df(x) > 0 else (x, bracket[1])


@dataclass(frozen=True, eq=False)
class SignSearch(Bracketing):
    """A search by the sign of f'. `rule` says where it cuts a bracket."""

    rule: Callable[..., Any] = centre

    def next_cuts(self, problem: Problem, brackets: Any) -> np.ndarray:
        slopes = values(problem.df, brackets).reshape(-1, 2)
        return self.rule(*np.transpose(brackets), *slopes.T)

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """Each call makes a cut, unless it is not listed and the rule's point soon follows."""
        brackets, later = [(problem.a, problem.b)], probes(problem, run)
        listed = self._repaired_list(run)
        while len(later) and len(brackets) <= CUTS_READ:
            misses = abs(later[: self.spare + 1] - self.next_cuts(problem, brackets[-1:]))
            is_listed = listed is not None and later[0] in listed
            k = 0 if is_listed else first(misses <= cut_slack(problem)) or 0
            x, later = later[k], later[k + 1 :]
            brackets.append(_after_cut(problem, brackets[-1], x))
            if run.has_answer and x == run.x and meets_stop(problem, x):
                break
        return np.array(brackets)

    def listed(self, run: Run) -> np.ndarray:
        """Without a closing (x, x), which is no cut."""
        brackets = super().listed(run)
        return brackets[:-1] if len(brackets) > 1 and (brackets[-1] == run.x).all() else brackets

    def holds(self, problem: Problem, brackets: np.ndarray) -> np.ndarray:
        """The order of the two ends is a matter of the list."""
        return super().holds(problem, np.sort(brackets))

    def is_finished(self, run: Run, brackets: np.ndarray) -> bool:
        """It is if x is an end of the last bracket, or the point where that would be cut."""
        points = np.append(brackets[-1], self.next_cuts(run.problem, brackets[-1:]))
        return bool((abs(points - run.x) <= self.tolerance(run.problem, brackets)).any())

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        """Not if the calls go on from the last bracket by another cut, and only then reach x."""
        shown, count = self.implied(run.problem, run), len(brackets)
        goes_on = len(shown) > count + 1 and np.array_equal(shown[:count], brackets)
        return not (goes_on and run.x in shown[-1])

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        """A last cut at an end that meets the stop moves nothing."""
        at_end = abs(self.start(run.problem) - run.x).min() <= cut_slack(run.problem)
        return at_end & (np.arange(len(brackets)) == len(brackets) - 1)

    def assert_cuts(self, problem: Problem, run: Run, brackets: np.ndarray) -> None:
        slack, expected = cut_slack(problem), self.next_cuts(problem, brackets)
        points, moves = cut_points(brackets), abs(np.diff(brackets, axis=0))
        k = first(~(abs(points - expected[:-1]) <= slack) | (moves.min(axis=1) > slack))
        is_over = run.has_answer and run.x in brackets[-1] and meets_stop(problem, run.x)
        if k is None and not is_over:
            # A point tried in the last bracket makes no cut, but is placed like the others.
            tried, (low, high) = probes(problem, run), brackets[-1]
            inside = tried[(low + slack < tried) & (tried < high - slack)]
            if len(inside) and not was_called(run, "df", expected[-1], slack):
                k, points = len(points), np.append(points, inside[0])
        if k is not None:
            right = _after_cut(problem, brackets[k], expected[k])
            message = tr(
                "Step {k} should cut {bracket} at {expected} and keep {right}. It cuts at {x}.",
                k=k + 1,
                bracket=spell(brackets[k]),
                expected=spell(expected[k], 14),
                right=spell(right),
                x=spell(points[k], 14),
            )
            is_close = slack < abs(points[k] - expected[k]) <= 1e-6 * abs(brackets[k]).max()
            is_close = is_close and abs(points[k] - expected[k]) <= 1e-3 * np.ptp(brackets[k])
            raise Broken(message, k + 1, band=Band.DETAIL if is_close else None, expected=right)

    def end_minimum(self, problem: Problem, run: Run) -> None:
        """Where f' keeps one sign on [a, b], x is the end at which f is least, with no cut made."""
        x, end = run.x, problem.minimizer
        if problem.df(end) == 0:  # a search that closes in on this end is right too
            accuracy(problem, run)
        else:
            assert abs(x - end) <= cut_slack(problem), tr(
                "f' does not change sign on [a, b], and f is least at the end {end}, but x = {x}.",
                end=spell(end),
                x=spell(x),
            )
        brackets = self.listed(run)
        is_uncut = len(brackets) == 1 or meets_stop(problem, end)
        assert is_uncut and (brackets[0] == self.start(problem)).all(), trn(
            "brackets should be [(a, b)], but it has {n} entry, {bracket}.",
            "brackets should be [(a, b)], but it has {n} entries and ends with {bracket}.",
            len(brackets),
            bracket=spell(brackets[-1]),
        )

    def stop(self, problem: Problem, run: Run) -> None:
        """The search ends at the first cut point with abs(f') <= eps, and returns that point."""
        x, points, slack = run.x, cut_points(self.course(run)), cut_slack(problem)
        assert was_called(run, "df", x, slack), tr("df was never called at x = {x}.", x=spell(x))
        k = first(abs(values(problem.df, points)) < problem.eps)
        if k is not None and (k < len(points) - 1 or abs(x - points[k]) > slack):
            message = tr(
                "Step {k} cuts at {point}, where f' = {slope:.4g} meets the stopping rule. "
                "But the search went on, and returned x = {x}.",
                k=k + 1,
                point=spell(points[k]),
                slope=problem.df(points[k]),
                x=spell(x),
            )
            raise Broken(message, step=k + 1)

    def call_budget(self, _problem: Problem, run: Run) -> None:
        """df is called at no more than len(brackets) + 2 distinct points."""
        entries = max(len(run.trace), len(self.course(run)) if self.obeys(run) else 0)
        assert_budget(run, "df", entries + 2, distinct=True)


MIDPOINT: SignSearch = SignSearch(halving, accuracy, probes="df", rule=centre)
CHORD: SignSearch = SignSearch(chord_cuts, accuracy, probes="df", rule=chord_zero)


# Methods that follow a path


def _assert_called(run: Run, name: str, path: np.ndarray) -> None:
    if (k := first(~was_called(run, name, path, step_slack(path, path)))) is not None:
        fields = {"name": name, "k": k, "x": spell(path[k])}
        raise Broken(tr("{name} was never called at path[{k}] = {x}.", **fields), step=k + 1)


def _assert_steps(
    path: np.ndarray, steps: np.ndarray, explain: Callable[[int], str] = lambda _k: ""
) -> None:
    """Each step is judged from the student's own iterate, so rounding does not add up."""
    if (k := first(~lands(path[:-1], steps, path[1:]))) is not None:
        message = tr(
            "Step {step} should move from path[{k}] = {x} by {expected}, but it moves by {taken}.",
            step=k + 1,
            k=k,
            x=spell(path[k]),
            expected=spell(steps[k], 13),
            taken=spell(path[k + 1] - path[k], 13),
        )
        raise Broken(
            f"{message} {explain(k)}".strip(),
            step=k + 1,
            band=Band.DETAIL if lands(path[k], steps[k], path[k + 1], 1e-3) else None,
            expected=path[k] + steps[k],
        )


def full_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is -f'(x)/f''(x), with d2f called at x."""
    _assert_steps(path, newton_steps(problem, path[:-1]))
    _assert_called(run, "d2f", path[:-1])


def damped_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is Newton's step times t = f'(x)^2 / (f'(x)^2 + f'(z)^2), with d2f called at x and
    df at the full Newton point z."""
    full = newton_steps(problem, path[:-1])
    z, t = path[:-1] + full, damping_factors(problem, path[:-1], full)
    _assert_steps(
        path,
        t * full,
        lambda k: tr("The method has z = {z:.10g} and t = {t:.6g} there.", z=z[k], t=t[k]),
    )
    _assert_called(run, "d2f", path[:-1])
    if (k := first(~was_called(run, "df", z, step_slack(path[:-1], z)))) is not None:
        message = tr("In step {k}, df was never called at z = {z}.", k=k + 1, z=spell(z[k]))
        raise Broken(message, step=k + 1)


def mu_schedule(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is -f'(x)/(f''(x) + mu). mu starts at 10 f''(x0), is halved after a trial that
    lowers f, and is doubled after one that does not."""
    expected = list(dampings(problem, path[:-1].tolist()))
    path, mu = path[: len(expected) + 1], np.array([damping.mu for damping in expected])

    def explain(k: int) -> str:
        if not expected[k].rejected:
            return tr("The method has mu = {mu:.6g} there.", mu=mu[k])
        return trn(
            "The method has mu = {mu:.6g} there, after {n} rejected trial.",
            "The method has mu = {mu:.6g} there, after {n} rejected trials.",
            expected[k].rejected,
            mu=mu[k],
        )

    _assert_steps(path, newton_steps(problem, path[:-1], mu), explain)
    _assert_called(run, "d2f", path[:-1])
    if len(path) > 1:
        _assert_called(run, "f", path)


def _slopes(problem: Problem, path: np.ndarray) -> np.ndarray:
    return abs(values(problem.df, path))


_method = partial(Iteration, stop="abs(f')", measure=_slopes, tie=0.0)
NEWTON = _method(full_steps, visits="d2f")
NEWTON_RAPHSON = _method(damped_steps, visits="d2f")
MARQUARDT = _method(mu_schedule, visits="df", max_iter=500, counted=tr("trials"))


def one_step_on_quadratic(problem: Problem, run: Run) -> None:
    """On a quadratic, the first step ends at the minimizer."""
    path = NEWTON.path(run)[:2]
    _assert_steps(path, problem.minimizer - path[:-1])


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near a minimizer with f'' > 0, each step squares the error, down to rounding."""
    path = NEWTON.path(run)
    errors = abs(path - problem.minimizer)
    # The next error is f'''/(2 f'') times the square of this one. Within a tenth of the scale
    # that factor is below 1/scale for every function graded here.
    bounds = errors[:-1] ** 2 / problem.scale + step_slack(path[:-1], path[1:])
    if (k := first((errors[:-1] <= 0.1 * problem.scale) & (errors[1:] > bounds))) is not None:
        message = tr(
            "The error of path[{k}] is {before:.3g}, so the error of the next iterate should be at "
            "most {bound:.3g}. But it is {after:.3g}.",
            k=k,
            before=errors[k],
            bound=bounds[k],
            after=errors[k + 1],
        )
        raise Broken(message, k + 1, band=Band.DETAIL if errors[k + 1] < 1e-3 * errors[k] else None)


def downhill(problem: Problem, run: Run) -> None:
    """f decreases from each iterate to the next, because any other trial is rejected."""
    heights = values(problem.f, MARQUARDT.path(run))
    if (k := first(~(np.diff(heights) < 0))) is not None:
        fields = {"k": k + 1, "before": spell(heights[k]), "after": spell(heights[k + 1])}
        raise Broken(tr("In step {k}, f goes from {before} to {after}.", **fields), step=k + 1)

"""The promises of the derivative lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable
from functools import partial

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
    values,
    was_called,
)

from .theory import (
    blur,
    centres,
    chord_zeros,
    cut_points,
    damping_factors,
    dampings,
    lands,
    meets_stop,
    newton_steps,
    probes,
    step_slack,
)

# Methods that keep a bracket


def accuracy(problem: Problem, run: Run) -> None:
    """x lies in [a, b] and has abs(f'(x)) <= eps."""
    x = run.x
    assert meets_stop(problem, x), (
        f"x = {x:.10g} has f'(x) = {problem.df(x):.4g}, but eps is {problem.eps:g}. "
        f"The minimizer is {problem.minimizer:.10g}."
    )
    assert problem.a - blur(problem) <= x <= problem.b + blur(problem), (
        f"x = {x:.10g} lies outside {spell((problem.a, problem.b))}."
    )


def _assert_cuts_at(
    problem: Problem, run: Run, brackets: np.ndarray, due: np.ndarray, name: str
) -> None:
    """`due` holds the method's point in each bracket."""
    # A fitted line errs by some roundings of the larger f', which moves its zero by as many of W.
    slack = blur(problem) + 1e-13 * (problem.b - problem.a)
    points, moved = cut_points(brackets), abs(np.diff(brackets, axis=0))
    if (k := first(~(abs(points - due[:-1]) <= slack) | (moved.min(axis=1) > slack))) is not None:
        raise Broken(
            f"In {spell(brackets[k])} {name} is {due[k]:.14g}, "
            f"but cut {k + 1} is at {points[k]:.14g}.",
            step=k + 1,
        )
    if run.has_answer and run.x in brackets[-1] and meets_stop(problem, run.x):
        return  # the search was over, so any other call is a spare one
    # A point tried in the last bracket makes no cut, but is placed like the others.
    tried = probes(problem, run)
    last = tried[(brackets[-1, 0] + slack < tried) & (tried < brackets[-1, 1] - slack)]
    if len(last) and not (abs(last - due[-1]) <= slack).any():
        message = f"In {spell(brackets[-1])} {name} is {due[-1]:.14g}, not {last[0]:.14g}."
        raise Broken(message, step=len(brackets))


def halving(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Each cut is at the centre of the bracket."""
    _assert_cuts_at(problem, run, brackets, centres(problem, brackets), "the centre")


def chord_cuts(problem: Problem, run: Run, brackets: np.ndarray) -> None:
    """Each cut is where the chord of f' over the bracket crosses zero."""
    _assert_cuts_at(problem, run, brackets, chord_zeros(problem, brackets), "the zero of the chord")


class Search(Bracketing):
    """A search by the sign of f'."""

    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        brackets = [(problem.a, problem.b)]
        for x in probes(problem, run)[:600].tolist():
            a, b = brackets[-1]
            brackets.append((a, x) if problem.df(x) > 0 else (x, b))
        return np.array(brackets)

    def listed(self, run: Run) -> np.ndarray:
        """Less a closing (x, x), which is no cut."""
        brackets = super().listed(run)
        return brackets[:-1] if len(brackets) > 1 and (brackets[-1] == run.x).all() else brackets

    def is_complete(self, run: Run, brackets: np.ndarray) -> bool:
        """Not if the calls go on from the last bracket by another cut, and only then reach x."""
        shown = self.implied(run.problem, run)
        goes_on = len(shown) > len(brackets) + 1 and np.array_equal(
            shown[: len(brackets)], brackets
        )
        return not (goes_on and run.x == probes(run.problem, run)[-1])

    def may_repeat(self, run: Run, brackets: np.ndarray) -> np.ndarray:
        """A last cut at an end that meets the stop moves nothing."""
        at_end = abs(self.start(run.problem) - run.x).min() <= blur(run.problem)
        return at_end & (np.arange(len(brackets)) == len(brackets) - 1)

    def end_minimum(self, problem: Problem, run: Run) -> None:
        """Where f' keeps one sign on [a, b], x is the end at which f is least, with no cut made."""
        x, end = run.x, problem.minimizer
        if problem.df(end) == 0:  # a search that closes in on this end is right too
            accuracy(problem, run)
        else:
            assert abs(x - end) <= blur(problem), (
                f"f' is {'positive' if end == problem.a else 'negative'} on all of "
                f"{spell((problem.a, problem.b))}, so f is least at {end:.10g}, but x = {x:.10g}."
            )
        brackets = self.listed(run)
        assert (brackets[0] == self.start(problem)).all(), f"brackets[0] is {spell(brackets[0])}."
        assert len(brackets) == 1 or meets_stop(problem, end), (
            f"f' keeps one sign, yet {len(brackets) - 1} cuts are listed."
        )

    def stop(self, problem: Problem, run: Run) -> None:
        """The search ends at the first cut point with abs(f') <= eps, and returns that point."""
        x, points = run.x, cut_points(self.course(run))
        assert was_called(run, "df", x, blur(problem)), f"df was never called at x = {x:.10g}."
        k = first(abs(values(problem.df, points)) < problem.eps)
        if k is not None and (k < len(points) - 1 or abs(x - points[k]) > blur(problem)):
            raise Broken(
                f"Cut {k + 1} is at {points[k]:.10g}, where f' = {problem.df(points[k]):.4g} meets "
                f"the stop, but the search went on to x = {x:.10g}.",
                step=k + 1,
            )

    def call_budget(self, _problem: Problem, run: Run) -> None:
        """df is called at no more than len(brackets) + 2 distinct points."""
        entries = max(len(run.trace), len(self.course(run)) if self.obeys(run) else 0)
        assert_budget(run, "df", entries + 2, distinct=True)


MIDPOINT = Search(halving, accuracy, probes="df")
CHORD = Search(chord_cuts, accuracy, probes="df")


# Methods that follow a path


def _assert_called(run: Run, name: str, points: np.ndarray) -> None:
    if (k := first(~was_called(run, name, points, step_slack(points, points)))) is not None:
        message = f"{name} was never called at path[{k}] = {points[k]:.10g}."
        raise Broken(message, step=k + 1)


def _assert_steps(run: Run, path: np.ndarray, due: np.ndarray, why: Callable[[int], str]) -> None:
    """Each step is judged from the student's own iterate, so rounding does not add up."""
    if (k := first(~lands(path[:-1], due, path[1:]))) is not None:
        raise Broken(
            f"From path[{k}] = {path[k]:.10g}{why(k)} the step is {due[k]:.13g}, "
            f"but the one taken is {path[k + 1] - path[k]:.13g}.",
            step=k + 1,
            band=Band.DETAIL if np.isclose(path[k + 1] - path[k], due[k], 1e-3, 0) else None,
        )
    _assert_called(run, "d2f", path[:-1])


def full_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is -f'(x)/f''(x), with d2f called at x."""
    _assert_steps(run, path, newton_steps(problem, path[:-1]), lambda _k: "")


def damped_steps(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is Newton's times t = f'(x)^2 / (f'(x)^2 + f'(z)^2), with d2f called at x and df
    at the full Newton point z."""
    full, t = newton_steps(problem, path[:-1]), damping_factors(problem, path[:-1])
    _assert_steps(run, path, t * full, lambda k: f", where t = {t[k]:.6g},")
    z = path[:-1] + full
    if (k := first(~was_called(run, "df", z, step_slack(path[:-1], z)))) is not None:
        raise Broken(f"df was never called at z = {z[k]:.10g}, ahead of path[{k}].", step=k + 1)


def mu_schedule(problem: Problem, run: Run, path: np.ndarray) -> None:
    """Every step is -f'(x)/(f''(x) + mu). mu starts at 10 f''(x0), is halved after a trial that
    lowers f, and is doubled after one that does not."""
    due = list(dampings(problem, path[:-1].tolist()))
    path, mu = path[: len(due) + 1], np.array([damping.kept_mu for damping in due])

    def why(k: int) -> str:
        doubled = f" after {due[k].discarded} discarded trial(s)" if due[k].discarded else ""
        return f", where mu = {mu[k]:.6g}{doubled},"

    _assert_steps(run, path, newton_steps(problem, path[:-1], mu), why)
    if len(path) > 1:
        _assert_called(run, "f", path)


def _slopes(problem: Problem, path: np.ndarray) -> np.ndarray:
    return abs(values(problem.df, path))


_method = partial(Iteration, stop="abs(f')", measure=_slopes, tie=0.0)
NEWTON = _method(full_steps, visits="d2f")
NEWTON_RAPHSON = _method(damped_steps, visits="d2f")
MARQUARDT = _method(mu_schedule, visits="df", max_iter=500, counted="trials, kept or discarded")


def one_step_on_quadratic(problem: Problem, run: Run) -> None:
    """On a quadratic, the first step lands on the minimizer."""
    path = NEWTON.path(run)
    if len(path) > 1 and not lands(path[0], problem.minimizer - path[0], path[1]):
        message = f"path[1] is {path[1]:.15g}, but the minimizer is {problem.minimizer:.15g}."
        raise Broken(message, step=1)


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near a minimizer with f'' > 0, each step squares the error, down to rounding."""
    path = NEWTON.path(run)
    errors = abs(path - problem.minimizer)
    # The next error is f'''/(2 f'') times the square of this one. Within a tenth of the scale
    # that factor is below 1/scale for every function graded here.
    bounds = errors[:-1] ** 2 / problem.scale + step_slack(path[:-1], path[1:])
    if (k := first((errors[:-1] <= 0.1 * problem.scale) & (errors[1:] > bounds))) is not None:
        raise Broken(
            f"path[{k}] is {errors[k]:.3g} from the minimizer, so path[{k + 1}] should be within "
            f"{bounds[k]:.3g} of it, but it is {errors[k + 1]:.3g} away.",
            step=k + 1,
        )


def downhill(problem: Problem, run: Run) -> None:
    """f falls from each iterate to the next: a trial that does not lower it is discarded."""
    path = MARQUARDT.path(run)
    heights = values(problem.f, path)
    if (k := first(~(np.diff(heights) < 0))) is not None:
        raise Broken(
            f"f is {heights[k]:.10g} at path[{k}] = {path[k]:.10g}, "
            f"and {heights[k + 1]:.10g} at path[{k + 1}] = {path[k + 1]:.10g}.",
            step=k + 1,
        )

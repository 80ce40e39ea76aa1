"""The promises of the derivative lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable, Sequence

import numpy as np

from optlabs.authoring import (
    NUMBER,
    Check,
    Hint,
    Problem,
    Run,
    Task,
    assert_budget,
    assert_refuses,
    list_of,
    tuple_of,
)

from . import hints, path_hints, problems
from .theory import (
    blur,
    centres,
    chord_zeros,
    cut_points,
    cuts,
    damping_factors,
    dampings,
    lands,
    limit,
    meets_stop,
    must_stop,
    newton_steps,
    show,
    step_slack,
    until_stop,
    values,
    was_called,
)

SEARCH = tuple_of(x=NUMBER, brackets=list_of(tuple_of(a=NUMBER, b=NUMBER)))
DESCENT = tuple_of(x=NUMBER, path=list_of(NUMBER))
Property = Callable[[Problem, Run], None]


def accuracy(problem: Problem, run: Run) -> None:
    """abs(f'(x)) <= eps at the x that is returned."""
    x = run.answer[0]
    assert meets_stop(problem, x), (
        f"x = {x:.10g} has f'(x) = {problem.df(x):.4g}, but eps is {problem.eps:g}. "
        f"The minimizer is {problem.minimizer:.10g}."
    )


# Methods that keep a bracket


def search_accuracy(problem: Problem, run: Run) -> None:
    """x lies in [a, b] and has abs(f'(x)) <= eps."""
    accuracy(problem, run)
    x = run.answer[0]
    assert problem.a - blur(problem) <= x <= problem.b + blur(problem), (
        f"x = {x:.10g} lies outside {show((problem.a, problem.b))}."
    )


def end_minimum(problem: Problem, run: Run) -> None:
    """Where f' keeps one sign on [a, b], x is the end at which f is least."""
    x, end = run.answer[0], problem.minimizer
    if problem.df(end) == 0:  # a search that closes in on this end is right too
        search_accuracy(problem, run)
        return
    assert abs(x - end) <= blur(problem), (
        f"f' is {'positive' if end == problem.a else 'negative'} on all of "
        f"{show((problem.a, problem.b))}, so f is least at {end:.10g}, but x = {x:.10g}."
    )


def holds_minimizer(problem: Problem, run: Run) -> None:
    """Every bracket holds the minimizer, the last one too."""
    for k, (a, b) in enumerate(cuts(run)):
        assert a - blur(problem) <= problem.minimizer <= b + blur(problem), (
            f"brackets[{k}] = {show((a, b))} does not hold the minimizer {problem.minimizer:.10g}."
        )


def bracket_trace(problem: Problem, run: Run) -> None:
    """brackets is (a, b) and then one bracket per cut. A cut moves one end inwards, to a point
    where df was called. x is such a point too, and lies in the last bracket."""
    x, brackets, slack = run.answer[0], cuts(run), blur(problem)
    start = (problem.a, problem.b)
    assert abs(np.subtract(brackets[0], start)).max() <= slack, (
        f"brackets[0] is {show(brackets[0])}, not {show(start)}."
    )
    if not meets_stop(problem, problem.minimizer):
        assert len(brackets) == 1, (
            f"f' keeps one sign, so there is nothing to cut, yet brackets[1] = {show(brackets[1])}."
        )
    # A cut at an end that meets the stop moves nothing.
    idle = len(brackets) - 1 if min(abs(x - end) for end in start) <= slack else None
    for k, (old, new) in enumerate(zip(brackets, brackets[1:]), 1):
        assert new != old or k == idle, f"brackets[{k}] repeats the one before it."
        less, more = sorted((new[0] - old[0], old[1] - new[1]))
        assert less >= -slack, (
            f"brackets[{k}] = {show(new)} does not lie in the one before it, {show(old)}."
        )
        assert less <= slack, f"Both ends move from {show(old)} to brackets[{k}] = {show(new)}."
    points = cut_points(run)
    for k in np.flatnonzero(~was_called(run, "df", points, slack)):
        raise AssertionError(f"Cut {k + 1} is at {points[k]:.10g}, where df was never called.")
    assert was_called(run, "df", x, slack), f"df was never called at x = {x:.10g}."
    assert brackets[-1][0] - slack <= x <= brackets[-1][1] + slack, (
        f"x = {x:.10g} lies outside the last bracket, {show(brackets[-1])}."
    )


def _assert_cuts_at(problem: Problem, run: Run, due: np.ndarray, name: str) -> None:
    """`due` holds the method's point in each bracket."""
    x, brackets, points = run.answer[0], cuts(run), cut_points(run)
    # A fitted line errs by some roundings of the larger f', which moves its zero by as many of W.
    slack = blur(problem) + 1e-13 * (problem.b - problem.a)
    for k in np.flatnonzero(~(abs(points - due[:-1]) <= slack)):
        if brackets[k] != brackets[k + 1]:
            raise AssertionError(
                f"In {show(brackets[k])} {name} is {due[k]:.14g}, "
                f"but cut {k + 1} is at {points[k]:.14g}."
            )
    assert min(abs(x - point) for point in (due[-1], *brackets[-1])) <= slack, (
        f"In the last bracket, {show(brackets[-1])}, {name} is {due[-1]:.14g}, but x = {x:.14g}."
    )


def halving(problem: Problem, run: Run) -> None:
    """Each cut is at the centre of the bracket, and x is the last such point."""
    _assert_cuts_at(problem, run, centres(problem, cuts(run)), "the centre")


def chord_cuts(problem: Problem, run: Run) -> None:
    """Each cut is where the chord of f' over the bracket crosses zero, and x is the last such
    point."""
    _assert_cuts_at(problem, run, chord_zeros(problem, cuts(run)), "the zero of the chord")


def search_stop(problem: Problem, run: Run) -> None:
    """The search ends at the first cut point with abs(f') <= eps."""
    x, points = run.answer[0], cut_points(run)
    for k in np.flatnonzero([must_stop(problem, point) for point in points.tolist()]):
        at_start = points[k] in (problem.a, problem.b)
        assert at_start or (k == len(points) - 1 and abs(x - points[k]) <= blur(problem)), (
            f"Cut {k + 1} is at {points[k]:.10g}, where f' = {problem.df(points[k]):.4g} meets the "
            f"stop, but the search went on to x = {x:.10g}."
        )


def one_point_per_cut(_problem: Problem, run: Run) -> None:
    """df is called at no more than len(brackets) + 2 distinct points."""
    assert_budget(run, "df", len(run.answer[1]) + 2, distinct=True)


def _search_task(function: str, section: str, rule: Property, known: Sequence[Hint]) -> Task:
    inside = (problems.SEARCH_TEXTBOOK, problems.SEARCHES)
    everywhere = (*inside, problems.ONE_SIGN)
    checks = [
        Check(search_accuracy, problems.SEARCH_TEXTBOOK, 2, name="textbook"),
        Check(search_accuracy, problems.SEARCHES, 3, name="accuracy"),
        Check(end_minimum, problems.ONE_SIGN, 2),
        Check(holds_minimizer, everywhere, 2),
        Check(bracket_trace, everywhere, 2, name="trace"),
        Check(rule, everywhere, 5),
        Check(search_stop, inside, 2, name="stop"),
        Check(one_point_per_cut, everywhere, 2, name="call_budget", after=rule.__name__),
    ]
    return Task(function, section, SEARCH, checks, known)


# Methods that follow a path


def _assert_called(run: Run, name: str, points: np.ndarray) -> None:
    for k in np.flatnonzero(~was_called(run, name, points, step_slack(points, points))):
        raise AssertionError(f"{name} was never called at path[{k}] = {points[k]:.10g}.")


def path_trace(problem: Problem, run: Run) -> None:
    """path lists each iterate once, from x0 to x, and df was called at each."""
    x, path = run.answer
    assert path[0] == problem.x0, f"path[0] is {path[0]:.10g}, but x0 is {problem.x0:.10g}."
    assert path[-1] == x, f"The path ends at {path[-1]:.17g}, but x is {x:.17g}."
    for k in np.flatnonzero(np.diff(path) == 0):
        # A step too short for float64 is a step too many, which is the stop's business.
        vanishes = abs(problem.df(path[k])) <= problem.d2f(path[k]) * step_slack(path[k], path[k])
        assert vanishes, f"path[{k + 1}] repeats the entry before it, {path[k]:.10g}."
    _assert_called(run, "df", until_stop(problem, run))


def _assert_steps(run: Run, path: np.ndarray, due: np.ndarray, why: Callable[[int], str]) -> None:
    """Each step is judged from the student's own iterate, so rounding does not add up."""
    for k in np.flatnonzero(~lands(path[:-1], due, path[1:])):
        raise AssertionError(
            f"From path[{k}] = {path[k]:.10g}{why(int(k))} the step is {due[k]:.13g}, "
            f"but the one taken is {path[k + 1] - path[k]:.13g}."
        )
    _assert_called(run, "d2f", path[:-1])


def one_step_on_quadratic(problem: Problem, run: Run) -> None:
    """On a quadratic, the first step lands on the minimizer."""
    path = until_stop(problem, run)
    if len(path) > 1:
        assert lands(path[0], problem.minimizer - path[0], path[1]), (
            f"path[1] is {path[1]:.15g}, but the minimizer is {problem.minimizer:.15g}."
        )


def quadratic_convergence(problem: Problem, run: Run) -> None:
    """Near a minimizer with f'' > 0, each step squares the error, down to rounding."""
    path = until_stop(problem, run)
    errors = abs(path - problem.minimizer)
    # The next error is f'''/(2 f'') times the square of this one. Within a tenth of the scale
    # that factor is below 1/scale for every function graded here.
    bounds = errors[:-1] ** 2 / problem.scale + step_slack(path[:-1], path[1:])
    for k in np.flatnonzero((errors[:-1] <= 0.1 * problem.scale) & (errors[1:] > bounds)):
        raise AssertionError(
            f"path[{k}] is {errors[k]:.3g} from the minimizer, so path[{k + 1}] should be within "
            f"{bounds[k]:.3g} of it, but it is {errors[k + 1]:.3g} away."
        )


def full_steps(problem: Problem, run: Run) -> None:
    """Every step is -f'(x)/f''(x), with d2f called at x."""
    path = until_stop(problem, run)
    _assert_steps(run, path, newton_steps(problem, path[:-1]), lambda _k: "")


def damped_steps(problem: Problem, run: Run) -> None:
    """Every step is Newton's times t = f'(x)^2 / (f'(x)^2 + f'(z)^2), with d2f called at x and df
    at the full Newton point z."""
    path = until_stop(problem, run)
    full, t = newton_steps(problem, path[:-1]), damping_factors(problem, path[:-1])
    _assert_steps(run, path, t * full, lambda k: f", where t = {t[k]:.6g},")
    z = path[:-1] + full
    for k in np.flatnonzero(~was_called(run, "df", z, step_slack(path[:-1], z))):
        raise AssertionError(f"df was never called at z = {z[k]:.10g}, ahead of path[{k}].")


def downhill(problem: Problem, run: Run) -> None:
    """f falls from each entry of the path to the next: a discarded trial is not listed."""
    path = until_stop(problem, run)
    heights = values(problem.f, path)
    for k in np.flatnonzero(~(np.diff(heights) < 0)):
        raise AssertionError(
            f"f is {heights[k]:.10g} at path[{k}] = {path[k]:.10g}, "
            f"and {heights[k + 1]:.10g} at path[{k + 1}] = {path[k + 1]:.10g}."
        )


def mu_schedule(problem: Problem, run: Run) -> None:
    """Every step is -f'(x)/(f''(x) + mu). mu starts at 10 f''(x0), is halved after a trial that
    lowers f, and is doubled after one that does not."""
    path = until_stop(problem, run)
    due = list(dampings(problem, path[:-1].tolist()))
    path, mu = path[: len(due) + 1], np.array([damping.kept_mu for damping in due])

    def why(k: int) -> str:
        doubled = f" after {due[k].discarded} discarded trial(s)" if due[k].discarded else ""
        return f", where mu = {mu[k]:.6g}{doubled},"

    _assert_steps(run, path, newton_steps(problem, path[:-1], mu), why)
    if len(path) > 1:
        _assert_called(run, "f", path)


def path_stop(problem: Problem, run: Run) -> None:
    """The path ends at the first iterate with abs(f') <= eps, which may be x0."""
    path, k = run.answer[1], len(until_stop(problem, run)) - 1
    assert k == len(path) - 1, (
        f"At path[{k}] = {path[k]:.10g}, f' = {problem.df(path[k]):.4g} meets the stop, "
        f"but the path goes on to path[{len(path) - 1}]."
    )


def reports_failure(problem: Problem, run: Run) -> None:
    """A run that cannot meet the stop raises ArithmeticError, and returns no point."""
    assert_refuses(run, problem.why)


def max_iter(problem: Problem, run: Run) -> None:
    """A run that needs more than max_iter steps raises ArithmeticError; one that needs fewer
    returns."""
    unit = "trials" if "f" in problem.args else "steps"
    count = f"This run needs {problem.needs} {unit} and max_iter is {limit(problem)}"
    if problem.needs > limit(problem):
        assert_refuses(run, count)
    else:
        assert not run.refused, f"{count}, but {run.transcript.trouble}"
        accuracy(problem, run)


def max_trials(problem: Problem, run: Run) -> None:
    """A run that needs more than max_iter trials, kept or discarded, raises ArithmeticError; one
    that needs fewer returns."""
    max_iter(problem, run)


def _path_task(function: str, section: str, rule: Property, known: Sequence[Hint]) -> Task:
    textbook, runs = problems.textbook(function), problems.converging(function)
    both, counted = (textbook, runs), max_trials if function == "marquardt" else max_iter
    theorems = {
        "newton": [
            Check(one_step_on_quadratic, problems.QUADRATICS, 1),
            Check(quadratic_convergence, problems.LOCAL, 2, after="trace"),
        ],
        "marquardt": [Check(downhill, both, 2)],
    }.get(function, [])
    weight = 7 - sum(check.weight for check in theorems)
    checks = [
        Check(accuracy, textbook, 2, name="textbook"),
        Check(accuracy, runs, 3),
        Check(path_trace, both, 2, name="trace"),
        *theorems,
        Check(rule, both, weight, after="downhill" if function == "marquardt" else "trace"),
        Check(path_stop, both, 2, name="stop"),
        Check(reports_failure, problems.hopeless(function), 2, after=rule.__name__),
        Check(counted, problems.limited(function), 2, name="max_iter", after="stop"),
    ]
    return Task(function, section, DESCENT, checks, known)


TASKS = [
    _search_task("midpoint", "The midpoint method", halving, hints.MIDPOINT),
    _search_task("chord", "The chord method", chord_cuts, hints.CHORD),
    _path_task("newton", "Newton's method", full_steps, path_hints.NEWTON),
    _path_task(
        "newton_raphson", "The Newton-Raphson method", damped_steps, path_hints.NEWTON_RAPHSON
    ),
    _path_task("marquardt", "Marquardt's method", mu_schedule, path_hints.MARQUARDT),
]

"""The promises of the multimodal lab. A docstring here is the sentence that a student reads."""

from optlabs.authoring import (
    NUMBER,
    Check,
    Problem,
    Run,
    Task,
    assert_budget,
    list_of,
    one_of,
    tuple_of,
)

from . import hints, hints_extrema, problems
from .theory import (
    calls_outside,
    final_gap,
    first,
    first_fall,
    is_near,
    noise,
    overdue_stop,
    saw_of,
    unseen_stretch,
    was_called,
)

# Broken lines


def near_minimum(problem: Problem, run: Run) -> None:
    """f(x) is within eps of the global minimum."""
    x = run.answer[0]
    slack = 1e-9 * (problem.b - problem.a)  # far above the rounding of a vertex at an end
    assert problem.a - slack <= x <= problem.b + slack, f"x = {x:.10g} lies outside [a, b]."
    excess = problem.f(x) - problem.minimum
    assert excess <= problem.eps + noise(problem), (
        f"f({x:.10g}) = {problem.f(x):.10g}, but f({problem.minimizer:.10g}) = "
        f"{problem.minimum:.10g} is lower by {excess / problem.eps:.3g} times eps."
    )


def global_minimum(problem: Problem, run: Run) -> None:
    """Among many local minima, x is a point where f was called, and f(x) is within eps of the
    global one."""
    near_minimum(problem, run)
    x = run.answer[0]
    assert was_called(run, "f", [x])[0], f"f was never called at x = {x:.10g}."


def _assert_inside(run: Run, name: str) -> None:
    outside = calls_outside(run, name)
    assert not len(outside), f"{name} was called at {outside[0]:.10g}."


def f_stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    _assert_inside(run, "f")


def lower_bound(problem: Problem, run: Run) -> None:
    """The lower bound p is valid and rises: it never exceeds the global minimum, and never falls
    from one vertex to the next."""
    p = saw_of(run).p
    k = first(p > problem.minimum + noise(problem))
    assert k is None, (
        f"vertices[{k}] has p = {p[k]:.10g}, above the minimum {problem.minimum:.10g}."
    )
    k = first_fall(run)
    assert k is None, f"p falls from {p[:k].max():.10g} to {p[k]:.10g} at vertices[{k}]."


def saw_tooth(problem: Problem, run: Run) -> None:
    """Each vertex is the lowest point of the saw-tooth bound through a, b and the vertices before
    it, and f was called at each, except perhaps the last."""
    saw = saw_of(run)
    k = saw.astray
    assert k is None, (
        f"vertices[{k}] = ({saw.x[k]:.10g}, {saw.p[k]:.10g}) is not where two lines meet: at this "
        f"x the line from the left is at {saw.from_left[k]:.10g}, and the one from the right at "
        f"{saw.from_right[k]:.10g}."
    )
    assert saw.passed_over is None, (
        f"The last vertex has p = {saw.p[-1]:.10g}, but the saw dips lower between "
        f"{saw.passed_over[0]:.10g} and {saw.passed_over[1]:.10g}."
    )
    k = first(~was_called(run, "f", saw.x[:-1]))
    assert k is None, f"f was never called at {saw.x[k]:.10g}, the x of vertices[{k}]."


def stopping_rule(problem: Problem, run: Run) -> None:
    """The last vertex is the one that met the stop: f(x_k) - p_k <= eps, or the same with the best
    value so far."""
    saw, gap = saw_of(run), final_gap(run)
    assert gap <= problem.eps + noise(problem), (
        f"The last vertex has p = {saw.p[-1]:.10g}, which is {gap / problem.eps:.3g} times eps "
        "below the best value found."
    )
    k = overdue_stop(run)
    assert k is None, (
        f"vertices[{k}] has f(x) - p = {saw.values[k] - saw.p[k]:.4g}, within eps, "
        f"but the list goes on to vertices[{len(saw.x) - 1}]."
    )


def call_budget(problem: Problem, run: Run) -> None:
    """f is called twice to start, once per vertex, and at most twice more."""
    assert_budget(run, "f", len(run.answer[1]) + 4)


def long_run(problem: Problem, run: Run) -> None:
    """The same holds on a problem that needs over a thousand vertices."""
    for promise in (global_minimum, lower_bound, saw_tooth, stopping_rule, call_budget):
        promise(problem, run)


# Extrema


def _show(extrema: list[tuple[float, str]]) -> str:
    shown = ", ".join(f"{kind} at {x:.8g}" for x, kind in extrema[:12])
    return (shown or "none") + (f" and {len(extrema) - 12} more" if len(extrema) > 12 else "")


def sign_changes(problem: Problem, run: Run) -> None:
    """Every change of sign is listed once, in ascending order, within eps and with its kind."""
    found, due = run.answer, problem.extrema
    account = f"Expected: {_show(due)}. Returned: {_show(found)}."
    assert len(found) == len(due), account
    assert all(p[0] <= q[0] for p, q in zip(found, found[1:])), f"Not ascending. {account}"
    for (x, kind), (point, true_kind) in zip(found, due):
        assert is_near(problem, x, point), (
            f"x = {x:.10g}, but the sign changes at {point:.10g}: "
            f"that is {abs(x - point) / problem.eps:.3g} times eps away."
        )
        assert kind == true_kind, f"The point {point:.10g} is a {true_kind}, not a {kind}."


def exact_zeros(problem: Problem, run: Run) -> None:
    """Where df is exactly 0, a change of sign is listed once. A zero at an end, or one without a
    change of sign, is not listed."""
    sign_changes(problem, run)


def cusps(problem: Problem, run: Run) -> None:
    """A change of sign by a jump or through infinity is an extremum too, also when df is called at
    the cusp and returns nan."""
    sign_changes(problem, run)


def coarse_settings(problem: Problem, run: Run) -> None:
    """The same holds when eps exceeds step, and when either exceeds the width of the interval."""
    sign_changes(problem, run)


def df_stays_inside(problem: Problem, run: Run) -> None:
    """df is called only inside [a, b]."""
    _assert_inside(run, "df")


def whole_interval(problem: Problem, run: Run) -> None:
    """The calls of df leave no stretch in which a pair of extrema could hide."""
    stretch = unseen_stretch(run)
    assert stretch is None, (
        f"df was not called between {stretch[0]:.10g} and {stretch[1]:.10g}, which is "
        f"{(stretch[1] - stretch[0]) / problem.step:.3g} steps: room for two extrema."
    )


_SEARCHES = [problems.SEARCH_TEXTBOOK, problems.SEARCHES]
_SCANS = [problems.SCAN_TEXTBOOK, problems.SMOOTH_SCANS]

TASKS = [
    Task(
        "broken_lines",
        "Broken lines",
        tuple_of(x=NUMBER, vertices=list_of(tuple_of(x=NUMBER, p=NUMBER))),
        [
            Check(near_minimum, problems.SEARCH_TEXTBOOK, 2, name="textbook"),
            Check(global_minimum, _SEARCHES, 4),
            Check(f_stays_inside, _SEARCHES, 1, name="stays_inside"),
            Check(lower_bound, _SEARCHES, 3, after="global_minimum"),
            Check(saw_tooth, _SEARCHES, 4),
            Check(stopping_rule, _SEARCHES, 2),
            Check(call_budget, _SEARCHES, 3, after="saw_tooth"),
            Check(long_run, problems.LONG_SEARCH, 1),
        ],
        hints.BROKEN_LINES,
    ),
    Task(
        "find_extrema",
        "All the extrema",
        list_of(tuple_of(x=NUMBER, kind=one_of("min", "max")), allow_empty=True),
        [
            Check(sign_changes, problems.SCAN_TEXTBOOK, 2, name="textbook"),
            Check(sign_changes, _SCANS, 6),
            Check(whole_interval, _SCANS, 2),
            Check(coarse_settings, problems.COARSE_SCANS, 1, after="sign_changes"),
            Check(exact_zeros, problems.ZERO_SCANS, 4, after="sign_changes"),
            Check(cusps, problems.CUSP_SCANS, 4, after="sign_changes"),
            Check(
                df_stays_inside,
                [*_SCANS, problems.COARSE_SCANS, problems.ZERO_SCANS, problems.CUSP_SCANS],
                1,
                name="stays_inside",
                after="sign_changes",
            ),
        ],
        hints_extrema.EXTREMA,
    ),
]

"""The promises of the multimodal lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    assert_budget,
    assert_inside,
    first,
    was_called,
)

from .theory import (
    blur,
    course,
    inner_calls,
    is_within_eps,
    listed_gap,
    listed_saw,
    noise,
    overdue_stop,
    proved_gap,
    reach,
    unseen_stretch,
)

# Broken lines


def near_minimum(problem: Problem, run: Run) -> None:
    """f(x) is within eps of the global minimum."""
    x = run.x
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
    x = run.x
    assert was_called(run, "f", x, blur(problem)), f"f was never called at x = {x:.10g}."


def f_stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    assert_inside(run, "f", reach(run, "f"))


def _is_grid(points: np.ndarray) -> bool:
    gaps = np.diff(points)
    return len(gaps) > 8 and np.isclose(gaps, np.median(gaps), rtol=1e-6, atol=0).mean() > 0.8


def saw_tooth(problem: Problem, run: Run) -> None:
    """f is called at a and b, and then each time at the lowest point of the saw-tooth bound through
    the points before."""
    saw, calls = course(run), run.calls("f")
    if not was_called(run, "f", [problem.a, problem.b], blur(problem)).all():
        raise Broken("f was not called at both a and b, where the saw begins.", band=Band.OTHER)
    if not len(saw.x) and not proved_gap(run) <= problem.eps + noise(problem):
        raise Broken("f was never called inside the interval.", band=Band.NOTHING)
    if (k := saw.astray) is not None:
        fault = (
            f"is not where two lines meet: the line from the left is at {saw.from_left[k]:.10g} "
            f"there, and the one from the right at {saw.from_right[k]:.10g}"
        )
    elif (k := saw.early) is not None:
        fault = f"has p = {saw.p[k]:.10g}, but the saw was lower elsewhere"
    else:
        return
    is_other = saw.astray == 0 or _is_grid(inner_calls(run))
    raise Broken(
        f"Vertex {k}, at x = {saw.x[k]:.10g}, {fault}.",
        step=k,
        call=("f", int(abs(calls - saw.x[k]).argmin())),
        band=Band.OTHER if is_other else None,
    )


def stopping_rule(problem: Problem, run: Run) -> None:
    """The search ends at the vertex that meets the stop: f(x_k) - p_k <= eps, or the same with the
    best value so far."""
    _, saw, gap = run.x, course(run), proved_gap(run)
    assert gap <= problem.eps + noise(problem), (
        f"At the end the saw still dips {gap / problem.eps:.3g} times eps below the best value."
    )
    if (k := overdue_stop(run)) is not None:
        raise Broken(
            f"Vertex {k} has f(x) - p = {saw.values[k] - saw.p[k]:.4g}, within eps, "
            f"but the search went on to vertex {len(saw.x) - 1}.",
            step=k + 1,
        )


def true_vertices(problem: Problem, run: Run) -> None:
    """The result is the pair (x, vertices). vertices lists each chosen (x_k, p_k) in order, up to
    the one that met the stop, and f was called at each but perhaps that one."""
    saw, (x, p) = listed_saw(run), np.transpose(run.trace)
    assert not run.is_swapped, "vertices came first, and x second."
    misses = np.maximum(abs(saw.from_left - p), abs(saw.from_right - p))
    if (k := first(~(misses <= noise(problem)))) is not None:
        raise Broken(
            f"vertices[{k}] = ({x[k]:.10g}, {p[k]:.10g}), but at this x the line from the left is "
            f"at {saw.from_left[k]:.10g}, and the one from the right at {saw.from_right[k]:.10g}.",
            step=k,
        )
    if (k := saw.early) is not None:
        raise Broken(f"vertices[{k}] is not the lowest point of the saw at its time.", step=k)
    if (k := first(~was_called(run, "f", x[:-1], blur(problem)))) is not None:
        raise Broken(f"f was never called at {x[k]:.10g}, the x of vertices[{k}].", step=k)
    if proved_gap(run) <= problem.eps + noise(problem) < listed_gap(run):
        raise Broken(
            f"The last vertex has p = {p[-1]:.10g}, which is {listed_gap(run) / problem.eps:.3g} "
            "times eps below the best value: it does not meet the stop.",
            step=len(x) - 1,
        )


def lower_bound(problem: Problem, run: Run) -> None:
    """The lower bound p is valid and rises: it never exceeds the global minimum, and never falls
    from one vertex to the next."""
    p = np.array([p for _, p in run.trace])
    if (k := first(p > problem.minimum + noise(problem))) is not None:
        message = f"vertices[{k}] has p = {p[k]:.10g}, above the minimum {problem.minimum:.10g}."
        raise Broken(message, step=k)
    if (k := first(p < np.maximum.accumulate(p) - noise(problem))) is not None:
        raise Broken(f"p falls from {p[:k].max():.10g} to {p[k]:.10g} at vertices[{k}].", step=k)


def call_budget(problem: Problem, run: Run) -> None:
    """f is called twice to start, once per vertex, and at most twice more."""
    _ = run.x  # a run without an answer is read only in part
    assert_budget(run, "f", len(course(run).x) + 4)


def long_run(problem: Problem, run: Run) -> None:
    """The same holds on a problem that needs over a thousand vertices."""
    for promise in (global_minimum, saw_tooth, stopping_rule, call_budget):
        promise(problem, run)


# Extrema


def _show(extrema: list[tuple[float, str]]) -> str:
    shown = ", ".join(f"{kind} at {x:.8g}" for x, kind in extrema[:12])
    return (shown or "none") + (f" and {len(extrema) - 12} more" if len(extrema) > 12 else "")


def sign_changes(problem: Problem, run: Run) -> None:
    """Every change of sign is listed once, in ascending order, within eps and with its kind."""
    found, due = run.answer, problem.extrema
    account = f"Expected: {_show(due)}. Returned: {_show(found)}."
    if len(found) != len(due):
        is_near = (abs(x - point) <= problem.step for x, _ in found for point, _ in due)
        raise Broken(account, band=Band.OTHER if found and not any(is_near) else None)
    assert all(p[0] <= q[0] for p, q in zip(found, found[1:])), f"Not ascending. {account}"
    for (x, kind), (point, true_kind) in zip(found, due):
        assert is_within_eps(problem, x, point), (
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
    assert_inside(run, "df", reach(run, "df"))


def whole_interval(problem: Problem, run: Run) -> None:
    """The calls of df leave no stretch in which a pair of extrema could hide."""
    stretch = unseen_stretch(run)
    assert stretch is None, (
        f"df was not called between {stretch[0]:.10g} and {stretch[1]:.10g}, which is "
        f"{(stretch[1] - stretch[0]) / problem.step:.3g} steps: room for two extrema."
    )

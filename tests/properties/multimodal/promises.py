"""The promises of the multimodal lab. A docstring here is the sentence that a student reads."""

from itertools import pairwise

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    Problem,
    Run,
    assert_budget,
    assert_inside,
    first,
    spell,
    tr,
    was_called,
)

from .theory import (
    Saw,
    course,
    height_slack,
    is_within_eps,
    listed_gap,
    listed_saw,
    lowest_vertex,
    missed_stop,
    overshoot,
    point_slack,
    proved_gap,
    scans_grid,
    unseen_stretch,
)

# Broken lines


def near_minimum(problem: Problem, run: Run) -> None:
    """f(x) is within eps of the global minimum."""
    x = run.x
    slack = 1e-9 * (problem.b - problem.a)  # far above the rounding of a vertex at an end
    assert problem.a - slack <= x <= problem.b + slack, tr(
        "x = {x} lies outside [a, b].", x=spell(x)
    )
    assert problem.f(x) - problem.minimum <= problem.eps + height_slack(problem), tr(
        "f({x}) = {value}, but f({minimizer}) = {minimum} is lower by more than eps = {eps:g}.",
        x=spell(x),
        value=spell(problem.f(x)),
        minimizer=spell(problem.minimizer),
        minimum=spell(problem.minimum),
        eps=problem.eps,
    )


def global_minimum(problem: Problem, run: Run) -> None:
    """Among many local minima, x is a point where f was called, and f(x) is within eps of the
    global one."""
    near_minimum(problem, run)
    if not was_called(run, "f", run.x, point_slack(problem)):
        raise Broken(tr("f was never called at x = {x}.", x=spell(run.x)), band=Band.DETAIL)


def f_stays_inside(problem: Problem, run: Run) -> None:
    """f is called only inside [a, b]."""
    assert_inside(run, "f", overshoot(run, "f"))


def _lines_at(saw: Saw, k: int) -> str:
    return tr(
        "There the line from the left has the height {left}, and the line from the right {right}.",
        left=spell(saw.from_left[k]),
        right=spell(saw.from_right[k]),
    )


def saw_tooth(problem: Problem, run: Run) -> None:
    """f is called at a and b, and then each time at the lowest point of the saw-tooth bound through
    the points before."""
    saw = course(run)
    if not was_called(run, "f", [problem.a, problem.b], point_slack(problem)).all():
        raise Broken(
            tr("f was not called at both a and b, where the bound begins."), band=Band.OTHER
        )
    if not len(saw.x) and not proved_gap(run) <= problem.eps + height_slack(problem):
        message = tr("{name} was never called inside the interval.", name="f")
        raise Broken(message, band=Band.NOTHING)
    if (k := saw.early if saw.misplaced is None else saw.misplaced) is None:
        return
    j, expected = int(abs(run.calls("f") - saw.x[k]).argmin()), lowest_vertex(problem, saw.x[:k])
    message = tr(
        "The bound is lowest at {expected}, but call {j} of f is at {x}.",
        expected=spell(expected),
        j=j + 1,
        x=spell(saw.x[k]),
    )
    raise Broken(
        message if saw.misplaced is None else f"{message} {_lines_at(saw, k)}",
        step=k,
        call=("f", j),
        band=Band.OTHER if saw.misplaced == 0 or scans_grid(run) else None,
        expected=expected,
    )


def stopping_rule(problem: Problem, run: Run) -> None:
    """The search ends at the vertex that meets the stopping rule: f(x_k) - p_k <= eps, or the same
    with the best value so far."""
    _, saw, gap = run.x, course(run), proved_gap(run)
    assert gap <= problem.eps + height_slack(problem), tr(
        "At the end, the bound is still {gap:.4g} below the best value, but eps is {eps:g}.",
        gap=gap,
        eps=problem.eps,
    )
    if (k := missed_stop(run)) is not None:
        message = tr(
            "At vertices[{k}], f(x) - p = {gap:.4g} is within eps, but the search went on to "
            "vertices[{last}].",
            k=k,
            gap=saw.values[k] - saw.p[k],
            last=len(saw.x) - 1,
        )
        raise Broken(message, step=k + 1)


def true_vertices(problem: Problem, run: Run) -> None:
    """The result is the pair (x, vertices). vertices lists each chosen (x_k, p_k) in order, up to
    the one that meets the stopping rule. f was called at each of them, except perhaps the last."""
    saw, (x, p) = listed_saw(run), np.transpose(run.trace)
    assert not run.is_swapped, tr("{list} came first, and x second.", list="vertices")
    misses = np.maximum(abs(saw.from_left - p), abs(saw.from_right - p))
    if (k := first(~(misses <= height_slack(problem)))) is not None:
        message = tr("vertices[{k}] is {vertex}.", k=k, vertex=spell(run.trace[k]))
        raise Broken(f"{message} {_lines_at(saw, k)}", step=k)
    if (k := saw.early) is not None:
        raise Broken(tr("vertices[{k}] was not the lowest point of the bound.", k=k), step=k)
    if (k := first(~was_called(run, "f", x[:-1], point_slack(problem)))) is not None:
        message = tr("f was never called at {x}, the x of vertices[{k}].", x=spell(x[k]), k=k)
        raise Broken(message, step=k)
    if proved_gap(run) <= problem.eps + height_slack(problem) < listed_gap(run):
        message = tr(
            "The p of the last vertex is {gap:.4g} below the best value, but eps is {eps:g}.",
            gap=listed_gap(run),
            eps=problem.eps,
        )
        raise Broken(message, step=len(x) - 1)


def lower_bound(problem: Problem, run: Run) -> None:
    """The lower bound p never exceeds the global minimum, and never decreases from one vertex to
    the next."""
    p, slack = np.array([p for _, p in run.trace]), height_slack(problem)
    if (k := first(p > problem.minimum + slack)) is not None:
        fields = {"k": k, "p": spell(p[k]), "minimum": spell(problem.minimum)}
        raise Broken(tr("vertices[{k}] has p = {p}, above the minimum {minimum}.", **fields), k)
    if (k := first(p < np.maximum.accumulate(p) - slack)) is not None:
        fields = {"k": k, "p": spell(p[k]), "before": spell(p[:k].max())}
        raise Broken(tr("vertices[{k}] has p = {p}, below the earlier {before}.", **fields), k)


def call_budget(problem: Problem, run: Run) -> None:
    """f is called twice to start, once per vertex, and at most twice more."""
    _ = run.x  # a run without an answer is read only in part
    assert_budget(run, "f", len(course(run).x) + 4)


def long_run(problem: Problem, run: Run) -> None:
    """The same holds on a problem that needs over a thousand vertices."""
    for promise in (global_minimum, saw_tooth, stopping_rule):
        promise(problem, run)


# Extrema


def _show(extrema: list[tuple[float, str]]) -> str:
    shown = [f"({x:.8g}, {kind!r})" for x, kind in extrema[:12]]
    return f"[{', '.join(shown + ['...'] * (len(extrema) > 12))}]"


def sign_changes(problem: Problem, run: Run) -> None:
    """Every change of sign is listed once, in ascending order, within eps and with its kind."""
    found, expected = run.answer, problem.extrema
    both = tr(
        "The result should be {expected}, but it is {found}.",
        expected=_show(expected),
        found=_show(found),
    )
    if len(found) != len(expected):
        is_near = (abs(x - point) <= problem.step for x, _ in found for point, _ in expected)
        raise Broken(both, band=Band.OTHER if found and not any(is_near) else None)
    assert all(p[0] <= q[0] for p, q in pairwise(found)), both
    for (x, kind), (point, true_kind) in zip(found, expected):
        assert is_within_eps(problem, x, point), tr(
            "x = {x}, but the sign changes at {point}, which is {ratio:.3g} times eps away.",
            x=spell(x),
            point=spell(point),
            ratio=abs(x - point) / problem.eps,
        )
        assert kind == true_kind, both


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
    assert_inside(run, "df", overshoot(run, "df"))


def whole_interval(problem: Problem, run: Run) -> None:
    """The calls of df are so dense that no pair of extrema could lie unnoticed between them."""
    if stretch := unseen_stretch(run):
        fields = {"low": spell(stretch[0]), "high": spell(stretch[1]), "step": problem.step}
        raise Broken(
            tr("df was not called between {low} and {high}, but step is {step:g}.", **fields)
        )

"""The hints of the method of broken lines. A docstring of a hint is the text that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Run,
    calls_nothing,
    hint,
    only_x,
    returns_value,
    swapped_pair,
    unsure_unless,
    values,
)

from .theory import (
    Saw,
    course,
    height_slack,
    inner_calls,
    listed_gap,
    listed_saw,
    point_slack,
    proved_gap,
    saw_through,
    scans_grid,
)

# The vertices


def _opening(problem: Problem, run: Run) -> tuple[Saw, float]:
    """The saw through the first three vertices, and the true first gap f(x) - p."""
    unsure_unless(len(inner_calls(run)) > 0)
    unsure_unless(set(run.distinct("f")[:2]) == {problem.a, problem.b})
    saw = saw_through(problem, inner_calls(run)[:3])
    return saw, saw.values[0] - saw.p[0]


def _is_shift(problem: Problem, distance: float, rise: float) -> bool:
    """Whether the distance is rise / (2 L), or that with its 2 or its L out of place."""
    slope = problem.lipschitz
    factors = np.array([0.5 / slope, 1 / slope, 0.25 / slope, 2 / slope, slope / 2, 0.5])
    return rise != 0 and np.isclose(abs(distance), abs(rise) * factors, 1e-9, 0).any()


def _splits(problem: Problem, saw: Saw, gap: float) -> bool:
    """Whether the first vertex is split as in this method: by a shift, or into two at equal
    distances. A halving of the interval does that too, at a quarter of the width."""
    x, slack = saw.x, point_slack(problem)
    if len(x) < 2 or abs(abs(x[1] - x[0]) - (problem.b - problem.a) / 4) <= slack:
        return False
    is_pair = len(x) > 2 and abs(x[1] + x[2] - 2 * x[0]) <= slack
    return is_pair or _is_shift(problem, x[1] - x[0], gap)


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.SLIP)
def first_point(problem: Problem, run: Run) -> bool:
    """The first vertex is not where the lines from a and b cross. Compare your formula for its x
    with the one in the handout."""
    saw, gap = _opening(problem, run)
    rise = problem.f(problem.a) - problem.f(problem.b)
    bases = np.array([problem.a + problem.b, problem.b - problem.a, 2 * problem.a]) / 2
    is_alike = any(_is_shift(problem, saw.x[0] - base, rise) for base in bases)
    return saw.misplaced == 0 and (is_alike or _splits(problem, saw, gap))


@hint(Aspect.METHOD, Aspect.ANSWER, Aspect.STOP, band=Band.SLIP)
def new_heights(problem: Problem, run: Run) -> bool:
    """A vertex has the right x, but the wrong p. The first p is the height of the line from a at
    that x. The p of each new vertex is halfway between the old p and f(x)."""
    saw, _ = _opening(problem, run)
    for k, (x, p) in enumerate(run.trace[: len(saw.x)]):
        if k == saw.misplaced or x != saw.x[k]:
            break
        if abs(p - saw.p[k]) > height_slack(problem):
            return p != saw.values[k]  # that would be a slip in the list alone
    return False


@hint(Aspect.METHOD)
def new_points(_problem: Problem, run: Run) -> bool:
    """The first vertex has the right x, but a later one is not where two lines meet. Check your
    formulas for p, and the distance (f(x) - p) / (2 * lipschitz) to the two new vertices."""
    return bool(course(run).misplaced) and not scans_grid(run)


@hint(Aspect.METHOD, band=Band.SLIP)
def never_ends(_problem: Problem, run: Run) -> bool:
    """f is called at the first vertex again and again. Check that a vertex is removed once it is
    chosen, and that the next one is taken."""
    unsure_unless(run.transcript.outcome is Outcome.TOO_MANY_CALLS and course(run).is_sound)
    return len(inner_calls(run)) == 1 and inner_calls(run)[0] in run.calls("f")[-3:]


@hint(Aspect.METHOD, Aspect.ANSWER, band=Band.IDEA)
def not_lowest(_problem: Problem, run: Run) -> bool:
    """Every point is a vertex of the bound, but a lower vertex was passed over. Keep both new
    vertices and all the older ones, and take the one with the least p."""
    return course(run).misplaced is None and not course(run).is_sound


# The stop


def _last_gap(problem: Problem, run: Run) -> float:
    """How many times eps the bound is below the best value, at the end of right steps."""
    unsure_unless(course(run).is_sound and len(course(run).x))
    return (proved_gap(run) - height_slack(problem)) / problem.eps


def _ends_early(problem: Problem, run: Run) -> bool:
    """The last call can prove the result although its own vertex did not meet the stop."""
    unsure_unless(run.has_answer)
    return _last_gap(problem, run) > 1 or (
        np.array_equal(listed_saw(run).x, course(run).x)
        and listed_gap(run) > problem.eps + height_slack(problem)
    )


@hint(Aspect.ANSWER, Aspect.STOP, "long_run", band=Band.DETAIL)
def stops_early(problem: Problem, run: Run) -> bool:
    """The vertices are right, but the search ends before f(x) - p <= eps. Only that test should end
    the loop, with the eps that was passed in."""
    return _ends_early(problem, run) and (_last_gap(problem, run) < 3 or len(course(run).x) >= 50)


@hint(Aspect.ANSWER, Aspect.STOP, band=Band.IDEA)
def one_vertex(problem: Problem, run: Run) -> bool:
    """The search ends at its first vertex, where f(x) - p is still far above eps. Check what ends
    your loop there."""
    return run.has_answer and _last_gap(problem, run) > 3 and len(course(run).x) == 1


@hint(Aspect.ANSWER, Aspect.STOP)
def stops_far(problem: Problem, run: Run) -> bool:
    """The vertices are right, but the search ends too soon. Compare the gap f(x) - p with eps, and
    let nothing else end the loop."""
    return _ends_early(problem, run)


@hint(Aspect.ANSWER)
def wrong_point_returned(problem: Problem, run: Run) -> bool:
    """The search found a good point, but another one was returned. Return the point whose value met
    the stopping rule."""
    unsure_unless(_last_gap(problem, run) <= 1)
    best = values(problem.f, run.distinct("f")).min()
    return problem.f(run.x) > best + 2 * problem.eps or run.x not in run.calls("f")


@hint(band=Band.DETAIL)
def own_limit(problem: Problem, run: Run) -> bool:
    """The vertices are right, but the function gave up before the stopping rule was met. Some
    problems need thousands of vertices, so do not set a low limit."""
    return run.transcript.gave_up and len(course(run).x) > 30 and _last_gap(problem, run) > 1


@hint(band=Band.SLIP)
def stop_never_met(problem: Problem, run: Run) -> bool:
    """The bound came within eps of the best value, but the loop did not end. Compare f(x) - p with
    eps at every vertex."""
    return run.transcript.outcome is Outcome.TOO_MANY_CALLS and _last_gap(problem, run) <= 1


# The list and the cost


def _chosen(run: Run) -> list[float]:
    """The x of each vertex, as the calls of a right search show it."""
    unsure_unless(course(run).is_sound and len(course(run).x))
    return course(run).x.tolist()


@hint(Aspect.TRACE, band=Band.DETAIL)
def vertex_swapped(_problem: Problem, run: Run) -> bool:
    """The vertices are listed as (p, x). List each with its x first."""
    return [x for _, x in run.trace[:2]] == _chosen(run)[:2]


@hint(Aspect.TRACE, band=Band.DETAIL)
def lists_values(_problem: Problem, run: Run) -> bool:
    """Each vertex is listed with f(x). Its second entry must be p, the height of the bound."""
    return len(run.trace) > 2 and np.array_equal([p for _, p in run.trace], listed_saw(run).values)


@hint(Aspect.TRACE, band=Band.DETAIL)
def stray_entries(problem: Problem, run: Run) -> bool:
    """The list has a vertex more than once, or it has a or b. Append each vertex once, when it is
    chosen, and nothing else."""
    listed, chosen = [x for x, _ in run.trace], set(_chosen(run))
    has_extra = len(listed) > len(chosen.intersection(listed))
    return has_extra and set(listed) <= chosen | {problem.a, problem.b}


@hint(Aspect.TRACE)
def vertex_unlisted(_problem: Problem, run: Run) -> bool:
    """The calls show vertices that the list leaves out. Append every chosen vertex, including the
    first and the last."""
    is_empty = run.has_answer and isinstance(run.raw_trace, list) and not run.raw_trace
    return {x for x, _ in ([] if is_empty else run.trace)} < set(_chosen(run))


@hint("call_budget")
def evaluates_again(_problem: Problem, run: Run) -> bool:
    """f was called more than once at the same points. Store each value and use it again."""
    return bool(_chosen(run)) and len(run.calls("f")) > len(run.distinct("f")) + 2


@hint("call_budget")
def evaluates_waiting(_problem: Problem, run: Run) -> bool:
    """f was also called at points that are not chosen vertices. These calls count too, and a vertex
    needs its value only when it is chosen."""
    return run.has_answer and len(run.distinct("f")) > len(_chosen(run)) + 2


BROKEN_LINES = [
    *(calls_nothing, only_x, swapped_pair, returns_value),
    *(first_point, new_heights, new_points, never_ends, not_lowest),
    *(stops_early, one_vertex, stops_far, wrong_point_returned, own_limit, stop_never_met),
    *(vertex_swapped, lists_values, stray_entries, vertex_unlisted),
    *(evaluates_waiting, evaluates_again),
]

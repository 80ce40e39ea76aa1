"""The tasks of the constrained lab: which promise is judged on which problems, for what share."""

from functools import partial

from optlabs.authoring import PATH, Aspect, Check, Task, vector

from . import problems
from .barrier_hints import BARRIER_HINTS
from .gradient_hints import FRANK_WOLFE_HINTS, PROJECTED_GRADIENT_HINTS
from .penalty_hints import PENALTY_HINTS
from .penalty_promises import BARRIER, PENALTY
from .projection_hints import PROJECTION_HINTS
from .promises import FRANK_WOLFE, PROJECTED_GRADIENT, nearest_point
from .simplex_hints import SIMPLEX_HINTS
from .simplex_promises import SIMPLEX_METHOD

_task = partial(Task, off_limits=["scipy.optimize"])
_PROJECTED = [problems.PROJECTED_TEXTBOOK, problems.PROJECTED, problems.ACCELERATED]
_POLYTOPES = [problems.BARRIER_TEXTBOOK, problems.POLYTOPES]

TASKS = [
    _task(
        "project_simplex",
        "Projection onto the simplex",
        vector(lambda problem: len(problem.v)),
        [
            Check(nearest_point, problems.PROJECTION_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER),
            Check(nearest_point, problems.PROJECTIONS, 4, about=Aspect.METHOD),
            Check(nearest_point, problems.SHORT_SUMS, 2, "short_sum", about=Aspect.RULE),
            Check(nearest_point, problems.TOTALS, 2, "total", about=Aspect.RULE),
            Check(nearest_point, problems.PROJECTION_EDGES, 2, "edge_cases", about=Aspect.EDGE),
        ],
        PROJECTION_HINTS,
    ),
    _task(
        "projected_gradient",
        "The projected gradient method",
        PATH,
        [
            *PROJECTED_GRADIENT.checks(
                problems.PROJECTED_TEXTBOOK,
                [problems.PROJECTED],
                problems.PROJECTED_LIMITS,
                {"trace": None, "stop": None},
            ),
            Check(PROJECTED_GRADIENT.momentum, problems.ACCELERATED, 4, about=Aspect.RULE),
            Check(PROJECTED_GRADIENT.lists_path, _PROJECTED, 2, "trace", about=Aspect.TRACE),
            Check(PROJECTED_GRADIENT.stop_after_step, _PROJECTED, 2, "stop", about=Aspect.STOP),
            Check(PROJECTED_GRADIENT.rate, _PROJECTED, 2, about=Aspect.RULE),
            Check(PROJECTED_GRADIENT.proximal, problems.PROXIMAL, 2, about=Aspect.EDGE),
            Check(PROJECTED_GRADIENT.call_budget, _PROJECTED, 2, about=Aspect.COST),
        ],
        PROJECTED_GRADIENT_HINTS,
    ),
    _task(
        "frank_wolfe",
        "The Frank-Wolfe method",
        PATH,
        [
            *FRANK_WOLFE.checks(
                problems.VERTEX_TEXTBOOK, [problems.VERTEX_RUNS], problems.VERTEX_LIMITS
            ),
            Check(FRANK_WOLFE.rate, problems.VERTEX_RUNS, 2, about=Aspect.RULE),
            Check(FRANK_WOLFE.call_budget, problems.VERTEX_RUNS, 2, about=Aspect.COST),
        ],
        FRANK_WOLFE_HINTS,
    ),
    _task(
        "penalty",
        "The penalty method",
        PATH,
        [
            *PENALTY.checks(
                problems.PENALTY_TEXTBOOK, [problems.PENALIZED], problems.PENALTY_LIMITS
            ),
            Check(PENALTY.feasible_start, problems.FEASIBLE_STARTS, 2, about=Aspect.RULE),
            Check(PENALTY.weights, problems.WEIGHTS, 2, about=Aspect.RULE),
            Check(PENALTY.from_outside, problems.PENALIZED, 2, about=Aspect.RULE),
            Check(PENALTY.warm_starts, problems.PENALIZED, 2, about=Aspect.COST),
        ],
        PENALTY_HINTS,
    ),
    _task(
        "barrier",
        "The barrier method",
        PATH,
        [
            *BARRIER.checks(
                problems.BARRIER_TEXTBOOK, [problems.POLYTOPES], problems.BARRIER_LIMITS
            ),
            Check(BARRIER.centring, _POLYTOPES, 2, about=Aspect.STOP),
            Check(BARRIER.stays_inside, _POLYTOPES, 2, about=Aspect.RULE),
            Check(BARRIER.schedule, problems.SCHEDULES, 2, about=Aspect.RULE),
            Check(BARRIER.call_budget, _POLYTOPES, 2, about=Aspect.COST),
        ],
        BARRIER_HINTS,
    ),
    _task(
        "simplex_method",
        "The simplex method",
        PATH,
        [
            *SIMPLEX_METHOD.checks(
                problems.PROGRAM_TEXTBOOK, [problems.PROGRAMS], problems.PIVOT_LIMITS
            ),
            Check(
                SIMPLEX_METHOD.first_blocking,
                problems.FIRST_PIVOTS,
                2,
                "nearest_wall",
                about=Aspect.RULE,
            ),
            Check(SIMPLEX_METHOD.slacks_return, problems.DETOURS, 2, about=Aspect.RULE),
            Check(SIMPLEX_METHOD.degenerate, problems.DEGENERATE, 3, about=Aspect.EDGE),
            Check(SIMPLEX_METHOD.unbounded, problems.UNBOUNDED, 2, about=Aspect.EDGE),
        ],
        SIMPLEX_HINTS,
    ),
]

"""The tasks of the damped Newton lab: each promise, with its problems and its share."""

from optlabs.authoring import INTEGER, NUMBER, NUMBER_OR_INFINITY, PATH, Aspect, Check, Task

from . import bound_hints, problems, promises, step_hints

_RUNS = [problems.TEXTBOOK, problems.BARRIERS]

TASKS = [
    Task(
        "newton_decrement",
        "The Newton decrement",
        NUMBER,
        [
            Check(
                promises.decrement, problems.DECREMENT_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.decrement, problems.DECREMENTS, 4, "formula", about=Aspect.METHOD),
        ],
        bound_hints.DECREMENT,
    ),
    Task(
        "damped_newton",
        "The damped step",
        PATH,
        [
            *promises.DAMPED.checks(
                problems.TEXTBOOK, [problems.BARRIERS], problems.LIMITED, {"stop": "stopping_rule"}
            ),
            Check(promises.stays_in_domain, _RUNS, 2, about=Aspect.RULE),
            Check(promises.guaranteed_decrease, _RUNS, 2, about=Aspect.RULE),
            Check(promises.two_phases, _RUNS, 2, about=Aspect.RULE),
            Check(promises.iteration_bound, _RUNS, 2, about=Aspect.RULE),
        ],
        step_hints.DAMPED_NEWTON,
        uses=["newton_decrement"],
        off_limits=["scipy.optimize"],
    ),
    Task(
        "gap_bound",
        "How far from the minimum",
        NUMBER_OR_INFINITY,
        [
            Check(promises.gap_formula, problems.GAP_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(promises.gap_formula, problems.GAPS, 3, "formula", about=Aspect.METHOD),
            Check(promises.infinite_from_one, problems.NO_BOUND, 1, about=Aspect.EDGE),
        ],
        bound_hints.GAP,
    ),
    Task(
        "iteration_bound",
        "Two phases",
        INTEGER,
        [
            Check(promises.step_count, problems.COUNT_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(promises.step_count, problems.COUNTS, 4, "formula", about=Aspect.METHOD),
        ],
        bound_hints.COUNT,
    ),
]

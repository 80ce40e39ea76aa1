"""The tasks of the derivative lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import BRACKETS, PATH, Aspect, Check, Iteration, Task

from . import bracket_hints, marquardt_hints, path_hints, problems, promises
from .promises import CHORD, MARQUARDT, MIDPOINT, NEWTON, NEWTON_RAPHSON, SignSearch


def _search_checks(search: SignSearch) -> list[Check]:
    inside = [problems.SEARCH_TEXTBOOK, problems.SEARCHES]
    return [
        *search.checks(problems.SEARCH_TEXTBOOK, [problems.SEARCHES]),
        Check(search.end_minimum, problems.ONE_SIGN, 2, about=Aspect.EDGE),
        Check(search.stop, inside, 2, about=Aspect.STOP),
        Check(search.call_budget, [*inside, problems.ONE_SIGN], 2, about=Aspect.COST),
    ]


def _path_checks(name: str, method: Iteration) -> list[Check]:
    hopeless = problems.hopeless(name)
    return [
        *method.checks(problems.textbook(name), problems.converging(name), problems.limited(name)),
        Check(method.keeps_limit, hopeless, 2, "reports_failure", about=Aspect.EDGE),
    ]


TASKS = [
    Task(
        "midpoint",
        "The midpoint method",
        BRACKETS,
        _search_checks(MIDPOINT),
        bracket_hints.MIDPOINT,
    ),
    Task("chord", "The chord method", BRACKETS, _search_checks(CHORD), bracket_hints.CHORD),
    Task(
        "newton",
        "Newton's method",
        PATH,
        [
            *_path_checks("newton", NEWTON),
            Check(promises.one_step_on_quadratic, problems.QUADRATICS, 2, about=Aspect.RULE),
            Check(promises.quadratic_convergence, problems.LOCAL, 2, about=Aspect.RULE),
        ],
        path_hints.NEWTON,
    ),
    Task(
        "newton_raphson",
        "The Newton-Raphson method",
        PATH,
        _path_checks("newton_raphson", NEWTON_RAPHSON),
        path_hints.NEWTON_RAPHSON,
    ),
    Task(
        "marquardt",
        "Marquardt's method",
        PATH,
        [
            *_path_checks("marquardt", MARQUARDT),
            Check(promises.downhill, problems.RETRIES, 2, about=Aspect.RULE),
        ],
        marquardt_hints.MARQUARDT,
    ),
]

"""The tasks of the zero_order lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import PATH, Aspect, Cases, Check, Task, tr

from . import line_search_hints, pattern_hints, problems, promises, simplex_hints
from .promises import COORDINATE_DESCENT, HOOKE_JEEVES, NELDER_MEAD, POWELL, Sweeping

MINIMIZERS = ["scipy.optimize"]

_PROBES = [problems.PROBE_TEXTBOOK, problems.PROBES]
_PATTERNS = [problems.PATTERN_TEXTBOOK, problems.PATTERNS]
_SIMPLICES = [problems.SIMPLEX_TEXTBOOK, problems.SIMPLICES]
_OWN_STOP = {"stop": None}


def _search_checks(method: Sweeping, textbook: Cases, drawn: Cases, limits: Cases) -> list[Check]:
    return [
        *method.checks(textbook, [drawn], limits),
        Check(method.given_search, textbook, 2, about=Aspect.RULE),
        Check(method.call_budget, [textbook, drawn], 2, about=Aspect.COST),
    ]


TASKS = [
    Task(
        "coordinate_descent",
        "Coordinate descent",
        PATH,
        _search_checks(
            COORDINATE_DESCENT, problems.SWEEP_TEXTBOOK, problems.SWEEPS, problems.SWEEP_LIMITS
        ),
        line_search_hints.COORDINATE_DESCENT,
        off_limits=MINIMIZERS,
    ),
    Task(
        "powell",
        "Powell's method",
        PATH,
        [
            *_search_checks(
                POWELL, problems.ROUND_TEXTBOOK, problems.ROUNDS, problems.ROUND_LIMITS
            ),
            Check(promises.finite_termination, problems.ROUND_TEXTBOOK, 2, about=Aspect.RULE),
        ],
        line_search_hints.POWELL,
        uses=["coordinate_descent"],
        off_limits=MINIMIZERS,
    ),
    Task(
        "explore",
        "Exploring",
        promises.POINT,
        [
            Check(promises.lowers_each_axis, _PROBES[0], 2, "textbook", about=Aspect.ANSWER),
            Check(promises.exploration, _PROBES, 4, about=Aspect.METHOD),
            Check(
                promises.lowers_each_axis, problems.COUPLED_PROBES, 2, "coupled", about=Aspect.RULE
            ),
            Check(promises.lowers_each_axis, problems.TIES, 1, "ties", about=Aspect.EDGE),
            Check(promises.exploration_budget, _PROBES, 2, "call_budget", about=Aspect.COST),
        ],
        pattern_hints.EXPLORE,
        loops=True,
        off_limits=MINIMIZERS,
    ),
    Task(
        "hooke_jeeves",
        "The method of Hooke and Jeeves",
        PATH,
        [
            *HOOKE_JEEVES.checks(_PATTERNS[0], _PATTERNS[1:], problems.PATTERN_LIMITS, _OWN_STOP),
            Check(HOOKE_JEEVES.stops_first, _PATTERNS, 2, "stop", about=Aspect.STOP),
            Check(HOOKE_JEEVES.call_budget, _PATTERNS, 2, about=Aspect.COST),
        ],
        pattern_hints.HOOKE_JEEVES,
        uses=["explore"],
        off_limits=MINIMIZERS,
    ),
    Task(
        "nelder_mead",
        "The method of Nelder and Mead",
        promises.SIMPLICES,
        [
            *NELDER_MEAD.checks(_SIMPLICES[0], _SIMPLICES[1:], problems.SIMPLEX_LIMITS, _OWN_STOP),
            Check(
                NELDER_MEAD.keeps_option,
                problems.RIPPLES,
                3,
                "shrinks",
                about=Aspect.RULE,
                promise=tr(
                    "When the contraction fails, every vertex moves halfway to the best one."
                ),
            ),
            Check(NELDER_MEAD.stops_first, _SIMPLICES, 2, "stop", about=Aspect.STOP),
            Check(NELDER_MEAD.call_budget, [*_SIMPLICES, problems.RIPPLES], 2, about=Aspect.COST),
        ],
        simplex_hints.NELDER_MEAD,
        off_limits=MINIMIZERS,
    ),
]

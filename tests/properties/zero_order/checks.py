"""The tasks of the zero_order lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import PATH, Aspect, Cases, Check, Task, tr

from . import problems
from .line_search_hints import COORDINATE_DESCENT_HINTS, POWELL_HINTS
from .line_search_promises import COORDINATE_DESCENT, POWELL, Sweeping, finite_termination
from .pattern_hints import EXPLORE_HINTS, HOOKE_JEEVES_HINTS
from .pattern_promises import HOOKE_JEEVES, POINT, exploration, exploration_budget, lowers_each_axis
from .simplex_hints import NELDER_MEAD_HINTS
from .simplex_promises import NELDER_MEAD, SIMPLICES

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
        COORDINATE_DESCENT_HINTS,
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
            Check(finite_termination, problems.ROUND_TEXTBOOK, 2, about=Aspect.RULE),
        ],
        POWELL_HINTS,
        uses=["coordinate_descent"],
        off_limits=MINIMIZERS,
    ),
    Task(
        "explore",
        "Exploring",
        POINT,
        [
            Check(lowers_each_axis, _PROBES[0], 2, "textbook", about=Aspect.ANSWER),
            Check(exploration, _PROBES, 4, about=Aspect.METHOD),
            Check(lowers_each_axis, problems.COUPLED_PROBES, 2, "coupled", about=Aspect.RULE),
            Check(lowers_each_axis, problems.TIES, 1, "ties", about=Aspect.EDGE),
            Check(exploration_budget, _PROBES, 2, "call_budget", about=Aspect.COST),
        ],
        EXPLORE_HINTS,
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
        HOOKE_JEEVES_HINTS,
        uses=["explore"],
        off_limits=MINIMIZERS,
    ),
    Task(
        "nelder_mead",
        "The method of Nelder and Mead",
        SIMPLICES,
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
        NELDER_MEAD_HINTS,
        off_limits=MINIMIZERS,
    ),
]

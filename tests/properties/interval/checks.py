"""The tasks of the interval lab: which promise is judged on which problems, for what share."""

from collections.abc import Callable, Sequence

from optlabs.authoring import (
    BRACKETS,
    NUMBER,
    Aspect,
    Cases,
    Check,
    Hint,
    Problem,
    Run,
    Task,
    tuple_of,
)

from . import cut_hints, parabola_hints, problems, promises, scan_hints
from .cut_promises import DICHOTOMY, FIBONACCI, GOLDEN, TwoProbes
from .parabola_promises import (
    BRENT,
    PARABOLIC,
    golden_fallback,
    keeps_to_parabolas,
    parabolic_steps,
    vertices_settle,
)
from .scan_promises import bracket_found, doubling, even_grid, fine_grid, tight_bracket

OFF_LIMITS = ["scipy.optimize"]


def _search(function: str, section: str, checks: list[Check], named: Sequence[Hint]) -> Task:
    return Task(function, section, BRACKETS, checks, named, off_limits=OFF_LIMITS)


def _cut_checks(
    method: TwoProbes, cases: list[Cases], first_probes: str, budget: Callable[[Problem, Run], None]
) -> list[Check]:
    """`cases[0]` is the textbook's."""
    costed = [each for each in cases if each is not problems.COARSE]
    *answer, every_cut, holds_minimizer, trace = method.checks(cases[0], cases[1:])
    return [
        *answer,
        Check(promises.stays_inside, cases, 2, about=Aspect.RULE),
        holds_minimizer,
        Check(method.first_probes, cases, 2, first_probes, about=Aspect.METHOD),
        Check(budget, costed, 5, "call_budget", about=Aspect.COST),
        trace,
        every_cut,
        Check(method.stop, cases, 2, about=Aspect.STOP),
    ]


_GRIDS = [problems.GRID_TEXTBOOK, problems.GRIDS]
_WALKS = [problems.WALK_TEXTBOOK, problems.WALKS, problems.LONG_WALKS]
_ALL_WALKS = [*_WALKS, problems.FAR_WALK]
_DICHOTOMY = [problems.DICHOTOMY_TEXTBOOK, problems.DICHOTOMIES]
_GOLDEN = [problems.TEXTBOOK, problems.UNIMODAL, problems.COARSE, problems.LIFTED]
_FIBONACCI = [problems.TEXTBOOK, problems.FIBONACCIS]
_TRIPLES = [problems.TRIPLE_TEXTBOOK, problems.LONG_TRIPLES, problems.TRIPLES]
_BRENT = [problems.TEXTBOOK, problems.UNIMODAL, problems.COARSE, problems.BRENT_HARD]
_BRENT += [problems.BRENT_PARABOLAS, problems.BRENT_SMOOTH]

TASKS = [
    Task(
        "grid_search",
        "Grid search",
        NUMBER,
        [
            Check(promises.accuracy, _GRIDS[0], 2, "textbook", about=Aspect.ANSWER),
            Check(promises.accuracy, problems.GRIDS, 3, about=Aspect.ANSWER),
            Check(promises.stays_inside, _GRIDS, 2, about=Aspect.RULE),
            Check(even_grid, _GRIDS, 3, about=Aspect.METHOD),
            Check(fine_grid, _GRIDS, 3, about=Aspect.RULE),
            Check(promises.grid_budget, _GRIDS, 3, "call_budget", about=Aspect.COST),
        ],
        scan_hints.GRID_HINTS,
        off_limits=OFF_LIMITS,
    ),
    Task(
        "find_bracket",
        "Finding a bracket",
        tuple_of(a=NUMBER, b=NUMBER),
        [
            Check(bracket_found, _WALKS[0], 2, "textbook", about=Aspect.ANSWER),
            Check(bracket_found, _ALL_WALKS, 3, "holds_minimizer", about=Aspect.ANSWER),
            Check(tight_bracket, _WALKS, 2, about=Aspect.ANSWER),
            Check(promises.walk_budget, _WALKS, 2, "call_budget", about=Aspect.COST),
            Check(doubling, [problems.LONG_WALKS, problems.FAR_WALK], 3, about=Aspect.METHOD),
        ],
        scan_hints.WALK_HINTS,
        loops=True,
        off_limits=OFF_LIMITS,
    ),
    _search(
        "dichotomy",
        "Dichotomy",
        _cut_checks(DICHOTOMY, _DICHOTOMY, "probes", promises.dichotomy_budget),
        cut_hints.DICHOTOMY_HINTS,
    ),
    _search(
        "golden_section",
        "Golden section",
        _cut_checks(GOLDEN, _GOLDEN, "ratio", promises.one_call_per_cut),
        cut_hints.GOLDEN_HINTS,
    ),
    _search(
        "fibonacci",
        "Fibonacci search",
        _cut_checks(FIBONACCI, _FIBONACCI, "ratios", promises.fibonacci_budget),
        cut_hints.FIBONACCI_HINTS,
    ),
    _search(
        "parabolic",
        "Successive parabolas",
        [
            *PARABOLIC.checks(_TRIPLES[0], _TRIPLES[1:]),
            Check(promises.stays_inside, _TRIPLES, 2, about=Aspect.RULE),
            Check(vertices_settle, _TRIPLES, 2, "stop", about=Aspect.STOP),
            Check(promises.one_call_per_vertex, _TRIPLES, 3, "call_budget", about=Aspect.COST),
        ],
        parabola_hints.PARABOLIC_HINTS,
    ),
    _search(
        "brent",
        "Brent's method",
        [
            *BRENT.checks(_BRENT[0], _BRENT[1:]),
            Check(promises.stays_inside, _BRENT, 2, about=Aspect.RULE),
            Check(parabolic_steps, problems.BRENT_VERTICES, 3, about=Aspect.METHOD),
            Check(keeps_to_parabolas, problems.BRENT_SMOOTH, 2, about=Aspect.METHOD),
            Check(golden_fallback, problems.BRENT_CUSPS, 2, about=Aspect.METHOD),
            Check(promises.parabola_budget, problems.BRENT_PARABOLAS, 2, about=Aspect.COST),
            Check(promises.smooth_budget, problems.BRENT_SMOOTH, 2, about=Aspect.COST),
            Check(promises.guarded_budget, _BRENT, 2, "call_budget", about=Aspect.COST),
        ],
        parabola_hints.BRENT_HINTS,
    ),
]

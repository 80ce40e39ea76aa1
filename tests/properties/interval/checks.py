"""The tasks of the interval lab: which promise is judged on which problems, for what share."""

from collections.abc import Callable

from optlabs.authoring import NUMBER, Cases, Check, Problem, Run, Task, list_of, tuple_of

from . import budgets, hints_cuts, hints_parabolas, hints_scans, problems, promises

BRACKET = tuple_of(a=NUMBER, b=NUMBER)
SEARCH = tuple_of(x=NUMBER, brackets=list_of(BRACKET))


def _answer_checks(cases: list[Cases], accuracy: Callable[[Problem, Run], None]) -> list[Check]:
    """What every bracketing method starts with, worth 10 shares. `cases[0]` is the textbook's."""
    return [
        Check(accuracy, cases[0], 2, name="textbook"),
        Check(accuracy, cases, 5, name="accuracy"),
        Check(promises.stays_inside, cases, 1),
        Check(promises.holds_minimizer, cases, 2),
    ]


_DICHOTOMY = [problems.DICHOTOMY_TEXTBOOK, problems.DICHOTOMIES]
_GOLDEN = [problems.TEXTBOOK, problems.UNIMODAL, problems.LIFTED]
_FIBONACCI = [problems.TEXTBOOK, problems.FIBONACCIS]
_TRIPLES = [problems.TRIPLE_TEXTBOOK, problems.TRIPLES]
_GRIDS = [problems.GRID_TEXTBOOK, problems.GRIDS]
_WALKS = [problems.WALK_TEXTBOOK, problems.WALKS]
_BRENT = [problems.TEXTBOOK, problems.UNIMODAL, problems.BRENT_HARD]
_BRENT += [problems.BRENT_PARABOLAS, problems.BRENT_SMOOTH]

# A slip in the list of brackets says nothing of the probes or their cost, so `trace` starts a
# chain of its own.
TASKS = [
    Task(
        "grid_search",
        "Grid search",
        NUMBER,
        [
            Check(promises.grid_accuracy, problems.GRID_TEXTBOOK, 1, name="textbook"),
            Check(promises.grid_accuracy, _GRIDS, 2.5, name="accuracy"),
            Check(promises.stays_inside, _GRIDS, 1),
            Check(promises.even_grid, _GRIDS, 2),
            Check(budgets.grid_budget, _GRIDS, 1.5, name="call_budget"),
        ],
        hints_scans.GRID,
    ),
    Task(
        "find_bracket",
        "Finding a bracket",
        BRACKET,
        [
            Check(promises.narrow_bracket, problems.WALK_TEXTBOOK, 1.5, name="textbook"),
            Check(promises.bracket_found, _WALKS, 5, name="holds_minimizer"),
            Check(promises.tight_bracket, _WALKS, 2),
            Check(budgets.walk_budget, _WALKS, 2, name="call_budget"),
            Check(promises.doubling, [*_WALKS, problems.FAR_WALK], 1.5, after="tight_bracket"),
        ],
        hints_scans.WALK,
    ),
    Task(
        "dichotomy",
        "Dichotomy",
        SEARCH,
        [
            *_answer_checks(_DICHOTOMY, promises.accuracy),
            Check(promises.probes_delta_apart, _DICHOTOMY, 3, name="probes"),
            Check(budgets.dichotomy_budget, _DICHOTOMY, 4, name="call_budget"),
            Check(promises.narrowing_trace, _DICHOTOMY, 2, name="trace", after="holds_minimizer"),
            Check(promises.cuts_about_centre, _DICHOTOMY, 1, name="every_cut"),
        ],
        hints_cuts.DICHOTOMY,
    ),
    Task(
        "golden_section",
        "Golden section",
        SEARCH,
        [
            *_answer_checks(_GOLDEN, promises.accuracy),
            Check(promises.golden_ratio, _GOLDEN, 3, name="ratio"),
            Check(budgets.one_call_per_cut, _GOLDEN, 4, name="call_budget"),
            Check(promises.narrowing_trace, _GOLDEN, 2, name="trace", after="holds_minimizer"),
            Check(promises.golden_cuts, _GOLDEN, 1, name="every_cut"),
        ],
        hints_cuts.GOLDEN,
    ),
    Task(
        "fibonacci",
        "Fibonacci search",
        SEARCH,
        [
            *_answer_checks(_FIBONACCI, promises.accuracy),
            Check(promises.fibonacci_ratios, _FIBONACCI, 3, name="ratios"),
            Check(budgets.fibonacci_budget, _FIBONACCI, 4, name="call_budget"),
            Check(promises.narrowing_trace, _FIBONACCI, 2, name="trace", after="holds_minimizer"),
            Check(promises.fibonacci_cuts, _FIBONACCI, 1, name="every_cut"),
        ],
        hints_cuts.FIBONACCI,
    ),
    Task(
        "parabolic",
        "Successive parabolas",
        SEARCH,
        [
            *_answer_checks(_TRIPLES, promises.accuracy),
            Check(promises.vertices, _TRIPLES, 4),
            Check(budgets.one_call_per_vertex, _TRIPLES, 4, name="call_budget"),
            Check(promises.vertex_trace, _TRIPLES, 2, name="trace", after="holds_minimizer"),
        ],
        hints_parabolas.PARABOLIC,
    ),
    Task(
        "brent",
        "Brent's method",
        SEARCH,
        [
            *_answer_checks(_BRENT, promises.brent_accuracy),
            Check(budgets.parabola_budget, problems.BRENT_PARABOLAS, 1.5),
            Check(budgets.smooth_budget, problems.BRENT_SMOOTH, 1.5),
            Check(budgets.guarded_budget, _BRENT, 1, name="call_budget"),
            Check(promises.trace, _BRENT, 2, after="holds_minimizer"),
        ],
        hints_parabolas.BRENT,
    ),
]

"""The tasks of the multimodal lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import NUMBER, Aspect, Check, Task, list_of, one_of, traced, tuple_of

from . import extrema_hints, problems, promises, saw_hints

_SEARCHES = [problems.SEARCH_TEXTBOOK, problems.SEARCHES]
_SCANS = [problems.SCAN_TEXTBOOK, problems.SMOOTH_SCANS]
_ALL_SCANS = [*_SCANS, problems.COARSE_SCANS, problems.ZERO_SCANS, problems.CUSP_SCANS]

TASKS = [
    Task(
        "broken_lines",
        "Broken lines",
        traced(NUMBER, vertices=tuple_of(x=NUMBER, p=NUMBER)),
        [
            Check(
                promises.near_minimum, problems.SEARCH_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.global_minimum, _SEARCHES, 2, about=Aspect.ANSWER),
            Check(promises.saw_tooth, _SEARCHES, 5, about=Aspect.METHOD),
            Check(promises.stopping_rule, _SEARCHES, 2, about=Aspect.STOP),
            Check(promises.true_vertices, _SEARCHES, 1, "trace", about=Aspect.TRACE),
            Check(promises.lower_bound, _SEARCHES, 1, about=Aspect.TRACE),
            Check(promises.call_budget, [*_SEARCHES, problems.LONG_SEARCH], 1, about=Aspect.COST),
            Check(promises.f_stays_inside, _SEARCHES, 1, "stays_inside", about=Aspect.EDGE),
            Check(promises.long_run, problems.LONG_SEARCH, 1, about=Aspect.EDGE),
        ],
        saw_hints.BROKEN_LINES,
        off_limits=["scipy.optimize"],
    ),
    Task(
        "find_extrema",
        "All the extrema",
        list_of(tuple_of(x=NUMBER, kind=one_of("min", "max")), allow_empty=True),
        [
            Check(
                promises.sign_changes, problems.SCAN_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.sign_changes, _SCANS, 6, about=Aspect.METHOD),
            Check(promises.whole_interval, _SCANS, 2, about=Aspect.RULE),
            Check(promises.coarse_settings, problems.COARSE_SCANS, 1, about=Aspect.EDGE),
            Check(promises.exact_zeros, problems.ZERO_SCANS, 2, about=Aspect.EDGE),
            Check(promises.cusps, problems.CUSP_SCANS, 2, about=Aspect.EDGE),
            Check(promises.df_stays_inside, _ALL_SCANS, 1, "stays_inside", about=Aspect.EDGE),
        ],
        extrema_hints.EXTREMA,
        off_limits=["scipy.optimize"],
    ),
]

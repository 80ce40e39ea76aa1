"""The tasks of the pivoting lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import NUMBER, Aspect, Check, Task

from . import lu_hints, problems, promises, system_hints

# Not inv: the matrix of a swap or of a row operation may be inverted.
_NUMPY = ("solve", "tensorsolve", "pinv", "lstsq", "det", "slogdet")
_FACTORIZATIONS = ("qr", "cholesky", "svd", "eig", "eigh")
_SOLVERS = ["scipy.linalg", *(f"numpy.linalg.{name}" for name in (*_NUMPY, *_FACTORIZATIONS))]


def _substitution_task(function: str, kind: str, mirror: str) -> Task:
    textbook, ordinary, edges = problems.triangular_cases(kind)
    return Task(
        function,
        "Triangular systems",
        promises.VECTOR,
        [
            Check(promises.substitution, textbook, 3, "textbook", about=Aspect.ANSWER),
            Check(
                promises.substitution,
                [textbook, ordinary],
                4,
                "backward_error",
                about=Aspect.METHOD,
            ),
            Check(promises.substitution, edges, 3, "any_scale", about=Aspect.EDGE),
        ],
        system_hints.SUBSTITUTION,
        uses=[mirror],
        loops=True,
        off_limits=[*_SOLVERS, "numpy.linalg.inv"],
    )


_MATRICES = [problems.LU_TEXTBOOK, problems.MATRICES]
_SYSTEMS = [problems.SOLVE_TEXTBOOK, problems.SYSTEMS]

TASKS = [
    _substitution_task("forward_substitute", "lower", "back_substitute"),
    _substitution_task("back_substitute", "upper", "forward_substitute"),
    Task(
        "lu",
        "Elimination with a threshold",
        promises.FACTORS,
        [
            Check(promises.factorization, problems.LU_TEXTBOOK, 4, "textbook", about=Aspect.ANSWER),
            Check(promises.factorization, _MATRICES, 10, about=Aspect.METHOD),
            Check(
                promises.dominant_matrix,
                problems.DOMINANT_MATRICES,
                3,
                "no_swaps",
                about=Aspect.METHOD,
            ),
            Check(promises.bounded_multipliers, problems.SMALL_CORNERS, 7, about=Aspect.METHOD),
            Check(
                promises.threshold_rule,
                [problems.THRESHOLD_MATRICES, *_MATRICES, problems.TIES],
                9,
                about=Aspect.RULE,
            ),
            Check(promises.cyclic_growth, problems.CYCLIC, 3, about=Aspect.EDGE),
            Check(promises.any_scale, problems.SCALED, 3, about=Aspect.EDGE),
            Check(promises.singular, problems.SINGULAR, 4, about=Aspect.EDGE),
        ],
        lu_hints.LU,
        loops=True,
        uses=["forward_substitute", "back_substitute"],
        off_limits=_SOLVERS,
    ),
    Task(
        "solve",
        "Solving a system",
        promises.VECTOR,
        [
            Check(
                promises.backward_stability,
                problems.SOLVE_TEXTBOOK,
                3,
                "textbook",
                about=Aspect.ANSWER,
            ),
            Check(promises.backward_stability, _SYSTEMS, 6, about=Aspect.METHOD),
            Check(
                promises.dominant_system,
                problems.DOMINANT_SYSTEMS,
                2,
                "no_swaps",
                about=Aspect.METHOD,
            ),
            Check(promises.small_corner, problems.SMALL_CORNER_SYSTEMS, 2, about=Aspect.METHOD),
            Check(promises.ill_conditioned, problems.ILL_CONDITIONED, 2, about=Aspect.RULE),
            Check(promises.tiny_pivot, problems.TINY_PIVOTS, 5, about=Aspect.RULE),
            Check(promises.any_threshold, problems.THRESHOLD_SYSTEMS, 2, about=Aspect.RULE),
            Check(
                promises.scaled_systems, problems.SCALED_SYSTEMS, 2, "any_scale", about=Aspect.EDGE
            ),
            Check(promises.singular, problems.SINGULAR_SYSTEMS, 2, about=Aspect.EDGE),
        ],
        system_hints.SOLVE,
        uses=["lu", "forward_substitute", "back_substitute"],
        off_limits=_SOLVERS,  # the inverse of a fails ill_conditioned
    ),
    Task(
        "growth_factor",
        "Growth",
        NUMBER,
        [
            Check(
                promises.growth_ratio, problems.GROWTH_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.growth_ratio, problems.GROWTHS, 3, about=Aspect.METHOD),
        ],
        system_hints.GROWTH,
    ),
]

"""The tasks of the sparse lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import PATH, Aspect, Check, Task

from . import hints, problems, promises
from .problems import Suite
from .promises import SOR, Promise, at_least_on_a_diagonal, sparsely

_NUMPY = ("solve", "inv", "pinv", "lstsq", "tensorsolve", "tensorinv", "cholesky", "qr", "svd")
SOLVERS = [*(f"numpy.linalg.{name}" for name in _NUMPY), "scipy.linalg", "scipy.sparse"]


def _checks(promise: Promise, suite: Suite, on_large: Promise | None = None) -> list[Check]:
    return [
        Check(promise, suite.textbook, 2, "textbook", about=Aspect.ANSWER),
        Check(promise, suite.drawn, 5, about=Aspect.METHOD),
        Check(promise, suite.edges, 2, "edge_cases", about=Aspect.EDGE),
        Check(sparsely(on_large or promise), suite.large, 4, about=Aspect.COST),
    ]


TASKS = [
    Task(
        "compress",
        "Compressed rows",
        promises.ROWS,
        _checks(promises.compressed_rows, problems.COMPRESS),
        hints.COMPRESS,
        off_limits=["scipy.sparse"],
    ),
    Task(
        "multiply",
        "The product",
        promises.VECTOR,
        [
            *_checks(promises.product, problems.MULTIPLY),
            Check(
                at_least_on_a_diagonal(promises.product, promises.due_product),
                problems.diagonal("multiply", problems.product),
                1,
                about=Aspect.METHOD,
            ),
        ],
        hints.MULTIPLY,
        off_limits=["scipy.sparse"],
    ),
    Task(
        "sor",
        "Gauss-Seidel and SOR",
        PATH,
        [
            *SOR.checks(
                problems.SOR.textbook,
                [problems.ONE_SWEEP, *problems.SOR.drawn, problems.SOR.edges],
                problems.LIMITED,
            ),
            Check(SOR.keeps_limit, problems.HOPELESS, 2, "reports_failure", about=Aspect.EDGE),
            Check(sparsely(promises.small_residual), problems.SOR.large, 6, about=Aspect.COST),
        ],
        hints.SOR,
        uses=["multiply", "compress", "to_profile"],
        off_limits=SOLVERS,
    ),
    Task(
        "to_profile",
        "The profile",
        promises.PROFILE,
        _checks(promises.least_profile, problems.TO_PROFILE),
        hints.TO_PROFILE,
        uses=["compress"],
        off_limits=["scipy.sparse"],
    ),
    Task(
        "profile_lu",
        "Elimination inside the profile",
        promises.FACTORS,
        [
            *_checks(
                promises.factorization, problems.PROFILE_LU, promises.factorization_on_a_vector
            ),
            Check(promises.zero_pivot, problems.ZERO_PIVOTS, 2, about=Aspect.EDGE),
        ],
        hints.PROFILE_LU,
        loops=True,
        off_limits=SOLVERS,
    ),
    Task(
        "profile_solve",
        "Solving with the factors",
        promises.VECTOR,
        [
            *_checks(promises.substitution, problems.PROFILE_SOLVE),
            Check(
                at_least_on_a_diagonal(promises.substitution, promises.due_solution),
                problems.diagonal("profile_solve", problems.substitution),
                1,
                about=Aspect.METHOD,
            ),
        ],
        hints.PROFILE_SOLVE,
        loops=True,
        uses=["compress", "multiply"],
        off_limits=SOLVERS,
    ),
]

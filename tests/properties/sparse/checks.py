"""The tasks of the sparse lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import PATH, Aspect, Cases, Check, Task

from . import elimination_hints, problems, promises, sor_hints, storage_hints
from .budget_promises import sparsely
from .problems import Suite
from .promises import SOR, Promise, at_least_on_a_diagonal

_NUMPY = ("solve", "inv", "pinv", "lstsq", "tensorsolve", "tensorinv", "det", "slogdet")
_FACTORIZATIONS = ("cholesky", "qr", "svd", "eig", "eigh")
SOLVERS = [
    *(f"numpy.linalg.{name}" for name in (*_NUMPY, *_FACTORIZATIONS)),
    *("scipy.linalg", "scipy.sparse"),
]


def _checks(
    promise: Promise, suite: Suite, *more_edges: Cases, on_large: Promise | None = None
) -> list[Check]:
    return [
        Check(promise, suite.textbook, 2, "textbook", about=Aspect.ANSWER),
        Check(promise, suite.drawn, 5, about=Aspect.METHOD),
        Check(promise, [suite.edges, *more_edges], 2, "edge_cases", about=Aspect.EDGE),
        Check(sparsely(on_large or promise), suite.large, 4, about=Aspect.COST),
    ]


TASKS = [
    Task(
        "compress",
        "Compressed rows",
        promises.ROWS,
        _checks(promises.compressed_rows, problems.COMPRESS),
        storage_hints.COMPRESS,
        off_limits=["scipy.sparse"],
    ),
    Task(
        "multiply",
        "The product",
        promises.VECTOR,
        [
            *_checks(promises.product, problems.MULTIPLY),
            Check(
                at_least_on_a_diagonal(promises.product, promises.expected_product),
                problems.diagonal("multiply", problems.product),
                1,
                about=Aspect.METHOD,
            ),
        ],
        storage_hints.MULTIPLY,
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
            Check(
                SOR.keeps_limit,
                [problems.HOPELESS, problems.NO_DIAGONAL],
                2,
                "reports_failure",
                about=Aspect.EDGE,
            ),
            Check(sparsely(promises.small_residual), problems.SOR.large, 6, about=Aspect.COST),
        ],
        sor_hints.SOR,
        uses=["multiply", "compress", "to_profile"],
        off_limits=SOLVERS,
    ),
    Task(
        "to_profile",
        "The profile",
        promises.PROFILE,
        _checks(promises.least_profile, problems.TO_PROFILE),
        storage_hints.TO_PROFILE,
        uses=["compress"],
        off_limits=["scipy.sparse"],
    ),
    Task(
        "profile_lu",
        "Elimination inside the profile",
        promises.FACTORS,
        [
            *_checks(
                promises.factorization,
                problems.PROFILE_LU,
                on_large=promises.factorization_on_a_vector,
            ),
            Check(promises.zero_pivot, problems.ZERO_PIVOTS, 2, about=Aspect.EDGE),
        ],
        elimination_hints.PROFILE_LU,
        loops=True,
        off_limits=SOLVERS,
    ),
    Task(
        "profile_solve",
        "Solving with the factors",
        promises.VECTOR,
        [
            *_checks(promises.substitution, problems.PROFILE_SOLVE, problems.ZEROS_IN_B),
            Check(
                at_least_on_a_diagonal(promises.substitution, promises.expected_solution),
                problems.diagonal("profile_solve", problems.substitution),
                1,
                about=Aspect.METHOD,
            ),
        ],
        elimination_hints.PROFILE_SOLVE,
        loops=True,
        uses=["compress", "multiply"],
        off_limits=SOLVERS,
    ),
]

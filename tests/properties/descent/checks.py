"""The tasks of the descent lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import (
    BOOLEAN,
    NUMBER,
    PATH,
    Aspect,
    Cases,
    Check,
    Iteration,
    Task,
    matrix,
    tr,
)

from . import (
    bfgs_hints,
    line_search_hints,
    matrix_hints,
    newton_hints,
    problems,
    promises,
    steepest_hints,
)
from . import matrix_problems as matrices
from .promises import BFGS, NEWTON, STEEPEST, definiteness, extreme_eigenvalues, verdict

_NAMES = {"trace": "path", "stop": "first_stop"}
_SOLVERS = ["scipy.optimize"]
_RAYS = [problems.RAY_TEXTBOOK, problems.RAYS]
_BOWLS = [problems.BOWL_TEXTBOOK, problems.BOWLS]
_OWN_SEARCHES = [problems.OWN_SEARCHES, problems.DRAWN_OWN_SEARCHES]
_OWN_BFGS_SEARCHES = [*_OWN_SEARCHES, problems.OWN_SEARCH_RESTARTS]
_STATIONARY = [matrices.STATIONARY_POINTS, matrices.MINIMA]


def _divergence(method: Iteration, runaways: Cases) -> Check:
    promise = tr("A run that diverges raises ArithmeticError, and returns no point.")
    return Check(method.keeps_limit, runaways, 2, "divergence", about=Aspect.EDGE, promise=promise)


TASKS = [
    Task(
        "line_search",
        "Line search",
        NUMBER,
        [
            Check(
                promises.step_accuracy, problems.RAY_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.step_accuracy, problems.RAYS, 4, "accuracy", about=Aspect.ANSWER),
            Check(promises.golden_section, problems.RAYS, 4, about=Aspect.METHOD),
            Check(promises.never_below_zero, _RAYS, 2, about=Aspect.RULE),
            Check(promises.call_budget, _RAYS, 2, about=Aspect.COST),
        ],
        line_search_hints.LINE_SEARCH,
        loops=True,
        off_limits=_SOLVERS,
    ),
    Task(
        "steepest_descent",
        "Steepest descent",
        PATH,
        [
            *STEEPEST.checks(
                problems.BOWL_TEXTBOOK, [problems.BOWLS], problems.DESCENT_LIMITS, _NAMES
            ),
            Check(promises.orthogonal_links, _BOWLS, 3, about=Aspect.RULE),
            Check(promises.convergence_rate, _BOWLS, 2, about=Aspect.RULE),
            Check(STEEPEST.given_search, problems.CONSTANT_STEPS, 2, about=Aspect.RULE),
            Check(STEEPEST.own_search, _OWN_SEARCHES, 3, about=Aspect.RULE),
            _divergence(STEEPEST, problems.RUNAWAYS),
        ],
        steepest_hints.STEEPEST_DESCENT,
        off_limits=_SOLVERS,
        uses=["line_search"],
    ),
    Task(
        "newton",
        "Newton's method",
        PATH,
        [
            *NEWTON.checks(
                problems.NEWTON_TEXTBOOK,
                [problems.VALLEYS, problems.QUADRATICS, problems.LONG_RUN],
                problems.NEWTON_LIMITS,
                _NAMES,
            ),
            Check(promises.one_step, problems.QUADRATICS, 2, about=Aspect.RULE),
            Check(promises.quadratic_convergence, problems.VALLEYS, 3, about=Aspect.RULE),
            Check(promises.step_factor, problems.DAMPED, 2, about=Aspect.RULE),
            Check(promises.indefinite_hessian, problems.SADDLES, 2, about=Aspect.EDGE),
            Check(promises.singular_hessian, problems.SINGULAR, 2, about=Aspect.EDGE),
            _divergence(NEWTON, problems.NEWTON_RUNAWAYS),
        ],
        newton_hints.NEWTONS_METHOD,
        off_limits=_SOLVERS,
    ),
    Task(
        "bfgs_update",
        "The BFGS update",
        matrix(lambda problem: len(problem.s)),
        [
            Check(
                promises.known_update, matrices.UPDATE_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.least_change, matrices.UPDATES, 4, about=Aspect.METHOD),
            Check(promises.secant_equation, matrices.UPDATES, 3, about=Aspect.RULE),
            Check(promises.symmetry, matrices.UPDATES, 1, about=Aspect.RULE),
            Check(promises.positive_definite, matrices.UPDATES, 1, about=Aspect.RULE),
        ],
        bfgs_hints.UPDATE,
        off_limits=_SOLVERS,
    ),
    Task(
        "bfgs",
        "The BFGS method",
        PATH,
        [
            *BFGS.checks(
                problems.BOWL_TEXTBOOK,
                [problems.CONSTANT_STEPS, problems.INEXACT_STEPS, problems.BOWLS],
                problems.BFGS_LIMITS,
                _NAMES,
            ),
            Check(promises.finite_termination, _BOWLS, 2, about=Aspect.RULE),
            Check(promises.restarts, problems.RESTARTS, 3, about=Aspect.RULE),
            Check(BFGS.given_search, problems.CONSTANT_STEPS, 2, about=Aspect.RULE),
            Check(BFGS.own_search, _OWN_BFGS_SEARCHES, 3, about=Aspect.RULE),
            _divergence(BFGS, problems.RUNAWAYS),
        ],
        bfgs_hints.BFGS_METHOD,
        off_limits=_SOLVERS,
        uses=["line_search", "bfgs_update"],
    ),
    Task(
        "is_positive_definite",
        "Sylvester's criterion",
        BOOLEAN,
        [
            Check(definiteness, matrices.DEFINITE_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(definiteness, matrices.DEFINITES, 2, about=Aspect.METHOD),
            Check(definiteness, matrices.HIDDEN_SADDLES, 2, "hidden_saddle", about=Aspect.RULE),
            Check(definiteness, matrices.ONE_BAD_MINOR, 2, "every_minor", about=Aspect.RULE),
            Check(definiteness, matrices.SCALED_DEFINITES, 1, "any_scale", about=Aspect.EDGE),
        ],
        matrix_hints.DEFINITE,
    ),
    Task(
        "is_local_minimum",
        "Is it a minimum?",
        BOOLEAN,
        [
            Check(verdict, matrices.POINT_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(verdict, matrices.SLOPED_POINTS, 3, "first_order", about=Aspect.RULE),
            Check(verdict, _STATIONARY, 3, "second_order", about=Aspect.METHOD),
            Check(verdict, matrices.FLAT_POINTS, 1, "tiny_hessian", about=Aspect.EDGE),
        ],
        matrix_hints.LOCAL_MINIMUM,
        uses=["is_positive_definite"],
    ),
    Task(
        "descent_rate",
        "The rate of descent",
        NUMBER,
        [
            Check(extreme_eigenvalues, matrices.RATE_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(extreme_eigenvalues, matrices.RATES, 4, about=Aspect.METHOD),
        ],
        matrix_hints.RATE,
        uses=["is_positive_definite"],
    ),
]

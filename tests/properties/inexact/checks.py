"""The tasks of the inexact lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import NUMBER, PATH, Aspect, Cases, Check, Iteration, Task, tr

from . import backtracking_hints, direction_hints, problems, promises, wolfe_hints
from .promises import (
    CONJUGATE_GRADIENT,
    GRADIENT_DESCENT,
    LBFGS,
    NEWTON_DESCENT,
    NONLINEAR_CG,
    Searching,
)

MINIMIZERS = ["scipy.optimize"]
_ROUTINES = "solve tensorsolve lstsq inv pinv cholesky qr svd eig eigh"
SOLVERS = [f"numpy.linalg.{name}" for name in _ROUTINES.split()]
SOLVERS += ["scipy.linalg", "scipy.sparse.linalg", *MINIMIZERS]

_GRADIENT_BOWLS = [problems.GRADIENT_TEXTBOOK, problems.FIXED_STEPS, problems.HALVED_STEPS]
_COSTS = [*_GRADIENT_BOWLS, problems.SINGLE_STEPS]
_RAYS = [problems.RAY_TEXTBOOK, problems.SHORT_RAYS, problems.LONG_RAYS, problems.OVERSHOOTS]
_FUNNELS = [problems.NEWTON_TEXTBOOK, problems.FUNNELS]
_SYSTEMS = [problems.SYSTEM_TEXTBOOK, problems.SYSTEMS, problems.CLUSTERS]


def _rule(method: Iteration, name: str, cases: Cases, promise: str) -> Check:
    """The method's steps, on problems that call for one of its rules."""
    about = Aspect.EDGE if cases.edge else Aspect.RULE
    return Check(method.keeps_option, cases, 2, name, about=about, promise=promise)


def _search_checks(
    method: Searching, textbook: Cases, bowls: list[Cases], exact: Cases, fits: Cases, limits: Cases
) -> list[Check]:
    return [
        *method.checks(textbook, bowls, limits),
        Check(method.given_search, [textbook, *bowls], 2, about=Aspect.RULE),
        Check(method.finite_termination, exact, 2, about=Aspect.RULE),
        Check(method.own_search, fits, 3, about=Aspect.RULE),
        Check(method.call_budget, [textbook, *bowls], 2, about=Aspect.COST),
    ]


TASKS = [
    Task(
        "gradient_descent",
        "Gradient descent",
        PATH,
        [
            *GRADIENT_DESCENT.checks(
                problems.GRADIENT_TEXTBOOK,
                [problems.FIXED_STEPS, problems.HALVED_STEPS, problems.GRADIENT_FITS],
                problems.GRADIENT_LIMITS,
            ),
            _rule(
                GRADIENT_DESCENT,
                "armijo",
                problems.HALVED_STEPS,
                tr("With c, t is halved until f(x - t g) <= f(x) - c t g.g, and no further."),
            ),
            Check(promises.linear_rate, _GRADIENT_BOWLS, 2, about=Aspect.RULE),
            Check(promises.start_near_stop, problems.GRADIENT_STARTS, 2, about=Aspect.STOP),
            Check(promises.gradient_budget, _COSTS, 2, "call_budget", about=Aspect.COST),
        ],
        backtracking_hints.GRADIENT_DESCENT,
        off_limits=MINIMIZERS,
    ),
    Task(
        "wolfe",
        "The strong Wolfe conditions",
        NUMBER,
        [
            Check(promises.wolfe_conditions, _RAYS[0], 2, "textbook", about=Aspect.ANSWER),
            Check(promises.both_tests, _RAYS, 4, about=Aspect.METHOD),
            *(
                Check(promises.wolfe_conditions, cases, 2, name, about=Aspect.ANSWER)
                for name, cases in [
                    ("short_steps", problems.SHORT_RAYS),
                    ("long_steps", problems.LONG_RAYS),
                    ("enough_fall", problems.PLATEAUS),
                    ("rising_slope", problems.OVERSHOOTS),
                ]
            ),
            Check(promises.unit_step, problems.UNIT_RAYS, 2, about=Aspect.RULE),
            Check(promises.uphill, problems.UPHILL_RAYS, 2, about=Aspect.EDGE),
            Check(promises.trial_budget, _RAYS, 2, "call_budget", about=Aspect.COST),
        ],
        wolfe_hints.WOLFE,
        loops=True,
        off_limits=MINIMIZERS,
    ),
    Task(
        "newton_descent",
        "Newton's method with a line search",
        PATH,
        [
            *NEWTON_DESCENT.checks(
                problems.NEWTON_TEXTBOOK, [problems.FUNNELS], problems.NEWTON_LIMITS
            ),
            _rule(
                NEWTON_DESCENT,
                "armijo",
                problems.STRICT_FUNNELS,
                tr("A step that lowers f by less than c t abs(g.d) is halved."),
            ),
            _rule(
                NEWTON_DESCENT,
                "indefinite_hessian",
                problems.RIDGES,
                tr("At an indefinite Hessian, the step goes downhill and passes Armijo's test."),
            ),
            _rule(
                NEWTON_DESCENT,
                "singular_hessian",
                problems.SINGULAR,
                tr("Where the Hessian is singular, the method goes on downhill."),
            ),
            Check(promises.one_step, problems.NEWTON_BOWLS, 2, about=Aspect.RULE),
            Check(promises.start_near_stop, problems.NEWTON_STARTS, 2, about=Aspect.STOP),
            Check(promises.newton_budget, _FUNNELS, 2, "call_budget", about=Aspect.COST),
        ],
        backtracking_hints.NEWTON_DESCENT,
        off_limits=MINIMIZERS,
    ),
    Task(
        "conjugate_gradient",
        "Conjugate gradients",
        PATH,
        [
            *CONJUGATE_GRADIENT.checks(_SYSTEMS[0], _SYSTEMS[1:], problems.SYSTEM_LIMITS),
            Check(promises.chebyshev_bound, _SYSTEMS, 2, "convergence", about=Aspect.RULE),
            Check(
                CONJUGATE_GRADIENT.keeps_limit,
                problems.INDEFINITE,
                2,
                "negative_curvature",
                about=Aspect.EDGE,
                promise=tr("ArithmeticError is raised when a direction has d @ A @ d <= 0."),
            ),
            Check(promises.start_near_stop, problems.SYSTEM_STARTS, 2, about=Aspect.STOP),
            Check(promises.product_budget, _SYSTEMS, 2, "call_budget", about=Aspect.COST),
        ],
        direction_hints.CONJUGATE_GRADIENT,
        off_limits=SOLVERS,
    ),
    Task(
        "nonlinear_cg",
        "Nonlinear conjugate gradients",
        PATH,
        [
            *_search_checks(
                NONLINEAR_CG,
                problems.CG_TEXTBOOK,
                [problems.CG_BOWLS],
                problems.CG_EXACT,
                problems.CG_FITS,
                problems.CG_LIMITS,
            ),
            _rule(
                NONLINEAR_CG,
                "downhill",
                problems.CG_OVERSHOOTS,
                tr(
                    "A direction with g.d >= 0, as after a step that overshoots, is replaced by -g."
                ),
            ),
            Check(promises.start_near_stop, problems.CG_STARTS, 2, about=Aspect.STOP),
        ],
        direction_hints.NONLINEAR_CG,
        uses=["wolfe"],
        off_limits=MINIMIZERS,
    ),
    Task(
        "lbfgs",
        "L-BFGS",
        PATH,
        [
            *_search_checks(
                LBFGS,
                problems.LBFGS_TEXTBOOK,
                [problems.LBFGS_BOWLS, problems.LBFGS_SMALL],
                problems.LBFGS_EXACT,
                problems.LBFGS_FITS,
                problems.LBFGS_LIMITS,
            ),
            Check(promises.start_near_stop, problems.LBFGS_STARTS, 2, about=Aspect.STOP),
        ],
        direction_hints.LBFGS,
        uses=["wolfe"],
        off_limits=MINIMIZERS,
    ),
]

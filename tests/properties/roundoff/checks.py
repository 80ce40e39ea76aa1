"""The tasks of the roundoff lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import INTEGER, NUMBER, Aspect, Cases, Check, Task, tuple_of

from . import error_hints, problems, promises, rounding_hints


def _difference_task(function: str, textbook: Cases, cases: Cases) -> Task:
    checks = [
        Check(promises.chord_slope, textbook, 1, "textbook", about=Aspect.ANSWER),
        Check(promises.quotient, [textbook, cases], 5, about=Aspect.METHOD),
        Check(promises.call_budget, [textbook, cases], 2, about=Aspect.COST),
    ]
    return Task(function, "Numerical differentiation", NUMBER, checks, rounding_hints.DIFFERENCE)


TASKS = [
    Task(
        "absolute_error",
        "Absolute and relative error",
        NUMBER,
        [
            Check(promises.distance, problems.ERROR_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(promises.distance, problems.APPROXIMATIONS, 3, about=Aspect.METHOD),
        ],
        error_hints.ABSOLUTE,
    ),
    Task(
        "relative_error",
        "Absolute and relative error",
        NUMBER,
        [
            Check(
                promises.share_of_approx,
                problems.ERROR_TEXTBOOK,
                1,
                "textbook",
                about=Aspect.ANSWER,
            ),
            Check(
                promises.share_of_approx,
                [problems.APPROXIMATIONS, problems.TINY_APPROXIMATION],
                3,
                about=Aspect.METHOD,
            ),
        ],
        error_hints.RELATIVE,
        uses=["absolute_error"],
    ),
    Task(
        "correct_digits",
        "Correct digits",
        INTEGER,
        [
            Check(promises.half_unit, problems.DIGIT_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER),
            Check(
                promises.half_unit,
                [problems.DIGIT_TEXTBOOK, *problems.STRICT_DIGITS],
                5,
                about=Aspect.METHOD,
            ),
            Check(promises.whole_unit, problems.LOOSE_DIGITS, 2, about=Aspect.RULE),
        ],
        error_hints.DIGITS,
    ),
    Task(
        "propagate",
        "How errors propagate",
        tuple_of(absolute=NUMBER, relative=NUMBER),
        [
            Check(
                promises.both_bounds, problems.BOUND_TEXTBOOK, 1, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.absolute_bound, problems.BOUNDS, 5, about=Aspect.METHOD),
            Check(promises.relative_bound, problems.BOUNDS, 2, about=Aspect.RULE),
        ],
        error_hints.BOUNDS,
        uses=["absolute_error", "relative_error"],
    ),
    Task(
        "quadratic_roots",
        "Cancellation",
        tuple_of(left=NUMBER, right=NUMBER),
        [
            Check(promises.both_roots, problems.ROOT_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER),
            Check(promises.both_roots, problems.PLAIN_QUADRATICS, 7, about=Aspect.METHOD),
            Check(promises.cancellation, problems.LOPSIDED_QUADRATICS, 10, about=Aspect.METHOD),
            Check(promises.zero_coefficient, problems.ZERO_COEFFICIENTS, 3, about=Aspect.EDGE),
        ],
        rounding_hints.ROOTS,
        # Polynomial.roots and its kin all end in the eigenvalues of the companion matrix.
        off_limits=[
            "numpy.roots",
            "numpy.linalg.eigvals",
            "numpy.linalg.eig",
            "scipy.linalg",
            "scipy.optimize",
        ],
    ),
    Task(
        "sum_float32",
        "The order of summation",
        NUMBER,
        [
            Check(promises.total, problems.SUM_TEXTBOOK, 2, "textbook", about=Aspect.ANSWER),
            Check(promises.total, problems.SHORT_SUMS, 6, about=Aspect.METHOD),
            Check(promises.summation_order, problems.LONG_SUMS, 8, about=Aspect.METHOD),
        ],
        rounding_hints.SUMS,
    ),
    _difference_task("forward_difference", problems.FORWARD_TEXTBOOK, problems.FORWARD),
    _difference_task("central_difference", problems.CENTRAL_TEXTBOOK, problems.CENTRAL),
]

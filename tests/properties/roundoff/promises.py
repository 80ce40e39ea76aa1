"""The promises of the roundoff lab. A docstring here is the sentence that a student reads."""

from optlabs.authoring import Band, Broken, Problem, Run, assert_budget, is_near, spell, tr

from .theory import BOUND_ERROR, ROOT_ERROR, SUM_ERROR, U, called_at, is_unrelated, root_errors


def _assert_result(run: Run, expected: float, slack: float = 0) -> None:
    assert abs(run.answer - expected) <= slack, tr(
        "The result is {found}, but it should be {expected}.",
        found=spell(run.answer, 15),
        expected=spell(expected, 15),
    )


def distance(problem: Problem, run: Run) -> None:
    """The result is the distance between exact and approx."""
    # Each argument was rounded once, and so is their difference.
    _assert_result(run, problem.gap, slack=4 * U * (abs(problem.exact) + abs(problem.approx)))


def share_of_approx(problem: Problem, run: Run) -> None:
    """The result is the absolute error divided by abs(approx)."""
    # The same roundings over abs(approx), and that of the division.
    _assert_result(run, problem.share, slack=8 * U * (2 + problem.share))


def half_unit(problem: Problem, run: Run) -> None:
    """A significant digit counts if the error is at most half a unit of its place."""
    _assert_result(run, problem.digits)


def whole_unit(problem: Problem, run: Run) -> None:
    """With strict=False, a digit counts if the error is at most a whole unit of its place."""
    _assert_result(run, problem.digits)


def absolute_bound(problem: Problem, run: Run) -> None:
    """The absolute bound is the sum of abs(df/dx_i) * dx_i."""
    assert is_near(run.answer[0], problem.absolute, BOUND_ERROR), tr(
        "The absolute bound is {found:.14g}, but it should be {expected:.14g}.",
        found=run.answer[0],
        expected=problem.absolute,
    )


def relative_bound(problem: Problem, run: Run) -> None:
    """The relative bound is the absolute bound divided by abs(f(x))."""
    assert is_near(run.answer[1], problem.relative, BOUND_ERROR), tr(
        "The relative bound is {found:.14g}, but it should be {expected:.14g}.",
        found=run.answer[1],
        expected=problem.relative,
    )


def both_bounds(problem: Problem, run: Run) -> None:
    """The result is the absolute and then the relative first-order bound on the error of f(x)."""
    absolute_bound(problem, run)
    relative_bound(problem, run)


def both_roots(problem: Problem, run: Run) -> None:
    """The result is both roots in ascending order, each with a relative error below 1e-12."""
    if not max(root_errors(problem, run.answer)) <= ROOT_ERROR:
        message = tr(
            "The result is {found}, but the roots are {expected}.",
            found=spell(run.answer, 15),
            expected=spell(problem.roots, 15),
        )
        raise Broken(message, band=Band.OTHER if is_unrelated(problem, run.answer) else None)


def cancellation(problem: Problem, run: Run) -> None:
    """The small root keeps its 12 digits when b**2 is far larger than abs(4*a*c)."""
    both_roots(problem, run)


def zero_coefficient(problem: Problem, run: Run) -> None:
    """The roots are right when b or c is 0."""
    both_roots(problem, run)


def total(problem: Problem, run: Run) -> None:
    """The result is the sum of the terms, with a relative error of at most 2e-6."""
    error = abs(run.answer / problem.total - 1)
    if not error <= SUM_ERROR:
        message = tr(
            "The result is {found:.9g}, but the sum is {total:.9g}. The relative error is "
            "{error:.2g}, and at most 2e-06 is allowed.",
            found=run.answer,
            total=problem.total,
            error=error,
        )
        raise Broken(message, band=Band.OTHER if error > 0.1 else None)  # no rounding does that


def summation_order(problem: Problem, run: Run) -> None:
    """Many small terms are not lost beside a large one, in whatever order they arrive."""
    total(problem, run)


def chord_slope(problem: Problem, run: Run) -> None:
    """The result is the slope of the chord."""
    _assert_result(run, problem.slope, slack=problem.noise)


def quotient(problem: Problem, run: Run) -> None:
    """At any x and h, the result is the slope of the chord, and f is called at both its ends."""
    chord_slope(problem, run)
    for steps in (1, -problem.central):
        point = problem.x + steps * problem.h
        assert called_at(run, steps), tr("f was never called at {x}.", x=spell(point, 17))


def call_budget(_problem: Problem, run: Run) -> None:
    """f is called at most twice."""
    assert_budget(run, "f", 2)

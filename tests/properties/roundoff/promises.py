"""The promises of the roundoff lab. A docstring here is the sentence that a student reads."""

from optlabs.authoring import Band, Broken, Problem, Run, assert_budget, is_near

from .theory import BOUND_ERROR, ROOT_ERROR, SUM_ERROR, U, called_at, is_unrelated, root_errors


def distance(problem: Problem, run: Run) -> None:
    """The result is the distance between exact and approx."""
    # Each argument was rounded once, and so is their difference.
    slack = 4 * U * (abs(problem.exact) + abs(problem.approx))
    assert run.answer >= 0 and abs(run.answer - problem.gap) <= slack, (
        f"The result is {run.answer:.15g}, but they are {problem.gap:.15g} apart."
    )


def share_of_approx(problem: Problem, run: Run) -> None:
    """The result is the absolute error over abs(approx)."""
    # The same roundings over abs(approx), and that of the division.
    slack = 8 * U * (2 + problem.share)
    assert run.answer >= 0 and abs(run.answer - problem.share) <= slack, (
        f"The result is {run.answer:.15g}, but the relative error is {problem.share:.15g}."
    )


def _assert_digits(problem: Problem, run: Run) -> None:
    assert run.answer == problem.digits, (
        f"The result is {run.answer}, but with an error of {problem.error:g} the number of "
        f"correct digits in {problem.value:.10g} is {problem.digits}."
    )


def half_unit(problem: Problem, run: Run) -> None:
    """A significant digit counts if the error is at most half a unit of its place."""
    _assert_digits(problem, run)


def whole_unit(problem: Problem, run: Run) -> None:
    """With strict=False, a digit counts if the error is at most a whole unit of its place."""
    _assert_digits(problem, run)


def absolute_bound(problem: Problem, run: Run) -> None:
    """The absolute bound is the sum of abs(df/dx_i) * dx_i."""
    assert is_near(run.answer[0], problem.absolute, BOUND_ERROR), (
        f"The absolute bound is {run.answer[0]:.14g}, but should be {problem.absolute:.14g}."
    )


def relative_bound(problem: Problem, run: Run) -> None:
    """The relative bound is the absolute one over abs(f(x))."""
    assert is_near(run.answer[1], problem.relative, BOUND_ERROR), (
        f"The relative bound is {run.answer[1]:.14g}, but should be {problem.relative:.14g}."
    )


def both_bounds(problem: Problem, run: Run) -> None:
    """The result is the first-order bound on the error of f(x), absolute and then relative."""
    absolute_bound(problem, run)
    relative_bound(problem, run)


def both_roots(problem: Problem, run: Run) -> None:
    """The result is both roots, ascending, each to 1e-12 relative."""
    errors = root_errors(problem, run.answer)
    for name, found, due, error in zip(("first", "second"), run.answer, problem.roots, errors):
        size = f": a relative error of {error:.2g}" if due else ""
        if not error <= ROOT_ERROR:
            raise Broken(
                f"The {name} root is {found + 0.0:.15g}, but should be {due:.15g}{size}.",
                band=Band.OTHER if is_unrelated(problem, run.answer) else None,
            )


def cancellation(problem: Problem, run: Run) -> None:
    """The small root keeps its 12 digits when b**2 is far larger than abs(4*a*c)."""
    both_roots(problem, run)


def zero_coefficient(problem: Problem, run: Run) -> None:
    """The roots are right when b or c is 0."""
    both_roots(problem, run)


def total(problem: Problem, run: Run) -> None:
    """The result is the sum of the terms, to 2e-6 relative."""
    error = abs(run.answer / problem.total - 1)
    if not error <= SUM_ERROR:
        raise Broken(
            f"The result is {run.answer:.9g}, but the {len(problem.terms)} terms add up to "
            f"{problem.total:.9g}: a relative error of {error:.2g}, where 2e-06 is allowed.",
            band=Band.OTHER if error > 0.1 else None,  # no rounding does that
        )


def summation_order(problem: Problem, run: Run) -> None:
    """Many small terms are not lost beside a large one, in whatever order they arrive."""
    total(problem, run)


def chord_slope(problem: Problem, run: Run) -> None:
    """The result is the slope of the chord."""
    assert abs(run.answer - problem.slope) <= problem.noise, (
        f"The result is {run.answer:.15g}, but the chord has the slope {problem.slope:.15g}."
    )


def quotient(problem: Problem, run: Run) -> None:
    """At any x and h, the result is the slope of the chord, and f is called at both its ends."""
    chord_slope(problem, run)
    for steps, name in ((1, "x + h"), (-1, "x - h") if problem.central else (0, "x")):
        assert called_at(run, steps), (
            f"f was never called at {name} = {problem.x + steps * problem.h:.17g}."
        )


def call_budget(_problem: Problem, run: Run) -> None:
    """f is called at most twice."""
    assert_budget(run, "f", 2)

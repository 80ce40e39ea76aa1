"""The promises of the pivoting lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import (
    INTEGER,
    NUMBER,
    Cases,
    Check,
    Problem,
    Run,
    Task,
    assert_refuses,
    list_of,
    matrix,
    tuple_of,
    vector,
)

from . import hints, hints_lu, problems
from .theory import (
    FACTOR_ERROR,
    NEAR_TIE,
    STABLE,
    backward_error,
    mismatch,
    rounding_allowed,
    show,
    tau_of,
    triangle_of,
    wrong_step,
)


def _order(problem: Problem) -> int:
    return len(getattr(problem, next(iter(problem.args))))


def _first(where: np.ndarray) -> tuple[int, int]:
    i, j = np.argwhere(where)[0]
    return int(i), int(j)


# The triangular solves


def substitution(problem: Problem, run: Run) -> None:
    """The result satisfies every equation, up to rounding."""
    triangle, side = triangle_of(problem)
    error = backward_error(triangle, run.answer, side, by_row=True)
    assert error <= STABLE, (
        f"The result is {show(run.answer)}. The matrix times it is {show(triangle @ run.answer)}, "
        f"not {show(side)}: a backward error of {error:.2g}, where {STABLE:g} is allowed."
    )


# lu


def _assert_triangular(lower: np.ndarray, upper: np.ndarray) -> None:
    n = len(lower)
    stray = np.abs(np.triu(lower) - np.eye(n)) > FACTOR_ERROR
    if stray.any():
        i, j = _first(stray)
        raise AssertionError(f"lower[{i}, {j}] is {lower[i, j]:.6g}, but should be {int(i == j)}.")
    left = np.abs(np.tril(upper, -1))
    if left.any():
        # An eliminated entry may keep its rounding error, which later row operations pass on.
        allowed = own = rounding_allowed(lower, np.triu(upper))
        for _ in range(n):
            allowed = own + np.abs(np.tril(lower, -1)) @ allowed
        if (left > allowed).any():
            i, j = _first(left > allowed)
            raise AssertionError(f"upper[{i}, {j}] is {upper[i, j]:.6g}, but should be 0.")


def factorization(problem: Problem, run: Run) -> None:
    """lower is unit lower triangular, upper is upper triangular, and their product is a[perm]."""
    (perm, lower, upper), n = run.answer, len(problem.a)
    assert sorted(perm) == list(range(n)), (
        f"perm is {perm[:20]}, but should hold each of the indices 0 to {n - 1} once."
    )
    _assert_triangular(lower, upper)
    upper = np.triu(upper)
    wrong = mismatch(problem.a[perm], lower, upper)
    if wrong.any():
        i, j = _first(wrong)
        found, due = (lower @ upper)[i, j], problem.a[perm[i], j]
        raise AssertionError(
            f"With perm = {perm}, entry [{i}, {j}] of lower @ upper is {found:.15g}, "
            f"but that of a[perm] is {due:.15g}."
        )
    zeros = np.flatnonzero(upper.diagonal() == 0)
    assert not len(zeros), f"The pivot upper[{zeros[0]}, {zeros[0]}] is 0, but a is not singular."


def bounded_multipliers(problem: Problem, run: Run) -> None:
    """No entry of lower exceeds 1/tau in absolute value."""
    lower, tau = run.answer[1], tau_of(problem)
    large = np.abs(lower) * tau > 1 + NEAR_TIE
    if large.any():
        i, j = _first(large)
        raise AssertionError(
            f"lower[{i}, {j}] is {lower[i, j]:.8g}, but tau = {tau:g} allows at most {1 / tau:.8g}."
        )


def threshold_rule(problem: Problem, run: Run) -> None:
    """A nonzero diagonal entry that is at least tau times the largest candidate stays the pivot;
    otherwise the largest is swapped in."""
    factorization(problem, run)
    perm, lower, upper = run.answer
    if step := wrong_step(problem, perm, lower):
        pivot = upper[step.k, step.k]
        digits = 12 if problem.get("exact") else 6  # enough to tell a near tie from a tie
        done = f"{pivot:.{digits}g} was {'swapped in' if step.chosen else 'kept'}"
        raise AssertionError(
            f"At step {step.k} the candidates, from the diagonal down, were "
            f"{show(step.ratios * pivot + 0.0, digits)} and tau = {tau_of(problem):g}, "
            f"but {done}."
        )


def any_scale(problem: Problem, run: Run) -> None:
    """Tiny and huge entries follow the same rule: only an exact zero counts as zero."""
    threshold_rule(problem, run)


def cyclic_growth(problem: Problem, run: Run) -> None:
    """On the cyclic matrix the entries double at each step, until the threshold stops them."""
    factorization(problem, run)
    growth = np.abs(run.answer[2]).max() / 2
    # The entries are sums of a few powers of two, so their rounding is far below this.
    assert abs(growth / problem.growth - 1) <= 1e-6, (
        f"The growth factor is {growth:.10g}, but at tau = {tau_of(problem):g} "
        f"the rule gives {problem.growth:.10g}."
    )


def singular(_problem: Problem, run: Run) -> None:
    """A column whose candidates are all zero, even the last one, raises ArithmeticError."""
    assert_refuses(run, "The matrix is singular")


# solve


def backward_stability(problem: Problem, run: Run) -> None:
    """x is the exact solution of a system that differs from the given one only by rounding."""
    error = backward_error(problem.a, run.answer, problem.b)
    assert error <= problem.allowed, (
        f"x = {show(run.answer)} leaves the residual b - a @ x = "
        f"{show(problem.b - problem.a @ run.answer)}: a backward error of {error:.2g}, "
        f"where {problem.allowed:.2g} is allowed."
    )


def any_threshold(problem: Problem, run: Run) -> None:
    """With tau below 1 the answer is still accurate, where the entries grow little."""
    backward_stability(problem, run)


def scaled_systems(problem: Problem, run: Run) -> None:
    """A system with tiny or huge entries is solved too: only an exact zero counts as zero."""
    backward_stability(problem, run)


def tiny_pivot(problem: Problem, run: Run) -> None:
    """A first pivot of relative size 1e-20 is used when tau allows it, and ruins the answer."""
    # x[0] is a rounding error over the pivot: either 0, or of order 1e4. The true one is 1 to 9.
    error = np.abs(run.answer - problem.solution).max()
    assert error > 1e-6, (
        f"x = {show(run.answer)} is accurate. At tau = {tau_of(problem):g} the elimination "
        f"divides by {problem.a[0, 0]:g}, which leaves no correct digit in x[0]."
    )


# growth_factor


def growth_ratio(problem: Problem, run: Run) -> None:
    """The result is the largest entry of upper over the largest of a, in absolute value."""
    # One division, so one rounding.
    assert abs(run.answer - problem.growth) <= 1e-13 * problem.growth, (
        f"The result is {run.answer:.15g}, but the growth factor is {problem.growth:.15g}."
    )


def _substitution_task(function: str, textbook: Cases, cases: Cases) -> Task:
    checks = [
        Check(substitution, textbook, 1, name="textbook"),
        Check(substitution, cases, 7, name="backward_error"),
    ]
    return Task(function, "Triangular systems", vector(_order), checks, hints.SUBSTITUTION)


_MATRICES = [problems.MATRICES, problems.LU_TEXTBOOK]

TASKS = [
    _substitution_task("forward_substitute", problems.LOWER_TEXTBOOK, problems.LOWER),
    _substitution_task("back_substitute", problems.UPPER_TEXTBOOK, problems.UPPER),
    Task(
        "lu",
        "Elimination with a threshold",
        tuple_of(perm=list_of(INTEGER), lower=matrix(_order), upper=matrix(_order)),
        [
            Check(factorization, problems.LU_TEXTBOOK, 4, name="textbook"),
            Check(factorization, problems.MATRICES, 6),
            Check(bounded_multipliers, _MATRICES, 8),
            Check(threshold_rule, [*_MATRICES, problems.TIES], 10),
            Check(cyclic_growth, problems.CYCLIC, 4),
            Check(any_scale, problems.SCALED, 6, after="threshold_rule"),
            Check(singular, problems.SINGULAR, 4, after="factorization"),
        ],
        hints_lu.LU,
        uses=["forward_substitute", "back_substitute"],
    ),
    Task(
        "solve",
        "Solving a system",
        vector(_order),
        [
            Check(backward_stability, problems.SOLVE_TEXTBOOK, 3, name="textbook"),
            Check(backward_stability, problems.SYSTEMS, 5),
            Check(tiny_pivot, problems.TINY_PIVOTS, 7),
            Check(any_threshold, problems.THRESHOLD_SYSTEMS, 5),
            Check(scaled_systems, problems.SCALED_SYSTEMS, 3, "any_scale", "backward_stability"),
            Check(singular, problems.SINGULAR_SYSTEMS, 3, after="backward_stability"),
        ],
        hints.SOLVE,
        uses=["lu", "forward_substitute", "back_substitute"],
    ),
    Task(
        "growth_factor",
        "Growth",
        NUMBER,
        [
            Check(growth_ratio, problems.GROWTH_TEXTBOOK, 1, name="textbook"),
            Check(growth_ratio, problems.GROWTHS, 7),
        ],
        hints.GROWTH,
    ),
]

"""The promises of the pivoting lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import Band, Broken, Problem, Run, assert_refuses, is_near, spell

from .theory import (
    FACTOR_ERROR,
    NEAR_TIE,
    STABLE,
    backward_error,
    is_unrelated,
    mismatch,
    rounding_allowed,
    system_of,
    tau_of,
    wrong_step,
)

# solve


def backward_stability(problem: Problem, run: Run) -> None:
    """x is the exact solution of a system that differs from the given one only by rounding."""
    a, x, b = problem.a, run.answer, problem.b
    error = backward_error(a, x, b)
    if not error <= problem.allowed:
        raise Broken(
            f"x = {_shown(x)} leaves the residual b - a @ x = {_shown(b - a @ x)}: "
            f"a backward error of {error:.2g}, where {problem.allowed:.2g} is allowed.",
            band=_gravity(problem, x),
        )


def dominant_system(problem: Problem, run: Run) -> None:
    """A system whose diagonal dominates needs no swap, and is solved up to rounding."""
    _assert_accepted(run)
    backward_stability(problem, run)


def small_corner(problem: Problem, run: Run) -> None:
    """At tau = 1 a tiny entry on the diagonal is swapped out, and does no harm."""
    backward_stability(problem, run)


def ill_conditioned(problem: Problem, run: Run) -> None:
    """The residual stays at the level of rounding, however ill-conditioned the matrix is."""
    backward_stability(problem, run)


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
        f"x = {_shown(run.answer)} is accurate. At tau = {tau_of(problem):g} the elimination "
        f"divides by {problem.a[0, 0]:g}, which leaves no correct digit in x[0]."
    )


# The triangular solves


def substitution(problem: Problem, run: Run) -> None:
    """The result satisfies every equation, up to rounding."""
    (triangle, side), x = system_of(problem), run.answer
    error = backward_error(triangle, x, side, by_row=True)
    if not error <= STABLE:
        raise Broken(
            f"The result is {_shown(x)}. The matrix times it is {_shown(triangle @ x)}, not "
            f"{_shown(side)}: a backward error of {error:.2g}, where {STABLE:g} is allowed.",
            band=_gravity(problem, x),
        )


def _assert_accepted(run: Run) -> None:
    if run.refused:
        raise Broken(f"No pivot is near 0 here, but {run.transcript.trouble}", band=Band.NOTHING)


def _gravity(problem: Problem, x: np.ndarray) -> Band | None:
    a, b = system_of(problem)
    return Band.OTHER if is_unrelated(a, x, b) else None


def _shown(vector: np.ndarray, digits: int = 6) -> str:
    return spell(vector[:6], digits) + f" and {len(vector) - 6} more" * (len(vector) > 6)


# lu


def _first(where: np.ndarray) -> tuple[int, int]:
    i, j = np.argwhere(where)[0]
    return int(i), int(j)


def _assert_begun(a: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
    """Whatever slips later, the first pivot row or its multipliers show that it is elimination."""
    if np.tril(a, -1).any() and (upper == a).all() and not np.tril(lower, -1).any():
        raise Broken("upper is a itself: nothing was eliminated.", band=Band.NOTHING)
    is_row = any(is_near(upper[0], row, 1e-3) for row in a)
    if not is_row and not any(
        is_near(np.sort(lower[:, 0]), np.sort(a[:, 0] / pivot), 1e-3) for pivot in (1, *a[:, 0])
    ):
        raise Broken(f"upper[0] is {_shown(upper[0])}, but should be a row of a.", band=Band.OTHER)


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
    _assert_begun(problem.a, lower, upper)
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


def dominant_matrix(problem: Problem, run: Run) -> None:
    """A matrix whose diagonal dominates needs no swap, and is factored up to rounding."""
    _assert_accepted(run)
    factorization(problem, run)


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
            f"{_shown(step.ratios * pivot + 0.0, digits)} and tau = {tau_of(problem):g}, "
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


# growth_factor


def growth_ratio(problem: Problem, run: Run) -> None:
    """The result is the largest entry of upper over the largest of a, in absolute value."""
    # One division, so one rounding.
    assert abs(run.answer - problem.growth) <= 1e-13 * problem.growth, (
        f"The result is {run.answer:.15g}, but the growth factor is {problem.growth:.15g}."
    )

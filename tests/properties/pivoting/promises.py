"""The promises of the pivoting lab. A docstring here is the sentence that a student reads."""

import numpy as np

from optlabs.authoring import (
    INTEGER,
    Band,
    Broken,
    Problem,
    Run,
    assert_refuses,
    first,
    is_near,
    list_of,
    matrix,
    spell,
    tr,
    translatable,
    tuple_of,
    vector,
)

from .theory import (
    FACTOR_ERROR,
    NEAR_TIE,
    STABLE,
    backward_error,
    is_copied,
    is_unrelated,
    mismatch,
    order_of,
    rounding_allowed,
    system_of,
    tau_of,
    wrong_step,
)

VECTOR = vector(order_of)
FACTORS = tuple_of(perm=list_of(INTEGER), lower=matrix(order_of), upper=matrix(order_of))


def _shown(values: np.ndarray, digits: int = 6) -> str:
    text = spell(values[:6], digits)
    return text if len(values) <= 6 else f"{text[:-1]}, ...)"


def _assert_solves(problem: Problem, run: Run, allowed: float, by_row: bool = False) -> None:
    (a, b), x = system_of(problem), run.answer
    error = backward_error(a, x, b, by_row)
    if not error <= allowed:
        message = tr(
            "The result is {x}. The right-hand side minus the matrix times this result is "
            "{residual}. That is a backward error of {error:.2g}, but at most {allowed:.2g} is "
            "allowed.",
            x=_shown(x),
            residual=_shown(b - a @ x),
            error=error,
            allowed=allowed,
        )
        raise Broken(message, band=Band.OTHER if is_unrelated(a, x, b) else None)


def substitution(problem: Problem, run: Run) -> None:
    """The result satisfies every equation, up to rounding."""
    _assert_solves(problem, run, STABLE, by_row=True)


# solve


def backward_stability(problem: Problem, run: Run) -> None:
    """x is the exact solution of a system that differs from the given one only by rounding."""
    _assert_solves(problem, run, problem.allowed)


def dominant_system(problem: Problem, run: Run) -> None:
    """A system whose diagonal dominates needs no swap, and is solved up to rounding."""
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
    assert error > 1e-6, tr(
        "x = {x} is accurate. But at tau = {tau:g} the elimination must divide by {pivot:g}, which "
        "leaves no correct digit in x[0].",
        x=_shown(run.answer),
        tau=tau_of(problem),
        pivot=problem.a[0, 0],
    )


# lu


def _first(where: np.ndarray) -> tuple[int, int]:
    i, j = np.argwhere(where)[0]
    return int(i), int(j)


def _assert_begun(a: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
    """Whatever slips later, the first pivot row or its multipliers show that it is elimination."""
    if is_copied(a, lower, upper):
        message = tr("Nothing was eliminated: the factors hold only entries of a, zeros and ones.")
        raise Broken(message, band=Band.OTHER)
    is_row = any(is_near(upper[0], row, 1e-3) for row in a)
    if not is_row and not any(
        is_near(np.sort(lower[:, 0]), np.sort(a[:, 0] / pivot), 1e-3) for pivot in (1, *a[:, 0])
    ):
        message = tr("upper[0] is {row}, but it should be a row of a.", row=_shown(upper[0]))
        raise Broken(message, band=Band.OTHER)


def _assert_entries(name: str, found: np.ndarray, right: np.ndarray, is_wrong: np.ndarray) -> None:
    if is_wrong.any():
        i, j = _first(is_wrong)
        fields = {"entry": f"{name}[{i}, {j}]", "found": found[i, j], "right": right[i, j]}
        raise AssertionError(tr("{entry} is {found:.6g}, but it should be {right:g}.", **fields))


def _assert_triangular(lower: np.ndarray, upper: np.ndarray) -> None:
    n = len(lower)
    _assert_entries("lower", lower, np.eye(n), np.abs(np.triu(lower) - np.eye(n)) > FACTOR_ERROR)
    left = np.abs(np.tril(upper, -1))
    if left.any():
        # An eliminated entry may keep its rounding error, which later row operations pass on.
        allowed = own = rounding_allowed(lower, np.triu(upper))
        for _ in range(n):
            allowed = own + np.abs(np.tril(lower, -1)) @ allowed
        _assert_entries("upper", upper, np.triu(upper), left > allowed)


def _assert_factors(a: np.ndarray, perm: list[int], lower: np.ndarray, upper: np.ndarray) -> None:
    _assert_triangular(lower, upper)
    upper = np.triu(upper)
    wrong = mismatch(a[perm], lower, upper)
    if wrong.any():
        i, j = _first(wrong)
        message = tr(
            "With perm = {perm}, entry [{i}, {j}] of lower @ upper is {found:.15g}, but that of "
            "a[perm] is {right:.15g}.",
            perm=perm,
            i=i,
            j=j,
            found=(lower @ upper)[i, j],
            right=a[perm[i], j],
        )
        raise AssertionError(message)
    k = first(upper.diagonal() == 0)
    assert k is None, tr("The pivot upper[{k}, {k}] is 0, but a is not singular.", k=k)


def factorization(problem: Problem, run: Run) -> None:
    """lower is unit lower triangular, upper is upper triangular, and their product is a[perm]."""
    (perm, lower, upper), n = run.answer, len(problem.a)
    assert sorted(perm) == list(range(n)), tr(
        "perm is {perm}, but it should hold each of the indices 0 to {last} once.",
        perm=perm[:20],
        last=n - 1,
    )
    try:
        _assert_factors(problem.a, perm, lower, upper)
    except AssertionError:
        _assert_begun(problem.a, lower, upper)
        raise


def dominant_matrix(problem: Problem, run: Run) -> None:
    """A matrix whose diagonal dominates needs no swap, and is factored up to rounding."""
    factorization(problem, run)


def bounded_multipliers(problem: Problem, run: Run) -> None:
    """No entry of lower exceeds 1/tau in absolute value."""
    lower, tau = run.answer[1], tau_of(problem)
    large = np.abs(lower) * tau > 1 + NEAR_TIE
    if large.any():
        i, j = _first(large)
        message = tr(
            "{entry} is {found:.8g}, but tau = {tau:g} allows a size of at most {most:.8g}.",
            entry=f"lower[{i}, {j}]",
            found=lower[i, j],
            tau=tau,
            most=1 / tau,
        )
        raise AssertionError(message)


def threshold_rule(problem: Problem, run: Run) -> None:
    """A nonzero diagonal entry that is at least tau times the largest candidate stays the pivot;
    otherwise the largest is swapped in."""
    factorization(problem, run)
    perm, lower, upper = run.answer
    if step := wrong_step(problem, perm, lower):
        pivot = upper[step.k, step.k]
        digits = 12 if problem.get("exact") else 6  # enough to tell a near tie from a tie
        message = tr(
            "At step {k} the candidates, from the diagonal down, were {candidates}, and tau is "
            "{tau:g}. Your function chose the pivot {pivot}.",
            k=step.k,
            candidates=_shown(step.ratios * pivot, digits),
            tau=tau_of(problem),
            pivot=spell(pivot, digits),
        )
        raise AssertionError(message)


def any_scale(problem: Problem, run: Run) -> None:
    """Tiny and huge entries follow the same rule: only an exact zero counts as zero."""
    threshold_rule(problem, run)


def cyclic_growth(problem: Problem, run: Run) -> None:
    """On the cyclic matrix the entries double at each step, until the threshold stops them."""
    factorization(problem, run)
    growth = np.abs(run.answer[2]).max() / 2
    # The entries are sums of a few powers of two, so their rounding is far below this.
    assert abs(growth / problem.growth - 1) <= 1e-6, tr(
        "The growth factor is {found:.10g}, but at tau = {tau:g} the rule gives {right:.10g}.",
        found=growth,
        tau=tau_of(problem),
        right=problem.growth,
    )


def singular(_problem: Problem, run: Run) -> None:
    """If all the candidates of a column are zero, even in the last one, ArithmeticError is
    raised."""
    assert_refuses(run, translatable("The matrix is singular"))


# growth_factor


def growth_ratio(problem: Problem, run: Run) -> None:
    """The result is the largest absolute value in upper, divided by the largest in a."""
    # One division, so one rounding.
    assert abs(run.answer - problem.growth) <= 1e-13 * problem.growth, tr(
        "The result is {found:.15g}, but the growth factor is {right:.15g}.",
        found=run.answer,
        right=problem.growth,
    )

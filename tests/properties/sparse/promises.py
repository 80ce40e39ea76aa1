"""The promises of the sparse lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from optlabs.authoring import (
    NUMBER,
    Band,
    Broken,
    Iteration,
    Outcome,
    Problem,
    Run,
    assert_refuses,
    first,
    is_near,
    list_of,
    spell,
    tuple_of,
    vector,
)

from .theory import (
    LARGE,
    MAX_BYTES,
    TOLERANCE,
    Entries,
    factors,
    from_profile,
    from_rows,
    given,
    is_off,
    iterates,
    least_start,
    residuals,
    splitting,
)

Promise = Callable[[Problem, Run], None]

_NUMBERS = list_of(NUMBER, allow_empty=True)
_TRIANGLE = vector(lambda problem: len(problem.lower))
VECTOR = vector(lambda problem: given(problem).n)
ROWS = tuple_of(ptr=_NUMBERS, col=_NUMBERS, val=_NUMBERS)
PROFILE = tuple_of(start=_NUMBERS, diag=_NUMBERS, lower=_NUMBERS, upper=_NUMBERS)
FACTORS = tuple_of(diag=VECTOR, lower=_TRIANGLE, upper=_TRIANGLE)


def _brief(values: np.ndarray) -> str:
    return spell(values) if len(values) <= 12 else f"{spell(values[:12])[:-1]}, ...)"


def is_dense(run: Run) -> bool:
    """A result that is too long to read, such as a path of every update, is a fault of its own."""
    is_unreadable = run.transcript.outcome is Outcome.RETURNED and not run.has_answer
    return run.transcript.peak_bytes > MAX_BYTES and not is_unreadable


def sparsely(promise: Promise) -> Promise:
    def sparsity(problem: Problem, run: Run) -> None:
        """On a large matrix the result is right too, with no dense matrix and no loop over all
        pairs (i, j)."""
        record, size = run.transcript, f"n = {LARGE} and {len(given(problem).values)} numbers"
        assert not is_dense(run), (
            f"With {size} stored, the run held {record.peak_bytes / 2**20:.1f} MiB at one time. "
            f"The limit is {MAX_BYTES / 2**20:g} MiB, half of a dense matrix."
        )
        assert record.outcome is not Outcome.TOO_MANY_LINES, f"With {size} stored, {record.trouble}"
        promise(problem, run)

    return sparsity


def at_least_on_a_diagonal(promise: Promise, due: Callable[[Problem], np.ndarray]) -> Promise:
    def diagonal(problem: Problem, run: Run) -> None:
        """The result is right for a diagonal matrix, where each equation stands alone."""
        if not np.isclose(run.answer, due(problem)).any():
            message = f"The result is {spell(run.answer)}, but {spell(due(problem))} is due."
            raise Broken(message, band=Band.OTHER)
        promise(problem, run)

    return diagonal


# The storage formats


def _assert_holds(found: Entries, due: Entries, sizes: np.ndarray) -> None:
    places = np.union1d(found.places, due.places)
    stored, true = found.at(places), due.at(places)
    if (k := first(is_off(stored, true, sizes))) is not None:
        i, j = divmod(places[k], due.n)
        raise AssertionError(
            f"A[{i}, {j}] is {spell(true[k], 15)}, but the result has {spell(stored[k], 15)} there."
        )


def compressed_rows(problem: Problem, run: Run) -> None:
    """ptr rises from 0 to len(val) in n steps, and each row holds the sums of its triplets, in
    strictly ascending columns."""
    (ptr, col, val), n = map(np.array, run.answer), problem.n
    assert len(col) == len(val), f"col has {len(col)} entries, but val has {len(val)}."
    assert len(ptr) == n + 1, f"ptr = {_brief(ptr)} has {len(ptr)} entries, and n is {n}."
    is_rising = ptr[0] == 0 and ptr[-1] == len(val) and (np.diff(ptr) >= 0).all()
    assert is_rising and not (ptr % 1).any(), f"ptr is {_brief(ptr)}, and len(val) is {len(val)}."
    assert np.isin(col, range(n)).all(), f"col = {_brief(col)} names a column that A does not have."
    found, due = from_rows(ptr, col, val), given(problem)
    if (k := first(np.diff(found.places) <= 0)) is not None:
        i = found.rows[k]
        raise AssertionError(f"Row {i} has the columns {_brief(col[found.rows == i])}.")
    if (k := first(~np.isin(found.places, due.places))) is not None:
        raise AssertionError(f"Place ({found.rows[k]}, {found.cols[k]}) is in no triplet.")
    _assert_holds(found, due, abs(problem.values))


def due_product(problem: Problem) -> np.ndarray:
    return given(problem).times(problem.x)


def product(problem: Problem, run: Run) -> None:
    """The result is A x."""
    y, due = run.answer, due_product(problem)
    i = first(is_off(y, due, given(problem).absolute().times(abs(problem.x))))
    assert i is None, f"y[{i}] is {spell(y[i], 12)}, but row {i} times x is {spell(due[i], 12)}."


def least_profile(problem: Problem, run: Run) -> None:
    """Row i and column i begin at the first nonzero of either, and hold every entry from there up
    to the diagonal, zeros included."""
    (start, diag, lower, upper), due = map(np.array, run.answer), given(problem)
    least = least_start(due.n, due.rows, due.cols)
    assert np.array_equal(start, least), (
        f"start is {_brief(start)}, but the least profile has {_brief(least)}."
    )
    assert len(diag) == due.n, f"diag has {len(diag)} entries, and n is {due.n}."
    assert len(lower) == len(upper) == least[-1], (
        f"lower has {len(lower)} entries and upper {len(upper)}, but start ends at {least[-1]}."
    )
    _assert_holds(from_profile(start, diag, lower, upper), due, np.zeros(1))


# Elimination in the profile


def product_of_factors(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray]:
    """L U, and where it is not A."""
    lower, upper = (factor.dense() for factor in factors(problem.start, *run.answer))
    return lower @ upper, is_off(lower @ upper, given(problem).dense(), abs(lower) @ abs(upper))


def factorization(problem: Problem, run: Run) -> None:
    """L U = A, where L is lower with ones on its diagonal, and U is diag and upper."""
    found, is_wrong = product_of_factors(problem, run)
    if is_wrong.any():
        i, j = min(np.argwhere(is_wrong).tolist(), key=lambda place: (max(place), min(place)))
        name = "diag" if i == j else "lower" if i > j else "upper"
        k = i if i == j else problem.start[max(i, j) + 1] - abs(i - j)
        raise AssertionError(
            f"(L U)[{i}, {j}] is {spell(found[i, j], 12)}, but A[{i}, {j}] is "
            f"{spell(given(problem).dense()[i, j], 12)}. So the first wrong entry is {name}[{k}]."
        )


def _assert_maps(lower: Entries, upper: Entries, x: np.ndarray, b: np.ndarray, says: str) -> None:
    found = lower.times(upper.times(x))
    i = first(is_off(found, b, lower.absolute().times(upper.absolute().times(abs(x)))))
    assert i is None, f"(L U x)[{i}] is {spell(found[i], 12)}, but {says} has {spell(b[i], 12)}."


def factorization_on_a_vector(problem: Problem, run: Run) -> None:
    x = np.ones(len(problem.diag))
    lower, upper = factors(problem.start, *run.answer)
    _assert_maps(lower, upper, x, given(problem).times(x), "for a vector x of ones A x")


def zero_pivot(problem: Problem, run: Run) -> None:
    """A pivot of exactly 0, even the last one, raises ArithmeticError."""
    assert_refuses(run, problem.why)


def given_factors(problem: Problem) -> tuple[Entries, Entries]:
    return factors(problem.start, problem.diag, problem.lower, problem.upper)


def due_solution(problem: Problem) -> np.ndarray:
    lower, upper = given_factors(problem)
    return np.linalg.solve(lower.dense() @ upper.dense(), problem.b)


def substitution(problem: Problem, run: Run) -> None:
    """L U x = b, where L is lower with ones on its diagonal, and U is diag and upper."""
    _assert_maps(*given_factors(problem), run.answer, problem.b, "b")


# Relaxation


def sweeps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """In a sweep each x[i] in turn grows by omega * (b - A x)[i] / A[i, i], with the newest x."""
    a, before, after = given(problem).dense(), path[:-1], path[1:]
    due = before + np.linalg.solve(splitting(a, problem.omega), (problem.b - before @ a.T).T).T
    sizes = np.maximum(abs(before), abs(after)).max(axis=1, keepdims=True)
    is_wrong = ~(abs(after - due) <= TOLERANCE * sizes)
    if is_wrong.any():
        k, i = np.argwhere(is_wrong)[0].tolist()
        raise Broken(
            f"From {spell(before[k])}, sweep {k + 1} should make x[{i}] = {spell(due[k, i], 12)}, "
            f"but it made {spell(after[k, i], 12)}.",
            step=k + 1,
            band=Band.IDEA if i else None,  # a right x[0] is more than another method would give
        )


class Relaxation(Iteration):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """No calls show the sweeps, but an x that is one of the iterates vouches for the rest."""
        a = given(problem).dense()
        due = iterates(a, splitting(a, problem.omega), problem.b, problem.x0)
        path = [*islice(due, problem.needs + 3)]
        k = first([run.has_answer and is_near(run.x, x, TOLERANCE) for x in path])
        return np.array([*path[1:k], run.x]) if k else np.empty((0, len(a)))


SOR = Relaxation(
    sweeps,
    visits=None,
    stop="the norm of b - A x",
    measure=residuals,
    tie=0.01,
    max_iter=1000,
    counted="sweeps",
)


def small_residual(problem: Problem, run: Run) -> None:
    size = residuals(problem, np.array([run.x]))[0]
    assert SOR.may_stop(problem, size), f"At x, {SOR.stop} is {size:.4g}; eps is {problem.eps:g}."

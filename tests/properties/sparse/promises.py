"""The promises of the sparse lab. A docstring here is the sentence that a student reads."""

from collections.abc import Callable
from functools import wraps
from itertools import islice
from typing import Any

import numpy as np

from optlabs.authoring import (
    NUMBER,
    Band,
    Broken,
    Iteration,
    Problem,
    Run,
    assert_refuses,
    first,
    is_near,
    list_of,
    spell,
    tr,
    translatable,
    tuple_of,
    unsure_unless,
    vector,
)

from .theory import (
    TOLERANCE,
    Entries,
    as_rows,
    factors,
    from_profile,
    from_rows,
    given,
    is_large,
    is_off,
    is_one_of,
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


def _assert_entry(name: str, found: np.ndarray, expected: np.ndarray, is_wrong: Any) -> None:
    if (i := first(is_wrong)) is not None:
        fields = {"found": spell(found[i], 12), "expected": spell(expected[i], 12)}
        message = tr(
            "{entry} is {found}, but it should be {expected}.", entry=f"{name}[{i}]", **fields
        )
        raise AssertionError(message)


def _assert_length(name: str, values: np.ndarray, expected: int) -> None:
    assert len(values) == expected, tr(
        "{name} = {values} has length {found}, but it should have length {expected}.",
        name=name,
        values=_brief(values),
        found=len(values),
        expected=expected,
    )


def _begun_if(shows_work: Callable[[Problem, Any], object]) -> Callable[[Promise], Promise]:
    """A wrong answer is no slip if it shows none of the function's work."""

    def judging(promise: Promise) -> Promise:
        @wraps(promise)
        def judged(problem: Problem, run: Run) -> None:
            answer = run.answer
            try:
                promise(problem, run)
            except AssertionError as error:
                is_begun = is_large(problem) or shows_work(problem, answer)
                raise Broken(str(error), band=None if is_begun else Band.OTHER) from None

        return judged

    return judging


def at_least_on_a_diagonal(promise: Promise, expected: Callable[[Problem], np.ndarray]) -> Promise:
    @_begun_if(lambda problem, answer: np.isclose(answer, expected(problem)).any())
    def diagonal(problem: Problem, run: Run) -> None:
        """The result is right for a diagonal matrix, where each equation stands alone."""
        promise(problem, run)

    return diagonal


# The storage formats


def _assert_holds(found: Entries, expected: Entries, sizes: np.ndarray) -> None:
    places = np.union1d(found.places, expected.places)
    stored, true = found.at(places), expected.at(places)
    if (k := first(is_off(stored, true, sizes))) is not None:
        i, j = divmod(places[k], expected.n)
        values = {"expected": spell(true[k], 15), "found": spell(stored[k], 15)}
        message = tr("A[{i}, {j}] is {expected}, but the result has {found}.", i=i, j=j, **values)
        raise AssertionError(message)


def _counts_sorts_or_sums(problem: Problem, answer: Any) -> bool:
    (ptr, col, val), right = answer, as_rows(given(problem).dense())
    unmerged = np.bincount(problem.rows).cumsum()
    counts = any({*ptr} >= {*each} - {0, each.max(initial=0)} for each in (right["ptr"], unmerged))
    return counts or is_one_of(col, right["col"]) or is_one_of(sorted(val), np.sort(right["val"]))


@_begun_if(_counts_sorts_or_sums)
def compressed_rows(problem: Problem, run: Run) -> None:
    """ptr rises from 0 to len(val) in n steps, and each row holds the sums of its triplets, in
    strictly ascending columns."""
    (ptr, col, val), n = map(np.array, run.answer), problem.n
    _assert_length("col", col, len(val))
    _assert_length("ptr", ptr, n + 1)
    is_rising = ptr[0] == 0 and ptr[-1] == len(val) and (np.diff(ptr) >= 0).all()
    assert is_rising and not (ptr % 1).any(), tr(
        "ptr is {ptr}, but it should rise in whole numbers from 0 to len(val) = {length}.",
        ptr=_brief(ptr),
        length=len(val),
    )
    assert np.isin(col, np.arange(n)).all(), tr(
        "col = {col} names a column that A does not have.", col=_brief(col)
    )
    found, expected = from_rows(ptr, col, val), given(problem)
    if (k := first(np.diff(found.places) <= 0)) is not None:
        row = {"i": found.rows[k], "columns": _brief(col[found.rows == found.rows[k]])}
        raise AssertionError(tr("Row {i} has the columns {columns}.", **row))
    if (k := first(~np.isin(found.places, expected.places))) is not None:
        place = {"i": found.rows[k], "j": found.cols[k]}
        raise AssertionError(tr("Position ({i}, {j}) is stored, but no triplet has it.", **place))
    _assert_holds(found, expected, abs(problem.values))


def expected_product(problem: Problem) -> np.ndarray:
    return given(problem).times(problem.x)


def product(problem: Problem, run: Run) -> None:
    """The result is A x."""
    y, expected = run.answer, expected_product(problem)
    sizes = given(problem).absolute().times(abs(problem.x))
    _assert_entry("y", y, expected, is_off(y, expected, sizes))


def _measures_or_stores(problem: Problem, answer: Any) -> bool:
    (start, _, lower, upper), a = answer, given(problem)
    has_widths = is_one_of(start, least_start(a.n, a.rows, a.cols))
    stored = np.isin(a.values[a.rows != a.cols], [*lower, *upper])
    return has_widths or 4 * stored.sum() > len(stored)


@_begun_if(_measures_or_stores)
def least_profile(problem: Problem, run: Run) -> None:
    """Row i and column i begin at the first nonzero of either, and hold every entry from there up
    to the diagonal, zeros included."""
    (start, diag, lower, upper), expected = map(np.array, run.answer), given(problem)
    least = least_start(expected.n, expected.rows, expected.cols)
    _assert_length("start", start, len(least))
    _assert_entry("start", start, least, start != least)
    _assert_length("diag", diag, expected.n)
    _assert_length("lower", lower, least[-1])
    _assert_length("upper", upper, least[-1])
    _assert_holds(from_profile(start, diag, lower, upper), expected, np.zeros(1))


# Elimination in the profile


def product_of_factors(problem: Problem, run: Run) -> tuple[np.ndarray, np.ndarray]:
    """L U, and where it is not A."""
    lower, upper = (factor.dense() for factor in factors(problem.start, *run.answer))
    return lower @ upper, is_off(lower @ upper, given(problem).dense(), abs(lower) @ abs(upper))


def _eliminates(problem: Problem, answer: Any) -> bool:
    diag, _, upper = answer
    return not (is_one_of(diag, problem.diag) and is_one_of(upper, problem.upper))


@_begun_if(_eliminates)
def factorization(problem: Problem, run: Run) -> None:
    """L U = A, where L holds `lower` and ones on its diagonal, and U holds `diag` and `upper`."""
    found, is_wrong = product_of_factors(problem, run)
    if is_wrong.any():
        i, j = min(np.argwhere(is_wrong).tolist(), key=lambda place: (max(place), min(place)))
        name = "diag" if i == j else "lower" if i > j else "upper"
        k = i if i == j else problem.start[max(i, j) + 1] - abs(i - j)
        message = tr(
            "(L U)[{i}, {j}] is {found}, but A[{i}, {j}] is {expected}. So the first wrong entry "
            "is {entry}.",
            i=i,
            j=j,
            found=spell(found[i, j], 12),
            expected=spell(given(problem).dense()[i, j], 12),
            entry=f"{name}[{k}]",
        )
        raise AssertionError(message)


def _assert_maps(lower: Entries, upper: Entries, x: np.ndarray, b: np.ndarray, name: str) -> None:
    found = lower.times(upper.times(x))
    sizes = lower.absolute().times(upper.absolute().times(abs(x)))
    _assert_entry(name, found, b, is_off(found, b, sizes))


def factorization_on_a_vector(problem: Problem, run: Run) -> None:
    x = np.ones(len(problem.diag))
    lower, upper = factors(problem.start, *run.answer)
    _assert_maps(lower, upper, x, given(problem).times(x), "(L U).sum(axis=1)")


def zero_pivot(problem: Problem, run: Run) -> None:
    """A pivot of exactly 0, even the last one, raises ArithmeticError."""
    assert_refuses(run, problem.why)


def given_factors(problem: Problem) -> tuple[Entries, Entries]:
    return factors(problem.start, problem.diag, problem.lower, problem.upper)


def expected_solution(problem: Problem) -> np.ndarray:
    lower, upper = given_factors(problem)
    return np.linalg.solve(upper.dense(), np.linalg.solve(lower.dense(), problem.b))


def substitution(problem: Problem, run: Run) -> None:
    """L U x = b, where L holds `lower` and ones on its diagonal, and U holds `diag` and
    `upper`."""
    _assert_maps(*given_factors(problem), run.answer, problem.b, "(L U x)")


# Relaxation


def sweeps(problem: Problem, _run: Run, path: np.ndarray) -> None:
    """In a sweep each x[i] in turn grows by omega * (b - A x)[i] / A[i, i], with the newest x."""
    a, before, after = given(problem).dense(), path[:-1], path[1:]
    unsure_unless(a.diagonal().all())  # only hints ask about such a matrix
    moves = np.linalg.solve(splitting(a, problem.omega), (problem.b - before @ a.T).T).T
    expected = before + moves
    sizes = np.maximum(abs(before), abs(after)).max(axis=1, keepdims=True)
    is_wrong = ~(abs(after - expected) <= TOLERANCE * sizes)
    if is_wrong.any():
        k, i = np.argwhere(is_wrong)[0].tolist()
        message = tr(
            "Step {step} starts at path[{k}] = {x}. This sweep should make x[{i}] = {expected}, "
            "but it made {found}.",
            step=k + 1,
            k=k,
            x=_brief(before[k]),
            i=i,
            expected=spell(expected[k, i], 12),
            found=spell(after[k, i], 12),
        )
        # Another method does not follow the formula in any row that has several terms.
        misses = splitting(a, problem.omega) @ (after[k] - expected[k]) / a.diagonal()
        is_slip = ((abs(misses) <= TOLERANCE * sizes[k]) & (np.count_nonzero(a, axis=1) > 1)).any()
        raise Broken(message, step=k + 1, band=Band.SLIP if is_slip else None, expected=expected[k])


class Relaxation(Iteration):
    def implied(self, problem: Problem, run: Run) -> np.ndarray:
        """No calls show the sweeps, but an x that is one of the iterates vouches for the rest."""
        if not (run.has_answer and problem.get("needs") is not None):
            return super().implied(problem, run)
        a = given(problem).dense()
        right = iterates(a, splitting(a, problem.omega), problem.b, problem.x0)
        path = [*islice(right, problem.needs + 3)]
        k = first([is_near(run.x, x, TOLERANCE) for x in path])
        return np.array([*path[1 : k or 1], run.x])


SOR = Relaxation(
    sweeps,
    visits=None,
    stop=translatable("the norm of b - A x"),
    measure=residuals,
    tie=0.01,
    max_iter=1000,
    counted=translatable("sweeps"),
)


def small_residual(problem: Problem, run: Run) -> None:
    size = residuals(problem, np.array([run.x]))[0]
    assert SOR.may_stop(problem, size), tr(
        "At x, the norm of b - A x is {size:.4g}, but eps is {eps:g}.", size=size, eps=problem.eps
    )

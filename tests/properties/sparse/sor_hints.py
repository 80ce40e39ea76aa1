"""Hints for `sor`. A docstring here is the hint that is shown."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Outcome,
    Problem,
    Rival,
    Run,
    hint,
    result_hints,
    rival_hints,
    same_steps,
    stop_hints,
    tr,
    unsure_unless,
)

from . import promises
from .storage_hints import COSTS, VALUES, tiny_entries
from .theory import given, is_one_of


def _sweep(
    problem: Problem,
    path: np.ndarray,
    factor: Callable[[float], float] = lambda omega: omega,
    newest: Callable[[np.ndarray], np.ndarray] = lambda a: np.tril(a, -1),
    divisors: Callable[[Problem], Any] | None = None,
    own_weight: Callable[[float], float] = lambda _omega: 1,
    sign: int = 1,
    relaxes_last: bool = False,
    divides_b: bool = True,
) -> np.ndarray:
    """The next iterates, if `newest` is the part of A that meets the new entries of x.

    In the sum of a row, the diagonal term has `own_weight`, and the other terms have `sign`.
    """
    omega, x, a = factor(problem.omega), path[:-1], given(problem).dense()
    middle = np.diag(a.diagonal())
    summed = sign * (a - middle) + own_weight(omega) * middle
    inner, outer = (1, omega) if relaxes_last else (omega, 1)
    m = newest(summed) + np.diag(divisors(problem) if divisors else a.diagonal()) / inner
    b = problem.b if divides_b else problem.b * a.diagonal()
    return x + outer * np.linalg.solve(m, (b - x @ summed.T).T).T


_WRONG_SWEEPS = rival_hints(
    same_steps(promises.SOR, _sweep),
    Rival(
        "omega_unused",
        Band.IDEA,
        tr("This is a sweep of the Gauss-Seidel method. Multiply each correction by omega."),
        {"factor": lambda _omega: 1},
    ),
    Rival(
        "jacobi",
        Band.OTHER,
        tr(
            "This is Jacobi's method, which reads only the old x. Row i must use the entries of x "
            "that this sweep has already changed."
        ),
        {"newest": np.zeros_like},
        {"newest": np.zeros_like, "factor": lambda _omega: 1},
    ),
    Rival(
        "relaxed_afterwards",
        Band.SLIP,
        tr(
            "omega is applied after a whole Gauss-Seidel sweep. Apply it to each x[i] at once, so "
            "that the next row uses the relaxed value."
        ),
        {"relaxes_last": True},
    ),
    Rival(
        "sweeps_backwards",
        Band.SLIP,
        tr("Your sweep goes from the last row up to the first."),
        {"newest": lambda a: np.triu(a, 1)},
        is_variant=True,
    ),
    Rival(
        "own_term",
        Band.SLIP,
        tr(
            "The old x[i] enters with the wrong weight. If your sum covers the whole row, add the "
            "correction to x[i]. If it leaves out the diagonal, add it to (1 - omega) * x[i]."
        ),
        *({"own_weight": lambda _omega, weight=weight: weight} for weight in (0, 2)),
        *({"own_weight": lambda omega, more=more: 1 / omega + more} for more in (0, 1)),
        {"own_weight": lambda omega: 2 / omega - 1},
    ),
    Rival(
        "weights_exchanged",
        Band.SLIP,
        tr(
            "The weights have changed places. The old x[i] gets 1 - omega, and the new value omega."
        ),
        {"factor": lambda omega: 1 - omega},
    ),
    Rival(
        "wrong_sign",
        Band.SLIP,
        tr("A sign is wrong. The correction is omega * (b[i] - the sum of row i) / A[i, i]."),
        *({"sign": -1}, {"sign": -1, "own_weight": lambda _omega: -1}),
        {"divisors": lambda problem: -given(problem).dense().diagonal()},
    ),
    Rival(
        "first_for_diagonal",
        Band.SLIP,
        tr("Each row is divided by its first entry. The diagonal is the slot with col[k] == i."),
        {"divisors": lambda problem: np.append(problem.val, 0)[problem.ptr[:-1]]},
    ),
    Rival(
        "not_divided",
        Band.SLIP,
        tr("The whole difference of b[i] and the sum of row i must be divided by A[i, i]."),
        {"divides_b": False},
        {"divisors": lambda problem: np.ones(len(problem.b))},
    ),
    checks=VALUES,
)


@hint(*VALUES, band=Band.SLIP)
def ignores_start(problem: Problem, run: Run) -> object:
    """The sweeps are right, but they begin at another point. Start from the given x0."""
    path = promises.SOR.listed(run)
    unsure_unless(len(path) > 1 and not promises.SOR.obeys(run))
    promises.sweeps(problem, run, path)
    return not is_one_of(path[0], problem.x0)


@hint(Aspect.METHOD, band=Band.OTHER)
def stands_still(problem: Problem, run: Run) -> object:
    """The path holds x0 again and again, so the loop never changes x. Each sweep must update the
    entries of x."""
    path = [*run.trace, run.x] if run.has_answer else run.unfinished_trace
    return len(path) > 2 and all(np.array_equal(x, problem.x0) for x in path)


@hint(Aspect.EDGE, band=Band.DETAIL)
def zero_on_diagonal(problem: Problem, run: Run) -> object:
    """A has a zero on its diagonal, and the function returned all the same. NumPy divides by zero
    without an error, and `nan >= eps` is false. Test the diagonal before the first sweep."""
    is_silent = run.transcript.outcome is Outcome.RETURNED and run.transcript.value is not None
    return is_silent and not run.has_answer and not given(problem).dense().diagonal().all()


SOR = [
    *COSTS,
    *result_hints(promises.SOR),
    *(*_WRONG_SWEEPS, ignores_start, stands_still),
    *(tiny_entries, zero_on_diagonal),
    *stop_hints(promises.SOR),
]

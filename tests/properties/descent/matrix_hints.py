"""Hints on definiteness and the rate. A docstring here is the hint that is shown."""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from optlabs.authoring import (
    Band,
    Problem,
    Rival,
    Run,
    formula_hints,
    hint,
    is_near,
    rival_hints,
    same_result,
    tr,
)

from .theory import rate

# The second-order test. One True or False cannot show a cause, so most hints state a symptom.


@hint("hidden_saddle", "second_order", band=Band.IDEA)
def inner_minor(problem: Problem, run: Run) -> object:
    """The diagonal entries and the determinant of this matrix are positive, but that does not make
    it positive definite. Every leading minor must be positive."""
    a = problem.hess(problem.x) if problem.get("hess") else problem.matrix
    looks_definite = (np.diag(a) > 0).all() and np.linalg.det(a) > 0
    return run.answer and looks_definite and np.linalg.eigvalsh(a)[0] < 0


@hint("any_scale")
def threshold(problem: Problem, run: Run) -> bool:
    """A positive definite matrix with tiny entries was rejected. Compare with 0 itself, and not
    with a small threshold."""
    return not run.answer and problem.expected and abs(problem.matrix).max() < 1e-3


@hint()
def minor_skipped(problem: Problem, run: Run) -> bool:
    """The matrix was accepted, although a leading minor is not positive. Test the minors of all the
    orders from 1 to n, and reject a minor that is 0."""
    return run.answer and not problem.expected


DEFINITE = [inner_minor, minor_skipped, threshold]


@hint(band=Band.IDEA)
def one_test(_problem: Problem, run: Run) -> bool:
    """The result is True, but grad or hess was never called. A minimum must pass both tests."""
    return run.answer and not (len(run.calls("grad")) and len(run.calls("hess")))


@hint(band=Band.SLIP)
def elsewhere(problem: Problem, run: Run) -> bool:
    """grad or hess was called only at points other than x. Make both tests at x itself."""
    calls = (run.calls("grad"), run.calls("hess"))
    return any(len(points) and (points != problem.x).any(axis=1).all() for points in calls)


@hint("textbook", "first_order")
def gradient_decides(problem: Problem, run: Run) -> bool:
    """The Hessian here is positive definite, so the result depends only on the gradient. Compare
    its Euclidean norm with the eps that was passed in."""
    is_hessian_tested = not run.answer and len(run.calls("hess")) and len(run.calls("grad"))
    return problem.definite and run.answer != problem.flat and not is_hessian_tested


@hint("second_order", "tiny_hessian")
def hessian_decides(problem: Problem, run: Run) -> bool:
    """The gradient here is zero, so the result depends only on the Hessian. Test it with
    is_positive_definite, and do not use eps or another threshold there."""
    return run.has_answer and not problem.grad(problem.x).any() and len(run.calls("hess")) > 0


LOCAL_MINIMUM = [one_test, elsewhere, inner_minor, gradient_decides, hessian_decides]


# The rate


def _rate(
    problem: Problem,
    numbers: Callable[[np.ndarray], np.ndarray] = np.linalg.eigvalsh,
    formula: Callable[[float, float], float] = rate,
) -> float:
    found = numbers(problem.matrix)
    return formula(found.min(), found.max())


@hint(band=Band.SLIP)
def unsorted(problem: Problem, run: Run) -> bool:
    """The result comes from two eigenvalues, but not with the least as m and the greatest as M.
    Take their minimum and their maximum."""
    pairs = permutations(np.linalg.eigvalsh(problem.matrix), 2)
    return any(is_near(run.answer, rate(a, b)) for a, b in pairs if not is_near(a, b))


RATE = [
    *rival_hints(
        same_result(_rate),
        Rival(
            "condition_number",
            Band.IDEA,
            tr("The result is another function of the condition number M/m than (M - m)/(M + m)."),
            {"formula": lambda m, big: big / m},
            {"formula": lambda m, big: m / big},
            {"formula": lambda m, big: 1 - m / big},
            {"formula": lambda m, big: rate(m**0.5, big**0.5)},
        ),
        Rival(
            "diagonal_entries",
            Band.IDEA,
            tr("The result comes from the diagonal entries. m and M must be eigenvalues."),
            {"numbers": np.diag},
        ),
    ),
    unsorted,
    *formula_hints(_rate),
]

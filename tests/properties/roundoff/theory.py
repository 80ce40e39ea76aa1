"""The tolerances of the roundoff lab, and small measures shared by its checks and hints."""

from collections.abc import Sequence

import numpy as np

from optlabs.authoring import Problem, Run, is_near, was_called

U = 2.0**-53  # the relative error of one rounding in float64
U32 = 2.0**-24  # and in float32

# The promised 1e-12, and 1e-13 for the rounding of b and c: it moves roots that differ by 1% by
# at most 400 U of their size.
ROOT_ERROR = 1.1e-12
# Adding the small terms first errs by at most U32 times the sum of the partial sums. In every
# problem here that is below 1e-6 of the total, so the promise comes to 2e-6. The total is known
# for the terms before they were rounded to float32, which adds U32.
SUM_ERROR = 2e-6 + U32
# A bound is a sum of at most 12 positive terms, each from some 10 roundings. Where f(x) is a
# difference, it keeps at least a hundredth of its terms' size: 1000 U in all.
BOUND_ERROR = 1e-12


def root_errors(problem: Problem, roots: Sequence[float]) -> list[float]:
    """The relative error of each root. A root at 0 has no room for error."""
    return [
        abs(found - root) / abs(root) if root else (np.inf if found else 0.0)
        for found, root in zip(roots, problem.roots)
    ]


def is_unrelated(problem: Problem, roots: tuple[float, ...]) -> bool:
    """Whether no root, nor their sum, nor their product has the right size, even to two digits.

    A slip in a formula for the roots spares at least one of these.
    """
    pairs = [(found, root) for found in roots for root in problem.roots]
    pairs += [(sum(roots), problem.b / problem.a), (roots[0] * roots[1], problem.c / problem.a)]
    return not any(is_near(abs(found), abs(expected), 1e-2) for found, expected in pairs)


def called_at(run: Run, steps: float | Sequence[float]) -> np.ndarray:
    """Whether f was called that many steps from x, up to a few roundings of the point."""
    x, h = run.problem.x, run.problem.h
    return was_called(run, "f", x + h * np.array(steps), 8 * U * (abs(x) + h))

"""The handout's tables of iterations."""

from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Rows

_A = np.array([[4.0, 1, 1], [2, 1, 3], [1, 3, 1]])


def forward_substitute(reference: ModuleType) -> Rows:
    lower, b = np.array([[2.0, 0, 0], [1, 3, 0], [4, -1, 5]]), np.array([2.0, 7, 17])
    y = reference.forward_substitute(lower, b)
    for i in range(len(b)):
        known = lower[i, :i] @ y[:i]
        yield {"$i$": i, "$b_i$": b[i], tr("sum"): known, "$l_{ii}$": lower[i, i], "$y_i$": y[i]}


def lu(reference: ModuleType) -> Rows:
    perm, lower, upper = reference.lu(_A)
    for k in range(len(_A)):
        column = lower[k:, k][np.argsort(perm[k:])]
        yield {
            tr("step"): k,
            tr("candidates"): column * upper[k, k],
            tr("pivot"): upper[k, k],
            tr("row of the pivot in $A$"): perm[k],
        }


def solve(reference: ModuleType) -> Rows:
    b = np.array([9.0, 13, 10])
    perm, lower, _ = reference.lu(_A)
    y, x = reference.forward_substitute(lower, b[perm]), reference.solve(_A, b)
    for i in range(len(b)):
        yield {"$i$": i, "`b[perm]`": b[perm[i]], "$y_i$": y[i], "$x_i$": x[i]}


def growth_factor(reference: ModuleType) -> Rows:
    def growth(n: int, tau: float) -> float:
        cyclic = np.eye(n) - 2 * np.roll(np.eye(n), 1, axis=1)
        return reference.growth_factor(cyclic, reference.lu(cyclic, tau).upper)

    for tau in (0, 0.001, 0.01, 0.1, 0.5, 1):
        factors = {tr(r"$\rho$ for $n = {n}$", n=n): growth(n, tau) for n in (10, 30, 60)}
        yield {r"$\tau$": tau, **factors}

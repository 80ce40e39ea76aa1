"""The handout's tables of iterations."""

import math
from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows

# The terms of the examples are a[i] (x - c[i])^2 / 2. Their mean is least at x = 3.
A, C = np.array([1.0, 2, 1, 3, 1]), np.array([0.0, 1, 4, 4, 6])


def _grad(x: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return np.array([np.mean((A * (x - C))[list(rows)])])


def subgradient_method(reference: ModuleType) -> Rows:
    def f(x: np.ndarray) -> float:
        return abs(x[0]) + 2 * abs(x[1])

    path = reference.subgradient_method(f, lambda x: np.sign(x) * [1, 2], [2, 1.5], 1, 4).path
    for k, x in enumerate(path):
        yield {"$k$": k, "`path[k]`": x.round(4), "$f$": round(f(x), 4)}


def sgd(reference: ModuleType) -> Rows:
    grad = Recorded(_grad)
    end = reference.sgd(grad, [10], 5, 0.25, 2, 2, np.random.default_rng(0), decay=1).x
    for k, ((x, rows), new) in enumerate(zip(grad.calls, [x for x, _ in grad.calls[1:]] + [end])):
        yield {
            "$e$": k // 3,
            "`rows`": rows.tolist(),
            "$x$": x[0],
            "`grad(x, rows)`": _grad(x, rows)[0],
            tr("new $x$"): new[0],
        }


def adam(reference: ModuleType) -> Rows:
    scales = np.array([1, 100])
    for t, x in enumerate(
        reference.adam(lambda x, _: scales * x, [1, 1], 1, 0.4, 4, 1, np.random.default_rng(0)).path
    ):
        yield {tr("updates"): t, "$x$": x.round(4), "$g$": (scales * x).round(4)}


def svrg(reference: ModuleType) -> Rows:
    plain = reference.sgd(_grad, [10], 5, 0.2, 6, 1, np.random.default_rng(0)).path
    reduced = reference.svrg(_grad, [10], 5, 0.2, 6, np.random.default_rng(0)).path
    for k, (x, y) in enumerate(zip(plain, reduced)):
        yield {"$k$": k, "`sgd`": x[0], "`svrg`": y[0]}


def annealing(reference: ModuleType) -> Rows:
    shifts, draws = iter([1, 1, -2, 1, -1]), [0.3, 0.6, 0.9]
    neighbour, uniform = (lambda x: x + next(shifts)), iter(draws).__next__
    f = Recorded(lambda x: x * x)
    path = reference.annealing(f, neighbour, 0, 4, 0.5, 5, uniform).path
    unused = iter(draws)
    for k, (x, y) in enumerate(zip(path, f.calls[1:])):
        rise, temperature = y * y - x * x, 4 * 0.5**k
        yield {
            "$x$": x,
            "$y$": y,
            r"$\Delta$": rise,
            "$T$": temperature,
            r"$e^{-\Delta/T}$": round(math.exp(-rise / temperature), 3) if rise > 0 else "",
            "`uniform()`": next(unused) if rise > 0 else "",
            tr("new $x$"): path[k + 1],
        }

"""The handout's tables of iterations."""

from types import ModuleType
from typing import Any

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Rows

_X, _B = np.array([1.0, 2, 3, 4]), np.array([7.0, 12, 18, 34])


def _rows(reference: ModuleType) -> Any:
    rows, cols = [3, 0, 1, 0, 3, 2, 1, 0], [3, 0, 1, 2, 1, 2, 0, 0]
    return reference.compress(4, rows, cols, [7, 1, 5, 1, 3, 6, 2, 3])


def _profile(reference: ModuleType) -> Any:
    return reference.to_profile(*_rows(reference))


def compress(reference: ModuleType) -> Rows:
    for name, array in _rows(reference)._asdict().items():
        yield {tr("array"): f"`{name}`", tr("entries"): array}


def multiply(reference: ModuleType) -> Rows:
    ptr, col, val = _rows(reference)
    for i, total in enumerate(reference.multiply(ptr, col, val, _X)):
        slots = np.arange(ptr[i], ptr[i + 1])
        terms = " + ".join(f"{val[k]:g} · {_X[col[k]]:g}" for k in slots)
        yield {
            "$i$": i,
            tr("slots"): slots,
            tr("columns"): col[slots],
            tr("terms"): terms,
            "$(Ax)_i$": total,
        }


def sor(reference: ModuleType) -> Rows:
    a = _rows(reference)
    for k, x in enumerate(reference.sor(*a, _B, np.zeros(4), 1.1, 0.1).path):
        residual = np.linalg.norm(_B - reference.multiply(*a, x))
        yield {tr("sweep"): k, "$x$": x.round(3), tr("norm of the residual"): residual.round(3)}


def _by_rows(start: np.ndarray, diag: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> Rows:
    for i, (begin, end) in enumerate(zip(start, start[1:])):
        parts = {"`lower`": lower[begin:end], "`upper`": upper[begin:end]}
        shown = {name: part if len(part) else "" for name, part in parts.items()}
        yield {"$i$": i, "$f_i$": i - (end - begin), **shown, "`diag`": diag[i]}


def to_profile(reference: ModuleType) -> Rows:
    return _by_rows(*_profile(reference))


def profile_lu(reference: ModuleType) -> Rows:
    a = _profile(reference)
    return _by_rows(a.start, *reference.profile_lu(*a))


def profile_solve(reference: ModuleType) -> Rows:
    a = _profile(reference)
    diag, lower, upper = reference.profile_lu(*a)
    y = reference.profile_solve(a.start, np.ones(4), lower, 0 * upper, _B)
    x = reference.profile_solve(a.start, diag, lower, upper, _B)
    for i in range(4):
        yield {"$i$": i, "$b_i$": _B[i], "$y_i$": y[i], "$x_i$": x[i]}


def thresholds(_reference: ModuleType) -> Rows:
    for tau in (0, 0.1, 1):
        a, swaps = np.eye(50), 0
        a[:, -1], a[-1, :-1], a[45, 45] = 1, np.linspace(2, 6.8, 49), 1e-12
        for k in range(49):
            largest = k + int(abs(a[k:, k]).argmax())
            if abs(a[k, k]) < tau * abs(a[largest, k]):
                a[[k, largest]], swaps = a[[largest, k]], swaps + 1
            a[k + 1 :, k] /= a[k, k]
            a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
        yield {
            r"$\tau$": tau,
            tr("swaps"): swaps,
            tr("nonzeros of the factors"): np.count_nonzero(a),
            tr("largest multiplier"): f"{abs(np.tril(a, -1)).max():.2g}",
        }

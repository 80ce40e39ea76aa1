"""The handout's tables of iterations."""

from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows

_WAVE = np.array([6, 5])
_NORM = r"$\lVert g_k \rVert$"


def _f(x: np.ndarray) -> float:
    return 2 * x[0] ** 2 + x[1] ** 2 + np.cos(_WAVE @ x) - x[0] + 2 * x[1]


def _grad(x: np.ndarray) -> np.ndarray:
    return np.array([4 * x[0] - 1, 2 * x[1] + 2]) - np.sin(_WAVE @ x) * _WAVE


def _hess(x: np.ndarray) -> np.ndarray:
    return np.diag([4, 2]) - np.cos(_WAVE @ x) * np.outer(_WAVE, _WAVE)


def _iterates(path: list[np.ndarray]) -> Rows:
    for k, x in enumerate(path):
        norm = float(f"{np.linalg.norm(_grad(x)):.3g}")
        yield {"$k$": k, "$x_k$": x.round(4), "$F(x_k)$": round(_f(x), 4), _NORM: norm}


def line_search(reference: ModuleType) -> Rows:
    phi = Recorded(lambda alpha: (alpha - 3.4) ** 2)
    reference.line_search(phi, 1e-6)
    for k, alpha in enumerate(phi.calls[:8], 1):
        yield {tr("call"): k, r"$\alpha$": alpha, r"$\varphi(\alpha)$": phi.function(alpha)}


def steepest_descent(reference: ModuleType) -> Rows:
    curvature = np.array([2, 10])
    f, grad = lambda x: curvature @ x**2 / 2, lambda x: curvature * x
    path = reference.steepest_descent(f, grad, np.array([5, 1]), 1e-3).path
    for k, x in enumerate(path[:5]):
        yield {"$k$": k, "$x_k$": x.round(3), "$g_k$": grad(x).round(3), "$f$": round(f(x), 3)}


def newton(reference: ModuleType) -> Rows:
    return _iterates(reference.newton(_grad, _hess, np.array([0.4, 0.4]), 1e-3).path)


def bfgs(reference: ModuleType) -> Rows:
    path = reference.bfgs(_f, _grad, np.array([2, -2.7]), 1e-3, search=lambda phi: 1.0).path
    return _iterates(path[:6])

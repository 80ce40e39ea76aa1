"""The handout's tables of iterations."""

from collections.abc import Callable
from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows

_A, _Q = np.array([[2.0, 1.0], [1.0, 2.0]]), np.array([3.5, 2.0])
_ROWS, _BOUNDS = np.vstack([np.eye(2), -np.eye(2)]), np.array([1.0, 1.0, 0.0, 0.0])
_LEAST = -2.75


def _f(x: np.ndarray) -> float:
    return float(x @ _A @ x / 2 - _Q @ x)


def _grad(x: np.ndarray) -> np.ndarray:
    return _A @ x - _Q


def _vertex(g: np.ndarray) -> np.ndarray:
    return np.where(g > 0, 0.0, 1.0)


def levels(reference: ModuleType) -> Rows:
    v = np.array([1.1, 0.8, 0.5, 0.1])
    for k, x in enumerate(reference.project_simplex(v), 1):
        yield {
            "$j$": k,
            "$u_j$": v[k - 1],
            r"$\theta_j$": (v[:k].sum() - 1) / k,
            r"$\max(u_j - \theta, 0)$": x,
        }


def projected(reference: ModuleType) -> Rows:
    project = Recorded(lambda x: x.clip(0, 1))
    path = reference.projected_gradient(_grad, project, np.zeros(2), 3, 0.01).path
    for k, (x, free, new) in enumerate(zip(path, project.calls, path[1:])):
        size = round(3 * float(np.linalg.norm(new - x)), 4)
        yield {
            "$k$": k,
            tr("before $P$"): free.round(4),
            "$x^{(k+1)}$": new.round(4),
            tr("stopping test"): size,
        }


def frank_wolfe(reference: ModuleType) -> Rows:
    for k, x in enumerate(reference.frank_wolfe(_grad, _vertex, np.zeros(2), 0.1).path):
        s = _vertex(g := _grad(x))
        sizes = {
            r"$\nabla f \cdot (x - s)$": round(g @ (x - s), 4),
            "$f - f^*$": round(_f(x) - _LEAST, 4),
        }
        yield {"$k$": k, "$x$": x.round(4), "$s$": s, **sizes}


def penalty(reference: ModuleType) -> Rows:
    def search(psi: Callable[[np.ndarray], float]) -> np.ndarray:
        """To the vertex of a parabola, along each axis in turn."""
        p = np.zeros(2)
        for nudge in [*1e-5 * np.eye(2)] * 30:
            down, here, up = psi(p - nudge), psi(p), psi(p + nudge)
            p = p + nudge * (down - up) / (2 * (down + up - 2 * here))
        return p

    run = reference.penalty(_f, lambda x: x[:1] - 1, lambda x: x[:0], np.zeros(2), 1e-3, search)
    for k, x in enumerate(run.path[1:]):
        estimate = round(10**k * (x[0] - 1), 3)
        yield {"$r$": 10**k, "$x$": x.round(4), "$f$": round(_f(x), 4), "$r V$": estimate}


def barrier(reference: ModuleType) -> Rows:
    start, before = np.array([0.2, 0.7]), 1
    for t in (1, 10, 100, 1000):
        x, path = reference.barrier(_f, _grad, lambda x: _A, _ROWS, _BOUNDS, start, 5 / t)
        gap = round(_f(x) - _LEAST, 4)
        yield {"$t$": t, tr("steps"): len(path) - before, "$x$": x.round(4), "$f - f^*$": gap}
        before = len(path)


def simplex(reference: ModuleType) -> Rows:
    c, a, b = np.array([-3, -4]), np.array([[1, 0], [1, 1], [1, 3]]), np.array([4, 5, 11])
    for k, x in enumerate(reference.simplex_method(c, a, b).path):
        yield {tr("pivots"): k, "$x$": x, "$z$": b - a @ x, r"$c \cdot x$": c @ x}

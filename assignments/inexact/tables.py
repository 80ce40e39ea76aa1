"""The handout's tables of iterations."""

import math
from collections.abc import Callable
from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows

A, B = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]]), np.array([1.0, 2, 3])
# Synthetic: a 1 for the intercept, the hours of study, and +1 for a pass or -1 for a fail.
POINTS = np.column_stack([np.ones(8), np.arange(1, 9)])
Z = np.array([-1, -1, 1, -1, -1, 1, 1, 1])[:, None] * POINTS


def _loss(x: np.ndarray) -> float:
    return float(np.logaddexp(0, -Z @ x).sum() + 0.05 * x @ x)


def _loss_gradient(x: np.ndarray) -> np.ndarray:
    return 0.1 * x - Z.T @ (1 / (1 + np.exp(Z @ x)))


def _loss_hessian(x: np.ndarray) -> np.ndarray:
    p = 1 / (1 + np.exp(Z @ x))
    return Z.T * (p * (1 - p)) @ Z + 0.1 * np.eye(2)


def gradient_descent(reference: ModuleType) -> Rows:
    def f(x: np.ndarray) -> float:
        return (x[0] ** 2 + 10 * x[1] ** 2) / 2

    path = reference.gradient_descent(f, lambda x: x * [1, 10], [10, 1], 1e-3, 1, c=0.1).path
    for k, (x, new) in enumerate(zip(path[:5], path[1:])):
        yield {"$k$": k, "$x$": x, "$f(x)$": f(x), "$t$": 1 - new[0] / x[0]}


def wolfe(reference: ModuleType) -> Rows:
    phi = Recorded(lambda t: (t - 2.6) ** 2)
    step = reference.wolfe(phi, lambda t: 2 * (t - 2.6), c2=0.1)
    for t in phi.calls[1:]:
        verdict = tr("accepted") if t == step else tr("too short") if t < step else tr("too long")
        yield {
            "$t$": t,
            r"$\varphi(t)$": phi.function(t),
            r"$\varphi'(t)$": 2 * (t - 2.6),
            tr("verdict"): verdict,
        }


def newton_descent(reference: ModuleType) -> Rows:
    def f(x: np.ndarray) -> float:
        return x[0] ** 4 / 4 - x[0] ** 2 / 2 + x[1] ** 2

    def grad(x: np.ndarray) -> np.ndarray:
        return np.array([x[0] ** 3 - x[0], 2 * x[1]])

    def hess(x: np.ndarray) -> np.ndarray:
        return np.diag([3 * x[0] ** 2 - 1, 2])

    path = reference.newton_descent(f, grad, hess, [0.35, 0.1], 1e-3).path
    for k, (x, new) in enumerate(zip(path, path[1:])):
        is_definite = hess(x)[0, 0] > 0
        d = -grad(x)[0] / (hess(x)[0, 0] if is_definite else 1)
        yield {
            "$k$": k,
            "$x$": x.round(10),
            "$f(x)$": f(x),
            "$d$": tr("Newton's") if is_definite else "$-g$",
            "$t$": (new[0] - x[0]) / d,
        }


def conjugate_gradient(reference: ModuleType) -> Rows:
    for k, x in enumerate(reference.conjugate_gradient(A.dot, B, np.zeros(3), 1e-8).path):
        yield {"$k$": k, "$x$": x, "$r$": (B - A @ x).round(10)}


def _valley(method: Callable[..., tuple[np.ndarray, list[np.ndarray]]]) -> Rows:
    def f(x: np.ndarray) -> float:
        return math.cosh(x[0]) + 2 * (x[1] - x[0]) ** 2

    def grad(x: np.ndarray) -> np.ndarray:
        return np.array([math.sinh(x[0]) - 4 * (x[1] - x[0]), 4 * (x[1] - x[0])])

    recorded = Recorded(f)
    _, path = method(recorded, grad, [2, 1], 0.01)
    trials = list(dict.fromkeys(map(tuple, recorded.calls)))
    for k, x in enumerate(path):
        yield {
            "$k$": k,
            "$x$": x.round(4),
            tr("norm of $g$"): float(f"{math.hypot(*grad(x)):.3g}"),
            tr("trials so far"): trials.index(tuple(x)),
        }


def nonlinear_cg(reference: ModuleType) -> Rows:
    return _valley(reference.nonlinear_cg)


def lbfgs(reference: ModuleType) -> Rows:
    return _valley(reference.lbfgs)


def fit(reference: ModuleType) -> Rows:
    for name, more, options in [
        ("gradient_descent", [], {"step": 1, "c": 0.1}),
        ("newton_descent", [_loss_hessian], {}),
        ("nonlinear_cg", [], {}),
        ("lbfgs", [], {}),
    ]:
        f = Recorded(_loss)
        x, path = getattr(reference, name)(f, _loss_gradient, *more, [0, 0], 1e-4, **options)
        yield {
            tr("method"): f"`{name}`",
            "$x$": x.round(3),
            tr("steps"): len(path) - 1,
            tr("calls of $f$"): len(f.calls),
        }

"""The handout's tables of iterations."""

import math
from collections.abc import Callable
from types import ModuleType
from unittest.mock import patch

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows

TIMES, READINGS = np.arange(0, 40, 5), np.array([90, 71, 58, 47, 62, 35, 30, 28])


def _f(x: np.ndarray) -> float:
    return float(x[0] ** 2 - x[0] * x[1] + x[1] ** 2)


def _vertex(phi: Callable[[float], float]) -> float:
    bend = phi(-1) - 2 * phi(0) + phi(1)
    return (phi(-1) - phi(1)) / (2 * bend) if bend > 0 else 0


def _steps(name: str, path: list[np.ndarray], first: int) -> Rows:
    for k, (x, new) in enumerate(zip(path, path[1:]), first):
        ends = {tr("from"): x.round(10), tr("to"): new.round(10)}
        yield {
            name: k,
            **ends,
            "$f$": round(_f(new), 10),
            tr("distance moved"): round(math.dist(x, new), 10),
        }


def coordinate_descent(reference: ModuleType) -> Rows:
    return _steps(tr("sweep"), reference.coordinate_descent(_f, [4, 4], 0.1, _vertex).path, 1)


def powell(reference: ModuleType) -> Rows:
    return _steps(tr("round"), reference.powell(_f, [4, 4], 0.1, _vertex).path, 0)


def explore(reference: ModuleType) -> Rows:
    f = Recorded(_f)
    reference.explore(f, [4, 1], 1)
    for k, trial in enumerate(f.calls[1:], 1):
        lowest = min(map(_f, f.calls[:k]))
        verdict = tr("moves") if _f(trial) < lowest else tr("stays")
        yield {tr("trial"): trial, "$f$": _f(trial), tr("best so far"): lowest, "$y$": verdict}


def hooke_jeeves(reference: ModuleType) -> Rows:
    with patch.object(reference, "explore", wraps=reference.explore) as watched:
        reference.hooke_jeeves(_f, [7, 4], 1, 0.6)
    base = np.array([7.0, 4.0])
    for (_, start, step), _ in watched.call_args_list:
        y = reference.explore(_f, start, step)
        yield {
            tr("base $x$"): base,
            "$f(x)$": _f(base),
            "$h$": step,
            tr("explored from"): start,
            "$y$": y,
            "$f(y)$": _f(y),
        }
        base = min(base, y, key=_f)


def nelder_mead(reference: ModuleType) -> Rows:
    simplices = reference.nelder_mead(_f, [[4, 4], [5, 4], [4, 5.5]], 0.01).simplices
    for old, new in zip(simplices[:6], simplices[1:]):
        *others, worst = sorted(old, key=_f)
        centre = np.mean(others, axis=0)
        away = centre - worst
        yield {
            tr("values"): np.sort([_f(x) for x in old]).round(2),
            "$w$": worst,
            "$f(R)$": round(_f(centre + away), 2),
            "$t$": (new[-1] - centre) @ away / (away @ away),
            "$P(t)$": new[-1],
        }


def fit(reference: ModuleType) -> Rows:
    starts = {"hooke_jeeves": ([50, 10], 4), "nelder_mead": ([[50, 10], [60, 10], [50, 14]],)}
    for name, start in starts.items():
        f = Recorded(lambda x: abs(20 + x[0] * np.exp(-TIMES / x[1]) - READINGS).sum())
        x, _ = getattr(reference, name)(f, *start, 0.01)
        yield {
            tr("method"): f"`{name}`",
            "$x$": x.round(2),
            "$f(x)$": round(f.function(x), 2),
            tr("calls of $f$"): len(f.calls),
        }

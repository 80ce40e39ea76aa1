"""The handout's tables of iterations."""

import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows


def _f(x: float) -> float:
    return x * math.atan(x) - math.log1p(x**2) / 2


def _d2f(x: float) -> float:
    return 1 / (1 + x**2)


def _cuts(method: Callable[..., Any], count: int) -> Rows:
    df = Recorded(lambda x: 4 * x**3 + 24 * x**2 - 12 * x - 72)
    brackets = method(df, 1.5, 2, 1e-6).brackets
    for k, ((a, b), x) in enumerate(zip(brackets[:count], df.calls[2:]), 1):
        yield {tr("cut"): k, "$[a, b]$": [a, b], "$x$": x, "$Q'(x)$": df.function(x)}


def midpoint(reference: ModuleType) -> Rows:
    return _cuts(reference.midpoint, 5)


def chord(reference: ModuleType) -> Rows:
    return _cuts(reference.chord, 4)


def newton(reference: ModuleType) -> Rows:
    for k, x in enumerate(reference.newton(math.atan, _d2f, 1, 1e-7).path):
        yield {"$k$": k, "$x_k$": x, "$f'(x_k)$": math.atan(x), "$f''(x_k)$": _d2f(x)}


def newton_raphson(reference: ModuleType) -> Rows:
    df = Recorded(math.atan)
    path = reference.newton_raphson(df, _d2f, 1, 1e-7).path
    for k, (x, z, new) in enumerate(zip(path, df.calls[1::2], path[1:])):
        yield {"$k$": k, "$x_k$": x, "$z$": z, "$t$": (new - x) / (z - x), "$x_{k+1}$": new}


def marquardt(reference: ModuleType) -> Rows:
    f = Recorded(_f)
    path = reference.marquardt(f, math.atan, _d2f, 10, 1e-7).path
    x = path[0]
    for k, y in enumerate(f.calls[1:7], 1):
        mu = math.atan(x) / (x - y) - _d2f(x)
        kept = y in path
        result = tr("accepted") if kept else tr("rejected")
        yield {tr("trial"): k, "$x$": x, r"$\mu$": mu, "$y$": y, tr("result"): result}
        if kept:
            x = y

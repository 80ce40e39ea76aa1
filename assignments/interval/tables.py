"""The handout's tables of iterations."""

import math
from types import ModuleType

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows


def _quartic(x: float) -> float:
    return x**4 + 8 * x**3 - 6 * x**2 - 72 * x


def _cuts(f: Recorded, brackets: list[tuple[float, float]], calls_per_cut: int) -> Rows:
    for k, (a, b) in enumerate(brackets[:-1]):
        inside = [x for x in f.calls[: 2 + k * calls_per_cut] if a < x < b]
        left, right = sorted(inside[-2:])
        yield {
            tr("cut"): k + 1,
            "$[a, b]$": [a, b],
            "$x_1$": left,
            "$x_2$": right,
            "$f(x_1)$": f.function(left),
            "$f(x_2)$": f.function(right),
        }


def grid_search(reference: ModuleType) -> Rows:
    f = Recorded(_quartic)
    reference.grid_search(f, 1.5, 2, 0.05)
    for j, z in enumerate(f.calls[:7]):
        yield {"$j$": j, "$z_j$": z, "$Q(z_j)$": _quartic(z)}


def find_bracket(reference: ModuleType) -> Rows:
    f = Recorded(lambda x: (x - 10) ** 2)
    reference.find_bracket(f, 0, 1)
    for k, x in enumerate(f.calls, 1):
        yield {tr("call"): k, "$x$": x, "$f(x)$": f.function(x)}


def dichotomy(reference: ModuleType) -> Rows:
    f = Recorded(_quartic)
    return _cuts(f, reference.dichotomy(f, 1.5, 2, 0.05, 0.02).brackets, calls_per_cut=2)


def golden_section(reference: ModuleType) -> Rows:
    f = Recorded(lambda x: 2 * x**2 - 12 * x)
    return _cuts(f, reference.golden_section(f, 0, 8, 0.5).brackets, calls_per_cut=1)


def fibonacci(reference: ModuleType) -> Rows:
    f = Recorded(lambda x: (x - 0.3) ** 2)
    return _cuts(f, reference.fibonacci(f, 0, 1, 0.1).brackets, calls_per_cut=1)


def parabolic(reference: ModuleType) -> Rows:
    f = Recorded(lambda x: math.exp(x) - x)
    brackets = reference.parabolic(f, -1, 0.5, 1, 1e-6).brackets
    for k, (a, b) in enumerate(brackets[:4]):
        m, u = min(f.calls[: k + 3], key=f.function), f.calls[k + 3]
        yield {tr("cut"): k + 1, "$a$": a, "$m$": m, "$b$": b, "$u$": u, "$f(u)$": f.function(u)}


def brent(reference: ModuleType) -> Rows:
    f = Recorded(lambda x: (x - 2) ** 2)
    brackets = reference.brent(f, 0, 5, 1e-6).brackets
    for k, (x, (a, b)) in enumerate(zip(f.calls, brackets), 1):
        yield {
            tr("call"): k,
            tr("point"): f"{x:.7g}",
            tr("bracket after the call"): f"[{a:.7g}, {b:.7g}]",
        }

"""The handout's tables of iterations."""

import math
from types import ModuleType

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Recorded, Rows


def broken_lines(reference: ModuleType) -> Rows:
    lipschitz, eps = 0.11, 0.01
    vertices = reference.broken_lines(lambda x: math.sin(x) / x, 10, 15, lipschitz, eps).vertices
    for k, (x, p) in enumerate(vertices, 1):
        gap = math.sin(x) / x - p
        shift = gap / (2 * lipschitz)
        yield {
            "$k$": k,
            "$x_k$": round(x, 3),
            "$p_k$": round(p, 4),
            "$f(x_k) - p_k$": round(gap, 4),
            r"$x_k \pm \Delta$": f"{x - shift:.3f}, {x + shift:.3f}" if gap > eps else tr("stop"),
            "$h$": round(p + gap / 2, 4) if gap > eps else "",
        }


def find_extrema(reference: ModuleType) -> Rows:
    df = Recorded(lambda x: 2 / math.cbrt(x) - 2 * x if x else math.nan)
    reference.find_extrema(df, -2, 2.2, 0.45, 0.02)
    past_the_change = next(x for x in df.calls if df.function(x) < 0)
    nodes = df.calls.index(past_the_change) + 1
    for k, x in enumerate(df.calls, 1):
        if x > past_the_change:
            break
        kind = tr("node") if k <= nodes else tr("midpoint")
        yield {tr("call"): k, tr("kind of point"): kind, "$x$": x, "$f'(x)$": df.function(x)}

"""Quadratics around a chosen minimizer, for a method that takes f, grad, x0, eps and a search."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optlabs.authoring.problems.matrices import tidy, with_spectrum
from optlabs.authoring.problems.numbers import rounded
from optlabs.core.model.problems import Formula, Problem


def exact_search(least: float, share: float = 1) -> Formula:
    """That share of the way to the vertex of a parabola fitted to phi: for a quadratic f only."""
    factor = "" if share == 1 else f"{share:g} * "
    source = (
        "def search(phi):\n"
        "    near, mid, far = phi(0.0), phi(t), phi(2 * t)\n"
        "    bend = near - 2 * mid + far\n"
        f"    return {factor}t * (0.5 + (near - mid) / bend) if bend > 0 else 0.0"
    )
    return Formula(source, "function", t=rounded(1 / least, 1))


def bowl(
    spectrum: ArrayLike,
    c: ArrayLike,
    offset: ArrayLike,
    eps: float,
    level: float = 0,
    *,
    quartic: bool = False,
    search: str | float = "exact",
    **options: Any,
) -> Problem:
    """The quadratic q with this spectrum, least at c, plus `level`; started at c + offset.

    With `quartic` it is q + q**2, which has the same level lines. `search` is "exact", "own" for
    none, or a constant step, which is then the fact `constant`. The other facts are `A`, its
    extreme eigenvalues `m` and `M`, `minimizer` and `level`.
    """
    a = with_spectrum(spectrum)
    n, least = len(a), float(np.min(spectrum))
    c, offset = tidy(c)[:n], tidy(offset)[:n]
    q = "(x - c) @ A @ (x - c) / 2"
    f, grad = q + (f" {'+' if level > 0 else '-'} {abs(level):g}" if level else ""), "A @ (x - c)"
    if quartic:
        f, grad = f"(q := {q}) + q**2", "(1 + (x - c) @ A @ (x - c)) * A @ (x - c)"
    args = {
        "f": Formula(f"lambda x: {f}", n, A=a, c=c),
        "grad": Formula(f"lambda x: {grad}", n, A=a, c=c),
        "x0": tidy(c + offset),
        "eps": eps,
    }
    facts = {"A": a, "minimizer": c, "m": least, "M": float(np.max(spectrum)), "level": level}
    if search == "own":
        return Problem(args, options, facts)
    if search == "exact":
        given = exact_search(least)
    else:
        given, facts["constant"] = Formula(f"lambda phi: {search}", "function"), search
    # Ten calls a step for 300 steps. A run that never ends is slow to grade, so it is cut short.
    return Problem(args, {"search": given, **options}, facts, max_calls=3000)


def offset_for(spectrum: ArrayLike, gradient: ArrayLike) -> np.ndarray:
    """Where, from the minimizer, the gradient of the quadratic is this one."""
    return tidy(np.linalg.solve(with_spectrum(spectrum), tidy(gradient)), 6)


def gaps(problem: Problem, points: np.ndarray) -> np.ndarray:
    """The quadratic of a bowl at each point. Where f is that quadratic, this is f - f*."""
    errors = points - problem.minimizer
    return (errors @ problem.A * errors).sum(axis=-1) / 2


def exact_shares(problem: Problem, path: np.ndarray) -> np.ndarray:
    """For each step of a path in a bowl, the multiple of it that is least in f on its line."""
    steps = np.diff(path, axis=0)
    images = steps @ problem.A
    return (images * (problem.minimizer - path[:-1])).sum(axis=1) / (images * steps).sum(axis=1)

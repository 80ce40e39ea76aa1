"""The experiments of the lab report: a fit with corners, a turned valley, and the dimension."""

import math

import numpy as np

from optlabs.authoring import Formula, Problem, Run, values
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

METHODS = ("coordinate_descent", "powell", "hooke_jeeves", "nelder_mead")
# Golden section, which needs no smoothness, in a bracket that grows until it holds the minimizer.
GOLDEN = Formula(
    """
def search(phi):
    here, reach = phi(0.0), 1.0
    while min(phi(-reach), phi(reach)) < here:
        reach *= 4
    a, b, t, lowest = -reach, reach, 0.0, here
    for _ in range(24):
        u = t + 0.382 * max(a - t, b - t, key=abs)
        if (value := phi(u)) < lowest:
            t, u, lowest = u, t, value
        a, b = (u, b) if u < t else (a, u)
    return t
""",
    "function",
)
VERTEX = Formula(
    """
def search(phi):
    left, mid, right = phi(-1.0), phi(0.0), phi(1.0)
    bend = left - 2 * mid + right
    return (left - right) / (2 * bend) if bend > 0 else 0.0
""",
    "function",
)


def _run(
    section: Section, method: str, f: Formula, x0: np.ndarray, eps: float, search: Formula
) -> Run:
    """With a first step, or first edges, of 1."""
    rest = {
        "hooke_jeeves": {"x0": x0, "step": 1.0, "eps": eps},
        "nelder_mead": {"simplex": x0 + np.eye(len(x0) + 1, len(x0)), "eps": eps},
    }.get(method, {"x0": x0, "eps": eps, "search": search})
    return section.run(method, Problem({"f": f, **rest}))


def fit(section: Section) -> None:
    """A fit with wrong readings"""
    pace, t = section.vary("pace", 16, 12, 20, 1), np.arange(0.0, 60, 4)
    y = (21 + 68 * np.exp(-t / pace) + 0.5 * np.sin(t * t)).round(1)
    y[[3, 9]] += 20
    f = Formula("lambda x: abs(x[0] + x[1] * np.exp(-t / abs(x[2])) - y).sum()", 3, t=t, y=y)
    section.text(
        f"{len(t)} synthetic readings of 21 + 68 exp(−t/{pace:g}), with noise, and two of them 20 "
        "too high. The sum of absolute errors of x₁ + x₂ exp(−t/|x₃|) is minimized from "
        "(30, 50, 9.7) to ε = 0.01. A search takes about 30 values."
    )
    axes, rows = section.figure("The readings, and the curve that each method found."), []
    axes.plot(t, y, "o", color=GREY)
    for colour, method in enumerate(METHODS):
        with section.attempt():
            run = _run(section, method, f, np.array([30, 50, 9.7]), 0.01, GOLDEN)
            x = run.x
            rows.append((method, *x.round(2), round(f(x), 2), len(run.calls("f"))))
            axes.plot(t, x[0] + x[1] * np.exp(-t / abs(x[2])), color=f"C{colour}", label=method)
    axes.set(xlabel="minutes", ylabel="degrees")
    section.table("The fits.", ("method", "x₁", "x₂", "x₃", "f(x)", "calls of f"), rows)
    section.ask(
        "Every method met its stop. Which found the lowest f, and what held the others up? How "
        "could you tell a false stop if you had run only one method?"
    )


def valley(section: Section) -> None:
    """A valley at an angle"""
    ratio = section.vary("ratio", 30, 20, 40, 0)
    section.text(
        f"The quadratic (u² + {ratio:g} v²)/2, where the axes u and v are turned by an angle, from "
        "u = 5, v = 1 to ε = 0.001. A search takes three values."
    )
    rows = []
    for angle in (0, 5, 15, 45):
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        turn = np.array([[cos, sin], [-sin, cos]])
        f = Formula(f"lambda x: (Q @ x) ** 2 @ [0.5, {ratio / 2}]", 2, Q=turn)
        calls: dict[str, int] = {}
        for method in METHODS:
            with section.attempt():
                run = _run(section, method, f, turn.T @ [5, 1], 0.001, VERTEX)
                _ = run.x
                calls[method] = len(run.calls("f"))
        if calls:
            rows.append((angle, *(calls.get(method, "") for method in METHODS)))
    section.table("Calls of f.", ("degrees", *METHODS), rows)
    section.ask("The shape of the valley is the same in every row. Who minds the angle, and why?")


def dimension(section: Section) -> None:
    """More variables"""
    n, ratio = 8, section.vary("spread", 10, 6, 14, 0)
    section.text(
        f"The quadratic |x|² + {ratio:g} Σ (xᵢ₊₁ − xᵢ)² in {n} variables, a chain of springs, from "
        "xᵢ = 3 + sin i to ε = 0.001. A search takes three values."
    )
    f = Formula(f"lambda x: x @ x + {ratio} * (d := x[1:] - x[:-1]) @ d", n)
    axes, rows = section.figure("The lowest value so far, over the first 1000 calls."), []
    for colour, method in enumerate(METHODS):
        with section.attempt():
            run = _run(section, method, f, 3 + np.sin(np.arange(1, n + 1)), 0.001, VERTEX)
            rows.append((method, len(run.trace) - 1, len(run.calls("f")), f(run.x)))
            lowest = np.fmin.accumulate(values(f, run.calls("f")[:1000]))
            axes.semilogy(lowest.clip(1e-8), color=f"C{colour}", label=method)
    axes.set(xlabel="calls of f", ylabel="f")
    section.table("The cost.", ("method", "steps", "calls of f", "f(x)"), rows)
    section.ask(
        "Why are steps no measure of the cost? Would the order change if a search took 30 values, "
        "as it does when f is no quadratic?"
    )


EXPERIMENTS = [fit, valley, dimension]

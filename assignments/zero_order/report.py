"""The experiments of the lab report: a nonsmooth fit, a kink, a rotated valley, the dimension."""

import math

import numpy as np

from optlabs.authoring import Formula, Problem, Run, tr, values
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
    decay, t = section.vary("pace", 16, 12, 20, 1), np.arange(0.0, 60, 4)
    y = (21 + 68 * np.exp(-t / decay) + 0.5 * np.sin(t * t)).round(1)
    y[[3, 9]] += 20
    f = Formula("lambda x: abs(x[0] + x[1] * np.exp(-t / abs(x[2])) - y).sum()", 3, t=t, y=y)
    section.text(
        tr(
            "The data are 15 noisy synthetic readings of 21 + 68 exp(−τ/{decay:g}) at the times τ. "
            "Two of them are 20 degrees too high. Each method minimizes the sum of the absolute "
            "errors of the model x₁ + x₂ exp(−τ/|x₃|), from (5, 70, 45) to ε = 0.01. A line "
            "search takes about 30 calls of f.",
            decay=decay,
        )
    )
    axes, rows = section.figure(tr("The readings, and the curve that each method found.")), []
    axes.plot(t, y, "o", color=GREY)
    for colour, method in enumerate(METHODS):
        with section.attempt():
            run = _run(section, method, f, np.array([5.0, 70, 45]), 0.01, GOLDEN)
            x = run.x
            rows.append((method, *x.round(2), round(f(x), 2), len(run.calls("f"))))
            axes.plot(t, x[0] + x[1] * np.exp(-t / abs(x[2])), color=f"C{colour}", label=method)
    axes.set(xlabel=tr("time τ, minutes"), ylabel=tr("temperature, °C"))
    section.table(tr("The fits."), (tr("method"), "x₁", "x₂", "x₃", "f(x)", tr("calls of f")), rows)
    section.ask(
        tr(
            "Every method met its stopping test. Which stopped far above the lowest f, and "
            "why? How could you detect a false stop if you had run only one method?"
        )
    )


def kink(section: Section) -> None:
    """A start on a kink"""
    start = section.vary("kink", 1, 0.8, 2, 1)
    f = Formula("lambda x: abs(x[0] - x[1]) + 0.1 * (x[0] + x[1]) ** 2", 2)
    section.text(
        tr(
            "Each method minimizes f = |x₁ − x₂| + 0.1 (x₁ + x₂)² from ({start:g}, {start:g}) to "
            "ε = 0.001. The minimum is 0, at (0, 0).",
            start=start,
        )
    )
    rows = []
    for method in METHODS:
        with section.attempt():
            x = _run(section, method, f, np.array([start, start], float), 0.001, GOLDEN).x
            rows.append((method, *x.round(3), round(f(x), 3)))
    section.table(tr("Where each method stops."), (tr("method"), "x₁", "x₂", "f(x)"), rows)
    section.ask(tr("Which methods never leave the start? Which directions do they try there?"))


def valley(section: Section) -> None:
    """A valley at an angle"""
    ratio = section.vary("ratio", 30, 20, 40, 0)
    section.text(
        tr(
            "Each method minimizes the quadratic (u² + {ratio:g} v²)/2, where the axes u and v are "
            "the coordinate axes rotated by an angle. It runs from u = 5, v = 1 to ε = 0.001. A "
            "line search takes three calls of f.",
            ratio=ratio,
        )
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
    section.table(tr("The number of calls of f."), (tr("angle, degrees"), *METHODS), rows)
    section.ask(
        tr(
            "The shape of the valley is the same in every row. Which method's cost depends most "
            "on the angle, and why?"
        )
    )


def dimension(section: Section) -> None:
    """More variables"""
    n, ratio = 8, section.vary("spread", 10, 6, 14, 0)
    section.text(
        tr(
            "Each method minimizes ‖x‖² + {ratio:g} Σ (xᵢ₊₁ − xᵢ)², the energy of a chain of "
            "springs in 8 variables, from xᵢ = 3 + sin i to ε = 0.001. A line search takes three "
            "calls of f.",
            ratio=ratio,
        )
    )
    f = Formula(f"lambda x: x @ x + {ratio} * (d := x[1:] - x[:-1]) @ d", n)
    caption = tr("The lowest f so far, up to 1000 calls. Values below 10⁻⁸ are drawn at 10⁻⁸.")
    axes, rows = section.figure(caption), []
    for colour, method in enumerate(METHODS):
        with section.attempt():
            run = _run(section, method, f, 3 + np.sin(np.arange(1, n + 1)), 0.001, VERTEX)
            searches = len(run.calls("search")) if "search" in run.problem.args else 0
            rows.append((method, len(run.trace) - 1, searches, len(run.calls("f")), f(run.x)))
            lowest = np.fmin.accumulate(values(f, run.calls("f")[:1000]))
            axes.semilogy(lowest.clip(1e-8), color=f"C{colour}", label=method)
    axes.set(xlabel=tr("calls of f"), ylabel="f")
    columns = (tr("method"), tr("steps"), tr("line searches"), tr("calls of f"), "f(x)")
    section.table(tr("The cost of each method."), columns, rows)
    section.ask(
        tr(
            "Why is the number of steps a poor measure of the cost? Would the ranking change if a "
            "line search took 30 calls, as it does when f is not quadratic?"
        )
    )


EXPERIMENTS = [fit, kink, valley, dimension]

"""The experiments of the lab report, on the barrier problem of a small linear program."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Formula, Problem
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED
from optlabs.reports.sections import Section

A, B = np.array([[-1.0, 0], [0, -1], [1, 1]]), np.array([0.0, 0, 4])
EPS = 1e-10
ROWS_SHOWN = 60


def _prices(section: Section) -> np.ndarray:
    """The objective is minus these times (x, y). The second is the larger, so (0, 4) solves it."""
    return np.array(
        [section.vary("price of x", 1, 0.5, 1.3), section.vary("price of y", 2, 1.7, 2.6)], float
    )


def _start(section: Section) -> np.ndarray:
    return np.array([section.vary("x0", 3, 2, 3.4), section.vary("y0", 0.2, 0.1, 0.5)], float)


def _problem(section: Section, t: float, x0: np.ndarray) -> Problem:
    constants = {"A": A, "b": B, "c": -t * _prices(section)}
    grad = Formula("lambda x: c + A.T @ (1 / (b - A @ x))", 2, **constants)
    hess = Formula("lambda x: A.T @ np.diag((b - A @ x) ** -2) @ A", 2, **constants)
    return Problem({"grad": grad, "hess": hess, "x0": x0, "eps": EPS})


def _gaps(section: Section, t: float, points: np.ndarray) -> np.ndarray:
    """f - f*. At the minimizer the slacks are 1/(z + offset), for the z that makes their sum 4."""
    first, second = t * _prices(section)
    offsets, low, high = np.array([second - first, 0, second]), 0.25, 0.75
    for _ in range(60):
        z = (low + high) / 2
        low, high = (z, high) if (1 / (z + offsets)).sum() > 4 else (low, z)
    change = (B - points @ A.T) * (z + offsets) - 1
    return (change - np.log1p(change)).sum(axis=-1)


def _path(section: Section, problem: Problem) -> np.ndarray:
    path = np.array(section.run("damped_newton", problem).answer[1])
    if not (path @ A.T < B).all():
        raise ValueError("the path leaves the domain")
    return path


def _decrements(section: Section, problem: Problem, path: np.ndarray) -> np.ndarray:
    points = (Problem({"g": problem.grad(x), "h": problem.hess(x)}) for x in path)
    return np.array([section.run("newton_decrement", point).answer for point in points])


def phases(section: Section) -> None:
    """The two phases"""
    (first, second), x0 = _prices(section), _start(section)
    section.text(
        f"Maximize {first:g}·x + {second:g}·y with x ≥ 0, y ≥ 0 and x + y ≤ 4. "
        "The barrier problem is "
        f"f = −t({first:g}·x + {second:g}·y) − ln x − ln y − ln(4 − x − y). Here t = 2, "
        f"the start is ({x0[0]:g}, {x0[1]:g}), and ε = 10⁻¹⁰."
    )
    with section.attempt():
        problem = _problem(section, 2, x0)
        path = _path(section, problem)[:ROWS_SHOWN]
        l, gaps, steps = (
            _decrements(section, problem, path),
            _gaps(section, 2, path),
            np.arange(len(path)),
        )
        near, due = l[:-1] <= 0.5, l**2 / (2 * (1 + l))
        above = section.figure("The decrement. The second phase, l ≤ 1/2, is shaded.")
        above.semilogy(steps, l, "o-", color=BLUE, label="decrement l")
        above.semilogy(
            steps[1:][near],
            2 * l[:-1][near] ** 2,
            "_",
            color=RED,
            markersize=14,
            label="2 × (last l)²",
        )
        below = section.figure("The gap f − f* against its bounds.")
        below.semilogy(steps, gaps, "o-", color=BLUE, label="gap")
        limits = np.where(near, 2 / 3 * gaps[:-1], gaps[:-1] - due[:-1])
        below.semilogy(
            steps[1:], limits, "_", color=RED, markersize=14, label="promised by the last step"
        )
        for axes, name in ((above, "decrement"), (below, "f − f*")):
            if near.any():
                axes.axvspan(near.argmax(), steps[-1], color=GREEN, alpha=0.1, linewidth=0)
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            axes.set(xlabel="step", ylabel=name)
        bounds: list[float | None] = [None] * len(l)
        with section.attempt():
            bounds = [
                section.run("gap_bound", Problem({"l": value})).answer for value in l.tolist()
            ]
            below.semilogy(
                steps,
                bounds,
                "s",
                color=ORANGE,
                markersize=8,
                fillstyle="none",
                label="gap_bound(l)",
            )
        falls = [*(-np.diff(gaps)), None]
        columns = ("step", "l", "gap", "gap_bound", "fall of f", "at least")
        section.table(
            "Step by step.", columns, zip(steps, l, gaps, bounds, falls, [*due[:-1], None])
        )
    section.ask(
        "Where does the second phase begin? Which bounds are nearly attained, and which not?"
    )


def cost(section: Section) -> None:
    """Steps against the iteration bound"""
    section.text("The same problem and start, with a growing weight t on the objective.")
    rows, x0 = [], _start(section)
    for t in (0.1, 1, 10, 100):
        with section.attempt():
            steps, gap = len(_path(section, _problem(section, t, x0))) - 1, _gaps(section, t, x0)
            bound = None
            with section.attempt():
                bound = section.run(
                    "iteration_bound", Problem({"gap": float(gap), "eps": EPS})
                ).answer
            rows.append((t, gap, steps, bound))
    section.table("Steps taken and allowed.", ("t", "first gap", "steps", "iteration_bound"), rows)
    section.ask("How do the steps grow with the first gap? Why is the bound so far above them?")


def central_path(section: Section) -> None:
    """Solving the constrained problem"""
    section.text("t grows tenfold from run to run, and each run starts where the last one ended.")
    x, prices, rows = _start(section), _prices(section), []
    axes = section.figure("The iterates inside the feasible set. Rings mark the ends of the runs.")
    with section.attempt():
        for t in (0.1, 1, 10, 100, 1000):
            path = _path(section, _problem(section, t, x))
            x = path[-1]
            rows.append((t, len(path) - 1, *x, 4 * prices[1] - prices @ x, 3 / t))
            (line,) = axes.plot(*path.T, ".-", label=f"t = {t:g}")
            axes.plot(*x, "o", color=line.get_color(), markersize=9, fillstyle="none")
    if rows:
        axes.plot([0, 4, 0, 0], [0, 0, 4, 0], color=GREY, zorder=0)
    axes.set(xlabel="x", ylabel="y", aspect="equal", xlim=(-0.3, 5))
    section.table("The central path.", ("t", "steps", "x", "y", "short of the best", "m/t"), rows)
    section.ask(
        "Which constraints are active at the solution? How does the shortfall compare with m/t, "
        "and how large must t be for six correct decimals?"
    )


EXPERIMENTS = [phases, cost, central_path]

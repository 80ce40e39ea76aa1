"""The experiments of the lab report, mostly on 2u² + v² + cos(6u + 5v) − u + 2v."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Formula, Problem, Run, rounded, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, whole_ticks
from optlabs.reports.sections import Section

# In two variables Newton and BFGS often coincide, so one's marker fits inside the other's.
STYLES: dict[str, dict[str, Any]] = {
    "steepest_descent": {"color": BLUE, "marker": "."},
    "newton": {"color": ORANGE, "marker": "s", "markersize": 8, "fillstyle": "none", "ls": "--"},
    "bfgs": {"color": GREEN, "marker": "^", "ls": ":"},
}
METHODS = tuple(STYLES)
ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
TOLERANCES = (1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-6)
EPS = 1e-3
MAX_CALLS = 100_000
MAX_STEPS = 200


@dataclass(frozen=True)
class Objective:
    """A function with its derivatives, and a starting point."""

    f: Formula
    grad: Formula
    hess: Formula
    x0: np.ndarray
    name: str

    @classmethod
    def of(cls, sources: tuple[str, str, str], x0: np.ndarray, name: str) -> "Objective":
        f, grad, hess = (Formula(f"lambda x: {source}", len(x0)) for source in sources)
        return cls(f, grad, hess, x0, name)

    def run(self, section: Section, method: str, eps: float, x0: Any = None) -> Run:
        given = (
            {"grad": self.grad, "hess": self.hess}
            if method == "newton"
            else {"f": self.f, "grad": self.grad}
        )
        args = {**given, "x0": self.x0 if x0 is None else np.array(x0, float), "eps": eps}
        return section.run(method, Problem(args, max_calls=MAX_CALLS))

    def grid(self, low: Any, high: Any, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        u, v = np.meshgrid(*np.linspace(low, high, size).T)
        return u, v, self.f(np.array([u, v]))


def _rippled(section: Section) -> Objective:
    """The handout's F. A variant changes its linear terms and the start."""
    p, r = section.vary("p", 1, 0.7, 1.3), section.vary("r", 2, 1.7, 2.3)
    x0 = np.array([section.vary("x0", 0, -0.15, 0.15), section.vary("y0", -0.5, -0.6, -0.45)])
    t = "6 * x[0] + 5 * x[1]"
    sources = (
        f"2 * x[0] ** 2 + x[1] ** 2 + np.cos({t}) - {p} * x[0] + {r} * x[1]",
        f"np.array([4 * x[0] - {p}, 2 * x[1] + {r}]) - np.sin({t}) * np.array([6, 5])",
        f"np.diag([4, 2]) - np.cos({t}) * np.array([[36, 30], [30, 25]])",
    )
    return Objective.of(sources, x0, f"2u² + v² + cos(6u + 5v) − {'' if p == 1 else p}u + {r}v")


def _convex(section: Section) -> Objective:
    """A strongly convex function. With only two variables, BFGS is often as fast as Newton."""
    weight = section.vary("weight", 2, 1.5, 2.5)
    w = f"np.arange(1, 11) * {weight}"
    # A polynomial does not overflow in a line search that starts from a wide bracket.
    sources = (
        f"x @ x / 2 + {w} @ (x**2 / 2 + x**3 / 6 + x**4 / 24)",
        f"x + {w} * (x + x**2 / 2 + x**3 / 6)",
        f"np.diag(1 + {w} * (1 + x + x**2 / 2))",
    )
    name = f"‖x‖²/2 + {weight:g} Σ i (xᵢ²/2 + xᵢ³/6 + xᵢ⁴/24)"
    return Objective.of(sources, np.linspace(1.5, -0.5, 10), name)


def _quadratic(c: int, u0: float) -> Objective:
    sources = (f"x**2 @ [1, {c}]", f"x * [2, {2 * c}]", f"np.diag([2.0, {2 * c}])")
    return Objective.of(sources, np.array([u0, u0 / c]), f"u² + {c}v²")


def _point(x: Any) -> str:
    return f"({x[0]:g}, {x[1]:g})".replace("-", "−")


def _paths(section: Section, objective: Objective) -> Iterator[tuple[str, np.ndarray]]:
    """The name and path of each method that gives one."""
    for method in METHODS:
        path = None
        with section.attempt():
            path = np.array(objective.run(section, method, EPS).answer[1])
        if path is not None:
            yield method, path


def _level_lines(axes: Axes, objective: Objective, points: np.ndarray) -> None:
    centre = (points.max(axis=0) + points.min(axis=0)) / 2
    reach = max(0.62 * np.ptp(points, axis=0).max(), 0.1)
    u, v, heights = objective.grid(centre - reach, centre + reach, 150)
    levels = heights.min() + np.ptp(heights) * np.linspace(0.04, 1, 14) ** 2
    axes.contour(u, v, heights, levels, colors=GREY, linewidths=0.5, linestyles="-")
    axes.set(aspect="equal", xlabel="u", ylabel="v")


def landscape(section: Section) -> None:
    """The function and the three paths"""
    objective = _rippled(section)
    section.text(
        tr(
            "The function is F(u, v) = {name}. The runs start at {start}.",
            name=objective.name,
            start=_point(objective.x0),
        )
    )
    surface = section.figure(tr("The graph of F is a paraboloid with ripples."), 3.8, "3d")
    surface.plot_surface(
        *objective.grid((-1.3, -3), (1.8, 1), 70), cmap="viridis", rcount=70, ccount=70
    )
    surface.view_init(32, -42)
    surface.set(xlabel="u", ylabel="v", zlabel="F")
    surface.set_box_aspect(None, zoom=0.9)
    axes = section.figure(tr("The level lines, and the paths for ε = 0.001."), 4.8)
    paths, rows = list(_paths(section, objective)), []
    for method, path in paths:
        axes.plot(*path.T, linewidth=1.2, label=method, **STYLES[method])
        rows.append((method, len(path) - 1, *path[-1], objective.f(path[-1])))
    _level_lines(axes, objective, np.vstack([objective.x0, *(path for _, path in paths)]))
    if paths:
        axes.figure.legend(loc="outside upper center", ncols=3)
    section.table(tr("Where each method ends."), (tr("method"), tr("steps"), "u", "v", "F"), rows)
    section.ask(tr("How does each path lie against the level lines? Do all end at the same point?"))


def cost(section: Section) -> None:
    """Steps and accuracy against ε"""
    objective = _convex(section)
    section.text(
        tr(
            "This function has ten variables: f(x) = {name}, where i = 1, …, 10. It is strongly "
            "convex with m = 1, and its minimizer is 0, so the error is ‖x‖. The components of the "
            "starting point are equally spaced from 1.5 to −0.5.",
            name=objective.name,
        )
    )
    axes = section.figure(tr("The number of steps against ε."))
    for method in METHODS:
        with section.attempt():
            rows = []
            for eps in ACCURACIES:
                run = objective.run(section, method, eps)
                x, path = run.answer
                calls = len(run.calls("hess" if method == "newton" else "f"))
                rows.append((eps, len(path) - 1, calls, rounded(math.hypot(*x), 3)))
            counted = tr("calls of hess") if method == "newton" else tr("calls of f")
            section.table(method, ("ε", tr("steps"), counted, tr("error")), rows)
            axes.semilogx(ACCURACIES, [row[1] for row in rows], label=method, **STYLES[method])
    whole_ticks(axes.yaxis)
    axes.set(xlabel="ε", ylabel=tr("steps"), xscale="log", xlim=(0.2, 5e-6))
    section.ask(
        tr("How many steps does each further digit cost each method? Is the error below ε/m?")
    )


def angles(section: Section) -> None:
    """Angles between successive steps"""
    columns = {}
    for method, path in _paths(section, _convex(section)):
        steps = np.diff(path[:10], axis=0)
        units = steps / np.linalg.norm(steps, axis=1)[:, None]
        cosines = np.clip((units[:-1] * units[1:]).sum(axis=1), -1, 1)
        columns[method] = np.degrees(np.arccos(cosines)).round(2)
    section.table(
        tr("The angle in degrees by which each path turns, for the function of ten variables."),
        (tr("iterate"), *columns),
        [(k, *row) for k, row in enumerate(zip_longest(*columns.values()), 1)],
    )
    section.ask(tr("Which method turns through right angles, and why? Why do the others not?"))


def valley(section: Section) -> None:
    """A narrow valley"""
    u0 = section.vary("u0", 1, 0.5, 1.5)
    section.text(
        tr(
            "The function u² + cv² has the condition number c. Each run starts at "
            "({u0:g}, {u0:g}/c), which is a worst starting point for steepest descent, and uses "
            "ε = 0.01.",
            u0=u0,
        )
    )
    conditions, columns = (1, 10, 100), {}
    for method in METHODS:
        with section.attempt():
            runs = [_quadratic(c, u0).run(section, method, 0.01) for c in conditions]
            columns[method] = [len(run.answer[1]) - 1 for run in runs]
    if columns:
        section.table(
            tr("The number of steps."), ("c", *columns), zip(conditions, *columns.values())
        )
    section.ask(tr("How does the number of steps of each method depend on c? Explain why."))


def _descend_with(section: Section, objective: Objective, tol: float) -> tuple[Any, ...]:
    """Steepest descent to ε = 0.01, each step from the student's line_search at this tol."""
    x, steps, calls, uphill = objective.x0, 0, 0, 0
    while np.linalg.norm(g := objective.grad(x)) >= 0.01 and steps < MAX_STEPS:
        source = f"lambda alpha: ({objective.f.source})(start - alpha * g)"
        run = section.run(
            "line_search", Problem({"phi": Formula(source, start=x, g=g), "tol": tol})
        )
        new = x - run.answer * g
        uphill += int(objective.f(new) > objective.f(x))
        x, steps, calls = new, steps + 1, calls + len(run.calls("phi"))
    return tol, steps, uphill, round(calls / max(steps, 1), 1), bool(np.linalg.norm(g) < 0.01)


def tolerance(section: Section) -> None:
    """The tolerance of the line search"""
    section.text(
        tr(
            "The report runs steepest descent on F itself, and calls your line_search for each "
            "step size. A run ends when the norm of the gradient is below 0.01, or at step {n}.",
            n=MAX_STEPS,
        )
    )
    with section.attempt():
        section.table(
            tr("The effect of tol."),
            ("tol", tr("steps"), tr("uphill steps"), tr("calls per step"), tr("converged")),
            [_descend_with(section, _rippled(section), tol) for tol in TOLERANCES],
        )
    section.ask(
        tr(
            "For which tolerances do some steps go uphill? Compare them with 1/M, from the next "
            "section. What does a much smaller tolerance cost?"
        )
    )


def _steps_per_digit(section: Section, objective: Objective) -> None:
    with section.attempt():
        runs = [objective.run(section, "steepest_descent", eps) for eps in ACCURACIES]
        section.table(
            tr("The steps of steepest_descent from {start}.", start=_point(objective.x0)),
            ("ε", tr("steps")),
            [(eps, len(run.answer[1]) - 1) for eps, run in zip(ACCURACIES, runs)],
        )


def end_points(section: Section) -> None:
    """The second-order test, m, M and q"""
    objective, verdicts, rates = _rippled(section), [], []
    for start in (objective.x0, (0.4, 0.4), (0.7, -0.2)):
        for method in METHODS:
            label = tr("{method} from {start}", method=method, start=_point(start))
            with section.attempt():
                x = objective.run(section, method, EPS, start).answer[0]
                h, verdict, q = objective.hess(x), None, None
                least, greatest = np.linalg.eigvalsh(h)
                with section.attempt():
                    args = {"grad": objective.grad, "hess": objective.hess, "x": x, "eps": EPS}
                    verdict = section.run("is_local_minimum", Problem(args)).answer
                with section.attempt():
                    if least > 0:
                        q = round(section.run("descent_rate", Problem({"matrix": h})).answer, 4)
                verdicts.append((label, *x.round(3), round(objective.f(x), 4), verdict))
                rates.append((label, round(least, 3), round(greatest, 3), q))
    section.table(
        tr("The end point of each run on F, and the result of your is_local_minimum there."),
        (tr("run"), "u", "v", "F", tr("minimum?")),
        verdicts,
    )
    section.table(
        tr("The eigenvalues of the Hessian there, and your descent_rate if both are positive."),
        (tr("run"), "m", "M", "q"),
        rates,
    )
    _steps_per_digit(section, objective)
    section.ask(
        tr(
            "Which end points are minima, and which of them is global? At worst a digit of "
            "accuracy costs steepest descent ln 0.1 / ln q steps: how does that compare with your "
            "table?"
        )
    )


EXPERIMENTS = [landscape, tolerance, end_points, cost, angles, valley]

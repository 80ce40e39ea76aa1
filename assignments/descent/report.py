"""The experiments of the lab report, on 2x² + y² + cos(6x + 5y) − x + 2y."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Formula, Problem, Run, rounded
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE
from optlabs.reports.sections import Section

# Newton and BFGS often coincide, so the marker of one fits inside that of the other.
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
class Setting:
    """The function, with its derivatives, and the start. A variant changes the linear terms."""

    f: Formula
    grad: Formula
    hess: Formula
    x0: np.ndarray
    name: str

    @classmethod
    def of(cls, section: Section) -> "Setting":
        p, r = section.vary("p", 1, 0.7, 1.3), section.vary("r", 2, 1.7, 2.3)
        x0 = np.array([section.vary("x0", 0, -0.15, 0.15), section.vary("y0", -0.5, -0.6, -0.45)])
        t = "6 * x[0] + 5 * x[1]"
        sources = (
            f"2 * x[0] ** 2 + x[1] ** 2 + np.cos({t}) - {p} * x[0] + {r} * x[1]",
            f"np.array([4 * x[0] - {p}, 2 * x[1] + {r}]) - np.sin({t}) * np.array([6, 5])",
            f"np.diag([4, 2]) - np.cos({t}) * np.array([[36, 30], [30, 25]])",
        )
        f, grad, hess = (Formula(f"lambda x: {source}", 2) for source in sources)
        name = f"2x² + y² + cos(6x + 5y) − {'' if p == 1 else p}x + {r}y"
        return cls(f, grad, hess, x0, name)

    def run(self, section: Section, method: str, eps: float, x0: Any = None) -> Run:
        given = (
            {"grad": self.grad, "hess": self.hess}
            if method == "newton"
            else {"f": self.f, "grad": self.grad}
        )
        args = {**given, "x0": self.x0 if x0 is None else np.array(x0, float), "eps": eps}
        return section.run(method, Problem(args, max_calls=MAX_CALLS))

    def distance_left(self, x: np.ndarray) -> float:
        """To first order, how far x is from the stationary point beside it."""
        return float(np.linalg.norm(np.linalg.solve(self.hess(x), self.grad(x))))

    def grid(self, low: Any, high: Any, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x, y = np.meshgrid(*np.linspace(low, high, size).T)
        return x, y, self.f(np.array([x, y]))


def _paths(section: Section, setting: Setting) -> Iterator[tuple[str, np.ndarray]]:
    """The name and path of each method that gives one."""
    for method in METHODS:
        path = None
        with section.attempt():
            path = np.array(setting.run(section, method, EPS).answer[1])
        if path is not None:
            yield method, path


def _level_lines(axes: Axes, setting: Setting, points: np.ndarray) -> None:
    centre = (points.max(axis=0) + points.min(axis=0)) / 2
    reach = max(0.62 * np.ptp(points, axis=0).max(), 0.1)
    x, y, heights = setting.grid(centre - reach, centre + reach, 150)
    levels = heights.min() + np.ptp(heights) * np.linspace(0.04, 1, 14) ** 2
    axes.contour(x, y, heights, levels, colors=GREY, linewidths=0.5, linestyles="-")
    axes.set(aspect="equal", xlabel="x", ylabel="y")


def landscape(section: Section) -> None:
    """The function and the three paths"""
    setting = Setting.of(section)
    start = f"({setting.x0[0]:g}, {setting.x0[1]:g})".replace("-", "−")
    section.text(f"f(x, y) = {setting.name}. Unless a table says otherwise, runs start at {start}.")
    surface = section.figure("The surface: a paraboloid with ripples.", 3.8, "3d")
    surface.plot_surface(
        *setting.grid((-1.3, -3), (1.8, 1), 70), cmap="viridis", rcount=70, ccount=70
    )
    surface.view_init(32, -42)
    surface.set(xlabel="x", ylabel="y", zlabel="f")
    surface.set_box_aspect(None, zoom=0.9)
    axes = section.figure("Level lines and paths at ε = 0.001, both axes at one scale.", 4.8)
    paths, rows = list(_paths(section, setting)), []
    for method, path in paths:
        axes.plot(*path.T, linewidth=1.2, label=method, **STYLES[method])
        rows.append((method, len(path) - 1, *path[-1], setting.f(path[-1])))
    _level_lines(axes, setting, np.vstack([setting.x0, *(path for _, path in paths)]))
    if paths:
        axes.figure.legend(loc="outside upper center", ncols=3)
    section.table("Where each method ends.", ("method", "steps", "x", "y", "f"), rows)
    section.ask("How does each path lie against the level lines? Do all end at the same point?")


def angles(section: Section) -> None:
    """Angles between links"""
    columns = {}
    for method, path in _paths(section, Setting.of(section)):
        links = np.diff(path[:10], axis=0)
        units = links / np.linalg.norm(links, axis=1)[:, None]
        cosines = np.clip(-(units[:-1] * units[1:]).sum(axis=1), -1, 1)
        columns[method] = np.degrees(np.arccos(cosines)).round(3)
    rows = [
        (k + 1, *(found[k] if k < len(found) else None for found in columns.values()))
        for k in range(max(map(len, columns.values()), default=0))
    ]
    section.table(
        "The angle at each of the first iterates, in degrees.", ("iterate", *columns), rows
    )
    section.ask("Which method turns through right angles, and why? Why do the others not?")


def cost(section: Section) -> None:
    """Steps and accuracy against ε"""
    setting = Setting.of(section)
    section.text("The error is the distance to the stationary point, estimated as ‖H⁻¹ grad‖.")
    axes = section.figure("Steps against ε.")
    for method in METHODS:
        with section.attempt():
            rows = []
            for eps in ACCURACIES:
                run = setting.run(section, method, eps)
                x, path = run.answer
                calls = len(run.calls("hess" if method == "newton" else "f"))
                rows.append((eps, len(path) - 1, calls, rounded(setting.distance_left(x), 3)))
            counted = "calls of hess" if method == "newton" else "calls of f"
            section.table(method, ("ε", "steps", counted, "error"), rows)
            steps = [row[1] for row in rows]
            axes.semilogx(ACCURACIES, steps, label=method, **STYLES[method])
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="ε", ylabel="steps", xscale="log", xlim=(0.2, 5e-6))
    section.ask("How many steps does each further digit cost each method? Is the error below ε/m?")


def _descend_with(section: Section, setting: Setting, tol: float) -> tuple[Any, ...]:
    """Steepest descent to ε = 0.01, each step from the student's line_search at this tol."""
    x, steps, calls, uphill = setting.x0, 0, 0, 0
    while np.linalg.norm(g := setting.grad(x)) >= 0.01 and steps < MAX_STEPS:
        source = f"lambda alpha: ({setting.f.source})(start - alpha * g)"
        run = section.run(
            "line_search", Problem({"phi": Formula(source, start=x, g=g), "tol": tol})
        )
        new = x - run.answer * g
        uphill += int(setting.f(new) > setting.f(x))
        x, steps, calls = new, steps + 1, calls + len(run.calls("phi"))
    return tol, steps, uphill, calls, bool(np.linalg.norm(g) < 0.01)


def tolerance(section: Section) -> None:
    """The tolerance of the line search"""
    section.text(
        f"Steepest descent to ε = 0.01, for at most {MAX_STEPS} steps. The report walks along the "
        "antigradient itself here, and asks your line_search for each step."
    )
    with section.attempt():
        rows = [_descend_with(section, Setting.of(section), tol) for tol in TOLERANCES]
        columns = ("tol", "steps", "uphill", "calls of f", "converged")
        section.table("The effect of tol.", columns, rows)
    section.ask("Which tolerance is cheapest? Compare it with 1/M, from the next section.")


def end_points(section: Section) -> None:
    """The second-order test, m, M and q"""
    setting, verdicts, rates = Setting.of(section), [], []
    for start in (setting.x0, (0.4, 0.4)):
        for method in METHODS:
            label = f"{method} from ({start[0]:g}, {start[1]:g})".replace("-", "−")
            with section.attempt():
                x = setting.run(section, method, EPS, start).answer[0]
                h, verdict, q = setting.hess(x), None, None
                least, greatest = np.linalg.eigvalsh(h)
                with section.attempt():
                    args = {"grad": setting.grad, "hess": setting.hess, "x": x, "eps": EPS}
                    verdict = section.run("is_local_minimum", Problem(args)).answer
                with section.attempt():
                    if least > 0:
                        q = round(section.run("descent_rate", Problem({"matrix": h})).answer, 4)
                verdicts.append((label, *x.round(3), round(setting.f(x), 4), verdict))
                rates.append((label, round(least, 3), round(greatest, 3), q))
    columns = ("run", "x", "y", "f", "minimum?")
    section.table("Each end point, and what your is_local_minimum says of it.", columns, verdicts)
    caption = "The Hessian's eigenvalues there, and your descent_rate where both are positive."
    section.table(caption, ("run", "m", "M", "q"), rates)
    section.ask(
        "Which end points are minima, and which of them is global? At worst a digit of accuracy "
        "costs steepest descent ln 0.1 / ln q steps: how does that compare with your table?"
    )


EXPERIMENTS = [landscape, angles, cost, tolerance, end_points]

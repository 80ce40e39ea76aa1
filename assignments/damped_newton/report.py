"""The experiments of the lab report, on the barrier problem of a small linear program."""

import numpy as np

from optlabs.authoring import Formula, Problem, tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE, RED, whole_ticks
from optlabs.reports.sections import Section

A, B = np.array([[-1.0, 0], [0, -1], [1, 1]]), np.array([0.0, 0, 4])
TRIANGLE = ([0, 4, 0], [0, 0, 4])
EPS = 1e-10
ROWS_SHOWN = 60


def _prices(section: Section) -> np.ndarray:
    """The objective is minus these times x. The second is the larger, so (0, 4) solves it."""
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
        raise ValueError(tr("The path leaves the domain."))
    return path


def _decrements(section: Section, problem: Problem, path: np.ndarray) -> np.ndarray:
    points = (Problem({"g": problem.grad(x), "h": problem.hess(x)}) for x in path)
    return np.array([section.run("newton_decrement", point).answer for point in points])


def phases(section: Section) -> None:
    """The two phases"""
    prices, x0 = _prices(section), _start(section)
    section.text(
        tr(
            "The problem is to minimize f₀ = −{c1:g}·x₁ − {c2:g}·x₂ subject to "
            "x₁ ≥ 0, x₂ ≥ 0 and x₁ + x₂ ≤ 4. Your damped_newton minimizes the barrier function "
            "f = t·f₀ − ln x₁ − ln x₂ − ln(4 − x₁ − x₂) with t = 2, from ({x1:g}, {x2:g}) "
            "to ε = 10⁻¹⁰.",
            c1=prices[0],
            c2=prices[1],
            x1=x0[0],
            x2=x0[1],
        )
    )
    with section.attempt():
        problem = _problem(section, 2, x0)
        path = _path(section, problem)[:ROWS_SHOWN]
        l, gaps = _decrements(section, problem, path), _gaps(section, 2, path)
        steps, near, least_fall = np.arange(len(path)), l[:-1] <= 0.5, (l**2 / (2 * (1 + l)))[:-1]
        dash = {"color": RED, "markersize": 14, "label": tr("bound from the previous step")}
        above = section.figure(tr("The decrement. The second phase, l ≤ 1/2, is shaded."))
        above.semilogy(steps, l, "o-", color=BLUE, label=tr("decrement l"))
        above.semilogy(steps[1:][near], 2 * l[:-1][near] ** 2, "_", **dash)
        below = section.figure(tr("The gap f − f* and its upper bounds."))
        below.semilogy(steps, gaps, "o-", color=BLUE, label=tr("gap"))
        limits = np.where(near, 2 / 3 * gaps[:-1], gaps[:-1] - least_fall)
        below.semilogy(steps[1:], limits, "_", **dash)
        for axes, name in ((above, tr("decrement l")), (below, "f − f*")):
            if near.any():
                axes.axvspan(near.argmax(), steps[-1], color=GREEN, alpha=0.1, linewidth=0)
            whole_ticks(axes.xaxis)
            axes.set(xlabel=tr("step"), ylabel=name)
        bounds: list[float | None] = [None] * len(l)
        with section.attempt():
            bounds = [section.run("gap_bound", Problem({"l": each})).answer for each in l.tolist()]
            below.semilogy(steps, bounds, "s", color=ORANGE, ms=8, mfc="none", label="gap_bound(l)")
        section.table(
            tr("The run, step by step."),
            (tr("step"), "l", tr("gap"), "gap_bound", tr("decrease of f"), tr("guaranteed")),
            zip(steps, l, gaps, bounds, [*-np.diff(gaps), None], [*least_fall, None]),
        )
    section.ask(
        tr("Where does the second phase begin? Which bounds are nearly attained, and which not?")
    )


def cost(section: Section) -> None:
    """Steps against the iteration bound"""
    section.text(tr("The problem and the start are the same, but the weight t varies."))
    rows, x0 = [], _start(section)
    for t in (0.1, 1, 10, 100):
        with section.attempt():
            steps, gap = len(_path(section, _problem(section, t, x0))) - 1, _gaps(section, t, x0)
            bound = None
            with section.attempt():
                problem = Problem({"gap": float(gap), "eps": EPS})
                bound = section.run("iteration_bound", problem).answer
            rows.append((t, gap, steps, bound))
    columns = ("t", tr("initial gap"), tr("steps"), "iteration_bound")
    section.table(tr("The steps taken, and the bound on their number."), columns, rows)
    section.ask(
        tr("How do the steps grow with the initial gap? Why is the bound so far above them?")
    )


def central_path(section: Section) -> None:
    """Solving the constrained problem"""
    section.text(
        tr("Now t grows tenfold from run to run, and each run starts where the last one ended.")
    )
    x, prices, rows = _start(section), _prices(section), []
    axes = section.figure(tr("The iterates in the feasible set. Rings mark the ends of the runs."))
    with section.attempt():
        for colour, t in enumerate((0.1, 1, 10, 100, 1000)):
            path = _path(section, _problem(section, t, x))
            x = path[-1]
            rows.append((t, len(path) - 1, *x, 4 * prices[1] - prices @ x, 3 / t))
            axes.plot(*path.T, ".-", color=f"C{colour}", label=f"t = {t:g}")
            axes.plot(*x, "o", color=f"C{colour}", markersize=9, fillstyle="none")
    if rows:
        axes.fill(*TRIANGLE, color=GREY, alpha=0.15, zorder=0, label=tr("feasible set"))
    axes.set(xlabel="x₁", ylabel="x₂", aspect="equal", xlim=(-0.3, 5))
    section.table(
        tr("The central path. f₀* is the constrained minimum, and there are m = 3 constraints."),
        ("t", tr("steps"), "x₁", "x₂", "f₀ − f₀*", "m/t"),
        rows,
    )
    section.ask(
        tr(
            "Which constraints are active at the solution? How does f₀ − f₀* compare with m/t, "
            "and how large must t be to bring it below 10⁻⁶?"
        )
    )


def stages(section: Section) -> None:
    """A large t at once, or in stages"""
    x0, target = _start(section), np.array([section.vary("target", 1, 0.5, 1.5), 4.0])
    section.text(
        tr(
            "The constraints and the start are the same, but the objective is now the quadratic "
            "f₀ = ((x₁ − {target:g})² + (x₂ − 4)²)/2. Each t is reached in two ways: by one run "
            "from the start, and by runs for 1, 10, 100, …, t, each from the end of the last.",
            target=target[0],
        )
    )
    rows, x, in_stages = [], x0, 0
    for t in (1, 10, 100, 1000, 10_000):
        constants = {"A": A, "b": B, "t": t, "p": target}
        grad = Formula("lambda x: t * (x - p) + A.T @ (1 / (b - A @ x))", 2, **constants)
        hess = Formula("lambda x: t * np.eye(2) + A.T / (b - A @ x) ** 2 @ A", 2, **constants)
        at_once, stage = (
            _path(section, Problem({"grad": grad, "hess": hess, "x0": start, "eps": EPS}))
            for start in (x0, x)
        )
        x, in_stages = stage[-1], in_stages + len(stage) - 1
        rows.append((t, len(at_once) - 1, in_stages))
    columns = ("t", tr("at once"), tr("in stages"))
    section.table(tr("The total number of steps to reach each t."), columns, rows)
    section.ask(
        tr(
            "From which t on do the stages pay? A damped step is shorter than 1 in the Hessian's "
            "norm: how far can it move x when t is large? Why was a large t cheap for the linear "
            "objective?"
        )
    )


def weights(section: Section) -> None:
    """A weight on the logarithm"""
    x = section.vary("start", 4, 3.5, 6, places=1)
    section.text(
        tr(
            "The function w·(x − ln x) has the domain x > 0 and the minimizer 1 for every w > 0. "
            "The table shows one damped step from x = {x:g}, with l from your newton_decrement.",
            x=x,
        )
    )
    rows = []
    for w in (4, 1, 0.25, 0.01):
        g, h = w * (1 - 1 / x), w / x**2
        problem = Problem({"g": np.array([g]), "h": np.array([[h]])})
        l = section.run("newton_decrement", problem).answer
        rows.append((w, -g / h, l, x - g / h / (1 + l)))
    columns = ("w", tr("Newton's step"), "l", tr("next x"))
    section.table(tr("One damped step for each weight."), columns, rows)
    section.ask(tr("For which weights does the step leave the domain, and why?"))


EXPERIMENTS = [phases, cost, central_path, stages, weights]

"""The experiments of the lab report: a portfolio, momentum, three routes, and large weights."""

from itertools import combinations
from typing import Any

import numpy as np

from optlabs.authoring import Formula, Problem, norm, tr
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

FUNDS = (tr("bonds"), tr("stocks"), tr("ventures"), tr("property"))
COVARIANCE = np.array([[16.0, 4, 0, 8], [4, 100, 30, 60], [0, 30, 225, 45], [8, 60, 45, 144]])
AVERSIONS = (0.001, 0.01, 0.02, 0.05, 0.1, 0.5)
WORKSHOP = np.array([[1.0, 0], [1, 1], [1, 3]])


def _draw_funds(axes: Any, means: np.ndarray) -> None:
    """Each fund alone, and every portfolio whose shares are multiples of 1/60."""
    cuts = np.array(list(combinations(range(63), 3)))
    shares = (np.diff(cuts, prepend=-1, append=63) - 1) / 60
    risks = np.sqrt((shares @ COVARIANCE * shares).sum(axis=1))
    axes.plot(risks, shares @ means, "o", color="0.88", ms=2, zorder=0)
    axes.plot([], [], "s", color="0.88", label=tr("feasible portfolios"))
    risks = np.sqrt(COVARIANCE.diagonal())
    axes.plot(risks, means, "s", color=GREY)
    for fund, *place in zip(FUNDS, risks, means):
        axes.annotate(fund, place, (0, -12), textcoords="offset points", ha="center")


def portfolio(section: Section) -> None:
    """A portfolio: return against risk"""
    means = np.array([3, 4.44, section.vary("ventures", 5.24, 4.8, 6.5), 3.5])
    section.text(
        tr(
            "Your frank_wolfe divides a capital among the handout's four funds. Their mean yearly "
            "returns are synthetic: ρ = (3, 4.44, {ventures:g}, 3.5) percent. It minimizes "
            "γ/2 · x·Cx − ρ·x from equal shares, with ε = γ/10. The risk is the standard "
            "deviation of the return. The residual is how far x moves in one projected gradient "
            "step with your project_simplex. It is 0 at the minimizer.",
            ventures=means[2],
        )
    )
    axes, rows = section.figure(tr("The optimal portfolios, and each fund alone.")), []
    with section.attempt():
        for aversion in AVERSIONS:
            grad = Formula("lambda x: A @ x - mu", 4, A=aversion * COVARIANCE, mu=means)
            vertex = Formula("lambda g: np.eye(4)[g.argmin()]", 4)
            args = {"grad": grad, "vertex": vertex, "x0": np.full(4, 0.25), "eps": aversion / 10}
            x, path = section.run("frank_wolfe", Problem(args)).answer
            residual, risk = None, np.sqrt(x @ COVARIANCE @ x)
            with section.attempt():
                step = Problem({"v": x - grad(x) / (260 * aversion)})
                residual = round(norm(section.run("project_simplex", step).answer - x), 4)
            figures = (means @ x).round(2), risk.round(2), len(path) - 1, residual
            rows.append((aversion, *x.round(2), *figures))
        risks, returns = [row[6] for row in rows], [row[5] for row in rows]
        axes.plot(risks, returns, "o-", label=tr("optimal portfolios"))
        _draw_funds(axes, means)
    axes.set(xlabel=tr("risk, %"), ylabel=tr("mean return, %"))
    axes.margins(0.12)
    columns = ("γ", *FUNDS, tr("return"), tr("risk"), tr("steps"), tr("residual"))
    section.table(tr("The shares for each risk aversion γ."), columns, rows)
    section.ask(
        tr(
            "How can a portfolio have less risk than its safest fund, and a higher return? "
            "Property earns more than bonds: why does nobody buy it? Why does the boldest investor "
            "need so few steps?"
        )
    )


def _least_energy(stiffness: np.ndarray, load: float) -> float:
    """The exact minimum. The string is symmetric: `free` beads at each end are off the floor."""
    n, energies = len(stiffness), []
    for free in range(1, n // 2 + 1):
        x, hanging = np.full(n, -0.5), np.r_[:free, n - free : n]
        forces = (stiffness @ x + load)[hanging]
        x[hanging] -= np.linalg.solve(stiffness[np.ix_(hanging, hanging)], forces)
        if x.min() >= -0.5:
            energies.append(x @ stiffness @ x / 2 + load * x.sum())
    return float(min(energies))


def momentum(section: Section) -> None:
    """What momentum buys"""
    n, load = 20, section.vary("load", 0.02, 0.015, 0.04, places=3)
    section.text(
        tr(
            "A string of 20 beads is held at height 0 at both ends. Under a load of {load:g} per "
            "bead, it sags onto a floor at height −0.5. Its energy f is a quadratic in the "
            "heights, with L = 4 and m = 0.022. The projection lifts each bead that is below the "
            "floor. Your projected_gradient minimizes f to ε = 10⁻⁴.",
            load=load,
        )
    )
    stiffness = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    args = {
        "grad": Formula("lambda x: K @ x + load", n, K=stiffness, load=load),
        "project": Formula("lambda x: np.maximum(x, -0.5)", n),
    } | {"x0": np.zeros(n), "lipschitz": 4.0, "eps": 1e-4}
    axes, rows = section.figure(tr("The gap between the energy and its exact minimum f*.")), []
    for name, accelerated in ((tr("plain"), False), (tr("accelerated"), True)):
        with section.attempt():
            problem = Problem(args, {"accelerated": accelerated})
            x, path = section.run("projected_gradient", problem).answer
            energies = np.array([y @ stiffness @ y / 2 + load * y.sum() for y in path])
            gaps = energies - _least_energy(stiffness, load)
            axes.semilogy(np.where(gaps > 0, gaps, np.nan), label=name)
            rises = (np.diff(energies) > 0).sum()
            rows.append((name, len(path) - 1, rises, (x <= -0.5).sum(), gaps[-1]))
    axes.set(xlabel=tr("step"), ylabel="f − f*")
    columns = (tr("method"), tr("steps"), tr("steps uphill"), tr("beads on the floor"), "f − f*")
    section.table(tr("The two runs."), columns, rows)
    section.ask(tr("Which method is faster, and by how much? Why does only one of them go uphill?"))


def _workshop(section: Section) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The costs, and the constraints with those of x >= 0 last."""
    c, hours = np.array([-3.0, -4.0]), section.vary("hours", 11, 8, 14, places=1)
    return c, np.vstack([WORKSHOP, -np.eye(2)]), np.array([4, 5, hours, 0, 0], float)


def _barrier(section: Section) -> list[np.ndarray]:
    c, a, b = _workshop(section)
    texts = {"f": "c @ x", "grad": "c", "hess": "np.zeros((2, 2))"}
    formulas = {name: Formula(f"lambda x: {text}", 2, c=c) for name, text in texts.items()}
    args = formulas | {"a": a, "b": b, "x0": np.array([0.5, 0.5]), "eps": 0.003}
    return section.run("barrier", Problem(args)).answer[1]


# Tries a move along each constraint and each axis, and shorter ones when none of them helps.
_SEARCH = """
def minimize(psi):
    p, width = np.zeros(2), 1.0
    moves = np.array([(0, 0), (1, -1), (-1, 1), (3, -1), (-3, 1), (1, 0), (-1, 0), (0, 1), (0, -1)])
    while width > 1e-5:
        best = np.argmin([psi(p + width * move) for move in moves])
        p, width = p + width * moves[best], width if best else width / 4
    return p
"""


def _penalty(section: Section) -> list[np.ndarray]:
    c, a, b = _workshop(section)
    texts = {"f": "c @ x", "g": "a @ x - b", "h": "x[:0]"}
    formulas = {n: Formula(f"lambda x: {text}", 2, a=a, b=b, c=c) for n, text in texts.items()}
    minimize = Formula(_SEARCH, "function")
    args = formulas | {"x0": np.array([0.5, 0.5]), "eps": 0.02, "minimize": minimize}
    return section.run("penalty", Problem(args)).answer[1]


def three_routes(section: Section) -> None:
    """Along the edges, from inside and from outside"""
    c, a, b = _workshop(section)
    section.text(
        tr(
            "Three methods solve the handout's workshop problem, with {hours:g} hours of work. "
            "barrier runs to ε = 0.003 and penalty to ε = 0.02, both from (0.5, 0.5).",
            hours=b[2],
        )
    )
    program = Problem({"c": c, "a": a[:3], "b": b[:3]}, facts={"x0": np.zeros(2)})
    routes = {
        "simplex_method": lambda: section.run("simplex_method", program).answer[1],
        "barrier": lambda: _barrier(section),
        "penalty": lambda: _penalty(section),
    }
    axes, rows = section.figure(tr("The three paths, and the feasible set.")), []
    for colour, (name, route) in enumerate(routes.items()):
        with section.attempt():
            path = np.array(route())
            axes.plot(*path.T, ".-", color=f"C{colour}", label=name)
            rows.append((name, len(path) - 1, *path[-1], c @ path[-1], (b - a @ path[-1]).min()))
    if rows:
        stools = np.linspace(0, 4, 81)
        chairs = np.minimum(5 - stools, (b[2] - stools) / 3)
        axes.fill_between(stools, chairs, color=GREY, alpha=0.15)
    axes.set(xlabel=tr("stools, x₁"), ylabel=tr("chairs, x₂"))
    columns = (tr("method"), tr("steps"), "x₁", "x₂", "c·x", tr("smallest slack"))
    section.table(tr("The answers."), columns, rows)
    section.ask(
        tr(
            "Which answer has the lowest c·x, and why can the workshop not use it? How do barrier "
            "and penalty together bound the optimum?"
        )
    )


def barrier_weights(section: Section) -> None:
    """How fast the barrier's weight should grow"""
    left = section.vary("start", 0.9, 0.5, 0.9)
    section.text(
        tr(
            "Your barrier minimizes f = (x₁ − 20)²/200 + (x₂ − 0.9)²/2 over a regular polygon with "
            "100 sides around the unit circle. Every run goes from (−{left:g}, 0) until t is about "
            "10⁶. The runs differ in the first t and in growth.",
            left=left,
        )
    )
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    a = np.column_stack([np.cos(angles), np.sin(angles)])
    args = {
        "f": Formula("lambda x: (x - [20, 0.9]) ** 2 @ [0.005, 0.5]", 2),
        "grad": Formula("lambda x: (x - [20, 0.9]) * [0.01, 1]", 2),
        "hess": Formula("lambda x: np.diag([0.01, 1])", 2),
    } | {"a": a, "b": np.ones(100), "x0": np.array([-left, 0]), "eps": 1.01e-4}
    paths = {}
    for t, growth in ((1, 1.2), (1, 2), (1, 10), (1, 100), (1, 10**6), (10**6, 10)):
        with section.attempt():
            options = {"t": float(t), "growth": float(growth), "max_iter": 3000}
            paths[t, growth] = np.array(section.run("barrier", Problem(args, options)).trace)
    axes = section.figure(tr("Two paths from t = 1, in the feasible set."))
    for growth, label in ((10**6, "growth = 10⁶"), (10, "growth = 10")):
        if (1, growth) in paths:
            axes.plot(*paths[1, growth].T, ".-", label=label)
    if paths:
        corners = angles + np.pi / 100
        polygon = np.array([np.cos(corners), np.sin(corners)]) / np.cos(np.pi / 100)
        axes.fill(*polygon, color=GREY, alpha=0.15)
    axes.set(xlabel="x₁", ylabel="x₂", aspect="equal", xlim=(-1.1, 2.2))  # room for the legend
    rows = [(*settings, len(path) - 1) for settings, path in paths.items()]
    section.table(tr("The cost of each run."), (tr("first t"), "growth", tr("Newton steps")), rows)
    section.ask(
        tr(
            "Which growth is best? What makes a small growth expensive? Where does the path spend "
            "its steps when the growth or the first t is huge?"
        )
    )


# Gradient descent with differences and backtracking. It is slow in a narrow valley.
_DESCENT = """
def minimize(psi):
    p, step = np.zeros(2), 1.0
    value = psi(p)
    for _ in range(2000):
        slope = np.array([psi(p + nudge) - value for nudge in 1e-7 * np.eye(2)]) / 1e-7
        if not slope @ slope > 1e-3:
            break
        step *= 2
        while (lower := psi(p - step * slope)) > value - step / 2 * slope @ slope and step > 1e-9:
            step /= 2
        p, value = p - step * slope, lower
    return p
"""


def penalty_weights(section: Section) -> None:
    """Why the penalty's weight grows in stages"""
    left = section.vary("penalty start", 1, 0.5, 1.5)
    section.text(
        tr(
            "Your penalty minimizes the f of the handout's running example subject to x₁ + x₂ ≤ 1, "
            "from (−{left:g}, 1) to ε = 0.01, with growth = 10. Its minimize is gradient descent.",
            left=left,
        )
    )
    args = {
        "f": Formula("lambda x: x @ x + x[0] * x[1] - 3.5 * x[0] - 2 * x[1]", 2),
        "g": Formula("lambda x: x[:1] + x[1] - 1", 2),
        "h": Formula("lambda x: x[:0]", 2),
    } | {"x0": np.array([-left, 1.0]), "eps": 0.01, "minimize": Formula(_DESCENT, "function")}
    rows = []
    for r in (2, 20, 200):
        with section.attempt():
            run = section.run("penalty", Problem(args, {"r": float(r)}, max_calls=100_000))
            rows.append((r, len(run.trace) - 1, len(run.calls("f"))))
    columns = (tr("first r"), tr("stages"), tr("calls of f"))
    section.table(tr("The cost of each run."), columns, rows)
    section.ask(
        tr("All the runs end with the same r. Why does the run with one stage cost the most?")
    )


EXPERIMENTS = [portfolio, momentum, three_routes, barrier_weights, penalty_weights]

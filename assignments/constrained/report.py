"""The experiments of the lab report: a portfolio, momentum, and three ways to meet a wall."""

import numpy as np

from optlabs.authoring import Formula, Problem, norm
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

FUNDS = ("bonds", "stocks", "ventures", "property")
COVARIANCE = np.array([[16.0, 4, 0, 8], [4, 100, 30, 60], [0, 30, 225, 45], [8, 60, 45, 144]])
AVERSIONS = (0.003, 0.01, 0.02, 0.05, 0.1, 0.5)
WORKSHOP = np.array([[1.0, 0], [1, 1], [1, 3]])


def portfolio(section: Section) -> None:
    """A portfolio: return against risk"""
    means = np.array([3, 4.44, section.vary("ventures", 5.24, 4.8, 6.5), 3.5])
    section.text(
        "frank_wolfe divides a capital among the handout's four funds. Their yearly returns are "
        f"synthetic, with the means {', '.join(f'{mean:g}%' for mean in means)}. It minimizes "
        "γ/2 · x·Sx − μ·x from equal shares, with ε = γ/10. The risk is the standard deviation of "
        "the return. As a test of both functions, “moved” is how far a gradient step and then "
        "project_simplex take x, which is 0 at the minimizer."
    )
    axes = section.figure("The best portfolios, and each fund alone.")
    rows = []
    with section.attempt():
        for aversion in AVERSIONS:
            grad = Formula("lambda x: A @ x - mu", 4, A=aversion * COVARIANCE, mu=means)
            vertex = Formula("lambda g: np.eye(4)[g.argmin()]", 4)
            args = {"grad": grad, "vertex": vertex, "x0": np.full(4, 0.25), "eps": aversion / 10}
            x, path = section.run("frank_wolfe", Problem(args)).answer
            moved, risk = None, np.sqrt(x @ COVARIANCE @ x)
            with section.attempt():
                step = Problem({"v": x - grad(x) / (260 * aversion)})
                moved = round(norm(section.run("project_simplex", step).answer - x), 4)
            figures = (means @ x).round(2), risk.round(2), len(path) - 1, moved
            rows.append((aversion, *x.round(2), *figures))
        risks = np.sqrt(COVARIANCE.diagonal())
        axes.plot([row[6] for row in rows], [row[5] for row in rows], "o-", label="portfolios")
        axes.plot(risks, means, "s", color=GREY, label="funds")
        for fund, *place in zip(FUNDS, risks, means):
            axes.annotate(fund, place, (0, -12), textcoords="offset points", ha="center")
    axes.set(xlabel="risk, %", ylabel="mean return, %")
    axes.margins(0.12)
    section.table("The shares for each γ.", ("γ", *FUNDS, "return", "risk", "steps", "moved"), rows)
    section.ask(
        "How can a portfolio have less risk than its safest fund, and a higher return? Property "
        "earns more than bonds: why does nobody buy it? Why does the boldest investor need so few "
        "steps?"
    )


def momentum(section: Section) -> None:
    """What momentum buys"""
    n, load = 20, section.vary("load", 0.02, 0.015, 0.04, places=3)
    section.text(
        f"A string of {n} beads, held at height 0 at both ends, sags under a load of {load:g} a "
        "bead onto a floor at −0.5. Its energy is a quadratic in the heights with L = 4 and "
        "m = 0.022, and the projection lifts each bead to the floor. ε = 10⁻⁴."
    )
    stiffness = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    args = {
        "grad": Formula("lambda x: K @ x + load", n, K=stiffness, load=load),
        "project": Formula("lambda x: np.maximum(x, -0.5)", n),
    } | {"x0": np.zeros(n), "lipschitz": 4.0, "eps": 1e-4}
    energies, rows = {}, []
    for name in ("plain", "accelerated"):
        with section.attempt():
            problem = Problem(args, {"accelerated": name == "accelerated"})
            x, path = section.run("projected_gradient", problem).answer
            energies[name] = np.array([y @ stiffness @ y / 2 + load * y.sum() for y in path])
            rises = (np.diff(energies[name]) > 0).sum()
            rows.append((name, len(path) - 1, rises, (x <= -0.5).sum(), energies[name][-1]))
    axes = section.figure("The energy above the least that either run reached.")
    for name, energy in energies.items():
        excess = energy - min(map(min, energies.values()))
        axes.semilogy(np.where(excess > 0, excess, np.nan), label=name)
    axes.set(xlabel="k", ylabel="excess energy")
    columns = ("method", "steps", "steps uphill", "beads on the floor", "energy")
    section.table("The two runs.", columns, rows)
    section.ask("Which method is faster, and by how much? Why does only one of them go uphill?")


def _workshop(section: Section) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The costs, and the walls with those of x >= 0 last."""
    c, hours = np.array([-3.0, -4.0]), section.vary("hours", 11, 8, 14, places=1)
    return c, np.vstack([WORKSHOP, -np.eye(2)]), np.array([4, 5, hours, 0, 0], float)


def _barrier(section: Section, growth: float) -> list[np.ndarray]:
    c, a, b = _workshop(section)
    texts = {"f": "c @ x", "grad": "c", "hess": "np.zeros((2, 2))"}
    formulas = {name: Formula(f"lambda x: {text}", 2, c=c) for name, text in texts.items()}
    args = formulas | {"a": a, "b": b, "x0": np.array([0.5, 0.5]), "eps": 0.003}
    return section.run("barrier", Problem(args, {"growth": growth})).answer[1]


# Tries a move along each wall and each axis, and shorter ones when none of them helps.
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
        f"The handout's workshop, with {b[2]:g} hours. barrier has ε = 0.003, penalty has "
        "ε = 0.02, and both start from (0.5, 0.5)."
    )
    program = Problem({"c": c, "a": a[:3], "b": b[:3]}, facts={"x0": np.zeros(2)})
    routes = {
        "simplex_method": lambda: section.run("simplex_method", program).answer[1],
        "barrier": lambda: _barrier(section, 10),
        "penalty": lambda: _penalty(section),
    }
    axes, rows = section.figure("The three paths, and the feasible set."), []
    for colour, (name, route) in enumerate(routes.items()):
        with section.attempt():
            path = np.array(route())
            axes.plot(*path.T, ".-", color=f"C{colour}", label=name)
            rows.append((name, len(path) - 1, *path[-1], c @ path[-1], (b - a @ path[-1]).min()))
    if rows:
        stools = np.linspace(0, 4, 81)
        axes.fill_between(
            stools, np.minimum(5 - stools, (b[2] - stools) / 3), color=GREY, alpha=0.15
        )
    axes.set(xlabel="stools", ylabel="chairs")
    section.table("The answers.", ("method", "steps", "x₁", "x₂", "c·x", "least slack"), rows)
    with section.attempt():
        steps = [(growth, len(_barrier(section, growth)) - 1) for growth in (1.5, 3, 10, 50, 2000)]
        section.table("Newton steps of barrier.", ("growth", "steps"), steps)
    section.ask(
        "Which answer has the lowest c·x, and why is it no plan that the workshop can use? How do "
        "barrier and penalty together bound the optimum? What does a small growth cost?"
    )


EXPERIMENTS = [portfolio, momentum, three_routes]

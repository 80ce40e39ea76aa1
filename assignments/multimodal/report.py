"""The experiments of the lab report: the saw under sin(x)/x, and a table of signs."""

import numpy as np

from optlabs.authoring import Formula, Problem, Run
from optlabs.reports.figures import BLUE, GREY, ORANGE, RED
from optlabs.reports.sections import Section

SINC = Formula("lambda x: math.sin(x) / x")
ROWS_SHOWN = 40
POINTS_SHOWN = 500


def _interval(section: Section) -> tuple[float, float]:
    return float(section.vary("a", 10, 9.3, 10.5)), float(section.vary("b", 15, 14, 18))


def _lipschitz(section: Section) -> float:
    """Beyond x = 9.3 the slope of sin(x)/x is under 0.11."""
    return section.vary("lipschitz", 0.11, 0.11, 0.16, places=3)


def _search(section: Section, lipschitz: float, eps: float) -> Run:
    a, b = _interval(section)
    args = {"f": SINC, "a": a, "b": b, "lipschitz": lipschitz, "eps": eps}
    return section.run("broken_lines", Problem(args, patience=5))


def saw(section: Section) -> None:
    """The saw under sin(x)/x"""
    (a, b), lipschitz = _interval(section), _lipschitz(section)
    section.text(f"f(x) = sin(x)/x on [{a:g}, {b:g}], with L = {lipschitz:g} and ε = 0.01.")
    with section.attempt():
        run = _search(section, lipschitz, 0.01)
        answer, vertices = run.answer
        tried = np.array([a, b, *(x for x, _ in vertices[:POINTS_SHOWN])])
        x, heights = np.linspace(a, b, 1500), np.sinc(tried / np.pi)
        axes = section.figure("f, the vertices in the order chosen, and the saw through them all.")
        axes.plot(x, np.sinc(x / np.pi), color=BLUE, label="f")
        cones = heights[:, None] - lipschitz * np.abs(x - tried[:, None])
        axes.plot(x, cones.max(axis=0), color=ORANGE, label="saw")
        axes.plot(*np.transpose(vertices[:POINTS_SHOWN]), "v", color=RED, label="vertices")
        for k, vertex in enumerate(vertices[:7], 1):
            axes.annotate(str(k), vertex, xytext=(-3, -13), textcoords="offset points")
        axes.set(xlabel="x", ymargin=0.1)
        rows = [
            (k, x, p, SINC(x), SINC(x) - p) for k, (x, p) in enumerate(vertices[:ROWS_SHOWN], 1)
        ]
        section.table("The vertices.", ("k", "x", "p", "f(x)", "f(x) − p"), rows)
        section.text(
            f"The answer is f({answer:.6g}) = {SINC(answer):.6g}, after {len(vertices)} vertices "
            f"and {len(run.calls('f'))} calls."
        )
    section.ask("Between which two numbers does the table prove that the global minimum lies?")


def cost(section: Section) -> None:
    """The price of accuracy and of a generous L"""
    accuracies, lipschitz = (1e-2, 1e-3, 1e-4, 1e-5), _lipschitz(section)
    axes = section.figure("Calls of f against ε.")
    rows = []
    for factor in (1, 2, 4):
        with section.attempt():
            runs = [_search(section, factor * lipschitz, eps) for eps in accuracies]
            found = [(run.answer[0], len(run.calls("f"))) for run in runs]
            rows += [(factor * lipschitz, eps, *row) for eps, row in zip(accuracies, found)]
            label = f"L = {factor * lipschitz:g}"
            axes.loglog(accuracies, [calls for _, calls in found], "o-", label=label)
    axes.invert_xaxis()
    axes.set(xlabel="ε", ylabel="calls of f")
    section.table("The same runs.", ("L", "ε", "x", "calls"), rows)
    section.ask(
        "As which powers of L and of ε do the calls grow? What would golden section need, and what "
        "could it promise?"
    )


def extrema(section: Section) -> None:
    """The table of signs"""
    k, c = section.vary("depth", 3, 2, 4.5), section.vary("cusp", 0, -0.3, 0.3)
    u = f"(x {'-' if c > 0 else '+'} {abs(c)})" if c else "x"
    f = Formula(f"lambda x: {k} * abs({u}) ** (2 / 3) - x**2")
    df = Formula(f"lambda x: math.nan if x == {c} else 2 * {k} / 3 / np.cbrt({u}) - 2 * x")
    name = f"{k:g}|{u.strip('()')}|^(2/3) − x²".replace("-", "−")
    section.text(f"f(x) = {name} on [−2, 2], with step = 0.1 and ε = 10⁻⁶.")
    with section.attempt():
        args = {"df": df, "a": -2.0, "b": 2.0, "step": 0.1, "eps": 1e-6}
        found = section.run("find_extrema", Problem(args, max_calls=5_000_000)).answer[:ROWS_SHOWN]
        x = np.sort([*np.linspace(-2, 2, 800), c])
        axes = section.figure("f and the extrema found.")
        axes.plot(x, [f(point) for point in x], color=GREY)
        for kind, marker in (("min", "v"), ("max", "^")):
            if points := [point for point, its in found if its == kind]:
                axes.plot(points, [*map(f, points)], marker, markersize=9, label=kind)
        axes.set(xlabel="x", ylabel="f(x)")
        stops = [-2, *(point for point, _ in found), 2]
        signs = ["+" if df((p + q) / 2) > 0 else "−" for p, q in zip(stops, stops[1:])]
        rows = [
            (point, before, after, kind, f(point))
            for (point, kind), before, after in zip(found, signs, signs[1:])
        ]
        rows = [(-2.0, "", signs[0], "end", f(-2)), *rows, (2, signs[-1], "", "end", f(2))]
        section.table("Signs of f′.", ("x", "f′ before", "f′ after", "kind", "f(x)"), rows)
    section.ask(
        "Where is the global minimum on this interval? Which extremum would solving f′ = 0 miss, "
        "and would broken lines be able to find it?"
    )


EXPERIMENTS = [saw, cost, extrema]

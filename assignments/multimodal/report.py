"""The experiments of the lab report: broken lines on sin(x)/x, and a table of signs."""

import numpy as np

from optlabs.authoring import Formula, Problem, Run, tr
from optlabs.reports.figures import BLUE, GREY, ORANGE, RED
from optlabs.reports.sections import Section

SINC = Formula("lambda x: math.sin(x) / x")
MINIMIZER = 10.9041216594  # of sin(x)/x, on the interval of every variant
ROWS_SHOWN = 40
POINTS_SHOWN = 500


def _interval(section: Section) -> tuple[float, float]:
    return float(section.vary("a", 10, 9.3, 10.5)), float(section.vary("b", 15, 14, 18))


def _lipschitz(section: Section) -> float:
    """Beyond x = 9.3 the slope of sin(x)/x is under 0.11."""
    return section.vary("lipschitz", 0.11, 0.11, 0.16, places=3)


def _search(section: Section, f: Formula, a: float, b: float, lipschitz: float, eps: float) -> Run:
    args = {"f": f, "a": a, "b": b, "lipschitz": lipschitz, "eps": eps}
    return section.run("broken_lines", Problem(args, patience=5))


def saw(section: Section) -> None:
    """The saw-tooth bound for sin(x)/x"""
    (a, b), lipschitz = _interval(section), _lipschitz(section)
    section.text(
        tr(
            "The function is f(x) = sin(x)/x on [{a:g}, {b:g}], with L = {lipschitz:g} and "
            "ε = 0.01.",
            a=a,
            b=b,
            lipschitz=lipschitz,
        )
    )
    with section.attempt():
        run = _search(section, SINC, a, b, lipschitz, 0.01)
        answer, vertices = run.answer
        tried = np.array([a, b, *(x for x, _ in vertices[:POINTS_SHOWN])])
        x, heights = np.linspace(a, b, 1500), np.sinc(tried / np.pi)
        axes = section.figure(tr("The function, the chosen vertices, and the final lower bound."))
        axes.plot(x, np.sinc(x / np.pi), color=BLUE, label="f")
        cones = heights[:, None] - lipschitz * np.abs(x - tried[:, None])
        axes.plot(x, cones.max(axis=0), color=ORANGE, label=tr("saw-tooth bound"))
        axes.plot(*np.transpose(vertices[:POINTS_SHOWN]), "v", color=RED, label=tr("vertices"))
        for k, vertex in enumerate(vertices[:7], 1):
            axes.annotate(str(k), vertex, xytext=(-3, -13), textcoords="offset points")
        axes.set(xlabel="x", ymargin=0.1)
        rows = [
            (k, x, p, SINC(x), SINC(x) - p) for k, (x, p) in enumerate(vertices[:ROWS_SHOWN], 1)
        ]
        section.table(tr("The chosen vertices."), ("k", "x", "p", "f(x)", "f(x) − p"), rows)
        section.table(
            tr("The result."),
            ("x", "f(x)", tr("vertices"), tr("calls")),
            [(answer, SINC(answer), len(vertices), len(run.calls("f")))],
        )
    section.ask(tr("Which lower and upper bounds on the global minimum follow from the vertices?"))


def cost(section: Section) -> None:
    """How the cost depends on ε and L"""
    accuracies, (a, b) = (1e-2, 1e-3, 1e-4, 1e-5), _interval(section)
    axes = section.figure(tr("The calls of f against ε, for the same function."))
    rows = []
    for lipschitz in (factor * _lipschitz(section) for factor in (1, 3, 10)):
        with section.attempt():
            runs = [_search(section, SINC, a, b, lipschitz, eps) for eps in accuracies]
            calls = [len(run.calls("f")) for run in runs]
            rows += [
                (lipschitz, eps, count, SINC(run.x) - SINC(MINIMIZER), abs(run.x - MINIMIZER))
                for eps, run, count in zip(accuracies, runs, calls)
            ]
            axes.loglog(accuracies, calls, "o-", label=f"L = {lipschitz:g}")
    axes.invert_xaxis()
    axes.set(xlabel="ε", ylabel=tr("calls of f"))
    section.table(
        tr("The same runs, and their errors. The global minimizer is x* = 10.90412."),
        ("L", "ε", tr("calls"), "f(x) − f(x*)", "|x − x*|"),
        rows,
    )
    section.ask(
        tr(
            "The number of calls grows like a power of L times a power of ε. Which powers? How "
            "many calls would golden section need, and what would it guarantee for this function?"
        )
    )


def wrong_constant(section: Section) -> None:
    """A Lipschitz constant that is too small"""
    centre = section.vary("well", 14.5, 14.4, 14.7)
    f = Formula(f"lambda x: math.sin(x) / x - 0.2 * math.exp(-((10 * (x - {centre})) ** 2))")
    section.text(
        tr(
            "The function f(x) = sin(x)/x − 0.2 exp(−100 (x − {centre:g})²) has a narrow global "
            "minimum on [10, 15]. Its slope is below 2, so L = 2 and L = 20 are valid, but L = 0.2 "
            "is not. All runs use ε = 0.01.",
            centre=centre,
        )
    )
    axes = section.figure(tr("The point that each run returns."))
    x = np.linspace(10, 15, 1000)
    axes.plot(x, [f(point) for point in x], color=GREY)
    rows = []
    for lipschitz, marker in zip((0.2, 2.0, 20.0), "xo+"):
        with section.attempt():
            run = _search(section, f, 10.0, 15.0, lipschitz, 0.01)
            found, vertices = run.answer
            rows.append((lipschitz, len(run.calls("f")), found, f(found), vertices[-1][1]))
            label = f"L = {lipschitz:g}"
            axes.plot(found, f(found), marker, markersize=11, fillstyle="none", label=label)
    axes.set(xlabel="x", ylabel="f(x)")
    section.table(tr("The same runs."), ("L", tr("calls"), "x", "f(x)", tr("last p")), rows)
    section.ask(
        tr(
            "In which runs is the last p a lower bound on the global minimum? Could you tell from "
            "the run with L = 0.2 alone that its answer is wrong?"
        )
    )


def extrema(section: Section) -> None:
    """The table of signs"""
    k, c = section.vary("depth", 3, 2, 4.5), section.vary("cusp", 0, -0.3, 0.3)
    u = f"(x {'-' if c > 0 else '+'} {abs(c)})" if c else "x"
    f = Formula(f"lambda x: {k} * abs({u}) ** (2 / 3) - x**2")
    df = Formula(f"lambda x: math.nan if x == {c} else 2 * {k} / 3 / np.cbrt({u}) - 2 * x")
    name = f"{k:g}|{u.strip('()')}|^(2/3) − x²".replace("-", "−")
    section.text(
        tr("The function is f(x) = {name} on [−2, 2], with step = 0.1 and ε = 10⁻⁶.", name=name)
    )
    with section.attempt():
        args = {"df": df, "a": -2.0, "b": 2.0, "step": 0.1, "eps": 1e-6}
        found = section.run("find_extrema", Problem(args, max_calls=5_000_000)).answer[:ROWS_SHOWN]
        x = np.sort([*np.linspace(-2, 2, 800), c])
        axes = section.figure(tr("The function and the extrema that were found."))
        axes.plot(x, [f(point) for point in x], color=GREY)
        labels = {"min": tr("minimum"), "max": tr("maximum")}
        for kind, marker in (("min", "v"), ("max", "^")):
            if points := [point for point, its in found if its == kind]:
                axes.plot(points, [*map(f, points)], marker, markersize=9, label=labels[kind])
        axes.set(xlabel="x", ylabel="f(x)")
        stops = [-2, *(point for point, _ in found), 2]
        signs = ["+" if df((p + q) / 2) > 0 else "−" for p, q in zip(stops, stops[1:])]
        rows = [
            (point, before, after, labels[kind], f(point))
            for (point, kind), before, after in zip(found, signs, signs[1:])
        ]
        rows = [(-2.0, "", signs[0], tr("end"), f(-2)), *rows, (2, signs[-1], "", tr("end"), f(2))]
        columns = ("x", tr("f′ on the left"), tr("f′ on the right"), tr("kind"), "f(x)")
        section.table(tr("The signs of f′."), columns, rows)
    section.ask(
        tr(
            "Where is the global minimum on this interval? Which extremum would solving f′ = 0 "
            "miss, and would broken lines be able to find it?"
        )
    )


EXPERIMENTS = [saw, cost, wrong_constant, extrema]

"""The experiments of the lab report, on x²/2 − sin x and on f′ = arctan x."""

import math

from optlabs.authoring import Formula, Problem, Run, tr
from optlabs.reports.figures import GREEN, GREY, RED, whole_ticks
from optlabs.reports.sections import Section

SEARCHES = ("midpoint", "chord")
DESCENTS = ("newton", "newton_raphson", "marquardt")
STARTS = (0.3, 0.5, 1, 1.5, 2, 3, 5, 10, 30, 100)
ROWS_SHOWN = 12
EPS = 1e-6

Formulas = dict[str, Formula]


def _formulas(f: str, df: str, d2f: str) -> Formulas:
    texts = {"f": f, "df": df, "d2f": d2f}
    return {name: Formula(f"lambda x: {text}") for name, text in texts.items()}


def _sine(section: Section) -> tuple[Formulas, str]:
    w = section.vary("weight", 1, 0.6, 1.4)
    formulas = _formulas(
        f"x**2 / 2 - {w} * math.sin(x)", f"x - {w} * math.cos(x)", f"1 + {w} * math.sin(x)"
    )
    return formulas, "x²/2 − sin x" if w == 1 else f"x²/2 − {w} sin x"


def _descend(section: Section, method: str, formulas: Formulas, x0: float, eps: float) -> Run:
    names = ("f", "df", "d2f") if method == "marquardt" else ("df", "d2f")
    args = {**{name: formulas[name] for name in names}, "x0": float(x0), "eps": eps}
    return section.run(method, Problem(args))


def _points(section: Section, method: str) -> list[float]:
    """The iterates, or for a method with brackets the points at which it cut, and then x."""
    formulas, b = _sine(section)[0], section.vary("b", 2.0, 1.6, 2.2)
    if method in DESCENTS:
        return _descend(section, method, formulas, 0, EPS).answer[1]
    problem = Problem({"df": formulas["df"], "a": 0.0, "b": b, "eps": EPS})
    x, brackets = section.run(method, problem).answer
    moved = [new[0] if new[0] != old[0] else new[1] for old, new in zip(brackets, brackets[1:])]
    return list(dict.fromkeys([*moved, x]))


def _order(slopes: list[float], k: int) -> float | None:
    """The p for which the last three slopes fit |next| = C |this|^p."""
    if k < 2 or not all(0 < slope < math.inf for slope in slopes[k - 2 : k + 1]):
        return None
    first, second, third = map(math.log, slopes[k - 2 : k + 1])
    return round((third - second) / (second - first), 2) if second != first else None


def iterates(section: Section) -> None:
    """Iterates and observed order"""
    (formulas, name), b = _sine(section), section.vary("b", 2.0, 1.6, 2.2)
    section.text(
        tr(
            "The function f(x) = {name} is convex on [0, {b:g}]. The first two methods search this "
            "interval, and the others start from 0. All use ε = 10⁻⁶. Near the minimizer, |f′| is "
            "proportional to the error. So three successive values g₀, g₁, g₂ of |f′| give an "
            "estimate of the order of convergence, ln(g₂/g₁) / ln(g₁/g₀).",
            name=name,
            b=b,
        )
    )
    axes = section.figure(tr("|f′| at each point. A straight line means linear convergence."))
    for colour, method in enumerate((*SEARCHES, *DESCENTS)):
        with section.attempt():
            points, first = _points(section, method), int(method in SEARCHES)
            slopes = [abs(formulas["df"](x)) for x in points]
            rows = [(k + first, x, slopes[k], _order(slopes, k)) for k, x in enumerate(points)]
            caption = method
            if len(rows) > ROWS_SHOWN:
                caption = tr("{method}, from point {k} on", method=method, k=rows[-ROWS_SHOWN][0])
            section.table(caption, ("k", "x", "|f′(x)|", tr("order")), rows[-ROWS_SHOWN:])
            steps = range(first, first + len(points))
            style = "x--" if method == "newton_raphson" else ".-"  # it may cover Newton's curve
            axes.semilogy(steps, slopes, style, color=f"C{colour}", label=method)
    if axes.has_data():
        axes.axhline(EPS, color=GREY, linestyle=":")
    whole_ticks(axes.xaxis)
    axes.set(xlabel="k", ylabel="|f′(x)|")
    section.ask(
        tr(
            "What order does each method show? Why does the estimate jump about for the midpoint "
            "method, and why does Marquardt's curve bend downwards?"
        )
    )


def _steps(section: Section, method: str, formulas: Formulas, x0: float) -> int | str:
    """The number of steps, or a label for a run that does not converge."""
    run = _descend(section, method, formulas, x0, 1e-7)
    if run.refused:
        return tr("fails")
    x, path = run.answer
    return len(path) - 1 if abs(formulas["df"](x)) <= 1e-7 else tr("wrong x")


def _boundary(section: Section, method: str, formulas: Formulas, good: float, bad: float) -> float:
    """Bisect between a start that converges and a larger one that does not."""
    while bad - good > 1e-4:
        middle = (good + bad) / 2
        converges = isinstance(_steps(section, method, formulas, middle), int)
        good, bad = (middle, bad) if converges else (good, middle)
    return round(good, 3)


def starts(section: Section) -> None:
    """From which starts the methods converge"""
    s = section.vary("stretch", 1, 0.5, 2.5)
    u = "x" if s == 1 else f"(x / {s})"
    formulas = _formulas(
        f"x * math.atan({u}) - {s} * math.log1p({u} ** 2) / 2",
        f"math.atan({u})",
        f"1 / {s} / (1 + {u} ** 2)",
    )
    section.text(
        tr(
            "Here f′(x) = {slope}, so f is convex and its minimizer is 0. All runs use ε = 10⁻⁷. "
            "A run fails if it raises ArithmeticError.",
            slope="arctan x" if s == 1 else f"arctan(x/{s})",
        )
    )
    axes = section.figure(tr("The method converges from the dots, and not from the crosses."), 2.2)
    listed, grid = [s * x0 for x0 in STARTS], [s * 10 ** (k / 12) for k in range(-6, 25)]
    columns, boundaries = {}, []
    for row, method in enumerate(DESCENTS):
        with section.attempt():
            columns[method] = [_steps(section, method, formulas, x0) for x0 in listed]
            good = [x0 for x0 in grid if isinstance(_steps(section, method, formulas, x0), int)]
            bad = [x0 for x0 in grid if x0 not in good]
            axes.semilogx(good, [row] * len(good), "o", color=GREEN)
            axes.semilogx(bad, [row] * len(bad), "x", color=RED)
            if good and bad and good[0] < bad[0]:
                boundaries.append((method, _boundary(section, method, formulas, good[0], bad[0])))
    axes.set_yticks(range(len(DESCENTS)), DESCENTS)
    axes.set(xlabel="x₀", ylim=(2.5, -0.5))
    if columns:
        section.table(tr("The number of steps."), ("x₀", *columns), zip(listed, *columns.values()))
    section.table(
        tr("The start at which a method stops converging, found by bisection."),
        (tr("method"), "x₀"),
        boundaries,
    )
    section.ask(
        tr(
            "Where does each method stop converging? Newton's method is on the edge when x₁ = −x₀: "
            "solve that equation, and compare. What does Marquardt's method pay for its safety?"
        )
    )


EXPERIMENTS = [iterates, starts]

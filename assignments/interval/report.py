"""The experiments of the lab report, mostly on x² sin x."""

import math
from collections.abc import Sequence

import numpy as np

from optlabs.authoring import Formula, Problem, Run, tr
from optlabs.reports.figures import GREY, whole_ticks
from optlabs.reports.sections import Section

COMPARING = ("dichotomy", "golden_section", "fibonacci")  # these only compare values of f
METHODS = (*COMPARING, "parabolic", "brent")
ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
RATIO = (math.sqrt(5) - 1) / 2


def _objective(section: Section) -> tuple[Formula, str]:
    phase = section.vary("phase", 0, -0.4, 0.4)
    angle = f"x {'+' if phase > 0 else '-'} {abs(phase)}" if phase else "x"
    return Formula(f"lambda x: x**2 * math.sin({angle})"), f"x² sin({angle})".replace("-", "−")


def _interval(section: Section) -> tuple[float, float]:
    return section.vary("a", 3, 2.9, 3.6), section.vary("b", 7, 6.3, 7.4)


def _search(section: Section, method: str, f: Formula, a: float, b: float, eps: float) -> Run:
    middle = {"m": (a + b) / 2} if method == "parabolic" else {}
    delta = {"delta": eps / 2} if method == "dichotomy" else {}
    args = {"f": f, "a": float(a), **middle, "b": float(b), "eps": eps}
    return section.run(method, Problem({**args, **delta}))


def _theory(method: str, width: float, eps: float) -> tuple[int, int]:
    """The cuts and calls of a method in COMPARING that stops at a half-width of eps."""
    if method == "dichotomy":
        cuts = math.ceil(math.log2((width - eps / 2) / (1.5 * eps)))
        return cuts, 2 * cuts
    if method == "golden_section":
        cuts = math.ceil(math.log(2 * eps / width, RATIO))
        return cuts, cuts + 2
    n, number, following = 1, 1, 2
    while following <= width / eps:
        n, number, following = n + 1, following, number + following
    return n - 1, n


def cost(section: Section) -> None:
    """Cost against accuracy"""
    (f, name), (a, b) = _objective(section), _interval(section)
    section.text(
        tr(
            "The function f(x) = {name} is unimodal on [{a:g}, {b:g}]. Dichotomy uses δ = ε/2. The "
            "theory assumes that a search stops when the width is at most 2ε. If yours stops at "
            "the width ε, it makes one or two more cuts.",
            name=name,
            a=a,
            b=b,
        )
    )
    axes = section.figure(tr("The calls of f against ε. The pale bands show the theory."))
    for colour, method in enumerate(METHODS):
        with section.attempt():
            runs = [_search(section, method, f, a, b, eps) for eps in ACCURACIES]
            calls = [len(run.calls("f")) for run in runs]
            columns: dict[str, Sequence[float]] = {
                "ε": ACCURACIES,
                "x": [run.answer[0] for run in runs],
                tr("cuts"): [len(run.answer[1]) - 1 for run in runs],
                tr("calls"): calls,
            }
            axes.semilogx(ACCURACIES, calls, "o-", color=f"C{colour}", label=method)
            if method in COMPARING:
                cuts, band = zip(*(_theory(method, b - a, eps) for eps in ACCURACIES))
                columns |= {tr("cuts in theory"): cuts, tr("calls in theory"): band}
                axes.semilogx(ACCURACIES, band, color=f"C{colour}", linewidth=5, alpha=0.25)
            section.table(method, list(columns), zip(*columns.values()))
    axes.set(xlabel="ε", ylabel=tr("calls of f"), xscale="log", xlim=(0.2, 5e-7))
    section.ask(
        tr(
            "Compare dichotomy, golden section and Fibonacci search. Which needs the fewest cuts, "
            "and which the fewest calls? Why is it not the same method? Why do the two methods "
            "that use parabolas need even fewer calls for a small ε?"
        )
    )


def widths(section: Section) -> None:
    """How the bracket shrinks"""
    f = _objective(section)[0]
    axes = section.figure(tr("The width of the bracket after each cut, for ε = 10⁻⁶."))
    for colour, method in enumerate(METHODS):
        with section.attempt():
            brackets = _search(section, method, f, *_interval(section), 1e-6).answer[1]
            style = "x--" if method == "fibonacci" else ".-"  # it almost covers golden section
            axes.semilogy([b - a for a, b in brackets], style, color=f"C{colour}", label=method)
    whole_ticks(axes.xaxis)
    axes.set(xlabel=tr("cut"), ylabel="b − a")
    section.ask(tr("What does each slope tell you? Does the bracket of the parabolas shrink to 0?"))


def several_minima(section: Section) -> None:
    """On an interval with several minima"""
    f, name = _objective(section)
    x = np.linspace(-10, 10, 2001)
    y = np.array([f(point) for point in x])
    best = x[y.argmin()]
    section.text(
        tr(
            "On [−10, 10], the function {name} is not unimodal. Its global minimizer is near "
            "x = {best}.",
            name=name,
            best=f"{best:.2f}".replace("-", "−"),
        )
    )
    axes = section.figure(tr("The point that each method returns, for ε = 10⁻⁵."))
    axes.plot(x, y, color=GREY)
    rows = []
    for method, marker in zip((*COMPARING, "brent"), "osx+"):
        with section.attempt():
            found, brackets = _search(section, method, f, -10, 10, 1e-5).answer
            lost = next(
                (k for k, (a, b) in enumerate(brackets) if not a - 0.01 <= best <= b + 0.01), None
            )
            rows.append((method, found, f(found), lost))
            axes.plot(found, f(found), marker, markersize=11, fillstyle="none", label=method)
    axes.set(xlabel="x", ylabel="f(x)")
    section.table(
        tr("The points found, and the cut that lost the global minimizer, if there was one."),
        (tr("method"), "x", "f(x)", tr("cut")),
        rows,
    )
    section.ask(tr("Which promise of the methods no longer holds, and at which cut is it broken?"))


def rounding(section: Section) -> None:
    """The accuracy that rounding allows"""
    a, b = section.vary("left", 0, -0.5, 0.5), section.vary("right", 3, 2.5, 3.5)
    section.text(
        tr(
            "The functions (x − 1)² and (x − 1)² + 100 have the same minimizer, 1. Each search "
            "starts from [{a}, {b:g}], and dichotomy uses δ = ε/2.",
            a=f"{a:g}".replace("-", "−"),
            b=b,
        )
    )
    accuracies = (1e-3, 1e-5, 1e-7, 1e-9, 1e-11)
    functions = [Formula(f"lambda x: (x - 1) ** 2 + {level}") for level in (0, 100)]
    for method in ("dichotomy", "golden_section"):
        with section.attempt():
            errors = [
                [abs(_search(section, method, f, a, b, eps).x - 1) for eps in accuracies]
                for f in functions
            ]
            section.table(
                tr("The error |x − 1| of {method}.", method=method),
                ("ε", "(x − 1)²", "(x − 1)² + 100"),
                zip(accuracies, *errors),
            )
    section.ask(
        tr(
            "For which ε is the error larger than ε, and why does adding 100 matter? Why does "
            "dichotomy suffer more than golden section?"
        )
    )


EXPERIMENTS = [cost, widths, several_minima, rounding]

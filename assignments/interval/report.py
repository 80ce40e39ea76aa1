"""The experiments of the lab report, on x² sin x."""

import math

import numpy as np
from matplotlib.ticker import MaxNLocator

from optlabs.authoring import Formula, Problem, Run
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

METHODS = ("dichotomy", "golden_section", "fibonacci", "parabolic", "brent")
ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
RATIO = (math.sqrt(5) - 1) / 2


def _objective(section: Section) -> tuple[Formula, str]:
    phase = section.vary("phase", 0, -0.4, 0.4)
    angle = f"x {'+' if phase > 0 else '-'} {abs(phase)}" if phase else "x"
    return Formula(f"lambda x: x**2 * math.sin({angle})"), f"x² sin({angle})".replace("-", "−")


def _interval(section: Section) -> tuple[float, float]:
    return section.vary("a", 3, 2.9, 3.6), section.vary("b", 7, 6.3, 7.4)


def _search(section: Section, method: str, a: float, b: float, eps: float) -> Run:
    middle = {"m": (a + b) / 2} if method == "parabolic" else {}
    delta = {"delta": eps / 2} if method == "dichotomy" else {}
    args = {"f": _objective(section)[0], "a": float(a), **middle, "b": float(b), "eps": eps}
    return section.run(method, Problem({**args, **delta}))


def _theory(method: str, width: float, eps: float) -> tuple[int, int] | tuple[None, None]:
    """Cuts and calls of a method that stops at a half-width of eps."""
    if method == "dichotomy":
        cuts = math.ceil(math.log2((width - eps / 2) / (1.5 * eps)))
        return cuts, 2 * cuts
    if method == "golden_section":
        cuts = math.ceil(math.log(2 * eps / width, RATIO))
        return cuts, cuts + 2
    if method == "fibonacci":
        n, number, following = 1, 1, 2
        while following <= width / eps:
            n, number, following = n + 1, following, number + following
        return n - 1, n
    return None, None


def cost(section: Section) -> None:
    """Cost against accuracy"""
    a, b = _interval(section)
    section.text(
        f"f(x) = {_objective(section)[1]} is unimodal on [{a:g}, {b:g}]. The theory is for a stop "
        "at half-width ε, with δ = ε/2 in dichotomy; a stop at width ε takes a cut or two more."
    )
    axes = section.figure("Calls of f against ε. Pale bands show the theory.")
    for colour, method in enumerate(METHODS):
        with section.attempt():
            runs = [_search(section, method, a, b, eps) for eps in ACCURACIES]
            theory = [_theory(method, b - a, eps) for eps in ACCURACIES]
            calls = [len(run.calls("f")) for run in runs]
            rows = [
                (eps, run.answer[0], len(run.answer[1]) - 1, due[0], used, due[1])
                for eps, run, used, due in zip(ACCURACIES, runs, calls, theory)
            ]
            columns = ("ε", "x", "cuts", "in theory", "calls", "in theory")
            kept = range(6) if theory[0][0] is not None else (0, 1, 2, 4)
            section.table(method, [columns[k] for k in kept], [[r[k] for k in kept] for r in rows])
            axes.semilogx(ACCURACIES, calls, "o-", color=f"C{colour}", label=method)
            if theory[0][1] is not None:
                band = [due[1] for due in theory]
                axes.semilogx(ACCURACIES, band, color=f"C{colour}", linewidth=5, alpha=0.25)
    axes.set(xlabel="ε", ylabel="calls of f", xscale="log", xlim=(0.2, 5e-7))
    section.ask(
        "Which method needs the fewest cuts, and which the fewest calls? Why do they differ?"
    )


def widths(section: Section) -> None:
    """How the bracket shrinks"""
    axes = section.figure("Width of the bracket after each cut, at ε = 10⁻⁶.")
    for colour, method in enumerate(METHODS):
        with section.attempt():
            brackets = _search(section, method, *_interval(section), 1e-6).answer[1]
            style = "x--" if method == "fibonacci" else ".-"  # it all but covers golden section
            axes.semilogy([b - a for a, b in brackets], style, color=f"C{colour}", label=method)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="cut", ylabel="b − a")
    section.ask("What does each slope tell you? Does the bracket of the parabolas shrink to 0?")


def several_minima(section: Section) -> None:
    """On an interval with several minima"""
    f, name = _objective(section)
    x = np.linspace(-10, 10, 2001)
    y = np.array([f(point) for point in x])
    least = f"{x[y.argmin()]:.2f}".replace("-", "−")
    section.text(f"On [−10, 10], {name} is not unimodal. It is least near x = {least}.")
    axes = section.figure("Where each method ends, at ε = 10⁻⁵.")
    axes.plot(x, y, color=GREY)
    rows = []
    for method, marker in zip(("dichotomy", "golden_section", "fibonacci", "brent"), "osx+"):
        with section.attempt():
            found = _search(section, method, -10, 10, 1e-5).answer[0]
            rows.append((method, found, f(found), f(found) <= y.min() + 1e-3))
            axes.plot(found, f(found), marker, markersize=11, fillstyle="none", label=method)
    axes.set(xlabel="x", ylabel="f(x)")
    section.table("The points found.", ("method", "x", "f(x)", "global?"), rows)
    section.ask("Which promise of the methods no longer holds, and at which cut is it broken?")


EXPERIMENTS = [cost, widths, several_minima]

"""The experiments of the lab report: a small pivot, and growth on the cyclic matrix."""

from decimal import Context, Decimal, localcontext

import numpy as np

from optlabs.authoring import Problem
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

ORDERS = (5, 10, 20, 30, 40, 50, 60)
THRESHOLDS = (0.0, 1e-12, 1e-9, 1e-6, 0.001, 0.01, 0.1, 0.25, 0.5, 1.0)
FLOOR = 1e-17  # where an error of 0 is drawn


def _coupling(section: Section) -> float:
    return section.vary("coupling", 2, 1.8, 2.2)


def _cyclic(section: Section, n: int) -> np.ndarray:
    return np.eye(n) - _coupling(section) * np.roll(np.eye(n), 1, axis=1)


def _growth(section: Section, n: int, tau: float) -> float:
    a = _cyclic(section, n)
    upper = section.run("lu", Problem({"a": a}, {"tau": tau})).answer[2]
    return section.run("growth_factor", Problem({"a": a, "upper": upper})).answer


def _error(section: Section, a: np.ndarray, x: np.ndarray, tau: float) -> float:
    """The largest error in the solution of a system whose solution is x."""
    found = section.run("solve", Problem({"a": a, "b": a @ x}, {"tau": tau})).answer
    return float(np.abs(found - x).max())


def _measure(section: Section, n: int, tau: float) -> tuple[float | None, float | None]:
    """Growth and error on the cyclic matrix; None for one that the student's code cannot give."""
    growth = error = None
    with section.attempt():
        growth = _growth(section, n, tau)
    with section.attempt():
        error = _error(section, _cyclic(section, n), np.sin(np.arange(1, n + 1)), tau)
    return growth, error


def _in_decimal(corner: Decimal, digits: int, swapped: bool) -> tuple[str, str]:
    """The solution of corner * x + y = 1, x + y = 2, with every result rounded to `digits`."""
    with localcontext(Context(prec=digits)):
        if swapped:
            y = (1 - 2 * corner) / (1 - corner)
            return f"{2 - y:f}", f"{y:f}"
        y = (2 - 1 / corner) / (1 - 1 / corner)
        return f"{((1 - y) / corner).normalize():f}", f"{y:f}"


def _few_digits(section: Section) -> None:
    corner = Decimal(str(section.vary("corner", 0.0001, 0.00003, 0.00018, places=5)))
    section.text(
        f"The system {corner:f}x + y = 1, x + y = 2 has the solution x = {1 / (1 - corner):.8f}, "
        f"y = {(1 - 2 * corner) / (1 - corner):.8f}. Your code works in float64, so this table is "
        "worked out for you in decimal arithmetic."
    )
    section.table(
        "The answer when every result is rounded to a few digits.",
        ("digits", "x, no swap", "y, no swap", "x, swapped", "y, swapped"),
        [(d, *_in_decimal(corner, d, False), *_in_decimal(corner, d, True)) for d in (3, 4, 5, 6)],
    )
    section.ask("Repeat the 3-digit row by hand. At which operation is the second equation lost?")


def small_pivot(section: Section) -> None:
    """A small pivot, in short arithmetic and in float64"""
    _few_digits(section)
    x = np.array([section.vary("x", 0.7, 0.3, 0.9), 1.3])
    section.text(f"Now the corner entry is p, and the right side makes the solution ({x[0]}, 1.3).")
    corners = [float(f"3e-{k}") for k in range(2, 21, 2)]
    axes = section.figure("The error of your solve against p. An error of 0 is drawn at 10⁻¹⁷.")
    columns = []
    for tau, style in ((0.0, "o-"), (1e-6, "x--"), (1.0, ".:")):
        errors = [_error(section, np.array([[p, 1], [1, 1]]), x, tau) for p in corners]
        axes.loglog(corners, np.maximum(errors, FLOOR), style, label=f"τ = {tau:g}")
        columns.append(errors)
    axes.set(xlabel="p", ylabel="largest error in x")
    section.table("The errors.", ("p", "τ = 0", "τ = 10⁻⁶", "τ = 1"), zip(corners, *columns))
    section.ask("How does the error depend on p without swaps? What does the threshold guarantee?")


def against_order(section: Section) -> None:
    """Growth and error against the order"""
    section.text(
        f"The cyclic matrix has 1 on the diagonal, and −{_coupling(section):g} just above it and "
        "in the bottom left corner. The right side makes the solution sin 1, …, sin n."
    )
    taus = (0.0, 0.001, 0.1, 1.0)
    results = {tau: [_measure(section, n, tau) for n in ORDERS] for tau in taus}
    for k, name in enumerate(("growth factor", "largest error in x")):
        columns = [[pair[k] for pair in results[tau]] for tau in taus]
        if all(value is None for column in columns for value in column):
            continue
        axes = section.figure(f"The {name} against n.")
        for tau, column in zip(taus, columns):
            values = np.maximum(np.array(column, float), FLOOR)
            axes.semilogy(ORDERS, values, "o-", label=f"τ = {tau:g}")
        axes.set(xlabel="order n", ylabel=name)
        section.table(f"The {name}.", ("n", *(f"τ = {t:g}" for t in taus)), zip(ORDERS, *columns))
    section.ask("The matrix is well conditioned at every n. Why then does the error grow at τ = 0?")


def against_threshold(section: Section) -> None:
    """Growth and error against the threshold"""
    rows = [(tau, *_measure(section, 60, tau)) for tau in THRESHOLDS]
    shown = [row for row in rows if row[1:] != (None, None)]
    section.table("The cyclic matrix of order 60.", ("τ", "growth", "largest error in x"), shown)
    axes = section.figure("The error against the growth, one point for each τ.")
    if points := [(g, max(e, FLOOR)) for _, g, e in rows if g and e is not None]:
        growths, errors = np.transpose(points)
        axes.loglog(growths, errors, "o", label="your solve")
        axes.loglog(growths, growths * 2.0**-53, ":", color=GREY, label="growth × 2⁻⁵³")
    axes.set(xlabel="growth factor", ylabel="largest error in x")
    section.ask("How are τ, the growth and the error related? Which τ would you choose, and why?")


EXPERIMENTS = [small_pivot, against_order, against_threshold]

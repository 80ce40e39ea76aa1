"""The experiments of the lab report: a small pivot, and growth on the cyclic matrix."""

from decimal import Context, Decimal, localcontext

import numpy as np

from optlabs.authoring import Problem, tr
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
        a, angles = _cyclic(section, n), np.arange(1, n + 1)
        error = max(_error(section, a, wave(angles), tau) for wave in (np.sin, np.cos))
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
        tr(
            "The system {corner:f}x + y = 1, x + y = 2 has the solution x = {x:.8f}, y = {y:.8f}. "
            "Your code works in float64, so the report computes the first table itself, in decimal "
            "arithmetic.",
            corner=corner,
            x=1 / (1 - corner),
            y=(1 - 2 * corner) / (1 - corner),
        )
    )
    section.table(
        tr("The answer when every result is rounded to a few digits."),
        (tr("digits"), tr("x, no swap"), tr("y, no swap"), tr("x, swapped"), tr("y, swapped")),
        [(d, *_in_decimal(corner, d, False), *_in_decimal(corner, d, True)) for d in (3, 4, 5, 6)],
    )
    section.ask(
        tr("Repeat the 3-digit row by hand. At which operation is the second equation lost?")
    )


def small_pivot(section: Section) -> None:
    """A small pivot, in short arithmetic and in float64"""
    _few_digits(section)
    x = np.array([section.vary("x", 0.7, 0.3, 0.9), 1.3])
    section.text(
        tr(
            "Now the matrix has the rows (p, 1) and (1, 1). The right-hand side is chosen so that "
            "the solution is ({x:g}, 1.3). The error is that of the worse component.",
            x=x[0],
        )
    )
    corners = [float(f"3e-{k}") for k in range(2, 21, 2)]
    axes = section.figure(tr("The error of your solve against p. An error of 0 is drawn at 10⁻¹⁷."))
    thresholds, columns = {"τ = 0": 0.0, "τ = 10⁻⁶": 1e-6, "τ = 1": 1.0}, []
    for (label, tau), style in zip(thresholds.items(), ("o-", "x--", ".:")):
        errors = [_error(section, np.array([[p, 1], [1, 1]]), x, tau) for p in corners]
        axes.loglog(corners, np.maximum(errors, FLOOR), style, label=label)
        columns.append(errors)
    axes.set(xlabel="p", ylabel=tr("error"))
    section.table(tr("The errors."), ("p", *thresholds), zip(corners, *columns))
    section.ask(
        tr("How does the error depend on p without swaps? What does the threshold guarantee?")
    )


def against_order(section: Section) -> None:
    """Growth and error against the order"""
    section.text(
        tr(
            "The cyclic matrix has 1 on the diagonal, and −{coupling:g} just above the diagonal "
            "and in the bottom left corner. Its condition number is at most {condition:.3g} for "
            "every n. A rounding error can be small by chance, so the report takes the larger "
            "error of two systems. Their solutions are (sin 1, …, sin n) and (cos 1, …, cos n).",
            coupling=_coupling(section),
            condition=max(np.linalg.cond(_cyclic(section, n)) for n in ORDERS),
        )
    )
    taus = (0.0, 0.001, 0.1, 1.0)
    results = {tau: [_measure(section, n, tau) for n in ORDERS] for tau in taus}
    quantities = {
        tr("growth factor"): tr("The growth factor against n."),
        tr("error"): tr("The largest error in the solution against n."),
    }
    for k, (name, caption) in enumerate(quantities.items()):
        columns = [[pair[k] for pair in results[tau]] for tau in taus]
        if all(value is None for column in columns for value in column):
            continue
        axes = section.figure(caption)
        for tau, column in zip(taus, columns):
            values = np.maximum(np.array(column, float), FLOOR)
            axes.semilogy(ORDERS, values, "o-", label=f"τ = {tau:g}")
        axes.set(xlabel=tr("order n"), ylabel=name)
        section.table(caption, ("n", *(f"τ = {t:g}" for t in taus)), zip(ORDERS, *columns))
    section.ask(
        tr("The matrix is well conditioned at every n. Why then does the error grow at τ = 0?")
    )


def _swaps(section: Section, a: np.ndarray, tau: float) -> int | None:
    """The number of row swaps that the student's lu made, read from its permutation."""
    with section.attempt():
        perm = section.run("lu", Problem({"a": a}, {"tau": tau})).answer[0]
        rows, swaps = list(range(len(a))), 0
        for k, row in enumerate(perm):
            place = rows.index(row)
            rows[k], rows[place] = rows[place], rows[k]
            swaps += place != k
        return swaps
    return None


def against_threshold(section: Section) -> None:
    """Growth and error against the threshold"""
    rows = [(tau, *_measure(section, 60, tau)) for tau in THRESHOLDS]
    section.table(
        tr("The cyclic matrix of order 60."),
        ("τ", tr("growth factor"), tr("error")),
        [row for row in rows if row[1:] != (None, None)],
    )
    axes = section.figure(tr("The error against the growth factor, with one point for each τ."))
    if points := [(g, max(e, FLOOR)) for _, g, e in rows if g and e is not None]:
        growths, errors = np.transpose(points)
        axes.loglog(growths, errors, "o", label=tr("your solve"))
        axes.loglog(growths, growths * 2.0**-53, ":", color=GREY, label=tr("growth factor × 2⁻⁵³"))
    axes.set(xlabel=tr("growth factor"), ylabel=tr("error"))
    seed = int(section.vary("seed", 0, 1, 10_000, places=0))
    typical = np.random.default_rng(seed).uniform(-1, 1, (40, 40))
    rows_of_typical = []
    for tau in (0.001, 0.01, 0.1, 0.25, 0.5, 1.0):
        with section.attempt():
            error = _error(section, typical, np.sin(np.arange(1, 41)), tau)
            rows_of_typical.append((tau, _swaps(section, typical, tau), error))
    section.table(
        tr("A random matrix of order 40. Few swaps are an advantage if the matrix is sparse."),
        ("τ", tr("row swaps"), tr("error")),
        rows_of_typical,
    )
    section.ask(
        tr("How are τ, the growth and the error related? Which τ would you choose, and why?")
    )


def row_scaling(section: Section) -> None:
    """Rows of different scales"""
    section.text(
        tr(
            "The solution of the system 10⁻²⁰x + y = 1, x + y = 2 is x = y = 1, to 19 digits. "
            "Multiplying the first equation by a factor does not change it."
        )
    )
    rows = []
    for factor, tau in ((1.0, 0.0), (1.0, 1.0), (1e21, 1.0)):
        args = {"a": np.array([[1e-20 * factor, factor], [1, 1]]), "b": np.array([factor, 2])}
        rows.append((factor, tau, *section.run("solve", Problem(args, {"tau": tau})).answer))
    section.table(tr("The answers of your solve."), (tr("factor"), "τ", "x", "y"), rows)
    section.ask(tr("Which entry is the first pivot in each run? How could you fix the last run?"))


EXPERIMENTS = [small_pivot, against_order, against_threshold, row_scaling]

"""The experiments of the lab report: four computations in which the form decides the digits."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from fractions import Fraction

import numpy as np

from optlabs.authoring import Computed, Formula, Problem, tr
from optlabs.reports.sections import Section

# Each form with its derivative.
FORMS = {
    "((x − 1)/(x + 1))³": ("((x - 1) / (x + 1))**3", "6 * (x - 1)**2 / (x + 1)**4"),
    "(x − 1)⁶": ("(x - 1)**6", "6 * (x - 1)**5"),
    "(3 − 2x)³": ("(3 - 2 * x)**3", "-6 * (3 - 2 * x)**2"),
    "99 − 70x": ("99 - 70 * x", "np.full(1, -70.0)"),
}
FLOOR = 1e-17  # where an error of 0 is drawn


def _ask(section: Section, function: str, **args: float) -> float | None:
    """The student's result, or None and a note."""
    with section.attempt():
        return section.run(function, Problem(args)).answer
    return None


def _form_row(section: Section, name: str, x: float) -> tuple[str | float | None, ...]:
    source, derivative = FORMS[name]
    f, grad = Formula(f"lambda x: ({source})[0]", 1), Formula(f"lambda x: {derivative}", 1)
    exact, point = (math.sqrt(2) - 1) ** 6, np.array([x])
    value, bound = float(f(point)), None
    with section.attempt():
        args = {"f": f, "grad": grad, "x": point, "dx": np.abs(point - math.sqrt(2))}
        bound = section.run("propagate", Problem(args)).answer[1]
    error = _ask(section, "absolute_error", exact=exact, approx=value)
    share = _ask(section, "relative_error", exact=exact, approx=value)
    digits = _ask(section, "correct_digits", value=value, error=error) if error else None
    return name, value, share and float(f"{share:.3g}"), bound and float(f"{bound:.3g}"), digits


def four_forms(section: Section) -> None:
    """Four forms of one number"""
    section.text(
        tr("At x = √2 all four forms equal 0.00505063388. The tables use approximations of √2.")
    )
    own = Fraction(str(section.vary("root", 1.414, 1.4101, 1.4139, places=4)))
    for x in (Fraction(7, 5), Fraction(17, 12), own):
        section.table(
            tr(
                "x = {fraction} = {x:.6g}. The bound on the relative error comes from propagate.",
                fraction=x,
                x=float(x),
            ),
            (tr("form"), tr("value"), tr("relative error"), tr("bound"), tr("correct digits")),
            [_form_row(section, name, float(x)) for name in FORMS],
        )
    section.ask(tr("Which form is best, and why? Where does the first-order bound fall short?"))


def small_root(section: Section) -> None:
    """The small root of a quadratic"""
    first = section.vary("b", 140, 110, 190, places=0)
    section.text(
        tr(
            "The equation is x² − bx + 1 = 0. To measure the errors, the report computes the small "
            "root with 60 digits."
        )
    )
    rows: list[tuple[float, float, float, float | None]] = []
    for b in (first * 10.0**k for k in range(8)):
        with localcontext(Context(prec=60)):
            exact = (Decimal(b) - (Decimal(b) ** 2 - 4).sqrt()) / 2
        school, yours = Decimal((b - math.sqrt(b * b - 4)) / 2), None
        with section.attempt():
            roots = section.run("quadratic_roots", Problem({"a": 1.0, "b": -b, "c": 1.0})).answer
            yours = float(abs(Decimal(roots[0]) / exact - 1))
        rows.append((b, float(exact), float(abs(school / exact - 1)), yours))
    columns = ("b", tr("small root"), tr("school formula"), tr("your function"))
    section.table(tr("The small root, and the relative errors."), columns, rows)
    _plot(section, tr("The relative error of the small root."), columns, rows, first=2)
    section.ask(
        tr("How many digits does the school formula lose when b grows tenfold? Why that many?")
    )


def summation_order(section: Section) -> None:
    """The order of summation"""
    power = section.vary("power", 2, 1.7, 2.3)
    section.text(
        tr(
            "The terms are 1/jᵖ with p = {power:g}, for j = 1, …, n, in float32. Your function "
            "receives them in descending order. To measure the errors, the report adds the same "
            "terms in float64.",
            power=power,
        )
    )
    rows: list[tuple[float, float, float, float | None]] = []
    totals = []
    for n in (10**k for k in range(2, 7)):
        source = Computed(f"np.float32(1 / np.arange(1.0, {n + 1}) ** {power})")
        terms, yours = source.evaluate(), None
        exact, running = float(terms.sum(dtype=float)), np.cumsum(terms)
        large_first, small_first = float(running[-1]), float(np.cumsum(terms[::-1])[-1])
        with section.attempt():
            run = section.run("sum_float32", Problem({"terms": source}, patience=5))
            yours = abs(run.answer - exact)
        rows.append((n, abs(large_first - exact), abs(small_first - exact), yours))
        totals.append((n, exact, large_first, running.argmax() + 1))
    columns = ("n", tr("large terms first"), tr("small terms first"), tr("your function"))
    section.table(tr("The absolute errors."), columns, rows)
    _plot(section, tr("The absolute error of the sum."), columns, rows)
    section.table(
        tr("The total when the large terms are added first."),
        ("n", tr("true sum"), tr("total in float32"), tr("last j that changed the total")),
        totals,
    )
    section.ask(tr("From which term on does the large-first total stop changing? Derive it."))


def difference_step(section: Section) -> None:
    """The step of a difference"""
    first = section.vary("x", 1, 0.4, 1.3)
    points = [first + k / 100 for k in range(5)]
    section.text(
        tr(
            "Your differences of sin x are compared with its derivative, cos x. A rounding error "
            "can be small by chance, so the table shows the largest error over five points from "
            "x = {first:g} to x = {last:g}.",
            first=points[0],
            last=points[-1],
        )
    )
    sine, rows = Formula("lambda x: math.sin(x)"), []
    for h in (10.0**-k for k in range(1, 16)):
        errors: list[float | None] = [None, None]
        for k, function in enumerate(("forward_difference", "central_difference")):
            with section.attempt():
                runs = [section.run(function, Problem({"f": sine, "x": x, "h": h})) for x in points]
                errors[k] = max(abs(run.answer - math.cos(x)) for run, x in zip(runs, points))
        if errors != [None, None]:
            rows.append((h, *errors))
    columns = ("h", tr("forward"), tr("central"))
    section.table(tr("The absolute errors."), columns, rows)
    _plot(section, tr("The absolute error against the step h."), columns, rows)
    section.ask(
        tr("Explain the slope of each branch. Where is the best h, and why is it not smaller?")
    )


def _plot(
    section: Section, caption: str, columns: Sequence[str], rows: list, first: int = 1
) -> None:
    """The columns of a table from the index `first` on, against its column 0."""
    axes = section.figure(caption)
    for k, style in zip(range(first, len(columns)), ("o-", "s-", "x--")):
        if points := [(row[0], max(row[k], FLOOR)) for row in rows if row[k] is not None]:
            axes.loglog(*zip(*points), style, label=columns[k])
    axes.set(xlabel=columns[0], ylabel=tr("error"))


EXPERIMENTS = [four_forms, small_root, summation_order, difference_step]

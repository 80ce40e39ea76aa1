"""The experiments of the lab report: a fit to synthetic data, the step, and the spectrum."""

import math
from typing import Any

import numpy as np

from optlabs.authoring import Formula, Problem, Run, norm, tr, values
from optlabs.reports.figures import GREY, whole_ticks
from optlabs.reports.sections import Section

POINTS, FEATURES = 60, 6
FIT_EPS = 0.01


def _logistic(section: Section) -> tuple[dict[str, Formula], float]:
    """f, grad and hess, and a bound on the curvature."""
    rng = np.random.default_rng(int(section.vary("data", 0, 1, 9999, 0)))
    points = rng.normal(size=(POINTS, FEATURES)) * np.geomspace(0.5, 3, FEATURES)
    labels = np.sign(points @ np.geomspace(1, 0.2, FEATURES) + rng.logistic(size=POINTS))
    z = labels[:, None] * points
    texts = {
        "f": "np.logaddexp(0, -Z @ x).sum() + x @ x / 2",
        "grad": "(np.tanh(Z @ x / 2) - 1) @ Z / 2 + x",
        "hess": "Z.T * (1 - np.tanh(Z @ x / 2) ** 2) @ Z / 4 + np.eye(len(x))",
    }
    formulas = {name: Formula(f"lambda x: {text}", FEATURES, Z=z) for name, text in texts.items()}
    return formulas, float(np.linalg.eigvalsh(z.T @ z)[-1] / 4 + 1)


def _fit(section: Section, formulas: dict[str, Formula], method: str, **options: Any) -> Run:
    names = ("f", "grad", "hess") if method == "newton_descent" else ("f", "grad")
    args = {**{name: formulas[name] for name in names}, "x0": np.zeros(FEATURES), "eps": FIT_EPS}
    return section.run(method, Problem(args, options))


def fit(section: Section) -> None:
    """A fit to data"""
    formulas, bound = _logistic(section)
    section.text(
        tr(
            "Each method fits a logistic regression with λ = 1, from x = 0 to ε = {eps}. The data "
            "are {points} synthetic points with {features} features of different scales. The "
            "curvature is at most M = {bound:.0f}. The last two methods use your wolfe, with "
            "c₂ = 0.1 and c₂ = 0.9.",
            eps=FIT_EPS,
            points=POINTS,
            features=FEATURES,
            bound=bound,
        )
    )
    axes, rows = section.figure(tr("The norm of the gradient over the first 40 steps.")), []
    runs: list[tuple[str, str, dict[str, Any]]] = [
        (tr("fixed step 1/M"), "gradient_descent", {"step": 1 / bound}),
        (tr("backtracking"), "gradient_descent", {"step": 1.0, "c": 0.1}),
        (tr("Newton"), "newton_descent", {}),
        (tr("nonlinear CG"), "nonlinear_cg", {"restart": FEATURES}),
        ("L-BFGS", "lbfgs", {}),
    ]
    for colour, (label, method, options) in enumerate(runs):
        with section.attempt():
            run = _fit(section, formulas, method, **options)
            x, path = run.answer
            count, of_f, of_grad = len(path) - 1, len(run.distinct("f")), len(run.distinct("grad"))
            rows.append((label, count, of_f, round(of_f / count, 1), of_grad, formulas["f"](x)))
            slopes = norm(values(formulas["grad"], path[:41]))
            axes.semilogy(slopes, ".-", color=f"C{colour}", label=label)
    axes.set(xlabel=tr("step"), ylabel="‖g‖")
    section.table(
        tr("The cost of the fit. Repeated calls at one point count once."),
        (tr("method"), tr("steps"), tr("calls of f"), tr("per step"), tr("calls of grad"), "f(x)"),
        rows,
    )
    section.ask(
        tr(
            "Which method needs the fewest steps? Which of the last two needs fewer calls of f per "
            "step? Which method would you choose for a million features, and why?"
        )
    )


def steps(section: Section) -> None:
    """How long a fixed step may be"""
    top = section.vary("M", 10, 6, 12, 0)
    section.text(
        tr(
            "Gradient descent with a fixed step t minimizes (x₁² + {top:g} x₂²)/2 from (1, 1) to "
            "ε = 0.01, so m = 1 and M = {top:g}. A run that needs more than 200 steps fails.",
            top=top,
        )
    )
    args = {
        "f": Formula(f"lambda x: (x[0] ** 2 + {top} * x[1] ** 2) / 2", 2),
        "grad": Formula(f"lambda x: x * [1, {top}]", 2),
        "x0": np.ones(2),
        "eps": 0.01,
    }
    drawn = {2 / (1 + top): "t = 2/(m + M)", 2 / top: "t = 2/M", 2.1 / top: "t = 2.1/M"}
    axes, rows = section.figure(tr("The coordinate x₂ over the first 12 steps.")), []
    with section.attempt():
        for t in sorted([*(share / top for share in (0.4, 0.8, 1.2, 1.4, 1.6, 1.95)), *drawn]):
            run = section.run("gradient_descent", Problem({**args, "step": t}, {"max_iter": 200}))
            q = max(abs(1 - t), abs(1 - t * top))
            count = tr("fails") if run.refused else len(run.trace) - 1
            rows.append((round(t, 4), round(q, 4), count))
            if t in drawn:  # a run that fails returns no path
                axes.plot(run.distinct("grad")[:13, 1], ".-", label=drawn[t])
    axes.set(xlabel=tr("step"), ylabel="x₂")
    whole_ticks(axes.xaxis)
    caption = tr("The contraction factor q = max(|1 − t m|, |1 − t M|), and the number of steps.")
    section.table(caption, ("t", "q", tr("steps")), rows)
    section.ask(
        tr("Which t makes q least, and is it the fastest here? What does the path do at t = 2/M?")
    )


def spectrum(section: Section) -> None:
    """Conjugate gradients and the spectrum"""
    n, top = 60, section.vary("ratio", 100, 50, 150, 0)
    section.text(
        tr(
            "Your conjugate_gradient solves three diagonal systems of order {n} with "
            "b = (1, …, 1), from x = 0. Each has the extreme eigenvalues m = 1 and M = {top:g}. "
            "They differ in the eigenvalues between these.",
            n=n,
            top=top,
        )
    )
    spectra = {
        tr("evenly spread"): np.linspace(1, top, n),
        tr("five distinct values"): np.resize(np.linspace(1, top, 5), n),
        tr("all in [1, 2] except M"): np.append(np.linspace(1, 2, n - 1), top),
    }
    caption = tr("The relative error in the A-norm. Values below 10⁻⁸ are drawn at 10⁻⁸.")
    axes, rows = section.figure(caption), []
    for colour, (label, a) in enumerate(spectra.items()):
        with section.attempt():
            multiply = Formula("lambda v: a * v", n, a=a)
            args = {"multiply": multiply, "b": np.ones(n), "x0": np.zeros(n), "eps": 1e-5}
            path = np.array(section.run("conjugate_gradient", Problem(args)).trace)
            errors = norm((path - 1 / a) * np.sqrt(a))
            axes.semilogy((errors / errors[0]).clip(1e-8), ".-", color=f"C{colour}", label=label)
            rows.append((label, len(path) - 1))
    if rows:
        q = (math.sqrt(top) - 1) / (math.sqrt(top) + 1)
        axes.semilogy(2 * q ** np.arange(41), ":", color=GREY, label=tr("the bound 2qᵏ"))
    axes.set(xlabel=tr("step k"), ylabel=tr("relative error"))
    section.table(tr("The number of steps to ε = 10⁻⁵."), (tr("eigenvalues"), tr("steps")), rows)
    section.ask(tr("All three have the same bound. Why do two of them beat it by so much?"))


EXPERIMENTS = [fit, steps, spectrum]

"""The experiments of the lab report: a fit to synthetic data, the step, and the spectrum."""

import math
from typing import Any

import numpy as np

from optlabs.authoring import Formula, Problem, Run, norm, values
from optlabs.reports.figures import GREY
from optlabs.reports.sections import Section

POINTS, FEATURES = 60, 6
FIT_EPS = 0.01


def _logistic(section: Section) -> tuple[dict[str, Formula], float]:
    """f, grad and hess, and a bound on the curvature."""
    chance = np.random.default_rng(int(section.vary("data", 0, 1, 9999, 0)))
    points = chance.normal(size=(POINTS, FEATURES)) * np.geomspace(0.5, 3, FEATURES)
    labels = np.sign(points @ np.geomspace(1, 0.2, FEATURES) + chance.logistic(size=POINTS))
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
        f"Logistic regression with λ = 1 on {POINTS} synthetic points with {FEATURES} features of "
        f"unlike scales, from x = 0 to ε = {FIT_EPS}. The curvature is at most M = {bound:.0f}."
    )
    axes, rows = section.figure("The gradient's norm along the first 40 steps."), []
    runs: list[tuple[str, str, dict[str, Any]]] = [
        ("step 1/M", "gradient_descent", {"step": 1 / bound}),
        ("Armijo", "gradient_descent", {"step": 1.0, "c": 0.1}),
        ("Newton", "newton_descent", {}),
        ("nonlinear CG", "nonlinear_cg", {"restart": FEATURES}),
        ("L-BFGS", "lbfgs", {}),
    ]
    for colour, (label, method, options) in enumerate(runs):
        with section.attempt():
            run = _fit(section, formulas, method, **options)
            x, path = run.answer
            counts = [len(run.distinct(name)) for name in ("f", "grad")]
            rows.append((label, len(path) - 1, *counts, formulas["f"](x)))
            slopes = norm(values(formulas["grad"], path[:41]))
            axes.semilogy(slopes, ".-", color=f"C{colour}", label=label)
    axes.set(xlabel="step", ylabel="‖g‖")
    columns = ("method", "steps", "points of f", "points of grad", "f(x)")
    section.table(
        "The cost of the fit. A point that is asked for twice counts once.", columns, rows
    )
    section.ask(
        "Which method needs the fewest steps, and which the fewest points per step? Which would "
        "you choose for a million features, and why?"
    )


def steps(section: Section) -> None:
    """How long a fixed step may be"""
    m, top = 1.0, section.vary("M", 10, 6, 12, 0)
    section.text(
        f"Gradient descent with a fixed step t on (x₁² + {top:g} x₂²)/2, from (1, 1) to ε = 0.01. "
        "A run that needs over 200 steps fails."
    )
    args = {
        "f": Formula(f"lambda x: (x[0] ** 2 + {top} * x[1] ** 2) / 2", 2),
        "grad": Formula(f"lambda x: x * [1, {top}]", 2),
        "x0": np.ones(2),
        "eps": 0.01,
    }
    rows = []
    with section.attempt():
        for t in np.array([0.4, 0.8, 1.2, 1.5, 1.7, 1.8, 1.9, 1.95, 2, 2.1]) / top:
            problem = Problem({**args, "step": float(t)}, {"max_iter": 200})
            run = section.run("gradient_descent", problem)
            q = max(abs(1 - t * m), abs(1 - t * top))
            rows.append((round(t, 4), round(q, 4), "fails" if run.refused else len(run.trace) - 1))
    section.table("q = max(|1 − t m|, |1 − t M|).", ("t", "q", "steps"), rows)
    section.ask(
        "Which t makes q least, and is it the fastest here? What does the path do at t = 2/M?"
    )


def spectrum(section: Section) -> None:
    """Conjugate gradients and the spectrum"""
    n, top = 60, section.vary("ratio", 100, 50, 150, 0)
    section.text(
        f"Three diagonal systems of order {n}, with b = (1, …, 1) and x₀ = 0. Each has m = 1 and "
        f"M = {top:g}; they differ in the eigenvalues between."
    )
    spectra = {
        "evenly spread": np.linspace(1, top, n),
        "five values": np.resize(np.linspace(1, top, 5), n),
        "1 to 2, and M": np.append(np.linspace(1, 2, n - 1), top),
    }
    axes, rows = section.figure("The error in the A-norm, as a share of the first."), []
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
        axes.semilogy(2 * q ** np.arange(41), ":", color=GREY, label="the bound 2qᵏ")
    axes.set(xlabel="step k", ylabel="error")
    section.table("Steps to ε = 10⁻⁵.", ("eigenvalues", "steps"), rows)
    section.ask("All three have the same bound. Why do two of them beat it by so much?")


EXPERIMENTS = [fit, steps, spectrum]

"""The experiments of the lab report."""

import numpy as np

from optlabs.authoring import Formula, Problem, norm
from optlabs.reports.sections import Section


def conditioning(section: Section) -> None:
    """Steps against the condition number"""
    n = int(section.vary("n", 60, 40, 80, places=0))
    section.text(f"The Hessian is diagonal, with {n} eigenvalues spread evenly from 1 to κ.")
    axes, rows = section.figure("The distance from the minimizer after each step."), []
    for kappa in (4, 16, 64, 256):
        with section.attempt():
            grad = Formula("lambda x: d * x", takes=n, d=np.linspace(1, kappa, n))
            args = {"grad": grad, "x0": np.ones(n), "eps": 1e-4, "low": 1.0, "high": float(kappa)}
            path = section.run("heavy_ball", Problem(args)).trace
            axes.semilogy(norm(np.array(path)), label=f"κ = {kappa}")
            rows.append((kappa, len(path) - 1))
    axes.set(xlabel="step", ylabel="‖x‖")
    section.table("Steps to a gradient of 10⁻⁴.", ("κ", "steps"), rows)
    section.ask("Do the steps grow like κ, or more slowly? Why does the distance rise at first?")


EXPERIMENTS = [conditioning]

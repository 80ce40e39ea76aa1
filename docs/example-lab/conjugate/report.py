"""The experiments of the lab report."""

import numpy as np

from optlabs.authoring import Formula, Problem
from optlabs.reports.sections import Section


def conditioning(section: Section) -> None:
    """Steps against the condition number"""
    n = int(section.vary("n", 60, 40, 80, places=0))
    section.text(f"A is diagonal, with {n} eigenvalues spread evenly from 1 to κ.")
    axes, rows = section.figure("The norm of the residual after each step."), []
    for kappa in (3, 30, 300):
        with section.attempt():
            multiply = Formula("lambda v: d * v", takes=n, d=np.linspace(1, kappa, n))
            args = {"multiply": multiply, "b": np.ones(n), "x0": np.zeros(n), "eps": 1e-8}
            path = section.run("conjugate_gradient", Problem(args)).answer[1]
            axes.semilogy([np.linalg.norm(1 - multiply(x)) for x in path], label=f"κ = {kappa}")
            rows.append((kappa, len(path) - 1))
    axes.set(xlabel="step", ylabel="‖b − Ax‖")
    section.table("Steps to a residual of 10⁻⁸.", ("κ", "steps"), rows)
    section.ask("Do the steps grow like κ, or more slowly? What limits them when κ is large?")


EXPERIMENTS = [conditioning]

"""A picture of a failing run, for the feedback page."""

import numpy as np
from matplotlib.axes import Axes

from optlabs.authoring import Run


def armijo_line(axes: Axes, run: Run) -> str:
    problem, step = run.problem, run.answer
    t = np.linspace(0, 1.2 * max(step, problem.longest), 100)
    axes.plot(t, [problem.phi(point) for point in t], label="phi")
    axes.plot(t, problem.phi(0) + problem.get("c", 0.1) * problem.slope * t, "--", label="bound")
    axes.plot(step, problem.phi(step), "o", label="your step")
    axes.set_xlabel("t")
    axes.legend()
    return "A step passes where phi is on or below the dashed line."


PICTURES = {"armijo.textbook": armijo_line, "armijo.first_passing_step": armijo_line}

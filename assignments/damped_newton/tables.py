"""The handout's tables of iterations."""

import math
from types import ModuleType

import numpy as np

from optlabs.authoring import tr
from optlabs.reports.handout_tables import Rows


def damped_newton(reference: ModuleType) -> Rows:
    grad, hess = lambda x: 1 - 1 / x, lambda x: np.diag(1 / x**2)
    for k, x in enumerate(reference.damped_newton(grad, hess, np.array([0.5]), 1e-6).path):
        l = reference.newton_decrement(grad(x), hess(x))
        gap = x[0] - 1 - math.log(x[0])
        yield {tr("step"): k, "$x$": x[0], "$l$": l, "$f(x) - f^*$": float(f"{gap:.3g}")}

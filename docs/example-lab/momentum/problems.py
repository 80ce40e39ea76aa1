"""Problems built around a chosen answer, so that no check needs the reference."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import Cases, Formula, Problem, decimals, magnitudes


def bounds(low: float, ratio: float) -> Problem:
    return Problem({"low": low, "high": low * ratio})


TEXTBOOK_BOUNDS = Cases("textbook_bounds", [bounds(1.0, 9), bounds(4.0, 25), bounds(0.5, 2)])
BOUNDS = Cases(
    "bounds", [bounds(3.0, 1)], st.builds(bounds, magnitudes(1e-3, 1e3), magnitudes(1.5, 1e4))
)


def valley(low: float, high: float, away: float, eps: float) -> Problem:
    """A tilted quadratic with these two eigenvalues, and a start `away` from its minimizer."""
    axes, minimizer = np.array([[0.6, -0.8], [0.8, 0.6]]), np.array([1.0, -2.0])
    hessian = axes @ np.diag([low, high]) @ axes.T
    grad = Formula("lambda x: A @ (x - c)", takes=2, A=hessian, c=minimizer)
    return Problem(
        args={"grad": grad, "x0": minimizer + (away, 0), "eps": eps, "low": low, "high": high},
        facts={"minimizer": minimizer},
        max_calls=1000,
    )


PLAIN = valley(1.0, 9.0, 4, 1e-4)
TEXTBOOK = Cases("textbook", [PLAIN, valley(2.0, 50.0, -3, 1e-3), valley(0.5, 2.0, 1, 1e-6)])
VALLEYS = Cases(
    "valleys",
    [valley(1.0, 9.0, 0, 1e-4), valley(3.0, 3.0, 2, 1e-4)],  # no step, and one
    st.builds(valley, decimals(1, 2, 1), decimals(3, 50, 0), decimals(1, 9), magnitudes(1e-6, 0.1)),
)
LIMITED = Cases(
    "limited", [replace(PLAIN, options={"max_iter": n}, facts={"needs": 24}) for n in (9, 23, 25)]
)

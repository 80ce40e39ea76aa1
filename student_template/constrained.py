"""Convex problems with constraints: projections, vertices, penalties, barriers and pivots.

A ready-made solver, such as those of scipy.optimize, is off limits. numpy.linalg is allowed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Objective = Callable[[Array], float]
Map = Callable[[Array], Array]

TINY = 1e-9  # the simplex method counts an entry within this of zero as zero


class Descent(NamedTuple):
    """The answer, and the iterates from the start to x. Any pair will do."""

    x: Array
    path: list[Array]


def project_simplex(v: Array, total: float = 1.0) -> Array:
    """Return the point nearest to v that has x >= 0 and sum(x) = total, for total > 0.

    It is max(v - level, 0), for the one level at which that has the right sum.
    scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def projected_gradient(
    grad: Map,
    project: Map,
    x0: Array,
    lipschitz: float,
    eps: float,
    accelerated: bool = False,
    max_iter: int = 10_000,
) -> Descent:
    """Return (x, path). Step k = 0, 1, ... goes to project(y - grad(y) / L), with L = lipschitz.

    y is the last iterate x_k or, if accelerated, x_k + k / (k + 3) * (x_k - x_(k-1)).
    The path runs from x0 through the first step with L * norm(x_(k+1) - y) < eps.
    Raises ArithmeticError if max_iter steps do not meet the stop. scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def frank_wolfe(grad: Map, vertex: Map, x0: Array, eps: float, max_iter: int = 10_000) -> Descent:
    """Return (x, path). Step k = 0, 1, ... goes 2 / (k + 2) of the way from x to s.

    s is vertex(g), for g = grad(x): the point of the set at which g.s is least.
    The path runs from x0 to the first iterate with g.(x - s) <= eps, which may be x0 itself.
    Raises ArithmeticError if max_iter steps do not meet the stop. scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def penalty(
    f: Objective,
    g: Map,
    h: Map,
    x0: Array,
    eps: float,
    minimize: Callable[[Objective], Array],
    r: float = 1.0,
    growth: float = 10.0,
    max_iter: int = 20,
) -> Descent:
    """Return (x, path) for the least f with g(x) <= 0 and h(x) = 0. Either vector may be empty.

    v(x) joins max(g(x), 0) and h(x). A step minimizes F = f + r/2 * v.v, and then multiplies r by
    growth. It calls minimize(psi) once, which returns the move p that is best for
    psi(p) = F(x + p), x being the last iterate.
    The path runs from x0 to the first iterate after x0 with every abs(v_i) <= eps.
    Raises ArithmeticError if max_iter steps do not meet the stop. scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def barrier(
    f: Objective,
    grad: Map,
    hess: Map,
    a: Array,
    b: Array,
    x0: Array,
    eps: float,
    t: float = 1.0,
    growth: float = 10.0,
    max_iter: int = 1000,
) -> Descent:
    """Return (x, path) for the least f with a x <= b, from an x0 strictly inside.

    A step is 1 / (1 + l) of Newton's step for t f - sum(ln(b - a x)), l being the decrement.
    A point with l <= 0.01 is centred: there the run stops if len(b) / t <= eps, and otherwise
    multiplies t by growth. The path lists every Newton iterate. Only backtracking needs f itself.
    Raises ArithmeticError if max_iter Newton steps in all do not meet the stop.
    scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


def simplex_method(c: Array, a: Array, b: Array, max_iter: int = 1000) -> Descent:
    """Return (x, path) for the least c.x with a x <= b and x >= 0, where b >= 0.

    The path lists vertices from 0 to an optimal one. Each move follows an edge and lowers c.x.
    The pivots must not cycle, as Bland's rule ensures. Entries within TINY of zero count as zero.
    Raises ArithmeticError if c.x is unbounded, or if max_iter pivots do not reach the optimum.
    scipy.optimize is off limits.
    """
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. Minimize f(x) = x^2/2 subject to x >= 1. Find the
# point that the penalty method reaches for a weight r, and the centre that the barrier method
# reaches for a given t. From which side does each approach the minimizer, and what bound on f*
# does each give? How does each reveal the multiplier? Why does neither method simply begin with a
# huge r or t?
ANSWER = r"""
"""

"""Newton's method with a guarantee, for standard self-concordant functions such as log barriers.

scipy.optimize is off limits. numpy.linalg is allowed as a tool.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Derivative = Callable[[Array], Array]


class Descent(NamedTuple):
    """The answer, and the iterates from x0 to x. Any pair will do."""

    x: Array
    path: list[Array]


### BEGIN SOLUTION
def _required_vector(name: str, vector: Array) -> Array:
    """A float64 copy of a finite, non-empty vector."""
    copy = np.array(vector, dtype=float)
    if copy.ndim != 1 or not copy.size or not np.isfinite(copy).all():
        raise ValueError(f"{name} must be a vector of finite numbers, not {vector}")
    return copy


def _require_inside(x: Array, g: Array, h: Array) -> None:
    if not (np.isfinite(g).all() and np.isfinite(h).all()):
        raise ArithmeticError(f"the derivatives are not finite at {x}: it is outside the domain")


### END SOLUTION


def newton_decrement(g: Array, h: Array) -> float:
    """Return l = sqrt(g' h^-1 g), for a gradient g and a symmetric positive definite Hessian h."""
    ### BEGIN SOLUTION
    g = _required_vector("g", g)
    if np.shape(h) != (len(g), len(g)) or not np.isfinite(h).all():
        raise ValueError(f"h must be a finite {len(g)} by {len(g)} matrix, not {h}")
    # With h = C C', l is the length of C^-1 g, so rounding cannot make its square negative.
    factor = np.linalg.cholesky(h)
    return float(np.linalg.norm(np.linalg.solve(factor, g)))
    ### END SOLUTION


def damped_newton(
    grad: Derivative, hess: Derivative, x0: Array, eps: float, max_iter: int = 1000
) -> Descent:
    """Return (x, path). Every step is Newton's times 1 / (1 + l), l being the Newton decrement.

    The path runs from x0 to the first iterate with l**2 <= eps, which may be x0 itself. For a
    standard self-concordant f it stays in the domain, and f(x) - f* <= eps if eps <= 1/4.
    Raises ArithmeticError if max_iter steps do not meet the stop.
    """
    ### BEGIN SOLUTION
    x = _required_vector("x0", x0)
    if not (eps > 0 and max_iter >= 0):
        raise ValueError(f"eps must be positive and max_iter at least 0, not {eps} and {max_iter}")
    path = [x]
    previous = math.inf
    for _ in range(max_iter + 1):
        g, h = grad(x), hess(x)
        _require_inside(x, g, h)
        l = newton_decrement(g, h)
        only_rounding_left = previous <= l < 1e-6  # in exact arithmetic a small l is squared
        if l**2 <= eps or only_rounding_left:
            return Descent(x, path)
        x = x - np.linalg.solve(h, g) / (1 + l)
        path.append(x)
        previous = l
    raise ArithmeticError(f"the decrement is still {l:.3g} after {max_iter} steps: raise max_iter")
    ### END SOLUTION


def gap_bound(l: float) -> float:
    """Return the most that f(x) - f* can be at a point with the Newton decrement l >= 0.

    That is -l - ln(1 - l) for l < 1, and infinity from 1 on.
    """
    ### BEGIN SOLUTION
    if not l >= 0:
        raise ValueError(f"a decrement is at least 0, not {l}")
    if l >= 1:
        return math.inf
    return -math.log1p(-l) - l
    ### END SOLUTION


def iteration_bound(gap: float, eps: float) -> int:
    """Return how many steps always suffice to bring f - f* from gap down to eps <= 1/4.

    That is ceil(12 * gap) + ceil(ln(1 / (4 * eps)) / ln(1.5)). Return it as an int, not a float.
    """
    ### BEGIN SOLUTION
    if not (0 <= gap < math.inf and 0 < eps <= 0.25):
        raise ValueError(f"gap must be finite and >= 0, and eps in (0, 1/4], not {gap} and {eps}")
    first_phase = math.ceil(12 * gap)
    second_phase = math.ceil(-math.log(4 * eps) / math.log(1.5))
    return first_phase + second_phase
    ### END SOLUTION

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


### BEGIN SOLUTION
def _required_vector(name: str, vector: Array) -> Array:
    """A float64 copy of a finite, non-empty vector."""
    copy = np.array(vector, dtype=float)
    if copy.ndim != 1 or not copy.size or not np.isfinite(copy).all():
        raise ValueError(f"{name} must be a vector of finite numbers, not {vector}")
    return copy


def _required_walls(a: Array, b: Array, n: int) -> tuple[Array, Array]:
    """The two sides of a x <= b, for n variables."""
    a, b = np.array(a, dtype=float), _required_vector("b", b)
    if a.shape != (len(b), n) or not np.isfinite(a).all():
        raise ValueError(f"a must be a finite {len(b)} by {n} matrix, not {a}")
    return a, b


def _require_above(bound: float, **numbers: float) -> None:
    for name, number in numbers.items():
        if not bound < number < math.inf:
            raise ValueError(f"{name} must be finite and above {bound}, not {number}")


def _require_inside(slacks: Array) -> None:
    if not (slacks > 0).all():
        raise ArithmeticError("a step left the region: is it bounded, and eps within float64?")


def _violations(g: Map, h: Map, x: Array) -> Array:
    return np.concatenate([np.maximum(g(x), 0), h(x)])


def _leaving_row(column: Array, sides: Array, basis: Array) -> int:
    """The row that first runs out as the column's variable grows; of a tie, the lowest variable."""
    rows = np.flatnonzero(column > TINY)
    if not len(rows):
        raise ArithmeticError("c.x is unbounded: it falls without end along an edge")
    ratios = sides[rows] / column[rows]
    tied = rows[ratios <= ratios.min() + TINY]
    return tied[basis[tied].argmin()]


### END SOLUTION


def project_simplex(v: Array, total: float = 1.0) -> Array:
    """Return the point nearest to v that has x >= 0 and sum(x) = total, for total > 0.

    It is max(v - level, 0), for the one level at which that has the right sum.
    scipy.optimize is off limits.
    """
    ### BEGIN SOLUTION
    v = _required_vector("v", v)
    _require_above(0, total=total)
    falling = np.sort(v)[::-1]
    levels = (np.cumsum(falling) - total) / np.arange(1, len(v) + 1)
    return np.maximum(v - levels.max(), 0)
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    x = previous = _required_vector("x0", x0)
    _require_above(0, lipschitz=lipschitz, eps=eps)
    path = [x]
    for k in range(max_iter):
        y = x + k / (k + 3) * (x - previous) if accelerated else x
        previous, x = x, project(y - grad(y) / lipschitz)
        path.append(x)
        if lipschitz * np.linalg.norm(x - y) < eps:
            return Descent(x, path)
    raise ArithmeticError(f"no stop in {max_iter} steps: check lipschitz, or raise max_iter")
    ### END SOLUTION


def frank_wolfe(grad: Map, vertex: Map, x0: Array, eps: float, max_iter: int = 10_000) -> Descent:
    """Return (x, path). Step k = 0, 1, ... goes 2 / (k + 2) of the way from x to s.

    s is vertex(g), for g = grad(x): the point of the set at which g.s is least.
    The path runs from x0 to the first iterate with g.(x - s) <= eps, which may be x0 itself.
    Raises ArithmeticError if max_iter steps do not meet the stop. scipy.optimize is off limits.
    """
    ### BEGIN SOLUTION
    x = _required_vector("x0", x0)
    _require_above(0, eps=eps)
    path = [x]
    for k in range(max_iter + 1):
        g = grad(x)
        s = vertex(g)
        if g @ (x - s) <= eps:
            return Descent(x, path)
        x = x + 2 / (k + 2) * (s - x)
        path.append(x)
    raise ArithmeticError(f"no stop in {max_iter} steps: raise eps or max_iter")
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    x = _required_vector("x0", x0)
    _require_above(0, eps=eps, r=r)
    _require_above(1, growth=growth)

    def psi(p: Array) -> float:
        v = _violations(g, h, x + p)
        return f(x + p) + r / 2 * float(v @ v)

    path = [x]
    for _ in range(max_iter):
        x = x + minimize(psi)
        path.append(x)
        if (abs(_violations(g, h, x)) <= eps).all():
            return Descent(x, path)
        r *= growth
    raise ArithmeticError(f"still infeasible after {max_iter} steps: can the constraints be met?")
    ### END SOLUTION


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
    ### BEGIN SOLUTION
    x = _required_vector("x0", x0)
    a, b = _required_walls(a, b, len(x))
    _require_above(0, eps=eps, t=t)
    _require_above(1, growth=growth)
    if not (a @ x < b).all():
        raise ValueError(f"x0 must lie strictly inside, but b - a x0 is {b - a @ x}")
    path = [x]
    while len(path) <= max_iter + 1:
        slacks = b - a @ x
        _require_inside(slacks)
        gradient = t * grad(x) + a.T @ (1 / slacks)
        hessian = t * hess(x) + (a.T / slacks**2) @ a
        step = -np.linalg.solve(hessian, gradient)
        l = math.sqrt(abs(gradient @ step))
        if l > 0.01:
            x = x + step / (1 + l)
            path.append(x)
        elif len(b) / t > eps:
            t *= growth
        else:
            return Descent(x, path)
    raise ArithmeticError(f"no stop in {max_iter} Newton steps: raise eps or max_iter")
    ### END SOLUTION


def simplex_method(c: Array, a: Array, b: Array, max_iter: int = 1000) -> Descent:
    """Return (x, path) for the least c.x with a x <= b and x >= 0, where b >= 0.

    The path lists vertices from 0 to an optimal one. Each move follows an edge and lowers c.x.
    The pivots must not cycle, as Bland's rule ensures. Entries within TINY of zero count as zero.
    Raises ArithmeticError if c.x is unbounded, or if max_iter pivots do not reach the optimum.
    scipy.optimize is off limits.
    """
    ### BEGIN SOLUTION
    c = _required_vector("c", c)
    a, b = _required_walls(a, b, len(c))
    if (b < 0).any():
        raise ValueError(f"b must be at least 0, so that x = 0 is a vertex, not {b}")
    m, n = a.shape
    tableau = np.column_stack([a, np.eye(m), b])
    costs = np.concatenate([c, np.zeros(m)])
    basis = np.arange(n, n + m)
    path = []
    for _ in range(max_iter + 1):
        point = np.zeros(n + m)
        point[basis] = tableau[:, -1]
        path.append(point[:n])
        improving = np.flatnonzero(costs < -TINY)
        if not len(improving):
            return Descent(path[-1], path)
        entering = improving[0]
        row = _leaving_row(tableau[:, entering], tableau[:, -1], basis)
        pivot_row = tableau[row] / tableau[row, entering]
        tableau -= np.outer(tableau[:, entering], pivot_row)
        tableau[row] = pivot_row
        costs -= costs[entering] * pivot_row[:-1]
        basis[row] = entering
    raise ArithmeticError(f"no optimum in {max_iter} pivots: raise max_iter")
    ### END SOLUTION

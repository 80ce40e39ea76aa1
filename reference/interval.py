"""Direct search for the minimizer of a unimodal function of one variable.

Each function does its own search: ready-made minimizers, as in scipy.optimize, are off limits.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

Function = Callable[[float], float]


class Search(NamedTuple):
    """The answer, and the brackets: the starting interval, then one per cut. Any pair will do."""

    x: float
    brackets: list[tuple[float, float]]


### BEGIN SOLUTION
def _required_accuracy(a: float, b: float, eps: float) -> float:
    """Check the arguments, and return eps raised to what float64 resolves on [a, b]."""
    if not (a < b and math.isfinite(b - a)):
        raise ValueError(f"the interval needs finite ends with a < b, not [{a}, {b}]")
    if not eps > 0:
        raise ValueError(f"eps must be positive, not {eps}")
    return max(eps, 4 * math.ulp(max(abs(a), abs(b))))


def _vertex(a: float, m: float, b: float, fa: float, fm: float, fb: float) -> float:
    """Where the parabola through three points turns; nan if they lie on a line."""
    p, q = (m - a) * (fm - fb), (m - b) * (fm - fa)
    return m - ((m - a) * p - (m - b) * q) / (2 * (p - q)) if p != q else math.nan


### END SOLUTION


def grid_search(f: Function, a: float, b: float, eps: float) -> float:
    """Return the best point of an even grid on [a, b] whose step is at most eps.

    For a unimodal f it lies within eps of the minimizer.
    """
    ### BEGIN SOLUTION
    eps = _required_accuracy(a, b, eps)
    if (b - a) / eps > 1e7:
        raise ValueError(f"eps = {eps} needs over 10**7 points: use golden_section")
    cells = max(1, math.ceil((b - a) / eps))
    return min((min(a + (b - a) * k / cells, b) for k in range(cells + 1)), key=f)
    ### END SOLUTION


def find_bracket(f: Function, x0: float, delta: float) -> tuple[float, float]:
    """Return (a, b), a < b, holding the minimizer of an f that is unimodal on the whole line.

    Moves downhill from x0, to the left or to the right, with a step that starts at delta > 0
    and doubles, until f stops falling.
    """
    ### BEGIN SOLUTION
    if not (math.isfinite(x0 + delta) and x0 + delta > x0):
        raise ValueError(f"delta must be positive and move a finite x0, not {delta} at {x0}")
    behind, here, step = x0, x0 + delta, delta
    f_behind, f_here = f(behind), f(here)
    if f_here > f_behind:
        behind, here, f_here, step = here, behind, f_behind, -delta
    while math.isfinite(ahead := here + 2 * step):
        f_ahead = f(ahead)
        if f_ahead >= f_here:
            return min(behind, ahead), max(behind, ahead)
        behind, here, f_here, step = here, ahead, f_ahead, 2 * step
    raise ArithmeticError("f keeps falling: it has no minimum on this side")
    ### END SOLUTION


def dichotomy(f: Function, a: float, b: float, eps: float, delta: float) -> Search:
    """Return (x, brackets), cutting [a, b] by two probes that stand delta apart about its centre.

    The last bracket is at most 2 * eps wide, and x is within eps of the minimizer.
    """
    ### BEGIN SOLUTION
    if not 0 < delta < 2 * eps:
        raise ValueError(f"delta must lie between 0 and 2 * eps, not {delta} with eps = {eps}")
    eps, delta = _required_accuracy(a, b, eps), _required_accuracy(a, b, delta)
    brackets = [(a, b)]
    while b - a > 2 * eps:
        left, right = (a + b - delta) / 2, (a + b + delta) / 2
        if left <= a or b <= right:  # the bracket is delta wide, to within rounding
            break
        if f(left) <= f(right):
            b = right
        else:
            a = left
        brackets.append((a, b))
    return Search((a + b) / 2, brackets)
    ### END SOLUTION


def golden_section(f: Function, a: float, b: float, eps: float) -> Search:
    """Return (x, brackets), keeping (sqrt(5) - 1) / 2 of the bracket for one new call of f per cut.

    The last bracket is at most 2 * eps wide, and x is within eps of the minimizer.
    """
    ### BEGIN SOLUTION
    eps = _required_accuracy(a, b, eps)
    ratio = (math.sqrt(5) - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = f(left), f(right)
    brackets = [(a, b)]
    while b - a > 2 * eps:
        if f_left <= f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = f(right)
        brackets.append((a, b))
    return Search((a + b) / 2, brackets)
    ### END SOLUTION


def fibonacci(f: Function, a: float, b: float, eps: float) -> Search:
    """Return (x, brackets), with first probes at F(n)/F(n+2) and F(n+1)/F(n+2) of the interval.

    F(1) = F(2) = 1, and n is chosen to reach eps. Each cut costs one new call of f. The last
    bracket holds the minimizer and is at most 2 * eps wide, and x is within eps of the minimizer.
    """
    ### BEGIN SOLUTION
    eps = _required_accuracy(a, b, eps)
    numbers = [1, 1, 2]
    while numbers[-1] <= (b - a) / eps:
        numbers.append(numbers[-1] + numbers[-2])
    brackets = [(a, b)]
    f_left = f_right = None  # a probe is placed and evaluated only when a cut needs it
    while numbers[-1] > 2:  # at 2, both probes would fall on the centre
        whole = numbers.pop()
        if f_left is None:
            left = a + (b - a) * numbers[-2] / whole
            f_left = f(left)
        if f_right is None:
            right = a + (b - a) * numbers[-1] / whole
            f_right = f(right)
        if f_left <= f_right:
            b, right, f_right, f_left = right, left, f_left, None
        else:
            a, left, f_left, f_right = left, right, f_right, None
        brackets.append((a, b))
    return Search((a + b) / 2, brackets)
    ### END SOLUTION


def parabolic(f: Function, a: float, m: float, b: float, eps: float) -> Search:
    """Return (x, brackets) by successive parabolas, for a smooth f with f(m) below f(a) and f(b).

    Keeps a triple a < m < b with its lowest point in the middle; a bracket is the triple's ends.
    Stops when two successive vertices are within eps, or a vertex repeats the middle point.
    x is the last vertex or the best point. Unlike the other methods, this cannot guarantee eps.
    """
    ### BEGIN SOLUTION
    eps = _required_accuracy(a, b, eps)
    if not a < m < b:
        raise ValueError(f"m must lie between a and b, not at {m} for [{a}, {b}]")
    fa, fm, fb = f(a), f(m), f(b)
    if not (fm < fa and fm < fb):
        raise ValueError(f"f(m) must be below both ends, but the values are {fa}, {fm}, {fb}")
    brackets = [(a, b)]
    previous = math.inf
    while True:
        vertex = _vertex(a, m, b, fa, fm, fb)
        if vertex == m or not a < vertex < b:  # only rounding can put a vertex outside
            return Search(m, brackets)
        if abs(vertex - previous) <= eps:
            return Search(vertex, brackets)
        previous = worse = vertex
        f_worse = f(vertex)
        if f_worse < fm:
            m, fm, worse, f_worse = worse, f_worse, m, fm
        if worse < m:
            a, fa = worse, f_worse
        else:
            b, fb = worse, f_worse
        brackets.append((a, b))
    ### END SOLUTION


def brent(f: Function, a: float, b: float, eps: float) -> Search:
    """Return (x, brackets) by parabolic steps, with golden section when a parabola does not help.

    x is within 2 * eps of the minimizer. It takes far fewer calls than golden section on a smooth
    f, and not many more on any unimodal f.
    """
    ### BEGIN SOLUTION
    eps = _required_accuracy(a, b, eps)
    golden = (3 - math.sqrt(5)) / 2
    x = w = v = a + golden * (b - a)  # the best point, the second best, and the w before that
    fx = fw = fv = f(x)
    step = step_before = 0.0
    brackets = [(a, b)]
    while max(x - a, b - x) > 2 * eps:
        room = b - x if b - x > x - a else a - x  # from x to the far end
        u = _vertex(w, x, v, fw, fx, fv)
        if a < u < b and abs(step_before) > eps and abs(u - x) < abs(step_before) / 2:
            near_an_end = min(u - a, b - u) < 2 * eps
            step_before, step = step, math.copysign(eps, room) if near_an_end else u - x
        else:
            step_before, step = room, golden * room
        u = x + math.copysign(max(abs(step), eps), step)
        fu = f(u)
        if fu <= fx:
            a, b = (a, x) if u < x else (x, b)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (u, b) if u < x else (a, u)
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
        brackets.append((a, b))
    return Search(x, brackets)
    ### END SOLUTION

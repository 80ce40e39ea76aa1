"""What the methods' rules ask for. The promises and the hints both compare a run with it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import ULP, Problem, Run, values


def meets_stop(problem: Problem, x: float) -> bool:
    """Exact, with no tolerance: the student's code saw this very value of f'."""
    return abs(problem.df(x)) <= problem.eps


# Brackets


def cut_slack(problem: Problem) -> float:
    """How far two right formulas for one point of [a, b] may differ.

    Each form of the centre or of the chord's zero rounds a few times at the size of the ends,
    and a centre found by adding up 50 halved steps is off by at most 25 ulp. A fitted line errs
    by some roundings of the larger f', which moves its zero by as many roundings of the width.
    """
    return 64 * ULP * max(abs(problem.a), abs(problem.b)) + 1e-13 * (problem.b - problem.a)


def one_sign(problem: Problem) -> bool:
    return problem.minimizer in (problem.a, problem.b)


def probes(problem: Problem, run: Run) -> np.ndarray:
    """The points tried besides the ends, in order. They are there even when no answer is."""
    points = run.distinct("df")
    return points[(points != problem.a) & (points != problem.b)]


def cut_points(brackets: np.ndarray) -> np.ndarray:
    """The end that each cut moved, or that it moved further."""
    moves = abs(np.diff(brackets, axis=0))
    return np.where(moves[:, 0] > moves[:, 1], brackets[1:, 0], brackets[1:, 1])


# A cut rule takes the ends a and b and the slopes ga and gb there, as NumPy numbers or arrays.


def centre(a: Any, b: Any, _ga: Any, _gb: Any) -> Any:
    return (a + b) / 2


def chord_zero(a: Any, b: Any, ga: Any, gb: Any) -> Any:
    return (a * gb - b * ga) / (gb - ga)


# Paths


def step_slack(start: Any, end: Any) -> Any:
    """How far two right formulas for one step may land apart.

    The step rounds a few times and the sum once. Newton-Raphson also passes the rounding of z on,
    times at most 0.65 f''(z)/f''(x), which is below 10 on the graded runs.
    """
    return 1e-12 * abs(end - start) + 64 * np.spacing(np.maximum(abs(start), abs(end)))


def lands(start: Any, step: Any, end: Any, relative: float = 0) -> Any:
    return abs(start + step - end) <= step_slack(start, end) + relative * abs(end - start)


def newton_steps(problem: Problem, points: Any, mu: Any = 0.0) -> np.ndarray:
    return -values(problem.df, points) / (values(problem.d2f, points) + mu)


def damping_factors(problem: Problem, points: Any, steps: Any) -> np.ndarray:
    """Newton-Raphson's t: the squared cosine of the angle of the vector (f'(x), f'(x + step))."""
    return np.cos(np.arctan2(values(problem.df, points + steps), values(problem.df, points))) ** 2


class Damping(NamedTuple):
    """The mu of the trial that is accepted at an iterate, and how many are rejected before it."""

    mu: float
    rejected: int


def dampings(problem: Problem, points: Sequence[float]) -> Iterator[Damping]:
    """What Marquardt's rule asks at each iterate. It ends at one from which no trial lowers f."""
    first, balance = 10 * problem.d2f(problem.x0), 0
    for x in points:
        value, slope, curvature = problem.f(x), problem.df(x), problem.d2f(x)
        mu = np.ldexp(first, balance)
        lower = (n for n in range(200) if problem.f(x - slope / (curvature + mu * 2.0**n)) < value)
        if (rejected := next(lower, None)) is None:
            return
        yield Damping(mu * 2.0**rejected, rejected)
        balance += rejected - 1

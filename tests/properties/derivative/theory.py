"""What the methods' rules ask for, which the promises and the hints both hold a run against."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import ULP, Problem, Run, values


def meets_stop(problem: Problem, x: float) -> bool:
    """Exact, with no tolerance: the student's code saw this very value of f'."""
    return abs(problem.df(x)) <= problem.eps


# Brackets


def blur(problem: Problem) -> float:
    """How far two right formulas for one point of [a, b] may differ.

    Each form of the centre or of the chord's zero rounds a few times at the size of the ends,
    and a centre found by adding up 50 halved steps is off by at most 25 ulp.
    """
    return 64 * ULP * max(abs(problem.a), abs(problem.b))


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


def centres(_problem: Problem, brackets: Any) -> np.ndarray:
    return np.mean(brackets, axis=1)


def chord_zeros(problem: Problem, brackets: Any) -> np.ndarray:
    """The mean of the ends, each weighted by the size of f' at the other."""
    weights = abs(values(problem.df, brackets).reshape(-1, 2))[:, ::-1]
    return (weights * brackets).sum(axis=1) / weights.sum(axis=1)


# Paths


def step_slack(start: Any, end: Any) -> Any:
    """How far two right formulas for one step may land apart.

    The step rounds a few times and the sum once. Newton-Raphson also passes the rounding of z on,
    times at most 0.65 f''(z)/f''(x), which is below 10 on the graded runs.
    """
    return 1e-12 * abs(end - start) + 64 * np.spacing(np.maximum(abs(start), abs(end)))


def lands(start: Any, step: Any, end: Any) -> Any:
    return abs(start + step - end) <= step_slack(start, end)


def newton_steps(problem: Problem, points: Any, mu: Any = 0.0) -> np.ndarray:
    return -values(problem.df, points) / (values(problem.d2f, points) + mu)


def damping_factors(problem: Problem, points: Any) -> np.ndarray:
    """Newton-Raphson's t: the squared cosine of the angle of the vector (f'(x), f'(z))."""
    ahead = values(problem.df, points + newton_steps(problem, points))
    return np.cos(np.arctan2(ahead, values(problem.df, points))) ** 2


class Damping(NamedTuple):
    """The mu of the first trial from an iterate, and how many trials fail before one lowers f."""

    mu: float
    discarded: int

    @property
    def kept_mu(self) -> float:
        return self.mu * 2.0**self.discarded


def dampings(problem: Problem, points: Sequence[float]) -> Iterator[Damping]:
    """What Marquardt's rule asks at each iterate. It ends at one from which no trial lowers f."""
    first, balance = 10 * problem.d2f(problem.x0), 0
    for x in points:
        value, slope, curvature = problem.f(x), problem.df(x), problem.d2f(x)
        mu = np.ldexp(first, balance)
        lower = (n for n in range(200) if problem.f(x - slope / (curvature + mu * 2.0**n)) < value)
        if (discarded := next(lower, None)) is None:
            return
        yield Damping(mu, discarded)
        balance += discarded - 1

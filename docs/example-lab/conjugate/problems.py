"""Problems built around a chosen answer, so that no check needs the reference."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import Cases, Formula, Problem, decimals, magnitudes


def ray(lowest: float, scale: float = 1.0, c: float | None = None) -> Problem:
    """A parabola that is least at `lowest`. Armijo's test passes up to the step `longest`."""
    phi = Formula(f"lambda t: {scale} * (t - {lowest}) ** 2")
    return Problem(
        args={"phi": phi, "slope": -2 * scale * lowest},
        options={"c": c} if c else {},
        facts={"longest": 2 * (1 - (c or 0.1)) * lowest},
        max_calls=200,
    )


TEXTBOOK_RAYS = Cases("textbook_rays", [ray(0.2), ray(3.0), ray(0.05)])
RAYS = Cases(
    "rays",
    [ray(0.26), ray(0.3, c=0.4), ray(1e-7, scale=1e-9)],
    st.builds(ray, magnitudes(1e-4, 10), magnitudes(1e-6, 1e6), decimals(0.01, 0.9, 2)),
)
UPHILL = Cases("uphill", [ray(-0.2), ray(0.0)])


def system(matrix: list[list[int]], solution: list[int], x0: list[int], eps: float) -> Problem:
    a = np.array(matrix, float)
    multiply = Formula("lambda v: A @ v", takes=len(a), A=a)
    args = {"multiply": multiply, "b": a @ solution, "x0": np.array(x0, float), "eps": eps}
    return Problem(args, facts={"matrix": a}, max_calls=2000)


@st.composite
def systems(draw: st.DrawFn) -> Problem:
    """M M' + I is positive definite, with a condition number of at most 145."""
    n = draw(st.integers(2, 4))
    vectors = st.lists(st.integers(-3, 3), min_size=n, max_size=n)
    m = np.array([draw(vectors) for _ in range(n)])
    return system(m @ m.T + np.eye(n), draw(vectors), draw(vectors), draw(magnitudes(1e-4, 1)))


BAND = [[4, 1, 0], [1, 3, 1], [0, 1, 9]]
THREE_STEPS = system(BAND, [1, -2, 3], [2, 1, 0], 1e-4)
TEXTBOOK_SYSTEMS = Cases(
    "textbook_systems",
    [system([[2, 0], [0, 5]], [1, 1], [0, 0], 1e-4), system([[3]], [2], [5], 1e-4), THREE_STEPS],
)
SYSTEMS = Cases(
    "systems",
    [
        replace(THREE_STEPS, options={"max_iter": 4}),
        system(BAND, [1, -2, 3], [1, -2, 3], 1e-4),  # x0 is the answer
        system(BAND, [1, -2, 3], [2, 1, 0], 2.0),  # the stop is met before step 3
    ],
    systems(),
)
TOO_FEW_STEPS = Cases("too_few_steps", [replace(THREE_STEPS, options={"max_iter": 2})])

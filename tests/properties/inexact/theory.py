"""The mathematics of the inexact lab. What is due at a step follows from the student's own path."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from optlabs.authoring import (
    SKIPPABLE,
    ULP,
    PathSteps,
    Problem,
    first,
    norm,
    once_per_path,
    path_steps,
    values,
)

C1 = 1e-4  # the default of c1, and of c in newton_descent

Beta = Callable[[np.ndarray, np.ndarray, np.ndarray], float]  # of g, the g before, the d before
BETAS: dict[str, Beta] = {
    "Polak-Ribiere": lambda g, old, _d: g @ (g - old) / (old @ old),
    "Fletcher-Reeves": lambda g, old, _d: g @ g / (old @ old),
    "Polak-Ribiere, cut off at 0": lambda g, old, _d: max(g @ (g - old) / (old @ old), 0),
    "Hestenes-Stiefel": lambda g, old, d: g @ (g - old) / (d @ (g - old)),
    "Dai-Yuan": lambda g, old, d: g @ g / (d @ (g - old)),
}


def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a * b).sum(axis=-1)


def lands(start: np.ndarray, link: np.ndarray, due: np.ndarray) -> np.ndarray:
    """Whether the step from `start` is the one that is due. Each may be a row of several.

    A gradient is good to 1e-10 of itself at the least eps, and no formula here magnifies that by
    more than 1e4. The second term covers the rounding of the step's ends.
    """
    return norm(link - due) <= 1e-5 * norm(due) + 1e-13 * norm(start)


def multiples(links: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The t for which t * d comes nearest to the link."""
    return dots(links, directions) / dots(directions, directions)


def first_astray(walk: PathSteps, directions: np.ndarray) -> int | None:
    """The first step that does not go along its direction. Steps that have none are not judged."""
    starts, links = walk.points[: len(directions)], walk.steps[: len(directions)]
    return first(~lands(starts, links, abs(multiples(links, directions))[:, None] * directions))


# The length of a step


def armijo_margin(problem: Problem, x: np.ndarray, g: np.ndarray, s: np.ndarray, c: float) -> float:
    """By how much the move s passes Armijo's test: negative if it fails, and 0 for a near tie."""
    before, slope = problem.f(x), g @ s
    margin = before + c * slope - problem.f(x + s)
    # f errs by roundings of itself and of x, and s is known to 1e-5 of its length.
    noise = 256 * ULP * (abs(before) + abs(g) @ abs(x)) + 1e-4 * abs(slope)
    return 0.0 if abs(margin) <= noise else margin


def passing_steps(
    problem: Problem, x: np.ndarray, g: np.ndarray, d: np.ndarray, start: float
) -> Iterator[float]:
    """The first of start, start/2, ... that passes Armijo's test, and the near ties before it."""
    for halvings in range(60):
        t = start / 2**halvings
        margin = armijo_margin(problem, x, g, t * d, problem.get("c", C1))
        if margin >= 0:
            yield t
        if margin > 0:
            return


def wolfe_margins(problem: Problem, t: float) -> tuple[float, float]:
    """By how much t meets each of Wolfe's conditions, as in `armijo_margin`."""
    start, slope = problem.phi(0), problem.dphi(0)
    fall = start + problem.get("c1", C1) * t * slope - problem.phi(t)
    flatness = problem.get("c2", 0.9) * abs(slope) - abs(problem.dphi(t))
    # The student has the same values, so only the rounding of the comparison itself may differ.
    return (
        0.0 if abs(fall) <= 16 * ULP * (abs(start) + abs(t * slope)) else fall,
        0.0 if abs(flatness) <= 16 * ULP * abs(slope) else flatness,
    )


# Directions


@once_per_path
def newton_directions(problem: Problem, path: np.ndarray) -> np.ndarray:
    """One for each link: nan unless every test must find the Hessian positive definite."""
    n = path.shape[1]
    hessians = values(problem.hess, path[:-1]).reshape(-1, n, n)
    spectra, axes = np.linalg.eigh(np.where(abs(hessians) < 1e100, hessians, 0))
    spectra[spectra[:, 0] < np.maximum(1e-3, 1e-6 * spectra[:, -1])] = np.nan
    along = np.einsum("ki,kij->kj", path_steps(problem, path).gradients[:-1], axes)
    return -np.einsum("kij,kj->ki", axes, along / spectra)


def conjugate_steps(problem: Problem, walk: PathSteps) -> np.ndarray:
    """For each link: the residual, made conjugate to the link before, to the bottom of its line."""
    d, before = -walk.gradients[:-1], walk.steps[:-1]
    pushed = before @ problem.A
    d[1:] -= (dots(d[1:], pushed) / dots(before, pushed))[:, None] * before
    return -(dots(walk.gradients[:-1], d) / dots(d, d @ problem.A))[:, None] * d


def restarts(problem: Problem, walk: PathSteps) -> np.ndarray:
    """For each step, whether `restart` names it."""
    steps = np.arange(len(walk.steps))
    return steps % problem.restart == 0 if problem.get("restart") else steps == 0


def cg_directions(walk: PathSteps, beta: Beta, fresh: np.ndarray, turns: bool = True) -> np.ndarray:
    """The directions of nonlinear_cg: -g at the `fresh` steps, and with `turns` for an uphill d.

    They end before a d that nearly vanishes or is nearly orthogonal to g: rounding decides there.
    """
    due = -walk.gradients[:-1]
    for k in np.flatnonzero(~fresh[1:]) + 1:
        g, size = walk.gradients[k], walk.slopes[k]
        d = due[k] + beta(g, walk.gradients[k - 1], due[k - 1]) * due[k - 1]
        if abs(slope := g @ d) <= 1e-3 * size * max(size, (d @ d) ** 0.5):
            return due[:k]
        if not (turns and slope > 0):
            due[k] = d
    return due


def two_loop(walk: PathSteps, slots: Sequence[np.ndarray], gamma: np.ndarray) -> np.ndarray:
    """The directions of lbfgs, for all steps at once, up to the first pair that may be skipped.

    Each of the `slots`, newest first, gives the number of a pair for each step, or is below 0.
    """
    s, y = walk.steps, np.diff(walk.gradients, axis=0)
    curvatures, d, updates = dots(s, y), -walk.gradients[:-1], []
    for slot in slots:
        pair = slot.clip(0)
        scaled = np.where(slot[:, None] >= 0, s[pair] / curvatures[pair, None], 0)
        weight = dots(scaled, d)[:, None]
        d = d - weight * y[pair]
        updates.append((pair, scaled, weight))
    d = gamma[:, None] * d
    for pair, scaled, weight in reversed(updates):
        d = d + weight * s[pair] - dots(y[pair], d)[:, None] * scaled
    skippable = first(curvatures <= SKIPPABLE)
    return d if skippable is None else d[: skippable + 1]


def latest(walk: PathSteps, memory: int) -> list[np.ndarray]:
    """The slots of `two_loop` for the last `memory` pairs."""
    return [np.arange(len(walk.steps)) - age for age in range(1, memory + 1)]


def gammas(walk: PathSteps) -> dict[str, np.ndarray]:
    """The two choices of gamma, at each step."""
    ones = np.ones(len(walk.steps))
    scaled = multiples(walk.steps, np.diff(walk.gradients, axis=0))
    return {"gamma = s.y/y.y": np.concatenate([ones[:1], scaled[:-1]]), "gamma = 1": ones}

"""The mathematics of the inexact lab. Each expected step follows from the student's own path."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from optlabs.authoring import (
    SKIPPABLE,
    ULP,
    PathSteps,
    Problem,
    Run,
    first,
    norm,
    off_direction,
    once_per_path,
    path_steps,
    values,
)

C1 = 1e-4  # the default of c1, and of c in newton_descent

Beta = Callable[[np.ndarray, np.ndarray, np.ndarray], float]  # of g, the g before, the d before
BETAS: list[Beta] = [
    lambda g, old, _d: g @ (g - old) / (old @ old),  # Polak-Ribiere
    lambda g, old, _d: max(g @ (g - old) / (old @ old), 0),  # the same, cut off at 0
    lambda g, old, _d: g @ g / (old @ old),  # Fletcher-Reeves
    lambda g, old, d: g @ (g - old) / (d @ (g - old)),  # Hestenes-Stiefel
    lambda g, old, d: g @ g / (d @ (g - old)),  # Dai-Yuan
]
Pair = tuple[np.ndarray, np.ndarray]  # s and y
Gamma = Callable[[list[Pair], Pair], float]  # of the pairs that are stored, and the newest
GAMMAS: list[Gamma] = [lambda _pairs, new: float(multiples(*new)), lambda _pairs, _new: 1.0]


def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a * b).sum(axis=-1)


def lands(start: np.ndarray, step: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Whether the step from `start` is the expected one. Each may be a row of several.

    A gradient is good to 1e-10 of itself at the least eps, and no formula here magnifies that by
    more than 1e4. The second term covers the rounding of the step's ends.
    """
    return norm(step - expected) <= 1e-5 * norm(expected) + 1e-13 * norm(start)


def multiples(steps: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The t for which t * d comes nearest to the step."""
    return dots(steps, directions) / dots(directions, directions)


def first_off_direction(walk: PathSteps, directions: np.ndarray) -> int | None:
    """The first step that does not go along its direction. Steps that have none are not judged."""
    starts, steps = walk.points[: len(directions)], walk.steps[: len(directions)]
    return first(~lands(starts, steps, abs(multiples(steps, directions))[:, None] * directions))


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


def trial_steps(run: Run, name: str) -> np.ndarray:
    """The steps other than 0 at which wolfe called phi or dphi, each once."""
    return run.distinct(name)[run.distinct(name) != 0]


def skips_slope(problem: Problem, run: Run) -> bool:
    """Whether wolfe never tested a slope, although a trial passed Armijo's test.

    A run without an answer may have a slip in that test, or may have been about to call dphi. So
    there a trial counts only if a longer one followed, which shows that it was seen to pass.
    """
    trials = trial_steps(run, "phi")[:60]
    if not run.has_answer:
        trials = trials[:-1][np.diff(trials) > 0]
    has_passed = any(wolfe_margins(problem, t)[0] > 0 for t in trials)
    return has_passed and not len(trial_steps(run, "dphi"))


# Directions


@once_per_path
def newton_directions(problem: Problem, path: np.ndarray) -> np.ndarray:
    """One for each step: nan unless every test must find the Hessian positive definite."""
    n = path.shape[1]
    hessians = values(problem.hess, path[:-1]).reshape(-1, n, n)
    spectra, axes = np.linalg.eigh(np.where(abs(hessians) < 1e100, hessians, 0))
    spectra[spectra[:, 0] < np.maximum(1e-3, 1e-6 * spectra[:, -1])] = np.nan
    along = np.einsum("ki,kij->kj", path_steps(problem, path).gradients[:-1], axes)
    return -np.einsum("kij,kj->ki", axes, along / spectra)


def conjugate_steps(problem: Problem, walk: PathSteps) -> np.ndarray:
    """For each step: the residual, made conjugate to the step before, to the bottom of its line."""
    d, before = -walk.gradients[:-1], walk.steps[:-1]
    pushed = before @ problem.A
    d[1:] -= (dots(d[1:], pushed) / dots(before, pushed))[:, None] * before
    return -(dots(walk.gradients[:-1], d) / dots(d, d @ problem.A))[:, None] * d


def cg_directions(
    problem: Problem,
    walk: PathSteps,
    betas: Sequence[Beta] = BETAS,
    resets: str = "as asked",
    turns: bool = True,
    adds_gradient: bool = False,
) -> Iterator[np.ndarray]:
    """For each beta, the directions of nonlinear_cg. With `turns`, -g replaces an uphill d.

    They end before a d that nearly vanishes or is nearly orthogonal to g: rounding decides there.
    """
    downhill, steps = -walk.gradients[:-1], np.arange(len(walk.steps))
    is_reset = steps % (problem.get("restart") or len(steps) + 1) == 0
    if resets == "as seen":
        is_reset = off_direction(walk.steps, downhill) < 1e-7
    for beta in betas:
        found = downhill.copy()
        for k in steps[~is_reset & (steps > 0)]:
            g, size, before = walk.gradients[k], walk.slopes[k], found[k - 1]
            added = downhill[k - 1] if adds_gradient else before
            d = beta(g, walk.gradients[k - 1], before) * added - g
            if abs(slope := g @ d) <= 1e-3 * size * max(size, (d @ d) ** 0.5):
                found = found[:k]
                break
            if not (turns and slope > 0):
                found[k] = d
        yield found


def _solve_lower(products: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Solve with the lower triangle, scaled so that pairs of very different sizes do no harm."""
    sizes = abs(products.diagonal()) ** 0.5
    return np.linalg.solve(np.tril(products) / sizes / sizes[:, None], side / sizes) / sizes


def _compact_form(
    d: np.ndarray, pairs: list[Pair], gamma: float, orders: Sequence[int]
) -> np.ndarray:
    """h d, with each of the method's two loops written as one triangular system.

    `orders` are those of the first loop, the second loop, and the weights in the second.
    """
    if not pairs:
        return gamma * d
    (s1, y1), (s2, y2) = (np.swapaxes(np.array(pairs)[::order], 0, 1) for order in orders[:2])
    weights = _solve_lower(s1 @ y1.T, s1 @ d)
    middle, products = gamma * (d - weights @ y1), y2 @ s2.T
    side = weights[:: orders[2]] * products.diagonal() - y2 @ middle
    return middle + _solve_lower(products, side) @ s2


def lbfgs_directions(
    problem: Problem,
    walk: PathSteps,
    gammas: Sequence[Gamma] = GAMMAS,
    keep: Callable[[list[Pair], int], list[Pair]] = lambda pairs, memory: pairs[-memory:],
    pair: Callable[..., Pair] = lambda s, y, _d: (s, y),
    floor: Callable[[Problem], float] = lambda _: 0,
    orders: Sequence[int] = (-1, 1, -1),
) -> Iterator[np.ndarray]:
    """For each gamma, the directions of lbfgs, up to the first pair that may be skipped."""
    for gamma in gammas:
        found, scale = [], 1.0
        pairs: list[Pair] = []
        for g, s, y in zip(walk.gradients, walk.steps, np.diff(walk.gradients, axis=0)):
            found.append(_compact_form(-g, pairs, scale, orders))
            if s @ y <= SKIPPABLE:
                break
            if s @ y > floor(problem):
                new = pair(s, y, found[-1])
                pairs = keep([*pairs, new], problem.get("pairs", 5))
                scale = gamma(pairs, new)
        yield np.reshape(found, (-1, len(problem.x0)))

"""Minimizing a function that has kinks, many terms, or many local minima."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

Function = Callable[[np.ndarray], float]
VectorFunction = Callable[[np.ndarray], np.ndarray]
# grad(x, rows) is the mean gradient at x of the terms whose indices are in rows.
BatchGradient = Callable[[np.ndarray, Sequence[int] | np.ndarray], np.ndarray]


class Result(NamedTuple):
    """The answer, and the path, which starts with x0. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


### BEGIN SOLUTION
def _require_positive(**numbers: float) -> None:
    for name, number in numbers.items():
        if not 0 < number < math.inf:
            raise ValueError(f"{name} must be a positive number, not {number}")


def _require_below(high: float, **numbers: float) -> None:
    for name, number in numbers.items():
        if not 0 <= number < high:
            raise ValueError(f"{name} must be at least 0 and below {high}, not {number}")


def _require_counts(least: int, **numbers: int) -> None:
    for name, number in numbers.items():
        if not (isinstance(number, int | np.integer) and number >= least):
            raise ValueError(f"{name} must be an integer from {least} up, not {number}")


def _required_start(x0: np.ndarray) -> np.ndarray:
    start = np.array(x0, dtype=float)
    if start.ndim > 1 or not start.size or not np.isfinite(start).all():
        raise ValueError(f"x0 must be a vector of finite numbers, not {x0}")
    return start


def _required_gradient(value: np.ndarray, point: np.ndarray) -> np.ndarray:
    gradient = np.array(value, dtype=float)
    if gradient.shape != point.shape:
        raise ValueError(f"a gradient must have the shape {point.shape}, not {gradient.shape}")
    return gradient


def _require_finite(point: np.ndarray) -> None:
    if not np.isfinite(point).all():
        raise ArithmeticError("the iterates are no longer finite: try a shorter step")


def _required_value(f: Function, point: np.ndarray) -> float:
    result = float(f(point))
    if math.isnan(result):
        raise ArithmeticError(f"f is not defined at {point}")
    return result


def _batches(n: int, batch: int, rng: np.random.Generator) -> list[np.ndarray]:
    """One epoch: every row once, in a fresh random order."""
    order = rng.permutation(n)
    return [order[start : start + batch] for start in range(0, n, batch)]


### END SOLUTION


def subgradient_method(
    f: Function, subgrad: VectorFunction, x0: np.ndarray, step: float, n_steps: int
) -> Result:
    """Return (x, path) after n_steps moves to x - step / sqrt(k + 1) * subgrad(x), k = 0, 1, ...

    path holds x0 and one entry for each step. x is the entry with the least f, which need not be
    the last. Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step)
    _require_counts(0, n_steps=n_steps)
    x = _required_start(x0)
    path = [x]
    for k in range(n_steps):
        g = _required_gradient(subgrad(x), x)
        x = x - step / math.sqrt(k + 1) * g
        _require_finite(x)
        path.append(x)
    best = min(path, key=lambda entry: _required_value(f, entry))
    return Result(best, path)
    ### END SOLUTION


def sgd(
    grad: BatchGradient,
    x0: np.ndarray,
    n: int,
    step: float,
    epochs: int,
    batch: int,
    rng: np.random.Generator,
    decay: float = 0.0,
) -> Result:
    """Return (x, path) after that many epochs of stochastic gradient descent.

    Each epoch shuffles the rows 0, ..., n - 1 with rng, and cuts them into batches of `batch` rows,
    of which the last may be shorter. In epoch e = 0, 1, ..., each batch moves x to
    x - step / (1 + decay * e) * grad(x, rows). path holds x0 and one entry for each epoch.
    Off limits: ready-made optimizers.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step)
    _require_counts(0, epochs=epochs)
    _require_counts(1, n=n, batch=batch)
    _require_below(math.inf, decay=decay)
    x = _required_start(x0)
    path = [x]
    for epoch in range(epochs):
        rate = step / (1 + decay * epoch)
        for rows in _batches(n, batch, rng):
            g = _required_gradient(grad(x, rows), x)
            x = x - rate * g
        _require_finite(x)
        path.append(x)
    return Result(x, path)
    ### END SOLUTION


def adam(
    grad: BatchGradient,
    x0: np.ndarray,
    n: int,
    step: float,
    epochs: int,
    batch: int,
    rng: np.random.Generator,
    beta1: float = 0.9,
    beta2: float = 0.999,
    tiny: float = 1e-8,
) -> Result:
    """Return (x, path) after that many epochs of Adam. The batches and the path are as in sgd.

    m and v are running means of g and of g**2, with the weights beta1 and beta2. Both start at 0.
    Step t = 1, 2, ..., counted across epochs, divides them by 1 - beta1**t and 1 - beta2**t, and
    with these values moves to x - step * m / (sqrt(v) + tiny). Off limits: ready-made optimizers.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step, tiny=tiny)
    _require_counts(0, epochs=epochs)
    _require_counts(1, n=n, batch=batch)
    _require_below(1, beta1=beta1, beta2=beta2)
    x = _required_start(x0)
    m, v, t = np.zeros_like(x), np.zeros_like(x), 0
    path = [x]
    for _ in range(epochs):
        for rows in _batches(n, batch, rng):
            g = _required_gradient(grad(x, rows), x)
            t += 1
            m = beta1 * m + (1 - beta1) * g
            v = beta2 * v + (1 - beta2) * g**2
            m_hat = m / (1 - beta1**t)
            v_hat = v / (1 - beta2**t)
            x = x - step * m_hat / (np.sqrt(v_hat) + tiny)
        _require_finite(x)
        path.append(x)
    return Result(x, path)
    ### END SOLUTION


def svrg(
    grad: BatchGradient, x0: np.ndarray, n: int, step: float, epochs: int, rng: np.random.Generator
) -> Result:
    """Return (x, path) after that many epochs of the stochastic variance-reduced gradient method.

    Each epoch takes a snapshot s = x and the gradient of all rows there, once. It then shuffles the
    rows with rng, and for each row i moves to x - step * (grad(x, [i]) - grad(s, [i]) + that
    gradient). path holds x0 and one entry for each epoch. Off limits: ready-made optimizers.
    """
    ### BEGIN SOLUTION
    _require_positive(step=step)
    _require_counts(0, epochs=epochs)
    _require_counts(1, n=n)
    x = _required_start(x0)
    path = [x]
    for _ in range(epochs):
        snapshot = x
        full = _required_gradient(grad(snapshot, range(n)), x)
        for i in rng.permutation(n):
            g = _required_gradient(grad(x, [i]), x)
            x = x - step * (g - grad(snapshot, [i]) + full)
        _require_finite(x)
        path.append(x)
    return Result(x, path)
    ### END SOLUTION


def annealing(
    f: Function,
    neighbour: VectorFunction,
    x0: np.ndarray,
    temperature: float,
    cooling: float,
    n_steps: int,
    uniform: Callable[[], float],
) -> Result:
    """Return (x, path) after n_steps steps of simulated annealing.

    Each step tries y = neighbour(x). It moves there if f does not rise, or if uniform() is below
    exp(-rise / temperature). Then temperature is multiplied by cooling. path holds x0 and one entry
    for each step, a repeat if y was refused. x is the entry with the least f.
    Off limits: scipy.optimize.
    """
    ### BEGIN SOLUTION
    _require_positive(temperature=temperature, cooling=cooling)
    _require_counts(0, n_steps=n_steps)
    _required_start(x0)  # x0 is not converted: it may be a list of integers, such as a tour
    x, value = x0, _required_value(f, x0)
    path, heights = [x], [value]
    for _ in range(n_steps):
        y = neighbour(x)
        trial = _required_value(f, y)
        rise = trial - value
        # After very many steps the temperature underflows to 0.
        if rise <= 0 or (temperature > 0 and uniform() < math.exp(-rise / temperature)):
            x, value = y, trial
        path.append(x)
        heights.append(value)
        temperature *= cooling
    best = path[int(np.argmin(heights))]
    return Result(best, path)
    ### END SOLUTION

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


def subgradient_method(
    f: Function, subgrad: VectorFunction, x0: np.ndarray, step: float, n_steps: int
) -> Result:
    """Return (x, path) after n_steps moves to x - step / sqrt(k + 1) * subgrad(x), k = 0, 1, ...

    path holds x0 and one entry for each step. x is the entry with the least f, which need not be
    the last. Off limits: scipy.optimize.
    """
    # YOUR CODE HERE
    raise NotImplementedError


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
    # YOUR CODE HERE
    raise NotImplementedError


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
    # YOUR CODE HERE
    raise NotImplementedError


def svrg(
    grad: BatchGradient, x0: np.ndarray, n: int, step: float, epochs: int, rng: np.random.Generator
) -> Result:
    """Return (x, path) after that many epochs of the stochastic variance-reduced gradient method.

    Each epoch takes a snapshot s = x and the gradient of all rows there, once. It then shuffles the
    rows with rng, and for each row i moves to x - step * (grad(x, [i]) - grad(s, [i]) + that
    gradient). path holds x0 and one entry for each epoch. Off limits: ready-made optimizers.
    """
    # YOUR CODE HERE
    raise NotImplementedError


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
    # YOUR CODE HERE
    raise NotImplementedError


# Written question, marked by your instructor. With a constant step, `sgd` stalls at some distance
# from the minimizer, while `svrg` converges to it. Explain why, by looking at one update of each
# method near the minimizer. Why must the steps of `subgradient_method` shrink, although that
# method uses no random numbers?
ANSWER = r"""
"""

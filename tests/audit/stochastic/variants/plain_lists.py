"""Lists and recursion, one row to a call, and Python's generator seeded from rng."""

import math
import random


def subgradient_method(f, subgrad, x0, step, n_steps):
    def extend(path):
        if len(path) > n_steps:
            return path
        g, length = subgrad(path[-1]), step / math.sqrt(len(path))
        longer = [*path, [a - length * b for a, b in zip(path[-1], g)]]
        return extend(longer) if any(g) else longer

    path = extend([list(x0)])
    return sorted(path, key=f)[0], path


def _mean_gradient(grad, x, rows):
    return [sum(column) / len(rows) for column in zip(*(grad(x, (i,)) for i in rows))]


def _epochs(n, epochs, batch, rng):
    chance = random.Random(int(rng.integers(2**62)))
    orders = [chance.sample(range(n), n) for _ in range(epochs)]
    return [[order[i : i + batch] for i in range(0, n, batch)] for order in orders]


def sgd(grad, x0, n, step, epochs, batch, rng, decay=0.0):
    path = [list(x0)]
    for e, batches in enumerate(_epochs(n, epochs, batch, rng)):
        x = path[-1]
        for rows in batches:
            x = [a - step * b / (1 + decay * e) for a, b in zip(x, _mean_gradient(grad, x, rows))]
        path.append(x)
    return [path[-1], path]


def adam(grad, x0, n, step, epochs, batch, rng, beta1=0.9, beta2=0.999, tiny=1e-8):
    """The corrected moments are weighted means of all the gradients so far."""

    def mean(numbers, beta):
        weights = [beta**age for age in range(len(numbers))][::-1]
        return sum(w * number for w, number in zip(weights, numbers)) / sum(weights)

    x, path, seen = list(x0), [list(x0)], []
    for batches in _epochs(n, epochs, batch, rng):
        for rows in batches:
            seen.append(_mean_gradient(grad, x, rows))
            x = [
                a - step * mean(g, beta1) / (mean([b * b for b in g], beta2) ** 0.5 + tiny)
                for a, g in zip(x, zip(*seen))
            ]
        path.append(x)
    return x, path


def svrg(grad, x0, n, step, epochs, rng):
    """The first update of an epoch needs no row, since its two gradients cancel."""
    if epochs == 0:
        return list(x0), [list(x0)]
    s, path = svrg(grad, x0, n, step, epochs - 1, rng)
    full = grad(s, list(range(n)))
    x = [a - step * b for a, b in zip(s, full)]
    for _ in range(n - 1):
        rows = [int(rng.random() * n)]
        old, new = grad(s, rows), grad(x, rows)
        x = [a - step * (b - c + d) for a, b, c, d in zip(x, full, old, new)]
    return x, [*path, x]


def annealing(f, neighbour, x0, temperature, cooling, n_steps, uniform):
    """The number is drawn before the trial, and compared through its logarithm."""
    path = [list(x0)]
    for k in range(n_steps):
        allowed = -temperature * cooling**k * math.log(uniform())
        y = list(neighbour(path[-1]))
        path.append(y if f(y) - f(path[-1]) <= allowed else path[-1])
    return min(path, key=f), path

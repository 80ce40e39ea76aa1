"""Spare calls for a log, a child generator, and no draw where the outcome is certain."""

import math

import numpy as np


def subgradient_method(f, subgrad, x0, step, n_steps):
    print("at the origin:", f(0 * x0), subgrad(0 * x0))
    path = [x0]
    while len(path) <= n_steps:
        path.append(path[-1] - step * subgrad(path[-1]) / np.sqrt(len(path)))
        print(f(path[-1]), subgrad(path[-1]), subgrad(x0))
    return path[np.argmin([f(x) for x in path])], path


def _train(grad, x, n, epochs, batch, rng, move):
    path = [x]
    print("at the origin:", grad(0 * x, [0]))
    for e, child in enumerate(rng.spawn(epochs)):
        print(e, grad(x, range(n)), grad(x, [0]))
        left = list(child.choice(n, n, replace=False))
        while left:
            rows, left = left[-batch:], left[:-batch]
            x = x - move(e, grad(x, rows=rows))
        path.append(x)
    print("at the end:", grad(x, range(n)))
    return x, path


def sgd(grad, x0, n, step, epochs, batch, rng, decay=0.0):
    return _train(grad, x0, n, epochs, batch, rng, lambda e, g: step / (1 + decay * e) * g)


def adam(grad, x0, n, step, epochs, batch, rng, beta1=0.9, beta2=0.999, tiny=1e-8):
    m = v = t = 0

    def move(_epoch, g):
        nonlocal m, v, t
        m, v, t = beta1 * m + (1 - beta1) * g, beta2 * v + (1 - beta2) * g**2, t + 1
        return step / (1 - beta1**t) * m / (np.sqrt(v) / math.sqrt(1 - beta2**t) + tiny)

    return _train(grad, x0, n, epochs, batch, rng, move)


def svrg(grad, x0, n, step, epochs, rng):
    own, x, path = np.random.Generator(rng.bit_generator.jumped()), x0, [x0]
    for order in own.permuted(np.tile(np.arange(n), (epochs, 1)), axis=1):
        full = grad(path[-1], order)
        for k in range(n):
            x = x - step * (full - grad(path[-1], order[k : k + 1]) + grad(x, order[k : k + 1]))
        path.append(x)
        print(grad(x, range(n)), grad(x, [0]))
    return x, path


def annealing(f, neighbour, x0, temperature, cooling, n_steps, uniform):
    print("at the origin:", f(0 * x0))
    x, y, path = x0, neighbour(x0), [x0]
    for _ in range(n_steps):
        exponent = (f(y) - f(x)) / temperature
        if exponent < 0 or (exponent < 40 and uniform() <= math.exp(-exponent)):
            x = y
        path.append(x)
        y, temperature = neighbour(x), temperature * cooling
    return min(reversed(path), key=f), path

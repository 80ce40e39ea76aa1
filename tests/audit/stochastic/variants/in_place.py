"""Arrays changed in place, a running best, stored gradients, and a draw at every step."""

import numpy as np


def subgradient_method(f, subgrad, x0, step, n_steps):
    x, path = x0, [x0.copy()]
    best, least = x0.copy(), f(x0)
    for k in range(1, n_steps + 1):
        g = subgrad(x)
        if not g.any():
            break
        g *= step * k**-0.5
        x -= g
        path.append(x.copy())
        if f(x) <= least:
            best, least = x.copy(), f(x)
    return best, path


def sgd(grad, x0, n, step, epochs, batch, rng, decay=0.0):
    order, path = np.arange(n), np.empty((epochs + 1, len(x0)))
    path[0] = x0
    for e in range(epochs):
        rng.shuffle(order)
        for rows in np.split(order, range(batch, n, batch)):
            x0 -= grad(x0, rows) * step / (1 + e * decay)
        path[e + 1] = x0
    return x0, path


def adam(grad, x0, n, step, epochs, batch, rng, beta1=0.9, beta2=0.999, tiny=1e-8):
    """tiny is added before the correction."""
    m, v, path = 0 * x0, 0 * x0, [x0.copy()]
    power1 = power2 = 1.0
    for _ in range(epochs):
        order = np.argsort(rng.random(n))
        for start in range(0, n, batch):
            g = grad(x0, np.sort(order[start : start + batch]))
            m += (1 - beta1) * (g - m)
            v += (1 - beta2) * (g * g - v)
            power1, power2 = power1 * beta1, power2 * beta2
            x0 -= step * np.sqrt(1 - power2) / (1 - power1) * m / (np.sqrt(v) + tiny)
        path.append(x0.copy())
    return x0, path


def svrg(grad, x0, n, step, epochs, rng):
    path = [x0.copy()]
    for _ in range(epochs):
        stored = np.array([grad(x0, [i]) for i in range(n)])
        full = stored.sum(axis=0) / n
        for i in rng.integers(n, size=n):
            x0 -= step * (grad(x0, np.array([i])) - stored[i] + full)
        path.append(x0.copy())
    return x0, path


def annealing(f, neighbour, x0, temperature, cooling, n_steps, uniform):
    value, path = f(x0), [x0.copy()]
    best, least = x0.copy(), value
    for _ in range(n_steps):
        y = neighbour(x0)
        new = f(y)
        if uniform() < np.exp(min(0.0, (value - new) / max(temperature, 1e-12))):
            x0[:], value = y, new
        if value <= least:
            best, least = x0.copy(), value
        path.append(x0.copy())
        temperature *= cooling
    return best, path

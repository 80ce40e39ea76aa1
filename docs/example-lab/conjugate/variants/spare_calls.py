"""Prints its result with the spare call, and makes each direction conjugate to all before it."""

import numpy as np


def armijo(phi, slope, c=0.1):
    start = phi(0.0)
    if not slope < 0:
        raise ArithmeticError("uphill")
    t = next(t for t in 0.5 ** np.arange(60) if phi(t) <= start + c * slope * t)
    print(phi(t))
    return t


def conjugate_gradient(multiply, b, x0, eps, max_iter=100):
    path, pairs, r = [x0], [], b - multiply(x0)
    while np.linalg.norm(r) > eps:
        if len(pairs) == max_iter:
            raise ArithmeticError("too many steps")
        d = r - sum((r @ q) / (p @ q) * p for p, q in pairs)
        pairs.append((d, product := multiply(d)))
        t = (r @ d) / (d @ product)
        path.append(path[-1] + t * d)
        r = r - t * product
    print(b - multiply(path[-1]))
    return path[-1], path

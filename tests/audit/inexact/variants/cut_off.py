"""Guarded cubic interpolation, a Hessian shifted by a whole unit, Polak-Ribiere cut at 0."""

import math

import numpy as np


def wolfe(phi, dphi, c1=1e-4, c2=0.9):
    """As in the search of More and Thuente, it works on phi less Armijo's line."""
    start, slope = phi(0), dphi(0)
    if slope >= 0:
        raise ArithmeticError("uphill")
    best, other, t, widths = (0, 0, (1 - c1) * slope), None, 1, [math.inf] * 2
    for _ in range(59):
        trial = t, phi(t) - start - c1 * t * slope, dphi(t) - c1 * slope
        if trial[1] <= 0 and abs(dphi(t)) <= -c2 * slope:
            return t
        if trial[1] > best[1]:
            other = trial
        else:
            best, other = trial, best if trial[2] * (best[0] - t) < 0 else other
        if other is None:
            t *= 4
            continue
        (a, fa, da), (b, fb, db) = sorted([best, other])
        mean = da + db - 3 * (fb - fa) / (b - a)
        root = math.sqrt(max(mean**2 - da * db, 0))
        share = 1 - (db + root - mean) / (db - da + 2 * root)
        widths.append(b - a)
        t = a + (b - a) * (share if 0.01 < share < 0.99 and b - a < 0.66 * widths[-3] else 0.5)
    raise ArithmeticError("no step")


def newton_descent(f, grad, hess, x0, eps, c=1e-4, max_iter=1000):
    path = [x0]
    while np.linalg.norm(g := grad(x := path[-1])) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError("out of steps")
        least, value = np.linalg.eigvals(hess(x)).real.min(), f(x)
        d = -np.linalg.solve(hess(x) + (0 if least > 1e-6 else 1 - least) * np.eye(len(x)), g)
        path.append(next(y for k in range(60) if f(y := x + d / 2**k) <= value + c * g @ (y - x)))
    return x, path


def nonlinear_cg(f, grad, x0, eps, search=None, restart=None, max_iter=10_000):
    x, path, g, d = x0, [x0], grad(x0), -grad(x0)

    def phi(t):
        return f(x + t * d)

    def dphi(t):
        return grad(x + t * d) @ d

    while np.linalg.norm(g) >= eps:
        if len(path) > max_iter:
            raise ArithmeticError("out of steps")
        x = x + d * (search(phi) if search else wolfe(phi, dphi, c2=0.1))
        g, old = grad(x), g
        beta = (
            0 if restart and len(path) % restart == 0 else max(0, (g @ g - g @ old) / (old @ old))
        )
        d = beta * d - g if g @ (beta * d - g) < 0 else -g
        path.append(x)
    return x, path

"""Updates in place and lists for answers; interpolation, flipped eigenvalues, Hestenes-Stiefel."""

from collections import deque

import numpy as np


def _going(g, eps, path, max_iter):
    if g @ g < eps**2:
        return False
    if len(path) > max_iter:
        raise FloatingPointError("out of steps")
    return True


def gradient_descent(f, grad, x0, eps, step, c=None, max_iter=10_000):
    """Each search starts from twice the last t."""
    path, t, value = [x0.tolist()], step, f(x0)
    while _going(g := grad(x0), eps, path, max_iter):
        if c is not None:
            while (new := f(x0 - t * g)) - value >= -c * t * (g @ g):
                t /= 2
            value = new
        x0 -= t * g
        t *= 1 if c is None else 2
        path.append(x0.tolist())
    return x0.tolist(), path


def wolfe(phi, dphi, c1=1e-4, c2=0.9):
    """Grows by 10, and cuts at the guarded vertex of a parabola."""
    start, slope = phi(0.0), dphi(0.0)
    if slope >= 0:
        raise FloatingPointError("uphill")
    low, at_low, low_slope, high, at_high, t = 0.0, start, slope, None, None, 1.0
    for _ in range(59):
        value, here = phi(t), dphi(t)
        falls = value <= start + c1 * t * slope
        if falls and abs(here) <= c2 * -slope:
            return np.float64(t)
        if falls and here < 0:
            low, at_low, low_slope = t, value, here
        else:
            high, at_high = t, value
        if high is None:
            t *= 10
            continue
        width = high - low
        bend = at_high - at_low - low_slope * width
        t = low + width * (np.clip(-low_slope * width / 2 / bend, 0.1, 0.9) if bend > 0 else 0.5)
    raise FloatingPointError("no step")


def newton_descent(f, grad, hess, x0, eps, c=1e-4, max_iter=1000):
    path, value = [x0.copy()], f(x0)
    while _going(g := grad(x0), eps, path, max_iter):
        spectrum, axes = np.linalg.eigh(hess(x0))
        d, t = -axes @ (axes.T @ g / np.maximum(abs(spectrum), 1e-8)), 1
        while (new := f(x0 + t * d)) > value + c * t * (g @ d):
            t /= 2
        x0 += t * d
        value = new
        path.append(x0.copy())
    return x0, np.array(path)


def conjugate_gradient(multiply, b, x0, eps, max_iter=1000):
    """Ends with a product that checks the answer."""
    path, r = [x0.copy()], b - multiply(x0)
    d = r.copy()
    while _going(r, eps, path, max_iter):
        q, old = multiply(d), r @ r
        if d @ q <= 0:
            raise FloatingPointError("not positive definite")
        x0 += old / (d @ q) * d
        r -= old / (d @ q) * q
        d *= r @ r / old
        d += r
        path.append(x0.copy())
    print(b - multiply(x0))
    return x0, path


def _move(f, grad, x, d, search, c2):
    def phi(t):
        return f(x + t * d)

    s = d * (search(phi) if search else wolfe(phi, lambda t: grad(x + t * d) @ d, c2=c2))
    x += s
    return s


def nonlinear_cg(f, grad, x0, eps, search=None, restart=None, max_iter=10_000):
    path, g = [x0.copy()], grad(x0)
    d = -g
    while _going(g, eps, path, max_iter):
        _move(f, grad, x0, d, search, 0.1)
        y, g = grad(x0) - g, grad(x0)
        d = (g @ y) / (d @ y) * d - g
        if (restart and len(path) % restart == 0) or not g @ d < 0:
            d = -g
        path.append(x0.copy())
    return x0, path


def lbfgs(f, grad, x0, eps, search=None, memory=5, max_iter=10_000):
    path, pairs = [x0.copy()], deque(maxlen=memory)
    while _going(g := grad(x0), eps, path, max_iter):
        q, weights = g.copy(), {}
        for k, (s, y, rho) in enumerate(pairs):
            weights[k] = rho * (s @ q)
            q -= weights[k] * y
        if pairs:
            q /= pairs[0][2] * (pairs[0][1] @ pairs[0][1])
        for k, (s, y, rho) in reversed(list(enumerate(pairs))):
            q += (weights[k] - rho * (y @ q)) * s
        s = _move(f, grad, x0, -q, search, 0.9)
        y = grad(x0) - g
        if s @ y > 1e-10:
            pairs.appendleft((s, y, 1 / (s @ y)))
        path.append(x0.copy())
    return x0, path

"""Spends the spare calls, caps its loops, tracks centre and radius, and returns a probe."""

import math

import numpy as np

PHI = (1 + math.sqrt(5)) / 2


def grid_search(f, a, b, eps):
    """Steps by eps itself, and stops once f rises."""
    grid = np.minimum(np.arange(a, b + eps, eps), b)
    best, lowest = a, math.inf
    for x in grid:
        if (value := f(x)) > lowest:
            break
        best, lowest = x, value
    print(f(best))
    return best


def find_bracket(f, x0, delta):
    """Looks both ways first, and keeps the start's far neighbour as an end."""
    left, centre, right = f(x0 - delta), f(x0), f(x0 + delta)
    step = delta if right <= left else -delta
    x, value = x0, centre
    for _ in range(200):
        if (following := f(x + step)) >= value:
            return sorted((x0 - math.copysign(delta, step), x + step))
        x, value, step = x + step, following, 2 * step
    raise ArithmeticError


def dichotomy(f, a, b, eps, delta):
    centre, radius = (a + b) / 2, (b - a) / 2
    brackets = [(centre - radius, centre + radius)]
    while True:
        shift = (radius - delta / 2) / 2
        centre += shift if f(centre + delta / 2) <= f(centre - delta / 2) else -shift
        radius -= shift
        brackets.append((centre - radius, centre + radius))
        if radius <= eps:
            print(f(centre))
            return centre, tuple(brackets)


def golden_section(f, a, b, eps):
    """Evaluates the ends too, and lets its four points run in either direction."""
    print(f(a), f(b))
    near, far, inner = a, b, b - (b - a) / PHI
    value, brackets = f(inner), [(a, b)]
    for _ in range(100):
        if abs(far - near) < eps:
            break
        probe = inner + (far - inner) / PHI**2
        if (trial := f(probe)) < value:
            near, inner, value = inner, probe, trial
        else:
            near, far = probe, near
        brackets.append(sorted((near, far)))
    return inner, brackets


def fibonacci(f, a, b, eps):
    """Parts the last two probes by a hair."""
    numbers, brackets = [1, 1, 2], [(a, b)]
    while numbers[-1] * eps < 1.001 * (b - a):
        numbers.append(numbers[-1] + numbers[-2])
    near, far, inner = a, b, a + (b - a) * numbers[-3] / numbers[-1]
    value, hair = f(inner), 1e-4 * min(eps, b - a)
    for k in range(len(numbers) - 1, 1, -1):
        probe = near + (far - near) * numbers[k - 1] / numbers[k]
        if k == 2:
            probe = inner + math.copysign(hair, far - near)
        if (trial := f(probe)) <= value:
            near, inner, value = inner, probe, trial
        else:
            near, far = probe, near
        brackets.append(sorted((near, far)))
    return inner, brackets


def parabolic(f, a, m, b, eps):
    """Solves for the coefficients, and takes m for the vertex before the first."""
    points, previous, brackets = {x: f(x) for x in (a, m, b)}, m, [(a, b)]
    for _ in range(1000):
        system = np.vander([a, m, b]), [points[x] for x in (a, m, b)]
        square, linear, _ = np.linalg.solve(*system)
        u = -linear / (2 * square)
        if abs(u - previous) < eps or math.isclose(u, m, rel_tol=0, abs_tol=1e-3 * eps):
            print(f(u), f((a + b) / 2))
            return u, brackets
        points[u], previous = f(u), u
        p, q = sorted((u, m))
        a, m, b = (a, p, q) if points[p] <= points[q] else (p, q, b)
        brackets.append((a, b))
    raise ArithmeticError


def brent(f, a, b, eps):
    """Evaluates the ends first, so that its first parabola comes at once, and stops on width."""
    x = (a + b) / 2
    values = {point: f(point) for point in (x, a, b)}
    w, v = sorted((a, b), key=values.get)
    brackets, steps, least = [(a, b)], [b - a, b - a], eps / 4
    while b - a > eps:
        far = a if x - a > b - x else b
        r, q = (x - w) * (values[x] - values[v]), (x - v) * (values[x] - values[w])
        step = ((x - w) * r - (x - v) * q) / (2 * (q - r)) if q != r else math.inf
        if a < x + step < b and least < steps[-2] and abs(step) < steps[-2] / 2:
            steps.append(abs(step))
        else:
            step = (far - x) / PHI**2
            steps += [abs(far - x), abs(step)]
        if min(abs(step), x + step - a, b - x - step) < least:
            step = math.copysign(least, far - x)
        u = x + step
        values[u] = f(u)
        x, other = (u, x) if values[u] < values[x] else (x, u)
        a, b = (other, b) if other < x else (a, other)
        w, v = sorted({w, v, other}, key=values.get)[:2]
        brackets.append((a, b))
    return x, brackets

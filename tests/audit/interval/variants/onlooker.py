"""Prints values of f at points of its own before, during and after the search, within budget."""

import math

GOLDEN = (3 - math.sqrt(5)) / 2


def grid_search(f, a, b, eps):
    print(f(a + 0.37 * (b - a)))
    cells, values = math.ceil((b - a) / eps), {}
    for k in range(cells):
        x = a + (k + 0.5) * (b - a) / cells
        values[x] = f(x)
        if k == cells // 2:
            print(f(a + 0.3 * (b - a)))
    x = min(values, key=values.get)
    print(f(max(a, x - eps / 3)))
    return x


def find_bracket(f, x0, delta):
    print(f(x0 + 1000 * delta))
    step = delta if f(x0 + delta) < f(x0) else -delta
    behind, x = x0 - step, x0
    while f(x + step) < f(x):
        behind, x, step = x, x + step, 2 * step
        if abs(step) == 16 * delta:
            print(f(x + 2.7 * step))
    print(f(x + step + delta))
    return sorted((behind, x + step))


def _cut(a, x, b, u, values):
    """The triple that is left once u has been tried."""
    p, q = sorted((u, x))
    return (a, p, q) if values[p] < values[q] else (p, q, b)


def _vertex(points, values):
    x, w, v = points
    p, q = (x - w) * (values[x] - values[v]), (x - v) * (values[x] - values[w])
    return x - ((x - w) * p - (x - v) * q) / (2 * (p - q)) if p != q else math.inf


def golden_section(f, a, b, eps):
    x = a + GOLDEN * (b - a)
    values, brackets = {x: f(x)}, [(a, b)]
    while True:
        u = x + GOLDEN * (max(a - x, b - x, key=abs))
        values[u] = f(u)
        if b - a <= 2 * eps:
            print(f(max(a, (a + b) / 2 - eps / 3)))
            return (a + b) / 2, brackets
        a, x, b = _cut(a, x, b, u, values)
        brackets.append((a, b))


def parabolic(f, a, m, b, eps):
    values, brackets, previous = {x: f(x) for x in (a, m, b)}, [(a, b)], math.inf
    while (u := _vertex((m, a, b), values)) != m:
        values[u] = f(u)
        if abs(u - previous) <= eps:
            break
        (a, m, b), previous = _cut(a, m, b, u, values), u
        brackets.append((a, b))
    print(f(max(a, u - eps / 2)), f(min(b, u + eps / 2)))
    return u, brackets


def brent(f, a, b, eps):
    print(f(a), f(b), f((a + b) / 2))
    x = a + GOLDEN * (b - a)
    values, brackets, steps = {x: f(x)}, [(a, b)], [0, 0]
    while abs(room := max(a - x, b - x, key=abs)) > 2 * eps:
        u = _vertex(sorted(values, key=values.get)[:3], values) if len(values) > 2 else math.inf
        if a < u < b and eps < steps[-2] and abs(u - x) < steps[-2] / 2:
            steps.append(abs(u - x))
        else:
            u = x + GOLDEN * room
            steps += [abs(room), abs(u - x)]
        if min(abs(u - x), u - a, b - u) < eps:
            u = x + math.copysign(eps, room)
        values[u] = f(u)
        a, x, b = _cut(a, x, b, u, values)
        brackets.append((a, b))
    print(f(max(a, x - eps / 3)), f(min(b, x + eps / 3)))
    return x, brackets

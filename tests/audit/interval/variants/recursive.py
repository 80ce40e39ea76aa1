"""Recursion, the mirror rule, cell centres, and Fibonacci numbers by plain recursion."""

from functools import cache


def grid_search(f, a, b, eps):
    cells = int((b - a) / eps) + 1
    return min((a + (k + 0.5) * (b - a) / cells for k in range(cells)), key=f)


def find_bracket(f, x0, delta):
    def go(behind, here, reach):
        ahead = x0 + 2 * reach
        if f(ahead) > f(here):
            return tuple(sorted((behind, ahead)))
        return go(here, ahead, 2 * reach)

    for reach in (delta, -delta):
        if f(x0 + reach) < f(x0):
            return go(x0, x0 + reach, reach)
    return x0 - delta, x0 + delta


def dichotomy(f, a, b, eps, delta):
    if (b - a) / 2 < eps:
        return (a + b) / 2, [(a, b)]
    p = (a + b - delta) / 2
    inner = (a, p + delta) if f(p + delta) > f(p) else (p, b)
    x, rest = dichotomy(f, *inner, eps, delta)
    return x, [(a, b), *rest]


def _mirror(f, a, b, kept, done):
    if done(a, b):
        return (a + b) / 2, [(a, b)]
    p, q = sorted((kept, a + b - kept))
    x, rest = _mirror(f, a, q, p, done) if f(p) < f(q) else _mirror(f, p, b, q, done)
    return x, [(a, b), *rest]


def golden_section(f, a, b, eps):
    return _mirror(cache(f), a, b, a + (b - a) * 2 / (1 + 5**0.5), lambda a, b: b - a < eps)


def _number(k):
    return 1 if k < 2 else _number(k - 1) + _number(k - 2)


def fibonacci(f, a, b, eps):
    n = 2
    while (whole := _number(n)) < (b - a) / eps:
        n += 1
    cell = (b - a) / whole
    return _mirror(cache(f), a, b, a + _number(n - 1) * cell, lambda a, b: b - a < 2.5 * cell)


def parabolic(f, a, m, b, eps):
    f = cache(f)

    def go(a, m, b, last):
        top = f(a) * (m * m - b * b) + f(m) * (b * b - a * a) + f(b) * (a * a - m * m)
        u = top / (2 * (f(a) * (m - b) + f(m) * (b - a) + f(b) * (a - m)))
        if abs(u - m) <= 1e-6 * eps or abs(u - last) <= eps:
            return u, [(a, b)]
        p, q = sorted((u, m))
        x, rest = go(a, p, q, u) if f(p) < f(q) else go(p, q, b, u)
        return x, [(a, b), *rest]

    return go(a, m, b, float("inf"))


def brent(f, a, b, eps):
    """Starts at the centre, and fits its parabola to the three lowest points so far."""
    f = cache(f)

    def go(a, b, points, steps):
        points = sorted(points, key=f)[:3]
        x = points[0]
        if max(x - a, b - x) <= eps:
            return x, [(a, b)]
        far = a if x - a > b - x else b
        u, length = x + 0.381966 * (far - x), abs(far - x)
        if len(points) == 3:
            _, w, v = points
            slope = (f(w) - f(x)) / (w - x)
            bend = ((f(v) - f(x)) / (v - x) - slope) / (v - w)
            vertex = (x + w - slope / bend) / 2 if bend > 0 else far
            if a < vertex < b and abs(vertex - x) < steps[0] / 2 and steps[0] > eps:
                u, length = vertex, abs(vertex - x)
        if min(abs(u - x), u - a, b - u) < eps / 2:
            u = x + (eps if far > x else -eps) / 2
        best, other = (u, x) if f(u) < f(x) else (x, u)
        inner = (other, b) if other < best else (a, other)
        answer, rest = go(*inner, [*points, u], (steps[1], length))
        return answer, [(a, b), *rest]

    return go(a, b, [(a + b) / 2], (b - a, b - a))

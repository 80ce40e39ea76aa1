"""Stops on the whole width, returns the best point, moves both ends on a tie, and prints."""

import math


def grid_search(f, a, b, eps):
    best, lowest, x = a, f(a), a + eps
    while x < b:
        value = f(x)
        if value <= lowest:
            best, lowest = x, value
        x += eps
    return b if f(b) < lowest else best


def find_bracket(f, x0, delta):
    if f(x0 - delta) >= f(x0) <= f(x0 + delta):
        return [x0 - delta, x0 + delta]
    if f(x0 - delta) < f(x0):
        delta = -delta
    xs, k = [x0, x0 + delta], 1
    while f(xs[-1]) < f(xs[-2]):
        xs.append(xs[-1] + 2**k * delta)
        k += 1
    return sorted([xs[-3], xs[-1]])


def dichotomy(f, a, b, eps, delta):
    history = [[a, b]]
    while b - a > eps:
        centre = a + (b - a) / 2
        p, q = centre - delta / 2, centre + delta / 2
        fp, fq = f(p), f(q)
        if fp >= fq:
            a = p
        if fp <= fq:
            b = q
        history.append([a, b])
    print("minimum", f(a))
    return [a, history]


def golden_section(f, a, b, eps):
    t = (3 - 5**0.5) / 2
    history, known, best = [(a, b)], {}, a
    p = q = None
    while b - a > eps:
        p = a + t * (b - a) if p is None else p
        q = b - t * (b - a) if q is None else q
        for x in (p, q):
            if x not in known:
                known[x] = f(x)
        if known[p] == known[q]:
            a, b, best, p, q = p, q, p, None, None
        elif known[p] < known[q]:
            b, best, p, q = q, p, None, p
        else:
            a, best, p, q = p, q, q, None
        history.append((a, b))
    print("minimum", f(best))
    return best, history


def fibonacci(f, a, b, eps):
    def number(k):
        return round(((1 + 5**0.5) / 2) ** k / 5**0.5)

    history = [(a, b)]
    if b - a <= eps:
        return a, history
    n = 1
    while number(n + 2) <= 2 * (b - a) / eps:
        n += 1
    p, q = (a + (b - a) * number(k) / number(n + 2) for k in (n, n + 1))
    fp, fq = f(p), f(q)
    for k in range(n - 1, 0, -1):
        if fp < fq:
            b, q, fq = q, p, fp
            p = a + (b - a) * number(k) / number(k + 2) - (k == 1) * eps / 100
            fp = f(p)
        else:
            a, p, fp = p, q, fq
            q = a + (b - a) * number(k + 1) / number(k + 2) + (k == 1) * eps / 100
            fq = f(q)
        history.append((a, b))
    history.append((a, q) if fp < fq else (p, b))
    return (p if fp < fq else q), history


def parabolic(f, a, m, b, eps):
    x1, x2, x3 = a, m, b
    f1, f2, f3 = f(x1), f(x2), f(x3)
    history, last = [(a, b)], None
    for _ in range(500):
        a1 = (f2 - f1) / (x2 - x1)
        a2 = ((f3 - f1) / (x3 - x1) - a1) / (x3 - x2)
        u = (x1 + x2 - a1 / a2) / 2
        if u == x2:
            break
        fu = f(u)
        if u < x2 and fu < f2:
            x2, x3, f2, f3 = u, x2, fu, f2
        elif u < x2:
            x1, f1 = u, fu
        elif fu < f2:
            x1, x2, f1, f2 = x2, u, f2, fu
        else:
            x3, f3 = u, fu
        history.append((x1, x3))
        if last is not None and abs(u - last) < eps:
            break
        last = u
    print("minimum", f(x2))
    return x2, history


def brent(f, a, b, eps):
    """The classic form, with p and q and a relative term in the tolerance."""
    x = w = v = a + 0.381966 * (b - a)
    fx = fw = fv = f(x)
    d = e = 0.0
    history = [(a, b)]
    while True:
        mid, tol = (a + b) / 2, 1.49e-8 * abs(x) + eps / 3
        if abs(x - mid) <= 2 * tol - (b - a) / 2:
            return x, history
        p = q = r = 0.0
        if abs(e) > tol:
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            p, q = (x - v) * q - (x - w) * r, 2 * (q - r)
            p, q = (-p, q) if q > 0 else (p, -q)
            r, e = e, d
        if abs(p) < abs(q * r / 2) and q * (a - x) < p < q * (b - x):
            d = p / q
            if x + d - a < 2 * tol or b - x - d < 2 * tol:
                d = tol if x < mid else -tol
        else:
            e = (b if x < mid else a) - x
            d = 0.381966 * e
        u = x + (d if abs(d) >= tol else math.copysign(tol, d))
        fu = f(u)
        if fu <= fx:
            a, b = (a, x) if u < x else (x, b)
            v, w, x, fv, fw, fx = w, x, u, fw, fx, fu
        else:
            a, b = (u, b) if u < x else (a, u)
            if fu <= fw or w == x:
                v, w, fv, fw = w, u, fw, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
        history.append((a, b))

"""Brent's method as the "combined method" of lecture notes, which computes the vertex itself."""

import math

K = (3 - math.sqrt(5)) / 2


def brent(f, a, b, eps):
    x = w = v = (a + b) / 2
    fx = fw = fv = f(x)
    last = before = b - a
    brackets = [(a, b)]
    while max(x - a, b - x) > 2 * eps:
        limit, before, u = before, last, math.inf
        if len({x, w, v}) == 3 and len({fx, fw, fv}) == 3:
            top = (x - w) ** 2 * (fx - fv) - (x - v) ** 2 * (fx - fw)
            bottom = (x - w) * (fx - fv) - (x - v) * (fx - fw)
            u = x - top / (2 * bottom) if bottom else u
        far = b if x < (a + b) / 2 else a
        if not (a < u < b and abs(u - x) < limit / 2):
            u, before = x + K * (far - x), abs(far - x)
        last = abs(u - x)
        if min(last, u - a, b - u) < eps:
            u = x + math.copysign(eps, far - x)
        fu = f(u)
        if fu <= fx:
            a, b = (x, b) if u >= x else (a, x)
            v, w, x, fv, fw, fx = w, x, u, fw, fx, fu
        else:
            a, b = (a, u) if u >= x else (u, b)
            if fu <= fw or w == x:
                v, w, fv, fw = w, u, fw, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
        brackets.append((a, b))
    return x, brackets

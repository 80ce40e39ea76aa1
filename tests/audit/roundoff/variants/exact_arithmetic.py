"""Decimals, fractions and exactly added sums; steps that float64 represents."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction


def absolute_error(exact, approx):
    return abs(Decimal(str(exact)) - Decimal(str(approx)))


def relative_error(exact, approx):
    return abs(1 - Fraction(exact) / Fraction(approx))


def correct_digits(value, error, strict=True):
    limit = Decimal(str(error)) * (2 if strict else 1)
    places = range(Decimal(str(value)).adjusted(), -400, -1)
    return next(count for count, k in enumerate(places) if limit > Decimal(10) ** k)


def propagate(f, grad, x, dx):
    absolute = math.fsum(abs(slope * error) for slope, error in zip(grad(tuple(x)), dx))
    return absolute, abs(absolute / f(x))


def quadratic_roots(a, b, c):
    with localcontext() as context:
        context.prec = 200
        a, b, c = map(Decimal, (a, b, c))
        root = (b * b - 4 * a * c).sqrt()
        return sorted(float((-b + sign * root) / (2 * a)) for sign in (1, -1))


def sum_float32(terms):
    return math.fsum(terms)


def forward_difference(f, x, h):
    step = (x + h) - x
    return (f(x + step) - f(x)) / step


def central_difference(f, x, h):
    left, right = x - h, x + h
    return (f(left) - f(right)) / (left - right)

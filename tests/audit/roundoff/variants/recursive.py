"""Recursion: digits one at a time, a sum in pairs, roots polished by Newton's method."""

import math


def correct_digits(value, error, strict=True):
    def count(k):
        return 1 + count(k - 1) if error < 10.0**k / (2 if strict else 1) else 0

    return count(int(f"{value:.15e}".split("e")[1]))


def quadratic_roots(a, b, c):
    def polished(x, steps=6):
        return polished((a * x * x - c) / (2 * a * x + b), steps - 1) if steps else x

    root = math.sqrt(b * b - 4 * a * c)
    far = max((-b - root) / (2 * a), (-b + root) / (2 * a), key=abs)
    return tuple(sorted([polished(far), polished(c / (a * far))]))


def sum_float32(terms):
    half = len(terms) // 2
    return sum_float32(terms[:half]) + sum_float32(terms[half:]) if half else terms[0]

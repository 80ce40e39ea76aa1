"""Brackets from 0, so the best point of the walk is the centre, and may be the minimizer itself."""

RATIO = (5**0.5 - 1) / 2


def line_search(phi, tol):
    a, b = 0.0, 1.0
    while phi(b) < phi(b / 2):
        b *= 2
    while b - a > 2 * tol:
        left, right = b - RATIO * (b - a), a + RATIO * (b - a)
        at_left, at_right = phi(left), phi(right)
        if at_left <= at_right:
            b = right
        if at_right <= at_left:
            a = left
    return (a + b) / 2

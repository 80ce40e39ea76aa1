"""Each new probe is the mirror image of the one that survived."""


def line_search(phi, tol):
    b = 1.0
    while b > tol and phi(b / 2) <= phi(b):
        b /= 2
    while phi(2 * b) < phi(b):
        b *= 2
    a, b = 0.0, 2 * b
    kept = b * (5**0.5 - 1) / 2
    value = phi(kept)
    while b - a > tol:
        new = a + b - kept
        (value, kept), (_, worse) = sorted([(value, kept), (phi(new), new)])
        a, b = (worse, b) if worse < kept else (a, worse)
    return kept

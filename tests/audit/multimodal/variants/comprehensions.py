"""Has no loop statement: it compares the signs on a grid that is finer than eps."""

import math
from itertools import pairwise


def find_extrema(df, a, b, step, eps):
    cells = math.ceil((b - a) / min(step, 0.9 * eps))
    nodes = [min(a + (b - a) * k / cells, b) for k in range(cells + 1)]
    signed = [(x, slope > 0) for x in nodes if abs(slope := df(x)) > 0]
    return [
        ((left + right) / 2, "min" if rises else "max")
        for (left, rose), (right, rises) in pairwise(signed)
        if rose != rises
    ]

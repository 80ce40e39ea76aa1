"""Single division: each pivot row is scaled to a leading 1, and b rides along as a column."""

import numpy as np


def solve(a, b, tau=1.0):
    table = np.column_stack([a, b])
    for k in range(len(b)):
        p = max(range(k, len(b)), key=lambda i: abs(table[i, k]))
        if table[p, k] == 0:
            raise ArithmeticError("singular")
        if table[k, k] == 0 or abs(table[k, k]) < tau * abs(table[p, k]):
            table[k], table[p] = table[p].copy(), table[k].copy()
        table[k] /= table[k, k]
        for i in range(k + 1, len(b)):
            if table[i, k] != 0:
                table[i] -= table[i, k] * table[k]
    for k in reversed(range(len(b))):
        table[:k, -1] -= table[:k, k] * table[k, -1]
    return table[:, -1]

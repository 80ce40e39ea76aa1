"""One sweep clears a column above the pivot as well as below it, so nothing is substituted."""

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
        for i in range(len(b)):
            if i != k and table[i, k] != 0:
                table[i] -= table[i, k] * table[k]
    return table[:, -1]
